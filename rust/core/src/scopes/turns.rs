//! Letting cutting planes take turns in a call that lasts, since CDCL cannot count.
//!
//! They work on a snapshot, which lives for the one call. So a short call never pays for them.
//! They read no integers, so a snapshot with those is solved as a problem of its own.

use super::{ScopedSolver, Snapshot};
use crate::base::{Control, Meter, Options, Stats};
use crate::engines::cutting::Search;
use crate::engines::turns::{Answer, rounds};
use crate::portfolio::solve_within;
use crate::problem::Outcome;

/// Cutting planes get as many ticks as CDCL while constraints make up this share of the problem.
const FULL_SHARE: f64 = 0.1;
/// And less and less as the turns grow beyond this, unless their relaxation is of use.
const SHORT_TURN: u64 = 10_000_000;
/// With integers, each turn starts afresh with this share, once that is so many passes.
const FRESH_SHARE: f64 = 0.3;
const FRESH_PASSES: u64 = 20;

struct Planes {
    snapshot: Snapshot,
    assumptions: Vec<i32>,
    /// There is none with integers.
    search: Option<Search>,
    share: f64,
}

impl ScopedSolver {
    /// A budget in conflicts or propagations is meant for one search, so it rules this out.
    #[inline]
    pub(super) fn takes_turns(&self, control: &Control) -> bool {
        let mut records = self.levels.iter().map(|level| &level.encoded).chain([&self.definitions]);
        records.any(|record| !record.problem.is_clausal())
            && (control.conflicts, control.propagations) == (None, None)
            && self.engine.options().planes
            && !self.is_record_partial
    }

    pub(super) fn solve_in_turns(&mut self, assumptions: &[i32], control: &mut Control) -> Answer {
        let (all, mut planes) = (self.with_selectors(assumptions), None);
        let Options { planes_delay, planes_wait, .. } = *self.engine.options();
        for budget in rounds(planes_delay + planes_wait * self.engine.size() / 100 + 2) {
            let start = self.engine.own_stats().ticks;
            control.propagations = Some(budget);
            let outcome = self.search(&all, control);
            control.propagations = None;
            if !matches!(outcome, Ok(Outcome::Unknown)) || control.has_stopped() {
                return outcome;
            }
            let ticks = self.engine.own_stats().ticks - start;
            let planes = planes.get_or_insert_with(|| Planes::new(self, assumptions, control));
            let Some(cutting) = planes else { continue };
            let mut stats = Stats::default();
            let outcome = cutting.turn(ticks, self, control, &mut stats)?;
            self.engine.book(&stats);
            match outcome {
                // Only CDCL keeps to the user's phases.
                Outcome::Sat(_) if self.engine.has_binding_phases() => *planes = None,
                Outcome::Unknown => {}
                outcome => return Ok(outcome),
            }
        }
        unreachable!("the rounds never end")
    }
}

impl Planes {
    fn new(solver: &ScopedSolver, assumptions: &[i32], control: &mut Control) -> Option<Self> {
        solver.engine.room_to_fork().ok()?;
        let snapshot = solver.snapshot(&[]).ok()?;
        let assumptions = Vec::from_iter(assumptions.iter().map(|&each| snapshot.inside(each)));
        if solver.has_integers() {
            return Some(Self { snapshot, assumptions, search: None, share: FRESH_SHARE });
        }
        let (problem, options) = (&snapshot.problem, solver.engine.options());
        let search = Some(Search::new(problem, None, &assumptions, options, control).ok()?);
        let share = problem.num_terms() as f64 / (problem.size() + 1) as f64 / FULL_SHARE;
        Some(Self { snapshot, assumptions, search, share: share.clamp(0.02, 1.0) })
    }

    fn turn(
        &mut self,
        ticks: u64,
        solver: &ScopedSolver,
        control: &mut Control,
        stats: &mut Stats,
    ) -> Answer {
        let ticks = match self.search.as_ref().is_some_and(Search::is_relaxation_useful) {
            true => ticks,
            false => ticks.min(SHORT_TURN).max(ticks / 8),
        };
        let ticks = (ticks as f64 * self.share) as u64 + 1;
        let outcome = match &mut self.search {
            Some(search) => Meter::new(control, stats).give_turn(search, ticks)?,
            None if ticks < FRESH_PASSES * solver.engine.size() => Outcome::Unknown,
            None => {
                let options = Options { threads: 1, ..solver.engine.options().clone() };
                let meter = Meter::allowing(ticks, control, stats);
                solve_within(&self.snapshot.problem, &self.assumptions, options, meter)?
            }
        };
        if let Outcome::Sat(model) = &outcome {
            assert!(self.snapshot.problem.holds(model), "cutting planes found no model");
        }
        Ok(self.snapshot.outcome_outside(outcome))
    }
}
