//! Look-ahead on 64 literals at once.
//!
//! Each probe owns one bit, its lane, of a word per literal that says under which probes the
//! literal is true. One branch-free pass over the clauses then propagates in all lanes. Lanes
//! `2i` and `2i + 1` probe the two literals of candidate `i`.

use super::residual::Residual;
use super::weights::Weights;
use crate::{Lit, Stopped, Var};

type Lanes = u64;

const LANES: usize = Lanes::BITS as usize;
pub(super) const CANDIDATES: usize = LANES / 2;
const POSITIVE_LANES: Lanes = Lanes::MAX / 3;

/// Propagation may be cut short, which only overlooks failures. This bounds the cost of chains.
const MAX_PASSES: usize = 64;

#[derive(Default)]
pub(super) struct Probes {
    candidates: Vec<Var>,
    true_in: Vec<Lanes>,
    /// `true_in` before the latest pass.
    previous: Vec<Lanes>,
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
        residual: &Residual,
        num_vars: usize,
        candidates: impl Iterator<Item = Var>,
        failed: &mut Vec<Lit>,
        mut spend: impl FnMut(u64) -> Result<(), Stopped>,
    ) -> Result<bool, Stopped> {
        self.candidates.clear();
        self.candidates.extend(candidates);
        self.true_in.clear();
        self.true_in.resize(2 * num_vars, 0);
        let lanes = 2 * self.candidates.len();
        for lane in 0..lanes {
            let literal = self.literal(lane);
            self.true_in[literal.index()] = 1 << lane;
        }
        self.open = Lanes::MAX >> (LANES - lanes);
        let mut alive = self.open;
        for _ in 0..super::knob(5, MAX_PASSES as f32) as usize {
            spend(residual.ticks())?;
            self.previous.clone_from(&self.true_in);
            propagate_short(residual, &mut self.true_in);
            let (mut changed, mut conflicts) = self.compare();
            if changed & alive == 0 && residual.long.len() > 0 {
                propagate_long(residual, &mut self.true_in);
                (changed, conflicts) = self.compare();
            }
            conflicts &= alive;
            alive &= !conflicts;
            if (changed & alive) | conflicts == 0 {
                break;
            }
            for lane in lanes_of(conflicts) {
                let literal = self.literal(lane);
                failed.push(literal);
                self.true_in[(!literal).index()] = Lanes::MAX;
            }
            let dead = self.open & !alive;
            if dead & (dead >> 1) & POSITIVE_LANES != 0 {
                return Ok(false);
            }
        }
        let both = alive & (alive >> 1) & POSITIVE_LANES;
        self.open = both | (both << 1);
        Ok(both != 0)
    }

    /// The milder literal of the open candidate that shortens the most clauses on both sides.
    pub fn best(&mut self, residual: &Residual, weights: &Weights) -> Option<Lit> {
        let mut scores = self.score(residual, weights);
        // The estimates break ties, as among binary clauses, which no probe merely shortens.
        for lane in lanes_of(self.open) {
            scores[lane] += super::knob(8, 0.01) * weights.sums[self.literal(lane).index()];
        }
        let merit = |lane: usize| (scores[lane] + 0.01) * (scores[lane + 1] + 0.01);
        let lane = lanes_of(self.open & POSITIVE_LANES)
            .reduce(|best, lane| if merit(lane) > merit(best) { lane } else { best })?;
        Some(self.literal(lane).negate_if(scores[lane + 1] < scores[lane]))
    }

    /// For each open lane, the weight of the clauses that it shortens and leaves unsatisfied.
    fn score(&mut self, residual: &Residual, weights: &Weights) -> [f32; LANES] {
        let (true_in, open) = (&self.true_in[..], self.open);
        self.credits.resize(3 * residual.ternary.len() + true_in.len() + 1, (0, 0.0));
        let (credits, mut count) = (&mut self.credits[..], 0);
        let mut credit = |lanes: Lanes, weight: f32| {
            // What holds in every lane follows from failures, and tells no probe from another.
            credits[count] = (lanes & open, weight);
            count += usize::from((lanes & open != 0) & (lanes != Lanes::MAX));
        };
        for &[a, b, c] in &residual.ternary {
            let left = !(true_in[a.index()] | true_in[b.index()] | true_in[c.index()]);
            let [x, y, z] = [weights.of(a), weights.of(b), weights.of(c)];
            let new = |l: Lit| if true_in[(!l).index()] & open == open { 0 } else { left };
            credit(true_in[(!a).index()] & new(a), y * z);
            credit(true_in[(!b).index()] & new(b), x * z);
            credit(true_in[(!c).index()] & new(c), x * y);
        }
        if residual.long.len() > 0 {
            true_in.iter().zip(&weights.long_sums).for_each(|(&lanes, &sum)| credit(lanes, sum));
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

    /// The lanes that the latest pass changed, and those that hold a conflict.
    fn compare(&self) -> (Lanes, Lanes) {
        let changes = self.true_in.iter().zip(&self.previous).map(|(now, before)| now ^ before);
        let conflicts = self.true_in.chunks_exact(2).map(|pair| pair[0] & pair[1]);
        (changes.fold(0, |all, lanes| all | lanes), conflicts.fold(0, |all, lanes| all | lanes))
    }
}

fn lanes_of(lanes: Lanes) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(lanes), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

fn propagate_short(residual: &Residual, true_in: &mut [Lanes]) {
    // Binary clauses carry most implications and are few, so they get a pass in each direction.
    for &[a, b] in residual.binary.iter() {
        true_in[a.index()] |= true_in[(!b).index()];
        true_in[b.index()] |= true_in[(!a).index()];
    }
    for &[a, b] in residual.binary.iter().rev() {
        true_in[a.index()] |= true_in[(!b).index()];
        true_in[b.index()] |= true_in[(!a).index()];
    }
    for &[a, b, c] in &residual.ternary {
        let [x, y, z] = [true_in[(!a).index()], true_in[(!b).index()], true_in[(!c).index()]];
        true_in[a.index()] |= y & z;
        true_in[b.index()] |= x & z;
        true_in[c.index()] |= x & y;
    }
}

fn propagate_long(residual: &Residual, true_in: &mut [Lanes]) {
    for clause in residual.long.iter() {
        // The lanes in which no literal, and at most one literal, is other than false.
        let (mut none, mut at_most_one) = (Lanes::MAX, Lanes::MAX);
        for &literal in clause {
            let is_false = true_in[(!literal).index()];
            at_most_one = (at_most_one & is_false) | none;
            none &= is_false;
        }
        if at_most_one != 0 {
            for &literal in clause {
                true_in[literal.index()] |= none | (at_most_one & !true_in[(!literal).index()]);
            }
        }
    }
}
