//! Counts, marginals and samples.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use satcore::base::Control;
use satcore::problem::BigInt;
use satcore::tasks::count::{self, Query, Weight};
use satcore::tasks::{self, TaskError};

use crate::answer::Assignment;
use crate::clauses::Clauses;
use crate::convert;
use crate::job::Job;

/// A variable, and what it weighs if true and if false.
type Weights = Vec<(u32, BigInt, BigInt)>;

/// Runs `work`, which reads `num_wanted` variables from a count.
fn ask<T: Send + 'static>(
    py: Python<'_>,
    (clauses, over, weights): (&Clauses, Option<Vec<u32>>, Weights),
    num_wanted: usize,
    job: Job<'_>,
    work: impl FnOnce(Query, &mut Control) -> Result<T, TaskError> + Send + 'static,
) -> PyResult<T> {
    // Long numbers are slow to multiply, so a bit of a weight counts as a literal.
    let bits = weights.iter().map(|(_, if_true, if_false)| if_true.bits().max(if_false.bits()));
    let size = clauses.num_literals() + bits.sum::<u64>() as usize + num_wanted;
    let weight = |(variable, if_true, if_false)| Weight { variable, if_true, if_false };
    let (cnf, weights) = (clauses.cnf.clone(), Vec::from_iter(weights.into_iter().map(weight)));
    job.finish_aside(py, size, move |control| {
        work(Query::new(&cnf, over.as_deref(), &weights), control)
    })
}

#[pyfunction]
pub fn count_models(
    py: Python<'_>,
    clauses: &Clauses,
    over: Option<Vec<u32>>,
    #[pyo3(from_py_with = convert::list)] weights: Weights,
    job: Job<'_>,
) -> PyResult<BigInt> {
    ask(py, (clauses, over, weights), 0, job, count::weigh_models)
}

/// The product of `numerators` over that of `denominators`.
#[pyfunction]
pub fn lowest_terms(
    py: Python<'_>,
    #[pyo3(from_py_with = convert::list)] numerators: Vec<BigInt>,
    #[pyo3(from_py_with = convert::list)] denominators: Vec<BigInt>,
    timeout: Option<f64>,
) -> PyResult<(BigInt, BigInt)> {
    if denominators.iter().any(|denominator| *denominator <= BigInt::ZERO) {
        return Err(PyValueError::new_err("a denominator must be positive"));
    }
    let size = numerators.iter().chain(&denominators).map(BigInt::bits).sum::<u64>() as usize;
    Job::new(timeout, None)
        .finish_aside(py, size, |control| count::lowest_terms(numerators, denominators, control))
}

/// Numbers that become Python's one by one, since together they may be very long.
#[pyclass(module = "satcore._core")]
pub struct Numbers(std::vec::IntoIter<BigInt>);

#[pymethods]
impl Numbers {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self) -> Option<BigInt> {
        self.0.next()
    }
}

/// Numbers, and the places among them of each numerator and denominator in turn, as native `usize`.
/// `None` if the models weigh 0 in all.
#[pyfunction]
pub fn marginals(
    py: Python<'_>,
    clauses: &Clauses,
    over: Option<Vec<u32>>,
    #[pyo3(from_py_with = convert::list)] weights: Weights,
    #[pyo3(from_py_with = convert::list)] wanted: Vec<u32>,
    job: Job<'_>,
) -> PyResult<Option<(Numbers, Py<PyBytes>)>> {
    let found = ask(py, (clauses, over, weights), wanted.len(), job, move |query, control| {
        count::marginals(query, &wanted, control)
    })?;
    let Some(count::Marginals { numbers, shares }) = found else { return Ok(None) };
    let places = PyBytes::new_with(py, size_of_val(&shares[..]), |bytes| {
        let slots = bytes.chunks_exact_mut(size_of::<usize>()).zip(shares.as_flattened());
        slots.for_each(|(slot, place)| slot.copy_from_slice(&place.to_ne_bytes()));
        Ok(())
    })?;
    Ok(Some((Numbers(numbers.into_iter()), places.unbind())))
}

/// `draws` is the number of models and the seed. There are none if the problem has none.
#[pyfunction]
pub fn sample(
    py: Python<'_>,
    clauses: &Clauses,
    over: Option<Vec<u32>>,
    wanted: Vec<u32>,
    #[pyo3(from_py_with = convert::list)] weights: Weights,
    draws: (usize, u64),
    job: Job<'_>,
) -> PyResult<Vec<Assignment>> {
    if weights.iter().any(|(_, if_true, if_false)| *if_true.min(if_false) < BigInt::ZERO) {
        return Err(PyValueError::new_err("a chance cannot be negative"));
    }
    ask(py, (clauses, over, weights), wanted.len(), job, move |query, control| {
        tasks::sample::sample(query, &wanted, draws, control).map(Assignment::each)
    })
}

#[pyfunction]
pub fn varied_models(
    py: Python<'_>,
    clauses: &Clauses,
    #[pyo3(from_py_with = convert::list)] chances: Vec<(u32, f64)>,
    draws: (usize, u64),
    job: Job<'_>,
) -> PyResult<Vec<Assignment>> {
    let cnf = clauses.cnf.clone();
    job.finish_aside(py, clauses.num_literals(), move |control| {
        tasks::sample::varied_models(&cnf, &chances, draws, control).map(Assignment::each)
    })
}
