//! Formulas that encode something: CDCL, with short looks at what resolution is bad at.

use super::{Turns, rounds};
use crate::cdcl::{Options, Solver};
use crate::structure::{Finding, Inspector, LocalSearch, Pass};
use crate::{Cnf, Control, Model, Outcome, ProofWriter, SolveError, Stats};

/// Symmetry breaking and local search wait for CDCL to show that the formula is not easy.
const EASY_TICKS: u64 = 3_000_000;
const PROVING_TICKS: u64 = 5_000_000;
const MAX_EXTENSIBLE_LITERALS: usize = 700_000;
const MAX_LOCAL_SEARCH_LITERALS: usize = 300_000;

pub fn solve(
    cnf: &Cnf,
    options: Options,
    mut proof: Option<ProofWriter>,
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Outcome, SolveError> {
    let inspector = |passes: &[(bool, Pass)]| {
        let wanted = passes.iter().filter(|pass| pass.0).map(|pass| pass.1);
        Inspector::new(cnf, &wanted.collect::<Vec<_>>())
    };
    let mut algebra =
        inspector(&[(options.parity, Pass::Parity), (options.counting, Pass::Counting)]);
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
                Finding::Implied(_) | Finding::SymmetryBreaking(_) => {}
            }
        }
        algebra = inspector(&[]);
    }
    // To take further clauses, CDCL must remember much more of what it eliminates.
    let takes_clauses = proof.is_none() && cnf.literals().len() <= MAX_EXTENSIBLE_LITERALS;
    let mut symmetry = inspector(&[(options.symmetry && takes_clauses, Pass::Symmetry)]);
    let solver = match takes_clauses {
        true => Solver::new(options.clone()),
        false => Solver::one_shot(options.clone(), proof),
    };
    let mut cdcl = Turns::new(solver, cnf, &[], control)?;
    // Counting is likely to apply where nearly all clauses are binary.
    let is_mostly_binary = cnf.literals().len() < cnf.len() * 21 / 10;
    let mut local = None;
    for (round, ticks) in rounds(&options).enumerate() {
        let outcome = cdcl.take(ticks, control, stats)?;
        if cdcl.is_over(&outcome, control) {
            return Ok(without_fresh_variables(outcome, cnf));
        }
        // Circuits lose most of their variables to simplification, and gain least from the rest.
        let is_combinatorial = cdcl.solver.remaining_share() > 0.6;
        let spent = cdcl.solver.own_stats().ticks;
        let share = spent / if is_combinatorial { 30 } else { 300 };
        let mut findings = Vec::new();
        if round % 2 == 0 {
            findings = algebra.run(
                100_000 + if is_mostly_binary { spent / 10 } else { share },
                control,
                stats,
            );
        } else if spent * options.hurry > EASY_TICKS {
            findings = symmetry.run(300_000 + share, control, stats);
        }
        for finding in findings {
            match finding {
                Finding::Refuted(_) => return Ok(Outcome::Unsat(Vec::new())),
                Finding::Model(model) => return Ok(Outcome::Sat(model)),
                Finding::Implied(clauses) | Finding::SymmetryBreaking(clauses) => {
                    if takes_clauses {
                        _ = cdcl.solver.add_cnf(&clauses, control);
                    }
                }
            }
        }
        if options.local_search
            && is_combinatorial
            && spent * options.hurry > EASY_TICKS
            && cnf.literals().len() <= MAX_LOCAL_SEARCH_LITERALS
            && let Some(search) =
                local.get_or_insert_with(|| LocalSearch::new(cnf, options.seed, control))
            && let Some(model) = search.run(ticks / 40, control, stats)
        {
            return Ok(Outcome::Sat(model));
        }
    }
    unreachable!("the rounds never end")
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
