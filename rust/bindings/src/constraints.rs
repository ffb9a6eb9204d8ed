//! Linear constraints and arithmetic, as the encoder of formulas hands them over.

use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use satcore::base::Shortage;
use satcore::problem::{BigInt, Constraint, Problem};

use crate::clauses::Clauses;
use crate::convert;
use crate::errors::shortage_error;
use crate::integers::Arithmetic;

/// A condition or 0, literals, their weights, and the least weight of the true ones.
pub struct Row(i32, Vec<i32>, Vec<Weight>, BigInt);

// A derived one would turn a `MemoryError` into a `TypeError`.
impl<'py> FromPyObject<'_, 'py> for Row {
    type Error = PyErr;

    fn extract(row: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (condition, literals, weights, bound): (_, Bound<PyAny>, Bound<PyAny>, _) =
            row.extract()?;
        Ok(Self(condition, convert::list(&literals)?, convert::list(&weights)?, bound))
    }
}

/// Most weights are small, and the stable interface converts large integers slowly.
#[derive(FromPyObject)]
pub enum Weight {
    Small(i64),
    Large(BigInt),
}

impl From<Weight> for BigInt {
    fn from(weight: Weight) -> Self {
        match weight {
            Weight::Small(weight) => weight.into(),
            Weight::Large(weight) => weight,
        }
    }
}

impl Row {
    pub fn condition(&self) -> Option<i32> {
        Some(self.0).filter(|&literal| literal != 0)
    }

    /// Without its condition.
    pub fn body(self) -> Constraint {
        Constraint::at_least(self.2.into_iter().zip(self.1), self.3)
    }
}

#[pyclass(module = "satcore._core", frozen)]
pub struct Constraints(pub Arc<Vec<Constraint>>, pub Vec<Arithmetic>);

impl Constraints {
    /// These with `clauses`, which must declare all their variables.
    pub fn beside(&self, clauses: &Clauses) -> PyResult<Problem> {
        let mut literals = self.0.iter().flat_map(Constraint::literals);
        if literals.any(|literal| !(1..=clauses.cnf.num_vars()).contains(&literal.unsigned_abs())) {
            return Err(PyValueError::new_err("a constraint has a variable that the clauses lack"));
        }
        let arithmetic = self.1.iter().map(|part| part.0.clone()).collect();
        Ok(Problem { constraints: self.0.clone(), arithmetic, ..clauses.cnf.clone().into() })
    }
}

#[pymethods]
impl Constraints {
    #[new]
    #[pyo3(signature = (rows, arithmetic=Vec::new()))]
    fn new(rows: &Bound<'_, PyAny>, arithmetic: Vec<Arithmetic>) -> PyResult<Self> {
        let mut constraints = Vec::new();
        for row in rows.try_iter()? {
            if constraints.len() == constraints.capacity() {
                // As many again, each with the few terms that are too small to be asked for.
                Shortage::probe(512 * constraints.len()).map_err(shortage_error)?;
            }
            let row: Row = row?.extract()?;
            let condition = row.condition();
            constraints.push(condition.into_iter().fold(row.body(), Constraint::when));
            rows.py().check_signals()?;
        }
        Ok(Self(constraints.into(), arithmetic))
    }

    #[getter]
    fn has_arithmetic(&self) -> bool {
        !self.1.is_empty()
    }

    fn __len__(&self) -> usize {
        self.0.len() + self.1.len()
    }
}
