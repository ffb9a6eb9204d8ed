//! Optimising over all that a solver holds, which leaves its models as they are.

use super::ScopedSolver;
use crate::base::{Control, Meter, Shortage, Stats};
use crate::problem::arithmetic::Arithmetic;
use crate::problem::{FIRST_PRIVATE, Objective, SolveError};
use crate::tasks::optimize::{self, Improvement, Optimum, Request};

impl ScopedSolver {
    /// The first private variable that is not in use.
    pub fn next_private_var(&self) -> i32 {
        (FIRST_PRIVATE as usize + self.engine.num_private()) as i32
    }

    /// As [`optimize::minimize`], within the open scopes. Literals may be private.
    /// `definitions` are zero-terminated clauses for this call alone, which give a meaning to
    /// variables from [`next_private_var`](Self::next_private_var) on. `arithmetic` too is for this
    /// call alone, and must have each integer of the objectives.
    ///
    /// Each call starts from the model, the cores, the bound and the learned clauses of the last.
    pub fn minimize(
        &mut self,
        request: Request,
        definitions: &[i32],
        arithmetic: Option<&Arithmetic>,
        control: &mut Control,
    ) -> Result<Optimum, SolveError> {
        let Request { objectives, assumptions, hint, on_improvement, .. } = request;
        let bytes = objectives.iter().map(Objective::working_bytes).sum();
        if control.require(self.engine.room_to_fork().and(Shortage::probe(bytes))).is_err() {
            return Ok(Optimum::unknown(objectives));
        }
        let softs = objectives.iter().flat_map(|goal| goal.literals());
        let lasting = 1..self.next_private_var();
        let named = softs.chain(assumptions).chain(hint).chain(definitions).copied();
        let named = Vec::from_iter(named.filter(|literal| lasting.contains(&literal.abs())));
        self.engine.declare_literals(&named)?;
        let mut snapshot = self.snapshot(definitions)?;
        let more = arithmetic.map(|part| part.renamed(|literal| snapshot.inside(literal)).into());
        snapshot.problem.arithmetic.extend(more);
        self.warm_start.renumber(self.engine.num_vars());
        let inside = |literal| snapshot.inside(literal);
        let request = Request {
            objectives: &Vec::from_iter(objectives.iter().map(|goal| goal.renamed(inside))),
            assumptions: &Vec::from_iter(assumptions.iter().copied().map(inside)),
            hint: &Vec::from_iter(hint.iter().copied().map(inside)),
            on_improvement: &mut |improvement| {
                let model = improvement.model.map(|model| snapshot.model_outside(model));
                on_improvement(Improvement { model: model.as_ref(), ..improvement });
            },
            ..request
        };
        let (options, mut stats) = (self.engine.options(), Stats::default());
        let (warm_start, meter) = (Some(&mut self.warm_start), Meter::new(control, &mut stats));
        let optimum =
            optimize::minimize_from(&snapshot.problem, request, warm_start, None, options, meter)?;
        self.engine.book(&stats);
        Ok(Optimum { outcome: snapshot.outcome_outside(optimum.outcome), ..optimum })
    }
}
