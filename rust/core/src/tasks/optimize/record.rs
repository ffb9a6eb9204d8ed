//! What the caller gets to see: checked models, and values and bounds in the user's terms.

use std::sync::Arc;

use super::board::{Board, INFINITE};
use super::{Improvement, Request};
use crate::problem::{BigInt, Model, Objective, Problem};

pub struct Record<'a> {
    problem: &'a Problem,
    pub objectives: &'a [Objective],
    assumptions: &'a [i32],
    on_improvement: &'a mut dyn FnMut(Improvement),
    num_vars: u32,
    /// The objective that is being minimised.
    pub rank: usize,
    pub best: Option<Model>,
    pub values: Vec<BigInt>,
    pub bounds: Vec<BigInt>,
    last_seen: Option<Arc<Model>>,
}

impl<'a> Record<'a> {
    pub fn new<'b: 'a>(problem: &'a Problem, request: Request<'b>, num_vars: u32) -> Self {
        let Request { objectives, assumptions, on_improvement, .. } = request;
        Self {
            problem,
            objectives,
            assumptions,
            on_improvement,
            num_vars,
            rank: 0,
            best: None,
            values: Vec::new(),
            bounds: objectives.iter().map(|objective| objective.constant.clone()).collect(),
            last_seen: None,
        }
    }

    /// Takes over what is new on the board.
    pub fn follow(&mut self, board: &Board) {
        let standing = board.standing();
        let mut is_news =
            standing.lower < INFINITE && self.raise(board.stage.value(standing.lower));
        if let Some(model) = standing.best
            && !self.last_seen.as_ref().is_some_and(|seen| Arc::ptr_eq(seen, &model))
        {
            is_news &= !self.offer(&model);
            self.last_seen = Some(model);
        }
        if is_news {
            self.announce(false);
        }
    }

    /// Checks `model` and keeps it, if it is better than the best by the objectives themselves.
    pub fn offer(&mut self, model: &Model) -> bool {
        let values: Vec<BigInt> = self.objectives.iter().map(|goal| goal.cost(model)).collect();
        if self.best.is_some() && values >= self.values {
            return false;
        }
        let model = model.cut(self.num_vars, self.num_vars);
        let is_assumed = self.assumptions.iter().all(|&literal| model.holds(literal));
        assert!(is_assumed && self.problem.holds(&model), "the optimiser's model is none");
        assert!(values >= self.bounds, "a model costs less than the proved bound");
        (self.best, self.values) = (Some(model), values);
        self.announce(true);
        true
    }

    pub fn prove(&mut self, bound: BigInt) {
        if self.raise(bound) {
            self.announce(false);
        }
    }

    fn raise(&mut self, bound: BigInt) -> bool {
        let known = self.bounds.get_mut(self.rank).filter(|known| **known < bound);
        known.map(|known| *known = bound).is_some()
    }

    /// Whether the objective at hand is at its optimum.
    pub fn is_settled(&self) -> bool {
        self.best.is_some() && self.values.get(self.rank) == self.bounds.get(self.rank)
    }

    fn announce(&mut self, with_model: bool) {
        let model = self.best.as_ref().filter(|_| with_model);
        (self.on_improvement)(Improvement { model, values: &self.values, bounds: &self.bounds });
    }
}
