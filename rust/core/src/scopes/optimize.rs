//! Optimising over all that a solver holds, which leaves its models as they are.

use super::ScopedSolver;
use crate::linear::Objective;
use crate::optimize::{self, Improvement, Optimum, Request};
use crate::{Control, Outcome, SolveError, Stats};

impl ScopedSolver {
    /// As [`optimize::minimize`], within the open scopes. Literals may be private.
    ///
    /// Each call starts from the model, the cores, the bound and the learned clauses of the last.
    pub fn minimize(
        &mut self,
        request: Request,
        control: &mut Control,
    ) -> Result<Optimum, SolveError> {
        let Request { objectives, assumptions, explain, on_improvement } = request;
        let softs = objectives.iter().flat_map(|goal| goal.soft().flat_map(|soft| soft.1));
        self.engine.declare_literals(&Vec::from_iter(softs.chain(assumptions).copied()))?;
        let snapshot = self.snapshot()?;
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
