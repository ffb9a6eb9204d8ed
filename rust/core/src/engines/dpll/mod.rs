//! DPLL without learning: propagate, choose a literal, try it, and then try its negation.
//!
//! Memory stays polynomial, since nothing outlives the branch on which it was found.

mod branching;
mod lanes;
mod lemmas;
mod models;
mod observer;
mod probes;
mod residual;
mod search;
mod split;
#[cfg(test)]
mod tests;
mod weights;

pub use models::Models;
pub(crate) use models::count_up;
pub use observer::{Assignment, Choice, Event, Observer};
pub(crate) use search::Search;
pub use split::Splitter;
pub(crate) use split::split;

use crate::base::{Control, Lists, Lit, Meter, Shortage, Stats, Stopped};
use crate::problem::{BadLiteral, Cnf, Numbering, Outcome, SolveError};
use crate::proof::Tracer;
use crate::reason::propagation::{Cause, Tracking, UnitPropagator};

/// How the search picks the literal to try next. Only variables of unsatisfied clauses qualify.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Branching {
    /// The lowest variable, true first.
    First,
    /// The variable with the most occurrences, each weighted by `2^-length` of its clause.
    JeroslowWang,
    /// Tries out promising literals, rules out those that fail, and takes the variable that
    /// shortens the most clauses on both sides.
    #[default]
    LookAhead,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub branching: Branching,
    /// Before each choice, make every literal true whose negation is in no unsatisfied clause.
    pub pure_literals: bool,
}

/// Decides `cnf` under `assumptions`, adding the work to `stats`.
///
/// The proof is flushed before returning. It ends in the negation of the core, which is the empty
/// clause if no assumption was used.
pub fn solve(
    cnf: &Cnf,
    assumptions: &[i32],
    options: Options,
    proof: Option<&mut Tracer>,
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Outcome, SolveError> {
    solve_observed(cnf, assumptions, options, proof, control, stats, &mut ())
}

/// Like [`solve`], and tells `observer` of every step. If it stops the search, the outcome is
/// [`Outcome::Unknown`].
pub fn solve_observed(
    cnf: &Cnf,
    assumptions: &[i32],
    options: Options,
    mut proof: Option<&mut Tracer>,
    control: &mut Control,
    stats: &mut Stats,
    observer: &mut impl Observer,
) -> Result<Outcome, SolveError> {
    check_literals(assumptions)?;
    let outcome = match Search::new(cnf, assumptions, options, control) {
        Ok(mut search) => search.run(u64::MAX, proof.as_deref_mut(), control, stats, observer),
        Err(_) => Outcome::Unknown,
    };
    proof.map_or(Ok(()), Tracer::flush)?;
    Ok(outcome)
}

/// What unit propagation found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Propagation {
    /// The implied literals in order, each with the index of the clause that forced it.
    pub implied: Vec<(i32, usize)>,
    pub conflict: Option<Conflict>,
}

/// Why an assignment cannot be extended to a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conflict {
    /// The clause with this index is false.
    Clause(usize),
    /// This literal was given, but is already false.
    Given(i32),
}

/// Makes `literals` true and propagates units, first come first served, in linear time.
/// Gives `None` if `control` stops it.
pub fn propagate(
    cnf: &Cnf,
    literals: &[i32],
    control: &mut Control,
) -> Result<Option<Propagation>, BadLiteral> {
    check_literals(literals)?;
    let Ok((numbering, mut trail)) = load(cnf, literals, Tracking::Units, control) else {
        return Ok(None);
    };
    let refused = literals.iter().find(|&&given| !trail.assume(numbering.inner(given)));
    let conflict = match refused {
        Some(&given) => Some(Conflict::Given(given)),
        None => trail.propagate_units().map(Conflict::Clause),
    };
    let implied = trail.literals().iter().filter_map(|&literal| match trail.cause(literal) {
        Cause::Clause(index) => Some((numbering.outer(literal), index as usize)),
        _ => None,
    });
    Ok(Some(Propagation { implied: implied.collect(), conflict }))
}

/// The clauses keep their positions, and the variables their order.
fn load(
    cnf: &Cnf,
    assumptions: &[i32],
    tracking: Tracking,
    control: &mut Control,
) -> Result<(Numbering, UnitPropagator), Stopped> {
    let numbering = Numbering::in_order(cnf, assumptions);
    let bytes = 10 * cnf.num_bytes() + 200 * numbering.len() + cnf.num_vars() as usize;
    control.require(Shortage::probe(bytes))?;
    let mut clauses = Lists::default();
    let mut last_seen = vec![usize::MAX; 2 * numbering.len()];
    for (index, clause) in cnf.clauses().enumerate() {
        control.spend(clause.len())?;
        let is_new = |l: &Lit| std::mem::replace(&mut last_seen[l.index()], index) != index;
        clauses.push(clause.iter().map(|&literal| numbering.inner(literal)).filter(is_new));
    }
    let build = |meter: &mut Meter| UnitPropagator::new(clauses, numbering.len(), tracking, meter);
    Meter::apart(control, build).map(|trail| (numbering, trail))
}

fn check_literals(literals: &[i32]) -> Result<(), BadLiteral> {
    literals.iter().try_for_each(|&literal| BadLiteral::check(literal.into()).map(drop))
}
