//! huffmann of CS 246, and huff and unhuff of ECE 368.

use crate::support::{Folder, data, hex};

#[test]
fn texts_round_trip_through_the_programs() {
    let folder = Folder::new();
    for text in [vec![], b"a".to_vec(), b"aaaa".to_vec(), b"two\r\nlines".to_vec(), data::text(8 << 20)] {
        folder.write("in", text).run("huffmann 1 in packed; huffmann 2 packed out; cmp in out").ok();
        folder.run("cat in | huffmann 1 /dev/stdin piped; cmp piped packed").ok();
        folder.run("huff in; unhuff in.huff; cmp in in.huff.unhuff").ok();
    }
    folder.write("in", b"\xef\xbb\xbfcaf\xe9\0").run("huff in; unhuff in.huff; cmp in in.huff.unhuff").ok();
}

#[test]
fn input_that_the_format_cannot_hold_is_refused_before_any_output() {
    let folder = Folder::new();
    folder.write("in", b"caf\xe9\xff");
    let outcome =
        folder.run("huffmann 1 in /dev/stdout").fails(&["in: byte 0xe9 at offset 3", "over 127", "encode"]);
    assert_eq!(outcome.stdout, b"");
    folder.run("huff in").fails(&["in: byte 0xff at offset 4", "end marker", "encode"]);
    folder.write("in", "\u{feff}plain").run("huffmann 1 in out").fails(&["offset 0", "byte order mark"]);
    assert_eq!(folder.names(), ["in"]);
}

#[test]
fn the_listing_has_a_row_for_each_character() {
    let folder = Folder::new();
    let rows = |limit: &str| -> Vec<String> {
        let listing = folder.write("in", "abracadabra").run(&format!("huffmann in {limit}")).ok().stderr;
        listing.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
    };
    let all = rows("-1");
    assert_eq!((all.len(), &all[0]), (128, &"0 0 0".into()));
    assert_eq!(
        [&all[97], &all[98], &all[99], &all[114]],
        ["97 5 1 0", "98 2 3 111", "99 1 4 1100", "114 2 2 10"]
    );
    assert_eq!(rows("2")[97..100], ["97 1 1 0", "98 1 1 1", "99 0 0"]);
    assert_eq!(rows("0")[97], "97 0 0");
    for mistake in ["in -2", "in 3x", "3 in out"] {
        assert_eq!(folder.run(&format!("huffmann {mistake}")).code, Some(1));
    }
}

#[test]
fn a_damaged_cs246_file_is_refused_with_its_cause() {
    let folder = Folder::new();
    let good = folder.write("in", "abracadabra").run("huffmann 1 in /dev/stdout").ok().stdout;
    let cases = [
        (good[..100].to_vec(), "the file ends after 100 of 512 bytes"),
        (good[..514].to_vec(), "payload ends after 7 of 11 bytes"),
        ([&[0xff; 4], &good[4..]].concat(), "the count of character 0, at offset 0, is negative"),
        ([&good[..512], &[0, 0]].concat(), "holds 11 of character 97 where the header counts 5"),
    ];
    for (file, cause) in cases {
        folder.write("bad", file).run("huffmann 2 bad out").fails(&["huffmann: bad: ", cause]);
    }
    assert_eq!(folder.names(), ["bad", "in"]);
}

#[test]
fn a_damaged_ece368_file_is_refused_with_its_cause() {
    let cases = [
        ("0300", "the file ends after 2 of 4 bytes"),
        ("01010000 215ffb0f10", "the header gives 257 leaves"),
        ("03000000 215f", "the tree ends after 2 of 4 bytes"),
        ("02000000 215ffb0f10", "more than the 2 leaves"),
        ("04000000 215ffb0f10", "ends after 3 of the 4 leaves"),
        ("01000000 b080", "no leaf for the end marker"),
        ("03000000 215ffb0f", "payload ends after 3 bytes, without the end marker"),
    ];
    let folder = Folder::new();
    for (file, cause) in cases {
        folder.write("bad", hex(file)).run("unhuff bad").fails(&["unhuff: bad: ", cause]);
    }
    assert_eq!(folder.names(), ["bad"]);
}
