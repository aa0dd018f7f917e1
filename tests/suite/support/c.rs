//! Compiles C against the built libraries, with the course's flags.

use super::{Folder, Outcome, project};
use std::process::Command;
use std::sync::LazyLock;

/// The C test of each header, below c_tests/.
pub const HEADER_TESTS: [&str; 14] = [
    "test_defines.c",
    "test_header.c",
    "test_node.c",
    "test_pq.c",
    "test_code.c",
    "test_io.c",
    "test_stack.c",
    "test_huffman.c",
    "test_huffman_codec.c",
    "comp2521/test_character.c",
    "comp2521/test_Counter.c",
    "comp2521/test_File.c",
    "comp2521/test_huffman.c",
    "comp2521/test_huffman_text.c",
];

/// The sources of the program that runs a course's checks of its hand-out.
pub fn handout(course: &str) -> Vec<String> {
    let checks = std::fs::read_dir(project("c_tests/handout").join(course)).unwrap();
    let checks = checks.map(|entry| format!("handout/{course}/{}", entry.unwrap().file_name().display()));
    checks
        .filter(|name| name.ends_with(".c"))
        .chain(["handout/handout.c".into(), "handout/main.c".into()])
        .collect()
}

#[derive(Clone, Copy, Debug)]
pub enum Library {
    Static,
    Shared,
}

pub const LIBRARIES: [Library; 2] = [Library::Static, Library::Shared];

/// `$CC`, or else clang, or else the system's compiler.
pub fn compiler() -> Command {
    static TOOL: LazyLock<cc::Tool> = LazyLock::new(|| {
        let mut build = cc::Build::new();
        build.target(env!("TARGET")).host(env!("TARGET")).opt_level(1).debug(false).cargo_metadata(false);
        if std::env::var_os("CC").is_none() && Command::new("clang").arg("--version").output().is_ok() {
            build.compiler("clang");
        }
        build.get_compiler()
    });
    let mut command = TOOL.to_command();
    command.args(["-Wall", "-Wextra", "-Werror", "-Wpedantic", "-gdwarf-4"]);
    command
}

/// Builds `name` in `folder` from sources below c_tests/.
#[track_caller]
pub fn build(folder: &Folder, name: &str, sources: &[impl AsRef<str>], flags: &[&str], library: Library) {
    let for_comp2521 = sources.iter().any(|source| source.as_ref().contains("comp2521/"));
    let mut command = compiler();
    command.current_dir(folder.path("")).args(flags);
    if for_comp2521 {
        command.arg("-I").arg(project("include/comp2521"));
    }
    command.arg("-I").arg(project("include")).arg("-I").arg(project("c_tests/coursework"));
    command.args(sources.iter().map(|source| project("c_tests").join(source.as_ref())));
    match library {
        Library::Static => command.arg(project("build/libhuffman.a")),
        Library::Shared => command
            .arg(project("build/libhuffman.so"))
            .args(["-Xlinker", "-rpath", "-Xlinker"])
            .arg(project("build")),
    };
    Outcome::of(command.args(["-o", name])).ok();
}
