//! Local search for a worker of cube and conquer.

use std::sync::Arc;

use crate::base::{Control, Stats, Stopped};
use crate::problem::{Cnf, Model};
use crate::reason::local_search::LocalSearch;

/// Local search that goes on from call to call, for a worker on the undivided problem.
pub struct ModelSeeker {
    cnf: Arc<Cnf>,
    search: Option<LocalSearch>,
}

impl ModelSeeker {
    pub fn new(cnf: Arc<Cnf>, seed: u64, control: &mut Control) -> Result<Self, Stopped> {
        let search = LocalSearch::new(&cnf, seed, control);
        if control.has_stopped() { Err(Stopped) } else { Ok(Self { cnf, search }) }
    }

    /// Searches until `control` says stop, unless it is plain that there is no model.
    pub fn run(&mut self, control: &mut Control, stats: &mut Stats) -> Option<Model> {
        self.search.as_mut()?.run(&self.cnf, u64::MAX, control, stats)
    }

    /// Whether it has come close to a model, and not long ago.
    pub fn is_advancing(&self) -> bool {
        self.search.as_ref().is_some_and(LocalSearch::is_advancing)
    }
}
