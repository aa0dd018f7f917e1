//! Correct programs under valgrind and the sanitizers, which must have nothing to say.

use crate::linking::MODULES;
use crate::support::c::{self, HEADER_TESTS, LIBRARIES, Library};
use crate::support::{Folder, data};

const VALGRIND: &str =
    "valgrind -q --error-exitcode=9 --leak-check=full --show-leak-kinds=all --errors-for-leak-kinds=all";

/// Builds with `flags`, and runs each program after `prefix`.
fn check_everything(flags: &[&str], prefix: &str) {
    let folder = Folder::new();
    let run = |script: &str| {
        let report = folder.run(&script.replace("./", &format!("{prefix} ./"))).ok().stderr;
        assert!(
            report
                .lines()
                .all(|line| line.is_empty() || line.starts_with("CASE ") || line.starts_with("check: ")),
            "{script}: {report}"
        );
    };
    let without_leaks = prefix.split(" --leak-check").next().unwrap();
    for library in LIBRARIES {
        for test in HEADER_TESTS {
            c::build(&folder, "test", &[test], flags, library);
            // These end processes with errors, in which memory is still in use.
            if test.contains('/') && !test.ends_with("text.c") && prefix == VALGRIND {
                folder.run(&format!("{without_leaks} ./test")).ok();
            } else {
                run("./test");
            }
        }
    }
    let run_handout = |course: &str, theirs: Option<String>| {
        let sources: Vec<String> = c::handout(course).into_iter().chain(theirs).collect();
        c::build(&folder, "checks", &sources, flags, Library::Static);
        // Only the leak checks free all that they make.
        let leak_checks =
            folder.run("./checks --list | awk -F'\t' '$3 == \"leak\" { print $1 }'").ok().text();
        leak_checks.lines().for_each(|name| run(&format!("./checks {name}")));
        folder.run(&format!("{without_leaks} ./checks")).ok();
    };
    c::EDITIONS.into_iter().for_each(|edition| run_handout(edition, None));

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
        run_handout("comp2521", Some(format!("coursework/comp2521/{theirs}.c")));
    }
    run_handout("comp2521-23t3", Some(c::for_23t3(&folder, "Counter")));
    for theirs in [&["coursework/hc/node.c", "coursework/hc/bitwriter.c"][..], &[]] {
        for driver in ["huff", "dehuff"] {
            c::build(
                &folder,
                driver,
                &[theirs, &[&format!("textbook/hc/{driver}.c")]].concat(),
                flags,
                Library::Static,
            );
        }
        run("./huff -i small -o packed; ./dehuff -i packed -o out; cmp out small");
    }

    // Our own programs, on an input that is large enough for threads.
    for program in ["encode", "decode", "printtree", "cs246/huffmann", "hc/huff", "hc/dehuff"] {
        let sources = [c::common(), vec![format!("../drivers/{program}.c")]].concat();
        c::build(&folder, program.rsplit('/').next().unwrap(), &sources, flags, Library::Static);
    }
    folder.write("large", data::text(8 << 20));
    run(
        "cat large | ./encode -o packed; ./decode -i packed -o out; cmp large out; ./printtree -f codes -i packed",
    );
    run("export HUFFMAN_CPU=portable; ./huffmann 1 large packed; ./huffmann 2 packed out; cmp large out");

    run("./huff -i large -o packed; ./dehuff -i packed -o out; cmp large out");

    // The checker itself must be awake.
    folder.write("wrong.c", "#include \"node.h\"\n#include <stdlib.h>\nint main(void) { volatile int *p = malloc(4); if (p[0] == 7 || p[1] == 7) node_create(0, 0); }\n");
    c::build(&folder, "wrong", &[""; 0], &[flags, &["-w", "-O0", "wrong.c"]].concat(), Library::Static);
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

#[test]
#[ignore = "make test-checkers"]
fn thread_sanitizer_and_helgrind() {
    let folder = Folder::new();
    let checkers: [(&[&str], _); 2] = [
        (&["-fsanitize=thread"], "setarch -R"),
        (&[], "valgrind -q --tool=helgrind --fair-sched=yes --error-exitcode=9"),
    ];
    for (flags, prefix) in checkers {
        c::build(&folder, "test", &["link/host.c"], flags, Library::Static);
        assert_eq!(folder.run(&format!("{prefix} ./test round-trip")).ok().stderr, "");
        let race = folder.run(&format!("{prefix} ./test race"));
        assert!(race.code != Some(0) && race.stderr.contains("race"), "{race:?}");
    }
}
