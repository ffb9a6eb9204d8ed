//! What a strategy is, and what it may use while it has the thread.

use std::sync::atomic::Ordering::Relaxed;

use super::bounds::Bounds;
use super::presolve::Matrix;
use super::stage::Stage;
use crate::base::{Effort, Meter, Options};
use crate::engines::cdcl::Solver;
use crate::engines::turns::Resumable;
use crate::problem::{Cost, INFINITE, Model, Outcome};

/// A search that can be paused. It hands what it finds to [`Turn::offer`] and [`Turn::prove`].
pub trait Strategy {
    /// Works until [`Turn::is_over`], and books its work with the turn.
    fn run(&mut self, turn: &mut Turn);

    /// How many more times its share of the time it gets, where its results have `earned` so many.
    fn bonus(&self, earned: f64, _: &Bounds) -> f64 {
        earned.min(2.0)
    }

    /// Whether it has nothing more to do.
    fn is_done(&self) -> bool {
        false
    }
}

impl<S: Strategy> Strategy for &mut S {
    fn run(&mut self, turn: &mut Turn) {
        S::run(self, turn);
    }

    fn bonus(&self, earned: f64, bounds: &Bounds) -> f64 {
        S::bonus(self, earned, bounds)
    }
}

pub struct Turn<'a, 'm, 'c> {
    pub stage: &'a Stage,
    pub bounds: &'a Bounds<'a>,
    pub options: &'a Options,
    /// All work of this thread.
    pub meter: &'a mut Meter<'m, 'c>,
    /// The ticks at which the turn ends.
    end: u64,
    /// The share of the gap between the bounds that the turn has closed.
    gain: f64,
    /// Whether the strategy at hand has a linear relaxation.
    pub is_relaxed: bool,
    /// Shows the bounds to the caller, if this is the caller's thread.
    pub show: &'a mut dyn FnMut(),
}

impl<'a, 'm, 'c> Turn<'a, 'm, 'c> {
    pub fn new(
        bounds: &'a Bounds<'a>,
        options: &'a Options,
        meter: &'a mut Meter<'m, 'c>,
        show: &'a mut dyn FnMut(),
    ) -> Self {
        Self {
            stage: bounds.stage,
            bounds,
            options,
            meter,
            end: 0,
            gain: 0.0,
            is_relaxed: false,
            show,
        }
    }

    /// Runs `strategy` for about `ticks`, and returns the share of the gap that it has closed.
    pub fn give_to(&mut self, strategy: &mut dyn Strategy, ticks: u64) -> f64 {
        (self.end, self.gain) = (self.ticks().saturating_add(ticks), 0.0);
        strategy.run(self);
        (self.show)();
        self.gain
    }

    pub fn ticks(&self) -> u64 {
        self.meter.stats.ticks
    }

    pub fn spend(&mut self, ticks: u64) {
        self.meter.stats.ticks += ticks;
    }

    /// The effort that lasts to the end of the turn.
    pub fn rest(&self) -> Effort {
        self.end.saturating_sub(self.ticks()).into()
    }

    /// Cheap enough to ask once per step.
    #[inline]
    pub fn is_over(&mut self) -> bool {
        self.ticks() >= self.end || self.must_stop()
    }

    /// Whether the whole search is over, so that not even the step at hand should be finished.
    #[inline]
    pub fn must_stop(&mut self) -> bool {
        self.meter.is_stopped() || self.bounds.is_over.load(Relaxed)
    }

    /// Every model of a strategy comes here, and may become the incumbent. Returns its cost.
    pub fn offer(&mut self, model: &Model) -> Cost {
        self.spend(self.stage.softs.len() as u64 / 4);
        let cost = self.stage.cost(model);
        if let Some(gain) = self.bounds.offer(model, cost) {
            self.spend(self.stage.size / 16);
            self.gain += gain;
            (self.show)();
        }
        cost
    }

    /// As [`Bounds::prove`]. [`INFINITE`] says that there is no better model.
    pub fn prove(&mut self, bound: Cost) {
        self.gain += self.bounds.prove(bound);
        self.bounds.note_proved(bound, self.is_relaxed);
    }

    /// The meter, for a search that has bounds of its own, and what takes its models and its bound.
    /// That tells whether to go on.
    pub fn lend(&mut self) -> (&mut Meter<'m, 'c>, impl FnMut(Option<&Model>, Cost) -> bool) {
        let Self { bounds, meter, gain, show, .. } = self;
        (meter, |model, bound| {
            *gain += model
                .and_then(|model| bounds.offer(model, bounds.stage.cost(model)))
                .unwrap_or(0.0);
            *gain += bounds.prove(bound);
            show();
            !bounds.is_over.load(Relaxed)
        })
    }

    /// The stage as rows: all of it if it is linear, and otherwise without its natives.
    pub fn matrix(&mut self) -> Option<&'a Matrix> {
        let (stage, bounds) = (self.stage, self.bounds);
        let build = || {
            self.spend(stage.size);
            Matrix::new(
                stage.linear.as_ref().unwrap_or(stage.problem()),
                &stage.softs,
                &stage.weights,
            )
        };
        bounds.matrix.get_or_init(build).as_ref()
    }

    pub fn resume(&mut self, search: &mut impl Resumable, effort: Effort) -> Outcome {
        self.meter.give_turn(search, effort).expect("only a proof can fail")
    }

    /// One call of a solver that has every model that beats the incumbent, so that a refutation
    /// closes the gap. The same assumptions resume a call that gave up.
    pub fn solve(&mut self, solver: &mut Solver, assumptions: &[i32], effort: Effort) -> Outcome {
        // With natives, one descent can take longer than a turn.
        if !self.stage.has_natives() || !solver.is_paused_under(assumptions) {
            let assume = |solver: &mut Solver| solver.assume(assumptions);
            self.book(solver, assume).expect("the literals were checked");
        }
        let outcome = self.stage.hard.give_turn(solver, effort, self.meter);
        self.spend(10 + assumptions.len() as u64 / 2);
        match &outcome {
            Outcome::Sat(_) => self.spend(solver.num_known_vars() as u64 / 2),
            Outcome::Unsat(core) if core.is_empty() => self.prove(INFINITE),
            _ => {}
        }
        outcome
    }

    /// Books what `solver` does outside a search.
    pub fn book<T>(&mut self, solver: &mut Solver, work: impl FnOnce(&mut Solver) -> T) -> T {
        let before = solver.own_stats();
        let result = work(solver);
        self.meter.stats.absorb(&solver.own_stats().since(&before));
        result
    }

    /// A solver with the stage's problem, and the cost literal of each soft clause.
    pub fn load(&mut self) -> Option<(Solver, Vec<i32>)> {
        self.spend(self.stage.size);
        let solver = self.stage.hard.load(Solver::inner(self.options), self.meter.control)?;
        self.stage.relax(solver, self.meter.control)
    }
}
