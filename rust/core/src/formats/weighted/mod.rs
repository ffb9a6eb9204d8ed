//! The formats with weights: WCNF for MaxSAT, and OPB and WBO for pseudo-Boolean problems.
//!
//! ```
//! use satcore::base::Control;
//! use satcore::formats::weighted;
//! use satcore::io::{Input, Strictness};
//! use satcore::problem::Model;
//!
//! let input = Input::from_bytes(b"min: +2 x1 +3 x2 ;\n+1 x1 +1 x2 >= 1 ;\n");
//! let control = &mut Control::unlimited();
//! let document = weighted::read(input, weighted::Format::Opb, Strictness::Normal, control)?;
//! let mut model = Model::new(2);
//! model.set(2);
//! assert!(document.problem.holds(&model));
//! assert_eq!(document.objective.expect("it has one").cost(&model), 3.into());
//! # Ok::<(), satcore::io::ReadError>(())
//! ```

mod detect;
mod fractions;
mod number;
mod opb;
#[cfg(test)]
mod tests;
mod wcnf;
mod writer;

use std::collections::BTreeMap;

use num_bigint::BigUint;

pub(crate) use detect::detect;
pub use number::MAX_DIGITS;
pub use writer::write;

use crate::base::{Control, Shortage};
use crate::io::{Diagnostic, Doubts, Input, ReadError, Strictness};
use crate::problem::{Constraint, Objective, Problem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// With the header `p wcnf`, or as since 2022, with `h` lines.
    Wcnf,
    /// OPB, or WBO, which has soft constraints in place of the objective.
    Opb,
}

/// All that such a file says.
#[derive(Clone, Default)]
pub struct Document {
    /// What must hold.
    pub problem: Problem,
    /// What to minimise. Only an OPB file can lack it.
    pub objective: Option<Objective>,
    /// What the weights were multiplied by to make them whole, if they were not.
    pub scale: Option<BigUint>,
    /// Whether the file says `max:`, so that its values are the negated costs.
    pub maximize: bool,
    /// What the last variables stand for: each is true exactly if its constraint holds, which has
    /// only earlier variables. They come from products, `!=` and soft constraints.
    pub definitions: Vec<Constraint>,
    /// How many of the last clauses, and of the last constraints, enforce the definitions.
    pub defining: (usize, usize),
    /// Distinct names for some of the variables. In OPB, one without a name is `x` and its number.
    pub names: BTreeMap<u32, String>,
    /// Whether the statements use those names, and not only the comments.
    pub spells_names: bool,
    /// Why the hard clauses of WCNF cannot be counted.
    pub count_fault: Option<Diagnostic>,
    /// The flaws that were let pass.
    pub warnings: Vec<Diagnostic>,
}

impl Document {
    /// The file's own variables are 1 to this.
    pub fn num_visible(&self) -> u32 {
        self.problem.cnf.num_vars() - self.definitions.len() as u32
    }
}

pub fn read(
    input: Input,
    format: Format,
    strictness: Strictness,
    control: &mut Control,
) -> Result<Document, ReadError> {
    match format {
        Format::Wcnf => wcnf::read(input, Doubts::new(strictness), control),
        Format::Opb => opb::read(input, Doubts::new(strictness), control),
    }
}

/// Asks for memory ahead of what cannot fail gracefully as it grows: numbers and their lists.
#[derive(Default)]
struct Headroom {
    used: usize,
    granted: usize,
}

impl Headroom {
    /// A weight with its digits on the heap, and its literal.
    const TERM: usize = 80;

    #[inline]
    fn take(&mut self, bytes: usize) -> Result<(), Shortage> {
        self.used += bytes;
        if self.used > self.granted {
            self.granted = 2 * self.used + (1 << 20);
            Shortage::probe(self.granted)?;
        }
        Ok(())
    }
}
