//! Calls and their arguments, and what a function's name says that it does with them.

use super::file::Source;
use super::tokens::Tokens;
use std::ops::Range;

/// A call, as places of tokens.
pub struct Call<'o> {
    pub name: &'o str,
    pub arguments: Vec<Range<usize>>,
}

/// What a call does with a file or a stream.
#[derive(Clone, Copy, PartialEq)]
pub enum Transfer {
    Input,
    Output,
    Seek,
}

impl<'o> Call<'o> {
    pub fn at(tokens: &'o Tokens, name: usize) -> Option<Self> {
        tokens
            .is_call(name)
            .then(|| Self { name: tokens.text(name), arguments: tokens.split(tokens.inside(name + 1), ",") })
    }

    /// What it does with a stream, and which argument that is. Beyond the C library, this is a guess.
    pub fn transfer(&self) -> Option<(Transfer, usize)> {
        let last = self.arguments.len().checked_sub(1)?;
        let name = self.name.to_lowercase();
        match name.as_str() {
            "fputc" | "putc" | "fputs" | "fwrite" => Some((Transfer::Output, last)),
            "fread" | "fgets" | "ungetc" | "getline" => Some((Transfer::Input, last)),
            "fgetc" | "getc" | "fscanf" => Some((Transfer::Input, 0)),
            "fprintf" | "dprintf" => Some((Transfer::Output, 0)),
            _ if name.contains("open") => None,
            _ if name.contains("seek") || name == "rewind" => Some((Transfer::Seek, 0)),
            _ if name.contains("write") || name.contains("flush") => Some((Transfer::Output, 0)),
            _ if name.contains("read") => Some((Transfer::Input, 0)),
            _ => None,
        }
    }

    /// Whether a function of another file may change what an argument points to.
    pub fn may_change(&self, argument: usize) -> bool {
        match self.name {
            "printf" | "puts" | "perror" | "strlen" | "strcmp" | "strncmp" | "memcmp" | "strchr"
            | "strdup" => false,
            "open" | "fopen" | "getopt" | "atoi" | "assert" | "feof" | "ferror" | "ftell" | "fileno"
            | "fchmod" => false,
            "memcpy" | "memmove" | "strcpy" | "strncpy" | "strcat" | "strncat" | "sprintf" | "snprintf" => {
                argument == 0
            }
            "stat" | "fstat" => argument == 1,
            _ => match self.transfer() {
                Some((Transfer::Output, stream)) => argument == stream,
                _ => true,
            },
        }
    }

    /// Whether it takes a stream, and yet moves no data.
    pub fn only_manages_file(&self) -> bool {
        matches!(self.name, "close" | "fclose" | "fstat" | "fchmod" | "ferror" | "ftell" | "fileno")
    }

    pub fn is_seek(&self) -> bool {
        matches!(self.transfer(), Some((Transfer::Seek, _)))
    }

    pub fn ends_program(&self) -> bool {
        matches!(self.name, "exit" | "_exit" | "_Exit" | "abort" | "err" | "errx")
    }
}

/// The identifiers in the n-th argument (from 0) of the call of `function` on that line.
pub fn argument_variables(source: &Source, line: usize, function: &str, n: usize) -> Vec<String> {
    let (outline, tokens) = (&source.outline, &source.outline.tokens);
    let places =
        outline.statements_on(line).iter().flat_map(|&index| outline.statements[index].tokens.clone());
    // A compiler may give any line of a long statement as that of its call.
    let names = places.filter(|&at| tokens.is_call(at) && tokens.text(at) == function);
    let call = names.min_by_key(|&at| tokens.line(at).abs_diff(line)).and_then(|at| Call::at(tokens, at));
    outline.variables_in(call.and_then(|call| call.arguments.into_iter().nth(n)).unwrap_or(0..0))
}
