//! Listing all models by DPLL.

use super::{Branching, Options, Search};
use crate::base::{Control, Stats, Stopped};
use crate::problem::{Cnf, Model, Outcome};

/// Lists every model once, lazily: each satisfied branch is completed in all ways.
pub struct Models {
    search: Search,
    /// The latest model, while its branch may have further completions.
    latest: Option<Model>,
    stats: Stats,
}

impl Models {
    pub fn new(cnf: &Cnf, branching: Branching, control: &mut Control) -> Result<Self, Stopped> {
        let search = Search::new(cnf, &[], Options { branching, pure_literals: false }, control)?;
        Ok(Self { search, latest: None, stats: Stats::default() })
    }

    /// The next model, or `None` after the last. After a stop it can be called again.
    pub fn next_model(&mut self, control: &mut Control) -> Result<Option<Model>, Stopped> {
        if self.latest.is_some() && !self.complete_differently() {
            self.latest = None;
            self.search.close_branch();
        }
        if self.latest.is_none() {
            match self.search.resume(u64::MAX, None, control, &mut self.stats) {
                Outcome::Sat(model) => self.latest = Some(model),
                Outcome::Unsat(_) => {}
                Outcome::Unknown => return Err(Stopped),
            }
        }
        Ok(self.latest.clone())
    }

    /// Moves on to the next values of the variables that the branch leaves open, if any are left.
    fn complete_differently(&mut self) -> bool {
        let Some(model) = &mut self.latest else { return false };
        let assignment = self.search.assignment();
        let is_open =
            |var: i32| assignment.numbering.find(var).is_none() || assignment.is_free(var);
        count_up(model, (1..=model.num_vars()).filter(|&var| is_open(var as i32)))
    }
}

/// Adds one to the binary number that `digits` spell in `model`; false on overflow.
pub(crate) fn count_up(model: &mut Model, digits: impl Iterator<Item = u32>) -> bool {
    digits.map(|var| var as i32).any(|var| {
        let was_true = model.holds(var);
        model.set(if was_true { -var } else { var });
        !was_true
    })
}
