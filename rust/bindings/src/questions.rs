//! The backbone, and simplified clauses.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rustc_hash::FxHashSet;
use satcore::engines::cdcl;
use satcore::tasks;

use crate::clauses::Clauses;
use crate::convert::{self, Integers};
use crate::job::Job;

/// Of the variables up to `num_vars`, and of `others`.
#[pyfunction]
pub fn backbone(
    py: Python<'_>,
    clauses: &Clauses,
    num_vars: i32,
    #[pyo3(from_py_with = convert::list)] others: Vec<i32>,
    job: Job<'_>,
) -> PyResult<Option<Integers>> {
    let (cnf, others) = (clauses.cnf.clone(), FxHashSet::from_iter(others));
    let is_wanted = move |variable| variable <= num_vars || others.contains(&variable);
    job.finish_aside(py, clauses.num_literals(), move |control| {
        tasks::backbone(&cnf, is_wanted, control).map(|found| found.map(Integers))
    })
}

/// The simplified clauses, and the rules that complete their models.
#[pyfunction]
pub fn preprocess(
    py: Python<'_>,
    clauses: &Clauses,
    #[pyo3(from_py_with = convert::list)] keep: Vec<i32>,
    job: Job<'_>,
) -> PyResult<(Clauses, Clauses)> {
    if keep.iter().any(|each| !(1..=clauses.cnf.num_vars()).contains(&each.unsigned_abs())) {
        return Err(PyValueError::new_err("a variable to keep is not one of the clauses"));
    }
    let (cnf, size) = (clauses.cnf.clone(), clauses.num_literals());
    let result =
        job.finish_aside(py, size, move |control| cdcl::preprocess(&cnf, &keep, control))?;
    Ok((result.cnf.into(), result.rules.into()))
}
