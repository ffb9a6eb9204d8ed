//! Strategy: make the objective one integer, and lower its upper bound below each model.
//!
//! The search stays near the best model. While models come easily, it asks for ever larger gains.

use super::portfolio::Kind;
use super::turn::{Strategy, Turn};
use crate::base::{Effort, Options};
use crate::engines::cdcl::Solver;
use crate::problem::arithmetic::{LIMIT, TRUE};
use crate::problem::natives::{Native, Natives, Number, Threshold};
use crate::problem::{Cost, INFINITE, Outcome};

pub const KIND: Kind = Kind {
    share: |stage, options| match stage.prices.is_empty() {
        false if options.tighten || stage.is_wide => options.tighten_share as f64,
        _ => 0.0,
    },
    start: |turn| {
        Some(Box::new(Tighten {
            total: Total::new(turn)?,
            upper: INFINITE,
            step: 1,
            probe: None,
            since: 0,
        }))
    },
    is_complete: true,
    counter: |all| &all.tighten,
};

/// A solver of the stage in which one number is at least the sum of the prices.
pub struct Total {
    pub solver: Solver,
    number: u32,
}

impl Total {
    pub fn new(turn: &mut Turn) -> Option<Self> {
        let (stage, natives) = (turn.stage, &turn.stage.problem().natives);
        turn.spend(stage.size);
        let options = Options {
            stable_restart: turn.options.tighten_restart,
            rephase: false,
            ..turn.options.clone()
        };
        let mut solver = stage.hard.load(Solver::inner(&options), turn.meter.control)?;
        if natives.are_idle() {
            solver.add_natives(natives);
        }
        solver.pin_mode(match options.tighten_mode {
            0 => None,
            mode => Some(mode == 1),
        });
        let number = solver.num_natives();
        let terms =
            stage.prices.iter().map(|price| (price.weight, price.name)).chain([(-1, number)]);
        let most = stage
            .prices
            .iter()
            .map(|price| i128::from(price.weight) * i128::from(price.best))
            .sum();
        solver.add_natives(&Natives {
            numbers: vec![Number { low: 0, high: LIMIT - 1, is_laddered: false }],
            thresholds: Vec::new(),
            constraints: vec![Native::Sum { guard: TRUE, terms: terms.collect(), most }],
        });
        Some(Self { solver, number })
    }

    /// A new literal that is true if the cost is at most `cost`.
    pub fn at_most(&mut self, cost: Cost, turn: &Turn) -> i32 {
        let (below, literal) = (turn.stage.price(cost), self.solver.new_private_var());
        let threshold = Threshold { number: self.number, below, above: below + 1, literal };
        self.solver.add_natives(&Natives { thresholds: vec![threshold], ..Natives::default() });
        -literal
    }

    /// Rules out the models that cost `cost` or more.
    pub fn keep_below(&mut self, cost: Cost, turn: &Turn) {
        let is_below = self.at_most(cost - 1, turn);
        self.solver.add_clause(&[is_below]).expect("it is a variable");
    }

    /// What every model costs that it has not ruled out.
    fn lower(&self, turn: &Turn) -> Cost {
        turn.stage.cost_of_price(self.solver.least_value(self.number))
    }
}

struct Tighten {
    total: Total,
    /// Models that cost this much are ruled out.
    upper: Cost,
    /// The gain that it asks for.
    step: Cost,
    /// The assumption for a gain above 1, with the cost that it allows.
    probe: Option<(i32, Cost)>,
    /// The solver's conflicts when it began to ask for this gain.
    since: u64,
}

impl Tighten {
    fn ask_for(&mut self, step: Cost, turn: &Turn) {
        self.step = step.min((self.upper - turn.bounds.lower()) / 2).max(1);
        let target = self.upper - self.step;
        self.probe = (self.step > 1).then(|| (self.total.at_most(target, turn), target));
        self.since = self.total.solver.own_stats().conflicts;
    }

    fn conflicts_left(&self, turn: &Turn) -> u64 {
        turn.options
            .tighten_conflicts
            .saturating_sub(self.total.solver.own_stats().conflicts - self.since)
    }
}

impl Strategy for Tighten {
    fn run(&mut self, turn: &mut Turn) {
        while !turn.is_over() {
            if let Some((best, cost)) = turn.bounds.incumbent_below(self.upper) {
                let gain = std::mem::replace(&mut self.upper, cost) - cost;
                self.total.keep_below(cost, turn);
                self.total.solver.stay_near(&best, &[], turn.options.tighten_strict > 0);
                let was_easy = self.conflicts_left(turn) > 0 && gain + cost < INFINITE;
                self.ask_for(if was_easy { 2 * gain.min(self.step) } else { 1 }, turn);
            }
            let conflicts = if self.probe.is_some() { self.conflicts_left(turn) } else { u64::MAX };
            let (effort, assumed) =
                (Effort { conflicts, ..turn.rest() }, self.probe.map(|probe| probe.0));
            match (turn.solve(&mut self.total.solver, assumed.as_slice(), effort), self.probe) {
                (Outcome::Sat(model), _) => _ = turn.offer(&model),
                (Outcome::Unsat(_), Some((_, target))) => {
                    turn.prove(target + 1);
                    self.ask_for(self.step / 2, turn);
                }
                (Outcome::Unknown, Some(_)) if self.conflicts_left(turn) == 0 => {
                    self.ask_for(self.step / 8, turn)
                }
                _ => {}
            }
            turn.prove(self.total.lower(turn));
        }
    }
}
