//! Every path against the naive coder. The first bytes choose a tree, and the rest are its codes.
#![no_main]

use huffman::kernel::Path;
use huffman::stream::{self, BitOrder, BitSink, End, Payload, Source, Tuning};
use huffman_fuzz::{naive, output_of};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[leaves, chunk, repeats, ref shape @ ..], codes)) = input.split_first_chunk::<11>() else {
        return;
    };
    let symbols: Vec<u8> = (0..=leaves.max(1)).map(|symbol| symbol.wrapping_mul(77)).collect();
    let mut shape = shape.iter().cycle();
    let tree = naive::shaped_tree(&symbols, &mut |count| {
        1 + usize::from(*shape.next().unwrap()) * (count - 1) / 256
    });
    let codes = codes.repeat(1 + usize::from(repeats % 4));
    naive::compare_kernels(&tree, &codes, 1 << (repeats / 4 % 21));
    let text = naive::decode(&tree, &codes);
    let (size, repacked) = (text.len() as u64, naive::encode(&tree, &text));
    for path in Path::available() {
        let tuning =
            Tuning { path, threads: 1, chunk_bytes: 1 + usize::from(chunk).pow(2), ..Tuning::default() };
        let decode = |size| {
            let payload =
                Payload { tree: &tree, order: BitOrder::LowFirst, lead: &[], end: End::After(size) };
            output_of(size as usize, |sink| {
                stream::decode(&tuning, &mut Source::Memory(&codes), &payload, sink, None).map(drop)
            })
        };
        assert_eq!(decode(size).as_ref(), Ok(&text));
        assert!(decode(size + 1).is_err());
        let packed = output_of(repacked.len(), |sink| {
            let mut bits = BitSink::new(sink, BitOrder::LowFirst);
            stream::encode(&tuning, &mut Source::Memory(&text), size, &*tree.codes()?, None, &mut bits)?;
            bits.finish()
        });
        assert_eq!(packed.as_ref(), Ok(&repacked));
    }
});
