//! Zero-half cuts: rows whose sum has even weights and an odd bound (Caprara and Fischetti).
//!
//! Gaussian elimination modulo 2 cancels the columns that lie furthest from their bounds.

use super::{Column, Relaxation};
use crate::problem::natives::Row;

const MAX_WORK: usize = 20_000_000;
const MAX_CUTS: usize = 300;
/// A sum is looked at once it has at most so many odd columns.
const FEW_COLUMNS: u32 = 6;

struct Sum {
    /// The odd columns, and then the rows that it is made of.
    bits: Vec<u64>,
    is_odd: bool,
    /// At least that of those rows together.
    slack: f64,
}

fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(place, &word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| 64 * place + rest.trailing_zeros() as usize)
    })
}

impl Relaxation {
    /// The nearer bound of a column, and its distance from that.
    fn nearer_end(&self, column: usize) -> (i64, f64) {
        let (Column { low, high, .. }, value) = (self.columns[column], self.value(column));
        let (above, below) = (value - low as f64, high as f64 - value);
        if above > below { (high, below) } else { (low, above) }
    }

    pub(super) fn halved_sums(&mut self) -> Vec<Row> {
        let inside = (0..self.columns.len()).map(|column| (self.nearer_end(column).1, column));
        let mut inside = Vec::from_iter(inside.filter(|each| each.0 > 1e-6));
        inside.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut places = vec![None; self.columns.len()];
        inside.iter().enumerate().for_each(|(place, each)| places[each.1] = Some(place));
        let tight = self.ranges.iter().enumerate().filter_map(|(row, range)| {
            let value = self.value(self.columns.len() + row) * range.scale;
            let (above, below) = (value - range.least as f64, range.most as f64 - value);
            let (end, slack) =
                if above > below { (range.most, below) } else { (range.least, above) };
            let is_inside = |term: &(i64, u32)| places[term.1 as usize].is_some();
            (slack < 0.6 && range.terms.iter().any(is_inside)).then_some((row, end, slack))
        });
        let tight = Vec::from_iter(tight);
        let (split, mut work) = (inside.len().div_ceil(64), 0);
        let words = split + tight.len().div_ceil(64);
        if words * tight.len() > MAX_WORK / 10 {
            return Vec::new();
        }
        let mut sums = Vec::new();
        for (number, &(row, end, slack)) in tight.iter().enumerate() {
            let mut sum = Sum { bits: vec![0; words], is_odd: end & 1 == 1, slack };
            sum.bits[split + number / 64] = 1 << (number % 64);
            for &(_, column) in self.ranges[row].terms.iter().filter(|term| term.0 & 1 == 1) {
                sum.is_odd ^= self.nearer_end(column as usize).0 & 1 == 1;
                places[column as usize].inspect(|place| sum.bits[place / 64] ^= 1 << (place % 64));
            }
            work += words + 4 * self.ranges[row].terms.len();
            sums.push(sum);
        }
        let mut found = Vec::<(f64, Vec<u64>)>::new();
        for place in 0..inside.len() {
            let has = |sum: &Sum| sum.bits[place / 64] >> (place % 64) & 1 == 1;
            let length = |sum: &Sum| sum.bits.iter().map(|word| word.count_ones()).sum::<u32>();
            let holders = sums.iter().enumerate().filter(|sum| has(sum.1));
            let pivot = holders.min_by_key(|sum| ((100.0 * sum.1.slack) as u32, length(sum.1)));
            work += 4 * sums.len();
            let Some((pivot, _)) = pivot.filter(|_| work < MAX_WORK) else { continue };
            let pivot = sums.swap_remove(pivot);
            for sum in sums.iter_mut().filter(|sum| has(sum)) {
                sum.bits.iter_mut().zip(&pivot.bits).for_each(|(word, other)| *word ^= other);
                (sum.is_odd, sum.slack) = (sum.is_odd ^ pivot.is_odd, sum.slack + pivot.slack);
                work += 3 * words;
                let (columns, rows) = sum.bits.split_at(split);
                if sum.is_odd
                    && columns.iter().map(|word| word.count_ones()).sum::<u32>() <= FEW_COLUMNS
                {
                    let loss = ones(columns).map(|place| inside[place].0).sum::<f64>();
                    let loss = loss + ones(rows).map(|number| tight[number].2).sum::<f64>();
                    let size = ones(rows).count() as f64;
                    found.extend((loss < 0.9).then(|| ((1.0 - loss) / size.sqrt(), rows.to_vec())));
                }
            }
        }
        self.simplex.work += work;
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let cut = |sum: &(f64, Vec<u64>)| self.halved(ones(&sum.1).map(|number| tight[number].0));
        found.iter().take(MAX_CUTS).filter_map(cut).collect()
    }
}
