//! The command line, the formats, a class, and `--keep`.

use crate::work::{Report, Work, lines_of};
use serde_json::{Value, json};

fn broken() -> Work {
    Work::later().with(&[("io.c", "(filled + 7) / 8", "filled / 8")])
}

#[test]
#[ignore = "make test-diagnose"]
fn the_first_lines_say_what_fails_and_where_to_look() {
    let work = broken();
    let (outcome, line) = (work.run("diagnose work"), work.line_of("io.c", "void flush_codes"));
    let opening = format!(
        r#"work (CSE 13S, Fall 2022)

Your program fails on 4 of the 7 inputs that we tried. On the text banana, decode exits with status 1 and writes a wrong output: expected "banana", and got "bana".
With our io.c in place of yours, it works.
Start with flush_codes, at io.c:{line}.

node.c     passes
pq.c       passes
code.c     passes
io.c       breaks your program, probably in flush_codes
stack.c    passes
huffman.c  passes
encode.c   passes
decode.c   passes

breaks your program: flush_codes writes nothing for a partly filled byte
  --> io.c:{line}
"#
    );
    let text = outcome.text();
    assert!(text.starts_with(&opening), "{text}");
    for part in [
        &format!("\n{line} > void flush_codes(int outfile) {{\n"),
        &format!("\n{} |     write_bytes(outfile, pending, filled / 8);\n", line + 1),
        "\n   = after write_code with the bits 1 0 1, and flush_codes, expected 1 byte, 05, and got 0 bytes\n",
        "pending = 05 00 00",
        "filled = 3",
        "\n   = hint: How many bytes do 3 bits need?\n",
    ] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
    assert_eq!((outcome.code, &*outcome.stderr), (Some(1), ""));
}

/// The numbers of the lines of code under each finding that a text report has in full.
fn excerpts(text: &str) -> Vec<Vec<usize>> {
    let mut excerpts: Vec<Vec<usize>> = Vec::new();
    for line in text.lines() {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["-->", ..] => excerpts.push(Vec::new()),
            [number, "|" | ">", ..] => excerpts.last_mut().unwrap().push(number.parse().unwrap()),
            _ => {}
        }
    }
    excerpts
}

#[test]
#[ignore = "make test-diagnose"]
fn a_report_fits_one_screen_and_all_shows_the_rest() {
    // Four mistakes break the program, and two do not.
    let work = broken().with(&[
        ("code.c", "~(1 << i % 8)", "~(0 << i % 8)"),
        ("pq.c", "    return q->count;", "    return q->count - (q->count > 0);"),
        ("huffman.c", "stack_push(s, node_join(left, right))", "stack_push(s, node_join(right, left))"),
        ("stack.c", "    *s = NULL;\n", ""),
        ("pq.c", "    free((*q)->heap);\n", ""),
    ]);
    let (short, whole) = (work.run("diagnose work"), work.run("diagnose --all work"));
    assert_eq!((short.code, whole.code), (Some(1), Some(1)));
    let (short, whole) = (short.text(), whole.text());
    for text in [&short, &whole] {
        let count = |label| {
            text.lines().filter(|line| line.trim_start_matches("probably ").starts_with(label)).count()
        };
        assert_eq!((count("breaks your program: "), count("departs from the hand-out: ")), (4, 2), "{text}");
    }
    assert!(short.lines().count() <= 60 && (1..=3).contains(&excerpts(&short).len()), "{short}");
    assert!(short.ends_with("The option --all shows all that we know of each finding.\n"), "{short}");
    assert!(excerpts(&whole).len() == 6 && !whole.contains("--all"), "{whole}");

    // JSON has every finding, each with the lines that the text prints.
    let lines: Vec<Vec<usize>> = work.report().findings().iter().map(lines_of).collect();
    assert!(lines.len() == 6 && lines.starts_with(&excerpts(&short)), "{short}");
}

#[test]
#[ignore = "make test-diagnose"]
fn json_has_the_suspects_the_lines_the_values_and_the_stack() {
    let work = Work::early().with(&[("huffman.c", "table[node->symbol]", "table[node->left->symbol]")]);
    let report = work.report();
    let finding =
        report.is("fails", &["huffman.c"]).has(&["breaks huffman.c descend: NULL pointer"]).faults()[0];
    // Swapping build_codes swaps its helper too, so that shows the fault to be in one of the two.
    assert_eq!(
        (&finding["functions"], &finding["shown"]),
        (&json!(["descend", "build_codes"]), &json!(true))
    );

    let line_of = |code| work.line_of("huffman.c", code);
    let crash = line_of("node->left->symbol");
    assert!(finding["line"] == crash && lines_of(finding).contains(&crash), "{finding}");
    assert!(finding["values"]["node"].as_str().unwrap().contains("left = NULL"), "{finding}");
    // The smallest tree has two leaves, so the helper has called itself once.
    let stack = json!([
        { "function": "descend", "file": "huffman.c", "line": crash },
        { "function": "descend", "file": "huffman.c", "line": line_of("descend(node->left") },
        { "function": "build_codes", "file": "huffman.c", "line": line_of("descend(root") },
    ]);
    assert_eq!(finding["stack"], stack);
}

#[test]
#[ignore = "make test-diagnose"]
fn verbose_lists_each_command_and_leaves_the_report_alone() {
    let work = Work::comp2521();
    let (quiet, verbose) = (work.run("diagnose work").ok(), work.run("diagnose --verbose work").ok());
    assert_eq!((quiet.text(), &*quiet.stderr), (verbose.text(), ""));
    let commands: Vec<&str> = verbose.stderr.lines().collect();
    for command in &commands {
        assert!(
            command.starts_with("+ ") && command.contains("  # ") && command.ends_with(" s"),
            "{command}"
        );
    }
    for words in ["Counter.c", " tree encoding restored  # status 0, "] {
        assert!(commands.iter().any(|command| command.contains(words)), "{words} is not in {commands:#?}");
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn colour_follows_the_terminal_and_no_color_and_a_class_has_a_progress_bar() {
    let work = Work::comp2521();
    let on_terminal = |start: &str, folders: &str| {
        work.run(&format!("unset CI NO_COLOR; TERM=xterm {start} script -qec '\"$PROJECT/build/huffman-diagnose\" {folders}' /dev/null")).ok().text()
    };
    assert!(on_terminal("", "work").contains("\x1b[32mpasses"));
    // The line of progress still erases itself, which is no colour.
    let plain = on_terminal("NO_COLOR=1", "work").replace("\x1b[2K", "");
    assert!(plain.contains("passes") && !plain.contains('\x1b'), "{plain:?}");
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
        ("diagnose /no/such", "there is no such folder"),
        ("mkdir empty; diagnose empty", "found no assignment"),
        ("diagnose --jobs 0 work", "--jobs"),
        ("diagnose --format gradescope work work", "one folder"),
        ("export CC=no-such-cc; diagnose work", "cannot run no-such-cc"),
        ("export TMPDIR=/no/such; diagnose work", "TMPDIR"),
        ("diagnose work >/dev/full", "No space left"),
    ] {
        let outcome = work.run(script);
        assert!(outcome.code == Some(2) && outcome.stderr.contains(cause), "{script}: {outcome:?}");
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn without_sanitizers_it_warns_and_still_finds_the_bug() {
    let work = broken();
    let compiler =
        "#!/bin/sh\ncase \"$*\" in *-fsanitize=*) echo 'no runtime' >&2; exit 1 ;; esac\nexec gcc \"$@\"\n";
    work.run("mkdir bin").ok();
    work.0.write("bin/plain-cc", compiler);
    let outcome =
        work.run("chmod 755 bin/plain-cc; export CC=$PWD/bin/plain-cc; diagnose --format json work");
    let report = Report::of(&outcome);
    report.is("fails", &["io.c"]).has(&["breaks io.c flush_codes: partly filled byte"]);
    assert_eq!(outcome.stderr.matches("cannot build with sanitizers").count(), 1, "{}", outcome.stderr);
    assert!(report.0["warnings"].to_string().contains("cannot build with sanitizers"), "{}", report.0);
}

#[test]
#[ignore = "make test-diagnose"]
fn spring_2023_is_served() {
    let script = r#"rm work/*; cp "$PROJECT"/diagnose/courses/cse13s-s23/reference/* work"#;
    let work = Work::hc();
    work.run(script).ok();
    let report = work.report();
    report.is("works", &[]).has(&[]);
    assert_eq!(report.0["edition"], "cse13s-s23");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_class_gets_a_row_or_a_line_for_each_folder_in_order() {
    let work = broken();
    work.run("cp -R work again; cp -R work sound; sed -i 's|pending, filled / 8|pending, (filled + 7) / 8|' sound/io.c; mkdir old; cp \"$PROJECT\"/diagnose/courses/cse13s-s23/reference/node.[ch] old").ok();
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
        "old cse13s-s23 unfinished",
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
        "2 io.c flush_codes writes nothing",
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
        test["output"].as_str().unwrap().contains("hint: How many bytes do 3 bits need?")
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
        ("stack_create", "heap-buffer-overflow"),
        ("node_create", "expected ';'"),
    ] {
        let again = work.run(&format!("moved/work-2/*-{name}/run.sh"));
        assert!(again.code != Some(0) && again.stderr.contains(words), "{again:?}");
        assert!(work.run(&format!("cat moved/work-2/*-{name}/report.txt")).text().contains(words));
    }
    assert_eq!(work.run("moved/work-2/*-main/run.sh").code, Some(1));
    assert_eq!(work.run("cat moved/work-2/*-main/work/restored").text(), "banana");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_kept_wrong_output_prints_expected_and_got() {
    let work = Work::later().with(&[("decode.c", "= node->symbol;", "= node->symbol & 0xdf;")]);
    Report::of(&work.run("diagnose --format json --keep kept work")).is("fails", &["decode.c"]);
    let again = work.run("kept/work/01-main/run.sh");
    let text = again.text();
    let (expected, got) = text.split_once("\ngot:\n").unwrap_or_else(|| panic!("{again:?}"));
    assert!(
        expected.contains("expected in restored:\n") && expected.contains(" 62 61 6e 61 6e 61 "),
        "{text}"
    );
    assert!(got.contains(" 42 41 4e 41 4e 41 "), "{text}");
    assert_eq!(again.code, Some(1));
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
