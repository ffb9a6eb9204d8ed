//! What a solver was given, kept so that a fresh engine can be given the same.

use std::sync::Arc;

use super::collect::Garbage;
use crate::base::{Control, Stopped};
use crate::encode::{Sink, Watched, encode, encode_constraints};
use crate::engines::cdcl::Solver;
use crate::problem::arithmetic::Arithmetic;
use crate::problem::{Cnf, Constraint, Problem};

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
    /// With the selector already in each part.
    pub encoded: Record,
}

/// A problem in the engine's own literals, private ones too.
#[derive(Clone, Default)]
pub(super) struct Record {
    pub problem: Problem,
    /// One for each constraint.
    encodings: Vec<Garbage>,
    /// The lengths of the parts of its arithmetic together.
    pub arithmetic_len: usize,
    /// For each of those parts that is lowered, what that takes of the engine.
    pub lowered_words: Vec<u64>,
}

/// Notes what an encoding takes of the engine: the garbage that it will be once it is withdrawn.
struct Loader<'a> {
    engine: &'a mut Solver,
    /// Taken from the end. Once they run out, new ones are made.
    unused: &'a mut Vec<i32>,
    taken: Garbage,
}

impl Sink for Loader<'_> {
    fn fresh(&mut self) -> i32 {
        let variable = self.unused.pop().unwrap_or_else(|| self.engine.new_private_var());
        self.taken.add(0, [variable]);
        variable
    }

    fn add(&mut self, clause: &[i32]) {
        self.taken.add(words(1, clause.len()), []);
        self.engine.add(clause);
    }

    fn take_whole(&mut self, constraint: &Constraint) -> bool {
        self.taken.add(8 * constraint.terms().len() as u64, []);
        self.engine.take_whole(constraint)
    }
}

/// Gives `engine` a lowered problem, and returns the variables that its encodings took.
pub(super) fn load_whole(
    problem: &Problem,
    engine: &mut Solver,
    unused: &mut Vec<i32>,
) -> Vec<i32> {
    let mut loader = Loader { engine, unused, taken: Garbage::default() };
    problem.cnf.clauses().for_each(|clause| loader.add(clause));
    problem.constraints.iter().for_each(|constraint| _ = encode(constraint, &mut loader));
    if problem.natives.size() > 0 {
        loader.engine.add_natives(&problem.natives);
    }
    loader.taken.variables
}

impl Record {
    pub fn add_arithmetic(&mut self, part: Arithmetic) {
        self.arithmetic_len += part.len();
        self.problem.arithmetic.push(part.into());
    }

    /// The engine has accepted its literals.
    pub fn add_clause(&mut self, clause: &[i32]) {
        Arc::make_mut(&mut self.problem.cnf).push_valid(clause.iter().copied());
    }

    /// Gives `engine` a constraint that it has accepted. Once stopped, what that got is garbage.
    pub fn add_constraint(
        &mut self,
        constraint: Constraint,
        engine: &mut Solver,
        unused: &mut Vec<i32>,
        control: &mut Control,
    ) -> Result<(), Garbage> {
        let mut loader = Loader { engine, unused, taken: Garbage::default() };
        encode(&constraint, &mut Watched::new(&mut loader, control));
        if control.has_stopped() {
            return Err(loader.taken);
        }
        Arc::make_mut(&mut self.problem.constraints).push(constraint);
        self.encodings.push(loader.taken);
        Ok(())
    }

    /// Keeps at most so many of the first clauses and constraints, and so much of the arithmetic.
    pub fn truncate(
        &mut self,
        [clauses, constraints, arithmetic]: [usize; 3],
        garbage: &mut Garbage,
    ) {
        while self.arithmetic_len > arithmetic
            && let Some(part) = self.problem.arithmetic.pop()
        {
            self.arithmetic_len -= part.len();
        }
        let kept = self.problem.arithmetic.len().min(self.lowered_words.len());
        garbage.add(self.lowered_words.drain(kept..).sum(), []);
        let before = words_of(&self.problem.cnf);
        Arc::make_mut(&mut self.problem.cnf).truncate(clauses);
        garbage.add(before - words_of(&self.problem.cnf), []);
        Arc::make_mut(&mut self.problem.constraints).truncate(constraints);
        let withdrawn = self.encodings.drain(self.problem.constraints.len()..);
        withdrawn.for_each(|encoding| garbage.absorb(encoding));
    }

    /// Each encoding gets the variables that it had, so what was learned about them stays true.
    pub fn load(&self, engine: &mut Solver, control: &mut Control) -> Result<(), Stopped> {
        engine.add_cnf(&self.problem.cnf, control)?;
        let variables = self.encodings.iter().flat_map(|encoding| &encoding.variables);
        let unused = &mut variables.rev().copied().collect();
        let loader = &mut Loader { engine, unused, taken: Garbage::default() };
        encode_constraints(&self.problem, loader, control).map(drop)
    }
}

/// About what the engine needs for these clauses, as [`Solver::size`] counts.
fn words(clauses: usize, literals: usize) -> u64 {
    (3 * clauses + literals) as u64
}

fn words_of(cnf: &Cnf) -> u64 {
    words(cnf.len(), cnf.literals().len())
}

impl Level {
    /// Each set of public clauses, with the private variables that its last ones stand for.
    pub fn sets(&self) -> impl Iterator<Item = (&Cnf, &[i32])> {
        let batches = self.batches.iter().map(|(batch, hidden)| (&*batch.cnf, &hidden[..]));
        batches.chain([(&self.loose, &[][..])])
    }

    pub fn withdraw(mut self, garbage: &mut Garbage) {
        self.sets().for_each(|(cnf, hidden)| garbage.add(words_of(cnf), hidden.iter().copied()));
        self.encoded.truncate([0; 3], garbage);
        garbage.add(0, self.selector);
    }

    pub fn load(&self, engine: &mut Solver, control: &mut Control) -> Result<(), Stopped> {
        self.sets().try_for_each(|(cnf, hidden)| self.load_set(cnf, hidden, engine, control))?;
        self.encoded.load(engine, control)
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
