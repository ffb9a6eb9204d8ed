//! Sharing clauses with solvers in other processes, between two calls.
//!
//! In the proof, a clause that leaves has a copy that is never deleted, and whoever takes it in adds
//! one of its own. So its steps must come before those of any solver that gets it. All follow by unit
//! propagation, so `check::interleave` can put the proofs together.

use std::mem::take;

use super::exchange::Link;
use crate::engines::cdcl::Solver;
use crate::engines::cdcl::data::Outer;
use crate::problem::SolveError;
use crate::proof::Rule;

/// A clause that follows from the formula.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lemma {
    pub glue: u32,
    pub literals: Vec<i32>,
}

impl Lemma {
    /// Keeps the best, up to `most` literals in all. Of equally good ones, the later stay.
    pub fn keep_best(lemmas: &mut Vec<Self>, most: usize) -> Vec<Self> {
        lemmas.reverse();
        lemmas.sort_by_key(|lemma| (lemma.literals.len().min(3), lemma.glue));
        let mut total = 0;
        let count = lemmas.iter().take_while(|lemma| {
            total += lemma.literals.len();
            total <= most
        });
        let rest = lemmas.split_off(count.count());
        lemmas.reverse();
        rest
    }
}

/// How one of several solvers differs from the others.
#[derive(Clone, Copy, Debug)]
pub struct Role {
    /// Keeps the search stable, or focused; without a choice, the modes take turns.
    pub is_stable: Option<bool>,
    /// A solver that removes variables can no longer use the clauses of others that have them.
    pub changes_variables: bool,
}

impl Solver {
    /// The best of what was learned since the last time, with up to `most` literals in all.
    /// The first call gives nothing. The solver must have one thread.
    pub fn take_lemmas(&mut self, most: usize) -> Result<Vec<Lemma>, SolveError> {
        let engine = &mut *self.engine;
        let link = engine.link.get_or_insert_with(|| Link::new(2));
        let named = |(clause, glue): (&[Outer], u32)| {
            let names = clause.iter().map(|&outer| engine.numbering.user_name(outer));
            names.collect::<Option<_>>().map(|literals| Lemma { glue, literals })
        };
        let mut lemmas = Vec::from_iter(take(&mut link.outbox).clauses().filter_map(named));
        let rest = Lemma::keep_best(&mut lemmas, most);
        rest.into_iter().for_each(|lemma| engine.proof.log_names(Rule::Deletion, lemma.literals));
        Ok(engine.proof.flush().map(|()| lemmas)?)
    }

    /// Takes those in whose variables this solver still has. They must follow from its clauses.
    pub fn add_lemmas(&mut self, lemmas: &[Lemma]) -> Result<(), SolveError> {
        lemmas.iter().try_for_each(|lemma| self.validate(&lemma.literals))?;
        let engine = &mut *self.engine;
        let mut scratch = Vec::new();
        for Lemma { glue, literals } in lemmas {
            let outers = literals.iter().map(|&literal| engine.numbering.lookup(literal));
            if let Some(clause) = outers.collect::<Option<Vec<_>>>().filter(|_| !engine.is_refuted)
            {
                engine.attach_pending();
                engine.backtrack(0);
                engine.proof.log_names(Rule::Implied, literals.iter().copied());
                // If this refutes the clauses, the next search says so.
                _ = engine.take_in(&clause, *glue, &mut scratch);
            }
        }
        Ok(())
    }

    pub fn take_role(&mut self, role: Role) {
        self.engine.mode.pinned = role.is_stable;
        self.engine.options.change_variables(role.changes_variables);
    }
}
