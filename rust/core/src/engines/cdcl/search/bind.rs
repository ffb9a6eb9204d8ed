//! Keeping the user's phases binding.
//!
//! If each variable has a phase and is given it when decided, no model agrees with more phases than
//! the one found, and programs rely on that. A decision on a variable that the user does not know,
//! from factoring or an encoding, would spoil it. Search needs such decisions, so they are allowed;
//! but if one may have cost a phase, the search goes on with the user's variables first.

use crate::base::{Lit, Reason, Var};
use crate::engines::cdcl::engine::Engine;
use crate::problem::MAX_VARIABLE;

#[derive(Clone, Copy, Default)]
pub struct Binding {
    pub is_on: bool,
    /// Whether variables with a phase are decided before all others, for the rest of this call.
    pub goes_first: bool,
    /// The level that the last such decision opened, and the queue's next variable to look at.
    resume: (u32, Option<Var>),
}

impl Engine {
    /// To be called when the trail is a model. Tells whether the search must go on.
    pub(super) fn undo_hidden_decisions(&mut self) -> bool {
        if !self.binding.is_on {
            return false;
        }
        let chosen = &self.trail.literals()[self.trail.end_of(self.assumptions.len() as u32)..];
        let is_decided = |literal| {
            self.trail.reason_of(literal) == Reason::NONE && self.trail.level_of(literal) > 0
        };
        let Some(&first) = chosen.iter().find(|&&lit| is_decided(lit) && self.is_hidden(lit))
        else {
            return false;
        };
        let level = self.trail.level_of(first);
        let is_lost = |&literal: &Lit| {
            self.trail.level_of(literal) >= level
                && self.phases.of(literal.var()).forced == Some(literal.is_negative())
        };
        if !chosen.iter().any(is_lost) {
            return false;
        }
        self.backtrack(level - 1);
        self.binding = Binding { is_on: true, goes_first: true, resume: (u32::MAX, None) };
        true
    }

    fn is_hidden(&self, literal: Lit) -> bool {
        let name = self.numbering.user_name(self.numbering.outer(literal));
        self.phases.of(literal.var()).forced.is_none()
            && name.is_none_or(|name| name.unsigned_abs() > MAX_VARIABLE)
    }

    /// Decides a free variable with a phase, from those of recent conflicts on, if there is one.
    /// This comes before a propagator's decision, which would be undone again and again.
    #[cold]
    pub(super) fn decide_bound_variable(&mut self) -> bool {
        let (level, rest) = self.binding.resume;
        let start = if level == self.trail.level() { rest } else { self.queue.front() };
        let is_open = |&var: &Var| self.trail.is_free(var) && self.phases.of(var).forced.is_some();
        let found = self.queue.backwards_from(start).find(is_open);
        self.binding.resume = (self.trail.level() + 1, found);
        let Some(var) = found else { return false };
        self.stats.decisions += 1;
        self.trail.decide(self.preferred_literal(var));
        true
    }
}
