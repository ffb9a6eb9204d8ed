//! Making a core smaller before it is counted.

use std::cmp::Reverse;

use super::Cores;
use crate::base::Effort;
use crate::tasks::optimize::turn::Turn;

impl Cores {
    pub(super) fn shrink(&mut self, mut core: Vec<usize>, turn: &mut Turn) -> Vec<usize> {
        let found = core.len();
        if turn.options.minimize_cores && core.len() > 2 {
            core = self.minimize(core, turn);
        }
        turn.options.credit(|all| &all.minimize_cores, found - core.len());
        core.sort_unstable();
        core
    }

    /// For one call. It starts small, since most problems are easy, and grows with the search.
    fn effort(&self) -> Effort {
        Effort {
            conflicts: (10 + self.solver.own_stats().conflicts / 2000).min(500),
            ticks: 1_000_000,
        }
    }

    /// Tries to do without each member, the lightest first.
    fn minimize(&mut self, mut open: Vec<usize>, turn: &mut Turn) -> Vec<usize> {
        open.sort_by_key(|&term| Reverse(self.objective.terms[term].weight));
        let (mut needed, limit) =
            (Vec::new(), turn.meter.stats.conflicts + turn.options.minimize_conflicts);
        let mut streak = 0;
        while self.credit > 0
            && streak < turn.options.minimize_streak
            && turn.meter.stats.conflicts < limit
            && needed.len() + open.len() > 1
            && !turn.must_stop()
            && let Some(member) = open.pop()
        {
            match self.try_solve(&[&open[..], &needed].concat(), self.effort(), turn) {
                Some(mut smaller) => {
                    streak = 0;
                    smaller.sort_unstable();
                    open.retain(|term| smaller.binary_search(term).is_ok());
                    needed.retain(|term| smaller.binary_search(term).is_ok());
                }
                None => {
                    needed.push(member);
                    streak += 1;
                }
            }
        }
        open.extend(needed);
        open
    }
}
