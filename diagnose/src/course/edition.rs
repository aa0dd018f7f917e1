//! The terms in which a course ran, and how a submission shows its own.

/// One term's version of an assignment.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Edition {
    pub id: String,
    pub name: String,
    /// It fits a submission if any sign does, or if there is none.
    pub signs: Vec<Sign>,
    /// The course's optional functions that its hand-out asks for. Where the edition is known, and not
    /// guessed, they are demanded whatever the student's header says.
    pub functions: Vec<String>,
}

/// Facts about a submission, all of which must hold.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sign {
    /// Files.
    pub has: Vec<String>,
    pub lacks: Vec<String>,
    /// A file and an identifier. A missing file mentions nothing.
    pub mentions: Vec<(String, String)>,
    pub omits: Vec<(String, String)>,
    /// A file, a macro that it defines, and its value.
    pub macros: Vec<(String, String, u64)>,
}
