//! Calls, the line that wrote a bit, and records that were damaged.

use crate::harness::{Build, Program, line, places, sanitized, values, watched};
use huffman_diagnose::observe::{Call, Fault, Observation, Target, Watch};
use huffman_diagnose::sandbox::Ending;

const CALLS: &str = include_str!("calls.c.txt");

fn program(build: &Build) -> Program {
    build.program_of(&[
        ("main.c", CALLS),
        ("course.h", include_str!("course.h.txt")),
        ("reference.c", include_str!("reference.c.txt")),
    ])
}

fn logging() -> Watch {
    Watch { logs_calls: true, ..Watch::default() }
}

fn first<'a>(observation: &'a Observation, function: &str) -> &'a Call {
    observation.calls.iter().find(|call| call.function == function).unwrap()
}

#[test]
#[ignore = "make test-diagnose"]
fn logs_calls_by_their_content() {
    let mut digests = Vec::new();
    for build in watched() {
        let program = program(&build);
        let (tree, other_tree) = (program.observe(&logging(), "3"), program.observe(&logging(), "4"));
        let call = first(&tree, "build");
        assert_eq!(call.caller.as_ref().unwrap().line, line(CALLS, "builds"));
        assert!(call.arguments[0].value.starts_with("{[1] = 3, [98] = 1, "));
        assert_eq!(
            call.result.as_ref().unwrap().value,
            "-> {symbol = 219, weight = 1, left = -> ..., right = NULL}"
        );
        assert_eq!(first(&tree, "queue_is_empty").digests, [0]);
        // The trees differ only in their deepest nodes.
        assert_eq!(first(&tree, "weigh").arguments, first(&other_tree, "weigh").arguments);
        assert_ne!(first(&tree, "weigh").digests, first(&other_tree, "weigh").digests);
        digests.push([call.digests[0], first(&tree, "weigh").digests[0]]);

        let (outcome, files) = program.run(&logging(), "files");
        // The first descriptor was free, and errno was kept.
        assert_eq!((outcome.ending, &outcome.stdout[..]), (Ending::Exited(3), &b"done\n"[..]));
        let open = ["path = \"out\"", "flags = O_RDWR | O_CREAT | O_TRUNC", "mode = 0600"];
        assert_eq!(values(&first(&files, "open").arguments), open);
        assert_eq!(
            values(&first(&files, "write_some").arguments),
            ["outfile = 3", "buf = 01 02", "nbytes = 2"]
        );
        assert_eq!(first(&files, "read_some").digests[..2], [0, 0]);
        assert_eq!(values(&first(&files, "read").after), ["buf = 02 03 04"]);
        assert_eq!(values(&first(&files, "fputc").arguments), ["c = 97 'a'", "stream = -> the file \"out\""]);
        assert_eq!(first(&files, "printf").caller.as_ref().unwrap().line, line(CALLS, "prints"));

        let bits = program.observe(&logging(), "bits");
        assert_eq!((bits.calls.len(), bits.call_counts["put_bit"]), (301, 400));
        assert_eq!(places(&bits.exit.unwrap().frames), [("main", line(CALLS, "quits"))]);
    }
    assert!(digests.iter().all(|pair| *pair == digests[0] && !pair.contains(&0)));
}

#[test]
#[ignore = "make test-diagnose"]
fn finds_the_line_that_wrote_a_bit() {
    for build in watched() {
        let program = program(&build);
        let wrote = |choice, file: Option<&str>, bit| {
            let write = Some(Target { file: file.map(String::from), bit });
            Some(program.observe(&Watch { write, ..Watch::default() }, choice).wrote?.frames.remove(0))
        };
        assert_eq!(wrote("files", Some("out"), 15).unwrap().line, line(CALLS, "first write"));
        assert_eq!(wrote("files", Some("out"), 16).unwrap().line, line(CALLS, "second write"));
        assert_eq!(wrote("files", Some("out"), 40).unwrap().variable("letter").unwrap().value, "98");
        assert_eq!(wrote("files", Some("out"), 56), None);
        assert_eq!(wrote("files", None, 8).unwrap().line, line(CALLS, "prints"));
        let frame = wrote("bits", Some("out"), 11).unwrap();
        assert_eq!((frame.line, frame.variable("i").unwrap().value.as_str()), (line(CALLS, "puts"), "3"));
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn traces_a_leak_through_code_with_no_frame_pointers() {
    for build in sanitized() {
        let (outcome, observation) = program(&build)
            .run(&Watch { finds_leaks: true, has_whole_stacks: true, ..Watch::default() }, "3");
        assert_eq!(outcome.ending, Ending::Exited(0));
        assert_eq!(observation.leaks.len(), usize::from(!observation.could_not_find_leaks));
        for leak in observation.leaks {
            assert_eq!(leak.fault, Fault::Leak { bytes: 32, blocks: 1 });
            assert_eq!(places(&leak.snapshot.frames)[0], ("use_tree", line(CALLS, "builds")));
        }
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn survives_records_that_were_scribbled_on() {
    let program = program(&sanitized()[0]);
    let watch = Watch { finds_leaks: true, returns_of: Some("use_tree".into()), ..logging() };
    let mut seed = 1_u64;
    let mut random = move || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize
    };
    for choice in ["3", "files"] {
        let (outcome, sound) = program.run(&watch, choice);
        let mut changed = 0;
        for _ in 0..300 {
            let mut damaged = outcome.clone();
            for bytes in damaged.records.values_mut().filter(|bytes| bytes.len() >= 8) {
                let used = bytes.iter().rposition(|&byte| byte != 0).unwrap_or(0) / 8;
                for _ in 0..8 {
                    let at = random() % used.min(1 << (random() % 16)).max(1) * 8;
                    let word =
                        [0, 1, u64::MAX, 1 << 63, random() as u64 % 64, 0x40_0000 + random() as u64 % 0x8000];
                    bytes[at..at + 8].copy_from_slice(&word[random() % word.len()].to_le_bytes());
                }
            }
            changed += usize::from(program.executable.observe(&damaged) != sound);
        }
        assert!(changed > 100);
    }
}
