//! Looking for a model near one that new clauses have ruled out.
//!
//! Search tends to end far from the old model, and so breaks lazy constraints that held there. Here
//! the old values are held, all on the level after the assumptions. Conflicts on that level release
//! the values that they rest on, so the free region grows breadth first until it has a model.
//!
//! Analysis needs a level to have one decision. So it never sees a conflict on the held level, and
//! that level is gone before the ordinary search goes on.

use std::any::Any;
use std::mem::{replace, take};

use super::Backoff;
use crate::base::{Conflict, Control, Limits, Lit, Reason, Table, Var};
use crate::engines::cdcl::data::Outer;
use crate::engines::cdcl::engine::{Engine, Refuted};
use crate::engines::cdcl::propagators::linear::Linear;
use crate::engines::cdcl::room::Stage;

#[derive(Clone, Default)]
pub struct Nearby {
    /// What the next search stays near, unless it is empty.
    model: Vec<Outer>,
    backoff: Backoff,
}

impl Engine {
    /// If the trail is a model, the next search begins near it.
    pub fn stay_near_trail(&mut self) {
        if self.options.nearby && self.trail.is_complete() && self.nearby.backoff.is_ready() {
            let outers = self.trail.literals().iter().map(|&literal| self.numbering.outer(literal));
            self.nearby.model = outers.collect();
        }
    }

    /// On success the trail is left complete.
    pub fn search_nearby(&mut self, limits: Limits, control: &mut Control) -> Result<(), Refuted> {
        let model = take(&mut self.nearby.model);
        // Other propagators may have lazy reasons, or be unable to go on past a conflict.
        if model.is_empty()
            || self.is_refuted
            || self.phases.has_forced
            || !self.propagators.iter().all(|each| (each as &dyn Any).is::<Linear>())
        {
            return Ok(());
        }
        self.attach_pending();
        self.backtrack_to_assumptions();
        // While this succeeds, the ordinary search never gets to its periodic jobs.
        if self.is_reduce_due() && self.has_room(Stage::Search, control) {
            self.reduce()?;
        } else if self.are_explanations_due() {
            self.drop_explanations();
        }
        let model = Vec::from_iter(model.iter().filter_map(|&outer| self.numbering.inner(outer)));
        let start = self.stats.ticks;
        let is_found = self.grow_region(&model, limits, control)?;
        self.nearby.backoff.record(is_found);
        self.options.credit(|all| &all.nearby, is_found);
        let found = if is_found { self.trail.literals().to_vec() } else { Vec::new() };
        self.backtrack_to_assumptions();
        model.iter().for_each(|&literal| self.phases.save(literal));
        for literal in found {
            assert!(self.propagate_fully()?.is_none(), "a model has no conflict");
            if self.trail.value(literal) == 0 {
                self.trail.decide(literal);
            }
        }
        self.simplification.ticks += self.stats.ticks - start;
        Ok(())
    }

    fn held_level(&self) -> u32 {
        self.assumptions.len() as u32 + 1
    }

    fn backtrack_to_assumptions(&mut self) {
        self.backtrack(self.trail.level().min(self.held_level() - 1));
    }

    /// Tells whether the trail is a model.
    fn grow_region(
        &mut self,
        model: &[Lit],
        limits: Limits,
        control: &mut Control,
    ) -> Result<bool, Refuted> {
        let (start, max_ticks) = (self.stats, self.options.nearby_passes * self.size());
        let mut is_released = Table::per_var(self.num_vars(), false);
        loop {
            if let Some(conflict) = self.propagate_fully()? {
                let levels = conflict.literals(&self.arena).iter().map(|&l| self.trail.level_of(l));
                if levels.max() == Some(self.held_level()) {
                    let conflicts = self.all_conflicts(conflict)?;
                    self.release(&conflicts, &mut is_released);
                    self.backtrack_to_assumptions();
                } else {
                    self.analyze(conflict)?;
                }
            } else if self.has_open_assumption() {
                if self.decide_assumption().is_some() {
                    return Ok(false);
                }
            } else if self.trail.is_complete() {
                return Ok(true);
            } else if self.stats.ticks - start.ticks > max_ticks
                || self.stats.conflicts - start.conflicts > self.options.nearby_conflicts
                || limits.are_reached(&self.stats)
                || self.must_stop(control)
            {
                return Ok(false);
            } else if self.trail.level() < self.held_level() {
                self.hold(model, &is_released);
            } else {
                let var = self.next_variable();
                self.stats.decisions += 1;
                self.trail.decide(var.with_value(self.phases.of(var).saved));
            }
        }
    }

    /// Opens the held level. The released variables get their old values as phases.
    fn hold(&mut self, model: &[Lit], is_released: &Table<Var, bool>) {
        self.trail.open_level();
        for &literal in model {
            if is_released[literal.var()] {
                self.phases.save(literal);
            } else if self.trail.value(literal) == 0 {
                self.trail.assign(literal, self.held_level(), Reason::NONE);
            }
        }
    }

    /// Propagates on past `first`, so that the region grows around all new clauses at once.
    fn all_conflicts(&mut self, first: Conflict) -> Result<Vec<Conflict>, Refuted> {
        // A long linear constraint is a conflict anew with each false literal.
        let (mut conflicts, limit) = (vec![first], self.stats.ticks + self.size());
        while self.stats.ticks < limit
            && let Some(conflict) = self.propagate_fully()?
        {
            conflicts.push(conflict);
        }
        Ok(conflicts)
    }

    fn release(&self, conflicts: &[Conflict], is_released: &mut Table<Var, bool>) {
        let (Self { trail, arena, .. }, level) = (self, self.held_level());
        let mut is_seen = Table::per_var(self.num_vars(), false);
        let mut open = Vec::from_iter(conflicts.iter().map(|conflict| conflict.literals(arena)));
        while let Some(clause) = open.pop() {
            let mut released = 0;
            for literal in clause.iter().filter(|&&literal| trail.level_of(literal) >= level) {
                let (var, reason) = (literal.var(), &trail.assigned[literal.var()].reason);
                if *reason == Reason::NONE {
                    // A long clause would free most of the formula.
                    is_released[var] |= released < self.options.nearby_release;
                    released += 1;
                } else if !replace(&mut is_seen[var], true) {
                    open.push(reason.literals(arena));
                }
            }
        }
    }
}
