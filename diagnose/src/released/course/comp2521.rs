//! COMP2521, in 24T2 and 25T1, and in 23T3.

use super::{Course, DriverChecks, ORIGINAL, Role, Step, samples};
use crate::source::Folder;

pub static COURSE: Course = Course {
    id: "comp2521",
    library: "huffman",
    roles: &[
        Role { is_opaque: true, ..Role::module("Counter.c", "Counter.h") },
        Role { uses: HUFFMAN_USES, ..Role::module("huffman.c", "huffman.h") },
        Role { is_opaque: true, is_provided: true, ..Role::module("File.c", "File.h") },
        Role { is_provided: true, ..Role::driver("encode.c") },
        Role { is_provided: true, ..Role::driver("decode.c") },
    ],
    other_headers: &["character.h"],
    later_functions: &[],
    layout: &[
        ("Counter.h", "sizeof(struct item) == 12 && offsetof(struct item, freq) == 8"),
        ("huffman.h", "sizeof(struct huffmanTree) == 32 && offsetof(struct huffmanTree, left) == 16"),
    ],
    warning_flags: &["-Wall", "-Wvla"],
    round_trip: &[
        Step { driver: "encode.c", arguments: &[ORIGINAL, "tree"], output: "tree" },
        Step { driver: "encode.c", arguments: &[ORIGINAL, "tree", "encoding"], output: "encoding" },
        Step { driver: "decode.c", arguments: &["tree", "encoding", "restored"], output: "restored" },
    ],
    samples: samples::of_text,
    driver_checks: DriverChecks::None,
    uses_stdout: false,
};

pub static COURSE_23T3: Course = Course {
    id: "comp2521-23t3",
    library: "huffman-comp2521-23t3",
    other_headers: &[],
    layout: &[
        ("Counter.h", "sizeof(struct item) == 16 && offsetof(struct item, freq) == 8"),
        COURSE.layout[1],
    ],
    ..COURSE
};

/// Of the two that read, a term has one.
const HUFFMAN_USES: &[&str] = &[
    "CounterNew",
    "CounterFree",
    "CounterAdd",
    "CounterItems",
    "FileOpenToRead",
    "FileOpenToWrite",
    "FileClose",
    "FileReadCharacter",
    "FileReadToken",
    "FileWrite",
];

pub fn is_in(folder: &Folder) -> bool {
    ["Counter.c", "Counter.h"].iter().any(|name| folder.get(name).is_some())
        || ["huffman.c", "huffman.h"].iter().any(|name| folder.mentions(name, "createHuffmanTree"))
}

/// 23T3 calls a character a token.
pub fn has_tokens(folder: &Folder) -> bool {
    // The headers decide. Without them, a student's own word for a character proves nothing.
    let in_struct = |name| folder.get(name).map(|_| folder.mentions(name, "token"));
    let reads = |name| {
        folder
            .get(name)
            .filter(|_| !folder.mentions(name, "FileReadCharacter"))
            .map(|_| folder.mentions(name, "FileReadToken"))
    };
    let by_header = || {
        folder
            .get("File.h")
            .map(|_| folder.mentions("File.h", "FileReadToken"))
            .or_else(|| in_struct("Counter.h"))
    };
    let uses_field = || {
        folder.get("Counter.c").is_some_and(|it| {
            [".token", "->token"].iter().any(|field| it.text.contains(field))
                && !it.text.contains(".character")
                && !it.text.contains("->character")
        })
    };
    by_header().unwrap_or_else(|| {
        ["File.c", "huffman.c"].into_iter().any(|name| reads(name) == Some(true))
            || (folder.get("huffman.c").is_none() && uses_field())
    })
}
