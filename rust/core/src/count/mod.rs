//! Counting and listing models, optionally projected on some variables.
//!
//! The variables of the projection are *shown* and all others *hidden*: two models count as one
//! if they differ in hidden variables only.

mod amount;
mod cache;
mod components;
mod counter;
mod decomposition;
mod definitions;
mod eliminate;
mod engine;
mod enumerate;
mod learn;
mod meter;
mod parity;
mod problem;
mod queue;
mod strengthen;
mod sweep;
#[cfg(test)]
mod tests;
mod walk;

use std::fmt;

pub use enumerate::Enumerator;
pub use num_bigint::BigUint;

use crate::{BadLiteral, Cnf, Control, Shortage, Stats, Stopped};
use counter::Counter;
use meter::Meter;
use problem::Problem;

/// The component cache evicts entries to stay within this size.
const CACHE_BYTES: usize = 1 << 29;

/// Why counting or listing gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CountError {
    /// The projection names something that is not a variable.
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

/// The number of assignments to `over` that extend to a model; by default `over` is every
/// variable from 1 to `cnf.num_vars()`. Repeats in `over` do not matter.
pub fn count_models(
    cnf: &Cnf,
    over: Option<&[u32]>,
    control: &mut Control,
    stats: &mut Stats,
) -> Result<BigUint, CountError> {
    let meter = &mut Meter::new(control, stats);
    let (mut problem, projection) = Problem::load(cnf, over, meter)?;
    problem.simplify(meter)?;
    // Under a cap on memory the cache is smaller. Its arrays double as they grow.
    let mut sizes = (0..8).map(|halvings| CACHE_BYTES >> halvings);
    let cache_bytes = sizes.find(|&bytes| Shortage::probe(3 * bytes).is_ok());
    let count =
        Counter::new(problem, cache_bytes.unwrap_or(CACHE_BYTES >> 8), meter)?.count(meter)?;
    Ok(count << projection.num_unused)
}
