//! What an assignment costs.

use num_bigint::{BigInt, Sign};

use crate::base::Lists;
use crate::problem::Model;

/// A weight or a sum of weights, in units that make it fit.
pub(crate) type Cost = i128;
/// The cost of having no model.
pub(crate) const INFINITE: Cost = Cost::MAX / 2;

/// A constant, plus the weight of each *soft clause* that is false.
///
/// ```
/// use satcore::problem::{Model, Objective};
///
/// let mut objective = Objective::default();
/// objective.add_soft(3.into(), &[1, 2]);
/// objective.add_term((-2).into(), -1);
/// assert_eq!(objective.cost(&Model::new(2)), 1.into());
/// ```
#[derive(Clone, Default)]
pub struct Objective {
    pub constant: BigInt,
    clauses: Lists<i32>,
    weights: Vec<BigInt>,
}

impl Objective {
    /// Adds one soft clause, which may be empty or weigh nothing.
    ///
    /// # Panics
    /// If `weight` is negative.
    pub fn add_soft(&mut self, weight: BigInt, clause: &[i32]) {
        assert!(weight.sign() != Sign::Minus, "a soft clause has no negative weight");
        self.clauses.push(clause.iter().copied());
        self.weights.push(weight);
    }

    /// Makes `literal` cost `weight`, of any sign, when it is true. This adds one soft clause.
    pub fn add_term(&mut self, weight: BigInt, literal: i32) {
        if weight.sign() == Sign::Minus {
            self.constant += &weight;
            self.add_soft(-weight, &[literal]);
        } else {
            self.add_soft(weight, &[-literal]);
        }
    }

    /// The soft clauses with their weights, in the order in which they were added.
    pub fn soft(&self) -> impl Iterator<Item = (&BigInt, &[i32])> + Clone {
        self.weights.iter().zip(self.clauses.iter())
    }

    /// The literals of all soft clauses.
    pub(crate) fn literals(&self) -> &[i32] {
        self.clauses.items()
    }

    pub(crate) fn renamed(&self, rename: impl Fn(i32) -> i32) -> Self {
        Self { clauses: self.clauses.map(rename), ..self.clone() }
    }

    /// As [`Problem::working_bytes`](super::Problem::working_bytes).
    pub(crate) fn working_bytes(&self) -> usize {
        256 * self.weights.len() + 16 * self.clauses.items().len()
    }

    pub fn cost(&self, model: &Model) -> BigInt {
        let falsified = self.soft().filter(|soft| !model.satisfies(soft.1));
        falsified.map(|soft| soft.0).sum::<BigInt>() + &self.constant
    }
}
