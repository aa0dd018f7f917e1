//! A user's module that lacks a function, or that refuses what ours ask of it.

use crate::support::c::{self, LIBRARIES, Library};
use crate::support::{Folder, Outcome, project};

/// Runs a textbook driver with one module of our coursework, after a change to that module.
fn run_with(module: &str, (from, to): (&str, &str), flags: &[&str], library: Library) -> Outcome {
    let folder = Folder::new();
    let source = std::fs::read_to_string(project(&format!("c_tests/coursework/{module}.c"))).unwrap();
    assert!(source.contains(from), "{from} is not in {module}");
    let (edition, name) = module.split_once('/').unwrap();
    folder.write("changed.c", source.replace(from, to));
    folder.write(
        "in",
        (1..=255).chain([0]).take(if edition == "comp2521" { 100 } else { 256 }).collect::<Vec<u8>>(),
    );
    let (driver, script) = match (edition, name) {
        ("hc", "bitreader") => ("hc/dehuff", r#""$HC/huff" -i in -o packed; ./driver -i packed -o out"#),
        ("hc", _) => ("hc/huff", "./driver -i in -o out"),
        ("comp2521", _) => ("comp2521/encode", "./driver in out"),
        (_, "stack") => ("decode", "encode -i in -o packed; ./driver -i packed -o out; cmp in out"),
        _ => ("encode", "./driver -i in -o out; decode -i out | cmp - in"),
    };
    let sources = [format!("textbook/{driver}.c"), folder.path("changed.c").display().to_string()];
    c::build(&folder, "driver", &sources, &[flags, &["-w"]].concat(), library);
    folder.run(script)
}

#[test]
fn a_missing_function_is_named_and_ours_never_runs_in_its_place() {
    let cases = [
        ("cse13s_later/pq", "pq_size"),
        ("cse13s_later/pq", "pq_create"),
        ("cse13s_later/pq", "dequeue"),
        ("cse13s_later/stack", "stack_pop"),
        ("cse13s_later/stack", "stack_create"),
        ("cse13s_later/io", "flush_codes"),
        ("cse13s_later/io", "write_code"),
        ("comp2521/Counter", "CounterItems"),
        ("comp2521/Counter", "CounterNew"),
        ("comp2521/File", "FileReadCharacter"),
        ("comp2521/File", "FileOpenToRead"),
        ("hc/pq", "pq_size_is_1"),
        ("hc/pq", "pq_create"),
        ("hc/bitwriter", "bit_write_uint16"),
        ("hc/bitwriter", "bit_write_open"),
        ("hc/bitreader", "bit_read_uint32"),
        ("hc/bitreader", "bit_read_open"),
    ];
    for library in LIBRARIES {
        for (module, function) in cases {
            let file = module.rsplit('/').next().unwrap();
            run_with(module, (&format!("{function}("), "misspelled("), &[], library)
                .fails(&[&format!("your {file}.c lacks {function},")]);
        }
    }
}

#[test]
fn another_terms_file_module_names_its_library() {
    run_with("comp2521/File", ("FileReadCharacter", "FileReadToken"), &[], Library::Static)
        .fails(&["libhuffman-comp2521-23t3"]);
}

#[test]
fn a_queue_may_hold_one_less_than_its_capacity_or_no_more_than_256() {
    for change in [
        ("q->count == q->capacity", "q->count + 1 == q->capacity"),
        ("pq_create(uint32_t capacity) {", "pq_create(uint32_t capacity) { if (capacity > 256) return NULL;"),
    ] {
        assert_eq!(run_with("cse13s_later/pq", change, &[], Library::Static).ok().stderr, "");
    }
}

#[test]
fn any_other_refusal_prints_its_cause() {
    let cases = [
        ("cse13s_later/pq", "q->count == q->capacity", "q->count == 100", "your enqueue returned false"),
        ("cse13s_later/pq", "    return q->count;", "    return (uint8_t)q->count;", "your pq_size is not"),
        ("cse13s_later/pq", "Node **n) {", "Node **n) { return false;", "your dequeue returned false"),
        (
            "cse13s_later/pq",
            "(uint32_t capacity) {",
            "(uint32_t capacity) { return NULL;",
            "your pq_create returned NULL",
        ),
        (
            "cse13s_later/stack",
            "Node *n) {",
            "Node *n) { return false;",
            "rebuild_tree fails, because your stack_push",
        ),
        (
            "cse13s_later/node",
            "Node *right) {",
            "Node *right) { return NULL;",
            "your node_join returned NULL",
        ),
        ("cse13s_later/code", "8 * MAX_CODE_SIZE", "4", "your code_push_bit returned false"),
        ("comp2521/File", "fopen(filename, \"r\")", "NULL", "your FileOpenToRead returned NULL"),
        (
            "comp2521/Counter",
            "*numItems = CounterNumItems(c);",
            "return NULL;",
            "your CounterItems gave no items",
        ),
    ];
    for (module, from, to, cause) in cases {
        let outcome = run_with(module, (from, to), &[], Library::Static);
        assert!(
            outcome.code != Some(0) && outcome.stderr.matches(cause).count() == 1,
            "{cause}: {outcome:?}"
        );
    }
}

#[test]
fn taking_a_functions_address_does_not_make_it_the_users() {
    let change = (
        "Node *node_create",
        "#include \"io.h\"\n#include \"pq.h\"\nlong addresses(void) { return (long)enqueue + (long)flush_codes; }\nNode *node_create",
    );
    assert_eq!(
        run_with("cse13s_later/node", change, &["-fno-pic", "-no-pie"], Library::Shared).ok().stderr,
        ""
    );
}

/// As docs/coursework.md warns.
#[test]
fn a_hidden_module_replaces_ours_in_the_archive_alone() {
    let change = ("Node **n) {", "Node **n) { exit(7);");
    let codes =
        LIBRARIES.map(|library| run_with("cse13s_later/pq", change, &["-fvisibility=hidden"], library).code);
    assert_eq!(codes, [Some(7), Some(0)]);
}
