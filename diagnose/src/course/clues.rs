//! Turns each `[[edition]]` into signs. A clue is "FILE", "WORD in FILE" or "MACRO = NUMBER in FILE".

use super::edition::{Edition, Sign};
use super::manifest::{EditionTable, SignTable, Text};
use super::mistake::Mistake;
use super::names;

/// Each `or` multiplies the signs that one table stands for.
const MOST_SIGNS: usize = 1000;

/// One fact about a submission.
enum Clue {
    File(String),
    Word { file: String, word: String },
    Macro { file: String, name: String, value: u64 },
}

pub fn editions(tables: &[EditionTable], course_name: &str) -> Result<Vec<Edition>, Mistake> {
    let mut editions: Vec<Edition> = Vec::new();
    for table in tables {
        let id = names::phrase(&table.id)?;
        if editions.iter().any(|earlier| earlier.id == id) {
            return Err(Mistake::at(&table.id, format!("two editions have the id `{id}`")));
        }
        let name = table.name.as_ref().map_or(Ok(course_name.into()), names::phrase)?;
        let mut signs = Vec::new();
        for sign in &table.sign {
            signs.extend(expand(sign)?);
        }
        let functions = names::each(&table.functions, names::identifier)?;
        editions.push(Edition { id, name, signs, functions });
    }
    Ok(editions)
}

/// One sign for each way to choose among the table's alternatives.
fn expand(table: &SignTable) -> Result<Vec<Sign>, Mistake> {
    let mut common = Sign::default();
    for text in &table.lacks {
        for clue in alternatives(text)? {
            match clue {
                Clue::File(file) => common.lacks.push(file),
                Clue::Word { file, word } => common.omits.push((file, word)),
                Clue::Macro { .. } => return Err(Mistake::at(text, "only `has` can test a macro's value")),
            }
        }
    }
    let mut signs = vec![common];
    for text in &table.has {
        let clues = alternatives(text)?;
        if signs.len() * clues.len() > MOST_SIGNS {
            return Err(Mistake::at(text, "this sign has too many alternatives"));
        }
        signs =
            signs.iter().flat_map(|sign| clues.iter().map(|clue| with_clue(sign.clone(), clue))).collect();
    }
    Ok(signs)
}

fn with_clue(mut sign: Sign, clue: &Clue) -> Sign {
    match clue {
        Clue::File(file) => sign.has.push(file.clone()),
        Clue::Word { file, word } => sign.mentions.push((file.clone(), word.clone())),
        Clue::Macro { file, name, value } => sign.macros.push((file.clone(), name.clone(), *value)),
    }
    sign
}

/// The clues that `or` joins.
fn alternatives(text: &Text) -> Result<Vec<Clue>, Mistake> {
    let part = |word: &str| Text::new(text.span(), word.into());
    let words: Vec<&str> = text.get_ref().split_whitespace().collect();
    let mut clues = Vec::new();
    for clue in words.split(|&word| word == "or") {
        clues.push(match *clue {
            [file] => Clue::File(names::file(&part(file))?),
            [word, "in", file] => {
                Clue::Word { file: names::file(&part(file))?, word: names::identifier(&part(word))? }
            }
            [name, "=", value, "in", file] => Clue::Macro {
                file: names::file(&part(file))?,
                name: names::identifier(&part(name))?,
                value: number(&part(value))?,
            },
            _ => {
                let forms = "`FILE`, `WORD in FILE` or `MACRO = NUMBER in FILE`";
                return Err(Mistake::at(text, format!("`{}` is not {forms}", clue.join(" "))));
            }
        });
    }
    Ok(clues)
}

fn number(text: &Text) -> Result<u64, Mistake> {
    let number = match text.get_ref().strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16),
        None => text.get_ref().parse(),
    };
    number.map_err(|_| Mistake::at(text, format!("`{text}` is not a number")))
}
