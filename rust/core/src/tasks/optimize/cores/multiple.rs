//! Several cores for one pass over the assumptions.
//!
//! Whatever is done with a core sends the solver back to the root, and with thousands of terms
//! assuming them again costs more than the search. A call that only leaves out the term that failed
//! keeps the trail.

use rustc_hash::FxHashMap;

use super::Cores;
use crate::base::Effort;
use crate::problem::Cost;
use crate::tasks::optimize::turn::Turn;

/// So many cores in a row that overlap earlier ones end the pass.
const MAX_MISSES: u32 = 8;
const EFFORT: Effort = Effort { conflicts: 10, ticks: 1_000_000 };

impl Cores {
    /// `first`, which the assumed terms just gave, and more cores that it leaves the weight for.
    pub(super) fn more_cores(&mut self, first: Vec<usize>, turn: &mut Turn) -> Vec<Vec<usize>> {
        let prefix = self.assumed.iter().position(|term| first.last() == Some(term)).unwrap_or(0);
        // With few terms before the one that failed, starting again is cheap.
        if !turn.options.multiple_cores || prefix < turn.options.many_terms as usize {
            return vec![first];
        }
        let (mut open, mut taken) = (self.assumed.clone(), FxHashMap::<usize, Cost>::default());
        let (mut cores, mut next, mut misses) = (Vec::new(), Some(first), 0);
        while let Some(core) = next {
            open.retain(|term| core.last() != Some(term));
            let left =
                |term: &usize| self.objective.terms[*term].weight - taken.get(term).unwrap_or(&0);
            match core.iter().map(left).min().filter(|&weight| weight >= self.threshold) {
                Some(weight) => {
                    core.iter().for_each(|&term| *taken.entry(term).or_default() += weight);
                    cores.push(core);
                    misses = 0;
                }
                None => misses += 1,
            }
            let goes_on = misses < MAX_MISSES && !turn.must_stop();
            next = goes_on.then(|| self.solve(&open, EFFORT, turn).ok()).flatten();
        }
        turn.options.credit(|all| &all.multiple_cores, cores.len().saturating_sub(1));
        cores
    }
}
