//! A report names the place that was seen to go wrong, and says only what was seen there.

use crate::work::{Edit, Report, Work, lines_of};
use serde_json::Value;

/// The first finding, and all that the text says of it.
struct First {
    work: Work,
    report: Report,
    finding: Value,
}

impl First {
    #[track_caller]
    fn of(work: Work, edits: &[Edit]) -> Self {
        let work = work.with(edits);
        let report = work.report();
        let finding = report.findings().first().unwrap_or_else(|| panic!("{report}")).clone();
        Self { work, report, finding }
    }

    fn text(&self) -> String {
        format!("{} {} {}", self.finding["message"], self.finding["evidence"], self.finding["hint"])
    }

    /// It breaks the program, is the only finding that does, and is in this function.
    #[track_caller]
    fn breaks_in(&self, file: &str, function: &str) -> &Self {
        self.report.is("fails", &[file]);
        let breaking = self.report.findings().iter().filter(|finding| finding["rank"] == "breaks").count();
        assert!(breaking == 1 && self.finding["function"] == function, "{}", self.report);
        self
    }

    fn code(&self, line: usize) -> String {
        self.work.text(self.finding["file"].as_str().unwrap()).lines().nth(line - 1).unwrap().into()
    }

    #[track_caller]
    fn is_at(&self, code: &str) -> &Self {
        assert!(
            self.code(self.finding["line"].as_u64().unwrap() as usize).contains(code),
            "{}",
            self.finding
        );
        self
    }

    #[track_caller]
    fn shows(&self, code: &str) -> &Self {
        let lines = lines_of(&self.finding);
        assert!(
            lines.len() <= 15 && lines.iter().any(|&line| self.code(line).contains(code)),
            "{}",
            self.finding
        );
        self
    }

    #[track_caller]
    fn says(&self, words: &str) -> &Self {
        assert!(self.text().contains(words), "{words} is not in {}", self.finding);
        self
    }

    #[track_caller]
    fn never_says(&self, words: &str) -> &Self {
        assert!(!self.report.0.to_string().contains(words), "{words} is in {}", self.report.0);
        self
    }

    #[track_caller]
    fn has_value(&self, name: &str, value: &str) -> &Self {
        assert_eq!(self.finding["values"][name], value, "{}", self.finding);
        self
    }
}

macro_rules! cases {
    ($($name:ident $body:block)*) => {$(
        #[test]
        #[ignore = "make test-diagnose"]
        fn $name() $body
    )*};
}

// Programs that must not be said to work.
cases! {
    an_output_that_cannot_be_read {
        let edit = ("encode.c", "set_permissions(outfile, header.permissions)", "fchmod(outfile, 0)");
        First::of(Work::later(), &[edit]).breaks_in("encode.c", "main").is_at("fchmod").says("mode 0000");
    }

    giving_up_on_an_empty_file {
        let check = "    if (fgetc(fin) == EOF) {\n        return 1;\n    }\n    rewind(fin);\n    BitWriter *out";
        First::of(Work::hc(), &[("huff.c", "    BitWriter *out", check)])
            .breaks_in("huff.c", "main")
            .is_at("return 1")
            .says("an empty file");
    }

    a_decoder_that_only_returns {
        let report = Work::later().with_file("decode.c", "int main(void) { return 0; }\n").report();
        report.is("unfinished", &[]).says("decode.c is not written yet").has(&["breaks decode.c -: not written yet"]);
    }

    a_fixed_buffer_that_the_largest_text_overflows {
        let edits = [
            ("huffman.c", "open_memstream(&encoding, &length)", "NULL;\n    encoding = calloc(1000000, 1);\n    length = 0"),
            ("huffman.c", "fputs(code, digits);", "length += strlen(strcpy(encoding + length, code));"),
            ("huffman.c", "fclose(digits);", "(void)digits;"),
        ];
        First::of(Work::comp2521(), &edits).breaks_in("huffman.c", "encode").is_at("strcpy").says("1000000 bytes");
    }

    a_stack_that_grows_with_the_input {
        let edits = [
            ("decode.c", "block[BLOCK], bit;", "block[header.file_size + BLOCK], bit;"),
        ];
        let first = First::of(Work::later(), &edits);
        first.report.is("works", &[]).says("its stack grows with the input");
        first.says("the stack grows").shows("block[header.file_size");
    }

    characters_that_are_compared_by_the_sum_of_their_bytes {
        let sum = "static int sum(const char *text) {\n    return *text ? (unsigned char)*text + sum(text + 1) : 0;\n}\n\nstatic bool find_code";
        let edits = [
            ("huffman.c", "static bool find_code", sum),
            ("huffman.c", "strcmp(tree->character, character) == 0", "sum(tree->character) == sum(character)"),
        ];
        let first = First::of(Work::comp2521(), &edits);
        first.report.is("fails", &["huffman.c"]);
        first.says("あ").says("め").shows("sum(tree->character)");
    }

    a_variable_that_is_never_set {
        let first = First::of(Work::hc(), &[("huff.c", "num_leaves = 0;", "num_leaves;")]);
        first.says("num_leaves is used before it is set").is_at("uint16_t num_leaves;");
    }

    one_module_alone_is_unfinished {
        let outcome = Work::later().run("mkdir lone; cp work/node.c work/*.h lone; diagnose lone").ok();
        let text = outcome.text();
        assert!(text.contains("unfinished") && !text.contains("works"), "{text}");
        assert!(text.contains("node.c     passes\npq.c       not written yet\n") && text.contains("Start with pq.c."), "{text}");
    }
}

// The right place.
cases! {
    write_code_takes_one_bit {
        First::of(Work::later(), &[("io.c", "i < code_size(c)", "i < 1")]).breaks_in("io.c", "write_code").shows("i < 1");
    }

    enqueue_does_not_raise_the_size {
        First::of(Work::later(), &[("pq.c", "++q->count", "q->count + 1")]).breaks_in("pq.c", "enqueue").shows("q->count + 1");
    }

    stack_empty_is_inverted {
        First::of(Work::later(), &[("stack.c", "stack_size(s) == 0", "stack_size(s) != 0")]).breaks_in("stack.c", "stack_empty");
    }

    pq_delete_frees_a_node {
        let edit = ("pq.c", "    free((*q)->heap);", "    free((*q)->heap[1]);\n    free((*q)->heap);");
        First::of(Work::later(), &[edit]).breaks_in("pq.c", "pq_delete").shows("heap[1]");
    }

    pq_create_adds_a_dummy_element {
        let dummy = "PriorityQueue *q = calloc(1, sizeof *q);\n    q->list = calloc(1, sizeof(Element));\n    return q;";
        First::of(Work::hc(), &[("pq.c", "return calloc(1, sizeof(PriorityQueue));", dummy)]).breaks_in("pq.c", "pq_create");
    }

    stack_create_returns_a_local {
        let edit = ("stack.c", "Stack *s = malloc(sizeof *s);", "Stack local;\n    Stack *s = &local;");
        First::of(Work::later(), &[edit]).breaks_in("stack.c", "stack_create").says("no longer exists");
    }

    an_endless_loop_in_a_helper {
        let helper = "static int rounded(int size) {\n    int whole = 0;\n    while (whole != size) {\n        whole = (whole + 2) % 100;\n    }\n    return whole;\n}\n\nint main";
        let edits = [("decode.c", "int main", helper), ("decode.c", "    set_permissions(", "    rounded(7);\n    set_permissions(")];
        let first = First::of(Work::later(), &edits);
        first.breaks_in("decode.c", "rounded").shows("while (whole != size)").has_value("size", "7");
        assert_eq!(first.finding["stack"][1]["function"], "main");
    }

    a_code_for_the_index_and_not_for_the_byte {
        let first = First::of(Work::later(), &[("encode.c", "&table[block[i]]", "&table[i]")]);
        first.breaks_in("encode.c", "main").shows("&table[i]").never_says("does not finish");
    }

    a_byte_for_each_step_down_the_tree {
        let edits = [
            ("dehuff.c", "        fputc(node->symbol, fout);\n", ""),
            ("dehuff.c", "node->left : node->right;", "node->left : node->right;\n            fputc(node->symbol, fout);"),
        ];
        First::of(Work::hc(), &edits).breaks_in("dehuff.c", "main").is_at("fputc");
    }

    a_writer_that_is_never_closed {
        let first = First::of(Work::hc(), &[("huff.c", "    bit_write_close(&out);\n", "")]);
        first.breaks_in("huff.c", "main").says("never calls bit_write_close").never_says("rewind").never_says("leak");
    }

    the_tree_after_the_codes {
        let edits = [
            ("huff.c", "    write_tree(out, root);\n    rewind", "    rewind"),
            ("huff.c", "    bit_write_close(", "    write_tree(out, root);\n    bit_write_close("),
        ];
        First::of(Work::hc(), &edits).breaks_in("huff.c", "main").says("where the tree should be").is_at("bit_write_bit");
    }

    the_usage_and_a_status_of_0 {
        let usage = "    if (argc != 3) {\n        puts(\"Usage: huff in out\");\n        return 0;\n    }\n    FILE *fin = ";
        First::of(Work::hc(), &[("huff.c", "    FILE *fin = ", usage)])
            .breaks_in("huff.c", "main")
            .is_at("return 0")
            .says("Usage: huff in out");
    }

    statistics_below_a_help_line_that_mentions_them {
        let edits = [
            ("decode.c", "    Header header;", "    if (argc > 9) {\n        printf(\"-v shows the compressed size\\n\");\n    }\n    Header header;"),
            ("decode.c", "print_sizes(decoded, bytes_read);", "if (verbose) {\n        printf(\"Size: 6\\n\");\n    }"),
        ];
        First::of(Work::later(), &edits).is_at("Size: 6").says("standard output");
    }
}

// Nothing untrue.
cases! {
    a_misspelt_function_is_only_missing {
        let work = Work::later().with(&[("io.c", "void flush_codes", "void flush_code")]);
        work.report().is("does not build", &["io.c"]).has(&["breaks io.c flush_codes: lacks"]);
    }

    a_lost_tree_and_a_dequeue_that_rightly_exits {
        let edits = [
            ("pq.c", "(Element){tree, *place}", "(Element){tree, NULL}"),
            ("pq.c", "    Element *first = q->list;", "    if (q->list == NULL) {\n        exit(1);\n    }\n    Element *first = q->list;"),
        ];
        First::of(Work::hc(), &edits).breaks_in("pq.c", "enqueue").says("came out").never_says("does not return");
    }

    leaves_that_are_marked_0 {
        let edits = [
            ("huff.c", "bit_write_bit(out, 0)", "bit_write_bit(out, 2 - 1)"),
            ("huff.c", "bit_write_bit(out, 1)", "bit_write_bit(out, 0)"),
        ];
        First::of(Work::hc(), &edits).breaks_in("huff.c", "write_tree").says("expected the bits 1 1 0").says("and got 0 1 0");
    }

    a_slow_encode_that_compares_one_byte {
        let edits = [
            ("huffman.c", "strcmp(tree->token, token) == 0", "*tree->token == *token"),
            ("huffman.c", "fputs(code, digits);", "fputs(code, digits);\n        fflush(digits);\n        length = strlen(encoding);"),
        ];
        let first = First::of(Work::comp2521_23t3(), &edits);
        first.report.is("fails", &["huffman.c"]);
        first.shows("*tree->token == *token");
        assert!(!first.finding["title"].to_string().contains("slow") && !first.text().is_ascii(), "{}", first.finding);
    }

    an_index_of_one_byte {
        let first = First::of(Work::later(), &[("io.c", "static int filled;", "static uint8_t filled;")]);
        first.report.is("fails", &["io.c"]);
        first.says("the first wrong bit is").says("256 fewer").never_says("long code").has_value("filled", "48 '0'");
    }

    a_stack_that_stores_a_copy {
        let edit = ("stack.c", "s->items[s->top++] = n, true", "s->items[s->top] = malloc(sizeof *n), *s->items[s->top++] = *n, true");
        let first = First::of(Work::later(), &[edit]);
        first.says("same content").shows("malloc(sizeof *n)");
    }

    a_pop_from_an_empty_array {
        let edits = [("dehuff.c", "require(is_leaf ? top < 256 : top >= 2);", ""), ("dehuff.c", "bit_read_bit(in) == 1", "bit_read_bit(in) == 0")];
        First::of(Work::hc(), &edits).breaks_in("dehuff.c", "read_tree").says("the index is -1").has_value("top", "-1");
    }

    a_crash_when_the_input_is_missing {
        let first = First::of(Work::hc(), &[("huff.c", "opened(fopen(in_name, \"rb\"), in_name)", "fopen(in_name, \"rb\")")]);
        first.report.is("works", &[]);
        first.says("when the input file does not exist").says("returns NULL");
    }

    an_old_output_beside_a_decoder_that_writes_too_much {
        let edits = [("options.h", " | O_TRUNC", ""), ("decode.c", "decoded < header.file_size && root", "root")];
        let first = First::of(Work::later(), &edits);
        first.never_says("expected 7 bytes");
        assert!(first.report.to_string().contains("already, expected 6 bytes"), "{}", first.report);
    }

    a_bit_that_is_never_stored {
        let first = First::of(Work::later(), &[("io.c", "*bit = block[at / 8] >> at % 8 & 1;", "(void)bit;")]);
        first.breaks_in("io.c", "read_bit").says("*bit").never_says("got 2");
    }

    no_v_and_a_usage_on_standard_output {
        let edits = [("options.h", "\"hvi:o:\"", "\"hi:o:\""), ("options.h", "fprintf(stderr, \"usage", "printf(\"usage")];
        First::of(Work::later(), &edits).says("-v").says("writes no output").says("invalid option").never_says("statistics on standard output");
    }

    an_error_in_a_macro {
        let edits = [("code.c", "Code code_init", "#define BITS (8 * * MAX_CODE_SIZE)\n\nCode code_init"), ("code.c", "== 8 * MAX_CODE_SIZE", "== BITS")];
        First::of(Work::later(), &edits).says("the compiler adds").says("BITS");
    }

    who_allocated_and_who_freed {
        let edit = ("decode.c", "    print_sizes(decoded,", "    print_sizes(decoded + node->symbol,");
        First::of(Work::later(), &[edit]).says("uses memory that was freed").says("freed in node_delete").says("allocated in node_create");
    }

    a_slow_run_is_placed_where_its_time_goes {
        let measure = "fputs(code, digits);\n        fflush(digits);\n        for (int i = 0; i < 9; i++) {\n            length = strlen(encoding);\n        }";
        let first = First::of(Work::comp2521(), &[("huffman.c", "fputs(code, digits);", measure)]);
        first.breaks_in("huffman.c", "encode").is_at("strlen(encoding)").says("we looked 24 times");
    }

    a_wrong_argument_for_a_function_in_a_shared_header {
        let first = First::of(Work::later(), &[("encode.c", "&infile, &outfile);", "&infile, &argc);")]);
        first.breaks_in("encode.c", "main").is_at("set_permissions(outfile").says("uninitialized");
    }

    junk_from_another_file_is_not_blamed_on_the_culprit {
        let edits = [
            ("node.c", "n->left = n->right = NULL;", ""),
            ("huffman.c", "tree[++i], 0", "tree[i++], 0"),
            ("encode.c", "    flush_codes(outfile);\n", ""),
        ];
        let report = Work::later().with(&edits).report();
        let of_encode = report.findings().iter().find(|it| it["file"] == "encode.c").unwrap();
        assert!(of_encode["evidence"].to_string().contains("never calls flush_codes"), "{report}");
    }

    padding_as_another_edition_does_is_no_evidence {
        let edits = [
            ("encode.c", "hist[0]++;\n    hist[255]++;", "hist[0] += !hist[0];\n    hist[1] += !hist[1];"),
            ("encode.c", "&table[block[i]]", "&table[block[0]]"),
        ];
        First::of(Work::later(), &edits).breaks_in("encode.c", "main").never_says("calls build_tree");
    }

    a_deep_recursion_that_the_alphabet_bounds {
        let walk = "static int depth(int left) {\n    volatile char room[96] = {0};\n    return left ? depth(left - 1) + room[0] : 0;\n}\n\nint main(";
        let edits = [("encode.c", "int main(", walk), ("encode.c", "    Header header =", "    depth(leaves);\n    Header header =")];
        Work::later().with(&edits).report().is("works", &[]).has(&[]);
    }

    a_rebuild_that_the_leaves_l_and_i_confuse {
        let edit = ("huffman.c", "tree[++i], 0));", "tree[++i], 0));\n            i -= i > 2 && tree[i] == 'I' && tree[i - 2] == 'L';");
        First::of(Work::later(), &[edit]).breaks_in("huffman.c", "rebuild_tree");
    }

    a_loop_that_goes_on_after_the_output_is_whole {
        let edits = [
            ("decode.c", "while (decoded < header.file_size && root->left != NULL && read_bit(infile, &bit)) {", "while (1) {\n        if (!read_bit(infile, &bit)) {\n            break;\n        }"),
            ("decode.c", "block[decoded++ % BLOCK] = node->symbol;", "write_bytes(outfile, &node->symbol, 1);"),
            ("decode.c", "decoded % BLOCK == 0", "decoded > 0"),
        ];
        First::of(Work::later(), &edits).breaks_in("decode.c", "main").shows("while (1)").says("had not ended");
    }

    a_block_that_is_written_only_once {
        let walk = "if (bit == 0 && node->left != NULL) {\n            node = node->left;\n        }\n        if (bit == 1 && node->right != NULL) {\n            node = node->right;\n        }";
        let edits = [
            ("decode.c", "node = bit ? node->right : node->left;", walk),
            ("decode.c", "decoded % BLOCK == 0", "decoded == BLOCK"),
            ("decode.c", "write_bytes(outfile, block, BLOCK);", "write(outfile, &block[0], BLOCK);"),
        ];
        First::of(Work::later(), &edits).shows("decoded == BLOCK");
    }

    a_local_that_hides_the_counter {
        let edit = ("io.c", "    bytes_read += (uint64_t)done;", "    uint64_t bytes_read = (uint64_t)done;");
        First::of(Work::later(), &[edit]).says("read_bytes has a local variable bytes_read");
    }

    a_variable_that_only_the_other_program_defines {
        let edits = [
            ("encode.c", "int main(", "int dumps;\n\nint main("),
            ("huffman.c", "    if (root) {", "    extern int dumps;\n    if (root && ++dumps) {"),
        ];
        First::of(Work::later(), &edits).says("encode.c defines it").never_says("not static");
    }

    an_array_that_is_gone_at_the_return_is_not_shown {
        let edit = ("huffman.c", "uint8_t entry[] = {root->left ? 'I' : 'L', root->symbol};", "entry[0] = entry[1] = 'L';");
        let first = First::of(Work::later(), &[("huffman.c", "    if (root) {", "    uint8_t entry[outfile + 2];\n    if (root) {"), edit]);
        first.breaks_in("huffman.c", "dump_tree").says("at the end of the last call of dump_tree").never_says("entry =");
    }

    a_program_that_is_tied_to_a_culprit_and_gives_up {
        let edits = [
            ("huffman.c", "Node *build_tree(", "int trees;\n\nNode *build_tree("),
            ("huffman.c", "tree[++i], 0", "tree[i++], 0"),
            ("encode.c", "    infile = rereadable(infile);", "    extern int trees;\n    if (open(\"notes\", O_WRONLY) < 0) {\n        return ++trees;\n    }\n    infile = rereadable(infile);"),
        ];
        First::of(Work::later(), &edits).shows("notes").says("there is no file called");
    }

    an_output_that_is_closed_too_soon_comes_before_a_module {
        let edits = [
            ("encode.c", "    infile = rereadable(infile);", "    close(outfile);"),
            ("encode.c", "set_permissions(outfile, header.permissions);", "fchmod(outfile, 0600);"),
            ("code.c", "c->bits[i / 8] >> i % 8 & 1", "c->bits[i / 8] >> i % 8 & 2"),
        ];
        First::of(Work::later(), &edits).is_at("close(outfile)").says("calls close(fd = ");
    }

    a_fault_that_was_seen_only_beside_our_caller {
        let work = Work::later().with(&[("stack.c", "s->items[--s->top]", "s->items[s->top--]"), ("huffman.c", "tree[++i], 0", "tree[i++], 0")]);
        let text = work.run("diagnose --all work").text();
        assert!(text.contains("stack.c    probably breaks your program"), "{text}");
        assert!(text.contains("some of your files, including huffman.c"), "{text}");
        assert!(text.contains("huffman.c  breaks your program"), "{text}");
    }

    a_function_that_only_our_files_need {
        let work = Work::later().with(&[("node.c", "Node *node_join(", "Node *join(")]);
        work.0.run("rm work/huffman.c").ok();
        work.report().says("we also supplied node_join");
    }

    a_global_that_the_program_defines_and_never_uses {
        let edits = [
            ("huffman.c", "Node *build_tree(", "int trees;\n\nNode *build_tree("),
            ("huffman.c", "tree[++i], 0", "tree[i++], trees"),
            ("decode.c", "int main(", "int trees;\n\nint main("),
        ];
        First::of(Work::later(), &edits).breaks_in("huffman.c", "rebuild_tree").never_says("uses trees");
    }

    a_link_error_in_a_file_that_is_tied_to_a_culprit {
        let edits = [
            ("encode.c", "int main(", "int dumps;\n\nint main("),
            ("encode.c", "    flush_codes(outfile);\n", ""),
            ("huffman.c", "    if (root) {", "    extern int dumps;\n    if (root && ++dumps) {"),
            ("decode.c", "decoded < header.file_size && root", "root"),
        ];
        First::of(Work::later(), &edits).is_at("dumps").says("encode.c defines it");
    }

    too_much_printing_in_one_of_two_files_that_agree {
        let print = "        for (int bit = 0; bit < filled; bit++) {\n            printf(\"%d\\n\", bit);\n        }\n        if (++filled ==";
        let edits = [
            ("code.c", "|= (uint8_t)(1 << i % 8)", "|= (uint8_t)(128 >> i % 8)"),
            ("code.c", "~(1 << i % 8)", "~(128 >> i % 8)"),
            ("code.c", "c->bits[i / 8] >> i % 8 & 1", "c->bits[i / 8] << i % 8 & 128"),
            ("io.c", "code_get_bit(c, i) << filled", "(c->bits[i / 8] >> (7 - i % 8) & 1) << filled"),
            ("io.c", "#include <unistd.h>", "#include <stdio.h>\n#include <unistd.h>"),
            ("io.c", "        if (++filled ==", print),
        ];
        First::of(Work::later(), &edits).shows("printf");
    }

    a_short_buffer_beside_a_recursive_helper {
        let edits = [("huffman.c", "char character[MAX_CHARACTER_LEN + 1], code", "char character[MAX_CHARACTER_LEN], code")];
        assert_eq!(First::of(Work::comp2521(), &edits).finding["function"], "encode");
    }

    a_lost_last_byte_beside_a_long_write_code {
        let padding = "        filled += 0 * (filled / 8 + filled % 8 + 1) - 0 * (filled / 4 + filled % 4 + 2);\n";
        let longer = format!("{}        if (++filled ==", padding.repeat(2)).leak();
        let edits = [("io.c", "(filled + 7) / 8", "filled / 8"), ("io.c", "        if (++filled ==", &*longer), ("io.c", "pending[byte] = 0;", "pending[0] = 0;")];
        assert_eq!(First::of(Work::later(), &edits).finding["function"], "flush_codes");
    }

    a_field_that_the_constructor_leaves_unset {
        let edit = ("stack.c", "*s = (Stack){0, capacity, calloc(capacity, sizeof(Node *))};", "");
        assert_eq!(First::of(Work::later(), &[edit]).finding["function"], "stack_create");
    }

    the_same_evidence_with_gcc {
        let work = Work::later().with(&[("io.c", "(filled + 7) / 8", "filled / 8")]);
        let report = Report::of(&work.run("export CC=gcc; diagnose --format json work"));
        assert_eq!(report.findings()[0]["values"]["filled"], "3", "{}", report.0);
    }
}
