//! One worker's part in cube and conquer.

use std::sync::Arc;

use crate::base::{Control, Options, Stats, Stopped};
use crate::engines::cdcl::{Lemma, Role, Solver};
use crate::engines::dpll;
use crate::problem::{BadLiteral, Cnf, Model, Outcome, SolveError};
use crate::proof::Tracer;
use crate::reason::local_search::LocalSearch;

/// Solves one formula under one cube after another.
///
/// Its proof has only lemmas that follow by unit propagation, among them each negated core, so
/// [`interleave`](crate::check::interleave) can put it together with those of other workers.
pub struct CubeSolver(Conqueror);

enum Conqueror {
    Learning(Solver),
    LookAhead { cnf: Arc<Cnf>, proof: Option<Tracer> },
}

impl CubeSolver {
    /// CDCL, which keeps what it learns from cube to cube.
    pub fn learning(
        cnf: &Cnf,
        options: Options,
        proof: Option<Tracer>,
        control: &mut Control,
    ) -> Result<Self, Stopped> {
        let mut solver = Solver::incremental(options, proof);
        solver.add_cnf(cnf, control)?;
        Ok(Self(Conqueror::Learning(solver)))
    }

    /// DPLL with look-ahead, which starts afresh for each cube.
    pub fn look_ahead(cnf: Arc<Cnf>, proof: Option<Tracer>) -> Self {
        Self(Conqueror::LookAhead { cnf, proof })
    }

    /// Adds the work of this call to `stats`.
    pub fn solve(
        &mut self,
        cube: &[i32],
        control: &mut Control,
        stats: &mut Stats,
    ) -> Result<Outcome, SolveError> {
        match &mut self.0 {
            Conqueror::Learning(solver) => {
                let before = solver.stats();
                let outcome = solver.solve(cube, control);
                stats.absorb(&solver.stats().since(&before));
                outcome
            }
            Conqueror::LookAhead { cnf, proof } => {
                dpll::solve(cnf, cube, dpll::Options::default(), proof.as_mut(), control, stats)
            }
        }
    }

    /// The best clauses that were learned since the last time, with up to `most` literals in all.
    /// Only those after the first call are collected. In a proof, they are never deleted.
    pub fn take_lemmas(&mut self, most: usize) -> Result<Vec<Lemma>, SolveError> {
        let Conqueror::Learning(solver) = &mut self.0 else { return Ok(Vec::new()) };
        let lemmas = solver.take_lemmas(most);
        Ok(solver.flush_proof().map(|()| lemmas)?)
    }

    /// Takes in what others have learned from the same formula.
    pub fn add_lemmas(&mut self, lemmas: &[Lemma]) -> Result<(), SolveError> {
        let mut literals = lemmas.iter().flat_map(|lemma| &lemma.literals);
        literals.try_for_each(|&literal| BadLiteral::check(literal.into()).map(drop))?;
        if let Conqueror::Learning(solver) = &mut self.0 {
            solver.add_lemmas(lemmas);
        }
        Ok(())
    }

    /// For the following calls. Look-ahead has no roles.
    pub fn take_role(&mut self, role: Role) {
        if let Conqueror::Learning(solver) = &mut self.0 {
            solver.take_role(role);
        }
    }
}

/// Local search that goes on from call to call, for a worker on the undivided problem.
pub struct ModelSeeker {
    cnf: Arc<Cnf>,
    search: Option<LocalSearch>,
}

impl ModelSeeker {
    pub fn new(cnf: Arc<Cnf>, seed: u64, control: &mut Control) -> Result<Self, Stopped> {
        let search = LocalSearch::new(&cnf, seed, control);
        if control.has_stopped() { Err(Stopped) } else { Ok(Self { cnf, search }) }
    }

    /// Searches until `control` says stop, unless it is plain that there is no model.
    pub fn run(&mut self, control: &mut Control, stats: &mut Stats) -> Option<Model> {
        self.search.as_mut()?.run(&self.cnf, u64::MAX, control, stats)
    }

    /// Whether it has come close to a model, and not long ago.
    pub fn is_advancing(&self) -> bool {
        self.search.as_ref().is_some_and(LocalSearch::is_advancing)
    }
}
