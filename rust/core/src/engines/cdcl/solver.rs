//! The incremental interface, in the user's numbering.

use super::engine::Engine;
use super::room::Stage;
use super::search::Observer;
use super::team::Team;
use crate::base::{Control, Limits, Options, Shortage, Stats, Stopped};
use crate::problem::{BadLiteral, Cnf, MAX_VARIABLE, Outcome, SolveError};
use crate::proof::Tracer;

/// An incremental CDCL solver.
///
/// Variables that simplification removed come back when a later clause or assumption names them.
///
/// ```
/// use satcore::base::{Options, Control};
/// use satcore::engines::cdcl::Solver;
/// use satcore::problem::Outcome;
///
/// let mut solver = Solver::new(Options::default());
/// solver.add_clause(&[1, 2])?;
/// solver.add_clause(&[-1, 2])?;
/// let outcome = solver.solve(&[-2, 3], &mut Control::unlimited())?;
/// assert!(matches!(outcome, Outcome::Unsat(core) if core == [-2]));
/// # Ok::<(), satcore::problem::SolveError>(())
/// ```
pub struct Solver {
    pub(super) engine: Box<Engine>,
    pub(super) team: Team,
    /// How many parts of the optimiser's lazy constraints it has.
    pub(crate) lazy_parts: usize,
}

impl Solver {
    /// A solver without clauses.
    pub fn new(options: Options) -> Self {
        Self::around(Engine::new(options, None, true))
    }

    /// After each call the proof, if there is one, is complete, and holds against all
    /// clauses added so far. Under assumptions it ends with the negated core.
    pub fn with_proof(options: Options, proof: Option<Tracer>) -> Self {
        Self::around(Engine::new(options, proof, true))
    }

    /// A solver that gets all its clauses and assumptions before it first searches.
    pub(crate) fn one_shot(options: Options, proof: Option<Tracer>) -> Self {
        Self::around(Engine::new(options, proof, false))
    }

    fn around(engine: Engine) -> Self {
        Self { engine: Box::new(engine), team: Team::default(), lazy_parts: 0 }
    }

    /// An independent copy with all that was learned. It writes no proof.
    pub fn fork(&self) -> Self {
        let mut copy = Self::around((*self.engine).clone());
        (copy.team.work, copy.lazy_parts) = (self.team.work, self.lazy_parts);
        copy
    }

    /// Fails if [`fork`](Self::fork) would not find the memory.
    pub fn room_to_fork(&self) -> Result<(), Shortage> {
        self.engine.room_for_stage(Stage::Copy)
    }

    /// Fails if this many more clauses and literals, over variables up to `num_vars`, would not fit.
    pub fn room_for(&self, clauses: usize, literals: usize, num_vars: u32) -> Result<(), Shortage> {
        self.engine.room_for(clauses, literals, num_vars)
    }

    /// The work of all calls and all threads so far.
    pub fn stats(&self) -> Stats {
        let mut stats = self.engine.stats;
        stats.absorb(&self.team.work);
        stats
    }

    /// The work of the calling thread, which limits count.
    pub(crate) fn own_stats(&self) -> Stats {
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
        self.engine.add_input(clause);
        Ok(())
    }

    /// Adds every clause. When stopped, a prefix of them has been added.
    pub fn add_cnf(&mut self, cnf: &Cnf, control: &mut Control) -> Result<(), Stopped> {
        control.require(self.room_for(cnf.len(), cnf.literals().len(), cnf.num_vars()))?;
        self.engine.numbering.declare(cnf.num_vars());
        let mut upcoming = cnf.literals().iter().skip(32);
        for clause in cnf.clauses() {
            control.spend(2 + clause.len())?;
            upcoming.by_ref().take(clause.len()).for_each(|&l| self.engine.numbering.prefetch(l));
            self.engine.add_input(clause);
        }
        if !self.engine.is_refuted {
            self.engine.attach_pending();
        }
        Ok(())
    }

    /// While this is on, a new clause is taken as a conflict or an implication of the search at hand,
    /// and a call with the same assumptions goes on from there. That suits clauses which rule out
    /// the last model. Turning it on after each model also makes the next call look near that first.
    pub fn keep_trail(&mut self, is_on: bool) {
        self.engine.keeps_trail = is_on;
        if is_on {
            self.engine.stay_near_trail();
        }
    }

    /// Decides whether the clauses have a model in which all `assumptions` hold.
    pub fn solve(
        &mut self,
        assumptions: &[i32],
        control: &mut Control,
    ) -> Result<Outcome, SolveError> {
        self.solve_observed(assumptions, control, &mut ())
    }

    pub(super) fn solve_observed(
        &mut self,
        assumptions: &[i32],
        control: &mut Control,
        observer: &mut impl Observer,
    ) -> Result<Outcome, SolveError> {
        let names = assumptions.iter().map(|literal| literal.unsigned_abs());
        let largest = names.filter(|&name| name <= MAX_VARIABLE).max().unwrap_or(0);
        if control.require(self.room_for(0, assumptions.len(), largest)).is_err() {
            return Ok(Outcome::Unknown);
        }
        self.assume(assumptions)?;
        if let Some(model) = self.engine.mended_model() {
            self.engine.proof.flush()?;
            return Ok(Outcome::Sat(model));
        }
        let limits = Limits::of_call(&self.engine.stats, control);
        self.run(limits, control, observer)
    }

    /// Propagates `assumptions` without search. Returns whether that ended without a conflict, and
    /// the true literals, to which learned clauses may add. `with_root` puts those of the root first;
    /// without it, the time does not grow with them.
    pub fn propagate(
        &mut self,
        assumptions: &[i32],
        with_root: bool,
    ) -> Result<(bool, Vec<i32>), BadLiteral> {
        self.assume(assumptions)?;
        // A removed variable could not be reported. One that keeps coming back stays for good.
        while (with_root || !assumptions.is_empty())
            && !self.engine.is_refuted
            && let Some(removed) = self.engine.extension.any_removed()
        {
            _ = self.engine.bring_back(removed);
            self.engine.add_restored();
        }
        let engine = &mut *self.engine;
        let is_consistent = engine.propagate_assumptions().unwrap_or(false);
        let Engine { numbering, trail, .. } = engine;
        let (fixed, start) =
            if with_root { (numbering.fixed(), 0) } else { (&[][..], trail.end_of(0)) };
        let assigned = trail.literals()[start..].iter().map(|&literal| numbering.outer(literal));
        let outers = fixed.iter().copied().chain(assigned);
        let names = outers.filter_map(|outer| numbering.user_name(outer)).collect();
        engine.backtrack_probe(0);
        Ok((is_consistent, names))
    }

    /// Makes the search try these literals before their negations, from now on. If every variable
    /// has a phase, no model agrees with the same phases as the one found and with more.
    pub fn set_phases(&mut self, literals: &[i32]) -> Result<(), BadLiteral> {
        self.engine.binding.is_on |= !literals.is_empty();
        self.force_phases(literals, true)
    }

    /// Like [`set_phases`](Self::set_phases), but simplification goes on as it would without.
    pub(crate) fn suggest_phases(&mut self, literals: &[i32]) -> Result<(), BadLiteral> {
        self.force_phases(literals, false)
    }

    fn force_phases(&mut self, literals: &[i32], are_binding: bool) -> Result<(), BadLiteral> {
        self.validate(literals)?;
        self.engine.backtrack(0);
        self.engine.bring_in(literals, |engine, literal| {
            engine.phases.force(literal);
            let flags = &mut engine.flags[literal.var()];
            // A phase holds only while its variable stays.
            if are_binding && !std::mem::replace(&mut flags.has_binding_phase, true) {
                flags.freeze();
            }
        });
        Ok(())
    }

    /// The share of the variables that simplification has left.
    pub(crate) fn remaining_share(&self) -> f64 {
        self.engine.num_vars() as f64 / self.engine.numbering.places().len().max(1) as f64
    }

    /// Unknown until the first simplification.
    pub(crate) fn is_circuit(&self) -> Option<bool> {
        let simplification = &self.engine.simplification;
        simplification.is_preprocessed.then_some(simplification.is_circuit)
    }

    /// Sets the assumptions of the next [`run`](Self::run).
    pub(crate) fn assume(&mut self, assumptions: &[i32]) -> Result<(), BadLiteral> {
        self.validate(assumptions)?;
        let engine = &mut *self.engine;
        let bring_in = |&literal: &i32| {
            let outer = engine.import(literal);
            _ = engine.bring_back(outer);
            outer
        };
        let outers = assumptions.iter().map(bring_in).collect();
        engine.add_restored();
        engine.replace_assumptions(outers);
        Ok(())
    }

    /// Searches on from where the last run stopped.
    pub(crate) fn run(
        &mut self,
        limits: Limits,
        control: &mut Control,
        observer: &mut impl Observer,
    ) -> Result<Outcome, SolveError> {
        // If this refutes the clauses, the search says so.
        _ = self.engine.search_nearby(limits, control);
        let outcome = match self.engine.options.threads {
            0 | 1 => self.engine.answer(limits, control, observer),
            _ => self.team.answer(&mut self.engine, limits, control),
        };
        self.engine.proof.flush()?;
        Ok(outcome)
    }

    pub(super) fn validate(&self, literals: &[i32]) -> Result<(), BadLiteral> {
        literals.iter().try_for_each(|&literal| self.engine.numbering.validate(literal))
    }
}
