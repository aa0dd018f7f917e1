//! Every truncation and every flipped bit of a small file, in each format.

use crate::support::{Folder, Outcome, project};
use std::process::Command;

const TEXT: &str = "go go gophers, (again)\n";

/// Runs a program with 64 MiB of address space and five seconds of CPU time.
fn run_capped(folder: &Folder, command: &str) -> Outcome {
    // A shell sets the limits, because `pre_exec` would copy this large process for every run.
    let mut shell = Command::new("/bin/sh");
    shell.args(["-ec", r#"ulimit -v 65536; ulimit -t 5; exec "$@""#, "sh"]);
    let mut words = command.split(' ');
    shell.arg(project(words.next().unwrap())).args(words);
    Outcome::of(shell.current_dir(folder.path("")))
}

/// A run must succeed, or else give a cause that is not the cap.
fn is_accepted(outcome: Outcome) -> bool {
    if outcome.code == Some(0) {
        return true;
    }
    assert!(!outcome.fails(&[": "]).stderr.contains("memory"));
    false
}

/// `make` writes the file `good`, and each of `readers` reads the file `bad`.
/// Returns how many truncations the first reader accepted.
fn try_all_damage(make: &str, readers: &[&str]) -> usize {
    let folder = Folder::new();
    folder.write("text", TEXT).run(make).ok();
    let good = folder.read("good");
    let accepts = |file: &[u8]| {
        folder.write("bad", file);
        let accepted: Vec<bool> =
            readers.iter().map(|reader| is_accepted(run_capped(&folder, reader))).collect();
        accepted[0]
    };
    assert!(accepts(&good));
    let flipped = (0..8 * good.len()).filter(|bit| {
        let mut file = good.clone();
        file[bit / 8] ^= 1 << (bit % 8);
        !accepts(&file)
    });
    assert!(flipped.count() > good.len());
    let accepted = (0..good.len()).filter(|&size| accepts(&good[..size])).count();
    assert!(!folder.names().iter().any(|name| name.starts_with('.')));
    accepted
}

#[test]
fn cse13s() {
    assert_eq!(
        try_all_damage("encode -i text -o good", &["decode -i bad -o /dev/null", "printtree -i bad"]),
        0
    );
}

#[test]
fn cse13s_hc() {
    assert_eq!(
        try_all_damage(
            r#""$HC/huff" -i text -o good"#,
            &["build/hc/dehuff -i bad -o /dev/null", "printtree -i bad"]
        ),
        0
    );
}

#[test]
fn cs246() {
    assert_eq!(try_all_damage("huffmann 1 text good", &["build/cs246/huffmann 2 bad /dev/null"]), 0);
}

#[test]
fn ece368() {
    assert_eq!(
        try_all_damage(
            "huff text; mv text.huff good",
            &["build/ece368/unhuff bad", "printtree -c ece368 -i bad"]
        ),
        0
    );
}

#[test]
fn comp2521_tree() {
    let make = r#""$COMP2521/encode" text good; "$COMP2521/encode" text good enc"#;
    let readers = ["build/comp2521/decode bad enc /dev/null", "build/comp2521/encode text bad /dev/null"];
    assert_eq!(try_all_damage(make, &readers), 0);
}

#[test]
fn comp2521_encoding() {
    let make = r#""$COMP2521/encode" text tree; "$COMP2521/encode" text tree good"#;
    // An encoding cut between two codes is the valid encoding of a shorter text.
    assert_eq!(try_all_damage(make, &["build/comp2521/decode tree bad /dev/null"]), TEXT.len());
}
