//! Dominated literals: another does as much for every row, and costs no more.
//!
//! Some optimum then has the other wherever it has this one. If both together are impossible or of
//! no use, this one can be false.

use super::Reducer;
use crate::base::{Lit, Options};

const PASSES: u64 = 4;

impl Reducer<'_> {
    /// Tells whether the problem may still have a model.
    pub fn drop_dominated(&mut self, options: &Options) -> bool {
        let (matrix, limit) = (self.matrix, self.ticks + PASSES * self.matrix.size() + 10_000);
        let open = |this: &Self, literal: usize| {
            let rows = matrix.occurrences[literal].iter().map(|each| each.0 as usize);
            rows.filter(|&row| this.is_open(row)).fold(0u64, |bits, row| bits | 1 << (row % 64))
        };
        let signatures = Vec::from_iter((0..self.values.len()).map(|literal| open(self, literal)));
        let is_within = |a: Lit, b: Lit| signatures[a.index()] & !signatures[b.index()] == 0;
        let mut gains = vec![0; self.needs.len()];
        for weak in (0..self.values.len() as u32).map(Lit::from_code) {
            let rows = matrix.occurrences[weak.index()].iter().map(|each| each.0 as usize);
            let shortest =
                rows.filter(|&row| self.is_open(row)).min_by_key(|&x| matrix.rows[x].len());
            let Some(row) = shortest.filter(|_| self.value(weak) == 0 && self.ticks < limit) else {
                continue;
            };
            self.ticks += matrix.rows[row].len() as u64 / 4;
            for &(_, strong) in &matrix.rows[row] {
                if is_within(weak, strong)
                    && is_within(!strong, !weak)
                    && strong != weak
                    && self.value(strong) == 0
                    && matrix.net_cost(strong) <= matrix.net_cost(weak)
                    && self.replaces(strong, weak, &mut gains)
                {
                    if !self.assume(!weak) {
                        return false;
                    }
                    options.credit(|all| &all.dominance, 1);
                    self.settle();
                    break;
                }
            }
        }
        true
    }

    /// `gains` is 0 for each row, before and after.
    fn replaces(&mut self, strong: Lit, weak: Lit, gains: &mut [i64]) -> bool {
        let matrix = self.matrix;
        let rows = |literal: Lit| {
            let all = matrix.occurrences[literal.index()].iter().map(|x| (x.0 as usize, x.1));
            all.filter(|each| self.is_open(each.0))
        };
        let add = |literal: Lit, sign: i64, gains: &mut [i64]| {
            rows(literal)
                .for_each(|(row, weight)| gains[row] += sign * weight.min(self.needs[row]));
        };
        add(strong, 1, gains);
        let suffices = |(row, _): (usize, i64)| gains[row] == self.needs[row];
        let is_useless = matrix.net_cost(weak) >= 0 && rows(weak).all(suffices);
        add(!strong, -1, gains);
        let is_too_much = |(row, weight): (usize, i64)| {
            row < matrix.num_hard && gains[row] < 0 && weight - gains[row] > self.slacks[row]
        };
        let are_rivals = rows(!weak).any(is_too_much);
        add(!weak, 1, gains);
        add(weak, -1, gains);
        let (mut loses, mut count) = (false, 0);
        for (row, _) in [strong, !strong, weak, !weak].into_iter().flat_map(rows) {
            (loses, count) = (loses | (std::mem::take(&mut gains[row]) < 0), count + 1);
        }
        self.ticks += count;
        !loses && (is_useless || are_rivals)
    }
}
