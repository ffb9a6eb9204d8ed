//! Solving a formula once, with CDCL alone or with whatever its structure calls for.
//!
//! The methods take turns on the calling thread, in rounds of counted work that grow geometrically. So a
//! run repeats, and a method that is of no use costs a fixed small share.

mod cubes;
pub mod linear;
mod prepare;
mod structured;
mod unstructured;

pub use cubes::{CubeSolver, ModelSeeker};
pub use prepare::{Kind, Preparation, prepare};

use crate::base::{Control, Limits, Options, Stats};
use crate::engines::cdcl::Solver;
use crate::problem::{Cnf, Outcome, SolveError};
use crate::proof::ProofWriter;
use crate::reason::is_unstructured;

/// A few milliseconds, in which CDCL settles every small formula by itself.
const FIRST_ROUND: u64 = 100_000;

/// Which reasoning a one-shot [`solve`] may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// CDCL, and whatever else the formula's structure calls for.
    Auto,
    /// CDCL alone.
    Cdcl,
}

/// Decides whether `cnf` has a model in which all `assumptions` hold, and adds its work to `stats`.
pub fn solve(
    cnf: &Cnf,
    assumptions: &[i32],
    method: Method,
    options: Options,
    proof: Option<ProofWriter>,
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Outcome, SolveError> {
    let never = &mut Pause { after: u64::MAX, solver: None };
    solve_until((cnf, assumptions), method, options, proof, never, control, stats)
}

/// Ends a search after about so many ticks, and takes its solver if that has anything to pass on.
struct Pause {
    after: u64,
    solver: Option<Solver>,
}

fn solve_until(
    (cnf, assumptions): (&Cnf, &[i32]),
    method: Method,
    options: Options,
    mut proof: Option<ProofWriter>,
    pause: &mut Pause,
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Outcome, SolveError> {
    if method == Method::Cdcl || !assumptions.is_empty() {
        let mut cdcl = Turns::new(Solver::one_shot(options, proof), cnf, assumptions, control)?;
        let outcome = cdcl.take(pause.after, control, stats)?;
        pause.solver = Some(cdcl.solver);
        return Ok(outcome);
    }
    if options.random_formulas && is_unstructured(cnf) {
        let last_tick = stats.ticks.saturating_add(pause.after);
        let outcome =
            unstructured::solve(cnf, &options, proof.as_mut(), last_tick, control, stats)?;
        if let Some(outcome) = outcome {
            proof.as_mut().map_or(Ok(()), ProofWriter::flush)?;
            return Ok(outcome);
        }
    }
    structured::solve(cnf, options, proof, pause, control, stats)
}

/// The ticks of each round.
pub(crate) fn rounds(options: &Options) -> impl Iterator<Item = u64> + use<> {
    let first = FIRST_ROUND / options.hurry + 10;
    std::iter::successors(Some(first), |ticks| Some((ticks + ticks / 2).min(1 << 40)))
}

/// A CDCL search that pauses for other methods.
struct Turns {
    solver: Solver,
    limits: Limits,
    reported: Stats,
}

impl Turns {
    fn new(
        mut solver: Solver,
        cnf: &Cnf,
        assumptions: &[i32],
        control: &mut Control,
    ) -> Result<Self, SolveError> {
        // If this is stopped, `take` sees it in the control.
        if solver.add_cnf(cnf, control).is_ok() {
            solver.assume(assumptions)?;
        }
        let limits = Limits::of_call(&solver.stats(), control);
        Ok(Self { solver, limits, reported: Stats::default() })
    }

    /// Goes on with a new solver for these clauses, which takes no further ones.
    fn start_again(&mut self, parts: &[&Cnf], control: &mut Control) {
        let (options, spent) = (self.solver.options().clone(), self.solver.own_stats());
        self.solver = Solver::one_shot(options, None);
        self.reported = Stats::default();
        self.limits = self.limits.moved(&spent, &self.reported);
        // If this is stopped, `take` sees it in the control.
        _ = parts.iter().try_for_each(|cnf| self.solver.add_cnf(cnf, control));
    }

    fn take(
        &mut self,
        ticks: u64,
        control: &mut Control,
        stats: &mut Stats,
    ) -> Result<Outcome, SolveError> {
        if control.has_stopped() {
            return Ok(Outcome::Unknown);
        }
        let mut limits = self.limits;
        limits.ticks = self.solver.own_stats().ticks.saturating_add(ticks);
        let outcome = self.solver.run(limits, control, &mut ());
        stats.absorb(&self.solver.stats().since(&self.reported));
        self.reported = self.solver.stats();
        outcome
    }

    /// Whether the whole call must end with `outcome`.
    fn is_over(&self, outcome: &Outcome, control: &Control) -> bool {
        !matches!(outcome, Outcome::Unknown)
            || control.has_stopped()
            || self.limits.are_reached(&self.solver.own_stats())
    }
}
