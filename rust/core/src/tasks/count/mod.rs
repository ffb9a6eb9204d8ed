//! Counting models, optionally projected on some variables.
//!
//! The variables of the projection are *shown* and all others *hidden*: two models count as one
//! if they differ in hidden variables only.

mod amount;
mod cache;
mod components;
pub(super) mod counter;
mod decomposition;
pub(super) mod engine;
mod fraction;
pub(super) mod graph;
mod learn;
mod marginals;
pub(super) mod model_search;
pub(super) mod problem;
mod shares;
mod simplify;
pub(super) mod stages;
mod sweep;
mod tally;
mod witness;

pub use fraction::lowest_terms;
pub use marginals::{Marginals, marginals};

use super::TaskError;
use crate::base::{Control, Meter, Shortage, Stats};
use crate::problem::{BigInt, Cnf};
use amount::Amount;
use problem::Problem;

/// The component cache evicts entries to stay within this size.
pub(super) const CACHE_BYTES: usize = 1 << 29;
/// Marginals and samples fail if the record of the search outgrows this.
pub(super) const GRAPH_BYTES: usize = 1 << 31;
/// A search over so few variables fills neither, and may be quicker than asking for the memory.
const TINY: u32 = 12;

/// What the two values of a shown variable weigh. A model weighs the product over its variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weight {
    pub variable: u32,
    pub if_true: BigInt,
    pub if_false: BigInt,
}

/// The models that a count, a listing or a sample is about.
#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub cnf: &'a Cnf,
    /// The shown variables, by default all from 1 to `cnf.num_vars()`. Repeats do not matter.
    pub over: Option<&'a [u32]>,
    /// Those that are not given are 1.
    pub weights: &'a [Weight],
    /// For tests, in place of what is available.
    pub(super) room: Option<Room>,
}

#[derive(Clone, Copy)]
pub(super) struct Room {
    pub cache_bytes: usize,
    /// `None` keeps no graph.
    pub graph_bytes: Option<usize>,
    /// For tests: simplifies by a SAT solver at once.
    pub hurries: bool,
}

impl<'a> Query<'a> {
    pub fn new(cnf: &'a Cnf, over: Option<&'a [u32]>, weights: &'a [Weight]) -> Self {
        Self { cnf, over, weights, room: None }
    }

    /// Under a cap on memory there is less. Arrays double as they grow.
    pub(super) fn room(&self, keeps_graph: bool) -> Room {
        let wanted = CACHE_BYTES + if keeps_graph { GRAPH_BYTES / 2 } else { 0 };
        let fits = |halvings: &u32| Shortage::probe((wanted >> halvings).saturating_mul(3)).is_ok();
        let halvings = if self.cnf.num_vars() <= TINY { 0 } else { (0..8).find(fits).unwrap_or(8) };
        let graph_bytes = keeps_graph.then_some(GRAPH_BYTES >> halvings);
        self.room.unwrap_or(Room {
            cache_bytes: CACHE_BYTES >> halvings,
            graph_bytes,
            hurries: false,
        })
    }
}

/// The total weight of the assignments to the shown variables that extend to a model.
pub fn weigh_models(query: Query, control: &mut Control) -> Result<BigInt, TaskError> {
    let (room, stats) = (query.room(false), &mut Stats::default());
    let meter = &mut Meter::new(control, stats);
    let (mut problem, projection) = Problem::load(query, &[], meter)?;
    let total = stages::count(&mut problem, room, meter)?.total;
    let factors = problem.fixed_weights.into_iter().chain([total]);
    Ok(Amount::product(factors).into_big() << projection.num_unused)
}
