//! CSE 13S in Fall 2023 and Winter 2024.

use super::{Course, DriverChecks, ORIGINAL, Role, Step, samples};
use crate::source::Folder;

pub static COURSE: Course = Course {
    id: "hc",
    library: "huffman-hc",
    roles: &[
        Role { is_opaque: true, ..Role::module("bitwriter.c", "bitwriter.h") },
        Role { is_opaque: true, ..Role::module("bitreader.c", "bitreader.h") },
        Role::module("node.c", "node.h"),
        Role { is_opaque: true, ..Role::module("pq.c", "pq.h") },
        Role::driver("huff.c"),
        Role::driver("dehuff.c"),
    ],
    other_headers: &[],
    later_functions: &[],
    layout: &[("node.h", "sizeof(Node) == 40 && offsetof(Node, weight) == 4 && offsetof(Node, left) == 24")],
    warning_flags: &[
        "-Wall",
        "-Wextra",
        "-Wconversion",
        "-Wdouble-promotion",
        "-Wstrict-prototypes",
        "-pedantic",
    ],
    round_trip: &[
        Step { driver: "huff.c", arguments: &["-i", ORIGINAL, "-o", "packed"], output: "packed" },
        Step { driver: "dehuff.c", arguments: &["-i", "packed", "-o", "restored"], output: "restored" },
    ],
    samples: samples::of_bits,
    driver_checks: DriverChecks::Hc,
    uses_stdout: false,
};

pub fn is_in(folder: &Folder) -> bool {
    let has_any = |names: &[(&str, &str)]| names.iter().any(|(file, name)| folder.mentions(file, name));
    // A student of 2021 may have written a bit writer too, or have called a helper node_free.
    let is_earlier = has_any(&[
        ("node.h", "node_join"),
        ("node.c", "node_join"),
        ("pq.h", "pq_delete"),
        ("pq.c", "pq_delete"),
        ("code.c", "code_init"),
    ]);
    let has_own_file = ["bitwriter.h", "bitwriter.c", "bitreader.h", "bitreader.c", "huff.c", "dehuff.c"]
        .iter()
        .any(|name| folder.get(name).is_some());
    has_any(&[("pq.h", "pq_size_is_1"), ("node.h", "code_length")])
        || (!is_earlier && (has_own_file || has_any(&[("pq.c", "pq_size_is_1"), ("node.c", "node_free")])))
}

/// That term had no bit reader, an io.h of `Buffer` functions, and weights that are `double`.
pub fn is_spring_2023(folder: &Folder) -> bool {
    let signs = [("io.h", "read_open"), ("huff.c", "read_open"), ("node.h", "double"), ("node.c", "double")];
    let has_reader = ["bitreader.h", "bitreader.c", "dehuff.c"].iter().any(|name| folder.get(name).is_some());
    is_in(folder) && !has_reader && signs.iter().any(|(file, name)| folder.mentions(file, name))
}
