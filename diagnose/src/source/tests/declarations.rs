//! What headers declare, and what files define.

use super::source;

const HEADER: &str = r#"#pragma once
#include "a/b.h"
#include <stdio.h>
#define SIZE ((uint32_t)0x10u) // bytes
#define SAME SIZE
#define SUM (1) + (2)
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#ifdef __cplusplus
extern "C" {
#endif
typedef struct Node Node, *Link;
struct Node { Node *left, *right; unsigned mark : 1;
    uint8_t bits[SIZE]; /* why */ int (*order)(int); };
typedef struct { int top; } Code;
typedef int Compare(int, int);
extern uint64_t bytes_read, table[];
extern Node *make(uint8_t tree[static n], const char *, Code, int (*)(int), struct other *o);
int say(const char *format, ...) __attribute__((format(printf, 1, 2)));
int say(const char *format, ...);
void stop(void);
static int hidden(void);
static inline int twice(int x) { return 2 * x; }
#ifdef __cplusplus
}
#endif
"#;

#[test]
fn prototypes_can_be_written_out_again() {
    let mut written = Vec::new();
    for prototype in source(HEADER).outline.prototypes() {
        let parameters: Vec<String> =
            prototype.parameters.into_iter().map(|parameter| parameter.declaration).collect();
        let rest = if prototype.is_variadic { ", ..." } else { "" };
        written.push(format!(
            "{}: {} {}({}{rest})",
            prototype.line,
            prototype.result,
            prototype.name,
            parameters.join(", ")
        ));
    }
    let make = "17: Node * make(uint8_t tree[static n], const char *argument_2, Code argument_3, \
        int (*argument_4)(int), struct other *o)";
    assert_eq!(written, [make, "18: int say(const char *format, ...)", "20: void stop()"]);
}

#[test]
fn structs_have_their_names_and_members() {
    let outline = source(HEADER).outline;
    let structs = outline.structs();
    assert_eq!((structs[0].spelling.as_str(), structs[0].line), ("struct Node", 12));
    assert_eq!(structs[0].members, ["left", "right", "bits", "order"]);
    assert_eq!((structs[1].spelling.as_str(), structs[1].body.as_str()), ("Code", "int top;"));
    let names = [("Node", "Node"), ("Link", "Node"), ("other", "other")];
    assert_eq!(outline.struct_names(), names.map(|(name, tag)| (name.to_owned(), tag.to_owned())));
}

#[test]
fn directives_and_externs_are_read() {
    let outline = source(HEADER).outline;
    assert_eq!(outline.includes(), ["a/b.h"]);
    assert_eq!(outline.macros().len(), 3);
    assert_eq!(
        ["SIZE", "SAME", "SUM", "MAX"].map(|name| outline.number_macro(name)),
        [Some(16), Some(16), None, None]
    );
    assert_eq!(outline.extern_variables(), ["bytes_read", "table"]);
    assert!(outline.defined_names().is_empty());
}

#[test]
fn only_public_definitions_count() {
    let text = "extern int a;\nint a = 1, *b;\nstatic int c;\nstatic void d(void);\nint e(void);\n\
        void d(void) { }\nint f(void) {\n  int g = a;\n}\n";
    let outline = source(text).outline;
    assert_eq!(Vec::from_iter(outline.defined_names()), ["a", "b", "f"]);
    assert_eq!(["a", "d", "e", "g"].map(|name| outline.global_line(name)), [Some(2), Some(6), Some(5), None]);
    assert_eq!(["a", "c", "z"].map(|name| outline.use_line(name)), [Some(8), Some(3), None]);
}
