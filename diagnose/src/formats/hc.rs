//! The file of CSE 13S's `huff`: a header of 8 bytes, then the tree and the codes as one stream of bits.

use super::bits::{bits_from, wrong_bits};
use super::codes::CODES;
use super::defect::{Defect, Mismatch, Reading};
use super::dump::{Dump, Layout, TREE};
use super::header::Field;
use super::tree::{Histogram, Tree, histogram};

const MAGIC: Field = Field { name: "magic number", start: 0, size: 2 };
const FILE_SIZE: Field = Field { name: "filesize", start: 2, size: 4 };
const LEAVES: Field = Field { name: "num_leaves", start: 6, size: 2 };
const LAYOUT: Layout = Layout { start: 64, leaf_mark: &[true], parent_mark: &[false] };

/// The most characters in the drawing of a tree.
const MOST_DRAWN: usize = 60;

pub fn read(file: &[u8], input: &[u8]) -> Reading {
    let mut defects = Vec::from_iter(MAGIC.wrong_bytes(file, b"HC"));
    let counts = histogram(input);
    let reference = nearest_reference(file, &counts);
    let departs_at = LAYOUT.start + LAYOUT.agreement(file, &reference);
    let scan = LAYOUT.scan(file);
    let declared_end = LAYOUT.start + 10 * LEAVES.value(file).unwrap_or(0) as usize - 1;
    let is_cut_reference =
        departs_at == 8 * file.len() && departs_at < LAYOUT.start + LAYOUT.bits_of(&reference).len();
    let dump = scan
        .likeliest(file, input, &counts, declared_end)
        .filter(|dump| is_believable(dump, &counts) && (dump.end == declared_end || !is_cut_reference));
    if dump.is_none() && !defects.is_empty() {
        // Nothing shows that the other fields are where they belong.
        return Reading { defects, departure: None };
    }
    defects.extend(FILE_SIZE.wrong_number(file, input.len() as u64));
    let Some(dump) = dump else {
        if LEAVES.value(file).is_some() {
            defects.push(wrong_bits(TREE, file, LAYOUT.start, &LAYOUT.bits_of(&reference)));
        } else if FILE_SIZE.value(file).is_some() {
            defects.extend(LEAVES.wrong_number(file, reference.symbols().len() as u64));
        }
        return Reading { defects, departure: None };
    };
    defects.extend(LEAVES.wrong_number(file, dump.tree.symbols().len() as u64));
    let mut departure = None;
    match dump.decode(file, input, &counts, departs_at) {
        Err(defect) => defects.push(defect),
        Ok(_) if !defects.is_empty() => {}
        Ok(end) if dump.tree == reference => departure = wrong_ending(file, end),
        Ok(_) => departure = Some(other_tree(&reference, &dump.tree, departs_at)),
    }
    Reading { defects, departure }
}

/// Almost any bits can be read as a tree. One that both lacks a byte of the input and has a symbol
/// from nowhere was hardly meant as one.
fn is_believable(dump: &Dump, counts: &Histogram) -> bool {
    let belongs = |symbol: u8| counts[usize::from(symbol)] > 0 || symbol == 0 || symbol == 255;
    dump.tree.missing_byte(counts).is_none() || dump.tree.symbols().into_iter().all(belongs)
}

/// Fall 2023's reference gave its parents the symbol `$`, and so broke some ties the other way.
fn nearest_reference(file: &[u8], counts: &Histogram) -> Tree {
    let (usual, early) = (build_tree(counts, 0), build_tree(counts, b'$'));
    if LAYOUT.agreement(file, &early) > LAYOUT.agreement(file, &usual) { early } else { usual }
}

fn build_tree(counts: &Histogram, parent_symbol: u8) -> Tree {
    let mut queue = Vec::new();
    for (symbol, &count) in (0..=255).zip(counts) {
        let weight = count + u64::from(symbol == 0 || symbol == 255);
        if weight > 0 {
            queue.push((weight, symbol, Tree::Leaf(symbol)));
        }
    }
    while queue.len() > 1 {
        // The sort is stable, so a tree stays after those that equal it.
        queue.sort_by_key(|&(weight, symbol, _)| (weight, symbol));
        let ((left_weight, _, left), (right_weight, _, right)) = (queue.remove(0), queue.remove(0));
        queue.push((left_weight + right_weight, parent_symbol, Tree::join(left, right)));
    }
    queue.remove(0).2
}

/// After the codes, which end at the bit `end`, there may only be zeros to fill the byte.
fn wrong_ending(file: &[u8], end: usize) -> Option<Defect> {
    let filling = vec![false; end.next_multiple_of(8) - end];
    let zeros = bits_from(file, end).take(filling.len()).take_while(|bit| !bit).count();
    let bits = 8 * file.len() - end;
    if bits > filling.len() {
        return Some(Defect {
            field: CODES,
            bit: (end + zeros) as u64,
            mismatch: Mismatch::Trailing { bits },
        });
    }
    (zeros < filling.len()).then(|| wrong_bits("padding", file, end, &filling))
}

fn other_tree(reference: &Tree, tree: &Tree, departs_at: usize) -> Defect {
    let (expected, got) = (reference.drawing(), tree.drawing());
    let same = expected.bytes().zip(got.bytes()).take_while(|(a, b)| a == b).count();
    let start = if same < MOST_DRAWN - 10 { 0 } else { same - MOST_DRAWN / 2 };
    let mismatch = Mismatch::OtherTree { expected: clipped(&expected, start), got: clipped(&got, start) };
    Defect { field: TREE, bit: departs_at as u64, mismatch }
}

/// A drawing is ASCII, so it can be cut anywhere.
fn clipped(drawing: &str, start: usize) -> String {
    let end = drawing.len().min(start + MOST_DRAWN);
    let before = if start > 0 { "..." } else { "" };
    let after = if end < drawing.len() { "..." } else { "" };
    format!("{before}{}{after}", &drawing[start..end])
}

#[cfg(test)]
mod tests {
    use super::super::bits::packed;
    use super::*;

    const BANANA: &[u8] = b"HC\x06\0\0\0\x05\0\xc3\xba\xfd\x0f\x50\x0c\x5e\x02";
    const EMPTY: &[u8] = b"HC\0\0\0\0\x02\0\x01\xfe\x03";

    fn found(file: &[u8], input: &[u8]) -> Vec<(&'static str, u64, Mismatch)> {
        let Reading { defects, departure } = read(file, input);
        defects.into_iter().chain(departure).map(|it| (it.field, it.bit, it.mismatch)).collect()
    }

    fn banana_with(body: &[bool]) -> Vec<u8> {
        [&BANANA[..8], &packed(body)].concat()
    }

    fn banana_codes(tree: &Tree) -> Vec<bool> {
        b"banana".iter().flat_map(|&byte| tree.code(byte).unwrap()).collect()
    }

    #[test]
    fn the_references_files_have_no_defect() {
        assert_eq!(found(BANANA, b"banana"), []);
        assert_eq!(found(EMPTY, b""), []);
        assert_eq!(found(b"HC\x02\0\0\0\x03\0\x01\xfe\x0b\x62", b"  "), []);
        assert_eq!(found(b"HC\x02\0\0\0\x03\0\x41\x02\xfc\x07", b"  "), []);
    }

    #[test]
    fn each_wrong_field_is_named_and_hides_no_other() {
        let mut file = BANANA.to_vec();
        (file[2], file[6]) = (8, 0);
        let right = [
            ("filesize", 17, Mismatch::Number { expected: 6, got: 8 }),
            ("num_leaves", 48, Mismatch::Number { expected: 5, got: 0 }),
        ];
        assert_eq!(found(&file, b"banana"), right);
        assert_eq!(
            found(&[BANANA, &[0]].concat(), b"banana"),
            [("codes", 128, Mismatch::Trailing { bits: 12 })]
        );
    }

    #[test]
    fn an_unreadable_tree_is_compared_with_the_references() {
        let tree = build_tree(&histogram(b"banana"), 0);
        let (dump, codes) = (LAYOUT.bits_of(&tree), banana_codes(&tree));
        let exchanged = Layout { start: 64, leaf_mark: &[false], parent_mark: &[true] }.bits_of(&tree);
        for body in [[&codes[..], &dump].concat(), [&exchanged[..], &codes].concat()] {
            let same = dump.iter().zip(&body).take_while(|(a, b)| a == b).count();
            let bits = Mismatch::Bits { expected: dump[same..][..16].into(), got: body[same..][..16].into() };
            assert_eq!(found(&banana_with(&body), b"banana"), [("tree", 64 + same as u64, bits)]);
        }
    }

    #[test]
    fn another_tree_is_only_a_departure() {
        let Tree::Parent(children) = build_tree(&histogram(b"banana"), 0) else { panic!("a lone leaf") };
        let tree = Tree::join(children[1].clone(), children[0].clone());
        let reading = read(&banana_with(&[LAYOUT.bits_of(&tree), banana_codes(&tree)].concat()), b"banana");
        let (expected, got) = ("(a, (n, (0xff, (0x00, b))))".into(), "((n, (0xff, (0x00, b))), a)".into());
        assert_eq!(reading.defects, []);
        assert_eq!(reading.departure.unwrap().mismatch, Mismatch::OtherTree { expected, got });
    }

    #[test]
    fn every_right_prefix_ends_early() {
        for (file, input) in [(BANANA, &b"banana"[..]), (EMPTY, b"")] {
            for size in 0..file.len() {
                let [(_, bit, mismatch)] = &found(&file[..size], input)[..] else { panic!("cut at {size}") };
                assert_eq!((*bit, mismatch), (8 * size as u64, &Mismatch::EndsEarly { size }));
            }
        }
    }

    #[test]
    fn a_file_that_is_closed_before_its_codes_ends_early() {
        let dump = LAYOUT.bits_of(&build_tree(&histogram(b"banana"), 0));
        assert_eq!(found(&banana_with(&dump), b"banana"), [("codes", 113, Mismatch::EndsEarly { size: 15 })]);
    }

    #[test]
    fn every_flipped_bit_is_found_where_it_is() {
        for bit in 0..8 * BANANA.len() {
            let mut file = BANANA.to_vec();
            file[bit / 8] ^= 1 << (bit % 8);
            let all = found(&file, b"banana");
            assert_eq!(all.first().map(|it| it.1), Some(bit as u64), "{all:?}");
        }
    }
}
