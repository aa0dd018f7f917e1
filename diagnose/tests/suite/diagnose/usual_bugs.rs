//! Each bug that real coursework often has: alone, and beside a leak and a missing print function.

use crate::work::{Edit, Work, is_at, lines_of};
use serde_json::Value;

/// They are in the same files as many of the bugs, where they once hid them.
const DISTRACTIONS: [Edit; 3] = [
    ("pq.c", "    free((*q)->heap);\n", ""),
    ("huffman.c", "    stack_delete(&s);\n", ""),
    ("code.c", "void code_print", "void show_code"),
];
const THEIR_FINDINGS: [&str; 3] = [
    "handout pq.c pq_delete: leaks",
    "handout huffman.c rebuild_tree: leaks",
    "handout code.c code_print: lacks",
];

/// The numbers of the lines that were changed, added or moved. A line that was deleted has none.
fn changed_lines(before: &str, after: &str) -> Vec<usize> {
    let (old, new): (Vec<&str>, Vec<&str>) = (before.lines().collect(), after.lines().collect());
    let mut changed: Vec<usize> = (1..=new.len()).filter(|line| !old.contains(&new[line - 1])).collect();
    if changed.is_empty() && old.len() == new.len() {
        changed.extend((1..=new.len()).filter(|line| old[line - 1] != new[line - 1]));
    }
    changed
}

/// The line that opens the function in which a line is.
fn opening_of(text: &str, line: usize) -> &str {
    let is_opening = |row: &&str| row.starts_with(char::is_alphabetic) && row.contains('(');
    text.lines().take(line).filter(is_opening).last().unwrap()
}

/// `expected` is the one finding. The program fails exactly if that breaks it.
#[track_caller]
fn check(work: Work, edits: &[Edit], expected: &str, distractions: &[Edit], theirs: &[&str]) {
    let file = expected.split(' ').nth(1).unwrap();
    let sound = work.text(file);
    let work = work.with(edits);
    let (program, culprits) =
        if expected.starts_with("breaks") { ("fails", vec![file]) } else { ("works", vec![]) };
    let report = work.report();
    let finding = report.is(program, &culprits).has(&[expected]).faults()[0];

    let (text, line) = (work.text(file), finding["line"].as_u64().unwrap() as usize);
    let function = finding["function"].as_str().unwrap();
    assert!(opening_of(&text, line).contains(function), "line {line} is not in {function}: {report}");
    let (changed, shown) = (changed_lines(&sound, &text), lines_of(finding));
    assert!(shown.contains(&line) && shown.len() <= 15, "{finding}");
    assert!(
        changed.is_empty() || changed.iter().any(|line| shown.contains(line)),
        "none of the changed lines {changed:?} is shown: {finding}"
    );

    let report = work.with(distractions).report();
    let all = report.is(program, &culprits).faults();
    let is = |finding: &Value, wanted: &str| is_at(finding, wanted.split(": ").next().unwrap());
    assert!(is(all[0], expected) || (culprits.is_empty() && expected.contains("_print")), "{report}");
    for wanted in theirs.iter().chain([&expected]) {
        // A leak cannot be judged in a function that gives a wrong result.
        let is_untestable = wanted.contains("leaks") && wanted.split([' ', ':']).nth(2) == Some(function);
        assert!(is_untestable || all.iter().any(|found| is(found, wanted)), "{wanted} is not in {report}");
    }
}

macro_rules! bugs {
    ($work:expr, $distractions:expr, $theirs:expr; $($name:ident: $($edit:expr),+ => $expected:literal;)*) => {$(
        #[test]
        #[ignore = "make test-diagnose"]
        fn $name() {
            check($work, &[$($edit),+], $expected, &$distractions, &$theirs);
        }
    )*};
}

bugs! {
    Work::later(), DISTRACTIONS, THEIR_FINDINGS;

    last_byte_lost: ("io.c", "(filled + 7) / 8", "filled / 8")
        => "breaks io.c flush_codes: partly filled byte…bits 1 0 1…expected 1 byte, 05, and got 0 bytes…3 bits need";
    stale_bits_after_a_block: ("io.c", "pending[byte] = 0;", "pending[0] = 0;")
        => "breaks io.c write_code: when its buffer fills…byte 4097…the block before";
    wrong_index_after_a_block: ("io.c", "            filled = 0;", "            filled = 1;")
        => "breaks io.c write_code: when its buffer fills";
    padding_not_zeroed: ("io.c", "    write_bytes(outfile, pending, (f", "    pending[filled / 8] |= (uint8_t)(filled % 8 ? 0x80 : 0);\n    write_bytes(outfile, pending, (f")
        => "handout io.c flush_codes: last byte…07, and got 87";

    read_bit_never_false: ("io.c", "return end > 0 && ++at > 0;", "return ++at > 0;")
        => "handout io.c read_bit: returns true after the last bit…9 calls";
    read_bit_false_with_the_last_bit: ("io.c", "end > 0 && ++at > 0", "end > 0 && (++at < end || end == 8 * BLOCK)")
        => "breaks io.c read_bit: false along with the last bit…8 calls";
    read_bit_false_at_a_blocks_end: ("io.c", "++at > 0", "++at < 8 * BLOCK")
        => "breaks io.c read_bit: false at the end of a block";
    read_bit_high_bit_first: ("io.c", ">> at % 8", ">> (7 - at % 8)")
        => "breaks io.c read_bit: wrong bit…call 1 to give the bit 1";

    single_bit_range: ("code.c", "i < ALPHABET && (c->bits[i / 8] >>", "i < MAX_CODE_SIZE && (c->bits[i / 8] >>")
        => "handout code.c code_get_bit: code_get_bit(c, 32)…counts bytes";
    single_bit_arithmetic: ("code.c", "~(1 << i % 8)", "~(0 << i % 8)")
        => "breaks code.c code_clr_bit: code_clr_bit(c, 0)…fe…got ff";
    high_bit_first_in_a_code: ("code.c", "|= (uint8_t)(1 << i % 8)", "|= (uint8_t)(128 >> i % 8)"),
        ("code.c", "~(1 << i % 8)", "~(128 >> i % 8)"), ("code.c", ">> i % 8 & 1", "<< i % 8 & 128")
        => "handout code.c code_set_bit: the high end…01…got 80";
    code_full_at_32: ("code.c", "8 * MAX_CODE_SIZE", "MAX_CODE_SIZE")
        => "handout code.c code_full: top is 32…counts bytes";
    stale_bit_after_a_pop: ("code.c", "code_clr_bit(c, c->top++)", "++c->top")
        => "breaks code.c code_push_bit: a push of 1, a pop and a push of 0…still there";

    read_does_not_advance: ("io.c", "read(infile, buf + done,", "read(infile, buf,")
        => "handout io.c read_bytes: wrong bytes from a pipe…where in the buffer";
    read_does_not_count_down: ("io.c", "buf + done, (size_t)(nbytes - done));\n        if (got", "buf + done, (size_t)nbytes);\n        if (got")
        => "handout io.c read_bytes: pipe…to be 8, and got 9";
    write_does_not_advance: ("io.c", "write(outfile, buf + done,", "write(outfile, buf,")
        => "handout io.c write_bytes: a full pipe";
    write_does_not_count_down: ("io.c", "(size_t)(nbytes - done));\n        if (sent", "(size_t)nbytes);\n        if (sent")
        => "handout io.c write_bytes: a full pipe…81920 bytes to come through, and got more";
    write_misses_its_end: ("io.c", "(size_t)(nbytes - done));\n        if (sent", "(size_t)nbytes);\n        if (sent"),
        ("io.c", "(done < nbytes) {\n        int sent", "(done != nbytes) {\n        int sent")
        => "handout io.c write_bytes: a full pipe…81920 bytes to come through, and got more";
    zero_bytes_runs_away: ("io.c", "(done < nbytes) {\n        int got", "(done < nbytes || nbytes == 0) {\n        int got"),
        ("io.c", "if (got <= 0)", "if (got <= 0 && nbytes > 0)")
        => "handout io.c read_bytes: hangs…read_bytes of 0";
    counter_not_kept: ("io.c", "    bytes_read += (uint64_t)done;\n", "")
        => "handout io.c read_bytes: bytes_read to be 6, and got 0";

    queue_order: ("pq.c", "at > 1 && node_cmp(q->heap[at / 2], n)", "at > 3 && node_cmp(q->heap[at / 2], n)")
        => "handout pq.c enqueue?: least frequency first";
    enqueue_overwrites_a_node: ("pq.c", "        q->heap[at] = q->heap[at / 2];\n", "")
        => "breaks pq.c enqueue: loses a node…enqueue of 2 1…the frequency 2";
    heap_lacks_a_place: ("pq.c", "calloc(capacity + 1,", "calloc(capacity - 1,")
        => "breaks pq.c pq_create: block";
    queue_size: ("pq.c", "    return q->count;", "    return q->count - (q->count > 0);")
        => "breaks pq.c pq_size: to be 1, and got 0";
    queue_capacity: ("pq.c", "q->count == q->capacity", "q->count + 1 == q->capacity")
        => "breaks pq.c pq_full: true although there is room…pq_create(4) and 3 enqueues";
    queue_does_not_wrap_around: ("pq.c", "uint32_t count, capacity;\n    Node **heap;", "uint32_t count, capacity;\n    Node **heap;\n    uint32_t used;"),
        ("pq.c", "sizeof(Node *))}", "sizeof(Node *)), 0}"), ("pq.c", "if (pq_full(q))", "if (pq_full(q) || q->used++ >= q->capacity)")
        => "breaks pq.c enqueue: returns false although there is room";
    pq_print_dequeues: ("pq.c", "uint32_t at = 1; at <= q->count; at++) {\n        node_print(q->heap[at])", "Node *n; dequeue(q, &n);) {\n        node_print(n)")
        => "handout pq.c pq_print: fewer nodes…to be 3, and got 0";

    symbols_taken_for_tags: ("huffman.c", "        } else if (tree[i] == 'I')", "        }\n        if (tree[i] == 'I')")
        => "breaks huffman.c rebuild_tree: LaLLLIII";
    pop_order: ("huffman.c", "stack_push(s, node_join(left, right))", "stack_push(s, node_join(right, left))")
        => "breaks huffman.c rebuild_tree: 5 bytes…expected the tree (a, b), and got (b, a)";
    small_stack: ("huffman.c", "stack_create(nbytes)", "stack_create(64)")
        => "handout huffman.c rebuild_tree: 256 leaves";
    each_call_starts_a_code: ("huffman.c", "static Code path;", "Code path = code_init();")
        => "breaks huffman.c build_codes: (a, b)…the code of 'a' to be 0, and got no bits";

    children_unset: ("node.c", "        n->left = n->right = NULL;\n", ""), ("node.c", "    Node *n = malloc(", "    Node *old = malloc(sizeof *old);\n    old->left = old->right = old;\n    free(old);\n    Node *n = malloc(")
        => "breaks node.c node_create: children are not both NULL";
    destructor_does_not_store_null: ("stack.c", "    *s = NULL;\n", "")
        => "handout stack.c stack_delete: does not set the caller's pointer to NULL";

    no_pipe: ("encode.c", "SEEK_CUR) >= 0", "SEEK_CUR) >= -1")
        => "handout encode.c rereadable: does not work through pipes";
    // The line that decides the mode is then the open.
    permissions_not_set: ("decode.c", "    set_permissions(outfile, header.permissions);\n", "")
        => "handout options.h open_files: permissions…0750, and got 0600";
    statistics_on_standard_output: ("decode.c", "print_sizes(decoded, bytes_read);", "if (verbose) {\n        printf(\"Compressed file size\\n\");\n    }")
        => "handout decode.c main: -v…expected nothing more on standard output";
    bad_magic_accepted: ("decode.c", "header.magic == MAGIC && ", "")
        => "handout decode.c main: bad magic number…writes its usual output";
    no_o_trunc: ("decode.c", "    open_files(argc, argv, &infile, &outfile);", "    argc = argc == 5 ? 3 : argc;\n    open_files(argc, argv, &infile, &outfile);\n    outfile = argc == 3 && argv[3] ? open(argv[4], O_WRONLY | O_CREAT, 0600) : outfile;")
        => "handout decode.c main: that file exists already…expected 6 bytes…5000";
    no_o_creat: ("decode.c", "    open_files(argc, argv, &infile, &outfile);", "    argc = argc == 5 ? 3 : argc;\n    open_files(argc, argv, &infile, &outfile);\n    outfile = argc == 3 && argv[3] ? open(argv[4], O_WRONLY | O_TRUNC) : outfile;")
        => "breaks decode.c main: writes no output";

    file_size_ignored: ("decode.c", "decoded < header.file_size && root", "root")
        => "breaks decode.c main: writes too much…expected \"banana\"";
    last_symbol_lost: ("decode.c", "        node = bit ? node->right : node->left;\n", ""),
        ("decode.c", "BLOCK);\n            }\n        }\n", "BLOCK);\n            }\n        }\n        node = bit ? node->right : node->left;\n")
        => "breaks decode.c main: stops writing too soon";
    tree_size_counts_twice: ("encode.c", "int leaves = 0;", "int leaves = (hist[0] > 1) + (hist[255] > 1);")
        => "breaks encode.c main: wrong tree_size";
    signed_char_as_an_index: ("encode.c", "hist[block[i]]++", "hist[(signed char)block[i]]++")
        => "breaks encode.c main: the index is -";
    file_size_doubled: ("encode.c", "(uint64_t)status.st_size", "2 * (uint64_t)status.st_size")
        => "breaks encode.c main: file_size to be 6, and got 12";
}

bugs! {
    Work::comp2521(), [("huffman.c", "    free(forest);\n", "")], ["handout huffman.c createHuffmanTree: leaks"];

    a_new_counter_counts_one: ("Counter.c", "int CounterNumItems(Counter c) {", "static int size(Counter c) {"),
        ("Counter.c", "CounterNumItems(c->smaller) + CounterNumItems(c->larger);\n}", "size(c->smaller) + size(c->larger);\n}\n\nint CounterNumItems(Counter c) {\n    return size(c) > 0 ? size(c) : 1;\n}")
        => "handout Counter.c CounterNumItems?: new counter…to be 0, and got 1";
    only_first_bytes_compared: ("Counter.c", "strcmp(character, c->item.character)", "*character - *c->item.character")
        => "breaks Counter.c find?: take two characters for one";
    // A fast CPU's strlen alone is close to the check's limit.
    strlen_in_a_loop: ("huffman.c", "*encoding != '\\0';", "strlen(encoding) > 0 && strspn(encoding, \"01\") > 0;")
        => "breaks huffman.c decode: long text…in time";
    endless_loop: ("huffman.c", "; encoding++)", "; encoding += at == tree)"), ("huffman.c", "at = *encoding == '0' ? at->left : at->right;", "at = *encoding == '0' ? tree->left : tree->right;")
        => "breaks huffman.c decode: hangs";
}

bugs! {
    Work::comp2521_23t3(), [("huffman.c", "    free(forest);\n", "")], ["handout huffman.c createHuffmanTree: leaks"];

    no_room_for_the_nul: ("huffman.c", "char token[MAX_TOKEN_LEN + 1], code", "char token[MAX_TOKEN_LEN], code")
        => "handout huffman.c encode: outside token…a🐶";
    tokens_cut_short: ("Counter.c", "c->item.token = strdup(token);", "c->item.token = strndup(token, 4);")
        => "handout Counter.c CounterAdd?: miscount long tokens";
}

bugs! {
    Work::hc(), [("pq.c", "    free(first);\n", ""), ("pq.c", "void pq_print", "void show_queue")],
        ["handout pq.c dequeue: leaks", "handout pq.c pq_print: lacks"];

    partial_byte_lost: ("bitwriter.c", "position > 0", "position > 7")
        => "breaks bitwriter.c bit_write_close: partly filled byte…1 0 1";
    full_last_byte_lost: ("bitwriter.c", "position > 0", "position % 8 > 0")
        => "breaks bitwriter.c bit_write_close: exactly full";
    byte_not_cleared: ("bitwriter.c", "        buf->byte = 0;\n", "")
        => "breaks bitwriter.c bit_write_bit: wrong bits";
    ff_taken_for_the_end: ("bitreader.c", "int next = fgetc", "int next = (signed char)fgetc")
        => "breaks bitreader.c bit_read_bit: wrong bit in a file with the byte ff";
    leak_when_the_file_is_missing: ("bitreader.c", "        free(buf);\n        return NULL;", "        return NULL;")
        => "handout bitreader.c bit_read_open: leaks…cannot be opened";
    ties_not_broken_by_symbol: ("pq.c", " || (a->weight == b->weight && a->symbol < b->symbol)", "")
        => "handout pq.c is_less?: lower symbol first at equal weights";
    before_its_equals: ("pq.c", "a->symbol < b->symbol", "a->symbol <= b->symbol")
        => "handout pq.c is_less?: equal trees in the order in which they came";
    only_the_root_freed: ("node.c", "        node_free(&(*node)->left);\n", "")
        => "handout node.c node_free: leaks";
    tree_in_pre_order: ("huff.c", "        bit_write_bit(out, 0);\n", ""), ("huff.c", "        write_tree(out, node->left);", "        bit_write_bit(out, 0);\n        write_tree(out, node->left);")
        => "breaks huff.c write_tree: wrong bits where the tree should be…expected the bits";
    no_rewind: ("huff.c", "    rewind(fin);\n", "")
        => "breaks huff.c main: does not write all of the codes";
    padded_twice: ("huff.c", "    Node *root = create", "    histogram[0]++, histogram[255]++;\n    Node *root = create")
        => "handout huff.c main?: another tree";
    nodes_counted_in_a_byte: ("dehuff.c", "uint32_t num_nodes = 2u * num_leaves - 1;", "uint8_t num_nodes = (uint8_t)(2*num_leaves - 1);")
        => "breaks dehuff.c read_tree: exits with status 1";
    second_letter_not_checked: ("dehuff.c", "type2 == 'C'", "type2 != 0")
        => "handout dehuff.c main: bad magic number…48 58";
}
