//! Putting the variables of many short clauses first, now and then, against orders that have gone stale.

use crate::base::{Table, Var};
use crate::engines::cdcl::engine::{Engine, Refuted};

impl Engine {
    #[inline]
    pub(super) fn is_reorder_due(&self) -> bool {
        self.schedules.reorder.is_due(self.stats.conflicts)
            && self.is_long_search()
            && self.options.reorder
            && !self.mode.has_late_variables
    }

    pub(super) fn reorder(&mut self) -> Result<(), Refuted> {
        let interval = self.options.reorder_interval as f64;
        self.schedules.reorder.advance(self.stats.conflicts, |count| interval * (count + 1) as f64);
        self.return_to_root()?;
        let mut weights = Table::per_lit(self.num_vars(), 0f32);
        self.for_each_irredundant(|clause| {
            let weight = 4.0 / (1u64 << clause.len().min(63)) as f32;
            clause.iter().for_each(|&literal| weights[literal] += weight);
        });
        let weight = |var: Var| {
            let (a, b) = (weights[var.positive()], weights[!var.positive()]);
            a.max(b) + 2.0 * a.min(b)
        };
        let has_new_first = if self.mode.is_stable {
            let (first, scores) = (self.heap.peek(), self.vars().map(|var| self.heap.score(var)));
            let highest = scores.fold(self.mode.score_increment, f64::max);
            self.heap.scale_scores(1.0 / highest);
            self.mode.score_increment /= highest;
            for var in self.vars() {
                self.heap.set_score(var, self.heap.score(var) + f64::from(weight(var)));
            }
            first != self.heap.peek()
        } else {
            let mut order = self.queue.order();
            let first = order.last().copied();
            order.sort_by(|&a, &b| weight(a).total_cmp(&weight(b)));
            self.queue.set_order(&order);
            first != order.last().copied()
        };
        self.options.credit(|all| &all.reorder, has_new_first);
        self.stats.ticks += self.formula_size() / 8;
        Ok(())
    }
}
