//! Focused random walk, after Balint and Schöning's probSAT: pick a false clause, and flip one of
//! its variables with a probability that falls with the number of clauses that the flip breaks.

use fastrand::Rng;

use super::assignment::Assignment;
use crate::base::{Lists, Lit};

/// Flips that break more clauses than this all get the same, tiny, chance.
const MAX_BREAKS: usize = 31;

pub struct ProbSat {
    /// For each variable, the clauses that it alone satisfies.
    breaks: Vec<i32>,
    chances: [f32; MAX_BREAKS + 1],
}

impl ProbSat {
    pub fn new(clauses: &Lists<Lit>, assignment: &Assignment) -> Self {
        let mut breaks = vec![0; assignment.values.len()];
        for support in assignment.supports.iter().filter(|support| support.count == 1) {
            breaks[support.variables as usize] += 1;
        }
        let length = clauses.items().len() as f32 / clauses.len().max(1) as f32;
        let chance = |breaks: f32| match length.round() as u32 {
            ..=3 => (0.9 + breaks).powf(-2.15),
            4 => 2.85f32.powf(-breaks),
            5 => 3.7f32.powf(-breaks),
            6 => 5.1f32.powf(-breaks),
            _ => 5.4f32.powf(-breaks),
        };
        Self { breaks, chances: std::array::from_fn(|breaks| chance(breaks as f32)) }
    }

    /// Flips one variable, and returns it with the ticks taken. Some clause must be false.
    pub fn step(
        &mut self,
        clauses: &Lists<Lit>,
        assignment: &mut Assignment,
        rng: &mut Rng,
    ) -> (usize, usize) {
        let turn = assignment.flips as usize % assignment.false_clauses.len();
        let var = self.pick(&clauses[assignment.false_clauses[turn] as usize], rng);
        let mut own_change = 0;
        let visited = assignment.flip(var, |_, others, change| {
            // The count cannot be predicted, so this must not branch on it.
            let is_single = others.count == 1;
            self.breaks[others.variables as usize * usize::from(is_single)] -=
                change * i32::from(is_single);
            own_change += change * i32::from(others.count == 0);
        });
        self.breaks[var] += own_change;
        (var, 3 + visited / 4)
    }

    fn pick(&self, clause: &[Lit], rng: &mut Rng) -> usize {
        let chance =
            |lit: &Lit| self.chances[(self.breaks[lit.var().index()] as usize).min(MAX_BREAKS)];
        let mut rest = rng.f32() * clause.iter().map(chance).sum::<f32>();
        let mut chosen = 0;
        for lit in &clause[..clause.len() - 1] {
            rest -= chance(lit);
            chosen += usize::from(rest >= 0.0);
        }
        clause[chosen].var().index()
    }
}
