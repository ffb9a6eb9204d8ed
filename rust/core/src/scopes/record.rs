//! What a solver was given, kept so that a fresh engine can be given the same.

use std::sync::Arc;

use crate::base::{Control, Lists, Stopped};
use crate::encode::{Sink, Watched, encode};
use crate::engines::cdcl::Solver;
use crate::problem::{Cnf, Constraint};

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
    /// Likewise.
    pub constraints: Vec<Encoded>,
}

/// A constraint with the private variables of its encoding, which is the same each time.
#[derive(Clone)]
pub(super) struct Encoded {
    pub constraint: Constraint,
    pub variables: Vec<i32>,
    pub words: u64,
}

struct Loader<'a> {
    engine: &'a mut Solver,
    /// Taken from the end. Once they run out, new ones are made.
    unused: &'a mut Vec<i32>,
    variables: Vec<i32>,
    words: u64,
}

impl Sink for Loader<'_> {
    fn fresh(&mut self) -> i32 {
        let variable = self.unused.pop().unwrap_or_else(|| self.engine.new_private_var());
        self.variables.push(variable);
        variable
    }

    fn add(&mut self, clause: &[i32]) {
        self.words += words(1, clause.len());
        self.engine.add(clause);
    }
}

impl Encoded {
    /// Gives `engine` a constraint that it has accepted; once stopped, perhaps only a part of it.
    pub fn new(
        constraint: Constraint,
        engine: &mut Solver,
        unused: &mut Vec<i32>,
        control: &mut Control,
    ) -> Self {
        let mut loader = Loader { engine, unused, variables: Vec::new(), words: 0 };
        if !encode(&constraint, &mut Watched::new(&mut loader, control)) {
            loader.engine.add_native(&constraint).expect("wide constraints are encoded");
            loader.words = 8 * constraint.terms().len() as u64;
        }
        Self { constraint, variables: loader.variables, words: loader.words }
    }

    pub fn load_all(
        all: &[Self],
        engine: &mut Solver,
        control: &mut Control,
    ) -> Result<(), Stopped> {
        all.iter().try_for_each(|each| {
            let mut variables = each.variables.iter().rev().copied().collect();
            Self::new(each.constraint.clone(), engine, &mut variables, control);
            control.check()
        })
    }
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
        Encoded::load_all(&self.constraints, engine, control)?;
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
        let num_visible = cnf.num_vars() - hidden.len() as u32;
        control.require(engine.room_for(cnf.len(), cnf.literals().len(), num_visible))?;
        let hide = hiding(cnf, hidden);
        let mut guarded = Vec::new();
        for clause in cnf.clauses() {
            control.spend(4 + clause.len())?;
            guarded.clear();
            guarded.extend(clause.iter().map(hide).chain(self.selector.map(|selector| -selector)));
            engine.add_clause(&guarded).expect("a Cnf holds literals");
        }
        Ok(())
    }
}

/// Turns the last variables of `cnf` into those of `hidden`.
pub(super) fn hiding(cnf: &Cnf, hidden: &[i32]) -> impl Fn(&i32) -> i32 + Copy {
    let first_hidden = cnf.num_vars() + 1 - hidden.len() as u32;
    move |&literal| match literal.unsigned_abs().checked_sub(first_hidden) {
        Some(index) => literal.signum() * hidden[index as usize],
        None => literal,
    }
}

pub(super) fn load_plain(
    clauses: &Lists<i32>,
    engine: &mut Solver,
    control: &mut Control,
) -> Result<(), Stopped> {
    for clause in clauses.iter() {
        control.spend(4 + clause.len())?;
        engine.add_clause(clause).expect("they were added before");
    }
    Ok(())
}
