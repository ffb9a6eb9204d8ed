//! Weighted sums in binary, by a network of adders (Warners): linear in the digits of the weights.

use std::collections::VecDeque;

use num_bigint::BigInt;

use super::Sink;

/// Literals equal to the digits of the sum, the lowest first; `None` for one that is always 0.
/// The weights must not be negative.
pub fn binary_sum(terms: &[(BigInt, i32)], sink: &mut dyn Sink) -> Vec<Option<i32>> {
    let width = terms.iter().map(|term| term.0.bits()).max().unwrap_or(0);
    let mut places = vec![VecDeque::new(); width as usize];
    for (weight, literal) in terms {
        let ones = (0..weight.bits()).filter(|&place| weight.bit(place));
        ones.for_each(|place| places[place as usize].push_back(*literal));
    }
    let mut digits = Vec::new();
    while let Some(bits) = places.get_mut(digits.len()) {
        let (mut bits, above) = (std::mem::take(bits), digits.len() + 1);
        while bits.len() > 1 && !sink.has_stopped() {
            let inputs: Vec<i32> = bits.drain(..bits.len().min(3)).collect();
            let (sum, carry) = add(&inputs, sink);
            bits.push_back(sum);
            places.resize(places.len().max(above + 1), VecDeque::new());
            places[above].push_back(carry);
        }
        digits.push(bits.pop_front());
    }
    digits
}

/// The sum and the carry of two or three bits.
fn add(inputs: &[i32], sink: &mut dyn Sink) -> (i32, i32) {
    let (sum, carry) = (sink.fresh(), sink.fresh());
    for row in 0u32..1 << inputs.len() {
        let differs =
            |(place, &input): (usize, &i32)| if row >> place & 1 == 1 { -input } else { input };
        let parity = if row.count_ones() % 2 == 1 { sum } else { -sum };
        sink.add(&Vec::from_iter(inputs.iter().enumerate().map(differs).chain([parity])));
    }
    for (place, &a) in inputs.iter().enumerate() {
        inputs[..place].iter().for_each(|&b| sink.add(&[-a, -b, carry]));
        let others = inputs[..place].iter().chain(&inputs[place + 1..]);
        sink.add(&Vec::from_iter(others.copied().chain([-carry])));
    }
    (sum, carry)
}

/// Makes the number with these digits at least `bound`, which must be positive.
pub fn require_at_least(digits: &[Option<i32>], bound: &BigInt, sink: &mut dyn Sink) {
    // Implies that the digits so far reach those of the bound; `None` while any do.
    let mut suffices: Option<i32> = None;
    for place in 0..bound.bits().max(digits.len() as u64) {
        let digit = digits.get(place as usize).copied().flatten();
        if bound.bit(place) {
            let both = sink.fresh();
            sink.add(&Vec::from_iter(digit.into_iter().chain([-both])));
            suffices.iter().for_each(|&lower| sink.add(&[-both, lower]));
            suffices = Some(both);
        } else if let (Some(digit), Some(lower)) = (digit, suffices) {
            let either = sink.fresh();
            sink.add(&[-either, digit, lower]);
            suffices = Some(either);
        }
    }
    sink.add(suffices.as_slice());
}
