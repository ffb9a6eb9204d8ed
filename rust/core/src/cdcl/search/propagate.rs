//! Unit propagation on two watched literals.

use crate::Lit;
use crate::cdcl::data::{ClauseRef, Conflict, Reason, Watch};
use crate::cdcl::engine::{Engine, Refuted};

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
        if self.proof.is_on() {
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
        *ticks += slots.len() / WATCHES_PER_TICK;
        let (mut next, mut kept) = (slots.start, slots.start);
        let mut conflict = None;
        while next < slots.end {
            let watch = self.watches.get(next);
            next += 1;
            self.watches.set(kept, watch);
            kept += 1;
            if self.trail.value(watch.blocker) > 0 {
                continue;
            }
            *ticks += 1;
            let clause = watch.clause;
            let [a, b] = self.watched(clause);
            let other = Lit::from_code(a.code() ^ b.code() ^ falsified.code());
            let other_value = self.trail.value(other);
            if other_value > 0 {
                self.watches.set(kept - 1, Watch { blocker: other, clause });
            } else if let Some(position) = self.find_unfalsified(clause) {
                let replacement = self.arena.literal(clause, position);
                self.arena.set_search_position(clause, position);
                self.arena.set_literal(clause, 0, other);
                self.arena.set_literal(clause, 1, replacement);
                self.arena.set_literal(clause, position, falsified);
                let moved = Watch { blocker: other, clause };
                if !self.watches.try_push(replacement, moved) {
                    self.deferred.push((replacement, moved));
                }
                kept -= 1;
                *ticks += 1;
            } else if clause == ignored {
            } else if other_value == 0 {
                let level = self.implication_level(clause, falsified, other);
                self.trail.assign(other, level, Reason::long(clause));
                self.watches.prefetch(!other);
            } else {
                conflict = Some(Conflict::Long(clause));
                break;
            }
        }
        for slot in next..slots.end {
            self.watches.set(kept, self.watches.get(slot));
            kept += 1;
        }
        self.watches.truncate(falsified, kept);
        while let Some((literal, watch)) = self.deferred.pop() {
            self.watches.push(literal, watch);
        }
        conflict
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
                self.proof.add(&self.numbering, &[literal]);
            }
        }
    }
}
