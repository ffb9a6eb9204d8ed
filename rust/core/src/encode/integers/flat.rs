//! Constraints without nesting: each operand is a variable, scaled and shifted.

use num_integer::Integer;

use crate::problem::arithmetic::{Domain, Link, Task};
use crate::problem::natives::Affine;

/// Weighted variables, to be compared with a bound. They are distinct, in order and not fixed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sum {
    pub terms: Vec<(i64, u32)>,
    pub bound: i128,
}

impl Sum {
    /// Both sides negated.
    pub fn negated(&self) -> Self {
        Self {
            terms: self.terms.iter().map(|term| (-term.0, term.1)).collect(),
            bound: -self.bound,
        }
    }

    /// It is at most its bound exactly if this one is not.
    pub fn violated(&self) -> Self {
        Self { bound: -self.bound - 1, ..self.negated() }
    }

    /// Divides by the weights' common divisor, rounding down, and tells whether that was exact.
    pub fn reduce(&mut self) -> bool {
        let divisor = self.terms.iter().fold(0, |divisor, term| term.0.gcd(&divisor));
        if divisor <= 1 {
            return true;
        }
        self.terms.iter_mut().for_each(|term| term.0 /= divisor);
        let (bound, rest) = self.bound.div_mod_floor(&divisor.into());
        self.bound = bound;
        rest == 0
    }
}

/// A constraint holds if its `guard` or its `when` is true, and is false if its `unless` is.
#[derive(Clone, Debug)]
pub enum Flat {
    Linear {
        when: i32,
        unless: i32,
        sum: Sum,
        is_equality: bool,
    },
    Member {
        when: i32,
        unless: i32,
        item: Affine,
        set: Domain,
    },
    Max {
        result: Affine,
        items: Vec<Affine>,
        /// The result need only be at least each item, since it does no good above them.
        is_loose: bool,
    },
    Product {
        result: Affine,
        factors: [Affine; 2],
    },
    /// Other constraints keep the index in range.
    Element {
        result: Affine,
        items: Vec<Affine>,
        index: Affine,
    },
    AllDifferent {
        guard: i32,
        items: Vec<Affine>,
    },
    Table {
        guard: i32,
        items: Vec<Affine>,
        rows: Vec<i64>,
    },
    Cumulative {
        tasks: Vec<Task<Affine>>,
        capacity: Affine,
    },
    Circuit {
        guard: i32,
        nodes: u32,
        links: Vec<Link>,
    },
}

impl Flat {
    /// Those that are not terms of a sum.
    pub fn for_each_operand(&mut self, mut visit: impl FnMut(&mut Affine)) {
        match self {
            Self::Linear { .. } | Self::Circuit { .. } => {}
            Self::Member { item, .. } => visit(item),
            Self::Max { result, items, .. } => items.iter_mut().chain([result]).for_each(visit),
            Self::Product { result, factors } => factors.iter_mut().chain([result]).for_each(visit),
            Self::Element { result, items, index } => {
                items.iter_mut().chain([result, index]).for_each(visit);
            }
            Self::AllDifferent { items, .. } | Self::Table { items, .. } => {
                items.iter_mut().for_each(visit);
            }
            Self::Cumulative { tasks, capacity } => {
                let operands =
                    tasks.iter_mut().flat_map(|t| [&mut t.start, &mut t.duration, &mut t.demand]);
                operands.chain([capacity]).for_each(visit);
            }
        }
    }

    pub fn for_each_variable(&mut self, mut visit: impl FnMut(u32)) {
        match self {
            Self::Linear { sum, .. } => sum.terms.iter().for_each(|term| visit(term.1)),
            _ => self.for_each_operand(|operand| {
                if operand.scale != 0 {
                    visit(operand.variable);
                }
            }),
        }
    }

    pub fn for_each_condition(&mut self, mut visit: impl FnMut(&mut i32)) {
        match self {
            Self::Linear { when, unless, .. } | Self::Member { when, unless, .. } => {
                [when, unless].into_iter().for_each(visit);
            }
            Self::AllDifferent { guard, .. } | Self::Table { guard, .. } => visit(guard),
            Self::Cumulative { tasks, .. } => tasks.iter_mut().for_each(|t| visit(&mut t.present)),
            _ => {}
        }
    }
}
