//! Letting searches take turns on one thread.
//!
//! One [`Meter`] stands for the whole call. It gives each search its turn, books the work, and holds
//! all searches together to the caller's limits. Its owner chooses the turns.

use super::cdcl::Solver;
use crate::base::{Control, Effort, Limits, Meter, Stats};
use crate::problem::{Outcome, SolveError};

/// A search that goes on from where it was paused.
pub(crate) trait Resumable {
    /// The counters that its limits refer to.
    fn own_stats(&self) -> Stats;

    /// Searches on until those reach `limits`, and adds its work to `stats`.
    fn resume(&mut self, limits: Limits, control: &mut Control, stats: &mut Stats) -> Answer;
}

pub type Answer = Result<Outcome, SolveError>;

impl Resumable for Solver {
    fn own_stats(&self) -> Stats {
        Solver::own_stats(self)
    }

    fn resume(&mut self, limits: Limits, control: &mut Control, stats: &mut Stats) -> Answer {
        let before = self.stats();
        let answer = self.run(limits, control, &mut ());
        stats.absorb(&self.stats().since(&before));
        answer
    }
}

/// Lengths that grow geometrically, so that a search that is of no use costs a fixed share.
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
        let (now, Effort { conflicts, ticks }) = (search.own_stats(), effort.into());
        let limits = self.limits().moved(self.stats, &now).within(&now, conflicts, ticks);
        search.resume(limits, self.control, self.stats)
    }

    /// Whether the whole call must end after a turn that gave `outcome`.
    pub(crate) fn ends_with(&mut self, outcome: &Outcome) -> bool {
        !matches!(outcome, Outcome::Unknown) || self.is_stopped()
    }
}
