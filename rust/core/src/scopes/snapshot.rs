//! All that a solver holds at one moment, as a plain problem for other methods.

use super::ScopedSolver;
use crate::problem::{BadLiteral, Cnf, Constraint, FIRST_PRIVATE, Model, Problem};

/// Public variables keep their numbers, and the private ones follow. Open scopes count as asserted.
pub struct Snapshot {
    pub problem: Problem,
    num_public: u32,
}

impl Snapshot {
    /// A literal of the solver, declared before the snapshot, in the problem.
    pub fn inside(&self, literal: i32) -> i32 {
        match literal.unsigned_abs().checked_sub(FIRST_PRIVATE) {
            Some(index) => literal.signum() * (self.num_public + 1 + index) as i32,
            None => literal,
        }
    }

    /// A literal of the problem in the solver.
    pub fn outside(&self, literal: i32) -> i32 {
        match literal.unsigned_abs().checked_sub(self.num_public + 1) {
            Some(index) => literal.signum() * (FIRST_PRIVATE + index) as i32,
            None => literal,
        }
    }

    /// A model of the problem in the solver's terms.
    pub fn model_outside(&self, model: &Model) -> Model {
        let mut translated = Model::new(self.num_public);
        let own = model.literals().take(self.problem.cnf.num_vars() as usize);
        own.for_each(|literal| translated.set(self.outside(literal)));
        translated
    }
}

impl ScopedSolver {
    /// With the zero-terminated clauses `more`. Fails if all the variables together pass the limit.
    pub(super) fn snapshot(&self, more: &[i32]) -> Result<Snapshot, BadLiteral> {
        let mut snapshot = Snapshot { problem: Problem::default(), num_public: self.num_vars() };
        let (mut cnf, mut constraints) = (Cnf::new(), Vec::new());
        cnf.declare_vars(self.num_vars() + self.engine.num_private() as u32)?;
        cnf.declare_vars(more.iter().map(|l| snapshot.inside(l.abs())).max().unwrap_or(0) as u32)?;
        let mut buffer = Vec::new();
        let mut add = |clause: &mut dyn Iterator<Item = i32>| {
            buffer.clear();
            buffer.extend(clause.map(|literal| snapshot.inside(literal)));
            cnf.push(&buffer).expect("the variables are declared");
        };
        for level in &self.levels {
            let sets = level.batches.iter().map(|(batch, hidden)| (&*batch.cnf, &hidden[..]));
            for (set, hidden) in sets.chain([(&level.loose, &[][..])]) {
                let hide = super::record::hiding(set, hidden);
                set.clauses().for_each(|clause| add(&mut clause.iter().map(hide)));
            }
            let unguarded = |literal: &i32| Some(-literal) != level.selector;
            level
                .encoded
                .iter()
                .for_each(|clause| add(&mut clause.iter().copied().filter(unguarded)));
            for each in &level.constraints {
                let terms = each.constraint.terms().iter().filter(|term| unguarded(&term.1));
                constraints
                    .push(Constraint::at_least(terms.cloned(), each.constraint.bound().clone()));
            }
        }
        self.definitions.iter().for_each(|clause| add(&mut clause.iter().copied()));
        for clause in more.split_inclusive(|&literal| literal == 0) {
            add(&mut clause[..clause.len() - 1].iter().copied());
        }
        let all = constraints.iter().chain(self.constraints.iter().map(|each| &each.constraint));
        let constraints =
            all.map(|each| each.renamed(|literal| snapshot.inside(literal))).collect::<Vec<_>>();
        snapshot.problem = Problem { cnf: cnf.into(), constraints: constraints.into() };
        Ok(snapshot)
    }
}
