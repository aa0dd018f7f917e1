//! How the programs treat the files that they are given.

use crate::support::{Folder, Outcome, banana, c, data};

/// Every program that writes a file, as a command from the file `in` to the file `OUT`.
pub const WRITERS: [(&str, &[u8]); 7] = [
    ("encode -i in -o OUT", b"banana"),
    ("decode -i in -o OUT", b"\xef\xbe\xad\xde\xa4\x81\x05\0\x01\0\0\0\0\0\0\0LaLbI\0"),
    ("printtree -c comp2521 -i in -o OUT", b"(a,b)"),
    ("\"$HC/huff\" -i in -o OUT", b"banana"),
    ("huffmann 1 in OUT", b"banana"),
    ("\"$COMP2521/encode\" in OUT", b"banana"),
    ("ln -sfn OUT in.huff; huff in", b"banana"),
];

fn for_each_writer(test: impl Fn(&Folder, &dyn Fn(&str) -> String)) {
    for (command, input) in WRITERS {
        test(Folder::new().write("in", input), &|output| command.replace("OUT", output));
    }
}

#[test]
fn an_output_that_is_the_input_is_refused_under_any_name() {
    for_each_writer(|folder, to| {
        let before = folder.read("in");
        folder.run("ln in hard; ln -s in soft").ok();
        for name in ["in", "./in", "hard", "soft"] {
            folder.run(&to(name)).fails(&["same file as the input"]);
        }
        assert_eq!(folder.read("in"), before);
    });
    Folder::new().write("in", "x").run("encode < in >> in").fails(&["standard output", "same file"]);
}

#[test]
fn a_link_a_fifo_and_a_device_stay_what_they_are() {
    for_each_writer(|folder, to| {
        folder
            .run(&format!(
                "mkdir sub; ln -s ../target sub/link; ln -s sub/link link; mkfifo fifo; {}",
                to("plain")
            ))
            .ok();
        // The first time, the link dangles.
        folder.run(&format!("{0}; {0}; test -L link; test -L sub/link; cmp target plain", to("link"))).ok();
        folder.run(&format!("cat fifo > got & {}; wait; test -p fifo; cmp got plain", to("fifo"))).ok();
        folder.run(&format!("{}; test -c /dev/null", to("/dev/null"))).ok();
        folder
            .run(&format!("echo old > log; {} >> log; (echo old; cat plain) | cmp - log", to("/dev/stdout")))
            .ok();
        assert_eq!(folder.mode("fifo"), 0o644);
    });
}

/// Runs each script with `WRITE` as a program that writes to `output`. `plain` is what it writes,
/// and `long` is a longer file.
#[cfg(target_os = "linux")]
fn check_descriptors(cases: &[(&str, &str)]) {
    for_each_writer(|folder, to| {
        folder.run(&format!("{}; ln -s /dev/fd/3 link; ln -s /dev/fd fds", to("plain"))).ok();
        for (output, script) in cases {
            let script = script.replace("WRITE", &format!("{{ {}; }}", to(output)));
            let outcome = folder.write("long", "old\n".repeat(1000)).run(&script);
            assert_eq!(outcome.code, Some(0), "{script}: {outcome:?}");
        }
    });
}

#[cfg(target_os = "linux")]
#[test]
fn a_named_descriptor_loses_its_old_tail() {
    // Reading through the descriptor shows that no other file took the name.
    let script = "exec 3<> long; WRITE; cmp /dev/fd/3 plain; cmp long plain";
    let names = ["/dev/fd/3", "/proc/self/fd/3", "/proc/thread-self/fd/3", "/proc/$$/fd/3", "link", "fds/3"];
    check_descriptors(&names.map(|name| (name, script)));
    check_descriptors(&[
        ("/dev/stdout", "WRITE 1<> long; cmp long plain"),
        ("/dev/fd/3", "WRITE 3< long; cmp long plain"),
    ]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_named_descriptor_keeps_its_offset_and_appends_under_any_name() {
    let appended = "cat long plain > both; WRITE 3>> long; cmp long both";
    check_descriptors(&["/dev/fd/3", "//dev/./fd/3", "link", "fds/3"].map(|name| (name, appended)));
    check_descriptors(&[(
        "/dev/stdout",
        "{ echo before; WRITE; echo after; } 1<> long; { echo before; cat plain; echo after; } | cmp - long",
    )]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_deleted_file_is_written_through_its_descriptor() {
    let script = "exec 3<> long; rm long; WRITE; cmp /dev/fd/3 plain; test -z \"$(ls | grep long)\"";
    check_descriptors(&["/proc/$$/fd/3", "/proc/$$/task/$$/fd/3", "/dev/fd/3"].map(|name| (name, script)));
}

#[cfg(target_os = "linux")]
#[test]
fn a_failure_leaves_the_file_behind_a_descriptor_as_it_was() {
    let folder = Folder::new();
    folder.write("in", data::text(900_000)).run("encode -i in -o packed; head -c 400000 packed > cut").ok();
    for name in ["/dev/fd/3", "/proc/$$/fd/3"] {
        let script = format!("exec 3<> out; decode -i cut -o {name}");
        folder.write("out", "old").run(&script).fails(&["payload ends"]);
        assert_eq!(folder.read("out"), b"old");
    }
}

/// A `linkat` that always fails with the error in `LINKAT_ERRNO`, and says so.
#[cfg(target_os = "linux")]
const NO_LINKS: &str = r#"#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
int linkat(int from_folder, const char *from, int to_folder, const char *to, int flags) {
    (void)from_folder, (void)from, (void)to_folder, (void)to, (void)flags;
    fputs("linkat refused\n", stderr);
    errno = atoi(getenv("LINKAT_ERRNO"));
    return -1;
}
"#;

#[cfg(target_os = "linux")]
#[test]
fn an_output_is_copied_into_place_if_it_cannot_be_linked() {
    let tools = Folder::new();
    let (source, library) = (tools.path("no_links.c"), tools.path("no_links.so"));
    tools.write("no_links.c", NO_LINKS);
    Outcome::of(c::compiler().args(["-shared", "-fPIC", "-o"]).args([&library, &source])).ok();
    for_each_writer(|folder, to| {
        folder.run(&to("plain")).ok();
        for errno in [libc::EPERM, libc::ENOSYS, libc::ENOENT, libc::EXDEV, libc::EEXIST] {
            // The first run makes the file, and the second replaces it.
            let script = format!("rm -f out; {0}; cmp out plain; echo old > out; {0}", to("out"));
            let mut command = folder.command(&script);
            command.env("LD_PRELOAD", &library).env("LINKAT_ERRNO", errno.to_string());
            assert!(Outcome::of(&mut command).ok().stderr.contains("linkat refused"));
            assert_eq!((folder.read("out"), folder.mode("out")), (folder.read("plain"), 0o644));
            assert!(!folder.names().iter().any(|name| name.starts_with('.')));
        }
    });
}

#[test]
fn files_that_cannot_be_used_are_named() {
    for_each_writer(|folder, to| {
        folder.run(&to("/dev/full")).fails(&["cannot write: No space left on device"]);
        if to("").contains("$HC") {
            // Its course has other words for the rest, which hc.rs tests.
            return;
        }
        folder.run(&to("no/such")).fails(&["for writing: No such file"]);
        folder.run(&format!("mkdir -p folder; {}", to("folder"))).fails(&["for writing: Is a directory"]);
        folder.run(&format!("ln -s loop loop; {}", to("loop"))).fails(&["for writing: Too many levels"]);
        folder
            .run(&format!("rm in; {}", to("out")))
            .fails(&["failed to open 'in' for reading: No such file"]);
        folder
            .run(&format!("mkdir in; {}", to("out")))
            .fails(&["failed to open 'in' for reading: Is a directory"]);
        assert!(!folder.path("out").exists());
    });
    Folder::new().run("encode <&-").fails(&["standard input", "Bad file descriptor"]);
    Folder::new().run("encode >&-").fails(&["standard output", "Bad file descriptor"]);
}

#[test]
fn a_failure_leaves_the_old_output_as_it_was() {
    let folder = Folder::new();
    folder.write("in", &banana()[..31]).write("out", "old").run("chmod 640 out; ln -s out link").ok();
    for name in ["out", "link"] {
        folder.run(&format!("decode -i in -o {name}")).fails(&["payload ends"]);
        assert_eq!((folder.read("out"), folder.mode("out")), (b"old".to_vec(), 0o640));
        assert_eq!(folder.names(), ["in", "link", "out"]);
    }
}

#[test]
fn a_regular_output_gets_the_originals_permission_bits() {
    let folder = Folder::new();
    folder
        .write("in", "x")
        .run("chmod 4751 in; encode -i in -o a; encode < in > b; decode -i a -o c; decode < b > d")
        .ok();
    assert_eq!(["a", "b", "c", "d"].map(|name| folder.mode(name)), [0o751; 4]);
    folder.run("echo x | encode -o piped").ok();
    assert_eq!(folder.mode("piped"), 0o600);
}

#[test]
fn the_other_courses_outputs_are_no_more_readable_than_their_input() {
    let folder = Folder::new();
    folder
        .write("in", "x")
        .run("huffmann 1 in public; chmod 600 in; huff in; \"$COMP2521/encode\" in tree")
        .ok();
    assert_eq!(["public", "in.huff", "tree"].map(|name| folder.mode(name)), [0o644, 0o600, 0o600]);
}

#[test]
fn odd_names_work_and_stay_on_one_line() {
    let folder = Folder::new();
    for name in ["-v", "a b", "%s%n", "$(x)", "line\nbreak", "日本", &"n".repeat(250)] {
        let script = r#"encode -i "$NAME" -o "$NAME.z"; decode -i "$NAME.z" -o "$NAME"; huff -- "$NAME"; cat "./$NAME""#;
        let outcome = Outcome::of(folder.write(name, "text").command(script).env("NAME", name));
        assert_eq!(outcome.ok().stdout, b"text");
    }
    folder.run("decode -i 'line\nbreak'").fails(&["line\\x0abreak: unable to read header"]);
    assert_eq!(
        folder.run(r#"n=$(printf '\351'); echo x > "$n"; encode -i "$n" | decode"#).ok().stdout,
        b"x\n"
    );
    folder.run("encode -o ''").fails(&["No such file"]);
}

#[test]
fn content_that_was_there_is_never_opened_to_more_people() {
    let folder = Folder::new();
    folder
        .write("good", banana())
        .write("bad", &banana()[..31])
        .write("notes", "secret")
        .run("chmod 600 notes")
        .ok();
    for command in [
        "decode -i good >> notes",
        "decode -i bad >> notes",
        "encode -i good 1<> notes",
        "decode -i good -o /dev/stdout >> notes",
    ] {
        folder.run(command);
        assert_eq!(folder.mode("notes"), 0o600, "{command}");
    }
    folder.run("echo public > log; echo private | encode >> log").ok();
    assert_eq!(folder.mode("log"), 0o600);
}

#[test]
fn no_program_writes_into_its_input() {
    let folder = Folder::new();
    folder.write("text", "ab").write("tree", "(a,b)");
    for command in [
        "\"$COMP2521/encodingLength\" text >> text",
        "\"$COMP2521/encodingLength\" text tree >> tree",
        "entropy < text >> text",
    ] {
        folder.run(command).fails(&["same file"]);
    }
    assert_eq!((folder.read("text"), folder.read("tree")), (b"ab".into(), b"(a,b)".into()));
    assert_eq!(folder.run("huffmann text -1 2>> text").code, Some(1));
}

#[test]
fn a_closed_descriptor_is_not_an_empty_file_under_another_name() {
    for_each_writer(|folder, to| {
        let outcome =
            folder.write("out", "old").run(&format!("rm in; ln -s /dev/stdin in; exec <&-; {}", to("out")));
        assert!(outcome.code == Some(1) && outcome.stderr.contains("Bad file descriptor"), "{outcome:?}");
        assert_eq!(folder.read("out"), b"old");
    });
}

#[test]
fn a_program_that_is_running_can_be_replaced() {
    let script = r#"cp "$PROJECT/decode" running; encode -i running -o packed; ./running -i packed -o running; cmp running "$PROJECT/decode""#;
    Folder::new().run(script).ok();
}
