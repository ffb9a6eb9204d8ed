//! A disjunctive normal form with the fewest terms, and then the fewest literals.
//!
//! Some such form consists of primes, so it is the cheapest set of primes that covers the function.

mod primes;

use super::explain::cheapest_core;
use super::explain::hitting::HittingSets;
use super::oracle::{Oracle, Reply};
use crate::base::{Control, Lit, Stopped};
use crate::problem::Cnf;
use crate::tasks::TaskError;

/// The terms of a minimal form that is true in the rows `required`, and only in the rows `allowed`.
/// Variable `i + 1` is bit `i` of the number of a row. Memory grows as 3 to the number of variables.
///
/// # Panics
/// Unless the tables have the same power of two as their length, and each required row is allowed.
pub fn cover_of_table(
    required: &[bool],
    allowed: &[bool],
    limit: usize,
    control: &mut Control,
) -> Result<Vec<Vec<i32>>, TaskError> {
    assert!(required.len() == allowed.len() && allowed.len().is_power_of_two());
    let primes = primes::of_table(allowed);
    if primes.len() > limit {
        return Err(TaskError::TooManyPrimes);
    }
    let mut rows = vec![Vec::new(); required.len()];
    for (index, &(mask, values)) in primes.iter().enumerate() {
        let free = !mask & (required.len() - 1);
        let subsets = std::iter::successors(Some(free), |bits| Some(bits.checked_sub(1)? & free));
        subsets
            .filter(|bits| required[values | bits])
            .for_each(|bits| rows[values | bits].push(index));
    }
    let mut sets =
        HittingSets::new(costs(primes.iter().map(|prime| prime.0.count_ones() as usize)));
    rows.iter().zip(required).filter(|row| *row.1).for_each(|row| sets.add(row.0));
    let term = |index: usize| {
        let (mask, values) = primes[index];
        let vars = (0..required.len().ilog2() as i32).filter(|var| mask >> var & 1 == 1);
        vars.map(|var| if values >> var & 1 == 1 { var + 1 } else { -var - 1 }).collect()
    };
    Ok(sets.cheapest(control)?.into_iter().map(term).collect())
}

/// The same without a table. `definitions` makes its other variables functions of the first
/// `num_inputs`, among them the literals `required` and `allowed`.
pub fn cover_of_clauses(
    definitions: &Cnf,
    num_inputs: u32,
    [required, allowed]: [i32; 2],
    limit: usize,
    control: &mut Control,
) -> Result<Vec<Vec<i32>>, TaskError> {
    let terms = some_primes(definitions, num_inputs, allowed, limit, control)?;
    let primes = primes::of_terms(terms, limit, control)?;
    // The terms of a cover cannot all be false in a required row: their negations are a core.
    let mut cnf = definitions.clone();
    cnf.push(&[required]).expect("it is a literal of the definitions");
    let bounds = Vec::from_iter(cnf.len()..=cnf.len() + primes.len());
    for prime in &primes {
        cnf.push(&Vec::from_iter(prime.iter().map(|l| -l.to_dimacs()))).expect("they are inputs");
    }
    let chosen = cheapest_core(&cnf, &bounds, costs(primes.iter().map(Vec::len)), control)?;
    let term = |index: usize| primes[index].iter().map(|literal| literal.to_dimacs()).collect();
    Ok(chosen.expect("each required row is allowed").into_iter().map(term).collect())
}

/// One more term costs more than any choice of lengths can save.
fn costs(lengths: impl Iterator<Item = usize> + Clone) -> Vec<u64> {
    let shortest = lengths.clone().min().unwrap_or(0);
    let extras = lengths.map(move |length| (length - shortest) as u64);
    let per_term = extras.clone().sum::<u64>() + 1;
    extras.map(|extra| per_term + extra).collect()
}

/// Primes whose disjunction is `function`.
fn some_primes(
    definitions: &Cnf,
    num_inputs: u32,
    function: i32,
    limit: usize,
    control: &mut Control,
) -> Result<Vec<Vec<Lit>>, TaskError> {
    let mut with = |literal: i32| {
        let mut oracle = Oracle::of(definitions, None, control)?;
        oracle.solver.declare_vars(num_inputs).expect("they are variables of the definitions");
        oracle.add(&[literal]);
        Ok::<_, Stopped>(oracle)
    };
    let (mut uncovered, mut outside, mut terms) = (with(function)?, with(-function)?, Vec::new());
    while let Reply::Model(model) = uncovered.ask(&[], control)? {
        // The literals before `needed` cannot be left out. The first call leaves out none.
        let mut term: Vec<i32> = model.literals().take(num_inputs as usize).collect();
        let (mut needed, mut left_out) = (0, 0);
        while needed + left_out <= term.len() {
            let rest = [&term[..needed], &term[needed + left_out..]].concat();
            match outside.ask(&rest, control)? {
                Reply::Model(_) => needed += 1,
                Reply::Core(mut core) => {
                    core.sort_unstable();
                    term.retain(|literal| core.binary_search(literal).is_ok());
                }
            }
            left_out = 1;
        }
        uncovered.add(&Vec::from_iter(term.iter().map(|literal| -literal)));
        terms.push(term.into_iter().map(Lit::from_dimacs).collect());
        if terms.len() > limit {
            return Err(TaskError::TooManyPrimes);
        }
    }
    Ok(terms)
}
