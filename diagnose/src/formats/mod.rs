//! Reads a compressed file that coursework wrote, and says which field is wrong.

/// A layout of compressed files, by the name that a course gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Deserialize)]
pub enum Format {
    #[serde(rename = "cse13s")]
    Cse13s,
    #[serde(rename = "cse13s-hc")]
    Cse13sHc,
}
