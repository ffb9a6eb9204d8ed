//! Choosing the next decision.

use super::Branching;
use super::probes::{CANDIDATES, Probes};
use super::residual::Residual;
use super::weights::Weights;
use crate::base::{Lit, Stopped, Var};
use crate::reason::propagation::UnitPropagator;

/// Scoring reads the whole formula, which makes a long easy descent quadratic. So after this many
/// decisions without a dead end, one ranking serves for a growing number of them.
const EASY_STREAK: usize = 128;
/// On large formulas the streak is shorter: it ends once this many clauses have been read.
const EASY_READING: usize = 2_000_000;

pub(super) struct Advice {
    /// Literals that fail by propagation, each once those before it are false.
    pub failed: Vec<Lit>,
    /// Absent if the failures close the branch or settle every candidate.
    pub decision: Option<Lit>,
}

#[derive(Default)]
pub(super) struct Brancher {
    branching: Branching,
    /// No variable below this one matters.
    first: usize,
    residual: Residual,
    weights: Weights,
    probes: Probes,
    /// The best variables as packed sort keys, best first.
    ranking: Vec<u64>,
    /// Choices since the last backtrack.
    streak: usize,
    /// Decisions to make without scoring again, the next one last.
    planned: Vec<Lit>,
}

impl Brancher {
    pub fn new(branching: Branching, num_vars: usize) -> Self {
        Self { branching, weights: Weights::new(num_vars), ..Self::default() }
    }

    /// What [`backtrack`](Self::backtrack) needs to return to the current node.
    pub fn bookmark(&self) -> usize {
        self.first
    }

    pub fn backtrack(&mut self, bookmark: usize) {
        self.first = bookmark;
        self.streak = 0;
        self.planned.clear();
    }

    /// Propagation must be complete, with some clause unsatisfied.
    pub fn advise(
        &mut self,
        trail: &UnitPropagator,
        mut spend: impl FnMut(u64) -> Result<(), Stopped>,
    ) -> Result<Advice, Stopped> {
        let mut failed = Vec::new();
        self.streak += 1;
        let decision = if self.branching == Branching::First {
            while !trail.matters(Var::from_index(self.first)) {
                self.first += 1;
            }
            Some(Var::from_index(self.first).positive())
        } else if let Some(literal) = self.next_planned(trail) {
            Some(literal)
        } else {
            self.residual.rebuild(trail);
            let size = trail.clauses.len();
            spend(2 * self.residual.ticks() + size as u64 / 4)?;
            if self.branching == Branching::JeroslowWang {
                self.weights.count_occurrences(&self.residual);
            } else {
                self.weights.refine(&self.residual);
            }
            spend(6 * self.residual.ticks())?;
            let is_easy = self.streak > EASY_STREAK.min(1 + EASY_READING / size);
            if self.branching == Branching::JeroslowWang || is_easy {
                self.plan(if is_easy { (self.streak / 8).max(1 + size / 1000) } else { 1 });
                self.planned.pop()
            } else {
                self.rank(CANDIDATES);
                let candidates = self.ranking.iter().map(|&key| ranked_var(key));
                let (lists, residual) = (&trail.occurrences, &self.residual);
                let is_open = self.probes.run(lists, residual, candidates, &mut failed, spend)?;
                is_open.then(|| self.probes.best(residual, &self.weights)).flatten()
            }
        };
        Ok(Advice { failed, decision })
    }

    fn next_planned(&mut self, trail: &UnitPropagator) -> Option<Lit> {
        std::iter::from_fn(|| self.planned.pop()).find(|literal| trail.matters(literal.var()))
    }

    /// Plans the milder literal of each of the `count` best variables.
    fn plan(&mut self, count: usize) {
        self.rank(count);
        let sums = &self.weights.sums;
        let literals = self.ranking.iter().rev().map(|&key| ranked_var(key).positive());
        self.planned.extend(literals.map(|l| l.negate_if(sums[(!l).index()] < sums[l.index()])));
    }

    /// Ranks the `count` best variables that occur; among equals, the lowest is best.
    fn rank(&mut self, count: usize) {
        let is_two_sided = self.branching == Branching::LookAhead;
        self.ranking.resize(self.weights.sums.len() / 2, 0);
        let mut length = 0;
        for (var, sums) in (0..).zip(self.weights.sums.chunks_exact(2)) {
            let total = sums[0] + sums[1];
            let merit = if is_two_sided { sums[0] * sums[1] + 0.1 * total } else { total };
            // Positive floats order as their bits do.
            self.ranking[length] = (u64::from(!merit.to_bits()) << 32) | var;
            length += usize::from(total > 0.0);
        }
        self.ranking.truncate(length);
        if count < length {
            self.ranking.select_nth_unstable(count);
            self.ranking.truncate(count);
        }
        self.ranking.sort_unstable();
    }
}

fn ranked_var(key: u64) -> Var {
    Var::from_index(key as u32 as usize)
}
