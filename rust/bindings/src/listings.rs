//! Answers that are found one after another: models, partial models, cores and corrections.

use std::sync::Mutex;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use satcore::base::{Control, Stopped};
use satcore::engines::dpll::{Branching, Models};
use satcore::tasks::enumerate::{Cubes, Enumerator};
use satcore::tasks::explain::{Cores, Corrections};

use crate::answer::Assignment;
use crate::clauses::Clauses;
use crate::convert;
use crate::cores::check_bounds;
use crate::errors::SatcoreError;
use crate::job::Job;

const BATCH_SIZE: usize = 256;

type Step = dyn FnMut(Python<'_>, Job<'_>) -> PyResult<Py<PyAny>> + Send;

#[pyclass(module = "satcore._core", frozen)]
pub struct Listing(Mutex<Box<Step>>);

impl Listing {
    fn of<T: for<'py> IntoPyObject<'py> + Send>(
        mut step: impl FnMut(&mut Control) -> Result<T, Stopped> + Send + 'static,
    ) -> Self {
        Self(Mutex::new(Box::new(move |py, job| {
            job.finish(py, |control| control.check().and_then(|()| step(control)))?.into_py_any(py)
        })))
    }
}

#[pymethods]
impl Listing {
    /// Batches, of which the last is empty.
    #[staticmethod]
    fn models(
        py: Python<'_>,
        clauses: &Clauses,
        over: Option<Vec<u32>>,
        by_dpll: bool,
        timeout: Option<f64>,
    ) -> PyResult<Self> {
        let (cnf, job) = (&clauses.cnf, Job::new(timeout, None));
        if !by_dpll {
            let mut models =
                job.finish(py, |control| Enumerator::new(cnf, over.as_deref(), control))?;
            return Ok(Self::of(move |control| {
                models.next_batch(BATCH_SIZE, control).map(Assignment::each)
            }));
        }
        if over.is_some() {
            return Err(PyValueError::new_err("DPLL takes no projection"));
        }
        let mut models =
            job.finish(py, |control| Models::new(cnf, Branching::LookAhead, control))?;
        Ok(Self::of(move |control| models.next_model(control).map(Assignment::each)))
    }

    /// Batches, of which the last is empty.
    #[staticmethod]
    fn partial_models(
        py: Python<'_>,
        clauses: &Clauses,
        over: Option<Vec<u32>>,
        timeout: Option<f64>,
    ) -> PyResult<Self> {
        let (cnf, job) = (&clauses.cnf, Job::new(timeout, None));
        let mut cubes = job.finish(py, |control| Cubes::new(cnf, over.as_deref(), control))?;
        Ok(Self::of(move |control| cubes.next_batch(BATCH_SIZE, control)))
    }

    /// Minimal cores or corrections, one at a time, and `None` after the last.
    #[staticmethod]
    fn reasons(
        py: Python<'_>,
        clauses: &Clauses,
        #[pyo3(from_py_with = convert::list)] bounds: Vec<usize>,
        corrections: bool,
        timeout: Option<f64>,
    ) -> PyResult<Self> {
        check_bounds(clauses, &bounds)?;
        let (cnf, job) = (&clauses.cnf, Job::new(timeout, None));
        if corrections {
            let mut sets = job.finish(py, |control| Corrections::new(cnf, &bounds, control))?;
            return Ok(Self::of(move |control| sets.next(control)));
        }
        let mut cores = job.finish(py, |control| Cores::new(cnf, &bounds, control))?;
        Ok(Self::of(move |control| cores.next(control)))
    }

    fn find_next(&self, py: Python<'_>, job: Job<'_>) -> PyResult<Py<PyAny>> {
        let busy = |_| SatcoreError::new_err("these are being listed by another call");
        self.0.try_lock().map_err(busy)?(py, job)
    }
}
