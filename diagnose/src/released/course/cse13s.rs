//! CSE 13S, from Spring 2021 to Fall 2022.

use super::{Course, DriverChecks, ORIGINAL, Role, Step, samples};
use crate::source::Folder;

pub static COURSE: Course = Course {
    id: "cse13s",
    library: "huffman",
    roles: &[
        Role::module("node.c", "node.h"),
        Role { is_opaque: true, ..Role::module("pq.c", "pq.h") },
        Role::module("code.c", "code.h"),
        Role { partners: &["write_code", "flush_codes"], ..Role::module("io.c", "io.h") },
        Role { is_opaque: true, ..Role::module("stack.c", "stack.h") },
        Role { uses: HUFFMAN_USES, ..Role::module("huffman.c", "huffman.h") },
        Role::driver("encode.c"),
        Role::driver("decode.c"),
    ],
    other_headers: &["defines.h", "header.h"],
    later_functions: &[
        "node_cmp",
        "node_print_sym",
        "code_set_bit",
        "code_clr_bit",
        "code_get_bit",
        "dump_tree",
    ],
    layout: &[
        ("defines.h", "BLOCK == 4096 && ALPHABET == 256 && MAX_CODE_SIZE == 32 && MAX_TREE_SIZE == 767"),
        ("header.h", "sizeof(Header) == 16 && offsetof(Header, tree_size) == 6"),
        ("node.h", "sizeof(Node) == 32 && offsetof(Node, right) == 8 && offsetof(Node, symbol) == 16"),
        ("code.h", "sizeof(Code) == 4 + MAX_CODE_SIZE && offsetof(Code, bits) == 4"),
    ],
    warning_flags: &["-Wall", "-Wextra", "-Wpedantic"],
    round_trip: &[
        Step { driver: "encode.c", arguments: &["-i", ORIGINAL, "-o", "packed"], output: "packed" },
        Step { driver: "decode.c", arguments: &["-i", "packed", "-o", "restored"], output: "restored" },
    ],
    samples: samples::of_bytes,
    driver_checks: DriverChecks::Cse13s,
    uses_stdout: true,
};

const HUFFMAN_USES: &[&str] = &[
    "node_create",
    "node_delete",
    "node_join",
    "pq_create",
    "pq_delete",
    "pq_size",
    "enqueue",
    "dequeue",
    "code_init",
    "code_push_bit",
    "code_pop_bit",
    "write_bytes",
    "stack_create",
    "stack_delete",
    "stack_push",
    "stack_pop",
];

/// The folder's magic number, or else that of our defines.h.
pub fn magic(folder: &Folder) -> u32 {
    folder.get("defines.h").and_then(|header| header.outline.number_macro("MAGIC")).unwrap_or(0xDEAD_BEEF)
}
