//! Formulas that look random: local search finds their models, and look-ahead refutes them.

use super::{Turns, rounds};
use crate::cdcl::{Options, Solver};
use crate::structure::LocalSearch;
use crate::{Cnf, Control, Outcome, ProofWriter, SolveError, Stats, dpll};

/// Look-ahead is given the lead once it has closed this share of its tree.
const PROMISING: f64 = 1e-4;

/// Gives `None` if CDCL refutes the formula and a proof is wanted. It takes only short turns, and
/// cannot share a proof with look-ahead, since it deletes clauses; so it must then run again.
pub fn solve(
    cnf: &Cnf,
    options: &Options,
    mut proof: Option<&mut ProofWriter>,
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Option<Outcome>, SolveError> {
    let mut cdcl = Turns::new(Solver::one_shot(options.clone(), None), cnf, &[], control)?;
    let mut others = None;
    for (round, ticks) in rounds(options).enumerate() {
        let outcome = cdcl.take(if round == 0 { ticks } else { ticks / 20 }, control, stats)?;
        if cdcl.is_over(&outcome, control) {
            let lacks_proof = proof.is_some() && matches!(outcome, Outcome::Unsat(_));
            return Ok((!lacks_proof).then_some(outcome));
        }
        let (local, look_ahead) = others.get_or_insert_with(|| {
            let look_ahead = dpll::Search::new(cnf, &[], dpll::Options::default(), control);
            (LocalSearch::new(cnf, options.seed, control), look_ahead.ok())
        });
        let is_promising = look_ahead.as_ref().is_some_and(|s| s.fraction_done() > PROMISING);
        let (local_ticks, look_ahead_ticks) =
            if is_promising { (ticks / 6, ticks) } else { (ticks, ticks / 6) };
        if let Some(model) = local.as_mut().and_then(|s| s.run(local_ticks, control, stats)) {
            return Ok(Some(Outcome::Sat(model)));
        }
        if let Some(search) = look_ahead {
            let outcome = search.resume(look_ahead_ticks, proof.as_deref_mut(), control, stats);
            if !matches!(outcome, Outcome::Unknown)
                || proof.as_ref().is_some_and(|p| p.has_failed())
            {
                return Ok(Some(outcome));
            }
        }
    }
    unreachable!("the rounds never end")
}
