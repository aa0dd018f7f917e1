//! Things that go wrong around a run, each made to happen for real.

use crate::support::{Folder, Outcome, data};
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::FromRawFd;
use std::os::unix::fs::FileExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Stdio;
use std::ptr::null_mut;
use std::time::Duration;

/// Polls for an event. The limit only turns a hang into a failure.
fn wait_for<T>(mut event: impl FnMut() -> Option<T>) -> T {
    let polled = (0..6000).find_map(|_| {
        std::thread::sleep(Duration::from_millis(10));
        event()
    });
    polled.expect("it never happened")
}

#[test]
fn a_signal_leaves_no_temporary_file_and_the_old_output_intact() {
    let folder = Folder::new();
    let packed = folder.write("in", data::text(900_000)).run("encode -i in").ok().stdout;
    for (program, signal) in [
        ("encode", libc::SIGINT),
        ("decode", libc::SIGINT),
        ("encode", libc::SIGTERM),
        ("decode", libc::SIGTERM),
        ("encode", libc::SIGPROF),
        ("decode", libc::SIGSYS),
        ("decode", libc::SIGRTMIN()),
        ("encode", libc::SIGKILL),
    ] {
        let mut command = folder.write("out", "old").command(&format!("ulimit -c 0; exec {program} -o out"));
        // SAFETY: `signal` is safe after a fork. A background job would inherit an ignored SIGINT.
        unsafe { command.pre_exec(|| Ok(_ = libc::signal(libc::SIGINT, libc::SIG_DFL))) };
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        input.write_all(&packed[..packed.len() - 1]).unwrap();
        // The pipe holds less than that, so the program is in mid-run.
        // SAFETY: no memory is passed.
        unsafe { libc::kill(child.id() as i32, signal) };
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!((folder.names(), folder.read("out")), (vec!["in".into(), "out".into()], b"old".to_vec()));
    }
}

#[test]
fn a_size_limit_at_any_stage_is_one_line_and_loses_nothing() {
    let folder = Folder::new();
    folder.write("in", data::noise(8 << 20)).write("out", "old").run("encode -i in -o packed").ok();
    // In blocks of 512 bytes: before the header, inside the tree, and among the codes.
    for blocks in [0, 1, 9000] {
        for command in ["encode -i in", "decode -i packed"] {
            folder
                .run(&format!("ulimit -f {blocks}; {command} -o out"))
                .fails(&["out: cannot write: File too large"]);
        }
    }
    folder
        .run("ulimit -f 100; cat in 2>/dev/null | TMPDIR=. encode -o out")
        .fails(&["temporary copy in .", "File too large"]);
    folder.run("echo x | TMPDIR=missing encode -o out").fails(&[
        "temporary copy in missing",
        "TMPDIR",
        "No such file",
    ]);
    assert_eq!((folder.names().len(), folder.read("out")), (3, b"old".to_vec()));
}

#[test]
fn a_closed_pipe_is_an_error_and_not_a_signal() {
    let folder = Folder::new();
    folder.write("in", data::text(8 << 20)).run("encode -i in -o packed").ok();
    for command in ["encode -i in", "decode -i packed", "huffmann 1 in /dev/stdout"] {
        let mut child =
            folder.command(command).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        Outcome::from(child.wait_with_output().unwrap()).fails(&["cannot write: Broken pipe"]);
    }
}

#[test]
fn non_blocking_pipes_that_trickle_lose_nothing() {
    let (folder, input) = (Folder::new(), data::text(300_000));
    let pass = |program: &str, bytes: Vec<u8>| {
        let mut command = folder.command(&format!("exec {program}"));
        // SAFETY: `fcntl` is safe after a fork.
        unsafe {
            command.pre_exec(|| Ok(_ = [0, 1].map(|fd| libc::fcntl(fd, libc::F_SETFL, libc::O_NONBLOCK))))
        };
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        std::thread::spawn(move || {
            for piece in bytes[..40].chunks(3).chain(bytes[40..].chunks(9001)) {
                std::thread::sleep(Duration::from_millis(2));
                pipe.write_all(piece).unwrap();
            }
        });
        std::thread::sleep(Duration::from_millis(200));
        Outcome::from(child.wait_with_output().unwrap()).ok().stdout
    };
    assert!(pass("decode", pass("encode", input.clone())) == input);
}

#[test]
fn an_input_that_changes_between_the_passes_gives_an_error_or_a_file_that_decodes() {
    const SIZE: u64 = 6 << 20;
    let (encode, huffmann, huff) =
        ("encode -i in", "huffmann 1 in /dev/stdout", "ln -s /dev/stdout in.huff; huff in");
    let (decode, dehuffmann, unhuff) =
        ("decode -i packed", "huffmann 2 packed /dev/stdout", "unhuff packed; cat packed.unhuff");
    // A change is some bytes to write at an offset, or else a new end there.
    let cases: [(_, _, &[u8], _); _] = [
        (encode, SIZE, b"more", Ok(decode)),
        (encode, SIZE - 4, b"eeee", Ok(decode)),
        (encode, SIZE - 4, b"\x80", Err("the byte at offset 6291452 has no code")),
        (encode, SIZE - 4, b"", Err("it ends after 6291452 of 6291456 bytes")),
        (huffmann, SIZE, b"more", Ok(dehuffmann)),
        (huffmann, SIZE - 4, b"eeee", Err("it now holds other bytes")),
        (huffmann, SIZE - 4, b"", Err("it ends after")),
        (huff, SIZE, b"more", Ok(unhuff)),
        (huff, SIZE - 4, b"\xff", Err("has no code")),
        (huff, SIZE - 4, b"", Err("it ends after")),
    ];
    for (command, offset, bytes, expected) in cases {
        let folder = Folder::new();
        let mut command = folder.write("in", data::text(SIZE as usize)).command(command);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // The first byte comes after the first pass, and the full pipe holds up the second.
        let mut first = [0];
        child.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
        let input = File::options().write(true).open(folder.path("in")).unwrap();
        if bytes.is_empty() { input.set_len(offset) } else { input.write_all_at(bytes, offset) }.unwrap();
        let outcome = Outcome::from(child.wait_with_output().unwrap());
        match expected {
            Err(cause) => drop(outcome.fails(&["in: the input changed", cause])),
            Ok(restore) => {
                folder.write("packed", [&first, &outcome.ok().stdout[..]].concat());
                assert!(folder.run(restore).ok().stdout == folder.read("in")[..SIZE as usize]);
            }
        }
    }
}

#[test]
fn standard_input_may_start_at_an_offset() {
    let script = "{ dd bs=4 count=1 of=/dev/null; encode; } < in > packed; (printf skip; cat packed) > both; \
                  { dd bs=4 count=1 of=/dev/null; decode; } < both";
    assert_eq!(Folder::new().write("in", "skipbanana").run(script).ok().stdout, b"banana");
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_whose_size_is_wrong_is_read_whole() {
    let folder = Folder::new();
    // The first claims 0 bytes and the second 4096.
    for path in ["/proc/version", "/sys/devices/system/cpu/online"] {
        let script =
            format!("encode -i {path} | decode; huffmann 1 {path} packed; huffmann 2 packed /dev/stdout");
        assert_eq!(folder.run(&script).ok().stdout, std::fs::read(path).unwrap().repeat(2));
    }
    // This one differs each time it is read.
    assert_eq!(folder.run("encode -i /proc/sys/kernel/random/uuid | decode").ok().stdout.len(), 37);
}

#[test]
fn a_slow_run_shows_progress_on_a_terminal_only_and_erases_it() {
    let folder = Folder::new();
    let packed = folder.write("in", data::text(5_000_000)).run("encode -i in").ok().stdout;
    for (program, expected) in [("encode", "\rencode: reading: "), ("decode", " of 5 MB")] {
        let (mut screen, mut terminal) = (0, 0);
        // SAFETY: `openpty` stores two new descriptors, which nothing else owns.
        let (mut screen, terminal) = unsafe {
            assert_eq!(libc::openpty(&mut screen, &mut terminal, null_mut(), null_mut(), null_mut()), 0);
            for fd in [screen, terminal] {
                libc::fcntl(fd, libc::F_SETFD, libc::FD_CLOEXEC);
            }
            libc::fcntl(screen, libc::F_SETFL, libc::O_NONBLOCK);
            (File::from_raw_fd(screen), File::from_raw_fd(terminal))
        };
        let mut runs = [("shown", terminal.try_clone().unwrap().into()), ("quiet", Stdio::piped())].map(
            |(name, stderr)| {
                folder
                    .command(&format!("exec {program} -o {name}"))
                    .stdin(Stdio::piped())
                    .stderr(stderr)
                    .spawn()
                    .unwrap()
            },
        );
        let (most, last) = packed.split_at(packed.len() - 1);
        runs.iter_mut().rev().for_each(|run| run.stdin.as_mut().unwrap().write_all(most).unwrap());
        let mut shown = Vec::new();
        let mut watch = |done: &dyn Fn(&str) -> bool| {
            wait_for(|| {
                let _would_block = screen.read_to_end(&mut shown);
                done(&String::from_utf8_lossy(&shown)).then_some(())
            });
        };
        watch(&|text| text.matches(expected).count() > 1);
        for mut run in runs {
            run.stdin.as_mut().unwrap().write_all(last).unwrap();
            assert_eq!(Outcome::from(run.wait_with_output().unwrap()).ok().stderr, "");
        }
        watch(&|text| text.ends_with(&format!("\r{:64}\r", "")) && !text.contains('\n'));
    }
}
