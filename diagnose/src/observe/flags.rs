//! How to compile and link a program so that it can be watched.

/// The ways to build coursework.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Style {
    /// As a student builds it, but for a cheap count of steps.
    Plain,
    /// With all the evidence, and with the sanitizers if the compiler has them.
    Watched,
}

/// What a C compiler can do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Compiler {
    pub is_clang: bool,
    pub has_sanitizers: bool,
    pub can_fill_locals: bool,
}

pub fn compile_flags(_style: Style, _compiler: &Compiler) -> Vec<String> {
    Vec::new()
}

pub fn link_flags(_style: Style, _compiler: &Compiler) -> Vec<String> {
    Vec::new()
}

pub fn support_objects(_style: Style) -> &'static [&'static str] {
    &[]
}
