//! Strategy: demand a cheaper model of the search that has cutting planes and a linear relaxation.

use super::Cost;
use super::board::INFINITE;
use super::portfolio::Kind;
use super::stage::Stage;
use super::turn::{Next, Strategy, Turn};
use crate::cdcl::Options;
use crate::linear::Objective;
use crate::linear::cutting::Search;
use crate::{Outcome, Shortage};

const BYTES_PER_LITERAL: usize = 200;
/// Clauses alone get a relaxation only up to this size.
const MAX_CLAUSAL_SIZE: u64 = 1_000_000;
/// Where the relaxation is of no use, it sits out all but one of this many turns: with linear
/// constraints, and with clauses alone.
const RESTS: [u32; 2] = [3, 16];

pub const KIND: Kind = Kind { share, start, is_complete: true };

fn share(stage: &Stage, options: &Options) -> f64 {
    let problem = stage.problem();
    let terms: usize = problem.constraints.iter().map(|constraint| constraint.terms().len()).sum();
    if !options.optimizer.planes || stage.is_sparse() {
        0.0
    } else if 10 * terms > problem.cnf.literals().len() {
        40.0
    } else if stage.size <= MAX_CLAUSAL_SIZE {
        8.0
    } else {
        0.0
    }
}

fn start(turn: &mut Turn) -> Option<Box<dyn Strategy>> {
    let stage = turn.stage;
    Shortage::probe(BYTES_PER_LITERAL * stage.size as usize).ok()?;
    turn.stats.ticks += 3 * stage.size;
    let mut objective = Objective::default();
    for (clause, &weight) in stage.softs.iter().zip(&stage.weights) {
        objective.add_soft(weight.into(), clause);
    }
    let search = Search::new(stage.problem(), Some(&objective), &[], &turn.options, turn.control);
    Some(Box::new(Planes { search: search.ok()?, upper: INFINITE, turns: 0 }))
}

struct Planes {
    search: Search,
    /// The cost to beat.
    upper: Cost,
    turns: u32,
}

impl Strategy for Planes {
    fn run(&mut self, turn: &mut Turn) -> Next {
        self.turns += 1;
        let rest = RESTS[usize::from(turn.stage.problem().constraints.is_empty())];
        if !self.search.is_relaxation_useful() && !self.turns.is_multiple_of(rest) {
            turn.stats.ticks += 1;
            return Next::Continue;
        }
        while !turn.is_over() {
            let standing = turn.board.standing();
            if let Some(best) = standing.best.filter(|_| standing.upper < self.upper) {
                self.upper = standing.upper;
                self.search.require_below(&self.upper.into());
                self.search.suggest(&best);
            }
            let limits = turn.limits_for(&self.search.stats(), turn.rest());
            match self.search.run(limits, turn.control, turn.stats) {
                Outcome::Sat(model) => _ = turn.offer(&model),
                Outcome::Unsat(_) => {
                    turn.prove(INFINITE);
                    return Next::Retire;
                }
                Outcome::Unknown => {}
            }
            turn.prove(Cost::try_from(self.search.lower_bound()).expect("a stage's costs fit"));
        }
        Next::Continue
    }
}
