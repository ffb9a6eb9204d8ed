//! Listing models in batches, in the user's numbering.

use super::CountError;
use super::problem::{Problem, Projection};
use super::walk::{State, Walk};
use crate::base::{Control, Meter, Stats, Stopped, Var};
use crate::problem::{Cnf, Model};

/// A batch that has a model is handed over after this much work, about a millisecond's.
pub(super) const BATCH_TICKS: u64 = 100_000;

/// Lists each model once. The cost of a model does not grow with the number already listed.
pub struct Enumerator {
    walk: Walk,
    projection: Projection,
    /// The latest model, while it may have further variants on the variables in no clause.
    latest: Option<Model>,
    pub(super) stats: Stats,
}

impl Enumerator {
    /// Prepares to list the assignments to `over` that extend to a model; by default `over` is
    /// every variable from 1 to `cnf.num_vars()`. Other variables read as false in the results.
    pub fn new(cnf: &Cnf, over: Option<&[u32]>, control: &mut Control) -> Result<Self, CountError> {
        let mut stats = Stats::default();
        let meter = &mut Meter::new(control, &mut stats);
        let (problem, projection) = Problem::load(cnf, over, &[], meter)?;
        let walk = Walk::new(&problem, &problem.shown, meter)?;
        Ok(Self { walk, projection, latest: None, stats })
    }

    /// Up to `limit` further models, and fewer rather than keep the caller waiting for them.
    ///
    /// The batch is empty only after the last model (or if `limit` is 0). A stop loses no model,
    /// and the call can be repeated.
    pub fn next_batch(
        &mut self,
        limit: usize,
        control: &mut Control,
    ) -> Result<Vec<Model>, Stopped> {
        let mut stats = self.stats;
        let meter = &mut Meter::new(control, &mut stats);
        let mut batch = Vec::new();
        let mut status = meter.spend(0);
        while status.is_ok()
            && batch.len() < limit
            && (batch.is_empty() || meter.spent() < BATCH_TICKS)
        {
            if !self.vary_unused() {
                self.latest = None;
                let ticks = if batch.is_empty() { u64::MAX } else { BATCH_TICKS };
                match self.walk.advance(ticks, meter) {
                    Ok(State::Found) => self.latest = Some(self.read_model()),
                    Ok(_) => break,
                    Err(stopped) => status = Err(stopped),
                }
            }
            batch.extend(self.latest.clone());
            meter.stats.ticks += 4 + u64::from(self.projection.largest) / 16;
        }
        self.stats = stats;
        if batch.is_empty() { status.map(|()| batch) } else { Ok(batch) }
    }

    fn read_model(&self) -> Model {
        let mut model = Model::new(self.projection.largest);
        for var in (0..self.walk.shown.len()).map(Var::from_index) {
            if self.walk.shown[var.index()] {
                let literal = var.with_value(self.walk.engine.value(var.positive()) > 0);
                model.set(self.projection.numbering.outer(literal));
            }
        }
        model
    }

    fn vary_unused(&mut self) -> bool {
        let Projection { numbering, over, largest, num_unused } = &self.projection;
        let (Some(model), 1..) = (&mut self.latest, num_unused) else { return false };
        let is_unused = |&var: &u32| numbering.find(var as i32).is_none();
        match over {
            Some(over) => {
                crate::engines::dpll::count_up(model, over.iter().copied().filter(is_unused))
            }
            None => crate::engines::dpll::count_up(model, (1..=*largest).filter(is_unused)),
        }
    }
}
