//! Choosing the next literal.

use super::slow_log;
use crate::base::{Lit, Var};
use crate::engines::cdcl::engine::Engine;

impl Engine {
    /// There must be a free variable.
    #[inline]
    pub fn decide(&mut self) {
        let is_random = self.stats.conflicts < self.mode.random_until;
        let chosen = is_random.then(|| self.random_variable()).flatten();
        let var = chosen.unwrap_or_else(|| self.next_variable());
        self.stats.decisions += 1;
        self.trail.decide(self.preferred_literal(var));
    }

    /// To be called at a restart. Tells whether the next decisions are random.
    pub(super) fn begin_random_burst(&mut self) -> bool {
        let conflicts = self.stats.conflicts;
        let is_due = !self.mode.is_stable
            && self.schedules.bursts.is_due(conflicts)
            && self.is_long_search()
            && self.options.random_decisions;
        if is_due {
            let (bursts, options) = (&mut self.schedules.bursts, &self.options);
            bursts.advance(conflicts, |count| options.burst_interval as f64 * slow_log(count));
            let length = options.burst_length as f64 * slow_log(bursts.count);
            self.mode.random_until = conflicts + length as u64;
        }
        is_due
    }

    fn random_variable(&mut self) -> Option<Var> {
        let count = self.num_vars();
        let mut picks = (0..20).map(|_| Var::from_index(self.rng.usize(..count)));
        let pick = picks.find(|&var| self.trail.is_free(var) && !self.flags[var].is_late);
        pick.inspect(|_| self.options.credit(|all| &all.random_decisions, 1))
    }

    /// The free variable that the current mode ranks highest; there must be one.
    #[inline]
    pub fn next_variable(&mut self) -> Var {
        if !self.mode.is_stable {
            return self.queue.next(|var| self.trail.is_free(var));
        }
        loop {
            let var = self.heap.peek().expect("every free variable is in the heap");
            if self.trail.is_free(var) {
                return var;
            }
            self.heap.pop();
        }
    }

    #[inline]
    pub(super) fn preferred_literal(&self, var: Var) -> Lit {
        let phase = self.phases.of(var);
        let target = phase.target.filter(|_| self.mode.is_stable);
        var.with_value(phase.forced.or(target).or(self.mode.uniform_phase).unwrap_or(phase.saved))
    }

    /// Keeps `late` at the end of the order of decisions. `None` ends that.
    pub fn decide_last(&mut self, late: Option<&[Var]>) {
        self.flags.iter_mut().for_each(|flags| flags.is_late = false);
        self.mode.has_late_variables = late.is_some();
        let Some(late) = late else { return };
        late.iter().for_each(|&var| self.flags[var].is_late = true);
        let mut order = self.queue.order();
        order.sort_by_key(|&var| !self.flags[var].is_late);
        self.queue.set_order(&order);
        for var in order {
            let score = self.heap.score(var).max(self.mode.score_increment * 1e-9);
            self.heap.set_score(var, if self.flags[var].is_late { 0.0 } else { score });
        }
    }

    /// Makes all free variables decidable in the current mode, whose order was not kept up.
    pub fn refill_decision_order(&mut self) {
        if self.mode.is_stable {
            self.vars().rev().for_each(|var| self.heap.insert(var));
        } else {
            self.queue.reset_cursor();
        }
    }
}
