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
