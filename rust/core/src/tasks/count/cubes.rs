//! Listing disjoint partial models that cover all models.

use super::CountError;
use super::enumerate::BATCH_TICKS;
use super::justify::Justifier;
use super::problem::Problem;
use super::walk::{State, Walk};
use crate::base::{Control, Meter, Stats, Stopped};
use crate::problem::{Cnf, Numbering};

/// Lists sets of shown literals. Each assignment to the shown variables that extends to a model
/// agrees with exactly one, and no other assignment with any.
pub struct Cubes {
    walk: Walk,
    justifier: Justifier,
    numbering: Numbering,
    stats: Stats,
}

impl Cubes {
    /// `over` is as for [`Enumerator::new`](super::Enumerator::new).
    pub fn new(cnf: &Cnf, over: Option<&[u32]>, control: &mut Control) -> Result<Self, CountError> {
        let mut stats = Stats::default();
        let meter = &mut Meter::new(control, &mut stats);
        let (problem, projection) = Problem::load(cnf, over, &[], meter)?;
        let walk = Walk::new(&problem, &problem.shown, meter)?;
        let justifier = Justifier::new(&problem, meter)?;
        Ok(Self { walk, justifier, numbering: projection.numbering, stats })
    }

    /// As [`Enumerator::next_batch`](super::Enumerator::next_batch). Literals come by variable.
    pub fn next_batch(
        &mut self,
        limit: usize,
        control: &mut Control,
    ) -> Result<Vec<Vec<i32>>, Stopped> {
        let meter = &mut Meter::new(control, &mut self.stats);
        let mut batch = Vec::new();
        while batch.len() < limit {
            match self.walk.advance(if batch.is_empty() { u64::MAX } else { BATCH_TICKS }, meter) {
                Ok(State::Found) => {}
                Err(stopped) if batch.is_empty() => return Err(stopped),
                _ => break,
            }
            let needed = self.justifier.needed(&self.walk, meter.stats);
            self.walk.narrow(needed, meter);
            let shown = self.walk.engine.trail.iter().filter(|l| self.walk.shown[l.var().index()]);
            let mut cube: Vec<i32> = shown.map(|&literal| self.numbering.outer(literal)).collect();
            cube.sort_unstable_by_key(|literal| literal.abs());
            batch.push(cube);
        }
        Ok(batch)
    }
}
