//! A model of what is left, for projected counting.
//!
//! Hidden variables only have to be satisfiable, and a search that jumps back and restarts decides
//! that far sooner than the counting one. The first branch follows the model; the second asks for
//! a new one. So no branch is counted in vain, and a part without shown variables needs no search.

use super::engine::Engine;
use super::learn::Learner;
use crate::base::{Heap, Lit, Meter, Stopped, Var};

const DECAY: f64 = 0.95;
const MAX_SCORE: f64 = 1e100;
const FIRST_RESTART: u64 = 50;

pub(super) struct Witness {
    /// With the trail, it satisfies each component that waits to be counted.
    values: Vec<bool>,
    /// The last value of each variable in a search.
    phases: Vec<bool>,
    /// Empty between searches.
    heap: Heap,
    increment: f64,
}

impl Witness {
    /// From an engine that holds a model.
    pub fn new(engine: &Engine) -> Self {
        let vars = (0..engine.trail.num_vars()).map(Var::from_index);
        let values: Vec<bool> = vars.map(|var| engine.value(var.positive()) > 0).collect();
        Self { heap: Heap::with_vars(values.len()), phases: values.clone(), values, increment: 1.0 }
    }

    pub fn literal(&self, var: Var) -> Lit {
        var.with_value(self.values[var.index()])
    }

    /// For a pure literal, which can only help.
    pub fn set(&mut self, literal: Lit) {
        self.values[literal.var().index()] = !literal.is_negative();
    }

    /// Looks for a model of the component `vars` under the propagated trail. It ends at the same
    /// level.
    pub fn renew(
        &mut self,
        vars: &[Var],
        engine: &mut Engine,
        learner: &mut Learner,
        meter: &mut Meter,
    ) -> Result<bool, Stopped> {
        let (floor, mut conflict) = (engine.trail.level(), None);
        let (mut conflicts, mut restart_at, mut position) = (0, FIRST_RESTART, 0);
        vars.iter().for_each(|var| self.phases[var.index()] = self.values[var.index()]);
        let is_found = loop {
            meter.spend(1)?;
            if let Some(found) = conflict {
                meter.stats.conflicts += 1;
                let jump = learner.learn_and_score(engine, found);
                self.bump(&learner.involved);
                if engine.trail.level() == floor {
                    break false;
                }
                // Most searches have no conflict, and need no order.
                if conflicts == 0 {
                    vars.iter().for_each(|&var| self.heap.insert(var));
                }
                conflicts += 1;
                let restarts = conflicts >= restart_at;
                restart_at += if restarts { FIRST_RESTART + restart_at / 8 } else { 0 };
                let level = if restarts { floor } else { jump.max(floor) };
                engine.trail.backtrack(level, |literal| {
                    self.phases[literal.var().index()] = !literal.is_negative();
                    self.heap.insert(literal.var());
                });
                conflict = engine.reassert(meter.stats);
                continue;
            }
            let next = match conflicts {
                0 => std::iter::from_fn(|| vars.get(position).inspect(|_| position += 1).copied())
                    .find(|&var| engine.trail.is_free(var)),
                _ => std::iter::from_fn(|| self.heap.pop()).find(|&var| engine.trail.is_free(var)),
            };
            let Some(var) = next else { break true };
            engine.trail.decide(var.with_value(self.phases[var.index()]));
            conflict = engine.propagate(meter.stats);
        };
        while self.heap.pop().is_some() {}
        if is_found {
            vars.iter().for_each(|var| self.values[var.index()] = engine.value(var.positive()) > 0);
            engine.trail.backtrack(floor, drop);
            assert!(engine.reassert(meter.stats).is_none(), "the trail is part of a model");
        }
        Ok(is_found)
    }

    fn bump(&mut self, vars: &[Var]) {
        vars.iter()
            .for_each(|&var| self.heap.set_score(var, self.heap.score(var) + self.increment));
        self.increment /= DECAY;
        if self.increment > MAX_SCORE {
            self.increment /= MAX_SCORE;
            self.heap.scale_scores(1.0 / MAX_SCORE);
        }
    }
}
