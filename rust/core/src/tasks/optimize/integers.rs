//! Minimising where there are integers: the problem is lowered, and each model is told in its terms.

use super::{Improvement, Optimum, Request, minimize_from};
use crate::base::{Meter, Options};
use crate::encode::integers::{Lowered, Style};
use crate::problem::{BigInt, Model, Outcome, Problem, SolveError};

/// The problem and the request have no variable above `num_vars`.
pub fn minimize(
    problem: &Problem,
    request: Request,
    num_vars: u32,
    options: &Options,
    meter: Meter,
) -> Result<Optimum, SolveError> {
    let Request { objectives, explain, on_improvement, .. } = request;
    // Clashes are among the user's soft clauses, so those must stay what they are.
    let explain = explain && objectives.iter().all(|objective| objective.prices().is_empty());
    let options = &Options { tighten: options.tighten && !explain, ..options.clone() };
    let lowered =
        match Lowered::new(problem, objectives, num_vars, Style::Once, options, meter.control) {
            Ok(lowered) => lowered,
            Err(failure) => return failure.or(Optimum::unknown(objectives)),
        };
    // A maximum may be above its items there, so a model can cost less than the search thinks.
    let mut best: Option<(Model, Vec<BigInt>)> = None;
    let mut tell = |improvement: Improvement| {
        let found = improvement.model.map(|model| {
            let model = lowered.model(model);
            let values = Vec::from_iter(objectives.iter().map(|objective| objective.cost(&model)));
            assert!(
                problem.holds(&model) && *values <= *improvement.values,
                "a lowered model is none"
            );
            (model, values)
        });
        let found = found.filter(|found| best.as_ref().is_none_or(|best| found.1 < best.1));
        let is_better = found.is_some();
        best = found.or(best.take());
        let (model, values) =
            best.as_ref().map_or((None, &[][..]), |best| (Some(&best.0), &best.1));
        on_improvement(Improvement { model: model.filter(|_| is_better), values, ..improvement });
    };
    let request =
        Request { objectives: &lowered.objectives, explain, on_improvement: &mut tell, ..request };
    let optimum = minimize_from(&lowered.problem, request, None, None, options, meter)?;
    let Some((model, values)) = best else { return Ok(optimum) };
    Ok(Optimum {
        outcome: Outcome::Sat(model),
        is_optimal: values == optimum.bounds,
        values,
        ..optimum
    })
}
