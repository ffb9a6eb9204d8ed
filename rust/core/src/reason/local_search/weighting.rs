//! Greedy descent on weighted clauses, in the family of Thornton's PAWS: where no flip lowers the
//! weight of the false clauses, they grow heavier; now and then all extra weight decays.
//!
//! Weights learn which clauses are hard, so this needs no noise level fitted to the formula.

use std::cmp::Reverse;

use fastrand::Rng;

use super::assignment::Assignment;
use crate::reason::formula::Formula;

const SAMPLE_SIZE: usize = 20;
const SIDEWAYS_PERCENT: u32 = 15;
/// Weights decay after this many increments for each heavy clause.
const INCREMENTS_PER_DECAY: usize = 3;

pub struct Weighting {
    weights: Vec<u32>,
    /// The clauses that weigh more than 1.
    heavy: Vec<u32>,
    increments: usize,
    gains: Gains,
    last_flip: Vec<u64>,
}

/// For each variable, the weight that its flip would repair less the weight that it would break.
struct Gains {
    values: Vec<i64>,
    /// Every variable with a positive gain, and some that no longer have one.
    candidates: Vec<u32>,
    is_candidate: Vec<bool>,
}

impl Gains {
    #[inline]
    fn add(&mut self, var: usize, change: i64) {
        self.values[var] += change;
        if self.values[var] > 0 && !std::mem::replace(&mut self.is_candidate[var], true) {
            self.candidates.push(var as u32);
        }
    }

    /// Accounts for a change in the weight of a clause, and returns the ticks taken.
    fn reweigh(&mut self, formula: &Formula, state: &Assignment, index: usize, by: i64) -> usize {
        let support = state.supports[index];
        if support.count == 0 {
            formula.clauses[index].iter().for_each(|lit| self.add(lit.var().index(), by));
            return 1 + formula.clauses[index].len() / 2;
        }
        if support.count == 1 {
            self.add(support.variables as usize, -by);
        }
        1
    }
}

impl Weighting {
    pub fn new(formula: &Formula, assignment: &Assignment) -> Self {
        let (num_vars, num_clauses) = (formula.num_vars(), formula.clauses.len());
        let mut gains = Gains {
            values: vec![0; num_vars],
            candidates: Vec::new(),
            is_candidate: vec![false; num_vars],
        };
        (0..num_clauses).for_each(|index| _ = gains.reweigh(formula, assignment, index, 1));
        let (weights, last_flip) = (vec![1; num_clauses], vec![0; num_vars]);
        Self { weights, heavy: Vec::new(), increments: 0, gains, last_flip }
    }

    /// Flips a variable or changes weights, and returns the ticks taken. Some clause must be false.
    pub fn step(&mut self, formula: &Formula, assignment: &mut Assignment, rng: &mut Rng) -> usize {
        let mut ticks = 2 + self.gains.candidates.len().min(SAMPLE_SIZE) / 2;
        let choice = self.improving(rng).or_else(|| self.sideways(formula, assignment, rng));
        let Some(var) = choice else { return ticks + self.reweigh(formula, assignment) };
        let gain = self.gains.values[var];
        let visited = assignment.flip(var, |index, others, change| {
            let change = i64::from(change) * i64::from(self.weights[index]);
            if others.count == 0 {
                ticks += 1 + formula.clauses[index].len() / 4;
                for lit in &formula.clauses[index] {
                    self.gains.add(lit.var().index(), -change);
                }
            } else if others.count == 1 {
                self.gains.add(others.variables as usize, change);
            }
        });
        self.gains.values[var] = -gain;
        self.last_flip[var] = assignment.flips;
        ticks + visited / 2
    }

    /// The best of a sample of the variables with a positive gain; of equals, the longest at rest.
    fn improving(&mut self, rng: &mut Rng) -> Option<usize> {
        let Gains { values, candidates, is_candidate } = &mut self.gains;
        let mut best = None;
        let mut sampled = 0;
        while sampled < candidates.len().min(SAMPLE_SIZE) {
            let count = candidates.len();
            let place = if count <= SAMPLE_SIZE { sampled } else { rng.usize(..count) };
            let var = candidates[place] as usize;
            if values[var] > 0 {
                best = best.max(Some((values[var], Reverse(self.last_flip[var]), var)));
                sampled += 1;
            } else {
                is_candidate[var] = false;
                candidates.swap_remove(place);
            }
        }
        best.map(|(_, _, var)| var)
    }

    /// Sometimes, a variable of a false clause whose flip costs nothing.
    fn sideways(&self, formula: &Formula, assignment: &Assignment, rng: &mut Rng) -> Option<usize> {
        if rng.u32(..100) >= SIDEWAYS_PERCENT {
            return None;
        }
        let &index = rng.choice(&assignment.false_clauses)?;
        (formula.clauses[index as usize].iter().map(|lit| lit.var().index()))
            .filter(|&var| self.gains.values[var] == 0)
            .min_by_key(|&var| self.last_flip[var])
    }

    fn reweigh(&mut self, formula: &Formula, assignment: &Assignment) -> usize {
        let mut ticks = 0;
        for &index in &assignment.false_clauses {
            if self.weights[index as usize] == 1 {
                self.heavy.push(index);
            }
            self.weights[index as usize] += 1;
            ticks += self.gains.reweigh(formula, assignment, index as usize, 1);
        }
        self.increments += assignment.false_clauses.len();
        if self.increments >= INCREMENTS_PER_DECAY * self.heavy.len() + 10 {
            self.increments = 0;
            self.heavy.retain(|&index| {
                let weight = &mut self.weights[index as usize];
                let loss = (*weight + 2) / 4;
                *weight -= loss;
                ticks += self.gains.reweigh(formula, assignment, index as usize, -i64::from(loss));
                *weight > 1
            });
        }
        ticks
    }
}
