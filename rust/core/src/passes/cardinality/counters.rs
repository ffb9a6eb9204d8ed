//! Constraints that are written with variables of their own: counters, totalizers, networks.
//!
//! Those have only short clauses, so the variables of longer clauses are taken as their inputs.
//! Whatever the encoding, a bound counts once propagation has refuted each way to exceed it.

use super::AtMost;
use crate::base::{Lit, Meter, Stopped, UnionFind, Var};
use crate::reason::formula::Formula;
use crate::reason::propagation::UnitPropagator;

const MAX_OWN_SIZE: usize = 3;
/// The most sets of k inputs that are tried for one constraint.
const MAX_SETS: f64 = 200_000.0;
/// So many parts of the formula that are no constraint end the pass.
const MAX_FAILURES: usize = 8;

pub fn recover(
    formula: &Formula,
    is_covered: &mut [bool],
    meter: &mut Meter,
) -> Result<Vec<AtMost>, Stopped> {
    let clauses = &formula.clauses;
    meter.scan(3 * clauses.items().len())?;
    let mut inputs: Vec<Option<Lit>> = vec![None; formula.num_vars()];
    for clause in clauses.iter().filter(|clause| clause.len() > MAX_OWN_SIZE) {
        clause.iter().for_each(|&lit| inputs[lit.var().index()] = Some(lit));
    }
    let own = |index: usize| {
        clauses[index].iter().map(|l| l.var().index()).filter(|&v| inputs[v].is_none())
    };
    let mut sets = UnionFind::new(formula.num_vars());
    for index in 0..clauses.len() {
        own(index).zip(own(index).skip(1)).for_each(|(a, b)| _ = sets.join(a, b));
    }
    let members = (0..clauses.len()).filter_map(|c| Some((sets.set_of(own(c).next()?), c as u32)));
    let parts = meter.group(formula.num_vars(), members)?;

    let (mut found, mut failures, mut propagator) = (Vec::new(), 0, None);
    for (home, part) in parts.iter().enumerate().filter(|part| part.1.len() > MAX_OWN_SIZE) {
        let all = part.iter().flat_map(|&index| &clauses[index as usize]);
        let mut literals: Vec<Lit> = all.filter_map(|lit| inputs[lit.var().index()]).collect();
        meter.spend(part.len())?;
        literals.sort_unstable();
        literals.dedup();
        let num_own = sets.members(Var::from_index(home)).count();
        if literals.len() <= MAX_OWN_SIZE
            || !(literals.len() / 2..literals.len().pow(2)).contains(&num_own)
        {
            continue;
        }
        let propagator = match &mut propagator {
            Some(propagator) => propagator,
            none => none.insert(formula.propagator(meter)?),
        };
        let k = greedy_count(&literals, propagator, meter)?;
        let sets: f64 = (0..k).map(|i| (literals.len() - i) as f64 / (i + 1) as f64).product();
        if k > 0
            && k + 1 < literals.len()
            && sets <= MAX_SETS
            && is_bounded(&literals, k, propagator, meter)?
        {
            if k > 1 {
                meter.widen();
            }
            part.iter().for_each(|&index| is_covered[index as usize] = true);
            found.push(AtMost { k, literals });
        } else if failures == MAX_FAILURES {
            break;
        } else {
            failures += 1;
        }
    }
    Ok(found)
}

/// How many of the literals hold if each is made true that can be.
fn greedy_count(
    literals: &[Lit],
    propagator: &mut UnitPropagator,
    meter: &mut Meter,
) -> Result<usize, Stopped> {
    for &lit in literals {
        let len = propagator.literals().len();
        if !propagator.probe(lit, meter)? {
            propagator.truncate(len);
        }
    }
    let count = literals.iter().filter(|&&lit| propagator.is_true(lit)).count();
    propagator.truncate(0);
    Ok(count)
}

/// Whether any `k + 1` of the literals propagate to a conflict.
fn is_bounded(
    literals: &[Lit],
    k: usize,
    propagator: &mut UnitPropagator,
    meter: &mut Meter,
) -> Result<bool, Stopped> {
    let len = propagator.literals().len();
    meter.scan(literals.len())?;
    for (place, &lit) in literals[..literals.len().saturating_sub(k)].iter().enumerate() {
        let is_refuted = propagator.is_true(!lit)
            || !propagator.probe(lit, meter)?
            || k > 0 && is_bounded(&literals[place + 1..], k - 1, propagator, meter)?;
        propagator.truncate(len);
        if !is_refuted {
            return Ok(false);
        }
    }
    Ok(true)
}
