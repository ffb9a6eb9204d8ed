//! One call, one answer.

use std::path::Path;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use satcore::check::CheckError;
use satcore::files::ReadError;
use satcore::{Method, Outcome, Stats, cdcl, dpll};

use crate::answer::{Answer, with_ordered_core};
use crate::clauses::Clauses;
use crate::convert;
use crate::errors::solve_error;
use crate::job::Job;
use crate::proofs::{ProofTarget, check_error};

/// The checked assumptions, and clauses in which none of them names an auxiliary variable.
pub fn with_assumptions(
    clauses: &Clauses,
    assumptions: &Bound<'_, PyAny>,
) -> PyResult<(Clauses, Vec<i32>)> {
    let assumptions = convert::literals(assumptions, "the assumptions")?;
    let largest = assumptions.iter().map(|literal| literal.unsigned_abs()).max().unwrap_or(0);
    Ok((clauses.clone().widened(largest)?, assumptions))
}

pub fn cdcl_options(seed: &Bound<'_, PyAny>) -> PyResult<cdcl::Options> {
    let mut options = cdcl::Options::default();
    options.seed = convert::seed(seed)?;
    Ok(options)
}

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

enum Search {
    Learning(Method, cdcl::Options),
    Dpll(dpll::Options),
}

/// `method` is `auto`, `cdcl` or `dpll`; the last two options are for `dpll`.
#[pyfunction]
#[pyo3(signature = (
    clauses, assumptions, method, seed, proof, timeout, progress, *, branching="look-ahead",
    pure_literals=false,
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
    branching: &str,
    pure_literals: bool,
) -> PyResult<Answer> {
    let py = assumptions.py();
    let (clauses, assumptions) = with_assumptions(clauses, assumptions)?;
    let search = match method {
        "auto" => Search::Learning(Method::Auto, cdcl_options(seed)?),
        "cdcl" => Search::Learning(Method::Cdcl, cdcl_options(seed)?),
        "dpll" => Search::Dpll(dpll_options(branching, pure_literals)?),
        _ => return Err(PyValueError::new_err(format!("unknown method {method:?}"))),
    };
    let (file, mut writer) = proof.as_ref().map(ProofTarget::create).transpose()?.unzip();
    let (cnf, mut stats) = (&clauses.cnf, Stats::default());
    let job = Job { timeout, progress, ..Job::default() };
    let (outcome, written) = job.run(py, |control| {
        let outcome = match search {
            Search::Learning(method, options) => {
                satcore::solve(cnf, &assumptions, method, options, writer, control, &mut stats)
            }
            Search::Dpll(options) => {
                dpll::solve(cnf, &assumptions, options, writer.as_mut(), control, &mut stats)
            }
        };
        let written = match (file, &outcome) {
            (Some(file), Ok(Outcome::Unsat(_))) => file.finish(cnf, &assumptions, control),
            _ => Ok(()),
        };
        (outcome, written)
    })?;
    let path = proof.as_ref().map_or(Path::new(""), ProofTarget::path);
    let outcome = match written {
        Ok(()) => outcome.map_err(|error| solve_error(error, Some(path)))?,
        // UNSAT promises a complete proof.
        Err(CheckError::Read(ReadError::Stopped)) => Outcome::Unknown,
        Err(error) => return Err(check_error(py, error, path, path)),
    };
    Answer::new(py, with_ordered_core(outcome, &assumptions), clauses.num_visible, stats)
}
