//! The tarballs of `make release`, as students' machines would use them.

use crate::support::c::{self, HEADER_TESTS};
use crate::support::{Folder, data};
use std::sync::Once;

/// A folder with the tarball for an architecture, unpacked as `it`.
fn unpacked(architecture: &str) -> Folder {
    static RELEASE: Once = Once::new();
    let folder = Folder::new();
    RELEASE.call_once(|| _ = folder.run(r#"unset CC; make -j2 -C "$PROJECT" release"#).ok());
    let name = format!("libhuffman-{}-linux-{architecture}", env!("CARGO_PKG_VERSION"));
    folder
        .run(&format!(r#"cp "$PROJECT/build/{name}.tar.gz" it.tar.gz; tar -xf it.tar.gz; mv {name} it"#))
        .ok();
    folder
}

#[test]
#[ignore = "make test-platforms"]
fn both_have_the_whole_tree_stripped_and_need_no_glibc_after_2_17() {
    for (architecture, machine) in [("x86_64", "X86-64"), ("aarch64", "AArch64")] {
        let script = format!(
            r#"make -s -C "$PROJECT" install PREFIX="$PWD/installed"; (cd installed; find . | sort) > expected
            test "$(cd it; find . | sort | comm -13 - ../expected)" = ""; test -s it/README.md; test -s it/docs/diagnose.md
            test -s it/diagnose/courses/cse13s-s23/course.toml
            for file in it/bin/* it/lib/*.so; do
                readelf -h $file | grep -q {machine}; test "$(readelf -S $file | grep -c symtab)" = 0
                readelf -V $file | grep -o 'GLIBC_[0-9.]*'
            done > versions; sort -uV versions | tail -n 1"#
        );
        let newest = unpacked(architecture).run(&script).ok().text();
        let minor = newest.lines().last().and_then(|name| name.split('.').nth(1)?.parse::<u32>().ok());
        assert!(minor.is_some_and(|minor| minor <= 17), "{newest}");
    }
}

#[test]
#[ignore = "make test-platforms"]
fn a_student_needs_no_root_no_checkout_and_no_rust() {
    let folder = unpacked("x86_64");
    crate::install::use_installed(&folder, "it");
    folder.write("session", r#"! command -v cargo || exit 1; test "$(id -u)" != 0
        tar -xf ../it.tar.gz; mv libhuffman-* it; cp -R ../work .
        cc -Iit/include/huffman work/encode.c it/lib/libhuffman.a -pthread -ldl -o encode
        ./encode -i it/README.md | it/bin/huffman-decode | cmp - it/README.md
        cc -DTALLY_CALLS -Iit/include/huffman work/encode.c work/pq.c it/lib/libhuffman.a -pthread -ldl -o encode
        ./encode -i it/README.md 2>&1 > packed | grep -q 'CALL enqueue'
        it/bin/huffman-diagnose work
        sed -i 's/s->items\[--s->room\]/s->items[s->room--]/' work/stack.c
        it/bin/huffman-diagnose work || echo "status $?""#);
    let script = r#"chmod 755 .; mkdir work; mkdir -m 777 home; tests=$PROJECT/c_tests
        cp "$tests"/coursework/cse13s/* "$tests/coursework/tally.h" "$tests"/textbook/*.[ch] work; sed -i '1s/^/#define OWN_DUMP /' work/encode.c
        cd home; $(test "$(id -u)" != 0 || echo setpriv --reuid=65534 --regid=65534 --clear-groups) env -i PATH=/usr/bin:/bin sh -e ../session"#;
    let said = folder.run(script).ok().text();
    assert!(
        ["Your program works", "Start with stack_push", "status 1"].iter().all(|words| said.contains(words)),
        "{said}"
    );
}

const EMULATOR: &str = "qemu-aarch64 -L /usr/aarch64-linux-gnu";

/// As `c::build`, for AArch64 and from the tarball.
fn cross_build(folder: &Folder, name: &str, sources: &[impl AsRef<str>], suffix: &str) {
    let (headers, library) = c::edition_of(sources);
    let paths: String =
        sources.iter().map(|source| format!(" \"$PROJECT/c_tests/{}\"", source.as_ref())).collect();
    let flags = format!(
        "-Wall -Wextra -Werror -Wpedantic -O1 -DTALLY_CALLS -Iit/include/huffman/{headers} -I\"$PROJECT/c_tests/coursework\" -I\"$PROJECT/diagnose/c\""
    );
    folder.run(&format!("aarch64-linux-gnu-gcc {flags}{paths} it/lib/lib{library}.{suffix} -Wl,-rpath,\"$PWD/it/lib\" -o {name}")).ok();
}

#[test]
#[ignore = "make test-platforms"]
fn on_aarch64_the_c_tests_pass_and_a_module_can_be_swapped() {
    let folder = unpacked("aarch64");
    let programs =
        HEADER_TESTS.map(|test| vec![test.to_owned()]).into_iter().chain(c::EDITIONS.map(c::handout));
    for sources in programs {
        cross_build(&folder, "test", &sources, "a");
        assert!(folder.run(&format!("{EMULATOR} ./test")).ok().stderr.contains("CASE "));
    }
    folder.write("in", data::noise(5000));
    for suffix in ["a", "so"] {
        cross_build(
            &folder,
            "mixed",
            &["textbook/encode.c", "coursework/cse13s/pq.c", "coursework/cse13s/code.c"],
            suffix,
        );
        assert!(
            folder
                .run(&format!("{EMULATOR} ./mixed -i in | decode | cmp - in"))
                .ok()
                .stderr
                .contains("CALL enqueue")
        );
    }
    folder.run(&format!("{EMULATOR} it/bin/huffman-diagnose --version")).ok();
}

#[test]
#[ignore = "make test-platforms"]
fn on_aarch64_every_format_has_the_same_bytes() {
    let folder = unpacked("aarch64");
    let script = format!(
        r#"arm() {{ program=$1; shift; {EMULATOR} it/bin/huffman-$program "$@"; }}
        same() {{ cmp ours theirs; cmp out "$1"; rm ours theirs out; }}
        for edition in s21 f21 w22 f22; do encode -e $edition -i in -o ours; arm encode -e $edition -i in -o theirs; arm decode -i ours -o out; same in; done
        "$HC/huff" -i in -o ours; arm hc-huff -i in -o theirs; arm hc-dehuff -i ours -o out; same in
        LC_ALL=C tr -d '\200-\377' < in > ascii; LC_ALL=C tr -d '\0\377' < in > text
        huffmann 1 ascii ours; arm cs246-huffmann 1 ascii theirs; arm cs246-huffmann 2 ours out; same ascii
        huff text; mv text.huff ours; arm ece368-huff text; mv text.huff theirs; arm ece368-unhuff ours; mv ours.unhuff out; same text
        "$COMP2521/encode" text tree; arm comp2521-encode text other; cmp tree other
        "$COMP2521/encode" text tree ours; arm comp2521-encode text tree theirs; arm comp2521-decode tree ours out; same text"#
    );
    for input in [
        vec![],
        b"banana".to_vec(),
        [data::text(4 << 20), data::noise(1 << 20), data::runs(1 << 20)].concat(),
    ] {
        folder.write("in", input).run(&script).ok();
    }
}
