//! Looking for a model by flipping one variable at a time.

mod assignment;
mod improve;
mod probsat;
mod weighting;

use fastrand::Rng;

pub(crate) use self::assignment::Assignment;
pub(crate) use self::improve::improve;
use self::probsat::ProbSat;
use self::weighting::Weighting;
use super::formula::Formula;
use super::is_unstructured;
use crate::base::{Control, Meter, Stats};
use crate::problem::{Cnf, Model};

/// Larger formulas outgrow the cache, and their steps take about twice as long.
const CACHED_LITERALS: usize = 200_000;
/// So few false clauses promise a model, until the search has become this many times as long.
const CLOSE: usize = 16;
const PATIENCE: u64 = 8;
const FAR: usize = 4 * CLOSE;

enum Strategy {
    /// The best for random formulas.
    ProbSat(ProbSat),
    /// Far better on colourings, Ramsey problems and the like.
    Weighting(Weighting),
}

/// A search for a model that can be paused and resumed. It cannot show that there is none.
pub struct LocalSearch {
    formula: Formula,
    assignment: Assignment,
    strategy: Strategy,
    rng: Rng,
    /// The fewest clauses that have been false, and after how many flips they were.
    record: (usize, u64),
}

impl LocalSearch {
    /// Starts from a random assignment, for about three ticks a literal. Gives `None` if stopped,
    /// or if unit propagation refutes the formula.
    pub fn new(cnf: &Cnf, seed: u64, control: &mut Control) -> Option<Self> {
        let mut rng = Rng::with_seed(seed);
        let (formula, assignment) = Meter::apart(control, |meter| {
            let formula = Formula::new(cnf, meter).ok().filter(|copy| !copy.is_refuted())?;
            let values = (0..formula.num_vars()).map(|_| rng.bool()).collect();
            Assignment::new(&formula.clauses, values, meter).ok().map(|state| (formula, state))
        })?;
        let strategy = if is_unstructured(cnf) {
            Strategy::ProbSat(ProbSat::new(&formula.clauses, &assignment))
        } else {
            Strategy::Weighting(Weighting::new(&formula, &assignment))
        };
        Some(Self { formula, assignment, strategy, rng, record: (usize::MAX, 0) })
    }

    /// Whether it has come close to a model, and not long ago.
    pub fn is_advancing(&self) -> bool {
        self.record.0 <= CLOSE && self.assignment.flips < PATIENCE * self.record.1
    }

    /// Whether it has long been stuck far from a model.
    pub fn is_hopeless(&self) -> bool {
        self.record.0 > FAR && self.assignment.flips > 2 * self.record.1
    }

    /// Searches on for `ticks`. Any model that it returns has been checked against `cnf`, the
    /// formula that it began with.
    pub fn run(
        &mut self,
        cnf: &Cnf,
        ticks: u64,
        control: &mut Control,
        stats: &mut Stats,
    ) -> Option<Model> {
        let Self { formula, assignment, strategy, rng, record } = self;
        let mut meter = Meter::allowing(ticks, control, stats);
        let slowdown = if formula.clauses.items().len() > CACHED_LITERALS { 2 } else { 1 };
        let flips_before = assignment.flips;
        while !assignment.false_clauses.is_empty() {
            let ticks = match strategy {
                Strategy::ProbSat(walk) => walk.step(&formula.clauses, assignment, rng).1,
                Strategy::Weighting(weighting) => weighting.step(formula, assignment, rng),
            };
            *record = (assignment.false_clauses.len(), assignment.flips).min(*record);
            if meter.spend(slowdown * ticks).is_err() {
                break;
            }
        }
        stats.flips += assignment.flips - flips_before;
        let is_model = assignment.false_clauses.is_empty();
        is_model.then(|| formula.checked_model(cnf, &assignment.values))?
    }
}
