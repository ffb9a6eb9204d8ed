//! The prime implicants of a function: the conjunctions of literals that imply it, and that have
//! no literal to spare.

use crate::base::{Control, Lit, Stopped};
use crate::tasks::TaskError;

/// The primes of a truth table, each as the mask of its variables and their values there.
///
/// A conjunction is a number in base 3, with the digit 2 for a variable that it leaves out.
pub(super) fn of_table(table: &[bool]) -> Vec<(usize, usize)> {
    let powers = Vec::from_iter((0..table.len().ilog2()).map(|var| 3usize.pow(var)));
    let mut implies = table.to_vec();
    for &power in &powers {
        let mut wider = Vec::with_capacity(implies.len() / 2 * 3);
        for both in implies.chunks(2 * power) {
            wider.extend_from_slice(both);
            wider.extend(both[..power].iter().zip(&both[power..]).map(|(low, high)| low & high));
        }
        implies = wider;
    }
    let prime = |term: usize| {
        let (mut mask, mut values, mut rest) = (0, 0, term);
        for (var, power) in powers.iter().enumerate() {
            let digit = rest % 3;
            rest /= 3;
            if digit < 2 {
                if implies[term + (2 - digit) * power] {
                    return None;
                }
                (mask, values) = (mask | 1 << var, values | digit << var);
            }
        }
        Some((mask, values))
    };
    (0..implies.len()).filter(|&term| implies[term]).filter_map(prime).collect()
}

#[derive(Clone)]
struct Term {
    /// Sorted.
    literals: Vec<Lit>,
    /// A bit for each literal, which rules out most inclusions.
    signature: u128,
}

impl Term {
    fn new(mut literals: Vec<Lit>) -> Self {
        literals.sort_unstable();
        literals.dedup();
        let signature = literals.iter().fold(0, |bits, literal| bits | 1 << (literal.code() % 128));
        Self { literals, signature }
    }

    fn has(&self, literal: Lit) -> bool {
        self.literals.binary_search(&literal).is_ok()
    }

    fn absorbs(&self, other: &Self) -> bool {
        self.signature & !other.signature == 0 && self.literals.iter().all(|&l| other.has(l))
    }
}

/// All primes of the disjunction of `terms`, by consensus on one variable after another (Tison).
pub(super) fn of_terms(
    terms: Vec<Vec<Lit>>,
    limit: usize,
    control: &mut Control,
) -> Result<Vec<Vec<Lit>>, TaskError> {
    let mut pivots: Vec<Lit> =
        terms.iter().flatten().map(|literal| literal.var().positive()).collect();
    pivots.sort_unstable();
    pivots.dedup();
    let mut primes = Vec::new();
    terms.into_iter().try_for_each(|term| insert(&mut primes, Term::new(term), control))?;
    for pivot in pivots {
        let with =
            |literal| Vec::from_iter(primes.iter().filter(|term| term.has(literal)).cloned());
        let (positive, negative) = (with(pivot), with(!pivot));
        for first in &positive {
            control.check()?;
            for second in &negative {
                if first.literals.iter().all(|&literal| literal == pivot || !second.has(!literal)) {
                    let both = first.literals.iter().chain(&second.literals);
                    let consensus = both.copied().filter(|literal| literal.var() != pivot.var());
                    insert(&mut primes, Term::new(consensus.collect()), control)?;
                }
            }
            if primes.len() > limit {
                return Err(TaskError::TooManyPrimes);
            }
        }
    }
    Ok(primes.into_iter().map(|term| term.literals).collect())
}

fn insert(terms: &mut Vec<Term>, new: Term, control: &mut Control) -> Result<(), Stopped> {
    control.spend(terms.len())?;
    if !terms.iter().any(|old| old.absorbs(&new)) {
        terms.retain(|old| !new.absorbs(old));
        terms.push(new);
    }
    Ok(())
}
