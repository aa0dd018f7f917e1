//! Inputs that hold more than a decoder expects, or something else.

use crate::support::{Folder, data, hex};

/// For each format, a command from `in` to `packed`, and one from FILE to `out`.
pub const FORMATS: [(&str, &str); 4] = [
    ("encode -i in -o packed", "decode -i FILE -o out"),
    ("\"$HC/huff\" -i in -o packed", "\"$HC/dehuff\" -i FILE -o out"),
    ("huffmann 1 in packed", "huffmann 2 FILE out"),
    ("huff in; mv in.huff packed", "ln -sf FILE it; ln -sf out it.unhuff; unhuff it"),
];

#[test]
fn bytes_after_the_end_get_one_warning_with_their_place() {
    let folder = Folder::new();
    for text in [vec![], b"aaaa".to_vec(), b"banana".to_vec(), data::text(8 << 20)] {
        for (compress, decompress) in FORMATS {
            let packed = (folder.write("in", &text).run(compress).ok(), folder.read("packed")).1;
            for (more, is_file) in [
                (vec![], false),
                (vec![0], false),
                (vec![0; 600_000], false),
                (packed.clone(), !text.is_empty() || packed.len() != 512),
            ] {
                folder.write("both", [&packed[..], &more].concat());
                for command in [
                    decompress.replace("FILE", "both"),
                    format!("cat both | {{ {}; }}", decompress.replace("FILE", "/dev/stdin")),
                ] {
                    let said = folder.run(&command).ok().stderr;
                    assert!(folder.read("out") == text);
                    assert_eq!(said.lines().count(), more.len().min(1), "{command}: {said}");
                    let numbers = format!(
                        "ignored {} byte{} at offset {},",
                        more.len(),
                        if more.len() == 1 { "" } else { "s" },
                        packed.len()
                    );
                    assert!(more.is_empty() || said.contains(&numbers), "{command}: {said}");
                    assert_eq!(said.contains("start another"), is_file, "{command}: {said}");
                }
            }
        }
    }
}

#[test]
fn verbose_counts_the_first_file_alone_and_an_endless_pipe_is_left() {
    let folder = Folder::new();
    folder.write("in", crate::support::banana());
    assert!(folder.run("cat in in | decode -v").ok().stderr.contains("Compressed file size: 32 bytes"));
    assert!(folder.run("cat in /dev/zero 2>&- | decode").ok().stderr.contains("ignored at least"));
}

#[test]
fn a_file_of_another_kind_is_named() {
    let folder = Folder::new();
    folder.write("in", data::text(5000));
    let ours = FORMATS.map(|(compress, _)| (folder.run(compress).ok(), folder.read("packed")).1);
    let of_2017 = [&ours[2][..512], &[0; 512], &ours[2][512..]].concat();
    let others = [
        ([hex("1f8b0800"), data::noise(900)].concat(), "gzip"),
        ([hex("28b52ffd"), data::noise(900)].concat(), "zstd"),
        (data::text(2000), "plain text"),
    ];
    let files =
        ours.into_iter().zip(["decode reads", "dehuff reads", "a CS 246 file", "ECE 368 file"]).chain(others);
    for (number, (file, kind)) in files.enumerate() {
        folder.write("other", file);
        for (_, (_, decompress)) in FORMATS.into_iter().enumerate().filter(|&(own, _)| own != number) {
            folder.run(&decompress.replace("FILE", "other")).fails(&["it seems to be", kind]);
        }
    }
    folder
        .write("other", of_2017)
        .run("cat other | huffmann 2 /dev/stdin out")
        .fails(&["2017", "256 counts"]);
    folder
        .write("tree", "((a,b),c)")
        .write("enc", "0100110")
        .run("printtree -i tree")
        .fails(&["COMP2521 .tree"]);
    folder.run(r#""$COMP2521/decode" enc tree out"#).fails(&["COMP2521 .enc"]);
}

/// A text in UTF-16, in both byte orders, with and without a byte order mark.
fn utf16_forms(text: &str) -> Vec<Vec<u8>> {
    let mut forms = Vec::new();
    for text in [text.to_owned(), format!("\u{feff}{text}")] {
        forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    forms
}

#[test]
fn a_utf16_tree_or_encoding_gets_the_advice_and_no_guess() {
    let folder = Folder::new();
    folder.write("tree", "(a,b)").write("enc", "01");
    for repeats in [1, 40, 127, 128, 256, 3000] {
        let tree = format!("{}b{}", "(a,".repeat(repeats), ")".repeat(repeats));
        for (text, operands) in [(tree, "wide enc"), ("01".repeat(repeats), "tree wide")] {
            for form in utf16_forms(&text) {
                let outcome = folder.write("wide", form).run(&format!("\"$COMP2521/decode\" {operands} out"));
                let said = outcome.fails(&["UTF-16"]).stderr;
                assert!(said.ends_with("save it as UTF-8\n"), "{said}");
            }
        }
    }
}

#[test]
fn a_mere_likeness_to_a_format_is_not_named() {
    let folder = Folder::new();
    let small_numbers: Vec<u8> = (1..2000u32).flat_map(u32::to_le_bytes).collect();
    let mut binary = vec![
        vec![0; 100],
        small_numbers,
        [hex("05000000"), data::noise(900)].concat(),
        [b"HC".to_vec(), data::noise(900)].concat(),
        [hex("efbeadde").repeat(50), vec![0xff; 500]].concat(),
        [b"RIFF".to_vec(), data::noise(900)].concat(),
    ];
    binary.extend(utf16_forms(&"plain words\n".repeat(200)));
    let prose = [
        "((lambda (x) x) 1)\n".into(),
        "(a,b) is a pair of numbers\n".into(),
        "BZh is how bzip2 starts\n".into(),
        "\n".repeat(20),
        "10\n11\n100\n".into(),
        format!("{:256}mustard\n", ""),
    ];
    let files = binary.into_iter().map(|file| (file, None));
    for (file, kind) in files.chain(prose.map(|text| (text.into_bytes(), Some("plain text\n")))) {
        folder.write("other", &file);
        for (_, decompress) in FORMATS {
            let said = folder.run(&decompress.replace("FILE", "other")).fails(&[]).stderr;
            assert_eq!(said.split("it seems to be ").nth(1), kind, "{said}");
        }
    }
}

#[test]
fn padding_is_not_taken_for_another_file() {
    let folder = Folder::new();
    for padding in [1u32, 7, 300].map(|word| word.to_le_bytes().repeat(500)) {
        folder.write("in", [crate::support::banana(), padding].concat());
        let said = folder.run("decode -i in").ok().stderr;
        assert!(said.contains("ignored 2000 bytes") && !said.contains("start another"), "{said}");
    }
}

#[test]
fn a_text_that_an_editor_changed_is_explained() {
    let folder = Folder::new();
    folder.write("tree", "((a,é),\n)");
    for (text, cause) in [
        (&b"a\r\n"[..], "CR LF"),
        (b"\xff\xfea\0", "UTF-16"),
        (b"a\0\n\0", "UTF-16"),
        (b"\xef\xbb\xbfa", "byte order mark"),
        (b"a\xe9", "Latin-1"),
    ] {
        for command in ["encode text tree out", "encodingLength text tree"] {
            folder.write("text", text).run(&format!("\"$COMP2521\"/{command}")).fails(&[cause]);
        }
    }
}
