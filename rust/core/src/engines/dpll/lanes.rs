//! Unit propagation under 64 hypotheses at once.
//!
//! Each hypothesis owns one bit, its lane, of a word per literal that says under which of them the
//! literal is true. Their consequences overlap a lot, so one visit to a clause serves many.

use super::residual::Residual;
use crate::base::{Lists, Lit};

pub(super) type Lanes = u64;

/// Long clauses are all read in each pass, so chains through them are cut short. That can only
/// overlook a conflict.
const MAX_LONG_PASSES: u32 = 32;

#[derive(Clone, Copy, Default)]
struct State {
    true_in: Lanes,
    /// The lanes still to be propagated: nonzero exactly while the literal is in the queue.
    fresh: Lanes,
}

#[derive(Default)]
pub(super) struct LanePropagator {
    /// The lanes without a conflict.
    pub alive: Lanes,
    pub ticks: u64,
    states: Vec<State>,
    /// For each literal, from its start to its end: the rest of each short clause that it shortens.
    /// A binary clause is padded with a literal that is both false and true in every lane.
    rests: Vec<[Lit; 2]>,
    starts: Vec<usize>,
    ends: Vec<usize>,
    /// A ring whose size is a power of two.
    queue: Vec<Lit>,
    head: usize,
    tail: usize,
    long_passes: u32,
}

impl LanePropagator {
    /// Starts afresh on `residual`, which is what is left of clauses with these `occurrences`.
    pub fn reset(&mut self, occurrences: &Lists<u32>, residual: &Residual, alive: Lanes) {
        let num_literals = occurrences.len();
        if self.starts.is_empty() {
            for literal in (0..num_literals as u32).map(Lit::from_code) {
                self.starts.push(self.rests.len());
                let room = occurrences[(!literal).index()].len();
                self.rests.resize(self.rests.len() + room, [literal; 2]);
            }
            self.queue.resize((num_literals + 1).next_power_of_two(), Lit::default());
        }
        (self.alive, self.head, self.tail, self.long_passes) = (alive, 0, 0, 0);
        self.states.clear();
        self.states.resize(num_literals, State::default());
        self.states.extend([State { true_in: Lanes::MAX, fresh: 0 }; 2]);
        self.ends.clone_from(&self.starts);
        let (rests, ends) = (&mut self.rests[..], &mut self.ends[..]);
        let mut add = |literal: Lit, rest: [Lit; 2]| {
            let end = &mut ends[(!literal).index()];
            rests[*end] = rest;
            *end += 1;
        };
        let padding = Lit::from_code(num_literals as u32);
        for &[a, b] in &residual.binary {
            add(a, [b, padding]);
            add(b, [a, padding]);
        }
        for &[a, b, c] in &residual.ternary {
            add(a, [b, c]);
            add(b, [a, c]);
            add(c, [a, b]);
        }
    }

    #[inline]
    pub fn true_in(&self, literal: Lit) -> Lanes {
        self.states[literal.index()].true_in
    }

    /// Makes `literal` true in `lanes`.
    pub fn assign(&mut self, literal: Lit, lanes: Lanes) {
        self.tail = assign(&mut self.states, &mut self.queue, self.tail, literal, lanes);
    }

    pub fn is_settled(&self) -> bool {
        self.head == self.tail
    }

    /// Propagates for a while, and returns the lanes that met a conflict.
    pub fn advance(&mut self, residual: &Residual) -> Lanes {
        let before = self.alive;
        self.propagate_short();
        if self.is_settled() && self.long_passes < MAX_LONG_PASSES {
            self.long_passes += 1;
            self.propagate_long(residual);
        }
        before & !self.alive
    }

    fn propagate_short(&mut self) {
        let (states, queue) = (&mut self.states[..], &mut self.queue[..]);
        let (mut head, mut tail, mut conflicts) = (self.head, self.tail, 0);
        while head != tail && conflicts == 0 {
            let literal = queue[head & (queue.len() - 1)];
            head += 1;
            let fresh = std::mem::take(&mut states[literal.index()].fresh) & self.alive;
            conflicts = fresh & states[(!literal).index()].true_in;
            let lanes = fresh & !conflicts;
            if lanes == 0 {
                continue;
            }
            for &[a, b] in &self.rests[self.starts[literal.index()]..self.ends[literal.index()]] {
                let false_in = [states[(!a).index()].true_in, states[(!b).index()].true_in];
                tail = assign(states, queue, tail, a, lanes & false_in[1]);
                tail = assign(states, queue, tail, b, lanes & false_in[0]);
            }
        }
        self.ticks += 3 * (head - self.head) as u64;
        (self.head, self.tail) = (head, tail);
        self.alive &= !conflicts;
    }

    fn propagate_long(&mut self, residual: &Residual) {
        self.ticks += residual.long.items().len() as u64 / 8;
        for clause in residual.long.iter() {
            // The lanes in which no literal, and at most one literal, is other than false.
            let (mut none, mut at_most_one) = (self.alive, self.alive);
            for &literal in clause {
                at_most_one = (at_most_one & self.true_in(!literal)) | none;
                none &= self.true_in(!literal);
            }
            if at_most_one != 0 {
                for &literal in clause {
                    self.assign(literal, none | (at_most_one & !self.true_in(!literal)));
                }
            }
        }
    }
}

/// Returns the queue's new tail. It does not branch, since whether a lane is new is unpredictable.
#[inline(always)]
fn assign(
    states: &mut [State],
    queue: &mut [Lit],
    tail: usize,
    literal: Lit,
    lanes: Lanes,
) -> usize {
    let State { true_in, fresh } = states[literal.index()];
    let new = lanes & !true_in;
    states[literal.index()] = State { true_in: true_in | new, fresh: fresh | new };
    queue[tail & (queue.len() - 1)] = literal;
    tail + usize::from((fresh == 0) & (new != 0))
}
