//! Choosing the next literal.

use crate::cdcl::engine::Engine;
use crate::{Lit, Var};

impl Engine {
    /// There must be a free variable.
    #[inline]
    pub fn decide(&mut self) {
        let bound = if self.binding.goes_first { self.next_bound_variable() } else { None };
        let var = bound.unwrap_or_else(|| self.next_variable());
        self.stats.decisions += 1;
        self.trail.decide(self.preferred_literal(var));
    }

    /// The free variable that the current mode ranks highest; there must be one.
    #[inline]
    pub(super) fn next_variable(&mut self) -> Var {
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
    fn preferred_literal(&self, var: Var) -> Lit {
        let phase = self.phases.of(var);
        let target = phase.target.filter(|_| self.mode.is_stable);
        var.with_value(phase.forced.or(target).unwrap_or(phase.saved))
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
