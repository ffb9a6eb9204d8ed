//! Deciding a problem with linear constraints: CDCL, cutting planes and local search take turns.

use std::sync::Arc;

use super::{Call, Method, rounds};
use crate::base::{Control, Lists, Shortage};
use crate::encode::{Sink, encode_constraints};
use crate::engines::cdcl::Solver;
use crate::engines::cutting::Search;
use crate::engines::turns::Answer;
use crate::problem::{Cnf, Constraint, INFINITE, Model, Outcome, Problem};
use crate::reason::penalty_search::PenaltySearch;

/// Clauses express a count of this many literals, or an at-most-one, without loss.
const MAX_SMALL: usize = 16;
/// Constraints are a sideline where the clauses have this many times their literals.
const SIDELINE: usize = 20;
/// Beyond rounds of this size, local search gets only a small share.
const LOCAL_TICKS: u64 = 1_000_000;

impl Call<'_, '_> {
    pub(super) fn decide_linear(&mut self, problem: &Problem, num_vars: u32) -> Answer {
        if self.meter.control.require(Shortage::probe(problem.working_bytes())).is_err() {
            return Ok(Outcome::Unknown);
        }
        let (terms, size) = (problem.num_terms(), problem.size());
        let opening = self.options.planes_opening + self.options.planes_per_term * terms as u64;
        let is_sideline = size > SIDELINE * terms && size as u64 > opening / 10;
        let suits_clauses = is_sideline || problem.constraints.iter().all(is_small);
        if !suits_clauses && let Some(model) = self.flip(problem, num_vars, 0, 10 * size as u64) {
            return Ok(Outcome::Sat(model));
        }
        // Beside very many clauses, only a contradiction among the constraints is looked for.
        let alone = Problem { cnf: Arc::default(), ..problem.clone() };
        let mut cutting = self.cutting_planes(if is_sideline { &alone } else { problem });
        if let Some(search) = &mut cutting {
            match self.meter.give_turn(search, opening)? {
                Outcome::Sat(_) if is_sideline => {}
                outcome if self.meter.ends_with(&outcome) => return Ok(outcome),
                _ => {}
            }
        }
        cutting.take_if(|_| is_sideline);
        if suits_clauses && let Some(cnf) = encoded(problem, num_vars, self.meter.control) {
            drop(cutting);
            return self.decide(&cnf.into(), Method::Auto, num_vars);
        }
        let mut cdcl = self.load(Solver::new(self.options.clone()), problem);
        for (round, ticks) in (1..).zip(rounds(&self.options)) {
            let is_hard = cdcl.own_stats().ticks > 100 * size as u64;
            let outcome = self.meter.give_turn(&mut cdcl, ticks)?;
            if self.meter.ends_with(&outcome) {
                return Ok(outcome);
            }
            if let Some(model) = self.flip(problem, num_vars, round, ticks) {
                return Ok(Outcome::Sat(model));
            }
            cutting = cutting.or_else(|| is_hard.then(|| self.cutting_planes(problem))?);
            let Some(search) = &mut cutting else { continue };
            let ticks = match is_sideline {
                true => ticks / 30,
                false if search.is_relaxation_useful() => 5 * ticks,
                false => ticks,
            };
            let outcome = self.meter.give_turn(search, ticks)?;
            if self.meter.ends_with(&outcome) {
                return Ok(outcome);
            }
        }
        unreachable!("the rounds never end")
    }

    /// Local search starts afresh in every other round, once that outweighs setting it up.
    fn flip(&mut self, problem: &Problem, num_vars: u32, round: u64, ticks: u64) -> Option<Model> {
        let Self { options, meter, assumptions, .. } = self;
        let ticks = if ticks < LOCAL_TICKS { ticks } else { LOCAL_TICKS.max(ticks / 10) };
        let is_due =
            round.is_multiple_of(2) && ticks >= options.linear_passes * problem.size() as u64;
        (options.local_search && is_due).then_some(())?;
        let problem = problem.with_units(assumptions, num_vars).ok()?;
        let seed = options.seed.wrapping_add(round);
        let mut search = PenaltySearch::new(&problem, &Lists::default(), &[], seed, meter.stats)?;
        let end = meter.stats.ticks + ticks;
        while meter.stats.ticks < end && !meter.is_stopped() && search.step(0, None, meter.stats) {}
        search
            .model_below(INFINITE)
            .cloned()
            .inspect(|_| options.credit(|all| &all.local_search, 1))
    }

    pub(super) fn cutting_planes(&mut self, problem: &Problem) -> Option<Search> {
        let Self { options, meter, assumptions, .. } = self;
        options
            .planes
            .then(|| Search::new(problem, None, assumptions, options, meter.control).ok())?
    }
}

/// The problem as clauses, unless a constraint is better left whole.
fn encoded(problem: &Problem, num_vars: u32, control: &mut Control) -> Option<Cnf> {
    let mut sink = Clauses { cnf: Cnf::new(), num_vars, is_complete: true };
    (encode_constraints(problem, &mut sink, control).ok()? && sink.is_complete).then_some(())?;
    let (mut cnf, given, added) = (Cnf::new(), &problem.cnf, sink.cnf);
    let literals = given.literals().len() + added.literals().len();
    control.require(cnf.reserve(given.len() + added.len(), literals)).ok()?;
    given.clauses().chain(added.clauses()).try_for_each(|clause| cnf.push(clause)).ok()?;
    Some(cnf)
}

fn is_small(constraint: &Constraint) -> bool {
    let (terms, bound) = (constraint.terms(), constraint.bound());
    let counted = terms.iter().filter(|term| term.0 < *bound).count();
    counted <= MAX_SMALL || *bound == (counted - 1).into()
}

struct Clauses {
    cnf: Cnf,
    num_vars: u32,
    /// False once the numbers for variables have run out.
    is_complete: bool,
}

impl Sink for Clauses {
    fn fresh(&mut self) -> i32 {
        self.num_vars += 1;
        self.num_vars as i32
    }

    fn add(&mut self, clause: &[i32]) {
        self.is_complete &= self.cnf.push(clause).is_ok();
    }
}
