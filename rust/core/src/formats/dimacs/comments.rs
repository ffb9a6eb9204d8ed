//! The comments that name variables, and satcore's own. WCNF and OPB have them too.

use std::collections::BTreeMap;

use super::FORMAT_VERSION;
use super::names::Names;
use crate::io::{Diagnostic, Line, Place, Token};
use crate::problem::MAX_VARIABLE;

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
pub(crate) struct Comments {
    names: Names,
    pub(super) auxiliary: Option<VariableRange>,
    pub(super) definitions: Vec<VariableRange>,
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
