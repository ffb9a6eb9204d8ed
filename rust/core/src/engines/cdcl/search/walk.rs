//! Improving the saved phases by local search on the irredundant clauses (Cai and Zhang).

use crate::base::{Control, Lists};
use crate::engines::cdcl::engine::Engine;
use crate::reason::local_search::improve;

/// Of the search ticks since the last walk.
const PERCENT: u64 = 5;

impl Engine {
    pub(super) fn walk(&mut self, control: &mut Control) {
        let search_ticks = self.search_ticks();
        let since = search_ticks - self.rephasing.search_ticks_at_walk;
        let budget = since / 100 * PERCENT;
        // Otherwise most of the time would go into setting up.
        if budget * self.options.hurry < self.formula_size() {
            return;
        }
        self.rephasing.search_ticks_at_walk = search_ticks;
        self.warm_up();
        let mut clauses = Lists::default();
        self.for_each_irredundant(|clause| {
            if clause.iter().all(|&literal| self.trail.value(literal) <= 0) {
                clauses.push(clause.iter().copied().filter(|&lit| self.trail.value(lit) == 0));
            }
        });
        let mut values: Vec<bool> = self.vars().map(|var| self.phases.of(var).saved).collect();
        improve(&clauses, &mut values, budget, &mut self.rng, control, &mut self.stats);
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
