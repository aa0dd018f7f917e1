//! The verdict, the culprits, and faults that are not among the usual bugs.

use crate::work::{LAST_BYTE, Report, Work, brief, lines_of};
use serde_json::{Value, json};

#[test]
#[ignore = "make test-diagnose"]
fn a_fault_in_every_file_is_found_and_is_the_same_each_time_and_with_gcc() {
    let work = Work::early().with(&[
        ("node.c", "return n;", "return n"),
        ("pq.c", "    free(first);\n", ""),
        ("code.c", "void code_print", "void print_code"),
        ("io.c", "put_bit(buffer, next++, 0);", "next++;"),
        ("stack.c", "s->items[--s->room]", "s->items[s->room--]"),
        ("huffman.c", "i < nbytes; i++", "i < nbytes; i += tree[i] != 'I'"),
        ("encode.c", "    flush_codes(outfile);\n", ""),
        ("decode.c", "decoded < header.file_size && root", "root"),
    ]);
    for compiler in ["gcc", "clang"] {
        let script = format!("export CC={compiler}; diagnose --format json work");
        let outcome = work.run(&script);
        assert!(outcome.stdout == work.run(&script).stdout, "{}", outcome.text());
        Report::of(&outcome)
            .is("does not build", &["node.c", "stack.c", "huffman.c", "encode.c", "decode.c"])
            .has(&[
                "breaks node.c node_create: does not compile: expected",
                "breaks stack.c stack_push: writes outside a block from malloc",
                "breaks huffman.c rebuild_tree: hangs",
                "breaks encode.c main: does not write all of the codes",
                "breaks decode.c main: writes too much",
                "handout io.c flush_codes: last byte…07, and got ff",
                "handout pq.c dequeue: leaks…16 bytes allocated at pq.c:53",
                "handout code.c code_print: lacks",
            ]);
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn in_a_culprit_only_what_a_round_trip_depends_on_breaks_it() {
    let work = Work::later().with(&[
        LAST_BYTE,
        ("io.c", "read(infile, buf + done,", "read(infile, buf,"),
        // This decoder takes no notice of what read_bit returns, so that fault does no harm.
        ("io.c", "++at > 0", "++at < 8 * BLOCK"),
        ("decode.c", "read_bit(infile, &bit))", "(read_bit(infile, &bit), true))"),
    ]);
    work.report().is("fails", &["io.c"]).has(&[
        "breaks io.c flush_codes: partly filled byte",
        "handout io.c read_bit: end of a block",
        "handout io.c read_bytes: pipe",
    ]);
}

#[test]
#[ignore = "make test-diagnose"]
fn two_files_that_share_a_mistake_are_no_culprits() {
    let work = Work::later().with(&[
        LAST_BYTE,
        ("huffman.c", "stack_push(s, node_join(left, right))", "stack_push(s, node_join(right, left))"),
        ("decode.c", "bit ? node->right : node->left", "bit ? node->left : node->right"),
    ]);
    let report = work.report();
    report.is("fails", &["io.c"]);
    assert!(
        report.to_string().contains(
            "handout huffman.c rebuild_tree: rebuild_tree returns a tree with the children swapped"
        ),
        "{report}"
    );
}

#[test]
#[ignore = "make test-diagnose"]
fn a_file_that_needs_a_culprits_private_name_is_told_so() {
    let work = Work::later().with(&[
        LAST_BYTE,
        ("io.c", "void flush_codes", "int block_size(void) {\n    return BLOCK;\n}\n\nvoid flush_codes"),
        ("decode.c", "decoded % BLOCK == 0", "decoded % (uint64_t)block_size() == 0"),
        ("decode.c", "int main", "int block_size(void);\nint main"),
    ]);
    work.report()
        .is("fails", &["io.c"])
        .has(&["breaks io.c flush_codes: partly filled byte"])
        .says("Your decode.c uses block_size from your io.c")
        .says("That by itself is no fault of decode.c");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_module_may_use_a_variable_of_the_programs() {
    let uses_a_counter = [
        (
            "stack.c",
            "void stack_delete(Stack **s) {",
            "extern int deleted;\nvoid stack_delete(Stack **s) {\n    deleted++;",
        ),
        ("encode.c", "int main", "int deleted;\nint main"),
        ("decode.c", "int main", "int deleted;\nint main"),
    ];
    Work::later().with(&uses_a_counter).report().is("works", &[]).has(&[]);
    let broken =
        Work::later().with(&uses_a_counter).with(&[("stack.c", "free(*s);", "free(*s);\n    free(*s);")]);
    broken.report().is("fails", &["stack.c"]).has(&["breaks stack.c stack_delete: free"]);
}

#[test]
#[ignore = "make test-diagnose"]
fn a_stray_read_in_one_file_does_not_hide_what_another_did() {
    let work = Work::later().with(&[
        ("node.c", "n->symbol = symbol;", "n->symbol = symbol + 0 * ((volatile char *)n)[sizeof *n];"),
        ("encode.c", "flush_codes(", "(void)("),
    ]);
    let report = work.report();
    let first = report.is("fails", &["encode.c"]).faults()[0];
    assert!(first["evidence"].to_string().contains("never calls flush_codes"), "{first}");
}

#[test]
#[ignore = "make test-diagnose"]
fn what_is_not_written_stands_above_a_leak() {
    let work = Work::later().with(&[("stack.c", "    free((*s)->items);\n", "")]);
    let text = work.run("printf 'int twice(int n) { return 2 * n; }\nint main(void) { return 0; }' > work/decode.c; diagnose work").text();
    let place = |label| text.find(label).unwrap_or_else(|| panic!("{text}"));
    assert!(place("\nbreaks your program: main is not written") < place("\ndeparts from"), "{text}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_loop_that_hangs_the_check_of_another_function_is_one_finding() {
    let work = Work::later().with(&[("pq.c", "n); at /= 2)", "n); at /= 1)")]);
    work.report().is("fails", &["pq.c"]).has(&["breaks pq.c enqueue: hangs"]);
}

#[test]
#[ignore = "make test-diagnose"]
fn a_fault_that_only_our_caller_brings_out_does_not_break_their_program() {
    let work = Work::later().with(&[
        ("pq.c", "    free((*q)->heap);", "    abort();"),
        ("huffman.c", "    pq_delete(&q);\n", ""),
        ("huffman.c", "stack_push(s, node_join(left, right))", "stack_push(s, node_join(right, left))"),
    ]);
    let report = work.report();
    let in_queue: Vec<_> = report.faults().into_iter().filter(|it| it["file"] == "pq.c").collect();
    assert!(!in_queue.is_empty() && in_queue.iter().all(|it| it["rank"] == "handout"), "{in_queue:?}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_module_that_works_by_luck_is_still_reported() {
    let work = Work::later().with(&[
        LAST_BYTE,
        ("code.c", "Code c = {0};", "Code c;\n    c.top = 0;"),
        ("code.c", "code_clr_bit(c, c->top++)", "++c->top"),
        ("code.c", "code_get_bit(c, --c->top), true", "code_get_bit(c, --c->top), code_clr_bit(c, c->top)"),
        (
            "huffman.c",
            "    static Code path;",
            "    static Code path;\n    path = path.top == 0 ? code_init() : path;",
        ),
    ]);
    // What the stack happens to hold decides whether code.c breaks the program. huffman.c is sound.
    let report = work.report();
    let culprits = &report.0["culprits"];
    assert!(*culprits == json!(["io.c"]) || *culprits == json!(["code.c", "io.c"]), "{report}");
    let mut functions: Vec<&str> =
        report.faults().iter().map(|it| it["function"].as_str().unwrap()).collect();
    functions.sort_unstable();
    assert_eq!(functions, ["code_init", "flush_codes"], "{report}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_missing_function_skips_only_the_checks_that_need_it() {
    let work = Work::later()
        .with(&[("pq.c", "uint32_t pq_size", "uint32_t size_of_pq"), ("pq.c", "    *q = NULL;\n", "")]);
    let expected = ["breaks pq.c pq_size: lacks", "handout pq.c pq_delete: NULL"];
    work.report().is("does not build", &["pq.c"]).has(&expected);
}

#[test]
#[ignore = "make test-diagnose"]
fn names_that_do_not_link() {
    let twice = |definition| Work::early().with(&[("encode.c", "int main", definition)]).report();
    let report = twice("uint64_t bytes_read = 0;\nint main");
    report
        .is("works", &[])
        .has(&["handout encode.c -: bytes_read is defined twice, in encode.c and in io.c…-fcommon"])
        .says("only with -fcommon");
    let report =
        Work::later().with(&[("encode.c", "int main", "uint64_t bytes_read = 0;\nint main")]).report();
    report.is("does not build", &["encode.c"]).has(&["breaks encode.c -: bytes_read is defined twice"]);
    let report = Work::later()
        .with(&[(
            "decode.c",
            "    delete_tree(&root);",
            "    void free_tree(Node **);\n    free_tree(&root);",
        )])
        .report();
    report.is("does not build", &["decode.c"]).has(&["breaks decode.c main: uses free_tree"]);
    let edits = [
        ("stack.c", "Stack *stack_create", "int main(void) {\n    return 0;\n}\n\nStack *stack_create"),
        ("encode.c", "int main", "not C\nint main"),
        ("decode.c", "int main", "not C\nint main"),
    ];
    let report = Work::later().with(&edits).report();
    let is_second_main =
        |finding: &&Value| brief(finding).starts_with("breaks stack.c main: stack.c defines main");
    assert!(report.faults().iter().any(is_second_main), "{report}");
}

#[test]
#[ignore = "make test-diagnose"]
fn undefined_behaviour_that_a_plain_build_survives_is_no_crash() {
    let work = Work::early().with(&[
        ("decode.c", "header.magic == MAGIC", "header.magic == MAGIC && ((uint8_t *)&header)[3] << 24 != 0"),
        (
            "encode.c",
            "    int leaves = 0;",
            "    int leaves = 0;\n    uint8_t copy[status.st_size];\n    (void)copy;",
        ),
    ]);
    let expected = [
        "handout encode.c main: undefined behaviour…variable length array",
        "handout decode.c main: undefined behaviour…shift",
    ];
    work.report().is("works", &[]).has(&expected);
}

#[test]
#[ignore = "make test-diagnose"]
fn a_crash_has_its_line_and_a_leak_its_allocation() {
    let work = Work::early().with(&[
        (
            "decode.c",
            "    delete_tree(&root);",
            "    delete_tree(&root);\n    if (decoded == 18) root->symbol = 0;",
        ),
        ("encode.c", "    delete_tree(&root);\n", ""),
    ]);
    let report = work.report();
    report
        .is("fails", &["decode.c"])
        .has(&["breaks decode.c main: byte boundary…NULL pointer", "handout encode.c main: leaks"]);
    for (finding, code) in report.faults().iter().zip(["root->symbol = 0", "build_tree(hist)"]) {
        assert_eq!(finding["line"], work.line_of(finding["file"].as_str().unwrap(), code), "{finding}");
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn a_fault_that_no_check_shows_is_still_traced_to_its_function() {
    let work = Work::later().with(&[(
        "huffman.c",
        "        if (hist[i]) {",
        "        if (hist[i] && hist[i] != 16384) {",
    )]);
    let report = work.report();
    let finding = report.is("fails", &["huffman.c"]).has(&["breaks huffman.c build_tree: "]).faults()[0];
    assert!(finding["evidence"].to_string().contains("with our build_tree in place of yours"), "{finding}");
    assert!(finding["shown"] == true && finding["functions"] == json!(["build_tree"]), "{finding}");
    assert!(lines_of(finding).contains(&work.line_of("huffman.c", "16384")), "{finding}");
}

#[test]
#[ignore = "make test-diagnose"]
fn permissions_of_0_a_stray_print_a_changed_header_and_a_warning() {
    let work = Work::later().with(&[
        ("encode.c", "(uint16_t)status.st_mode,", "0,"),
        (
            "encode.c",
            "set_permissions(outfile, header.permissions)",
            "set_permissions(outfile, status.st_mode)",
        ),
        (
            "stack.c",
            "    Stack *s = malloc",
            "    int unused, puts(const char *);\n    puts(\"here\");\n    Stack *s = malloc",
        ),
        ("code.h", "bool code_empty(Code *c)", "int code_empty(Code *c)"),
        ("code.c", "bool code_empty(Code *c)", "int code_empty(Code *c)"),
    ]);
    let report = work.report();
    report.is("fails", &["encode.c"]).says("the mode 0000, so it cannot be read").has(&[
        "breaks encode.c main: ",
        "handout code.h code_empty: not the course's",
        "handout stack.c stack_create: prints on standard output",
    ]);
    assert!(lines_of(report.faults()[0]).contains(&work.line_of("encode.c", "Header header")), "{report}");
    assert!(
        report.to_string().contains("note stack.c stack_create: the compiler warns: unused variable"),
        "{report}"
    );
}

#[test]
#[ignore = "make test-diagnose"]
fn the_edition_and_its_functions_come_from_the_folders_headers() {
    let script = r#"cp "$PROJECT"/include/*.h work; sed -i s/0xDEADBEEF/0xBEEFD00D/ work/defines.h
        sed -i '/node_cmp/d; /node_print_sym/d' work/node.h; diagnose work"#;
    let text = Work::early().run(script).text();
    assert!(text.starts_with("work (CSE 13S, Fall 2021)\n"), "{text}");
    assert!(
        text.contains("code.c     lacks these functions: code_clr_bit code_get_bit code_set_bit\n"),
        "{text}"
    );
    assert!(text.contains("huffman.c  lacks these functions: dump_tree\n"), "{text}");
    assert_eq!(text.matches(" passes\n").count(), 6, "{text}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_lone_file_is_completed_with_ours() {
    let work = Work::later().with(&[LAST_BYTE]);
    let text = work.run("mkdir lone; cp work/io.c lone; diagnose lone").text();
    let unwritten = "node.c, pq.c, code.c, stack.c, huffman.c, encode.c and decode.c are not written yet";
    assert!(text.contains(&format!("Your program is unfinished: {unwritten}.\n")), "{text}");
    assert!(text.contains("Start with flush_codes"), "{text}");
    assert_eq!(text.matches(" not written yet\n").count(), 7, "{text}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_changed_struct_is_one_finding_and_not_a_fault_in_each_function() {
    let work = Work::hc().with(&[("node.h", "uint32_t weight;", "double weight;")]);
    let report = work.report();
    report.is("works", &[]).has(&["handout node.h -: not the course's"]);
    assert_eq!(report.0["edition"], "cse13s-hc");
}

/// On AArch64, a char is unsigned: as an index it does no harm, and it never equals EOF.
#[test]
#[ignore = "make test-diagnose"]
fn a_fault_of_char_is_judged_as_the_compiler_has_it() {
    let with_flag = |work: &Work, flag| {
        Report::of(&work.run(&format!("export CC='clang {flag}'; diagnose --format json work")))
    };
    let index = Work::later().with(&[("encode.c", "hist[block[i]]++", "hist[(int)(char)block[i]]++")]);
    with_flag(&index, "-funsigned-char").is("works", &[]).has(&[]);
    let end = Work::hc().with(&[
        ("huff.c", "    int byte;", "    char byte;"),
        ("huff.c", "histogram[byte]", "histogram[(uint8_t)byte]"),
    ]);
    for flag in ["-funsigned-char", "-fsigned-char"] {
        let report = with_flag(&end, flag);
        let finding = report.is("fails", &["huff.c"]).faults()[0];
        assert!(lines_of(finding).contains(&end.line_of("huff.c", "fgetc(fin)) != EOF)")), "{finding}");
        assert!(finding["functions"].as_array().unwrap().contains(&json!("fill_histogram")), "{finding}");
    }
}
