//! Scores, the class's table, and the format for editors.

use crate::results::Results;
use crate::small_course::shouting;
use crate::work::Work;
use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

fn results(work: &Work, options: &str) -> Results {
    Results::of(&work.run(&format!("diagnose --format gradescope {options} work")).stdout)
}

fn worths(results: &Results) -> Vec<(&Value, &Value)> {
    results.tests().iter().map(|test| (&test["name"], &test["max_score"])).collect()
}

#[test]
#[ignore = "make test-diagnose"]
fn half_is_for_round_trips_and_what_is_not_written_earns_nothing() {
    let sound = results(&Work::hc(), "--points 100");
    assert_eq!((sound.score(), sound.sum("score", "round-trips")), (100.0, 50.0));
    let stubs = "#include \"node.h\"
        Node *node_create(uint8_t symbol, uint32_t weight) { return 0; }
        void node_free(Node **node) {}
        void node_print_tree(Node *tree) {}";
    for (file, text) in
        [("dehuff.c", Some("int main(void) { return 0; }")), ("node.c", Some(stubs)), ("pq.c", None)]
    {
        let work = Work::hc().with_file(file, text.unwrap_or_default());
        if text.is_none() {
            work.run(&format!("rm work/{file}")).ok();
        }
        let unfinished = results(&work, "--points 100");
        assert_eq!(worths(&unfinished), worths(&sound), "{file}");
        assert_eq!([file, "round-trips"].map(|words| unfinished.sum("score", words)), [0.0; 2], "{file}");
        assert_eq!(unfinished.sum("score", "bitwriter.c"), sound.sum("score", "bitwriter.c"), "{file}");
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn without_points_each_test_has_one() {
    let work = shouting();
    let sound = results(&work, "--course course");
    assert!(sound.tests().iter().all(|test| test["score"] == 1), "{sound:?}");
    work.run("rm work/*").ok();
    let empty = results(&work, "--course course");
    assert_eq!((empty.score(), worths(&empty)), (0.0, worths(&sound)));
}

#[test]
#[ignore = "make test-diagnose"]
fn an_edited_header_gains_nothing() {
    let sound = results(&Work::hc(), "--points 100");
    let edited =
        results(&Work::hc().with(&[("node.h", "uint32_t weight;", "uint64_t weight;")]), "--points 100");
    assert_eq!(worths(&edited), worths(&sound));
    assert_eq!(["the headers are", "node.c: "].map(|words| edited.sum("score", words)), [0.0; 2]);
}

#[test]
#[ignore = "make test-diagnose"]
fn an_editor_gets_the_path_the_line_and_the_column() {
    let work = shouting().with(&[(
        "upper.c",
        "    return",
        "    int unused;\n    *(volatile int *)0 = c;\n    return",
    )]);
    let outcome =
        work.run("mkdir work/src; mv work/*.c work/src; diagnose --course course --format gcc work");
    let text = outcome.text();
    let lines: Vec<&str> = text.lines().collect();
    assert!(outcome.code == Some(1) && lines.len() == 2, "{text}");
    assert!(lines[0].starts_with("work/src/upper.c:5:5: error: upper "), "{text}");
    assert!(
        lines[1].starts_with("work/src/upper.c:4:9: note: the compiler warns: unused variable"),
        "{text}"
    );
}

#[test]
#[ignore = "make test-diagnose"]
fn the_table_shows_each_proviso() {
    let work = shouting();
    let script = r#"cp -r work common; echo 'int shared;' >> common/upper.h
        cp -r work freed; sed -i 's/^    return/    char *p = malloc(1); free(p); *p = 0; return/' freed/upper.c
        diagnose --course course work common freed"#;
    let text = work.run(script).text();
    let rows: Vec<&str> = text.lines().collect();
    assert!(rows[1].contains(" works ") && !rows[1].contains("but"), "{text}");
    for (row, proviso) in
        rows[2..].iter().zip(["links only with -fcommon", "uses memory that is not its own"])
    {
        assert!(row.contains("works, but...") && row.contains(proviso), "{text}");
    }
    assert!(text.contains("works in 3 of 3 folders, in 2 of them with a proviso"), "{text}");
}

#[test]
#[ignore = "make test-diagnose"]
fn ctrl_c_leaves_the_folders_that_were_finished() {
    let work = shouting();
    work.run("cp -r work second; cp -r work third; cd third; echo 'int marker;' > marker.c").ok();
    work.run("sed -i 's/return/extern int marker; return marker +/' third/upper.c").ok();
    let folders = format!("work second third{}", " work".repeat(200));
    for format in ["text", "json"] {
        // A shell's background job, which this test may be part of, ignores SIGINT.
        let script = format!(
            "exec env --default-signal=INT bin/huffman-diagnose -v -j 1 --course course --format {format} {folders} > out"
        );
        let mut child = work.0.command(&script).stderr(Stdio::piped()).spawn().unwrap();
        let mut trace = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(trace.any(|line| line.contains("marker.c")));
        let early = String::from_utf8(work.0.read("out")).unwrap();
        work.run(&format!("kill -INT {}", child.id())).ok();
        let last_words = trace.last().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGINT));
        assert!(
            last_words.contains("interrupted after") && last_words.ends_with("of 203 folders"),
            "{last_words}"
        );

        let late = String::from_utf8(work.0.read("out")).unwrap();
        let rows: Vec<&str> =
            if format == "json" { early.lines().collect() } else { late.lines().skip(1).collect() };
        for (row, folder) in rows[..2].iter().zip(["work", "second"]) {
            assert!(
                row.trim_start_matches("{\"folder\":\"").starts_with(folder) && row.contains("works"),
                "{late}"
            );
        }
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn a_named_edition_demands_its_functions_whatever_the_header_says() {
    let work = shouting();
    work.run(
        r#"cd course; echo 'int lower(int c);' >> reference/upper.h
        echo 'int lower(int c) { return c | 32; }' >> reference/upper.c
        sed -i '1a optional_functions = ["lower"]' course.toml
        printf '[[edition]]\nid = "%s"\nfunctions = [%s]\n' early '' late '"lower"' >> course.toml"#,
    )
    .ok();
    results(&work, "--course course --points 10 --edition early").is(10.0, "works");
    let late = results(&work, "--course course --points 10 --edition late");
    assert!(late.score() < 10.0 && late.output().contains("upper.c lacks lower"), "{}", late.output());
}
