//! A copy of one submission, compiled as its student would compile it.

use super::headers::HeaderChange;
use super::interface::Interface;
use super::object::{Names, Symbols};
use super::reference::{Reference, unique_name};
use super::swap::{Swap, Tie};
use super::toolchain::first_complaint;
use crate::observe::{Compiler, Style};
use crate::parallel;
use crate::sandbox::{Place, ToolOutcome};
use crate::source::Source;
use crate::submission::Submission;
use anyhow::{Result, ensure};
use std::path::Path;

/// The folder of the copy that has the student's files, and the one that has the course's headers.
const THEIRS: &str = "source";
const GIVEN: &str = "given";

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
    pub fn new(reference: &'a Reference<'a>, submission: &'a Submission<'a>) -> Result<Self> {
        let mut project = Self {
            reference,
            submission,
            interface: Interface::of(reference, submission),
            files: Vec::new(),
            blank_files: Vec::new(),
            waiting_files: Names::new(),
            shared_globals: Vec::new(),
            header_changes: Vec::new(),
            ties: Vec::new(),
            place: reference.toolchain.sandbox.new_place()?,
        };
        project.copy_sources()?;
        let (changes, files) = parallel::both(|| project.find_header_changes(), || project.compile_all());
        (project.header_changes, project.files) = (changes?, files?);
        project.set_blank_files_aside();
        project.set_waiting_files_aside();
        project.merge_shared_globals()?;
        project.ties = project.find_ties();
        Ok(project)
    }

    /// Their file of this name, unless it is missing or has nothing in it.
    pub fn written(&self, name: &str) -> Option<&StudentFile<'a>> {
        self.files.iter().find(|file| file.name() == name)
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
        for folder in folders.into_iter().chain([GIVEN.to_owned()]) {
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
            files.push((format!("{GIVEN}/{}", header.name), header.bytes.as_slice()));
        }
        files
    }

    fn copy_sources(&self) -> Result<()> {
        for (path, bytes) in self.copied_files() {
            self.place.write(&path, bytes)?;
        }
        Ok(())
    }

    /// Compiles the assignment's files, and then any others that define a name which is still needed.
    fn compile_all(&self) -> Result<Vec<StudentFile<'a>>> {
        let mut files: Vec<StudentFile> = Vec::new();
        let mut next: Vec<&Source> =
            self.reference.files.iter().filter_map(|file| self.submission.get(&file.name)).collect();
        while !next.is_empty() {
            files.extend(parallel::try_map(&next, |source| self.compile_plain(source, Globals::Separate))?);
            let mut wanted: Names =
                files.iter().flat_map(|file| file.symbols.undefined.iter().cloned()).collect();
            for file in &files {
                wanted.extend(self.interface.functions_of(file.name()));
            }
            let is_program = |file: &StudentFile| file.defines("main");
            wanted.retain(|name| !files.iter().any(|file| file.defines(name) && !is_program(file)));
            next.clear();
            for source in &self.submission.sources {
                let is_new =
                    source.name.ends_with(".c") && !files.iter().any(|file| file.name() == source.name);
                if is_new
                    && !source.outline.defines("main")
                    && wanted.iter().any(|it| source.outline.defines(it))
                {
                    next.push(source);
                }
            }
        }
        Ok(files)
    }

    fn compile_plain(&self, source: &'a Source, globals: Globals) -> Result<StudentFile<'a>> {
        let mut flags = self.warning_flags();
        flags.extend(self.style_flags(Style::Plain, &self.reference.toolchain.compiler, globals));
        let (object, ToolOutcome { has_succeeded, log, .. }) =
            self.compile(&Self::path_of(source), &flags)?;
        let mut symbols = Symbols::default();
        if has_succeeded {
            symbols = Symbols::of(&std::fs::read(self.place.path().join(&object))?)?;
        }
        let is_helper = self.reference.file(&source.name).is_none();
        Ok(StudentFile { source, is_helper, compiles: has_succeeded, log, symbols, object, globals })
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

    /// A file whose functions all do nothing is not written yet, so the reference's stands in.
    fn set_blank_files_aside(&mut self) {
        let mut blank = Vec::new();
        for file in self.files.iter().filter(|file| !file.is_helper && file.compiles) {
            let outline = &file.source.outline;
            let is_all_stubs = outline.functions().iter().all(|function| function.stub.is_some());
            // Its functions may come from a macro or an #include, or be in a helper.
            let has_others =
                file.symbols.calls.keys().any(|name| file.defines(name) && outline.function(name).is_none());
            if is_all_stubs
                && !has_others
                && self.helpers_of(file.name()).is_empty()
                && self.has_work(file.name())
            {
                blank.push(file.source);
            }
        }
        self.files.retain(|file| !blank.iter().any(|source| source.name == file.name()));
        self.blank_files = blank;
    }

    fn set_waiting_files_aside(&mut self) {
        let student_files = &self.reference.course.student_files;
        let missing = || {
            student_files.iter().filter(|name| name.ends_with(".h") && self.submission.get(name).is_none())
        };
        let waiting = self
            .files
            .iter()
            .filter(|file| !file.compiles && missing().any(|it| self.includes(file.source, it)));
        self.waiting_files = waiting.map(|file| file.name().to_owned()).collect();
        self.files.retain(|file| !self.waiting_files.contains(file.name()));
    }

    /// Whether there is any function to write in a file. Some only define variables.
    fn has_work(&self, name: &str) -> bool {
        self.reference.file(name).is_some_and(|file| file.is_program)
            || !self.interface.functions_of(name).is_empty()
    }

    /// The courses' compilers merged two definitions of a global, and today's refuse them.
    fn merge_shared_globals(&mut self) -> Result<()> {
        let mut clashes = Vec::new();
        for (index, first) in self.files.iter().enumerate() {
            for second in &self.files[index + 1..] {
                if first.defines("main") && second.defines("main") {
                    continue;
                }
                for name in first.symbols.exclusive.intersection(&second.symbols.exclusive) {
                    if !first.symbols.is_function(name) {
                        let (file, other) = self.intruder_first(name, second.name(), first.name());
                        clashes.push(SharedGlobal { name: name.clone(), file, other });
                    }
                }
            }
        }
        for index in 0..self.files.len() {
            let source = self.files[index].source;
            if clashes.iter().any(|clash| clash.file == source.name || clash.other == source.name) {
                self.files[index] = self.compile_plain(source, Globals::Merged)?;
            }
        }
        let is_merged = |file: &str, name: &str| {
            self.written(file).is_some_and(|it| !it.symbols.exclusive.contains(name))
        };
        clashes.retain(|clash| is_merged(&clash.file, &clash.name) || is_merged(&clash.other, &clash.name));
        self.shared_globals = clashes;
        Ok(())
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
