//! The courses' own files. `make test` runs these when `HUFFMAN_SAMPLES` names their folder.

use crate::support::Folder;
use sha2::{Digest, Sha256};
use std::fs;
use std::path::{Path, PathBuf};

fn sample(path: &str) -> PathBuf {
    Path::new(&std::env::var_os("HUFFMAN_SAMPLES").expect("HUFFMAN_SAMPLES is not set")).join(path)
}

fn read(path: &str) -> Vec<u8> {
    fs::read(sample(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

/// The names in a folder of vectors that end in `suffix`, without it.
fn stems(folder: &str, suffix: &str) -> Vec<String> {
    let names = fs::read_dir(sample("vectors").join(folder)).unwrap().map(|entry| entry.unwrap().file_name());
    let stems: Vec<String> =
        names.filter_map(|name| Some(name.to_str()?.strip_suffix(suffix)?.into())).collect();
    assert!(!stems.is_empty());
    stems
}

fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
#[ignore = "needs HUFFMAN_SAMPLES"]
fn cse13s_vectors() {
    let folder = Folder::new();
    let decodes = |path: &str, input: &str| {
        let decoded =
            folder.write("packed", read(&format!("vectors/cse13s/{path}.huff"))).run("decode -i packed");
        assert_eq!(decoded.ok().stdout, read(&format!("vectors/cse13s/inputs/{input}")), "{path}");
    };
    for name in stems("cse13s/inputs", "") {
        for edition in ["s21", "f21", "w22", "f22"] {
            decodes(&format!("{edition}/{name}"), &name);
            folder
                .write("in", read(&format!("vectors/cse13s/inputs/{name}")))
                .run(&format!("encode -e {edition} -i in | cmp - packed"))
                .ok();
        }
    }
    for name in stems("cse13s/odd", ".huff") {
        decodes(&format!("odd/{name}"), name.split('.').next().unwrap());
    }
    for name in stems("cse13s/bad", ".huff") {
        folder
            .write(&name, read(&format!("vectors/cse13s/bad/{name}.huff")))
            .run(&format!("decode -i {name} -o out"))
            .fails(&[&name]);
        assert!(!folder.path("out").exists());
    }
}

#[test]
#[ignore = "needs HUFFMAN_SAMPLES"]
fn hc_vectors() {
    let folder = Folder::new();
    for (term, script) in [("hc", r#""$HC/huff" -i in -o ours; cmp ours packed"#), ("hc/fall2023", "true")] {
        for name in stems(term, ".huff") {
            folder
                .write("in", read(&format!("vectors/cse13s/inputs/{name}")))
                .write("packed", read(&format!("vectors/{term}/{name}.huff")));
            assert_eq!(
                folder.run(&format!(r#"{script}; "$HC/dehuff" -i packed -o out; cmp in out"#)).ok().stderr,
                ""
            );
        }
    }
}

#[test]
#[ignore = "needs HUFFMAN_SAMPLES"]
fn the_corpus_gives_the_references_bytes_on_every_path() {
    let folder = Folder::new();
    let table = String::from_utf8(read("vectors/cse13s/corpus_s21.tsv")).unwrap();
    for row in table.lines().skip(1) {
        let name = row.split('\t').next().unwrap();
        folder.write("in", read(&format!("corpus/{name}")));
        for path in huffman::kernel::Path::NAMES {
            folder
                .run(&format!(
                    "export HUFFMAN_CPU={path}; encode -i in -o packed; decode -i packed | cmp - in"
                ))
                .ok();
            let packed = folder.read("packed");
            assert_eq!(format!("{name}\t{}\t{}", packed.len(), sha256(&packed)), row);
        }
    }
}

#[test]
#[ignore = "needs HUFFMAN_SAMPLES"]
fn cs246_and_ece368_vectors() {
    let courses = [
        ("cs246", "cmp", "huffmann 1 in packed; cmp packed expected; huffmann 2 expected out; cmp in out"),
        ("ece368", "txt.huff", "huff in; cmp in.huff expected; unhuff expected; cmp in expected.unhuff"),
    ];
    for (course, suffix, script) in courses {
        for name in stems(course, ".txt") {
            let [input, expected] =
                ["txt", suffix].map(|suffix| read(&format!("vectors/{course}/{name}.{suffix}")));
            Folder::new().write("in", input).write("expected", expected).run(script).ok();
        }
    }
}

#[test]
#[ignore = "needs HUFFMAN_SAMPLES"]
fn ece368_ratios_are_the_reports() {
    let folder = Folder::new();
    for (name, ratio) in [("text0", "2.2500"), ("text1", "2.3750"), ("text2", "0.8194")] {
        folder.write("in", read(&format!("vectors/ece368/{name}.txt"))).run("huff in").ok();
        assert_eq!(
            format!("{:.4}", folder.read("in.huff").len() as f64 / folder.read("in").len() as f64),
            ratio
        );
    }
}

#[test]
#[ignore = "needs HUFFMAN_SAMPLES"]
fn comp2521_vectors() {
    let folder = Folder::new();
    for name in stems("comp2521", ".txt") {
        let vector = |suffix: &str| read(&format!("vectors/comp2521/{name}.{suffix}"));
        let script = "PATH=\"$COMP2521:$PATH\"; encode text tree enc; decode tree enc out; cmp text out; encode text own; \
                      encodingLength text; encodingLength text own";
        let lengths =
            folder.write("text", vector("txt")).write("tree", vector("tree")).run(script).ok().text();
        let encoding = folder.read("enc");
        let expected = match name.as_str() {
            "wonderland" => "c1715471bc49d6c5b05b15c1ce1b624e8eb8e0d6ea5737b7a6bd26fff77c2308".into(),
            "war_and_peace" => "0846f2967adfe90d49553a906029755451698e395e7d8676228a8282a63181ce".into(),
            _ => sha256(&vector("enc")),
        };
        assert_eq!(sha256(&encoding), expected, "{name}");
        assert_eq!(
            lengths,
            format!("Minimal encoding length for text: {0}\nEncoding length: {0}\n", encoding.len())
        );
    }
}
