//! Keeping the occurrence lists in step with the clauses.

use std::mem::take;

use super::Eliminator;
use crate::base::{ClauseRef, Heap, Lit};
use crate::engines::cdcl::clauses::Origin;
use crate::engines::cdcl::data::{Buckets, Unchecked};
use crate::engines::cdcl::engine::{Engine, Refuted};

#[derive(Clone, Copy, Default)]
pub struct Occurrence {
    pub clause: ClauseRef,
    /// Covers at least the clause's variables, and saves opening most clauses in subsumption.
    pub signature: u32,
}

#[inline]
pub fn signature(clause: &[Lit]) -> u32 {
    let bit = |literal: &Lit| (literal.code() >> 1).wrapping_mul(0x9E37_79B1) >> 27;
    clause.iter().fold(0, |bits, literal| bits | 1 << bit(literal))
}

impl<'a> Eliminator<'a> {
    pub fn new(engine: &'a mut Engine) -> Result<Self, Refuted> {
        engine.detach_into_arena();
        let num_vars = engine.num_vars();
        let mut counts = Unchecked::per_lit(num_vars, 0);
        for clause in engine.arena.irredundant() {
            engine.arena.literals(clause).iter().for_each(|&literal| counts[literal] += 1);
        }
        let mut eliminator = Self {
            engine,
            occurrences: Buckets::default(),
            collect_at: 0,
            counts,
            order: Heap::with_vars(num_vars),
            touched: Vec::new(),
            is_touched: Unchecked::per_var(num_vars, false),
            subsumers: Vec::new(),
            applied_units: 0,
            sides: Default::default(),
            masks: Vec::new(),
            resolvents: Vec::new(),
            resolvent_ends: Vec::new(),
            scratch: Vec::new(),
        };
        eliminator.connect();
        eliminator.apply_units()?;
        Ok(eliminator)
    }

    fn connect(&mut self) {
        let arena = &self.engine.arena;
        self.occurrences.reset(self.counts.iter().map(|count| count + count / 8));
        for clause in arena.irredundant() {
            let literals = arena.literals(clause);
            let occurrence = Occurrence { clause, signature: signature(literals) };
            literals.iter().for_each(|literal| self.occurrences.push(literal.index(), occurrence));
        }
        self.collect_at =
            self.words_in_use() * 5 / 4 + self.engine.options.eliminate_garbage as usize;
        self.engine.stats.ticks += self.engine.formula_size() / 4;
    }

    fn words_in_use(&self) -> usize {
        self.engine.arena.num_words() + 2 * self.occurrences.num_slots()
    }

    /// Most resolvents are soon resolved again, and would pile up as garbage.
    pub fn collect_garbage_if_due(&mut self) {
        if self.words_in_use() > self.collect_at {
            self.subsumers.clear();
            self.engine.arena.compact_from(ClauseRef::default(), |_, _, _| {});
            self.connect();
        }
    }

    /// Adds an implied clause that is not empty.
    pub fn add(&mut self, literals: &[Lit]) -> Result<(), Refuted> {
        if let [unit] = *literals {
            return self.engine.derive_unit(unit);
        }
        self.engine.stats.ticks += literals.len() as u64;
        let clause = self.engine.add_unwatched(literals, Origin::Implied);
        let occurrence = Occurrence { clause, signature: signature(literals) };
        for &literal in literals {
            let (list, arena) = (literal.index(), &self.engine.arena);
            let is_mostly_garbage =
                3 * self.counts[literal] as usize <= 2 * self.occurrences.get(list).len();
            if self.occurrences.is_full(list) && is_mostly_garbage {
                self.occurrences.retain(list, |entry| !arena.is_garbage(entry.clause));
            }
            self.occurrences.push(list, occurrence);
            self.counts[literal] += 1;
        }
        self.subsumers.push(clause);
        Ok(())
    }

    pub fn remove(&mut self, clause: ClauseRef) {
        self.engine.discard(clause);
        self.uncount(clause);
    }

    pub fn set_aside(&mut self, clause: ClauseRef) {
        self.engine.set_aside(clause);
        self.uncount(clause);
    }

    fn uncount(&mut self, clause: ClauseRef) {
        for index in 0..self.engine.arena.size(clause) {
            let literal = self.engine.arena.literal(clause, index);
            self.counts[literal] -= 1;
            self.touch(literal.var());
        }
    }

    /// Takes a literal out of a clause, but leaves its occurrence list to the caller.
    pub fn strengthen(&mut self, clause: ClauseRef, dropped: Lit) -> Result<(), Refuted> {
        let mut rest = take(&mut self.scratch);
        rest.clear();
        rest.extend(self.engine.arena.literals(clause).iter().filter(|&&lit| lit != dropped));
        self.engine.stats.ticks += 1 + rest.len() as u64 / 8;
        if let [unit] = rest[..] {
            self.engine.derive_unit(unit)?;
            self.remove(clause);
        } else {
            self.engine.rewrite(clause, &rest);
            self.counts[dropped] -= 1;
            self.touch(dropped.var());
            rest.iter().for_each(|literal| self.touch(literal.var()));
            self.subsumers.push(clause);
        }
        self.scratch = rest;
        Ok(())
    }

    /// Unit propagation that removes what it satisfies or falsifies.
    pub fn apply_units(&mut self) -> Result<(), Refuted> {
        while self.applied_units < self.engine.trail.len() {
            let unit = self.engine.trail.at(self.applied_units);
            self.applied_units += 1;
            for literal in [unit, !unit] {
                for index in 0..self.occurrences.get(literal.index()).len() {
                    let clause = self.occurrences.get(literal.index())[index].clause;
                    if self.engine.arena.is_garbage(clause) {
                    } else if literal == unit {
                        self.remove(clause);
                    } else {
                        self.strengthen(clause, literal)?;
                    }
                }
            }
        }
        Ok(())
    }
}
