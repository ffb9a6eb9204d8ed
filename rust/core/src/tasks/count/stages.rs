//! Taking turns between the search and the simplifications that need a SAT solver.
//!
//! Those cost more than most counts do, but can decide a hard one. So they wait until the search
//! has gone on for a while, get half as much work as it had, and start it afresh if they gain.

use super::Room;
use super::counter::{Counted, Counter};
use super::problem::{Problem, normalized};
use super::simplify::simplify;
use crate::base::{Lit, Meter, Stopped, Var};
use crate::engines::cdcl::preprocess;
use crate::problem::Cnf;
use crate::tasks::TaskError;
use crate::tasks::backbone::collect_backbone;
use crate::tasks::oracle::{Oracle, Reply};

const FIRST_TURN: u64 = 4_000_000;
const GROWTH: u64 = 5;

/// Leaves `problem` as it was counted.
pub fn count(problem: &mut Problem, room: Room, meter: &mut Meter) -> Result<Counted, TaskError> {
    // Simplifying shows further variables, which the other simplifier could then not remove.
    let mut loaded = problem.has_hidden().then(|| problem.clone());
    simplify(problem, meter)?;
    let mut counter = Counter::new(problem, room, meter)?;
    let mut turn = if room.hurries { 1 } else { FIRST_TURN + 50 * problem.size() as u64 };
    let mut steps: Vec<Step> = vec![fix_backbone, show_defined];
    loop {
        let until = if steps.is_empty() { u64::MAX } else { meter.spent().saturating_add(turn) };
        if counter.advance(until, meter)? {
            return Ok(counter.finish());
        }
        let budget = if room.hurries { u64::MAX } else { turn / 2 };
        let before = (problem.clauses.len(), problem.shown.clone());
        let size = problem.size();
        if let Some(other) = loaded.take().map(|loaded| preprocessed(loaded, meter)).transpose()?
            && (2 * other.size() < size || room.hurries)
        {
            *problem = other;
            counter = Counter::new(problem, room, meter)?;
            continue;
        }
        // A step that was stopped by its budget alone tries again.
        steps.retain(|step| step(problem, budget, meter).is_err());
        if meter.control.has_stopped() {
            return Err(Stopped.into());
        }
        if before.0 != problem.clauses.len() || before.1 != problem.shown {
            drop(counter);
            simplify(problem, meter)?;
            counter = Counter::new(problem, room, meter)?;
        }
        turn = turn.saturating_mul(GROWTH);
    }
}

/// By the simplifiers of CDCL, which know gates and equivalences.
fn preprocessed(mut problem: Problem, meter: &mut Meter) -> Result<Problem, Stopped> {
    let shown = (1..).zip(&problem.shown).filter(|each| *each.1).map(|each| each.0);
    let cnf = preprocess(&problem.to_cnf(), &Vec::from_iter(shown), meter.control)?.cnf;
    let literals = |clause: &[i32]| clause.iter().map(|&each| Lit::from_dimacs(each)).collect();
    problem.clauses = cnf.clauses().map(literals).filter_map(normalized).collect();
    simplify(&mut problem, meter).map(|()| problem)
}

type Step = fn(&mut Problem, u64, &mut Meter) -> Result<(), Stopped>;

/// Adds the literals that are true in every model as units.
fn fix_backbone(problem: &mut Problem, budget: u64, meter: &mut Meter) -> Result<(), Stopped> {
    let mut found = Vec::new();
    let outcome =
        collect_backbone(&problem.to_cnf(), |_| true, Some(budget), &mut found, meter.control);
    problem.clauses.extend(found.into_iter().map(|literal| vec![Lit::from_dimacs(literal)]));
    outcome.map(drop)
}

/// Shows the hidden variables on which any two models agree if they agree on the shown ones (Padoa).
fn show_defined(problem: &mut Problem, budget: u64, meter: &mut Meter) -> Result<(), Stopped> {
    let (occurrences, count) = (problem.occurrences(), problem.num_vars());
    let is_open = |var: &usize| !problem.shown[*var] && !occurrences[*var].is_empty();
    let mut open: Vec<i32> = (0..count).rev().filter(is_open).map(|var| var as i32 + 1).collect();
    if open.is_empty() || 2 * count > crate::problem::MAX_VARIABLE as usize {
        return Ok(());
    }
    let twin = |literal: &Lit| match problem.shown[literal.var().index()] {
        true => *literal,
        false => Var::from_index(count + literal.var().index()).with_value(!literal.is_negative()),
    };
    let twins = problem.clauses.iter().map(|clause| clause.iter().map(twin).collect());
    let both = Cnf::from_dense(2 * count, problem.clauses.iter().cloned().chain(twins));
    let mut oracle = Oracle::of(&both, Some(budget), meter.control)?;
    let offset = count as i32;
    oracle.solver.keep(&Vec::from_iter(open.iter().flat_map(|&var| [var, var + offset])));
    while let Some(var) = open.pop() {
        match oracle.ask(&[var, -var - offset], meter.control)? {
            Reply::Model(model) => {
                open.retain(|&other| model.holds(other) == model.holds(other + offset))
            }
            Reply::Core(_) => {
                oracle.add(&[-var, var + offset]);
                oracle.add(&[var, -var - offset]);
                problem.shown[var as usize - 1] = true;
            }
        }
    }
    Ok(())
}
