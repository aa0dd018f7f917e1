//! course.toml as it is written, with the place of each value that can be mistaken.

use super::mistake::Mistake;
use super::program_check::{Change, Demand};
use super::samples::InputSet;
use crate::formats::Format;
use serde::Deserialize;
use serde::de::IgnoredAny;
use std::collections::BTreeMap;
use toml::Spanned;

/// A string, and where it stands.
pub type Text = Spanned<String>;

/// The whole file.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    pub name: Text,
    pub student_files: Spanned<Vec<Text>>,
    #[serde(default)]
    pub run: Vec<Spanned<RunTable>>,
    #[serde(default)]
    pub expect: BTreeMap<Text, ExpectedName>,
    #[serde(default)]
    pub formats: BTreeMap<Text, Format>,
    pub built_in_inputs: Option<InputSet>,
    pub standard: Option<Text>,
    pub warning_flags: Option<Vec<Text>>,
    #[serde(default)]
    pub compiler_flags: Vec<Text>,
    #[serde(default)]
    pub link_flags: Vec<Text>,
    #[serde(default)]
    pub optional_functions: Vec<Text>,
    #[serde(default)]
    pub swap_together: Vec<Vec<Text>>,
    #[serde(default)]
    pub macros: Vec<Text>,
    #[serde(default)]
    pub variants: Vec<Text>,
    #[serde(default)]
    pub bit_writers: BTreeMap<Text, u32>,
    #[serde(default)]
    pub keep_stdout_clean: bool,
    #[serde(default)]
    pub allow_other_trees: bool,
    #[serde(default)]
    pub program_check: Vec<ProgramCheckTable>,
    #[serde(default)]
    pub edition: Vec<EditionTable>,
    pub library: Option<LibraryTable>,
    pub built_in: Option<BuiltInTable>,
}

/// A `[[run]]`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[run]] table")]
pub struct RunTable {
    pub program: Text,
    #[serde(default)]
    pub arguments: Vec<Text>,
    pub stdin: Option<Text>,
    pub stdout: Option<Text>,
    pub reads: Option<Vec<Text>>,
    pub writes: Option<Vec<Text>>,
}

/// A value of `[expect]`.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ExpectedName {
    Input,
    Reference,
}

/// A `[[program_check]]`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[program_check]] table")]
pub struct ProgramCheckTable {
    pub name: Text,
    pub programs: Option<Vec<Text>>,
    pub problem: Text,
    pub hint: Option<String>,
    #[serde(default)]
    pub advice: bool,
    #[serde(default)]
    pub after: Vec<Text>,
    #[serde(default)]
    pub changes: Vec<Spanned<Change>>,
    pub demands: Spanned<Vec<Spanned<Demand>>>,
    #[serde(default)]
    pub about: Vec<Text>,
}

/// An `[[edition]]`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an [[edition]] table")]
pub struct EditionTable {
    pub id: Text,
    pub name: Option<Text>,
    #[serde(default)]
    pub sign: Vec<SignTable>,
    #[serde(default)]
    pub functions: Vec<Text>,
}

/// An `[[edition.sign]]`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an [[edition.sign]] table")]
pub struct SignTable {
    #[serde(default)]
    pub has: Vec<Text>,
    #[serde(default)]
    pub lacks: Vec<Text>,
}

/// The `[library]` of a built-in course.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [library] table")]
pub struct LibraryTable {
    pub name: Text,
    #[serde(default)]
    pub given_files: Vec<Text>,
    #[serde(default)]
    pub uses: BTreeMap<Text, Vec<Text>>,
    #[serde(default)]
    pub fallbacks: BTreeMap<Text, Text>,
}

/// The `[built_in]` table, which tells build.rs what to pack.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [built_in] table")]
pub struct BuiltInTable {
    /// Courses are tried from the lowest up. One without this table counts as 0.
    pub order: Spanned<i32>,
    #[serde(default, rename = "headers")]
    _headers: Vec<String>,
    #[serde(default, rename = "checks")]
    _checks: Vec<String>,
    #[serde(default, rename = "programs")]
    _programs: BTreeMap<String, IgnoredAny>,
}

impl Manifest {
    pub fn parse(bytes: &[u8]) -> Result<Self, Mistake> {
        let has_wide_mark = bytes.starts_with(&[0xff, 0xfe]) || bytes.starts_with(&[0xfe, 0xff]);
        if has_wide_mark || bytes.iter().take(2).any(|&byte| byte == 0) {
            return Err(Mistake::at_offset(0, "the file is saved as UTF-16. Save it as UTF-8"));
        }
        match str::from_utf8(bytes) {
            Ok(text) => toml::from_str(text).map_err(|error| Mistake::from(error).with_pasting_advice(text)),
            Err(error) => {
                Err(Mistake::at_offset(error.valid_up_to(), "this line is not UTF-8. Save the file as UTF-8"))
            }
        }
    }
}
