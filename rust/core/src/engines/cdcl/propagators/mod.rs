//! Reasoning beyond clauses. A new kind of constraint is one more [`Propagator`].

mod consult;
mod context;
mod echelon;
pub mod linear;
pub mod parity;

use std::any::Any;

pub use consult::Propagators;
pub use context::{Context, Explanation};

use super::engine::Refuted;
use crate::base::{Conflict, Lit, Renaming, Stopped};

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
///
/// ```
/// use satcore::base::{Control, Lit, Options, Renaming};
/// use satcore::engines::cdcl::{Context, Halt, Propagator, Solver};
/// use satcore::problem::Outcome;
///
/// /// At most one of these holds.
/// struct AtMostOne(Vec<Lit>);
///
/// impl Propagator for AtMostOne {
///     fn propagate(&mut self, search: &mut Context) -> Result<(), Halt> {
///         let Some(&first) = self.0.iter().find(|&&lit| search.value(lit) > 0) else { return Ok(()) };
///         let because = search.because(&[!first]);
///         for &other in self.0.iter().filter(|&&other| other != first) {
///             match search.value(other) {
///                 0 => search.imply(!other, because),
///                 1 => return Err(search.conflict(&[!first, !other])),
///                 _ => {}
///             }
///         }
///         Ok(())
///     }
///
///     fn rename(&mut self, renaming: &Renaming, _: &Context) {
///         // Propagation is over, so if one of them is true for good, all are fixed.
///         self.0 = self.0.iter().filter_map(|&literal| renaming.lit(literal)).collect();
///     }
/// }
///
/// let mut solver = Solver::new(Options::default());
/// solver.add_propagator(AtMostOne(Vec::new()));
/// solver.with_propagator(|rule: &mut AtMostOne, search| {
///     for name in 1..=4 {
///         let literal = search.literal(name).unwrap().expect("nothing is fixed yet");
///         search.freeze(literal.var());
///         rule.0.push(literal);
///     }
/// });
/// solver.add_clause(&[1, 2])?;
/// solver.add_clause(&[3, 4])?;
/// assert!(matches!(solver.solve(&[], &mut Control::unlimited())?, Outcome::Unsat(_)));
/// # Ok::<(), satcore::problem::SolveError>(())
/// ```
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

    /// Is called before each free decision, which it may [take](Context::decide) itself. Reasoning
    /// that is too costly for `propagate` belongs here.
    fn decide(&mut self, _search: &mut Context) -> Result<(), Halt> {
        Ok(())
    }

    /// Is called when the trail would be the answer, which `Ok` allows.
    fn check(&mut self, _search: &mut Context) -> Result<(), Halt> {
        Ok(())
    }

    /// Is called whenever learned clauses are forgotten. `false` removes the propagator, which must
    /// then have [melted](Context::melt) its variables.
    fn review(&mut self, _search: &mut Context) -> bool {
        true
    }

    /// Cheap propagators have low ranks, and are asked first.
    fn rank(&self) -> u8 {
        u8::MAX
    }

    /// Whether the clauses imply it, so that their models need not be shown to it.
    fn is_redundant(&self) -> bool {
        false
    }

    /// A copy for another thread or a fork, if it needs no further variables. Without one, a search
    /// keeps to one thread.
    fn fork(&self) -> Option<Box<dyn Propagator>> {
        None
    }
}
