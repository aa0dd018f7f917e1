//! Packs all that the program needs into it, so that it runs from anywhere: the support files of c/,
//! each folder of courses/, and the shared libraries in the folder that `make` names.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};
use toml::de::{DeTable, DeValue};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The paths in a `[built_in]` table start here.
const REPOSITORY: &str = "..";

/// Files to pack, by the names that they will have.
#[derive(Default)]
struct Pack(BTreeMap<String, PathBuf>);

impl Pack {
    fn add(&mut self, name: String, path: &Path) -> Result<()> {
        let whole_path = path.canonicalize().map_err(|error| format!("{}: {error}", path.display()))?;
        match self.0.insert(name, whole_path) {
            Some(other) => Err(format!("{} has the name of {}", path.display(), other.display()).into()),
            None => Ok(()),
        }
    }

    /// A Rust slice of names and contents.
    fn to_rust(&self) -> Result<String> {
        let mut text = String::from("&[\n");
        for (name, path) in &self.0 {
            writeln!(text, "({name:?}, include_bytes!({path:?})),")?;
        }
        Ok(text + "]")
    }
}

/// What a folder holds, by name. A missing folder holds nothing.
fn paths_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    if folder.is_dir() {
        for entry in fs::read_dir(folder)? {
            paths.push(entry?.path());
        }
    }
    paths.retain(|path| !name_of(path).starts_with('.'));
    paths.sort();
    Ok(paths)
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
}

fn object_name(source: &Path) -> String {
    name_of(&source.with_extension("o"))
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found == extension)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn watch(path: &Path) {
    println!("cargo::rerun-if-changed={}", path.display());
}

fn out_path(name: &str) -> Result<PathBuf> {
    Ok(Path::new(&env::var("OUT_DIR")?).join(name))
}

/// The object keeps every frame, so that a stack can be walked through it. It has no debug information,
/// which is how its frames are told from a student's.
fn compile(source: &Path, flags: &[String], out_folder: &str) -> Result<PathBuf> {
    let mut build = cc::Build::new();
    build.out_dir(out_path(out_folder)?).cargo_metadata(false).file(source);
    build.opt_level(1).debug(false).pic(true).force_frame_pointer(true);
    build.flags(["-g0", "-fno-optimize-sibling-calls", "-fasynchronous-unwind-tables"]).flags(flags);
    Ok(build.try_compile_intermediates()?.remove(0))
}

fn pack_support_files() -> Result<Pack> {
    let mut pack = Pack::default();
    for path in paths_in(Path::new("c"))? {
        if has_extension(&path, "c") {
            pack.add(object_name(&path), &compile(&path, &[], "support")?)?;
        } else if has_extension(&path, "h") {
            pack.add(name_of(&path), &path)?;
        }
    }
    Ok(pack)
}

/// The strings of a list. src/course/ reports a key that is mistyped.
fn strings(table: &DeValue, key: &str) -> Vec<String> {
    let list = table.get(key).and_then(|value| value.get_ref().as_array());
    list.into_iter().flatten().filter_map(|value| value.get_ref().as_str()).map(String::from).collect()
}

fn paths(table: &DeValue, key: &str) -> Vec<PathBuf> {
    strings(table, key).iter().map(|path| Path::new(REPOSITORY).join(path)).collect()
}

/// Packs the reference and the checks that a `[built_in]` table names, with their C compiled.
fn pack_compiled(pack: &mut Pack, id: &str, built_in: &DeValue) -> Result<()> {
    let mut includes = Vec::new();
    for header in paths(built_in, "headers") {
        watch(&header);
        pack.add(format!("reference/{}", name_of(&header)), &header)?;
        includes.push(format!("-I{}", folder_of(&header).display()));
    }
    includes.dedup();

    let programs = built_in.get("programs").and_then(|value| value.get_ref().as_table());
    for (name, program) in programs.into_iter().flatten() {
        let (name, program) = (name.get_ref(), program.get_ref());
        let source = program.get("source").and_then(|value| value.get_ref().as_str());
        let source = Path::new(REPOSITORY).join(source.ok_or(format!("{id}: {name} has no source"))?);
        watch(folder_of(&source));
        let flags = [includes.clone(), vec![format!("-Icourses/{id}")], strings(program, "flags")].concat();
        let object = compile(&source, &flags, &format!("courses/{id}/{name}"))?;
        pack.add(format!("reference/{name}"), &object)?;
    }

    let check_folders = paths(built_in, "checks");
    includes.push("-Ic".into());
    for folder in &check_folders {
        includes.push(format!("-I{}", folder.display()));
    }
    for folder in &check_folders {
        for source in paths_in(folder)?.iter().filter(|path| has_extension(path, "c")) {
            let object = compile(source, &includes, &format!("courses/{id}/checks"))?;
            pack.add(format!("checks/{}", object_name(source)), &object)?;
        }
    }
    Ok(())
}

/// A build by cargo alone has no libraries to pack.
fn pack_library(pack: &mut Pack, library: &DeValue) -> Result<()> {
    let folder = env::var("HUFFMAN_LIBRARIES").unwrap_or_default();
    let name = library.get("name").and_then(|value| value.get_ref().as_str());
    if let Some(name) = name.filter(|_| !folder.is_empty()) {
        let path = Path::new(&folder).join(format!("lib{name}.so"));
        pack.add(format!("library/{}.{}", name_of(&path), env!("CARGO_PKG_VERSION_MAJOR")), &path)?;
    }
    Ok(())
}

fn pack_course(folder: &Path) -> Result<Pack> {
    let (mut pack, toml_path) = (Pack::default(), folder.join("course.toml"));
    pack.add("course.toml".into(), &toml_path)?;
    let text = fs::read_to_string(&toml_path)?;
    let table = DeTable::parse(&text).map_err(|error| format!("{}: {error}", toml_path.display()))?;
    let mut parts_as_they_are = vec!["reference", "inputs"];
    match table.get_ref().get("built_in") {
        Some(built_in) => pack_compiled(&mut pack, &name_of(folder), built_in.get_ref())?,
        None => parts_as_they_are.push("checks"),
    }
    for part in parts_as_they_are {
        for path in paths_in(&folder.join(part))? {
            pack.add(format!("{part}/{}", name_of(&path)), &path)?;
        }
    }
    if let Some(library) = table.get_ref().get("library") {
        pack_library(&mut pack, library.get_ref())?;
    }
    Ok(pack)
}

fn main() -> Result<()> {
    watch(Path::new("c"));
    watch(Path::new("courses"));
    println!("cargo::rerun-if-env-changed=HUFFMAN_LIBRARIES");
    fs::write(out_path("support_files.rs")?, pack_support_files()?.to_rust()?)?;

    let mut courses = String::from("&[\n");
    for folder in paths_in(Path::new("courses"))? {
        if folder.join("course.toml").exists() {
            writeln!(courses, "({:?}, {}),", name_of(&folder), pack_course(&folder)?.to_rust()?)?;
        }
    }
    Ok(fs::write(out_path("courses.rs")?, courses + "]")?)
}
