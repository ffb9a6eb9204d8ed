//! The engine's errors as Python exceptions.

use std::io;
use std::path::Path;

use pyo3::exceptions::{PyMemoryError, PyOSError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use satcore::base::Shortage;
use satcore::io::{Diagnostic, ReadError};
use satcore::problem::arithmetic::BadNumber;
use satcore::problem::{BadLiteral, SolveError};

pyo3::import_exception!(satcore._errors, SatcoreError);
pyo3::import_exception!(satcore._errors, LimitError);
pyo3::import_exception!(satcore._errors, ParseError);

/// The `OSError` that `open` would raise: of the right subclass, and naming the file.
pub fn os_error(error: &io::Error, path: &Path) -> PyErr {
    let text = error.to_string();
    match error.raw_os_error() {
        Some(code) => {
            let cause = text.split(" (os error").next().unwrap_or_default().to_owned();
            // On Windows, the fourth argument decides the subclass; elsewhere it is ignored.
            PyOSError::new_err((code, cause, path.as_os_str().to_owned(), code))
        }
        None => io::Error::new(error.kind(), format!("{}: {text}", path.display())).into(),
    }
}

pub fn bad_literal(error: BadLiteral) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub fn shortage_error(shortage: Shortage) -> PyErr {
    match shortage {
        Shortage::Memory => PyMemoryError::new_err(shortage.to_string()),
        Shortage::Limit(limit) => LimitError::new_err(limit),
    }
}

pub fn number_error(error: BadNumber) -> PyErr {
    LimitError::new_err(error.to_string())
}

pub fn wrong_model() -> PyErr {
    SatcoreError::new_err("internal error: the model that was found does not fit the problem")
}

pub fn solve_error(error: SolveError, proof: Option<&Path>) -> PyErr {
    match error {
        SolveError::Literal(error) => bad_literal(error),
        SolveError::Number(error) => number_error(error),
        SolveError::Proof(error) => os_error(&error, proof.unwrap_or(Path::new("the proof"))),
        SolveError::Unprovable(_) => PyValueError::new_err(error.to_string()),
    }
}

pub fn read_error(py: Python<'_>, error: ReadError, path: &Path) -> PyErr {
    let named = || format!("{}: {error}", path.display());
    match &error {
        ReadError::Io(error) => os_error(error, path),
        ReadError::Parse(fault) => parse_error(py, fault, path).unwrap_or_else(|error| error),
        ReadError::Limit(_) => LimitError::new_err(named()),
        ReadError::OutOfMemory => PyMemoryError::new_err(named()),
        ReadError::Stopped => PyTimeoutError::new_err(named()),
    }
}

fn parse_error(py: Python<'_>, fault: &Diagnostic, path: &Path) -> PyResult<PyErr> {
    let place = PyDict::new(py);
    place.set_item("line", fault.line)?;
    place.set_item("column", fault.column)?;
    place.set_item("source", path.as_os_str())?;
    py.get_type::<ParseError>().call((&fault.cause,), Some(&place)).map(PyErr::from_value)
}
