//! Estimates of how much each literal constrains the rest of the formula when it becomes true.
//!
//! The recursive weights follow Mijnders, de Wilde and Heule: a shortened clause counts for the
//! product of the weights of its remaining literals, since one of them must then become true.

use super::residual::Residual;
use crate::base::Lit;

const ROUNDS: usize = 2;
/// What a new unit is worth in new binary clauses.
const UNIT_FACTOR: f32 = 5.5;
/// What each further literal leaves of a clause's worth.
const DECAY: f32 = 0.2;
/// These bounds keep products of weights positive and finite.
const MIN_WEIGHT: f32 = 0.05;
const MAX_WEIGHT: f32 = 20.0;
/// Lengths beyond this all count as next to nothing.
const MAX_LENGTH: usize = 8;
const NEGLIGIBLE: f32 = 1e-6;

#[derive(Default)]
pub(super) struct Weights {
    /// The weight of each literal, scaled to a mean of about 1. It carries over from node to node,
    /// which saves rounds of refinement.
    scaled: Vec<f32>,
    /// The sum over the clauses that each literal shortens: zero exactly if there are none.
    pub sums: Vec<f32>,
    /// The part of `sums` that comes from clauses of four literals or more.
    pub long_sums: Vec<f32>,
}

impl Weights {
    pub fn new(num_vars: usize) -> Self {
        let zeros = vec![0.0; 2 * num_vars];
        Self { scaled: vec![1.0; 2 * num_vars], sums: zeros.clone(), long_sums: zeros }
    }

    #[inline]
    pub fn of(&self, literal: Lit) -> f32 {
        self.scaled[literal.index()]
    }

    /// Sets `sums` to the Jeroslow-Wang score of each literal's negation.
    pub fn count_occurrences(&mut self, residual: &Residual) {
        self.sums.fill(0.0);
        for clause in residual.clauses() {
            let weight = 0.5f32.powi(clause.len().min(100) as i32);
            clause.iter().for_each(|&literal| self.sums[(!literal).index()] += weight);
        }
    }

    pub fn refine(&mut self, residual: &Residual) {
        self.weigh_long(residual);

        for _ in 0..ROUNDS {
            self.sums.copy_from_slice(&self.long_sums);
            let (scaled, sums) = (&self.scaled[..], &mut self.sums[..]);
            for &[a, b] in &residual.binary {
                sums[(!a).index()] += UNIT_FACTOR * scaled[b.index()];
                sums[(!b).index()] += UNIT_FACTOR * scaled[a.index()];
            }
            for &[a, b, c] in &residual.ternary {
                let [x, y, z] = [scaled[a.index()], scaled[b.index()], scaled[c.index()]];
                sums[(!a).index()] += y * z;
                sums[(!b).index()] += x * z;
                sums[(!c).index()] += x * y;
            }
            self.rescale();
        }
    }

    fn weigh_long(&mut self, residual: &Residual) {
        self.long_sums.fill(0.0);

        for clause in residual.long.iter() {
            if clause.len() > MAX_LENGTH {
                clause.iter().for_each(|&l| self.long_sums[(!l).index()] += NEGLIGIBLE);
                continue;
            }
            let product = clause.iter().fold(DECAY.powi(-3), |all, &l| all * (DECAY * self.of(l)));
            for &literal in clause {
                self.long_sums[(!literal).index()] += product / self.of(literal);
            }
        }
    }

    fn rescale(&mut self) {
        // Eight partial sums, so that the compiler may add them side by side.
        let mut totals = [0.0; 8];
        for chunk in self.sums.chunks(8) {
            totals.iter_mut().zip(chunk).for_each(|(total, sum)| *total += sum);
        }
        let used: u32 = self.sums.iter().map(|&sum| u32::from(sum > 0.0)).sum();
        let factor = used as f32 / totals.iter().sum::<f32>();

        for (scaled, sum) in self.scaled.iter_mut().zip(&self.sums) {
            *scaled = (MIN_WEIGHT + factor * sum).min(MAX_WEIGHT);
        }
    }
}
