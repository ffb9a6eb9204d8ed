//! Watching and steering a search. Literals are the user's, and clauses are input positions.

use std::ops::ControlFlow;

use super::Conflict;
use crate::base::Lit;
use crate::problem::Numbering;
use crate::reason::propagation::{Cause, UnitPropagator};

/// One step of the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// An assumption that was still open became true.
    Assumption(i32),
    /// This literal is tried first.
    Decision(i32),
    /// The latest decision without a flip is undone with all after it; its negation, given here,
    /// becomes true.
    Flip(i32),
    /// The clause had only this literal left.
    Propagation { literal: i32, clause: usize },
    /// This literal is pure, and became true.
    Pure(i32),
    /// Propagating this literal gives a conflict, so its negation became true.
    Failed(i32),
    /// The branch is closed.
    Conflict(Conflict),
}

/// An observer's say on the next decision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// Leave it to the search's own branching.
    Heuristic,
    /// Try this first. A literal that is not [free](Assignment::is_free) stops the search.
    Literal(i32),
    Stop,
}

/// Follows a search step by step.
pub trait Observer {
    /// When false, the search is compiled without any calls to this observer.
    const ACTIVE: bool = true;

    /// Sees one step; `Break` stops the search.
    fn event(&mut self, event: Event) -> ControlFlow<()>;

    /// Called before each decision, when no unit or pure literal is left.
    fn choose(&mut self, _assignment: Assignment<'_>) -> Choice {
        Choice::Heuristic
    }

    /// Sees the partial assignment that satisfies every clause and so ends the search.
    fn satisfied(&mut self, _assignment: Assignment<'_>) {}
}

impl Observer for () {
    const ACTIVE: bool = false;

    fn event(&mut self, _: Event) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// The current partial assignment.
#[derive(Clone, Copy)]
pub struct Assignment<'a> {
    pub(super) trail: &'a UnitPropagator,
    pub(super) numbering: &'a Numbering,
}

impl Assignment<'_> {
    /// The true literals, oldest first.
    pub fn literals(&self) -> impl ExactSizeIterator<Item = i32> {
        self.trail.literals().iter().map(|&literal| self.numbering.outer(literal))
    }

    /// Whether the variable of `literal` is in some clause and has no value.
    pub fn is_free(&self, literal: i32) -> bool {
        self.numbering.find(literal).is_some_and(|literal| self.trail.is_free(literal))
    }

    /// The event that made `literal` true.
    pub(super) fn event(&self, literal: Lit) -> Event {
        let cause = self.trail.cause(literal);
        let literal = self.numbering.outer(literal);
        match cause {
            Cause::Assumption => Event::Assumption(literal),
            Cause::Decision => Event::Decision(literal),
            Cause::Flip => Event::Flip(literal),
            Cause::Pure => Event::Pure(literal),
            Cause::Failure => Event::Failed(-literal),
            Cause::Clause(clause) => Event::Propagation { literal, clause: clause as usize },
        }
    }
}
