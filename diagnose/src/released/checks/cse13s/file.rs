//! Reads a file that a student's encoder wrote, and says which part is wrong.
//!
//! A decoder would stop at the first fault. This goes on, and finds the tree without `tree_size`.

use crate::checks::probe::{Anchors, Defect};
use crate::words::{count, difference};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const HEADER: usize = 16;
const BLOCK: usize = 4096;
pub const PADDING_HINT: &str =
    "A tree needs two leaves, even for an empty file. Is the histogram padded before the tree is built?";

enum Node {
    Leaf(u8),
    Branch(usize, usize),
}

/// A complete tree, as the nodes of a dump up to its root.
struct Tree<'a> {
    nodes: &'a [Node],
    dump_size: usize,
}

/// The nodes for as long as the bytes make sense, and each point at which they are one tree.
fn read_dump(bytes: &[u8]) -> (Vec<Node>, Vec<(usize, usize)>) {
    let (mut nodes, mut stack, mut ends, mut rest) = (Vec::new(), Vec::new(), Vec::new(), bytes);
    loop {
        let (node, used) = match (rest, &stack[..]) {
            (&[b'L', symbol, ..], _) => (Node::Leaf(symbol), 2),
            (&[b'I', ..], &[.., left, right]) => (Node::Branch(left, right), 1),
            _ => return (nodes, ends),
        };
        stack.truncate(stack.len() - if used == 1 { 2 } else { 0 });
        stack.push(nodes.len());
        nodes.push(node);
        rest = &rest[used..];
        ends.extend((stack.len() == 1).then_some((nodes.len(), bytes.len() - rest.len())));
    }
}

impl Tree<'_> {
    fn lacks(&self, original: &[u8]) -> Option<u8> {
        let mut has = [false; 256];
        self.nodes.iter().for_each(|node| {
            if let Node::Leaf(symbol) = node {
                has[usize::from(*symbol)] = true
            }
        });
        original.iter().copied().find(|&byte| !has[usize::from(byte)])
    }

    fn decode(&self, payload: &[u8], size: usize) -> Vec<u8> {
        let (root, mut symbols) = (self.nodes.len() - 1, Vec::new());
        let mut at = root;
        for bit in payload.iter().flat_map(|byte| (0..8).map(move |place| byte >> place & 1)) {
            let (Node::Branch(left, right), true) = (&self.nodes[at], symbols.len() < size) else { break };
            at = if bit == 0 { *left } else { *right };
            if let Node::Leaf(symbol) = self.nodes[at] {
                symbols.push(symbol);
                at = root;
            }
        }
        symbols
    }
}

/// What is wrong with `file` as a compressed form of `original`, in the order of its parts.
pub fn defects(file: &[u8], original: &[u8], magic: u32) -> Vec<Defect> {
    let Some((header, body)) = file.split_first_chunk::<HEADER>() else {
        let case =
            format!("expected a header of {HEADER} bytes, and got a file of {}", count(file.len(), "byte"));
        let hint = "The whole Header goes to outfile first, as bytes. Is outfile open for writing?";
        return vec![Defect {
            problem: "writes no header",
            case,
            hint,
            anchors: &[&["write", "eader"], &["Header"]],
        }];
    };
    let fields = u128::from_le_bytes(*header);
    let (tree_size, file_size) = (usize::from((fields >> 48) as u16), (fields >> 64) as u64);
    let mut defects = Vec::new();
    if fields as u32 != magic {
        let case = format!("expected the file to start with MAGIC, {magic:#010x}, and it does not");
        let hint = "The Header goes out first, as its own 16 bytes: not a pointer to it, and not as text.";
        defects.push(Defect {
            problem: "writes a wrong magic number",
            case,
            hint,
            anchors: &[&["write", "eader"], &["magic"], &["MAGIC"]],
        });
        if !body.starts_with(b"L") {
            return defects;
        }
    }
    let (nodes, ends) = read_dump(body);
    let trees: Vec<Tree> =
        ends.iter().map(|&(count, dump_size)| Tree { nodes: &nodes[..count], dump_size }).collect();
    let fit = |tree: &&Tree| {
        let is_whole = tree.lacks(original).is_none();
        (
            is_whole,
            is_whole
                && !original.is_empty()
                && tree.decode(&body[tree.dump_size..], original.len()) == original,
            tree.dump_size == tree_size,
        )
    };
    let tree = trees.iter().max_by_key(fit);
    defects.extend(tree.and_then(|tree| wrong_tree_size(tree.dump_size, tree_size)));
    defects.extend(wrong_file_size(original.len() as u64, file_size));
    defects.extend(match tree {
        Some(tree) => wrong_tree(tree, original).or_else(|| wrong_codes(tree, &body[tree.dump_size..], original)),
        None if original.is_empty() => {
            let case = "expected a tree dump after the header, and got none".into();
            Some(Defect { problem: "writes no tree for an empty file", case, hint: PADDING_HINT, anchors: &[&["build_tree("]] })
        }
        None => Some(Defect {
            problem: "writes no valid tree dump",
            case: "expected the tree in post-order after the header's 16 bytes, and got other bytes".into(),
            hint: "The dump comes between the header and the codes: 'L' and a symbol for a leaf, and 'I' for any other node.",
            anchors: &[&["'L'"], &["dump"], &["build_codes("]],
        }),
    });
    defects
}

fn wrong_tree_size(right: usize, got: usize) -> Option<Defect> {
    let hint = match got as i64 - right as i64 {
        0 => return None,
        3 | 6 => "Are the two padded symbols counted twice when the file has them too?",
        -3 | -6 => "The two padded symbols have leaves too. Are they counted?",
        _ => {
            "It is 3 times the number of leaves, less 1. There can be 256 leaves: can the counter's type hold that?"
        }
    };
    let case = format!("expected tree_size to be {right}, the size of the dump, and got {got}");
    Some(Defect {
        problem: "writes a wrong tree_size",
        case,
        hint,
        anchors: &[&["tree_size="], &["tree_size"], &["3*"], &["*3"]],
    })
}

fn wrong_file_size(right: u64, got: u64) -> Option<Defect> {
    let hint = match got {
        _ if got == right => return None,
        _ if got == 2 * right => "The input is read twice, and bytes_read counts both times.",
        _ => "It is the size of the input, in 64 bits. Is it set, and from the input's descriptor?",
    };
    let got = if got >> 32 == 0 { got.to_string() } else { "a huge number".into() };
    let case = format!("expected file_size to be {right}, and got {got}");
    Some(Defect {
        problem: "writes a wrong file_size",
        case,
        hint,
        anchors: &[&["file_size="], &["file_size"], &["st_size"], &["Header"]],
    })
}

fn wrong_tree(tree: &Tree, original: &[u8]) -> Option<Defect> {
    if let Some(byte) = tree.lacks(original) {
        let hint = match byte {
            128.. => "A char can be negative. Is a byte that indexes the histogram unsigned?",
            _ => "Is every byte of every block counted, in a histogram that starts at zero?",
        };
        let case = format!("expected a leaf for the byte 0x{byte:02x}, and the tree has none");
        return Some(Defect {
            problem: "leaves a symbol out of the tree",
            case,
            hint,
            anchors: &[&["[", "]]+"], &["read_bytes("], &["build_tree("]],
        });
    }
    let case = "expected a tree of two leaves or more, and got one leaf, which has no code".into();
    (tree.nodes.len() == 1 && !original.is_empty()).then_some(Defect {
        problem: "builds a tree of one leaf",
        case,
        hint: PADDING_HINT,
        anchors: &[&["build_tree("]],
    })
}

fn wrong_codes(tree: &Tree, payload: &[u8], original: &[u8]) -> Option<Defect> {
    let decoded = tree.decode(payload, original.len());
    let case = format!("decoding with the file's own tree, expected {}", difference(original, &decoded));
    let (problem, hint, anchors): (_, _, Anchors) = if decoded == original {
        return None;
    } else if !original.starts_with(&decoded) {
        let hint = "Each byte of the input, in order, picks its code from the table. Is the index unsigned, and is only what was read encoded?";
        ("writes wrong codes", hint, &[&["write_code("]])
    } else if payload.len().is_multiple_of(BLOCK) {
        let hint = "The histogram leaves the input at its end, and write_code keeps bits in a buffer. Is there a rewind before, and a flush after?";
        ("does not write all the codes", hint, &[&["write_code("]])
    } else {
        (
            "does not write all the codes",
            "Does the second pass go on to the end of the input?",
            &[&["write_code("]],
        )
    };
    Some(Defect { problem, case, hint, anchors })
}

/// The most bytes that an optimal file has, with room for any edition's padding.
pub fn most_bytes(original: &[u8]) -> usize {
    let mut counts = [0usize; 256];
    original.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    [0, 1, 255].into_iter().for_each(|symbol| counts[symbol] += 1);
    let mut weights: BinaryHeap<_> = counts.into_iter().filter(|&count| count > 0).map(Reverse).collect();
    let (dump, mut bits) = (3 * weights.len() - 1, 0);
    while let (Some(Reverse(a)), Some(Reverse(b))) = (weights.pop(), weights.pop()) {
        bits += a + b;
        weights.push(Reverse(a + b));
    }
    HEADER + dump + bits.div_ceil(8) + 1
}

#[cfg(test)]
mod tests {
    use super::*;

    const BANANA: &[u8] = b"\xef\xbe\xad\xde\xa4\x81\x0e\0\x06\0\0\0\0\0\0\0LaLnLbL\0L\xffIIII\x93\0";

    fn problems(change: impl FnOnce(&mut Vec<u8>)) -> Vec<&'static str> {
        let mut file = BANANA.to_vec();
        change(&mut file);
        defects(&file, b"banana", 0xDEAD_BEEF).iter().map(|defect| defect.problem).collect()
    }

    #[test]
    fn each_wrong_part_is_named_and_hides_no_other() {
        assert_eq!(problems(|_| {}), [""; 0]);
        assert_eq!(problems(|file| file[17] = b'x'), ["leaves a symbol out of the tree"]);
        assert_eq!(problems(|file| file[30] ^= 1), ["writes wrong codes"]);
        let all = problems(|file| {
            (file[6], file[8]) = (20, 12);
            file.truncate(30);
        });
        assert_eq!(
            all,
            ["writes a wrong tree_size", "writes a wrong file_size", "does not write all the codes"]
        );
    }

    #[test]
    fn no_cut_or_changed_byte_is_too_much_for_it() {
        for at in 0..BANANA.len() {
            assert!(!problems(|file| file.truncate(at)).is_empty(), "cut at {at}");
            let changed = problems(|file| file[at] = b'I');
            assert!(!changed.is_empty() || matches!(at, 4 | 5 | 23 | 25..=29), "changed at {at}");
        }
    }
}
