//! Counting, listing and sampling models, optionally projected on some variables.
//!
//! The variables of the projection are *shown* and all others *hidden*: two models count as one
//! if they differ in hidden variables only.

mod amount;
mod cache;
mod components;
mod counter;
mod cubes;
mod decomposition;
mod definitions;
mod eliminate;
mod engine;
mod enumerate;
mod fraction;
mod graph;
mod justify;
mod learn;
mod marginals;
mod parity;
mod problem;
mod queue;
mod sample;
mod shares;
mod stages;
mod strengthen;
mod sweep;
mod tally;
#[cfg(test)]
mod tests;
mod walk;
mod witness;

use std::fmt;

pub use cubes::Cubes;
pub use enumerate::Enumerator;
pub use fraction::lowest_terms;
pub use num_bigint::BigInt;
pub use shares::{Marginals, marginals, sample};

use crate::base::{Control, Meter, Shortage, Stats, Stopped};
use crate::problem::{BadLiteral, Cnf};
use amount::Amount;
use problem::Problem;

/// The component cache evicts entries to stay within this size.
const CACHE_BYTES: usize = 1 << 29;
/// Marginals and samples fail if the record of the search outgrows this.
const GRAPH_BYTES: usize = 1 << 31;
/// A search over so few variables fills neither, and may be quicker than asking for the memory.
const TINY: u32 = 12;

/// What the two values of a shown variable weigh. A model weighs the product over its variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weight {
    pub variable: u32,
    pub if_true: BigInt,
    pub if_false: BigInt,
}

#[derive(Clone, Copy)]
struct Room {
    cache_bytes: usize,
    /// `None` keeps no graph.
    graph_bytes: Option<usize>,
    /// For tests: simplifies by a SAT solver at once.
    hurries: bool,
}

impl Room {
    /// Under a cap on memory there is less. Arrays double as they grow.
    fn available(cnf: &Cnf, keeps_graph: bool) -> Self {
        let wanted = CACHE_BYTES + if keeps_graph { GRAPH_BYTES / 2 } else { 0 };
        let fits = |halvings: &u32| Shortage::probe((wanted >> halvings).saturating_mul(3)).is_ok();
        let halvings = if cnf.num_vars() <= TINY { 0 } else { (0..8).find(fits).unwrap_or(8) };
        let graph_bytes = keeps_graph.then_some(GRAPH_BYTES >> halvings);
        Self { cache_bytes: CACHE_BYTES >> halvings, graph_bytes, hurries: false }
    }
}

/// Why counting or listing gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CountError {
    /// The projection names something that is not a variable, or a weight no shown variable.
    Literal(BadLiteral),
    /// A limit or an interruption came first.
    Stopped,
}

impl From<BadLiteral> for CountError {
    fn from(error: BadLiteral) -> Self {
        Self::Literal(error)
    }
}

impl From<Stopped> for CountError {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

impl fmt::Display for CountError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(error) => error.fmt(formatter),
            Self::Stopped => Stopped.fmt(formatter),
        }
    }
}

impl std::error::Error for CountError {}

/// Why there are no marginals or samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GraphError {
    /// As for a count.
    Count(CountError),
    /// The record of the search needs more than this many bytes.
    TooLarge(usize),
}

impl<E: Into<CountError>> From<E> for GraphError {
    fn from(error: E) -> Self {
        Self::Count(error.into())
    }
}

impl fmt::Display for GraphError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count(error) => error.fmt(formatter),
            Self::TooLarge(bytes) => {
                write!(
                    formatter,
                    "the record of the count is past the limit of {} MiB",
                    bytes >> 20
                )
            }
        }
    }
}

impl std::error::Error for GraphError {}

/// The total weight of the assignments to `over` that extend to a model. Weights not given are 1.
/// By default `over` is every variable from 1 to `cnf.num_vars()`; repeats in it do not matter.
pub fn weigh_models(
    cnf: &Cnf,
    over: Option<&[u32]>,
    weights: &[Weight],
    control: &mut Control,
    stats: &mut Stats,
) -> Result<BigInt, CountError> {
    weigh_within(Room::available(cnf, false), cnf, over, weights, &mut Meter::new(control, stats))
}

fn weigh_within(
    room: Room,
    cnf: &Cnf,
    over: Option<&[u32]>,
    weights: &[Weight],
    meter: &mut Meter,
) -> Result<BigInt, CountError> {
    let (mut problem, projection) = Problem::load(cnf, over, weights, meter)?;
    match stages::count(&mut problem, room, meter) {
        Ok(counted) => {
            let factors = problem.fixed_weights.into_iter().chain([counted.total]);
            Ok(Amount::product(factors).into_big() << projection.num_unused)
        }
        Err(GraphError::Count(error)) => Err(error),
        Err(GraphError::TooLarge(_)) => unreachable!("no graph is kept"),
    }
}
