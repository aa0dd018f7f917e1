//! The limits on a run's processes, and what they may still do.

use crate::bench::{Bench, text, with_arguments};
use crate::machine::Machine::*;
use crate::machine::{GUARDED, on};
use huffman_diagnose::sandbox::{Ending, Guard, Run, Settings, was_interrupted};
use std::path::Path;
use std::time::Duration;

#[test]
#[ignore = "make test-diagnose"]
fn a_run_has_256_processes_and_none_outlives_it() {
    on(GUARDED, |_| {
        let bench = Bench::new();
        let run = bench.program(
            r#"setbuf(stdout, NULL);
            for (int i = 0; i < 600; i++) {
                int child = fork();
                if (child == 0) { setsid(); setpgid(0, 0); sleep(60); _exit(0); }
                if (child > 0) printf("%d\n", child);
            }"#,
        );
        let children = text(&bench.sandbox.run(&run).unwrap().stdout);
        assert_eq!(children.lines().count(), 255);
        assert!(children.lines().all(|pid| !Path::new("/proc").join(pid).exists()));
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn a_run_that_stays_root_is_stopped_if_it_has_too_many_processes() {
    on(&[RootWhoStaysRoot], |_| {
        let bench = Bench::new();
        let run = bench.program("for (int i = 0; i < 300 && fork() != 0; i++); pause();");
        assert_eq!(bench.ending(&run), Ending::TooMuchMemory);
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn the_memory_limit_is_for_the_whole_run() {
    on(&[Root, User, Container], |_| {
        let bench = Bench::with(Settings { memory_limit: Some(100 << 20), ..Settings::default() });
        let run = bench.program(
            r#"char *block = malloc(40 << 20);
            memset(block, 1, 40 << 20);
            for (int i = 0; i < 4; i++) {
                if (fork() != 0) continue;
                if (argc == 1) { usleep(200000); _exit(0); }
                if (argv[1][0] == 'o' && fork() != 0) _exit(0);
                memset(block, 2, 40 << 20);
                pause();
            }
            while (wait(NULL) > 0);
            if (argc > 1) pause();"#,
        );
        // Memory that forks share counts once.
        bench.passes(&run);
        for who in ["children", "orphans"] {
            assert_eq!(bench.ending(&with_arguments(&run, &[who])), Ending::TooMuchMemory, "{who}");
        }
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn a_run_has_no_sockets_and_signals_no_other_program() {
    on(GUARDED, |_| {
        let bench = Bench::new();
        bench.passes(&bench.program("CHECK(socket(AF_INET, SOCK_DGRAM, 0) < 0 && errno == EPERM);"));
        let signalled = bench.ending(&bench.program("return kill(getppid(), 0) == 0;"));
        assert_eq!(signalled == Ending::Exited(1), bench.sandbox.missing_guards().contains(&Guard::Signals));
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn leaks_are_found_and_addresses_stay_the_same() {
    on(GUARDED, |_| {
        let statements = r#"printf("%p %p %p", &argc, malloc(77), puts); fflush(stdout);"#;
        let mut addresses = Vec::new();
        for bench in [Bench::new(), Bench::new()] {
            let environment =
                vec![("LSAN_OPTIONS".into(), "use_stacks=0:use_registers=0:symbolize=0".into())];
            let run = bench.program_with(statements, &["-fsanitize=address,undefined"]);
            let outcome = bench.sandbox.run(&Run { environment, is_sanitized: true, ..run }).unwrap();
            assert!(text(&outcome.stderr).contains("Direct leak of 77 byte"), "{}", text(&outcome.stderr));
            addresses.push(text(&outcome.stdout));
        }
        assert!(addresses[0].starts_with("0x") && addresses[0] == addresses[1], "{addresses:?}");
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn reading_counts_as_progress_even_where_root_may_not_trace() {
    on(&[User, Container], |_| {
        let bench = Bench::with(Settings { time_limit: Duration::from_secs(1), ..Settings::default() });
        bench.passes(&bench.program(
            r#"long clock(void);
            for (int zero = open("/dev/zero", O_RDONLY); clock() < 400000;) read(zero, &argc, 1);"#,
        ));
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn time_in_which_a_run_has_no_cpu_is_not_its_own() {
    on(&[Root], |_| {
        let bench = Bench::with(Settings { time_limit: Duration::from_millis(300), ..Settings::default() });
        // It gives way to a busy thread on its one CPU, for longer than the limit.
        let run = bench.program(
            r#"long time(long *), clock(void);
            nice(19);
            for (long end = time(NULL) + 2; time(NULL) < end && clock() < 100000;) write(1, "x", 1);"#,
        );
        // SAFETY: all zeros is an empty set of CPUs, and the size is the set's.
        unsafe {
            let mut cpus: libc::cpu_set_t = std::mem::zeroed();
            libc::CPU_SET(libc::sched_getcpu() as usize, &mut cpus);
            assert_eq!(libc::sched_setaffinity(0, size_of_val(&cpus), &cpus), 0);
        }
        std::thread::scope(|scope| {
            let running = scope.spawn(|| bench.ending(&run));
            while !running.is_finished() {}
            assert_eq!(running.join().unwrap(), Ending::Exited(0));
        });
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn an_interrupt_ends_the_run_and_all_later_ones() {
    on(&[Root, User], |_| {
        // SAFETY: no memory is passed.
        unsafe { libc::signal(libc::SIGTERM, libc::SIG_DFL) };
        let bench = Bench::with(Settings { time_limit: Duration::from_secs(100), ..Settings::default() });
        let run = bench.program("fork(); pause();");
        let scratch = bench.place.path().parent().unwrap();
        let entries = || std::fs::read_dir(scratch).unwrap().count();
        let before = entries();
        std::thread::scope(|scope| {
            let running = scope.spawn(|| bench.sandbox.run(&run));
            while entries() == before && !running.is_finished() {}
            // SAFETY: no memory is passed.
            unsafe { libc::raise(libc::SIGTERM) };
            assert_eq!(running.join().unwrap().unwrap_err().to_string(), "interrupted");
        });
        assert!(was_interrupted() && bench.sandbox.run(&run).is_err());
        assert_eq!(entries(), before);
    });
}
