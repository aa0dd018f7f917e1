//! No job takes more memory or disk than it needs. Limits show that, and no clock.

use crate::support::c::{self, Library};
use crate::support::{Folder, data};

#[test]
fn the_comp2521_programs_stream() {
    let script = r#"ulimit -v 32768; PATH="$COMP2521:$PATH"; encode text tree; encode text tree enc; decode tree enc out; cmp text out
        cat text | encode /dev/stdin tree /dev/stdout | decode tree /dev/stdin /dev/stdout | cmp - text
        test "$(encodingLength text tree)" = "Encoding length: $(wc -c < enc | tr -d ' ')"
        echo 2 >> enc; ! decode tree enc /dev/stdout"#;
    assert_eq!(Folder::new().write("text", data::text(12 << 20)).run(script).ok().stdout, b"");
}

#[test]
fn the_courses_encode_holds_its_result_once() {
    let folder = Folder::new();
    c::build(&folder, "driver", &["textbook/comp2521/encode.c"], &[], Library::Static);
    folder
        .write("text", data::text(12 << 20))
        .run("ulimit -v 81920; ./driver text tree; ./driver text tree enc")
        .ok();
    assert!(folder.read("enc").len() > 50 << 20);
}

#[test]
fn an_endless_input_that_is_unfit_is_refused_at_once() {
    let folder = Folder::new();
    folder.write("tree", "(y,n)");
    for (script, cause) in [
        ("yes é 2>&- | huffmann 1 /dev/stdin out", "offset 0"),
        ("yes \"$(printf '\\377')\" 2>&- | huff /dev/stdin", ""),
        ("yes 2>&- | \"$COMP2521/encode\" /dev/stdin tree out", "offset 1"),
        ("yes 2>&- | \"$COMP2521/decode\" tree /dev/stdin out", "offset 0"),
        ("yes 2>&- | printtree -c comp2521", "not a .tree file"),
    ] {
        let script = script.replace("huff /dev/stdin", "{ ln -s /dev/stdin pipe; huff pipe; }");
        let outcome = folder.run(&format!("ulimit -f 2000; ulimit -v 32768; {script}")).fails(&[cause]);
        assert!(!outcome.stderr.contains("too large") && !outcome.stderr.contains("memory"), "{outcome:?}");
    }
}

#[test]
fn a_tree_that_is_too_deep_to_draw_is_refused_and_dot_takes_it() {
    let folder = Folder::new();
    folder.write("tree", ["(a,".repeat(1_000_000), "z".into(), ")".repeat(1_000_000)].concat());
    for form in ["tree", "codes"] {
        assert_eq!(
            folder
                .run(&format!("printtree -c comp2521 -f {form} -i tree"))
                .fails(&["50000000", "-f dot"])
                .stdout,
            b""
        );
    }
    folder.run("printtree -c comp2521 -f dot -i tree -o /dev/null").ok();
}
