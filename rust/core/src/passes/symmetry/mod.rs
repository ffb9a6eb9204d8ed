//! Static symmetry breaking.
//!
//! Literals are fixed as long as symmetries allow that, each time in what the last ones left of the
//! formula, where new symmetries appear. For those that remain, assignments are ordered lexicographically along one sequence of literals, false before true.
//! Every added clause says that an assignment is no greater than its image under some symmetry,
//! which the least model of the formula satisfies.

mod fixing;
mod graph;
mod guess;
mod objective;
mod partition;
mod search;

pub use objective::order_interchangeable;

use super::Finding;
use crate::base::{Lit, Meter, Stopped};
use crate::problem::{BadLiteral, Cnf};
use crate::reason::formula::Formula;

/// Later positions of a comparison seldom decide it.
const MAX_COMPARED: usize = 50;

/// About this many clauses may be added, and one more for each of the formula.
const MIN_ALLOWANCE: usize = 20_000;

pub fn break_symmetries(
    cnf: &Cnf,
    formula: &Formula,
    meter: &mut Meter,
) -> Result<Option<Finding>, Stopped> {
    let (mut units, mut left) = (Vec::new(), formula.spelled_out(meter)?);
    let group = loop {
        let formula = left.as_ref().unwrap_or(formula);
        if formula.clauses.len() == 0 || formula.is_refuted() {
            break search::Group::default();
        }
        let group = search::find_group(formula, meter)?;
        if group.fixed.is_empty() {
            break group;
        }
        units.extend(group.fixed.iter().map(|&lit| formula.numbering.outer(lit)));
        left = Some(formula.with_units(&group.fixed, meter)?);
    };
    // Running out of variable numbers is the only error, and the units need no new ones.
    let mut clauses =
        lex_leader_clauses(cnf, left.as_ref().unwrap_or(formula), group).unwrap_or_default();
    units.chunks(1).for_each(|unit| clauses.push(unit).expect("the variables are the formula's"));
    Ok((!clauses.is_empty()).then_some(Finding::SymmetryBreaking(clauses)))
}

fn lex_leader_clauses(
    cnf: &Cnf,
    formula: &Formula,
    group: search::Group,
) -> Result<Cnf, BadLiteral> {
    // Each variable is compared once, by the first of its literals.
    let mut ranks = vec![None; formula.num_literals()];
    for (rank, &lit) in group.order.iter().enumerate() {
        if ranks[(!lit).index()].is_none() {
            ranks[lit.index()] = Some(rank);
        }
    }
    let mut clauses = Cnf::new();
    clauses.declare_vars(cnf.num_vars())?;
    // Deep levels come first in the group, and matter least.
    let allowance = MIN_ALLOWANCE + formula.clauses.len();
    for (base, image) in group.base_images.into_iter().rev().take(allowance / 2) {
        clauses.push(&[-formula.numbering.outer(base), formula.numbering.outer(image)])?;
    }
    for mut generator in group.generators.into_iter().rev() {
        if clauses.len() >= allowance {
            break;
        }
        generator.retain(|(lit, _)| ranks[lit.index()].is_some());
        generator.sort_unstable_by_key(|(lit, _)| ranks[lit.index()]);
        let pairs = deciding_pairs(&generator).into_iter();
        compare(pairs.map(|pair| pair.map(|lit| formula.numbering.outer(lit))), &mut clauses)?;
    }
    Ok(clauses)
}

/// The pairs at which an assignment can first differ from its image.
fn deciding_pairs(generator: &[(Lit, Lit)]) -> Vec<[Lit; 2]> {
    let mut pairs = Vec::new();
    for &(lit, image) in generator {
        if !pairs.contains(&[image, lit]) && !pairs.contains(&[!image, !lit]) {
            pairs.push([lit, image]);
        }
        if image == !lit || pairs.len() == MAX_COMPARED {
            break;
        }
    }
    pairs
}

/// Adds that the first literals of `pairs` are lexicographically at most the second ones.
fn compare(
    pairs: impl ExactSizeIterator<Item = [i32; 2]>,
    clauses: &mut Cnf,
) -> Result<(), BadLiteral> {
    let count = pairs.len();
    // Holds the literal for "an earlier pair differs", once there is an earlier pair.
    let mut decided = Vec::new();
    for (index, [left, right]) in pairs.enumerate() {
        clauses.push(&[&decided[..], &[-left, right]].concat())?;
        if index + 1 < count {
            let equal = clauses.num_vars() as i32 + 1;
            clauses.push(&[&decided[..], &[-left, equal]].concat())?;
            clauses.push(&[&decided[..], &[right, equal]].concat())?;
            decided = vec![-equal];
        }
    }
    Ok(())
}
