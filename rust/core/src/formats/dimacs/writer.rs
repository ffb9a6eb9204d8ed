//! Writing DIMACS that any solver reads, with satcore's additions in comments.

use std::io::{self, Write};

use num_bigint::{BigUint, Sign};

use super::{Counting, Document};
use crate::base::Control;
use crate::formats::clauses::write_list;
use crate::formats::comments;
use crate::formats::numbers::Ratio;
use crate::io::polled;

/// Writes `document` so that [`read`](super::read) gives it back, except for its queries, warnings,
/// stated type and fault, and so that a copy which lacks its end is refused.
pub fn write(document: &Document, sink: &mut dyn Write, control: &mut Control) -> io::Result<()> {
    let (out, cnf, num_vars) = (&mut polled(sink, control), &document.cnf, document.cnf.num_vars());
    let mut ranges = String::new();
    if document.auxiliary > 0 {
        let first = num_vars.saturating_sub(document.auxiliary) + 1;
        ranges += &format!("c auxiliary {first} {num_vars}\n");
    }
    for (first, last) in &document.definitions {
        ranges += &format!("c definitions {first} {last}\n");
    }
    comments::write(out, 'c', &ranges, &document.names)?;
    let header = format!("p cnf {num_vars} {}\n", cnf.len());
    // Some counters want the header first. With no clauses, nothing would vouch for what follows it.
    let (before, after) = if cnf.is_empty() { ("", &*header) } else { (&*header, "") };
    out.write_all(before.as_bytes())?;
    write_counting(out, &document.counting)?;
    out.write_all(after.as_bytes())?;
    cnf.clauses().try_for_each(|clause| write_list(out, "", clause))?;
    out.flush()
}

fn write_counting(out: &mut impl Write, counting: &Counting) -> io::Result<()> {
    if let Some(factor) = &counting.factor {
        writeln!(out, "c MUST MULTIPLY BY {} 0", spell_ratio(factor))?;
    }
    for (literal, weight) in &counting.weights {
        writeln!(out, "c p weight {literal} {} 0", spell_ratio(weight))?;
    }
    counting.projection.iter().try_for_each(|variables| write_list(out, "c p show ", variables))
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
