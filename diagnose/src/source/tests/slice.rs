//! Each case marks its lines in comments: the seed, those that must be `in` and `out`, and those `skipped`.

use super::source;
use crate::source::{Seed, slice};

fn check(text: &str, variables: &[&str]) -> Vec<usize> {
    let source = source(text);
    let is = |line: usize, mark: &str| {
        source.line(line).split("//").skip(1).any(|marks| marks.split(' ').any(|word| word == mark))
    };
    let all = 1..=text.lines().count();
    let line = all.clone().find(|&line| is(line, "seed")).unwrap();
    let seed = Seed { line, variables: variables.iter().map(|name| name.to_string()).collect() };
    let lines = slice(&source, &[seed], &|line| !is(line, "skipped"));
    for line in all {
        assert!(!is(line, "in") || lines.contains(&line), "{line} is not in {lines:?}");
        assert!(!is(line, "out") || !lines.contains(&line), "{line} is in {lines:?}");
    }
    lines
}

#[test]
fn assignments_are_followed_until_one_hides_the_rest() {
    let text = "void f(void) {
        int a = 1;          // out
        int b = 2;          // in
        int c = 3;          // out
        a = b;              // in
        if (b > 1) {        // in
            a++;            // in
        }
        h.size = a;         // in
        h.mode = c;         // out
        use(h.size);        // seed
        a = 4;              // out
    }";
    assert_eq!(check(text, &[])[..2], [11, 9]);
}

#[test]
fn a_loop_carries_its_later_lines_and_its_jumps() {
    let text = "void f(int n) {
        for (int i = 0; i < 9; i++) { g(); } // out
        int at = 0;                          // in
        for (int i = 0; i < n; i++) {        // in
            int step = 1;                    // in
            use(at, step, i);                // seed
            step = 2;                        // out
            at += 3;                         // in
            if (done())                      // in
                break;
        }
    }";
    check(text, &[]);
}

#[test]
fn calls_are_followed_in_and_parameters_out() {
    let text = "int total;
    int count(int *table, int *other) {
        table[0] = 1;           // in
        other[0] = 2;           // out
        total += 1;             // in
        return 7;               // in
    }
    void look(int *table) { g(table[0]); } // out
    void emit(int *table, int n, int unused) {
        use(table[n], total);   // seed
    }
    int main(void) {
        int table[4], other[4];
        int unused = 5;         // out
        int n = count(table, other); // in
        look(table);            // out
        emit(table, n, unused); // in
    }";
    check(text, &[]);
}

#[test]
fn of_a_branch_that_never_ran_only_the_start_is_shown() {
    let text = "void f(int n) {
        int a = 0;       // in
        while (n < 0) {  // in
            g();         // skipped in
            h();         // skipped out
            a++;         // skipped out
        }
        use(a);          // seed
    }";
    check(text, &[]);
}

#[test]
fn named_variables_narrow_the_slice() {
    let text = "void f(int *out) {
        int a = 1;   // out
        *out = 2;    // in
        use(a, out); // seed
    }";
    check(text, &["out"]);
    check("void f(int *out) {\n *out = 2; // in\n g(); // out\n} // seed", &["out"]);
}

#[test]
fn a_stream_is_followed_back_to_its_last_seek() {
    let text = "int main(int argc, char **argv) {
        int in = open(argv[1], 0);
        read(in, block, 9);           // out
        lseek(in, 1, SEEK_SET);
        int size = read(in, &byte, 1);
        use(byte);                    // seed
    }";
    assert_eq!(check(text, &[]), [6, 5, 4]);
}

#[test]
fn the_end_of_main_leads_to_output_that_was_never_written() {
    let text = "void emit(FILE *out, int n) {
        if (n < 0)            // in
            fputc(n, out);    // skipped in
    }
    int main(void) {
        int n = 3;            // in
        int other = 4;        // out
        emit(stdout, n);      // in
        fputs(other, stderr); // out
        return 0;             // seed
    }";
    check(text, &[]);
}

#[test]
fn a_variable_that_nothing_sets_leads_to_the_lines_that_could_have() {
    let text = "void f(int other) {
        g();           // out
        int n = 0;     // in
        count(&other); // in
        use(n);        // seed
    }";
    check(text, &[]);
}

#[test]
fn what_made_a_value_comes_before_earlier_output_and_tests_for_errors() {
    let text = "void fill(Code *table, int depth) {
        table[0].bits = depth + 1;
    }
    void run(Code *table, FILE *out) {
        if (ready() < 0) {
            exit(1); // skipped
        }
        fill(table, 2 * 3);
        fputc(1, out);
        fputc(table[0].bits, out); // seed
    }";
    assert_eq!(check(text, &[]), [10, 8, 2, 9, 5]);
}
