//! Rules about integers, as the user wrote them.
//!
//! An expression may be *undefined*: at a zero divisor, at a bad index, or if an operand is. A
//! relation is false if one of its operands is undefined. `Element` needs only the chosen item.
//!
//! Invariant: an expression comes after its operands. Unless a variable has no bounds, each sum and
//! each value stays below [`LIMIT`] in magnitude.

mod domain;
mod evaluate;
mod span;

use std::sync::Arc;

pub use domain::{Domain, LIMIT};
use num_integer::Integer;
pub use span::Span;

/// A literal that always holds. Its negation is [`FALSE`].
pub const TRUE: i32 = i32::MAX;
pub const FALSE: i32 = -TRUE;

/// An expression of one [`Arithmetic`], by its place there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rounding {
    /// As in Python.
    Down,
    /// As in C, MiniZinc and CPMpy.
    TowardZero,
}

impl Rounding {
    /// The quotient and the remainder.
    pub fn divide(self, dividend: i64, divisor: i64) -> (i64, i64) {
        match self {
            Self::Down => dividend.div_mod_floor(&divisor),
            Self::TowardZero => dividend.div_rem(&divisor),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    /// Its name is its place among a model's numbers. One name has one domain in a problem.
    Variable(u32, Domain),
    /// 1 if the literal is true, and otherwise 0.
    Literal(i32),
    /// Weighted terms and a constant.
    Sum(Vec<(i64, Term)>, i64),
    /// Undefined without items, as is the next.
    Max(Vec<Term>),
    Min(Vec<Term>),
    Abs(Term),
    Product(Term, Term),
    Quotient(Term, Term, Rounding),
    Remainder(Term, Term, Rounding),
    /// The item at an index, which counts from 0.
    Element(Vec<Term>, Term),
}

/// Runs from `start` up to but without `start + duration`, if the literal `present` is true.
/// One that is present must have no negative duration or demand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Task<T = Term> {
    pub start: T,
    pub duration: T,
    pub demand: T,
    pub present: i32,
}

impl<T: Copy> Task<T> {
    pub fn operands(&self) -> [T; 3] {
        [self.start, self.duration, self.demand]
    }

    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> Task<U> {
        let [start, duration, demand] = self.operands().map(convert);
        Task { start, duration, demand, present: self.present }
    }
}

/// From a node to a node, if the literal is true.
pub type Link = (u32, u32, i32);

#[derive(Clone, Debug, PartialEq)]
pub enum Relation {
    /// The weighted terms add up to at most the number.
    AtMost(Vec<(i64, Term)>, i64),
    Equal(Vec<(i64, Term)>, i64),
    Within(Term, Domain),
    AllDifferent(Vec<Term>),
    /// The items, of which there is at least one, equal one of the rows, which follow each other.
    Table(Vec<Term>, Arc<[i64]>),
    /// At any time, the demands of the running tasks add up to at most the capacity. With demands
    /// and a capacity of 1, no two overlap.
    Cumulative(Vec<Task>, Term),
    /// Each of so many nodes has one true link out and one in. Those that are no loops form at most
    /// one cycle.
    Circuit(u32, Vec<Link>),
}

/// The relation holds if the literal `when` is true, and is false if `unless` is.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub relation: Relation,
    pub when: i32,
    pub unless: i32,
}

impl Relation {
    /// The rule that it holds.
    pub fn always(self) -> Rule {
        self.when(TRUE)
    }

    pub fn when(self, literal: i32) -> Rule {
        Rule { relation: self, when: literal, unless: FALSE }
    }

    /// The rule that `literal` tells whether it holds.
    pub fn iff(self, literal: i32) -> Rule {
        Rule { relation: self, when: literal, unless: -literal }
    }

    pub fn operands(&self) -> Vec<Term> {
        match self {
            Self::AtMost(terms, _) | Self::Equal(terms, _) => terms.iter().map(|t| t.1).collect(),
            Self::Within(item, _) => vec![*item],
            Self::AllDifferent(items) | Self::Table(items, _) => items.clone(),
            Self::Cumulative(tasks, capacity) => {
                tasks.iter().flat_map(Task::operands).chain([*capacity]).collect()
            }
            Self::Circuit(..) => Vec::new(),
        }
    }
}

/// Why numbers cannot be worked with.
#[derive(Clone, Copy, Debug, thiserror::Error, PartialEq, Eq)]
pub enum BadNumber {
    #[error("an integer expression could reach 2**62, which is the limit: give tighter bounds")]
    TooLarge,
    /// With the name of the variable.
    #[error("an integer has no bounds, and none follow from the constraints")]
    Unbounded(u32),
}

/// Expressions, and rules about them.
///
/// ```
/// use satcore::problem::arithmetic::{Arithmetic, Domain, Expression, Relation};
///
/// let mut numbers = Arithmetic::default();
/// let x = numbers.define(Expression::Variable(0, Domain::range(1, 9)))?;
/// let square = numbers.define(Expression::Product(x, x))?;
/// numbers.add(Relation::Equal(vec![(1, square), (-1, x)], 42).always())?;
/// # Ok::<(), satcore::problem::arithmetic::BadNumber>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arithmetic {
    expressions: Vec<Expression>,
    spans: Vec<Span>,
    rules: Vec<Rule>,
}

impl Arithmetic {
    pub fn expressions(&self) -> &[Expression] {
        &self.expressions
    }

    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// Holds each value that `term` can have.
    pub fn span(&self, term: Term) -> Span {
        self.spans[term.0 as usize]
    }

    /// # Panics
    /// If an operand is not of this arithmetic.
    pub fn define(&mut self, expression: Expression) -> Result<Term, BadNumber> {
        let of = |term: &Term| self.span(*term);
        let span = match &expression {
            Expression::Variable(_, domain) => Span::of(domain),
            Expression::Literal(_) => Span(0, 1),
            Expression::Sum(terms, constant) => {
                self.check_sum(terms, *constant)?;
                Span::sum(terms.iter().map(|term| (term.0, of(&term.1))), (*constant).into())
            }
            Expression::Max(items) => Span::maximum(items.iter().map(of)),
            Expression::Min(items) => {
                Span::maximum(items.iter().map(|x| of(x).negated())).negated()
            }
            Expression::Abs(x) => Span(of(x).0.max(-of(x).1).max(0), of(x).magnitude()),
            Expression::Product(a, b) => match of(a).times(of(b)) {
                span if span.is_bounded() || !of(a).is_bounded() || !of(b).is_bounded() => span,
                _ => return Err(BadNumber::TooLarge),
            },
            Expression::Quotient(a, b, rounding) => of(a).quotient(of(b), *rounding),
            Expression::Remainder(a, b, rounding) => of(a).remainder(of(b), *rounding),
            Expression::Element(items, _) => Span::around(items.iter().map(of)),
        };
        self.expressions.push(expression);
        self.spans.push(span);
        Ok(Term(self.spans.len() as u32 - 1))
    }

    pub fn constant(&mut self, value: i64) -> Result<Term, BadNumber> {
        self.define(Expression::Sum(Vec::new(), value))
    }

    pub fn add(&mut self, rule: Rule) -> Result<(), BadNumber> {
        if let Relation::AtMost(terms, _) | Relation::Equal(terms, _) = &rule.relation {
            self.check_sum(terms, 0)?;
        }
        self.rules.push(rule);
        Ok(())
    }

    fn check_sum(&self, terms: &[(i64, Term)], constant: i64) -> Result<(), BadNumber> {
        let mut total = u128::from(constant.unsigned_abs());
        for &(weight, term) in terms {
            let span = self.span(term);
            let magnitude = if span.is_bounded() { span.magnitude().max(1) } else { 1 };
            total = total.saturating_add(u128::from(weight.unsigned_abs()) * magnitude as u128);
        }
        if total < LIMIT as u128 { Ok(()) } else { Err(BadNumber::TooLarge) }
    }

    /// Each literal that is no constant, as often as it occurs.
    pub fn literals(&self) -> Vec<i32> {
        let mut literals = Vec::new();
        for expression in &self.expressions {
            if let Expression::Literal(literal) = expression {
                literals.push(*literal);
            }
        }
        for Rule { relation, when, unless } in &self.rules {
            literals.extend([when, unless]);
            match relation {
                Relation::Cumulative(tasks, _) => literals.extend(tasks.iter().map(|t| t.present)),
                Relation::Circuit(_, links) => literals.extend(links.iter().map(|link| link.2)),
                _ => {}
            }
        }
        literals.retain(|literal| literal.abs() != TRUE);
        literals
    }

    /// With other literals, which may be constants.
    pub fn renamed(&self, rename: impl Fn(i32) -> i32) -> Self {
        let mut copy = self.clone();
        let change = |x: &mut i32| *x = if x.abs() == TRUE { *x } else { rename(*x) };
        for expression in &mut copy.expressions {
            if let Expression::Literal(literal) = expression {
                change(literal);
            }
        }
        for Rule { relation, when, unless } in &mut copy.rules {
            [when, unless].into_iter().for_each(change);
            match relation {
                Relation::Cumulative(all, _) => all.iter_mut().for_each(|t| change(&mut t.present)),
                Relation::Circuit(_, links) => links.iter_mut().for_each(|l| change(&mut l.2)),
                _ => {}
            }
        }
        copy
    }

    /// Takes out the rules that rest on `literal`, with a copy of the expressions.
    pub(crate) fn split_off(&mut self, literal: i32) -> Self {
        let rests = |rule: &mut Rule| rule.when == literal || rule.unless == literal;
        let rules = self.rules.extract_if(.., rests).collect();
        Self { expressions: self.expressions.clone(), spans: self.spans.clone(), rules }
    }

    /// The number of expressions and rules.
    pub fn len(&self) -> usize {
        self.expressions.len() + self.rules.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}
