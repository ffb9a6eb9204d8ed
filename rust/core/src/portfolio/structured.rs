//! Formulas that encode something: CDCL, with short looks at what resolution is bad at.

use super::{Pause, Turns, rounds};
use crate::base::{Control, Options, Stats};
use crate::engines::cdcl::Solver;
use crate::passes::{Finding, Inspector, Pass};
use crate::problem::{Cnf, Model, Outcome, SolveError};
use crate::proof::ProofWriter;
use crate::reason::is_regular;
use crate::reason::local_search::LocalSearch;

/// Symmetry breaking and local search wait for CDCL to show that the formula is not easy.
const EASY_TICKS: u64 = 3_000_000;
/// Up to here, a formula that looks crafted gives the passes a large share.
const CRAFTED_TICKS: u64 = 25_000_000;
const PROVING_TICKS: u64 = 5_000_000;
/// A larger formula is searched anew if symmetry breaking adds to it.
const MAX_EXTENSIBLE_LITERALS: usize = 700_000;

pub fn solve(
    cnf: &Cnf,
    options: Options,
    mut proof: Option<ProofWriter>,
    pause: &mut Pause,
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Outcome, SolveError> {
    let inspector = |passes: &[(bool, Pass)]| {
        let wanted = passes.iter().filter(|pass| pass.0).map(|pass| pass.1);
        Inspector::new(cnf, wanted.collect(), options.clone())
    };
    let mut algebra =
        inspector(&[(options.parity, Pass::Parity), (options.counting, Pass::Pigeonhole)]);
    if let Some(writer) = &mut proof {
        // Their proofs rest on input clauses, which CDCL would delete; so they get one early turn.
        for finding in algebra.run(PROVING_TICKS, control, stats) {
            match finding {
                Finding::Refuted(refutation) => {
                    let written = refutation.write(cnf, writer, control);
                    writer.flush()?;
                    return Ok(written.map_or(Outcome::Unknown, |()| Outcome::Unsat(Vec::new())));
                }
                Finding::Model(model) => return Ok(Outcome::Sat(model)),
                _ => {}
            }
        }
        algebra = inspector(&[]);
    }
    // To take further clauses, CDCL must remember much more of what it eliminates.
    let takes_clauses = proof.is_none() && cnf.literals().len() <= MAX_EXTENSIBLE_LITERALS;
    let mut unproved = inspector(&[
        (options.cardinality && proof.is_none(), Pass::Cardinality),
        (options.symmetry && proof.is_none(), Pass::Symmetry),
    ]);
    let solver = match takes_clauses {
        true => Solver::new(options.clone()),
        false => Solver::one_shot(options.clone(), proof),
    };
    let mut cdcl = Turns::new(solver, cnf, &[], control)?;
    // Counting is likely to apply where nearly all clauses are binary.
    let is_mostly_binary = cnf.literals().len() < cnf.len() * 21 / 10;
    let (mut local, mut shares) = (None, Shares::default());
    for (round, ticks) in rounds(&options).enumerate() {
        let until_pause = pause.after.saturating_sub(cdcl.solver.own_stats().ticks);
        let outcome = cdcl.take(ticks.min(until_pause), control, stats)?;
        if cdcl.is_over(&outcome, control) {
            return Ok(without_fresh_variables(outcome, cnf));
        }
        let spent = cdcl.solver.own_stats().ticks;
        let is_hard = spent * options.hurry > EASY_TICKS;
        let share = shares.after(spent, &cdcl.solver, cnf);
        // The passes end with the pause, so they get a last and longer turn.
        let is_last = spent >= pause.after;
        let findings = match round % 2 {
            _ if is_last => {
                let last_share = if shares.is_regular == Some(true) { spent } else { spent / 10 };
                let passes = [&mut algebra, &mut unproved].into_iter();
                passes.flat_map(|each| each.run(last_share, control, stats)).collect()
            }
            0 if is_mostly_binary => algebra.run(100_000 + share.max(spent / 10), control, stats),
            0 => algebra.run(100_000 + share, control, stats),
            _ if is_hard => unproved.run(300_000 + share, control, stats),
            _ => Vec::new(),
        };
        for finding in findings {
            match finding {
                Finding::Refuted(_) | Finding::Contradiction => {
                    return Ok(Outcome::Unsat(Vec::new()));
                }
                Finding::Model(model) => return Ok(Outcome::Sat(model)),
                Finding::Implied(clauses) | Finding::SymmetryBreaking(clauses) if takes_clauses => {
                    _ = cdcl.solver.add_cnf(&clauses, control);
                }
                Finding::SymmetryBreaking(clauses) => cdcl.start_again(&[cnf, &clauses], control),
                Finding::Implied(_) => {}
            }
        }
        if is_last {
            pause.solver = Some(cdcl.solver);
            return Ok(Outcome::Unknown);
        }
        if options.local_search
            && is_hard
            && is_combinatorial(&cdcl.solver)
            && ticks * options.hurry / 10 > cnf.literals().len() as u64
            && let Some(search) =
                local.get_or_insert_with(|| LocalSearch::new(cnf, options.seed, control))
            && let Some(model) =
                search.run(cnf, ticks / if search.is_advancing() { 4 } else { 40 }, control, stats)
        {
            return Ok(Outcome::Sat(model));
        }
    }
    unreachable!("the rounds never end")
}

/// Circuits lose most of their variables to simplification, and gain least from the rest.
pub fn is_combinatorial(solver: &Solver) -> bool {
    solver.remaining_share() > 0.6
}

#[derive(Default)]
struct Shares {
    /// Unknown until a pass over the formula is cheap beside the search.
    is_regular: Option<bool>,
}

impl Shares {
    /// The ticks for the passes, once CDCL has `spent` so many.
    fn after(&mut self, spent: u64, solver: &Solver, cnf: &Cnf) -> u64 {
        let known_from = EASY_TICKS.max(8 * cnf.literals().len() as u64);
        if (known_from..CRAFTED_TICKS).contains(&spent)
            && solver.is_circuit() == Some(false)
            && *self.is_regular.get_or_insert_with(|| is_regular(cnf))
        {
            return spent / 2;
        }
        spent / if is_combinatorial(solver) { 30 } else { 300 }
    }
}

fn without_fresh_variables(outcome: Outcome, cnf: &Cnf) -> Outcome {
    match outcome {
        Outcome::Sat(model) if model.num_vars() > cnf.num_vars() => {
            let mut trimmed = Model::new(cnf.num_vars());
            model.literals().take(cnf.num_vars() as usize).for_each(|literal| trimmed.set(literal));
            Outcome::Sat(trimmed)
        }
        outcome => outcome,
    }
}
