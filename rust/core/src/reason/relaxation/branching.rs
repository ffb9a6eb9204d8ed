//! Branching where the bound moves most, as earlier branches and short trials predict.

use super::Relaxation;
use crate::base::Options;

const MAX_TRIALS: usize = 10;
/// A branch that fails counts as so many mean rises.
const FAILURE_WORTH: f64 = 2.0;

/// The column is at least `bound`, or at most that.
#[derive(Clone, Copy)]
pub struct Branch {
    pub column: usize,
    pub is_up: bool,
    pub bound: i64,
}

#[derive(Clone, Default)]
pub struct Pseudocosts {
    /// By column, down and up: the sum and the number of the rises seen, each for a change by 1.
    records: Vec<[(f64, u32); 2]>,
    overall: (f64, u32),
    /// The last decision, how far it moved its column, and the price before it.
    last: Option<(Branch, f64, f64)>,
    trial_work: usize,
}

impl Pseudocosts {
    pub fn new(width: usize) -> Self {
        Self { records: vec![Default::default(); width], overall: (1e-6, 1), ..Self::default() }
    }

    /// Takes note of the price that follows the last decision, or of its failure.
    pub fn observe(&mut self, price: Option<f64>) {
        match (self.last.take(), price) {
            (Some((branch, distance, before)), Some(price)) => {
                self.record(branch, (price - before).max(0.0) / distance.max(0.01));
            }
            (Some((branch, ..)), None) => {
                let rise = FAILURE_WORTH * self.mean().max(self.rise(branch) / 2.0);
                let record = &mut self.records[branch.column][usize::from(branch.is_up)];
                *record = (record.0 + rise, record.1.saturating_add(1));
            }
            _ => {}
        }
    }

    fn record(&mut self, branch: Branch, rise: f64) {
        let own = &mut self.records[branch.column][usize::from(branch.is_up)];
        for record in [own, &mut self.overall] {
            *record = (record.0 + rise, record.1.saturating_add(1));
        }
    }

    fn mean(&self) -> f64 {
        self.overall.0 / f64::from(self.overall.1)
    }

    fn rise(&self, branch: Branch) -> f64 {
        let (sum, count) = self.records[branch.column][usize::from(branch.is_up)];
        if count == 0 { self.mean() } else { sum / f64::from(count) }
    }
}

impl Relaxation {
    /// The search has gone back, so a branch that was not solved yet has failed.
    pub fn forget_branch(&mut self) {
        self.pseudocosts.observe(None);
        self.fail_dive();
    }

    pub(super) fn sides(&self, column: usize) -> [Branch; 2] {
        let below = self.value(column).floor() as i64;
        [false, true].map(|is_up| Branch { column, is_up, bound: below + i64::from(is_up) })
    }

    pub(super) fn distance(&self, branch: Branch) -> f64 {
        (branch.bound as f64 - self.value(branch.column)).abs()
    }

    pub(super) fn open_columns(&self) -> impl Iterator<Item = usize> {
        self.fractional().filter(|&column| {
            let [low, high] = self.bounds[column];
            (low..high).contains(&self.sides(column)[0].bound)
        })
    }

    /// On a fractional column, if there is one. `activity`, from 0 to 1, favours some.
    pub fn branch(&mut self, activity: impl Fn(usize) -> f64, options: &Options) -> Option<Branch> {
        if self.is_diving() {
            return self.round();
        }
        let (price, mean) = (self.price(), self.pseudocosts.mean());
        let score = |column: usize, rises: [f64; 2]| {
            let [down, up] = rises.map(|rise| rise / mean + 1e-3);
            down * up * (1.0 + activity(column))
        };
        let predicted = |column: usize| {
            let rises = self.sides(column).map(|x| self.pseudocosts.rise(x) * self.distance(x));
            (score(column, rises), column)
        };
        let mut ranked = Vec::from_iter(self.open_columns().map(predicted));
        self.simplex.work += 10 * ranked.len() + self.ranges.len();
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        for (rank, column) in ranked.iter_mut().take(MAX_TRIALS) {
            let (sides, start, cutoff) = (self.sides(*column), self.simplex.work, self.cutoff());
            let is_reliable = self.pseudocosts.records[*column]
                .iter()
                .all(|x| u64::from(x.1) >= options.reliable);
            if is_reliable
                || 100 * self.pseudocosts.trial_work > options.trial_share as usize * start
            {
                continue;
            }
            let costs = sides.map(|x| {
                self.simplex.try_value(
                    *column,
                    x.bound as f64,
                    cutoff,
                    options.trial_pivots as usize,
                )
            });
            self.pseudocosts.trial_work += self.simplex.work - start;
            // A side that fails is taken at once, to learn from it.
            if let Some(failed) = costs.iter().position(Option::is_none) {
                return Some(sides[failed]);
            }
            let rises =
                costs.map(|cost| cost.map_or(0.0, |x| x * self.cost_scale - price).max(0.0));
            for (side, rise) in sides.into_iter().zip(rises) {
                self.pseudocosts.record(side, rise / self.distance(side).max(0.01));
            }
            *rank = score(*column, rises);
        }
        let [down, up] = self.sides(ranked.iter().max_by(|a, b| a.0.total_cmp(&b.0))?.1);
        // A variable that is set usually settles more than one that is cleared.
        let branch = if 100.0 * self.distance(down) > options.round_up as f64 { up } else { down };
        self.pseudocosts.last = Some((branch, self.distance(branch), price));
        Some(branch)
    }
}
