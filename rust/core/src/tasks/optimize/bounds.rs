//! Where the strategies share the incumbent and the proved bound of a stage.
//!
//! Invariant: `lower <= optimum <= upper`. Every model and every bound passes through here.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::cores::Boost;
use super::presolve::Matrix;
use super::stage::Stage;
use crate::problem::{Cost, INFINITE, Model};
use crate::reason::relaxation::Leaning;

struct State {
    incumbent: Option<Arc<Model>>,
    upper: Cost,
    lower: Cost,
    /// The best bounds that were proved without a linear relaxation, and with one.
    proved: [Cost; 2],
    leanings: Arc<[Leaning]>,
}

pub struct Bounds<'a> {
    pub stage: &'a Stage,
    state: Mutex<State>,
    /// The bounds have met, or the caller has stopped.
    pub is_over: AtomicBool,
    /// Asks core-guided search to leave a `boost` after its next turn.
    pub wants_boost: AtomicBool,
    pub boost: Mutex<Option<Boost>>,
    /// Built when it is first wanted.
    pub matrix: OnceLock<Option<Matrix>>,
}

impl<'a> Bounds<'a> {
    pub fn new(stage: &'a Stage, incumbent: Option<&Model>) -> Self {
        let state = Mutex::new(State {
            incumbent: None,
            upper: INFINITE,
            lower: 0,
            proved: [0; 2],
            leanings: Arc::default(),
        });
        let (is_over, wants_boost, matrix) = Default::default();
        let bounds = Self { stage, state, is_over, wants_boost, boost: None.into(), matrix };
        incumbent.and_then(|model| bounds.offer(model, stage.cost(model)));
        bounds
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The incumbent with its cost, if that is less than `cost`.
    pub fn incumbent_below(&self, cost: Cost) -> Option<(Arc<Model>, Cost)> {
        let State { incumbent, upper, .. } = &*self.lock();
        Some((incumbent.as_ref().filter(|_| *upper < cost)?.clone(), *upper))
    }

    pub fn upper(&self) -> Cost {
        self.lock().upper
    }

    pub fn lower(&self) -> Cost {
        self.lock().lower
    }

    pub fn note_proved(&self, bound: Cost, is_relaxed: bool) {
        let known = &mut self.lock().proved[usize::from(is_relaxed)];
        *known = bound.max(*known);
    }

    /// The share that the relaxation closes of the gap that all else leaves.
    pub fn lead(&self) -> f64 {
        let State { upper, proved: [plain, relaxed], .. } = *self.lock();
        ((relaxed - plain) as f64 / (upper - plain).max(1) as f64).clamp(0.0, 1.0)
    }

    pub fn is_closed(&self) -> bool {
        let State { lower, upper, .. } = *self.lock();
        lower == upper
    }

    /// By variable, what the linear relaxation makes of it. It is empty until that is solved.
    pub fn leanings(&self) -> Arc<[Leaning]> {
        self.lock().leanings.clone()
    }

    pub fn set_leanings(&self, leanings: Vec<Leaning>) {
        self.lock().leanings = leanings.into();
    }

    /// Only models below `cost` are wanted. Until there is one, `guide` stands in for the incumbent.
    pub fn cut_off(&self, guide: Model, cost: Cost) {
        self.offer(&guide, cost.max(self.lower()));
    }

    /// Makes `model`, which costs `cost`, the incumbent if it is better. Returns the share of the
    /// gap that this closes.
    pub fn offer(&self, model: &Model, cost: Cost) -> Option<f64> {
        let State { incumbent, upper, lower, .. } = &mut *self.lock();
        let gain = Some(*upper - cost).filter(|&gain| gain > 0)? as f64 / (*upper - *lower) as f64;
        assert!(cost >= *lower, "a model costs less than the proved bound");
        (*incumbent, *upper) = (Some(Arc::new(self.stage.hard.completed(model))), cost);
        self.is_over.fetch_or(cost == *lower, Relaxed);
        Some(gain)
    }

    /// Records that every model that beats the incumbent costs at least `bound`. Returns the share
    /// of the gap that this closes.
    pub fn prove(&self, bound: Cost) -> f64 {
        let State { upper, lower, .. } = &mut *self.lock();
        let before = std::mem::replace(lower, bound.clamp(*lower, *upper));
        self.is_over.fetch_or(lower == upper, Relaxed);
        (*lower - before) as f64 / (*upper - before).max(1) as f64
    }
}
