//! Starting afresh at the root: clean clauses, dense variables and new watches.
//!
//! Simplifiers call [`Engine::detach`], change clauses freely, and finish with
//! [`Engine::rebuild`]. So during search no variable is eliminated, and irredundant clauses lie
//! before learned ones, where reductions need not move them.

use std::mem::take;

use super::{Origin, Watches};
use crate::base::{ClauseRef, Lit, Renaming};
use crate::engines::cdcl::data::{Place, Trail, Unchecked};
use crate::engines::cdcl::engine::{Engine, Refuted};
use crate::proof::Rule;

impl Engine {
    /// Drops all watches. The binary clauses, which lived there, wait for the rebuild.
    pub fn detach(&mut self) {
        debug_assert_eq!(self.trail.level(), 0);
        self.pending.binaries.reserve(self.watches.num_binaries());
        take(&mut self.watches)
            .all_binaries()
            .for_each(|binary| self.pending.binaries.push(binary));
    }

    /// Detaches, and makes the binary clauses like any others.
    pub fn detach_into_arena(&mut self) {
        self.detach();
        take(&mut self.pending.binaries).iter().for_each(|binary| _ = self.arena.push(binary));
    }

    /// Detaches, and deletes the binary clauses that are not live, in the order of the watches.
    pub fn detach_keeping(&mut self, is_live: &[bool]) {
        for (binary, &stays) in take(&mut self.watches).all_binaries().zip(is_live) {
            if stays {
                self.pending.binaries.push(binary);
            } else {
                self.log(Rule::Deletion, &binary);
                self.note_removed(&binary);
            }
        }
    }

    /// Replaces each literal of the detached binary clauses by one that is proved equal.
    pub fn substitute_in_binaries(&mut self, equal: impl Fn(Lit) -> Lit) {
        let mut binaries = take(&mut self.pending.binaries);
        binaries.retain_mut(|binary| {
            let [a, b] = binary.map(&equal);
            if [a, b] != *binary {
                if a == b {
                    self.add_unwatched(&[a], Origin::Implied);
                } else if a != !b {
                    self.log(Rule::Implied, &[a, b]);
                    self.note_added(&[a, b]);
                }
                self.note_removed(&[a, b]);
                self.log(Rule::Deletion, binary);
                *binary = [a, b];
            }
            a.var() != b.var()
        });
        self.pending.binaries = binaries;
    }

    pub fn deduplicate_binaries(&mut self) {
        let Self { watches, proof, numbering, .. } = self;
        watches.deduplicate_binaries(|binary| proof.log(Rule::Deletion, numbering, &binary));
    }

    /// Watches the clauses that were added since the last call.
    pub fn attach_pending(&mut self) {
        if self.pending.long_from.is_none() && self.pending.binaries.is_empty() {
            return;
        }
        let pending = take(&mut self.pending);
        let long_from = pending.long_from.unwrap_or(self.arena.end());
        if long_from == ClauseRef::default() && self.watches.num_binaries() == 0 {
            self.watches = Watches::build(self.num_vars(), &pending.binaries, &self.arena);
            return;
        }
        pending.binaries.into_iter().for_each(|[a, b]| self.watches.add_binary(a, b));
        let mut cursor = long_from;
        while let Some(clause) = self.arena.next(&mut cursor) {
            self.watch(clause);
        }
    }

    /// Gives the watch lists a new pool. No clause may be pending.
    pub fn rebuild_watches(&mut self) {
        let binaries = Vec::from_iter(take(&mut self.watches).all_binaries());
        self.watches = Watches::build(self.num_vars(), &binaries, &self.arena);
    }

    /// Sheds the root-level units, if there are any.
    pub fn clean_up(&mut self) -> Result<(), Refuted> {
        while self.trail.len() > 0 {
            self.detach();
            self.rebuild()?;
        }
        Ok(())
    }

    /// Ends a detached phase. The arena may hold clauses of one or two literals until now.
    pub fn rebuild(&mut self) -> Result<(), Refuted> {
        let keep = |var| self.trail.is_free(var) && !self.flags[var].removed;
        self.rebuild_with(&Renaming::keeping(self.vars().map(keep)))
    }

    /// The same with new numbers for exactly the variables that are free and not removed.
    pub fn rebuild_with(&mut self, renaming: &Renaming) -> Result<(), Refuted> {
        let mut binaries = take(&mut self.pending).binaries;
        let (mut units, mut renamed) = (Vec::new(), Vec::new());
        binaries.retain_mut(|binary| {
            if self.rename_clause(binary, false, renaming, &mut renamed) {
                match renamed[..] {
                    [a, b] => *binary = [a, b],
                    _ => units.extend(&renamed),
                }
            }
            renamed.len() == 2
        });
        let mut arena = take(&mut self.arena);
        let first_learned = arena.rewrite_all(|clause, learned, renamed| {
            if self.rename_clause(clause, learned, renaming, renamed) {
                match renamed[..] {
                    [] | [_] => units.extend(&*renamed),
                    [a, b] => binaries.push([a, b]),
                    _ => return true,
                }
            }
            false
        });
        if !renaming.keeps_order() {
            arena.sort_before(first_learned, renaming.num_kept());
        }
        self.arena = arena;
        self.reduction.first_learned = first_learned;

        self.rename_variables(renaming);
        self.watches = Watches::build(self.num_vars(), &binaries, &self.arena);
        drop(binaries);
        self.deduplicate_binaries();
        self.stats.ticks += self.formula_size() / 4;
        if self.is_refuted {
            return Err(Refuted);
        }
        units.into_iter().try_for_each(|unit| self.add_unit(unit, Origin::Given))?;
        self.propagate_root()
    }

    /// Fills `renamed` with what remains of a clause, and tells whether the clause stays.
    #[inline]
    fn rename_clause(
        &mut self,
        clause: &[Lit],
        learned: bool,
        renaming: &Renaming,
        renamed: &mut Vec<Lit>,
    ) -> bool {
        renamed.clear();
        renamed.extend(clause.iter().filter_map(|&literal| renaming.lit(literal)));
        if renamed.len() == clause.len() {
            return true;
        }
        let ends_clause = |&lit: &Lit| self.trail.value(lit) > 0 || self.flags[lit.var()].removed;
        let stays = !clause.iter().any(ends_clause);
        if !stays {
            renamed.clear();
            if !learned {
                self.note_removed(clause);
            }
        } else if renamed.is_empty() {
            self.refute();
        } else {
            if !learned {
                self.note_added(clause);
            }
            if self.proof.is_some() {
                let free = clause.iter().copied().filter(|&lit| self.trail.value(lit) == 0);
                self.log(Rule::Implied, &free.collect::<Vec<_>>());
            }
        }
        self.log(Rule::Deletion, clause);
        stays
    }

    fn rename_variables(&mut self, renaming: &Renaming) {
        let num_vars = renaming.num_kept();
        if num_vars == self.num_vars() && renaming.keeps_order() {
            return;
        }
        self.repair.forget();
        self.rename_propagators(renaming);
        for &unit in self.trail.literals() {
            self.numbering.retire(unit.var(), Place::Fixed(!unit.is_negative()));
        }
        self.trail = Trail::with_vars(num_vars);
        self.marks = Unchecked::per_lit(num_vars, false);
        self.numbering.rename(renaming);
        self.flags.rename(renaming);
        self.phases.rename(renaming);
        self.queue.rename(renaming);
        self.heap.rename(renaming);
        self.refill_decision_order();
    }
}
