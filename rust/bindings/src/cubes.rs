//! What a worker does with its part of a problem: solving cubes, looking ahead, and local search.

use std::mem::take;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard};

use pyo3::prelude::*;
use satcore::base::{Control, Options, Stats, Stopped};
use satcore::engines::cdcl;
use satcore::engines::dpll::{self, Splitter};
use satcore::portfolio::ModelSeeker;
use satcore::problem::Outcome;
use satcore::proof::{ProofBuffer, ProofEncoding};

use crate::answer::Answer;
use crate::clauses::Clauses;
use crate::errors::{SatcoreError, solve_error};
use crate::job::Job;
use crate::tuning::cdcl_options;
use crate::{convert, lemmas};

/// Each is made when it is first needed.
#[derive(Default)]
struct Engines {
    learning: Option<cdcl::Solver>,
    splitter: Option<Splitter>,
    seeker: Option<ModelSeeker>,
    /// What is to reach `learning` before its next search.
    inbox: Vec<cdcl::Lemma>,
}

/// What one thread of a worker keeps between tasks. Loading counts against no `timeout`, but only
/// against the time that the job has left.
#[pyclass(module = "satcore._core", frozen)]
pub struct Conqueror {
    clauses: Clauses,
    assumptions: Vec<i32>,
    options: Options,
    /// Its mark on the clauses that it sends.
    number: i32,
    engines: Mutex<Engines>,
    steps: Option<ProofBuffer>,
    /// Never cleared: the job is over.
    interrupt: AtomicBool,
}

#[pymethods]
impl Conqueror {
    #[new]
    fn new(
        clauses: &Clauses,
        assumptions: &Bound<'_, PyAny>,
        seed: &Bound<'_, PyAny>,
        number: i32,
        has_proof: bool,
    ) -> PyResult<Self> {
        Ok(Self {
            clauses: clauses.clone(),
            assumptions: convert::literals(assumptions, "the assumptions")?,
            options: cdcl_options(seed, 1)?,
            number,
            engines: Mutex::default(),
            steps: has_proof.then(ProofBuffer::default),
            interrupt: false.into(),
        })
    }

    /// By CDCL, which keeps what it learns. `cube` begins with the assumptions.
    fn solve(
        &self,
        py: Python<'_>,
        cube: Vec<i32>,
        role: (Option<bool>, bool),
        timeouts: Timeouts,
    ) -> PyResult<Answer> {
        let (Engines { learning, inbox, .. }, mut stats) =
            (&mut *self.engines()?, Stats::default());
        let load = |control: &mut Control| {
            let proof = self.steps.as_ref().map(|steps| steps.tracer(ProofEncoding::Binary));
            let mut solver = cdcl::Solver::with_proof(self.options.clone(), proof);
            solver.add_cnf(&self.clauses.cnf, control)?;
            _ = solver.take_lemmas(0);
            Ok(solver)
        };
        let outcome = self.run(py, learning, load, timeouts, |solver, control| {
            solver.add_lemmas(&take(inbox))?;
            solver.take_role(cdcl::Role { is_stable: role.0, changes_variables: role.1 });
            let (before, answer) = (solver.stats(), solver.solve(&cube, control));
            stats = solver.stats().since(&before);
            answer
        })?;
        let outcome = outcome.transpose().map_err(|error| solve_error(error, None))?;
        Answer::new(py, outcome.unwrap_or(Outcome::Unknown), self.clauses.num_visible, stats)
    }

    /// By look-ahead, which starts afresh.
    fn solve_by_dpll(&self, py: Python<'_>, cube: Vec<i32>, timeout: f64) -> PyResult<Answer> {
        let mut proof = self.steps.as_ref().map(|steps| steps.tracer(ProofEncoding::Binary));
        let (cnf, options, mut stats) = (&self.clauses.cnf, Default::default(), Stats::default());
        let outcome = self.job(Some(timeout)).run(py, |control| {
            dpll::solve(cnf, &cube, options, proof.as_mut(), control, &mut stats)
        })?;
        let outcome = outcome.map_err(|error| solve_error(error, None))?;
        Answer::new(py, outcome, self.clauses.num_visible, stats)
    }

    /// By local search, which knows no assumptions. Also tells whether that is advancing.
    fn seek_model(&self, py: Python<'_>, timeouts: Timeouts) -> PyResult<(Answer, bool)> {
        let (seeker, mut stats) = (&mut self.engines()?.seeker, Stats::default());
        let load = |control: &mut Control| {
            ModelSeeker::new(self.clauses.cnf.clone(), self.options.seed, control)
        };
        let model = self
            .run(py, seeker, load, timeouts, |seeker, control| seeker.run(control, &mut stats))?;
        let outcome = model.flatten().map_or(Outcome::Unknown, Outcome::Sat);
        let is_advancing = seeker.as_ref().is_some_and(ModelSeeker::is_advancing);
        Ok((Answer::new(py, outcome, self.clauses.num_visible, stats)?, is_advancing))
    }

    /// A literal to split on, or 0, and how many variables have a value. `None` if the time ran out.
    fn examine(
        &self,
        py: Python<'_>,
        cube: Vec<i32>,
        timeouts: Timeouts,
    ) -> PyResult<Option<(i32, usize)>> {
        let splitter = &mut self.engines()?.splitter;
        let load =
            |control: &mut Control| Splitter::new(&self.clauses.cnf, &self.assumptions, control);
        let found =
            self.run(py, splitter, load, timeouts, |each, control| each.examine(&cube, control))?;
        Ok(found.and_then(Result::ok).map(Option::unwrap_or_default))
    }

    fn add_lemmas(&self, bytes: &[u8]) -> PyResult<()> {
        let lemmas = lemmas::unpack(bytes, Some(self.number))?;
        self.engines().map(|mut engines| engines.inbox.extend(lemmas))
    }

    fn take_lemmas(&self, most: usize) -> PyResult<Vec<u8>> {
        let taken = self.engines()?.learning.as_mut().map(|solver| solver.take_lemmas(most));
        let lemmas = taken.transpose().map_err(|error| solve_error(error, None))?;
        Ok(lemmas::pack(&lemmas.unwrap_or_default(), self.number))
    }

    /// The binary DRAT since the last call.
    fn take_proof(&self) -> Vec<u8> {
        self.steps.as_ref().map_or_else(Vec::new, |steps| take(&mut steps.bytes()))
    }

    fn interrupt(&self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }

    #[getter]
    fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }
}

/// The seconds for the work, and those for loading.
type Timeouts = (f64, Option<f64>);

impl Conqueror {
    fn engines(&self) -> PyResult<MutexGuard<'_, Engines>> {
        let busy = |_| SatcoreError::new_err("this solver is in another call, or has failed");
        self.engines.try_lock().map_err(busy)
    }

    /// `None` if loading was stopped.
    fn run<E: Send, T: Send>(
        &self,
        py: Python<'_>,
        engine: &mut Option<E>,
        load: impl FnOnce(&mut Control) -> Result<E, Stopped> + Send,
        (timeout, time_left): Timeouts,
        work: impl FnOnce(&mut E, &mut Control) -> T + Send,
    ) -> PyResult<Option<T>> {
        if engine.is_none() {
            *engine = self.job(time_left).run(py, load)?.ok();
        }
        let run = |engine| self.job(Some(timeout)).run(py, |control| work(engine, control));
        engine.as_mut().map(run).transpose()
    }

    fn job(&self, timeout: Option<f64>) -> Job<'_> {
        Job { timeout, interrupt: Some(&self.interrupt), ..Job::default() }
    }
}
