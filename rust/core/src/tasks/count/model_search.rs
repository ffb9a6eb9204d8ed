//! A learning search that visits each assignment to the shown variables once.
//!
//! After Gebser, Kaufmann and Schaub: instead of blocking a model with a clause, flip the last
//! open decision on a shown variable, and never jump back or restart below a flipped decision.
//! The trail alone then records which models are done.

use super::engine::Engine;
use super::learn::Learner;
use super::problem::Problem;
use crate::base::{Lit, Luby, Meter, Queue, Stopped, Var};

/// Conflicts without a model per unit of the Luby sequence of restarts.
const RESTART_UNIT: u64 = 100;

/// While models are plentiful a steady order lists them soonest. So the order and the phases adapt
/// only under pressure, which rises with each conflict and falls with each model.
const HIGH_PRESSURE: u64 = 500;
const RELIEF_PER_MODEL: u64 = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Searching,
    /// The engine holds a new model.
    Found,
    Finished,
}

pub struct ModelSearch {
    pub engine: Engine,
    pub shown: Vec<bool>,
    learner: Learner,
    /// For the shown variables, which are decided first, and for the hidden ones. Each ends in one
    /// more variable, which stands for none.
    queues: [Queue; 2],
    phases: Vec<bool>,
    /// The levels whose decision is a flip, in order.
    flipped: Vec<u32>,
    state: State,
    has_backtracked: bool,
    /// Conflicts since the last model.
    fruitless: u64,
    pressure: u64,
    next_restart: u64,
    luby: Luby,
}

impl ModelSearch {
    pub fn new(problem: &Problem, shown: &[bool], meter: &mut Meter) -> Result<Self, Stopped> {
        let engine = Engine::new(problem, meter)?;
        let pull = |literal: usize| engine.implied[literal].len();
        // From back to front, after the variable that stands for none.
        let mut orders = [(); 2].map(|()| vec![Var::from_index(shown.len())]);
        let mut is_new = vec![true; shown.len()];
        for var in problem.dependent.iter().map(|var| var.index()).chain((0..shown.len()).rev()) {
            if std::mem::take(&mut is_new[var]) {
                orders[usize::from(!shown[var])].push(Var::from_index(var));
            }
        }
        let mut queues = <[Queue; 2]>::default();
        queues.iter_mut().zip(orders).for_each(|(queue, order)| queue.set_order(&order));
        Ok(Self {
            shown: shown.to_vec(),
            learner: Learner::new(&engine),
            queues,
            phases: (0..problem.num_vars()).map(|var| pull(2 * var) > pull(2 * var + 1)).collect(),
            flipped: Vec::new(),
            state: if engine.is_refuted { State::Finished } else { State::Searching },
            has_backtracked: false,
            fruitless: 0,
            pressure: 0,
            next_restart: HIGH_PRESSURE,
            luby: Luby::default(),
            engine,
        })
    }

    /// Searches for the next model until the meter shows `ticks`, and tells whether the engine holds
    /// one. After a stop it can go on.
    pub fn advance(&mut self, ticks: u64, meter: &mut Meter) -> Result<bool, Stopped> {
        if self.state == State::Found {
            (self.fruitless, self.next_restart, self.luby) = (0, HIGH_PRESSURE, Luby::default());
            self.pressure = self.pressure.min(2 * HIGH_PRESSURE).saturating_sub(RELIEF_PER_MODEL);
            self.flip();
        }
        while self.state == State::Searching && meter.spent() < ticks {
            let shares = self.flipped.iter().take(50).map(|&level| 0.5f64.powi(level as i32));
            meter.step(1, || shares.sum())?;
            self.step(meter);
        }
        Ok(self.state == State::Found)
    }

    /// The levels up to this one tell which models are done.
    pub fn floor(&self) -> u32 {
        self.flipped.last().copied().unwrap_or(0)
    }

    /// Keeps only these literals of the model just found, beside those up to the floor. All the
    /// models that have them then count as visited.
    pub fn narrow(&mut self, literals: &[Lit], meter: &mut Meter) {
        self.backtrack(self.floor());
        let mut conflict = self.engine.reassert(meter.stats);
        for &literal in literals {
            if self.engine.value(literal) == 0 {
                self.engine.trail.decide(literal);
                conflict = conflict.or(self.engine.propagate(meter.stats));
            }
        }
        assert!(conflict.is_none(), "part of a model has no conflict");
    }

    fn step(&mut self, meter: &mut Meter) {
        let conflict = if std::mem::take(&mut self.has_backtracked) {
            self.engine.reassert(meter.stats)
        } else {
            self.engine.propagate(meter.stats)
        };
        let floor = self.floor();
        if let Some(conflict) = conflict {
            meter.stats.conflicts += 1;
            self.fruitless += 1;
            self.pressure += 1;
            if self.engine.trail.level() == 0 {
                self.state = State::Finished;
                return;
            }
            let jump = self.learner.learn(&mut self.engine, conflict, self.fruitless);
            meter.stats.ticks += self.learner.involved.len() as u64;
            if self.pressure >= HIGH_PRESSURE {
                let (involved, queues) = (&mut self.learner.involved, &mut self.queues);
                let kind = |var: Var| usize::from(!self.shown[var.index()]);
                involved.sort_unstable_by_key(|&var| queues[kind(var)].stamp(var));
                involved.iter().for_each(|&var| queues[kind(var)].move_to_front(var));
            }
            if self.engine.trail.level() == floor {
                self.flip();
            } else {
                self.backtrack(jump.max(floor));
            }
        } else if self.fruitless >= self.next_restart {
            meter.stats.restarts += 1;
            self.next_restart = self.fruitless + RESTART_UNIT * self.luby.advance();
            self.backtrack(floor);
        } else if let Some(var) = self.next_free() {
            meter.stats.decisions += 1;
            self.engine.trail.decide(var.with_value(self.phases[var.index()]));
        } else {
            self.state = State::Found;
        }
    }

    /// Leaves the current subtree, which holds no further model, for the next one.
    fn flip(&mut self) {
        for level in (1..=self.engine.trail.level()).rev() {
            let decision = self.engine.trail.decision(level);
            let was_flipped = self.flipped.pop_if(|flipped| *flipped == level).is_some();
            if !was_flipped && self.shown[decision.var().index()] {
                self.backtrack(level - 1);
                self.engine.trail.decide(!decision);
                self.flipped.push(level);
                self.state = State::Searching;
                return;
            }
        }
        self.state = State::Finished;
    }

    fn next_free(&mut self) -> Option<Var> {
        let (none, trail) = (Var::from_index(self.shown.len()), &self.engine.trail);
        let is_free = |var| var == none || trail.is_free(var);
        self.queues.iter_mut().map(|queue| queue.next(is_free)).find(|&var| var != none)
    }

    fn backtrack(&mut self, level: u32) {
        self.engine.trail.backtrack(level, |literal| {
            let var = literal.var();
            if self.pressure >= HIGH_PRESSURE {
                self.phases[var.index()] = !literal.is_negative();
            }
            self.queues[usize::from(!self.shown[var.index()])].unassigned(var);
        });
        self.has_backtracked = true;
    }
}
