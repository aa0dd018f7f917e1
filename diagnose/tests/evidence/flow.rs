//! The lines that ran, and the values at a return or an exit.

use crate::harness::{line, places, plain, times, values, watched};
use huffman_diagnose::observe::Watch;
use huffman_diagnose::sandbox::Ending;

const FLOW: &str = include_str!("flow.c.txt");

fn returns_of(function: &str) -> Watch {
    Watch { returns_of: Some(function.into()), ..Watch::default() }
}

#[test]
#[ignore = "make test-diagnose"]
fn counts_the_lines_that_ran() {
    for build in watched() {
        let program = build.program(FLOW);
        let whole = program.observe(&Watch::default(), "return");
        for (index, text) in FLOW.lines().enumerate() {
            if let Some((_, count)) = text.split_once("// ran ") {
                assert_eq!(times(&whole, index + 1).to_string(), count[..1], "{text}");
            }
        }
        assert_eq!(Vec::from_iter(&whole.functions), ["find", "finish", "main", "skip", "twice"]);
        assert_eq!(times(&whole, line(FLOW, "after")), 1);

        let cut = program.observe(&Watch::default(), "exit");
        assert_eq!((times(&cut, line(FLOW, "finishes")), times(&cut, line(FLOW, "after"))), (1, 0));
        let exit = [("finish", line(FLOW, "exits")), ("main", line(FLOW, "finishes"))];
        assert_eq!(places(&cut.exit.unwrap().frames), exit);
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn keeps_the_return_statement_that_was_taken() {
    for build in watched() {
        let program = build.program(FLOW);
        for (function, mark, value) in [
            ("find", "found", "i = 2"),
            ("skip", "skipped", "count = -> 1"),
            ("twice", "doubled", "result = 4"),
        ] {
            let observation = program.observe(&returns_of(function), "return");
            let frames = observation.returned.unwrap().frames;
            assert_eq!(places(&frames)[0], (function, line(FLOW, mark)));
            assert!(values(&frames[0].variables).contains(&value.into()), "{frames:?}");
            assert_eq!(places(&observation.exit.unwrap().frames), [("main", line(FLOW, "returns"))]);
        }
        assert_eq!(program.observe(&returns_of("never"), "return").returned, None);
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn keeps_the_last_of_many_returns() {
    const TEXT: &str = "
        static int total;
        static void add(int number) {
            total += number;
        }
        int main(void) {
            for (int i = 1; i <= 2000; i++) add(i);
        }";
    for build in watched() {
        let returned = build.program(TEXT).observe(&returns_of("add"), "").returned.unwrap();
        assert_eq!(values(&returned.frames[0].variables), ["number = 2000"]);
        assert_eq!(values(&returned.globals), ["total = 2001000"]);
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn runs_quietly_where_there_is_no_folder_for_records() {
    let folder = tempfile::tempdir().unwrap();
    let work = folder.path().join("work");
    std::fs::create_dir(&work).unwrap();
    for build in [plain(), watched()].concat() {
        let program = build.program(FLOW);
        let watch = Watch { logs_calls: true, ..returns_of("find") };
        let output = program.command(&watch).current_dir(&work).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(3), Vec::new()));
        assert_eq!(folder.path().read_dir().unwrap().count() + work.read_dir().unwrap().count(), 1);

        let (outcome, observation) = program.run(&Watch::default(), "return");
        assert_eq!(outcome.ending, Ending::Exited(3));
        assert!(observation.has_started && observation.steps > 20);
    }
}
