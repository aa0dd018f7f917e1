//! Both ways to get the library onto a machine, tried outside the checkout.

use crate::support::{Folder, data};

/// Uses nothing but the tree at `prefix`: through pkg-config, through CMake, and as programs.
fn use_installed(folder: &Folder, prefix: &str) {
    folder.write("in", data::text(50_000)).write(
        "CMakeLists.txt",
        "cmake_minimum_required(VERSION 3.13)\nproject(driver C)\n\
        find_package(huffman 1.0 REQUIRED)\n\
        add_executable(shared encode.c)\ntarget_link_libraries(shared huffman::huffman)\n\
        add_executable(static decode.c)\ntarget_link_libraries(static huffman::static)\n\
        add_executable(text comp2521/test_huffman.c)\ntarget_link_libraries(text huffman::comp2521)\n",
    );
    folder
        .run(&format!(
            r#"prefix=$PWD/{prefix}
        cp -R "$PROJECT"/c_tests/textbook/*.[ch] "$PROJECT/c_tests/check.h" "$PROJECT/c_tests/comp2521" "$PROJECT/c_tests/handout" .
        export PKG_CONFIG_PATH="$prefix/lib/pkgconfig" PATH="$prefix/bin:$PATH"
        cc encode.c $(pkg-config --cflags --libs huffman) -o own-encode
        cc decode.c $(pkg-config --static --cflags --libs huffman) -static -o own-decode
        cc comp2521/test_huffman.c $(pkg-config --cflags --libs huffman-comp2521) -o own-text
        objdump -p own-encode | grep -q 'NEEDED *libhuffman.so.1$'
        ./own-encode -i in | ./own-decode | cmp - in
        ./own-text
        cmake -S . -B cmake -DCMAKE_PREFIX_PATH="$prefix" && cmake --build cmake
        cmake/shared -i in | cmake/static | cmp - in
        cmake/text
        huffman-encode -i in | huffman-decode | cmp - in
        test "$(ls "$prefix/bin" | grep -c ^huffman-)" = 11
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
fn a_clone_installs_and_uninstalls() {
    let folder = Folder::new();
    clone(&folder);
    folder.run(r#"make -j4 -C clone install DESTDIR="$PWD/stage" PREFIX=/opt/huffman; mv clone away"#).ok();
    use_installed(&folder, "stage/opt/huffman");
    let left =
        folder.run(r#"make -s -C away uninstall PREFIX="$PWD/stage/opt/huffman"; find stage ! -type d"#).ok();
    assert_eq!(left.text(), "");
}

#[test]
#[ignore = "make test-install"]
fn the_tarball_works_wherever_it_is_unpacked() {
    let folder = Folder::new();
    folder
        .run(
            r#"make -C "$PROJECT" dist; tar -xf "$PROJECT"/build/libhuffman-*.tar.gz; mv libhuffman-* moved"#,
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
        PATH=$PWD/bin:$(dirname "$(command -v cargo)") make -C clone demo
        cc -Iclone/include clone/c_tests/test_huffman.c clone/build/libhuffman.so -Wl,-rpath,"$PWD/clone/build" && ./a.out"#;
    let said = folder.run(script).ok().text();
    assert_eq!(said.matches("clang is not installed").count(), 1, "{said}");
    assert!(
        said.contains("your modules cannot replace ours") && said.contains("came back unchanged"),
        "{said}"
    );
}
