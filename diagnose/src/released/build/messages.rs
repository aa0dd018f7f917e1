//! Reads what clang, gcc and their linkers print.

/// An error, a warning or a note.
pub struct Message<'a> {
    pub file: &'a str,
    pub line: usize,
    pub level: &'a str,
    pub text: &'a str,
}

impl<'a> Message<'a> {
    pub fn all_in(log: &'a str) -> impl Iterator<Item = Self> {
        log.lines().filter_map(Self::parse)
    }

    fn parse(row: &'a str) -> Option<Self> {
        let levels = [
            (": fatal error: ", "error"),
            (": error: ", "error"),
            (": warning: ", "warning"),
            (": note: ", "note"),
        ];
        let found = levels.iter().filter_map(|&(mark, level)| Some((row.split_once(mark)?, level)));
        let ((place, text), level) = found.min_by_key(|((place, _), _)| place.len())?;
        let (file, line) = place.rsplit_once(':')?.0.rsplit_once(':')?;
        Some(Self { file: file.rsplit('/').next()?, line: line.parse().ok()?, level, text })
    }

    /// The line of `file` whose `#include` led to the first message about another file.
    pub fn include_line(log: &str, file: &str) -> Option<usize> {
        let rows = log.lines().take_while(|row| !row.contains("error: "));
        let rest = rows.filter_map(|row| row.split_once(&format!("from ./{file}:"))).last()?.1;
        rest.trim_end_matches([':', ',']).parse().ok()
    }

    /// The first name that the linker could not find.
    pub fn undefined_name(log: &str) -> Option<&str> {
        let rest =
            ["undefined reference to ", "undefined symbol: "].iter().find_map(|mark| log.split_once(mark))?.1;
        rest.split(|next: char| !next.is_alphanumeric() && next != '_').find(|word| !word.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_in_a_header_is_traced_to_its_include() {
        let log = "In file included from ./pq.h:3,\n                 from ./pq.c:7:\n./node.h:4:2: error: a: note: b\n";
        let first = Message::all_in(log).next().unwrap();
        assert_eq!((first.file, first.line, first.level, first.text), ("node.h", 4, "error", "a: note: b"));
        assert_eq!(Message::include_line(log, "pq.c"), Some(7));
    }

    #[test]
    fn each_linker_names_what_it_lacks() {
        for log in [
            "x.c:(.text+0x9): undefined reference to `pq_peek'\n",
            "ld.lld: error: undefined symbol: pq_peek\n",
        ] {
            assert_eq!(Message::undefined_name(log), Some("pq_peek"));
        }
    }
}
