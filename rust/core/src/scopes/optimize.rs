//! Optimising over all that a solver holds, which leaves its models as they are.

use super::ScopedSolver;
use crate::base::{Control, Shortage, Stats};
use crate::problem::{FIRST_PRIVATE, Objective, Outcome, SolveError};
use crate::tasks::optimize::{self, Improvement, Optimum, Request};

impl ScopedSolver {
    /// The first private variable that is not in use.
    pub fn next_private_var(&self) -> i32 {
        (FIRST_PRIVATE as usize + self.engine.num_private()) as i32
    }

    /// As [`optimize::minimize`], within the open scopes. Literals may be private.
    /// `definitions` are zero-terminated clauses for this call alone, which give a meaning to
    /// variables from [`next_private_var`](Self::next_private_var) on.
    ///
    /// Each call starts from the model, the cores, the bound and the learned clauses of the last.
    pub fn minimize(
        &mut self,
        request: Request,
        definitions: &[i32],
        control: &mut Control,
    ) -> Result<Optimum, SolveError> {
        let Request { objectives, assumptions, explain, on_improvement } = request;
        let bytes = objectives.iter().map(Objective::working_bytes).sum();
        if control.require(self.engine.room_to_fork().and(Shortage::probe(bytes))).is_err() {
            return Ok(Optimum::unknown(objectives));
        }
        let softs = objectives.iter().flat_map(|goal| goal.soft().flat_map(|soft| soft.1));
        let lasting = 1..self.next_private_var();
        let named = softs.chain(assumptions).chain(definitions).copied();
        let named = Vec::from_iter(named.filter(|literal| lasting.contains(&literal.abs())));
        self.engine.declare_literals(&named)?;
        let snapshot = self.snapshot(definitions)?;
        self.memory.renumber(self.engine.num_vars());
        let inside =
            |literals: &[i32]| Vec::from_iter(literals.iter().map(|&l| snapshot.inside(l)));
        let translate = |objective: &Objective| {
            let mut translated = Objective::default();
            translated.constant = objective.constant.clone();
            objective
                .soft()
                .for_each(|(weight, clause)| translated.add_soft(weight.clone(), &inside(clause)));
            translated
        };
        let request = Request {
            objectives: &Vec::from_iter(objectives.iter().map(translate)),
            assumptions: &inside(assumptions),
            explain,
            on_improvement: &mut |improvement| {
                let model = improvement.model.map(|model| snapshot.model_outside(model));
                on_improvement(Improvement { model: model.as_ref(), ..improvement });
            },
        };
        let (options, mut stats) = (self.engine.options().clone(), Stats::default());
        let mut optimum = optimize::minimize_again(
            &snapshot.problem,
            request,
            Some(&mut self.memory),
            options,
            control,
            &mut stats,
        )?;
        self.engine.book(&stats);
        match &mut optimum.outcome {
            Outcome::Sat(model) => *model = snapshot.model_outside(model),
            Outcome::Unsat(core) => core.iter_mut().for_each(|lit| *lit = snapshot.outside(*lit)),
            Outcome::Unknown => {}
        }
        Ok(optimum)
    }
}
