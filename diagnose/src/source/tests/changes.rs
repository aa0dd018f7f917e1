//! Zeroed locals and mistakes.

use super::source;
use crate::source::{MistakeKind, mistakes, unset_locals, with_locals_zeroed};

#[test]
fn only_locals_that_can_be_zeroed_are_unset() {
    let source = source(
        "int global;\nvoid f(int n) {\n  int a, b = 1, *c, g(void);\n\
         static int d; extern int e; typedef int T;\n\
         char v[n], w[SIZE + sizeof(n)], x[h.size];\n\
         struct stat s; Node *p; free(*p); a = b; n++;\n  for (int i; ;) { }\n}\n",
    );
    let locals = unset_locals(&source);
    let names: Vec<(&str, usize)> = locals.iter().map(|local| (local.name.as_str(), local.line)).collect();
    assert_eq!(names, [("a", 3), ("c", 3), ("w", 5), ("s", 6), ("p", 6), ("i", 7)]);
    let expected = source.text.replace("*c,", "*c = {0},").replace("(n)]", "(n)] = {0}");
    assert_eq!(with_locals_zeroed(&source, &locals[1..3]), expected);
}

#[test]
fn mistakes_change_one_thing_and_keep_the_lines() {
    let source = source(
        "int limit = 3 + 4;\nint f(Node *n, int a) {\n  char *s = (char *)n->left;\n\
         int b = a * 2u;\n  n->right =\n    b;\n}\n",
    );
    let mut found = Vec::new();
    for mistake in mistakes(&source) {
        assert_eq!(mistake.apply(&source).lines().count(), 7);
        found.push((mistake.kind, mistake.line, &source.text[mistake.range], mistake.replacement));
    }
    let expected = [
        (MistakeKind::Name, 3, "left", "right"),
        (MistakeKind::Name, 4, "a", "b"),
        (MistakeKind::Operator, 4, "*", "+"),
        (MistakeKind::Constant, 4, "2u", "3u"),
        (MistakeKind::Constant, 4, "2u", "1u"),
        (MistakeKind::Deletion, 5, "n->right =\n    b;", ";\n"),
        (MistakeKind::Name, 5, "right", "left"),
        (MistakeKind::Name, 6, "b", "a"),
    ];
    assert_eq!(found, expected.map(|(kind, line, old, new)| (kind, line, old, new.to_owned())));
}
