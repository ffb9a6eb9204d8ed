//! Clique cuts: literals of which any two exclude each other, and that add up to more than 1.
//!
//! Two literals exclude each other if some row has no room for both.

use rustc_hash::FxHashSet;

use super::{Column, Relaxation};
use crate::problem::natives::Row;

const MAX_COLUMNS: usize = 3000;
const MAX_WORK: usize = 30_000_000;

impl Relaxation {
    pub(super) fn cliques(&mut self) -> Vec<Row> {
        let is_binary = |&x: &usize| self.columns[x].high - self.columns[x].low == 1;
        let columns = self.fractional().filter(is_binary).take(MAX_COLUMNS);
        // Each with its value, and whether it says that its column is high. The largest come first.
        let mut literals = Vec::from_iter(columns.flat_map(|column| {
            let value = self.value(column) - self.columns[column].low as f64;
            [(value, column, true), (1.0 - value, column, false)]
        }));
        literals.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut places = vec![[None; 2]; self.columns.len()];
        (0..).zip(&literals).for_each(|(place, x)| places[x.1][usize::from(x.2)] = Some(place));
        let (words, mut work) = (literals.len().div_ceil(64), 0);
        let mut rivals = vec![vec![0u64; words]; literals.len()];
        for range in self.ranges.iter().chain(&self.pool).filter(|range| !range.is_cut) {
            work += 3 * range.terms.len();
            let open = range.terms.iter().filter(|term| places[term.1 as usize][0].is_some());
            if open.clone().nth(1).is_none() || work > MAX_WORK {
                continue;
            }
            let [least, most] = range.reach(&self.columns);
            for (is_upper, room) in [(true, range.most - least), (false, most - range.least)] {
                let literal = |&(weight, column): &(i64, u32)| {
                    let place: usize =
                        places[column as usize][usize::from((weight > 0) == is_upper)]?;
                    Some((i128::from(weight.abs()), place))
                };
                let mut loads = Vec::from_iter(open.clone().filter_map(literal));
                loads.sort_unstable_by(|a, b| b.cmp(a));
                for (index, &(load, a)) in loads.iter().enumerate() {
                    for &(_, b) in loads[..index].iter().take_while(|other| load + other.0 > room) {
                        rivals[a][b / 64] |= 1 << (b % 64);
                        rivals[b][a / 64] |= 1 << (a % 64);
                        work += 3;
                    }
                }
            }
        }
        let (mut seen, mut cuts) = (FxHashSet::default(), Vec::new());
        for seed in 0..literals.len() {
            let (mut members, mut candidates) = (vec![seed], rivals[seed].clone());
            while let Some(word) = candidates.iter().position(|&word| word != 0) {
                let member = 64 * word + candidates[word].trailing_zeros() as usize;
                candidates.iter_mut().zip(&rivals[member]).for_each(|(own, other)| *own &= other);
                members.push(member);
            }
            work += 2 * words * members.len();
            members.sort_unstable_by_key(|&member| literals[member].1);
            if members.iter().map(|&x| literals[x].0).sum::<f64>() > 1.01
                && seen.insert(members.clone())
            {
                let mut cut = Row { terms: Vec::new(), most: 1 };
                for (_, column, is_high) in members.into_iter().map(|member| literals[member]) {
                    let Column { low, high, .. } = self.columns[column];
                    cut.terms.push((if is_high { 1 } else { -1 }, column as u32));
                    cut.most += i128::from(if is_high { low } else { -high });
                }
                cuts.push(cut);
            }
        }
        self.simplex.work += work;
        cuts
    }
}
