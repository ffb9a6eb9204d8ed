//! Listing all models by DPLL.

use super::{Branching, Options, Search};
use crate::{Cnf, Control, Model, Outcome, Stats, Stopped};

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

    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// Counts up in binary on the variables that the branch leaves open; false on overflow.
    fn complete_differently(&mut self) -> bool {
        let Some(model) = &mut self.latest else { return false };
        let assignment = self.search.assignment();
        let is_open =
            |&var: &i32| assignment.numbering.find(var).is_none() || assignment.is_free(var);
        (1..=model.num_vars() as i32).filter(is_open).any(|var| {
            let was_true = model.holds(var);
            model.set(if was_true { -var } else { var });
            !was_true
        })
    }
}
