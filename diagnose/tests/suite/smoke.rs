//! A few cases from end to end, for `make test`. They hold with a compiler that has no sanitizers too.

use crate::work::{Report, Work};

#[test]
fn sound_coursework_works() {
    Work::hc().report().is("works", &[]).has(&[]);
}

#[test]
fn a_planted_bug_is_traced_to_its_function() {
    let report = Work::later().with(&[("io.c", "(filled + 7) / 8", "filled / 8")]).report();
    report.is("fails", &["io.c"]);
    assert_eq!(report.findings()[0]["function"], "flush_codes", "{report}");
}

#[test]
fn an_endless_loop_is_stopped_and_placed() {
    let endless = ("stack.c", "return s->top;", "for (;;) {}");
    let report = Work::later().with(&[endless]).report();
    report.is("fails", &["stack.c"]);
    assert_eq!(report.findings()[0]["function"], "stack_size", "{report}");
}

#[test]
fn a_course_is_read_from_its_folder() {
    let script = r#"cp -R "$PROJECT/diagnose/courses/cse13s-s23" course; cp -R course/reference student
        rm student/pq.c; diagnose --course course --format json student"#;
    let outcome = Work::hc().run(script);
    let report = Report(serde_json::from_slice(&outcome.stdout).unwrap_or_else(|_| panic!("{outcome:?}")));
    report.is("unfinished", &[]).has(&[]);
    assert!(report.0["edition"] == "cse13s-s23" && report.0["completed_with"][0] == "pq.c", "{report}");
}

#[test]
fn a_second_make_does_not_build_it_again() {
    crate::process::Folder::new().run("make -q -C \"$PROJECT\"").ok();
}
