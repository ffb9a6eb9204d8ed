//! One call, one answer.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use satcore::base::{Control, Options, Stats};
use satcore::engines::dpll;
use satcore::portfolio::{self, Method};
use satcore::problem::{Constraint, Outcome, Problem, SolveError};
use satcore::proof::Tracer;

use crate::answer::{Answer, with_ordered_core};
use crate::clauses::{Clauses, with_assumptions};
use crate::constraints::Constraints;
use crate::errors::solve_error;
use crate::job::Job;
use crate::proofs::{ProofTarget, once_delivered};
use crate::tuning::cdcl_options;
use crate::{aside, convert};

pub fn dpll_options(branching: &str, pure_literals: bool) -> PyResult<dpll::Options> {
    let branching = match branching {
        "first" => dpll::Branching::First,
        "jeroslow-wang" => dpll::Branching::JeroslowWang,
        "look-ahead" => dpll::Branching::LookAhead,
        _ => {
            return Err(PyValueError::new_err(format!(
                "{branching:?} is not one of \"first\", \"jeroslow-wang\" and \"look-ahead\""
            )));
        }
    };
    Ok(dpll::Options { branching, pure_literals })
}

type Finding = (Result<Outcome, SolveError>, Stats);

#[expect(clippy::large_enum_variant, reason = "there is one for each call")]
enum Search {
    Learning(Method, Options),
    Dpll(dpll::Options),
}

impl Search {
    fn run(
        self,
        problem: &Problem,
        assumptions: &[i32],
        mut proof: Option<Tracer>,
        control: &mut Control,
    ) -> Finding {
        let mut stats = Stats::default();
        let outcome = match self {
            Self::Learning(method, options) => {
                portfolio::solve(problem, assumptions, method, options, proof, control, &mut stats)
            }
            Self::Dpll(options) => {
                dpll::solve(&problem.cnf, assumptions, options, proof.as_mut(), control, &mut stats)
            }
        };
        (outcome, stats)
    }

    fn run_aside(self, problem: Problem, assumptions: Vec<i32>, control: &mut Control) -> Finding {
        // Each bit of a weight may become an adder.
        let terms = problem.constraints.iter().flat_map(Constraint::terms);
        let size = terms.fold(problem.cnf.literals().len(), |n, term| n + term.0.bits() as usize);
        let size = problem.arithmetic.iter().fold(size, |n, part| n + 16 * part.len());
        let work = move |control: &mut Control| self.run(&problem, &assumptions, None, control);
        let finding = aside::run(size, control, work);
        finding.unwrap_or_else(|_| (Ok(Outcome::Unknown), control.stats().unwrap_or_default()))
    }

    /// This is waited for, so that no temporary file outlasts the call.
    fn run_with_proof(
        self,
        py: Python<'_>,
        job: Job<'_>,
        problem: &Problem,
        assumptions: &[i32],
        target: &ProofTarget,
    ) -> PyResult<Finding> {
        let mut stats = Stats::default();
        let written = job.run(py, |control| {
            let (file, writer) = target.create()?;
            let (outcome, work) = self.run(problem, assumptions, Some(writer), control);
            let outcome = outcome.map(once_delivered);
            stats = work;
            if let Ok(Outcome::Unsat(_)) = outcome {
                file.finish(&problem.cnf, assumptions, control)?;
            }
            Ok(outcome)
        })?;
        Ok((target.in_time(py, written)?.unwrap_or(Ok(Outcome::Unknown)), stats))
    }
}

/// `method` is `auto`, `cdcl` or `dpll`. The last two options are for `dpll`.
#[pyfunction]
#[pyo3(signature = (
    clauses, assumptions, method, seed, proof, timeout, progress, *, threads=1, constraints=None,
    branching="look-ahead", pure_literals=false,
))]
#[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
pub fn solve(
    clauses: &Clauses,
    assumptions: &Bound<'_, PyAny>,
    method: &str,
    seed: &Bound<'_, PyAny>,
    proof: Option<ProofTarget>,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
    threads: usize,
    constraints: Option<&Constraints>,
    branching: &str,
    pure_literals: bool,
) -> PyResult<Answer> {
    let py = assumptions.py();
    let (clauses, convert::Integers(assumptions)) = with_assumptions(clauses, assumptions)?;
    let options = cdcl_options(seed, threads)?;
    let problem = match constraints {
        Some(constraints) if method != "dpll" && proof.is_none() => constraints.beside(&clauses)?,
        Some(_) => return Err(PyValueError::new_err("constraints need CDCL, and no proof")),
        None => clauses.cnf.clone().into(),
    };
    let search = match method {
        "auto" => Search::Learning(Method::Auto, options),
        "cdcl" => Search::Learning(Method::Cdcl, options),
        "dpll" => Search::Dpll(dpll_options(branching, pure_literals)?),
        _ => return Err(PyValueError::new_err(format!("unknown method {method:?}"))),
    };
    let job = Job::new(timeout, progress);
    let (outcome, stats) = match &proof {
        None => job.run(py, |control| search.run_aside(problem, assumptions.clone(), control))?,
        Some(target) => search.run_with_proof(py, job, &problem, &assumptions, target)?,
    };
    let path = proof.as_ref().map(ProofTarget::path);
    let outcome = outcome.map_err(|error| solve_error(error, path))?;
    Answer::new(py, with_ordered_core(outcome, &assumptions), clauses.num_visible, stats)
}
