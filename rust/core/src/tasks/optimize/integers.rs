//! Minimising where there are integers: the problem is lowered, and each model is told in its terms.

use super::{Improvement, Optimum, Request, minimize_from};
use crate::base::{Meter, Options};
use crate::encode::integers::{Lowered, Style};
use crate::problem::{Model, Outcome, Problem, SolveError};

/// The problem and the request have no variable above `num_vars`.
pub fn minimize(
    problem: &Problem,
    request: Request,
    num_vars: u32,
    options: &Options,
    meter: Meter,
) -> Result<Optimum, SolveError> {
    let Request { objectives, assumptions, explain, on_improvement } = request;
    // Clashes are among the user's soft clauses, so those must stay what they are.
    let explain = explain && objectives.iter().all(|objective| objective.prices().is_empty());
    let options = &Options { tighten: options.tighten && !explain, ..options.clone() };
    let lowered =
        match Lowered::new(problem, objectives, num_vars, Style::Once, options, meter.control) {
            Ok(lowered) => lowered,
            Err(failure) => return failure.or(Optimum::unknown(objectives)),
        };
    let mut best = None;
    let mut tell = |improvement: Improvement| {
        let model = improvement.model.map(|model| lowered.model(model));
        if let Some(model) = &model {
            let costs = objectives.iter().map(|objective| objective.cost(model));
            assert!(
                problem.holds(model) && Vec::from_iter(costs) == improvement.values,
                "a lowered model is none"
            );
        }
        on_improvement(Improvement { model: model.as_ref(), ..improvement });
        best = model.or(best.take());
    };
    let request = Request {
        objectives: &lowered.objectives,
        assumptions,
        explain,
        on_improvement: &mut tell,
    };
    let optimum = minimize_from(&lowered.problem, request, None, None, options, meter)?;
    Ok(Optimum {
        outcome: best.map_or(optimum.outcome, |model: Model| Outcome::Sat(model)),
        ..optimum
    })
}
