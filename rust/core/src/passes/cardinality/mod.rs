//! Recovering at-most-k constraints (Biere, Le Berre, Lonca and Manthey), and adding them up.
//!
//! The search with cutting planes gets the constraints, and the clauses that are not part of one.

mod counters;
mod subsets;

use super::Finding;
use crate::base::{Lit, Meter, Options, Stats, Stopped};
use crate::engines::cutting::Search;
use crate::problem::{Cnf, Constraint, Outcome, Problem};
use crate::reason::formula::Formula;

/// What each literal of its problem adds to the ticks of the search.
const TICKS_PER_LITERAL: u64 = 1000;

struct AtMost {
    k: usize,
    literals: Vec<Lit>,
}

pub fn refute(
    formula: &Formula,
    options: &Options,
    meter: &mut Meter,
) -> Result<Option<Finding>, Stopped> {
    let mut is_covered = vec![false; formula.clauses.len()];
    let mut found = subsets::recover(formula, &mut is_covered, meter)?;
    found.extend(counters::recover(formula, &mut is_covered, meter)?);
    let covered = is_covered.iter().filter(|&&is_covered| is_covered).count();
    if 3 * covered < is_covered.len() || found.iter().all(|each| each.k == 1) {
        return Ok(None);
    }
    meter.widen();
    let others = formula.clauses.iter().zip(is_covered).filter(|pair| !pair.1);
    let cnf = Cnf::from_dense(formula.num_vars(), others.map(|pair| pair.0));
    let size = cnf.literals().len() + found.iter().map(|each| each.literals.len()).sum::<usize>();
    let constraints = found.iter().map(|AtMost { k, literals }| {
        Constraint::at_most(literals.iter().map(|lit| (1, lit.to_dimacs())), *k)
    });
    let problem = Problem {
        cnf: cnf.into(),
        constraints: Vec::from_iter(constraints).into(),
        ..Problem::default()
    };
    meter.spend(10 * size)?;
    let (wanted, stats) =
        (options.cardinality_ticks + TICKS_PER_LITERAL * size as u64, &mut Stats::default());
    let ticks = wanted.min(meter.left());
    let mut search = Search::new(&problem, None, &[], options, meter.control)?;
    let outcome = Meter::new(meter.control, stats).give_turn(&mut search, ticks);
    _ = meter.spend(stats.ticks.min(ticks) as usize);
    match outcome.expect("it writes no proof") {
        Outcome::Unsat(_) => Ok(Some(Finding::Contradiction)),
        Outcome::Unknown if ticks < wanted => Err(Stopped),
        _ => Ok(None),
    }
}
