//! Now and then, putting the variables of many short clauses first.

use crate::Var;
use crate::cdcl::data::Table;
use crate::cdcl::engine::{Engine, Refuted};

const INTERVAL: f64 = 10_000.0;

impl Engine {
    #[inline]
    pub(super) fn is_reorder_due(&self) -> bool {
        self.reordering.is_due(self.stats.conflicts) && self.options.reorder
    }

    pub(super) fn reorder(&mut self) -> Result<(), Refuted> {
        let gap = |count| INTERVAL * (count + 1) as f64;
        self.reordering.advance(self.stats.conflicts, &self.options, gap);
        self.return_to_root()?;
        let weights = self.occurrence_weights();
        if self.mode.is_stable {
            self.normalize_scores();
            self.heap.map_scores(|var, score| score + f64::from(weights[var]));
        } else {
            let mut order = self.queue.order();
            order.sort_by(|&a, &b| weights[a].total_cmp(&weights[b]));
            self.queue.set_order(&order);
        }
        Ok(())
    }

    /// A variable weighs most when both of its literals are in many short clauses.
    fn occurrence_weights(&self) -> Table<Var, f32> {
        let mut weights = Table::per_lit(self.num_vars(), 0.0f32);
        self.lits().for_each(|lit| weights[lit] = self.watches.binaries(lit).len() as f32);
        for clause in self.arena.irredundant() {
            let weight = 0.5f32.powi(self.arena.size(clause).min(100) as i32 - 2);
            self.arena.literals(clause).iter().for_each(|&literal| weights[literal] += weight);
        }
        let combined = weights.chunks(2).map(|pair| pair[0] + pair[1] + pair[0].min(pair[1]));
        combined.collect::<Vec<_>>().into()
    }
}
