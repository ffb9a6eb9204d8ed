//! One worker's part in cube and conquer.

use std::sync::Arc;

use crate::base::{Control, Options, Stats, Stopped};
use crate::engines::cdcl::{Lemma, Role, Solver};
use crate::engines::turns::Answer;
use crate::problem::{BadLiteral, Cnf, Model, SolveError};
use crate::proof::Tracer;
use crate::reason::local_search::LocalSearch;

/// Solves one formula under one cube after another by CDCL, and keeps what it learns.
///
/// Its proof has only lemmas that follow by unit propagation, among them each negated core, so
/// [`interleave`](crate::check::interleave) can put it together with those of other workers.
pub struct CubeSolver(Solver);

impl CubeSolver {
    pub fn new(
        cnf: &Cnf,
        options: Options,
        proof: Option<Tracer>,
        control: &mut Control,
    ) -> Result<Self, Stopped> {
        let mut solver = Solver::incremental(options, proof);
        solver.add_cnf(cnf, control).map(|()| Self(solver))
    }

    /// The answer, and the work of this call.
    pub fn solve(&mut self, cube: &[i32], control: &mut Control) -> (Answer, Stats) {
        let before = self.0.stats();
        (self.0.solve(cube, control), self.0.stats().since(&before))
    }

    /// The best clauses that were learned since the last time, with up to `most` literals in all.
    /// Only those after the first call are collected. In a proof, they are never deleted.
    pub fn take_lemmas(&mut self, most: usize) -> Result<Vec<Lemma>, SolveError> {
        let lemmas = self.0.take_lemmas(most);
        Ok(self.0.flush_proof().map(|()| lemmas)?)
    }

    /// Takes in what others have learned from the same formula.
    pub fn add_lemmas(&mut self, lemmas: &[Lemma]) -> Result<(), SolveError> {
        let mut literals = lemmas.iter().flat_map(|lemma| &lemma.literals);
        literals.try_for_each(|&literal| BadLiteral::check(literal.into()).map(drop))?;
        self.0.add_lemmas(lemmas);
        Ok(())
    }

    /// For the following calls.
    pub fn take_role(&mut self, role: Role) {
        self.0.take_role(role);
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
