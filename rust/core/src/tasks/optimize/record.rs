//! What the caller gets to see: checked models, and values and bounds in the user's terms.

use std::sync::atomic::Ordering::Relaxed;

use super::bounds::Bounds;
use super::{Improvement, Optimum, Request};
use crate::problem::{BigInt, Cost, INFINITE, Model, Outcome, Problem};

pub struct Record<'a, 'r> {
    pub problem: &'a Problem,
    pub request: Request<'r>,
    pub num_vars: u32,
    /// The objective that is being minimised.
    pub rank: usize,
    pub optimum: Optimum,
}

impl Record<'_, '_> {
    pub fn best(&self) -> Option<&Model> {
        self.optimum.outcome.model()
    }

    /// Takes over what is new in `bounds`, whose incumbent cost `seen` the last time.
    pub fn follow(&mut self, bounds: &Bounds, seen: &mut Cost) {
        let lower = bounds.lower();
        let mut is_news = lower < INFINITE && self.raise(bounds.stage.value(lower));
        if let Some((model, cost)) = bounds.incumbent_below(*seen) {
            is_news &= !self.offer(&model);
            *seen = cost;
        }
        if is_news {
            self.announce(false);
        }
        bounds.is_over.fetch_or(self.is_within_gap(), Relaxed);
    }

    fn is_within_gap(&self) -> bool {
        let (Optimum { values, bounds, .. }, gap) = (&self.optimum, self.request.gap);
        let pair = values
            .get(self.rank)
            .zip(bounds.get(self.rank))
            .filter(|_| gap > 0.0 && self.rank + 1 == values.len());
        pair.is_some_and(|(value, bound)| {
            let share = BigInt::from((gap * 2f64.powi(64)) as u128)
                * BigInt::from(value.magnitude().min(bound.magnitude()).clone());
            (value - bound) << 64 <= share
        })
    }

    /// Checks `model` and keeps it, if it is better than the best by the objectives themselves.
    pub fn offer(&mut self, model: &Model) -> bool {
        let values = Vec::from_iter(self.request.objectives.iter().map(|goal| goal.cost(model)));
        if self.best().is_some() && values >= self.optimum.values {
            return false;
        }
        let model = model.cut(self.num_vars, self.num_vars);
        let is_assumed = self.request.assumptions.iter().all(|&literal| model.holds(literal));
        assert!(is_assumed && self.problem.holds(&model), "the optimiser's model is none");
        assert!(values >= self.optimum.bounds, "a model costs less than the proved bound");
        (self.optimum.outcome, self.optimum.values) = (Outcome::Sat(model), values);
        self.announce(true);
        true
    }

    pub fn prove(&mut self, bound: BigInt) {
        if self.raise(bound) {
            self.announce(false);
        }
    }

    fn raise(&mut self, bound: BigInt) -> bool {
        let known = self.optimum.bounds.get_mut(self.rank).filter(|known| **known < bound);
        known.map(|known| *known = bound).is_some()
    }

    /// Whether the objective at hand is at its optimum.
    pub fn is_settled(&self) -> bool {
        let Optimum { values, bounds, .. } = &self.optimum;
        self.best().is_some() && values.get(self.rank) == bounds.get(self.rank)
    }

    fn announce(&mut self, with_model: bool) {
        let Optimum { outcome, values, bounds, .. } = &self.optimum;
        let model = outcome.model().filter(|_| with_model);
        (self.request.on_improvement)(Improvement { model, values, bounds });
    }
}
