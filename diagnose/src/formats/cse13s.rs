//! The file of CSE 13S's `encode`: a header of 16 bytes, the tree as the letters L and I, and the codes.

use super::bits::packed;
use super::codes::CODES;
use super::defect::{Defect, Mismatch, Reading};
use super::dump::{Layout, TREE};
use super::header::Field;
use super::tree::{Histogram, Tree, histogram};

const MAGIC: Field = Field { name: "magic number", start: 0, size: 4 };
const PERMISSIONS: Field = Field { name: "permissions", start: 4, size: 2 };
const TREE_SIZE: Field = Field { name: "tree_size", start: 6, size: 2 };
const FILE_SIZE: Field = Field { name: "file_size", start: 8, size: 8 };
const HEADER_SIZE: usize = 16;
const USUAL_MAGIC: u64 = 0xDEAD_BEEF;
const MOST_SHOWN: usize = 8;

const LAYOUT: Layout = Layout {
    start: 8 * HEADER_SIZE,
    // 'L' and 'I'.
    leaf_mark: &[false, false, true, true, false, false, true, false],
    parent_mark: &[true, false, false, true, false, false, true, false],
};

pub fn read(file: &[u8], input: &[u8], magic: Option<u64>) -> Reading {
    let magic = magic.unwrap_or(USUAL_MAGIC).to_le_bytes();
    let mut defects = Vec::from_iter(MAGIC.wrong_bytes(file, &magic[..MAGIC.size]));
    let counts = histogram(input);
    let scan = LAYOUT.scan(file);
    let tree_size = TREE_SIZE.value(file);
    let dump = scan.likeliest(file, input, &counts, LAYOUT.start + 8 * tree_size.unwrap_or(0) as usize);
    if dump.is_none() && !defects.is_empty() {
        // Nothing shows that the other fields are where they belong.
        return Reading { defects, departure: None };
    }
    if tree_size.is_none() {
        let field = if PERMISSIONS.value(file).is_none() { PERMISSIONS } else { TREE_SIZE };
        return Reading { defects: vec![Defect::ends_early(field.name, file)], departure: None };
    }
    if let Some(dump) = dump {
        defects.extend(TREE_SIZE.wrong_number(file, (dump.end / 8 - HEADER_SIZE) as u64));
    }
    defects.extend(FILE_SIZE.wrong_number(file, input.len() as u64));
    let reference = nearest_reference(file, &counts);
    let departs_at = LAYOUT.start + LAYOUT.agreement(file, &reference);
    match dump {
        Some(dump) => defects.extend(dump.decode(file, input, &counts, departs_at).err()),
        None if file.len() < HEADER_SIZE => {}
        None if scan.is_cut_short => defects.push(Defect::ends_early(TREE, file)),
        None => defects.push(wrong_dump(file, &reference, departs_at)),
    }
    let departure = if defects.is_empty() { too_large(file, &counts) } else { None };
    Reading { defects, departure }
}

fn wrong_dump(file: &[u8], reference: &Tree, departs_at: usize) -> Defect {
    let dump = packed(&LAYOUT.bits_of(reference));
    let expected: Vec<u8> = dump.into_iter().skip(departs_at / 8 - HEADER_SIZE).take(MOST_SHOWN).collect();
    let got = file.iter().copied().skip(departs_at / 8).take(expected.len()).collect();
    Defect { field: TREE, bit: departs_at as u64, mismatch: Mismatch::Bytes { expected, got } }
}

/// The editions pad the histogram in two ways. This is the reference's tree by the one nearer the file.
fn nearest_reference(file: &[u8], counts: &Histogram) -> Tree {
    let (mut earlier, mut later) = (*counts, *counts);
    earlier[0] += 1;
    earlier[255] += 1;
    later[0] = later[0].max(1);
    later[1] = later[1].max(1);
    let (earlier, later) = (build_tree(&earlier).0, build_tree(&later).0);
    if LAYOUT.agreement(file, &later) > LAYOUT.agreement(file, &earlier) { later } else { earlier }
}

/// A file may be as large as an optimal one with any edition's padding, and a spare byte.
fn too_large(file: &[u8], counts: &Histogram) -> Option<Defect> {
    let mut padded = *counts;
    for symbol in [0, 1, 255] {
        padded[symbol] += 1;
    }
    let (tree, code_bits) = build_tree(&padded);
    let most = HEADER_SIZE + 3 * tree.symbols().len() - 1 + code_bits.div_ceil(8) as usize + 1;
    let mismatch = Mismatch::TooLarge { most, got: file.len() };
    (file.len() > most).then_some(Defect { field: CODES, bit: 8 * most as u64, mismatch })
}

/// The reference's tree, and how many bits it codes the counts in.
fn build_tree(counts: &Histogram) -> (Tree, u64) {
    let mut queue = Queue::default();
    for (symbol, &count) in (0..=255).zip(counts) {
        if count > 0 {
            queue.push(count, Tree::Leaf(symbol));
        }
    }
    let mut code_bits = 0;
    while queue.heap.len() > 1 {
        let ((left_count, left), (right_count, right)) = (queue.pop(), queue.pop());
        code_bits += left_count + right_count;
        queue.push(left_count + right_count, Tree::join(left, right));
    }
    (queue.pop().1, code_bits)
}

/// The reference's binary heap, whose very moves decide the ties.
#[derive(Default)]
struct Queue {
    heap: Vec<(u64, Tree)>,
}

impl Queue {
    fn push(&mut self, count: u64, tree: Tree) {
        let mut at = self.heap.len();
        self.heap.push((count, tree));
        while at > 0 && self.heap[(at - 1) / 2].0 > count {
            self.heap.swap(at, (at - 1) / 2);
            at = (at - 1) / 2;
        }
    }

    fn pop(&mut self) -> (u64, Tree) {
        let first = self.heap.swap_remove(0);
        let mut at = 0;
        loop {
            let mut least = at;
            for child in [2 * at + 1, 2 * at + 2] {
                if child < self.heap.len() && self.heap[child].0 < self.heap[least].0 {
                    least = child;
                }
            }
            if least == at {
                return first;
            }
            self.heap.swap(at, least);
            at = least;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BANANA: &[u8] = b"\xef\xbe\xad\xde\xa4\x81\x0e\0\x06\0\0\0\0\0\0\0LaLnLbL\0L\xffIIII\x93\0";

    fn found(change: impl FnOnce(&mut Vec<u8>)) -> Vec<(&'static str, u64, Mismatch)> {
        let mut file = BANANA.to_vec();
        change(&mut file);
        let Reading { defects, departure } = read(&file, b"banana", None);
        defects.into_iter().chain(departure).map(|it| (it.field, it.bit, it.mismatch)).collect()
    }

    #[test]
    fn sound_files_have_no_defect() {
        assert_eq!(found(|_| {}), []);
        let empty = b"\x0d\xd0\xef\xbe\xa4\x81\x05\0\0\0\0\0\0\0\0\0L\0L\xffI";
        assert_eq!(read(empty, b"", Some(0xBEEF_D00D)), Reading::default());
        assert_eq!(read(&empty[..18], b"", Some(0xBEEF_D00D)).defects, [Defect::ends_early(TREE, &[0; 18])]);
    }

    #[test]
    fn each_wrong_field_is_named_and_hides_no_other() {
        let all = found(|file| {
            (file[6], file[8]) = (20, 12);
            file.truncate(30);
        });
        let right = [
            ("tree_size", 49, Mismatch::Number { expected: 14, got: 20 }),
            ("file_size", 65, Mismatch::Number { expected: 6, got: 12 }),
            ("codes", 240, Mismatch::EndsEarly { size: 30 }),
        ];
        assert_eq!(all, right);
        assert_eq!(found(|file| file[19] = b'o'), [("tree", 152, Mismatch::NoLeaf { byte: b'n' })]);
        let decodes = Mismatch::Decodes { index: 1, expected: b'a', got: b'b' };
        assert_eq!(found(|file| file[30] ^= 8), [("codes", 243, decodes)]);
        assert_eq!(
            found(|file| file.resize(40, 0)),
            [("codes", 296, Mismatch::TooLarge { most: 37, got: 40 })]
        );
    }

    #[test]
    fn an_unreadable_dump_is_compared_with_the_references() {
        let bytes = Mismatch::Bytes { expected: b"IIII".to_vec(), got: b"iIII".to_vec() };
        assert_eq!(found(|file| file[26] = b'i'), [("tree", 213, bytes)]);
    }

    #[test]
    fn a_lone_leaf_has_no_code() {
        let file = b"\xef\xbe\xad\xde\xa4\x81\x02\0\x01\0\0\0\0\0\0\0La";
        let [defect] = &read(file, b"a", None).defects[..] else { panic!("expected one defect") };
        assert_eq!(defect.mismatch, Mismatch::LoneLeaf);
    }

    #[test]
    fn every_right_prefix_ends_early() {
        for size in 0..BANANA.len() {
            let [(_, bit, mismatch)] = &found(|file| file.truncate(size))[..] else {
                panic!("cut at {size}")
            };
            assert_eq!((*bit, mismatch), (8 * size as u64, &Mismatch::EndsEarly { size }));
        }
    }

    #[test]
    fn every_flipped_bit_that_matters_is_found_where_it_is() {
        for bit in 0..8 * 31 + 1 {
            let all = found(|file| file[bit / 8] ^= 1 << (bit % 8));
            // The permissions and the two padding symbols may be anything.
            if matches!(bit / 8, 4 | 5 | 23 | 25) {
                assert_eq!(all, []);
            } else {
                assert_eq!(all.first().map(|it| it.1), Some(bit as u64), "{all:?}");
            }
        }
    }
}
