//! Writing DIMACS that any solver reads, with satcore's additions in comments.

use std::fmt;
use std::io::{self, Write};

use num_bigint::{BigUint, Sign};

use super::{Counting, Document, FORMAT_VERSION, Ratio, names};
use crate::base::{Control, Stopped};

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

/// Writes `document` so that [`read`](super::read) gives it back, except for its queries, warnings,
/// stated type and faulty weights, and so that a copy which lacks its end is refused.
pub fn write(
    document: &Document,
    sink: &mut dyn Write,
    control: &mut Control,
) -> Result<(), WriteError> {
    let mut writer = Writer { sink, control, buffer: Vec::new() };
    let cnf = &document.cnf;
    let header = format!("p cnf {} {}\n", cnf.num_vars(), cnf.len());
    writer.write_names(document)?;
    // Some counters want the header first. With no clauses, nothing would vouch for what follows it.
    let (before, after) = if cnf.is_empty() { ("", &*header) } else { (&*header, "") };
    writer.buffer.extend_from_slice(before.as_bytes());
    writer.write_counting(&document.counting)?;
    writer.buffer.extend_from_slice(after.as_bytes());
    cnf.clauses().try_for_each(|clause| writer.write_list("", clause))?;
    writer.drain()
}

struct Writer<'a, 'c> {
    sink: &'a mut dyn Write,
    control: &'a mut Control<'c>,
    buffer: Vec<u8>,
}

impl Writer<'_, '_> {
    fn write_names(&mut self, document: &Document) -> Result<(), WriteError> {
        let num_vars = document.cnf.num_vars();
        if document.auxiliary > 0 || !document.names.is_empty() || !document.definitions.is_empty()
        {
            writeln!(self.buffer, "c satcore format {FORMAT_VERSION}")?;
        }
        if document.auxiliary > 0 {
            let first = num_vars.saturating_sub(document.auxiliary) + 1;
            writeln!(self.buffer, "c auxiliary {first} {num_vars}")?;
        }
        for (first, last) in &document.definitions {
            writeln!(self.buffer, "c definitions {first} {last}")?;
        }
        for (variable, name) in &document.names {
            writeln!(self.buffer, "c {variable} {}", names::spell(name))?;
            self.drain_if_full()?;
        }
        Ok(())
    }

    fn write_counting(&mut self, counting: &Counting) -> Result<(), WriteError> {
        if let Some(multiplier) = &counting.multiplier {
            writeln!(self.buffer, "c MUST MULTIPLY BY {multiplier} 0")?;
        }
        if let Some(Ok(weighting)) = &counting.weighting {
            if let Some(factor) = &weighting.factor {
                writeln!(self.buffer, "c MUST MULTIPLY BY {} 0", spell_ratio(factor))?;
            }
            for (literal, weight) in &weighting.weights {
                writeln!(self.buffer, "c p weight {literal} {} 0", spell_ratio(weight))?;
                self.drain_if_full()?;
            }
        }
        counting.projection.iter().try_for_each(|variables| self.write_list("c p show ", variables))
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
        self.control.check().map_err(|_| WriteError::Stopped)?;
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
