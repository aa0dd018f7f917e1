//! Folders as people really have them. Each gives the clean folder's result, or names the cause.

use crate::small_course::shouting;
use crate::work::{Report, Work};

/// The reports on copies of `work`, each of which was changed by a script.
fn reports<const N: usize>(work: &Work, options: &str, changes: [&str; N]) -> [Report; N] {
    let mut folders = String::new();
    for (number, change) in changes.iter().enumerate() {
        work.run(&format!("cp -r work {number}; cd {number}; {change}")).ok();
        folders += &format!(" {number}");
    }
    let outcome = work.run(&format!("diagnose --format json {options} {folders}"));
    let lines = outcome.text();
    let reports: Vec<Report> =
        lines.lines().map(|line| Report(serde_json::from_str(line).unwrap())).collect();
    reports.try_into().unwrap_or_else(|_| panic!("{outcome:?}"))
}

#[track_caller]
fn remarks_on(report: &Report, words: &[&str]) {
    let remarks = report.0["remarks"].to_string();
    assert!(words.iter().all(|word| remarks.contains(word)), "{words:?} is not in {remarks}");
}

/// Gives the small course's `upper` a helper in util.c.
const USE_HELPER: &str = r#"echo 'int step(void) { return 32; }' > util.c; echo 'int step(void);' > util.h
    sed -i 's/- 32/- step()/; 1i #include "util.h"' upper.c"#;

#[test]
#[ignore = "make test-diagnose"]
fn a_file_with_another_name_is_a_finding() {
    let [crashing] =
        reports(&Work::hc(), "", ["sed 's/calloc(1, sizeof .node)/NULL/' node.c > Node.c; rm node.c"]);
    assert_eq!(crashing.0["program"], "does not build");
    let findings = crashing.to_string();
    assert!(
        findings.contains("rename Node.c to node.c") && findings.contains("node.c node_create"),
        "{findings}"
    );

    let changes =
        ["mv upper.c 'upper (1).c'", "mv upper.c upper.c.txt", "mv shout.c SHOUT.C", "ln -sf absent upper.c"];
    let [numbered, text, capitals, dangling] = reports(&shouting(), "--course course", changes);
    numbered.has(&["breaks upper.c -: rename upper (1).c to upper.c"]);
    text.has(&["breaks upper.c -: rename upper.c.txt to upper.c"]);
    capitals.has(&["breaks shout.c -: rename SHOUT.C to shout.c"]);
    dangling.has(&["breaks upper.c -: upper.c is a link to nothing"]);
}

#[test]
#[ignore = "make test-diagnose"]
fn copies_and_litter_are_left_out_and_named() {
    let changes = [
        &format!("{USE_HELPER}; sed s/32/31/ util.c > 'util copy.c'"),
        "mkdir old; sed s/32/31/ upper.c > old/upper.c; cp old/upper.c upper_v2.c",
        "yes '// padding' | head -c 5000000 > big.h",
        "mkdir __MACOSX; printf '\\0\\5' | tee ._upper.c __MACOSX/._upper.c > upper.o; mkfifo pipe.c; ln -s . loop",
    ];
    let all = reports(&shouting(), "--course course", changes);
    for (report, names) in
        all.iter().zip([&["util copy.c"][..], &["old/upper.c", "upper_v2.c"], &["big.h"], &["pipe.c"]])
    {
        remarks_on(report.is("works", &[]).has(&[]), names);
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn an_unreadable_file_that_is_not_needed_is_only_named() {
    let work = shouting().with_file("test.c", "int main(void) {}");
    let as_user = "setpriv --reuid 54900 --regid 54900 --clear-groups bin/huffman-diagnose";
    let report =
        Report::of(&work.run(&format!("chmod 0 work/test.c; {as_user} --course course --format json work")));
    remarks_on(report.is("works", &[]).has(&[]), &["test.c"]);
}

#[test]
#[ignore = "make test-diagnose"]
fn a_backup_does_not_supply_what_a_file_lacks() {
    let [report] =
        reports(&Work::hc(), "", ["cp node.c node_old.c; sed -i '/^void node_free/,/^}/d' node.c"]);
    report.is("does not build", &["node.c"]).has(&["breaks node.c node_free: node.c lacks node_free"]);
    remarks_on(&report, &["node_old.c"]);
}

#[test]
#[ignore = "make test-diagnose"]
fn subfolders_and_missing_headers_give_the_clean_result() {
    let changes = [
        "mkdir src include lib; mv *.c src; mv *.h include; echo 'int zero(void) { return 0; }' > lib/util.c
        sed -i 's/n->symbol = symbol/int zero(void); n->symbol = symbol + zero()/' src/node.c",
        "mkdir -p 'me/asgn 5' me/asgn1; mv *.[ch] 'me/asgn 5'; echo 'int main(void) {}' > me/asgn1/hello.c",
    ];
    let [spread, below] = reports(&Work::later(), "", changes);
    for report in [&spread, &below] {
        assert_eq!(report.is("works", &[]).has(&[]).0["edition"], "cse13s-f22");
    }
    remarks_on(&below, &["me/asgn 5"]);
    let [bare] = reports(&Work::hc(), "", ["rm node.h pq.h bitreader.h bitwriter.h"]);
    remarks_on(
        bare.is("works", &[]).has(&[]),
        &["node.h", "pq.h", "bitreader.h", "bitwriter.h", "ours stood in"],
    );
}

#[test]
#[ignore = "make test-diagnose"]
fn what_is_not_one_assignment_has_its_own_message() {
    let work = Work::hc();
    work.run("touch a.zip a.tar.gz; mkdir two zipped empty; cp -r work two/ann; cp -r work two/bo; cp a.zip zipped").ok();
    for (path, cause) in [
        ("a.zip", "an archive. Unpack it"),
        ("a.tar.gz", "an archive. Unpack it"),
        ("zipped", "the archive a.zip"),
        ("work/node.c", "one C file"),
        ("absent", "no such folder"),
        ("empty", "no C files"),
        ("two", "could be the assignment: ann, bo."),
    ] {
        let outcome = work.run(&format!("diagnose {path}"));
        assert!(outcome.code == Some(2) && outcome.stderr.contains(cause), "{path}: {outcome:?}");
    }
    assert!(work.run("cd work; diagnose").ok().text().contains("Your program works"));
}

#[test]
#[ignore = "make test-diagnose"]
fn a_conflict_marker_in_a_header_is_one_finding_there() {
    let [report] = reports(&Work::later(), "", ["sed -i '3i <<<<<<< HEAD' defines.h"]);
    report.is("does not build", &["defines.h"]).has(&["breaks defines.h -: defines.h does not compile"]);
    assert_eq!(report.faults()[0]["line"], 3);
}

#[test]
#[ignore = "make test-diagnose"]
fn odd_braces_lose_no_later_function() {
    let changes = [
        r"sed -i 's/^int upper/int one(int c) {\n#ifdef X\nif (c) {\n#else\nif (!c) {\n#endif\nc++;\n}\nreturn c;\n}\n&/; s/32/31/' upper.c",
        r"sed -i 's/^int upper/int one(int c) {\n    if (c) {\n        c++;\n    return c;\n}\n\n&/' upper.c",
    ];
    let [both_arms, unclosed] = reports(&shouting(), "--course course", changes);
    assert_eq!(both_arms.is("fails", &["upper.c"]).faults()[0]["function"], "upper");
    unclosed.is("does not build", &["upper.c"]);
    assert!(unclosed.faults().len() == 1 && !unclosed.to_string().contains("lacks"), "{unclosed}");
}

#[test]
#[ignore = "make test-diagnose"]
fn files_saved_on_other_systems_give_the_same_line_or_the_cause() {
    let work =
        shouting().with(&[("upper.c", "    return", "    *(volatile int *)0 = c; // caf\u{e9}\n    return")]);
    let changes = [
        r"sed -i 's/$/\r/; 1s/^/\xef\xbb\xbf/' upper.c upper.h",
        r"tr '\n' '\r' < ../work/upper.c > upper.c",
        "iconv -f utf8 -t latin1 ../work/upper.c > upper.c",
        "iconv -f utf8 -t utf16 ../work/upper.c > upper.c",
    ];
    let [readable @ .., wide] = reports(&work, "--course course", changes);
    for report in readable {
        assert_eq!(report.is("fails", &["upper.c"]).faults()[0]["line"], 4);
    }
    wide.has(&["breaks upper.c -: UTF-16"]);
}

#[test]
#[ignore = "make test-diagnose"]
fn what_pasting_leaves_in_a_course_is_named() {
    let work = shouting();
    let manifest = String::from_utf8(work.0.read("course/course.toml")).unwrap();
    for (from, to, line, advice) in [
        ("name =", "```toml\nname =", 1, "Markdown"),
        ("\"loud\"", "“loud”", 7, "curly quotes"),
        ("stdin =", "stdin\u{a0}=", 6, "U+00A0"),
    ] {
        work.0.write("course/course.toml", manifest.replacen(from, to, 1));
        let said = work.run("diagnose --course course").stderr;
        assert!(said.contains(&format!("course.toml:{line}: ")) && said.contains(advice), "{said}");
    }
}
