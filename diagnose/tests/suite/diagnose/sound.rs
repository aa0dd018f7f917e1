//! Sound coursework, in many styles, gets no finding.

use crate::work::{Report, Work};

#[track_caller]
fn assert_clean(report: &Report) {
    assert!(report.is("works", &[]).findings().is_empty(), "{report}");
}

#[test]
#[ignore = "make test-diagnose"]
fn with_either_compiler_and_either_sign_of_char() {
    for (work, edition) in [
        (Work::early(), "cse13s-s21"),
        (Work::later(), "cse13s-f22"),
        (Work::comp2521(), "comp2521-24t2"),
        (Work::hc(), "cse13s-hc"),
        (Work::comp2521_23t3(), "comp2521-23t3"),
    ] {
        for compiler in ["clang", "gcc", "clang -funsigned-char"] {
            let report =
                Report::of(&work.run(&format!("export CC='{compiler}'; diagnose --format json work")));
            assert_clean(&report);
            assert_eq!(report.0["edition"], edition);
        }
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn a_recursive_node_delete() {
    let work = Work::later().with(&[
        (
            "node.c",
            "    free(*n);",
            "    if ((*n)->left) {\n node_delete(&(*n)->left);\n node_delete(&(*n)->right);\n }\n free(*n);",
        ),
        ("huffman.c", "    if ((*root)->left) {", "    if (false) {"),
    ]);
    assert_clean(&work.report());
}

#[test]
#[ignore = "make test-diagnose"]
fn a_private_global_and_a_private_function() {
    let work = Work::later().with(&[
        ("huffman.c", "Node *build_tree", "int unique;\nNode *pq_peek(PriorityQueue *q);\nNode *build_tree"),
        ("huffman.c", "        if (hist[i]) {", "        if (hist[i] && ++unique) {"),
        ("huffman.c", "    dequeue(q, &root);", "    root = pq_peek(q);"),
        ("pq.c", "void pq_print", "Node *pq_peek(PriorityQueue *q) {\n return q->heap[1];\n}\nvoid pq_print"),
        ("encode.c", "(3 * leaves - 1)", "(3 * unique - 1 + 0 * leaves)"),
        ("encode.c", "int main", "extern int unique;\nint main"),
        ("encode.c", "    Node *root = build_tree(hist);\n", ""),
        (
            "encode.c",
            "    struct stat status;",
            "    Node *root = build_tree(hist);\n    struct stat status;",
        ),
    ]);
    assert_clean(&work.report());
}

#[test]
#[ignore = "make test-diagnose"]
fn a_driver_that_keeps_the_count_gets_only_a_note() {
    let work = Work::later().with(&[
        ("io.c", "    bytes_read += (uint64_t)done;\n", ""),
        (
            "decode.c",
            "    print_sizes(",
            "    bytes_read += sizeof header + header.tree_size + (bits + 7) / 8;\n    print_sizes(",
        ),
        ("decode.c", "decoded = 0;", "decoded = 0, bits = 0;"),
        ("decode.c", "        node = bit ?", "        bits++;\n        node = bit ?"),
    ]);
    work.report().is("works", &[]).has(&[]);
}

#[test]
#[ignore = "make test-diagnose"]
fn helpers_drafts_and_names_that_others_have() {
    let work = Work::early()
        .with_file(
            "helper.c",
            "#include <math.h>\nint twice(int);\nint encode(double x) { return twice((int)log2(x)); }\n",
        )
        .with_file("more.c", "int time, end;\nint twice(int n) { return n + n + time + end; }\n")
        .with_file("draft.c", "not C")
        .with_file("entropy.c", "int main(void) { return 1; }\n")
        .with(&[("encode.c", "    return 0;", "    int encode(double);\n    return encode(argc > 0);")]);
    let text = work.run("diagnose work").ok().text();
    assert!(text.contains("encode.c   passes (linked with your helper.c more.c)\n"), "{text}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_slow_program_does_not_hang() {
    let spin = "    for (clock_t start = clock(); clock() - start < CLOCKS_PER_SEC / 3;) {\n    }\n    Header header;";
    let work = Work::early().with(&[
        ("decode.c", "    Header header;", spin),
        ("decode.c", "int main", "#include <time.h>\nint main"),
    ]);
    assert_clean(&work.report());
}

#[test]
#[ignore = "make test-diagnose"]
fn comp2521_with_its_own_file_struct_or_with_only_what_is_handed_in() {
    let reaches_in = (
        "huffman.c",
        "            FileWrite(file, at->character);",
        "            fputs(at->character, (FILE *)file);",
    );
    assert_clean(&Work::comp2521().with(&[reaches_in]).report());
    let report =
        Report::of(&Work::comp2521().run("rm work/File.c work/??code.c; diagnose --format json work"));
    assert_clean(&report);
    assert_eq!(report.0["completed_with"], serde_json::json!(["File.c", "encode.c", "decode.c"]));
}

#[test]
#[ignore = "make test-diagnose"]
fn files_saved_on_windows() {
    let script = r"cd work; sed -i 's/$/\r/; 1s/^/\xef\xbb\xbf/' *.[ch]; diagnose --format json .";
    assert_clean(&Report::of(&Work::later().run(script)));
}

#[test]
#[ignore = "make test-diagnose"]
fn fall_2023_frees_one_node_and_marks_a_parent() {
    let work = Work::hc().with(&[
        ("node.c", "        node_free(&(*node)->left);\n        node_free(&(*node)->right);\n", ""),
        ("huff.c", "node_create(0, left", "node_create('$', left"),
    ]);
    let free_tree = "static void free_tree(Node **n) {\nif (*n) {\nfree_tree(&(*n)->left);\nfree_tree(&(*n)->right);\nnode_free(n);\n}\n}\nint main";
    let work = work.with(&[
        ("huff.c", "node_free(&root)", "free_tree(&root)"),
        ("dehuff.c", "node_free(&root)", "free_tree(&root)"),
    ]);
    work.with(&[("huff.c", "int main", free_tree), ("dehuff.c", "int main", free_tree)])
        .report()
        .is("works", &[])
        .has(&[]);
}

#[test]
#[ignore = "make test-diagnose"]
fn the_later_editions_are_known_without_their_headers() {
    for (work, file, edition) in [
        (Work::hc(), "pq.c", "cse13s-hc"),
        (Work::comp2521_23t3(), "huffman.c", "comp2521-23t3"),
        (Work::comp2521_23t3(), "Counter.c", "comp2521-23t3"),
    ] {
        let report = Report::of(
            &work.run(&format!("mkdir lone; cp work/{file} work/tally.h lone; diagnose --format json lone")),
        );
        assert!(report.is("unfinished", &[]).findings().is_empty(), "{report}");
        assert_eq!(report.0["edition"], edition);
    }
}
