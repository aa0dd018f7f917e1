//! The machine's faults are never the student's. These tests need root, gcc and clang.

use crate::imitation::{CONTAINER, without};
use crate::process::Outcome;
use crate::results::Results;
use crate::small_course::{SECRET, shouting};
use crate::work::{Report, Work};

const DIAGNOSE: &str = "bin/huffman-diagnose --course course";
const AS_USER: &str = "setpriv --reuid 54901 --regid 54901 --clear-groups";

/// Makes `tools/NAME`, a script that stands in for a compiler.
fn wrap(work: &Work, name: &str, script: &str) {
    work.run("mkdir -p tools").ok();
    work.0.write(&format!("tools/{name}"), format!("#!/bin/sh\n{script}\n"));
    work.run("chmod +x tools/*").ok();
}

fn json(work: &Work, start: &str) -> Outcome {
    work.run(&format!("{start} {DIAGNOSE} --format json work"))
}

/// The program works, and one warning, which has these words, is in the report and on standard error.
#[track_caller]
fn works_with_warning(outcome: &Outcome, words: &str) {
    let report = Report::of(outcome);
    assert_eq!(report.is("works", &[]).0["warnings"].to_string().matches(words).count(), 1, "{outcome:?}");
    assert_eq!(outcome.stderr.matches(words).count(), 1, "{}", outcome.stderr);
}

fn with_freed_memory() -> Work {
    shouting().with(&[(
        "upper.c",
        "    return",
        "    volatile char *p = malloc(1);\n    free((void *)p);\n    (void)*p;\n    return",
    )])
}

#[test]
#[ignore = "make test-diagnose"]
fn an_ordinary_machine_gives_no_warning() {
    let work = shouting();
    for start in ["", AS_USER] {
        let outcome = json(&work, start);
        assert_eq!(Report::of(&outcome).is("works", &[]).0["warnings"].to_string(), "[]");
        assert_eq!(outcome.stderr, "");
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn old_habits_get_one_verdict_from_every_compiler() {
    let old = "static int descend();\nstatic int descend(int c) { return c + 0 * getpid(); }\n\
        typedef int bool;\nstatic count = 0;\nint upper(int c) {\n    char *p = &count;\n    long n = p;\n    c = descend(c);";
    let work = shouting().with(&[("upper.c", "int upper(int c) {", old)]);
    // gcc 14 made these errors, unless it is permissive, and gcc 15 made C23 the default.
    let new_gcc = r#"case " $* " in
        *" -v "*) echo 'gcc version 16.1.0' >&2; exit ;;
        *" -fpermissive "*) ;;
        *) strict='-Werror=implicit -Werror=int-conversion -Werror=incompatible-pointer-types' ;;
        esac
        case " $* " in *" -std="*) ;; *) strict="$strict -std=c2x -Werror=strict-prototypes" ;; esac
        for word; do shift; [ "$word" = -fpermissive ] || set -- "$@" "$word"; done
        exec gcc $strict "$@""#;
    wrap(&work, "new-gcc", new_gcc);
    let installed = work.run("ls /usr/bin/clang-[0-9]* /usr/bin/gcc-[0-9]* || true").text();
    for compiler in installed.lines().chain(["tools/new-gcc"]) {
        Report::of(&json(&work, &format!("CC={compiler}"))).is("works", &[]).has(&[]);
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn without_ptrace_no_points_are_lost_and_every_format_says_so() {
    let hc = Work::hc();
    let outcome = without(&[libc::SYS_ptrace], || hc.run("diagnose --format gradescope --points 100 work"));
    let results = Results::of(&outcome.stdout);
    assert_eq!(results.is(100.0, "works").output().matches("LeakSanitizer cannot run").count(), 1);

    let leaking =
        shouting().with(&[("upper.c", "    return", "    *(volatile char *)malloc(9) = 0;\n    return")]);
    without(&[libc::SYS_ptrace], || {
        works_with_warning(&json(&leaking, ""), "LeakSanitizer cannot run");
        for format in ["text", "gcc"] {
            let said = leaking.run(&format!("{DIAGNOSE} --format {format} work work")).ok().stderr;
            assert_eq!(said.matches("LeakSanitizer cannot run").count(), 1, "{said}");
        }
    });
}

/// Makes `tools/cc`, whose programs die before `main` if this C condition holds.
fn wrap_to_die(work: &Work, condition: &str) {
    let code = format!(
        "#include <sys/auxv.h>
        extern void __asan_init(void) __attribute__((weak));
        static void start(void) {{ if ({condition}) *(volatile int *)0 = 0; }}
        __attribute__((used, section(\".preinit_array\"))) static void (*entry)(void) = start;"
    );
    let object = work.0.path("tools/die.o").display().to_string();
    let compile_only =
        r#"case " $* " in *" -"[cEr]" "* | *" -fsyntax-only "* | *" -shared "*) exec clang "$@" ;; esac"#;
    wrap(work, "cc", &format!("{compile_only}\nexec clang {object} \"$@\""));
    work.0.write("tools/die.c", code).run("cd tools; clang -fPIC -c die.c").ok();
}

#[test]
#[ignore = "make test-diagnose"]
fn a_death_before_main_is_tried_again_and_then_blamed_on_the_machine() {
    let hc = Work::hc();
    wrap_to_die(&hc, "*(unsigned char *)getauxval(AT_RANDOM) % 4 == 0");
    let outcome = hc.run("CC=tools/cc diagnose --format json work");
    assert_eq!(Report::of(&outcome).is("works", &[]).has(&[]).0["warnings"].to_string(), "[]");

    let work = shouting();
    wrap_to_die(&work, "__asan_init");
    works_with_warning(&json(&work, "CC=tools/cc"), "the sanitizers do not start on this machine");
    wrap_to_die(&work, "1");
    let outcome = json(&work, "CC=tools/cc");
    assert!(outcome.code == Some(2) && outcome.stderr.contains("before it reached main"), "{outcome:?}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_compiler_without_sanitizers_is_passed_over_unless_it_is_the_only_one() {
    let work = with_freed_memory();
    let lacking = |compiler| {
        format!(
            r#"case "$*" in *-fsanitize=*) echo 'ld: cannot find the runtime' >&2; exit 1 ;; esac
            PATH=${{PATH#*:}} exec {compiler} "$@""#
        )
    };
    wrap(&work, "clang", &lacking("clang"));
    let start = "unset CC; PATH=$PWD/tools:$PATH";
    let outcome = json(&work, start);
    assert!(outcome.stderr.is_empty() && Report::of(&outcome).to_string().contains("free"), "{outcome:?}");
    works_with_warning(&json(&work, &format!("{start} CC=clang")), "clang cannot build with sanitizers");

    wrap(&work, "cc", &lacking("cc"));
    wrap(&work, "gcc", &lacking("gcc"));
    works_with_warning(&json(&work, start), "cannot build with sanitizers");
    let results =
        Results::of(&work.run(&format!("{start} {DIAGNOSE} --format gradescope --points 9 work")).stdout);
    results.is(9.0, "memory errors and leaks are not looked for");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_limit_a_temporary_folder_or_a_compiler_that_is_at_fault_is_named() {
    let work = shouting();
    works_with_warning(&json(&work, "ulimit -v 4000000;"), "ulimit -v is 4000000");
    let mounted = |options| {
        format!(
            r#"mkdir -p t; TMPDIR=$PWD/t unshare -m sh -c 'mount -t tmpfs -o {options} t t && exec "$@"' sh"#
        )
    };
    for (start, cause) in [
        (mounted("noexec"), "noexec"),
        (mounted("size=64k"), "it is full"),
        ("TMPDIR=absent".into(), "temporary folder absent"),
        ("CC=nonesuch".into(), "nonesuch"),
        ("CC=false".into(), "false is not a working C compiler"),
    ] {
        let outcome = work.run(&format!("{start} {DIAGNOSE} --format gradescope work"));
        assert_eq!(outcome.code, Some(2), "{start}: {outcome:?}");
        Results::of(&outcome.stdout).is(0.0, cause);
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn a_function_that_takes_all_memory_is_stopped_at_the_limit() {
    let hog = "for (;;) { char *p = malloc(1 << 24); for (int i = 0; p && i < 1 << 24; i += 4096) p[i] = 1; }\n    return";
    let work = shouting().with(&[("upper.c", "return", hog)]);
    let report = Report::of(&work.run(&format!("{DIAGNOSE} --memory-limit 200 --format json work")));
    assert!(report.is("fails", &["upper.c"]).to_string().contains("memory"), "{report}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_function_that_closes_the_standard_streams_is_told_so() {
    let work = Work::later().with(&[(
        "node.c",
        "    node_print_sym(n);",
        "    node_print_sym(n);\n    fclose(stdout);\n    fclose(stderr);",
    )]);
    work.report().is("works", &[]).has(&["handout node.c node_print: closes"]);
}

#[test]
#[ignore = "make test-diagnose"]
fn an_include_shows_nothing_of_a_private_file_or_of_the_reference() {
    let work = shouting();
    work.run(&format!("echo {SECRET} > private; chmod 600 private")).ok();
    let leaks = |file: &str| {
        work.0.write(
            "work/upper.c",
            format!("#include \"{}\"\n", work.0.path(file).display())
                + "int upper(int c) { return c + 1; }\n",
        );
        let outcome = work.run(&format!("{DIAGNOSE} --all work"));
        assert!(outcome.text().contains("upper.c does not compile"), "{}{}", outcome.text(), outcome.stderr);
        (outcome.text() + &outcome.stderr).contains(SECRET)
    };
    assert!(!leaks("private") && !leaks("course/reference/upper.c"));
    // Where only permissions are left, a course that anyone may read is not safe, and staff are told.
    without(CONTAINER, || {
        assert!(!leaks("private"));
        assert!(json(&work, "").stderr.contains("can read the course's folder"));
        work.run("chmod 700 course").ok();
        assert!(!leaks("course/reference/upper.c"));
    });
}
