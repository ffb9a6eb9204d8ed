//! Answers, which stay native until Python reads them.

use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};
use rustc_hash::FxHashSet;
use satcore::base::Stats;
use satcore::problem::{Model, Outcome};

use crate::clauses::Clauses;
use crate::convert::{self, Integers};

/// A line is ended once it has this length, so that it stays within 80 columns.
const LINE_WIDTH: usize = 68;

#[pyclass(module = "satcore._core", frozen)]
pub struct Assignment(pub Model);

impl Assignment {
    pub fn each(models: impl IntoIterator<Item = Model>) -> Vec<Self> {
        models.into_iter().map(Self).collect()
    }
}

#[pymethods]
impl Assignment {
    /// Variables that `literals` leaves open are false.
    #[new]
    fn new(literals: &Bound<'_, PyAny>, num_vars: &Bound<'_, PyAny>) -> PyResult<Self> {
        let literals = convert::literals(literals, "the assignment")?;
        let largest = literals.iter().map(|literal| literal.unsigned_abs()).max().unwrap_or(0);
        let mut model = Model::new(convert::variable_count(num_vars)?.max(largest));
        literals.into_iter().for_each(|literal| model.set(literal));
        Ok(Self(model))
    }

    fn holds(&self, literal: i32) -> bool {
        self.0.holds(literal)
    }

    /// The values of the integers with these names.
    fn numbers(&self, #[pyo3(from_py_with = convert::list)] names: Vec<u32>) -> Vec<i64> {
        names.into_iter().map(|name| self.0.number(name)).collect()
    }

    /// Whether the first `count` clauses are true.
    fn satisfies(&self, clauses: &Clauses, count: usize) -> bool {
        self.0.first_falsified(&clauses.cnf).is_none_or(|index| index >= count)
    }

    /// A copy in which each false one of `rules` in turn has had its first literal made true.
    fn completed(&self, rules: &Clauses) -> Self {
        let mut model = Model::new(self.0.num_vars().max(rules.cnf.num_vars()));
        self.0.literals().filter(|&literal| literal > 0).for_each(|literal| model.set(literal));
        model.complete(&rules.cnf);
        Self(model)
    }

    /// The `v` lines for the variables from `start` up to but without `end`.
    fn value_lines(&self, start: i32, end: i32) -> String {
        let (mut text, mut line_start) = (String::new(), 0);
        for var in start..end {
            if text.len() == line_start {
                text.push('v');
            }
            text.push_str(if self.0.holds(var) { " " } else { " -" });
            text.push_str(itoa::Buffer::new().format(var));
            if text.len() - line_start >= LINE_WIDTH && var + 1 < end {
                text.push('\n');
                line_start = text.len();
            }
        }
        text
    }

    /// A digit for each variable from `start` up to but without `end`.
    fn digits(&self, start: i32, end: i32) -> String {
        (start..end).map(|var| if self.0.holds(var) { '1' } else { '0' }).collect()
    }

    /// The true literal of each of these variables.
    fn select(&self, #[pyo3(from_py_with = convert::list)] variables: Vec<i32>) -> Integers {
        Integers(
            variables.into_iter().map(|var| if self.0.holds(var) { var } else { -var }).collect(),
        )
    }

    /// The true literals of variables 1 to `count`.
    fn literals<'py>(&self, py: Python<'py>, count: i32) -> PyResult<Bound<'py, PyAny>> {
        Integers((1..count + 1).map(|var| if self.0.holds(var) { var } else { -var }))
            .into_pyobject(py)
    }
}

/// Has an assignment for SAT, a core for UNSAT, and neither for UNKNOWN.
#[pyclass(module = "satcore._core", frozen)]
pub struct Answer {
    #[pyo3(get)]
    pub assignment: Option<Py<Assignment>>,
    #[pyo3(get)]
    core: Option<Vec<i32>>,
    /// The user's variables, those of the assumptions included.
    #[pyo3(get)]
    num_vars: u32,
    /// Without those that only earlier questions and closed scopes have used.
    #[pyo3(get)]
    pub num_shown: u32,
    stats: Stats,
}

impl Answer {
    pub fn new(py: Python<'_>, outcome: Outcome, num_vars: u32, stats: Stats) -> PyResult<Self> {
        let (assignment, core) = match outcome {
            Outcome::Sat(model) => (Some(Py::new(py, Assignment(model))?), None),
            Outcome::Unsat(core) => (None, Some(core)),
            Outcome::Unknown => (None, None),
        };
        Ok(Self { assignment, core, num_vars, num_shown: num_vars, stats })
    }
}

#[pymethods]
impl Answer {
    fn stats<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.stats.entries().into_py_dict(py)
    }
}

/// Keeps of a core only the user's `assumptions`, in their order and each once.
pub fn with_ordered_core(outcome: Outcome, assumptions: &[i32]) -> Outcome {
    let Outcome::Unsat(core) = outcome else { return outcome };
    let mut failed: FxHashSet<i32> = core.into_iter().collect();
    Outcome::Unsat(assumptions.iter().copied().filter(|literal| failed.remove(literal)).collect())
}
