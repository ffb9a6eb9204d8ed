//! Writing and checking proofs.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use satcore::base::Control;
use satcore::check::{self, CheckError, Format, ProofFile, Subject};
use satcore::formats::proofs::{open_log, require_replaceable};
use satcore::io::{self, Output, ReadError};
use satcore::problem::Outcome;
use satcore::proof::{ProofEncoding, Tracer};

use crate::clauses::{Clauses, with_assumptions};
use crate::convert;
use crate::errors::{bad_literal, os_error, read_error};
use crate::files::{name, open};
use crate::job::Job;

/// Where a proof goes, and whether it is binary.
#[derive(FromPyObject)]
pub struct ProofTarget(PathBuf, bool);

impl ProofTarget {
    pub fn path(&self) -> &Path {
        &self.0
    }

    fn encoding(&self) -> ProofEncoding {
        if self.1 { ProofEncoding::Binary } else { ProofEncoding::Text }
    }

    /// For use within a job, since a named pipe waits for its reader.
    pub fn create(&self) -> Result<(ProofFile, Tracer), CheckError> {
        Ok(ProofFile::create(&self.0, self.encoding())?)
    }

    /// What was `written` here, or None if the time ran out.
    pub fn in_time<T>(
        &self,
        py: Python<'_>,
        written: Result<T, CheckError>,
    ) -> PyResult<Option<T>> {
        match written {
            Ok(value) => Ok(Some(value)),
            Err(error) if is_stopped(&error) => Ok(None),
            Err(error) => Err(check_error(py, error, &self.0, &self.0)),
        }
    }

    pub fn open_log(&self, py: Python<'_>) -> PyResult<Tracer> {
        let log = Job::default().run(py, |_| open_log(&self.0, self.encoding()))?;
        log.map_err(|error| match error.kind() {
            ErrorKind::InvalidInput => PyValueError::new_err(format!("bad proof path: {error}")),
            _ => os_error(&error, &self.0),
        })
    }
}

/// UNSAT promises a complete proof, so it is no answer while a pipe holds some of that back. For
/// use within the job that searched.
pub fn once_delivered(outcome: Outcome) -> Outcome {
    match outcome {
        Outcome::Unsat(_) if io::has_given_up() => Outcome::Unknown,
        outcome => outcome,
    }
}

fn is_stopped(error: &CheckError) -> bool {
    match error {
        CheckError::Write(error) => io::is_stopped(error),
        error => matches!(error, CheckError::Read(ReadError::Stopped)),
    }
}

fn check_error(py: Python<'_>, error: CheckError, input: &Path, output: &Path) -> PyErr {
    match error {
        CheckError::Read(error) => read_error(py, error, input),
        CheckError::Write(error) => os_error(&error, output),
        CheckError::Literal(error) => bad_literal(error),
        CheckError::Refused(_) | CheckError::NotDrat => {
            PyValueError::new_err(format!("{}: {error}", input.display()))
        }
    }
}

fn verify(
    subject: Subject<'_>,
    proof: Option<&Path>,
    lrat: Option<&ProofTarget>,
    control: &mut Control,
) -> Result<Format, CheckError> {
    let input = open(proof)?;
    let Some(target) = lrat else { return check::check(subject, input, control) };
    require_replaceable(target.path())?;
    let mut output = Output::create(target.path())?;
    check::elaborate(subject, input, &mut output, target.encoding(), control)?;
    Ok(output.commit().map(|()| Format::Drat)?)
}

/// Whether the proof holds, or None if the time ran out; and a sentence on why.
#[pyfunction]
#[pyo3(name = "check")]
pub fn check_proof(
    clauses: &Clauses,
    assumptions: &Bound<'_, PyAny>,
    proof: Option<PathBuf>,
    lrat: Option<ProofTarget>,
    job: Job<'_>,
) -> PyResult<(Option<bool>, String)> {
    let (py, proof, lrat) = (assumptions.py(), proof.as_deref(), lrat.as_ref());
    let (clauses, convert::Integers(assumptions)) = with_assumptions(clauses, assumptions)?;
    let auxiliary = clauses.num_auxiliary();
    let subject = Subject { cnf: &clauses.cnf, assumptions: &assumptions, auxiliary };
    let (holds, reason) = match job.run(py, |control| verify(subject, proof, lrat, control))? {
        Ok(Format::Drat) => (Some(true), "the DRAT proof refutes the problem"),
        Ok(Format::Lrat) => (Some(true), "the LRAT proof refutes the problem"),
        Ok(Format::Model) => (Some(true), "the model satisfies the problem"),
        Err(error) if is_stopped(&error) => (None, "the time ran out"),
        Err(CheckError::Refused(refusal)) => return Ok((Some(false), refusal)),
        Err(error) => {
            return Err(check_error(py, error, name(proof), name(lrat.map(ProofTarget::path))));
        }
    };
    Ok((holds, reason.into()))
}
