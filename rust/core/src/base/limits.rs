//! Limits in counted work, at which a search pauses or stops.

use super::{Control, Stats};

/// The counter values at which a search stops.
#[derive(Clone, Copy)]
pub struct Limits {
    conflicts: u64,
    propagations: u64,
    pub ticks: u64,
}

impl Limits {
    pub fn of_call(stats: &Stats, control: &Control) -> Self {
        let after = |now: u64, budget: Option<u64>| now.saturating_add(budget.unwrap_or(u64::MAX));
        Self {
            conflicts: after(stats.conflicts, control.conflicts),
            propagations: after(stats.propagations, control.propagations),
            ticks: u64::MAX,
        }
    }

    pub fn at_most(self, ticks: u64) -> Self {
        Self { ticks: self.ticks.min(ticks), ..self }
    }

    /// What is left of these limits at `now`, for a search whose counters stand at `other`.
    pub fn moved(self, now: &Stats, other: &Stats) -> Self {
        let shift = |limit: u64, now, other: u64| other.saturating_add(limit.saturating_sub(now));
        Self {
            conflicts: shift(self.conflicts, now.conflicts, other.conflicts),
            propagations: shift(self.propagations, now.propagations, other.propagations),
            ticks: shift(self.ticks, now.ticks, other.ticks),
        }
    }

    /// At most so many conflicts and ticks after `now`.
    pub fn within(self, now: &Stats, conflicts: u64, ticks: u64) -> Self {
        let conflicts = self.conflicts.min(now.conflicts.saturating_add(conflicts));
        Self { conflicts, ..self }.at_most(now.ticks.saturating_add(ticks))
    }

    pub fn without_ticks(self) -> Self {
        Self { ticks: u64::MAX, ..self }
    }

    pub fn are_reached(&self, stats: &Stats) -> bool {
        stats.conflicts >= self.conflicts
            || stats.propagations >= self.propagations
            || stats.ticks >= self.ticks
    }
}

/// How much a search may do in one turn. A plain number is ticks.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub conflicts: u64,
    pub ticks: u64,
}

impl From<u64> for Effort {
    fn from(ticks: u64) -> Self {
        Self { conflicts: u64::MAX, ticks }
    }
}
