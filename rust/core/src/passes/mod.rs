//! Reasoning about structure that defeats resolution.
//!
//! Everything here is deterministic and works within a budget of ticks, which cost about as much
//! as those of CDCL.

mod auxiliaries;
mod cardinality;
mod parity;
mod pigeonhole;
mod refutation;
mod symmetry;
#[cfg(test)]
mod tests;

pub(crate) use symmetry::order_interchangeable;

use self::refutation::Refutation;
use crate::base::{Control, Counter, Meter, Options, Stats, Stopped};
use crate::problem::{Cnf, Model};
use crate::reason::formula::Formula;

/// What a pass found out.
#[derive(Debug)]
pub enum Finding {
    /// The formula has no model.
    Refuted(Refutation),
    /// The same, by reasoning that writes no proof.
    Contradiction,
    /// A model, checked against the formula.
    Model(Model),
    /// Clauses that follow from the formula.
    Implied(Cnf),
    /// Clauses that keep the formula satisfiable but remove some of its models. They use fresh
    /// variables above its `num_vars`.
    SymmetryBreaking(Cnf),
}

/// A kind of reasoning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// Gaussian elimination on the XOR constraints that the clauses spell out.
    Parity,
    /// Matching of clauses to groups of literals of which at most one can hold.
    Pigeonhole,
    /// Cutting planes on the at-most-k constraints that the clauses encode. It gives no proof.
    Cardinality,
    /// Symmetry breaking: sound only without assumptions, and if no clause is added later.
    Symmetry,
}

/// Takes a formula through some passes, a slice of work at a time.
pub struct Inspector<'a> {
    cnf: &'a Cnf,
    pending: Vec<Pass>,
    options: Options,
}

impl<'a> Inspector<'a> {
    pub fn new(cnf: &'a Cnf, passes: Vec<Pass>, options: Options) -> Self {
        Self { cnf, pending: passes, options }
    }

    /// Whether every pass has come to its end.
    pub fn is_finished(&self) -> bool {
        self.pending.is_empty()
    }

    /// Shares `ticks` among the unfinished passes, and returns what they find. A pass that has seen
    /// the structure that it is meant for may take several times its share.
    ///
    /// A pass that runs out starts again in the next call, so let `ticks` grow geometrically. No
    /// memory is held between calls, and one with too few ticks to read the formula costs nothing.
    pub fn run(&mut self, ticks: u64, control: &mut Control, stats: &mut Stats) -> Vec<Finding> {
        let mut findings = Vec::new();
        if self.is_finished() {
            return findings;
        }
        let mut meter = Meter::allowing(ticks, control, stats);
        let Ok(formula) = Formula::new(self.cnf, &mut meter) else { return findings };
        let (mut left, passes) = (meter.left(), std::mem::take(&mut self.pending));
        for (index, &pass) in passes.iter().enumerate() {
            let share = left / (passes.len() - index) as u64;
            let mut meter = Meter::allowing(share, control, stats);
            match self.apply(pass, &formula, &mut meter) {
                Err(Stopped) => self.pending.push(pass),
                Ok(None) => {}
                Ok(Some(new @ (Finding::Implied(_) | Finding::SymmetryBreaking(_)))) => {
                    findings.push(new)
                }
                Ok(Some(answer)) => {
                    self.pending.clear();
                    return vec![answer];
                }
            }
            left -= meter.spent().min(share);
        }
        findings
    }

    fn apply(
        &self,
        pass: Pass,
        formula: &Formula,
        meter: &mut Meter,
    ) -> Result<Option<Finding>, Stopped> {
        if formula.is_refuted() {
            return Ok(Some(Finding::Refuted(Refutation::Propagation)));
        }
        let (counter, finding): (Counter, _) = match pass {
            Pass::Parity => {
                (|all| &all.parity, parity::solve(self.cnf, formula, &self.options, meter)?)
            }
            Pass::Pigeonhole => {
                (|all| &all.counting, pigeonhole::refute(formula, meter)?.map(Finding::Refuted))
            }
            Pass::Cardinality => {
                (|all| &all.cardinality, cardinality::refute(formula, &self.options, meter)?)
            }
            Pass::Symmetry => {
                (|all| &all.symmetry, symmetry::break_symmetries(self.cnf, formula, meter)?)
            }
        };
        Ok(finding.inspect(|_| self.options.credit(counter, 1)))
    }
}
