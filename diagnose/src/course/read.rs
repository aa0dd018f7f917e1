//! Makes a course of a folder, and holds its course.toml against the files beside it.

use super::assignment::{Course, CourseFile, Library};
use super::edition::Edition;
use super::folder::{Folder, MANIFEST, Origin};
use super::input::Input;
use super::manifest::{LibraryTable, Manifest, Text};
use super::mistake::Mistake;
use super::samples::InputSet;
use super::{clues, names, packed, runs};
use crate::source::Source;
use std::collections::BTreeMap;
use std::path::Path;

impl Course {
    /// The error for a mistake in course.toml is "FOLDER/course.toml:LINE: cause".
    pub fn read(folder: &Path) -> anyhow::Result<Self> {
        Ok(load(&Folder::read(folder)?)?.course)
    }

    /// Every file that `read` uses, named by its path from the folder.
    pub fn files_in(folder: &Path) -> anyhow::Result<Vec<CourseFile>> {
        let Folder { manifest, reference, checks, inputs, .. } = Folder::read(folder)?;
        let mut files = vec![CourseFile { name: MANIFEST.into(), bytes: manifest.into() }];
        for (part, contents) in
            [("reference", reference.unwrap_or_default()), ("checks", checks), ("inputs", inputs)]
        {
            for file in contents {
                files.push(CourseFile { name: format!("{part}/{}", file.name), ..file });
            }
        }
        Ok(files)
    }

    /// In the order in which they are tried.
    pub fn built_in() -> anyhow::Result<Vec<Self>> {
        let mut all = Vec::new();
        for &(name, pack) in packed::COURSES {
            all.push(load(&Folder::unpack(name, pack))?);
        }
        all.sort_by_key(|loaded| loaded.order);
        Ok(all.into_iter().map(|loaded| loaded.course).collect())
    }
}

/// A course, and its place among the built-in ones.
struct Loaded {
    course: Course,
    order: i32,
}

fn load(folder: &Folder) -> anyhow::Result<Loaded> {
    let locate = |mistake: Mistake| mistake.locate(&folder.path.join(MANIFEST), &folder.manifest);
    let manifest = Manifest::parse(&folder.manifest).map_err(locate)?;
    let course = course(&manifest, folder).map_err(locate)?;
    Ok(Loaded { course, order: manifest.built_in.map_or(0, |table| table.order.into_inner()) })
}

fn course(manifest: &Manifest, folder: &Folder) -> Result<Course, Mistake> {
    if folder.origin == Origin::Disk {
        refuse_built_in_tables(manifest)?;
    }
    let Some(files) = &folder.reference else {
        let cause =
            "there is no folder reference/ beside this file, with the headers and the staff's solution";
        return Err(Mistake::at(&manifest.student_files, cause));
    };
    let reference = Reference(files);
    let name = names::phrase(&manifest.name)?;
    let student_files = student_files(manifest, &reference)?;
    let steps = runs::steps(&manifest.run)?;
    for run in &manifest.run {
        reference.require_program(&run.get_ref().program)?;
    }
    for function in manifest.edition.iter().flat_map(|edition| &edition.functions) {
        if !manifest.optional_functions.contains(function) {
            return Err(Mistake::at(function, format!("`{function}` is not among `optional_functions`")));
        }
    }
    let mut editions = clues::editions(&manifest.edition, &name)?;
    if editions.is_empty() {
        editions.push(Edition { id: folder.name.clone(), name: name.clone(), ..Edition::default() });
    }
    let known_names = |texts: &Vec<Text>| names::each(texts, |text| reference.known_name(text));
    let mut bit_writers = BTreeMap::new();
    for (function, &bits) in &manifest.bit_writers {
        bit_writers.insert(reference.known_name(function)?, bits);
    }
    Ok(Course {
        name,
        folder: (folder.origin == Origin::Disk).then(|| folder.path.clone()),
        editions,
        student_files,
        reference: files.clone(),
        checks: folder.checks.clone(),
        library: manifest.library.as_ref().map(|table| library(table, folder, &reference)).transpose()?,
        expectations: runs::expectations(manifest, &steps)?,
        inputs: inputs(&folder.inputs, manifest.built_in_inputs),
        program_checks: runs::program_checks(&manifest.program_check, &steps)?,
        steps,
        warning_flags: match &manifest.warning_flags {
            Some(flags) => names::each(flags, names::phrase)?,
            None => vec!["-Wall".into()],
        },
        compiler_flags: names::each(&manifest.compiler_flags, names::phrase)?,
        link_flags: names::each(&manifest.link_flags, names::phrase)?,
        standard: manifest.standard.as_ref().map_or(Ok("gnu17".into()), standard)?,
        optional_functions: known_names(&manifest.optional_functions)?,
        swap_together: manifest.swap_together.iter().map(known_names).collect::<Result<_, _>>()?,
        macros: known_names(&manifest.macros)?,
        variants: manifest.variants.iter().map(|name| name.get_ref().clone()).collect(),
        bit_writers,
        keeps_stdout_clean: manifest.keep_stdout_clean,
        allows_other_trees: manifest.allow_other_trees,
    })
}

fn refuse_built_in_tables(manifest: &Manifest) -> Result<(), Mistake> {
    let cause = |table| format!("{table} is only for a course that is built into this program");
    if let Some(library) = &manifest.library {
        return Err(Mistake::at(&library.name, cause("[library]")));
    }
    if let Some(built_in) = &manifest.built_in {
        return Err(Mistake::at(&built_in.order, cause("[built_in]")));
    }
    Ok(())
}

/// The files of reference/.
struct Reference<'a>(&'a [CourseFile]);

impl Reference<'_> {
    fn has(&self, name: &str) -> bool {
        self.0.iter().any(|file| file.name == name)
    }

    /// An object stands for its source.
    fn require(&self, text: &Text) -> Result<(), Mistake> {
        let name = text.get_ref();
        match name.strip_suffix(".c").map(|stem| format!("{stem}.o")) {
            _ if self.has(name) => Ok(()),
            Some(object) if self.has(&object) => Ok(()),
            Some(object) => Err(Mistake::at(text, format!("reference/ has no `{name}` and no `{object}`"))),
            None => Err(Mistake::at(text, format!("reference/ has no `{name}`"))),
        }
    }

    fn require_program(&self, text: &Text) -> Result<(), Mistake> {
        if !text.get_ref().ends_with(".c") {
            return Err(Mistake::at(text, format!("`{text}` is not a .c file. Name the file that has main")));
        }
        if let Some(file) = self.0.iter().find(|file| file.name == *text.get_ref())
            && !Source::new(&file.name, &file.bytes).outline.mentions("main")
        {
            return Err(Mistake::at(text, format!("reference/{text} has no main, so it is not a program")));
        }
        self.require(text)
    }

    /// The name of a function or macro. A slip in one would otherwise pass unseen.
    fn known_name(&self, text: &Text) -> Result<String, Mistake> {
        let name = names::identifier(text)?;
        let mentions = |file: &CourseFile| {
            let mut words = file.bytes.split(|&byte| !names::is_in_identifier(byte.into()));
            words.any(|word| word == name.as_bytes())
        };
        if !self.0.iter().any(mentions) {
            return Err(Mistake::at(text, format!("no file of reference/ has the name `{name}`")));
        }
        Ok(name)
    }
}

fn student_files(manifest: &Manifest, reference: &Reference) -> Result<Vec<String>, Mistake> {
    let mut files: Vec<String> = Vec::new();
    for text in manifest.student_files.get_ref() {
        let file = names::file(text)?;
        if !file.ends_with(".c") && !file.ends_with(".h") {
            return Err(Mistake::at(text, format!("`{file}` is not a .c or .h file")));
        }
        if files.contains(&file) {
            return Err(Mistake::at(text, format!("`{file}` is listed twice")));
        }
        let is_in_library = manifest.library.is_some() && file.ends_with(".c");
        if !is_in_library {
            reference.require(text)?;
        }
        files.push(file);
    }
    if !files.iter().any(|file| file.ends_with(".c")) {
        return Err(Mistake::at(&manifest.student_files, "`student_files` names no .c file"));
    }
    Ok(files)
}

fn standard(text: &Text) -> Result<String, Mistake> {
    let name = names::phrase(text)?;
    let year = ["c", "gnu", "iso9899:"].iter().find_map(|dialect| name.strip_prefix(dialect));
    if !year.is_some_and(|year| year.starts_with(|first: char| first.is_ascii_digit())) {
        return Err(Mistake::at(text, format!("`{name}` is not a standard of C, such as `c11` or `gnu17`")));
    }
    Ok(name)
}

fn library(table: &LibraryTable, folder: &Folder, reference: &Reference) -> Result<Library, Mistake> {
    let absent = CourseFile { name: format!("lib{}.so", names::file(&table.name)?), ..CourseFile::default() };
    let mut library = Library {
        file: folder.library.clone().unwrap_or(absent),
        given_files: names::each(&table.given_files, names::file)?,
        ..Library::default()
    };
    for (module, functions) in &table.uses {
        library.uses.insert(names::file(module)?, names::each(functions, |text| reference.known_name(text))?);
    }
    for (program, object) in &table.fallbacks {
        reference.require_program(program)?;
        reference.require(object)?;
        library.fallbacks.insert(names::file(program)?, names::file(object)?);
    }
    Ok(library)
}

/// The course's own, and then any set of ours that it asks for.
fn inputs(files: &[CourseFile], set: Option<InputSet>) -> Vec<Input> {
    let mut files: Vec<&CourseFile> = files.iter().collect();
    files.sort_by_key(|file| file.bytes.len());
    // Program checks vary the run on the first input, and an empty one would show little.
    if let Some(smallest) = files.iter().position(|file| !file.bytes.is_empty()) {
        files[..=smallest].rotate_right(1);
    }
    let mut inputs = Vec::new();
    for file in files {
        let mut input = Input::new(&format!("the file {}", file.name), file.bytes.clone());
        input.is_own = true;
        inputs.push(input);
    }
    if set.is_some() || inputs.is_empty() {
        inputs.extend(set.unwrap_or_default().inputs());
        inputs.sort_by_key(|input| input.is_large);
        inputs.extend(set.unwrap_or_default().reserves());
    }
    inputs
}
