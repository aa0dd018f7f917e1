//! The generated headers.

use crate::support::{Folder, Outcome, c, project};
use std::fs;
use std::path::Path;

/// The headers below `root`, by their paths from there.
pub fn names_in(root: &Path) -> Vec<String> {
    let mut names = Vec::new();
    for folder in ["", "hc/", "comp2521/", "comp2521-23t3/"] {
        let entries = fs::read_dir(root.join(folder)).unwrap().map(|entry| entry.unwrap().file_name());
        names.extend(
            entries.map(|name| format!("{folder}{}", name.display())).filter(|name| name.ends_with(".h")),
        );
    }
    names.sort();
    names
}

/// Compiles a file that includes nothing but each header, twice.
pub fn compile_each_alone(flags: &[&str]) {
    let folder = Folder::new();
    for name in names_in(&project("include")) {
        folder.write("alone", format!("#include \"{name}\"\n#include \"{name}\"\nint not_empty;\n"));
        let mut command = c::compiler();
        Outcome::of(
            command
                .args(flags)
                .arg("-fsyntax-only")
                .arg("-I")
                .arg(project("include"))
                .arg(folder.path("alone")),
        )
        .ok();
    }
}

#[test]
fn the_committed_headers_are_the_generated_ones() {
    let folder = Folder::new();
    folder.run(r#"mkdir include; make -C "$PROJECT" headers HEADER_FOLDER="$PWD/include""#).ok();
    let generated = folder.path("include");
    let names = names_in(&generated);
    assert_eq!(names, names_in(&project("include")));
    for name in names {
        let [new, old] =
            [&generated, &project("include")].map(|root| fs::read_to_string(root.join(&name)).unwrap());
        assert!(new == old, "include/{name} is out of date: run `make headers`");
    }
}

#[test]
fn each_header_compiles_alone_in_c99_and_later() {
    for standard in ["-std=c99", "-std=c11", "-std=c17", "-std=c2x"] {
        // These are the warnings of the strictest course, CSE 13S from 2023.
        compile_each_alone(&["-xc", standard, "-Wconversion", "-Wdouble-promotion", "-Wstrict-prototypes"]);
    }
}

#[test]
fn the_courses_declarations_and_guards_are_kept() {
    let expected = [
        ("huffman.h", "Node *build_tree(uint64_t hist[static ALPHABET]);"),
        ("huffman.h", "Node *rebuild_tree(uint16_t nbytes, uint8_t tree[static nbytes]);"),
        ("code.h", "Code code_init(void);"),
        ("pq.h", "#ifndef __PQ_H__"),
        ("comp2521/File.h", "bool FileReadCharacter(File file, char buffer[]);"),
        ("comp2521/Counter.h", "#ifndef COUNTER_H"),
        ("hc/bitreader.h", "#ifndef _BIT_READER"),
        ("hc/pq.h", "#include <assert.h>"),
        ("hc/pq.h", "Node *dequeue(PriorityQueue *q);"),
        ("comp2521-23t3/File.h", "bool FileReadToken(File file, char arr[]);"),
        ("defines.h", &format!("#define MAGIC {:#X}", huffman::format::cse13s::Edition::S21.magic())),
    ];
    for (name, line) in expected {
        let header = fs::read_to_string(project("include").join(name)).unwrap();
        assert!(header.lines().any(|found| found == line), "{name} lacks {line}");
        assert!(
            !header.replace("const char *filename", "").contains("const "),
            "{name} has a const parameter"
        );
    }
}
