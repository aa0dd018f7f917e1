//! Makes a project: copies a submission, compiles it, and works out what can be swapped.

use super::interface::Interface;
use super::object::{Names, Symbols};
use super::project::{Globals, Project, SharedGlobal, StudentFile};
use super::reference::Reference;
use crate::observe::Style;
use crate::parallel;
use crate::sandbox::ToolOutcome;
use crate::source::Source;
use crate::submission::Submission;
use anyhow::Result;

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
        self.is_program(name) || !self.interface.functions_of(name).is_empty()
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
}
