//! Functions and lines, in sound files and in broken ones.

use super::source;
use crate::source::{Seed, Source, Stub, argument_variables, mistakes, slice, unset_locals};

/// "name first-last" for each function.
fn functions(text: &str) -> Vec<String> {
    let source = source(text);
    source
        .outline
        .functions()
        .iter()
        .map(|found| format!("{} {}-{}", found.name, found.first_line, found.last_line))
        .collect()
}

#[test]
fn heads_are_found_in_every_style() {
    let text = "\u{feff}static int\r\na (void)\r\n{\r\n}\r\n\
        __attribute__((unused)) Node *b(int x) { if (x) { each(x) { } } }\r\
        int c(x, y) int x; char *y; { }\n\
        int (*d(int x))(int) { }\n\
        struct __attribute__((packed)) s { int x; } v = { 1 };\n\
        main() { char c = '}'; /* } */ puts(\"}\"); } // {\n";
    assert_eq!(functions(text), ["a 1-4", "b 5-5", "c 6-6", "d 7-7", "main 9-9"]);
    assert!(source(text).outline.functions()[0].is_static);
    assert_eq!((source(text).line(2), source(text).line(0), source(text).line(99)), ("a (void)", "", ""));
}

#[test]
fn a_missing_bracket_loses_no_function() {
    let rest = "int count;\nint b(void) {\n  return 1;\n}\n";
    let firsts = [
        "void a(int x) {\n  if (x) {\n    x++;\n}\n",
        "void a(int x) {\n  if (x) {\n    x++; }\n  }}\n",
        "void a(int x) {\n  if (x)\n  }\n}\n",
        "void a(int x) {\n  f(x;\n  g(\"x);\n}\n",
    ];
    for first in firsts {
        let text = format!("{first}{rest}");
        assert_eq!(functions(&text), ["a 1-4", "b 6-8"], "{text}");
        assert!(source(&text).outline.defines("count"), "{text}");
    }
    assert_eq!(functions("void a(void) {\n  f();\nvoid b(void) {\n  f();\n"), ["a 1-2", "b 3-4"]);
}

#[test]
fn braces_in_both_arms_count_once() {
    let text = "void a(int x) {\n#ifdef FAST\n  if (x) {\n#else\n  if (!x) {\n#endif\n  }\n}\n\
        #if WIDE\nlong b(long x) {\n#else\nint b(int x) {\n#endif\n}\n\
        #if 0\nvoid dead(void) { it's\n#else\nvoid c(void) { }\n#endif\n";
    assert_eq!(functions(text), ["a 1-8", "b 10-14", "c 18-18"]);
    let outline = source(text).outline;
    assert_eq!([3, 5, 7, 16].map(|line| outline.has_code(line)), [true, true, false, false]);
    assert_eq!(outline.function_at(6).unwrap().name, "a");
    assert!(outline.function_at(9).is_none() && !outline.mentions("dead"));
}

#[test]
fn a_stub_does_nothing_but_return_a_constant() {
    let stub = |body: &str| source(&format!("int f(int x) {{ {body} }}")).outline.functions()[0].stub.clone();
    assert_eq!(stub("/* to do */"), Some(Stub::Empty));
    assert_eq!(stub("(void) x; return;"), Some(Stub::Empty));
    assert_eq!(stub("(void)x; return NULL;"), Some(Stub::Returns("NULL".into())));
    assert_eq!(stub("return -1;"), Some(Stub::Returns("-1".into())));
    for body in ["return x;", "(void)g(); return 0;", "if (x) return 1; return 0;", "return 1 + x;"] {
        assert_eq!(stub(body), None, "{body}");
    }
}

#[test]
fn a_line_stands_for_its_whole_statement() {
    let source =
        source("void f(void) {\n  Node *n = make(a->left,\n    (uint8_t)b[i], g(c, 2));\n  x++;\n}\n");
    assert_eq!(source.outline.variables_on(3), ["n", "a", "b", "i", "c"]);
    assert_eq!(source.outline.calls_on(2), ["make", "g"]);
    assert_eq!(argument_variables(&source, 2, "make", 1), ["b", "i"]);
    assert_eq!(argument_variables(&source, 3, "g", 0), ["c"]);
    assert!(argument_variables(&source, 2, "make", 3).is_empty());
}

#[test]
fn utf16_is_not_text() {
    assert!(!Source::new("a.c", b"\xff\xfei\0n\0").is_text() && !Source::new("a.c", b"i\0n\0").is_text());
    assert!(Source::new("a.c", b"// caf\xe9\n").is_text());
}

/// Asks everything of a text, and checks what must hold of any answer.
fn exercise(text: &str) {
    let source = source(text);
    let outline = &source.outline;
    for function in outline.functions() {
        assert!(function.first_line <= function.last_line, "{text}");
    }
    let _ = (outline.prototypes(), outline.structs(), outline.struct_names(), outline.defined_names());
    let _ = (outline.number_macro("x"), outline.variables_on(1), unset_locals(&source));
    assert!(
        mistakes(&source).iter().all(|mistake| source.text.get(mistake.range.clone()).is_some()),
        "{text}"
    );
    let seeds = [1, 2, 3].map(|line| Seed { line, variables: Vec::new() });
    assert!(slice(&source, &seeds, &|line| line != 4).iter().all(|&line| outline.has_code(line)), "{text}");
}

#[test]
fn any_soup_of_tokens_is_survived() {
    let pieces: Vec<&str> =
        "{ } ( ) [ ] ; ; , = * & x x f( int struct typedef static if( else do while( for( case : return \
        -> . ++ \n \n \n#if \n#else\n \n#endif\n \n#define \" ' /* \\ é 1 __attribute__ sizeof break"
            .split(' ')
            .collect();
    let mut state = 1u64;
    for round in 0..20_000 {
        let mut text = String::from(["", "int f(int *x) {"][round % 2]);
        for _ in 0..round % 40 {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            text.push_str(pieces[(state >> 33) as usize % pieces.len()]);
            text.push(' ');
        }
        exercise(&text);
    }
}

#[test]
fn deep_and_long_files_are_survived() {
    let pieces = [
        "{",
        "(",
        "f(",
        "if (x) ",
        "if (x) x++; else ",
        "x = x + 1;\n",
        "x, ",
        "int x;",
        "*",
        "do ",
        "#if A\n{\n",
        "} int g() {",
    ];
    for piece in pieces {
        exercise(&format!("int f(int x) {{ {} {} }}", piece.repeat(30_000), ")".repeat(30_000)));
        exercise(&piece.repeat(30_000));
    }
}
