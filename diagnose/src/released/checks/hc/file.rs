//! Reads a file that a student's `huff` wrote, and says which part is wrong.

use crate::checks::probe::{Anchors, Defect};
use crate::words::{count, difference};

const HEADER: usize = 8;
pub const PADDING_HINT: &str =
    "The counts of 0x00 and 0xff each get 1 added, always, so that the tree has two leaves.";
pub const PADS: Anchors = &[&["[0x00]"], &["[0xff]"], &["[0xFF]"], &["[255]"], &["fgetc("]];
const WRITES_TREE: Anchors = &[&["bit_write_bit(", ",0)"], &["bit_write_bit(", ",1)"]];

#[derive(Clone, PartialEq)]
enum Tree {
    Leaf(u8),
    Branch(Box<[Tree; 2]>),
}

impl Tree {
    fn symbols(&self) -> Vec<u8> {
        match self {
            Self::Leaf(symbol) => vec![*symbol],
            Self::Branch(children) => children.iter().flat_map(Self::symbols).collect(),
        }
    }

    fn mirrored(&self) -> Self {
        match self {
            Self::Leaf(_) => self.clone(),
            Self::Branch(children) => Self::Branch([children[1].mirrored(), children[0].mirrored()].into()),
        }
    }

    /// Also returns the bits that are left.
    fn decode<'a>(&self, mut bits: &'a [bool], size: usize) -> (Vec<u8>, &'a [bool]) {
        let (mut symbols, mut at) = (Vec::new(), self);
        while let (Self::Branch(children), [bit, rest @ ..], true) = (at, bits, symbols.len() < size) {
            (at, bits) = (&children[usize::from(*bit)], rest);
            if let Self::Leaf(symbol) = at {
                symbols.push(*symbol);
                at = self;
            }
        }
        (symbols, bits)
    }

    /// The reference's, whose parents have this symbol.
    fn of(original: &[u8], parent: u8) -> Self {
        let mut counts = [0usize; 256];
        original.iter().chain(&[0, 255]).for_each(|&byte| counts[usize::from(byte)] += 1);
        let leaves = (0..=255).zip(counts).filter(|&(_, count)| count > 0);
        let mut queue: Vec<_> = leaves.map(|(symbol, count)| ((count, symbol), Self::Leaf(symbol))).collect();
        while queue.len() > 1 {
            queue.sort_by_key(|entry| entry.0);
            let (left, right) = (queue.remove(0), queue.remove(0));
            queue.push(((left.0.0 + right.0.0, parent), Self::Branch([left.1, right.1].into())));
        }
        queue.remove(0).1
    }
}

fn bits_of(bytes: &[u8]) -> Vec<bool> {
    bytes.iter().flat_map(|byte| (0..8).map(move |at| byte >> at & 1 == 1)).collect()
}

fn take_symbol(bits: &mut &[bool]) -> Option<Tree> {
    let symbol = bits.split_off(..8)?.iter().rev().fold(0, |symbol, &bit| symbol << 1 | u8::from(bit));
    Some(Tree::Leaf(symbol))
}

/// The tree of this many leaves that `bits` start with, and the bits after it.
fn read_tree(mut bits: &[bool], leaves: usize) -> Option<(Tree, &[bool])> {
    let mut stack = Vec::new();
    for _ in 1..2 * leaves.min(256) {
        let node = if *bits.split_off_first()? {
            take_symbol(&mut bits)?
        } else {
            let (right, left) = (stack.pop()?, stack.pop()?);
            Tree::Branch([left, right].into())
        };
        stack.push(node);
    }
    stack.pop().filter(|_| stack.is_empty()).map(|tree| (tree, bits))
}

fn defect(problem: &'static str, case: String, hint: &'static str, anchors: Anchors) -> Defect {
    Defect { problem, case, hint, anchors }
}

/// What is wrong with `file` as a compressed form of `original`, in the order of its parts.
pub fn defects(file: &[u8], original: &[u8]) -> Vec<Defect> {
    let Some((header, body)) = file.split_first_chunk::<HEADER>() else {
        let case =
            format!("expected a header of {HEADER} bytes, and got a file of {}", count(file.len(), "byte"));
        return vec![defect(
            "writes no header",
            case,
            "It is H, C, the size in 32 bits and the number of leaves in 16.",
            &[&["'H'"]],
        )];
    };
    let fields = u64::from_le_bytes(*header);
    let (size, leaves, mut defects) = ((fields >> 16) as u32 as usize, (fields >> 48) as usize, Vec::new());
    if !header.starts_with(b"HC") {
        let case = "expected the file to start with HC, and it does not".into();
        return vec![defect(
            "writes a wrong magic number",
            case,
            "Each of the two letters is written as 8 bits.",
            &[&["'H'"], &["bit_write_uint8("]],
        )];
    }
    if size != original.len() {
        let hint = match size.wrapping_sub(original.len()) {
            _ if original.get(size) == Some(&0xff) => {
                "It stops at the byte 0xff. fgetc returns an int, and only an int can be told from EOF."
            }
            1 => "Is the call of fgetc that gives EOF counted too?",
            2 => "The two added counts are not bytes of the file.",
            _ => {
                "It is the number of bytes in the input, in 32 bits. Is each counted once, in a variable that starts at 0?"
            }
        };
        let case = format!("expected filesize to be {}, and got {size}", original.len());
        defects.push(defect("writes a wrong filesize", case, hint, &[&["bit_write_uint32("]]));
    }
    // The tree is looked for with the header's number of leaves, and then with the likely ones.
    let (bits, usual) = (bits_of(body), Tree::of(original, 0).symbols().len());
    let trees =
        [leaves, usual, usual - 1, usual - 2].into_iter().filter_map(|leaves| read_tree(&bits, leaves));
    let Some((tree, codes)) =
        trees.rev().max_by_key(|(tree, codes)| tree.decode(codes, original.len()).0 == original)
    else {
        let case = "expected the tree in post-order after the header's 8 bytes, and got other bits".into();
        defects.push(match bits.first() {
            Some(false) => defect(
                "writes a parent before its children",
                case,
                "A dump starts with a leaf. A parent's 0 comes after both of its subtrees.",
                WRITES_TREE,
            ),
            _ => defect(
                "writes no valid tree",
                case,
                "A leaf is a 1 and its 8 bits. A parent is a 0, after its left and its right subtree.",
                WRITES_TREE,
            ),
        });
        return defects;
    };
    let symbols = tree.symbols();
    if leaves != symbols.len() {
        let case = format!("expected num_leaves to be {}, as in the tree, and got {leaves}", symbols.len());
        let hint =
            "It counts the leaves that are enqueued, from 0. There can be 256: can its type hold that?";
        defects.push(defect(
            "writes a wrong num_leaves",
            case,
            hint,
            &[&["leaves", "++"], &["leaves", "+="], &["bit_write_uint16("]],
        ));
    }
    defects.extend(wrong_codes(&tree, &symbols, codes, original));
    defects
}

fn wrong_codes(tree: &Tree, symbols: &[u8], codes: &[bool], original: &[u8]) -> Option<Defect> {
    const WRITES_CODES: Anchors =
        &[&["bit_write_bit(", "&"], &["bit_write_bit(", "code"], &["bit_write_bit("]];
    if let Some(byte) = original.iter().find(|byte| !symbols.contains(byte)) {
        let case = format!("expected a leaf for the byte 0x{byte:02x}, and the tree has none");
        let hint = "fgetc gives an int from 0 to 255, or EOF. A char cannot hold them all. Is every byte counted, and every count looked at?";
        return Some(defect("leaves a symbol out of the tree", case, hint, &[&["fgetc("]]));
    }
    let decoded = tree.decode(codes, original.len()).0;
    let case = format!("decoding with the file's own tree, expected {}", difference(original, &decoded));
    match () {
        () if decoded == original => None,
        () if symbols.len() == 1 => Some(defect("builds a tree of one leaf", case, PADDING_HINT, PADS)),
        () if codes.len() < 8 && original.len() > 1 => Some(defect(
            "does not write the codes",
            case,
            "The histogram leaves the input at its end. Is there a rewind before the second pass?",
            &[&["rewind("], &["fseek("], &["bit_write_uint16("]],
        )),
        () if original.starts_with(&decoded) => Some(defect(
            "does not write all the codes",
            case,
            "Does the second pass go on to EOF, and does bit_write_close come after it?",
            &[&["bit_write_close("], &["bit_write_open("]],
        )),
        () => Some(defect(
            "writes wrong codes",
            case,
            "A code's first step is its lowest bit, with 0 for left. A code can pass 32 bits, and a length 8.",
            WRITES_CODES,
        )),
    }
}

/// How a sound file differs from the reference's. Fall 2023's reference gave its parents the symbol `$`.
pub fn departure(file: &[u8], original: &[u8]) -> Option<Defect> {
    const PROBLEM: &str = "does not write the reference's bytes";
    let bits = bits_of(file.get(HEADER..)?);
    let (tree, codes) = read_tree(&bits, u16::from_le_bytes([file[6], file[7]]).into())?;
    let references = [0, b'$'].map(|parent| Tree::of(original, parent));
    if references.contains(&tree) {
        let spare = tree.decode(codes, original.len()).1;
        let case = format!(
            "expected only zeros, to fill the last byte, after the codes, and got {}",
            count(spare.len(), "bit")
        );
        let is_padding = spare.len() < 8 && !spare.contains(&true);
        return (!is_padding).then(|| {
            defect(
                PROBLEM,
                case,
                "Is a code written for EOF, or anything after the last code?",
                &[&["bit_write_close("]],
            )
        });
    }
    let case = "expected the reference's tree, which the course's tests demand, and got another".into();
    let symbols = tree.symbols();
    Some(if !symbols.contains(&0) || !symbols.contains(&255) {
        defect(PROBLEM, case, PADDING_HINT, PADS)
    } else if tree == Tree::of(&[original, &[0, 255]].concat(), 0) {
        defect(
            PROBLEM,
            case,
            "The tree is right for 2 added to the counts of 0x00 and 0xff. Is the 1 added in two places?",
            PADS,
        )
    } else if references.contains(&tree.mirrored()) {
        defect(PROBLEM, case, "The first tree that is dequeued is the left child.", &[&["dequeue("]])
    } else {
        let hint = "A parent has the symbol 0 and the sum of its children's weights. 0x00 and 0xff get 1 added even if they occur, in a histogram that starts at zero.";
        defect(PROBLEM, case, hint, &[&["node_create(", "+"], &["node_create("]])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const BANANA: &[u8] = b"HC\x06\0\0\0\x05\0\xc3\xba\xfd\x0f\x50\x0c\x5e\x02";

    fn problems(change: impl FnOnce(&mut Vec<u8>)) -> Vec<&'static str> {
        let mut file = BANANA.to_vec();
        change(&mut file);
        let all = defects(&file, b"banana");
        let departure = all.is_empty().then(|| departure(&file, b"banana")).flatten();
        all.iter().chain(&departure).map(|defect| defect.problem).collect()
    }

    #[test]
    fn each_wrong_part_is_named_and_hides_no_other() {
        assert_eq!(problems(|_| {}), [""; 0]);
        assert_eq!(
            problems(|file| (file[2], file[6]) = (8, 0)),
            ["writes a wrong filesize", "writes a wrong num_leaves"]
        );
        assert_eq!(problems(|file| file.push(0)), ["does not write the reference's bytes"]);
    }

    #[test]
    fn every_cut_and_flipped_bit_is_found() {
        for bit in 0..8 * BANANA.len() {
            assert!(!problems(|file| file.truncate(bit / 8)).is_empty(), "cut at {bit}");
            assert!(!problems(|file| file[bit / 8] ^= 1 << (bit % 8)).is_empty(), "changed at {bit}");
        }
    }
}
