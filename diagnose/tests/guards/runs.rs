//! What goes into a run and what comes out, and the limits that need no special rights.

use crate::bench::{Bench, text, with_arguments};
use huffman_diagnose::sandbox::{Ending, File, Patience, Run, Settings, Stream};
use std::time::Duration;

const COPY: &str =
    "char block[4096]; for (int n; (n = read(0, block, sizeof block)) > 0;) write(1, block, n);";

#[test]
fn streams_of_any_size_go_through_files_and_pipes() {
    let bench = Bench::new();
    let copy = bench.program(COPY);
    for size in [0, 5, 3 << 20] {
        let bytes: Vec<u8> = (0..size).map(|index| (index % 251) as u8).collect();
        for stream in [Stream::File, Stream::Pipe] {
            let (stdin, stdout) = (stream("in".into()), stream("out".into()));
            let run = Run { files: vec![File::new("in", bytes.clone())], stdin, stdout, ..copy.clone() };
            assert!(bench.passes(&run).outputs == [File::new("out", bytes.clone())], "{size} bytes");
        }
    }
    let files = vec![File::new("in", vec![0; 1 << 20])];
    bench.passes(&Run { files, stdin: Stream::Pipe("in".into()), ..bench.program("close(0);") });
}

#[test]
fn a_run_gets_its_name_arguments_and_environment() {
    let bench = Bench::new();
    let run = bench.program(
        r#"printf("%s|%s|%s|%d", argv[0], argv[1], getenv("WORD"), getenv("HOME") != NULL);
        fputs("oh", stderr); return 3;"#,
    );
    let run = Run { environment: vec![("WORD".into(), "x".into())], ..with_arguments(&run, &["a b"]) };
    let outcome = bench.sandbox.run(&run).unwrap();
    assert_eq!(outcome.ending, Ending::Exited(3));
    assert_eq!([text(&outcome.stdout), text(&outcome.stderr)], ["./main|a b|x|0", "oh"]);
}

#[test]
fn records_come_back_and_are_not_output() {
    let bench = Bench::new();
    let outcome = bench.passes(&bench.program(
        r#"CHECK(write(creat("../records/big", 0600), calloc(32 << 20, 1), 32 << 20) == 32 << 20);
        CHECK(symlink("/etc/passwd", "../records/link") == 0 && mkfifo("../records/fifo", 0600) == 0);"#,
    ));
    let sizes: Vec<_> = outcome.records.iter().map(|(name, bytes)| (name.as_str(), bytes.len())).collect();
    assert_eq!(sizes, [("big", 32 << 20)]);
}

#[test]
fn a_request_that_makes_no_sense_is_an_error() {
    let bench = Bench::new();
    let run = bench.program("");
    for (run, cause) in [
        (Run { files: vec![File::new("../up", *b"")], ..run.clone() }, "inside its folder"),
        (Run { stdin: Stream::Pipe("absent".into()), ..run.clone() }, "not among its files"),
        (Run { program: bench.place.path().join("absent"), ..run.clone() }, "cannot run"),
        (with_arguments(&run, &["a\0b"]), "nul byte"),
    ] {
        let error = format!("{:#}", bench.sandbox.run(&run).unwrap_err());
        assert!(error.contains(cause), "{error}");
    }
    assert!(bench.tool(&["nonesuch"]).unwrap_err().to_string().contains("no such program"));
    assert!(bench.place.write("/absolute", "").is_err());
}

#[test]
fn endless_output_is_stopped_wherever_it_goes() {
    let bench = Bench::with(Settings { time_limit: Duration::from_secs(100), ..Settings::default() });
    let run = bench.program(
        r#"mkdir("deep", 0700);
        FILE *file = argc > 1 ? fopen(argv[1], "w") : stdout;
        for (;;) fputs("some words of debug output\n", file);"#,
    );
    for run in [
        with_arguments(&run, &["out"]),
        with_arguments(&run, &["deep/out"]),
        with_arguments(&run, &["/dev/stderr"]),
        Run { stdout: Stream::Pipe("out".into()), ..run.clone() },
        run,
    ] {
        assert_eq!(bench.ending(&run), Ending::TooMuchOutput, "{run:?}");
    }
    let run = bench.program(r#"write(creat("out", 0600), calloc(1 << 20, 1), 1 << 20);"#);
    assert_eq!(bench.ending(&run), Ending::TooMuchOutput);
    bench.passes(&Run { output_size: 1 << 20, ..run });
}

#[test]
fn a_run_that_gets_nowhere_is_told_to_stop_and_then_killed() {
    let bench = Bench::with(Settings { time_limit: Duration::from_millis(500), ..Settings::default() });
    let run = bench.program(
        r#"sigset_t stop; sigemptyset(&stop); sigaddset(&stop, SIGUSR2); sigprocmask(SIG_BLOCK, &stop, NULL);
        if (argv[1][0] == 'c' && fork() == 0) for (;;);
        if (argv[1][0] == 'd') for (;;);
        sigwait(&stop, &argc); write(creat("../records/stop", 0600), "here", 4);"#,
    );
    for way in ["waits", "child spins"] {
        let outcome = bench.sandbox.run(&with_arguments(&run, &[way])).unwrap();
        assert_eq!((outcome.ending, text(&outcome.records["stop"])), (Ending::Hung, "here".into()), "{way}");
    }
    let deaf = with_arguments(&run, &["deaf"]);
    assert_eq!(bench.ending(&deaf), Ending::Hung);
    assert_eq!(bench.ending(&Run { patience: Patience::Timed, ..deaf }), Ending::TooSlow);
}

#[test]
fn a_library_in_the_shared_folder_loads() {
    let bench = Bench::new();
    assert!(bench.compile("int seven(void) { return 7; }", &["-shared", "-fPIC"]).has_succeeded);
    let library = std::fs::read(bench.place.path().join("src/main")).unwrap();
    bench.sandbox.share("libseven.so", library).unwrap();
    let folder = format!("-L{}", bench.sandbox.shared_folder().display());
    bench.passes(&bench.program_with("int seven(void); CHECK(seven() == 7);", &[&folder, "-lseven"]));
}

#[test]
fn coursework_that_speaks_of_a_full_disk_only_fails_to_compile() {
    let compiled = Bench::new().compile("#error No space left on device\n", &[]);
    assert!(!compiled.has_succeeded && compiled.log.contains("No space left"), "{}", compiled.log);
}
