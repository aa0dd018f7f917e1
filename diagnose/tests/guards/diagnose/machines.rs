//! Machines that lack something, or are set up in an unusual way.

use crate::bench::{Bench, folder_in, with_arguments};
use crate::machine::Machine::*;
use crate::machine::{GUARDED, on, set_variable};
use huffman_diagnose::sandbox::Guard::*;
use huffman_diagnose::sandbox::{Sandbox, Settings, write_file};
use std::fs;
use std::path::Path;
use std::process::Command;

#[test]
#[ignore = "make test-diagnose"]
fn every_missing_guard_is_named() {
    on(&[GUARDED, &[UserWithNothing, RootWhoStaysRoot]].concat(), |machine| {
        let expected = match machine {
            RootWithOnlyLandlock => vec![PrivateMounts],
            UserWithOnlyLandlock => vec![PrivateMounts, ProcessLimit],
            Container => vec![Reads, Writes, PrivateMounts],
            UserWithNothing => {
                vec![OtherPlaces, Reads, Writes, PrivateMounts, SystemCalls, ProcessLimit, FixedAddresses]
            }
            RootWhoStaysRoot => vec![NotRoot, ProcessLimit],
            _ => vec![],
        };
        let bench = Bench::new();
        let mut missing = bench.sandbox.missing_guards();
        // This one depends on the kernel's age, and has its own test.
        missing.retain(|&guard| guard != Signals);
        assert_eq!(missing, expected);
        bench.passes(&bench.program(""));
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn a_compiler_in_a_private_folder_works_or_the_cause_is_named() {
    on(GUARDED, |machine| {
        let home = folder_in("/tmp", 0o700);
        fs::create_dir_all(home.path().join("opt/1.0/bin")).unwrap();
        std::os::unix::fs::symlink("1.0", home.path().join("opt/latest")).unwrap();
        for (wrapper, installation) in [("opt/latest/bin/cc", "opt/latest"), ("cc", "")] {
            let wrapper = home.path().join(wrapper);
            write_file(&wrapper, b"#!/bin/sh\necho wrapped > /dev/stderr\nexec cc \"$@\"\n", 0o755).unwrap();
            let readable = vec![home.path().join(installation)];
            let bench = Bench::with(Settings { readable, ..Settings::default() });
            bench.place.write("main.c", "int main(void) {}").unwrap();
            let result = bench.tool(&[wrapper.to_str().unwrap(), "main.c"]);
            if matches!(machine, RootWithOnlyLandlock | Container) {
                let error = result.unwrap_err().to_string();
                assert!(error.contains(&format!("no access to {} ", home.path().display())), "{error}");
                continue;
            }
            let outcome = result.unwrap();
            assert!(outcome.has_succeeded && outcome.log == "wrapped\n", "{}", outcome.log);
            // A run may need the libraries that came with it.
            let run = bench.program("CHECK(open(argv[1], O_RDONLY) >= 0);");
            bench.passes(&with_arguments(&run, &[wrapper.to_str().unwrap()]));
        }
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn a_private_tmpdir_works() {
    on(GUARDED, |machine| {
        let folder = folder_in("/var/tmp", 0o700);
        set_variable("TMPDIR", folder.path());
        let bench = Bench::new();
        bench.passes(&bench.program(""));
        let is_used = machine.has_mounts() || machine == UserWithOnlyLandlock;
        assert_eq!(bench.place.path().starts_with(folder.path()), is_used);
    });
}

/// Mounts an empty file system, which only this test sees.
fn mount(options: &str, folder: &Path) {
    assert!(
        Command::new("mount")
            .args(["-t", "tmpfs", "-o", options, "test"])
            .arg(folder)
            .status()
            .unwrap()
            .success()
    );
}

#[track_caller]
fn fails_with<T>(result: anyhow::Result<T>, cause: &str) {
    let error = format!("{:#}", result.err().expect("an error"));
    assert!(error.contains(cause) && error.contains("TMPDIR"), "{error}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_tmpdir_that_is_missing_noexec_or_full_is_named() {
    on(&[RootWhoMounts], |_| {
        let folder = Path::new("/var/tmp");
        mount("noexec", folder);
        set_variable("TMPDIR", folder.join("absent"));
        fails_with(Sandbox::new(Settings::default()), "No such file");
        set_variable("TMPDIR", folder);
        fails_with(Sandbox::new(Settings::default()), "noexec");

        mount("size=4m", folder);
        let bench = Bench::new();
        let run = bench.program(r#"write(creat("out", 0600), "x", 1);"#);
        bench.place.write("big.c", "char big[8 << 20] = {1};").unwrap();
        fails_with(bench.tool(&["cc", "-c", "big.c"]), "full");
        assert!(fs::write(folder.join("filler"), vec![1; 4 << 20]).is_err());
        fails_with(bench.sandbox.run(&run), "full");
        fails_with(bench.tool(&["cc", "src/main.c"]), "full");
        fails_with(Sandbox::new(Settings::default()), "full");
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn the_memory_limit_fits_a_container_of_768_mb() {
    on(&[RootWhoMounts], |_| {
        let groups = Path::new("/sys/fs/cgroup");
        mount("size=1m", groups);
        let limit = |jobs, memory_limit| {
            let sandbox = Sandbox::new(Settings { jobs, memory_limit, ..Settings::default() }).unwrap();
            (sandbox.jobs(), sandbox.memory_limit() >> 20)
        };
        assert_eq!(limit(4, None), (4, 1024));
        fs::create_dir(groups.join("memory")).unwrap();
        for file in ["memory.max", "memory/memory.limit_in_bytes"] {
            fs::write(groups.join(file), format!("{}\n", 768 << 20)).unwrap();
        }
        assert_eq!(
            [limit(1, None), limit(4, None), limit(1, Some(700 << 20))],
            [(1, 576), (2, 288), (1, 700)]
        );
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn an_inherited_limit_on_addresses_is_known_and_plain_runs_still_work() {
    on(&[Root, RootUnderAddressLimit], |machine| {
        let bench = Bench::new();
        assert_eq!(bench.sandbox.address_space_limit(), (machine != Root).then_some(4_096_000_000));
        bench.passes(&bench.program(""));
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn each_command_is_printed_as_shell_words_on_request() {
    let printed = on(&[Root], |_| {
        let quiet = Bench::new();
        quiet.passes(&quiet.program(""));
        let bench = Bench::with(Settings { is_verbose: true, ..Settings::default() });
        bench.ending(&with_arguments(&bench.program("return 3;"), &["it's", "\x1b[2J\n", ""]));
    });
    let Some(printed) = printed else { return };
    let lines: Vec<&str> = printed.lines().collect();
    assert!(lines.len() == 2 && lines.iter().all(|line| line.ends_with(" s")), "{printed}");
    assert!(lines[0].starts_with("+ cc -w src/main.c -o src/main  # status 0, "), "{printed}");
    assert!(lines[1].contains(r"/main 'it'\''s' $'\x1b[2J\n' ''  # status 3, "), "{printed}");
}
