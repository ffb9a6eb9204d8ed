//! The DIMACS CNF format, in the dialects that people have.
//!
//! ```
//! use satcore::base::Control;
//! use satcore::formats::{Strictness, dimacs};
//! use satcore::io::Input;
//!
//! let input = Input::from_bytes(b"c 1 rain\np cnf 2 2\n1 -2 0\n2 0\n");
//! let document = dimacs::read(input, Strictness::Normal, &mut Control::unlimited())?;
//! assert_eq!(document.cnf.clause(0), [1, -2]);
//! assert_eq!(document.names[&1], "rain");
//! # Ok::<(), satcore::io::ReadError>(())
//! ```

mod body;
mod counting;
mod header;
mod reader;
#[cfg(test)]
mod tests;
mod weights;
mod writer;
mod xor;

use std::collections::BTreeMap;

pub use counting::Counting;
pub use reader::read;
pub use writer::write;

use crate::io::Diagnostic;
use crate::problem::Cnf;

/// All that a DIMACS file says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Document {
    /// The clauses in the file's order, with each `x` line expanded where it stood.
    pub cnf: Cnf,
    /// How many of the last variables of `cnf` were made for `x` lines. Each is a function of the
    /// user's variables, so they change no count, and they belong in no model.
    pub auxiliary: u32,
    /// The first and last of each run of variables that an encoding made. They show in models.
    pub definitions: Vec<(u32, u32)>,
    /// Distinct names for some of the variables.
    pub names: BTreeMap<u32, String>,
    pub counting: Counting,
    /// The calls of an incremental file, in order.
    pub queries: Vec<Query>,
    /// The flaws that were let pass.
    pub warnings: Vec<Diagnostic>,
}

/// An `a ... 0` line: how many of the clauses to solve, and under which assumptions.
pub type Query = (usize, Vec<i32>);

impl From<Cnf> for Document {
    fn from(cnf: Cnf) -> Self {
        Self { cnf, ..Self::default() }
    }
}
