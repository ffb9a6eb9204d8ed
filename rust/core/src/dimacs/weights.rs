//! `c p weight -3 0.4 0`: the weight of a literal in a count.
//!
//! Solving ignores these lines, so a fault in them is no fault of the file. It is kept for a count.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::multiplier::{MAX_BITS, Multiplier, parse_number};
use super::{Ratio, Weighting};
use crate::MAX_VARIABLE;
use crate::files::{Diagnostic, Line, Place, Token};

/// What a weight may take beyond its digits. It is enough for any double.
const FREE_BITS: u64 = 1200;

#[derive(Default)]
pub(super) struct Weights {
    given: BTreeMap<i32, (Ratio, Place)>,
    fault: Option<Diagnostic>,
    /// How much of [`MAX_BITS`] large exponents have taken.
    bits: u64,
}

impl Weights {
    /// Reads what follows `c p weight`.
    pub fn read(&mut self, line: &mut Line) {
        if self.fault.is_none() {
            self.fault = self.take(line).err();
        }
    }

    pub fn refuse(&mut self, place: Place, cause: &str) {
        self.fault.get_or_insert_with(|| place.report(cause));
    }

    fn take(&mut self, line: &mut Line) -> Result<(), Diagnostic> {
        let literal = match line.token() {
            Token::Number(literal) if (1..=MAX_VARIABLE.into()).contains(&literal.abs()) => {
                literal as i32
            }
            _ => return Err(line.expected("the literal of a weight")),
        };
        let place = line.place();
        let text = if line.token() == Token::EndOfLine { &[] } else { line.spelling() };
        let weight =
            parse_number(text).ok_or_else(|| line.expected("a weight such as 0.4, 3e-5 or 1/4"))?;
        self.bits +=
            (weight.0.bits() + weight.1.bits()).saturating_sub(FREE_BITS + 8 * text.len() as u64);
        if self.bits > MAX_BITS {
            return Err(line.place().report("the exponents of the weights are too large"));
        }
        let last = line.token();
        if last != Token::EndOfLine
            && (last != Token::Number(0) || line.token() != Token::EndOfLine)
        {
            return Err(line.expected("a 0 and the end of the line after a weight"));
        }
        let (known, first) = self.given.entry(literal).or_insert_with(|| (weight.clone(), place));
        if &known.0 * BigInt::from(weight.1) != weight.0 * BigInt::from(known.1.clone()) {
            return Err(
                place.report(format!("{literal} has another weight in line {}", first.line))
            );
        }
        Ok(())
    }

    /// `None` unless the file asks for more than a whole factor.
    pub fn finish(
        self,
        multiplier: &Multiplier,
        num_vars: u32,
    ) -> Option<Result<Weighting, Diagnostic>> {
        let factor = multiplier.as_ratio().filter(|_| multiplier.as_whole_number().is_none());
        match self.fault {
            Some(fault) => Some(Err(fault)),
            None if self.given.is_empty() && factor.is_none() => None,
            None => Some(self.completed(num_vars).map(|weights| Weighting { weights, factor })),
        }
    }

    fn completed(&self, num_vars: u32) -> Result<BTreeMap<i32, Ratio>, Diagnostic> {
        let mut weights = BTreeMap::new();
        for (&literal, (weight, place)) in &self.given {
            if literal.unsigned_abs() > num_vars {
                return Err(place.report(format!(
                    "{literal} has a weight, but there are {num_vars} variables"
                )));
            }
            if !self.given.contains_key(&-literal) {
                let rest = BigInt::from(weight.1.clone()) - &weight.0;
                if weight.0 <= BigInt::ZERO || rest <= BigInt::ZERO {
                    let cause = format!(
                        "{} needs a weight too, since that of {literal} is not between 0 and 1",
                        -literal
                    );
                    return Err(place.report(cause));
                }
                weights.insert(-literal, (rest, weight.1.clone()));
            }
            weights.insert(literal, weight.clone());
        }
        Ok(weights)
    }
}
