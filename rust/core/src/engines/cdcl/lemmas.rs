//! Showing the learned clauses to the caller, as they are learned.

use super::Solver;
use super::engine::Engine;
use super::search::Observer;
use crate::base::Control;
use crate::problem::{MAX_VARIABLE, Outcome, SolveError};

struct Reporter<F> {
    most: usize,
    names: Vec<i32>,
    learn: F,
}

impl<F: FnMut(&[i32])> Observer for Reporter<F> {
    fn learned(&mut self, Engine { analysis, numbering, .. }: &Engine) {
        if (1..=self.most).contains(&analysis.learned.len()) {
            let names =
                analysis.learned.iter().map(|&lit| numbering.user_name(numbering.outer(lit)));
            self.names.clear();
            self.names.extend(names.flatten().filter(|name| name.unsigned_abs() <= MAX_VARIABLE));
            if self.names.len() == analysis.learned.len() {
                (self.learn)(&self.names);
            }
        }
    }
}

impl Solver {
    /// As [`solve`](Self::solve). On one thread, `learn` gets each learned clause that has at most
    /// `most` literals, all of public variables.
    pub fn solve_learning(
        &mut self,
        assumptions: &[i32],
        control: &mut Control,
        most: usize,
        learn: impl FnMut(&[i32]),
    ) -> Result<Outcome, SolveError> {
        self.solve_observed(assumptions, control, &mut Reporter { most, names: Vec::new(), learn })
    }
}
