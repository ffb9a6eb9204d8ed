//! Local search on clauses, linear constraints and soft clauses, with penalties that grow on what
//! stays false.
//!
//! Rounds alternate between two ways to move. *Clause weighting* adds up what is hard and what is
//! soft, and presses harder on the latter while the cost is too high (after NuWLS and SPB-MaxSAT).
//! *Swapping* keeps the cost below the best and only repairs what is hard, which suits covering and
//! packing (after NuMVC).

mod state;

use fastrand::Rng;
use state::{State, UNIT};

use crate::base::{IndexSet, Lists, Shortage, Stats};
use crate::problem::{Cost, INFINITE, Model, Problem};

const SAMPLES: usize = 30;
/// The flips without gain that end the first round, beside some for each variable.
const FIRST_PATIENCE: u64 = 2000;
const MAX_PRESSURE: f64 = 1e6;
/// With nothing hard, raised penalties fall again after this many local optima.
const SMOOTHING_INTERVAL: u64 = 8;
const BYTES_PER_LITERAL: usize = 40;

/// A search for ever cheaper models that can be paused. It proves nothing.
pub struct PenaltySearch {
    state: State,
    rng: Rng,
    /// The best that it has found, and the variables that may have changed since.
    model: Model,
    changed: IndexSet,
    /// The cost to beat.
    upper: Cost,
    round_best: Cost,
    rounds: u64,
    /// In flips.
    round_end: u64,
    is_swapping: bool,
    /// The state follows this in steps, since each costs a pass over the variables.
    pressure: f64,
    /// The soft clauses whose penalties are above their shares.
    raised: Vec<u32>,
    optima: u64,
}

impl PenaltySearch {
    /// No soft clause is empty or always true. Gives `None` if the problem does not suit it.
    pub fn new(
        problem: &Problem,
        softs: &Lists<i32>,
        weights: &[Cost],
        seed: u64,
        stats: &mut Stats,
    ) -> Option<Self> {
        let soft_size = softs.items().len() + softs.len();
        let size = Some(problem.size() + soft_size).filter(|_| !problem.is_sparse(soft_size))?;
        Shortage::probe(BYTES_PER_LITERAL * size).ok()?;
        stats.ticks += size as u64;
        let state = State::new(problem, softs, weights)?;
        Some(Self {
            changed: IndexSet::new(state.vars.len()),
            model: Model::new(state.vars.len() as u32),
            state,
            rng: Rng::with_seed(seed),
            upper: INFINITE,
            round_best: INFINITE,
            rounds: 0,
            round_end: 0,
            is_swapping: false,
            pressure: 0.0,
            raised: Vec::new(),
            optima: 0,
        })
    }

    /// From now on only models that cost less than `upper` count.
    pub fn require_below(&mut self, upper: Cost) {
        // Far behind the incumbent, it had better start from that.
        if upper < self.upper && self.round_best.saturating_sub(upper) > upper / 20 {
            self.round_end = 0;
        }
        self.upper = upper;
    }

    /// Flips a variable, unless it has a model that costs only `lower`. Tells whether it did.
    #[inline]
    pub fn step(&mut self, lower: Cost, incumbent: Option<&Model>, stats: &mut Stats) -> bool {
        if self.state.flips >= self.round_end {
            self.begin_round(incumbent);
        }
        let (cost, is_model) = (self.state.cost, self.state.broken.items.is_empty());
        if is_model && cost < self.round_best {
            (self.round_best, self.round_end) = (cost, self.state.flips + self.patience());
        }
        if is_model && cost < self.upper {
            self.upper = cost;
            for &var in &self.changed.items {
                self.model.assign(var + 1, self.state.vars[var as usize].value);
            }
            self.changed.clear();
        }
        if self.upper <= lower {
            return false;
        }
        if self.is_swapping {
            self.swap()
        } else {
            self.descend()
        }
        (stats.ticks, stats.flips) = (stats.ticks + self.state.work / 2, stats.flips + 1);
        self.state.work %= 2;
        true
    }

    /// Its best model, if that beats `required`, which is what it was last told to.
    pub fn model_below(&self, required: Cost) -> Option<&Model> {
        (self.upper < required).then_some(&self.model)
    }

    fn patience(&self) -> u64 {
        (FIRST_PATIENCE + 2 * self.state.vars.len() as u64) * (1 + self.rounds / 2).pow(2)
    }

    fn begin_round(&mut self, incumbent: Option<&Model>) {
        let has_hard_part = self.state.has_hard_part();
        self.rounds += 1;
        self.is_swapping = has_hard_part && self.rounds.is_multiple_of(2) && self.upper < INFINITE;
        self.pressure = if has_hard_part { 0.0 } else { 1.0 };
        match incumbent.filter(|_| self.rounds % 4 != 3) {
            Some(best) => self.state.reset(|var| best.holds(var as i32 + 1), self.pressure),
            None => {
                let mut values: Vec<bool> =
                    self.state.vars.iter().map(|_| self.rng.bool()).collect();
                let softs = self.state.literals.iter().take(self.state.weights.len());
                for soft in softs.filter(|soft| soft.len() == 1) {
                    values[soft[0].var().index()] = !soft[0].is_negative();
                }
                self.state.reset(|var| values[var], self.pressure);
            }
        }
        (0..self.state.vars.len() as u32).for_each(|var| self.changed.insert(var));
        self.raised.clear();
        (self.round_best, self.round_end) = (INFINITE, self.state.flips + self.patience());
    }

    fn flip(&mut self, var: u32) {
        self.state.flip(var);
        self.changed.insert(var);
    }

    fn pick(&mut self, items: fn(&State) -> &[u32]) -> u32 {
        let items = items(&self.state);
        items[self.rng.usize(..items.len())]
    }

    /// Of the flips that repair a false clause or row, the one that `rank` puts highest, the oldest on ties.
    #[inline]
    fn best_repair(&mut self, index: u32, rank: impl Fn(&State, u32) -> f64) -> (f64, u64, u32) {
        let (state, mut best, mut count) = (&self.state, (f64::NEG_INFINITY, 0, 0), 0);
        state.for_each_repair(index, |var| {
            let key = (rank(state, var), !state.vars[var as usize].flipped_at, var);
            count += 1;
            if key > best {
                best = key;
            }
        });
        self.state.work += count;
        best
    }

    fn random_repair(&mut self, index: u32) -> u32 {
        let (mut chosen, mut count) = (0, 0);
        self.state.for_each_repair(index, |var| {
            count += 1;
            if self.rng.u32(..count) == 0 {
                chosen = var;
            }
        });
        chosen
    }

    fn raise_broken(&mut self) {
        for place in 0..self.state.broken.items.len() {
            self.state.raise(self.state.broken.items[place], UNIT);
        }
    }

    /// The best of some variables whose flip gains.
    fn sample_promising(&mut self) -> Option<u32> {
        let (state, mut best, mut seen) = (&mut self.state, None, 0);
        let wanted = if self.rng.u32(..10) == 0 { 1 } else { SAMPLES };
        while seen < wanted.min(state.promising.items.len()) {
            let items = &state.promising.items;
            let var =
                items[if items.len() > wanted { self.rng.usize(..items.len()) } else { seen }];
            let key = (state.gain(var), !state.vars[var as usize].flipped_at, var);
            state.work += 1;
            if key.0 <= 0.0 {
                state.promising.remove(var);
            } else {
                seen += 1;
                best = best.filter(|&best| best > key).or(Some(key));
            }
        }
        best.map(|best| best.2)
    }

    fn descend(&mut self) {
        if let Some(var) = self.sample_promising() {
            return self.flip(var);
        }
        self.raise_broken();
        if !self.state.has_hard_part() {
            self.raise_false_softs();
        } else if self.state.cost >= self.upper.min(self.round_best) {
            self.pressure = (1.0003 * self.pressure + 0.3).min(MAX_PRESSURE);
            if self.pressure > 1.02 * self.state.pressure {
                self.state.set_pressure(self.pressure);
            }
        }
        let index = match self.state.broken.items.is_empty() {
            true => self.pick(|state| &state.false_softs.items),
            false => self.pick(|state| &state.broken.items),
        };
        let var = match self.rng.u32(..10) {
            0 => self.random_repair(index),
            _ => self.best_repair(index, State::gain).2,
        };
        self.flip(var);
    }

    fn raise_false_softs(&mut self) {
        let state = &mut self.state;
        let step = |state: &State, soft: u32| state.shares[soft as usize] / 4 + 1;
        let is_raised = |state: &State, soft: u32| {
            state.clauses[soft as usize].penalty > state.shares[soft as usize]
        };
        self.optima += 1;
        for place in 0..state.false_softs.items.len() {
            let soft = state.false_softs.items[place];
            if !is_raised(state, soft) {
                self.raised.push(soft);
            }
            state.raise(soft, step(state, soft));
        }
        if self.optima.is_multiple_of(SMOOTHING_INTERVAL) {
            self.raised.retain(|&soft| {
                let excess = state.clauses[soft as usize].penalty - state.shares[soft as usize];
                state.raise(soft, -(excess / 4 + step(state, soft)).min(excess));
                is_raised(state, soft)
            });
        }
    }

    fn swap(&mut self) {
        let (now, tenure) = (self.state.flips, 1 + self.rng.u64(..3));
        let is_tabu =
            move |state: &State, var: u32| state.vars[var as usize].flipped_at + tenure > now;
        if self.state.cost < self.upper {
            let index = self.pick(|state| &state.broken.items);
            let (_, _, var) = self.best_repair(index, |state, var| match is_tabu(state, var) {
                true => f64::MIN,
                false => {
                    let variable = &state.vars[var as usize];
                    variable.hard_gain as f64 / (-variable.soft_gain).max(1) as f64
                }
            });
            self.flip(var);
            return self.raise_broken();
        }
        let (count, mut best) = (self.state.false_softs.items.len(), (f64::NEG_INFINITY, 0, 0));
        for place in 0..count.min(2 * SAMPLES) {
            let place = if count > 2 * SAMPLES { self.rng.usize(..count) } else { place };
            let key = self.best_repair(self.state.false_softs.items[place], |state, var| {
                let variable = &state.vars[var as usize];
                match is_tabu(state, var) || variable.soft_gain <= 0 {
                    true => f64::MIN,
                    false => variable.hard_gain as f64 / variable.soft_gain as f64,
                }
            });
            if key > best {
                best = key;
            }
        }
        self.flip(best.2);
    }
}
