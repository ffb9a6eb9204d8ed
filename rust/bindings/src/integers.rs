//! Rules about integers, as the encoder of formulas hands them over, and their clauses.

use std::sync::Arc;

use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::prelude::*;
use satcore::base::Stopped;
use satcore::encode::integers::{Failure, Lowered, Style};
use satcore::problem::Problem;
use satcore::problem::arithmetic::{
    self, BadNumber, Domain, Expression, LIMIT, Relation, Rounding, Rule, Task, Term,
};

use crate::answer::Assignment;
use crate::clauses::Clauses;
use crate::constraints::Constraints;
use crate::convert::{self, Integers};
use crate::errors::{number_error, wrong_model};
use crate::job::Job;
use crate::tuning::base_options;

/// Whole numbers below the limit.
pub struct Numbers(pub Vec<i64>);

impl<'py> FromPyObject<'_, 'py> for Numbers {
    type Error = PyErr;

    fn extract(numbers: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        match convert::list::<i64>(&numbers) {
            Ok(all) if all.iter().all(|each| each.unsigned_abs() < LIMIT as u64) => Ok(Self(all)),
            Err(error) if !error.is_instance_of::<PyOverflowError>(numbers.py()) => Err(error),
            _ => Err(number_error(BadNumber::TooLarge)),
        }
    }
}

/// One self-contained part. Operands are what `define` and `variable` have returned.
#[pyclass(module = "satcore._core", from_py_object)]
#[derive(Clone, Default)]
pub struct Arithmetic(pub Arc<arithmetic::Arithmetic>);

impl Arithmetic {
    fn terms(&self, operands: Vec<u32>) -> PyResult<Vec<Term>> {
        if operands.iter().any(|&each| each as usize >= self.0.expressions().len()) {
            return Err(PyValueError::new_err("an operand is not defined"));
        }
        Ok(operands.into_iter().map(Term).collect())
    }

    fn push(&mut self, expression: Expression) -> PyResult<Term> {
        Arc::make_mut(&mut self.0).define(expression).map_err(number_error)
    }

    fn post(&mut self, relation: Relation, when: i32, unless: i32) -> PyResult<()> {
        Arc::make_mut(&mut self.0).add(Rule { relation, when, unless }).map_err(number_error)
    }

    fn is_always_defined(&self, term: Term) -> bool {
        let expression = &self.0.expressions()[term.0 as usize];
        matches!(expression, Expression::Variable(..) | Expression::Literal(_))
    }
}

fn misfit(kind: &str) -> PyErr {
    PyValueError::new_err(format!("these are not the operands and numbers of {kind:?}"))
}

#[pymethods]
impl Arithmetic {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// `ends` has the least and the greatest value of each range.
    fn variable(&mut self, name: u32, ends: Numbers) -> PyResult<u32> {
        let domain = Domain::union(ends.0.chunks_exact(2).map(|range| (range[0], range[1])));
        Ok(self.push(Expression::Variable(name, domain))?.0)
    }

    /// The numbers of a sum are its weights and then its constant.
    fn define(&mut self, kind: &str, operands: Vec<u32>, numbers: Numbers) -> PyResult<u32> {
        let terms = self.terms(operands)?;
        let expression = match (kind, &terms[..], &numbers.0[..]) {
            ("literal", [], &[literal]) => Expression::Literal(literal.try_into()?),
            ("sum", _, [weights @ .., constant]) => {
                Expression::Sum(weights.iter().copied().zip(terms).collect(), *constant)
            }
            ("Max", ..) => Expression::Max(terms),
            ("Min", ..) => Expression::Min(terms),
            ("abs", &[item], _) => Expression::Abs(item),
            ("*", &[a, b], _) => Expression::Product(a, b),
            ("//", &[a, b], _) => Expression::Quotient(a, b, Rounding::Down),
            ("%", &[a, b], _) => Expression::Remainder(a, b, Rounding::Down),
            ("quot", &[a, b], _) => Expression::Quotient(a, b, Rounding::TowardZero),
            ("rem", &[a, b], _) => Expression::Remainder(a, b, Rounding::TowardZero),
            ("Element", [items @ .., index], _) => Expression::Element(items.to_vec(), *index),
            ("Ite", &[test, then, other], _) => Expression::Element(vec![other, then], test),
            _ => return Err(misfit(kind)),
        };
        Ok(self.push(expression)?.0)
    }

    /// The least and the greatest value that a term may have.
    fn span(&self, term: u32) -> PyResult<(i64, i64)> {
        let span = self.0.span(self.terms(vec![term])?[0]);
        Ok((span.0, span.1))
    }

    /// The comparison holds if the literal `when` is true, and is false if `unless` is.
    fn compare(
        &mut self,
        operator: &str,
        operands: Vec<u32>,
        weights: Numbers,
        bound: i64,
        when: i32,
        unless: i32,
    ) -> PyResult<()> {
        let sign = if operator.starts_with('>') { -1 } else { 1 };
        let weights = weights.0.into_iter().map(|weight| sign * weight);
        let terms = Vec::from_iter(weights.zip(self.terms(operands)?));
        let bound = sign * bound.clamp(-LIMIT, LIMIT);
        let relation = match operator {
            "<=" | ">=" => Relation::AtMost(terms, bound),
            "<" | ">" => Relation::AtMost(terms, bound - 1),
            "==" => Relation::Equal(terms, bound),
            "!=" if terms.iter().all(|term| self.is_always_defined(term.1)) => {
                return self.post(Relation::Equal(terms, bound), unless, when);
            }
            // Where an operand is undefined, this is false as well as the equation.
            "!=" => {
                let sum = self.push(Expression::Sum(terms, 0))?;
                Relation::Within(sum, Domain::of([bound]).complement())
            }
            _ => return Err(misfit(operator)),
        };
        self.post(relation, when, unless)
    }

    /// As `compare`. A table has its rows as numbers. Tasks have three operands and a literal each,
    /// before the capacity. A circuit has its size, and then two nodes and a literal for each link.
    fn constrain(
        &mut self,
        kind: &str,
        operands: Vec<u32>,
        numbers: Numbers,
        when: i32,
        unless: i32,
    ) -> PyResult<()> {
        let terms = self.terms(operands)?;
        let relation = match (kind, &terms[..], &numbers.0[..]) {
            ("AllDifferent", ..) => Relation::AllDifferent(terms),
            ("Table", [_, ..], cells) => Relation::Table(terms, cells.into()),
            ("Cumulative", [tasks @ .., capacity], present) => {
                let tasks = tasks.as_chunks().0.iter().zip(present);
                let tasks = tasks.map(|(&[start, duration, demand], &literal)| Task {
                    start,
                    duration,
                    demand,
                    present: literal as i32,
                });
                Relation::Cumulative(tasks.collect(), *capacity)
            }
            ("Circuit", [], [size, links @ ..]) => {
                let links = links.chunks_exact(3).map(|x| (x[0] as u32, x[1] as u32, x[2] as i32));
                Relation::Circuit(*size as u32, links.collect())
            }
            _ => return Err(misfit(kind)),
        };
        self.post(relation, when, unless)
    }
}

/// A problem as plain clauses, in which each new variable is a function of the others.
#[pyclass(module = "satcore._core", frozen)]
pub struct Lowering {
    original: Problem,
    lowered: Lowered,
}

#[pymethods]
impl Lowering {
    #[new]
    fn new(
        py: Python<'_>,
        clauses: &Clauses,
        constraints: &Constraints,
        job: Job<'_>,
    ) -> PyResult<Self> {
        let (original, options) = (constraints.beside(clauses)?, base_options());
        let lowered = job.finish(py, |control| {
            let num_vars = original.cnf.num_vars();
            match Lowered::new(&original, &[], num_vars, Style::Clauses, &options, control) {
                Ok(lowered) => Ok(Ok(lowered)),
                Err(Failure::Number(error)) => Ok(Err(error)),
                Err(Failure::Stopped) => Err(Stopped),
            }
        })?;
        let lowered = lowered.map_err(number_error)?;
        assert!(lowered.problem.is_clausal(), "a constraint would be lost");
        Ok(Self { original, lowered })
    }

    #[getter]
    fn clauses(&self) -> Clauses {
        let cnf = self.lowered.problem.cnf.clone();
        Clauses { num_visible: cnf.num_vars(), cnf }
    }

    /// The variables that tell an integer's value, and that it determines.
    fn digits(&self, name: u32) -> Integers {
        Integers(self.lowered.lowering.digits(name).into_iter().map(i32::abs).collect())
    }

    /// With the values of the integers. One that `is_whole` is checked against the rules.
    fn decoded(&self, assignment: &Assignment, is_whole: bool) -> PyResult<Assignment> {
        let model = self.lowered.model(&assignment.0);
        if is_whole && !self.original.arithmetic.iter().all(|part| part.holds(&model)) {
            return Err(wrong_model());
        }
        Ok(Assignment(model))
    }
}
