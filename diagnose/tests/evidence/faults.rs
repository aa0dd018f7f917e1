//! Crashes, undefined behaviour, leaks and endless runs.

use crate::harness::{line, places, plain, sanitized, times, values, watched};
use huffman_diagnose::observe::{Fault, Region, Style, Watch};
use huffman_diagnose::sandbox::Ending;
use std::io::Read;
use std::process::Command;

const FAULTS: &str = include_str!("faults.c.txt");

fn at(mark: &str) -> usize {
    line(FAULTS, mark)
}

#[test]
#[ignore = "make test-diagnose"]
fn shows_the_values_at_a_crash() {
    for build in watched() {
        let program = build.program(FAULTS);
        for finds_use_after_return in [false, true] {
            let observation = program.observe(&Watch { finds_use_after_return, ..Watch::default() }, "null");
            assert_eq!((times(&observation, at("follows")), observation.undefined.len()), (1, 0));
            let crash = observation.crash.unwrap();
            assert_eq!(crash.fault, Fault::NullPointer);
            assert_eq!(places(&crash.snapshot.frames), [("follow", at("follows")), ("main", at("calls"))]);
            let frame = &crash.snapshot.frames[0];
            let expected = [
                "node = -> {symbol = 97 'a', left = NULL, right = NULL}",
                "word = \"ban\"",
                "code = -> {top = 3, bits = 05 00 00 ...}",
                "size = 2",
                "leaves = (never set)",
                "is_done = true",
                "counts = {[97] = 3, [110] = 2, the rest 0}",
                "sized = {7, 8}",
                "i = 4294967295",
            ];
            let mut found = values(&frame.variables);
            // Without the sanitizers, clang's place for this array is a register that is not saved.
            if !build.has_sanitizers && frame.variable("sized").is_none() {
                found.insert(7, expected[7].into());
            }
            assert_eq!(found, expected);
            assert!(
                frame.variable("leaves").unwrap().is_unset && frame.variable("size").unwrap().is_argument
            );
            let mut globals = values(&crash.snapshot.globals);
            globals.sort();
            assert_eq!(
                globals,
                ["calls = 1", "filled = -1", "outgoing = 05 00 00 00 00 00 00 00 00 00 00 00 ..."]
            );
        }
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn names_faults_without_the_sanitizers_help() {
    for build in [plain(), watched()].concat() {
        let program = build.program(FAULTS);
        let crash = program.observe(&Watch::default(), "assert").crash.unwrap();
        assert_eq!(
            (crash.fault, places(&crash.snapshot.frames)),
            (Fault::Abort, vec![("main", at("asserts"))])
        );

        let observation = program.observe(&Watch::default(), "recursion");
        assert_eq!(times(&observation, at("unwinds")), 0);
        let crash = observation.crash.unwrap();
        assert_eq!(crash.fault, Fault::StackOverflow);
        assert_eq!(places(&crash.snapshot.frames), [("recurse", at("recurses")); 8]);

        let observation = program.observe(&Watch::default(), "grow");
        assert!((1 << 20..2 << 20).contains(&observation.deepest_stack));
        assert!((at("grows")..at("grows") + 3).contains(&observation.deepest_function.unwrap().line));
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn reads_the_sanitizers_reports() {
    for build in sanitized() {
        let program = build.program(FAULTS);
        let (outcome, observation) = program.run(&Watch::default(), "freed");
        assert!(
            outcome.stderr.is_empty() && observation.log.contains(&format!("in main main.c:{}", at("uses")))
        );
        let crash = observation.crash.unwrap();
        assert_eq!(crash.fault, Fault::UseAfterFree);
        assert_eq!(crash.snapshot.frames[0].variable("node").unwrap().value, "-> freed memory");
        assert_eq!((crash.allocated[0].line, crash.freed[0].line), (at("allocates"), at("frees")));

        let (region, variable) = (Region::Local, Some("code".into()));
        let overflow =
            Fault::OutOfBounds { region, is_write: true, offset: Some(36), size: Some(36), variable };
        assert_eq!(program.observe(&Watch::default(), "overflow").crash.unwrap().fault, overflow);

        let gone =
            Fault::UseAfterScope { variable: Some("local".into()), function: Some("keep_address".into()) };
        let watch = Watch { finds_use_after_return: true, ..Watch::default() };
        assert_eq!(program.observe(&watch, "gone").crash.unwrap().fault, gone);

        let (outcome, observation) = program.run(&Watch::default(), "index");
        assert_eq!((outcome.ending, &outcome.stderr[..]), (Ending::Exited(0), &b"went on"[..]));
        let [event] = &observation.undefined[..] else { panic!("{observation:?}") };
        assert_eq!(event.fault, Fault::Index { index: -1, array_type: "uint8_t[32]".into() });
        assert_eq!(places(&event.snapshot.frames), [("main", at("indexes"))]);

        let halts = Watch { halts: true, finds_leaks: true, ..Watch::default() };
        assert_eq!(program.run(&halts, "nothing").0.ending, Ending::Exited(0));
        assert_eq!(program.run(&halts, "index").0.ending, Ending::Exited(99));
        let (outcome, observation) = program.run(&halts, "leak");
        assert_eq!(outcome.ending, Ending::Exited(if observation.could_not_find_leaks { 4 } else { 99 }));
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn keeps_the_exit_status_where_leaks_cannot_be_found() {
    for build in sanitized() {
        let watch = Watch { finds_leaks: true, halts: true, ..Watch::default() };
        let (outcome, observation) = build.program(include_str!("no_ptrace.c.txt")).run(&watch, "");
        assert_eq!(
            (outcome.ending, outcome.stdout, outcome.stderr),
            (Ending::Exited(4), b"kept".into(), Vec::new())
        );
        assert!(observation.could_not_find_leaks && observation.crash.is_none());
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn fills_the_heap() {
    const TEXT: &str = "
        #include <stdlib.h>
        int main(void) {
            free(malloc(4));
            int *small = malloc(4), *large = malloc(100000);
            int first = *small, last = large[24999];
            return 0;
        }";
    for build in watched() {
        let program = build.program(TEXT);
        for (zeroes_heap, value) in [(false, "(never set)"), (true, "0")] {
            let exit = program.observe(&Watch { zeroes_heap, ..Watch::default() }, "").exit.unwrap();
            assert_eq!(
                values(&exit.frames[0].variables)[2..],
                [format!("first = {value}"), format!("last = {value}")]
            );
        }
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn stops_in_the_function_that_loops() {
    for build in [plain(), watched()].concat() {
        let program = build.program(FAULTS);
        let signalled = |mistake| {
            let mut running = program.start(&Watch::default(), mistake);
            // It closes its output just before it begins.
            running.child.stdout.take().unwrap().read_to_end(&mut Vec::new()).unwrap();
            let id = running.child.id();
            let is_asleep = || std::fs::read_to_string(format!("/proc/{id}/stat")).unwrap().contains(") S ");
            while mistake == "wait" && !is_asleep() {
                std::thread::yield_now();
            }
            assert!(Command::new("sh").args(["-c", &format!("kill -USR2 {id}")]).status().unwrap().success());
            program.executable.observe(&running.finish())
        };
        let budget = Watch { step_budget: Some(1000), ..Watch::default() };
        for (observation, is_over_budget) in
            [(program.observe(&budget, "spin"), true), (signalled("spin"), false)]
        {
            let stop = observation.stop.unwrap();
            let frame = &stop.snapshot.frames[0];
            assert_eq!((frame.function.as_str(), stop.is_over_budget), ("spin", is_over_budget));
            assert!((at("loops")..=at("spins")).contains(&frame.line));
            assert!(stop.lines.iter().any(|location| location.line == at("spins")));
            assert!(stop.lines.iter().all(|location| location.line < at("grows")));
            let is_watched = build.style == Style::Watched;
            assert_eq!(
                frame.variable("limit").map(|limit| limit.value.as_str()),
                is_watched.then_some("256")
            );
            assert_eq!(observation.closed_streams, is_watched);
        }
        let stop = signalled("wait").stop.unwrap();
        assert_eq!((places(&stop.snapshot.frames), stop.lines.len()), (vec![("main", at("waits"))], 0));

        let (outcome, observation) = program.run(&budget, "child");
        assert_eq!((outcome.ending, outcome.stderr), (Ending::Exited(0), Vec::new()));
        assert!(observation.stop.is_none() && observation.undefined.is_empty() && observation.log.is_empty());
        assert!(observation.steps < 1000 && !observation.functions.contains("spin"));
    }
}
