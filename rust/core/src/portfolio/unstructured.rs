//! Formulas that look random: local search finds their models, and look-ahead refutes them.
//!
//! With several threads, each has a local search of its own, and they share out the look-ahead tree.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::threads::with_helpers;
use super::{Call, rounds};
use crate::base::{Control, Meter, Options};
use crate::engines::cdcl::Solver;
use crate::engines::dpll;
use crate::problem::{Cnf, Outcome, Problem, SolveError};
use crate::proof::{Rule, Tracer};
use crate::reason::local_search::LocalSearch;

/// Look-ahead is given the lead once it has closed this share of its tree.
const PROMISING: f64 = 1e-4;
/// Look-ahead is too unlikely to finish a larger formula for its tree to be worth sharing.
const MAX_SPLIT_LITERALS: usize = 50_000;
/// With 32 cubes a thread, little time is lost in waiting for the last one.
const EXTRA_DEPTH: u32 = 5;
/// Threads notice between turns that another has won, so their turns are this short.
const MAX_SHARED_TURN: u64 = 1_000_000;

/// Gives `None` if CDCL refutes the formula and a proof is wanted. It takes only short turns, and
/// cannot share a proof with look-ahead, since it deletes clauses; so it must then run again.
pub(super) fn decide(problem: &Problem, call: &mut Call) -> Result<Option<Outcome>, SolveError> {
    let alone = Options { threads: 1, ..call.options.clone() };
    let mut cdcl = call.load(Solver::one_shot(alone, None), problem);
    let Call { options, proof, meter, pause, .. } = call;
    let (last_tick, has_proof) = (meter.stats.ticks.saturating_add(*pause), proof.is_some());
    let usable = |outcome| Some(outcome).filter(|o| !(has_proof && matches!(o, Outcome::Unsat(_))));
    let outcome = meter.give_turn(&mut cdcl, rounds(options).next().unwrap_or(0))?;
    if meter.ends_with(&outcome) {
        return Ok(usable(outcome));
    }
    let race = &Race::new(&problem.cnf, options, meter.control);
    let job = |thread| {
        let proof = proof.as_ref().map(Tracer::branch);
        move |meter: &mut Meter| race.help(thread, proof, meter)
    };
    let jobs = (1..options.threads).map(job).collect();
    let (mut outcome, reports) = with_helpers(&race.is_over, jobs, |_| {
        let mut runner = Runner::new(race, 0, meter.control);
        for (ticks, next) in race.turns().zip(race.turns().skip(1)) {
            if race.is_over.load(Ordering::Relaxed) || meter.stats.ticks >= last_tick {
                break;
            }
            if let Some(found) = runner.turn(ticks, proof.as_mut(), meter) {
                return Ok(Some(found));
            }
            let found = meter.give_turn(&mut cdcl, next / 20)?;
            if meter.ends_with(&found) {
                return Ok(usable(found));
            }
        }
        Ok(Some(Outcome::Unknown))
    });
    for found in reports.into_iter().map(|report| report.deliver(meter.control, meter.stats)) {
        if let Ok(Some(Outcome::Unknown)) = outcome {
            outcome = Ok(Some(found));
        }
    }
    if let (Ok(Some(Outcome::Unsat(_))), Some(proof)) = (&outcome, proof) {
        race.conclude(proof);
    }
    outcome
}

/// What the threads share.
struct Race<'a> {
    cnf: &'a Cnf,
    options: &'a Options,
    cubes: Vec<Vec<i32>>,
    taken: AtomicUsize,
    refuted: AtomicUsize,
    is_over: AtomicBool,
}

impl<'a> Race<'a> {
    fn new(cnf: &'a Cnf, options: &'a Options, control: &mut Control) -> Self {
        let cubes = match options.threads > 1 && cnf.literals().len() <= MAX_SPLIT_LITERALS {
            true => dpll::split(cnf, options.threads.ilog2() + EXTRA_DEPTH, control),
            false => vec![Vec::new()],
        };
        Self { cnf, options, cubes, taken: 0.into(), refuted: 0.into(), is_over: false.into() }
    }

    fn turns(&self) -> impl Iterator<Item = u64> + use<> {
        let longest = if self.options.threads > 1 { MAX_SHARED_TURN } else { u64::MAX };
        rounds(self.options).map(move |ticks| ticks.min(longest))
    }

    fn help(&self, thread: usize, mut proof: Option<Tracer>, meter: &mut Meter) -> Outcome {
        let mut runner = Runner::new(self, thread, meter.control);
        let outcome = self.turns().find_map(|ticks| runner.turn(ticks, proof.as_mut(), meter));
        self.is_over.store(true, Ordering::Relaxed);
        outcome.unwrap_or(Outcome::Unknown)
    }

    /// Logs the inner nodes of the tree from the bottom up, once all its leaves are refuted.
    fn conclude(&self, proof: &mut Tracer) {
        let mut nodes: Vec<&[i32]> =
            self.cubes.iter().flat_map(|cube| (0..cube.len()).map(|end| &cube[..end])).collect();
        nodes.sort_unstable_by_key(|&node| (node.len(), node));
        nodes.dedup();
        nodes
            .iter()
            .rev()
            .for_each(|node| proof.log(Rule::Implied, node.iter().map(|&literal| -literal)));
    }
}

/// One thread's searches.
struct Runner<'a> {
    race: &'a Race<'a>,
    local: Option<LocalSearch>,
    look_ahead: Option<dpll::Search>,
}

impl<'a> Runner<'a> {
    fn new(race: &'a Race<'a>, thread: usize, control: &mut Control) -> Self {
        let local = LocalSearch::new(race.cnf, race.options.seed ^ (thread as u64) << 32, control);
        Self { race, local, look_ahead: None }
    }

    /// `None` if the race goes on.
    fn turn(
        &mut self,
        ticks: u64,
        mut proof: Option<&mut Tracer>,
        meter: &mut Meter,
    ) -> Option<Outcome> {
        let (race, control, stats) = (self.race, &mut *meter.control, &mut *meter.stats);
        let is_promising = race.refuted.load(Ordering::Relaxed) > 0
            || self.look_ahead.as_ref().is_some_and(|search| search.fraction_done() > PROMISING);
        let (local_ticks, look_ahead_ticks) =
            if is_promising { (ticks / 6, ticks) } else { (ticks, ticks / 6) };
        if let Some(model) =
            self.local.as_mut().and_then(|s| s.run(race.cnf, local_ticks, control, stats))
        {
            race.options.credit(|all| &all.random_formulas, 1);
            return Some(Outcome::Sat(model));
        }
        let end = stats.ticks + look_ahead_ticks;
        while let Some(search) = self.search(control) {
            let left = end.saturating_sub(stats.ticks);
            match search.resume(left, proof.as_deref_mut(), control, stats) {
                Outcome::Unknown => break,
                Outcome::Unsat(_) => {
                    self.look_ahead = None;
                    proof.iter_mut().for_each(|proof| proof.drain());
                    if race.refuted.fetch_add(1, Ordering::AcqRel) + 1 == race.cubes.len() {
                        race.options.credit(|all| &all.random_formulas, 1);
                        return Some(Outcome::Unsat(Vec::new()));
                    }
                }
                found => {
                    race.options.credit(|all| &all.random_formulas, 1);
                    return Some(found);
                }
            }
        }
        let must_stop = meter.control.check().is_err() || meter.is_stopped();
        (must_stop || proof.is_some_and(|proof| proof.has_failed())).then_some(Outcome::Unknown)
    }

    /// The search of the cube at hand, or else of the next one that nobody has taken.
    fn search(&mut self, control: &mut Control) -> Option<&mut dpll::Search> {
        if self.look_ahead.is_none() {
            let Race { cnf, cubes, taken, .. } = self.race;
            let cube = cubes.get(taken.fetch_add(1, Ordering::Relaxed))?;
            self.look_ahead = dpll::Search::new(cnf, cube, dpll::Options::default(), control).ok();
        }
        self.look_ahead.as_mut()
    }
}
