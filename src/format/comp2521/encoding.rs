//! The `.enc` file: codes spelled as ASCII `0` (left) and `1` (right).

use super::character::{Character, CharacterReader};
use super::content_start;
use crate::error::{Error, Grow, Kind, Result, fail};
use crate::format::label::Label;
use crate::format::recognise::{self, FileType};
use crate::stream::{self, Sink, Source};
use crate::tree::ancestry::Ancestry;
use crate::tree::{Node, NodeId, Tree};
use std::ops::Range;

const LONE_LEAF: &str = "the tree is a single leaf, which has no code";
/// The output that is gathered for one write.
pub const PIECE: usize = 64 << 10;
/// The most digits of codes to keep spelled out. A deep tree's codes can take terabytes.
const MOST_SPELLED: usize = 4 << 20;
/// A text up to this size is decoded once and held. A longer one is checked, and decoded again.
const MOST_HELD: usize = 8 << 20;

/// Spells out the codes of a text, a character at a time.
pub struct Encoder {
    ancestry: Ancestry,
    /// In order of character.
    leaves: Vec<Leaf>,
    /// The index in `leaves` for each one-byte character, which spares most searches.
    by_byte: Vec<Option<usize>>,
    spelled: Vec<u8>,
    offset: u64,
}

struct Leaf {
    character: Character,
    id: NodeId,
    /// Where `spelled` has this leaf's code, unless this is empty.
    code: Range<usize>,
}

impl Encoder {
    /// Starts at the beginning of a text.
    pub fn new(tree: &Tree<Character>) -> Result<Self> {
        let mut leaves = Vec::new();
        tree.leaves().try_for_each(|(character, id)| leaves.try_push(Leaf { character, id, code: 0..0 }))?;
        leaves.sort_unstable_by_key(|leaf| (leaf.character, leaf.id));
        leaves.dedup_by_key(|leaf| leaf.character);
        let by_byte = (0..=u8::MAX).map(|byte| search(&leaves, Character::from_byte(byte))).collect();
        Ok(Self { ancestry: Ancestry::of(tree)?, leaves, by_byte, spelled: Vec::new(), offset: 0 })
    }

    /// Appends the code of the text's next character to `digits`.
    #[inline]
    pub fn push(&mut self, character: Character, digits: &mut Vec<u8>) -> Result<()> {
        let at = self.next_leaf(character)?;
        let leaf = &mut self.leaves[at];
        if leaf.code.is_empty() {
            let start = self.spelled.len();
            if start > MOST_SPELLED {
                return self.ancestry.append_code(leaf.id, digits);
            }
            self.ancestry.append_code(leaf.id, &mut self.spelled)?;
            leaf.code = start..self.spelled.len();
        }
        digits.try_extend(&self.spelled[leaf.code.clone()])
    }

    /// The number of digits in the encoding of the rest of `source`.
    pub fn measure(&mut self, source: Source) -> Result<u64> {
        let (mut reader, mut length) = (CharacterReader::new(source), 0);
        while let Some(character) = reader.read()? {
            let at = self.next_leaf(character)?;
            length += self.ancestry.depth(self.leaves[at].id) as u64;
        }
        Ok(length)
    }

    #[inline]
    fn next_leaf(&mut self, character: Character) -> Result<usize> {
        let found = match character.single_byte() {
            Some(byte) => self.by_byte[usize::from(byte)],
            None => search(&self.leaves, character),
        };
        let Some(at) = found else { return Err(self.not_in_tree(character)) };
        if self.ancestry.depth(self.leaves[at].id) == 0 {
            fail!(BadTree, "{LONE_LEAF}");
        }
        self.offset += character.size() as u64;
        Ok(at)
    }

    /// An editor hides these differences between a text and the one that its tree was built from.
    #[cold]
    fn not_in_tree(&self, character: Character) -> Error {
        let has_stray_bytes = self.leaves.iter().any(|leaf| leaf.character.single_byte() > Some(0x7f));
        let hint = match (self.offset, character.terminated()) {
            (_, [b'\r', ..]) => ": the text has CR LF (Windows) line ends, and the tree's text did not",
            (0, [0xFE | 0xFF, ..]) => ": the text seems to be UTF-16; save it as UTF-8",
            (_, [0xEF, 0xBB, 0xBF, ..]) => ": it is a byte order mark; save the text without one",
            (_, [0x80..=0xFF, 0, ..]) => ": the text is not UTF-8, and may be Latin-1",
            (_, [0x80..=0xFF, ..]) if has_stray_bytes => ": the text is UTF-8, and the tree's text was not",
            _ => "",
        };
        let (label, offset) = (character.label(), self.offset);
        Error::new(
            Kind::UnsupportedInput,
            format!("the character {label} at offset {offset} is not in the tree{hint}"),
        )
    }
}

fn search(leaves: &[Leaf], character: Character) -> Option<usize> {
    leaves.binary_search_by_key(&character, |leaf| leaf.character).ok()
}

/// Writes the encoding of the text in `source`, in bounded memory. A bad text writes nothing.
pub fn encode_file(tree: &Tree<Character>, source: Source, sink: &mut Sink) -> Result<()> {
    let measure = |source: &mut Source| {
        let mut encoder = Encoder::new(tree)?;
        encoder.measure(*source).map(|_| Encoder { offset: 0, ..encoder })
    };
    stream::read_twice(source, measure, |mut encoder, source| {
        let (mut reader, mut digits) = (CharacterReader::new(*source), Vec::new());
        while let Some(character) = reader.read()? {
            encoder.push(character, &mut digits)?;
            if digits.len() >= PIECE {
                sink.write(&digits)?;
                digits.clear();
            }
        }
        sink.write(&digits)
    })
}

/// Writes the text that `source` spells, in bounded memory. A bad encoding writes nothing.
pub fn decode_file(tree: &Tree<Character>, source: Source, sink: &mut Sink) -> Result<()> {
    let check = |source: &mut Source| {
        let mut held = Some(Vec::new());
        recognise::reading(FileType::Encoding, *source, |source| {
            decode(tree, source, |text| {
                held.take_if(|held| held.len() + text.len() > MOST_HELD);
                held.as_mut().map_or(Ok(()), |held| held.try_extend(text))
            })
        })?;
        Ok(held)
    };
    stream::read_twice(source, check, |held, source| match held {
        Some(text) => sink.write(&text),
        None => decode(tree, source, |text| sink.write(text)),
    })
}

/// What a leaf stands for: a character, or a token of any length.
pub trait Spelling: Copy {
    /// Its bytes.
    fn spelling(self) -> impl Iterator<Item = u8>;
}

impl Spelling for Character {
    fn spelling(self) -> impl Iterator<Item = u8> {
        self.bytes()
    }
}

impl Spelling for &[u8] {
    fn spelling(self) -> impl Iterator<Item = u8> {
        self.iter().copied()
    }
}

/// Passes the text that `source` spells to `take`. White space and a byte order mark are ignored.
pub fn decode(
    tree: &Tree<impl Spelling>,
    source: &mut Source,
    mut take: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let (nodes, root) = (tree.nodes(), tree.root());
    let mut text = Vec::new();
    let (mut node, mut code_start, mut piece_start) = (root, 0, 0);
    source.for_each_piece(|piece| {
        let skipped = if piece_start == 0 { content_start(piece)? } else { 0 };
        text.clear();
        for (at, &digit) in piece.iter().enumerate().skip(skipped) {
            let offset = piece_start + at;
            if digit | 1 != b'1' {
                if digit.is_ascii_whitespace() {
                    continue;
                }
                let found = Character::first_of(&piece[at..]).map_or(digit.label(), Character::label);
                fail!(BadPayload, "the encoding has {found} at offset {offset}, where only 0 and 1 belong");
            }
            let Node::Branch(children) = nodes[node] else {
                fail!(BadTree, "{LONE_LEAF}");
            };
            code_start = if node == root { offset } else { code_start };
            node = children[usize::from(digit & 1)];
            if let Node::Leaf(symbol) = nodes[node] {
                symbol.spelling().try_for_each(|byte| text.try_push(byte))?;
                node = root;
            }
        }
        piece_start += piece.len();
        take(&text)
    })?;
    if node != root {
        fail!(
            Truncated,
            "the encoding ends inside the code that starts at offset {code_start}: it is cut short, or belongs to another tree"
        );
    }
    Ok(())
}
