//! A course that staff describe in a folder, with headers that are unlike any built-in course's.

use crate::process::Outcome;
use crate::work::{Edit, Report, Work};

const COURSE: &str = r#"name = "Run lengths"
student_files = ["tally.c", "pair.c", "squeeze.c"]

[[run]]
program = "squeeze.c"
stdin = "input"
stdout = "packed"

[[run]]
program = "expand.c"
arguments = ["packed", "output"]

[expect]
output = "input"
packed = "reference"
"#;

const TALLY_H: &str = "typedef struct Tally Tally;
Tally *tally_new(void);
void tally_add(Tally *tally);
int tally_take(Tally *tally);
void tally_free(Tally *tally);
";

const TALLY_C: &str = "#include \"tally.h\"
#include <assert.h>
#include <stdlib.h>
struct Tally { int staff_only_count; };
Tally *tally_new(void) {
    return calloc(1, sizeof(Tally));
}
void tally_add(Tally *tally) {
    assert(tally->staff_only_count >= 0);
    tally->staff_only_count += 1;
}
int tally_take(Tally *tally) {
    int count = tally->staff_only_count;
    tally->staff_only_count = 0;
    return count;
}
void tally_free(Tally *tally) {
    free(tally);
}
";

const PAIR_H: &str = "typedef struct Pair { int length; int byte; } Pair;
int pair_is_full(Pair pair);
void pair_print(Pair pair);
";

const PAIR_C: &str = "#include \"pair.h\"
#include <stdio.h>
int pair_is_full(Pair pair) {
    return pair.length == 255;
}
void pair_print(Pair pair) {
    putchar(pair.length);
    putchar(pair.byte);
}
";

const SQUEEZE_C: &str = "#include \"pair.h\"
#include \"tally.h\"
#include <stdio.h>
int main(void) {
    Tally *tally = tally_new();
    int byte = getchar();
    while (byte != EOF) {
        Pair pair = {.byte = byte};
        while (byte == pair.byte && !pair_is_full(pair)) {
            tally_add(tally);
            pair.length++;
            byte = getchar();
        }
        pair.length = tally_take(tally);
        pair_print(pair);
    }
    tally_free(tally);
    return 0;
}
";

const EXPAND_C: &str = "#include <stdio.h>
int main(int argc, char **argv) {
    FILE *in = fopen(argv[1], \"rb\"), *out = fopen(argv[argc - 1], \"wb\");
    for (int length; (length = fgetc(in)) != EOF;) {
        for (int byte = fgetc(in); length > 0; length--) {
            fputc(byte, out);
        }
    }
    return fclose(in) || fclose(out);
}
";

/// The folder `course`, and a submission in `work` that has these changes.
fn submission(edits: &[Edit]) -> Work {
    let work = Work::hc();
    work.run("rm work/*; mkdir -p course/reference").ok();
    work.0.write("course/course.toml", COURSE).write("course/reference/expand.c", EXPAND_C);
    let files = [
        ("tally.h", TALLY_H),
        ("tally.c", TALLY_C),
        ("pair.h", PAIR_H),
        ("pair.c", PAIR_C),
        ("squeeze.c", SQUEEZE_C),
    ];
    for (name, text) in files {
        work.0.write(&format!("course/reference/{name}"), text);
        work.0.write(&format!("work/{name}"), text.replace("staff_only_count", "count"));
    }
    work.with(edits)
}

fn report(work: &Work) -> Report {
    Report::of(&work.run("diagnose --course course --format json work"))
}

#[track_caller]
fn assert_refused(outcome: &Outcome, words: &[&str]) {
    assert!(outcome.code == Some(2) && words.iter().all(|it| outcome.stderr.contains(it)), "{outcome:?}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_course_checks_itself_and_passes_a_sound_submission() {
    let work = submission(&[]);
    let text = work.run("diagnose --course course").ok().text();
    assert!(text.contains("swapped together: tally_add, tally_free, tally_new and tally_take"), "{text}");
    report(&work).is("works", &[]).has(&[]);
}

#[test]
#[ignore = "make test-diagnose"]
fn with_no_checks_it_finds_the_function_a_crash_and_a_leak() {
    let wrong = submission(&[("pair.c", "== 255", "== 3")]);
    let found = report(&wrong);
    found.is("fails", &["pair.c"]).has(&["breaks pair.c pair_is_full: squeeze"]);
    assert_eq!(found.findings()[0]["shown"], true);

    let crash = submission(&[("tally.c", "calloc(1, sizeof(Tally))", "calloc(1, 1)")]);
    report(&crash).is("works", &[]).has(&["handout tally.c tally_add: outside a block"]);
    let leak = submission(&[("tally.c", "    free(tally);", "    tally->count = 0;")]);
    report(&leak).is("works", &[]).has(&["handout tally.c tally_new: never freed"]);
}

#[test]
#[ignore = "make test-diagnose"]
fn in_a_module_with_a_private_struct_it_shows_the_first_call_that_differs() {
    let found = report(&submission(&[("tally.c", "    tally->count = 0;\n", "")]));
    found.is("fails", &["tally.c"]).has(&["breaks tally.c tally_take: squeeze"]);
    assert!(found.0.to_string().contains("call 2 of tally_take is the first to differ"), "{}", found.0);
}

#[test]
#[ignore = "make test-diagnose"]
fn a_reference_can_be_object_files() {
    let work = submission(&[("pair.c", "== 255", "== 3")]);
    work.run("cd course/reference; cc -c *.c; rm *.c").ok();
    report(&work).is("fails", &["pair.c"]).has(&["breaks pair.c pair_is_full: squeeze"]);
}

#[test]
#[ignore = "make test-diagnose"]
fn files_with_another_struct_are_not_mixed_and_nobody_is_blamed() {
    let other_struct = ("pair.h", "int length; int byte;", "int byte; long length;");
    report(&submission(&[other_struct])).is("works", &[]).has(&["handout pair.h -: struct Pair differs"]);
    let found = report(&submission(&[other_struct, ("pair.c", "== 255", "== 3")]));
    found.is("fails", &[]).says("cannot be mixed with our files, and we blame no one file");
    assert_eq!(found.findings()[0]["shown"], false);
}

#[test]
#[ignore = "make test-diagnose"]
fn a_bad_course_gets_its_line_and_its_cause() {
    let work = submission(&[]);
    let with = |script: &str| {
        work.run(&format!("rm -rf bad; cp -R course bad; {script}; diagnose --course bad work"))
    };
    assert_refused(&with("sed -i s/stdin/stdn/ bad/course.toml"), &["course.toml:6:", "stdn"]);
    assert_refused(
        &with("sed -i 's/fputc(byte/fputc(0/' bad/reference/expand.c"),
        &["reference fails on the text banana"],
    );
    assert_refused(&with("echo oops >> bad/reference/pair.c"), &["pair.c does not compile"]);
}

#[test]
#[ignore = "make test-diagnose"]
fn no_report_or_kept_case_has_the_references_source() {
    let work = submission(&[(
        "squeeze.c",
        "Tally *tally = tally_new();",
        "Tally *tally = tally_new();\n    *(int *)tally = -1;",
    )]);
    work.run("rm work/tally.c; diagnose --course course --all --keep kept work > report || test $? = 1").ok();
    assert!(work.run("cat report").text().contains("aborts"));
    assert_eq!(work.run("grep -rl staff_only report kept").text(), "");
}

#[test]
#[ignore = "make test-diagnose"]
fn spring_2023_is_served_by_its_folder_alone() {
    let work = Work::hc();
    let course = "\"$PROJECT/diagnose/courses/cse13s-s23\"";
    work.run(&format!("rm work/*; cp {course}/reference/* work; rm work/io.c work/dehuff.c")).ok();
    for option in [String::new(), format!("--course {course}")] {
        let found = Report::of(&work.run(&format!("diagnose {option} --format json work")));
        assert_eq!(found.is("works", &[]).has(&[]).0["edition"], "cse13s-s23");
    }
    work.run("sed -i '/bit_write_close/d' work/huff.c").ok();
    work.report().is("fails", &["huff.c"]).has(&["breaks huff.c main?: does not write"]);
}
