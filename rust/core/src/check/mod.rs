//! Checking DRAT proofs, LRAT proofs and models, with no code from the searches.
//!
//! ```
//! use satcore::base::Control;
//! use satcore::check::{Format, Subject, check};
//! use satcore::io::Input;
//! use satcore::problem::Cnf;
//!
//! let cnf = Cnf::from_clauses([[1, 2], [1, -2], [-1, 2], [-1, -2]])?;
//! let proof = Input::from_bytes(b"1 0\n0\n");
//! assert_eq!(check(Subject::new(&cnf), proof, &mut Control::unlimited())?, Format::Drat);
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
pub use error::CheckError;
pub use join::interleave;
use model::Model;
pub use proof_file::ProofFile;

use crate::base::Control;
use crate::io::{Input, Line};
use crate::problem::{BadLiteral, Cnf};
use crate::proof::ProofEncoding;

/// What a proof or a model is about.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'a> {
    pub cnf: &'a Cnf,
    /// Unit clauses that follow those of `cnf`, also in LRAT's numbering.
    pub assumptions: &'a [i32],
    /// How many of the last variables a model may leave out, since the clauses define them in order.
    pub auxiliary: u32,
}

impl<'a> Subject<'a> {
    pub fn new(cnf: &'a Cnf) -> Self {
        Self { cnf, assumptions: &[], auxiliary: 0 }
    }

    fn validated(self) -> Result<Self, BadLiteral> {
        let check = |&literal: &i32| BadLiteral::check(literal.into()).map(drop);
        self.assumptions.iter().try_for_each(check).map(|()| self)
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
pub fn check(subject: Subject, input: Input, control: &mut Control) -> Result<Format, CheckError> {
    try_readings(subject.validated()?, input, control, |(format, encoding), mut input, control| {
        let mut model = Model::new(subject);
        let solver_line = |line: &mut Line| model.read(line);
        let outcome = match format {
            Format::Drat => {
                drat::check(subject, input, encoding, false, solver_line, control).map(drop)
            }
            Format::Lrat => lrat::check(subject, input, encoding, solver_line, control),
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
    subject: Subject,
    input: Input,
    sink: &mut dyn Write,
    encoding: ProofEncoding,
    control: &mut Control,
) -> Result<(), CheckError> {
    let trimmed =
        try_readings(
            subject.validated()?,
            input,
            control,
            |reading, input, control| match reading {
                (Format::Drat, spelling) => {
                    drat::check(subject, input, spelling, true, |_| (), control)
                }
                _ => Err(CheckError::NotDrat),
            },
        )?;
    trimmed.write(sink, encoding, control)
}
