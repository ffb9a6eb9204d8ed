//! An incremental solver with nested scopes, whose clauses can be withdrawn.
//!
//! Each clause of an open scope also holds the negation of that scope's private *selector*. Every
//! call assumes the selectors, and closing a scope makes its selector false.
//!
//! *Definitions* are clauses that give *auxiliary* variables a meaning, and constrain no others.
//! They belong to no scope, so that a later scope can use them again, and form a stack of their own.

mod collect;
mod integers;
mod optimize;
mod propagators;
mod record;
mod snapshot;
#[cfg(test)]
mod tests;
mod turns;

use collect::Garbage;
pub use record::Batch;
use record::{Level, Record};
use snapshot::Snapshot;

use crate::base::{Control, Options, Shortage, Stats, Stopped};
use crate::engines::cdcl;
use crate::problem::{BadLiteral, Constraint, Outcome, SolveError};
use crate::proof::Tracer;
use crate::tasks::optimize::WarmStart;

/// A height of the stack of definitions: its clauses, auxiliary variables, constraints and arithmetic.
pub type Mark = (usize, usize, usize, usize);

/// A [`cdcl::Solver`] with scopes. The time and the memory of a closed scope come back.
///
/// ```
/// use satcore::base::{Options, Control};
/// use satcore::problem::Outcome;
/// use satcore::scopes::ScopedSolver;
///
/// let mut solver = ScopedSolver::new(Options::default(), None);
/// solver.push()?;
/// solver.add_clause(Vec::new())?;
/// solver.pop();
/// assert!(matches!(solver.solve(&[], &mut Control::unlimited())?, Outcome::Sat(_)));
/// # Ok::<(), satcore::problem::SolveError>(())
/// ```
pub struct ScopedSolver {
    engine: cdcl::Solver,
    /// The outermost level, and each open scope.
    levels: Vec<Level>,
    /// The newest batch is recorded but not loaded; [`Self::catch_up`] must come next.
    is_behind: bool,
    /// A propagator has had its say, so no other engine can be loaded from the record.
    is_record_partial: bool,
    definitions: Record,
    auxiliaries: Vec<i32>,
    integers: integers::Lowered,
    garbage: Garbage,
    /// Private variables that the engine does not know.
    unused: Vec<i32>,
    /// What the last optimisation has learned.
    warm_start: WarmStart,
}

impl ScopedSolver {
    /// With a `proof`, as [`cdcl::Solver::with_proof`]; scopes and constraints are errors then.
    pub fn new(options: Options, proof: Option<Tracer>) -> Self {
        Self {
            engine: cdcl::Solver::with_proof(options, proof),
            levels: vec![Level::default()],
            is_behind: false,
            is_record_partial: false,
            definitions: Record::default(),
            auxiliaries: Vec::new(),
            integers: Default::default(),
            garbage: Garbage::default(),
            unused: Vec::new(),
            warm_start: WarmStart::default(),
        }
    }

    /// An independent copy, without a proof.
    pub fn fork(&self) -> Result<Self, Shortage> {
        self.engine.room_to_fork()?;
        Ok(Self {
            engine: self.engine.fork(),
            levels: self.levels.clone(),
            is_behind: self.is_behind,
            is_record_partial: self.is_record_partial,
            definitions: self.definitions.clone(),
            auxiliaries: self.auxiliaries.clone(),
            integers: self.integers.clone(),
            garbage: self.garbage.clone(),
            unused: self.unused.clone(),
            warm_start: self.warm_start.clone(),
        })
    }

    pub fn stats(&self) -> Stats {
        self.engine.stats()
    }

    pub fn num_vars(&self) -> u32 {
        self.engine.num_vars()
    }

    pub fn declare_vars(&mut self, count: u32) -> Result<(), BadLiteral> {
        self.engine.declare_vars(count)
    }

    /// The public variables of the open levels, without those that only questions have used.
    pub fn num_stated(&self) -> u32 {
        self.levels.iter().map(|level| level.loose.num_vars()).max().unwrap_or(0)
    }

    /// Gives the innermost level the public variables up to `count`.
    pub fn state_vars(&mut self, count: u32) -> Result<(), BadLiteral> {
        self.engine.declare_vars(count)?;
        innermost(&mut self.levels).loose.declare_vars(count)
    }

    /// A private variable that stays for good, above all earlier ones.
    pub fn new_private_var(&mut self) -> i32 {
        self.engine.new_private_var()
    }

    /// A private variable for the next definitions.
    pub fn new_auxiliary(&mut self) -> i32 {
        let variable = self.temporary_variable();
        self.auxiliaries.push(variable);
        variable
    }

    /// The public clauses of the outermost level, and of each open scope.
    pub fn contents(&self) -> Vec<Vec<Batch>> {
        let of_level = |level: &Level| {
            let loose =
                Batch { num_visible: level.loose.num_vars(), cnf: level.loose.clone().into() };
            level.batches.iter().map(|batch| batch.0.clone()).chain([loose]).collect()
        };
        self.levels.iter().map(of_level).collect()
    }

    /// Now and then this asks for room for as many loose clauses again, since arrays double.
    pub fn make_room(&mut self, clause: &[i32]) -> Result<(), Shortage> {
        let loose = &mut innermost(&mut self.levels).loose;
        loose.reserve(1, clause.len())?;
        let largest = clause.iter().map(|literal| literal.unsigned_abs()).max().unwrap_or(0);
        if (loose.len() + 1).is_multiple_of(1 << 12) {
            let num_vars = largest.max(2 * loose.num_vars().min(loose.literals().len() as u32));
            self.engine.room_for(loose.len(), loose.literals().len() + clause.len(), num_vars)
        } else {
            self.engine.room_for(1, clause.len(), largest)
        }
    }

    /// Fails if this many more clauses and literals, over variables up to `num_vars`, would not fit.
    pub fn room_for(&self, clauses: usize, literals: usize, num_vars: u32) -> Result<(), Shortage> {
        self.engine.room_for(clauses, literals, num_vars)
    }

    /// Adds a clause of public variables to the innermost scope.
    pub fn add_clause(&mut self, mut clause: Vec<i32>) -> Result<(), BadLiteral> {
        let level = innermost(&mut self.levels);
        level.loose.push(&clause)?;
        clause.extend(level.selector.map(|selector| -selector));
        self.engine.add_clause(&clause)
    }

    /// Adds a clause that may hold private variables. One that ends with the negated selector of the
    /// innermost scope belongs to that scope; any other stays until it is [forgotten](Self::forget).
    pub fn add_encoded(&mut self, clause: &[i32]) -> Result<(), BadLiteral> {
        self.engine.add_clause(clause)?;
        let level = innermost(&mut self.levels);
        let is_guarded = level.selector.is_some_and(|selector| clause.last() == Some(&-selector));
        let record = if is_guarded { &mut level.encoded } else { &mut self.definitions };
        record.add_clause(clause);
        Ok(())
    }

    /// Fails if the largest encoding of `constraint` would not fit.
    pub fn room_for_constraint(&self, constraint: &Constraint) -> Result<(), Shortage> {
        let digits: u64 = constraint.terms().iter().map(|term| term.0.bits()).sum();
        let is_wide = constraint.bound().bits() > 48;
        let clauses = if is_wide { 16 * digits as usize } else { 24 * constraint.terms().len() };
        self.engine.room_for(clauses, 4 * clauses, 0)
    }

    /// Adds a constraint that holds when `condition` does. If that is the selector of the innermost
    /// scope it belongs to the scope, and otherwise it stays until it is [forgotten](Self::forget).
    /// If `control` stops it, it must be added again before anything else is done.
    pub fn add_constraint(
        &mut self,
        constraint: Constraint,
        condition: Option<i32>,
        control: &mut Control,
    ) -> Result<(), SolveError> {
        let constraint = condition.into_iter().fold(constraint, Constraint::when);
        self.engine.accept(&constraint)?;
        let level = innermost(&mut self.levels);
        let is_guarded = condition.is_some() && condition == level.selector;
        let record = if is_guarded { &mut level.encoded } else { &mut self.definitions };
        let added = record.add_constraint(constraint, &mut self.engine, &mut self.unused, control);
        added.unwrap_or_else(|part| self.garbage.absorb(part));
        Ok(())
    }

    /// Makes two variables that stay for good equal, until the level at `depth` is closed.
    pub fn equate(&mut self, first: i32, second: i32, depth: usize) -> Result<(), BadLiteral> {
        let level = &mut self.levels[depth];
        let guard = level.selector.map(|selector| -selector);
        for pair in [[first, -second], [-first, second]] {
            let clause = Vec::from_iter(pair.into_iter().chain(guard));
            self.engine.add_clause(&clause)?;
            level.encoded.add_clause(&clause);
        }
        Ok(())
    }

    pub fn mark(&self) -> Mark {
        let Record { problem, arithmetic_len, .. } = &self.definitions;
        (problem.cnf.len(), self.auxiliaries.len(), problem.constraints.len(), *arithmetic_len)
    }

    /// Withdraws the definitions made since `mark`, on which no clause that remains may rest.
    pub fn forget(&mut self, mark: Mark) {
        self.definitions.truncate([mark.0, mark.2, mark.3], &mut self.garbage);
        self.garbage.add(0, self.auxiliaries.drain(mark.1.min(self.auxiliaries.len())..));
    }

    /// The batch counts as added from now on, but only [`Self::catch_up`] loads it.
    pub fn enqueue(&mut self, batch: Batch) -> Result<(), BadLiteral> {
        debug_assert!(!self.is_behind);
        self.state_vars(batch.num_visible)?;
        let hidden = batch.num_visible..batch.cnf.num_vars();
        let hidden = hidden.map(|_| self.temporary_variable()).collect();
        innermost(&mut self.levels).batches.push((batch, hidden));
        self.is_behind = true;
        Ok(())
    }

    pub fn is_behind(&self) -> bool {
        self.is_behind
    }

    /// After a stop it starts over, which repeats some clauses and changes no answer.
    pub fn catch_up(&mut self, control: &mut Control<'_>) -> Result<(), Stopped> {
        let level = &*innermost(&mut self.levels);
        if let Some((batch, hidden)) = level.batches.last().filter(|_| self.is_behind) {
            level.load_set(&batch.cnf, hidden, &mut self.engine, control)?;
        }
        self.is_behind = false;
        Ok(())
    }

    /// Opens a scope, and returns its selector.
    pub fn push(&mut self) -> Result<i32, SolveError> {
        if self.engine.has_proof() {
            return Err(SolveError::Unprovable("scopes"));
        }
        debug_assert!(!self.is_behind);
        let selector = self.temporary_variable();
        self.levels.push(Level { selector: Some(selector), ..Level::default() });
        Ok(selector)
    }

    /// Closes the innermost scope, if there is one.
    pub fn pop(&mut self) {
        let Some(selector) = innermost(&mut self.levels).selector else { return };
        self.levels.pop().expect("it has a selector").withdraw(&mut self.garbage);
        self.garbage.charge();
        self.is_behind = false;
        self.engine.add_clause(&[-selector]).expect("a selector is a variable");
    }

    /// As [`cdcl::Solver::solve`]. A core may hold selectors.
    pub fn solve(
        &mut self,
        assumptions: &[i32],
        control: &mut Control<'_>,
    ) -> Result<Outcome, SolveError> {
        self.garbage.charge();
        if self.is_collection_due() && self.collect(control).is_err()
            || self.catch_up(control).is_err()
        {
            return Ok(Outcome::Unknown);
        }
        if self.integers.is_behind
            && let Err(failure) = self.lower(control)
        {
            return failure.or(Outcome::Unknown);
        }
        if self.takes_turns(control) {
            return self.solve_in_turns(assumptions, control);
        }
        self.search(&self.with_selectors(assumptions), control)
    }

    #[inline]
    fn search(&mut self, all: &[i32], control: &mut Control) -> Result<Outcome, SolveError> {
        let mut outcome = self.engine.solve(all, control);
        if let Ok(Outcome::Sat(model)) = &mut outcome {
            self.complete(model);
        }
        outcome
    }

    /// As [`cdcl::Solver::keep_trail`].
    pub fn keep_trail(&mut self, is_on: bool) {
        self.engine.keep_trail(is_on);
    }

    /// As [`cdcl::Solver::propagate`].
    pub fn propagate(
        &mut self,
        assumptions: &[i32],
        with_root: bool,
    ) -> Result<(bool, Vec<i32>), SolveError> {
        self.lower_waiting(&mut Control::unlimited())?;
        Ok(self.engine.propagate(&self.with_selectors(assumptions), with_root)?)
    }

    /// As [`cdcl::Solver::set_phases`].
    pub fn set_phases(&mut self, literals: &[i32]) -> Result<(), BadLiteral> {
        self.engine.set_phases(literals)
    }

    fn with_selectors(&self, assumptions: &[i32]) -> Vec<i32> {
        let mut all = Vec::with_capacity(self.levels.len() + assumptions.len());
        all.extend(self.levels.iter().filter_map(|level| level.selector));
        all.extend_from_slice(assumptions);
        all
    }

    fn temporary_variable(&mut self) -> i32 {
        self.unused.pop().unwrap_or_else(|| self.engine.new_private_var())
    }
}

fn innermost(levels: &mut [Level]) -> &mut Level {
    levels.last_mut().expect("the outermost level stays")
}
