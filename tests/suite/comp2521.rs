//! The programs of COMP2521, and its `.tree` and `.enc` files.

use crate::support::engine::in_memory;
use crate::support::{Folder, Outcome, seeded};
use huffman::format::comp2521::character::CharacterReader;
use huffman::format::comp2521::{encoding, optimal_tree, tree_file};
use huffman::stream::Source;
use proptest::prelude::*;

const TREE: &str = "((i,(t,(d, ))),((r,e),(s,a)))";

fn run(folder: &Folder, script: &str) -> Outcome {
    folder.run(&format!("PATH=\"$COMP2521:$PATH\"; {script}"))
}

#[test]
fn the_hand_outs_examples_come_out() {
    let folder = Folder::new();
    run(folder.write("tree", TREE).write("text", "red star"), "encode text tree enc").ok();
    assert_eq!(folder.read("enc"), b"10010101100111110010111100");
    assert_eq!(run(&folder, "encodingLength text tree").ok().text(), "Encoding length: 26\n");
    assert_eq!(run(&folder, "encodingLength text").ok().text(), "Minimal encoding length for text: 22\n");
    assert_eq!(
        run(folder.write("enc", "010100101101110"), "decode tree enc /dev/stdout").ok().text(),
        "trees"
    );
}

#[test]
fn texts_of_every_kind_round_trip() {
    let folder = Folder::new();
    for text in [
        &b""[..],
        b"a",
        b"\n\n",
        b"(,)\\",
        b"caf\xe9 \xff\xfe",
        "\u{feff}日本\r\n🐶".as_bytes(),
        "\u{feff}".as_bytes(),
    ] {
        run(
            folder.write("text", text),
            "encode text tree; encode text tree enc; decode tree enc out; cmp text out",
        )
        .ok();
    }
}

#[test]
fn files_that_an_editor_saved_still_read() {
    let folder = Folder::new();
    for tree in ["\u{feff}(a,\n)", "(a,\n)\n", "(a,\r\n)\r\n", "\n (a,\n) and more"] {
        for encoding in ["\u{feff}010", "010\n", "0 1\r\n\t0\r\n"] {
            assert_eq!(
                run(folder.write("tree", tree).write("enc", encoding), "decode tree enc /dev/stdout")
                    .ok()
                    .text(),
                "a\na"
            );
        }
    }
}

#[test]
fn a_bad_tree_is_refused_with_its_cause() {
    let cases: [(&[u8], &str); 9] = [
        (b"", "ends after 0 bytes"),
        (b"(a,(b,c)", "ends after 8 bytes, where ')' should follow"),
        (b"(a;b)", "offset 2: expected ',', found ';'"),
        (b"(a,)", "offset 3: expected a character or '(', found ')'"),
        (b"(a,\\n)", "after the backslash, found 'n'"),
        (b"(a,\0)", "found 0x00"),
        (b"some text", "not a .tree file"),
        (b"\xff\xfe(\0a\0", "UTF-16"),
        (b"(\0a\0,\0", "UTF-16"),
    ];
    let folder = Folder::new();
    for (tree, cause) in cases {
        run(folder.write("tree", tree).write("enc", "0"), "decode tree enc out")
            .fails(&["error: tree: ", cause]);
    }
    assert_eq!(folder.names(), ["enc", "tree"]);
}

#[test]
fn bad_text_and_bad_encodings_leave_the_old_output() {
    let folder = Folder::new();
    folder.write("tree", TREE).write("out", "old");
    run(folder.write("in", "a\0b"), "encode in out").fails(&[
        "error: in: byte 0x00 at offset 1",
        "UTF-16 or binary",
        "encode",
    ]);
    run(folder.write("in", "seé"), "encode in tree out").fails(&["error: in: the character 'é' at offset 2"]);
    run(folder.write("in", "002"), "decode tree in out").fails(&["error: in: ", "'2' at offset 2"]);
    run(folder.write("in", "0001"), "decode tree in out")
        .fails(&["error: in: ", "ends inside the code that starts at offset 2"]);
    run(&folder, "decode tree in tree").fails(&["same file"]);
    assert_eq!((folder.names().len(), folder.read("out")), (3, b"old".to_vec()));
}

#[test]
fn a_tree_a_million_deep_works_on_either_side() {
    const DEPTH: usize = 1_000_000;
    let folder = Folder::new();
    let to_the_left = ["(".repeat(DEPTH), "z".into(), ",a)".repeat(DEPTH)].concat();
    let to_the_right = ["(a,".repeat(DEPTH), "z".into(), ")".repeat(DEPTH)].concat();
    for (tree, digit) in [(to_the_left, "0"), (to_the_right, "1")] {
        run(
            folder.write("tree", tree).write("text", "zz"),
            "encode text tree enc; decode tree enc out; cmp text out",
        )
        .ok();
        assert!(folder.read("enc") == digit.repeat(2 * DEPTH).as_bytes());
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_text_without_a_nul_survives_both_files(text in prop_oneof![
        proptest::collection::vec(1..=255u8, 0..200),
        "[(),\\\\\r\n a\u{feff}é🐶]{0,30}".prop_map(String::into_bytes),
    ]) {
        let mut reader = CharacterReader::new(Source::Memory(&text));
        let characters: Vec<_> = std::iter::from_fn(|| reader.read().unwrap()).collect();
        let mut counts = std::collections::BTreeMap::new();
        characters.iter().for_each(|&character| *counts.entry(character).or_insert(0) += 1);
        let (tree, _) = optimal_tree(counts.into_iter().collect()).unwrap();
        let digits = in_memory(&text, 16 * text.len(), |source, sink| encoding::encode_file(&tree, source, sink)).unwrap();
        let reread = tree_file::parse(&tree_file::write(&tree).unwrap()).unwrap();
        prop_assert_eq!(in_memory(&digits, text.len(), |source, sink| encoding::decode_file(&reread, source, sink)).unwrap(), text);
    }
}
