//! All models, their number, the backbone and minimal cores.

use std::sync::Mutex;

use pyo3::exceptions::{PyTimeoutError, PyValueError};
use pyo3::prelude::*;
use satcore::count::{self, CountError, Enumerator};
use satcore::{Control, Model, Stats, Stopped, dpll, questions};

use crate::answer::Assignment;
use crate::aside;
use crate::clauses::Clauses;
use crate::errors::{SatcoreError, bad_literal};
use crate::job::Job;

const BATCH_SIZE: usize = 256;

/// These answers have no "unknown", so running out of time is an error.
fn finish<T: Send, E: Into<CountError> + Send>(
    py: Python<'_>,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
    work: impl FnOnce(&mut Control<'_>) -> Result<T, E> + Send,
) -> PyResult<T> {
    let outcome = Job { timeout, progress, ..Job::default() }.run(py, work)?;
    outcome.map_err(|error| match error.into() {
        CountError::Literal(error) => bad_literal(error),
        CountError::Stopped => PyTimeoutError::new_err("the time ran out before the answer"),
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
        let busy = |_| SatcoreError::new_err("these models are being listed by another call");
        let source = &mut *self.0.try_lock().map_err(busy)?;
        let batch = finish(py, timeout, progress, |control| {
            control.check(satcore::Progress::default())?;
            source.next_batch(control)
        })?;
        Ok(batch.into_iter().map(Assignment).collect())
    }
}

#[pyfunction]
pub fn count_models(
    py: Python<'_>,
    clauses: &Clauses,
    over: Option<Vec<u32>>,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
) -> PyResult<count::BigUint> {
    finish(py, timeout, progress, |control| {
        aside::run(&clauses.cnf, control, move |cnf, control| {
            count::count_models(cnf, over.as_deref(), control, &mut Stats::default())
        })?
    })
}

#[pyfunction]
pub fn backbone(
    py: Python<'_>,
    clauses: &Clauses,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Option<Vec<i32>>> {
    finish(py, timeout, progress, |control| aside::run(&clauses.cnf, control, questions::backbone)?)
}

#[pyfunction]
pub fn minimal_core(
    py: Python<'_>,
    clauses: &Clauses,
    bounds: Vec<usize>,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Option<Vec<usize>>> {
    if !bounds.is_sorted() || bounds.last().is_some_and(|&end| end > clauses.cnf.len()) {
        return Err(PyValueError::new_err("the groups do not fit the clauses"));
    }
    finish(py, timeout, progress, |control| {
        aside::run(&clauses.cnf, control, move |cnf, control| {
            questions::minimal_core(cnf, &bounds, control)
        })?
    })
}
