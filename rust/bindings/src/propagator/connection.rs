//! What a propagator may ask of its solver from within its methods, while the engine is locked.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rustc_hash::FxHashSet;
use satcore::engines::cdcl::Halt;

use crate::convert;

#[derive(Clone, Copy)]
pub enum Request {
    Observe(i32),
    Ignore(i32),
    IgnoreAll,
}

#[derive(Default)]
pub struct Shared {
    requests: VecDeque<Request>,
    /// While a call holds the engine: its number of variables, with those that were requested.
    pub num_vars: Option<u32>,
    /// What was last asked for, and what held when the search left the root.
    pub wants_disabled: bool,
    pub is_disabled: bool,
    /// The variable that opened each level, or 0 if it is not observed; and the same as a set.
    decisions: Vec<i32>,
    decided: FxHashSet<i32>,
}

impl Shared {
    pub fn open_level(&mut self, variable: i32) {
        self.decisions.push(variable);
        self.decided.insert(variable);
    }

    pub fn backtrack(&mut self, level: usize) {
        for variable in self.decisions.drain(level.min(self.decisions.len())..) {
            self.decided.remove(&variable);
        }
    }
}

#[pyclass(module = "satcore._core", frozen, skip_from_py_object)]
#[derive(Clone, Default)]
pub struct Connection {
    shared: Arc<Mutex<Shared>>,
    /// Is read after each call of a method, which a lock would slow.
    has_requests: Arc<AtomicBool>,
}

impl Connection {
    /// No Python code may run while this is held.
    pub fn shared(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    pub fn has_requests(&self) -> bool {
        self.has_requests.load(Ordering::Relaxed)
    }

    /// A request that halts stays the first.
    #[inline]
    pub fn grant_requests(
        &self,
        mut grant: impl FnMut(Request) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        if self.has_requests() {
            let requests = &mut self.shared().requests;
            while let Some(&request) = requests.front() {
                grant(request)?;
                requests.pop_front();
            }
            self.has_requests.store(false, Ordering::Relaxed);
        }
        Ok(())
    }

    fn request(&self, request: Request) {
        self.shared().requests.push_back(request);
        self.has_requests.store(true, Ordering::Relaxed);
    }
}

fn variable(literal: &Bound<'_, PyAny>) -> PyResult<i32> {
    let found = convert::literal_or_zero(literal, "the variable")?.map(i32::abs);
    found.ok_or_else(|| PyValueError::new_err("0 is not a variable"))
}

#[pymethods]
impl Connection {
    /// Tells whether a call is running, which will grant it.
    fn observe(&self, literal: &Bound<'_, PyAny>) -> PyResult<bool> {
        let variable = variable(literal)?;
        self.request(Request::Observe(variable));
        let mut shared = self.shared();
        shared.num_vars = shared.num_vars.map(|count| count.max(variable.unsigned_abs()));
        Ok(shared.num_vars.is_some())
    }

    fn ignore(&self, literal: &Bound<'_, PyAny>) -> PyResult<()> {
        variable(literal).map(|found| self.request(Request::Ignore(found)))
    }

    fn ignore_all(&self) {
        self.request(Request::IgnoreAll);
    }

    fn is_decision(&self, literal: &Bound<'_, PyAny>) -> PyResult<bool> {
        variable(literal).map(|found| self.shared().decided.contains(&found))
    }

    fn set_enabled(&self, is_enabled: bool) {
        self.shared().wants_disabled = !is_enabled;
    }

    pub fn is_enabled(&self) -> bool {
        let shared = self.shared();
        !if shared.decisions.is_empty() { shared.wants_disabled } else { shared.is_disabled }
    }

    /// None between calls.
    #[getter]
    fn num_vars(&self) -> Option<u32> {
        self.shared().num_vars
    }
}
