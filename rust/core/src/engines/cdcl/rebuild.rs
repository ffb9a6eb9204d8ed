//! Starting afresh at the root: clean clauses, dense variables and new watches.
//!
//! Simplifiers call [`Engine::detach`], change clauses freely, and finish with
//! [`Engine::rebuild`]. So during search no variable is eliminated, and irredundant clauses lie
//! before learned ones, where reductions need not move them.

use std::mem::take;

use super::data::{Place, Watches};
use super::engine::{Engine, Refuted};
use crate::base::{ClauseRef, Lit, Renaming, Table, Trail};

impl Engine {
    /// Drops all watches, and hands over the binary clauses, which lived there.
    pub fn detach(&mut self) -> Vec<[Lit; 2]> {
        debug_assert_eq!(self.trail.level(), 0);
        let mut binaries = Vec::with_capacity(self.watches.num_binaries());
        take(&mut self.watches).all_binaries().for_each(|binary| binaries.push(binary));
        binaries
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

    /// Sheds the root-level units, if there are any.
    pub fn clean_up(&mut self) -> Result<(), Refuted> {
        while self.trail.len() > 0 {
            let binaries = self.detach();
            self.rebuild(binaries)?;
        }
        Ok(())
    }

    /// Ends a detached phase. The arena may hold clauses of one or two literals until now.
    pub fn rebuild(&mut self, mut binaries: Vec<[Lit; 2]>) -> Result<(), Refuted> {
        let keep = |var| self.trail.is_free(var) && !self.flags[var].removed;
        let renaming = Renaming::keeping(self.vars().map(keep));
        let (mut units, mut renamed) = (Vec::new(), Vec::new());
        binaries.retain_mut(|binary| {
            if self.rename_clause(binary, false, &renaming, &mut renamed) {
                match renamed[..] {
                    [a, b] => *binary = [a, b],
                    _ => units.extend(&renamed),
                }
            }
            renamed.len() == 2
        });
        let mut arena = take(&mut self.arena);
        let first_learned = arena.rewrite_all(|clause, learned, renamed| {
            if self.rename_clause(clause, learned, &renaming, renamed) {
                match renamed[..] {
                    [] | [_] => units.extend(&*renamed),
                    [a, b] => binaries.push([a, b]),
                    _ => return true,
                }
            }
            false
        });
        self.arena = arena;
        self.reduction.first_learned = first_learned;

        self.rename_variables(&renaming);
        self.watches = Watches::build(self.num_vars(), &binaries, &self.arena);
        drop(binaries);
        self.watches.deduplicate_binaries(|binary| self.proof.delete(&self.numbering, &binary));
        self.stats.ticks += self.formula_size() / 4;
        if self.is_refuted {
            return Err(Refuted);
        }
        units.into_iter().try_for_each(|unit| self.assign_unit(unit))?;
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
            if self.proof.is_on() {
                let free = clause.iter().copied().filter(|&lit| self.trail.value(lit) == 0);
                self.log_add(&free.collect::<Vec<_>>());
            }
        }
        self.log_delete(clause);
        stays
    }

    fn rename_variables(&mut self, renaming: &Renaming) {
        let num_vars = renaming.num_kept();
        if num_vars == self.num_vars() {
            return;
        }
        self.repair.forget();
        for &unit in self.trail.literals() {
            self.numbering.retire(unit.var(), Place::Fixed(!unit.is_negative()));
        }
        self.slacks.rename(renaming, &self.trail);
        self.parity.rename(renaming, &self.trail);
        self.trail = Trail::with_vars(num_vars);
        self.marks = Table::per_lit(num_vars, false);
        self.numbering.rename(renaming);
        self.flags.rename(renaming);
        self.phases.rename(renaming);
        self.queue.rename(renaming);
        self.heap.rename(renaming);
        self.refill_decision_order();
    }
}
