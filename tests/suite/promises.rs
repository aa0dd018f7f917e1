//! Programs keep working, and files keep opening.

mod diagnose;

use crate::support::c::{self, Library};
use crate::support::{Folder, data, hex, project};

/// `go go gophers`, as each release wrote it, and the command that reads it from `file` to `out`.
#[test]
fn a_small_file_of_each_released_format_opens() {
    let cse13s = |magic: &str, rest: &str| (hex(&format!("{magic} a481 {rest}")), "decode -i file -o out");
    let mut counts = [0u32; 128];
    b"go go gophers".iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let files = [
        cse13s(
            "efbeadde",
            "1d000d000000000000004c674c6f494c724c73494c004c6849494cff4c65494c704c2049494949f8f878bd91",
        ),
        cse13s(
            "0dd0efbe",
            "1d000d000000000000004c674c6f494c724c73494c004c6849494cff4c65494c704c2049494949f8f878bd91",
        ),
        cse13s(
            "adbbefbe",
            "1d000d000000000000004c674c6f494c724c73494c004c6849494cff4c65494c704c2049494949f8f878bd91",
        ),
        cse13s(
            "adbbefbe",
            "1d000d000000000000004c6f4c67494c724c65494c004c0149494c204c684c704c7349494949493299bccbf8",
        ),
        ([counts.map(u32::to_le_bytes).concat(), hex("6edd8b70c0")].concat(), "huffmann 2 file out"),
        (hex("090000002cf6f165ffae57048168b98e1c37d15f20"), "unhuff file; mv file.unhuff out"),
        (hex("48430d0000000a00cfbe89164eb97304f91f6019c0e130e35703"), "\"$HC/dehuff\" -i file -o out"),
        (
            "0001110000111000011001011101011101111".into(),
            "printf %s '((g,o),((p,(e,h)),( ,(r,s))))' > tree; \"$COMP2521/decode\" tree file out",
        ),
    ];
    for (file, command) in files {
        let folder = Folder::new();
        assert_eq!(folder.write("file", file).run(command).ok().stderr, "");
        assert_eq!(folder.read("out"), b"go go gophers", "{command}");
    }
}

#[test]
#[ignore = "make test-promises"]
fn every_release_still_works() {
    let list = std::fs::read_to_string(project("tests/releases.txt")).unwrap();
    let commits: Vec<&str> = list.lines().filter(|line| !line.starts_with('#')).collect();
    assert!(!commits.is_empty());
    for &commit in &commits {
        let folder = Folder::new();
        let script = format!(
            r#"mkdir old; git -C "$PROJECT" archive -o "$PWD/old.tar" {commit}; tar -xf old.tar -C old; make -j2 -C old CFLAGS=-O1 all"#
        );
        folder.run(&script).ok();
        keeps_names_and_paths(&folder);
        runs_its_programs(&folder);
        opens_its_files(&folder);
        // The first release had neither these editions nor huffman-diagnose.
        if commit != commits[0] {
            keeps_its_newer_editions(&folder);
            diagnose::keeps_its_interface(&folder);
        }
    }
}

fn keeps_names_and_paths(folder: &Folder) {
    let script = r#"names() { nm -D --defined-only "$1" | cut -d ' ' -f 3 | sort; }
        targets() { make -C "$1" -pq 2>/dev/null | sed -n 's/^.PHONY: //p' | tr ' ' '\n' | sort; }
        for library in old/build/*.so; do names "$library" > before; test -s before; names "$PROJECT/${library#old/}" | comm -23 before -; done
        targets old > before; test -s before; targets "$PROJECT" | comm -23 before -
        cd old; for path in $(find include build encode decode entropy printtree -name '*.h' -o -name 'lib*' -o -type f -perm -100); do
            test -e "$PROJECT/$path" || echo "$path"
        done"#;
    assert_eq!(folder.run(script).ok().text(), "");
}

/// Its C tests run as they were linked, on today's shared libraries, and as they compile today.
fn runs_its_programs(folder: &Folder) {
    let tests = folder.run("find \"$PWD/old/c_tests\" -name 'test_*.c'").ok().text();
    assert!(tests.lines().count() > 10);
    for test in tests.lines() {
        let (headers, library) = c::edition_of(&[test]);
        folder.run(&format!(
            r#"cc -w -Iold/include/{headers} '{test}' -Wl,--no-as-needed -Lold/build -l{library} -o linked
            export LD_LIBRARY_PATH="$PROJECT/build"; ldd linked | grep -qF "$PROJECT/build/lib{library}.so"; ./linked"#
        )).ok();
        c::build(folder, "compiled", &[test], &[], Library::Static);
        folder.run("./compiled").ok();
    }
    folder.write("in", data::text(5 << 20)).run(
        r#"for driver in encode decode; do cc old/build/drivers/$driver.o old/build/drivers/common/*.o -Lold/build -lhuffman -o $driver; done
        export LD_LIBRARY_PATH="$PROJECT/build"; ./encode -i in -o packed; old/encode -i in | cmp - packed; ./decode -i packed | cmp - in"#,
    ).ok();
}

/// Its checks and its plain programs for hc and 23T3 are built as they were then, and run on today's
/// libraries. They must write the same files as on its own libraries, and read those files.
fn keeps_its_newer_editions(folder: &Folder) {
    let script = r#"tests=old/c_tests
        build() { program=$1 edition=$2; shift 2; cc -w -Iold/include/$edition -I$tests/handout "$@" -Lold/build -lhuffman-$edition -o $program; }
        before() { LD_LIBRARY_PATH=old/build "$@"; }
        today() { LD_LIBRARY_PATH="$PROJECT/build" "$@"; }

        build hc-checks hc $tests/handout/*.c $tests/handout/hc/*.c
        build 23t3-checks comp2521-23t3 $tests/handout/*.c $tests/handout/comp2521*/*.c
        for checks in hc-checks 23t3-checks; do
            today ldd $checks | grep -qF "$PROJECT/build/libhuffman-"
            today ./$checks 2> cases; grep -q 'CASE ' cases
        done

        for program in huff dehuff; do build $program hc $tests/textbook/hc/$program.c; done
        before ./huff -i sample -o old.hc; today ./huff -i sample -o new.hc; cmp old.hc new.hc
        today ./dehuff -i old.hc -o from.hc; cmp sample from.hc

        for program in encode decode; do build 23t3-$program comp2521-23t3 $tests/textbook/comp2521/$program.c; done
        before ./23t3-encode sample old.tree; today ./23t3-encode sample new.tree; cmp old.tree new.tree
        before ./23t3-encode sample old.tree old.enc; today ./23t3-encode sample old.tree new.enc; cmp old.enc new.enc
        today ./23t3-decode old.tree old.enc from.enc; cmp sample from.enc"#;
    folder.write("sample", [data::text(50_000), "é, 日本語\n".into()].concat()).run(script).ok();
}

fn opens_its_files(folder: &Folder) {
    for (bytes, is_ascii) in
        [(vec![], true), (b"aaa".to_vec(), true), (data::text(5 << 20), true), (data::noise(300_000), false)]
    {
        let mut script = r#"for edition in s21 f21 w22 f22; do old/encode -e $edition -i in | decode | cmp - in; done
            test ! -e old/build/hc || { old/build/hc/huff -i in -o packed; "$HC/dehuff" -i packed -o out; cmp in out; }
            LC_ALL=C tr -d '\0\377' < in > text
            old/build/ece368/huff text; unhuff text.huff; cmp text text.huff.unhuff
            old/build/comp2521/encode text tree; old/build/comp2521/encode text tree enc; "$COMP2521/decode" tree enc out; cmp text out"#.to_owned();
        if is_ascii {
            script += "; old/build/cs246/huffmann 1 in packed; huffmann 2 packed out; cmp in out";
        }
        assert_eq!(folder.write("in", bytes).run(&script).ok().stderr, "");
    }
}
