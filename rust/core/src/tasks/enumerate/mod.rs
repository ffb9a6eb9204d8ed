//! Listing models, whole or partial, in batches.
//!
//! A batch has up to `limit` further ones, and fewer rather than keep the caller waiting. It is empty
//! only after the last (or if `limit` is 0). A stop loses nothing, and the call can be repeated.

mod cubes;
mod justify;
mod models;

pub use cubes::Cubes;
pub use models::Enumerator;

use crate::base::{Meter, Stopped};

/// A batch that has a model is handed over after this much work, about a millisecond's.
const BATCH_TICKS: u64 = 100_000;

/// `next` may search until the meter shows the ticks that it is given.
fn collect_batch<T>(
    limit: usize,
    meter: &mut Meter,
    mut next: impl FnMut(u64, &mut Meter) -> Result<Option<T>, Stopped>,
) -> Result<Vec<T>, Stopped> {
    meter.spend(0)?;
    let (mut batch, mut ticks) = (Vec::new(), u64::MAX);
    while batch.len() < limit && meter.spent() < ticks {
        match next(ticks, meter) {
            Ok(Some(found)) => batch.push(found),
            Err(stopped) if batch.is_empty() => return Err(stopped),
            _ => break,
        }
        ticks = BATCH_TICKS;
    }
    Ok(batch)
}
