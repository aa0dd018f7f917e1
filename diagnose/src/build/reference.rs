//! A course's reference solution and its checks, compiled once for all submissions.

use super::messages::{Level, Message};
use super::object::{Names, Symbols};
use super::toolchain::{HARNESS, Toolchain, first_complaint};
use crate::course::{Course, CourseFile, support_files};
use crate::observe::{self, Wrappers};
use crate::parallel::{self, Cache};
use crate::sandbox::{Place, write_file};
use crate::source::{Prototype, Source};
use anyhow::{Context, Result, bail};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The C library's assert would print a piece of the reference's source, and keep it in the program.
const SILENT_ASSERT: &str = "#undef assert
#define assert(...) ((__VA_ARGS__) ? (void)0 : __builtin_abort())
#define static_assert _Static_assert
";

/// An object file in the sandbox's shared folder.
#[derive(Clone, Debug)]
pub struct SharedObject {
    pub path: String,
    pub bytes: Arc<[u8]>,
    pub symbols: Symbols,
}

/// A .c file of the assignment, which the reference's can stand in for.
#[derive(Debug)]
pub struct AssignedFile {
    pub name: String,
    /// It has `main`. The other files are modules.
    pub is_program: bool,
    /// The course hands it out, so the student does not write it.
    pub is_given: bool,
    /// None if it is in the course's library.
    pub(super) object: Option<SharedObject>,
    /// Another object for it, which calls none of the optional functions.
    pub(super) fallback: Option<SharedObject>,
}

/// The compiled form of a course.
pub struct Reference<'a> {
    pub course: &'a Course,
    pub toolchain: &'a Toolchain<'a>,
    pub headers: Vec<Source>,
    /// The student's files in the hand-out's order, and then the given ones.
    pub files: Vec<AssignedFile>,
    pub(super) library: Option<SharedObject>,
    pub(super) archives: Vec<String>,
    /// The course's checks and their harness. Empty if it has none.
    pub(super) checks: Vec<SharedObject>,
    /// Where the source is compiled. No coursework can read it.
    place: Place,
    wrappers: Cache<(), Option<Arc<(SharedObject, Wrappers)>>>,
}

impl<'a> Reference<'a> {
    pub fn new(toolchain: &'a Toolchain<'a>, course: &'a Course) -> Result<Self> {
        let mut reference = Self {
            course,
            toolchain,
            headers: Vec::new(),
            files: Vec::new(),
            library: None,
            archives: Vec::new(),
            checks: Vec::new(),
            place: toolchain.sandbox.new_place()?,
            wrappers: Cache::default(),
        };
        reference.unpack()?;
        reference.compile_files()?;
        reference.compile_checks()?;
        Ok(reference)
    }

    pub fn file(&self, name: &str) -> Option<&AssignedFile> {
        self.files.iter().find(|file| file.name == name)
    }

    pub fn header(&self, name: &str) -> Option<&Source> {
        self.headers.iter().find(|header| header.name == name)
    }

    pub fn has_checks(&self) -> bool {
        !self.checks.is_empty()
    }

    pub(super) fn prototypes(&self) -> Vec<Prototype> {
        self.headers.iter().flat_map(|header| header.outline.prototypes()).collect()
    }

    /// The names that the reference and the checks define, and those that they only use.
    pub(super) fn names(&self) -> (Names, Names) {
        let (mut defined, mut used) = (Names::new(), Names::new());
        let objects = self.files.iter().flat_map(|file| file.object.iter().chain(&file.fallback));
        for object in objects.chain(&self.library).chain(&self.checks) {
            defined.extend(object.symbols.defined.iter().cloned());
            used.extend(object.symbols.undefined.iter().cloned());
        }
        (defined, used)
    }

    /// The flags for all of the course's C, the student's too.
    pub fn language_flags(&self) -> Vec<String> {
        let mut flags = vec![format!("-std={}", self.course.standard)];
        flags.extend(self.course.compiler_flags.iter().cloned());
        flags.extend(self.toolchain.lenient_flags());
        flags
    }

    /// The code that logs the calls of the course's functions. Only a failure needs it.
    /// A header that it cannot be made for only means that a report has less evidence.
    pub(super) fn wrappers(&self) -> Result<Option<Arc<(SharedObject, Wrappers)>>> {
        self.wrappers.get((), || {
            let headers: Vec<String> = self.headers.iter().map(|header| header.name.clone()).collect();
            let wrappers = observe::call_wrappers(&headers, &self.prototypes(), &self.course.bit_writers);
            self.place.write("calls/wrappers.c", wrappers.text.as_bytes())?;
            let object = self.compile("calls/wrappers.c", &["-g", "-gdwarf-4"]).ok();
            Ok(object.map(|object| Arc::new((object, wrappers))))
        })
    }

    fn unpack(&mut self) -> Result<()> {
        self.place.write("silent/assert.h", SILENT_ASSERT.as_bytes())?;
        for file in &self.course.reference {
            if file.name.ends_with(".h") {
                self.headers.push(Source::new(&file.name, &file.bytes));
            } else if file.name.ends_with(".a") {
                self.archives.push(self.share(&unique_name("a"), &file.bytes)?);
            }
            self.place.write(&format!("reference/{}", file.name), &file.bytes)?;
        }
        for file in &self.course.checks {
            self.place.write(&format!("checks/{}", file.name), &file.bytes)?;
        }
        if let Some(library) = &self.course.library {
            if library.file.bytes.is_empty() {
                bail!(
                    "this build has no modules to swap in: build it with make, where GNU ld and objcopy are installed"
                );
            }
            self.library = Some(self.share_object(&library.file.name, &library.file.bytes)?);
        }
        Ok(())
    }

    fn compile_files(&mut self) -> Result<()> {
        let course = self.course;
        let fallbacks = course.library.as_ref().map(|library| library.fallbacks.clone()).unwrap_or_default();
        let mut names = course.student_files.clone();
        names.extend(course.library.iter().flat_map(|library| library.given_files.iter().cloned()));
        names.extend(course.steps.iter().map(|step| step.program.clone()));
        for file in course.reference.iter().filter(|file| !fallbacks.values().any(|name| *name == file.name))
        {
            names.push(source_name(&file.name));
        }
        let mut seen = Names::new();
        names.retain(|name| name.ends_with(".c") && seen.insert(name.clone()));

        let object_for = |name: &str| {
            let found = course.reference.iter().find(|file| source_name(&file.name) == source_name(name));
            found.map(|file| self.object_of("reference", file)).transpose()
        };
        self.files = parallel::try_map(&names, |name| {
            let object = object_for(name)?;
            Ok(AssignedFile {
                name: name.clone(),
                is_program: object.as_ref().is_some_and(|object| object.symbols.defined.contains("main")),
                is_given: !course.student_files.contains(name),
                object,
                fallback: match fallbacks.get(name) {
                    Some(other) => object_for(other)?,
                    None => None,
                },
            })
        })?;
        for step in &course.steps {
            if !self.file(&step.program).is_some_and(|file| file.is_program) {
                bail!("a [[run]] names the program {}, but the reference's has no main", step.program);
            }
        }
        Ok(())
    }

    fn compile_checks(&mut self) -> Result<()> {
        let files: Vec<&CourseFile> =
            self.course.checks.iter().filter(|it| !it.name.ends_with(".h")).collect();
        if files.is_empty() {
            return Ok(());
        }
        self.checks = parallel::try_map(&files, |file| self.object_of("checks", file))?;
        for file in support_files().iter().filter(|file| HARNESS.contains(&file.name.as_str())) {
            self.checks.push(self.share_object(&unique_name("o"), &file.bytes)?);
        }
        Ok(())
    }

    fn object_of(&self, folder: &str, file: &CourseFile) -> Result<SharedObject> {
        let path = format!("{folder}/{}", file.name);
        if file.name.ends_with(".o") {
            return self.share_object(&unique_name("o"), &file.bytes).with_context(|| path);
        }
        self.compile(&path, &["-Isilent", "-ffunction-sections", "-fdata-sections"])
    }

    fn compile(&self, path: &str, flags: &[&str]) -> Result<SharedObject> {
        let (output, support) = (unique_name("o"), self.toolchain.support_file(""));
        let mut arguments = self.language_flags();
        arguments.extend(["-w", "-O0", "-fcommon", "-fno-omit-frame-pointer"].map(String::from));
        arguments.extend(flags.iter().map(|&flag| flag.to_owned()));
        arguments.extend(
            ["-iquote", "reference", "-iquote", &support, "-idirafter", "reference"].map(String::from),
        );
        arguments.extend(["-c", path, "-o", &output].map(String::from));
        let compiled = self.toolchain.run(self.place.path(), &arguments)?;
        if !compiled.has_succeeded {
            // The rest of the log would show the source.
            match Message::all_in(&compiled.log).iter().find(|message| message.level == Level::Error) {
                Some(error) => bail!(
                    "the course's {path} does not compile: {}:{}: {}",
                    error.file,
                    error.line,
                    error.text
                ),
                None => bail!("the course's {path} does not compile: {}", first_complaint(&compiled.log)),
            }
        }
        self.share_object(&output, &std::fs::read(self.place.path().join(&output))?)
    }

    fn share(&self, name: &str, bytes: &[u8]) -> Result<String> {
        let path = self.toolchain.sandbox.shared_folder().join(name);
        // Two courses can have one library, which a run of the other's may be using.
        if !path.exists() {
            let draft = path.with_file_name(unique_name("part"));
            write_file(&draft, bytes, 0o755).context("cannot write to the temporary folder")?;
            std::fs::rename(draft, &path)?;
        }
        Ok(path.display().to_string())
    }

    fn share_object(&self, name: &str, bytes: &[u8]) -> Result<SharedObject> {
        Ok(SharedObject { symbols: Symbols::of(bytes)?, path: self.share(name, bytes)?, bytes: bytes.into() })
    }
}

/// The .c file that a file of the reference is, or stands for.
fn source_name(file: &str) -> String {
    file.strip_suffix(".o").map_or(file.to_owned(), |stem| format!("{stem}.c"))
}

/// A file name that is used nowhere else. All have one length, so programs get the same addresses.
pub(super) fn unique_name(extension: &str) -> String {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    format!("{:07}.{extension}", NEXT.fetch_add(1, Ordering::Relaxed))
}
