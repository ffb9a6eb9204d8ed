//! Adding, shortening and deleting clauses, with the proof and the flags kept in step.

use super::data::{Numbering, ProofLog};
use super::engine::{Engine, Refuted};
use crate::base::{ClauseRef, Lit, Reason};

impl Engine {
    #[inline]
    pub fn log_add(&mut self, clause: &[Lit]) {
        self.proof.add(&self.numbering, clause);
    }

    #[inline]
    pub fn log_delete(&mut self, clause: &[Lit]) {
        self.proof.delete(&self.numbering, clause);
    }

    /// Adds a copy of each watched clause to the proof, or deletes one.
    pub fn log_every_clause(&mut self, step: fn(&mut ProofLog, &Numbering, &[Lit])) {
        if self.proof.is_on() {
            let Self { proof, numbering, arena, watches, .. } = self;
            arena.clauses().for_each(|clause| step(proof, numbering, arena.literals(clause)));
            watches.all_binaries().for_each(|binary| step(proof, numbering, &binary));
        }
    }

    /// The binary clauses, then the long ones that were not learned.
    pub fn for_each_irredundant(&self, mut visit: impl FnMut(&[Lit])) {
        self.watches.all_binaries().for_each(|binary| visit(&binary));
        self.arena.irredundant().for_each(|clause| visit(self.arena.literals(clause)));
    }

    /// Assigns an implied literal at the root, without propagating it.
    pub fn derive_unit(&mut self, literal: Lit) -> Result<(), Refuted> {
        debug_assert_eq!(self.trail.level(), 0);
        if self.trail.value(literal) <= 0 {
            self.log_add(&[literal]);
            self.export(&[literal], 0);
        }
        self.assign_unit(literal)
    }

    /// Like [`derive_unit`](Self::derive_unit), for a unit that the proof has already.
    pub fn assign_unit(&mut self, literal: Lit) -> Result<(), Refuted> {
        match self.trail.value(literal) {
            0 => self.trail.assign(literal, 0, Reason::NONE),
            1 => {}
            _ => return Err(self.refute()),
        }
        Ok(())
    }

    /// Binary clauses count as irredundant even when they are learned.
    pub fn derive_binary(&mut self, clause: [Lit; 2]) {
        self.log_add(&clause);
        self.export(&clause, 1);
        self.note_added(&clause);
        self.watches.add_binary(clause[0], clause[1]);
    }

    /// Stores an irredundant clause of two or more free literals, to be watched by the next search.
    #[inline]
    pub fn store_pending(&mut self, clause: &[Lit]) {
        if let [a, b] = *clause {
            self.pending.binaries.push([a, b]);
        } else {
            let clause = self.arena.push(clause);
            self.pending.long_from.get_or_insert(clause);
        }
    }

    /// A new or shortened irredundant clause may subsume others, or be subsumed.
    #[inline]
    pub fn note_added(&mut self, clause: &[Lit]) {
        clause.iter().for_each(|literal| self.flags[literal.var()].subsume_tried = false);
    }

    /// With an irredundant clause fewer, its variables may have become cheap to eliminate.
    #[inline]
    pub fn note_removed(&mut self, clause: &[Lit]) {
        clause.iter().for_each(|literal| self.flags[literal.var()].eliminate_tried = false);
    }

    #[inline]
    pub fn watched(&self, clause: ClauseRef) -> [Lit; 2] {
        [self.arena.literal(clause, 0), self.arena.literal(clause, 1)]
    }

    pub fn watch(&mut self, clause: ClauseRef) {
        self.watches.watch(clause, self.watched(clause));
    }

    pub fn unwatch(&mut self, clause: ClauseRef) {
        for literal in self.watched(clause) {
            self.stats.ticks += 1 + self.watches.unwatch(literal, clause) as u64 / 16;
        }
    }

    /// Deletes a clause that is unwatched, or whose watches will go before the next propagation.
    pub fn discard(&mut self, clause: ClauseRef) {
        self.proof.delete(&self.numbering, self.arena.literals(clause));
        self.discard_unlogged(clause);
    }

    pub fn discard_unlogged(&mut self, clause: ClauseRef) {
        if !self.arena.is_learned(clause) {
            for literal in self.arena.literals(clause) {
                self.flags[literal.var()].eliminate_tried = false;
            }
        }
        self.arena.mark_garbage(clause);
    }

    /// Deletes a watched clause that is not a reason.
    pub fn delete(&mut self, clause: ClauseRef) {
        self.unwatch(clause);
        self.discard(clause);
    }

    /// Replaces an unwatched clause by an implied one that is no longer.
    pub fn rewrite(&mut self, clause: ClauseRef, literals: &[Lit]) {
        self.log_add(literals);
        self.proof.delete(&self.numbering, self.arena.literals(clause));
        if !self.arena.is_learned(clause) {
            for literal in self.arena.literals(clause) {
                self.flags[literal.var()].eliminate_tried = false;
            }
            self.note_added(literals);
        }
        self.arena.rewrite(clause, literals);
    }

    /// Replaces a watched clause by two or more of its literals, and watches the first two.
    pub fn shorten(&mut self, clause: ClauseRef, literals: &[Lit]) {
        self.unwatch(clause);
        if let &[a, b] = literals {
            self.derive_binary([a, b]);
            self.discard(clause);
        } else {
            self.rewrite(clause, literals);
            self.watch(clause);
            let glue = match self.arena.is_learned(clause) {
                true => self.arena.glue(clause),
                false => literals.len() as u32 - 1,
            };
            self.export(literals, glue);
        }
    }
}
