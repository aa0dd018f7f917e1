//! Outputs among several users, with ACLs and mounts. These need root, or sudo without a password.

use crate::outputs::WRITERS;
use crate::support::{Folder, Outcome};

/// `me` is user 7001, in the groups 7001 and 7100. `facts FILE` prints its owner, group and mode.
const PRELUDE: &str = r#"set -e; umask 022; chmod 777 .; mkdir bin; trap 'chown -R --reference=. .' EXIT
    cp "$1/encode" "$1/decode" "$1/printtree" "$1/build/cs246/huffmann" "$1/build/ece368/huff" bin
    cp -R "$1/build/comp2521" "$1/build/hc" bin
    export PATH="$PWD/bin:$PATH" COMP2521="$PWD/bin/comp2521" HC="$PWD/bin/hc"
    me() { setpriv --reuid=7001 --regid=7001 --groups=7100 sh -ec "$1"; }
    facts() { stat -c '%u:%g %a' "$@"; }
    made() { echo old > "$1"; chown "$2" "$1"; chmod "$3" "$1"; }
"#;

/// Runs a script as root, with mounts of its own.
fn as_root(folder: &Folder, script: &str) -> Outcome {
    folder.write("script", format!("{PRELUDE}{script}"));
    folder.run(r#"$(test "$(id -u)" = 0 || echo sudo -n) unshare -m sh script "$PROJECT""#)
}

/// For each program: `before`, the program from `in` to `out` as `me`, and `after`, which prints `expected`.
#[track_caller]
fn check(before: &str, after: &str, expected: &str) {
    for (command, input) in WRITERS {
        let script = format!(
            "{before}\nme '{}'\ntest \"$(head -c 3 d/out)\" != old\n{after}",
            command.replace("OUT", "d/out")
        );
        let outcome =
            as_root(Folder::new().write("in", input), &format!("mkdir -m 777 d; {script}; ls -A d"));
        // decode takes its bits from the header, which says 0644.
        if !command.starts_with("decode") || !before.contains("640 in") {
            assert_eq!(outcome.ok().text(), format!("{expected}\nout\n"), "{command}");
        }
    }
}

#[test]
#[ignore = "make test-users"]
fn a_new_file_is_for_the_inputs_group_or_for_none() {
    check("chown 7001:7100 in; chmod 640 in", "facts d/out", "7001:7100 640");
    check("chown 7001:7200 in; chmod 640 in", "facts d/out", "7001:7001 600");
    check(
        "chown 7001:7100 in; chmod 640 in; setfacl -m g::-,u:7002:r in",
        "facts d/out | cut -d' ' -f2",
        "600",
    );
    check(
        "chown 7001:7001 in; chmod 640 in; setfacl -dm u:7002:r d",
        "getfacl -cs d/out; facts d/out",
        "7001:7001 640",
    );
    let script =
        "made in 7001:7100 640; me 'encode -i in > a; decode -i a -o b; decode < a > c'; facts a b c";
    assert_eq!(as_root(&Folder::new(), script).ok().text(), "7001:7100 640\n".repeat(3));
}

#[test]
#[ignore = "make test-users"]
fn no_new_group_gains_access_to_an_old_output() {
    check("chown 7001:7001 in; chmod 640 in; made d/out 7001:7200 640", "facts d/out", "7001:7200 600");
}

#[test]
#[ignore = "make test-users"]
fn a_colleagues_file_stays_theirs_wherever_it_is() {
    for folder_mode in ["777", "1777", "555"] {
        check(
            &format!("chown 7001 in; chmod 600 in; made d/out 7002:7100 664; chmod {folder_mode} d"),
            "facts d/out",
            "7002:7100 664",
        );
    }
    let script = "made out 7002:7100 664; echo x | encode -o out; made log 7002:7100 664; echo x | encode > log; facts out log";
    assert_eq!(as_root(&Folder::new(), script).ok().text(), "7002:7100 664\n".repeat(2));
}

#[test]
#[ignore = "make test-users"]
fn an_acl_and_other_attributes_stay() {
    let before = "made d/out 7001:7001 600; setfacl -m u:7002:rw,g::- d/out; setfattr -n user.note -v kept d/out; getfacl -n d/out > acl";
    check(before, "getfacl -n d/out | cmp - acl; getfattr --only-values -n user.note d/out; echo", "kept");
}

#[test]
#[ignore = "make test-users"]
fn a_bind_mounted_file_is_written() {
    check(
        "made real 7001:7001 644; touch d/out; mount --bind real d/out",
        "cmp real d/out; umount d/out; facts real",
        "7001:7001 644",
    );
}

#[test]
#[ignore = "make test-users"]
fn a_failure_leaves_a_file_that_is_written_in_place_as_it_was() {
    let script = "mkdir d; mount -t tmpfs -o size=64k,mode=555 tmpfs d; made d/out 7002:7100 664; head -c 99999 /dev/urandom > in
        me '! decode -i in -o d/out'; me '! encode -i in -o d/out'; cat d/out; umount d";
    let outcome = as_root(&Folder::new(), script).ok();
    assert!(outcome.text() == "old\n" && outcome.stderr.contains("No space left"), "{outcome:?}");
}

#[test]
#[ignore = "make test-users"]
fn a_default_acl_takes_the_place_of_the_umask() {
    for acl in ["u:7002:rw", "u:7002:rw,m::r", "u:7002:rw,g::-,o::-", "g::rw,o::-"] {
        for (command, input) in WRITERS {
            // The kernel makes `model`. encode and decode then give it the original's bits.
            let keeps_bits = command.starts_with("encode") || command.starts_with("decode");
            let script = format!(
                "mkdir d; setfacl -dm {acl} d; umask 077; touch d/model; {}; {}
                getfacl -cn d/model > expected; getfacl -cn d/out | diff expected -",
                if keeps_bits { "chmod 644 d/model" } else { ":" },
                command.replace("OUT", "d/out")
            );
            as_root(Folder::new().write("in", input), &script).ok();
        }
    }
}

#[test]
#[ignore = "make test-users"]
fn with_no_room_for_both_outputs_the_old_one_stays() {
    let script = "mkdir d; mount -t tmpfs -o size=64k tmpfs d; head -c 40000 /dev/urandom > in; cp in d/out
        if encode -i in -o d/out; then exit 1; fi; cmp in d/out; ls -A d; umount d";
    let outcome = as_root(&Folder::new(), script).ok();
    assert!(outcome.text() == "out\n" && outcome.stderr.contains("No space left"), "{outcome:?}");
}

#[test]
#[ignore = "make test-users"]
fn a_descriptor_has_its_usual_names_without_proc() {
    let script = "echo banana > in; encode -i in -o plain; seq 999 > long; mount -t tmpfs tmpfs /proc
        encode -i in -o /dev/fd/3 3<> long; cmp long plain; encode -i in -o /dev/stdout | cmp - plain
        if encode -i in -o /dev/stdout >> in; then exit 1; fi; cat in";
    let outcome = as_root(&Folder::new(), script).ok();
    assert!(outcome.text() == "banana\n" && outcome.stderr.contains("same file"), "{outcome:?}");
}

/// Without /proc, the temporary file needs a name.
#[test]
#[ignore = "make test-users"]
fn any_signal_removes_a_temporary_file_that_has_a_name() {
    let script = r#"mount -t tmpfs tmpfs /proc; mkdir d; mkfifo pipe; ulimit -c 0
        for signal in 15 27 31 34 64; do
            encode -o d/out < pipe & exec 3> pipe
            until ls -A d | grep -q huffman; do sleep 0.01; done
            kill -$signal $!; wait $! || echo $(($? - 128)); exec 3>&-
        done; ls -A d"#;
    assert_eq!(as_root(&Folder::new(), script).ok().text(), "15\n27\n31\n34\n64\n");
}
