//! The native parts of cube and conquer: solving cubes, splitting them, and joining their proofs.

use std::mem::take;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::PyTimeoutError;
use pyo3::prelude::*;
use satcore::check;
use satcore::files::{Input, ProofFile, ReadError};
use satcore::{
    Control, CubeSolver, Outcome, ProofBuffer, ProofEncoding, ProofWriter, Stats, Stopped, cdcl,
    dpll,
};

use crate::answer::Answer;
use crate::clauses::Clauses;
use crate::errors::{SatcoreError, bad_literal, solve_error};
use crate::job::Job;
use crate::proofs::ProofTarget;
use crate::search::cdcl_options;

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What one thread of a worker keeps between cubes.
#[pyclass(module = "satcore._core", frozen)]
pub struct Conqueror {
    clauses: Clauses,
    method: String,
    options: cdcl::Options,
    /// Loaded for the first cube to solve; splitting needs none.
    solver: Mutex<Option<CubeSolver>>,
    steps: Option<ProofBuffer>,
    /// Never cleared: the job is over.
    interrupt: AtomicBool,
}

#[pymethods]
impl Conqueror {
    #[new]
    fn new(
        clauses: &Clauses,
        method: String,
        seed: &Bound<'_, PyAny>,
        has_proof: bool,
    ) -> PyResult<Self> {
        Ok(Self {
            clauses: clauses.clone(),
            method,
            options: cdcl_options(seed, 1)?,
            solver: None.into(),
            steps: has_proof.then(ProofBuffer::default),
            interrupt: false.into(),
        })
    }

    /// Loading does not count against `timeout`.
    fn solve(&self, py: Python<'_>, cube: Vec<i32>, timeout: f64) -> PyResult<Answer> {
        let busy = |_| SatcoreError::new_err("this solver is in another call, or has failed");
        let (solver, mut stats) = (&mut *self.solver.try_lock().map_err(busy)?, Stats::default());
        if solver.is_none() {
            *solver = self.job(None).run(py, |control| self.load(control))?.ok();
        }
        let outcome = match solver {
            Some(solver) => (self.job(Some(timeout)))
                .run(py, |control| solver.solve(&cube, control, &mut stats))?
                .map_err(|error| solve_error(error, None))?,
            None => Outcome::Unknown,
        };
        Answer::new(py, outcome, self.clauses.num_visible, stats)
    }

    /// The leaves of a full binary tree below `cube`, each without the literals of `cube`.
    fn split(
        &self,
        py: Python<'_>,
        cube: Vec<i32>,
        depth: u32,
        timeout: Option<f64>,
    ) -> PyResult<Vec<Vec<i32>>> {
        let cnf = &self.clauses.cnf;
        let cubes = self.job(timeout).run(py, |control| dpll::split(cnf, &cube, depth, control))?;
        cubes.map_err(bad_literal)
    }

    /// The binary DRAT since the last call.
    fn take_proof(&self) -> Vec<u8> {
        self.steps.as_ref().map_or_else(Vec::new, |steps| take(&mut steps.bytes()))
    }

    fn interrupt(&self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }
}

impl Conqueror {
    fn load(&self, control: &mut Control) -> Result<CubeSolver, Stopped> {
        let (cnf, options) = (self.clauses.cnf.clone(), self.options.clone());
        let proof = self.steps.as_ref().map(|steps| steps.writer(ProofEncoding::Binary));
        match self.method.as_str() {
            "dpll" => Ok(CubeSolver::look_ahead(cnf, proof)),
            "cdcl" => CubeSolver::learning(&cnf, options, proof, control),
            _ => CubeSolver::auto(cnf, options, proof, control),
        }
    }

    fn job(&self, timeout: Option<f64>) -> Job<'_> {
        Job { timeout, interrupt: Some(&self.interrupt), ..Job::default() }
    }
}

/// The proof file of a whole job. It is opened first, so that a bad path wastes no work.
#[pyclass(module = "satcore._core", frozen)]
pub struct JoinedProof {
    target: ProofTarget,
    open: Mutex<Option<(ProofFile, ProofWriter)>>,
}

#[pymethods]
impl JoinedProof {
    #[new]
    fn new(py: Python<'_>, target: ProofTarget, timeout: Option<f64>) -> PyResult<Self> {
        let created = Job { timeout, ..Job::default() }.run(py, |_| target.create())?;
        let late = || PyTimeoutError::new_err("the time ran out before the pipe had a reader");
        let open = target.in_time(py, created)?.ok_or_else(late)?;
        Ok(Self { open: Some(open).into(), target })
    }

    /// Whether the file was completed in time.
    fn finish(
        &self,
        py: Python<'_>,
        clauses: &Clauses,
        assumptions: Vec<i32>,
        parts: Vec<PathBuf>,
        conclusions: Vec<Vec<i32>>,
        timeout: Option<f64>,
    ) -> PyResult<bool> {
        let closed = || SatcoreError::new_err("this proof is closed");
        let (file, mut writer) = lock(&self.open).take().ok_or_else(closed)?;
        let written = Job { timeout, ..Job::default() }.run(py, move |control| {
            control.check(satcore::Progress::default()).map_err(|Stopped| ReadError::Stopped)?;
            let inputs = parts.iter().map(|path| Ok(Input::open(path).map_err(ReadError::Io)?));
            check::join(inputs, &conclusions, &mut writer, control)?;
            file.finish(&clauses.cnf, &assumptions, control)
        })?;
        Ok(self.target.in_time(py, written)?.is_some())
    }

    /// Leaves the path as it was, unless the proof is finished.
    fn close(&self, py: Python<'_>) {
        let open = lock(&self.open).take();
        py.detach(|| drop(open));
    }
}
