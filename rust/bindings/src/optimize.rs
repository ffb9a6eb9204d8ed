//! The cheapest model.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Sender, channel};

use pyo3::prelude::*;
use satcore::base::{Control, Stats, Stopped};
use satcore::problem::{self, BigInt, Outcome, SolveError};
use satcore::tasks::optimize::{self, Check, Improvement, Request};

use crate::answer::{Answer, Assignment, with_ordered_core};
use crate::clauses::Clauses;
use crate::constraints::Constraints;
use crate::convert;
use crate::errors::{solve_error, wrong_model};
use crate::job::{Job, call_back};
use crate::objectives::Objective;
use crate::tuning::cdcl_options;

/// The best that was found, in costs.
#[pyclass(module = "satcore._core", frozen, get_all)]
pub struct Best {
    answer: Py<Answer>,
    values: Vec<BigInt>,
    bounds: Vec<BigInt>,
    is_optimal: bool,
    /// For each objective: the indices of soft clauses that clash, and what they must cost.
    clashes: Vec<Vec<(Vec<usize>, BigInt)>>,
}

/// What to minimise, and who watches.
#[pyclass(module = "satcore._core", frozen)]
pub struct Quest {
    objectives: Vec<Objective>,
    explain: bool,
    /// Literals, as the assumptions are.
    hint: Vec<i32>,
    gap: f64,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
    /// Called with a better assignment or None, the costs of the best, and the bounds.
    on_improvement: Option<Py<PyAny>>,
    /// Called with the best so far, before an exception such as Ctrl-C ends the call.
    on_exception: Option<Py<PyAny>>,
}

#[pymethods]
impl Quest {
    #[new]
    #[pyo3(signature = (objectives, explain, timeout, progress, on_improvement, on_exception=None, *, hint=vec![], gap=0.0))]
    #[expect(clippy::too_many_arguments)]
    fn new(
        objectives: Vec<Objective>,
        explain: bool,
        timeout: Option<f64>,
        progress: Option<Py<PyAny>>,
        on_improvement: Option<Py<PyAny>>,
        on_exception: Option<Py<PyAny>>,
        hint: Vec<i32>,
        gap: f64,
    ) -> Self {
        Self { objectives, explain, hint, gap, timeout, progress, on_improvement, on_exception }
    }
}

/// What a search gives, with its counters and the number of the user's variables.
type Finding = (Result<optimize::Optimum, SolveError>, Stats, u32);

impl Quest {
    pub fn num_vars(&self) -> u32 {
        self.objectives.iter().map(|objective| objective.num_vars).max().unwrap_or(0)
    }

    /// `interrupt` stops `search`, and is set here if a callback raises.
    pub fn run(
        &self,
        py: Python<'_>,
        assumptions: &[i32],
        interrupt: &AtomicBool,
        search: impl FnOnce(Request, &mut Control) -> Finding + Send,
    ) -> PyResult<Best> {
        let objectives: Cow<[problem::Objective]> = match &self.objectives[..] {
            [only] => std::slice::from_ref(&*only.inner).into(),
            several => several.iter().map(|each| (*each.inner).clone()).collect(),
        };
        let progress = self.progress.as_ref().map(|callback| callback.clone_ref(py));
        let job =
            Job { timeout: self.timeout, interrupt: Some(interrupt), progress, ..Job::default() };
        let (mut finding, mut raised) = (None, None);
        let ended = job.run(py, |control| {
            let on_improvement = &mut |improvement: Improvement| {
                if raised.is_none() {
                    raised = self.announce(improvement).err();
                    interrupt.fetch_or(raised.is_some(), Ordering::Relaxed);
                }
            };
            let (objectives, explain) = (&*objectives, self.explain);
            finding = Some(search(
                Request {
                    objectives,
                    hint: &self.hint,
                    gap: self.gap,
                    assumptions,
                    explain,
                    on_improvement,
                },
                control,
            ));
        });
        let best = finding.map(|finding| self.best(py, finding, assumptions));
        let Some(error) = raised.or(ended.err()) else { return best.expect("the search has run") };
        self.fail(py, error, best.and_then(Result::ok))
    }

    fn fail(&self, py: Python<'_>, error: PyErr, best: Option<Best>) -> PyResult<Best> {
        if let (Some(callback), Some(best)) = (&self.on_exception, best) {
            callback.call1(py, (best,))?;
        }
        Err(error)
    }

    fn announce(&self, improvement: Improvement) -> PyResult<()> {
        let Some(callback) = &self.on_improvement else { return Ok(()) };
        let assignment = improvement.model.cloned().map(Assignment);
        let arguments = (assignment, improvement.values, improvement.bounds);
        call_back(|py| callback.call1(py, arguments).map(drop)).unwrap_or(Ok(()))
    }

    fn best(&self, py: Python<'_>, finding: Finding, assumptions: &[i32]) -> PyResult<Best> {
        let (found, stats, num_vars) = finding;
        let optimize::Optimum { outcome, values, bounds, is_optimal, clashes } =
            found.map_err(|error| solve_error(error, None))?;
        if let Outcome::Sat(model) = &outcome {
            let costs = self.objectives.iter().map(|objective| objective.inner.cost(model));
            if Vec::from_iter(costs) != values || !assumptions.iter().all(|&each| model.holds(each))
            {
                return Err(wrong_model());
            }
        }
        let answer = Answer::new(py, with_ordered_core(outcome, assumptions), num_vars, stats)?;
        let pairs = |clashes: Vec<optimize::Clash>| {
            clashes.into_iter().map(|clash| (clash.members, clash.cost)).collect()
        };
        let clashes = clashes.into_iter().map(pairs).collect();
        Ok(Best { answer: Py::new(py, answer)?, values, bounds, is_optimal, clashes })
    }
}

/// An exception stops the search, and goes to `failures`.
fn lazy_check(function: Py<PyAny>, failures: Sender<PyErr>) -> Check {
    Box::new(move |model| {
        let violated = call_back(|py| {
            let answer = function.bind(py).call1((Assignment(model.clone()),))?;
            let parts: Option<(PyRef<Clauses>, PyRef<Constraints>)> = answer.extract()?;
            parts.map(|(clauses, constraints)| constraints.beside(&clauses)).transpose()
        });
        violated.ok_or(Stopped)?.map_err(|error| failures.send(error).map_or(Stopped, |()| Stopped))
    })
}

/// `clauses` declares every variable of the constraints, the objectives and the assumptions.
/// `lazy` takes an assignment, and gives None or the clauses and constraints that it violates.
#[pyfunction]
#[pyo3(signature = (clauses, constraints, quest, assumptions, seed, threads, lazy=None))]
pub fn minimize(
    clauses: &Clauses,
    constraints: &Constraints,
    quest: &Quest,
    assumptions: &Bound<'_, PyAny>,
    seed: &Bound<'_, PyAny>,
    threads: usize,
    lazy: Option<Py<PyAny>>,
) -> PyResult<Best> {
    let py = assumptions.py();
    let assumptions = convert::literals(assumptions, "the assumptions")?;
    let (problem, options) = (constraints.beside(clauses)?, cdcl_options(seed, threads)?);
    let (failures, failure) = channel();
    let best = quest.run(py, &assumptions, &AtomicBool::new(false), |request, control| {
        let mut stats = Stats::default();
        let found = match lazy.map(|function| lazy_check(function, failures)) {
            Some(check) => {
                optimize::minimize_lazily(&problem, request, check, options, control, &mut stats)
            }
            None => optimize::minimize(&problem, request, options, control, &mut stats),
        };
        (found, stats, clauses.num_visible)
    })?;
    if let Ok(error) = failure.try_recv() {
        return quest.fail(py, error, Some(best));
    }
    match &best.answer.get().assignment {
        Some(assignment) if !problem.holds(&assignment.get().0) => Err(wrong_model()),
        _ => Ok(best),
    }
}
