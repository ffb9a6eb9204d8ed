//! Cheaper models near a known one, by many short solver calls.
//!
//! Each call assumes one false soft clause, and decides all else as the model has it (Nadel's
//! Polosat). Some passes also assume the soft clauses that hold, and give up the lightest of
//! each core while that is no loss. Models of equal cost are taken too, to cross plateaus.

use fastrand::Rng;

use super::portfolio::{Kind, Role};
use super::stage::Stage;
use super::turn::{Strategy, Turn};
use crate::base::Effort;
use crate::engines::cdcl::Solver;
use crate::problem::{Cost, INFINITE, Model, Outcome};

const ONE_CALL: Effort = Effort { conflicts: 1000, ticks: 3_000_000 };

pub const KIND: Kind = Kind {
    share: |stage, options| match options.polish && !stage.is_numeric() {
        true if stage.has_hard_part() => 4.0,
        true => 1.0,
        false => 0.0,
    },
    delay: |_, _| 0,
    start: |turn| {
        let (solver, costs) = turn.load()?;
        Some(Box::new(Polish {
            solver,
            costs,
            rng: Rng::with_seed(turn.options.seed),
            model: Model::default(),
            cost: INFINITE,
            seen: INFINITE,
            targets: Vec::new(),
            style: 0,
            is_reordered: false,
            failures: 0,
            idle_passes: 0,
        }))
    },
    role: Role::Seeker,
    counter: |all| &all.polish,
};

struct Polish {
    solver: Solver,
    costs: Vec<i32>,
    rng: Rng,
    /// Where the search stands, which need not be the best.
    model: Model,
    cost: Cost,
    /// The cost of the best model when it last looked.
    seen: Cost,
    /// The false soft clauses that this pass has yet to try, the next one last.
    targets: Vec<usize>,
    /// Moves on after each pass without gain.
    style: u64,
    /// Whether the cost literals were last put first.
    is_reordered: bool,
    /// The targets since the last gain.
    failures: u64,
    /// The passes since `cost` last fell.
    idle_passes: u64,
}

impl Polish {
    fn adopt(&mut self, model: Model, cost: Cost) {
        if cost < self.cost {
            (self.idle_passes, self.failures) = (0, 0);
        }
        self.solver.stay_near(&model, &self.costs, true);
        (self.model, self.cost) = (model, cost);
    }

    /// The soft clauses that have this value where the search stands.
    fn shuffled_softs(&mut self, stage: &Stage, value: bool) -> Vec<usize> {
        let has_value = |&soft: &usize| self.model.satisfies(&stage.softs[soft]) == value;
        let mut softs = Vec::from_iter((0..stage.softs.len()).filter(has_value));
        self.rng.shuffle(&mut softs);
        softs
    }

    fn begin_pass(&mut self, turn: &mut Turn) {
        let stage = turn.stage;
        self.targets = self.shuffled_softs(stage, false);
        if self.idle_passes < 2 {
            self.targets.sort_by_key(|&soft| stage.weights[soft].ilog2());
        }
        turn.spend(1 + stage.softs.len() as u64);
        if self.idle_passes > 0 {
            self.style += 1;
        }
        (self.idle_passes, self.failures) = (self.idle_passes + 1, 0);
        // With a hard part, the order that conflicts have made is often the best, so it is kept long.
        let period = if stage.has_hard_part() { 16 } else { 1 };
        if self.style % period + 2 >= period {
            let mut order: Vec<usize> = (0..stage.softs.len()).collect();
            self.rng.shuffle(&mut order);
            order.sort_by_key(|&soft| stage.weights[soft].ilog2());
            self.solver.decide_first(&Vec::from_iter(order.iter().map(|&soft| self.costs[soft])));
            self.is_reordered = true;
        } else if std::mem::take(&mut self.is_reordered) {
            self.solver.decide_first(stage.problem().cnf.literals());
            turn.spend(stage.size);
        }
    }

    /// A model in which `target` holds, and as many as it can keep of the soft clauses that do now.
    fn exchange(&mut self, target: usize, turn: &mut Turn) -> Option<Model> {
        let stage = turn.stage;
        let mut kept = self.shuffled_softs(stage, true);
        kept.insert(0, target);
        let mut given_up = 0;
        for _ in 0..=turn.options.polish_given_up {
            let assumptions: Vec<i32> = kept.iter().map(|&soft| -self.costs[soft]).collect();
            let core = match turn.solve(&mut self.solver, &assumptions, ONE_CALL) {
                Outcome::Sat(model) => return Some(model),
                Outcome::Unsat(core) => core,
                Outcome::Unknown => return None,
            };
            let mut failed = core.iter().peekable();
            let places =
                (0..kept.len()).filter(|&place| failed.next_if_eq(&&assumptions[place]).is_some());
            let lightest = places
                .filter(|&place| place > 0)
                .min_by_key(|&place| (stage.weights[kept[place]], self.rng.u32(..)))?;
            given_up += stage.weights[kept.remove(lightest)];
            if given_up > 2 * stage.weights[target] {
                break;
            }
        }
        None
    }

    fn try_target(&mut self, target: usize, turn: &mut Turn) {
        self.failures += 1;
        if self.failures > turn.options.polish_failures {
            self.targets.clear();
            self.idle_passes = self.idle_passes.max(1);
        }
        let found = if self.style.is_multiple_of(2) {
            self.exchange(target, turn)
        } else {
            turn.solve(&mut self.solver, &[-self.costs[target]], ONE_CALL).model().cloned()
        };
        let Some(model) = found else { return };
        let cost = turn.offer(&model);
        self.seen = self.seen.min(cost);
        // After long without gain, a step back is allowed, if it stays close to the best.
        let is_stuck = self.idle_passes > 4
            && cost <= self.seen + turn.stage.weights[target].max(self.seen / 50);
        if is_stuck {
            self.idle_passes = 0;
        }
        if cost <= self.cost || is_stuck {
            self.adopt(model, cost);
        }
    }
}

impl Strategy for Polish {
    fn run(&mut self, turn: &mut Turn) {
        if let Some((best, cost)) = turn.bounds.incumbent_below(self.seen) {
            self.seen = cost;
            self.adopt(Model::clone(&best), cost);
        }
        while !turn.is_over() {
            if self.seen == INFINITE {
                // With these phases it differs from the first call of the cores.
                let phases = Vec::from_iter(self.costs.iter().map(|cost| -cost));
                self.solver.suggest_phases(&phases).expect("they are kept");
                if let Outcome::Sat(model) = turn.solve(&mut self.solver, &[], turn.rest()) {
                    self.seen = turn.offer(&model);
                    self.adopt(model, self.seen);
                }
            } else if let Some(target) = self.targets.pop() {
                if !self.model.satisfies(&turn.stage.softs[target]) {
                    self.try_target(target, turn);
                }
            } else {
                self.begin_pass(turn);
            }
        }
    }
}
