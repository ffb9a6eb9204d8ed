//! The command line's standard output and error, where they are pipes or terminals.

use std::io::{self, ErrorKind, Write};
use std::mem::take;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use pyo3::exceptions::PyTimeoutError;
use pyo3::prelude::*;
use satcore::io::{Outlet as Stream, is_stopped};

use crate::errors::os_error;
use crate::job::Job;

/// Past the limit, a reader that takes nothing for this long is given up.
const GRACE_SECONDS: f64 = 1.0;
/// An exception drops the rest of a long text, but only after this much and at the end of a line.
const PIECE: usize = 1 << 16;

/// Unlike Python's own files, it can stop waiting, and knows what is left to write after that.
#[pyclass(module = "satcore._core", frozen)]
pub struct Outlet {
    stream: Mutex<Stream>,
    name: &'static str,
    start: Instant,
    /// The bits of the seconds from `start`. A signal handler sets it in the middle of a write.
    limit: AtomicU64,
    is_stalled: AtomicBool,
}

#[pymethods]
impl Outlet {
    #[new]
    fn new(is_error: bool) -> PyResult<Self> {
        let (stream, name) = match is_error {
            true => (Stream::sharing(io::stderr())?, "<stderr>"),
            false => (Stream::sharing(io::stdout())?, "<stdout>"),
        };
        let (start, limit) = (Instant::now(), f64::INFINITY.to_bits().into());
        Ok(Self { stream: stream.into(), name, start, limit, is_stalled: false.into() })
    }

    /// After `seconds`, a write to a stalled reader is a `TimeoutError`.
    fn limit(&self, seconds: f64) {
        self.limit.store((self.start.elapsed().as_secs_f64() + seconds).to_bits(), Relaxed);
    }

    #[getter]
    fn is_stalled(&self) -> bool {
        self.is_stalled.load(Relaxed)
    }

    fn write(&self, py: Python<'_>, bytes: &[u8]) -> PyResult<usize> {
        let mut rest = bytes;
        loop {
            let line_end = rest.iter().skip(PIECE).position(|&byte| byte == b'\n');
            let (piece, later) = rest.split_at(line_end.map_or(rest.len(), |end| PIECE + end + 1));
            self.send(py, piece)?;
            if later.is_empty() {
                return Ok(bytes.len());
            }
            py.check_signals()?;
            rest = later;
        }
    }

    fn flush(&self, py: Python<'_>) -> PyResult<()> {
        self.send(py, &[])
    }
}

impl Outlet {
    fn send(&self, py: Python<'_>, mut bytes: &[u8]) -> PyResult<()> {
        let busy = |_| io::Error::from(ErrorKind::ResourceBusy);
        let stream = &mut *self.stream.try_lock().map_err(busy)?;
        while let unsent @ 1.. = stream.backlog() + bytes.len() {
            let job = Job::new(Some(self.patience()), None);
            let bytes = take(&mut bytes);
            let sent = job.run(py, |_| match bytes {
                [] => stream.flush(),
                _ => stream.write_all(bytes),
            })?;
            if let Err(error) = sent
                && !is_stopped(&error)
            {
                return Err(os_error(&error, self.name.as_ref()));
            }
            self.is_stalled.store(stream.backlog() == unsent, Relaxed);
            if self.is_stalled() {
                let text =
                    format!("{}: the reader has stalled, so the output is cut off", self.name);
                return Err(PyTimeoutError::new_err(text));
            }
        }
        Ok(())
    }

    fn patience(&self) -> f64 {
        let left = f64::from_bits(self.limit.load(Relaxed)) - self.start.elapsed().as_secs_f64();
        if self.is_stalled() { 0.0 } else { left.max(GRACE_SECONDS) }
    }
}
