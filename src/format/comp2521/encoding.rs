//! The `.enc` file: codes spelled as ASCII `0` (left) and `1` (right).

use super::character::Character;
use super::content_start;
use crate::error::{Grow, Result, fail};
use crate::format::label::Label;
use crate::tree::ancestry::Ancestry;
use crate::tree::{Node, NodeId, Tree};
use std::ops::Range;

const LONE_LEAF: &str = "the tree is a single leaf, which has no code";

/// Spells out the codes of a text, a character at a time.
pub struct Encoder {
    ancestry: Ancestry,
    /// In order of character.
    leaves: Vec<Leaf>,
    /// The index in `leaves` for each one-byte character, which spares most searches.
    by_byte: [Option<usize>; 256],
    digits: Vec<u8>,
    offset: u64,
}

struct Leaf {
    character: Character,
    id: NodeId,
    /// Where `digits` first has this leaf's code.
    first_use: Option<Range<usize>>,
}

impl Encoder {
    /// Starts an empty encoding.
    pub fn new(tree: &Tree<Character>) -> Result<Self> {
        let mut leaves = Vec::new();
        tree.leaves()
            .try_for_each(|(character, id)| leaves.try_push(Leaf { character, id, first_use: None }))?;
        leaves.sort_unstable_by_key(|leaf| (leaf.character, leaf.id));
        leaves.dedup_by_key(|leaf| leaf.character);
        let by_byte = std::array::from_fn(|byte| search(&leaves, Character::from_byte(byte as u8)));
        Ok(Self { ancestry: Ancestry::of(tree)?, leaves, by_byte, digits: Vec::new(), offset: 0 })
    }

    /// Appends the code of the text's next character.
    #[inline]
    pub fn push(&mut self, character: Character) -> Result<()> {
        let found = match character.single_byte() {
            Some(byte) => self.by_byte[usize::from(byte)],
            None => search(&self.leaves, character),
        };
        let Some(leaf) = found.map(|at| &mut self.leaves[at]) else {
            fail!(
                UnsupportedInput,
                "the character {} at offset {} is not in the tree",
                character.label(),
                self.offset
            );
        };
        if let Some(code) = leaf.first_use.clone() {
            self.digits.try_reserve(code.len())?;
            self.digits.extend_from_within(code);
        } else {
            let start = self.digits.len();
            self.ancestry.append_code(leaf.id, &mut self.digits)?;
            if self.digits.len() == start {
                fail!(BadTree, "{LONE_LEAF}");
            }
            leaf.first_use = Some(start..self.digits.len());
        }
        self.offset += character.size() as u64;
        Ok(())
    }

    /// The digits so far.
    pub fn finish(self) -> Vec<u8> {
        self.digits
    }
}

fn search(leaves: &[Leaf], character: Character) -> Option<usize> {
    leaves.binary_search_by_key(&character, |leaf| leaf.character).ok()
}

/// The text that `encoding` spells. White space and a byte order mark are ignored.
pub fn decode(tree: &Tree<Character>, encoding: &[u8]) -> Result<Vec<u8>> {
    let (nodes, root) = (tree.nodes(), tree.root());
    let mut text = Vec::new();
    let (mut node, mut code_start) = (root, 0);
    for (offset, &digit) in encoding.iter().enumerate().skip(content_start(encoding)?) {
        if digit | 1 != b'1' {
            if digit.is_ascii_whitespace() {
                continue;
            }
            let found = Character::first_of(&encoding[offset..]).map_or(digit.label(), Character::label);
            fail!(BadPayload, "the encoding has {found} at offset {offset}, where only 0 and 1 belong");
        }
        let Node::Branch(children) = nodes[node] else {
            fail!(BadTree, "{LONE_LEAF}");
        };
        code_start = if node == root { offset } else { code_start };
        node = children[usize::from(digit & 1)];
        if let Node::Leaf(character) = nodes[node] {
            character.bytes().try_for_each(|byte| text.try_push(byte))?;
            node = root;
        }
    }
    if node != root {
        fail!(
            Truncated,
            "the encoding ends inside the code that starts at offset {code_start}: it is cut short, or belongs to another tree"
        );
    }
    Ok(text)
}
