//! Writing files, completely or not at all.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use satcore::base::Control;
use satcore::formats::proofs::require_replaceable;
use satcore::io::{Lock as FileLock, Output, polled};

use crate::errors::os_error;
use crate::job::Job;

/// Puts in place at `path` what `write` writes; with `compress`, compressed as its suffix says.
pub fn save(
    py: Python<'_>,
    path: &Path,
    compress: bool,
    write: impl FnOnce(&mut Output, &mut Control) -> io::Result<()> + Send,
) -> PyResult<()> {
    let written = Job::default().run(py, |control| {
        let mut output = Output::new(path, compress)?;
        write(&mut output, control)?;
        output.commit()
    })?;
    written.map_err(|error| os_error(&error, path))
}

#[pyfunction]
#[pyo3(signature = (path, bytes, compress=true))]
pub fn write_bytes(py: Python<'_>, path: PathBuf, bytes: &[u8], compress: bool) -> PyResult<()> {
    save(py, &path, compress, |output, control| {
        let mut out = polled(output, control);
        out.write_all(bytes).and_then(|()| out.flush())
    })
}

/// Raises what opening this output would raise, and changes nothing.
#[pyfunction]
pub fn check_output(py: Python<'_>, path: PathBuf, is_proof: bool) -> PyResult<()> {
    let checked = Job::default().run(py, |_| {
        if is_proof {
            require_replaceable(&path)?;
        }
        Output::check(&path)
    })?;
    checked.map_err(|error| os_error(&error, &path))
}

/// Held until it is freed.
#[pyclass(module = "satcore._core", frozen)]
pub struct Lock {
    _held: FileLock,
}

#[pymethods]
impl Lock {
    /// None if somebody else has it. Errors name the file that it `guards`.
    #[staticmethod]
    fn take(path: PathBuf, guards: PathBuf) -> PyResult<Option<Self>> {
        let lock = FileLock::take(&path).map_err(|error| os_error(&error, &guards))?;
        Ok(lock.map(|_held| Self { _held }))
    }
}
