//! Counts, marginals and samples.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use satcore::count::{self, BigInt, GraphError, Weight};
use satcore::{Cnf, Control, Stats, questions};

use crate::answer::Assignment;
use crate::aside;
use crate::clauses::Clauses;
use crate::errors::LimitError;
use crate::questions::finish;

/// A variable, and what it weighs if true and if false.
type Weights = Vec<(u32, BigInt, BigInt)>;

fn converted(weights: Weights) -> Vec<Weight> {
    weights
        .into_iter()
        .map(|(variable, if_true, if_false)| Weight { variable, if_true, if_false })
        .collect()
}

#[pyfunction]
pub fn count_models(
    py: Python<'_>,
    clauses: &Clauses,
    over: Option<Vec<u32>>,
    weights: Weights,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
) -> PyResult<BigInt> {
    finish(py, timeout, progress, |control| {
        aside::run(&clauses.cnf, control, move |cnf, control| {
            count::weigh_models(
                cnf,
                over.as_deref(),
                &converted(weights),
                control,
                &mut Stats::default(),
            )
        })?
    })
}

fn with_graph<T: Send + 'static>(
    py: Python<'_>,
    clauses: &Clauses,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
    work: impl FnOnce(&Cnf, &mut Control, &mut Stats) -> Result<T, GraphError> + Send + 'static,
) -> PyResult<T> {
    let outcome = finish(py, timeout, progress, |control| {
        match aside::run(&clauses.cnf, control, |cnf, control| {
            work(cnf, control, &mut Stats::default())
        })? {
            Err(GraphError::Count(error)) => Err(error),
            outcome => Ok(outcome),
        }
    })?;
    outcome.map_err(|error| {
        LimitError::new_err(format!(
            "{error}; sample(..., exact=False) gives varied models without counting"
        ))
    })
}

/// The weight of all models, and of those in which each of `wanted` is true.
#[pyfunction]
pub fn marginals(
    py: Python<'_>,
    clauses: &Clauses,
    over: Option<Vec<u32>>,
    weights: Weights,
    wanted: Vec<u32>,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
) -> PyResult<(BigInt, Vec<BigInt>)> {
    let found = with_graph(py, clauses, timeout, progress, move |cnf, control, stats| {
        count::marginals(cnf, over.as_deref(), &converted(weights), &wanted, control, stats)
    })?;
    Ok((found.total, found.if_true))
}

/// `draws` is the number of models and the seed. There are none if the problem has none.
#[pyfunction]
pub fn sample(
    py: Python<'_>,
    clauses: &Clauses,
    variables: (Option<Vec<u32>>, Vec<u32>),
    weights: Weights,
    draws: (usize, u64),
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Vec<Assignment>> {
    let (over, wanted) = variables;
    if weights.iter().any(|(_, if_true, if_false)| *if_true.min(if_false) < BigInt::ZERO) {
        return Err(PyValueError::new_err("a chance cannot be negative"));
    }
    let models = with_graph(py, clauses, timeout, progress, move |cnf, control, stats| {
        count::sample(cnf, over.as_deref(), &converted(weights), &wanted, draws, control, stats)
    })?;
    Ok(models.into_iter().map(Assignment).collect())
}

#[pyfunction]
pub fn varied_models(
    py: Python<'_>,
    clauses: &Clauses,
    chances: Vec<(u32, f64)>,
    draws: (usize, u64),
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Vec<Assignment>> {
    let models = finish(py, timeout, progress, |control| {
        aside::run(&clauses.cnf, control, move |cnf, control| {
            questions::varied_models(cnf, &chances, draws, control)
        })?
    })?;
    Ok(models.into_iter().map(Assignment).collect())
}
