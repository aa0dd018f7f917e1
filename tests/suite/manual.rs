//! The commands in the README and the docs, run as a new user would run them.

use crate::support::{Folder, project};
use std::fs;

/// The lines of a page's `sh` blocks, less `make test`, which CI runs itself.
fn commands(page: &str) -> String {
    let blocks = page.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap());
    blocks
        .flat_map(str::lines)
        .filter(|line| !line.starts_with("make test"))
        .map(|line| format!("{line}\n"))
        .collect()
}

#[test]
#[ignore = "make test-manual"]
fn every_command_in_the_manual_works_in_a_fresh_clone() {
    let folder = Folder::new();
    crate::install::clone(&folder);
    // The pages speak of the reader's coursework, in a folder for each edition.
    folder.run(r#"mkdir asgn6 asgn8 ass1 23t3; tests=clone/c_tests
        cp $tests/coursework/cse13s/* $tests/coursework/tally.h $tests/textbook/*.[ch] clone/include/*.h asgn6
        sed -i '/node_cmp/d; /node_print_sym/d; /code_..._bit(/d; /dump_tree(/d' asgn6/*.h
        sed -i '1i #define OWN_DUMP' asgn6/encode.c
        cp $tests/coursework/comp2521/* $tests/coursework/tally.h $tests/textbook/comp2521/* clone/include/comp2521/*.h ass1
        cp $tests/coursework/hc/* $tests/coursework/tally.h $tests/textbook/hc/* clone/include/hc/* asgn8
        cp ass1/*.c ass1/t*.h clone/include/comp2521-23t3/* 23t3; cd 23t3; sed -i -f ../ass1/to_23t3.sed Counter.c File.c huffman.c"#).ok();
    let docs = fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = [project("README.md")]
        .into_iter()
        .chain(docs.filter(|path| path.extension().is_some_and(|kind| kind == "md")));
    let mut lines = 0;
    for page in pages {
        let script = commands(&fs::read_to_string(&page).unwrap());
        lines += script.lines().count();
        let home = r#"export CARGO_HOME="${CARGO_HOME:-$HOME/.cargo}" RUSTUP_HOME="${RUSTUP_HOME:-$HOME/.rustup}" HOME="$PWD""#;
        folder.run(&format!("{home}; cd clone; set -x\n{script}")).ok();
    }
    assert!(lines > 20);
}
