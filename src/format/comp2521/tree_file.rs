//! The `.tree` file: a leaf is its character, and a branch is `(LEFT,RIGHT)`.

use super::character::{Character, LONGEST};
use super::content_start;
use crate::error::{Error, Grow, Kind, Result, fail};
use crate::format::label::Label;
use crate::stream::Source;
use crate::tree::walk::Step;
use crate::tree::{Assembler, Tree};

const ESCAPE: u8 = b'\\';
const SPECIAL: &[u8] = b"(),\\";

/// The content of the file for `tree`.
pub fn write(tree: &Tree<Character>) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    tree.walk(|step| match step {
        Step::Enter(_) => file.try_push(b'('),
        Step::Between(_) => file.try_push(b','),
        Step::Leave(_) => file.try_push(b')'),
        Step::Leaf(_, character) => {
            let escape = character.single_byte().filter(|byte| SPECIAL.contains(byte)).map(|_| ESCAPE);
            escape.into_iter().chain(character.bytes()).try_for_each(|byte| file.try_push(byte))
        }
    })?;
    Ok(file)
}

/// The tree that `source` starts with. No more is read than twice what it takes to tell.
pub fn read(source: &mut Source) -> Result<Tree<Character>> {
    let (mut file, mut buffer) = (Vec::new(), Vec::new());
    loop {
        let want = file.len().max(64 << 10);
        let piece = source.read(&mut buffer, want)?;
        file.try_extend(piece)?;
        let mut parser = Parser { file: &file, at: 0 };
        let outcome = parse_with(&mut parser);
        if piece.len() < want || parser.at + LONGEST < file.len() {
            return outcome;
        }
    }
}

/// The tree in `file`, of any depth. What follows the root's `)` is ignored.
pub fn parse(file: &[u8]) -> Result<Tree<Character>> {
    parse_with(&mut Parser { file, at: 0 })
}

/// Leaves `parser` at the last place that the result depends on.
fn parse_with(parser: &mut Parser) -> Result<Tree<Character>> {
    let file = parser.file;
    parser.at = content_start(file)?;
    // An editor or a paste may have put blank space first.
    if let indented @ [b'(', ..] = file[parser.at..].trim_ascii_start() {
        parser.at = file.len() - indented.len();
    }
    let start = parser.at;
    let mut tree = Assembler::default();
    // For each open branch, whether its left subtree is complete.
    let mut open: Vec<bool> = Vec::new();
    loop {
        while parser.take(b"(") {
            open.try_push(false)?;
        }
        tree.leaf(parser.leaf()?)?;
        while open.pop_if(|has_left| *has_left).is_some() {
            parser.expect(b")")?;
            tree.join()?;
        }
        let Some(has_left) = open.last_mut() else { break };
        parser.expect(b",")?;
        *has_left = true;
    }
    // Any file at all starts with a lone leaf, so that must be the whole of it.
    if file[start] != b'(' {
        if !file[parser.at..].trim_ascii().is_empty() {
            fail!(BadTree, "not a .tree file: it does not start with '('");
        }
        parser.at = file.len();
    }
    Ok(tree.finish())
}

struct Parser<'a> {
    file: &'a [u8],
    at: usize,
}

impl Parser<'_> {
    fn take(&mut self, bytes: &[u8]) -> bool {
        let found = self.file[self.at..].starts_with(bytes);
        self.at += if found { bytes.len() } else { 0 };
        found
    }

    fn expect(&mut self, byte: &[u8; 1]) -> Result<()> {
        if self.take(byte) { Ok(()) } else { Err(self.unexpected(&byte[0].label())) }
    }

    fn leaf(&mut self) -> Result<Character> {
        // A leaf is one character, so CR LF can only be a newline that an editor converted.
        if self.take(b"\r\n") {
            return Ok(Character::from_byte(b'\n'));
        }
        let escaped = self.take(&[ESCAPE]);
        let is_special =
            |character: &Character| character.single_byte().is_some_and(|byte| SPECIAL.contains(&byte));
        match Character::first_of(&self.file[self.at..]).filter(|character| escaped == is_special(character))
        {
            Some(character) => {
                self.at += character.size();
                Ok(character)
            }
            None if escaped => Err(self.unexpected("'(', ')', ',' or '\\' after the backslash")),
            None => Err(self.unexpected("a character or '('")),
        }
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let (at, rest) = (self.at, &self.file[self.at..]);
        if rest.is_empty() {
            return Error::new(
                Kind::Truncated,
                format!("the tree ends after {at} bytes, where {wanted} should follow"),
            );
        }
        let found = Character::first_of(rest).map_or(0.label(), Character::label);
        Error::new(Kind::BadTree, format!("bad tree at offset {at}: expected {wanted}, found {found}"))
    }
}
