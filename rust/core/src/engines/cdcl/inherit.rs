//! Passing on what one engine has learned to another that takes its place.

use super::Solver;
use super::clauses::Origin;
use super::data::Outer;
use super::engine::Engine;
use super::propagators::linear::Linear;
use crate::base::{Lit, Var};

impl Solver {
    /// A solver without clauses that has the same options, counters and valid literals.
    pub(crate) fn emptied(&self) -> Self {
        let mut heir = Self::new(self.engine.options.clone());
        heir.engine.numbering = self.engine.numbering.emptied();
        heir.engine.keeps_trail = self.engine.keeps_trail;
        heir.team.work = self.stats();
        heir
    }

    /// Takes over the phases of `old`, and its knowledge of the variables that this solver has met.
    /// So all that `old` implies about those must be implied here too.
    pub(crate) fn inherit(&mut self, old: &Self, keeps_phase: impl Fn(i32) -> bool) {
        let old = &*old.engine;
        let bound = old.vars().filter(|&var| old.flags[var].has_binding_phase);
        let literals = bound.filter_map(|var| Some(var.with_value(old.phases.of(var).forced?)));
        let names = literals.map(|literal| old.numbering.name_of_inner(literal));
        let phases: Vec<i32> = names.filter(|&name| keeps_phase(name)).collect();
        self.set_phases(&phases).expect("the same literals are valid");
        self.engine.inherit(old);
    }

    pub(crate) fn has_binding_phases(&self) -> bool {
        self.engine.binding.is_on
    }

    pub(crate) fn num_private(&self) -> usize {
        self.engine.numbering.num_private()
    }

    pub(crate) fn size(&self) -> u64 {
        self.engine.size()
    }
}

impl Engine {
    /// The words that the constraints and the clauses take, learned ones too.
    pub(super) fn size(&self) -> u64 {
        self.formula_size() + 8 * self.propagators.find().map_or(0, Linear::num_terms) as u64
    }

    fn inherit(&mut self, old: &Self) {
        if old.is_refuted {
            self.refute();
        }
        if self.is_refuted {
            return;
        }
        let from_outer = |heir: &Self, outer: Outer| {
            heir.numbering.inner(heir.numbering.lookup(old.numbering.user_name(outer)?)?)
        };
        let translate = |heir: &Self, literal: Lit| from_outer(heir, old.numbering.outer(literal));
        // Nothing has been propagated yet, so any two literals of a clause may be its watches.
        for binary in old.watches.all_binaries() {
            if let [Some(a), Some(b)] = binary.map(|literal| translate(self, literal)) {
                self.add_pending(&[a, b], Origin::Given);
            }
        }
        self.attach_pending();
        self.deduplicate_binaries();
        let mut literals = Vec::new();
        for clause in old.arena.clauses().filter(|&clause| old.arena.is_learned(clause)) {
            literals.clear();
            literals.extend(old.arena.literals(clause).iter().map_while(|&l| translate(self, l)));
            if literals.len() == old.arena.size(clause) {
                let copy = self.add_watched(&literals, Origin::Given, Some(old.arena.glue(clause)));
                copy.clause().inspect(|&copy| self.arena.set_used(copy, old.arena.used(clause)));
            }
        }
        let roots = old.trail.literals().iter().filter(|&&lit| old.trail.level_of(lit) == 0);
        let units = roots.map(|&literal| old.numbering.outer(literal));
        for unit in units.chain(old.numbering.fixed().iter().copied()) {
            if let Some(unit) = from_outer(self, unit) {
                _ = self.add_unit(unit, Origin::Given);
            }
        }
        self.take_preferences(old, translate);
        // Otherwise engines that each live for few conflicts would pass on ever more clauses.
        self.schedules.reduce = old.schedules.reduce.restarted(old.stats.conflicts);
        self.is_lucky_due &= old.is_lucky_due;
    }

    /// Takes the phases, the scores and the order of the variables of `old`. Others come last.
    pub(super) fn take_preferences(
        &mut self,
        old: &Self,
        translate: impl Fn(&Self, Lit) -> Option<Lit>,
    ) {
        let mut order = Vec::with_capacity(self.num_vars());
        let mut is_known = vec![false; self.num_vars()];
        for former in old.queue.order() {
            if let Some(var) = translate(self, former.positive()).map(Lit::var) {
                self.phases.all_mut()[var.index()] = old.phases.of(former);
                self.heap.set_score(var, old.heap.score(former));
                is_known[var.index()] = true;
                order.push(var);
            }
        }
        let fresh: Vec<Var> = self.vars().filter(|var| !is_known[var.index()]).collect();
        fresh.iter().for_each(|&var| self.heap.set_score(var, 0.0));
        self.queue.set_order(&[fresh, order].concat());
        (self.phases.target_len, self.phases.best_len) = (0, 0);
        self.mode.score_increment = old.mode.score_increment;
        self.refill_decision_order();
    }
}
