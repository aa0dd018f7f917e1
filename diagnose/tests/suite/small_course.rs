//! A course of two tiny files, for tests that are not about the coursework itself.

use crate::process::Folder;
use crate::work::Work;

const MANIFEST: &str = r#"name = "Shouting"
student_files = ["upper.c", "shout.c"]

[[run]]
program = "shout.c"
stdin = "input"
stdout = "loud"

[expect]
loud = "reference"
"#;

const UPPER: &str = "#include \"upper.h\"
#include <stdlib.h>
int upper(int c) {
    return c >= 'a' && c <= 'z' ? c - 32 : c;
}
";

const SHOUT: &str = "#include \"upper.h\"
#include <stdio.h>
int main(void) {
    for (int c; (c = getchar()) != EOF;) {
        putchar(upper(c));
    }
}
";

/// Only the reference has this word.
pub const SECRET: &str = "only_staff_know_this";

/// Sound work in `work`, its course in `course`, and in `bin` a copy of the program that any user can run.
pub fn shouting() -> Work {
    let folder = Folder::new();
    let prepare = "chmod 755 .; mkdir -p bin work course/reference course/inputs";
    folder.run(&format!("{prepare}; cp \"$PROJECT/build/huffman-diagnose\" bin")).ok();
    folder.write("course/course.toml", MANIFEST).write("course/inputs/fruit", "banana\n");
    for (name, text) in [("upper.h", "int upper(int c);\n"), ("upper.c", UPPER), ("shout.c", SHOUT)] {
        folder.write(&format!("work/{name}"), text).write(&format!("course/reference/{name}"), text);
    }
    folder.write("course/reference/upper.c", format!("{UPPER}#warning {SECRET}\n"));
    Work(folder)
}
