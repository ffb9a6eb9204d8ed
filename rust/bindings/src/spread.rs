//! What the client does before a problem is spread over workers, and after.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::PyTimeoutError;
use pyo3::prelude::*;
use satcore::base::Stats;
use satcore::check::{self, ProofFile};
use satcore::io::{Input, ReadError};
use satcore::portfolio::{self, Kind, Method, Preparation};
use satcore::problem::Outcome;
use satcore::proof::Tracer;

use crate::answer::Answer;
use crate::clauses::Clauses;
use crate::errors::{SatcoreError, solve_error};
use crate::job::Job;
use crate::lemmas;
use crate::proofs::ProofTarget;
use crate::tuning::cdcl_options;

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The clauses, the rules that complete their models, learned clauses, and the kind.
type Rest = (Clauses, Clauses, Vec<u8>, &'static str);

/// The answer after about `ticks`; and what is left to do, unless it has one or was stopped.
#[pyfunction]
pub fn prepare(
    problem: (PyRef<'_, Clauses>, Vec<i32>),
    is_auto: bool,
    seed: &Bound<'_, PyAny>,
    proof: Option<&JoinedProof>,
    ticks: u64,
    job: Job<'_>,
) -> PyResult<(Answer, Option<Rest>)> {
    let (clauses, assumptions) = problem;
    let (py, options, mut stats) = (seed.py(), cdcl_options(seed, 1)?, Stats::default());
    let method = if is_auto { Method::Auto } else { Method::Cdcl };
    let (problem, open) = ((&clauses.cnf, &assumptions[..]), proof.map(|proof| lock(&proof.open)));
    let writer = open.as_ref().and_then(|open| open.as_ref()).map(|open| &open.1);
    let preparation = job.run(py, |control| {
        portfolio::prepare(problem, method, options, writer, ticks, control, &mut stats)
    })?;
    let path = proof.map(|proof| proof.target.path());
    let (outcome, rest) = match preparation.map_err(|error| solve_error(error, path))? {
        Preparation::Ended(outcome) => (outcome, None),
        Preparation::Open { simplified, kind } => {
            let kind = match kind {
                Kind::Random => "random",
                Kind::Combinatorial => "combinatorial",
                Kind::Other => "other",
            };
            let learned = lemmas::pack(&simplified.learned, lemmas::NOBODY);
            (
                Outcome::Unknown,
                Some((simplified.cnf.into(), simplified.rules.into(), learned, kind)),
            )
        }
    };
    Ok((Answer::new(py, outcome, clauses.num_visible, stats)?, rest))
}

/// The proof file of a whole job. It is opened first, so that a bad path wastes no work.
#[pyclass(module = "satcore._core", frozen)]
pub struct JoinedProof {
    target: ProofTarget,
    open: Mutex<Option<(ProofFile, Tracer)>>,
}

#[pymethods]
impl JoinedProof {
    #[new]
    fn new(py: Python<'_>, target: ProofTarget, timeout: Option<f64>) -> PyResult<Self> {
        let created = Job::new(timeout, None).run(py, |_| target.create())?;
        let late = || PyTimeoutError::new_err("the time ran out before the pipe had a reader");
        let open = target.in_time(py, created)?.ok_or_else(late)?;
        Ok(Self { open: Some(open).into(), target })
    }

    /// Whether the file was completed in time. The steps come as a file, and the solver and the
    /// length of each part of it.
    fn finish(
        &self,
        py: Python<'_>,
        clauses: &Clauses,
        assumptions: Vec<i32>,
        steps: (PathBuf, Vec<(usize, u64)>),
        conclusions: Vec<Vec<i32>>,
        timeout: Option<f64>,
    ) -> PyResult<bool> {
        let (path, parts) = steps;
        let closed = || SatcoreError::new_err("this proof is closed");
        let (file, mut writer) = lock(&self.open).take().ok_or_else(closed)?;
        let written = Job::new(timeout, None).run(py, move |control| {
            control.check()?;
            let steps = &File::open(path).map_err(ReadError::Io)?;
            let inputs = parts.iter().map(|&(solver, size)| (solver, Input::new(steps.take(size))));
            check::interleave(inputs, &conclusions, &mut writer, control)?;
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
