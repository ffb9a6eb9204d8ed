//! Forgetting the learned clauses that are least likely to be used again.

use std::cmp::Reverse;

use super::slow_log;
use crate::base::{ClauseRef, Options, Reason};
use crate::engines::cdcl::clauses::MAX_USED;
use crate::engines::cdcl::engine::{Engine, Refuted};

/// A rebuild pays once one variable in this many is fixed.
const FIXED_RATIO: usize = 50;

#[derive(Clone, Default)]
pub struct Reduction {
    /// No learned clause lies before this.
    pub first_learned: ClauseRef,
    /// The words of the arena that explanations have taken since it was compacted.
    pub explained: usize,
}

impl Engine {
    #[inline]
    pub fn is_reduce_due(&self) -> bool {
        self.schedules.reduce.is_due(self.stats.conflicts)
    }

    pub fn reduce(&mut self) -> Result<(), Refuted> {
        let Options { team_reduce, reduce_interval, .. } = self.options;
        let interval = if self.link.is_some() { team_reduce } else { reduce_interval } as f64;
        self.schedules
            .reduce
            .advance(self.stats.conflicts, |count| interval * (count as f64).sqrt());
        self.review_propagators();
        if self.reduction.explained > 0 {
            self.drop_explanations();
        }
        let start = self
            .arena
            .clauses_from(self.reduction.first_learned)
            .find(|&clause| self.arena.is_learned(clause));
        let Some(start) = start else { return Ok(()) };

        let mut candidates = self.age_clauses(start);
        let fraction = 0.9 - 0.4 / slow_log(self.schedules.reduce.count);
        let kept = candidates.len() - (candidates.len() as f64 * fraction) as usize;
        if kept < candidates.len() {
            candidates.select_nth_unstable(kept);
            candidates[kept..].iter().for_each(|&(.., clause)| self.discard(clause.0));
        }
        self.collect_garbage(start);
        if !self.keeps_clauses && self.trail.end_of(0) * FIXED_RATIO > self.num_vars() {
            self.return_to_root()?;
            self.clean_up()?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn are_explanations_due(&self) -> bool {
        self.reduction.explained > self.options.explained_words as usize + 4 * self.num_vars()
    }

    /// Compacting drops explanations, so none may be a reason then.
    pub(super) fn drop_explanations(&mut self) {
        self.backtrack(0);
        self.reduction.explained = 0;
        self.collect_garbage(self.reduction.first_learned);
    }

    /// Ages all learned clauses, and lists the unprotected ones so that the best sort first.
    fn age_clauses(&mut self, start: ClauseRef) -> Vec<(u32, u32, Reverse<ClauseRef>)> {
        let Options { core_glue, core_reductions, middle_glue, .. } = self.options;
        let mut candidates = Vec::new();
        let mut cursor = start;
        while let Some(clause) = self.arena.next(&mut cursor) {
            if !self.arena.is_learned(clause) {
                continue;
            }
            let (used, glue) = (self.arena.used(clause), self.arena.glue(clause));
            self.arena.set_used(clause, used.saturating_sub(1));
            let age = u64::from(MAX_USED - used);
            let is_protected = (u64::from(glue) <= core_glue && age < core_reductions)
                || (u64::from(glue) <= middle_glue && age < 2)
                || self.trail.implied_by(clause, self.watched(clause)).is_some();
            if !is_protected {
                candidates.push((glue, self.arena.size(clause) as u32, Reverse(clause)));
            }
        }
        candidates
    }

    fn collect_garbage(&mut self, start: ClauseRef) {
        let Self { arena, watches, trail, .. } = self;
        let keeps_watches = !watches.is_sparse();
        if keeps_watches {
            watches.unwatch_from(start);
        }
        arena.compact_from(start, |old, new, watched| {
            if let Some(literal) = trail.implied_by(old, watched) {
                trail.assigned[literal.var()].reason = Reason::long(new);
            }
            if keeps_watches {
                watches.watch(new, watched);
            }
        });
        if !keeps_watches {
            self.rebuild_watches();
        }
        self.reduction.first_learned = start;
    }
}
