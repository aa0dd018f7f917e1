//! Every path and thread count against the naive coder, on arbitrary trees.

use crate::support::data::{self, Random};
use crate::support::engine::{in_memory, tunings};
use crate::support::{naive, seeded};
use huffman::error::Kind;
use huffman::kernel::Path;
use huffman::kernel::decode_table::DecodeTable;
use huffman::stream::{self, BitOrder, BitSink, End, Payload, Source, Tuning};
use huffman::tree::Tree;
use proptest::prelude::*;

/// Trees of every kind: even, random, and lopsided up to a depth of 255.
fn trees() -> impl Strategy<Value = Tree<u8>> {
    let leaves = prop_oneof![2..=256usize, 2..6usize, Just(16), Just(256)];
    (Just((0..=255).collect::<Vec<u8>>()).prop_shuffle(), leaves, 0..5, any::<u64>()).prop_map(
        |(symbols, leaves, kind, seed)| {
            let mut random = Random(seed);
            naive::shaped_tree(&symbols[..leaves], &mut |count| match kind {
                0 => count / 2,
                1 => 1,
                2 => count - 1 - random.below(count.min(4) - 1),
                3 if count == leaves => 1,
                _ => 1 + random.below(count - 1),
            })
        },
    )
}

/// A chunk size, and an input size near a multiple of it or of a kernel's block.
fn sizes() -> impl Strategy<Value = (usize, usize)> {
    let chunk = prop_oneof![1..20usize, 60..70usize, 380..390usize, Just(3072), Just(8192)];
    (chunk, 0..30usize, 0..5usize)
        .prop_map(|(chunk, chunks, nudge)| (chunk, (chunk * chunks % 30_000 + nudge).saturating_sub(2)))
}

/// Symbols of the tree: any of them, those that random bits lead to, or one alone.
fn symbols_of(tree: &Tree<u8>, size: usize, seed: u64) -> Vec<u8> {
    let mut random = Random(seed);
    let leaves: Vec<u8> = tree.leaves().map(|(symbol, _)| symbol).collect();
    let mut any_leaf = || leaves[random.below(leaves.len())];
    match seed % 3 {
        0 => (0..size).map(|_| any_leaf()).collect(),
        1 => naive::decode(tree, &data::noise(size + 32)).into_iter().cycle().take(size).collect(),
        _ => vec![any_leaf(); size],
    }
}

fn in_order(order: BitOrder, low_first: &[u8]) -> Vec<u8> {
    low_first
        .iter()
        .map(|byte| if order == BitOrder::HighFirst { byte.reverse_bits() } else { *byte })
        .collect()
}

fn orders() -> impl Strategy<Value = BitOrder> {
    prop_oneof![Just(BitOrder::LowFirst), Just(BitOrder::HighFirst)]
}

fn encode(
    tuning: &Tuning,
    tree: &Tree<u8>,
    order: BitOrder,
    input: &[u8],
    capacity: usize,
) -> huffman::error::Result<Vec<u8>> {
    in_memory(input, capacity, |mut source, sink| {
        let mut bits = BitSink::new(sink, order);
        stream::encode(tuning, &mut source, input.len() as u64, &*tree.codes()?, None, &mut bits)?;
        bits.finish()
    })
}

fn encode_by_tree(
    tuning: &Tuning,
    tree: &Tree<u8>,
    input: &[u8],
    capacity: usize,
) -> huffman::error::Result<Vec<u8>> {
    in_memory(input, capacity, |mut source, sink| {
        let mut bits = BitSink::new(sink, BitOrder::LowFirst);
        stream::encode_by_tree(tuning, &mut source, input.len() as u64, tree, None, &mut bits)?;
        bits.finish()
    })
}

fn decode(
    tuning: &Tuning,
    tree: &Tree<u8>,
    order: BitOrder,
    input: &[u8],
    size: usize,
) -> huffman::error::Result<Vec<u8>> {
    let payload = Payload { tree, order, lead: &[], end: End::After(size as u64) };
    in_memory(input, size, |mut source, sink| {
        stream::decode(tuning, &mut source, &payload, sink, None).map(drop)
    })
}

fn assert_counts(tuning: &Tuning, input: &[u8]) {
    let mut expected = [0; 256];
    input.iter().for_each(|&byte| expected[usize::from(byte)] += 1);
    let counted = in_memory(input, 0, |mut source: Source, _| {
        assert_eq!(*stream::count(tuning, &mut source)?, expected, "{tuning:?}");
        Ok(())
    });
    counted.unwrap();
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn packing_and_unpacking_match_the_naive_coder(tree in trees(), (chunk, size) in sizes(), order in orders(), seed: u64) {
        let input = symbols_of(&tree, size, seed);
        let packed = in_order(order, &naive::encode(&tree, &input));
        for tuning in tunings(chunk) {
            assert_counts(&tuning, &input);
            prop_assert!(encode(&tuning, &tree, order, &input, packed.len()).unwrap() == packed, "{tuning:?}");
            prop_assert!(decode(&tuning, &tree, order, &packed, size).unwrap() == input, "{tuning:?}");
        }
    }

    #[test]
    fn any_payload_unpacks_as_the_naive_coder_says(tree in trees(), (chunk, size) in sizes(), seed: u64) {
        let mut random = Random(seed);
        // Masks give long stretches of equal bits, which reach the deep leaves.
        let payload: Vec<u8> = (0..size).map(|_| [random.word() as u8, 0, 255][random.below(1 + seed as usize % 3)]).collect();
        naive::compare_kernels(&tree, &payload, 1 << random.below(24));
        let expected = naive::decode(&tree, &payload);
        for tuning in tunings(chunk) {
            prop_assert!(decode(&tuning, &tree, BitOrder::LowFirst, &payload, expected.len()).unwrap() == expected, "{tuning:?}");
            let error = decode(&tuning, &tree, BitOrder::LowFirst, &payload, expected.len() + 1).unwrap_err();
            prop_assert_eq!(error.message, format!("payload ends after {} of {} bytes", expected.len(), expected.len() + 1));
        }
    }

    #[test]
    fn a_symbol_without_a_code_is_found_at_its_offset(size in 1..9000usize, at: proptest::sample::Index, chunk in 100..5000usize) {
        let tree = naive::shaped_tree(b"abc", &mut |_| 1);
        let mut input = symbols_of(&tree, size, 0);
        input[at.index(size)] = 0xe9;
        for tuning in tunings(chunk) {
            let error = encode(&tuning, &tree, BitOrder::LowFirst, &input, size).unwrap_err();
            prop_assert_eq!(error.kind, Kind::InputChanged);
            let place = format!("offset {} ", at.index(size));
            prop_assert!(error.message.contains(&place));
            prop_assert_eq!(encode_by_tree(&tuning, &tree, &input, size), Err(error));
        }
    }
}

#[test]
fn full_size_chunks_match_the_naive_coder_on_both_sides_of_a_boundary() {
    let chunk = Tuning::default().chunk_bytes;
    let even = naive::shaped_tree(&(0..=255).collect::<Vec<u8>>(), &mut |count| count / 2);
    let uneven = naive::shaped_tree(&(0..=255).collect::<Vec<u8>>(), &mut |count| count.div_ceil(5));
    let lopsided = naive::shaped_tree(&(0..=255).collect::<Vec<u8>>(), &mut |count| {
        if count == 256 { 1 } else { count.div_ceil(3) }
    });
    // The last size is enough for the tables that only a large input repays.
    for size in [chunk - 1, chunk, chunk + 1, 17 * chunk + 1] {
        for (tree, input) in [
            (&even, data::noise(size)),
            (&uneven, data::noise(size)),
            (&uneven, data::runs(size)),
            (&uneven, data::skewed(size)),
            (&lopsided, [data::text(size / 2), vec![0; size / 4], data::skewed(size / 4)].concat()),
        ] {
            let packed = naive::encode(tree, &input);
            for tuning in tunings(chunk) {
                assert_counts(&tuning, &input);
                assert!(
                    encode(&tuning, tree, BitOrder::LowFirst, &input, packed.len()).unwrap() == packed,
                    "{tuning:?}"
                );
                assert!(
                    decode(&tuning, tree, BitOrder::LowFirst, &packed, input.len()).unwrap() == input,
                    "{tuning:?}"
                );
            }
        }
    }
}

fn has_walkers(tree: &Tree<u8>) -> bool {
    DecodeTable::new(Path::best(), tree, 1 << 20).unwrap().has_walkers()
}

#[test]
fn codes_of_nearly_one_length_are_kept_from_the_walkers() {
    // As in base64 with line ends: 63 codes of 6 bits, and two of 7.
    assert!(!has_walkers(&naive::shaped_tree(&(0..65).collect::<Vec<u8>>(), &mut |count| count / 2)));
}

#[test]
fn every_method_takes_trees_of_every_size() {
    let (every_byte, mut random) = ((0..=255).rev().collect::<Vec<u8>>(), Random(5));
    for (leaves, is_regular) in (2..=256).flat_map(|leaves| [(leaves, true), (leaves, false)]) {
        // The first splits give shortest codes of 1, 2, 3 and more bits.
        let tree = naive::shaped_tree(&every_byte[..leaves], &mut |count| match leaves % 3 {
            _ if is_regular && count > leaves / 8 + 1 => count / 2,
            0 if is_regular && leaves % 2 == 1 => count / 2,
            1 | 2 if count == leaves => [1, count - 1][leaves % 3 - 1],
            _ => 1 + random.below(count - 1),
        });
        if leaves >= 32 && leaves % 6 != 3 {
            assert_eq!(has_walkers(&tree), Path::best().name() == "avx512", "{leaves} leaves");
        }
        let mut payload = data::noise(13_000 + 7 * leaves);
        let pattern = payload[..1 + leaves % 5].repeat(300);
        payload.splice(3000..3000, pattern);
        // Without the shortest codes, a bold walk goes on to the end.
        let codes = tree.codes().unwrap();
        let mut longer = naive::decode(&tree, &payload);
        longer.retain(|&symbol| codes[usize::from(symbol)].len() >= 3 || random.below(2000) == 0);
        for payload in [naive::encode(&tree, &longer), payload] {
            in_memory(&payload, 0, |source, _| {
                let Source::Memory(guarded) = source else { unreachable!() };
                naive::compare_kernels(&tree, guarded, 1 << 20);
                Ok(())
            })
            .unwrap();
        }
    }
}

#[test]
fn a_tree_packs_without_its_table_on_both_sides_of_the_longest_entry() {
    let every_byte: Vec<u8> = (0..=255).collect();
    // A comb's longest code has one bit fewer than it has leaves, and an entry holds 24 bits.
    for leaves in [2, 3, 17, 18, 24, 25, 26, 27, 256] {
        for tree in [
            naive::shaped_tree(&every_byte[..leaves], &mut |_| 1),
            naive::shaped_tree(&every_byte[256 - leaves..], &mut |count| count - 1),
            naive::shaped_tree(&every_byte[..leaves], &mut |count| count / 2),
        ] {
            // The larger size repays a table of pairs for all but the largest tree.
            for input in [symbols_of(&tree, 700, 0), symbols_of(&tree, 50_001, 0)] {
                let packed = naive::encode(&tree, &input);
                for tuning in tunings(Tuning::default().chunk_bytes) {
                    assert!(
                        encode_by_tree(&tuning, &tree, &input, packed.len()).unwrap() == packed,
                        "{leaves} leaves, {tuning:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn ascii_is_counted_at_every_size_that_changes_the_method() {
    for size in [(32 << 10) - 1, 32 << 10, (128 << 10) - 1, 128 << 10] {
        let ascii: Vec<u8> = data::noise(size).iter().map(|byte| byte % 128).collect();
        let mut nearly_ascii = ascii.clone();
        nearly_ascii[size / 2 + 1] = 0x80;
        for input in [ascii, nearly_ascii, vec![0x7f; size], b"abc".repeat(size)[..size].to_vec()] {
            for tuning in tunings(Tuning::default().chunk_bytes) {
                assert_counts(&tuning, &input);
            }
        }
    }
}

#[test]
fn one_byte_repeated_overflows_no_counter() {
    for tuning in tunings(5 << 20) {
        assert_counts(&tuning, &vec![0xc1; 5 << 20]);
    }
}
