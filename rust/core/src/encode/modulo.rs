//! Counting true literals in two unary digits, on a tree (Ogawa and others).
//!
//! It takes far fewer clauses than a totalizer, but propagates less.
//!
//! Invariant: the highest true output of each digit together make a number that is at least the
//! count of true inputs below the node. The exact count is always possible.

use super::{Sink, encode_at_most};

/// Below this bound a totalizer is about as small.
const MIN_BOUND: usize = 4;
/// Stands for "the digit is at least 0", which no clause needs to mention.
const ALWAYS: i32 = 0;

/// The literals for "the digit is at least 0, 1, and so on".
struct Digits {
    low: Vec<i32>,
    high: Vec<i32>,
}

struct Counter<'a> {
    base: usize,
    most: usize,
    sink: &'a mut dyn Sink,
    clause: Vec<i32>,
}

/// As [`encode_at_most`], in about `literals × √k` clauses. Literals may repeat.
pub fn encode_at_most_modulo(k: usize, literals: &[i32], sink: &mut dyn Sink) {
    if k.min(literals.len().saturating_sub(k + 1)) < MIN_BOUND {
        return encode_at_most(k, literals, sink);
    }
    // Below the square root, since most nodes are small and have little of the high digit.
    let base = k.isqrt() / 2 + 2;
    let mut counter = Counter { base, most: k, sink, clause: Vec::new() };
    let Digits { low, high } = counter.count(literals);
    for &too_many in &low[k % base + 1..] {
        counter.imply([high[k / base], too_many, ALWAYS], &[]);
    }
}

impl Counter<'_> {
    fn count(&mut self, inputs: &[i32]) -> Digits {
        if let [input] = *inputs {
            return Digits { low: vec![ALWAYS, input], high: vec![ALWAYS] };
        }
        let (left, right) = inputs.split_at(inputs.len() / 2);
        let (left, right, base) = (self.count(left), self.count(right), self.base);
        let low = self.outputs(inputs.len().min(base - 1));
        let high = self.outputs(inputs.len().min(self.most) / base);
        let carry = (inputs.len() >= base).then(|| self.sink.fresh());
        for (sum, [a, b]) in pairs(&left.low, &right.low).skip(1) {
            if sum < base {
                let effects = [low[sum], carry.unwrap_or(0)];
                self.imply([a, b, ALWAYS], &effects[..1 + usize::from(carry.is_some())]);
                continue;
            }
            self.imply([a, b, ALWAYS], carry.as_slice());
            if sum > base {
                self.imply([a, b, ALWAYS], &[low[sum - base]]);
            }
        }
        // A sum that has no output is too large.
        let output = |sum: usize| high.get(sum..=sum).unwrap_or_default();
        for (sum, [a, b]) in pairs(&left.high, &right.high) {
            if sum > 0 {
                self.imply([a, b, ALWAYS], output(sum));
            }
            if let Some(carry) = carry {
                self.imply([a, b, carry], output(sum + 1));
            }
        }
        Digits { low, high }
    }

    fn outputs(&mut self, count: usize) -> Vec<i32> {
        [ALWAYS].into_iter().chain((0..count).map(|_| self.sink.fresh())).collect()
    }

    /// If all causes hold, so does one of the effects.
    fn imply(&mut self, causes: [i32; 3], effects: &[i32]) {
        self.clause.clear();
        self.clause.extend(causes.iter().filter(|&&cause| cause != ALWAYS).map(|cause| -cause));
        self.clause.extend(effects);
        self.sink.add(&self.clause);
    }
}

/// Each output of one digit with each of the other, and what they add up to.
fn pairs<'a>(left: &'a [i32], right: &'a [i32]) -> impl Iterator<Item = (usize, [i32; 2])> + 'a {
    let row = move |(i, &a)| right.iter().enumerate().map(move |(j, &b)| (i + j, [a, b]));
    left.iter().enumerate().flat_map(row)
}
