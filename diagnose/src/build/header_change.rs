//! How a student's header can differ from the reference's.

/// A part of a header.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    Function(String),
    Struct(String),
    Macro(String),
}

/// Something in their header that is not as the reference has it.
#[derive(Clone, Debug)]
pub struct HeaderChange {
    pub header: String,
    pub subject: Subject,
    pub line: Option<usize>,
    /// Whether files that were compiled with the two headers would misread each other's data.
    pub prevents_mixing: bool,
}
