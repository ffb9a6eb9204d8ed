//! Cores, corrections, and minimal normal forms.

use std::sync::Mutex;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use satcore::base::{Control, Stopped};
use satcore::tasks::questions::{self, Cores, Corrections, CoverError};

use crate::aside;
use crate::clauses::Clauses;
use crate::convert;
use crate::questions::{finish, resume};

fn check_bounds(clauses: &Clauses, bounds: &[usize]) -> PyResult<()> {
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
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Option<Vec<usize>>> {
    check_bounds(clauses, &bounds)?;
    let find = if smallest { questions::smallest_core } else { questions::minimal_core };
    finish(py, timeout, progress, |control| {
        aside::run(&clauses.cnf, control, move |cnf, control| find(cnf, &bounds, control))?
    })
}

enum Source {
    Cores(Box<Cores>),
    Corrections(Box<Corrections>),
}

#[pyclass(module = "satcore._core", frozen)]
pub struct Reasons(Mutex<Source>);

#[pymethods]
impl Reasons {
    #[new]
    fn new(
        py: Python<'_>,
        clauses: &Clauses,
        #[pyo3(from_py_with = convert::list)] bounds: Vec<usize>,
        corrections: bool,
        timeout: Option<f64>,
    ) -> PyResult<Self> {
        check_bounds(clauses, &bounds)?;
        let source = finish::<_, Stopped>(py, timeout, None, |control| {
            Ok(match corrections {
                true => {
                    Source::Corrections(Corrections::new(&clauses.cnf, &bounds, control)?.into())
                }
                false => Source::Cores(Cores::new(&clauses.cnf, &bounds, control)?.into()),
            })
        })?;
        Ok(Self(Mutex::new(source)))
    }

    /// `None` after the last.
    fn find_next(
        &self,
        py: Python<'_>,
        timeout: Option<f64>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Option<Vec<usize>>> {
        resume(py, &self.0, timeout, progress, |source, control| match source {
            Source::Cores(cores) => cores.next(control),
            Source::Corrections(corrections) => corrections.next(control),
        })
    }
}

/// `None` if there are too many primes.
type Cover = Option<Vec<Vec<i32>>>;

fn cover(
    py: Python<'_>,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
    work: impl FnOnce(&mut Control<'_>) -> Result<Vec<Vec<i32>>, CoverError> + Send,
) -> PyResult<Cover> {
    finish(py, timeout, progress, |control| match work(control) {
        Err(CoverError::Stopped) => Err(Stopped),
        outcome => Ok(outcome.ok()),
    })
}

/// The tables have a digit for each row.
#[pyfunction]
pub fn cover_of_table(
    py: Python<'_>,
    required: &str,
    allowed: &str,
    limit: usize,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Cover> {
    let [required, allowed] =
        [required, allowed].map(|table| Vec::from_iter(table.bytes().map(|digit| digit == b'1')));
    cover(py, timeout, progress, |control| {
        questions::cover_of_table(&required, &allowed, limit, control)
    })
}

#[pyfunction]
pub fn cover_of_clauses(
    py: Python<'_>,
    definitions: &Clauses,
    num_inputs: u32,
    functions: [i32; 2],
    limit: usize,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Cover> {
    cover(py, timeout, progress, |control| {
        questions::cover_of_clauses(&definitions.cnf, num_inputs, functions, limit, control)
    })
}
