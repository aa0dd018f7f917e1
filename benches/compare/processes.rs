//! Whole processes, from file to file in TMPDIR.

use crate::inputs::{self, Input};
use crate::{best_of_turns, data, give_up, seconds};
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

/// A command whose words `IN` and `OUT` are files. Without `OUT`, the output is redirected.
/// Returns the time that it takes to write a new file.
fn run(command: &str, input: &Path, output: &Path) -> f64 {
    let _absent = fs::remove_file(output);
    let mut words = command.split(' ').map(|word| match word {
        "IN" => input.as_os_str(),
        "OUT" => output.as_os_str(),
        word => word.as_ref(),
    });
    let mut process = Command::new(words.next().unwrap());
    process.args(words).env_remove("HUFFMAN_CPU").env_remove("HUFFMAN_THREADS");
    if !command.contains("OUT") {
        process.stdout(File::create(output).unwrap());
    }
    seconds(|| match process.status() {
        Ok(status) => assert!(status.success(), "{command} failed"),
        Err(error) => give_up(&format!("cannot run {command}: {error}")),
    })
}

pub fn report_programs(inputs: &[Input]) {
    let programs = [
        ("ours", "./encode -i IN -o OUT", "./decode -i IN -o OUT"),
        ("cat", "cat IN", "cat IN"),
        ("pigz -H -p2", "pigz -H -p2 -c IN", "pigz -d -c IN"),
        ("plain C", "build/bench/plain-encode -i IN", "build/bench/plain-decode -i IN"),
    ];
    let folder = tempfile::tempdir().unwrap();
    let [original, packed, restored] =
        ["original", "packed", "restored"].map(|name| folder.path().join(name));
    println!("\n64 MB file to file, encode / decode: ours in ms, and the others' times as multiples of it\n");
    println!("{:11}{}", "", programs.map(|program| format!("{:>16}", program.0)).concat());
    for input in inputs.iter().take(3) {
        let bytes = input.bytes.repeat(2);
        fs::write(&original, &bytes).unwrap();
        let best = best_of_turns(&programs, |(name, encode, decode)| {
            let times = [run(encode, &original, &packed), run(decode, &packed, &restored)];
            assert!(fs::read(&restored).unwrap() == bytes, "{name} gave wrong bytes");
            times
        });
        print!("{:11.11}{:>16}", input.name, format!("{:.1} / {:.1}", 1e3 * best[0][0], 1e3 * best[0][1]));
        for [encode, decode] in &best[1..] {
            print!("{:>16}", format!("{:.2} / {:.2}", encode / best[0][0], decode / best[0][1]));
        }
        println!();
    }
}

pub fn report_calls(inputs: &[Input]) {
    let folder = tempfile::tempdir().unwrap();
    let [text, figures] = ["text", "figures"].map(|name| folder.path().join(name));
    fs::write(&text, &inputs[0].bytes).unwrap();
    let best = best_of_turns(&["build/bench/our-calls IN", "build/bench/plain-calls IN"], |command| {
        run(command, &text, &figures);
        let figures = fs::read_to_string(&figures).unwrap();
        let mut figures = figures.split_whitespace().map(|figure| figure.parse().unwrap());
        [(); 2].map(|()| figures.next().unwrap())
    });
    println!("\nOne call, static library, on {}\n", inputs[0].name);
    for (at, name) in ["write_code", "read_bit"].into_iter().enumerate() {
        let (ours, plain) = (best[0][at], best[1][at]);
        println!("{name:11}{ours:6.2} ns, plain C {plain:5.2} ns: {:.2} times as fast", plain / ours);
    }
}

pub fn report_comp2521(_: &[Input]) {
    let novel = inputs::sample("vectors/comp2521/war_and_peace.txt");
    let (name, bytes) =
        novel.map_or_else(|| ("generated text", data::text(3_359_630)), |novel| ("War and Peace", novel));
    let folder = tempfile::tempdir().unwrap();
    let [text, tree, encoding, restored] =
        ["text", "tree", "enc", "restored"].map(|name| folder.path().join(name));
    fs::write(&text, &bytes).unwrap();
    let tasks = [
        ("build the tree", "encode", vec![&text, &tree]),
        ("encode", "encode", vec![&text, &tree, &encoding]),
        ("decode", "decode", vec![&tree, &encoding, &restored]),
    ];
    let best = best_of_turns(&tasks, |(_, program, files)| {
        let _absent = fs::remove_file(files[files.len() - 1]);
        [seconds(|| {
            assert!(Command::new(format!("build/comp2521/{program}")).args(files).status().unwrap().success())
        })]
    });
    assert!(fs::read(&restored).unwrap() == bytes);
    println!("\nCOMP2521 on {name}, where the course allows 5 s\n");
    tasks.iter().zip(best).for_each(|(task, [time])| println!("{:16}{time:6.3} s", task.0));
}
