//! What one call leaves to the next, so that asking again after a small change is cheap.
//!
//! If the new problem holds all of the old one, what was proved stays proved. Otherwise the cores
//! are only hints, which are tried first. Each call replaces what the last one left.

use super::cores::SavedCores;
use super::stage::Stage;
use crate::problem::{BigInt, Cost, Model};

#[derive(Clone, Default)]
pub struct WarmStart {
    /// The variables above this one move up when it grows.
    num_public: u32,
    /// The same for the call at hand.
    next_public: u32,
    model: Option<Model>,
    /// By rank.
    learned: Vec<Option<Learned>>,
}

/// What was learned about one objective.
#[derive(Clone)]
struct Learned {
    num_public: u32,
    stage: Stage,
    lower: Cost,
    saved: SavedCores,
    relaxed_ticks: u64,
}

/// What was learned, in the terms of a new stage.
pub struct Reusable {
    pub saved: SavedCores,
    /// For each old soft clause, the same one now.
    pub softs: Vec<Option<usize>>,
    pub lower: Cost,
    /// What the search took, if a linear relaxation proved the optimum, and otherwise 0.
    pub relaxed_ticks: u64,
}

fn moved(literal: i32, from: u32, to: u32) -> i32 {
    literal + if literal.unsigned_abs() > from { literal.signum() * (to - from) as i32 } else { 0 }
}

impl WarmStart {
    /// Announces a call whose variables above `num_public`, which never falls, are private ones.
    pub fn renumber(&mut self, num_public: u32) {
        self.next_public = num_public;
    }

    /// The last best model, which may be none any more.
    pub(super) fn model(&self, num_vars: u32) -> Option<Model> {
        let (mut model, last) = (Model::new(num_vars), self.model.as_ref()?);
        let literals = last.literals().map(|l| moved(l, self.num_public, self.next_public));
        literals.filter(|l| (1..=num_vars as i32).contains(l)).for_each(|l| model.set(l));
        Some(model)
    }

    pub(super) fn keep_model(&mut self, model: &Model) {
        (self.model, self.num_public) = (Some(model.clone()), self.next_public);
    }

    pub(super) fn keep(
        &mut self,
        rank: usize,
        stage: &Stage,
        (lower, saved): (Cost, SavedCores),
        relaxed_ticks: u64,
    ) {
        self.learned.resize(self.learned.len().max(rank + 1), None);
        let (num_public, stage) = (self.next_public, stage.clone());
        self.learned[rank] = Some(Learned { num_public, stage, lower, saved, relaxed_ticks });
    }

    pub(super) fn reuse(&mut self, rank: usize, stage: &Stage) -> Option<Reusable> {
        let Learned { num_public, stage: old, lower, mut saved, relaxed_ticks } =
            self.learned.get_mut(rank)?.take()?;
        let rename = |literal| moved(literal, num_public, self.next_public);
        let softs = stage.find_softs(&old.softs.map(rename));
        if !old.problem().is_part_of(stage.problem(), rename) {
            saved.doubt();
            return Some(Reusable { saved, softs, lower: 0, relaxed_ticks });
        }
        saved.rename(rename);
        // No model saves more than the weights have fallen.
        let mut bound = &old.unit * lower;
        for (&weight, place) in old.weights.iter().zip(&softs) {
            let now = place.map_or(0, |place| stage.weights[place]);
            if now < weight || old.unit != stage.unit {
                bound -= (&old.unit * weight - &stage.unit * now).max(BigInt::ZERO);
            }
        }
        let lower = Cost::try_from(bound.max(BigInt::ZERO) / &stage.unit).unwrap_or(0);
        Some(Reusable { saved, softs, lower, relaxed_ticks })
    }
}
