//! The cheapest model: MaxSAT and pseudo-Boolean optimisation.
//!
//! Ranked objectives are solved one by one, each as a `Stage`. The strategies of the `portfolio`
//! take turns on it, and share its `Bounds`: the incumbent, which is the best model so far, and the
//! proved lower bound.
//!
//! ```
//! use satcore::base::{Control, Stats};
//! use satcore::problem::{Objective, Problem, Cnf};
//! use satcore::tasks::optimize::{Improvement, Request, minimize};
//!
//! let problem = Problem::from(Cnf::from_clauses([[1, 2]])?);
//! let mut price = Objective::default();
//! price.add_term(5.into(), 1);
//! price.add_term(3.into(), 2);
//! let (objectives, ignore) = ([price], &mut |_: Improvement| {});
//! let request = Request::new(&objectives, ignore);
//! let (mut control, mut stats) = (Control::unlimited(), Stats::default());
//! let best = minimize(&problem, request, Default::default(), &mut control, &mut stats)?;
//! assert!(best.is_optimal && best.values == [3.into()]);
//! # Ok::<(), satcore::problem::SolveError>(())
//! ```

mod bounds;
mod branch;
mod cores;
mod decide;
mod descent;
mod hint;
mod integers;
mod lazy;
mod local;
mod neighbourhoods;
mod nested;
mod planes;
mod polish;
mod portfolio;
mod presolve;
mod quadratic;
mod ranking;
mod record;
mod stage;
#[cfg(test)]
mod tests;
mod tighten;
mod turn;
mod warm_start;
mod wide;

pub use lazy::Check;
pub(crate) use ranking::minimize_from;
pub(crate) use warm_start::WarmStart;

use crate::base::{Control, Meter, Options, Stats};
use crate::problem::{BigInt, Model, Objective, Outcome, Problem, SolveError};

/// A better model, or a better bound.
#[derive(Clone, Copy, Debug)]
pub struct Improvement<'a> {
    /// Present if it is the model that has improved.
    pub model: Option<&'a Model>,
    /// What the best model costs by each objective; empty while there is none.
    pub values: &'a [BigInt],
    pub bounds: &'a [BigInt],
}

/// Soft clauses that cannot all hold. One that is in several clashes splits its weight among them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clash {
    /// Indices of soft clauses, in order.
    pub members: Vec<usize>,
    /// What they must cost together.
    pub cost: BigInt,
}

/// The best that was found, and how much better is still possible.
#[derive(Clone, Debug)]
pub struct Optimum {
    /// The best model, or the failed assumptions.
    pub outcome: Outcome,
    /// What that model costs by each objective; empty if there is none.
    pub values: Vec<BigInt>,
    /// The least that each objective can cost while those before it are at their best.
    pub bounds: Vec<BigInt>,
    pub is_optimal: bool,
    /// For each objective, with [`Request::explain`]. Its constant and these costs add up to at
    /// most its bound; the rest was proved another way.
    pub clashes: Vec<Vec<Clash>>,
}

impl Optimum {
    /// For a search that could not begin.
    pub(crate) fn unknown(objectives: &[Objective]) -> Self {
        Self {
            outcome: Outcome::Unknown,
            values: Vec::new(),
            bounds: objectives.iter().map(|objective| objective.constant.clone()).collect(),
            is_optimal: false,
            clashes: vec![Vec::new(); objectives.len()],
        }
    }
}

/// What to minimise.
pub struct Request<'a> {
    /// The most important first.
    pub objectives: &'a [Objective],
    pub assumptions: &'a [i32],
    /// Literals to start from. If they determine a model, no worse one is returned.
    pub hint: &'a [i32],
    /// The search ends once the last value and its bound differ by at most this share of either.
    pub gap: f64,
    /// Whether to collect [`Optimum::clashes`], which rules out some shortcuts.
    pub explain: bool,
    /// Is called on the caller's thread.
    pub on_improvement: &'a mut dyn FnMut(Improvement),
}

impl<'a> Request<'a> {
    /// With nothing else.
    pub fn new(
        objectives: &'a [Objective],
        on_improvement: &'a mut dyn FnMut(Improvement),
    ) -> Self {
        Self { objectives, assumptions: &[], hint: &[], gap: 0.0, explain: false, on_improvement }
    }
}

/// Finds the cheapest model. When stopped, it returns the best so far and the proved bounds.
pub fn minimize(
    problem: &Problem,
    request: Request,
    options: Options,
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Optimum, SolveError> {
    minimize_from(problem, request, None, None, &options, Meter::new(control, stats))
}

/// The same among the models that `check` accepts. It is called on the caller's thread, which is the
/// only one, and `problem` must declare every variable of the request.
pub fn minimize_lazily(
    problem: &Problem,
    request: Request,
    check: Check,
    options: Options,
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Optimum, SolveError> {
    // These two strategies take no further constraints.
    let options = Options { threads: 1, flips: false, branch: false, ..options };
    minimize_from(problem, request, None, Some(check), &options, Meter::new(control, stats))
}
