//! Replacing the clauses of one variable by their resolvents, if there are few enough.

use std::mem::take;

use super::Eliminator;
use crate::base::{Lit, PushFiltered, Var};
use crate::engines::cdcl::data::Place;
use crate::engines::cdcl::engine::{Engine, Refuted};

/// For each clause that an elimination may add.
const LITERALS_PER_CLAUSE: usize = 4;

/// What the pivot's clause at `index` is resolved with. With a gate, whose clauses lead each side,
/// only resolvents between a gate clause and another clause are needed.
fn partners<T>(other_side: &[T], index: usize, gate: Option<[usize; 2]>) -> &[T] {
    match gate {
        None => other_side,
        Some([own, theirs]) if index < own => &other_side[theirs..],
        Some([_, theirs]) => &other_side[..theirs],
    }
}

impl Eliminator<'_> {
    pub fn try_eliminate(&mut self, var: Var) -> Result<bool, Refuted> {
        // The rarer literal is the pivot, since only its clauses are needed to rebuild a model.
        let pivot = var.with_value(self.counts[var.positive()] <= self.counts[!var.positive()]);
        let (fewer, more) = (self.counts[pivot], self.counts[!pivot]);
        if fewer > 0 && fewer + more > self.engine.options.eliminate_clauses as u32 {
            return Ok(false);
        }
        self.gather(pivot);
        let gate = if self.engine.options.gates { self.find_gate(pivot) } else { None };
        let allowed = (fewer + more) as usize + self.engine.simplification.growth_bound;
        if self.surely_exceeds(pivot, gate, allowed)
            || !self.resolve_sides(pivot, gate, allowed)
            || self.adds_too_many_literals()
        {
            return Ok(false);
        }
        let (resolvents, ends) = (take(&mut self.resolvents), take(&mut self.resolvent_ends));
        let mut start = 0;
        for &end in &ends {
            self.add(&resolvents[std::mem::replace(&mut start, end)..end])?;
        }
        (self.resolvents, self.resolvent_ends) = (resolvents, ends);
        self.engine.options.credit(|all| &all.eliminate, 1);
        self.engine.options.credit(|all| &all.gates, gate.is_some());
        self.retire(pivot);
        self.apply_units()?;
        Ok(true)
    }

    /// Long resolvents propagate later than the clauses that they replace.
    fn adds_too_many_literals(&self) -> bool {
        let Engine { arena, options, simplification, .. } = &*self.engine;
        let old: usize = self.sides.iter().flatten().map(|&clause| arena.size(clause)).sum();
        let most = old * options.eliminate_literals as usize / 100;
        self.resolvents.len() > most + LITERALS_PER_CLAUSE * simplification.growth_bound
    }

    fn gather(&mut self, pivot: Lit) {
        let Engine { arena, stats, .. } = &mut *self.engine;
        for (side, literal) in self.sides.iter_mut().zip([pivot, !pivot]) {
            stats.ticks += 1 + self.occurrences.get(literal.index()).len() as u64;
            self.occurrences.retain(literal.index(), |entry| !arena.is_garbage(entry.clause));
            side.clear();
            side.extend(self.occurrences.get(literal.index()).iter().map(|entry| entry.clause));
        }
    }

    /// A quick count of the pairs that cannot be tautologies, which is enough to reject most
    /// variables. Each clause becomes a mask of its literals, folded to 64 variables.
    fn surely_exceeds(&mut self, pivot: Lit, gate: Option<[usize; 2]>, allowed: usize) -> bool {
        let [own, theirs] = &self.sides;
        if own.len() * theirs.len() <= allowed {
            return false;
        }
        let Engine { arena, stats, .. } = &mut *self.engine;
        let mask = |clause, flip: u32| {
            let bit =
                |lit: &Lit| u128::from(lit.var() != pivot.var()) << ((lit.code() ^ flip) % 128);
            arena.literals(clause).iter().fold(0, |mask, literal| mask | bit(literal))
        };
        self.masks.clear();
        self.masks.extend(theirs.iter().map(|&clause| mask(clause, 0)));
        let mut count = 0;
        own.iter().enumerate().any(|(index, &clause)| {
            let (negated, masks) = (mask(clause, 1), partners(&self.masks, index, gate));
            count += masks.iter().filter(|&&other| other & negated == 0).count();
            stats.ticks += 1 + masks.len() as u64 / 8;
            count > allowed
        })
    }

    /// Fills `resolvents`, unless they are too many or too long.
    fn resolve_sides(&mut self, pivot: Lit, gate: Option<[usize; 2]>, allowed: usize) -> bool {
        let longest = self.engine.options.eliminate_size as usize;
        let Engine { arena, marks, stats, .. } = &mut *self.engine;
        self.resolvents.clear();
        self.resolvent_ends.clear();
        for (index, &clause) in self.sides[0].iter().enumerate() {
            let rest = || arena.literals(clause).iter().copied().filter(|&lit| lit != pivot);
            rest().for_each(|literal| marks[literal] = true);
            let fits = partners(&self.sides[1], index, gate).iter().all(|&partner| {
                let theirs = arena.literals(partner);
                stats.ticks += 1 + theirs.len() as u64 / 16;
                if theirs.iter().any(|&literal| marks[!literal]) {
                    return true;
                }
                let start = self.resolvents.len();
                self.resolvents
                    .push_filtered(arena.literals(clause).iter().map(|&lit| (lit, lit != pivot)));
                self.resolvents
                    .push_filtered(theirs.iter().map(|&lit| (lit, (lit != !pivot) & !marks[lit])));
                self.resolvent_ends.push(self.resolvents.len());
                self.resolvents.len() - start <= longest && self.resolvent_ends.len() <= allowed
            });
            rest().for_each(|literal| marks[literal] = false);
            if !fits {
                return false;
            }
        }
        true
    }

    /// Moves the variable's clauses to the extension.
    fn retire(&mut self, pivot: Lit) {
        let Engine { numbering, extension, flags, .. } = &mut *self.engine;
        let group = extension.open(numbering.outer(pivot), flags[pivot.var()].restorations);
        numbering.retire(pivot.var(), Place::Removed(group));
        flags[pivot.var()].removed = true;
        let sides = take(&mut self.sides);
        for (side, own) in sides.iter().zip([pivot, !pivot]) {
            for &clause in side {
                let Engine { numbering, extension, arena, is_incremental, .. } = &mut *self.engine;
                if own == pivot || *is_incremental {
                    let others = arena.literals(clause).iter().filter(|&&literal| literal != own);
                    extension.push(numbering.outer(own), others.map(|&lit| numbering.outer(lit)));
                }
                if *is_incremental { self.set_aside(clause) } else { self.remove(clause) }
            }
        }
        self.sides = sides;
    }
}
