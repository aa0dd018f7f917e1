//! `make diagnose`, on sound coursework and on coursework with planted bugs.

use crate::support::{Folder, Outcome};

/// The name shows that nothing in a path is run.
const WORK: &str = "my 'work' $(x); `y`";

/// A folder of sound coursework for `course`, without headers.
fn coursework(course: &str) -> Folder {
    let folder = Folder::new();
    let drivers = if course == "cse13s" { "textbook/*" } else { "" };
    folder.run(&format!("mkdir src; to=$PWD/src; cd \"$PROJECT/c_tests\"; cp coursework/{course}/* coursework/tally.h {drivers} \"$to\"")).ok();
    folder
}

#[track_caller]
fn edit(folder: &Folder, file: &str, from: &str, to: &str) {
    let path = format!("src/{file}");
    let text = String::from_utf8(folder.read(&path)).unwrap();
    assert!(text.contains(from), "{from} is not in {file}");
    folder.write(&path, text.replacen(from, to, 1));
}

fn diagnose(folder: &Folder) -> Outcome {
    let script = r#"mv src "$WORK"; ls -lR --full-time "$WORK" > before
        make -s -C "$PROJECT" diagnose DIR="$PWD/$WORK" TIME_LIMIT=4 && status=0 || status=$?
        ls -lR --full-time "$WORK" | cmp - before; mv "$WORK" src; exit $status"#;
    Outcome::of(folder.command(script).env("WORK", WORK))
}

#[track_caller]
fn assert_all_pass(folder: &Folder, files: usize) -> String {
    let report = diagnose(folder).ok().text();
    assert_eq!((report.lines().count(), report.matches(" passes").count()), (files, files), "{report}");
    report
}

/// Plants `(file, from, to, verdict)` bugs. Exactly those files must fail, each with its verdict.
fn assert_found(folder: &Folder, bugs: &[(&str, &str, &str, &str)]) {
    bugs.iter().for_each(|(file, from, to, _)| edit(folder, file, from, to));
    let outcome = diagnose(folder);
    let report = outcome.text();
    assert_eq!(outcome.code, Some(2), "{report}");
    assert_eq!(report.lines().filter(|line| !line.ends_with(" passes")).count(), bugs.len(), "{report}");
    for (file, _, _, verdict) in bugs {
        let line = report.lines().find(|line| line.starts_with(file)).unwrap();
        assert!(verdict.split('…').all(|part| line.contains(part)), "{verdict} is not in {line}");
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn sound_coursework_raises_no_alarm() {
    assert_all_pass(&coursework("cse13s"), 8);
    assert_all_pass(&coursework("comp2521"), 2);
}

#[test]
#[ignore = "make test-diagnose"]
fn the_edition_comes_from_the_folders_headers() {
    let folder = coursework("cse13s");
    folder.run("cp \"$PROJECT\"/include/*.h src; sed -i s/0xDEADBEEF/0xBEEFD00D/ src/defines.h; sed -i '/node_cmp/d; /node_print_sym/d' src/node.h").ok();
    let report = diagnose(&folder).text();
    assert!(
        report.contains("code.c     lacks these functions: code_clr_bit code_get_bit code_set_bit\n"),
        "{report}"
    );
    assert!(report.contains("huffman.c  lacks these functions: dump_tree\n"), "{report}");
    assert_eq!(report.matches(" passes").count(), 6, "{report}");
}

#[test]
#[ignore = "make test-diagnose"]
fn helpers_and_the_maths_library_are_linked_where_needed() {
    let folder = coursework("cse13s");
    folder.write("src/helper.c", "#include <math.h>\nint encode(double x) { return (int)log2(x); }\n");
    folder.write("src/broken_draft.c", "not C").write("src/entropy.c", "int main(void) { return 1; }\n");
    edit(&folder, "encode.c", "    return 0;", "    int encode(double);\n    return encode(argc > 0);");
    assert!(assert_all_pass(&folder, 8).contains("encode.c   passes (linked with your helper.c)"));
}

#[test]
#[ignore = "make test-diagnose"]
fn each_kind_of_bug_is_blamed_on_its_file() {
    assert_found(
        &coursework("cse13s"),
        &[
            ("node.c", "return n;", "return n", "does not compile: node.c:…expected ';'"),
            (
                "pq.c",
                "    free(first);\n",
                "",
                "leaks in \"holds exactly its capacity\": 16 bytes allocated at pq.c:",
            ),
            ("code.c", "void code_print", "void print_code", "lacks these functions: code_print"),
            (
                "io.c",
                "put_bit(buffer, next++, 0);",
                "next++;",
                "fails the check \"flush codes zeroes the padding\": byte 8193…expected…got",
            ),
            (
                "stack.c",
                "s->items[--s->room]",
                "s->items[s->room--]",
                "crashes at stack.c:…heap-buffer-overflow",
            ),
            ("huffman.c", "i < nbytes; i++", "i < nbytes; i += tree[i] != 'I'", "hangs in \"rebuild tree"),
            (
                "encode.c",
                "    flush_codes(outfile);\n",
                "",
                "\"text file\": expected a file that decodes, got: payload ends after",
            ),
            (
                "decode.c",
                "decoded < header.file_size && root",
                "root",
                "fails the check \"text file\": expected 10350 bytes, got",
            ),
        ],
    );
}

#[test]
#[ignore = "make test-diagnose"]
fn bugs_at_the_edges_are_found() {
    assert_found(
        &coursework("cse13s"),
        &[
            ("node.c", "    free(*n);\n", "", "leaks in…allocated at node.c:"),
            ("pq.c", "<= n->frequency", ">= n->frequency", "dequeued_frequency(q): expected 1, got 256"),
            (
                "io.c",
                "next++);\n    return true;",
                "next++);\n    return next < end;",
                "read_bit_while_a_bit_is_left: expected true, got false",
            ),
            (
                "huffman.c",
                "if (node->left == NULL)",
                "if (node->symbol != '$')",
                "crashes at huffman.c:…null pointer",
            ),
            ("encode.c", "    hist[0]++;\n    hist[255]++;\n", "", "\"empty file\""),
            (
                "decode.c",
                "    delete_tree(&root);",
                "    delete_tree(&root);\n    if (bytes_read == 16u + header.tree_size + BLOCK) root->symbol = 0;",
                "crashes at decode.c:…\"block-boundary file\"",
            ),
        ],
    );
}

#[test]
#[ignore = "make test-diagnose"]
fn comp2521_bugs_are_found() {
    assert_found(
        &coursework("comp2521"),
        &[
            (
                "Counter.c",
                "strcmp(character, c->item.character)",
                "*character - *c->item.character",
                "CounterNumItems(c): expected 9, got 7",
            ),
            ("huffman.c", "    free(items);\n", "", "leaks in \"the tree is optimal\"…huffman.c:"),
        ],
    );
}

#[test]
#[ignore = "make test-diagnose"]
fn a_missing_or_empty_folder_is_an_error() {
    for (arguments, cause) in
        [("", "DIR=path"), ("DIR=/no/such", "is not a folder"), ("DIR=\"$PWD\"", "has none of these")]
    {
        let outcome = Folder::new().run(&format!("make -s -C \"$PROJECT\" diagnose {arguments}"));
        assert!(outcome.code == Some(2) && outcome.stderr.contains(cause), "{outcome:?}");
    }
}
