//! Formulas that encode something: CDCL, with short looks at what resolution is bad at.

use super::{Call, rounds};
use crate::base::{Control, Meter, Stats};
use crate::engines::cdcl::Solver;
use crate::engines::turns::Answer;
use crate::passes::{Finding, Inspector, Pass};
use crate::problem::{Cnf, Model, Outcome, Problem};
use crate::reason::is_regular;
use crate::reason::local_search::LocalSearch;

/// A larger formula is searched anew if symmetry breaking adds to it.
const MAX_EXTENSIBLE_LITERALS: usize = 700_000;

/// After a failed trial, local search rests until the rounds are this many times as long.
const REST: u64 = 30;
/// A walk grows faster than its formula, so local search waits for a further pass for so many literals.
const LITERALS_PER_PASS: u64 = 4000;

pub(super) fn decide(problem: &Problem, call: &mut Call) -> Answer {
    let (cnf, options, mut proof) = (&*problem.cnf, call.options.clone(), call.proof.take());
    let inspector = |passes: &[(bool, Pass)]| {
        let wanted = passes.iter().filter(|pass| pass.0).map(|pass| pass.1);
        Inspector::new(cnf, wanted.collect(), options.clone())
    };
    let mut algebra =
        inspector(&[(options.parity, Pass::Parity), (options.counting, Pass::Pigeonhole)]);
    if let Some(writer) = &mut proof {
        // Their proofs rest on input clauses, which CDCL would delete; so they get one early turn.
        for finding in algebra.run(options.proving_ticks, call.meter.control, call.meter.stats) {
            match finding {
                Finding::Refuted(refutation) => {
                    let written = refutation.write(cnf, writer, call.meter.control);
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
    let new_solver = if takes_clauses { Solver::with_proof } else { Solver::one_shot };
    let mut cdcl = call.load(new_solver(options.clone(), proof), problem);
    // Counting is likely to apply where nearly all clauses are binary.
    let is_mostly_binary = cnf.literals().len() < cnf.len() * 21 / 10;
    let size = cnf.literals().len() as u64 + 1;
    let (mut local, mut is_crafted) = (Trial::default(), None);
    for (round, ticks) in rounds(&options).enumerate() {
        let until_pause = call.pause.saturating_sub(cdcl.own_stats().ticks);
        let outcome = call.meter.give_turn(&mut cdcl, ticks.min(until_pause))?;
        if call.meter.ends_with(&outcome) {
            return Ok(outcome);
        }
        let spent = cdcl.own_stats().ticks;
        let is_hard = spent > options.easy_ticks;
        let share = share_of_passes(&cdcl, cnf, &mut is_crafted);
        // The passes end with the pause, so they get a last and longer turn.
        let is_last = spent >= call.pause;
        let last_share = if is_crafted == Some(true) { spent } else { spent / 10 };
        let (passes, share) = match round % 2 {
            _ if is_last => (vec![&mut algebra, &mut unproved], last_share),
            0 if is_mostly_binary => (vec![&mut algebra], 100_000 + share.max(spent / 10)),
            0 => (vec![&mut algebra], 100_000 + share),
            _ => (Vec::from_iter(is_hard.then_some(&mut unproved)), 300_000 + share),
        };
        let run = |each: &mut Inspector| each.run(share, call.meter.control, call.meter.stats);
        for finding in Vec::from_iter(passes.into_iter().flat_map(run)) {
            let clauses = match finding {
                Finding::Refuted(_) | Finding::Contradiction => return Ok(Outcome::Unsat(vec![])),
                Finding::Model(model) => return Ok(Outcome::Sat(model)),
                Finding::Implied(_) if !takes_clauses => continue,
                Finding::Implied(clauses) | Finding::SymmetryBreaking(clauses) => clauses,
            };
            if !takes_clauses {
                drop(cdcl);
                cdcl = call.load(new_solver(options.clone(), None), problem);
            }
            _ = cdcl.add_cnf(&clauses, call.meter.control);
        }
        if is_last {
            call.paused = Some(cdcl);
            return Ok(Outcome::Unknown);
        }
        let Meter { control, stats, .. } = &mut call.meter;
        if options.local_search
            && is_hard
            && ticks >= size * (options.local_passes + size / LITERALS_PER_PASS)
            && let Some(model) = local.take_turn(cnf, ticks, options.seed, control, stats)
        {
            options.credit(|all| &all.local_search, 1);
            return Ok(Outcome::Sat(model));
        }
    }
    unreachable!("the rounds never end")
}

/// Local search gets a trial on every formula, and more only if it comes near a model.
#[derive(Default)]
struct Trial {
    search: Option<LocalSearch>,
    /// The length of a round from which one that has failed starts again.
    next_start: u64,
}

impl Trial {
    fn take_turn(
        &mut self,
        cnf: &Cnf,
        round: u64,
        seed: u64,
        control: &mut Control,
        stats: &mut Stats,
    ) -> Option<Model> {
        if self.search.is_none() && round >= self.next_start {
            (self.search, self.next_start) = (LocalSearch::new(cnf, seed, control), REST * round);
        }
        let search = self.search.as_mut()?;
        let part = if search.is_advancing() { 4 } else { 40 };
        let model = search.run(cnf, round / part, control, stats);
        self.search.take_if(|search| search.is_hopeless());
        model
    }
}

/// Circuits lose most of their variables to simplification, and gain least from the rest.
pub fn is_combinatorial(solver: &Solver) -> bool {
    solver.remaining_share() > 0.6
}

/// The ticks for the passes. `is_crafted` is unknown until finding it out is cheap beside the search.
fn share_of_passes(solver: &Solver, cnf: &Cnf, is_crafted: &mut Option<bool>) -> u64 {
    let (spent, options) = (solver.own_stats().ticks, solver.options());
    let known_from = options.easy_ticks.max(8 * cnf.literals().len() as u64);
    if (known_from..options.crafted_ticks).contains(&spent)
        && solver.is_circuit() == Some(false)
        && *is_crafted.get_or_insert_with(|| is_regular(cnf))
    {
        return spent / 2;
    }
    // With threads, the others search on meanwhile.
    let boost = if options.threads > 1 { 5 } else { 1 };
    boost * spent / if is_combinatorial(solver) { 30 } else { 300 }
}
