//! Listing models in the user's numbering.

use super::collect_batch;
use crate::base::{Control, Meter, Stats, Stopped, Var};
use crate::engines::dpll::count_up;
use crate::problem::{Cnf, Model};
use crate::tasks::TaskError;
use crate::tasks::count::Query;
use crate::tasks::count::model_search::ModelSearch;
use crate::tasks::count::problem::{Problem, Projection};

/// Lists each model once. The cost of a model does not grow with the number already listed.
pub struct Enumerator {
    search: ModelSearch,
    projection: Projection,
    /// The latest model, while it may have further variants on the variables in no clause.
    latest: Option<Model>,
    pub(in crate::tasks) stats: Stats,
}

impl Enumerator {
    /// Prepares to list the assignments to `over` that extend to a model; by default `over` is
    /// every variable from 1 to `cnf.num_vars()`. Other variables read as false in the results.
    pub fn new(cnf: &Cnf, over: Option<&[u32]>, control: &mut Control) -> Result<Self, TaskError> {
        let mut stats = Stats::default();
        let meter = &mut Meter::new(control, &mut stats);
        let (problem, projection) = Problem::load(Query::new(cnf, over, &[]), &[], meter)?;
        let search = ModelSearch::new(&problem, &problem.shown, meter)?;
        Ok(Self { search, projection, latest: None, stats })
    }

    /// The next [batch](super).
    pub fn next_batch(
        &mut self,
        limit: usize,
        control: &mut Control,
    ) -> Result<Vec<Model>, Stopped> {
        let mut stats = self.stats;
        let batch = collect_batch(limit, &mut Meter::new(control, &mut stats), |ticks, meter| {
            if !self.vary_unused() {
                self.latest = None;
                self.latest = self.search.advance(ticks, meter)?.then(|| self.read_model());
            }
            meter.stats.ticks += 4 + u64::from(self.projection.largest) / 16;
            Ok(self.latest.clone())
        });
        self.stats = stats;
        batch
    }

    fn read_model(&self) -> Model {
        let mut model = Model::new(self.projection.largest);
        for var in (0..self.search.shown.len()).map(Var::from_index) {
            if self.search.shown[var.index()] {
                let literal = var.with_value(self.search.engine.value(var.positive()) > 0);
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
            Some(over) => count_up(model, over.iter().copied().filter(is_unused)),
            None => count_up(model, (1..=*largest).filter(is_unused)),
        }
    }
}
