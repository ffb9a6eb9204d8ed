//! Running engine code without the GIL, under limits, while Ctrl-C and progress still get through.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyTimeoutError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use satcore::base::{Control, Progress, Stats};
use satcore::io::{waiting_until, without_waiting};
use satcore::tasks::TaskError;

use crate::aside;
use crate::errors::{LimitError, bad_literal, shortage_error};
use crate::shutdown::protect_thread;

const REPORT_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Default)]
pub struct Job<'a> {
    /// In seconds.
    pub timeout: Option<f64>,
    pub conflicts: Option<u64>,
    pub propagations: Option<u64>,
    pub interrupt: Option<&'a AtomicBool>,
    /// Called with a dictionary of counters.
    pub progress: Option<Py<PyAny>>,
    /// For work that calls Python so often that taking the GIL each time would slow it.
    pub keeps_gil: bool,
}

/// From Python, a job comes as its timeout and its progress function.
impl<'py> FromPyObject<'_, 'py> for Job<'_> {
    type Error = PyErr;

    fn extract(limits: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        limits.extract().map(|(timeout, progress)| Self::new(timeout, progress))
    }
}

impl Job<'_> {
    pub fn new(timeout: Option<f64>, progress: Option<Py<PyAny>>) -> Self {
        Self { timeout, progress, ..Self::default() }
    }

    /// An exception from a signal handler or the callback stops `work` and replaces its result.
    /// So does a lack of memory. The limits also hold while `work` waits for a pipe.
    pub fn run<T: Send>(
        self,
        py: Python<'_>,
        work: impl FnOnce(&mut Control<'_>) -> T + Send,
    ) -> PyResult<T> {
        protect_thread();
        let deadline = self.timeout.map(deadline_after).transpose()?.flatten();
        let mut watcher = Watcher { callback: self.progress, ..Watcher::default() };
        let watched = || {
            let watcher = RefCell::new(&mut watcher);
            let mut poll = |progress: Progress<'_>| {
                if self.keeps_gil {
                    // Other threads get their turn even while no Python code runs.
                    call_back(|py| py.detach(|| ()));
                }
                watcher.borrow_mut().should_stop(progress)
            };
            let must_stop_waiting = || {
                self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed))
                    || deadline.is_some_and(|deadline| Instant::now() >= deadline)
                    || watcher.borrow_mut().should_stop_waiting()
            };
            let mut control = Control::unlimited();
            control.deadline = deadline;
            control.conflicts = self.conflicts;
            control.propagations = self.propagations;
            control.interrupt = self.interrupt;
            control.poll = Some(&mut poll);
            let result = waiting_until(&must_stop_waiting, || work(&mut control));
            control.shortage().map_or(Ok(result), Err)
        };
        let result = if self.keeps_gil { watched() } else { py.detach(watched) };
        watcher.error.map_or_else(|| result.map_err(shortage_error), Err)
    }

    /// For an answer that has no "unknown", so that running out of time is an error.
    pub fn finish<T: Send, E: Into<TaskError> + Send>(
        self,
        py: Python<'_>,
        work: impl FnOnce(&mut Control<'_>) -> Result<T, E> + Send,
    ) -> PyResult<T> {
        self.run(py, work)?.map_err(|error| match error.into() {
            TaskError::Literal(error) => bad_literal(error),
            TaskError::Stopped => PyTimeoutError::new_err("the time ran out before the answer"),
            error @ TaskError::GraphTooLarge(_) => LimitError::new_err(format!(
                "{error}; sample(..., exact=False) gives varied models without counting"
            )),
            error @ TaskError::TooManyPrimes => LimitError::new_err(error.to_string()),
        })
    }

    /// The same, but [`aside`] if `size` is large.
    pub fn finish_aside<T: Send + 'static, E: Into<TaskError> + Send + 'static>(
        self,
        py: Python<'_>,
        size: usize,
        work: impl FnOnce(&mut Control<'_>) -> Result<T, E> + Send + 'static,
    ) -> PyResult<T> {
        self.finish(py, |control| aside::run(size, control, work)?.map_err(Into::<TaskError>::into))
    }
}

/// Takes the GIL from within a job. None once the interpreter has ended.
pub fn call_back<T>(action: impl FnOnce(Python<'_>) -> T) -> Option<T> {
    without_waiting(|| Python::try_attach(action))
}

/// None for a time too long to represent.
fn deadline_after(seconds: f64) -> PyResult<Option<Instant>> {
    if seconds.is_nan() || seconds < 0.0 {
        return Err(PyValueError::new_err(format!("timeout must be 0 or more, not {seconds}")));
    }
    Ok(Duration::try_from_secs_f64(seconds).ok().and_then(|span| Instant::now().checked_add(span)))
}

#[derive(Default)]
struct Watcher {
    callback: Option<Py<PyAny>>,
    next_report: Option<Instant>,
    /// What is reported again while the job waits for a pipe.
    standstill: (Option<Stats>, Option<f64>),
    /// Only the main thread sees signals, so the others need not keep waiting for the GIL.
    is_main_thread: Option<bool>,
    error: Option<PyErr>,
}

impl Watcher {
    fn should_stop(&mut self, progress: Progress<'_>) -> bool {
        if self.error.is_some() {
            return true;
        }
        self.standstill = (progress.stats.copied(), progress.fraction);
        let now = Instant::now();
        let report = self.callback.is_some() && self.next_report.is_none_or(|next| now >= next);
        if report {
            self.next_report = Some(now + REPORT_INTERVAL);
        }
        if report || self.is_main_thread != Some(false) {
            self.error =
                call_back(|py| self.visit(py, report.then_some(progress))).and_then(Result::err);
        }
        self.error.is_some()
    }

    fn should_stop_waiting(&mut self) -> bool {
        let (stats, fraction) = self.standstill;
        self.should_stop(Progress { stats: stats.as_ref(), fraction })
    }

    fn visit(&mut self, py: Python<'_>, report: Option<Progress<'_>>) -> PyResult<()> {
        py.check_signals()?;
        if self.is_main_thread.is_none() {
            self.is_main_thread = Some(is_main_thread(py)?);
        }
        if let (Some(callback), Some(progress)) = (&self.callback, report) {
            let counters = PyDict::new(py);
            for (name, value) in progress.stats.into_iter().flat_map(Stats::entries) {
                counters.set_item(name, value)?;
            }
            if let Some(fraction) = progress.fraction {
                counters.set_item("fraction", fraction)?;
            }
            callback.call1(py, (counters,))?;
        }
        Ok(())
    }
}

fn is_main_thread(py: Python<'_>) -> PyResult<bool> {
    // Importing `threading` would cost the command line milliseconds.
    let modules = py.import("sys")?.getattr("modules")?.cast_into::<PyDict>()?;
    let Some(threading) = modules.get_item("threading")? else { return Ok(true) };
    threading
        .call_method0("main_thread")?
        .getattr("ident")?
        .eq(threading.call_method0("get_ident")?)
}
