//! Putting the variables of many short clauses first, now and then, against orders that have gone stale.

use super::Schedule;
use crate::base::{Options, Table, Var};
use crate::engines::cdcl::engine::{Engine, Refuted};

const INTERVAL: f64 = 10_000.0;

#[derive(Clone)]
pub struct Reordering(Schedule);

impl Reordering {
    pub fn new(options: &Options) -> Self {
        Self(Schedule::after(INTERVAL, options))
    }
}

impl Engine {
    #[inline]
    pub(super) fn is_reorder_due(&self) -> bool {
        self.reordering.0.is_due(self.stats.conflicts)
            && self.is_long_search()
            && self.options.reorder
            && !self.mode.has_late_variables
    }

    pub(super) fn reorder(&mut self) -> Result<(), Refuted> {
        self.reordering
            .0
            .advance(self.stats.conflicts, &self.options, |count| INTERVAL * (count + 1) as f64);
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
        if self.mode.is_stable {
            let highest = self
                .vars()
                .map(|var| self.heap.score(var))
                .fold(self.mode.score_increment, f64::max);
            self.heap.scale_scores(1.0 / highest);
            self.mode.score_increment /= highest;
            self.vars().for_each(|var| {
                self.heap.set_score(var, self.heap.score(var) + f64::from(weight(var)))
            });
        } else {
            let mut order = self.queue.order();
            order.sort_by(|&a, &b| weight(a).total_cmp(&weight(b)));
            self.queue.set_order(&order);
        }
        self.stats.ticks += self.formula_size() / 8;
        Ok(())
    }
}
