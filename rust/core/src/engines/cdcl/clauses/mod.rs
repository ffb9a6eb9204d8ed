//! The one place where clauses come and go.
//!
//! The methods that store or drop a clause are private to this folder, and each way in takes an
//! [`Origin`]. So no technique can change the clauses behind the proof's back.

mod arena;
mod midway;
mod proof_log;
mod rebuild;
mod watches;

pub use arena::{Arena, MAX_USED};
pub use proof_log::{Origin, ProofLog};
pub use watches::Watches;

use super::engine::{Engine, Refuted};
use crate::base::{ClauseRef, Lit, Reason};
use crate::proof::Rule;

/// Clauses that were added but are not watched yet.
#[derive(Clone, Default)]
pub struct Pending {
    binaries: Vec<[Lit; 2]>,
    long_from: Option<ClauseRef>,
}

impl Engine {
    /// The binary clauses, then the long ones that were not learned.
    pub fn for_each_irredundant(&self, mut visit: impl FnMut(&[Lit])) {
        self.watches.all_binaries().for_each(|binary| visit(&binary));
        self.arena.irredundant().for_each(|clause| visit(self.arena.literals(clause)));
    }

    /// Assigns an implied literal at the root, without propagating it.
    pub fn derive_unit(&mut self, literal: Lit) -> Result<(), Refuted> {
        debug_assert_eq!(self.trail.level(), 0);
        if self.trail.value(literal) <= 0 {
            self.log(Rule::Implied, &[literal]);
            self.export(&[literal], 0);
        }
        self.add_unit(literal, Origin::Given)
    }

    /// Assigns a literal at the root, without propagating it.
    pub fn add_unit(&mut self, literal: Lit, origin: Origin) -> Result<(), Refuted> {
        self.log_origin(origin, &[literal]);
        match self.trail.value(literal) {
            0 => self.trail.assign(literal, 0, Reason::NONE),
            1 => {}
            _ => return Err(self.refute()),
        }
        Ok(())
    }

    /// Adds a learned clause as [`add_watched`](Self::add_watched) does, and offers it to other threads.
    #[inline]
    pub fn derive(&mut self, clause: &[Lit], glue: u32) -> Reason {
        let reason = self.add_watched(clause, Origin::Implied, Some(glue));
        if clause.len() == 2 {
            self.note_added(clause);
        }
        self.export(clause, if clause.len() == 2 { 1 } else { glue });
        reason
    }

    /// Adds a clause that watches its first two literals, and returns it as a reason for the first.
    /// With a glue it may be forgotten, unless it is binary.
    #[inline]
    pub fn add_watched(&mut self, clause: &[Lit], origin: Origin, glue: Option<u32>) -> Reason {
        self.log_origin(origin, clause);
        let stored = match (clause, glue) {
            (&[first, second], _) => {
                self.watches.add_binary(first, second);
                return Reason::binary(second);
            }
            (_, Some(glue)) => self.arena.push_learned(clause, glue),
            (_, None) => self.arena.push(clause),
        };
        self.watch(stored);
        Reason::long(stored)
    }

    /// Adds an irredundant clause of two or more free literals, to be watched by the next search.
    #[inline(always)]
    pub fn add_pending(&mut self, clause: &[Lit], origin: Origin) {
        self.log_origin(origin, clause);
        if let [a, b] = *clause {
            self.pending.binaries.push([a, b]);
        } else {
            let clause = self.arena.push(clause);
            self.pending.long_from.get_or_insert(clause);
        }
    }

    /// Adds an irredundant clause of any size, before a [`rebuild`](Self::rebuild).
    pub fn add_unwatched(&mut self, clause: &[Lit], origin: Origin) -> ClauseRef {
        self.log_origin(origin, clause);
        self.note_added(clause);
        self.arena.push(clause)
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
        self.proof.log(Rule::Deletion, &self.numbering, self.arena.literals(clause));
        self.set_aside(clause);
    }

    /// Like [`discard`](Self::discard), for a clause that may come back. The proof keeps it.
    pub fn set_aside(&mut self, clause: ClauseRef) {
        self.note_shortened(clause);
        self.arena.mark_garbage(clause);
    }

    #[inline]
    fn note_shortened(&mut self, clause: ClauseRef) {
        if !self.arena.is_learned(clause) {
            for literal in self.arena.literals(clause) {
                self.flags[literal.var()].eliminate_tried = false;
            }
        }
    }

    /// Deletes a watched clause that is not a reason.
    pub fn delete(&mut self, clause: ClauseRef) {
        self.unwatch(clause);
        self.discard(clause);
    }

    /// Replaces an unwatched clause by an implied one that is no longer.
    pub fn rewrite(&mut self, clause: ClauseRef, literals: &[Lit]) {
        self.log(Rule::Implied, literals);
        self.proof.log(Rule::Deletion, &self.numbering, self.arena.literals(clause));
        self.note_shortened(clause);
        if !self.arena.is_learned(clause) {
            self.note_added(literals);
        }
        self.arena.rewrite(clause, literals);
    }

    /// Replaces a watched clause by two or more of its literals, and watches the first two.
    pub fn shorten(&mut self, clause: ClauseRef, literals: &[Lit]) {
        self.unwatch(clause);
        if literals.len() == 2 {
            self.derive(literals, 1);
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
