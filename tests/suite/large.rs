//! Sizes past 32 bits. These need about 13 GB in TMPDIR.

use crate::support::{Folder, data};
use std::fs::File;
use std::io::Write;
use std::time::Instant;

const MEMORY_LIMIT_KIB: u64 = 32 << 10;

fn write_text(folder: &Folder, size: u64) {
    let piece = data::text(1_000_003);
    let mut file = File::create(folder.path("in")).unwrap();
    for done in (0..size).step_by(piece.len()) {
        file.write_all(&piece[..piece.len().min((size - done) as usize)]).unwrap();
    }
}

/// Runs a script in which `$M` marks the programs to measure, and checks their peak memory.
fn measured(folder: &Folder, script: &str) -> String {
    let start = Instant::now();
    folder.write("peaks", "").run(&format!("M='/usr/bin/time -a -o peaks -f %M'; {script}")).ok();
    let seconds = start.elapsed().as_secs_f64();
    let peak = String::from_utf8(folder.read("peaks"))
        .unwrap()
        .lines()
        .map(|line| line.parse::<u64>().unwrap())
        .max()
        .unwrap();
    assert!(peak < MEMORY_LIMIT_KIB, "{script}: {peak} KiB");
    format!("{seconds:6.2} s {peak:6} KiB  {script}")
}

#[test]
#[ignore = "make test-large"]
fn a_file_over_4_gib_round_trips_from_disk_and_from_a_pipe() {
    let folder = Folder::new();
    write_text(&folder, (1 << 32) + 12_345);
    for script in [
        "$M encode -i in -o packed; $M decode -i packed | cmp - in",
        "cat in | $M encode | $M decode | cmp - in",
        "$M huffmann 1 in packed; $M huffmann 2 packed /dev/stdout | cmp - in",
        "rm packed; $M huff in; ln -s /dev/stdout in.huff.unhuff; $M unhuff in.huff | cmp - in",
    ] {
        println!("{}", measured(&folder, script));
    }
}

#[test]
#[ignore = "make test-large"]
fn counts_that_give_codes_longer_than_32_bits_round_trip() {
    let folder = Folder::new();
    let counts = std::iter::successors(Some((2, 3)), |&(a, b)| Some((b, a + b))).map(|pair| pair.0);
    folder.write(
        "in",
        (b'A'..)
            .zip(counts)
            .take(37)
            .flat_map(|(letter, count)| std::iter::repeat_n(letter, count))
            .collect::<Vec<u8>>(),
    );
    for (course, script) in [
        ("cse13s", "$M encode -i in -o packed; $M decode -i packed | cmp - in"),
        ("cs246", "$M huffmann 1 in packed; $M huffmann 2 packed /dev/stdout | cmp - in"),
        ("ece368", "$M huff in; mv in.huff packed; $M unhuff packed; cmp packed.unhuff in"),
    ] {
        println!("{}", measured(&folder, script));
        let codes = folder.run(&format!("printtree -c {course} -f codes -i packed")).ok().text();
        assert!(codes.split_whitespace().any(|code| code.len() > 32), "{codes}");
    }
    folder.run("PATH=$COMP2521:$PATH; encode in tree; encode in tree enc; decode tree enc /dev/stdout | cmp - in").ok();
}

#[test]
#[ignore = "make test-large"]
fn a_count_past_int_max_is_refused_at_its_offset() {
    let folder = Folder::new();
    folder.run("head -c 2147483647 /dev/zero | tr '\\0' a > in; huffmann 1 in packed; huffmann 2 packed /dev/stdout | cmp - in; printf a >> in").ok();
    for command in ["huffmann 1 in out", "\"$COMP2521/encode\" in out"] {
        folder.run(command).fails(&["at offset 2147483647", "past 2147483647", "encode"]);
    }
    assert_eq!(folder.names(), ["in", "packed"]);
}

#[test]
#[ignore = "make test-large"]
fn the_largest_hc_input_round_trips_and_one_more_byte_is_refused() {
    let folder = Folder::new();
    write_text(&folder, (1 << 32) - 3);
    println!(
        "{}",
        measured(&folder, "$M $HC/huff -i in -o packed; $M $HC/dehuff -i packed -o /dev/stdout | cmp - in")
    );
    folder.run("rm packed; echo | cat in - | $HC/huff -i /dev/stdin -o out").fails(&["too large"]);
}

/// Only the memory is asserted. The times are for reading, side by side.
#[test]
#[ignore = "make test-large"]
fn memory_stays_flat_from_100_mb_to_1_gb() {
    let folder = Folder::new();
    for megabytes in [100, 300, 1000] {
        write_text(&folder, megabytes * 1_000_000);
        folder.run("encode -i in -o packed; sync").ok();
        for script in ["$M encode -i in -o /dev/null", "$M decode -i packed -o /dev/null"] {
            println!("{megabytes:5} MB {}", measured(&folder, script));
        }
    }
}
