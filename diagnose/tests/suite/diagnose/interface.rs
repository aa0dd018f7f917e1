//! The command line, the formats, a class, and `--keep`.

use crate::work::{Report, Work};
use serde_json::Value;

fn broken() -> Work {
    Work::later().with(&[("io.c", "(filled + 7) / 8", "filled / 8")])
}

#[test]
#[ignore = "make test-diagnose"]
fn the_first_lines_say_what_fails_and_where_to_look() {
    let work = broken();
    let (outcome, line) = (work.run("diagnose work"), work.text("io.c").lines().count() - 2);
    let expected = format!(
        "work (CSE 13S, Fall 2022)

Your program fails on 3 of our 7 inputs. On the text banana, decode exits with status 1.
With our io.c in place of yours, it works.
Start with flush_codes, at io.c:{line}.

node.c     passes
pq.c       passes
code.c     passes
io.c       breaks your program, in flush_codes
stack.c    passes
huffman.c  passes
encode.c   passes
decode.c   passes

breaks your program: flush_codes loses the last, partly filled byte
  --> io.c:{line}:6
   |
{line} | void flush_codes(int outfile) {{
   |      ^^^^^^^^^^^
   |
   = after write_code with the bits 1 0 1, and flush_codes, expected 1 byte, 05, and got 0 bytes
   = hint: 3 bits / 8 is 0. How many bytes do 3 bits need?
"
    );
    assert_eq!((outcome.text(), outcome.code, &*outcome.stderr), (expected, Some(1), ""));
}

#[test]
#[ignore = "make test-diagnose"]
fn colour_follows_the_terminal_and_no_color_and_a_class_has_a_progress_bar() {
    let work = Work::comp2521();
    let on_terminal = |start: &str, folders: &str| {
        work.run(&format!("unset CI NO_COLOR; TERM=xterm {start} script -qec '\"$PROJECT/build/huffman-diagnose\" {folders}' /dev/null")).ok().text()
    };
    assert!(on_terminal("", "work").contains("\x1b[32mpasses"));
    assert!(!on_terminal("NO_COLOR=1", "work").contains('\x1b'));
    assert!(on_terminal("", "work work").contains("0 of 2"));
}

#[test]
#[ignore = "make test-diagnose"]
fn make_diagnose_takes_any_path_and_changes_nothing_there() {
    let script = r#"name="-my 'work' \$(x); \`y\`"; mv work "./$name"; ls -lR --full-time "./$name" > before
        HOME=$PWD make -s -C "$PROJECT" diagnose DIR="~/$name" TIME_LIMIT=20 CC=gcc
        ls -lR --full-time "./$name" | cmp - before"#;
    let text = Work::early().run(script).ok().text();
    assert!(text.contains("\npq.c       passes\n") && text.matches(" passes\n").count() == 8, "{text}");
}

#[test]
#[ignore = "make test-diagnose"]
fn what_cannot_be_checked_gives_2_and_its_cause() {
    let work = Work::comp2521();
    for (script, cause) in [
        ("make -s -C \"$PROJECT\" diagnose", "DIR=path"),
        ("make -s -C \"$PROJECT\" diagnose DIR=\"$PWD/work\" TIME_LIMIT=soon", "whole number of seconds"),
        ("diagnose /no/such", "is not a folder"),
        ("diagnose .", "has none of these"),
        ("diagnose --jobs 0 work", "--jobs"),
        ("diagnose --format gradescope work work", "one folder"),
        ("export CC=no-such-cc; diagnose work", "cannot run no-such-cc"),
        ("export CC='gcc -static-libasan -L/ -l:no-runtime'; diagnose work", "cannot build with sanitizers"),
        ("export TMPDIR=/no/such; diagnose work", "TMPDIR"),
        ("diagnose work >/dev/full", "No space left"),
        (
            "mkdir s23; touch s23/bitwriter.h; echo 'Buffer *read_open();' > s23/io.h; diagnose s23",
            "Spring 2023, whose headers libhuffman does not serve",
        ),
    ] {
        let outcome = work.run(script);
        assert!(outcome.code == Some(2) && outcome.stderr.contains(cause), "{script}: {outcome:?}");
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn a_class_gets_a_row_or_a_line_for_each_folder_in_order() {
    let work = broken();
    work.run("cp -R work again; cp -R work sound; sed -i 's|pending, filled / 8|pending, (filled + 7) / 8|' sound/io.c; mkdir old; echo 'struct Node { double weight; int code_length; };' > old/node.h").ok();
    let outcome = work.run("diagnose --format json --jobs 3 work missing sound old again");
    let rows: Vec<Value> = outcome.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let seen: Vec<String> = rows
        .iter()
        .map(|row| format!("{} {} {}", row["folder"], row["edition"], row["program"]).replace('"', ""))
        .collect();
    let expected = [
        "work cse13s-f22 fails",
        "missing null not checked",
        "sound cse13s-f22 works",
        "old cse13s-s23 not checked",
        "again cse13s-f22 fails",
    ];
    assert_eq!((seen, outcome.code), (expected.map(String::from).into(), Some(2)));
    assert_eq!(rows[0]["findings"], rows[4]["findings"]);

    let outcome = work.run("diagnose work sound again");
    let words = outcome.text().split_whitespace().collect::<Vec<_>>().join(" ");
    for part in [
        "work cse13s-f22 fails 1 0 0 flush_codes, at io.c:",
        "sound cse13s-f22 works 0 0 0 again",
        "works in 1 of 3",
        "2 io.c flush_codes loses",
    ] {
        assert!(words.contains(part), "{part} is not in {}", outcome.text());
    }
    assert_eq!((outcome.code, &*outcome.stderr), (Some(1), ""));
}

#[test]
#[ignore = "make test-diagnose"]
fn gradescope_has_the_same_tests_for_every_student() {
    let tests = |work: Work| {
        let results: Value =
            serde_json::from_slice(&work.run("diagnose --format gradescope work").stdout).unwrap();
        results["tests"].as_array().unwrap().clone()
    };
    let lost = |tests: &[Value]| tests.iter().filter(|test| test["score"] == 0).cloned().collect::<Vec<_>>();
    let names = |tests: &[Value]| tests.iter().map(|test| test["name"].to_string()).collect::<Vec<_>>();
    let (sound, faulty) = (tests(Work::later()), tests(broken()));
    assert!(
        sound.len() > 100
            && sound
                .iter()
                .all(|test| test["score"] == 1 && test["max_score"] == 1 && test["visibility"] == "visible"),
        "{:?}",
        lost(&sound)
    );
    assert_eq!(names(&sound), names(&faulty));
    assert_eq!(
        names(&sound),
        names(&tests(Work::later().with_file("pq.c", "not C").with_file("encode.c", "")))
    );
    let is_the_bug = |test: &Value| {
        test["output"].as_str().unwrap().contains("hint: 3 bits")
            && !test["output"].to_string().contains("\\u001b")
    };
    assert!(lost(&faulty).iter().any(is_the_bug) && lost(&faulty).len() < 10, "{:?}", lost(&faulty));
}

#[test]
#[ignore = "make test-diagnose"]
fn each_kept_finding_can_be_run_again_from_anywhere() {
    let work = broken().with(&[
        ("stack.c", "calloc(capacity,", "calloc(capacity / 2,"),
        ("node.c", "return n;", "return n"),
        ("decode.c", "header.magic == MAGIC && ", ""),
    ]);
    let report = Report::of(&work.run("mkdir -p 'kept here/work'; echo mine > 'kept here/work/file'; diagnose --format json --keep 'kept here' work"));
    work.run("mv 'kept here' moved; rm -r work").ok();
    assert_eq!(work.0.read("moved/work/file"), b"mine\n");
    assert_eq!(work.run("ls moved/work-2/*/run.sh").text().lines().count(), report.findings().len());
    for (name, words) in [
        ("flush_codes", "05, and got 0 bytes"),
        ("stack_push", "heap-buffer-overflow"),
        ("node_create", "expected ';'"),
    ] {
        let again = work.run(&format!("moved/work-2/*-{name}/run.sh"));
        assert!(again.code != Some(0) && again.stderr.contains(words), "{again:?}");
        assert!(work.run(&format!("cat moved/work-2/*-{name}/report.txt")).text().contains(words));
    }
    assert_eq!(
        work.run("moved/work-2/*-main/run.sh; cat moved/work-2/*-main/work/restored").ok().text(),
        "banana"
    );
}

#[test]
#[ignore = "make test-diagnose"]
fn their_output_code_and_names_stay_text() {
    let work = Work::later().with(&[
        (
            "decode.c",
            "    Header header;",
            "    fputs(\"\\033[2J\\302\\233\\377\\n\", stderr);\n    return 3;\n    Header header;",
        ),
        ("decode.c", "header.magic == MAGIC", "/* \x1b]0;title\x07 \u{202e} */ header.magic == MAGIC"),
    ]);
    for options in ["", "--format json", "--format gradescope", "."] {
        let script = format!(
            r#"name=$(printf 'a\033[31m\nb\377'); ln -sfn work "$name"; export CLICOLOR_FORCE=1; diagnose {options} "$name""#
        );
        let text = String::from_utf8(work.run(&script).stdout).unwrap();
        assert!(text.contains("1b"), "{text}");
        assert!(
            !["\x1b[2J", "\x1b]", "a\x1b[31m", "\x07", "\u{9b}", "\u{202e}", "\nb\u{fffd}"]
                .iter()
                .any(|raw| text.contains(raw)),
            "{text}"
        );
    }
}
