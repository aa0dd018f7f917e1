//! The libraries as the linker sees them: what they export, and what can replace it.

use crate::support::c::{self, LIBRARIES, Library};
use crate::support::{Folder, Outcome, data, project};
use std::collections::BTreeSet;

const EXPORTS: &str = "node_create node_delete node_join node_cmp node_print node_print_sym
    pq_create pq_delete pq_empty pq_full pq_size enqueue dequeue pq_print
    code_init code_size code_empty code_full code_set_bit code_clr_bit code_get_bit code_push_bit code_pop_bit code_print
    bytes_read bytes_written read_bytes write_bytes read_bit write_code flush_codes
    stack_create stack_delete stack_empty stack_full stack_size stack_push stack_pop stack_print
    build_tree build_codes dump_tree rebuild_tree delete_tree
    huffman_error_message huffman_fill_histogram huffman_write_codes huffman_decode_symbols huffman_spool
    huffman_check_header huffman_check_dump huffman_compress_bound huffman_compress huffman_decompress
    huffman_compress_fd huffman_decompress_fd huffman_print_tree huffman_list_cs246_codes
    huffman_write_tree huffman_find_edition huffman_pad_histogram huffman_find_trailer huffman_text_encode huffman_text_measure
    CounterNew CounterFree CounterAdd CounterNumItems CounterGet CounterItems
    FileOpenToRead FileOpenToWrite FileClose FileReadCharacter FileWrite decode createHuffmanTree encode
    huffman_text_read_tree huffman_text_write_tree huffman_text_free_tree huffman_text_decode huffman_text_print_tree";

const HC_EXPORTS: &str = "bit_read_open bit_read_close bit_read_bit bit_read_uint8 bit_read_uint16 bit_read_uint32
    bit_write_open bit_write_close bit_write_bit bit_write_uint8 bit_write_uint16 bit_write_uint32
    node_create node_free node_print_tree pq_create pq_free pq_is_empty pq_size_is_1 enqueue dequeue pq_print";

const EXPORTS_23T3: &str = "CounterNew CounterFree CounterAdd CounterNumItems CounterGet CounterItems
    FileOpenToRead FileOpenToWrite FileClose FileReadToken FileWrite decode createHuffmanTree encode";

pub const MODULES: [&str; 6] = ["node", "pq", "code", "io", "stack", "huffman"];

fn words(text: &str) -> BTreeSet<&str> {
    text.split_whitespace().collect()
}

fn calls(outcome: &Outcome, function: &str) -> usize {
    outcome.stderr.lines().filter(|line| line.strip_prefix("CALL ") == Some(function)).count()
}

#[test]
fn exactly_the_headers_names_are_exported_and_all_are_weak() {
    let libraries =
        [("huffman", EXPORTS), ("huffman-hc", HC_EXPORTS), ("huffman-comp2521-23t3", EXPORTS_23T3)];
    for ((name, exports), (flag, suffix)) in
        libraries.into_iter().flat_map(|it| [(it, ("-g", "a")), (it, ("-D", "so"))])
    {
        let symbols = Folder::new()
            .run(&format!("nm --defined-only {flag} \"$PROJECT/build/lib{name}.{suffix}\""))
            .ok()
            .text();
        let rows: Vec<Vec<&str>> = symbols
            .lines()
            .map(|row| row.split(' ').collect())
            .filter(|row: &Vec<_>| row.len() == 3)
            .collect();
        assert_eq!(rows.iter().map(|row| row[2]).collect::<BTreeSet<_>>(), words(exports));
        assert!(rows.iter().all(|row| ["W", "V"].contains(&row[1])));
    }
    assert!(project("build/libhuffman.a").metadata().unwrap().len() < 1_500_000);
}

/// Were the compiler to merge a private function with an export, a user's module would hijack it.
#[test]
fn the_library_refers_to_its_own_exports_only_where_it_means_to() {
    let relocations =
        Folder::new().run("objdump -r \"$PROJECT/build/libhuffman.a\" | tr '+-' '  '").ok().text();
    let meant = "node_create node_delete node_join node_print pq_create pq_delete pq_size enqueue dequeue
        code_init code_push_bit code_pop_bit write_bytes write_code flush_codes bytes_read bytes_written
        stack_create stack_delete stack_push stack_pop CounterNew CounterFree CounterAdd CounterItems
        FileOpenToRead FileOpenToWrite FileClose FileReadCharacter FileWrite";
    assert_eq!(&words(&relocations) & &words(EXPORTS), words(meant));
    let relocations =
        Folder::new().run("objdump -r \"$PROJECT/build/libhuffman-hc.a\" | tr '+-' '  '").ok().text();
    let meant = "bit_read_open bit_read_bit bit_write_open bit_write_bit node_print_tree pq_create enqueue";
    assert_eq!(&words(&relocations) & &words(HC_EXPORTS), words(meant));
}

#[test]
fn a_users_module_is_the_one_that_runs() {
    let expected: [(&str, &[(&str, usize)]); 8] = [
        ("cse13s/node", &[("node_create", 6), ("node_join", 4), ("node_delete", 10)]),
        ("cse13s/pq", &[("pq_create", 1), ("enqueue", 5), ("dequeue", 5), ("pq_delete", 1)]),
        ("cse13s/code", &[("code_init", 1), ("code_push_bit", 4), ("code_pop_bit", 4)]),
        ("cse13s/io", &[("write_bytes", 1)]),
        ("cse13s/stack", &[("stack_create", 1), ("stack_push", 5), ("stack_pop", 5), ("stack_delete", 1)]),
        ("cse13s/huffman", &[("build_tree", 1), ("build_codes", 1), ("rebuild_tree", 1)]),
        ("comp2521/Counter", &[("CounterAdd", 3), ("CounterItems", 1)]),
        ("comp2521/File", &[("FileReadCharacter", 8), ("FileOpenToWrite", 1)]),
    ];
    let folder = Folder::new();
    for library in LIBRARIES {
        for (module, counts) in expected {
            let driver =
                if module.starts_with("cse13s") { "link/count_calls.c" } else { "link/count_text_calls.c" };
            c::build(
                &folder,
                "mixed",
                &[driver, &format!("coursework/{module}.c")],
                &["-DTALLY_CALLS"],
                library,
            );
            let outcome = folder.run("./mixed").ok();
            for &(function, count) in counts {
                assert_eq!(calls(&outcome, function), count, "{function} with {library:?}");
            }
        }
    }
}

#[test]
fn every_subset_of_the_modules_can_be_the_users() {
    let folder = Folder::new();
    folder.write("in", [data::text(9000), data::noise(900)].concat());
    let sources = MODULES.map(|module| format!("coursework/cse13s/{module}.c"));
    let sources = sources.iter().map(String::as_str).chain(["link/both_drivers.c"]);
    let includes = ["include", "c_tests/coursework"].map(|path| format!("-I{}", project(path).display()));
    Outcome::of(
        c::compiler()
            .current_dir(folder.path(""))
            .args(includes)
            .arg("-c")
            .args(sources.map(|source| project("c_tests").join(source))),
    )
    .ok();
    for library in LIBRARIES {
        for subset in 0..1 << MODULES.len() {
            let theirs = MODULES
                .iter()
                .enumerate()
                .filter(|(at, _)| subset >> at & 1 == 1)
                .map(|(_, module)| format!("{module}.o"));
            let theirs: Vec<String> = theirs.collect();
            let objects: Vec<&str> = theirs.iter().map(String::as_str).chain(["both_drivers.o"]).collect();
            c::build(&folder, "mixed", &[""; 0], &objects, library);
            folder.run("./mixed -i in -o packed; decode -i packed | cmp - in; ./mixed decode -i packed | cmp - in").ok();
        }
    }
}

#[test]
fn any_one_module_of_the_later_editions_can_be_the_users() {
    let folder = Folder::new();
    folder.write("in", data::text(9000)).run(r#""$HC/huff" -i in -o reference"#).ok();
    for library in LIBRARIES {
        for module in ["bitreader", "bitwriter", "node", "pq"] {
            for driver in ["huff", "dehuff"] {
                let sources = [format!("textbook/hc/{driver}.c"), format!("coursework/hc/{module}.c")];
                c::build(&folder, driver, &sources, &["-DTALLY_CALLS", "-Wconversion"], library);
            }
            let outcome = folder
                .run("./huff -i in -o packed; cmp packed reference; ./dehuff -i packed -o out; cmp in out")
                .ok();
            assert_eq!(calls(&outcome, "bit_write_uint32"), usize::from(module == "bitwriter"));
        }
        let sources = [c::handout("cse13s-hc"), vec!["coursework/hc/node.c".into()]].concat();
        c::build(&folder, "checks", &sources, &["-DTALLY_CALLS"], library);
        assert_eq!(calls(&folder.run("./checks pq_print_leaves_the_queue").ok(), "node_print_tree"), 2);
        for (module, function, count) in
            [("Counter", "CounterAdd", 9000), ("File", "FileReadToken", 18002), ("huffman", "CounterAdd", 0)]
        {
            for driver in ["encode", "decode"] {
                c::build(
                    &folder,
                    driver,
                    &[format!("textbook/comp2521/{driver}.c"), c::for_23t3(&folder, module)],
                    &["-DTALLY_CALLS"],
                    library,
                );
            }
            let outcome =
                folder.run("./encode in tree; ./encode in tree enc; ./decode tree enc out; cmp in out").ok();
            assert_eq!(calls(&outcome, function), count, "{module}");
        }
    }
}

#[test]
fn a_driver_may_define_the_counters_and_reuse_our_names() {
    for library in LIBRARIES {
        let folder = Folder::new();
        c::build(&folder, "driver", &["link/own_names.c"], &[], library);
        folder.run("./driver").ok();
    }
}

#[test]
fn a_users_own_headers_work_with_no_flag_at_all() {
    let folder = Folder::new();
    let header = "#include <stdint.h>\ntypedef struct Node Node;\nstruct Node { Node *left, *right; uint8_t symbol; uint64_t frequency; };\n\
                  Node *build_tree(uint64_t hist[static 256]);\n";
    let driver = "#include \"huffman.h\"\nint main(void) { uint64_t hist[256] = {3, 4}; return (int)build_tree(hist)->frequency; }\n";
    folder.write("huffman.h", header).write("driver.c", driver);
    let mut command = std::process::Command::new(c::compiler().get_program());
    Outcome::of(command.current_dir(folder.path("")).arg("driver.c").arg(project("build/libhuffman.a"))).ok();
    assert_eq!(folder.run("./a.out").code, Some(7));
}

#[test]
fn the_archive_links_beside_another_rust_library_in_either_order() {
    let folder = Folder::new();
    folder.write(
        "other.rs",
        "#[no_mangle] pub extern \"C\" fn digits(n: u64) -> i32 { n.to_string().len() as i32 }",
    );
    folder.write("both.c", "#include \"node.h\"\nint digits(uint64_t);\nint main(void) { return digits(node_create(0, 12345)->frequency); }\n");
    folder.run("rustc --crate-type staticlib other.rs").ok();
    let (ours, other) = (project("build/libhuffman.a"), folder.path("libother.a"));
    for archives in [[&ours, &other], [&other, &ours]] {
        Outcome::of(
            c::compiler()
                .current_dir(folder.path(""))
                .arg("-I")
                .arg(project("include"))
                .arg("both.c")
                .args(archives),
        )
        .ok();
        assert_eq!(folder.run("./a.out").code, Some(5));
    }
}

#[test]
fn work_goes_on_when_no_thread_can_start_and_small_inputs_ask_for_none() {
    let folder = Folder::new();
    c::build(&folder, "test", &["link/no_threads.c"], &[], Library::Static);
    let has_two_cpus = std::thread::available_parallelism().unwrap().get() > 1;
    assert_eq!(folder.run("./test").ok().text() != "0", has_two_cpus);
    assert_eq!(folder.run("HUFFMAN_THREADS=1 ./test").ok().text(), "0");
}

#[test]
fn a_failed_allocation_gives_null_and_leaks_nothing() {
    let folder = Folder::new();
    c::build(
        &folder,
        "test",
        &["link/no_memory.c"],
        &["-Wl,--wrap=malloc,--wrap=realloc,--wrap=free"],
        Library::Static,
    );
    folder.run("./test").ok();
}

#[test]
fn a_second_make_does_nothing() {
    Folder::new().run("make -q -C \"$PROJECT\" products").ok();
}
