//! COMP2521, in 24T2 and 25T1.

use super::{Course, DriverChecks, ORIGINAL, Role, Step, samples};
use crate::source::Folder;

pub static COURSE: Course = Course {
    id: "comp2521",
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

const HUFFMAN_USES: &[&str] = &[
    "CounterNew",
    "CounterFree",
    "CounterAdd",
    "CounterItems",
    "FileOpenToRead",
    "FileOpenToWrite",
    "FileClose",
    "FileReadCharacter",
    "FileWrite",
];

pub fn is_in(folder: &Folder) -> bool {
    ["Counter.c", "Counter.h"].iter().any(|name| folder.get(name).is_some())
        || ["huffman.c", "huffman.h"].iter().any(|name| folder.mentions(name, "createHuffmanTree"))
}

/// 23T3 calls a character a token.
pub fn has_tokens(folder: &Folder) -> bool {
    ["File.h", "huffman.c"].iter().any(|name| folder.mentions(name, "FileReadToken"))
        || folder.mentions("Counter.h", "token")
}
