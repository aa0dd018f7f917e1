//! Sentences that are easy to make say more than was seen.

use crate::work::{Edit, LAST_BYTE, Report, Work};

const WRITES_NOTHING: Edit =
    ("encode.c", "infile = rereadable(infile);", "if (rereadable(infile) >= 0) return 0;");

fn finding_text(report: &Report, message: &str) -> String {
    let finding = report.findings().iter().find(|it| it["message"].as_str().unwrap().contains(message));
    finding.unwrap_or_else(|| panic!("expected {message:?}\n{report}")).to_string()
}

#[test]
#[ignore = "make test-diagnose"]
fn a_file_that_our_decoder_refuses_is_no_round_trip_of_an_empty_input() {
    let work = Work::later().with(&[WRITES_NOTHING]);
    work.run("rm work/decode.c").ok();
    let report = work.report();
    report.says("fails on all 7 of the inputs");
    assert!(finding_text(&report, "output empty").contains("our decode exits with status 1"), "{report}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_program_that_only_creates_its_output_is_not_credited_with_the_empty_input() {
    Work::later().with(&[WRITES_NOTHING]).report().says("fails on every input with content");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_function_that_runs_by_way_of_another_is_not_said_never_to_be_called() {
    let work = Work::later().with(&[
        ("io.c", "void flush_codes", "void finish(int outfile) {\n    flush_codes(outfile);\n}\n\nvoid flush_codes"),
        ("encode.c", "int main", "void finish(int outfile);\nint main"),
        ("encode.c", "flush_codes(outfile);", "finish(outfile);"),
        ("encode.c", "    for (int size; (size = read_bytes(infile, block, BLOCK)) > 0;) {\n        for (int i = 0; i < size; i++) {\n            write_code",
            "    for (int size; (size = read_bytes(infile, block, BLOCK)) > 0;) {\n        for (int i = 0; i < size / 2; i++) {\n            write_code"),
    ]);
    let report = work.report();
    report.is("fails", &["encode.c"]);
    assert!(!report.0.to_string().contains("never calls"), "{}", report.0);
}

#[test]
#[ignore = "make test-diagnose"]
fn two_definitions_of_a_global_are_not_called_a_use_of_the_others() {
    let work = Work::later().with(&[
        LAST_BYTE,
        ("io.c", "static int filled;", "static int filled;\nint total;"),
        ("decode.c", "int main", "int total;\nint main"),
        ("decode.c", "print_sizes(decoded,", "total++;\n    print_sizes(decoded,"),
    ]);
    work.report().says("Your decode.c and io.c both define total");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_run_on_a_missing_input_names_the_files_that_stood_in() {
    let work = Work::later().with(&[LAST_BYTE, ("options.h", "exit(1);", "exit(0);")]);
    let said = finding_text(&work.report(), "its input is missing");
    assert!(said.contains("does not exist, with our io.c in place of yours"), "{said}");
}

#[test]
#[ignore = "make test-diagnose"]
fn the_compilers_next_errors_are_quoted_once_each() {
    let work = Work::later().with(&[
        ("pq.c", "q->count == 0", "q->first == 0"),
        ("pq.c", "q->count == q->capacity", "q->first == q->capacity"),
        ("pq.c", "return q->count;", "return second;"),
    ]);
    let said = finding_text(&work.report(), "first");
    let expected = format!("a later error is at line {}", work.line_of("pq.c", "return second"));
    assert!(said.contains(&expected) && said.matches("a later error").count() == 1, "{said}");
}

#[test]
#[ignore = "make test-diagnose"]
fn what_a_check_prints_is_said_to_come_from_our_files_too() {
    let work = Work::later().with(&[("io.c", "Code *c) {", "Code *c) {\n    code_print(c);")]);
    let said = finding_text(&work.report(), "prints");
    assert!(said.contains("beside our other files, it prints"), "{said}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_decoder_that_works_only_for_shallow_trees_is_told_so() {
    let limit = "for (int i = 0, depth = 0; i < header.tree_size; i += 1 + (dump[i] == 'L')) {
        if ((depth += dump[i] == 'L' ? 1 : -1) > 32) return 1;
    }
    set_permissions";
    let said =
        finding_text(&Work::later().with(&[("decode.c", "set_permissions", limit)]).report(), "33 levels");
    assert!(said.contains("113 bytes of ours"), "{said}");
    assert!(!Work::later().report().0.to_string().contains("33 levels"));
}

#[test]
#[ignore = "make test-diagnose"]
fn works_is_said_with_a_doubt_only_beside_a_function_that_fails_a_check() {
    let short_codes = Work::later().with(&[("code.c", "8 * MAX_CODE_SIZE", "MAX_CODE_SIZE")]);
    short_codes.report().is("works", &[]).says("may still fail on other files");
    assert_eq!(Work::later().report().0["summary"], "Your program works: it gives back all 7 of our inputs.");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_program_that_passes_by_luck_is_tried_on_more_inputs() {
    let work = Work::later().with(&[("code.c", "8 * MAX_CODE_SIZE", "20")]);
    work.report().is("fails", &["code.c"]).says("1 of the 8 inputs").says("a text with a very deep tree");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_missing_function_that_only_our_files_call_is_not_sure_to_break_theirs() {
    let work = Work::later().with(&[("stack.c", "bool stack_pop", "bool stack_take")]);
    assert!(work.run("diagnose work").text().contains("\nbreaks your program: stack.c lacks stack_pop"));
    let text = work.run("rm work/huffman.c; diagnose work").text();
    assert!(text.contains("probably breaks your program: stack.c lacks stack_pop"), "{text}");
    assert!(text.contains("none of your files that compile uses it"), "{text}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_leak_is_not_laid_at_one_of_several_functions_as_a_fact() {
    let work = Work::later().with(&[("pq.c", "    if (q) {", "    q = malloc(sizeof *q);\n    if (q) {")]);
    let said = finding_text(&work.report(), "leaks");
    assert!(
        said.contains("your code leaks memory, perhaps in") && !said.contains("pq_delete leaks"),
        "{said}"
    );
}

#[test]
#[ignore = "make test-diagnose"]
fn a_whole_tree_for_another_input_is_not_called_a_part_of_one() {
    let work = Work::later().with(&[
        ("encode.c", "hist[block[i]]++;", ""),
        ("encode.c", "3 * leaves - 1", "3 * (leaves - 2) - 1"),
    ]);
    let report = work.report();
    report.is("fails", &["encode.c"]);
    assert!(report.0.to_string().contains("does not write a whole tree for its input"), "{report}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_caller_is_described_by_its_own_fault_and_not_by_that_of_its_callee() {
    let work = Work::later().with(&[
        (
            "io.c",
            "int write_bytes(int outfile, uint8_t *buf, int nbytes) {",
            "int write_bytes(int outfile, uint8_t *buf, int nbytes) {\n    nbytes = 0;",
        ),
        ("io.c", "outfile, pending, (filled + 7) / 8", "outfile, pending + 1, (filled + 7) / 8"),
    ]);
    let said = finding_text(&work.report(), "write_code and flush_codes");
    assert!(said.contains("write the wrong bits") && said.contains("our write_bytes stood in"), "{said}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_program_that_fails_is_told_that_we_linked_it_with_fcommon() {
    let work = Work::later().with(&[LAST_BYTE, ("encode.c", "int main", "uint64_t bytes_read;\nint main")]);
    work.report().says("Your files define bytes_read twice, so they need the flag -fcommon");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_function_that_we_lend_to_our_program_is_named() {
    let work = Work::later().with(&[LAST_BYTE, ("huffman.c", "Node *rebuild_tree", "Node *unused")]);
    work.run("rm work/decode.c").ok();
    work.report().says("we also supplied rebuild_tree");
}

#[test]
#[ignore = "make test-diagnose"]
fn the_programs_of_another_assignment_are_doubted() {
    let work = Work::later();
    work.run(
        "cd work; rm *.c; echo 'int parity(int n) { return n % 2; }' > parity.c
        echo 'int parity(int); int main(int n, char **v) { return parity(n); }' | tee encode.c > decode.c",
    )
    .ok();
    work.report().says("Your programs call no function of this assignment");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_byte_that_may_never_have_been_set_is_not_shown_as_a_plain_value() {
    let work = Work::later().with(&[(
        "pq.c",
        "    *n = q->heap[1];",
        "    uint8_t spare;\n    *n = q->heap[1000];",
    )]);
    let said = finding_text(&work.report(), "dequeue");
    assert!(said.contains("(or never set)"), "{said}");
}

#[test]
#[ignore = "make test-diagnose"]
fn the_values_beside_a_wrong_bit_are_those_of_the_call_that_gave_it() {
    let head = "bool code_get_bit(Code *c, uint32_t i) {";
    let work = Work::later().with(&[(
        "code.c",
        head,
        "bool code_get_bit(Code *c, uint32_t i) {\n    if (i == 0) return false;",
    )]);
    let said = finding_text(&work.report(), "code_get_bit(c, 0)");
    assert!(said.contains("i = 0") && !said.contains("i = 7"), "{said}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_variable_that_no_file_defines_has_a_finding_beside_other_faults() {
    let work = Work::later().with(&[
        LAST_BYTE,
        WRITES_NOTHING,
        ("io.c", "uint64_t bytes_read = 0;", ""),
        ("decode.c", "decoded < header.file_size && ", ""),
    ]);
    let report = work.report();
    assert!(
        report.says("does not build").faults()[0]["message"].as_str().unwrap().contains("io.c lacks bytes_"),
        "{report}"
    );
}

#[test]
#[ignore = "make test-diagnose"]
fn a_program_that_only_opens_its_files_is_said_to_call_no_module() {
    let main = "#include <stdio.h>\nint main(int argc, char **argv) {\n    return fopen(argv[argc - 1], \"w\") == NULL;\n}\n";
    let said = finding_text(&Work::later().with_file("decode.c", main).report(), "output empty");
    assert!(said.contains("calls no function of the assignment's modules"), "{said}");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_local_is_not_said_to_hide_a_global_that_its_file_may_not_see() {
    let work = Work::later().with(&[("io.c", "int done = 0;", "int done = 1, bytes_read = 0;")]);
    let said = finding_text(&work.report(), "read_bytes");
    assert!(said.contains("have a global of that name") && !said.contains("hides"), "{said}");
}

#[test]
#[ignore = "make test-diagnose"]
fn an_array_that_a_check_passes_is_not_called_a_block_from_malloc() {
    let work = Work::later().with(&[("huffman.c", "< ALPHABET", "<= ALPHABET")]);
    let said = finding_text(&work.report(), "build_tree reads outside");
    assert!(said.contains("reads outside an array or a struct"), "{said}");
}
