//! FlatZinc files, and their solutions.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use pyo3::prelude::*;
use satcore::base::{Control, Options, Stats};
use satcore::formats::flatzinc::{Blocker, Instance};
use satcore::portfolio::{self, Method};
use satcore::problem::arithmetic::{Arithmetic, BadNumber};
use satcore::problem::{Model, Outcome, Problem, SolveError};
use satcore::scopes::{Batch, ScopedSolver};
use satcore::tasks::optimize::{Optimum, Request, minimize};

use crate::answer::{Answer, Assignment};
use crate::errors::{read_error, solve_error};
use crate::job::{Job, call_back};
use crate::objectives::Objective;
use crate::optimize::{Best, Quest};
use crate::tuning::cdcl_options;

/// What a FlatZinc file says.
#[pyclass(module = "satcore._core", frozen)]
pub struct FlatZinc {
    file: Instance,
    source: PathBuf,
    #[pyo3(get)]
    objective: Option<Objective>,
}

impl FlatZinc {
    pub fn new(mut file: Instance, source: &Path) -> Self {
        Self { objective: file.objective.take().map(Objective::from), file, source: source.into() }
    }

    /// The error with its place in the file, if it is about one variable.
    fn located(&self, py: Python<'_>, error: &SolveError) -> Option<PyErr> {
        let SolveError::Number(BadNumber::Unbounded(name)) = error else { return None };
        Some(read_error(py, self.file.unbounded.get(name)?.clone().into(), &self.source))
    }

    /// Takes the file's cutoff only if some variable has no bounds without it.
    fn optimize(
        &self,
        request: Request,
        options: Options,
        control: &mut Control,
        stats: &mut Stats,
    ) -> Result<Optimum, SolveError> {
        let mut search = |problem: &Problem| {
            let request = Request { on_improvement: &mut *request.on_improvement, ..request };
            minimize(problem, request, options.clone(), control, stats)
        };
        match (search(&self.file.problem), &self.file.cutoff) {
            (Err(error @ SolveError::Number(BadNumber::Unbounded(_))), Some(cutoff)) => {
                let mut problem = self.file.problem.clone();
                problem.arithmetic.push(cutoff.clone().into());
                let best = search(&problem)?;
                if matches!(best.outcome, Outcome::Unsat(_)) { Err(error) } else { Ok(best) }
            }
            (found, _) => found,
        }
    }

    /// Goes on while `take` says so. The outcome is that of the last search.
    fn list(
        &self,
        options: Options,
        control: &mut Control,
        stats: &mut Stats,
        mut take: impl FnMut(&Model) -> bool,
    ) -> Result<Outcome, SolveError> {
        let (problem, mut solver) = (&self.file.problem, ScopedSolver::new(options, None));
        solver.enqueue(Batch { cnf: problem.cnf.clone(), num_visible: problem.cnf.num_vars() })?;
        for part in &problem.arithmetic {
            solver.add_arithmetic(Arithmetic::clone(part))?;
        }
        let mut blocker = Blocker::new(&self.file);
        loop {
            let outcome = solver.solve(&[], control)?;
            *stats = solver.stats();
            let Some(model) = outcome.model().filter(|model| take(model)) else {
                return Ok(outcome);
            };
            let (clause, definitions) = blocker.block(model);
            if !definitions.is_empty() {
                solver.add_arithmetic(definitions)?;
            }
            if control.require(solver.make_room(&clause)).and_then(|()| control.check()).is_err() {
                return Ok(Outcome::Unknown);
            }
            solver.add_clause(clause)?;
        }
    }
}

#[pymethods]
impl FlatZinc {
    #[getter]
    fn maximize(&self) -> bool {
        self.file.maximize
    }

    /// The lines of a solution, or None if `assignment` is none.
    fn solution(&self, assignment: &Assignment) -> Option<String> {
        self.file.problem.holds(&assignment.0).then(|| self.file.solution(&assignment.0))
    }

    /// Calls `take` with up to `limit` solutions, and answers UNSAT if there is no further one.
    fn satisfy(
        &self,
        take: Py<PyAny>,
        limit: Option<u64>,
        seed: &Bound<'_, PyAny>,
        threads: usize,
        job: Job<'_>,
    ) -> PyResult<Answer> {
        let (py, options) = (seed.py(), cdcl_options(seed, threads)?);
        let (mut stats, mut count, mut raised) = (Stats::default(), 0, None);
        let mut wants_more = |model: &Model| {
            raised = call_back(|py| take.call1(py, (Assignment(model.clone()),)).err()).flatten();
            count += 1;
            raised.is_none() && limit != Some(count)
        };
        let outcome = job.run(py, |control| {
            if limit != Some(1) {
                return self.list(options, control, &mut stats, wants_more);
            }
            let problem = &self.file.problem;
            portfolio::solve(problem, &[], Method::Auto, options, None, control, &mut stats)
                .inspect(|outcome| _ = outcome.model().map(&mut wants_more))
        })?;
        raised.map_or(Ok(()), Err)?;
        let explain = |error| self.located(py, &error).unwrap_or_else(|| solve_error(error, None));
        Answer::new(py, outcome.map_err(explain)?, self.file.problem.cnf.num_vars(), stats)
    }

    fn minimize(&self, quest: &Quest, seed: &Bound<'_, PyAny>, threads: usize) -> PyResult<Best> {
        let (options, mut located) = (cdcl_options(seed, threads)?, None);
        let best = quest.run(seed.py(), &[], &AtomicBool::new(false), |request, control| {
            let mut stats = Stats::default();
            let found = self.optimize(request, options, control, &mut stats);
            located =
                found.as_ref().err().and_then(|error| call_back(|py| self.located(py, error))?);
            (found, stats, self.file.problem.cnf.num_vars())
        });
        located.map_or(best, Err)
    }
}
