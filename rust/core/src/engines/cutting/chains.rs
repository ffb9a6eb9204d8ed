//! Adding up constraints in which a whole number cancels, as where equations define numbers bit by
//! bit and another constraint compares them.
//!
//! Search would round such sums, and floating point cannot see their lowest bits. Here they are exact,
//! and are refuted by finding pairs of their literals that exclude each other.

use rustc_hash::FxHashMap;

use super::Search;
use crate::base::Lit;
use crate::problem::{BigInt, Constraint};

const MAX_TICKS: u64 = 1_000_000;
const MAX_LINKS: usize = 4;
/// Fewer terms in common are no number.
const MIN_CANCELLED: usize = 4;
/// The bits of the largest weight from which a constraint takes part.
const MIN_BITS: u64 = 4;

impl Search {
    /// At the root, tells whether some sum of `constraints` cannot hold.
    pub(super) fn refutes_a_chain(&mut self, constraints: &[Constraint]) -> bool {
        let is_weighted =
            |c: &&Constraint| c.terms().first().is_some_and(|t| t.0.bits() >= MIN_BITS);
        let weighted: Vec<&Constraint> = constraints.iter().filter(is_weighted).collect();
        let until = self.stats.ticks + MAX_TICKS.min(100 * self.given_terms as u64);
        for &start in &weighted {
            let mut sum = start.clone();
            for _ in 0..MAX_LINKS {
                if self.stats.ticks > until {
                    return false;
                }
                let Some(next) = self.partner(&sum, &weighted) else { break };
                let terms = sum.terms().iter().chain(next.terms()).cloned();
                sum = Constraint::at_least(terms, sum.bound() + next.bound());
                if self.is_out_of_reach(&sum, until) {
                    return true;
                }
            }
        }
        false
    }

    /// The constraint that cancels some terms of `sum` exactly and shares no others, if there is one.
    fn partner<'a>(
        &mut self,
        sum: &Constraint,
        others: &[&'a Constraint],
    ) -> Option<&'a Constraint> {
        let weights: FxHashMap<i32, &BigInt> = sum.terms().iter().map(|t| (t.1, &t.0)).collect();
        others.iter().copied().find(|other| {
            self.stats.ticks += other.terms().len() as u64;
            let shared =
                other.literals().filter(|&l| weights.contains_key(&l) || weights.contains_key(&-l));
            let cancelled =
                other.terms().iter().filter(|t| weights.get(&-t.1) == Some(&&t.0)).count();
            // One that cancels whole is the other half of an equation that was just added.
            (MIN_CANCELLED..other.terms().len()).contains(&cancelled) && shared.count() == cancelled
        })
    }

    fn is_out_of_reach(&mut self, sum: &Constraint, until: u64) -> bool {
        let mut unpaired: FxHashMap<Lit, &BigInt> =
            sum.terms().iter().map(|term| (self.numbering.inner(term.1), &term.0)).collect();
        self.stats.ticks += (self.numbering.len() + 10 * unpaired.len()) as u64;
        if self.rows.propagate(&mut self.trail, &mut self.stats).is_some() {
            return true;
        }
        let mut reach = sum.terms().iter().map(|term| &term.0).sum::<BigInt>();
        for named in sum.literals() {
            let literal = self.numbering.inner(named);
            let Some(&weight) = unpaired.get(&literal) else { continue };
            let value = self.trail.value(literal);
            if value < 0 {
                reach -= weight;
                unpaired.remove(&literal);
            } else if value == 0 && self.stats.ticks <= until {
                self.trail.decide(literal);
                let has_failed = self.rows.propagate(&mut self.trail, &mut self.stats).is_some();
                let mut excluded =
                    self.trail.literals()[self.trail.end_of(0)..].iter().map(|&l| !l);
                let rival = excluded.find(|other| unpaired.get(other) == Some(&weight));
                self.backtrack(0);
                if has_failed || rival.is_some() {
                    reach -= weight;
                    unpaired.remove(&literal);
                    rival.filter(|_| !has_failed).map(|rival| unpaired.remove(&rival));
                }
            }
        }
        reach < *sum.bound()
    }
}
