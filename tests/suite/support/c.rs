//! Compiles C against the built libraries, with the course's flags.

use super::{Folder, Outcome, project};
use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;
use std::sync::{Arc, LazyLock, Mutex, OnceLock};

/// The C test of each header, below c_tests/.
pub const HEADER_TESTS: [&str; 16] = [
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
    "comp2521-23t3/test_tokens.c",
    "hc/test_modules.c",
];

/// The folders of diagnose/courses whose reference is the library.
pub const EDITIONS: [&str; 4] = ["cse13s", "cse13s-hc", "comp2521", "comp2521-23t3"];

/// The sources of the program that runs checks, without any check.
pub const HARNESS: [&str; 2] = ["../diagnose/c/handout.c", "../diagnose/c/checks_main.c"];

/// The sources of the program that runs an edition's checks of its hand-out.
pub fn handout(edition: &str) -> Vec<String> {
    let mut sources = HARNESS.map(String::from).to_vec();
    for course in [edition].into_iter().chain(edition.strip_suffix("-23t3")) {
        let folder = format!("diagnose/courses/{course}/checks");
        for entry in std::fs::read_dir(project(&folder)).unwrap() {
            let name = entry.unwrap().file_name().display().to_string();
            if name.ends_with(".c") {
                sources.push(format!("../{folder}/{name}"));
            }
        }
    }
    sources
}

/// The sources of the drivers' shared code.
pub fn common() -> Vec<String> {
    let entries = std::fs::read_dir(project("drivers/common")).unwrap();
    entries
        .map(|entry| entry.unwrap().path().display().to_string())
        .filter(|path| path.ends_with(".c"))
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

/// The folder below include/ and the library, for sources whose paths name their edition.
pub fn edition_of(sources: &[impl AsRef<str>]) -> (&'static str, &'static str) {
    let has = |part: &str| sources.iter().any(|source| source.as_ref().contains(part));
    match () {
        () if has("/drivers/") => ("", "huffman"),
        () if has("comp2521-23t3/") => ("comp2521-23t3", "huffman-comp2521-23t3"),
        () if has("comp2521/") => ("comp2521", "huffman"),
        () if has("hc/") => ("hc", "huffman-hc"),
        () => ("", "huffman"),
    }
}

fn compiler_for(headers: &str, flags: &[&str]) -> Command {
    let mut command = compiler();
    command.args(flags);
    for path in [&format!("include/{headers}"), "include", "c_tests/coursework", "drivers", "diagnose/c"] {
        command.arg("-I").arg(project(path));
    }
    command
}

/// The object of a source below c_tests/. Many programs share one, so each is compiled only once.
fn compiled(source: &str, headers: &str, flags: &[&str]) -> Vec<u8> {
    type Object = Arc<OnceLock<Vec<u8>>>;
    static OBJECTS: Mutex<BTreeMap<String, Object>> = Mutex::new(BTreeMap::new());
    let object = OBJECTS.lock().unwrap().entry(format!("{source} {headers} {flags:?}")).or_default().clone();
    let compile = || {
        let (folder, mut command) = (Folder::new(), compiler_for(headers, flags));
        command
            .args(["-pthread", "-c", "-o"])
            .arg(folder.path("object"))
            .arg(project("c_tests").join(source));
        Outcome::of(&mut command).ok();
        folder.read("object")
    };
    object.get_or_init(compile).clone()
}

/// Builds `name` in `folder` from sources below c_tests/.
#[track_caller]
pub fn build(folder: &Folder, name: &str, sources: &[impl AsRef<str>], flags: &[&str], library: Library) {
    let (headers, stem) = edition_of(sources);
    let mut command = compiler_for(headers, flags);
    command.current_dir(folder.path(""));
    let is_plain = |flag: &&str| flag.starts_with("-D") || ["-w", "-Wconversion"].contains(flag);
    let objects = Folder::new();
    for (index, source) in sources.iter().map(AsRef::as_ref).enumerate() {
        // A test may change a source that it wrote itself, and gives such a one by its whole path.
        if flags.iter().all(is_plain) && Path::new(source).is_relative() {
            let object = format!("{index}.o");
            objects.write(&object, compiled(source, headers, flags));
            command.arg(objects.path(&object));
        } else {
            command.arg(project("c_tests").join(source));
        }
    }
    match library {
        Library::Static => command.arg(project(&format!("build/lib{stem}.a"))),
        Library::Shared => command
            .arg(project(&format!("build/lib{stem}.so")))
            .args(["-Xlinker", "-rpath", "-Xlinker"])
            .arg(project("build")),
    };
    Outcome::of(command.args(["-pthread", "-ldl", "-o", name])).ok();
}

/// Writes 23T3's form of a module of our COMP2521 coursework, and returns its path.
pub fn for_23t3(folder: &Folder, module: &str) -> String {
    let from = "\"$PROJECT/c_tests/coursework/comp2521\"";
    folder
        .run(&format!(
            "mkdir -p comp2521-23t3; sed -f {from}/to_23t3.sed {from}/{module}.c > comp2521-23t3/{module}.c"
        ))
        .ok();
    folder.path(&format!("comp2521-23t3/{module}.c")).display().to_string()
}
