//! Strategy: make the objective one integer, and lower its upper bound below each model.
//!
//! The search stays near the best model. While models come easily, it asks for ever larger gains.
//! A second one does the same under a linear relaxation.

use super::portfolio::{Kind, Role};
use super::turn::{Strategy, Turn};
use crate::base::{Effort, Options};
use crate::engines::cdcl::{Integers, Solver};

use crate::problem::arithmetic::{LIMIT, TRUE};
use crate::problem::natives::{Native, Natives, Number, Threshold};
use crate::problem::{Cost, INFINITE, Outcome, Price};
use crate::reason::relaxation::Relaxation;

const MAX_BISECTIONS: u32 = 12;

pub const KIND: Kind = Kind {
    share: |stage, options| match stage.prices.is_empty() {
        false if options.tighten || stage.is_numeric() => options.tighten_share as f64,
        _ => 0.0,
    },
    delay: |_, _| 0,
    start: |turn| Tighten::start(turn, false),
    role: Role::Prover,
    counter: |all| &all.tighten,
};

pub const RELAXED: Kind = Kind {
    share: |stage, options| match stage.problem().natives.relaxation {
        Some(_) if !stage.prices.is_empty() => options.relax_share as f64,
        _ => 0.0,
    },
    start: |turn| Tighten::start(turn, true),
    role: Role::Relaxed,
    ..KIND
};

/// A solver of the stage in which one number is at least the sum of the prices.
pub struct Total {
    pub solver: Solver,
    number: u32,
}

impl Total {
    pub fn new(turn: &mut Turn, is_relaxed: bool) -> Option<Self> {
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
        solver.stay_stable();
        let relaxation = natives.relaxation.as_ref().filter(|_| is_relaxed);
        relaxation.inspect(|relaxation| solver.add_natives(&relaxation.more));
        let (number, prices) =
            (solver.num_natives(), Vec::from_iter(stage.prices.iter().map(|x| (x.weight, x.name))));
        let most = stage.prices.iter().map(Price::least).sum();
        let sum = Native::Sum { guard: TRUE, terms: [&prices[..], &[(-1, number)]].concat(), most };
        let numbers = vec![Number { low: 0, high: LIMIT - 1, is_laddered: false }];
        solver.add_natives(&Natives { numbers, constraints: vec![sum], ..Natives::default() });
        if let Some(relaxation) = relaxation {
            solver.propagator_mut::<Integers>()?.relax(
                relaxation,
                &prices,
                (number, most),
                &options,
            );
        }
        Some(Self { solver, number })
    }

    /// A new literal that is true if the cost is at most `cost`.
    fn at_most(&mut self, cost: Cost, turn: &Turn) -> i32 {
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

    fn relaxation(&mut self) -> Option<&mut Relaxation> {
        self.solver.propagator_mut::<Integers>()?.relaxation()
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
    /// The solver's conflicts at which it next bisects.
    next_bisection: u64,
    /// If it has a relaxation, the turns so far.
    turns: Option<u32>,
    /// The bound that propagation gave at the start.
    propagated: Cost,
}

impl Tighten {
    fn start(turn: &mut Turn, is_relaxed: bool) -> Option<Box<dyn Strategy>> {
        let mut total = Total::new(turn, is_relaxed)?;
        turn.book(&mut total.solver, |solver| solver.propagate(&[], false)).ok()?;
        if let Some(relaxation) = total.relaxation() {
            relaxation.dive_early(turn.options);
        }
        let propagated = total.lower(turn);
        turn.bounds.note_proved(propagated, false);
        Some(Box::new(Self {
            total,
            upper: INFINITE,
            step: 1,
            probe: None,
            since: 0,
            next_bisection: 0,
            turns: is_relaxed.then_some(0),
            propagated,
        }))
    }

    /// With a relaxation, it takes the fewer of its turns the less of the gap that has closed.
    fn rests(&mut self, turn: &Turn) -> bool {
        let has_dived = self.total.relaxation().is_none_or(|relaxation| relaxation.has_dived());
        let Some(turns) = &mut self.turns else { return false };
        let trial =
            turn.options.relax_trial.min(1000 * turn.stage.size) * if has_dived { 1 } else { 4 };
        // Behind the bound of the cores, it may still prune far more than propagation does.
        let gap = |lower: Cost| (turn.bounds.upper() - lower).max(1) as f64;
        let closed = 1.0 - gap(self.total.lower(turn)) / gap(self.propagated);
        let interval = match turn.bounds.lead().max(closed - 0.15) {
            _ if self.total.solver.own_stats().ticks < trial => 1,
            0.5.. => 1,
            0.25.. => 4,
            _ => 30,
        };
        *turns += 1;
        !turns.is_multiple_of(interval)
    }

    /// Raises the bound as far as short searches can, by bisection.
    fn bisect(&mut self, turn: &mut Turn) {
        let (conflicts, mut high) = (self.total.solver.own_stats().conflicts, self.upper - 1);
        self.next_bisection = 3 * conflicts + 1000;
        let effort =
            Effort { conflicts: 1 + conflicts / turn.options.bisect_part, ticks: u64::MAX };
        for _ in 0..MAX_BISECTIONS {
            let low = turn.bounds.lower();
            if low >= high || turn.must_stop() {
                return;
            }
            let (target, ticks) = (low.midpoint(high), turn.ticks());
            let assumed = [self.total.at_most(target, turn)];
            let ticks = (ticks / turn.options.bisect_part).max(20 * turn.stage.size);
            match turn.solve(&mut self.total.solver, &assumed, Effort { ticks, ..effort }) {
                Outcome::Sat(model) => {
                    turn.offer(&model);
                    return;
                }
                Outcome::Unsat(_) => turn.prove(target + 1),
                Outcome::Unknown => high = target,
            }
        }
    }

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
        if self.rests(turn) {
            return turn.spend(1);
        }
        while !turn.is_over() {
            if let Some((best, cost)) = turn.bounds.incumbent_below(self.upper) {
                let gain = std::mem::replace(&mut self.upper, cost) - cost;
                self.total.keep_below(cost, turn);
                self.total.solver.stay_near(&best, &[], false);
                let was_easy = self.conflicts_left(turn) > 0 && gain + cost < INFINITE;
                self.ask_for(if was_easy { 2 * gain.min(self.step) } else { 1 }, turn);
            }
            if self.total.relaxation().is_some_and(|relaxation| relaxation.dive(turn.options)) {
                let effort = Effort { conflicts: turn.options.dive_failures, ..turn.rest() };
                if let Outcome::Sat(model) = turn.solve(&mut self.total.solver, &[], effort) {
                    turn.offer(&model);
                    self.total.relaxation().map(Relaxation::end_dive);
                }
                turn.prove(self.total.lower(turn));
                continue;
            }
            if self.upper < INFINITE
                && self.total.solver.own_stats().conflicts >= self.next_bisection
            {
                self.bisect(turn);
                self.ask_for(self.step, turn);
                continue;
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
        let integers = self.total.solver.propagator_mut::<Integers>();
        if let Some(leanings) = integers.and_then(|x| x.take_leanings(turn.stage.num_vars())) {
            turn.bounds.set_leanings(leanings);
        }
    }
}
