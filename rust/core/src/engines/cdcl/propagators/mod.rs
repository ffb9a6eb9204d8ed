//! Reasoning beyond clauses. A new kind of constraint is one more [`Propagator`].

mod consult;
mod context;
mod echelon;
pub mod integers;
pub mod linear;
pub mod parity;

use std::any::Any;

pub use consult::Propagators;
pub use context::{Context, Explanation};

use super::engine::Refuted;
use crate::base::{Conflict, Lit, Renaming, Stopped};
use crate::problem::Model;

/// Why a propagator must hand control back at once. Pass it on with `?`.
#[derive(Debug)]
pub enum Halt {
    /// Only a [`Context`] makes these two.
    #[non_exhaustive]
    Conflict(Conflict),
    #[non_exhaustive]
    Refuted,
    /// The search has backtracked or has something to propagate, and will ask again.
    Changed,
    /// Ends the call without an answer.
    Stopped,
}

impl From<Refuted> for Halt {
    fn from(_: Refuted) -> Self {
        Self::Refuted
    }
}

/// A constraint that follows the search, and tells it what that implies.
///
/// It speaks the engine's own literals, which [`Context::literal`] gives. It must
/// [freeze](Context::freeze) their variables, or simplification may remove them.
/// docs/architecture.md has an example.
pub trait Propagator: Any + Send + Sync {
    /// Is called whenever the clauses and the propagators of a lower [`rank`](Self::rank) imply
    /// nothing more.
    fn propagate(&mut self, search: &mut Context) -> Result<(), Halt>;

    /// The variables are numbered anew, and the trail is emptied. Of frozen variables only fixed
    /// ones are dropped, and `search` still has their values.
    fn rename(&mut self, renaming: &Renaming, search: &Context);

    /// Only the first `len` literals of the trail are as they were. Returns the ticks that it took.
    fn backtrack(&mut self, _len: usize) -> u64 {
        0
    }

    /// Adds to `reason` the false literals from which it [lazily](Context::imply_lazily) implied
    /// `literal`. The trail may be shorter by now than it was told.
    fn explain(
        &mut self,
        _literal: Lit,
        _search: &Context,
        _reason: &mut Vec<Lit>,
    ) -> Result<(), Stopped> {
        unreachable!("a propagator that implies lazily must explain")
    }

    /// Whether its explanations are so costly that the search should learn them.
    fn keeps_reasons(&self) -> bool {
        true
    }

    /// Is called before each free decision, which it may [take](Context::decide) itself. Reasoning
    /// that is too costly for `propagate` belongs here.
    fn decide(&mut self, _search: &mut Context) -> Result<(), Halt> {
        Ok(())
    }

    /// Is called when the trail would be the answer, which `Ok` allows.
    fn check(&mut self, _search: &mut Context) -> Result<(), Halt> {
        Ok(())
    }

    /// Adds to the model of the trail what only the propagator knows.
    fn complete(&self, _model: &mut Model) {}

    /// Is called whenever learned clauses are forgotten. `false` removes the propagator, which must
    /// then have [melted](Context::melt) its variables.
    fn review(&mut self, _search: &mut Context) -> bool {
        true
    }

    /// Cheap propagators have low ranks, and are asked first.
    fn rank(&self) -> u8 {
        u8::MAX
    }

    /// Whether it is far slower than the engine, as one in another language is. The search then
    /// undoes little: it backtracks chronologically, restarts seldom and favours stable mode. It also
    /// skips the lucky phases, so each level is propagated before the next is opened.
    /// This is read as each call starts.
    fn is_costly(&self) -> bool {
        false
    }

    /// Whether the clauses imply it, so that their models need not be shown to it.
    fn is_redundant(&self) -> bool {
        false
    }

    /// Whether it adds variables during search, which then keeps to one thread.
    fn makes_variables(&self) -> bool {
        false
    }

    /// A copy for another thread or a fork. Without one, a search keeps to one thread.
    fn fork(&self) -> Option<Box<dyn Propagator>> {
        None
    }
}
