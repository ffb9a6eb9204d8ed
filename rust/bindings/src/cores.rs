//! Minimal cores and minimal normal forms.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use satcore::tasks::{TaskError, explain, minimal_form};

use crate::clauses::Clauses;
use crate::convert;
use crate::job::Job;

pub fn check_bounds(clauses: &Clauses, bounds: &[usize]) -> PyResult<()> {
    if !bounds.is_sorted() || bounds.last().is_some_and(|&end| end > clauses.cnf.len()) {
        return Err(PyValueError::new_err("the groups do not fit the clauses"));
    }
    Ok(())
}

#[pyfunction]
pub fn minimal_core(
    py: Python<'_>,
    clauses: &Clauses,
    #[pyo3(from_py_with = convert::list)] bounds: Vec<usize>,
    smallest: bool,
    job: Job<'_>,
) -> PyResult<Option<Vec<usize>>> {
    check_bounds(clauses, &bounds)?;
    let find = if smallest { explain::smallest_core } else { explain::minimal_core };
    let cnf = clauses.cnf.clone();
    job.finish_aside(py, clauses.num_literals(), move |control| find(&cnf, &bounds, control))
}

/// `None` if there are too many primes.
type Cover = Option<Vec<Vec<i32>>>;

fn cover(outcome: Result<Vec<Vec<i32>>, TaskError>) -> Result<Cover, TaskError> {
    match outcome {
        Err(TaskError::TooManyPrimes) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// The tables have a digit for each row.
#[pyfunction]
pub fn cover_of_table(
    py: Python<'_>,
    required: &str,
    allowed: &str,
    limit: usize,
    job: Job<'_>,
) -> PyResult<Cover> {
    let [required, allowed] =
        [required, allowed].map(|table| Vec::from_iter(table.bytes().map(|digit| digit == b'1')));
    job.finish(py, |control| {
        cover(minimal_form::cover_of_table(&required, &allowed, limit, control))
    })
}

#[pyfunction]
pub fn cover_of_clauses(
    py: Python<'_>,
    definitions: &Clauses,
    num_inputs: u32,
    functions: [i32; 2],
    limit: usize,
    job: Job<'_>,
) -> PyResult<Cover> {
    job.finish(py, |control| {
        cover(minimal_form::cover_of_clauses(
            &definitions.cnf,
            num_inputs,
            functions,
            limit,
            control,
        ))
    })
}
