//! Makes kit.rs for src/released/. It goes with that folder, c/host.c and c/stand_in.h.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Each course's folder in the kit, its headers, its textbook drivers, and its folders of c_tests/handout.
const COURSES: [(&str, &str, &str, &[&str]); 4] = [
    ("cse13s", "../include", "../c_tests/textbook", &["cse13s"]),
    ("hc", "../include/hc", "../c_tests/textbook/hc", &["hc"]),
    ("comp2521", "../include/comp2521", "../c_tests/textbook/comp2521", &["comp2521"]),
    (
        "comp2521-23t3",
        "../include/comp2521-23t3",
        "../c_tests/textbook/comp2521",
        &["comp2521", "comp2521-23t3"],
    ),
];

fn files_in(folder: &str, extension: &str) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        paths.push(entry?.path());
    }
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    Ok(paths)
}

/// The text of an array of names and contents.
#[derive(Default)]
struct Kit(String);

impl Kit {
    fn add(&mut self, name: &str, path: &Path) -> Result<()> {
        Ok(writeln!(self.0, "({name:?}, include_bytes!({:?})),", path.canonicalize()?)?)
    }

    fn compile(&mut self, folder: &str, source: &Path, headers: &str, flags: &[&str]) -> Result<()> {
        let mut build = cc::Build::new();
        build.out_dir(Path::new(&env::var("OUT_DIR")?).join(folder)).cargo_metadata(false);
        build.opt_level(1).debug(false).pic(true).force_frame_pointer(true).include(headers).file(source);
        flags.iter().for_each(|flag| _ = build.flag(flag));
        let name = format!("{folder}/{}", name_of(&source.with_extension("o")));
        self.add(&name, &build.try_compile_intermediates()?[0])
    }
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
}

/// The files of c/ that only src/released/ uses.
pub const FILES: [&str; 2] = ["host.c", "stand_in.h"];

pub fn pack() -> Result<()> {
    for path in [
        "c",
        "../include",
        "../c_tests/check.h",
        "../c_tests/comp2521/term.h",
        "../c_tests/handout",
        "../c_tests/textbook",
    ] {
        println!("cargo::rerun-if-changed={path}");
    }
    println!("cargo::rerun-if-env-changed=HUFFMAN_LIBRARIES");
    let mut kit = Kit::default();
    if let Some(folder) = env::var("HUFFMAN_LIBRARIES").ok().filter(|folder| !folder.is_empty()) {
        for library in files_in(&folder, "so")? {
            kit.add(&format!("{}.{}", name_of(&library), env!("CARGO_PKG_VERSION_MAJOR")), &library)?;
        }
    }
    for (course, headers, drivers, checks) in COURSES {
        for header in files_in(headers, "h")? {
            kit.add(&format!("{course}/include/{}", name_of(&header)), &header)?;
        }
        let mut sources = ["c/host.c", "../c_tests/handout/handout.c"].map(PathBuf::from).to_vec();
        for folder in checks {
            sources.extend(files_in(&format!("../c_tests/handout/{folder}"), "c")?);
        }
        for source in &sources {
            kit.compile(&format!("{course}/checks"), source, headers, &[])?;
        }
        for driver in files_in(drivers, "c")? {
            kit.compile(&format!("{course}/drivers"), &driver, headers, &["-includec/stand_in.h"])?;
        }
    }
    let encoder = Path::new("../c_tests/textbook/encode.c");
    kit.compile("cse13s/early-drivers", encoder, "../include", &["-includec/stand_in.h", "-DOWN_DUMP"])?;
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("kit.rs"), format!("&[\n{}]", kit.0))?)
}
