//! Backward subsumption and self-subsuming resolution.

use super::Eliminator;
use super::occurrences::signature;
use crate::base::{ClauseRef, Control, Lit};
use crate::engines::cdcl::engine::Refuted;

const MAX_OCCURRENCES: u32 = 1000;
const MAX_SIZE: usize = 100;

impl Eliminator<'_> {
    /// A clause can only subsume a new one if all its variables are in new clauses.
    pub fn queue_subsumers(&mut self) {
        let engine = &mut *self.engine;
        let is_near_new = |&clause: &ClauseRef| {
            engine.arena.literals(clause).iter().all(|l| !engine.flags[l.var()].subsume_tried)
        };
        self.subsumers.clear();
        self.subsumers.extend(engine.arena.irredundant().filter(is_near_new));
        engine.flags.iter_mut().for_each(|flags| flags.subsume_tried = true);
        engine.stats.ticks += engine.formula_size() / 16;
    }

    pub fn subsume_queued(&mut self, limit: u64, control: &mut Control) -> Result<(), Refuted> {
        let mut hits = Vec::new();
        while let Some(clause) = self.subsumers.pop() {
            if !self.engine.options.subsume || self.engine.is_spent(limit, control) {
                self.subsumers.clear();
                break;
            }
            if self.engine.arena.is_garbage(clause) || self.engine.arena.size(clause) > MAX_SIZE {
                continue;
            }
            self.find_subsumed(clause, &mut hits);
            self.engine.options.credit(|all| &all.subsume, hits.len());
            for (other, dropped) in hits.drain(..) {
                if let Some(dropped) = dropped {
                    self.engine.stats.ticks += u64::from(self.counts[dropped] / 8);
                    self.occurrences.retain(dropped.index(), |entry| entry.clause != other);
                    self.strengthen(other, dropped)?;
                } else {
                    self.remove(other);
                }
            }
            self.apply_units()?;
        }
        Ok(())
    }

    /// Buckets the clauses that `clause` subsumes, or can take one literal from.
    fn find_subsumed(&mut self, clause: ClauseRef, hits: &mut Vec<(ClauseRef, Option<Lit>)>) {
        let engine = &mut *self.engine;
        let literals = engine.arena.literals(clause);
        let count = |&literal: &Lit| self.counts[literal] + self.counts[!literal];
        let rarest = literals.iter().copied().min_by_key(count).expect("no clause is empty");
        engine.stats.ticks += 1;
        if count(&rarest) > MAX_OCCURRENCES {
            return;
        }
        let own_signature = signature(literals);
        literals.iter().for_each(|&literal| engine.marks[literal] = true);
        for list in [rarest, !rarest].map(|literal| self.occurrences.get(literal.index())) {
            engine.stats.ticks += 1 + list.len() as u64 / 8;
            for entry in list.iter().filter(|entry| own_signature & !entry.signature == 0) {
                let other = entry.clause;
                engine.stats.ticks += 1;
                if other == clause
                    || engine.arena.is_garbage(other)
                    || engine.arena.size(other) < literals.len()
                {
                    continue;
                }
                let theirs = engine.arena.literals(other);
                engine.stats.ticks += theirs.len() as u64 / 16;
                let shared = theirs.iter().filter(|&&literal| engine.marks[literal]).count();
                if shared == literals.len() {
                    hits.push((other, None));
                } else if shared + 1 == literals.len()
                    && let Some(&opposed) = theirs.iter().find(|&&literal| engine.marks[!literal])
                {
                    hits.push((other, Some(opposed)));
                }
            }
        }
        literals.iter().for_each(|&literal| engine.marks[literal] = false);
    }
}
