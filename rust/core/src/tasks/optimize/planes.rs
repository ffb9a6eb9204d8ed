//! Strategy: demand a cheaper model of the search that has cutting planes and a linear relaxation.

use super::portfolio::{Kind, Role};
use super::stage::Stage;
use super::turn::{Strategy, Turn};
use crate::base::{Options, Shortage};
use crate::engines::cutting::Search;
use crate::engines::turns::Resumable;
use crate::problem::{Cost, INFINITE, Objective, Outcome};

const BYTES_PER_LITERAL: usize = 200;
/// Clauses alone get a relaxation only up to this size.
const MAX_CLAUSAL_SIZE: u64 = 500_000;
/// On clauses, the relaxation has at most so many ticks to bring the bounds this close together.
const MAX_TRIAL: u64 = 15_000_000;
const TIGHT_GAP: f64 = 0.12;

pub const KIND: Kind =
    Kind { share, delay: |_, _| 0, start, role: Role::Relaxed, counter: |all| &all.planes };

fn is_clausal(stage: &Stage) -> bool {
    let problem = stage.linear.as_ref().unwrap_or(stage.problem());
    10 * problem.num_terms() <= problem.cnf.literals().len()
}

fn share(stage: &Stage, options: &Options) -> f64 {
    match is_clausal(stage) {
        _ if !options.planes || stage.is_sparse() || stage.linear.is_none() => 0.0,
        _ if stage.problem().natives.relaxation.is_some() => options.numeric_planes as f64,
        true if stage.size > MAX_CLAUSAL_SIZE => 0.0,
        true => 20.0,
        false => options.planes_share as f64,
    }
}

/// A search of the stage, with the lazy constraints so far, and the number of their parts.
fn load(turn: &mut Turn) -> Option<(Search, usize)> {
    let stage = turn.stage;
    Shortage::probe(BYTES_PER_LITERAL * stage.size as usize).ok()?;
    turn.spend(3 * stage.size);
    let mut objective = Objective::default();
    for (clause, &weight) in stage.softs.iter().zip(&stage.weights) {
        objective.add_soft(weight.into(), clause);
    }
    let added = stage.hard.lazy.as_ref().map_or(Vec::new(), |lazy| lazy.added_from(0));
    let mut problem = stage.linear.clone()?;
    for part in &added {
        problem = problem.with_units(&[], part.cnf.num_vars()).ok()?;
        problem.append(part, None, |literal| literal);
        turn.spend(part.size() as u64);
    }
    let search = Search::new(&problem, Some(&objective), &[], turn.options, turn.meter.control);
    Some((search.ok()?, added.len()))
}

fn start(turn: &mut Turn) -> Option<Box<dyn Strategy>> {
    let (stage, (search, lazy_parts)) = (turn.stage, load(turn)?);
    Some(Box::new(Planes {
        search,
        lazy_parts,
        is_clausal: is_clausal(stage),
        total: stage.weights.iter().sum(),
        upper: INFINITE,
        lower: 0,
        turns: 0,
    }))
}

struct Planes {
    search: Search,
    lazy_parts: usize,
    is_clausal: bool,
    /// The weight of all soft clauses.
    total: Cost,
    /// The cost to beat, and the bound that it has proved itself.
    upper: Cost,
    lower: Cost,
    turns: u32,
}

impl Planes {
    /// Takes in the new lazy constraints. Those with further variables need a new search.
    fn catch_up(&mut self, turn: &mut Turn) -> Option<()> {
        let Some(lazy) = &turn.stage.hard.lazy else { return Some(()) };
        let added = lazy.added_from(self.lazy_parts);
        if added.iter().all(|part| self.search.add_problem(part)) {
            self.lazy_parts += added.len();
        } else {
            ((self.search, self.lazy_parts), self.upper) = (load(turn)?, INFINITE);
        }
        Some(())
    }

    /// It takes one turn of this many, and leaves the rest to strategies that promise more.
    fn interval(&self, turn: &Turn) -> u32 {
        let upper = turn.bounds.upper().min(self.total);
        // Costs that are nearly all unavoidable would make any gap look small.
        let scale = upper.min(self.total - self.lower);
        let is_tight = (upper - self.lower) as f64 <= TIGHT_GAP * scale as f64;
        let is_on_trial = self.search.own_stats().ticks < MAX_TRIAL.min(100 * turn.stage.size);
        match (self.is_clausal, self.search.is_relaxation_useful()) {
            (false, true) => 1,
            (false, false) => 3,
            (true, true) if is_tight || turn.bounds.lead() > 0.6 => 1,
            (true, true) if is_on_trial => 6,
            (true, _) => 40,
        }
    }
}

impl Strategy for Planes {
    fn run(&mut self, turn: &mut Turn) {
        self.turns += 1;
        if !turn.options.is_neighbourhood && !(self.turns - 1).is_multiple_of(self.interval(turn)) {
            return turn.spend(1);
        }
        let lazy = turn.stage.hard.lazy.as_ref();
        while !turn.is_over() && self.catch_up(turn).is_some() {
            if let Some((best, cost)) = turn.bounds.incumbent_below(self.upper) {
                self.upper = cost;
                self.search.require_below(&self.upper.into());
                self.search.suggest(&best);
            }
            match turn.resume(&mut self.search, turn.rest()) {
                Outcome::Sat(model)
                    if lazy.is_some_and(|lazy| !lazy.accepts(&model, turn.meter)) => {}
                Outcome::Sat(model) => _ = turn.offer(&model),
                Outcome::Unsat(_) => return turn.prove(INFINITE),
                Outcome::Unknown => {}
            }
            self.lower = Cost::try_from(self.search.lower_bound()).expect("a stage's costs fit");
            turn.prove(self.lower);
        }
        if let Some(leanings) = self.search.take_leanings() {
            turn.bounds.set_leanings(leanings);
        }
    }
}
