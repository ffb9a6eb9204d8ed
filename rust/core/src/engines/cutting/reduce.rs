//! Forgetting learned rows, and dropping what is settled from the others.

use super::Search;
use super::rows::Kind;

/// Long rows cost more, so this many terms count as one more row.
const TERMS_PER_ROW: usize = 300;

impl Search {
    pub(super) fn is_reduction_due(&self) -> bool {
        let limit =
            self.options.planes_rows + (self.options.planes_growth + 1) * self.reductions as u64;
        self.num_learned + self.learned_terms / TERMS_PER_ROW
            > limit as usize + self.given_terms / 100
    }

    /// At the root, keeps the better half of the learned rows and watches all rows afresh.
    pub(super) fn reduce(&mut self) {
        self.reductions += 1;
        let rows = &self.rows.rows;
        let mut learned: Vec<usize> =
            (0..rows.len()).filter(|&id| rows[id].kind == Kind::Learned).collect();
        let badness = |id: usize| {
            let idle = self.stats.conflicts - rows[id].used + 20;
            let length = (rows[id].inequality.terms.len() + 2).ilog2();
            idle.saturating_mul(u64::from(rows[id].glue.min(20) * length))
        };
        learned.sort_by_cached_key(|&id| badness(id));
        self.rows.detach_all();
        learned[learned.len() / 2..].iter().for_each(|&id| self.rows.release(id));
        (self.num_learned, self.learned_terms) = (0, 0);
        for id in 0..self.rows.rows.len() {
            let row = &mut self.rows.rows[id];
            if row.kind == Kind::Vacant {
                continue;
            }
            self.stats.ticks += 4 + row.inequality.terms.len() as u64 / 2;
            row.inequality.simplify(&self.trail);
            row.inequality.normalize();
            if row.inequality.degree == 0 {
                self.rows.release(id);
                continue;
            }
            if row.kind == Kind::Learned {
                self.num_learned += 1;
                self.learned_terms += row.inequality.terms.len();
            }
            self.is_refuted |= !self.rows.attach(id, &mut self.trail);
        }
    }
}
