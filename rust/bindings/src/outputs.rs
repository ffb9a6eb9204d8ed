//! Files whose bytes come from Python.

use std::io::Write;
use std::path::PathBuf;

use pyo3::prelude::*;
use satcore::io::Output;

use crate::errors::os_error;
use crate::job::Job;

/// Writes to `path` completely or not at all; with `compress`, compressed as its suffix says.
#[pyfunction]
#[pyo3(signature = (path, bytes, compress=true))]
pub fn write_bytes(py: Python<'_>, path: PathBuf, bytes: &[u8], compress: bool) -> PyResult<()> {
    let written = Job::default().run(py, |control| {
        let mut output = if compress { Output::create(&path) } else { Output::plain(&path) }?;
        for block in bytes.chunks(1 << 16) {
            if control.check().is_err() {
                return Ok(());
            }
            output.write_all(block)?;
        }
        output.commit()
    })?;
    written.map_err(|error| os_error(&error, &path))
}

/// Raises what opening this output would raise, and changes nothing.
#[pyfunction]
pub fn check_output(py: Python<'_>, path: PathBuf, is_proof: bool) -> PyResult<()> {
    let checked = Job::default().run(py, |_| {
        if is_proof {
            satcore::io::require_replaceable(&path)?;
        }
        Output::check(&path)
    })?;
    checked.map_err(|error| os_error(&error, &path))
}

/// Held until it is freed.
#[pyclass(module = "satcore._core", frozen)]
pub struct Lock {
    _held: satcore::io::Lock,
}

#[pymethods]
impl Lock {
    /// None if somebody else has it. Errors name the file that it `guards`.
    #[staticmethod]
    fn take(path: PathBuf, guards: PathBuf) -> PyResult<Option<Self>> {
        let lock = satcore::io::Lock::take(&path).map_err(|error| os_error(&error, &guards))?;
        Ok(lock.map(|_held| Self { _held }))
    }
}
