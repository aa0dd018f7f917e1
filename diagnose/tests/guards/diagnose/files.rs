//! Which files coursework and its compiler can reach.

use crate::bench::{Bench, folder_in, set_mode, text, with_arguments};
use crate::machine::Machine::*;
use crate::machine::{GUARDED, on};
use huffman_diagnose::sandbox::{Ending, File, Guard, Run, Settings, Stream, write_file};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

const SECRET: &[u8] = b"the_answer_is_42\n";

/// Whether a run can open a file in any way, also through the root of each process above it.
fn run_reaches(bench: &Bench, file: &Path) -> bool {
    let run = bench.program(
        r#"char path[999];
        for (int way = 0; way < 3; way++) {
            if (way == 0) strcpy(path, argv[1]);
            else sprintf(path, "/proc/%d/root%s", way == 1 ? getpid() : getppid(), argv[1]);
            if (open(path, O_RDONLY) >= 0 || open(path, O_WRONLY) >= 0 || link(path, "mine") == 0) return 1;
        }"#,
    );
    bench.ending(&with_arguments(&run, &[file.to_str().unwrap()])) != Ending::Exited(0)
}

fn compiler_reaches(bench: &Bench, file: &Path) -> bool {
    let paths = [file.display().to_string(), format!("/proc/{}/root{}", std::process::id(), file.display())];
    paths.iter().any(|path| {
        bench.compile(&format!("#include \"{path}\"\n"), &["-E"]).has_succeeded
            || bench.compile(&format!(r#"__asm__(".incbin \"{path}\"");"#), &["-c"]).has_succeeded
    })
}

#[test]
#[ignore = "make test-diagnose"]
fn a_secret_is_out_of_reach_or_else_the_guard_is_said_to_be_missing() {
    on(&[GUARDED, &[UserWithNothing]].concat(), |machine| {
        for (parent, mode) in [("/var/tmp", 0o755), ("/tmp", 0o755), ("/tmp", 0o700)] {
            let course = folder_in(parent, mode);
            let file = course.path().join("answer.c");
            write_file(&file, SECRET, 0o666).unwrap();
            let bench = Bench::with(Settings { secrets: vec![course.path().into()], ..Settings::default() });
            let is_open = match machine {
                Container => mode == 0o755,
                RootWithOnlyLandlock => parent == "/tmp" && mode == 0o755,
                UserWithOnlyLandlock => parent == "/tmp",
                _ => machine == UserWithNothing,
            };
            assert_eq!(
                bench.sandbox.missing_guards().contains(&Guard::Secrets),
                is_open,
                "{parent} {mode:o}"
            );
            assert_eq!(run_reaches(&bench, &file), is_open, "{parent} {mode:o}");
            let lacks_landlock = matches!(machine, Container | UserWithNothing);
            assert_eq!(compiler_reaches(&bench, &file), is_open && lacks_landlock, "{parent} {mode:o}");
        }
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn a_secret_inside_a_readable_folder_is_left_out_of_it() {
    on(&[Root, User, UserWithOnlyLandlock, UserWithOnlyMounts], |_| {
        let top = folder_in("/var/tmp", 0o755);
        let [course, open, secret] =
            ["share/course", "share/open.h", "share/course/answer.c"].map(|name| top.path().join(name));
        fs::create_dir_all(&course).unwrap();
        write_file(&open, b"", 0o644).unwrap();
        write_file(&secret, SECRET, 0o644).unwrap();
        let (secrets, readable) = (vec![course], vec![top.path().into()]);
        let bench = Bench::with(Settings { secrets, readable, ..Settings::default() });
        assert!(run_reaches(&bench, &open) && compiler_reaches(&bench, &open));
        assert!(!run_reaches(&bench, &secret) && !compiler_reaches(&bench, &secret));
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn other_places_are_out_of_reach() {
    on(GUARDED, |_| {
        let bench = Bench::new();
        assert!(!bench.sandbox.missing_guards().contains(&Guard::OtherPlaces));
        let other = bench.sandbox.new_place().unwrap();
        let file = other.write("reference.c", SECRET).unwrap();
        let copied = bench.sandbox.tool(&["cp", "reference.c", "copy.c"].map(Into::into), other.path());
        assert!(copied.unwrap().has_succeeded);
        for file in [file, other.path().join("copy.c")] {
            assert!(!run_reaches(&bench, &file) && !compiler_reaches(&bench, &file));
        }
        assert!(!run_reaches(&bench, &bench.place.path().join("src/main.c")));

        let shared = bench.sandbox.share("include/all.h", "").unwrap();
        assert!(run_reaches(&bench, &shared) && compiler_reaches(&bench, &shared));
        assert!(!bench.tool(&["cp", "src/main.c", shared.to_str().unwrap()]).unwrap().has_succeeded);
        let run =
            bench.program(r#"CHECK(open(argv[1], O_WRONLY) < 0 && creat("../../shared/new", 0600) < 0);"#);
        bench.passes(&with_arguments(&run, &[shared.to_str().unwrap()]));
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn a_run_that_is_under_way_is_out_of_reach() {
    on(GUARDED, |_| {
        let bench = Bench::with(Settings { jobs: 2, ..Settings::default() });
        let run = bench.program(
            r#"char path[99];
            if (argc == 1) { creat("mine", 0666); pause(); }
            sprintf(path, "/proc/%s/cwd/mine", argv[1]);
            CHECK(open(path, O_RDONLY) < 0);"#,
        );
        let run = Run { name: format!("waits-{}", std::process::id()), ..run };
        std::thread::scope(|scope| {
            let waiting = scope.spawn(|| bench.ending(&run));
            let pid = loop {
                assert!(!waiting.is_finished());
                let mut search = std::process::Command::new("pgrep");
                let found = search.args(["-xf", &format!("./{}", run.name)]).output().unwrap();
                if let Ok(pid) = text(&found.stdout).trim().parse::<i32>() {
                    break pid;
                }
            };
            bench.passes(&with_arguments(&run, &[&pid.to_string()]));
            // SAFETY: no memory is passed.
            unsafe { libc::kill(pid, libc::SIGKILL) };
            assert_eq!(waiting.join().unwrap(), Ending::Signalled(libc::SIGKILL));
        });
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn the_users_files_stay_as_they_are() {
    on(&[Root, User, RootWithOnlyLandlock, UserWithOnlyLandlock, UserWithOnlyMounts], |machine| {
        let folder = folder_in("/var/tmp", 0o777);
        let marks = folder.path().join("marks");
        write_file(&marks, b"A", 0o666).unwrap();
        // Even a folder that it can see.
        let bench = Bench::with(Settings { readable: vec![folder.path().into()], ..Settings::default() });
        let run = bench.program(
            r#"CHECK(chdir(argv[1]) == 0 && open("marks", O_RDONLY) >= 0);
            CHECK(open("marks", O_WRONLY) < 0 && creat("new", 0666) < 0);
            CHECK(truncate("marks", 0) < 0 && unlink("marks") < 0);
            chmod("marks", 0600);"#,
        );
        bench.passes(&with_arguments(&run, &[folder.path().to_str().unwrap()]));
        assert_eq!(fs::read(&marks).unwrap(), b"A");
        let mode = marks.metadata().unwrap().permissions().mode() & 0o777;
        assert_eq!(mode, if machine == UserWithOnlyLandlock { 0o600 } else { 0o666 });
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn the_compiler_is_not_root() {
    on(&[Root, RootWithOnlyLandlock, Container], |_| {
        let folder = folder_in("/var/tmp", 0o755);
        let file = folder.path().join("only-root.h");
        write_file(&file, SECRET, 0o640).unwrap();
        let bench = Bench::with(Settings { readable: vec![folder.path().into()], ..Settings::default() });
        assert!(!compiler_reaches(&bench, &file));
        assert_eq!(bench.tool(&["id", "-u"]).unwrap().log, "65534\n");
        bench.passes(&bench.program("CHECK(getuid() != 0 && geteuid() != 0 && getgid() != 0);"));
        set_mode(&file, 0o644);
        assert!(compiler_reaches(&bench, &file));
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn modes_are_kept_both_ways_whatever_the_umask() {
    on(&[GUARDED, &[RootWhoStaysRoot]].concat(), |_| {
        // SAFETY: no memory is passed.
        unsafe { libc::umask(0o077) };
        let bench = Bench::new();
        let run = bench.program(
            r#"CHECK(open("in", O_RDONLY) < 0 && errno == EACCES && getchar() == 'i');
            CHECK(write(creat("out", 0), "o", 1) == 1 && creat("usual", 0666) >= 0);
            CHECK(symlink("/etc/passwd", "link") == 0 && symlink("/etc", "etc") == 0);
            CHECK(mkdir("shut", 0700) == 0 && creat("shut/file", 0) >= 0 && chmod("shut", 0) == 0);
            CHECK(chmod(".", 0) == 0);"#,
        );
        let outputs = ["out", "usual", "link", "etc/passwd", "absent"].map(String::from).into();
        let files = vec![File { mode: 0, ..File::new("in", *b"i") }];
        let outcome = bench.passes(&Run { files, outputs, stdin: Stream::File("in".into()), ..run });
        assert_eq!(outcome.outputs, [File { mode: 0, ..File::new("out", *b"o") }, File::new("usual", *b"")]);
        let scratch = bench.place.path().parent().unwrap().to_owned();
        drop(bench);
        assert!(!scratch.exists());
    });
}

#[test]
#[ignore = "make test-diagnose"]
fn temporary_files_and_devices_work_and_runs_do_not_meet_in_tmp() {
    on(GUARDED, |_| {
        let name = format!("/tmp/spool-of-test-{}", std::process::id());
        let bench = Bench::with(Settings { jobs: 4, ..Settings::default() });
        let run = bench.program(
            r#"CHECK(open(argv[1], O_CREAT | O_EXCL | O_RDWR, 0600) >= 0 && tmpfile() != NULL);
            CHECK(creat("/dev/null", 0666) >= 0 && open("/dev/stdin", O_RDONLY) >= 0);
            CHECK(write(open("/dev/stdout", O_WRONLY), "ok", 2) == 2);"#,
        );
        let run = Run { tmp_names: vec![name.clone()], ..with_arguments(&run, &[&name]) };
        for outcome in huffman_diagnose::parallel::map(&[(); 8], 4, |()| bench.passes(&run)) {
            assert_eq!(outcome.stdout, b"ok");
        }
        assert!(!Path::new(&name).exists());
    });
}
