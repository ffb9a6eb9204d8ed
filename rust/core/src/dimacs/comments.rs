//! The comments that carry meaning. Any other comment is prose, whatever it starts with.

use super::FORMAT_VERSION;
use super::header::too_many_variables;
use super::names::Names;
use crate::MAX_VARIABLE;
use crate::files::{Line, Place, ReadError, Token};

/// A `c auxiliary FIRST LAST` comment.
pub(super) struct AuxiliaryRange {
    pub place: Place,
    pub first: i64,
    pub last: i64,
}

#[derive(Default)]
pub(super) struct Comments {
    pub names: Names,
    pub projection: Option<Vec<u32>>,
    pub weighted: bool,
    pub auxiliary: Option<AuxiliaryRange>,
    /// Whether `c satcore format 1` has been seen.
    versioned: bool,
}

impl Comments {
    /// Reads what follows the `c`.
    pub fn read(&mut self, line: &mut Line) -> Result<(), ReadError> {
        let is = |token: Token, keyword: &str| matches!(token, Token::Word(word) if word.eq_ignore_ascii_case(keyword.as_bytes()));
        let first = line.token();
        if let Token::Number(variable @ 1..) = first {
            if variable <= MAX_VARIABLE.into() {
                self.names.offer(variable as u32, line.rest(), self.versioned);
            }
        } else if is(first, "ind") {
            self.read_projection(line)?;
        } else if is(first, "p") {
            let second = line.token();
            self.weighted |= is(second, "weight");
            if is(second, "show") {
                self.read_projection(line)?;
            }
        } else if is(first, "satcore") && is(line.token(), "format") {
            self.read_version(line)?;
        } else if is(first, "auxiliary") && self.versioned {
            let place = line.place();
            if let (Token::Number(first), Token::Number(last)) = (line.token(), line.token()) {
                self.auxiliary = Some(AuxiliaryRange { place, first, last });
            }
        }
        Ok(())
    }

    fn read_version(&mut self, line: &mut Line) -> Result<(), ReadError> {
        match line.token() {
            Token::Number(FORMAT_VERSION) => self.versioned = true,
            Token::Number(version) => {
                let cause = format!(
                    "this file has format {version}, and this version of satcore reads format \
                     {FORMAT_VERSION}"
                );
                return Err(line.place().report(cause).into());
            }
            _ => {}
        }
        Ok(())
    }

    fn read_projection(&mut self, line: &mut Line) -> Result<(), ReadError> {
        // The list must be numbers up to its 0, or up to the end of the line.
        let mut ahead = line.clone();
        let is_list = line.clone().token() != Token::EndOfLine
            && (ahead.tokens().take_while(|&token| token != Token::Number(0)))
                .all(|token| matches!(token, Token::Number(_)));
        if !is_list {
            return Ok(());
        }
        let projection = self.projection.get_or_insert_default();
        loop {
            match line.token() {
                Token::Number(..=-1) => {
                    return Err(line.expected("a variable to project on").into());
                }
                Token::Number(variable @ 1..) if variable > MAX_VARIABLE.into() => {
                    return Err(too_many_variables(line));
                }
                Token::Number(variable @ 1..) => {
                    projection.try_reserve(1)?;
                    projection.push(variable as u32);
                }
                _ => return Ok(()),
            }
        }
    }
}
