//! The DIMACS CNF format, in the dialects that people have.
//!
//! ```
//! use satcore::base::Control;
//! use satcore::formats::dimacs;
//! use satcore::io::{Input, Strictness};
//!
//! let input = Input::from_bytes(b"c 1 rain\np cnf 2 2\n1 -2 0\n2 0\n");
//! let document = dimacs::read(input, Strictness::Normal, &mut Control::unlimited())?;
//! assert_eq!(document.cnf.clause(0), [1, -2]);
//! assert_eq!(document.names[&1], "rain");
//! # Ok::<(), satcore::io::ReadError>(())
//! ```

mod body;
mod comments;
mod counting;
mod detect;
mod header;
mod multiplier;
mod names;
mod prose;
mod reader;
#[cfg(test)]
mod tests;
mod weights;
mod writer;
mod xor;

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};

pub(crate) use comments::Comments;
pub use counting::Counting;
pub(crate) use counting::is_for_counting;
pub(crate) use detect::is_dimacs;
pub(crate) use header::too_many_variables;
pub(crate) use multiplier::parse_number;
pub(crate) use names::spell;
pub use reader::read;
pub use writer::{WriteError, write};

use crate::io::Diagnostic;
use crate::problem::Cnf;

/// The version of satcore's own comments: quoted names, auxiliary variables and definitions.
pub(crate) const FORMAT_VERSION: i64 = 1;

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

/// A numerator and a denominator other than zero, in any terms.
pub type Ratio = (BigInt, BigUint);

/// What a weighted count needs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Weighting {
    /// By literal. A variable has both of its literals here, or neither.
    pub weights: BTreeMap<i32, Ratio>,
    /// Takes the place of [`Counting::multiplier`].
    pub factor: Option<Ratio>,
}

/// An `a ... 0` line: solve the first `clauses` clauses under `assumptions`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    pub clauses: usize,
    pub assumptions: Vec<i32>,
}

impl From<Cnf> for Document {
    fn from(cnf: Cnf) -> Self {
        Self { cnf, ..Self::default() }
    }
}
