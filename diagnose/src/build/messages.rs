//! Reads what clang, gcc and their linkers print.

/// How serious a compiler's message is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Error,
    Warning,
    Note,
}

/// One message of the compiler, at a line of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    /// The last part of the path.
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub level: Level,
    pub text: String,
}

impl Message {
    pub fn all_in(log: &str) -> Vec<Self> {
        log.lines().filter_map(Self::parse).collect()
    }

    fn parse(row: &str) -> Option<Self> {
        const MARKS: [(&str, Level); 4] = [
            (": fatal error: ", Level::Error),
            (": error: ", Level::Error),
            (": warning: ", Level::Warning),
            (": note: ", Level::Note),
        ];
        // The text may quote a mark, so the first one in the row counts.
        let found = MARKS.iter().filter_map(|&(mark, level)| Some((row.find(mark)?, mark, level)));
        let (start, mark, level) = found.min_by_key(|&(start, ..)| start)?;
        let (rest, column) = row[..start].rsplit_once(':')?;
        // Some messages have no column.
        let (path, line, column) = match rest.rsplit_once(':') {
            Some((path, line)) => (path, line, column),
            None => (rest, column, "1"),
        };
        Some(Self {
            file: path.rsplit('/').next()?.to_owned(),
            line: line.parse().ok()?,
            column: column.parse().ok()?,
            level,
            text: row[start + mark.len()..].to_owned(),
        })
    }

    /// The flag that controls a warning, or else its text. Warnings of one kind share it.
    pub fn kind(&self) -> &str {
        self.text.rsplit_once(" [-W").map_or(&self.text, |(_, flag)| flag)
    }
}

/// The first name that the linker could not find.
pub fn undefined_name(log: &str) -> Option<&str> {
    let marks = ["undefined reference to ", "undefined symbol: "];
    let (_, rest) = marks.iter().find_map(|mark| log.split_once(mark))?;
    let is_in_name = |character: char| character.is_alphanumeric() || "_.".contains(character);
    rest.split(|character| !is_in_name(character)).find(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_has_its_place_whatever_its_text_quotes() {
        let log = "In file included from ./pq.c:7:\n./inc/node.h:4:2: error: a: note: b\n  4 | x: error: y\n";
        let expected = Message {
            file: "node.h".into(),
            line: 4,
            column: 2,
            level: Level::Error,
            text: "a: note: b".into(),
        };
        assert_eq!(Message::all_in(log), [expected]);
    }

    #[test]
    fn warnings_are_of_one_kind_by_their_flag() {
        let all = Message::all_in("a.c:1:1: warning: x [-Wunused]\na.c:2: warning: y [-Wunused]\n");
        assert_eq!((all[0].kind(), all[1].line), (all[1].kind(), 2));
    }

    #[test]
    fn each_linker_names_what_it_lacks() {
        for log in
            ["x.c:(.text+0x9): undefined reference to `peek'\n", "ld.lld: error: undefined symbol: peek\n"]
        {
            assert_eq!(undefined_name(log), Some("peek"));
        }
    }
}
