//! What a strategy is, and what it may use while it has the thread.

use std::sync::atomic::Ordering::Relaxed;

use super::Cost;
use super::board::{Board, INFINITE};
use super::stage::Stage;
use crate::base::{Control, Limits, Options, Progress, Stats};
use crate::engines::cdcl::Solver;
use crate::problem::{Model, Outcome};

/// A search that can be paused. It hands what it finds to [`Turn::offer`] and [`Turn::prove`].
pub trait Strategy {
    /// Works until [`Turn::is_over`], and books its work in [`Turn::stats`].
    fn run(&mut self, turn: &mut Turn) -> Next;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Next {
    Continue,
    /// It has nothing more to give.
    Retire,
}

/// How much one call of a solver may do.
#[derive(Clone, Copy)]
pub struct Effort {
    pub conflicts: u64,
    pub ticks: u64,
}

pub struct Turn<'a, 'c> {
    pub stage: &'a Stage,
    pub board: &'a Board<'a>,
    pub options: Options,
    pub control: &'a mut Control<'c>,
    /// All work of this thread.
    pub stats: &'a mut Stats,
    /// The value of `stats.ticks` at which the turn ends.
    pub end: u64,
    /// The share of the gap between the bounds that the turn has closed.
    pub gain: f64,
    /// The caller's limits on `stats`.
    limits: Limits,
    /// Shows the board to the caller, if this is the caller's thread.
    show: &'a mut dyn FnMut(&Board),
}

impl<'a, 'c> Turn<'a, 'c> {
    pub fn new(
        board: &'a Board<'a>,
        options: Options,
        limits: Limits,
        control: &'a mut Control<'c>,
        stats: &'a mut Stats,
        show: &'a mut dyn FnMut(&Board),
    ) -> Self {
        let stage = board.stage;
        Self { stage, board, options, control, stats, end: 0, gain: 0.0, limits, show }
    }

    pub fn begin(&mut self, ticks: u64) {
        (self.end, self.gain) = (self.stats.ticks.saturating_add(ticks), 0.0);
    }

    pub fn ticks_left(&self) -> u64 {
        self.end.saturating_sub(self.stats.ticks)
    }

    /// Cheap enough to ask once per step.
    #[inline]
    pub fn is_over(&mut self) -> bool {
        self.stats.ticks >= self.end || self.must_stop()
    }

    /// Whether the whole search is over, so that not even the step at hand should be finished.
    #[inline]
    pub fn must_stop(&mut self) -> bool {
        self.is_stopped() || self.board.is_over.load(Relaxed)
    }

    /// Whether a limit of the caller is reached.
    #[inline]
    pub fn is_stopped(&mut self) -> bool {
        if self.control.is_due(self.stats.ticks) {
            let progress = Progress { stats: Some(self.stats), fraction: None };
            _ = self.control.report_at(self.stats.ticks, progress);
        }
        self.control.has_stopped() || self.limits.are_reached(self.stats)
    }

    pub fn show(&mut self) {
        (self.show)(self.board);
    }

    /// Puts a model of the stage's problem on the board if it is the best, and returns its cost.
    pub fn offer(&mut self, model: &Model) -> Cost {
        self.stats.ticks += self.stage.softs.len() as u64 / 4;
        let (cost, upper, lower) = (self.stage.cost(model), self.board.upper(), self.board.lower());
        if self.board.offer(model, cost) {
            self.stats.ticks += self.stage.size / 16;
            self.gain += (upper - cost) as f64 / (upper - lower) as f64;
            self.show();
        }
        cost
    }

    /// As [`Board::prove`]. [`INFINITE`] says that there is no better model.
    pub fn prove(&mut self, bound: Cost) {
        let (upper, lower) = (self.board.upper(), self.board.lower());
        let gain = self.board.prove(bound);
        if gain > 0 {
            self.gain += gain as f64 / (upper - lower) as f64;
        }
    }

    /// The effort that lasts to the end of the turn.
    pub fn rest(&self) -> Effort {
        Effort { conflicts: u64::MAX, ticks: self.ticks_left() }
    }

    /// The limits for a solver that has done `own` work so far.
    pub fn limits_for(&self, own: &Stats, effort: Effort) -> Limits {
        self.limits.moved(self.stats, own).within(own, effort.conflicts, effort.ticks)
    }

    /// One call of a solver that has every model that is better than the best. A refutation is
    /// put on the board. The same assumptions resume a call that gave up.
    pub fn solve(&mut self, solver: &mut Solver, assumptions: &[i32], effort: Effort) -> Outcome {
        let before = solver.own_stats();
        solver.assume(assumptions).expect("the literals were checked");
        let outcome = solver.run(self.limits_for(&before, effort), self.control, &mut ());
        let outcome = outcome.expect("only a proof can fail");
        self.stats.absorb(&solver.own_stats().since(&before));
        self.stats.ticks += 10 + assumptions.len() as u64 / 2;
        match &outcome {
            Outcome::Sat(_) => self.stats.ticks += solver.num_known_vars() as u64 / 2,
            Outcome::Unsat(core) if core.is_empty() => self.prove(INFINITE),
            _ => {}
        }
        outcome
    }

    /// A solver with the stage's problem, and the cost literal of each soft clause.
    pub fn load(&mut self) -> Option<(Solver, Vec<i32>)> {
        self.stats.ticks += self.stage.size;
        let mut solver = self.stage.rules.load(&self.options, self.control).ok()?;
        let costs = self.stage.cost_literals(&mut solver, self.control).ok()?;
        Some((solver, costs))
    }
}
