//! Strategy: local search, which restarts from the incumbent now and then.

use super::portfolio::{Kind, Role};
use super::stage::Stage;
use super::turn::{Strategy, Turn};
use crate::problem::INFINITE;
use crate::reason::penalty_search::PenaltySearch;

pub const KIND: Kind = Kind {
    share: |stage, options| {
        if options.flips && !stage.is_sparse() && stage.linear.is_some() {
            options.flips_share as f64
        } else {
            0.0
        }
    },
    delay: |_, _| 0,
    start: |Turn { stage, options, meter, .. }| {
        let (problem, Stage { softs, weights, .. }) = (stage.linear.as_ref()?, stage);
        Some(Box::new(PenaltySearch::new(problem, softs, weights, options.seed, meter.stats)?))
    },
    role: Role::Seeker,
    counter: |all| &all.flips,
};

impl Strategy for PenaltySearch {
    fn run(&mut self, turn: &mut Turn) {
        let (incumbent, lower) = (turn.bounds.incumbent_below(INFINITE), turn.bounds.lower());
        let (model, upper) = incumbent.map_or((None, INFINITE), |best| (Some(best.0), best.1));
        self.require_below(upper);
        while !turn.is_over() && self.step(lower, model.as_deref(), turn.meter.stats) {}
        self.model_below(upper).map(|model| turn.offer(model));
    }
}
