//! Calling the methods of a Python propagator, and checking the types of what they return.

use std::ptr::null_mut;

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyList};

use crate::convert;

/// A bound method, unless it does nothing.
type Method = Option<Py<PyAny>>;

/// The engine has them during one call only, so it hides no cycle from Python's collector.
#[derive(FromPyObject)]
pub struct Methods {
    pub on_assignment: Method,
    pub on_new_level: Method,
    pub on_backtrack: Method,
    pub decide: Method,
    pub propagate: Method,
    pub has_clause: Method,
    pub add_clause: Method,
    pub provide_reason: Py<PyAny>,
    pub check_model: Py<PyAny>,
    /// Raises once the call must end. The engine's own looks are too rare if methods are slow.
    pub check_limits: Method,
}

impl Methods {
    /// Whether Python runs at each step of the search, and not only for models.
    pub fn follow_search(&self) -> bool {
        let all = [&self.on_assignment, &self.on_new_level, &self.on_backtrack, &self.decide];
        all.iter().any(|method| method.is_some())
    }

    /// The next clause to add. Only `has_clause` can announce the empty one.
    pub fn next_clause(&self, py: Python<'_>) -> PyResult<Option<Vec<i32>>> {
        let Some(add_clause) = &self.add_clause else { return Ok(None) };
        if let Some(has_clause) = &self.has_clause
            && !has_clause.bind(py).call0()?.is_truthy()?
        {
            return Ok(None);
        }
        let clause = literals(&add_clause.bind(py).call0()?, "the result of add_clause")?;
        Ok((self.has_clause.is_some() || !clause.is_empty()).then_some(clause))
    }
}

/// Calls without a tuple of arguments, which PyO3 would make under the stable ABI of Python 3.11.
#[inline]
pub fn call<'py>(
    method: &Py<PyAny>,
    argument: &Bound<'py, PyAny>,
    flag: Option<bool>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, end) = (argument.py(), null_mut::<ffi::PyObject>());
    let flag = flag.map_or(end, |flag| PyBool::new(py, flag).as_ptr());
    // SAFETY: the thread is attached, the objects are live, a null pointer ends the arguments, and
    // the result is a new reference or null.
    unsafe {
        let result =
            ffi::PyObject_CallFunctionObjArgs(method.as_ptr(), argument.as_ptr(), flag, end);
        Bound::from_owned_ptr_or_err(py, result)
    }
}

/// As [`convert::literals`], but quicker for the usual result, which is empty.
#[inline]
pub fn literals(result: &Bound<'_, PyAny>, place: &str) -> PyResult<Vec<i32>> {
    match result.cast_exact::<PyList>() {
        Ok(list) if list.is_empty() => Ok(Vec::new()),
        _ => convert::literals(result, place),
    }
}
