//! The options that searches start from. Only tests and benchmarks change them.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use satcore::base::Options;

use crate::convert;

/// Held only with the GIL, so a fork never finds it locked.
static TUNED: Mutex<Option<Options>> = Mutex::new(None);

fn tuned() -> MutexGuard<'static, Option<Options>> {
    TUNED.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn base_options() -> Options {
    tuned().clone().unwrap_or_default()
}

pub fn cdcl_options(seed: &Bound<'_, PyAny>, threads: usize) -> PyResult<Options> {
    let mut options = base_options();
    (options.seed, options.threads) = (convert::seed(seed)?, threads);
    Ok(options)
}

/// Sets options by name for all later searches of this process, and counts their successes from 0.
/// `None` restores the defaults.
#[pyfunction]
pub fn tune(settings: Option<BTreeMap<String, u64>>) -> PyResult<()> {
    let mut options = Options::default().counting_successes();
    for (name, &value) in settings.iter().flatten() {
        options.set(name, value).map_err(|error| PyValueError::new_err(error.to_string()))?;
    }
    *tuned() = settings.map(|_| options);
    Ok(())
}

/// What each technique has achieved since `tune`.
#[pyfunction]
pub fn successes() -> BTreeMap<&'static str, u64> {
    base_options().successes().collect()
}

/// The table of options, as text with a line for each.
#[pyfunction]
pub fn option_table() -> &'static str {
    Options::HELP
}
