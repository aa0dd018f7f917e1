//! The commands in the README and the docs, run as a new user would run them.

use crate::support::{Folder, project};
use std::fs;
use std::path::{Path, PathBuf};

/// The lines of a page's `sh` blocks, less `make test`, which CI runs itself.
fn commands(page: &str) -> String {
    let blocks = page.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap());
    blocks
        .flat_map(str::lines)
        .filter(|line| !line.starts_with("make test"))
        .map(|line| format!("{line}\n"))
        .collect()
}

/// The pages that run `huffman-diagnose` by its name plant faults, so a status of 1 is right there.
const DIAGNOSE_ON_PATH: &str = r#"#!/bin/sh
"$HOME/clone/build/huffman-diagnose" "$@" || test $? = 1
"#;

/// The lines of a page's `text` blocks, less the first, which is a drawing of a folder.
fn shown_output(page: &str) -> Vec<&str> {
    let blocks = page.split("```text\n").skip(2).map(|block| block.split("```").next().unwrap());
    blocks.flat_map(str::lines).collect()
}

#[test]
fn every_link_in_the_manual_leads_to_a_file_and_a_heading() {
    let mut links = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for target in targets.filter(|target| !target.contains("://")) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let path = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let is_sound =
                path.exists() && (anchor.is_empty() || anchors(&path).iter().any(|it| it == anchor));
            assert!(is_sound, "{} links to {target}", page.display());
            links += 1;
        }
    }
    assert!(links > 20);
}

/// The names by which a link can lead to each heading of a page.
fn anchors(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap().to_lowercase();
    let headings = text.lines().filter(|line| line.starts_with('#'));
    let is_dropped = |letter: char| !letter.is_alphanumeric() && !" -_".contains(letter);
    headings.map(|heading| heading.replace(is_dropped, "").trim().replace(' ', "-")).collect()
}

fn pages() -> Vec<PathBuf> {
    let mut pages = vec![project("README.md")];
    for entry in fs::read_dir(project("docs")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|kind| kind == "md") {
            pages.push(path);
        }
    }
    pages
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
    folder.write("huffman-diagnose", DIAGNOSE_ON_PATH).run("mkdir bin; install huffman-diagnose bin").ok();
    let mut lines = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let script = commands(&text);
        lines += script.lines().count();
        let home = r#"export CARGO_HOME="${CARGO_HOME:-$HOME/.cargo}" RUSTUP_HOME="${RUSTUP_HOME:-$HOME/.rustup}" HOME="$PWD""#;
        let said =
            folder.run(&format!("{home} PATH=\"$PWD/bin:$PATH\"; cd clone; set -x\n{script}")).ok().text();
        if page.ends_with("courses.md") {
            let shown = shown_output(&text);
            assert!(shown.len() > 5);
            for line in shown {
                assert!(said.contains(line), "courses.md shows {line:?}, but the commands print:\n{said}");
            }
        }
    }
    assert!(lines > 20);
}
