//! Where the strategies share the best model and the proved bound of a stage.
//!
//! Invariant: `lower <= optimum <= upper`. Every model and every bound passes through here.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Cost;
use super::cores::Boost;
use super::stage::Stage;
use crate::problem::Model;

/// The cost of having no model.
pub const INFINITE: Cost = Cost::MAX / 2;

#[derive(Clone)]
pub struct Standing {
    pub best: Option<Arc<Model>>,
    pub upper: Cost,
    pub lower: Cost,
}

pub struct Board<'a> {
    pub stage: &'a Stage,
    standing: Mutex<Standing>,
    /// The bounds have met, or the caller has stopped.
    pub is_over: AtomicBool,
    /// Asks core-guided search to leave a `boost` after its next turn.
    pub wants_boost: AtomicBool,
    pub boost: Mutex<Option<Boost>>,
}

impl<'a> Board<'a> {
    pub fn new(stage: &'a Stage) -> Self {
        let standing = Mutex::new(Standing { best: None, upper: INFINITE, lower: 0 });
        Self {
            stage,
            standing,
            is_over: false.into(),
            wants_boost: false.into(),
            boost: None.into(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Standing> {
        self.standing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn standing(&self) -> Standing {
        self.lock().clone()
    }

    pub fn upper(&self) -> Cost {
        self.lock().upper
    }

    pub fn lower(&self) -> Cost {
        self.lock().lower
    }

    pub fn is_closed(&self) -> bool {
        let standing = self.lock();
        standing.lower == standing.upper
    }

    /// Keeps `model`, which costs `cost`, if it is the best so far, and tells whether it is.
    pub fn offer(&self, model: &Model, cost: Cost) -> bool {
        let mut standing = self.lock();
        let is_better = cost < standing.upper;
        if is_better {
            assert!(cost >= standing.lower, "a model costs less than the proved bound");
            standing.best = Some(Arc::new(self.stage.rules.completed(model)));
            standing.upper = cost;
            self.is_over.fetch_or(cost == standing.lower, Relaxed);
        }
        is_better
    }

    /// Records that every model that is better than the best costs at least `bound`.
    /// Returns by how much that raises the bound.
    pub fn prove(&self, bound: Cost) -> Cost {
        let mut standing = self.lock();
        let gain = (bound.min(standing.upper) - standing.lower).max(0);
        standing.lower += gain;
        self.is_over.fetch_or(standing.lower == standing.upper, Relaxed);
        gain
    }
}
