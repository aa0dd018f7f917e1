//! A copy of one submission, compiled as its student would compile it.

use super::header_change::HeaderChange;
use super::interface::Interface;
use super::object::{Names, Symbols};
use super::reference::{Reference, unique_name};
use super::swap::{Swap, Tie};
use super::toolchain::first_complaint;
use crate::observe::{Compiler, Style};
use crate::sandbox::{Place, ToolOutcome};
use crate::source::Source;
use crate::submission::Submission;
use anyhow::{Result, ensure};
use std::path::Path;

/// The folder of the copy that has the student's files, and the course's headers that they lack.
const THEIRS: &str = "source";

/// One of their .c files that the program needs: a file of the assignment, or a helper.
pub struct StudentFile<'a> {
    pub source: &'a Source,
    pub is_helper: bool,
    pub compiles: bool,
    /// What the compiler said.
    pub log: String,
    pub symbols: Symbols,
    /// Its plain object, in the copy.
    pub(super) object: String,
    pub(super) globals: Globals,
}

impl StudentFile<'_> {
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// Whether it defines a name for other files, or would if it compiled.
    pub fn defines(&self, name: &str) -> bool {
        if self.compiles { self.symbols.defined.contains(name) } else { self.source.outline.defines(name) }
    }
}

/// What the compiler does with a global that two files define.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Globals {
    Separate,
    /// As compilers did before 2020, and do with -fcommon.
    Merged,
}

/// A global that two files define, and that -fcommon makes one.
pub struct SharedGlobal {
    pub name: String,
    pub file: String,
    pub other: String,
}

/// A submission that is ready to be linked with any part of the reference.
pub struct Project<'a> {
    pub reference: &'a Reference<'a>,
    pub submission: &'a Submission<'a>,
    pub interface: Interface,
    pub files: Vec<StudentFile<'a>>,
    /// The assignment's files that are there, but have nothing in them yet.
    pub blank_files: Vec<&'a Source>,
    /// The files that cannot be compiled until a header that the student must write is there.
    pub waiting_files: Names,
    pub shared_globals: Vec<SharedGlobal>,
    pub header_changes: Vec<HeaderChange>,
    pub ties: Vec<Tie>,
    pub place: Place,
}

impl<'a> Project<'a> {
    /// Their file of this name, unless it is missing or has nothing in it.
    pub fn written(&self, name: &str) -> Option<&StudentFile<'a>> {
        self.files.iter().find(|file| file.name() == name)
    }

    /// Whether this is one of the assignment's files that have `main`.
    pub fn is_program(&self, name: &str) -> bool {
        self.reference.file(name).is_some_and(|file| file.is_program)
    }

    /// Their file of this name, unless the reference's stands in for it.
    pub fn kept(&self, swap: &Swap, name: &str) -> Option<&StudentFile<'a>> {
        self.written(name).filter(|_| !swap.files.contains(name))
    }

    pub fn helpers(&self) -> impl Iterator<Item = &StudentFile<'a>> {
        self.files.iter().filter(|file| file.is_helper)
    }

    /// The helpers that a file needs, directly or through other helpers.
    pub fn helpers_of(&self, name: &str) -> Vec<&StudentFile<'a>> {
        let Some(file) = self.written(name) else { return Vec::new() };
        let mut wanted = file.symbols.undefined.clone();
        wanted.extend(self.interface.functions_of(name).into_iter().filter(|name| !file.defines(name)));
        let mut found: Vec<&StudentFile> = Vec::new();
        while let Some(helper) = self.helpers().find(|helper| {
            !found.iter().any(|known| known.name() == helper.name())
                && wanted.iter().any(|it| helper.defines(it))
        }) {
            wanted.extend(helper.symbols.undefined.iter().cloned());
            found.push(helper);
        }
        found
    }

    /// The functions that a module must have, and that neither it nor a helper defines.
    pub fn missing_from(&self, module: &str) -> Vec<String> {
        let holders = || self.written(module).into_iter().chain(self.helpers());
        let mut functions = self.interface.functions_of(module);
        functions.retain(|name| !holders().any(|file| file.defines(name)));
        functions
    }

    /// The course's headers that stand in for ones that the submission lacks.
    pub fn borrowed_headers(&self) -> Vec<&'a Source> {
        let is_borrowed = |header: &&Source| {
            self.submission.get(&header.name).is_none()
                && !self.reference.course.student_files.contains(&header.name)
        };
        self.reference.headers.iter().filter(is_borrowed).collect()
    }

    /// Where a file is in the copy. It keeps its folder, for the sake of its #include lines.
    pub fn path_of(source: &Source) -> String {
        Path::new(THEIRS).join(&source.path).with_file_name(&source.name).display().to_string()
    }

    /// The flags that every compilation of their files has. Paths are from the top of the copy.
    pub fn common_flags(&self) -> Vec<String> {
        let mut folders = Names::from([THEIRS.to_owned()]);
        for source in &self.submission.sources {
            folders.extend(
                Path::new(&Self::path_of(source)).parent().map(|folder| folder.display().to_string()),
            );
        }
        let mut flags = self.reference.language_flags();
        for folder in folders {
            flags.extend(["-iquote".to_owned(), folder.clone(), "-idirafter".to_owned(), folder]);
        }
        flags
    }

    /// The course's warnings. They are never errors here, so that the rest can still be checked.
    pub fn warning_flags(&self) -> Vec<String> {
        let flags = self.reference.course.warning_flags.iter();
        flags.filter(|flag| !flag.starts_with("-Werror") && *flag != "-pedantic-errors").cloned().collect()
    }

    /// Fails if the compiler refuses the course's flags, which would look like an error in every file.
    pub fn verify_flags(&self) -> Result<()> {
        self.place.write("flags.c", b"int main(void) { return 0; }\n")?;
        let (_, compiled) = self.compile("flags.c", &[self.common_flags(), self.warning_flags()].concat())?;
        ensure!(
            compiled.has_succeeded,
            "the compiler refuses the course's standard or flags: {}",
            first_complaint(&compiled.log)
        );
        Ok(())
    }

    /// The files of the copy that `--keep` saves, each with its path there.
    pub fn copied_files(&self) -> Vec<(String, &'a [u8])> {
        let mut files = Vec::new();
        for source in &self.submission.sources {
            files.push((Self::path_of(source), source.bytes.as_slice()));
        }
        for header in self.borrowed_headers() {
            files.push((format!("{THEIRS}/{}", header.name), header.bytes.as_slice()));
        }
        files
    }

    pub(super) fn style_flags(&self, style: Style, compiler: &Compiler, globals: Globals) -> Vec<String> {
        let mut flags = self.common_flags();
        flags.extend(["-O0", "-g", "-gdwarf-4", "-fno-omit-frame-pointer"].map(String::from));
        flags.extend(["-ffunction-sections", "-fdata-sections"].map(String::from));
        flags.push(if globals == Globals::Merged { "-fcommon" } else { "-fno-common" }.to_owned());
        flags.extend(self.reference.toolchain.style_flags(style, compiler));
        flags
    }

    /// Compiles a file of the copy, and returns the name that its object has if that went well.
    pub(super) fn compile(&self, path: &str, flags: &[String]) -> Result<(String, ToolOutcome)> {
        let object = unique_name("o");
        let arguments = [flags, &["-c", path, "-o", &object].map(String::from)].concat();
        let outcome = self.reference.toolchain.run(self.place.path(), &arguments)?;
        Ok((object, outcome))
    }

    /// Of two files that define a name, the one that has less right to it comes first.
    pub(super) fn intruder_first(&self, name: &str, first: &str, second: &str) -> (String, String) {
        if self.interface.owner_of(name) == Some(first) {
            (second.to_owned(), first.to_owned())
        } else {
            (first.to_owned(), second.to_owned())
        }
    }
}
