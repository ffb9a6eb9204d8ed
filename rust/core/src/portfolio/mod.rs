//! Solving a problem once, with CDCL alone or with whatever its structure calls for.
//!
//! The methods take turns on the calling thread, in rounds of counted work, so a run repeats.

mod integers;
mod linear;
mod prepare;
mod seeker;
mod structured;
pub(crate) mod threads;
mod unstructured;

pub use prepare::{Kind, Preparation, prepare};
pub use seeker::ModelSeeker;

use crate::base::{Control, Meter, Options, Stats};
use crate::engines::cdcl::Solver;
use crate::engines::turns::{self, Answer};
use crate::problem::{Outcome, Problem, SolveError};
use crate::proof::Tracer;
use crate::reason::is_unstructured;

/// Which reasoning a one-shot [`solve`] may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// CDCL, and whatever else the problem's structure calls for.
    Auto,
    /// CDCL alone.
    Cdcl,
}

/// Decides whether `problem` has a model in which all `assumptions` hold, and adds its work to `stats`.
/// Only clauses can have a `proof`.
pub fn solve(
    problem: &Problem,
    assumptions: &[i32],
    method: Method,
    options: Options,
    proof: Option<Tracer>,
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Outcome, SolveError> {
    let meter = Meter::new(control, stats);
    Call { assumptions, options, proof, meter, pause: u64::MAX, paused: None }.run(problem, method)
}

/// The same by [`Method::Auto`], as part of another search and within the allowance of `meter`.
pub(crate) fn solve_within<'a>(
    problem: &Problem,
    assumptions: &'a [i32],
    options: Options,
    meter: Meter<'a, '_>,
) -> Answer {
    let mut call = Call { assumptions, options, proof: None, meter, pause: u64::MAX, paused: None };
    call.run(problem, Method::Auto)
}

struct Call<'a, 'c> {
    assumptions: &'a [i32],
    options: Options,
    proof: Option<Tracer>,
    meter: Meter<'a, 'c>,
    /// A search of clauses ends after about so many ticks.
    pause: u64,
    /// Its solver then, if that has anything to pass on.
    paused: Option<Solver>,
}

impl Call<'_, '_> {
    /// Every model leaves through here, without the variables that a method has added.
    fn run(&mut self, problem: &Problem, method: Method) -> Answer {
        if self.proof.is_some() && !problem.is_clausal() {
            return Err(SolveError::Unprovable("linear constraints and integers"));
        }
        let num_vars = problem.num_vars_with(self.assumptions.iter().copied())?;
        let mut outcome = self.decide(problem, method, num_vars)?;
        if let Outcome::Sat(model) = &mut outcome {
            if model.num_vars() != num_vars || !problem.is_clausal() {
                *model = model.cut(num_vars, num_vars);
            }
            assert!(problem.is_clausal() || problem.holds(model), "a search's model is none");
        }
        Ok(outcome)
    }

    fn decide(&mut self, problem: &Problem, method: Method, num_vars: u32) -> Answer {
        if !problem.arithmetic.is_empty() {
            return self.decide_arithmetic(problem, method, num_vars);
        }
        if !problem.natives.are_idle() {
            return self.decide_natives(problem);
        }
        if method == Method::Auto && !problem.is_clausal() {
            return self.decide_linear(problem, num_vars);
        }
        if method == Method::Cdcl || !self.assumptions.is_empty() {
            let solver = Solver::one_shot(self.options.clone(), self.proof.take());
            let solver = self.load(solver, problem);
            return self.meter.give_turn(self.paused.insert(solver), self.pause);
        }
        if self.options.random_formulas
            && is_unstructured(&problem.cnf)
            && let Some(outcome) = unstructured::decide(problem, self)?
        {
            self.proof.as_mut().map_or(Ok(()), Tracer::flush)?;
            return Ok(outcome);
        }
        structured::decide(problem, self)
    }

    /// Every solver is loaded here. If that is stopped, the meter gives it no turn.
    fn load(&mut self, mut solver: Solver, problem: &Problem) -> Solver {
        if solver.load(problem, self.meter.control).is_ok() {
            solver.assume(self.assumptions).expect("the literals were checked");
        }
        solver
    }
}

/// The ticks of each round.
fn rounds(options: &Options) -> impl Iterator<Item = u64> + use<> {
    turns::rounds(options.first_round + 10)
}
