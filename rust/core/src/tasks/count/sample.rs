//! Drawing models exactly by weight, by a random descent in the graph of a count.

use std::cmp::Ordering;

use fastrand::Rng;
use num_bigint::BigInt;
use num_integer::Integer;

use super::graph::{Graph, Part};
use crate::base::{Lit, Meter, Stopped};

pub(super) struct Dice<'a> {
    graph: &'a Graph,
    /// The first 64 binary digits of the chance of each node's first branch; 0 until needed.
    chances: Vec<u64>,
    rng: Rng,
    pending: Vec<usize>,
}

impl<'a> Dice<'a> {
    /// No weight may be negative, and there must be a model.
    pub fn new(graph: &'a Graph, seed: u64) -> Self {
        Self {
            graph,
            chances: vec![0; graph.len()],
            rng: Rng::with_seed(seed),
            pending: Vec::new(),
        }
    }

    /// Visits the literals of a random model, of which false ones may be left out.
    pub fn draw(&mut self, meter: &mut Meter, mut visit: impl FnMut(Lit)) -> Result<(), Stopped> {
        self.pending.push(self.graph.len() - 1);
        let mut ticks = 0;
        while let Some(node) = self.pending.pop() {
            let factors = &self.graph.branches[2 * node + usize::from(!self.takes_first(node))];
            ticks += 2 + factors.len() / 4;
            for factor in factors {
                match factor.part() {
                    Part::Literal(literal) => visit(literal),
                    Part::Node(child) => self.pending.push(child.index()),
                }
            }
        }
        meter.spend(ticks)
    }

    /// Compares a random number between 0 and 1 with the chance, as far as it takes to tell.
    fn takes_first(&mut self, node: usize) -> bool {
        if self.graph.amounts[2 * node + 1].is_nothing() {
            return true;
        }
        let mut random = self.rng.u64(..);
        if self.chances[node] != 0 && random != self.chances[node] {
            return random < self.chances[node];
        }
        let total = self.graph.total(node).into_big();
        let next_digits = |rest: BigInt| {
            let (digits, rest) = (rest << 64u32).div_rem(&total);
            (u64::try_from(digits).expect("a chance is below 1"), rest)
        };
        let (mut digits, mut rest) = next_digits(self.graph.amounts[2 * node].to_big());
        self.chances[node] = digits;
        loop {
            match random.cmp(&digits) {
                Ordering::Equal => ((digits, rest), random) = (next_digits(rest), self.rng.u64(..)),
                order => return order.is_lt(),
            }
        }
    }
}
