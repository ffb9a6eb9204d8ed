//! The weights of literals in a count: `c p weight -3 0.4 0`, and the forms of Cachet and miniC2D.
//!
//! Solving ignores such comments, so a fault in them is no fault of the file. It is kept for a count.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use crate::formats::numbers::{MAX_BITS, Ratio, parse_ratio};
use crate::io::{Diagnostic, Line, Place, Token};
use crate::problem::MAX_VARIABLE;

/// What a weight may take beyond its digits. It is enough for any double.
const FREE_BITS: u64 = 1200;

#[derive(Default)]
pub(super) struct Weights {
    given: BTreeMap<i32, (Ratio, Place)>,
    fault: Option<Diagnostic>,
    /// How much of [`MAX_BITS`] large exponents have taken.
    bits: u64,
    /// The first `w` line that is Cachet's, which has no closing 0.
    cachet: Option<Place>,
    /// The first `c weights` line, and how many weights all of them have.
    pairs: Option<(Place, u64)>,
}

impl Weights {
    pub fn is_empty(&self) -> bool {
        self.given.is_empty() && self.fault.is_none()
    }

    /// Whether a count with these weights can differ from one without.
    pub fn matter(&self) -> bool {
        self.given.values().any(|(weight, _)| weight.0 != weight.1.clone().into())
    }

    /// Reads what follows `c p weight`.
    pub fn read(&mut self, line: &mut Line) {
        if self.fault.is_none() {
            let entry = self.read_entry(line);
            self.fault = entry.and_then(|(literal, weight, _)| self.give(literal, weight)).err();
        }
    }

    /// Reads what follows `w`. This is no comment, so a fault is one of the file.
    pub fn read_cachet(&mut self, line: &mut Line) -> Result<(), Diagnostic> {
        let (literal, (weight, place), is_closed) = self.read_entry(line)?;
        if is_closed {
            return self.give(literal, (weight, place));
        }
        self.cachet.get_or_insert(place);
        // Cachet's mark of a variable without weights.
        if weight.0 == -BigInt::from(weight.1.clone()) {
            let one = ((1.into(), 1u8.into()), place);
            return self.give(literal, one.clone()).and(self.give(-literal, one));
        }
        self.give(literal, (weight, place))
    }

    /// Reads what follows `c weights`: those of 1, -1, 2, -2 and so on.
    pub fn read_pairs(&mut self, line: &mut Line) {
        let place = line.place();
        while self.fault.is_none() && line.clone().token() != Token::EndOfLine {
            let count = &mut self.pairs.get_or_insert((place, 0)).1;
            let variable = (*count / 2 + 1).min(MAX_VARIABLE.into()) as i32;
            let literal = if count.is_multiple_of(2) { variable } else { -variable };
            *count += 1;
            let weight = self.read_weight(line);
            self.fault = weight.and_then(|weight| self.give(literal, (weight, place))).err();
        }
    }

    /// Makes the file one that cannot be counted.
    pub fn refuse(&mut self, fault: Diagnostic) {
        self.fault.get_or_insert(fault);
    }

    /// A literal, its weight, and whether a 0 follows.
    fn read_entry(&mut self, line: &mut Line) -> Result<(i32, (Ratio, Place), bool), Diagnostic> {
        let literal = match line.token() {
            Token::Number(literal) if (1..=MAX_VARIABLE.into()).contains(&literal.abs()) => {
                literal as i32
            }
            _ => return Err(line.expected("the literal of a weight")),
        };
        let (place, weight) = (line.place(), self.read_weight(line)?);
        let mut last = line.token();
        let is_closed = last == Token::Number(0);
        if is_closed {
            last = line.token();
        }
        match last {
            Token::EndOfLine | Token::Word(b"c" | [b'#', ..]) => {
                Ok((literal, (weight, place), is_closed))
            }
            _ => Err(line.expected("a 0 and the end of the line after a weight")),
        }
    }

    fn read_weight(&mut self, line: &mut Line) -> Result<Ratio, Diagnostic> {
        let text = if line.token() == Token::EndOfLine { &[] } else { line.spelling() };
        let weight =
            parse_ratio(text).ok_or_else(|| line.expected("a weight such as 0.4, 3e-5 or 1/4"))?;
        self.bits +=
            (weight.0.bits() + weight.1.bits()).saturating_sub(FREE_BITS + 8 * text.len() as u64);
        if self.bits > MAX_BITS {
            return Err(line.place().report("the exponents of the weights are too large"));
        }
        Ok(weight)
    }

    fn give(&mut self, literal: i32, (weight, place): (Ratio, Place)) -> Result<(), Diagnostic> {
        let (known, first) = self.given.entry(literal).or_insert_with(|| (weight.clone(), place));
        if &known.0 * BigInt::from(weight.1) != weight.0 * BigInt::from(known.1.clone()) {
            return Err(
                place.report(format!("{literal} has another weight in line {}", first.line))
            );
        }
        Ok(())
    }

    /// The weights of both literals of each variable that has any.
    pub fn finish(
        mut self,
        num_vars: u32,
        projection: Option<&[u32]>,
    ) -> Result<BTreeMap<i32, Ratio>, Diagnostic> {
        self.fault.take().map_or(Ok(()), Err)?;
        let counts = |var: u32| projection.is_none_or(|shown| shown.binary_search(&var).is_ok());
        self.check_coverage(num_vars, counts)?;
        // Cachet's weights are probabilities, of which 0 and 1 are ordinary ones.
        let least = BigInt::from(u8::from(self.cachet.is_none()));
        let mut weights = BTreeMap::new();
        for (&literal, (weight, place)) in &self.given {
            if literal.unsigned_abs() > num_vars {
                return Err(place.report(format!(
                    "{literal} has a weight, but there are {num_vars} variables"
                )));
            }
            if !self.given.contains_key(&-literal) {
                let rest = BigInt::from(weight.1.clone()) - &weight.0;
                if weight.0 < least || rest < least {
                    if !counts(literal.unsigned_abs()) {
                        continue;
                    }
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

    fn check_coverage(
        &self,
        num_vars: u32,
        counts: impl Fn(u32) -> bool,
    ) -> Result<(), Diagnostic> {
        if let Some((place, count)) = self.pairs.filter(|pairs| pairs.1 != 2 * u64::from(num_vars))
        {
            let cause =
                format!("{num_vars} variables need two weights each, but there are {count}");
            return Err(place.report(cause));
        }
        let Some(place) = self.cachet else { return Ok(()) };
        let has_weight = |var: i32| self.given.contains_key(&var) || self.given.contains_key(&-var);
        match (1..=num_vars).find(|&variable| counts(variable) && !has_weight(variable as i32)) {
            Some(variable) => Err(place.report(format!(
                "counters differ on what a variable without a `w` line weighs; add \
                 `w {variable} 0.5`, or `w {variable} -1` for no weight"
            ))),
            None => Ok(()),
        }
    }
}
