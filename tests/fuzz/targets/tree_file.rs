//! The `.tree` parser: a tree that it accepts is written and read back the same.
#![no_main]

use huffman::format::comp2521::tree_file::{parse, write};
use huffman::format::view::{Style, show_tree_file};
use huffman::stream::{Sink, Source};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let Ok(tree) = parse(file) else { return };
    if tree.leaf_count() > 1 {
        assert_eq!(parse(&write(&tree).unwrap()).unwrap().nodes(), tree.nodes());
    }
    for style in [Style::Drawing, Style::Codes, Style::Dot] {
        show_tree_file(style, Source::Memory(file), &mut Sink::Buffer { room: &mut [], size: &mut 0 })
            .unwrap();
    }
});
