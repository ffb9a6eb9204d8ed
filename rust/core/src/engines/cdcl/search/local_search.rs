//! Improving the saved phases by local search on the irredundant clauses (Cai and Zhang).

use crate::base::{Control, Lists};
use crate::engines::cdcl::engine::Engine;
use crate::reason::local_search::improve;

impl Engine {
    pub(super) fn improve_phases(&mut self, control: &mut Control) {
        let search_ticks = self.search_ticks();
        let since = search_ticks - self.phases.improved_at;
        let budget = since / 100 * self.options.phases_effort;
        // Otherwise most of the time would go into setting up.
        if 100 * budget < self.options.phases_least * self.formula_size() {
            return;
        }
        self.phases.improved_at = search_ticks;
        self.warm_up();
        let mut clauses = Lists::default();
        self.for_each_irredundant(|clause| {
            if clause.iter().all(|&literal| self.trail.value(literal) <= 0) {
                clauses.push(clause.iter().copied().filter(|&lit| self.trail.value(lit) == 0));
            }
        });
        let mut values: Vec<bool> = self.vars().map(|var| self.phases.of(var).saved).collect();
        let mended =
            improve(&clauses, &mut values, budget, &mut self.rng, control, &mut self.stats);
        self.options.credit(|all| &all.improve_phases, mended);
        self.phases.all_mut().iter_mut().zip(values).for_each(|(phase, value)| phase.saved = value);
        self.simplification.ticks = self.stats.ticks - search_ticks;
    }

    /// Local search is poor at following chains of implications, so propagation does that first,
    /// passing over any conflict.
    fn warm_up(&mut self) {
        while !self.trail.is_complete() {
            self.decide();
            while self.propagate().is_some() {}
        }
        self.backtrack(0);
    }
}
