//! From facts about bounds to the literals that made them true.
//!
//! A fact becomes the weakest literal that says as much. Where there is none, it is replaced by its
//! own cause, and the search is asked to make that literal for the next time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bounds::{Bounds, Cause, Fact, NO_CHANGE, Side};
use super::marks::Marks;
use super::sums::Sums;
use crate::base::Lit;
use crate::engines::cdcl::propagators::Context;

const UNWANTED: i64 = i64::MIN;

#[derive(Clone, Default)]
pub struct Explainer {
    /// True facts that are yet to become literals.
    facts: Vec<Fact>,
    /// The changes whose causes are yet to be looked at, and by change how much of it is needed.
    open: BinaryHeap<u32>,
    wanted: Vec<i64>,
    /// Of a sum's terms: the change, the weight, the side and the value that is needed.
    terms: Vec<(u32, i64, Side, i64)>,
    /// Facts that had no literal.
    pub wishes: Vec<Fact>,
    pub ticks: usize,
}

/// What explanations are made from.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub bounds: &'a Bounds,
    pub marks: &'a Marks,
    pub sums: &'a Sums,
}

impl Explainer {
    pub fn require(&mut self, fact: Fact) {
        self.facts.push(fact);
    }

    /// Requires what caused a change, as far as that went up to `value`.
    pub fn require_cause(&mut self, index: u32, value: i64) {
        self.wanted.resize(self.wanted.len().max(index as usize + 1), UNWANTED);
        let wanted = &mut self.wanted[index as usize];
        if *wanted == UNWANTED {
            self.open.push(index);
        }
        *wanted = value.max(*wanted);
    }

    /// Adds false literals, from before `end` on the search's trail, for all that is required.
    pub fn run(&mut self, record: Record, search: &Context, end: usize, reason: &mut Vec<Lit>) {
        let Record { bounds, marks, sums } = record;
        loop {
            while let Some(fact @ (side, value)) = self.facts.pop() {
                if value <= bounds.root(side) {
                    continue;
                }
                self.ticks += 2;
                let index = bounds.change_to(fact);
                let change = &bounds.changes[index as usize];
                let reached =
                    marks.implying(fact).iter().take_while(|mark| mark.trigger <= change.new);
                let is_usable =
                    |&literal: &Lit| search.value(literal) > 0 && search.position_of(literal) < end;
                match reached.map(|mark| mark.literal).find(is_usable) {
                    Some(literal) => reason.push(!literal),
                    None => {
                        self.wishes.push(fact);
                        self.require_cause(index, value);
                    }
                }
            }
            let Some(index) = self.open.pop() else { return };
            let value = std::mem::replace(&mut self.wanted[index as usize], UNWANTED);
            match bounds.changes[index as usize].cause {
                Cause::Literal(literal) => reason.push(!literal),
                Cause::Facts(start, end) => {
                    self.facts.extend(&bounds.stored[start as usize..end as usize])
                }
                linear => {
                    _ = sums.view(linear, |guard, terms, most| {
                        self.require_terms(bounds, (index, value), guard, terms, most)
                    })
                }
            }
        }
    }

    /// Requires no more of the terms than makes the sum too large without the change.
    fn require_terms(
        &mut self,
        bounds: &Bounds,
        (index, value): (u32, i64),
        guard: Side,
        terms: &[(i64, Side)],
        most: i128,
    ) {
        let (changed, mut surplus) = (bounds.changes[index as usize].side, -most - 1);
        if changed != guard ^ 1 {
            self.facts.push((guard, 1));
        }
        self.ticks += terms.len() / 2;
        for &(weight, side) in terms {
            let lower = match bounds.change_before(side, index) {
                _ if side == changed ^ 1 => 1 - value,
                NO_CHANGE => bounds.root(side),
                earlier => {
                    self.terms.push((earlier, weight, side, bounds.changes[earlier as usize].new));
                    bounds.changes[earlier as usize].new
                }
            };
            surplus += i128::from(weight) * i128::from(lower);
        }
        debug_assert!(surplus >= 0, "the sum has caused the change");
        if surplus > 0 {
            // Doing without late changes helps the most.
            self.terms.sort_unstable_by_key(|term| Reverse(term.0));
            for (earlier, weight, _, needed) in &mut self.terms {
                while let Some(change) = bounds.changes.get(*earlier as usize)
                    && let cost = i128::from(*weight) * i128::from(*needed - change.old)
                    && cost <= surplus
                {
                    (*earlier, *needed, surplus) = (change.previous, change.old, surplus - cost);
                }
            }
        }
        for (_, weight, side, needed) in self.terms.drain(..).filter(|term| term.0 != NO_CHANGE) {
            let spared = if surplus < weight.into() { 0 } else { surplus / i128::from(weight) };
            surplus -= spared * i128::from(weight);
            self.facts.push((side, needed - spared as i64));
        }
    }
}
