//! Unit propagation on two watched literals.

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::base::{ClauseRef, Conflict, Lit, Reason};
use crate::engines::cdcl::clauses::Watch;
use crate::engines::cdcl::engine::{Engine, Refuted};
use crate::proof::Rule;

const WATCHES_PER_TICK: usize = 16;

impl Engine {
    /// Propagates to a fixpoint or to the first conflict.
    #[inline]
    pub fn propagate(&mut self) -> Option<Conflict> {
        self.propagate_ignoring(ClauseRef::NONE)
    }

    pub fn propagate_root(&mut self) -> Result<(), Refuted> {
        debug_assert_eq!(self.trail.level(), 0);
        self.propagate().map_or(Ok(()), |_| Err(self.refute()))
    }

    /// Propagates as if `ignored` were not there.
    pub fn propagate_ignoring(&mut self, ignored: ClauseRef) -> Option<Conflict> {
        let (first_propagated, first_assigned) = (self.trail.propagated, self.trail.len());
        let mut ticks = 0;
        let mut conflict = None;
        while conflict.is_none() && self.trail.propagated < self.trail.len() {
            let falsified = !self.trail.at(self.trail.propagated);
            self.trail.propagated += 1;
            conflict = self.visit_binaries(falsified, &mut ticks);
            if conflict.is_none() {
                conflict = self.visit_long(falsified, ignored, &mut ticks);
            }
        }
        self.stats.ticks += (ticks + self.trail.len() - first_assigned) as u64;
        self.stats.propagations += (self.trail.propagated - first_propagated) as u64;
        if self.proof.is_some() {
            self.log_root_units(first_assigned);
        }
        conflict
    }

    #[inline(always)]
    fn visit_binaries(&mut self, falsified: Lit, ticks: &mut usize) -> Option<Conflict> {
        let level = self.trail.level_of(falsified);
        let others = self.watches.binaries(falsified);
        *ticks += 1 + others.len() / (2 * WATCHES_PER_TICK);
        for &other in others {
            let value = self.trail.value(other);
            if value > 0 {
                continue;
            }
            if value < 0 {
                return Some(Conflict::Binary([falsified, other]));
            }
            self.trail.assign(other, level, Reason::binary(falsified));
            self.watches.prefetch(!other);
        }
        None
    }

    #[inline(always)]
    fn visit_long(
        &mut self,
        falsified: Lit,
        ignored: ClauseRef,
        ticks: &mut usize,
    ) -> Option<Conflict> {
        let slots = self.watches.list(falsified).slots();
        if slots.is_empty() {
            return None;
        }
        *ticks += slots.len() / WATCHES_PER_TICK;
        let (mut kept, count) = self.set_unblocked_aside(slots);
        *ticks += count;
        let mut conflict = None;
        let mut next = 0;
        while next < count {
            let clause = self.unblocked[next].clause();
            next += 1;
            let [a, b] = self.watched(clause);
            let other = Lit::from_code(a.code() ^ b.code() ^ falsified.code());
            let other_value = self.trail.value(other);
            let watch = Watch::new(other, clause);
            if other_value <= 0
                && let Some(position) = self.find_unfalsified(clause)
            {
                let replacement = self.arena.literal(clause, position);
                self.arena.set_search_position(clause, position);
                self.arena.set_literal(clause, 0, other);
                self.arena.set_literal(clause, 1, replacement);
                self.arena.set_literal(clause, position, falsified);
                self.watches.push(replacement, watch);
                *ticks += 1;
                continue;
            }
            self.watches.set(kept, watch);
            kept += 1;
            if other_value > 0 || clause == ignored {
                continue;
            }
            if other_value < 0 {
                conflict = Some(Conflict::Long(clause));
                break;
            }
            let level = self.implication_level(clause, falsified, other);
            self.trail.assign(other, level, Reason::long(clause));
            self.watches.prefetch(!other);
        }
        for index in next..count {
            self.watches.set(kept, self.unblocked[index]);
            kept += 1;
        }
        self.watches.truncate(falsified, kept);
        conflict
    }

    /// Packs the watches with a true blocker at the start of their list, and moves the others to
    /// `unblocked`. Returns the slot after the former, and the number of the latter.
    ///
    /// Which blockers are true cannot be predicted, so this pass has no branch. It also lets the
    /// cache fetch all the clauses at once, where a single loop would wait for each in turn.
    #[inline(always)]
    fn set_unblocked_aside(&mut self, slots: Range<usize>) -> (usize, usize) {
        if self.unblocked.len() < slots.len() {
            self.unblocked.resize(2 * slots.len(), Watch::default());
        }
        let (mut kept, mut count) = (slots.start, 0);
        for slot in slots {
            let watch = self.watches.get(slot);
            let is_blocked = self.trail.value(watch.blocker()) > 0;
            self.watches.set(kept, watch);
            self.unblocked[count] = watch;
            kept += usize::from(is_blocked);
            count += usize::from(!is_blocked);
            self.arena.prefetch(select_unpredictable(
                is_blocked,
                ClauseRef::default(),
                watch.clause(),
            ));
        }
        (kept, count)
    }

    /// The position of an unwatched literal that is not false.
    #[inline(always)]
    fn find_unfalsified(&self, clause: ClauseRef) -> Option<usize> {
        let middle = self.arena.search_position(clause);
        let is_usable = |&at: &usize| self.trail.value(self.arena.literal(clause, at)) >= 0;
        (middle..self.arena.size(clause)).find(is_usable).or_else(|| (2..middle).find(is_usable))
    }

    /// The highest level among the false literals of a clause that implies `implied`.
    #[inline(always)]
    fn implication_level(&self, clause: ClauseRef, falsified: Lit, implied: Lit) -> u32 {
        let level = self.trail.level_of(falsified);
        if level == self.trail.level() { level } else { self.highest_level(clause, implied) }
    }

    #[cold]
    fn highest_level(&self, clause: ClauseRef, implied: Lit) -> u32 {
        let others = self.arena.literals(clause).iter().filter(|&&literal| literal != implied);
        others.fold(0, |level, &literal| level.max(self.trail.level_of(literal)))
    }

    /// A root unit must be in the proof before its reason can be deleted.
    fn log_root_units(&mut self, from: usize) {
        for &literal in &self.trail.literals()[from..] {
            if self.trail.level_of(literal) == 0 {
                self.proof.log(Rule::Implied, &self.numbering, &[literal]);
            }
        }
    }
}
