//! Answering a call by mending the last model.
//!
//! Search assigns every variable, though a few new assumptions seldom change many. Here only the
//! clauses that lose a true literal are looked at, and all other variables keep their old values.
//!
//! Invariant: `Known::is_true` satisfies `Clauses`, which are equivalent to the engine's. Adding a
//! clause or a variable, or renumbering, forgets both.

use std::sync::Arc;

use super::Backoff;
use crate::base::{Lists, Lit, Shortage, Var};
use crate::engines::cdcl::data::{Trail, Unchecked};
use crate::engines::cdcl::engine::Engine;
use crate::engines::cdcl::propagators::Propagator;

/// About what a search without conflicts would cost.
const TICKS_PER_VARIABLE: u64 = 4;
const BYTES_PER_WORD: usize = 24;

#[derive(Clone, Default)]
pub struct Repair {
    models: u64,
    known: Option<Box<Known>>,
}

#[derive(Clone)]
struct Known {
    clauses: Arc<Clauses>,
    is_true: Unchecked<Lit, bool>,
    backoff: Backoff,
}

struct Clauses {
    literals: Lists<Lit>,
    occurrences: Lists<u32>,
}

impl Repair {
    #[inline]
    pub fn forget(&mut self) {
        *self = Self::default();
    }

    /// A variable's value in the model that the last successful repair made.
    #[inline]
    pub fn value(&self, var: Var) -> bool {
        self.known.as_ref().is_some_and(|known| known.is_true[var.positive()])
    }
}

impl Known {
    fn clauses_with(&self, literal: Lit) -> impl ExactSizeIterator<Item = &[Lit]> {
        let Clauses { literals, occurrences } = &*self.clauses;
        occurrences[literal.index()].iter().map(|&index| &literals[index as usize])
    }

    /// By the trail, or else by the old model.
    #[inline]
    fn holds(&self, trail: &Trail, literal: Lit) -> bool {
        let value = trail.value(literal);
        value > 0 || value == 0 && self.is_true[literal]
    }

    /// The free literal of `clause` that would make the fewest other clauses false.
    fn cheapest(&self, clause: &[Lit], trail: &Trail, ticks: &mut u64) -> Option<Lit> {
        clause.iter().copied().filter(|&lit| trail.value(lit) == 0).min_by_key(|&lit| {
            *ticks += self.clauses_with(!lit).len() as u64;
            let breaks = |other: &&[Lit]| other.iter().all(|&l| l == !lit || !self.holds(trail, l));
            self.clauses_with(!lit).filter(breaks).count()
        })
    }

    fn adopt(&mut self, literals: &[Lit]) {
        literals.iter().for_each(|&lit| (self.is_true[lit], self.is_true[!lit]) = (true, false));
    }
}

impl Engine {
    /// To be called when the trail is a model.
    pub fn remember_model(&mut self) {
        self.repair.models += 1;
        if self.repair.models == self.options.repair_models + 1
            && self.options.repair
            && self.propagators.iter().all(Propagator::is_redundant)
            && Shortage::probe(BYTES_PER_WORD * self.formula_size() as usize).is_ok()
        {
            let mut literals = Lists::default();
            self.for_each_irredundant(|clause| literals.push(clause.iter().copied()));
            let occurrences = Lists::grouped(2 * self.num_vars(), literals.memberships());
            self.repair.known = Some(Box::new(Known {
                clauses: Arc::new(Clauses { literals, occurrences }),
                is_true: Unchecked::per_lit(self.num_vars(), false),
                backoff: Backoff::default(),
            }));
        }
        self.repair.known.iter_mut().for_each(|known| known.adopt(self.trail.literals()));
    }

    /// Tells whether [`Repair::value`] now gives a model in which the assumptions hold.
    pub fn repair_model(&mut self) -> bool {
        if self.is_refuted || self.phases.has_forced || self.keeps_trail {
            return false;
        }
        let Some(mut known) = self.repair.known.take() else { return false };
        let (level, mut is_mended) = (self.trail.level(), false);
        // A search that was cut short may have left literals to propagate.
        if self.trail.propagated == self.trail.len() && known.backoff.is_ready() {
            if self.propagate_open_assumptions() {
                is_mended = self.mend(&known);
                known.backoff.record(is_mended);
            }
            match is_mended {
                true => known.adopt(&self.trail.literals()[self.trail.end_of(0)..]),
                false => self.backtrack_probe(level),
            }
        }
        self.repair.known = Some(known);
        is_mended
    }

    /// Decides until every clause holds, and gives up at the first real dead end.
    fn mend(&mut self, known: &Known) -> bool {
        let limit = self.stats.ticks + TICKS_PER_VARIABLE * self.num_vars() as u64 + 1000;
        let mut next = self.trail.end_of(0);
        while let Some(&changed) = self.trail.literals().get(next) {
            next += 1;
            if known.is_true[changed] {
                continue;
            }
            for clause in known.clauses_with(!changed) {
                self.stats.ticks += 1;
                while !clause.iter().any(|&literal| known.holds(&self.trail, literal)) {
                    let choice = known.cheapest(clause, &self.trail, &mut self.stats.ticks);
                    if self.stats.ticks > limit || !choice.is_some_and(|l| self.try_both_ways(l)) {
                        return false;
                    }
                    self.stats.decisions += 1;
                }
            }
        }
        true
    }

    fn try_both_ways(&mut self, literal: Lit) -> bool {
        let level = self.trail.level();
        [literal, !literal].into_iter().any(|decision| {
            self.backtrack_probe(level);
            self.trail.decide(decision);
            self.propagate().is_none()
        })
    }
}
