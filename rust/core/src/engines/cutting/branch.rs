//! Branching where the relaxation's bound moves most, as earlier branches and short trials predict.

use super::Search;
use crate::base::{Lit, Table, Var};

/// A literal's record is trusted after this many observations.
const RELIABLE: u32 = 2;
const MAX_TRIALS: usize = 10;
const TRIAL_PIVOTS: usize = 20;

pub struct Pseudocosts {
    /// The sum and the number of the losses seen, each for a change of the literal by 1.
    records: Table<Lit, (f64, u32)>,
    overall: (f64, u32),
    /// The last decision, how far it moved its literal, and the optimum before it.
    branch: Option<(Lit, f64, f64)>,
    trial_ticks: u64,
}

impl Pseudocosts {
    pub fn with_vars(num_vars: usize) -> Self {
        let records = Table::per_lit(num_vars, (0.0, 0));
        Self { records, overall: (1e-6, 1), branch: None, trial_ticks: 0 }
    }

    pub fn forget_branch(&mut self) {
        self.branch = None;
    }

    /// Takes note of the optimum that follows the last decision.
    pub fn observe(&mut self, optimum: f64) {
        if let Some((literal, distance, before)) = self.branch.take() {
            self.record(literal, (before - optimum).max(0.0) / distance.max(0.01));
        }
    }

    fn record(&mut self, literal: Lit, loss: f64) {
        for record in [&mut self.records[literal], &mut self.overall] {
            *record = (record.0 + loss, record.1.saturating_add(1));
        }
    }

    fn mean(&self) -> f64 {
        self.overall.0 / f64::from(self.overall.1)
    }

    fn loss(&self, literal: Lit) -> f64 {
        let (sum, count) = self.records[literal];
        if count == 0 { self.mean() } else { sum / f64::from(count) }
    }

    fn is_reliable(&self, var: Var) -> bool {
        self.records[var.positive()].1.min(self.records[!var.positive()].1) >= RELIABLE
    }
}

impl Search {
    /// A literal that the relaxation leaves fractional, if there is one.
    pub(super) fn branch(&mut self) -> Option<Lit> {
        let least = self.least_savings();
        let guide = self.guide.as_mut()?;
        guide.fractional.retain(|&var| self.trail.is_free(var));
        let (relaxation, costs) = (&mut guide.relaxation, &mut guide.pseudocosts);
        let optimum = relaxation.optimum();
        let (mean, top) = (costs.mean(), 2.0 * self.increment);
        let score = |var: Var, losses: [f64; 2]| {
            let [up, down] = losses.map(|loss| loss / mean + 1e-3);
            up * down * (1.0 + self.heap.score(var) / top)
        };
        let sides = |var: Var| [var.positive(), !var.positive()];
        let predicted = |&var: &Var| {
            (score(var, sides(var).map(|side| costs.loss(side) * relaxation.value(!side))), var)
        };
        let mut ranked: Vec<(f64, Var)> = guide.fractional.iter().map(predicted).collect();
        self.stats.ticks += ranked.len() as u64;
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        for (rank, var) in ranked.iter_mut().take(MAX_TRIALS) {
            if costs.is_reliable(*var) || 3 * costs.trial_ticks > self.stats.ticks {
                continue;
            }
            let optima = sides(*var).map(|side| relaxation.try_literal(side, least, TRIAL_PIVOTS));
            let ticks = relaxation.take_ticks();
            costs.trial_ticks += ticks;
            self.stats.ticks += ticks;
            // A side that fails is taken at once, to learn from it.
            if let Some(failed) = optima.iter().position(Option::is_none) {
                return Some(sides(*var)[failed]);
            }
            let losses = optima.map(|after| (optimum - after.unwrap_or(optimum)).max(0.0));
            for (side, loss) in sides(*var).into_iter().zip(losses) {
                costs.record(side, loss / relaxation.value(!side).max(0.01));
            }
            *rank = score(*var, losses);
        }
        let var = ranked.iter().max_by(|a, b| a.0.total_cmp(&b.0))?.1;
        // A variable that is set usually settles more than one that is cleared.
        let literal = var.with_value(relaxation.value(var.positive()) > 0.3);
        costs.branch = Some((literal, relaxation.value(!literal), optimum));
        Some(literal)
    }
}
