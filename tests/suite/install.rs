//! Both ways to get the library onto a machine, tried outside the checkout.

use crate::support::{Folder, data};

/// Uses nothing but the tree at `prefix`: through pkg-config, through CMake, and as programs.
pub fn use_installed(folder: &Folder, prefix: &str) {
    folder.write("in", data::text(50_000)).write(
        "CMakeLists.txt",
        "cmake_minimum_required(VERSION 3.13)\nproject(driver C)\n\
        find_package(huffman 1.0 REQUIRED)\n\
        add_executable(shared encode.c)\ntarget_link_libraries(shared huffman::huffman)\n\
        add_executable(static decode.c)\ntarget_link_libraries(static huffman::static)\n\
        add_executable(text comp2521/test_huffman.c)\ntarget_link_libraries(text huffman::comp2521)\n\
        add_executable(bits hc/test_modules.c)\ntarget_link_libraries(bits huffman::hc)\n\
        add_executable(tokens comp2521-23t3/test_tokens.c)\ntarget_link_libraries(tokens huffman::comp2521-23t3)\n",
    );
    folder
        .run(&format!(
            r#"prefix=$PWD/{prefix}
        cp -R "$PROJECT"/c_tests/textbook/*.[ch] "$PROJECT/c_tests/check.h" "$PROJECT"/c_tests/comp2521* "$PROJECT/c_tests/hc" .
        export PKG_CONFIG_PATH="$prefix/lib/pkgconfig" PATH="$prefix/bin:$PATH"
        cc encode.c $(pkg-config --cflags --libs huffman) -o own-encode
        cc decode.c $(pkg-config --static --cflags --libs huffman) -static -o own-decode
        cc comp2521/test_huffman.c $(pkg-config --cflags --libs huffman-comp2521) -o own-text
        objdump -p own-encode | grep -q 'NEEDED *libhuffman.so.1$'
        ./own-encode -i in | ./own-decode | cmp - in
        ./own-text
        cc hc/test_modules.c $(pkg-config --cflags --libs huffman-hc) -o own-bits; ./own-bits
        cc comp2521-23t3/test_tokens.c $(pkg-config --cflags --libs huffman-comp2521-23t3) -o own-tokens; ./own-tokens
        for flag in -static-pie -pie; do
            cc -fPIE encode.c $(pkg-config --static --cflags --libs huffman huffman-comp2521) $flag -o own-pie
            ./own-pie -i in | ./own-decode | cmp - in
        done
        test -e "$(pkg-config --variable=libdir huffman)/libhuffman.a"
        cmake -S . -B cmake -DCMAKE_PREFIX_PATH="$prefix"; cmake --build cmake
        cmake/shared -i in | cmake/static | cmp - in
        cmake/text; cmake/bits; cmake/tokens
        huffman-encode -i in | huffman-decode | cmp - in
        huffman-diagnose --course "$prefix/share/doc/libhuffman/diagnose/courses/cse13s-s23" | grep -q 'is sound'
        test -s "$prefix/share/doc/libhuffman/diagnose/c/handout.h"
        test "$(ls "$prefix/bin" | grep -c ^huffman-)" = 13
        for program in $(ls "$prefix/bin"); do
            "$program" -h
            groff -man -ww -Tascii -P-cbou "$prefix/share/man/man1/$program.1" 2>warnings | grep -q "$program"
            test ! -s warnings
        done"#
        ))
        .ok();
}

/// Clones the checkout, with its uncommitted changes.
pub fn clone(folder: &Folder) {
    folder.run(r#"git clone -q "$PROJECT" clone; (cd "$PROJECT"; git ls-files -co --exclude-standard | tar -c --ignore-failed-read -T -) | tar -x -C clone"#).ok();
}

#[test]
#[ignore = "make test-install"]
fn an_installed_tree_works_and_uninstalls() {
    let folder = Folder::new();
    folder.run(r#"make -C "$PROJECT" install DESTDIR="$PWD/stage" PREFIX=/opt/huffman"#).ok();
    use_installed(&folder, "stage/opt/huffman");
    let left = folder
        .run(r#"make -s -C "$PROJECT" uninstall PREFIX="$PWD/stage/opt/huffman"; find stage ! -type d"#)
        .ok();
    assert_eq!(left.text(), "");
}

#[test]
#[ignore = "make test-install"]
fn the_folders_are_chosen_as_gnus_conventions_say() {
    let script = r#"export CARGO_HOME="${CARGO_HOME:-$HOME/.cargo}" RUSTUP_HOME="${RUSTUP_HOME:-$HOME/.rustup}" HOME="$PWD/home"
        install() { make -s -C "$PROJECT" install "$@"; }
        install 'PREFIX=~'; test -x home/bin/huffman-encode
        PREFIX="$PWD/from env" install; test -x "from env/bin/huffman-encode"
        install DESTDIR="$PWD/root" prefix=/usr libdir=/usr/lib/multi mandir=/man; test -e root/man/man1/huffman-decode.1
        cp "$PROJECT"/c_tests/textbook/*.[ch] .
        cc encode.c $(PKG_CONFIG_PATH=$PWD/root/usr/lib/multi/pkgconfig pkg-config --cflags --libs huffman); ./a.out -h
        cc encode.c $(PKG_CONFIG_PATH=home/lib/pkgconfig pkg-config --cflags --libs huffman); (cd /; "$OLDPWD/a.out" -h)

        ln -s usr/lib root/lib
        configure() {
            printf '%s\n' 'cmake_minimum_required(VERSION 3.19)' 'project(it C)' "find_package(huffman $1 REQUIRED)" \
                'add_executable(it encode.c)' 'target_link_libraries(it huffman::huffman)' > CMakeLists.txt
            cmake -S . -B cmake -Dhuffman_DIR="$PWD/root/lib/multi/cmake/huffman"
        }
        configure '1.0...<2'; cmake --build cmake; configure 0.1...1.0.0
        for range in '0.1...<1.0' 0.1...0.9 2; do if configure $range; then exit 1; fi; done"#;
    Folder::new().run(script).ok();
}

#[test]
#[ignore = "make test-install"]
fn the_tarball_works_wherever_it_is_unpacked() {
    let folder = Folder::new();
    folder
        .run(
            r#"make -C "$PROJECT" dist; tar -xf "$PROJECT"/build/libhuffman-*-"$(uname -m)".tar.gz; mv libhuffman-* moved"#,
        )
        .ok();
    use_installed(&folder, "moved");
}

#[test]
#[ignore = "make test-install"]
fn without_clang_or_objcopy_make_says_so_and_still_builds() {
    let folder = Folder::new();
    clone(&folder);
    let script = r#"mkdir bin; for tool in /usr/bin/*; do case ${tool##*/} in clang*|objcopy) ;; *) ln -s "$tool" bin ;; esac; done
        unset CC; PATH=$PWD/bin:$(dirname "$(command -v cargo)") make -C clone demo
        cc -Iclone/include clone/c_tests/test_huffman.c clone/build/libhuffman.so -Wl,-rpath,"$PWD/clone/build" && ./a.out"#;
    let said = folder.run(script).ok().text();
    assert_eq!(said.matches("clang is not installed").count(), 1, "{said}");
    assert!(
        said.contains("your modules cannot replace ours") && said.contains("came back unchanged"),
        "{said}"
    );
}
