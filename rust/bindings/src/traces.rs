//! Searches with their steps recorded, for explanations.

use std::ops::ControlFlow;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use satcore::base::Stats;
use satcore::engines::cdcl::{self, Step, TraceError};
use satcore::engines::dpll::{self, Choice, Conflict, Event};

use crate::answer::{Answer, with_ordered_core};
use crate::clauses::{Clauses, with_assumptions};
use crate::convert;
use crate::errors::{bad_literal, solve_error};
use crate::job::{Job, call_back};
use crate::search::dpll_options;

/// The kind of step, its literal or 0, and the index of its clause if it has one.
type DpllStep = (&'static str, i32, Option<usize>);

fn describe(event: Event) -> DpllStep {
    match event {
        Event::Assumption(literal) => ("assumption", literal, None),
        Event::Decision(literal) => ("decision", literal, None),
        Event::Flip(literal) => ("flip", literal, None),
        Event::Propagation { literal, clause } => ("propagation", literal, Some(clause)),
        Event::Pure(literal) => ("pure", literal, None),
        Event::Failed(literal) => ("failed", literal, None),
        Event::Conflict(Conflict::Clause(clause)) => ("conflict", 0, Some(clause)),
        Event::Conflict(Conflict::Given(literal)) => ("conflict", literal, None),
    }
}

struct Recorder {
    /// None when nothing is recorded, and again once `max_steps` is passed.
    steps: Option<Vec<DpllStep>>,
    max_steps: usize,
    choose: Option<Py<PyAny>>,
    ending: Option<Vec<i32>>,
    error: Option<PyErr>,
}

impl dpll::Observer for Recorder {
    fn event(&mut self, event: Event) -> ControlFlow<()> {
        match &mut self.steps {
            Some(steps) if steps.len() == self.max_steps => {
                self.steps = None;
                return ControlFlow::Break(());
            }
            Some(steps) => steps.push(describe(event)),
            None => {}
        }
        ControlFlow::Continue(())
    }

    fn choose(&mut self, assignment: dpll::Assignment<'_>) -> Choice {
        let Some(choose) = &self.choose else { return Choice::Heuristic };
        let Some(choice) = call_back(|py| ask(choose.bind(py), assignment)) else {
            return Choice::Stop;
        };
        choice.unwrap_or_else(|error| {
            self.error = Some(error);
            Choice::Stop
        })
    }

    fn satisfied(&mut self, assignment: dpll::Assignment<'_>) {
        self.ending = Some(assignment.literals().collect());
    }
}

fn ask(choose: &Bound<'_, PyAny>, assignment: dpll::Assignment<'_>) -> PyResult<Choice> {
    let answer = choose.call1((Vec::from_iter(assignment.literals()),))?;
    if answer.is_none() {
        return Ok(Choice::Heuristic);
    }
    let literal =
        convert::literals(PyTuple::new(choose.py(), [answer])?.as_any(), "the choice")?[0];
    if !assignment.is_free(literal) {
        let cause = "its variable has a value already, or is in no clause";
        return Err(PyValueError::new_err(format!("cannot choose {literal}: {cause}")));
    }
    Ok(Choice::Literal(literal))
}

type DpllTrace = (Answer, Option<Vec<DpllStep>>, Option<Vec<i32>>);

/// The answer, the steps, and the partial assignment that satisfied every clause.
#[pyfunction]
#[pyo3(signature = (
    clauses, assumptions, *, branching="look-ahead", pure_literals=false, choose=None,
    max_steps=None, timeout=None,
))]
pub fn trace_dpll(
    clauses: &Clauses,
    assumptions: &Bound<'_, PyAny>,
    branching: &str,
    pure_literals: bool,
    choose: Option<Py<PyAny>>,
    max_steps: Option<usize>,
    timeout: Option<f64>,
) -> PyResult<DpllTrace> {
    let py = assumptions.py();
    let (clauses, convert::Integers(assumptions)) = with_assumptions(clauses, assumptions)?;
    let options = dpll_options(branching, pure_literals)?;
    let steps = max_steps.map(|_| Vec::new());
    let max_steps = max_steps.unwrap_or(0);
    let mut recorder = Recorder { steps, max_steps, choose, ending: None, error: None };
    let mut stats = Stats::default();
    let outcome = Job::new(timeout, None).run(py, |control| {
        let cnf = &clauses.cnf;
        dpll::solve_observed(cnf, &assumptions, options, None, control, &mut stats, &mut recorder)
    })?;
    recorder.error.map_or(Ok(()), Err)?;
    let outcome =
        with_ordered_core(outcome.map_err(|error| solve_error(error, None))?, &assumptions);
    Ok((Answer::new(py, outcome, clauses.num_visible, stats)?, recorder.steps, recorder.ending))
}

/// The implied literals with their reasons' indices, and the conflict as a step.
type Propagation = (Vec<(i32, usize)>, Option<DpllStep>);

#[pyfunction]
pub fn propagate(clauses: &Clauses, literals: &Bound<'_, PyAny>) -> PyResult<Propagation> {
    let given = convert::literals(literals, "the assignment")?;
    let found = Job::default()
        .run(literals.py(), |control| dpll::propagate(&clauses.cnf, &given, control))?;
    let found = found.map_err(bad_literal)?.expect("only an exception stops a job without limits");
    Ok((found.implied, found.conflict.map(Event::Conflict).map(describe)))
}

/// The name of the step and its fields, as a tuple.
fn as_tuple(py: Python<'_>, step: Step) -> PyResult<Py<PyAny>> {
    match step {
        Step::Assign { literal, level, reason } => {
            ("assign", literal, level, reason).into_py_any(py)
        }
        Step::Conflict { clause, learned, backjump } => {
            ("conflict", clause, learned, backjump).into_py_any(py)
        }
        Step::Restart { level } => ("restart", level).into_py_any(py),
    }
}

/// The answer and the steps; None if they would hold more than `max_literals` literals.
#[pyfunction]
#[pyo3(signature = (clauses, assumptions, *, seed, max_literals, timeout=None))]
pub fn trace_cdcl(
    clauses: &Clauses,
    assumptions: &Bound<'_, PyAny>,
    seed: &Bound<'_, PyAny>,
    max_literals: usize,
    timeout: Option<f64>,
) -> PyResult<Option<(Answer, Vec<Py<PyAny>>)>> {
    let (py, seed) = (assumptions.py(), convert::seed(seed)?);
    let (clauses, convert::Integers(assumptions)) = with_assumptions(clauses, assumptions)?;
    let mut stats = Stats::default();
    let traced = Job::new(timeout, None).run(py, |control| {
        cdcl::trace(&clauses.cnf, &assumptions, seed, max_literals, control, &mut stats)
    })?;
    let (outcome, steps) = match traced {
        Ok(trace) => trace,
        Err(TraceError::TooLong) => return Ok(None),
        Err(TraceError::Literal(error)) => return Err(bad_literal(error)),
    };
    let outcome = with_ordered_core(outcome, &assumptions);
    let answer = Answer::new(py, outcome, clauses.num_visible, stats)?;
    Ok(Some((answer, steps.into_iter().map(|step| as_tuple(py, step)).collect::<PyResult<_>>()?)))
}
