//! The comments that carry meaning. Any other comment is prose, whatever it starts with.

use std::collections::BTreeMap;

use super::FORMAT_VERSION;
use super::header::too_many_variables;
use super::multiplier::Multiplier;
use super::names::Names;
use super::weights::Weights;
use crate::MAX_VARIABLE;
use crate::files::{Line, Place, ReadError, Token};

/// A `c auxiliary FIRST LAST` comment.
pub(super) struct AuxiliaryRange {
    pub place: Place,
    pub first: i64,
    pub last: i64,
}

#[derive(Default)]
pub(crate) struct Comments {
    pub(super) names: Names,
    pub projection: Option<Vec<u32>>,
    /// Where a `c t` line asks for a projected count.
    pub projected_type: Option<Place>,
    pub(super) multiplier: Multiplier,
    pub(super) weights: Weights,
    pub(super) auxiliary: Option<AuxiliaryRange>,
    /// Whether `c satcore format 1` has been seen.
    versioned: bool,
}

impl Comments {
    /// Reads what follows the `c`.
    pub fn read(&mut self, line: &mut Line) -> Result<(), ReadError> {
        let first = line.token();
        if let Token::Number(variable @ 1..) = first {
            if variable <= MAX_VARIABLE.into() {
                self.names.offer(variable as u32, line.rest(), self.versioned);
            }
        } else if is(first, "varname") {
            if let Token::Number(variable @ 1..) = line.token()
                && variable <= MAX_VARIABLE.into()
            {
                self.names.declare(variable as u32, line.rest());
            }
        } else if is(first, "must") {
            self.read_factor(first, line);
        } else if is(first, "weights") || is(first, "weight") || is(first, "w") {
            let place = line.place();
            if lists_weights(line) {
                self.weights.refuse(
                    place,
                    "weights are read from lines such as `c p weight -3 0.4 0` only",
                );
            }
        } else if is(first, "t") {
            let kind = line.token();
            if ["pmc", "pwmc", "wpmc"].iter().any(|projected| is(kind, projected)) {
                self.projected_type = Some(line.place());
            }
        } else if is(first, "ind") {
            self.read_projection(line)?;
        } else if is(first, "p") {
            let second = line.token();
            if is(second, "weight") {
                self.weights.read(line);
            } else if is(second, "show") {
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

    pub fn is_versioned(&self) -> bool {
        self.versioned
    }

    pub fn into_names(self, num_vars: u32) -> BTreeMap<u32, String> {
        self.names.finish(num_vars)
    }

    /// In lower case, words after the `by` are prose. In upper case they are a factor, however odd.
    fn read_factor(&mut self, must: Token, line: &mut Line) {
        if is(line.token(), "multiply") && is(line.token(), "by") {
            let (place, factor) = (line.place(), line.rest());
            if must == Token::Word(b"MUST") || factor.first().is_some_and(|&byte| is_numeric(byte))
            {
                self.multiplier.multiply(factor);
                if !self.multiplier.is_usable() {
                    self.weights.refuse(place, "this factor is too large, or no rational number");
                }
            }
        }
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
        if is_list { self.read_projected_variables(line) } else { Ok(()) }
    }

    /// Reads variables up to a 0 or the end of the line.
    pub fn read_projected_variables(&mut self, line: &mut Line) -> Result<(), ReadError> {
        let projection = self.projection.get_or_insert_default();
        loop {
            match line.token() {
                Token::Number(..=-1) | Token::Word(_) => {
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

fn is(token: Token, keyword: &str) -> bool {
    matches!(token, Token::Word(word) if word.eq_ignore_ascii_case(keyword.as_bytes()))
}

fn is_numeric(byte: u8) -> bool {
    matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+')
}

/// Whether the rest of the line is two or more numbers, which may be decimals or fractions.
fn lists_weights(line: &mut Line) -> bool {
    let is_weight = |token: Token| match token {
        Token::Word(word) => {
            word.iter().any(u8::is_ascii_digit)
                && word.iter().all(|&byte| is_numeric(byte) || b"eE/".contains(&byte))
        }
        _ => true,
    };
    line.clone().tokens().nth(1).is_some() && line.tokens().all(is_weight)
}
