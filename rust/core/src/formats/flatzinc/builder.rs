//! The problem that the constraints are added to.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::value::{Checked, Fault, Value};
use crate::base::Control;
use crate::formats::instance::Headroom;
use crate::problem::arithmetic::{
    Arithmetic, Domain, Expression, FALSE, Relation, Rule, TRUE, Term,
};
use crate::problem::{Cnf, Problem};

/// A constraint holds if the literal `when` is true, and is false if `unless` is.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Guard {
    pub when: i32,
    pub unless: i32,
}

impl Guard {
    pub const ALWAYS: Self = Self::when(TRUE);

    pub const fn when(literal: i32) -> Self {
        Self { when: literal, unless: FALSE }
    }

    pub fn iff(literal: i32) -> Self {
        Self { when: literal, unless: -literal }
    }

    /// For the opposite constraint.
    pub fn negated(self) -> Self {
        Self { when: self.unless, unless: self.when }
    }
}

pub(super) struct Builder<'a, 'c> {
    cnf: Cnf,
    pub arithmetic: Arithmetic,
    num_integers: u32,
    constants: FxHashMap<i64, Term>,
    truth_values: FxHashMap<i32, Term>,
    equalities: FxHashMap<(Term, i64), i32>,
    headroom: Headroom,
    pub control: &'a mut Control<'c>,
}

impl<'a, 'c> Builder<'a, 'c> {
    pub fn new(control: &'a mut Control<'c>) -> Self {
        Self {
            cnf: Cnf::new(),
            arithmetic: Arithmetic::default(),
            num_integers: 0,
            constants: FxHashMap::default(),
            truth_values: FxHashMap::default(),
            equalities: FxHashMap::default(),
            headroom: Headroom::default(),
            control,
        }
    }

    pub fn finish(self) -> Problem {
        let mut problem = Problem::from(self.cnf);
        problem
            .arithmetic
            .extend(Some(self.arithmetic).filter(|all| !all.is_empty()).map(Arc::new));
        problem
    }

    /// Accounts for the time and the memory of so many terms. A short constraint can make many.
    pub fn spend(&mut self, terms: usize) -> Checked {
        self.headroom.take(16 * terms)?;
        Ok(self.control.spend(terms)?)
    }

    pub fn boolean(&mut self) -> Checked<i32> {
        let variable = self.cnf.num_vars() + 1;
        self.cnf.declare_vars(variable).map_err(|error| Fault::Limit(error.to_string()))?;
        Ok(variable as i32)
    }

    pub fn integer(&mut self, domain: Domain) -> Checked<Term> {
        self.num_integers += 1;
        self.define(Expression::Variable(self.num_integers - 1, domain))
    }

    pub fn define(&mut self, expression: Expression) -> Checked<Term> {
        self.spend(8)?;
        Ok(self.arithmetic.define(expression)?)
    }

    pub fn add(&mut self, relation: Relation, Guard { when, unless }: Guard) -> Checked {
        self.spend(8)?;
        Ok(self.arithmetic.add(Rule { relation, when, unless })?)
    }

    /// The literals may be constants.
    pub fn clause(&mut self, literals: &[i32]) -> Checked {
        if !literals.contains(&TRUE) {
            self.cnf.reserve(1, literals.len())?;
            self.cnf.push_valid(literals.iter().copied().filter(|&literal| literal != FALSE));
        }
        Ok(())
    }

    pub fn constant(&mut self, number: i64) -> Checked<Term> {
        self.term(&Value::Int(number))
    }

    /// A Boolean is 0 or 1.
    pub fn term(&mut self, value: &Value) -> Checked<Term> {
        let arithmetic = &mut self.arithmetic;
        let mut define = |leaf| arithmetic.define(leaf).expect("numbers were checked");
        Ok(match *value {
            Value::Variable(term) => term,
            Value::Int(number) => *(self.constants.entry(number))
                .or_insert_with(|| define(Expression::Sum(Vec::new(), number))),
            Value::Bool(literal) => *(self.truth_values.entry(literal))
                .or_insert_with(|| define(Expression::Literal(literal))),
            _ => return value.is_not("an integer"),
        })
    }

    pub fn terms(&mut self, array: &Value) -> Checked<Vec<Term>> {
        array.items()?.iter().map(|item| self.term(item)).collect()
    }

    /// The place of a variable among a model's numbers.
    pub fn name(&self, term: Term) -> u32 {
        match self.arithmetic.expressions()[term.0 as usize] {
            Expression::Variable(name, _) => name,
            _ => unreachable!("only variables have names"),
        }
    }

    /// Has each value that `term` can take.
    pub fn domain(&self, term: Term) -> Domain {
        match &self.arithmetic.expressions()[term.0 as usize] {
            Expression::Variable(_, domain) => domain.clone(),
            _ => self.arithmetic.span(term).domain(),
        }
    }

    /// The literal that tells whether `term` is `number`.
    pub fn equals(&mut self, term: Term, number: i64) -> Checked<i32> {
        if let Some(&literal) = self.equalities.get(&(term, number)) {
            return Ok(literal);
        }
        let domain = self.domain(term);
        if !domain.contains(number) || domain.fixed().is_some() {
            return Ok(if domain.contains(number) { TRUE } else { FALSE });
        }
        let literal = self.boolean()?;
        self.equalities.insert((term, number), literal);
        self.add(Relation::Equal(vec![(1, term)], number), Guard::iff(literal))?;
        Ok(literal)
    }

    pub fn restrict(&mut self, term: Term, allowed: &Domain) -> Checked {
        let domain = self.domain(term);
        match domain.intersection(allowed) == domain {
            true => Ok(()),
            false => self.add(Relation::Within(term, allowed.clone()), Guard::ALWAYS),
        }
    }
}
