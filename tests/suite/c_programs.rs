//! The C test of each header, and the textbook drivers, against both libraries.

use crate::support::c::{self, HEADER_TESTS, LIBRARIES, Library};
use crate::support::{Folder, data};

fn run_header_tests(library: Library) {
    for test in HEADER_TESTS {
        let folder = Folder::new();
        c::build(&folder, "test", &[test], &[], library);
        assert!(folder.run("./test").ok().stderr.contains("CASE "), "{test} ran nothing");
    }
    for course in c::EDITIONS {
        let folder = Folder::new();
        c::build(&folder, "checks", &c::handout(course), &[], library);
        let listed = folder.run("./checks --list").ok().text().lines().count();
        assert!(listed > 20);
        assert_eq!(folder.run("./checks").ok().stderr.matches("check: end: passed").count(), listed);
    }
}

#[test]
fn each_header_test_passes_with_the_archive() {
    run_header_tests(Library::Static);
}

#[test]
fn each_header_test_passes_with_the_shared_library() {
    run_header_tests(Library::Shared);
}

#[test]
fn the_textbook_drivers_give_the_same_bytes_as_the_fast_ones() {
    let inputs =
        [vec![], vec![7], vec![b'a'; 32768], data::text(300_000), data::noise(70_000), data::skewed(300_000)];
    for (library, (edition, magic)) in
        LIBRARIES.into_iter().zip([("s21", "-DMAGIC=0xDEADBEEF"), ("f21", "-DMAGIC=0xBEEFD00D")])
    {
        let folder = Folder::new();
        c::build(&folder, "slow-encode", &["textbook/encode.c"], &[magic], library);
        c::build(&folder, "slow-decode", &["textbook/decode.c"], &[magic], library);
        for input in &inputs {
            folder
                .write("in", input)
                .run(&format!("./slow-encode -i in -o slow; encode -e {edition} -i in -o fast"))
                .ok();
            assert!(folder.read("slow") == folder.read("fast"), "{library:?}, {} bytes", input.len());
            assert!(folder.run("./slow-decode < fast").ok().stdout == *input);
        }
    }
}

#[test]
fn the_checks_of_each_hand_out_pass_on_sound_coursework() {
    let courses: [(_, _, &[&str]); 3] = [
        ("cse13s", "cse13s", &["node", "pq", "stack", "code", "io", "huffman"]),
        ("cse13s-hc", "hc", &["bitreader", "bitwriter", "node", "pq"]),
        ("comp2521", "comp2521", &["Counter", "File", "huffman"]),
    ];
    for (course, coursework, modules) in courses {
        let folder = Folder::new();
        let mut sources = c::handout(course);
        sources.extend(modules.iter().map(|module| format!("coursework/{coursework}/{module}.c")));
        c::build(&folder, "checks", &sources, &[], Library::Static);
        assert!(folder.run("./checks").ok().stderr.contains("check: end: passed"));
    }
}

/// Checks that end in each of the ways that the harness must tell apart.
const UNRULY_CHECKS: &str = r#"#include "handout.h"
CHECK(passes, "f", HANDOUT, "is wrong") { NEED(access("mine", F_OK) != 0); create_file("mine"); }
CHECK(prints, "f", PRINT, "is\twrong", "Why?", .after = "passes", .unless = "it runs") { puts("x"); }
CHECK(leaves_early, "f", LEAK, NULL) { exit(0); }
CHECK(crashes, "f", SPEED, "is slow") { abort(); }
CHECK(closes_and_fails, "f", ROUND_TRIP, "is wrong") {
    calls("a\nb");
    for (int fd = 0; fd < 1024; fd++) { close(fd); }
    NEED(chdir("/") == 0);
    want_bits("\x05", 1, "\x01", 1);
}
"#;

#[test]
fn the_harness_records_what_each_check_did() {
    let folder = Folder::new();
    folder.write("unruly.c", UNRULY_CHECKS);
    c::build(&folder, "checks", &c::HARNESS, &["unruly.c"], Library::Static);
    let list = folder.run("./checks --list").ok().text();
    assert_eq!(list.lines().nth(1), Some("prints\tf\tprint\tis wrong\tWhy?\tpasses\tit runs"));
    assert_eq!(folder.run("./checks no_such_check").code, Some(2));
    assert_eq!(folder.run("./checks").code, Some(1));

    // It goes on after a check that only prints, and stops at any other that does not pass.
    for unruly in ["leaves_early", "crashes", "closes_and_fails"] {
        folder.run("rm -rf records work; mkdir records work").ok();
        let each = format!("../checks --each passes prints passes {unruly} passes");
        folder.run(&format!("cd work; {each}; test ! -e ../records/check")).ok();
        assert_eq!(folder.read("records/passed"), b"passes\npasses\n", "{unruly}");
    }

    assert_eq!(folder.run("cd work; ../checks closes_and_fails").code, Some(1));
    assert_eq!(
        String::from_utf8(folder.read("records/check")).unwrap(),
        "check: calls: a b\ncheck: expected: 1 byte, 05, and got 1 byte, 01 \
        (the first wrong bit is bit 2, counting from 0)\n"
    );
}
