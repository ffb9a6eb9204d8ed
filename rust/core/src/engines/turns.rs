//! Letting searches take turns on one thread.
//!
//! One [`Meter`] stands for the whole call. It gives each search its turn, books the work, and holds
//! all searches together to the caller's limits. Whose turn it is, and for how long, is up to its owner.

use super::cdcl::Solver;
use crate::base::{Control, Limits, Meter, Stats};
use crate::problem::{Outcome, SolveError};

/// A search that goes on from where it was paused.
pub(crate) trait Resumable {
    /// The counters that its limits refer to.
    fn counters(&self) -> Stats;

    /// Searches on until those reach `limits`, and adds its work to `stats`.
    fn resume(&mut self, limits: Limits, control: &mut Control, stats: &mut Stats) -> Answer;
}

pub(crate) type Answer = Result<Outcome, SolveError>;

impl Resumable for Solver {
    fn counters(&self) -> Stats {
        self.own_stats()
    }

    fn resume(&mut self, limits: Limits, control: &mut Control, stats: &mut Stats) -> Answer {
        let before = self.stats();
        let answer = self.run(limits, control, &mut ());
        stats.absorb(&self.stats().since(&before));
        answer
    }
}

impl Resumable for super::cutting::Search {
    fn counters(&self) -> Stats {
        self.stats()
    }

    fn resume(&mut self, limits: Limits, control: &mut Control, stats: &mut Stats) -> Answer {
        Ok(self.run(limits, control, stats))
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

/// The length of each round. They grow geometrically, so a search that is of no use costs a fixed share.
pub(crate) fn rounds(first: u64) -> impl Iterator<Item = u64> {
    std::iter::successors(Some(first), |length| Some((length + length / 2).min(1 << 40)))
}

impl Meter<'_, '_> {
    /// Once the control has said stop nothing runs, since `search` may then be loaded only in part.
    pub(crate) fn give_turn(
        &mut self,
        search: &mut impl Resumable,
        effort: impl Into<Effort>,
    ) -> Answer {
        if self.control.has_stopped() {
            return Ok(Outcome::Unknown);
        }
        let limits = self.limits_for(&search.counters(), effort.into());
        search.resume(limits, self.control, self.stats)
    }

    /// The end of a turn, for a search whose own counters stand at `now`.
    pub(crate) fn limits_for(&self, now: &Stats, effort: Effort) -> Limits {
        self.limits().moved(self.stats, now).within(now, effort.conflicts, effort.ticks)
    }

    /// Whether the whole call must end after a turn that gave `outcome`.
    pub(crate) fn ends_with(&mut self, outcome: &Outcome) -> bool {
        !matches!(outcome, Outcome::Unknown) || self.is_stopped()
    }
}
