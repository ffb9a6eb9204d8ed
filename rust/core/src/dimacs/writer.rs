//! Writing DIMACS that any solver reads, with satcore's additions in comments.

use std::fmt;
use std::io::{self, Write};

use num_bigint::{BigUint, Sign};

use super::{Document, FORMAT_VERSION, Ratio, names};
use crate::{Control, Progress, Stopped};

const BUFFER_SIZE: usize = 1 << 16;

/// Why a document was not written in full.
#[derive(Debug)]
pub enum WriteError {
    Io(io::Error),
    Stopped,
}

impl From<io::Error> for WriteError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl fmt::Display for WriteError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(formatter),
            Self::Stopped => Stopped.fmt(formatter),
        }
    }
}

impl std::error::Error for WriteError {}

/// Writes `document` so that [`read`](super::read) gives it back, except for faulty
/// weights and `warnings`. With queries, the header is `p inccnf`.
pub fn write(
    document: &Document,
    sink: &mut dyn Write,
    control: &mut Control,
) -> Result<(), WriteError> {
    let mut writer = Writer { sink, control, buffer: Vec::new() };
    writer.write_preamble(document)?;
    let mut queries = document.queries.iter().peekable();
    for (index, clause) in document.cnf.clauses().enumerate() {
        while let Some(query) = queries.next_if(|query| query.clauses <= index) {
            writer.write_list("a ", &query.assumptions)?;
        }
        writer.write_list("", clause)?;
    }
    queries.try_for_each(|query| writer.write_list("a ", &query.assumptions))?;
    writer.drain()
}

struct Writer<'a, 'c> {
    sink: &'a mut dyn Write,
    control: &'a mut Control<'c>,
    buffer: Vec<u8>,
}

impl Writer<'_, '_> {
    fn write_preamble(&mut self, document: &Document) -> Result<(), WriteError> {
        let (num_vars, clauses) = (document.cnf.num_vars(), document.cnf.len());
        if document.auxiliary > 0 || !document.names.is_empty() {
            writeln!(self.buffer, "c satcore format {FORMAT_VERSION}")?;
        }
        if document.auxiliary > 0 {
            let first = num_vars.saturating_sub(document.auxiliary) + 1;
            writeln!(self.buffer, "c auxiliary {first} {num_vars}")?;
        }
        for (variable, name) in &document.names {
            writeln!(self.buffer, "c {variable} {}", names::spell(name))?;
            self.drain_if_full()?;
        }
        if document.queries.is_empty() {
            writeln!(self.buffer, "p cnf {num_vars} {clauses}")?;
        } else {
            // Other readers of this format expect no counts, so they appear only when needed.
            let assumed = document.queries.iter().flat_map(|query| &query.assumptions);
            let mut literals = document.cnf.literals().iter().chain(assumed);
            if num_vars == 0 || literals.any(|literal| literal.unsigned_abs() == num_vars) {
                writeln!(self.buffer, "p inccnf")?;
            } else {
                writeln!(self.buffer, "p inccnf {num_vars} {clauses}")?;
            }
        }
        if let Some(multiplier) = &document.multiplier {
            writeln!(self.buffer, "c MUST MULTIPLY BY {multiplier} 0")?;
        }
        if let Some(Ok(weighting)) = &document.weighting {
            if let Some(factor) = &weighting.factor {
                writeln!(self.buffer, "c MUST MULTIPLY BY {} 0", spell_ratio(factor))?;
            }
            for (literal, weight) in &weighting.weights {
                writeln!(self.buffer, "c p weight {literal} {} 0", spell_ratio(weight))?;
                self.drain_if_full()?;
            }
        }
        document.projection.iter().try_for_each(|variables| self.write_list("c p show ", variables))
    }

    fn write_list(&mut self, prefix: &str, items: &[impl itoa::Integer]) -> Result<(), WriteError> {
        self.buffer.extend_from_slice(prefix.as_bytes());
        for &item in items {
            self.buffer.extend_from_slice(itoa::Buffer::new().format(item).as_bytes());
            self.buffer.push(b' ');
        }
        self.buffer.extend_from_slice(b"0\n");
        self.drain_if_full()
    }

    fn drain_if_full(&mut self) -> Result<(), WriteError> {
        if self.buffer.len() < BUFFER_SIZE { Ok(()) } else { self.drain() }
    }

    fn drain(&mut self) -> Result<(), WriteError> {
        self.control.check(Progress::default()).map_err(|_| WriteError::Stopped)?;
        self.sink.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(())
    }
}

/// As a decimal where that is exact and short, since not every counter reads fractions.
fn spell_ratio((numerator, denominator): &Ratio) -> String {
    let power = |places: usize| BigUint::from(10u8).pow(places as u32);
    let Some(places) = (0..40).find(|&places| power(places) % denominator == BigUint::ZERO) else {
        return format!("{numerator}/{denominator}");
    };
    let digits = format!("{:01$}", numerator.magnitude() * power(places) / denominator, places + 1);
    let (whole, decimals) = digits.split_at(digits.len() - places);
    let sign = if numerator.sign() == Sign::Minus { "-" } else { "" };
    format!("{sign}{whole}{}{decimals}", if places > 0 { "." } else { "" })
}
