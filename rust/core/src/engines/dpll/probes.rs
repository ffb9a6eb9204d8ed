//! Looking ahead on both literals of each candidate: lanes `2i` and `2i + 1` for candidate `i`.

use super::lanes::{LanePropagator, Lanes};
use super::residual::Residual;
use super::weights::Weights;
use crate::base::{Lists, Lit, Stopped, Var};

const LANES: usize = Lanes::BITS as usize;
pub(super) const CANDIDATES: usize = LANES / 2;
const POSITIVE_LANES: Lanes = Lanes::MAX / 3;

#[derive(Default)]
pub(super) struct Probes {
    candidates: Vec<Var>,
    propagator: LanePropagator,
    /// The lanes whose variable is still open.
    open: Lanes,
    /// Scratch: weights, each with the lanes whose score it adds to.
    credits: Vec<(Lanes, f32)>,
}

impl Probes {
    /// Probes both literals of each candidate, and lists in `failed` those that give a conflict
    /// once the ones before them are false. Returns whether some candidate is still open.
    pub fn run(
        &mut self,
        occurrences: &Lists<u32>,
        residual: &Residual,
        candidates: impl Iterator<Item = Var>,
        failed: &mut Vec<Lit>,
        mut spend: impl FnMut(u64) -> Result<(), Stopped>,
    ) -> Result<bool, Stopped> {
        self.candidates.clear();
        self.candidates.extend(candidates);
        let lanes = 2 * self.candidates.len();
        let all = Lanes::MAX >> (LANES - lanes);
        self.propagator.reset(occurrences, residual, all);
        spend(2 * residual.ticks())?;
        (0..lanes).for_each(|lane| self.propagator.assign(self.literal(lane), 1 << lane));
        loop {
            let conflicts = self.propagator.advance(residual);
            spend(std::mem::take(&mut self.propagator.ticks))?;
            for lane in lanes_of(conflicts) {
                failed.push(self.literal(lane));
                self.propagator.assign(!self.literal(lane), all);
            }
            if both_sides(all & !self.propagator.alive) != 0 {
                return Ok(false);
            }
            if self.propagator.is_settled() {
                self.open = both_sides(self.propagator.alive);
                return Ok(self.open != 0);
            }
        }
    }

    /// The milder literal of the open candidate that shortens the most clauses on both sides.
    pub fn best(&mut self, residual: &Residual, weights: &Weights) -> Option<Lit> {
        let mut scores = self.score(residual, weights);
        // The estimates add what the probes miss: units, and clauses that get shorter later.
        for lane in lanes_of(self.open) {
            scores[lane] += 0.15 * weights.sums[self.literal(lane).index()];
        }
        let merit = |lane: usize| (scores[lane] + 0.01) * (scores[lane + 1] + 0.01);
        let lane = lanes_of(self.open & POSITIVE_LANES)
            .reduce(|best, lane| if merit(lane) > merit(best) { lane } else { best })?;
        Some(self.literal(lane).negate_if(scores[lane + 1] < scores[lane]))
    }

    /// For each open lane, the weight of the clauses that it shortens and leaves unsatisfied.
    fn score(&mut self, residual: &Residual, weights: &Weights) -> [f32; LANES] {
        let (propagator, open) = (&self.propagator, self.open);
        self.credits.resize(3 * residual.ternary.len() + weights.sums.len() + 1, (0, 0.0));
        let (credits, mut count) = (&mut self.credits[..], 0);
        // What holds in every lane follows from failures, and tells no probe from another.
        let false_in = |literal: Lit| match propagator.true_in(!literal) & open {
            lanes if lanes == open => 0,
            lanes => lanes,
        };
        let mut credit = |lanes: Lanes, weight: f32| {
            credits[count] = (lanes, weight);
            count += usize::from(lanes != 0);
        };
        for &[a, b, c] in &residual.ternary {
            let left = !(propagator.true_in(a) | propagator.true_in(b) | propagator.true_in(c));
            let [x, y, z] = [weights.of(a), weights.of(b), weights.of(c)];
            credit(false_in(a) & left, y * z);
            credit(false_in(b) & left, x * z);
            credit(false_in(c) & left, x * y);
        }
        if residual.long.len() > 0 {
            for (code, &sum) in (0..).zip(&weights.long_sums) {
                credit(false_in(!Lit::from_code(code)), sum);
            }
        }
        // One lane of every credit per round: a loop over each credit's lanes would mispredict.
        let mut scores = [0.0; LANES];
        while count > 0 {
            for index in 0..std::mem::take(&mut count) {
                let (lanes, weight) = credits[index];
                scores[lanes.trailing_zeros() as usize % LANES] += weight;
                let rest = lanes & (lanes - 1);
                credits[count] = (rest, weight);
                count += usize::from(rest != 0);
            }
        }
        scores
    }

    fn literal(&self, lane: usize) -> Lit {
        self.candidates[lane / 2].with_value(lane.is_multiple_of(2))
    }
}

fn lanes_of(lanes: Lanes) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(lanes), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

/// The lanes whose partner is among `lanes` too.
fn both_sides(lanes: Lanes) -> Lanes {
    let positive = lanes & (lanes >> 1) & POSITIVE_LANES;
    positive | (positive << 1)
}
