//! The interface of huffman-diagnose, held against a release's own program in `old/`.

use crate::support::{Folder, Outcome};
use serde_json::Value;
use std::collections::BTreeSet;

/// Makes coursework from the release's files, so that both programs know it.
const COURSEWORK: &str = r#"tests=old/c_tests; mkdir sound fails hc 23t3
    cp $tests/coursework/cse13s_later/* $tests/textbook/*.[ch] old/include/*.h sound
    sed -i s/0xDEADBEEF/0xBEEFBBAD/ sound/defines.h
    cp sound/* fails; sed -i 's|(filled + 7) / 8|filled / 8|' fails/io.c
    cp $tests/coursework/hc/* $tests/coursework/tally.h $tests/textbook/hc/* old/include/hc/* hc
    echo 'not C' >> hc/pq.c
    cp $tests/coursework/comp2521/* $tests/coursework/tally.h $tests/textbook/comp2521/* old/include/comp2521-23t3/* 23t3
    cd 23t3; sed -i -f to_23t3.sed Counter.c File.c huffman.c"#;

/// Each folder, with the exit status and the verdict that it deserves.
const VERDICTS: [(&str, i32, &str); 5] = [
    ("sound", 0, "works"),
    ("23t3", 0, "works"),
    ("fails", 1, "fails"),
    ("hc", 1, "does not build"),
    ("absent", 2, "not checked"),
];

/// The fields that have always been allowed to be null.
const NULLABLE: [&str; 6] =
    [".edition", ".kept_in", ".error", ".findings[].function", ".findings[].line", ".findings[].hint"];

pub fn keeps_its_interface(folder: &Folder) {
    folder.run(COURSEWORK).ok();
    keeps_its_options(folder);
    keeps_its_json(folder);
    keeps_its_kept_paths(folder);
    keeps_its_gradescope_results(folder);
}

/// Runs the release's program and then today's. `$KEEP` is another folder for each.
fn run_both(folder: &Folder, arguments: &str) -> [Outcome; 2] {
    let [old, new] = [("old", "kept-old"), ("\"$PROJECT\"", "kept-new")]
        .map(|(top, keep)| folder.run(&format!("KEEP={keep}; {top}/build/huffman-diagnose {arguments}")));
    assert_eq!(old.code, new.code, "{arguments}: {}{}", new.text(), new.stderr);
    [old, new]
}

fn keeps_its_options(folder: &Folder) {
    let [old, new] = run_both(folder, "--help").map(|help| {
        let text = help.ok().text();
        text.split([' ', ',', '\n']).filter(|word| word.starts_with('-')).map(String::from).collect()
    });
    assert_all_kept(&old, &new);
    for (arguments, status) in [
        ("-h", 0),
        ("-V", 0),
        ("--version", 0),
        ("--format text --time-limit 20 -j 2 -- sound absent", 2),
        ("--time-limit 0 sound", 2),
        ("--format gradescope sound fails", 2),
    ] {
        assert_eq!(run_both(folder, arguments)[1].code, Some(status), "{arguments}");
    }
}

fn keeps_its_json(folder: &Folder) {
    let (mut old_fields, mut new_fields) = (Fields::new(), Fields::new());
    for (name, status, verdict) in VERDICTS {
        let outcomes = run_both(folder, &format!("--format json --jobs 2 --keep $KEEP {name}"));
        assert_eq!(outcomes[1].code, Some(status), "{name}");
        let [old, new] = outcomes.map(json);
        assert_eq!(new["program"], verdict, "{new}");
        for field in ["folder", "edition", "program", "culprits", "completed_with"] {
            assert_eq!(old[field], new[field], "{field} of {name}");
        }
        add_fields(&old, "", &mut old_fields);
        add_fields(&new, "", &mut new_fields);
    }
    assert_same_types(&old_fields, &new_fields);
}

/// The programs in bin/ and the C file that probes the headers may move, since only run.sh uses them.
fn keeps_its_kept_paths(folder: &Folder) {
    let [old, new]: [BTreeSet<String>; 2] = ["kept-old", "kept-new"].map(|keep| {
        let script =
            format!("cd {keep}; test -x fails/01-flush_codes/run.sh; find fails ! -path 'fails/bin/*'");
        folder.run(&script).ok().text().lines().map(String::from).collect()
    });
    assert_all_kept(&old, &new);
}

fn keeps_its_gradescope_results(folder: &Folder) {
    let [old, new] = run_both(folder, "--format gradescope fails").map(|outcome| {
        let mut fields = Fields::new();
        add_fields(&json(outcome), "", &mut fields);
        fields
    });
    assert_same_types(&old, &new);
}

fn json(outcome: Outcome) -> Value {
    serde_json::from_slice(&outcome.stdout).unwrap_or_else(|_| panic!("{outcome:?}"))
}

/// Pairs of a path and a type that was seen there, such as ".findings[].line" and "number".
type Fields = BTreeSet<(String, &'static str)>;

fn add_fields(value: &Value, path: &str, fields: &mut Fields) {
    let kind = match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(items) => {
            items.iter().for_each(|item| add_fields(item, &format!("{path}[]"), fields));
            "array"
        }
        Value::Object(members) => {
            members.iter().for_each(|(name, member)| add_fields(member, &format!("{path}.{name}"), fields));
            "object"
        }
    };
    if kind != "null" || !NULLABLE.contains(&path) {
        fields.insert((path.to_owned(), kind));
    }
}

/// New fields may appear, but an old one has exactly its old types.
#[track_caller]
fn assert_same_types(old: &Fields, new: &Fields) {
    let is_old = |(path, _): &&(String, &str)| old.iter().any(|(old_path, _)| old_path == path);
    assert!(old.len() > 5);
    assert_eq!(*old, new.iter().filter(is_old).cloned().collect());
}

#[track_caller]
fn assert_all_kept(old: &BTreeSet<String>, new: &BTreeSet<String>) {
    let lost: Vec<&String> = old.difference(new).collect();
    assert!(old.len() > 5 && lost.is_empty(), "{lost:?} of {old:?} is gone");
}
