//! Checks that need a tool of their own: a C++ compiler, Graphviz, qemu, or a small file system.

use crate::support::{Folder, data};

#[test]
#[ignore = "make test-tools"]
fn each_header_works_in_cpp() {
    for standard in ["-std=c++11", "-std=c++20"] {
        crate::headers::compile_each_alone(&["-xc++", standard]);
    }
    let folder = Folder::new();
    folder.write("main.cpp", "#include \"huffman.h\"\nint main() { uint64_t hist[ALPHABET] = {3, 4}; return build_tree(hist)->frequency; }\n");
    assert_eq!(
        folder.run("c++ -I\"$PROJECT/include\" main.cpp \"$PROJECT/build/libhuffman.a\"; ./a.out").code,
        Some(7)
    );
}

#[test]
#[ignore = "make test-tools"]
fn graphviz_draws_every_symbol_as_itself() {
    let folder = Folder::new();
    let drawn = folder.write("in", data::noise(9000)).run("encode -i in | printtree -f dot | dot -Tsvg").ok();
    assert_eq!((drawn.text().matches("class=\"node\"").count(), drawn.stderr.as_str()), (511, ""));
    for label in ["&quot;", "\\", "&amp;", "&lt;", "{", " "] {
        assert!(drawn.text().contains(&format!(">&#39;{label}&#39;<")), "{label}");
    }
}

#[cfg(target_arch = "x86_64")]
#[test]
#[ignore = "make test-tools"]
fn the_same_binary_runs_on_older_cpus() {
    let folder = Folder::new();
    folder.write("in", data::text(4 << 20)).run("encode -i in -o packed").ok();
    for cpu in ["qemu64", "Haswell"] {
        let emulated = format!("qemu-x86_64 -cpu {cpu} \"$PROJECT\"");
        folder
            .run(&format!("{emulated}/encode -i in | cmp - packed; {emulated}/decode -i packed | cmp - in"))
            .ok();
    }
}

#[test]
#[ignore = "make test-tools"]
fn a_really_full_disk_loses_nothing() {
    let folder = Folder::new();
    folder.write("in", data::noise(1 << 20)).run("mkdir disk").ok();
    for (command, cause) in [
        ("encode -i in -o disk/out", "disk/out: cannot write"),
        ("cat in 2>&- | TMPDIR=disk encode", "temporary copy in disk"),
    ] {
        // The mount is private to this script, and ends with it.
        folder.write("script", format!("mount -t tmpfs -o size=64k tmpfs disk; echo old > disk/out\n{command}; status=$?\nls -A disk; cat disk/out; exit $status"));
        assert_eq!(
            folder.run("unshare -rm sh script").fails(&[cause, "No space left on device"]).text(),
            "out\nold\n"
        );
    }
}
