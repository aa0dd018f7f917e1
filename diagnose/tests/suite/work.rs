//! A folder of coursework to plant bugs in, and its report.

use crate::process::{Folder, Outcome};
use serde_json::Value;

/// A file, a piece of it, and what to put in its place.
pub type Edit = (&'static str, &'static str, &'static str);

/// In `Work::later`, it makes `flush_codes` lose a partly filled byte.
pub const LAST_BYTE: Edit = ("io.c", "(filled + 7) / 8", "filled / 8");

pub struct Work(pub Folder);

impl Work {
    fn of(script: &str) -> Self {
        let folder = Folder::new();
        folder.run(&format!("chmod 755 .; mkdir work; cd work; tests=$PROJECT/c_tests; {script}")).ok();
        Self(folder)
    }

    /// Spring 2021, with lists and no headers. Its encoder has its own dump.
    pub fn early() -> Self {
        Self::of(
            r#"cp "$tests"/coursework/cse13s/* "$tests/coursework/tally.h" "$tests"/textbook/*.[ch] .; sed -i '1s/^/#define OWN_DUMP /' encode.c"#,
        )
    }

    /// Fall 2022, with a heap and its own headers.
    pub fn later() -> Self {
        Self::of(
            r#"cp "$tests"/coursework/cse13s_later/* "$tests"/textbook/*.[ch] "$PROJECT"/include/*.h .; sed -i s/0xDEADBEEF/0xBEEFBBAD/ defines.h"#,
        )
    }

    pub fn comp2521() -> Self {
        Self::of(
            r#"cp "$tests"/coursework/comp2521/* "$tests/coursework/tally.h" "$tests"/textbook/comp2521/* ."#,
        )
    }

    pub fn comp2521_23t3() -> Self {
        let work = Self::comp2521();
        work.0.run(r#"cd work; sed -i -f to_23t3.sed Counter.c File.c huffman.c; cp "$PROJECT"/include/comp2521-23t3/* ."#).ok();
        work
    }

    /// Winter 2024.
    pub fn hc() -> Self {
        Self::of(
            r#"cp "$tests"/coursework/hc/* "$tests/coursework/tally.h" "$tests"/textbook/hc/* "$PROJECT"/include/hc/* ."#,
        )
    }

    pub fn text(&self, file: &str) -> String {
        String::from_utf8(self.0.read(&format!("work/{file}"))).unwrap()
    }

    /// The number of the first line of a file that has this code.
    #[track_caller]
    pub fn line_of(&self, file: &str, code: &str) -> usize {
        let index = self.text(file).lines().position(|line| line.contains(code));
        1 + index.unwrap_or_else(|| panic!("{code} is not in {file}"))
    }

    pub fn with_file(self, file: &str, text: impl AsRef<[u8]>) -> Self {
        self.0.write(&format!("work/{file}"), text);
        self
    }

    #[track_caller]
    pub fn with(self, edits: &[Edit]) -> Self {
        for (file, from, to) in edits {
            let text = self.text(file);
            assert!(text.contains(from), "{from} is not in {file}");
            self.0.write(&format!("work/{file}"), text.replacen(from, to, 1));
        }
        self
    }

    /// Runs a script in which `diagnose` is the program, beside the folder `work`.
    pub fn run(&self, script: &str) -> Outcome {
        self.0.run(&format!("diagnose() {{ \"$PROJECT/build/huffman-diagnose\" \"$@\"; }}; {script}"))
    }

    #[track_caller]
    pub fn report(&self) -> Report {
        Report::of(&self.run("diagnose --format json work"))
    }
}

pub struct Report(pub Value);

impl Report {
    #[track_caller]
    pub fn of(outcome: &Outcome) -> Self {
        let report = Self(serde_json::from_slice(&outcome.stdout).unwrap_or_else(|_| panic!("{outcome:?}")));
        assert_eq!(outcome.code, Some(report.faults().len().min(1) as i32), "{report}{}", outcome.stderr);
        report
    }

    pub fn findings(&self) -> &[Value] {
        self.0["findings"].as_array().unwrap()
    }

    /// The findings above a note.
    pub fn faults(&self) -> Vec<&Value> {
        self.findings().iter().filter(|finding| finding["rank"] != "note").collect()
    }

    #[track_caller]
    pub fn is(&self, program: &str, culprits: &[&str]) -> &Self {
        assert!(self.0["program"] == program && self.0["culprits"] == Value::from(culprits), "{self}");
        self
    }

    /// One of the summary's sentences has these words.
    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(self.0["summary"].as_str().unwrap().contains(words), "expected {words:?}\n{self}");
        self
    }

    /// The faults are exactly these, in this order: each is "rank file function: words of its message".
    /// Where no check can tell some functions apart, "function?" may be any of the suspects.
    #[track_caller]
    pub fn has(&self, expected: &[&str]) -> &Self {
        let fits = |(finding, expected): (&&Value, &&str)| {
            let (start, words) = expected.split_once(": ").unwrap();
            is_at(finding, start) && words.split('…').all(|part| brief(finding).contains(part))
        };
        let faults = self.faults();
        assert!(
            faults.len() == expected.len() && faults.iter().zip(expected).all(fits),
            "expected {expected:#?}\n{self}"
        );
        self
    }
}

/// Whether a finding fits "rank file function" or "rank file function?".
pub fn is_at(finding: &Value, place: &str) -> bool {
    let line = brief(finding);
    match place.strip_suffix('?').and_then(|place| place.rsplit_once(' ')) {
        Some((start, function)) => {
            let suspects = finding["functions"].as_array().unwrap();
            line.starts_with(&format!("{start} ")) && suspects.iter().any(|name| name == function)
        }
        None => line.starts_with(&format!("{place}: ")),
    }
}

/// The lines of its file that a finding shows.
pub fn lines_of(finding: &Value) -> Vec<usize> {
    serde_json::from_value(finding["lines"].clone()).unwrap()
}

pub fn brief(finding: &Value) -> String {
    let field = |name: &str| finding[name].as_str().unwrap_or("-");
    format!(
        "{} {} {}: {} [{}]",
        field("rank"),
        field("file"),
        field("function"),
        field("message"),
        field("hint")
    )
}

impl std::fmt::Display for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        writeln!(
            f,
            "{} {} {} {}",
            self.0["program"], self.0["culprits"], self.0["summary"], self.0["error"]
        )?;
        self.findings().iter().try_for_each(|finding| writeln!(f, "  {}", brief(finding)))
    }
}
