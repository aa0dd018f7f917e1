//! What the names of files and folders say about them.

/// Words that people and programs add to the name of a copy.
const COPY_WORDS: [&str; 22] = [
    "copy",
    "old",
    "older",
    "bak",
    "backup",
    "backups",
    "bkp",
    "orig",
    "original",
    "save",
    "saved",
    "prev",
    "previous",
    "tmp",
    "temp",
    "broken",
    "unused",
    "trash",
    "archive",
    "stale",
    "draft",
    "conflicted",
];
/// These may also mark the version that counts.
const VERSION_WORDS: [&str; 8] = ["new", "final", "fixed", "working", "latest", "v", "version", "of"];
const LAYOUT_FOLDERS: [&str; 10] =
    ["src", "srcs", "source", "sources", "include", "includes", "inc", "headers", "lib", "libs"];
const ARCHIVE_EXTENSIONS: [&str; 9] = ["zip", "tar", "gz", "tgz", "bz2", "xz", "zst", "7z", "rar"];

/// How a file's name differs from a wanted one, from the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    Exact,
    /// "Node.c"
    OtherCase,
    /// Nobody gives a file such a name by choice: "io (1).c", "node.c.txt", "node.c~".
    Decorated,
    /// It may be a version, or a file in its own right: "node_old.c", "node2.c", "node_copy.c".
    Suffixed,
}

/// The name of a C file or header, taken apart and in lower case.
#[derive(Clone, Debug)]
pub struct CName {
    original: String,
    stem: String,
    is_header: bool,
    /// Whether something follows the extension.
    has_tail: bool,
}

impl CName {
    pub fn parse(name: &str) -> Option<Self> {
        let lower = name.to_lowercase();
        let (stem, extension) = lower
            .rmatch_indices('.')
            .map(|(at, _)| (&lower[..at], &lower[at + 1..]))
            .find(|(_, extension)| {
                let tail = extension.strip_prefix(['c', 'h']);
                tail.is_some_and(|tail| {
                    !tail.starts_with(char::is_alphanumeric)
                        && words(tail).all(|word| word == "txt" || is_decoration(word))
                })
            })?;
        // An editor that adds the extension by itself makes "node.c.c".
        let single = stem.strip_suffix(&lower[stem.len()..]).unwrap_or(stem);
        let has_tail = extension.len() > 1 || single != stem;
        Some(Self {
            original: name.into(),
            stem: single.into(),
            is_header: extension.starts_with('h'),
            has_tail,
        })
    }

    /// Whether a compiler would take it for C as it is named.
    pub fn is_usable(&self) -> bool {
        self.original.ends_with(".c") || self.original.ends_with(".h")
    }

    pub fn is_header(&self) -> bool {
        self.is_header
    }

    /// Whether nothing in it suggests a copy.
    pub fn is_plain(&self) -> bool {
        !self.has_tail
            && !self.stem.contains([' ', '('])
            && !words(&self.stem).any(|word| COPY_WORDS.contains(&word))
    }

    pub fn is_test(&self) -> bool {
        self.stem.contains("test")
    }

    pub fn likeness(&self, wanted: &str) -> Option<Likeness> {
        if self.original == wanted {
            return Some(Likeness::Exact);
        }
        let stem = wanted.strip_suffix(if self.is_header { ".h" } else { ".c" })?.to_lowercase();
        let (before, after) = self.stem.rsplit_once(&stem)?;
        // Canvas puts a student's name and numbers in front.
        let is_from_canvas = before.ends_with('_')
            && before.split('_').filter(|part| part.parse::<u64>().is_ok()).count() >= 2;
        if !(is_from_canvas || words(before).all(is_decoration)) || !words(after).all(is_decoration) {
            return None;
        }
        let added = [before, after].concat();
        Some(match added.as_str() {
            "" if !self.has_tail => Likeness::OtherCase,
            _ if self.has_tail || is_from_canvas || added.contains([' ', '(', '.']) => Likeness::Decorated,
            _ => Likeness::Suffixed,
        })
    }
}

/// The runs of letters.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphabetic()).filter(|word| !word.is_empty())
}

fn is_decoration(word: &str) -> bool {
    COPY_WORDS.contains(&word) || VERSION_WORDS.contains(&word)
}

/// What tools leave behind, which nobody needs to hear about: ".git", "._node.c", "__MACOSX".
pub fn is_litter(name: &str) -> bool {
    name.starts_with(['.', '#']) || ["__MACOSX", "node_modules", "CMakeFiles"].contains(&name)
}

/// Whether a folder only sorts the files of the project above it.
pub fn is_layout_folder(name: &str) -> bool {
    LAYOUT_FOLDERS.contains(&name.to_lowercase().as_str())
}

pub fn is_backup_folder(name: &str) -> bool {
    name.ends_with('~') || words(&name.to_lowercase()).any(|word| COPY_WORDS.contains(&word))
}

pub fn is_test_folder(name: &str) -> bool {
    ["test", "tests", "testing"].contains(&name.to_lowercase().as_str())
}

pub fn is_archive(name: &str) -> bool {
    name.rsplit_once('.')
        .is_some_and(|(_, extension)| ARCHIVE_EXTENSIONS.contains(&extension.to_lowercase().as_str()))
}
