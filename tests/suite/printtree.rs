//! printtree.

use crate::support::{Folder, banana};

#[test]
fn the_drawing_is_sideways_with_the_right_subtree_on_top() {
    let expected = "                ┌── 0xff
           ┌── '$'
           │    └── 0x00
      ┌── '$'
      │    └── 'b'
 ┌── '$'
 │    └── 'n'
'$'
 └── 'a'
";
    assert_eq!(Folder::new().write("in", banana()).run("printtree < in").ok().text(), expected);
}

#[test]
fn the_codes_are_listed_under_the_headers_fields() {
    let expected = "magic: 0xdeadbeef\npermissions: 0100644\ntree_size: 14\nfile_size: 6\n
symbol   length  code
0x00          4  1110
'a'           1  0
'b'           3  110
'n'           2  10
0xff          4  1111
";
    assert_eq!(Folder::new().write("in", banana()).run("printtree -f codes -i in").ok().text(), expected);
}

#[test]
fn dot_labels_stay_text_and_edges_are_marked() {
    let dot =
        Folder::new().write("in", "((\",\\\\),&)").run("printtree -c comp2521 -f dot -i in").ok().text();
    for line in [
        r#"n0 [shape=box, label="'\"'"]"#,
        r#"label="'\\'""#,
        r#"label="'&amp;'""#,
        r#"n4 -> n2 [label="0"]"#,
        r#"n4 -> n3 [label="1"]"#,
    ] {
        assert!(dot.contains(line), "{line} is not in {dot}");
    }
}

#[test]
fn a_damaged_file_shows_its_header_and_the_byte_at_fault() {
    let mut file = banana();
    file[22] = b'?';
    Folder::new().write("in", file).run("printtree -i in").fails(&[
        "at byte 6 (file offset 22)",
        "magic 0xdeadbeef",
        "tree_size 14",
        "file_size 6",
    ]);
}

#[test]
fn a_flag_chooses_the_other_courses_formats() {
    let folder = Folder::new();
    folder
        .write("in", "aab")
        .write("tree", "(é,(\u{feff},\n))")
        .run("huffmann 1 in cmp; huff in; huffmann 1 /dev/null empty")
        .ok();
    let shown = |arguments: &str| folder.run(&format!("printtree {arguments}")).ok().text();
    assert_eq!(shown("-c cs246 -i cmp"), " ┌── 'a'\n'$'\n └── 'b'\n");
    assert_eq!(shown("-c cs246 -f codes -i empty"), "characters: 0\n\nsymbol   length  code\n");
    assert!(shown("-c ece368 -f codes -i in.huff").starts_with("leaves: 3\n"));
    assert_eq!(shown("-c comp2521 -i tree"), "      ┌── 0x0a\n ┌── *\n │    └── U+FEFF\n*\n └── 'é'\n");
}
