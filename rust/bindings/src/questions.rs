//! Listing models, the backbone, and simplified clauses.

use std::sync::Mutex;

use pyo3::exceptions::{PyTimeoutError, PyValueError};
use pyo3::prelude::*;
use rustc_hash::FxHashSet;
use satcore::base::{Control, Stopped};
use satcore::engines::{cdcl, dpll};
use satcore::problem::Model;
use satcore::tasks::count::{CountError, Cubes, Enumerator};
use satcore::tasks::questions;

use crate::answer::Assignment;
use crate::aside;
use crate::clauses::Clauses;
use crate::convert::{self, Integers};
use crate::errors::{SatcoreError, bad_literal};
use crate::job::Job;

const BATCH_SIZE: usize = 256;

/// These answers have no "unknown", so running out of time is an error.
pub fn finish<T: Send, E: Into<CountError> + Send>(
    py: Python<'_>,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
    work: impl FnOnce(&mut Control<'_>) -> Result<T, E> + Send,
) -> PyResult<T> {
    let outcome = Job::new(timeout, progress).run(py, work)?;
    outcome.map_err(|error| match error.into() {
        CountError::Literal(error) => bad_literal(error),
        CountError::Stopped => PyTimeoutError::new_err("the time ran out before the answer"),
    })
}

/// Takes the next step of a listing.
pub fn resume<S: Send, T: Send>(
    py: Python<'_>,
    listing: &Mutex<S>,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
    step: impl FnOnce(&mut S, &mut Control<'_>) -> Result<T, Stopped> + Send,
) -> PyResult<T> {
    let busy = |_| SatcoreError::new_err("these are being listed by another call");
    let listing = &mut *listing.try_lock().map_err(busy)?;
    finish(py, timeout, progress, |control| {
        control.check()?;
        step(listing, control)
    })
}

enum Source {
    Learning(Box<Enumerator>),
    Dpll(Box<dpll::Models>),
}

impl Source {
    fn next_batch(&mut self, control: &mut Control) -> Result<Vec<Model>, Stopped> {
        match self {
            Self::Learning(models) => models.next_batch(BATCH_SIZE, control),
            Self::Dpll(models) => models.next_model(control).map(Vec::from_iter),
        }
    }
}

#[pyclass(module = "satcore._core", frozen)]
pub struct Listing(Mutex<Source>);

#[pymethods]
impl Listing {
    #[new]
    fn new(
        py: Python<'_>,
        clauses: &Clauses,
        over: Option<Vec<u32>>,
        by_dpll: bool,
        timeout: Option<f64>,
    ) -> PyResult<Self> {
        if by_dpll && over.is_some() {
            return Err(PyValueError::new_err("DPLL takes no projection"));
        }
        let cnf = &clauses.cnf;
        let source = finish::<_, CountError>(py, timeout, None, |control| {
            Ok(match by_dpll {
                true => Source::Dpll(
                    dpll::Models::new(cnf, dpll::Branching::LookAhead, control)?.into(),
                ),
                false => Source::Learning(Enumerator::new(cnf, over.as_deref(), control)?.into()),
            })
        })?;
        Ok(Self(Mutex::new(source)))
    }

    /// Empty after the last model.
    fn next_batch(
        &self,
        py: Python<'_>,
        timeout: Option<f64>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Vec<Assignment>> {
        let batch = resume(py, &self.0, timeout, progress, Source::next_batch)?;
        Ok(batch.into_iter().map(Assignment).collect())
    }
}

#[pyclass(module = "satcore._core", frozen)]
pub struct PartialListing(Mutex<Cubes>);

#[pymethods]
impl PartialListing {
    #[new]
    fn new(
        py: Python<'_>,
        clauses: &Clauses,
        over: Option<Vec<u32>>,
        timeout: Option<f64>,
    ) -> PyResult<Self> {
        let cubes = finish(py, timeout, None, |control| {
            Cubes::new(&clauses.cnf, over.as_deref(), control)
        })?;
        Ok(Self(Mutex::new(cubes)))
    }

    /// Empty after the last partial model.
    fn next_batch(
        &self,
        py: Python<'_>,
        timeout: Option<f64>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Vec<Vec<i32>>> {
        resume(py, &self.0, timeout, progress, |cubes, control| {
            cubes.next_batch(BATCH_SIZE, control)
        })
    }
}

/// Of the variables up to `num_vars`, and of `others`.
#[pyfunction]
pub fn backbone(
    py: Python<'_>,
    clauses: &Clauses,
    num_vars: i32,
    #[pyo3(from_py_with = convert::list)] others: Vec<i32>,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Option<Integers>> {
    let others = FxHashSet::from_iter(others);
    let is_wanted = move |variable| variable <= num_vars || others.contains(&variable);
    finish(py, timeout, progress, |control| {
        aside::run(&clauses.cnf, control, |cnf, control| {
            questions::backbone(cnf, is_wanted, control).map(|found| found.map(Integers))
        })?
    })
}

/// The simplified clauses, and the rules that complete their models.
#[pyfunction]
pub fn preprocess(
    py: Python<'_>,
    clauses: &Clauses,
    #[pyo3(from_py_with = convert::list)] keep: Vec<i32>,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
) -> PyResult<(Clauses, Clauses)> {
    if keep.iter().any(|each| !(1..=clauses.cnf.num_vars()).contains(&each.unsigned_abs())) {
        return Err(PyValueError::new_err("a variable to keep is not one of the clauses"));
    }
    let result = finish(py, timeout, progress, |control| {
        aside::run(&clauses.cnf, control, move |cnf, control| {
            cdcl::preprocess(cnf, &keep, control)
        })?
    })?;
    Ok((result.cnf.into(), result.rules.into()))
}
