//! Branch and bound with learning: a search that asks a [`Bounder`] after each propagation, and
//! learns from a failed bound as from any conflict.
//!
//! It never simplifies, so the variables keep the order in which the solver first met them.

use std::cmp::Reverse;

use super::Ending;
use crate::base::{Conflict, Control, Limits, Lit, Reason, Var};
use crate::engines::cdcl::Solver;
use crate::engines::cdcl::engine::{Engine, Refuted};
use crate::problem::{Model, Outcome};

/// What a bounder says about a partial assignment.
#[derive(Default)]
pub struct Verdict {
    /// Whether no extension is wanted.
    pub is_pruned: bool,
    /// Or else, free literals that hold in all that are wanted.
    pub implied: Vec<Lit>,
    /// Distinct false literals that suffice for either.
    pub reason: Vec<Lit>,
    /// Or else, the free literal to try, unless the solver is to choose.
    pub decision: Option<Lit>,
    pub ticks: u64,
}

pub trait Bounder {
    /// `values` has 1, -1 or 0 for each literal.
    fn judge(&mut self, values: &[i8], is_root: bool, verdict: &mut Verdict);
}

impl Solver {
    /// Searches on for a model that `bounder` lets through. It may only get stricter, and no other
    /// search may run on this solver. The next call first asks it about that model again.
    pub(crate) fn branch_and_bound(
        &mut self,
        bounder: &mut dyn Bounder,
        limits: Limits,
        control: &mut Control,
    ) -> Outcome {
        match self.engine.branch_and_bound(bounder, limits, control) {
            Ok(Ending::Satisfied) => {
                let mut model = Model::new(self.num_vars());
                let is_true =
                    |var| self.engine.trail.value(Var::from_index(var as usize).positive()) > 0;
                (0..self.num_vars()).for_each(|var| model.assign(var + 1, is_true(var)));
                Outcome::Sat(model)
            }
            Ok(_) => Outcome::Unknown,
            Err(Refuted) => Outcome::Unsat(Vec::new()),
        }
    }
}

impl Engine {
    fn branch_and_bound(
        &mut self,
        bounder: &mut dyn Bounder,
        limits: Limits,
        control: &mut Control,
    ) -> Result<Ending, Refuted> {
        if self.is_refuted {
            return Err(Refuted);
        }
        self.attach_pending();
        let mut verdict = Verdict::default();
        loop {
            if let Some(conflict) = self.propagate_fully()? {
                self.analyze(conflict)?;
                continue;
            }
            if limits.are_reached(&self.stats) || self.must_stop(control) {
                return Ok(Ending::Stopped);
            }
            if self.is_reduce_due() && !self.trail.is_complete() {
                self.reduce(false)?;
                continue;
            }
            if self.are_explanations_due() && !self.trail.is_complete() {
                self.drop_explanations();
                continue;
            }
            bounder.judge(self.trail.values(), self.trail.level() == 0, &mut verdict);
            self.stats.ticks += verdict.ticks;
            if verdict.is_pruned || !verdict.implied.is_empty() {
                self.obey(&mut verdict)?;
            } else if self.trail.is_complete() {
                return Ok(Ending::Satisfied);
            } else if let Some(literal) = verdict.decision {
                self.stats.decisions += 1;
                self.trail.decide(literal);
            } else if self.is_restart_due() {
                self.restart();
            } else {
                self.decide();
            }
        }
    }

    /// Reasons become learned clauses, since dropping explanations would restart the search.
    fn obey(&mut self, verdict: &mut Verdict) -> Result<(), Refuted> {
        let (reason, trail) = (&mut verdict.reason, &self.trail);
        reason.retain(|&literal| trail.level_of(literal) > 0);
        reason.sort_unstable_by_key(|&literal| Reverse(trail.level_of(literal)));
        if verdict.is_pruned {
            let conflict = match reason.len() {
                0..=2 => self.conflict_from(reason)?,
                size => {
                    let clause = self.arena.push_learned(reason, size as u32);
                    self.watch(clause);
                    Conflict::Long(clause)
                }
            };
            return self.analyze(conflict);
        }
        let level = reason.first().map_or(0, |&literal| trail.level_of(literal));
        reason.insert(0, Lit::default());
        for &literal in &verdict.implied {
            reason[0] = literal;
            let cause = match reason[..] {
                [_] => Reason::NONE,
                [_, other] => {
                    self.derive_binary([literal, other]);
                    Reason::binary(other)
                }
                _ => {
                    let clause = self.arena.push_learned(reason, reason.len() as u32);
                    self.watch(clause);
                    Reason::long(clause)
                }
            };
            self.trail.assign(literal, level, cause);
        }
        Ok(())
    }
}
