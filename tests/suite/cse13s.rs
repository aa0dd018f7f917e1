//! encode, decode and entropy.

use crate::support::{Folder, banana, data, hex, naive};
use huffman::tree::postorder;

fn banana_with(at: usize, bytes: &[u8]) -> Vec<u8> {
    let mut file = banana();
    file[at..][..bytes.len()].copy_from_slice(bytes);
    file
}

#[test]
fn each_edition_gives_its_bytes() {
    let folder = Folder::new();
    assert_eq!(folder.write("in", "banana").run("encode -i in").ok().stdout, banana());
    assert_eq!(folder.run("encode -e f21 < in").ok().stdout, banana_with(0, &hex("0dd0efbe")));
    assert_eq!(folder.run("encode -e w22 < in").ok().stdout, banana_with(0, &hex("adbbefbe")));
    let fall_2022 = hex("adbbefbe a481 0800 0100000000000000 4c01 4c00 4c61 4949 03");
    assert_eq!(folder.write("in", "a").run("encode -e f22 -i in").ok().stdout, fall_2022);
    assert_eq!(folder.run("encode -e f22 -i in | decode").ok().stdout, b"a");
}

#[test]
fn pipes_work_on_both_sides_and_leave_nothing_in_tmpdir() {
    let (folder, input) = (Folder::new(), data::noise(700_001));
    assert!(folder.write("in", &input).run("cat in | TMPDIR=. encode | decode | cat").ok().stdout == input);
    assert_eq!(folder.run("printf banana | encode").ok().stdout, banana_with(4, &[0x80]));
    assert_eq!(folder.names(), ["in"]);
}

#[test]
fn verbose_output_is_the_references() {
    let folder = Folder::new();
    let encoded = folder.write("in", "banana").run("encode -v -i in -o packed").ok().stderr;
    assert_eq!(
        encoded,
        "Uncompressed file size: 6 bytes\nCompressed file size: 32 bytes\nSpace saving: -433.33%\n"
    );
    let decoded = folder.run("cat packed | decode -v").ok().stderr;
    assert_eq!(
        decoded,
        "Compressed file size: 32 bytes\nDecompressed file size: 6 bytes\nSpace saving: -433.33%\n"
    );
    assert!(folder.run("encode -v").ok().stderr.ends_with(" 21 bytes\nSpace saving: n/a\n"));
}

#[test]
fn every_program_has_help_and_refuses_mistakes() {
    let folder = Folder::new();
    for program in "encode decode entropy printtree huffmann huff unhuff $COMP2521/encode $COMP2521/decode $COMP2521/encodingLength".split(' ') {
        let help = folder.run(&format!("\"{program}\" -h")).ok();
        assert!(help.stdout.is_empty() && ["SYNOPSIS", "USAGE", "OPTIONS"].iter().all(|heading| help.stderr.contains(heading)));
        assert_eq!(folder.run(&format!("\"{program}\" --version")).ok().text(), concat!("libhuffman ", env!("CARGO_PKG_VERSION"), "\n"));
        for (mistake, words) in [("-x", "unknown option -x"), ("--bad", "unknown option --bad"), ("1 2 3 4", "unexpected argument")] {
            let outcome = folder.run(&format!("\"{program}\" {mistake}"));
            assert!(outcome.code == Some(1) && outcome.stderr.contains(words), "{program}: {outcome:?}");
        }
    }
    for (command, words) in
        [("encode -i", "-i needs a value"), ("encode -e s99", "unknown edition 's99'"), ("huff", "too few")]
    {
        let outcome = folder.run(command);
        assert!(outcome.code == Some(1) && outcome.stderr.contains(words), "{outcome:?}");
    }
}

#[test]
fn what_real_coursework_writes_decodes() {
    let folder = Folder::new();
    for file in [banana_with(31, &[0xf0]), banana_with(4, &[0, 0]), [banana(), vec![0xaa; 300_000]].concat()]
    {
        assert_eq!(folder.write("in", file).run("decode -i in | cat").ok().stdout, b"banana");
    }
    let lone_leaf = hex("efbeadde a481 0200 0000000000000000 4c00");
    assert_eq!(folder.write("in", lone_leaf).run("decode -i in").ok().stdout, b"");

    let every_byte: Vec<u8> = (0..=255).collect();
    let deepest = naive::shaped_tree(&every_byte, &mut |_| 1);
    let mut file = hex("efbeadde a481 ff02 0001000000000000");
    postorder::write(&deepest, &mut file).unwrap();
    file.extend(naive::encode(&deepest, &every_byte));
    assert_eq!(folder.write("in", file).run("decode -i in").ok().stdout, every_byte);
}

#[test]
fn a_bad_file_gets_one_line_with_its_name_and_the_cause() {
    let cases = [
        (vec![], "unable to read header: the file ends after 0 of 16 bytes"),
        (banana()[..9].to_vec(), "unable to read header: the file ends after 9 of 16 bytes"),
        (banana_with(0, &hex("1f8b0000")), "Invalid magic number 0x00008b1f: not a"),
        (banana_with(0, &hex("deadbeef")), "Invalid magic number 0xefbeadde: its bytes are swapped"),
        (banana_with(6, &[0xff, 0xff]), "tree_size is 65535"),
        (banana_with(6, &[0]), "tree_size is 0"),
        (banana_with(6, &[13]), "at byte 13 (file offset 29): it ends with 2 roots"),
        (banana_with(6, &[16]), "the tree is complete after 14 bytes"),
        (banana_with(16, b"I"), "at byte 0 (file offset 16): 'I' needs 2 subtrees"),
        (banana_with(20, b"?"), "at byte 4 (file offset 20): expected 'L' or 'I', found 0x3f"),
        (banana()[..25].to_vec(), "tree dump ends after 9 of 14 bytes"),
        (banana_with(6, &[2]), "single leaf"),
        (banana()[..31].to_vec(), "payload ends after 4 of 6 bytes"),
        (banana_with(15, &[0x80]), "payload ends after 12 of 9223372036854775814 bytes"),
    ];
    let folder = Folder::new();
    for (file, cause) in cases {
        folder.write("bad.huff", file).run("decode -i bad.huff -o out").fails(&["decode: bad.huff: ", cause]);
        assert_eq!(folder.names(), ["bad.huff"]);
    }
}

#[test]
fn entropy_is_in_bits_per_byte() {
    for (input, expected) in
        [("banana", "1.459148\n"), ("", "0.000000\n"), ("aaa", "0.000000\n"), ("abcd", "2.000000\n")]
    {
        assert_eq!(Folder::new().write("in", input).run("entropy < in").ok().text(), expected);
    }
}

#[test]
fn the_environment_caps_the_path_and_the_threads_without_changing_a_byte() {
    let folder = Folder::new();
    folder.write("in", data::text(8 << 20)).run("encode -i in -o best").ok();
    for setting in [
        "HUFFMAN_CPU=portable",
        "HUFFMAN_CPU=bmi2",
        "HUFFMAN_CPU=avx512 HUFFMAN_THREADS=1",
        "HUFFMAN_THREADS=99",
    ] {
        folder.run(&format!("export {setting}; encode -i in | cmp - best; decode -i best | cmp - in")).ok();
    }
    folder.run("HUFFMAN_CPU=fast encode -i in").fails(&["HUFFMAN_CPU is 'fast'", "portable"]);
    folder.run("HUFFMAN_THREADS=0 decode -i best").fails(&["HUFFMAN_THREADS is '0'"]);
    assert_eq!(huffman::kernel::Path::best_up_to("portable"), Some(huffman::kernel::Path::Portable));
}
