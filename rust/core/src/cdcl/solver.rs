//! The incremental interface, in the user's numbering.

use super::Options;
use super::data::{Outer, Place};
use super::engine::{Engine, Refuted};
use super::search::{Ending, Limits, Observer};
use crate::{
    BadLiteral, Cnf, Control, Lit, MAX_VARIABLE, Model, Outcome, Progress, ProofWriter, SolveError,
    Stats, Stopped, Var,
};

/// An incremental CDCL solver.
///
/// Variables that simplification removed come back when a later clause or assumption names them.
///
/// ```
/// use satcore::cdcl::{Options, Solver};
/// use satcore::{Control, Outcome};
///
/// let mut solver = Solver::new(Options::default());
/// solver.add_clause(&[1, 2])?;
/// solver.add_clause(&[-1, 2])?;
/// let outcome = solver.solve(&[-2, 3], &mut Control::unlimited())?;
/// assert!(matches!(outcome, Outcome::Unsat(core) if core == [-2]));
/// # Ok::<(), satcore::SolveError>(())
/// ```
pub struct Solver {
    pub(super) engine: Box<Engine>,
    clause: Vec<Lit>,
    /// Clauses of variables that came back, waiting to be added again.
    restored: Vec<Vec<Outer>>,
}

impl Solver {
    pub fn new(options: Options) -> Self {
        Self::around(Engine::new(options, None, true))
    }

    /// A solver that logs DRAT. After each call the proof is complete, and holds against all
    /// clauses added so far. Under assumptions it ends with the negated core.
    pub fn with_proof(options: Options, proof: ProofWriter) -> Self {
        Self::around(Engine::new(options, Some(proof), true))
    }

    /// A solver that gets all its clauses and assumptions before it first searches.
    pub(crate) fn one_shot(options: Options, proof: Option<ProofWriter>) -> Self {
        Self::around(Engine::new(options, proof, false))
    }

    fn around(engine: Engine) -> Self {
        Self { engine: Box::new(engine), clause: Vec::new(), restored: Vec::new() }
    }

    /// An independent copy with all that was learned. It writes no proof.
    pub fn fork(&self) -> Self {
        Self::around((*self.engine).clone())
    }

    /// The work of all calls so far.
    pub fn stats(&self) -> Stats {
        self.engine.stats
    }

    /// The largest public variable that was seen or declared.
    pub fn num_vars(&self) -> u32 {
        self.engine.numbering.num_public()
    }

    /// Makes models cover at least the variables 1 to `count`.
    pub fn declare_vars(&mut self, count: u32) -> Result<(), BadLiteral> {
        if count > MAX_VARIABLE {
            return Err(BadLiteral(count.into()));
        }
        self.engine.numbering.declare(count);
        Ok(())
    }

    /// A fresh variable above [`MAX_VARIABLE`]. Proof checkers do not know such variables.
    pub fn new_private_var(&mut self) -> i32 {
        self.engine.numbering.new_private()
    }

    /// Adds a clause; on error nothing changes.
    pub fn add_clause(&mut self, clause: &[i32]) -> Result<(), BadLiteral> {
        self.validate(clause)?;
        self.add_valid(clause);
        Ok(())
    }

    /// Adds every clause. When stopped, a prefix of them has been added.
    pub fn add_cnf(&mut self, cnf: &Cnf, control: &mut Control) -> Result<(), Stopped> {
        self.engine.numbering.declare(cnf.num_vars());
        let mut upcoming = cnf.literals().iter().skip(32);
        for (index, clause) in cnf.clauses().enumerate() {
            if index % 8192 == 8191 {
                control.check(Progress::default())?;
            }
            upcoming.by_ref().take(clause.len()).for_each(|&l| self.engine.numbering.prefetch(l));
            self.add_valid(clause);
        }
        if !self.engine.is_refuted {
            self.engine.attach_pending();
        }
        Ok(())
    }

    /// Decides whether the clauses have a model in which all `assumptions` hold.
    pub fn solve(
        &mut self,
        assumptions: &[i32],
        control: &mut Control,
    ) -> Result<Outcome, SolveError> {
        self.assume(assumptions)?;
        let limits = Limits::of_call(&self.engine.stats, control);
        self.run(limits, control, &mut ())
    }

    /// Propagates `assumptions` without search. Returns whether that ended without a conflict,
    /// and the true literals, root-level ones first. Literals that simplification has removed
    /// are missing from them, and ones that follow from learned clauses are included.
    pub fn propagate(&mut self, assumptions: &[i32]) -> Result<(bool, Vec<i32>), BadLiteral> {
        self.assume(assumptions)?;
        let engine = &mut *self.engine;
        let is_consistent = engine.propagate_assumptions().unwrap_or(false);
        let numbering = &engine.numbering;
        let fixed =
            numbering.places().iter().enumerate().filter_map(|(index, place)| match place {
                Place::Fixed(value) => Some(Outer(Var::from_index(index).with_value(*value))),
                _ => None,
            });
        let assigned = engine.trail.literals().iter().map(|&literal| numbering.outer(literal));
        let names = fixed.chain(assigned).filter_map(|outer| numbering.user_name(outer)).collect();
        engine.backtrack_probe(0);
        Ok((is_consistent, names))
    }

    /// Makes the search try these literals before their negations, from now on.
    pub fn set_phases(&mut self, literals: &[i32]) -> Result<(), BadLiteral> {
        self.validate(literals)?;
        self.engine.backtrack(0);
        for &literal in literals {
            let outer = self.import(literal);
            if let Ok(inner) = self.bring_back(outer) {
                self.engine.phases.force(inner);
            }
        }
        self.add_restored();
        Ok(())
    }

    /// The share of the variables that simplification has left.
    pub(crate) fn remaining_share(&self) -> f64 {
        self.engine.num_vars() as f64 / self.engine.numbering.places().len().max(1) as f64
    }

    /// Sets the assumptions of the next [`run`](Self::run).
    pub(crate) fn assume(&mut self, assumptions: &[i32]) -> Result<(), BadLiteral> {
        self.validate(assumptions)?;
        let outers: Vec<Outer> = assumptions.iter().map(|&literal| self.import(literal)).collect();
        for &outer in &outers {
            _ = self.bring_back(outer);
        }
        self.add_restored();
        self.engine.replace_assumptions(outers);
        Ok(())
    }

    /// Searches on from where the last run stopped.
    pub(crate) fn run(
        &mut self,
        limits: Limits,
        control: &mut Control,
        observer: &mut impl Observer,
    ) -> Result<Outcome, SolveError> {
        let outcome = match self.engine.search(limits, control, observer) {
            Ok(Ending::Satisfied) => Outcome::Sat(self.model()),
            Ok(Ending::Failed(core)) => Outcome::Unsat(core),
            Ok(Ending::Stopped) => Outcome::Unknown,
            Err(Refuted) => Outcome::Unsat(Vec::new()),
        };
        self.engine.proof.flush()?;
        Ok(outcome)
    }

    fn model(&self) -> Model {
        let Engine { numbering, trail, extension, .. } = &*self.engine;
        let value = |place: &Place| match *place {
            Place::Inner(var) => trail.value(var.positive()) > 0,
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
        model
    }

    fn validate(&self, literals: &[i32]) -> Result<(), BadLiteral> {
        literals.iter().try_for_each(|&literal| self.engine.numbering.validate(literal))
    }

    #[inline]
    fn import(&mut self, literal: i32) -> Outer {
        self.engine.numbering.lookup(literal).unwrap_or_else(|| {
            let outer = self.engine.numbering.register(literal.unsigned_abs());
            self.engine.activate(outer);
            Outer(outer.with_value(literal > 0))
        })
    }

    /// The inner literal, or its fixed value. [`add_restored`](Self::add_restored) must follow.
    #[inline(always)]
    fn bring_back(&mut self, outer: Outer) -> Result<Lit, bool> {
        let is_positive = !outer.0.is_negative();
        match self.engine.numbering.place(outer) {
            Place::Inner(var) => Ok(var.with_value(is_positive)),
            Place::Fixed(value) => Err(value == is_positive),
            Place::Removed(group) => Ok(self.restore(outer, group).with_value(is_positive)),
        }
    }

    #[cold]
    fn restore(&mut self, outer: Outer, group: u32) -> Var {
        assert!(self.engine.is_incremental, "a one-shot solver cannot restore a variable");
        let (clauses, restorations) = self.engine.extension.restore(group);
        self.restored.extend(clauses);
        let var = self.engine.activate(outer.0.var());
        self.engine.flags[var].restorations = restorations;
        var
    }

    #[inline]
    fn add_valid(&mut self, clause: &[i32]) {
        self.add_with(clause, Self::import);
        self.add_restored();
    }

    #[inline]
    fn add_restored(&mut self) {
        while let Some(clause) = self.restored.pop() {
            self.add_with(&clause, |_, outer| outer);
        }
    }

    /// Stores a clause without its repeated and false literals, unless it is true already.
    #[inline]
    fn add_with<T: Copy>(&mut self, literals: &[T], to_outer: impl Fn(&mut Self, T) -> Outer) {
        if self.engine.trail.level() > 0 {
            self.engine.backtrack(0);
        }
        let mut is_true = false;
        self.clause.clear();
        for &literal in literals {
            let outer = to_outer(self, literal);
            match self.bring_back(outer) {
                Ok(inner) => {
                    let Engine { trail, marks, .. } = &mut *self.engine;
                    is_true |= trail.value(inner) > 0 || marks[!inner];
                    if trail.value(inner) == 0 && !std::mem::replace(&mut marks[inner], true) {
                        self.clause.push(inner);
                    }
                }
                Err(value) => is_true |= value,
            }
        }
        let engine = &mut *self.engine;
        self.clause.iter().for_each(|&literal| engine.marks[literal] = false);
        if is_true || engine.is_refuted {
            return;
        }
        if self.clause.len() < literals.len() && !self.clause.is_empty() {
            engine.log_add(&self.clause);
        }
        if engine.simplification.is_preprocessed {
            engine.note_added(&self.clause);
        }
        match self.clause[..] {
            [] => _ = engine.refute(),
            [unit] => _ = engine.assign_unit(unit),
            _ => engine.store_pending(&self.clause),
        }
    }
}
