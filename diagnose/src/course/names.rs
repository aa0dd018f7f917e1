//! The kinds of name that a course.toml holds, and what each may be.

use super::manifest::Text;
use super::mistake::Mistake;

/// Reads each item of a list as one kind of name.
pub fn each(texts: &[Text], read: impl Fn(&Text) -> Result<String, Mistake>) -> Result<Vec<String>, Mistake> {
    texts.iter().map(read).collect()
}

/// Any text of one line.
pub fn phrase(text: &Text) -> Result<String, Mistake> {
    if text.get_ref().trim().is_empty() {
        return Err(Mistake::at(text, "this text is empty"));
    }
    if text.get_ref().contains(char::is_control) {
        return Err(Mistake::at(text, format!("`{text}` has a control character")));
    }
    Ok(text.get_ref().clone())
}

/// The name of a file, which cannot lead out of its folder.
pub fn file(text: &Text) -> Result<String, Mistake> {
    let name = phrase(text)?;
    if name.contains(['/', '\\']) || name.contains("..") || name == "." {
        return Err(Mistake::at(
            text,
            format!("`{name}` must be a file's name alone, with no slash or `..`"),
        ));
    }
    Ok(name)
}

/// An argument of a program. It need not be a file's name, but if it is, the file is in the run's folder.
pub fn argument(text: &Text) -> Result<String, Mistake> {
    let argument = text.get_ref();
    if argument.contains('\0') {
        return Err(Mistake::at(text, "an argument cannot hold a NUL"));
    }
    let leaves_folder = |path: &str| path.starts_with('/') || path.split('/').any(|part| part == "..");
    if argument.split('=').any(leaves_folder) {
        let cause = format!("`{argument}` is outside the run's folder. Name a file with no slash or `..`");
        return Err(Mistake::at(text, cause));
    }
    Ok(argument.clone())
}

pub fn is_in_identifier(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

pub fn identifier(text: &Text) -> Result<String, Mistake> {
    let name = phrase(text)?;
    if !name.chars().all(is_in_identifier) || name.starts_with(|first: char| first.is_ascii_digit()) {
        return Err(Mistake::at(text, format!("`{name}` is not a name in C")));
    }
    Ok(name)
}
