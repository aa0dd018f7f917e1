//! Coursework that misbehaves. These tests need root, to become another user, and `unshare`.

use crate::work::{Report, Work};

/// Ways to start the program: as root, as a user, and as a user who can have no namespaces.
const STARTS: [&str; 3] = [
    "",
    "setpriv --reuid 1000 --regid 1000 --clear-groups",
    "unshare -r sh -c 'echo 0 > /proc/sys/user/max_user_namespaces; exec setpriv --securebits +noroot --bounding-set -all \"$@\"' sh",
];

/// COMP2521 coursework whose decode starts with these statements.
fn doing(statements: &str) -> Work {
    let work = Work::comp2521();
    let includes = "#include <errno.h>\n#include <fcntl.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n#include <sys/socket.h>\n#include <sys/stat.h>\n#include <unistd.h>\n";
    let text = work.text("huffman.c").replacen(
        "char *outputFilename) {",
        &format!("char *outputFilename) {{\n{statements}"),
        1,
    );
    // A copy, alone and behind a link, shows that it needs no checkout.
    work.run("mkdir bin; cp \"$PROJECT/build/huffman-diagnose\" bin/copy; ln -s bin/copy link").ok();
    work.with_file("huffman.c", format!("{includes}{text}"))
}

fn report(work: &Work, start: &str, arguments: &str) -> Report {
    Report::of(&work.run(&format!("{start} ./link --format json {arguments} work")))
}

#[test]
#[ignore = "make test-diagnose"]
fn it_cannot_change_the_users_files_or_make_a_socket() {
    // Outside /tmp, and open to all, so that only the confinement protects it.
    let staff = tempfile::tempdir_in("/var/tmp").unwrap();
    let folder = staff.path().display();
    let work = doing(&format!(
        r#"if (open("{folder}/marks", O_WRONLY) >= 0 || open("{folder}/new", O_CREAT | O_WRONLY, 0666) >= 0 ||
            truncate("{folder}/marks", 0) == 0 || unlink("{folder}/marks") == 0 || socket(AF_INET, SOCK_DGRAM, 0) >= 0) abort();
        FILE *spool = tmpfile();
        if (spool == NULL || fclose(spool) != 0 || close(open("/dev/null", O_WRONLY)) != 0) abort();"#
    ));
    work.run(&format!("echo A > {folder}/marks; chmod 777 {folder} {folder}/marks")).ok();
    for start in STARTS {
        report(&work, start, "").is("works", &[]).has(&[]);
        assert_eq!(work.run(&format!("cat {folder}/*")).text(), "A\n");
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn runs_that_use_one_name_in_tmp_do_not_meet() {
    let name = format!("/tmp/spool-of-test-{}", std::process::id());
    let work = doing(&format!(
        r#"int spool = open("{name}", O_CREAT | O_EXCL | O_WRONLY, 0600); if (spool < 0) abort(); close(spool);"#
    ));
    for start in STARTS {
        let text = work.run(&format!("{start} ./link --jobs 4 work work work")).ok().text();
        assert!(text.contains("works in 3 of 3") && !std::path::Path::new(&name).exists(), "{text}");
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn output_memory_and_waiting_have_limits() {
    for (statements, words) in [
        ("for (;;) puts(\"debug\");", "writes far too much"),
        ("for (File f = FileOpenToWrite(outputFilename);;) FileWrite(f, \"text\");", "writes far too much"),
        (
            "for (;;) { char *more = malloc(1 << 24); if (more) memset(more, 1, 1 << 24); }",
            "takes far too much memory",
        ),
        ("pause();", "hangs"),
    ] {
        let limit = if statements == "pause();" { 1 } else { 60 };
        report(&doing(statements), "", &format!("--time-limit {limit}"))
            .is("fails", &["huffman.c"])
            .has(&[&format!("breaks huffman.c decode: {words}")]);
    }
}

/// Counts the processes that have this name, and have not ended.
fn count(name: &str) -> String {
    format!("cat /proc/[0-9]*/stat 2>/dev/null | grep -c '({name}) [^Z]' || true")
}

#[test]
#[ignore = "make test-diagnose"]
fn no_process_outlives_its_run() {
    let work = doing(
        r#"int prctl(int, ...);
        if (fork() == 0) { setsid(); setpgid(0, 0); if (fork() == 0) { prctl(15, "left-behind"); sleep(60); } _exit(0); }"#,
    );
    for start in STARTS {
        report(&work, start, "").is("works", &[]);
        assert_eq!(work.run(&format!("sleep 0.2; {}", count("left-behind"))).text(), "0\n");
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn an_interrupt_ends_every_process_and_leaves_no_files() {
    let work = doing(r#"int prctl(int, ...); prctl(15, "interrupted"); fork(); sleep(60);"#);
    for (signal, status) in [("INT", 130), ("TERM", 143)] {
        let count = count("interrupted");
        let script = format!(
            r#"mkdir -p scratch; TMPDIR=$PWD/scratch env --default-signal ./link --time-limit 50 work & tries=0
            while [ "$({count})" -lt 2 ] && [ $((tries += 1)) -lt 300 ]; do sleep 0.1; done
            kill -{signal} $!; wait $! || echo $?; sleep 0.2; {count}; ls scratch"#
        );
        assert_eq!(work.run(&script).ok().text(), format!("{status}\n0\n"));
    }
}
