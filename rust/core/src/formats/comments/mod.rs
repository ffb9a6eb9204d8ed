//! The comments that mean the same in every format: names of variables, and satcore's own.

mod names;
mod prose;

use std::collections::BTreeMap;
use std::io::{self, Write};

use names::Names;

use crate::io::{Diagnostic, Line, Place, Token};
use crate::problem::MAX_VARIABLE;

/// The version of satcore's own comments: quoted names, auxiliary variables and definitions.
const FORMAT_VERSION: i64 = 1;

/// A `c auxiliary FIRST LAST` or `c definitions FIRST LAST` comment.
pub(super) struct VariableRange {
    pub place: Place,
    pub first: i64,
    pub last: i64,
}

impl VariableRange {
    fn read(line: &mut Line) -> Option<Self> {
        match (line.place(), line.token(), line.token()) {
            (place, Token::Number(first), Token::Number(last)) => Some(Self { place, first, last }),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Comments {
    names: Names,
    pub auxiliary: Option<VariableRange>,
    pub definitions: Vec<VariableRange>,
    /// Whether `c satcore format 1` has been seen.
    versioned: bool,
}

impl Comments {
    /// Reads the rest of a comment whose first word is `first`, and tells whether it is of this kind.
    pub fn read(&mut self, first: Token, line: &mut Line) -> Result<bool, Diagnostic> {
        if let Token::Number(variable @ 1..) = first {
            if variable <= MAX_VARIABLE.into() {
                self.names.offer(variable as u32, line.rest(), self.versioned);
            }
        } else if first.is("varname") {
            if let Token::Number(variable @ 1..) = line.token()
                && variable <= MAX_VARIABLE.into()
            {
                self.names.declare(variable as u32, line.rest());
            }
        } else if first.is("satcore") && line.token().is("format") {
            self.read_version(line)?;
        } else if first.is("auxiliary") && self.versioned {
            self.auxiliary = VariableRange::read(line).or(self.auxiliary.take());
        } else if first.is("definitions") && self.versioned {
            self.definitions.extend(VariableRange::read(line));
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    pub fn is_versioned(&self) -> bool {
        self.versioned
    }

    pub fn into_names(self, num_vars: u32) -> BTreeMap<u32, String> {
        self.names.finish(num_vars, self.versioned)
    }

    fn read_version(&mut self, line: &mut Line) -> Result<(), Diagnostic> {
        match line.token() {
            Token::Number(FORMAT_VERSION) => self.versioned = true,
            Token::Number(version) => {
                return Err(line.place().report(format!(
                    "this file has format {version}, and this version of satcore reads format \
                     {FORMAT_VERSION}"
                )));
            }
            _ => {}
        }
        Ok(())
    }
}

/// Writes the version, then the comments `ranges`, then the names; or nothing if there are none.
/// `lead` starts a comment.
pub(super) fn write(
    out: &mut impl Write,
    lead: char,
    ranges: &str,
    names: &BTreeMap<u32, String>,
) -> io::Result<()> {
    if !ranges.is_empty() || !names.is_empty() {
        write!(out, "{lead} satcore format {FORMAT_VERSION}\n{ranges}")?;
    }
    names.iter().try_for_each(|(var, name)| writeln!(out, "{lead} {var} {}", names::spell(name)))
}

/// Whether a comment that starts with `first` gives a projection, a weight or a factor.
pub(super) fn is_for_counting(first: Token, line: &Line) -> bool {
    let second = line.clone().token();
    first.is("ind") && starts_list(line)
        || first.is("p") && (second.is("show") || second.is("weight"))
        || first == Token::Word(b"MUST") && second.is("multiply")
}

/// Whether what follows `c ind` is meant as a list, unlike `c ind is short for independent`.
pub(super) fn starts_list(line: &Line) -> bool {
    match line.clone().token() {
        Token::Word(word) if !word.iter().any(u8::is_ascii_digit) => {
            line.clone().tokens().last() == Some(Token::Number(0)) || !word[0].is_ascii_alphabetic()
        }
        token => token != Token::EndOfLine,
    }
}
