//! Dives: now and then the search only rounds the solution, column by column, to reach a model soon.

use super::{Branch, Relaxation};
use crate::base::Options;

#[derive(Clone, Default)]
pub struct Diving {
    /// The times that the search may still go back before this dive ends; 0 if there is none.
    failures_left: u64,
    /// The work at which it began, and before which no other does.
    start: usize,
    next: usize,
    rest: usize,
    count: u64,
    /// Whether a first one is wanted, and has not ended.
    is_overdue: bool,
}

impl Relaxation {
    pub fn is_diving(&self) -> bool {
        self.diving.failures_left > 0
    }

    /// Makes most cuts wait for the first dive.
    pub fn dive_early(&mut self, options: &Options) {
        self.diving.is_overdue = options.dives;
    }

    pub fn has_dived(&self) -> bool {
        !self.diving.is_overdue
    }

    /// At the root, begins a dive if one is due. Tells whether there is one.
    pub fn dive(&mut self, options: &Options) -> bool {
        if !self.is_diving() && self.simplex.work >= self.diving.next && options.dives {
            let (failures_left, rest) = (options.dive_failures, options.dive_rest as usize);
            self.diving = Diving {
                failures_left,
                start: self.simplex.work,
                next: 0,
                rest,
                count: self.diving.count + 1,
                ..self.diving
            };
        }
        self.is_diving()
    }

    pub fn end_dive(&mut self) {
        let (diving, now) = (&mut self.diving, self.simplex.work);
        if std::mem::take(&mut diving.failures_left) > 0 {
            diving.is_overdue = false;
            diving.next = now + now / 8 + diving.rest * (now - diving.start);
        }
    }

    pub(super) fn fail_dive(&mut self) {
        match self.diving.failures_left {
            0 | 1 => self.end_dive(),
            _ => self.diving.failures_left -= 1,
        }
    }

    /// Moves a narrow column that is nearly there. Every other dive only raises, which settles most.
    pub(super) fn round(&mut self) -> Option<Branch> {
        let skipped = (self.diving.count % 2) as usize;
        let open = Vec::from_iter(
            self.open_columns().flat_map(|column| self.sides(column).into_iter().skip(skipped)),
        );
        self.simplex.work += self.ranges.len();
        let mut rng = self.rng.fork();
        let score = |branch: Branch| {
            let [low, high] = self.bounds[branch.column];
            let distance = self.distance(branch) * if branch.is_up { 1.0 } else { 3.0 };
            (distance + 0.1 * rng.f64() + 3.0 * f64::from(high - low > 1), branch)
        };
        Some(open.into_iter().map(score).min_by(|a, b| a.0.total_cmp(&b.0))?.1)
    }
}
