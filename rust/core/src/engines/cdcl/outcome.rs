//! From the end of a search to an answer in the user's numbering.

use super::data::{Outer, Place};
use super::engine::{Engine, Refuted};
use super::search::{Ending, Observer};
use crate::base::{Control, Limits, Var};
use crate::problem::{Model, Outcome};

impl Engine {
    /// Searches on from where the last search stopped.
    pub fn answer(
        &mut self,
        limits: Limits,
        control: &mut Control,
        observer: &mut impl Observer,
    ) -> Outcome {
        match self.search(limits, control, observer) {
            Ok(Ending::Satisfied) => {
                self.remember_model();
                Outcome::Sat(self.model(|var| self.trail.value(var.positive()) > 0))
            }
            Ok(Ending::Failed(core)) => Outcome::Unsat(core),
            Ok(Ending::Stopped) => Outcome::Unknown,
            Err(Refuted) => Outcome::Unsat(Vec::new()),
        }
    }

    /// A model near the last one, if that takes no search.
    pub fn mended_model(&mut self) -> Option<Model> {
        let is_mended = self.repair_model();
        self.options.credit(|all| &all.repair, is_mended);
        is_mended.then(|| self.model(|var| self.repair.value(var)))
    }

    fn model(&self, value_of: impl Fn(Var) -> bool) -> Model {
        let Self { numbering, extension, .. } = self;
        let value = |place: &Place| match *place {
            Place::Inner(var) => value_of(var),
            Place::Fixed(value) => value,
            Place::Removed(_) => false,
        };
        let mut values: Vec<bool> = numbering.places().iter().map(value).collect();
        extension.extend(&mut values);
        let mut model = Model::new(numbering.num_public());
        for (index, value) in values.into_iter().enumerate() {
            if let Some(name) = numbering.user_name(Outer(Var::from_index(index).positive())) {
                model.assign(name as u32, value);
            }
        }
        self.propagators.iter().for_each(|each| each.complete(&mut model));
        model
    }
}
