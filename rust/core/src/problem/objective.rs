//! What an assignment costs.

use num_bigint::{BigInt, Sign};

use crate::base::Lists;
use crate::problem::Model;
use crate::problem::arithmetic::Span;

/// A weight or a sum of weights, in units that make it fit.
pub(crate) type Cost = i128;
/// The cost of having no model.
pub(crate) const INFINITE: Cost = Cost::MAX / 2;

/// What an integer costs: its weight times its distance from `best`, which is an end of its domain.
#[derive(Clone, Copy, Debug)]
pub struct Price {
    /// Negative if `best` is the upper end.
    pub weight: i64,
    pub name: u32,
    pub best: i64,
}

impl Price {
    /// The weight times the best value.
    pub fn least(&self) -> i128 {
        i128::from(self.weight) * i128::from(self.best)
    }

    pub fn of(&self, model: &Model) -> i128 {
        i128::from(self.weight) * (i128::from(model.number(self.name)) - i128::from(self.best))
    }
}

/// A constant, plus the weight of each *soft clause* that is false, plus the prices of integers.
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
    prices: Vec<Price>,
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

    /// Adds `weight` times an integer of the problem, whose values lie in `span`.
    pub fn add_number(&mut self, weight: i64, name: u32, span: Span) {
        let best = if weight < 0 { span.1 } else { span.0 };
        let price = Price { weight, name, best };
        self.constant += price.least();
        self.prices.push(price);
    }

    pub fn prices(&self) -> &[Price] {
        &self.prices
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
        let prices = self.prices.iter().map(|price| BigInt::from(price.of(model)));
        falsified.map(|soft| soft.0).sum::<BigInt>() + prices.sum::<BigInt>() + &self.constant
    }
}
