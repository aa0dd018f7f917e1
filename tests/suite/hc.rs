//! huff and dehuff of CSE 13S from 2023.

use crate::support::{Folder, Outcome, data, hex};

const BANANA: &str = "4843 06000000 0500 c3bafd0f500c5e02";

fn run(folder: &Folder, script: &str) -> Outcome {
    folder.run(&format!("PATH=\"$HC:$PATH\"; {script}"))
}

#[test]
fn small_inputs_give_the_references_bytes() {
    let folder = Folder::new();
    for (text, file) in [
        ("", "4843 00000000 0200 01fe03"),
        ("a", "4843 01000000 0300 ff030c63"),
        ("banana", BANANA),
        ("  ", "4843 02000000 0300 01fe0b62"),
    ] {
        let outcome =
            run(folder.write("in", text), "huff -i in -o packed operand; dehuff -i packed -o out").ok();
        assert_eq!(
            (folder.read("packed"), folder.read("out"), &*outcome.stderr),
            (hex(file), text.into(), "")
        );
    }
}

#[test]
fn any_sound_tree_decodes() {
    // Fall 2023's order of ties; one symbol in two leaves; one leaf and no codes.
    for (file, text) in [
        ("4843 02000000 0300 4102fc07", "  "),
        ("4843 02000000 0200 c38611", "aa"),
        ("4843 00000000 0100 c300", ""),
    ] {
        let outcome = run(Folder::new().write("in", hex(file)), "dehuff -i in -o /dev/stdout").ok();
        assert_eq!((outcome.text(), &*outcome.stderr), (text.into(), ""));
    }
}

#[test]
fn a_large_input_passes_through_pipes() {
    let script = "cat in | huff -i /dev/stdin -o /dev/stdout | dehuff -i /dev/stdin -o out; cmp in out";
    run(Folder::new().write("in", [data::text(6 << 20), data::noise(99_999)].concat()), script).ok();
}

#[test]
fn mistakes_get_the_references_words_in_its_order() {
    let folder = Folder::new();
    for program in ["huff", "dehuff"] {
        let usage = format!(
            "Usage: {program} -i infile -o outfile\n       {program} -v -i infile -o outfile\n       {program} -h\n"
        );
        assert_eq!(run(&folder, &format!("{program} -h")).ok().text(), usage);
        for (arguments, line) in [
            ("-x", "unknown or poorly formatted option -x"),
            ("-i", "unknown or poorly formatted option -i"),
            ("-o out", "-i option is required"),
            ("-i missing", "error reading input file missing: No such file or directory"),
            ("-i . -o out", "error reading input file .: Is a directory"),
            ("-i /dev/null", "-o option is required"),
            ("-i /dev/null -o no/such", "error opening output file no/such: No such file or directory"),
        ] {
            let outcome = run(&folder, &format!("{program} {arguments}"));
            assert_eq!((outcome.code, outcome.stderr), (Some(1), format!("{program}:  {line}\n{usage}")));
        }
    }
}

#[test]
fn a_damaged_file_gets_one_line_and_leaves_the_old_output() {
    let folder = Folder::new();
    for (file, cause) in [
        ("62616e616e61", "incorrect type1, expected 'H', got 'b'"),
        ("4801", "incorrect type2, expected 'C', got 0x01"),
        ("4843 0600", "unexpected end-of-file: unable to read header"),
        ("4843 06000000 0101 00", "the header gives 257 leaves"),
        ("4843 06000000 0500 c3ba", "unexpected end-of-file: the tree ends after 2 of 7 bytes"),
        ("4843 06000000 0200 000000", "attempting to pop an empty Node stack"),
        ("4843 06000000 0200 ffffff", "stack is non-empty after creating code tree"),
        ("4843 06000000 0100 c300", "single leaf"),
        (&BANANA[..BANANA.len() - 2], "unexpected end-of-file: payload ends after"),
    ] {
        run(folder.write("bad", hex(file)).write("out", "old"), "dehuff -i bad -o out")
            .fails(&["dehuff:  bad: ", cause]);
        assert_eq!(folder.read("out"), b"old");
    }
}

#[test]
fn an_input_that_is_too_large_is_refused_before_any_output() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("in")).unwrap().set_len((1 << 32) - 2).unwrap();
    assert_eq!(run(&folder, "huff -i in -o /dev/stdout").fails(&["too large", "4294967293"]).stdout, b"");
}

#[test]
fn printtree_knows_the_magic_number() {
    let listing = Folder::new().write("in", hex(BANANA)).run("cat in | printtree -f codes").ok().text();
    assert!(
        listing.starts_with("magic: HC\nfile_size: 6\nleaves: 5\n")
            && listing.contains("'a'           1  0\n"),
        "{listing}"
    );
}
