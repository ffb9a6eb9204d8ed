//! Problems and their answers, in the user's numbering: clauses, linear constraints, integers,
//! objectives, models.

mod answer;
pub mod arithmetic;
mod cnf;
mod constraint;
pub mod natives;
mod numbering;
mod objective;

use std::sync::Arc;

use arithmetic::{Arithmetic, FALSE, TRUE};
use natives::Natives;

pub(crate) use answer::{FIRST_PRIVATE, Report};
pub use answer::{Model, Outcome, SolveError};
pub use cnf::{BadLiteral, Cnf, MAX_VARIABLE};
pub use constraint::Constraint;
pub(crate) use constraint::{merged, unit_of};
pub use num_bigint::BigInt;
pub(crate) use numbering::Numbering;
pub(crate) use objective::{Cost, INFINITE};
pub use objective::{Objective, Price};

/// All that must hold in a model. Copies are cheap, and share their parts until one is changed.
///
/// A new kind of constraint is a field here, and a step of `encode::encode_constraints`.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    /// Declares every variable of the constraints too.
    pub cnf: Arc<Cnf>,
    pub constraints: Arc<Vec<Constraint>>,
    /// No search reads these: `encode::integers` first lowers them to the other parts.
    pub arithmetic: Vec<Arc<Arithmetic>>,
    /// Only that lowering makes them.
    pub natives: Arc<Natives>,
}

impl<C: Into<Arc<Cnf>>> From<C> for Problem {
    fn from(cnf: C) -> Self {
        Self { cnf: cnf.into(), ..Self::default() }
    }
}

impl Problem {
    /// Whether it has nothing but clauses.
    pub fn is_clausal(&self) -> bool {
        self.constraints.is_empty() && self.arithmetic.is_empty() && self.natives.are_idle()
    }

    /// The natives are left to the check of the arithmetic that they were made from.
    pub fn holds(&self, model: &Model) -> bool {
        model.first_falsified(&self.cnf).is_none()
            && self.constraints.iter().all(|constraint| constraint.holds(model))
            && self.arithmetic.iter().all(|part| part.holds(model))
    }

    /// The same without natives, if those are sums of ladders and not too long.
    pub(crate) fn on_literals(&self) -> Option<Self> {
        let mut copy = Self { natives: Arc::default(), ..self.clone() };
        if !self.natives.are_idle() {
            Arc::make_mut(&mut copy.constraints).extend(self.natives.on_literals()?);
        }
        Some(copy)
    }

    /// The literals of the constraints.
    pub(crate) fn num_terms(&self) -> usize {
        self.constraints.iter().map(|constraint| constraint.terms().len()).sum()
    }

    /// The literals of all parts: about the ticks that one pass over it takes.
    pub(crate) fn size(&self) -> usize {
        self.cnf.literals().len() + self.num_terms() + self.natives.size()
    }

    /// Whether tables by variable would be mostly empty, even with `more` literals beside it.
    pub(crate) fn is_sparse(&self, more: usize) -> bool {
        self.cnf.num_vars() as usize > 8 * (self.size() + more) + 10_000
    }

    /// About what a search allocates for it before its first look at the limits.
    pub(crate) fn working_bytes(&self) -> usize {
        2 * self.cnf.num_bytes()
            + 256 * (self.constraints.len() + self.num_terms() + self.natives.size())
    }

    /// The largest variable here or among `more`. Fails unless all are public literals.
    pub(crate) fn num_vars_with(&self, more: impl Iterator<Item = i32>) -> Result<u32, BadLiteral> {
        let more = self.arithmetic.iter().flat_map(|part| part.literals()).chain(more);
        let mut all = self.constraints.iter().flat_map(Constraint::literals).chain(more);
        all.try_fold(self.cnf.num_vars(), |largest, literal| {
            Ok(largest.max(BadLiteral::check(literal.into())?.unsigned_abs()))
        })
    }

    /// A copy with at least `num_vars` variables, in which the `units` hold.
    pub(crate) fn with_units(&self, units: &[i32], num_vars: u32) -> Result<Self, BadLiteral> {
        let mut copy = self.clone();
        if !units.is_empty() || copy.cnf.num_vars() < num_vars {
            let cnf = Arc::make_mut(&mut copy.cnf);
            cnf.declare_vars(num_vars)?;
            units.iter().try_for_each(|&literal| cnf.push(&[literal]))?;
        }
        Ok(copy)
    }

    /// Adds what is left of `other` where `condition` holds, renamed to declared variables.
    pub(crate) fn append(
        &mut self,
        other: &Self,
        condition: Option<i32>,
        rename: impl Fn(i32) -> i32 + Copy,
    ) {
        let (cnf, is_left) = (Arc::make_mut(&mut self.cnf), |l: &i32| Some(-l) != condition);
        for clause in other.cnf.clauses() {
            cnf.push_valid(clause.iter().copied().filter(is_left).map(rename));
        }
        let left = other.constraints.iter().map(|each| match condition {
            Some(literal) => each.without(-literal).renamed(rename),
            None => each.renamed(rename),
        });
        Arc::make_mut(&mut self.constraints).extend(left);
        let decide = |literal: i32| match condition {
            Some(known) if known == literal => TRUE,
            Some(known) if known == -literal => FALSE,
            _ => rename(literal),
        };
        self.arithmetic.extend(other.arithmetic.iter().map(|part| part.renamed(decide).into()));
    }

    /// Whether `other` has all of its parts, renamed and in the same order.
    pub(crate) fn is_part_of(&self, other: &Self, rename: impl Fn(i32) -> i32 + Copy) -> bool {
        let (mut clauses, mut constraints) = (other.cnf.clauses(), other.constraints.iter());
        let is_same =
            |own: &[i32], new: &[i32]| new.iter().copied().eq(own.iter().map(|&l| rename(l)));
        let mut renamed = self.constraints.iter().map(|own| own.renamed(rename));
        self.cnf.clauses().all(|own| clauses.any(|new| is_same(own, new)))
            && renamed.all(|own| constraints.any(|new| own == *new))
    }
}
