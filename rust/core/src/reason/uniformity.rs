//! Telling formulas that look drawn at random from those that encode something.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use crate::problem::Cnf;

const LENGTHS: RangeInclusive<usize> = 3..=10;
const SAMPLED_CLAUSES: usize = 4096;

/// Whether the clauses look independent and uniform: none is binary or very long,
/// literals occur about equally often, and variables meet in clauses no more than by chance.
/// Clause learning gains little on such formulas; local search and look-ahead do far better.
///
/// Most encodings are rejected within their first few clauses.
pub fn is_unstructured(cnf: &Cnf) -> bool {
    let num_vars = cnf.num_vars() as usize;
    if cnf.is_empty() || cnf.clauses().any(|clause| !LENGTHS.contains(&clause.len())) {
        return false;
    }
    num_vars <= cnf.len() && has_even_occurrences(cnf) && has_scattered_pairs(cnf)
}

/// Independent draws give counts whose variance is about their mean.
fn has_even_occurrences(cnf: &Cnf) -> bool {
    let mut counts = vec![0u32; 2 * cnf.num_vars() as usize + 1];
    for &literal in cnf.literals() {
        counts[(literal + cnf.num_vars() as i32) as usize] += 1;
    }
    counts.retain(|&count| count > 0);
    let mean = cnf.literals().len() as f64 / counts.len() as f64;
    let squares: f64 = counts.iter().map(|&count| (f64::from(count) - mean).powi(2)).sum();
    squares / counts.len() as f64 <= 2.0 * mean
}

/// Gates and parity constraints spend several clauses on the same variables.
fn has_scattered_pairs(cnf: &Cnf) -> bool {
    // Sampling by variable and not by position finds the repeats in any order of the clauses.
    let stride = cnf.len().div_ceil(SAMPLED_CLAUSES) as u32;
    let (mut pairs, mut distinct) = (0.0, FxHashSet::default());
    for clause in cnf.clauses() {
        for first in clause.iter().map(|lit| lit.unsigned_abs()).filter(|v| (v - 1) % stride == 0) {
            for second in clause.iter().map(|lit| lit.unsigned_abs()).filter(|&v| v != first) {
                pairs += 1.0;
                distinct.insert((first, second));
            }
        }
    }
    let possible = f64::from(cnf.num_vars().div_ceil(stride)) * f64::from(cnf.num_vars() - 1);
    let expected = possible * (1.0 - (-pairs / possible).exp());
    distinct.len() as f64 >= 0.8 * expected
}

const MAX_KINDS: usize = 96;

/// Whether the variables are of a few kinds, by how often each sign occurs, as when a formula states
/// a principle over and over. Such formulas are the likeliest to be symmetric, or to yield to counting.
pub fn is_regular(cnf: &Cnf) -> bool {
    if cnf.num_vars() as usize > cnf.literals().len() {
        return false;
    }
    let mut counts = vec![[0u32; 2]; cnf.num_vars() as usize + 1];
    for &literal in cnf.literals() {
        counts[literal.unsigned_abs() as usize][usize::from(literal < 0)] += 1;
    }
    let mut kinds = FxHashSet::default();
    let most = MAX_KINDS.min(counts.len() / 4);
    counts.into_iter().all(|[a, b]| !kinds.insert((a.min(b), a.max(b))) || kinds.len() <= most)
}
