//! Correct programs under valgrind and the sanitizers, which must have nothing to say.

use crate::linking::MODULES;
use crate::support::c::{self, HEADER_TESTS, LIBRARIES, Library};
use crate::support::{Folder, data};

const VALGRIND: &str =
    "valgrind -q --error-exitcode=9 --leak-check=full --show-leak-kinds=all --errors-for-leak-kinds=all";
const COMMON: [&str; 5] = ["input", "output", "program", "progress", "temporary"];

/// Builds with `flags`, and runs each program after `prefix`.
fn check_everything(flags: &[&str], prefix: &str) {
    let folder = Folder::new();
    let run = |script: &str| {
        let report = folder.run(&script.replace("./", &format!("{prefix} ./"))).ok().stderr;
        assert!(report.lines().all(|line| line.starts_with("CASE ")), "{script}: {report}");
    };
    for library in LIBRARIES {
        for test in HEADER_TESTS {
            // These go on to end processes with errors, in which memory is still in use.
            let ends_processes = prefix == VALGRIND
                && ["test_Counter.c", "test_File.c", "test_huffman.c"]
                    .iter()
                    .any(|name| test == format!("comp2521/{name}"));
            let part: &[&str] = if ends_processes { &["-DHANDOUT_ONLY"] } else { &[] };
            c::build(&folder, "test", &[test], &[flags, part].concat(), library);
            run("./test");
        }
    }

    // Our modules call a user's, which the checker sees into.
    folder.write("small", data::text(20_000));
    let all_but_huffman: Vec<String> =
        MODULES[..5].iter().map(|module| format!("coursework/cse13s/{module}.c")).collect();
    for theirs in [&all_but_huffman[..], &["coursework/cse13s/huffman.c".into()], &[]] {
        for driver in ["encode", "decode"] {
            let own = format!("textbook/{driver}.c");
            let sources: Vec<&str> = theirs.iter().chain([&own]).map(String::as_str).collect();
            c::build(&folder, driver, &sources, flags, Library::Static);
        }
        run("./encode -i small -o packed; ./decode -i packed | cmp - small");
    }
    for theirs in ["File", "Counter", "huffman"] {
        let sources = ["comp2521/test_huffman.c", &format!("coursework/comp2521/{theirs}.c")];
        c::build(&folder, "test", &sources, &[flags, &["-DHANDOUT_ONLY"]].concat(), Library::Static);
        run("./test");
    }

    // Our own programs, on an input that is large enough for threads.
    let include = format!("-I{}", crate::support::project("drivers").display());
    for program in ["encode", "decode", "printtree", "cs246/huffmann"] {
        let sources = COMMON.map(|name| format!("common/{name}")).into_iter().chain([program.into()]);
        let sources: Vec<String> = sources.map(|name| format!("../drivers/{name}.c")).collect();
        let sources: Vec<&str> = sources.iter().map(String::as_str).collect();
        c::build(
            &folder,
            program.trim_start_matches("cs246/"),
            &sources,
            &[flags, &[&include]].concat(),
            Library::Static,
        );
    }
    folder.write("large", data::text(8 << 20));
    run(
        "cat large | ./encode -o packed; ./decode -i packed -o out; cmp large out; ./printtree -f codes -i packed",
    );
    run("export HUFFMAN_CPU=portable; ./huffmann 1 large packed; ./huffmann 2 packed out; cmp large out");

    // The checker itself must be awake.
    folder.write("wrong.c", "#include \"node.h\"\n#include <stdlib.h>\nint main(void) { volatile int *p = malloc(4); if (p[0] == 7 || p[1] == 7) node_create(0, 0); }\n");
    c::build(&folder, "wrong", &[], &[flags, &["-w", "-O0", "wrong.c"]].concat(), Library::Static);
    assert_ne!(folder.run(&format!("{prefix} ./wrong")).code, Some(0));
}

#[test]
#[ignore = "make test-checkers"]
fn valgrind() {
    check_everything(&[], VALGRIND);
}

#[test]
#[ignore = "make test-checkers"]
fn address_and_undefined_behaviour_sanitizers() {
    check_everything(&["-fsanitize=address,leak,undefined", "-fno-sanitize-recover=all"], "");
}

#[test]
#[ignore = "make test-checkers"]
fn memory_sanitizer() {
    check_everything(&["-fsanitize=memory", "-O0"], "");
    check_everything(&["-fsanitize=memory", "-fsanitize-memory-track-origins", "-O2"], "");
}
