//! The build, with other compilers and with the variables that packagers set.

use crate::support::Folder;

#[test]
#[ignore = "make test-compilers"]
fn the_c_has_no_warning_with_gcc_or_the_newest_clang_in_any_standard() {
    let script = r#"newest=$(ls /usr/bin/clang-[0-9]* | sort -V | tail -n 1); test "${newest##*-}" -ge 19; cd "$PROJECT"
        for CC in gcc "$newest"; do
            export CC; sh c_tests/compile_all.sh -Wall -Wextra -Wpedantic -Werror -O2
            for standard in c11 c2x; do $CC -std=$standard -Wall -Wextra -Wpedantic -Werror -fsyntax-only -Iinclude -Idrivers drivers/*.c drivers/*/*.c; done
        done"#;
    Folder::new().run(script).ok();
}

#[test]
#[ignore = "make test-compilers"]
fn a_packagers_variables_are_obeyed() {
    let folder = Folder::new();
    crate::install::clone(&folder);
    // A stale archive lies where cargo builds when it has no target.
    let script = r#"cd clone; mkdir -p target/release; echo stale > target/release/libhuffman.a
        export CARGO_BUILD_TARGET="$(rustc --print host-tuple)" CC=gcc CFLAGS=-std=c11 LDFLAGS=-Wl,-z,now
        make -j2 BUILD=out demo > log; grep -q '^gcc .*-std=c11' log; test ! -e out/huffman-diagnose
        make -j2 BUILD=out install PREFIX="$PWD/installed"; test ! -e build
        cmp out/libhuffman.a installed/lib/libhuffman.a; installed/bin/huffman-diagnose --version
        for file in installed/lib/*.so installed/bin/huffman-encode; do readelf -d $file | grep -q NOW; done
        make help | grep -q '^install '"#;
    folder.run(script).ok();
}
