//! What a solver was given, kept so that a fresh engine can be given the same.

use std::sync::Arc;

use crate::cdcl::Solver;
use crate::lists::Lists;
use crate::{Cnf, Control, Progress, Stopped};

/// Clauses loaded between two looks at the clock.
pub(super) const CHECK_INTERVAL: usize = 1 << 12;

/// Clauses that were added at once.
#[derive(Clone)]
pub struct Batch {
    pub cnf: Arc<Cnf>,
    /// The variables above this one belong to the batch alone.
    pub num_visible: u32,
}

/// The contents of one scope, or of the outermost level.
#[derive(Clone, Default)]
pub(super) struct Level {
    pub selector: Option<i32>,
    pub loose: Cnf,
    /// With the private variable of each one that is not visible.
    pub batches: Vec<(Batch, Vec<i32>)>,
    /// Clauses that may hold private variables, with the selector already in them.
    pub encoded: Lists<i32>,
}

/// About what the engine needs for these clauses, as [`Solver::size`] counts.
pub(super) fn words(clauses: usize, literals: usize) -> u64 {
    (3 * clauses + literals) as u64
}

impl Level {
    pub fn size(&self) -> u64 {
        let sets = self.batches.iter().map(|batch| &*batch.0.cnf).chain([&self.loose]);
        sets.map(|cnf| words(cnf.len(), cnf.literals().len())).sum::<u64>()
            + words(self.encoded.len(), self.encoded.items().len())
    }

    pub fn load(&self, engine: &mut Solver, control: &mut Control) -> Result<(), Stopped> {
        for (batch, hidden) in &self.batches {
            self.load_set(&batch.cnf, hidden, engine, control)?;
        }
        self.load_set(&self.loose, &[], engine, control)?;
        load_plain(&self.encoded, engine, control)
    }

    /// The last variables of `cnf` become those of `hidden`.
    pub fn load_set(
        &self,
        cnf: &Cnf,
        hidden: &[i32],
        engine: &mut Solver,
        control: &mut Control,
    ) -> Result<(), Stopped> {
        if hidden.is_empty() && self.selector.is_none() {
            return engine.add_cnf(cnf, control);
        }
        let first_hidden = cnf.num_vars() + 1 - hidden.len() as u32;
        control.require(engine.room_for(cnf.len(), cnf.literals().len(), first_hidden - 1))?;
        let hide = |&literal: &i32| match literal.unsigned_abs().checked_sub(first_hidden) {
            Some(index) => literal.signum() * hidden[index as usize],
            None => literal,
        };
        let mut guarded = Vec::new();
        for (index, clause) in cnf.clauses().enumerate() {
            check_now_and_then(index, control)?;
            guarded.clear();
            guarded.extend(clause.iter().map(hide).chain(self.selector.map(|selector| -selector)));
            engine.add_clause(&guarded).expect("a Cnf holds literals");
        }
        Ok(())
    }
}

pub(super) fn load_plain(
    clauses: &Lists<i32>,
    engine: &mut Solver,
    control: &mut Control,
) -> Result<(), Stopped> {
    for (index, clause) in clauses.iter().enumerate() {
        check_now_and_then(index, control)?;
        engine.add_clause(clause).expect("they were added before");
    }
    Ok(())
}

fn check_now_and_then(index: usize, control: &mut Control) -> Result<(), Stopped> {
    match index % CHECK_INTERVAL == CHECK_INTERVAL - 1 {
        true => control.check(Progress::default()),
        false => Ok(()),
    }
}
