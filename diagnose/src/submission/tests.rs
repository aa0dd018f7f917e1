//! Folders as people have them, for two invented courses.

use super::{Notice, Submission};
use crate::course::{Course, CourseFile, Edition, Sign, Step};
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

const MAIN: &str = "int main(void) { return run(); }\n";
const HEAP: &str = "void heap_add(int x) { n++; }\nint heap_take(void) { return n--; }\n";
const HEAP_H: &str = "void heap_add(int x);\nint heap_take(void);\n";
const UTIL: &str = "int twice(int x) { return 2 * x; }\n";
const SOUND: [(&str, &str); 6] = [
    ("expand.c", MAIN),
    ("heap.c", HEAP),
    ("heap.h", HEAP_H),
    ("squeeze.c", MAIN),
    ("tree.c", "void tree_grow(void) { n++; }\n"),
    ("tree.h", "#define MAGIC (0x2Au)\nvoid tree_grow(void);\n"),
];

fn strings(words: &[&str]) -> Vec<String> {
    words.iter().map(|word| word.to_string()).collect()
}

fn edition(id: &str, signs: Vec<Sign>) -> Edition {
    Edition { id: id.into(), name: id.into(), signs, ..Edition::default() }
}

fn courses() -> Vec<Course> {
    let file = |(name, text): (&str, &str)| CourseFile { name: name.into(), bytes: text.as_bytes().into() };
    let pair = |file: &str, name: &str| vec![(file.to_owned(), name.to_owned())];
    let tally = Course {
        name: "Tally".into(),
        student_files: strings(&["Tally.c", "tree.c"]),
        reference: vec![file(("Tally.h", "int tally(void);"))],
        editions: vec![edition(
            "tally",
            vec![
                Sign { has: strings(&["Tally.h"]), lacks: strings(&["heap.h"]), ..Sign::default() },
                Sign {
                    mentions: pair("tree.c", "tally"),
                    omits: pair("tree.c", "heap_add"),
                    ..Sign::default()
                },
            ],
        )],
        ..Course::default()
    };
    let late = Sign { macros: vec![("tree.h".into(), "MAGIC".into(), 42)], ..Sign::default() };
    let squeeze = Course {
        name: "Squeeze".into(),
        student_files: strings(&["heap.c", "tree.c", "squeeze.c", "expand.c"]),
        reference: SOUND.map(file).into(),
        steps: ["squeeze.c", "expand.c"].map(|name| Step { program: name.into(), ..Step::default() }).into(),
        editions: vec![edition("late", vec![late]), edition("early", Vec::new())],
        ..Course::default()
    };
    vec![tally, squeeze]
}

/// A temporary folder to fill.
struct Folder(TempDir);

/// What was read, without the borrow of its course.
#[derive(Debug)]
struct Reading {
    edition: String,
    /// "name" or, where they differ, "name=path".
    sources: Vec<String>,
    notices: Vec<Notice>,
}

impl Folder {
    fn new(files: &[(&str, &str)]) -> Self {
        Self(TempDir::new().unwrap()).with(files)
    }

    fn sound() -> Self {
        Self::new(&SOUND)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn with(self, files: &[(&str, &str)]) -> Self {
        self.with_in("", files)
    }

    fn with_in(self, folder: &str, files: &[(&str, &str)]) -> Self {
        for (name, text) in files {
            let path = self.path(folder).join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        self
    }

    fn without(self, name: &str) -> Self {
        fs::remove_file(self.path(name)).unwrap();
        self
    }

    fn with_link(self, name: &str, target: impl AsRef<Path>) -> Self {
        symlink(target, self.path(name)).unwrap();
        self
    }

    fn with_fifo(self, name: &str) -> Self {
        assert!(std::process::Command::new("mkfifo").arg(self.path(name)).status().unwrap().success());
        self
    }

    fn with_huge(self, name: &str) -> Self {
        fs::File::create(self.path(name)).unwrap().set_len(5 << 20).unwrap();
        self
    }

    fn read(&self) -> Reading {
        read(self.0.path(), &courses())
    }

    fn error(&self, name: &str) -> String {
        format!("{:#}", Submission::read(&self.path(name), &courses()).unwrap_err())
    }
}

fn read(path: &Path, courses: &[Course]) -> Reading {
    let submission = Submission::read(path, courses).unwrap();
    let mut sources = Vec::new();
    for source in &submission.sources {
        let is_in_place = source.name == source.path;
        sources.push(if is_in_place {
            source.name.clone()
        } else {
            format!("{}={}", source.name, source.path)
        });
    }
    Reading { edition: submission.edition.id.clone(), sources, notices: submission.notices }
}

impl Reading {
    fn has(&self, source: &str) -> bool {
        self.sources.iter().any(|found| found == source)
    }

    fn is_sound(&self) -> bool {
        self.edition == "late" && self.sources == SOUND.map(|(name, _)| name)
    }
}

fn copy(path: &str, of: &str) -> Notice {
    Notice::Copy { path: path.into(), of: of.into() }
}

fn unreadable(path: &str, cause: &str) -> Notice {
    Notice::Unreadable { path: path.into(), cause: cause.into() }
}

fn below(path: &str) -> Notice {
    Notice::FoundBelow { path: path.into() }
}

#[test]
fn litter_and_other_programs_are_passed_over_in_silence() {
    let litter =
        ["._heap.c", ".git/heap.c", "__MACOSX/heap.c", "#heap.c#", "heap.o", "heap.c.gcov", "tests/heap.c"];
    let reading = Folder::sound().with(&litter.map(|name| (name, HEAP))).with(&[("try.c", MAIN)]).read();
    assert!(reading.is_sound() && reading.notices.is_empty(), "{reading:?}");
}

#[test]
fn a_misnamed_file_stands_in_and_is_a_copy_beside_the_real_one() {
    let names = [
        "Heap.c",
        "HEAP.C",
        "heap (1).c",
        "heap(2).c",
        "heap.c.txt",
        "heap.c.c",
        "heap copy 2.c",
        "Copy of heap.c",
        "heap - Copy.c",
        "heap.c~",
        "heap.c.bak",
        "heap.old.c",
        "heap-1.c",
        "heap_old.c",
        "heap_v2.c",
        "my_queue.c",
        "student_123_456_heap.c",
    ];
    for name in names {
        let folder = Folder::sound().with(&[(name, HEAP)]);
        let reading = folder.read();
        assert!(reading.is_sound(), "{reading:?}");
        assert_eq!(reading.notices, [copy(name, "heap.c")]);
        let reading = folder.without("heap.c").read();
        assert!(reading.has(&format!("heap.c={name}")), "{reading:?}");
        assert_eq!(reading.notices, [Notice::Misnamed { path: name.into(), name: "heap.c".into() }]);
    }
}

#[test]
fn a_misnamed_header_still_tells_the_edition_and_can_be_included() {
    let files = [("Tree.h", SOUND[5].1), ("tree.c", "#include \"Tree.h\"\n")];
    let reading = Folder::sound().without("tree.h").with(&files).read();
    assert_eq!(reading.edition, "late");
    assert!(reading.has("tree.h=Tree.h") && reading.has("Tree.h"), "{reading:?}");
}

#[test]
fn an_old_version_does_not_supply_a_missing_function() {
    let files =
        [("heap.c", "void heap_add(int x) { n++; }"), ("heap_old.c", "int heap_take(void) { return n; }")];
    let reading = Folder::sound().with(&files).with(&[("spare.c", HEAP)]).read();
    assert!(reading.is_sound(), "{reading:?}");
    assert_eq!(reading.notices, [copy("heap_old.c", "heap.c"), copy("spare.c", "heap.c")]);
}

#[test]
fn the_plainer_of_two_helpers_is_kept() {
    for stale in ["util copy.c", "util (1).c", "old.c", "util2.c", "a/util.c", "util.c.orig", "backup/util.c"]
    {
        let reading = Folder::sound().with(&[("util.c", UTIL), (stale, UTIL)]).read();
        assert!(reading.has("util.c") && reading.sources.len() == 7, "{reading:?}");
        assert_eq!(reading.notices, [copy(stale, "util.c")]);
    }
}

#[test]
fn a_helper_may_look_like_a_copy_and_share_a_global_or_a_programs_function() {
    let files = [
        ("heap_copy.c", "int n;\nvoid heap_copy(void) { n++; }\nvoid usage(void) { n++; }"),
        ("tree.c", "int n;\nvoid tree_grow(void) { n++; }"),
        ("expand.c", "void usage(void) { n++; }\nint main(void) { usage(); }"),
    ];
    let reading = Folder::sound().with(&files).read();
    assert!(reading.has("heap_copy.c") && reading.notices.is_empty(), "{reading:?}");
}

#[test]
fn what_is_included_is_taken_whatever_it_is_called() {
    let files = [
        ("tree.c", "#include \"../data/table.inc\"\n#include \"util.h\"\n"),
        ("data/table.inc", "1,"),
        ("util.h.txt", ""),
    ];
    let reading = Folder::sound().with(&files).read();
    assert!(reading.has("table.inc=data/table.inc") && reading.has("util.h=util.h.txt"), "{reading:?}");
}

#[test]
fn backups_and_nested_copies_never_stand_in() {
    for name in ["old", "Backup 2", "src.bak", "handed-in"] {
        let reading = Folder::sound().without("heap.c").with_in(name, &SOUND).read();
        assert_eq!(reading.sources, ["expand.c", "heap.h", "squeeze.c", "tree.c", "tree.h"]);
        assert_eq!(reading.notices, SOUND.map(|(file, _)| copy(&format!("{name}/{file}"), file)));
    }
}

#[test]
fn files_may_be_sorted_into_folders() {
    let layouts = [
        ["src", "src", "include"],
        ["", "modules", "modules"],
        ["programs", "common", "common"],
        ["c", "c", "h"],
    ];
    for [programs, modules, headers] in layouts {
        let folder = Folder::new(&[("lib/util.c", UTIL)]).with_in(programs, &[SOUND[0], SOUND[3]]);
        let reading =
            folder.with_in(modules, &[SOUND[1], SOUND[4]]).with_in(headers, &[SOUND[2], SOUND[5]]).read();
        assert!(
            reading.edition == "late" && reading.sources.len() == 7 && reading.notices.is_empty(),
            "{reading:?}"
        );
        assert!(
            reading.has(&format!("heap.c={modules}/heap.c")) && reading.has("util.c=lib/util.c"),
            "{reading:?}"
        );
    }
}

#[test]
fn the_assignment_is_found_beside_others_that_share_its_names() {
    let folder = Folder::new(&[("heap.c", HEAP), ("term/a1/tree.c", "")])
        .with_in("term/a2", &[SOUND[1], SOUND[2], SOUND[4], SOUND[5], ("sort.c", MAIN)])
        .with_in("term/a3", &SOUND)
        .with_in("term/a3/again", &[SOUND[1]])
        .with_in("term/a3 copy", &SOUND);
    let reading = folder.read();
    assert!(reading.is_sound(), "{reading:?}");
    assert_eq!(reading.notices, [below("term/a3"), copy("again/heap.c", "heap.c")]);
    assert_eq!(Submission::read(&folder.path(""), &courses()).unwrap().folder, folder.path("term/a3"));
}

#[test]
fn several_assignments_are_listed() {
    let folder =
        Folder::new(&[("a1/heap.c", HEAP)]).with_in("first", &SOUND).with_in("second/src", &SOUND[..4]);
    assert!(folder.error("").contains("could be the assignment: first, second. "), "{}", folder.error(""));
}

#[test]
fn each_wrong_path_has_its_own_message() {
    let folder = Folder::new(&[("a/work.tar.gz", ""), ("work.ZIP", ""), ("b/main.c", MAIN), ("notes", "")])
        .with_link("gone", "nowhere");
    let cases = [
        ("a/work.tar.gz", "this is an archive"),
        ("work.ZIP", "this is an archive"),
        ("a", "it has the archive work.tar.gz"),
        ("b/main.c", "one C file"),
        ("b", "--course"),
        ("notes", "not a folder"),
        ("missing", "no such folder"),
        ("gone", "a link"),
    ];
    for (path, message) in cases {
        assert!(folder.error(path).contains(message), "{path}: {}", folder.error(path));
    }
}

#[test]
fn a_file_that_cannot_be_read_is_an_error_only_if_it_is_the_courses() {
    let reading = Folder::sound().with_huge("table.h").with_fifo("pipe.c").read();
    assert!(reading.is_sound(), "{reading:?}");
    assert_eq!(
        reading.notices,
        [unreadable("pipe.c", "it is not a regular file"), Notice::TooLarge { path: "table.h".into() }]
    );
    assert_eq!(Folder::sound().with_huge("heap.c").error(""), "cannot read heap.c: it is larger than 4 MiB");
    let folder = Folder::sound().without("heap.h").with_fifo("heap.h");
    assert_eq!(folder.error(""), "cannot read heap.h: it is not a regular file");
}

#[test]
fn dangling_links_are_named_and_loops_end() {
    for target in ["nowhere.c", "heap.c"] {
        let reading =
            Folder::sound().without("heap.c").with_link("heap.c", target).with_link("again", ".").read();
        assert_eq!(reading.sources.len(), 5);
        assert_eq!(reading.notices, [Notice::DanglingLink { path: "heap.c".into(), name: "heap.c".into() }]);
    }
}

#[test]
fn links_are_followed_only_inside_the_submission() {
    let folder =
        Folder::new(&[("secret/heap.c", HEAP), ("secret/util.c", UTIL), ("work/.store/tree", SOUND[4].1)])
            .with_in("work", &[SOUND[0], SOUND[2], SOUND[3], SOUND[5]])
            .with_link("work/tree.c", ".store/tree")
            .with_link("work/heap.c", "../secret/heap.c")
            .with_link("work/lib", "../secret")
            .with_link("work/up", "..")
            .with_link("shortcut", "work");
    let reading = read(&folder.path("shortcut"), &courses());
    assert_eq!(reading.sources, ["expand.c", "heap.h", "squeeze.c", "tree.c", "tree.h"]);
    let cause = "it is a link that leads out of the submission";
    assert_eq!(reading.notices, [unreadable("heap.c", cause), unreadable("lib", cause)]);
}

#[test]
fn a_course_inside_the_submission_is_no_part_of_it() {
    let folder = Folder::new(&[SOUND[4]])
        .with_in("course/reference", &SOUND)
        .with_link("heap.c", "course/reference/heap.c");
    let given = [Course { folder: Some(folder.path("course")), ..courses().remove(1) }];
    let reading = read(&folder.path(""), &given);
    assert_eq!(reading.sources, ["tree.c"]);
    assert_eq!(reading.notices, [unreadable("heap.c", "it is a link that leads out of the submission")]);
    assert!(read(&folder.path("course/reference"), &given).is_sound());
}

#[test]
fn a_huge_tree_is_cut_short_with_a_notice() {
    let mut folder = Folder::sound().with(&[(&format!("{}x.c", "d/".repeat(40)), "")]);
    for number in 0..400 {
        folder = folder.with(&[(&format!("many/{number}.h"), "")]);
    }
    let reading = folder.read();
    assert!(reading.has("heap.c") && reading.sources.len() == 306, "{}", reading.sources.len());
    assert!(
        matches!(reading.notices[..], [Notice::Unreadable { .. }, Notice::Unreadable { .. }]),
        "{:?}",
        reading.notices
    );
}

#[test]
fn the_first_edition_that_fits_is_chosen() {
    let cases: [(&[(&str, &str)], &str); 7] = [
        (&[("Tally.h", "")], "tally"),
        (&[("tree.c", "int x = tally();")], "tally"),
        (&[("tree.c", "int x = tally() + heap_add();")], "early"),
        (&[("tree.c", "// tally")], "early"),
        (&[("Tally.h", ""), ("heap.h", "")], "early"),
        (&[("tally.h", ""), ("heap.c", "")], "early"),
        (&[SOUND[2], SOUND[5]], "late"),
    ];
    for (files, id) in cases {
        assert_eq!(Folder::new(files).read().edition, id, "{files:?}");
    }
}

#[test]
fn a_given_course_is_always_the_one() {
    let given = &courses()[..1];
    let reading = read(&Folder::new(&[]).path(""), given);
    assert!(
        reading.edition == "tally" && reading.sources.is_empty() && reading.notices.is_empty(),
        "{reading:?}"
    );
    assert_eq!(read(&Folder::new(&[("a/Tally.c", "")]).path(""), given).notices, [below("a")]);
}
