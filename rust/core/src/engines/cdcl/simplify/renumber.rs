//! Numbering the variables so that those which share clauses share cache lines.
//!
//! Encoders mostly write a formula gate by gate, which is as good. One whose clauses come in no order
//! makes every later pass wait for memory, and takes about 40% longer for each tick.

use std::mem::replace;

use crate::base::{Lit, Renaming, Var};
use crate::engines::cdcl::engine::{Engine, Refuted};

/// A variable with more watches, or a longer clause, joins distant parts of the formula.
const MAX_WATCHES: usize = 24;
const MAX_SIZE: usize = 8;
/// Variables are near each other within this part of all.
const NEAR_PART: usize = 64;
const SAMPLES: usize = 500;

impl Engine {
    pub(super) fn renumber(&mut self) -> Result<(), Refuted> {
        // Propagators may rely on the order of their variables.
        if !self.options.renumber
            || (self.num_vars() as u64) < self.options.renumber_variables
            || self.propagators.iter().next().is_some()
            || !self.is_scattered()
        {
            return Ok(());
        }
        let renaming = Renaming::ordering(&self.depth_first_order(), self.num_vars());
        self.options.credit(|all| &all.renumber, renaming.num_kept());
        self.stats.ticks += self.formula_size() / 4;
        self.detach();
        self.rebuild_with(&renaming)
    }

    /// Whether, for a sample of literals, most clauses have no other variable near the literal's.
    fn is_scattered(&self) -> bool {
        let (mut far, mut all) = (0, 0);
        for literal in self.lits().step_by((self.num_vars() / SAMPLES) | 1) {
            let is_near = |other: &Lit| {
                (1..=self.num_vars() / NEAR_PART)
                    .contains(&other.var().index().abs_diff(literal.var().index()))
            };
            self.for_short_clauses(literal, |clause| {
                (far, all) = (far + usize::from(!clause.iter().any(is_near)), all + 1);
            });
        }
        2 * far > all
    }

    /// The free variables, each followed by the neighbours that it is the first to reach.
    fn depth_first_order(&self) -> Vec<Var> {
        let mut is_placed = Vec::from_iter(self.vars().map(|var| !self.trail.is_free(var)));
        let (mut order, mut open) = (Vec::with_capacity(self.num_vars()), Vec::new());
        for root in self.vars() {
            if !replace(&mut is_placed[root.index()], true) {
                order.push(root);
                open.push(root);
            }
            while let Some(var) = open.pop() {
                let first_new = order.len();
                for literal in [var.positive(), !var.positive()] {
                    self.for_short_clauses(literal, |clause| {
                        let vars = clause.iter().map(|other| other.var());
                        order
                            .extend(vars.filter(|var| !replace(&mut is_placed[var.index()], true)));
                    });
                }
                order[first_new..]
                    .iter()
                    .for_each(|var| self.watches.prefetch_list(var.positive()));
                open.extend(&order[first_new..]);
            }
        }
        order
    }

    /// Visits the short clauses that `literal` watches, unless there are many. Of a binary one it gives
    /// the other literal.
    #[inline]
    fn for_short_clauses(&self, literal: Lit, mut visit: impl FnMut(&[Lit])) {
        let (binaries, slots) =
            (self.watches.binaries(literal), self.watches.list(literal).slots());
        if binaries.len() + slots.len() <= MAX_WATCHES {
            binaries.chunks(1).for_each(&mut visit);
            let long = slots.map(|slot| self.arena.literals(self.watches.get(slot).clause()));
            long.filter(|clause| clause.len() <= MAX_SIZE).for_each(visit);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::base::Options;
    use crate::engines::cdcl::Solver;

    #[test]
    fn only_a_scattered_formula_is_renumbered() {
        let mut clauses = Vec::from_iter((1..12_000).map(|var| [var, -(var + 1), var + 2]));
        for is_shuffled in [false, true] {
            let mut solver = Solver::new(Options::default().counting_successes());
            clauses.iter().for_each(|clause| solver.add_clause(clause).unwrap());
            let engine = &mut solver.engine;
            engine.attach_pending();
            assert_eq!(engine.is_scattered(), is_shuffled);
            engine.renumber().unwrap();
            assert!(!engine.is_scattered());
            assert_eq!(engine.options.successes().any(|each| each.1 > 0), is_shuffled);
            clauses.extend((1..12_000).map(|var| [-var, var + 1, var + 3]));
            clauses.extend((1..12_000).map(|var| [var, var + 2, -(var + 3)]));
            fastrand::Rng::with_seed(0).shuffle(&mut clauses);
        }
    }
}
