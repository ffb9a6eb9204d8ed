//! Checking DRAT proofs, LRAT proofs and models, with no code from the searches.
//!
//! ```
//! use satcore::base::Control;
//! use satcore::check::{Format, Problem, check};
//! use satcore::io::Input;
//! use satcore::problem::Cnf;
//!
//! let cnf = Cnf::from_clauses([[1, 2], [1, -2], [-1, 2], [-1, -2]])?;
//! let proof = Input::from_bytes(b"1 0\n0\n");
//! assert_eq!(check(Problem::new(&cnf), proof, &mut Control::unlimited())?, Format::Drat);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod detect;
mod drat;
mod error;
mod join;
mod lrat;
mod model;
mod numbering;
mod proof_file;
mod steps;
#[cfg(test)]
mod tests;

use std::io::Write;
use std::slice;

use detect::try_readings;
pub use error::{CheckError, Refusal};
pub use join::interleave;
use model::Model;
pub use proof_file::{ProofFile, open_proof_log};

use crate::base::Control;
use crate::io::{Input, Line};
use crate::problem::{BadLiteral, Cnf};
use crate::proof::ProofEncoding;

/// What a proof or a model is about.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    pub cnf: &'a Cnf,
    /// Unit clauses that follow those of `cnf`, also in LRAT's numbering.
    pub assumptions: &'a [i32],
    /// How many of the last variables a model may leave out, since the clauses define them in order.
    pub auxiliary: u32,
}

impl<'a> Problem<'a> {
    pub fn new(cnf: &'a Cnf) -> Self {
        Self { cnf, assumptions: &[], auxiliary: 0 }
    }

    fn validate(self) -> Result<(), CheckError> {
        let check = |&literal: &i32| BadLiteral::check(literal.into()).map(drop);
        self.assumptions.iter().try_for_each(check).map_err(CheckError::Literal)
    }

    fn clauses(self) -> impl Iterator<Item = &'a [i32]> {
        self.cnf.clauses().chain(self.assumptions.iter().map(slice::from_ref))
    }

    fn num_clauses(self) -> usize {
        self.cnf.len() + self.assumptions.len()
    }
}

/// What was verified: a proof shows that the problem is unsatisfiable, and a model the opposite.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Drat,
    Lrat,
    /// A solver's `s` and `v` lines.
    Model,
}

/// Verifies a proof, text or binary, or a model; the content tells which. `Ok` means verified.
///
/// A solver's own lines may surround the proof. If they state a model, that is what is verified.
pub fn check(problem: Problem, input: Input, control: &mut Control) -> Result<Format, CheckError> {
    problem.validate()?;
    try_readings(problem, input, control, |(format, encoding), mut input, control| {
        let mut model = Model::new(problem);
        let solver_line = |line: &mut Line| model.read(line);
        let outcome = match format {
            Format::Drat => {
                drat::check(problem, input, encoding, false, solver_line, control).map(drop)
            }
            Format::Lrat => lrat::check(problem, input, encoding, solver_line, control),
            Format::Model => input.for_each_line(control, |line| {
                model.read(line);
                Ok(())
            }),
        };
        match outcome {
            Ok(()) if format == Format::Model => model.verify(control),
            Ok(()) | Err(CheckError::Refused(_))
                if model.is_stated() && format != Format::Model =>
            {
                model.verify(control)
            }
            outcome => outcome.map(|()| format),
        }
    })
}

/// Verifies a DRAT proof, and then writes the steps that it needs to `sink` as LRAT.
pub fn elaborate(
    problem: Problem,
    input: Input,
    sink: &mut dyn Write,
    encoding: ProofEncoding,
    control: &mut Control,
) -> Result<(), CheckError> {
    problem.validate()?;
    let trimmed = try_readings(problem, input, control, |reading, input, control| match reading {
        (Format::Drat, spelling) => drat::check(problem, input, spelling, true, |_| (), control),
        _ => Err(CheckError::NotDrat),
    })?;
    trimmed.write(sink, encoding, control)
}

/// As [`elaborate`], for the binary DRAT that a search of ours has written.
pub(crate) fn elaborate_binary(
    problem: Problem,
    input: Input,
    sink: &mut dyn Write,
    encoding: ProofEncoding,
    control: &mut Control,
) -> Result<(), CheckError> {
    problem.validate()?;
    drat::check(problem, input, ProofEncoding::Binary, true, |_| (), control)?
        .write(sink, encoding, control)
}
