//! What the readers of WCNF and OPB build.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use crate::base::Shortage;
use crate::io::Diagnostic;
use crate::problem::{Constraint, Objective, Problem};

/// All that a WCNF, OPB or WBO file says.
#[derive(Clone, Default)]
pub struct Instance {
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

impl Instance {
    /// The file's own variables are 1 to this.
    pub fn num_visible(&self) -> u32 {
        self.problem.cnf.num_vars() - self.definitions.len() as u32
    }
}

/// Asks for memory ahead of what cannot fail gracefully as it grows: numbers and their lists.
#[derive(Default)]
pub(super) struct Headroom {
    used: usize,
    granted: usize,
}

impl Headroom {
    /// A weight with its digits on the heap, and its literal.
    pub const TERM: usize = 80;

    #[inline]
    pub fn take(&mut self, bytes: usize) -> Result<(), Shortage> {
        self.used += bytes;
        if self.used > self.granted {
            self.granted = 2 * self.used + (1 << 20);
            Shortage::probe(self.granted)?;
        }
        Ok(())
    }
}
