//! Integers in a solver. Their rules are recorded as they were given, and lowered before a search.

use std::sync::Arc;

use super::record::{Record, load_whole};
use super::{ScopedSolver, innermost};
use crate::base::Control;
use crate::encode::integers::{Failure, Lowering, Style};
use crate::problem::arithmetic::Arithmetic;
use crate::problem::{Model, SolveError};

/// What the engine has of the integers.
#[derive(Clone, Default)]
pub(super) struct Lowered {
    lowering: Option<Box<Lowering>>,
    /// The private variables that it has taken.
    pub variables: Vec<i32>,
    /// Some rules are yet to be lowered.
    pub is_behind: bool,
}

impl ScopedSolver {
    /// Rules that rest on the selector of the innermost scope belong to that scope, and the others
    /// are definitions. Literals may be private.
    pub fn add_arithmetic(&mut self, mut part: Arithmetic) -> Result<(), SolveError> {
        if self.engine.has_proof() {
            return Err(SolveError::Unprovable("integers"));
        }
        self.engine.declare_literals(&part.literals())?;
        let level = innermost(&mut self.levels);
        if let Some(selector) = level.selector {
            level.encoded.add_arithmetic(part.split_off(selector));
        }
        self.definitions.add_arithmetic(part);
        self.integers.is_behind = true;
        Ok(())
    }

    pub(super) fn records_mut(&mut self) -> impl Iterator<Item = &mut Record> {
        self.levels.iter_mut().map(|level| &mut level.encoded).chain([&mut self.definitions])
    }

    pub(super) fn has_integers(&self) -> bool {
        self.integers.is_behind || self.integers.lowering.is_some()
    }

    /// Makes the next search lower all rules again, to variables of their own.
    pub(super) fn forget_lowering(&mut self) {
        let had_integers = self.has_integers();
        let words = self.records_mut().flat_map(|record| record.lowered_words.drain(..)).sum();
        self.garbage.add(words, std::mem::take(&mut self.integers).variables);
        self.integers.is_behind = had_integers;
    }

    pub fn has_waiting_rules(&self) -> bool {
        self.integers.is_behind
    }

    /// Lowers them now, unless `control` stops that.
    pub fn lower_waiting(&mut self, control: &mut Control) -> Result<(), SolveError> {
        if !self.has_waiting_rules() {
            return Ok(());
        }
        self.lower(control).or_else(|failure| failure.or(()))
    }

    #[cold]
    pub(super) fn lower(&mut self, control: &mut Control) -> Result<(), Failure> {
        let waiting =
            |record: &mut Record| record.problem.arithmetic[record.lowered_words.len()..].to_vec();
        let parts: Vec<Arc<Arithmetic>> = self.records_mut().flat_map(waiting).collect();
        let Self { engine, unused, integers: Lowered { lowering, variables, .. }, .. } = self;
        let lowering = lowering
            .get_or_insert_with(|| Lowering::new(Style::Incremental, engine.num_natives()).into());
        let options = engine.options().clone();
        let mut fresh = || {
            variables.push(unused.pop().unwrap_or_else(|| engine.new_private_var()));
            variables[variables.len() - 1]
        };
        let added = lowering.add(&parts, &mut fresh, &options, control).and_then(|problem| {
            let size = problem.size();
            control.require(engine.room_for(size, 4 * size, engine.num_vars()))?;
            // Natives must come whole, so this last step is not stopped.
            variables.extend(load_whole(&problem, engine, unused));
            Ok(3 * size as u64)
        });
        let words = added.inspect_err(|_| self.forget_lowering())?;
        let length = parts.iter().map(|part| part.len() as u64).sum::<u64>().max(1);
        for Record { problem, lowered_words, .. } in self.records_mut() {
            let new = &problem.arithmetic[lowered_words.len()..];
            lowered_words.extend(new.iter().map(|part| words * part.len() as u64 / length));
        }
        self.integers.is_behind = false;
        Ok(())
    }

    /// Gives a model of the engine the values of the integers, and checks it against their rules.
    pub(super) fn complete(&mut self, model: &mut Model) {
        if let Some(lowering) = &self.integers.lowering {
            model.numbers = lowering.values(model);
            let mut parts = self.records_mut().flat_map(|record| &record.problem.arithmetic);
            assert!(parts.all(|part| part.holds(model)), "a lowered model is none");
        }
    }
}
