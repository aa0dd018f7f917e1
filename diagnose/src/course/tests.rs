//! Reads invented courses, sound and mistaken.

use super::*;
use std::fs;
use std::path::Path;
use tempfile::TempDir;

const SOUND: &str = r#"name = "CS 101, assignment 4"
student_files = ["heap.c", "tree.c", "squeeze.c", "expand.c"]

[[run]]
program = "squeeze.c"
arguments = ["input", "packed"]

[[run]]
program = "expand.c"
arguments = ["packed", "output"]

[expect]
packed = "reference"
output = "input"
"#;

/// It starts on line 15 when it follows `SOUND`.
const CHECK: &str = r#"[[program_check]]
name = "refuses junk"
problem = "does not refuse junk"
changes = ["old_output", { patch = { at = 1, bytes = [0xff] } }, { input_mode = 0o640 }]
demands = ["failure", { output_field = { at = 0, size = 2, mask = 0xff, value = 7 } }]
"#;

fn write(folder: &TempDir, name: &str, bytes: impl AsRef<[u8]>) {
    let path = folder.path().join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, bytes).unwrap();
}

fn folder_with(manifest: impl AsRef<[u8]>) -> TempDir {
    let folder = TempDir::new().unwrap();
    write(&folder, "course.toml", manifest);
    write(&folder, "reference/heap.h", "void heap_push(int item);\nint heap_pop(void);\n");
    for name in ["squeeze.c", "expand.c"] {
        write(&folder, &format!("reference/{name}"), "int main(void) { return 0; }\n");
    }
    for name in ["heap.c", "heap.o", "tree.o", "Makefile"] {
        write(&folder, &format!("reference/{name}"), "");
    }
    folder
}

fn read(manifest: &str) -> Course {
    Course::read(folder_with(manifest).path()).unwrap()
}

/// With the folder's path left out.
fn error_of(folder: &TempDir) -> String {
    let error = Course::read(folder.path()).unwrap_err().to_string();
    error.strip_prefix(folder.path().to_str().unwrap()).unwrap().into()
}

#[track_caller]
fn assert_mistake(manifest: impl AsRef<[u8]>, line: usize, cause: &str) {
    let error = error_of(&folder_with(manifest));
    assert!(error.starts_with(&format!("/course.toml:{line}: ")) && error.contains(cause), "{error}");
}

fn names_of(files: &[CourseFile]) -> Vec<&str> {
    files.iter().map(|file| file.name.as_str()).collect()
}

#[test]
fn the_least_that_staff_write_is_enough() {
    let folder = folder_with(SOUND);
    let course = Course::read(folder.path()).unwrap();
    assert_eq!(course.folder.as_deref(), Some(folder.path()));
    assert_eq!(course.student_files, ["heap.c", "tree.c", "squeeze.c", "expand.c"]);
    assert_eq!(names_of(&course.reference), ["expand.c", "heap.c", "heap.h", "squeeze.c", "tree.o"]);
    let id = folder.path().file_name().unwrap().to_str().unwrap().into();
    assert_eq!(course.editions, [Edition { id, name: "CS 101, assignment 4".into(), ..Edition::default() }]);
    let arguments = vec!["packed".into(), "output".into()];
    assert_eq!(course.steps[1], Step { program: "expand.c".into(), arguments, ..Step::default() });
    let expected = |file: &str, equals| Expectation { file: file.into(), equals, format: None };
    let expectations = [expected("packed", Expected::Reference), expected("output", Expected::Input)];
    assert_eq!(course.expectations, expectations);
    assert_eq!(course.inputs[0], Input::new("the text banana", *b"banana"));
    assert_eq!(course.warning_flags, ["-Wall"]);
    assert_eq!(course.standard, "gnu17");
}

#[test]
fn a_course_may_use_streams_given_programs_and_students_headers() {
    let course = read(
        r#"name = "Tables"
        student_files = ["heap.h", "heap.c"]
        swap_together = [["heap_push", "heap_pop"]]
        run = [
            { program = "squeeze.c", stdin = "input", stdout = "table" },
            { program = "squeeze.c", arguments = ["--out=tree", "-ocodes", "1/2"] },
            { program = "expand.c", stdin = "tree", stdout = "log", reads = [], writes = ["fixed"] },
        ]
        expect = { table = "reference", codes = "reference", fixed = "input" }"#,
    );
    assert_eq!(course.steps[0].stdout.as_deref(), Some("table"));
    assert_eq!(course.steps[2].reads, ["tree"]);
    assert_eq!(course.steps[2].writes, ["fixed", "log"]);
    assert_eq!(course.expectations.len(), 3);
    assert_eq!(course.swap_together, [["heap_push", "heap_pop"]]);
}

#[test]
fn each_mistake_has_its_line_and_cause() {
    let manifest = format!("{SOUND}{CHECK}");
    for (right, wrong, line, cause) in [
        ("student_files", "students_files", 2, "unknown key `students_files`"),
        ("arguments = [\"packed\"", "args = [\"packed\"", 10, "unknown key `args`"),
        ("program = \"expand.c\"\n", "", 8, "missing key `program`"),
        ("4\"", "4", 1, "string"),
        ("[\"input\", \"packed\"]", "\"input packed\"", 6, "expected a list"),
        ("heap.c", "hep.c", 2, "reference/ has no `hep.c` and no `hep.o`"),
        ("heap.c", "tree.h", 2, "reference/ has no `tree.h`"),
        ("heap.c", "tree.c", 2, "`tree.c` is listed twice"),
        ("heap.c", "Makefile", 2, "not a .c or .h file"),
        ("heap.c", "../heap.c", 2, "no slash"),
        ("heap.c", "\\u001b[2J.c", 2, "`\\u{1b}[2J.c` has a control character"),
        ("= \"expand.c\"", "= \"grow.c\"", 9, "reference/ has no `grow.c`"),
        ("= \"expand.c\"", "= \"heap.c\"", 9, "reference/heap.c has no main"),
        ("= \"expand.c\"", "= \"expand\"", 9, "not a .c file"),
        ("\"output\"]", "\"../output\"]", 10, "outside the run's folder"),
        ("\"output\"]", "\"output\"]\nstdout = \"a/b\"", 11, "no slash"),
        ("\"output\"]", "\"output\"]\nstdout = \"input\"", 11, "would overwrite `input`"),
        ("\"output\"]", "\"output\"]\nstdin = \"pakced\"", 11, "no earlier run writes it"),
        ("\"output\"]", "\"output\"]\nwrites = [\"output\"]", 8, "both `reads` and `writes`"),
        ("output =", "result =", 14, "no run names `result`"),
        ("output =", "input =", 14, "no run names `input` as a file to write"),
        ("= \"input\"", "= \"same\"", 14, "unknown value `same`, expected `input` or `reference`"),
        ("packed = \"reference\"\noutput = \"input\"", "", 8, "nothing is expected"),
        ("[expect]", "[formats]", 13, "unknown value `reference`"),
        ("4\"", "4\"\nbuilt_in_inputs = \"ebcdic\"", 2, "unknown value `ebcdic`"),
        ("4\"", "4\"\nstandard = \"-std=c11\"", 2, "not a standard of C"),
        ("4\"", "4\"\noptional_functions = [\"heap_peek\"]", 2, "has the name `heap_peek`"),
        ("4\"", "4\"\nlibrary = { name = \"huffman\" }", 2, "only for a course that is built"),
        ("changes", "programs = [\"heap.c\"]\nchanges", 18, "no run has the program `heap.c`"),
        ("changes", "after = [\"works\"]\nchanges", 18, "no earlier check named `works`"),
        ("old_output", "new_output", 18, "unknown value `new_output`"),
        ("0o640", "640", 18, "in octal"),
        ("size = 2", "size = 9", 19, "from 1 to 8"),
        ("value = 7", "value = 256", 19, "no output could pass"),
    ] {
        assert_mistake(manifest.replacen(right, wrong, 1), line, cause);
    }
    assert_mistake("name = \"A\"\nstudent_files = [\"heap.c\"]\n", 1, "there is no [[run]]");
    assert_mistake(format!("{manifest}{CHECK}"), 21, "two checks named `refuses junk`");
}

#[test]
fn only_utf_8_is_read() {
    let from_windows = format!("\u{feff}{}", SOUND.replace('\n', "\r\n"));
    assert_eq!(read(&from_windows).steps, read(SOUND).steps);
    assert_mistake(from_windows.replace("output =", "result ="), 14, "no run names");
    assert_mistake(Vec::from_iter(from_windows.encode_utf16().flat_map(u16::to_le_bytes)), 1, "UTF-16");
    assert_mistake(Vec::from_iter(SOUND.encode_utf16().flat_map(u16::to_be_bytes)), 1, "UTF-16");
    assert_mistake(b"name = \"A\"\n# caf\xe9\n", 2, "not UTF-8");
}

#[test]
fn a_missing_or_empty_part_is_named() {
    let folder = folder_with(SOUND);
    write(&folder, "inputs/.gitkeep", "");
    assert!(error_of(&folder).starts_with("/inputs: this folder is empty"));
    fs::remove_dir_all(folder.path().join("inputs")).unwrap();
    fs::remove_dir_all(folder.path().join("reference")).unwrap();
    assert!(error_of(&folder).starts_with("/course.toml:2: there is no folder reference/"));
    fs::remove_file(folder.path().join("course.toml")).unwrap();
    assert!(error_of(&folder).starts_with(": this folder has no course.toml"));
}

#[test]
fn own_inputs_go_by_size_after_the_smallest_that_is_not_empty() {
    let folder = folder_with(SOUND);
    for (name, size) in [("a big one", 1_000_001), ("-b.txt", 30), ("input", 0), (".é", 4)] {
        write(&folder, &format!("inputs/{name}"), "x".repeat(size));
    }
    let inputs = Course::read(folder.path()).unwrap().inputs;
    let names: Vec<&str> = inputs.iter().map(|input| input.name.as_str()).collect();
    assert_eq!(names, ["the file .é", "the file input", "the file -b.txt", "the file a big one"]);
    assert!(inputs.iter().all(|input| input.is_own && input.is_large == (input.name == names[3])));

    write(&folder, "course.toml", format!("built_in_inputs = \"ascii\"\n{SOUND}"));
    let inputs = Course::read(folder.path()).unwrap().inputs;
    assert_eq!(inputs[3].name, "the text banana");
    assert_eq!(inputs.iter().rfind(|input| !input.is_reserve).unwrap().name, "the file a big one");
}

#[test]
fn a_program_check_is_for_every_program_unless_it_names_some() {
    let check = read(&format!("{SOUND}{CHECK}")).program_checks.remove(0);
    assert_eq!(check.programs, ["squeeze.c", "expand.c"]);
    let patch = Change::Patch { at: 1, bytes: vec![0xff] };
    assert_eq!(check.changes, [Change::OldOutput, patch, Change::InputMode(0o640)]);
    assert_eq!(check.demands, [Demand::Failure, Demand::OutputField { at: 0, size: 2, mask: 255, value: 7 }]);
    let course = read(&format!("{SOUND}{CHECK}programs = [\"expand.c\"]"));
    assert_eq!(course.program_checks[0].programs, ["expand.c"]);
}

#[test]
fn each_alternative_of_a_sign_becomes_a_sign() {
    let manifest = format!(
        r#"{SOUND}[[edition]]
        id = "spring"
        [[edition.sign]]
        has = ["heap.c or sift in tree.c", "SIZE = 0x10 in heap.h"]
        lacks = ["list.c", "peek in heap.h"]"#
    );
    let common = Sign {
        lacks: vec!["list.c".into()],
        omits: vec![("heap.h".into(), "peek".into())],
        macros: vec![("heap.h".into(), "SIZE".into(), 16)],
        ..Sign::default()
    };
    let by_file = Sign { has: vec!["heap.c".into()], ..common.clone() };
    let by_word = Sign { mentions: vec![("tree.c".into(), "sift".into())], ..common };
    assert_eq!(read(&manifest).editions[0].signs, [by_file, by_word]);
    assert_mistake(manifest.replace("sift in", "sift of"), 18, "`sift of tree.c` is not");
    assert_mistake(manifest.replace("0x10", "ten"), 18, "`ten` is not a number");
}

#[test]
fn every_built_in_course_loads_and_a_plain_one_equals_its_folder() {
    let courses = Course::built_in().unwrap();
    let folders = Path::new(env!("CARGO_MANIFEST_DIR")).join("courses");
    let mut plain = Vec::new();
    let mut count = 0;
    for entry in fs::read_dir(folders).unwrap() {
        let folder = entry.unwrap().path();
        count += usize::from(folder.join("course.toml").exists());
        if folder.join("reference").exists() {
            plain.push(Course { folder: None, ..Course::read(&folder).unwrap() });
        }
    }
    assert_eq!(courses.len(), count);
    assert!(!plain.is_empty() && plain.iter().all(|course| courses.contains(course)));

    // An edition without signs fits anything, so it would hide those after it.
    let editions: Vec<&Edition> = courses.iter().flat_map(|course| &course.editions).collect();
    let first_without_signs = editions.iter().position(|edition| edition.signs.is_empty());
    assert_eq!(first_without_signs, Some(editions.len() - 1));
}
