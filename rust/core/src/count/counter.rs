//! The counting search: branch, split into components, and remember their counts.
//!
//! Learned clauses follow from the whole input, so they can cut models from a component while
//! another one has none. As Sang, Bacchus, Beame, Kautz and Pitassi showed, it is enough to forget
//! all that was cached below a branch whose count turns out to be zero.

use std::ops::Range;

use num_bigint::BigUint;

use super::amount::Amount;
use super::cache::Cache;
use super::components::{Component, Splitter};
use super::decomposition;
use super::engine::{Conflict, Engine};
use super::learn::Learner;
use super::meter::Meter;
use super::problem::Problem;
use super::walk::{State, Walk};
use crate::{Lit, Stopped};

/// Conflicts between two halvings of the activities.
const DECAY_INTERVAL: u64 = 128;
/// Passes over a component in search of pure literals, in alternating directions.
const MAX_PURE_ROUNDS: usize = 16;

/// A component that is being counted.
struct Frame {
    component: Component,
    /// The decision level to return to.
    level: usize,
    decision: Lit,
    /// The count of the first branch, once the second has begun.
    first: Option<Amount>,
    branch: Branch,
}

/// The components that a decision leaves.
struct Branch {
    /// The product of those counted so far.
    product: Amount,
    /// The others are in `pending` from this index on.
    pending_from: usize,
    keys_from: usize,
    started: u64,
}

pub(super) struct Counter {
    engine: Engine,
    learner: Learner,
    splitter: Splitter,
    cache: Cache,
    max_key_bytes: usize,
    shown: Vec<bool>,
    /// The part of each variable's score that comes from the tree decomposition.
    priorities: Vec<f64>,
    activities: Vec<f32>,
    conflicts: u64,
    frames: Vec<Frame>,
    pending: Vec<Component>,
}

impl Counter {
    pub fn new(problem: Problem, cache_bytes: usize, meter: &mut Meter) -> Result<Self, Stopped> {
        let mut engine = Engine::new(&problem, meter)?;
        // A search that may jump back and restart refutes far sooner than this one.
        let unprojected = Problem {
            clauses: problem.clauses.clone(),
            shown: vec![true; problem.num_vars()],
            dependent: problem.dependent.clone(),
        };
        engine.is_refuted |=
            Walk::new(&unprojected, meter)?.advance(u64::MAX, meter)? != State::Found;
        Ok(Self {
            learner: Learner::new(&engine),
            engine,
            splitter: Splitter::new(&problem),
            cache: Cache::new(cache_bytes),
            max_key_bytes: cache_bytes / 4,
            priorities: decomposition::priorities(&problem, meter)?,
            activities: vec![0.0; problem.num_vars()],
            shown: problem.shown,
            conflicts: 0,
            frames: Vec::new(),
            pending: Vec::new(),
        })
    }

    pub fn count(mut self, meter: &mut Meter) -> Result<BigUint, Stopped> {
        if self.engine.is_refuted {
            return Ok(BigUint::ZERO);
        }
        let mut root = self.open(Some(0..self.shown.len()));
        loop {
            if meter.is_due() {
                meter.fraction = Some(self.fraction_done());
            }
            meter.spend(1 + std::mem::take(&mut self.splitter.ticks))?;
            let branch = self.frames.last().map_or(&root, |frame| &frame.branch);
            if !branch.product.is_zero() && self.pending.len() > branch.pending_from {
                let component = self.pending.pop().expect("one is pending");
                let (level, decision) = (self.engine.level(), self.choose(&component));
                meter.stats.decisions += 1;
                let branch = self.descend(decision, &component, meter);
                self.frames.push(Frame { component, level, decision, first: None, branch });
            } else if let Some(frame) = self.frames.pop() {
                if let Some(count) = self.close(frame, meter) {
                    let parent =
                        self.frames.last_mut().map_or(&mut root, |frame| &mut frame.branch);
                    parent.product.multiply(&count);
                    meter.spend((parent.product.heap_bytes() + count.heap_bytes()) / 32)?;
                }
            } else {
                return Ok(root.product.into_big());
            }
        }
    }

    /// Ends the frame's branch. Returns the component's count, or starts its second branch.
    fn close(&mut self, mut frame: Frame, meter: &mut Meter) -> Option<Amount> {
        let Branch { product: mut count, pending_from, keys_from, started } = frame.branch;
        if count.is_zero() {
            self.cache.forget_since(started);
        }
        self.pending.truncate(pending_from);
        self.splitter.keys.truncate(keys_from);
        self.engine.backtrack(frame.level);
        match &frame.first {
            Some(first) => count.add(first),
            // With only hidden variables left, one model is as good as many.
            None if !self.shown[frame.decision.var().index()] && !count.is_zero() => {}
            None => {
                frame.first = Some(count);
                frame.branch = self.descend(!frame.decision, &frame.component, meter);
                self.frames.push(frame);
                return None;
            }
        }
        if !frame.component.key.is_empty() {
            self.cache.insert(&self.splitter.keys[frame.component.key], count.clone());
        }
        Some(count)
    }

    fn descend(&mut self, decision: Lit, component: &Component, meter: &mut Meter) -> Branch {
        self.engine.decide(decision);
        let conflict = self.engine.reassert(meter.stats);
        let Some(conflict) = conflict.or_else(|| self.assign_pure(component, meter)) else {
            return self.open(Some(component.vars.clone()));
        };
        meter.stats.conflicts += 1;
        self.conflicts += 1;
        self.learner.learn(&mut self.engine, conflict, self.conflicts);
        self.learner.involved.iter().for_each(|var| self.activities[var.index()] += 1.0);
        if self.conflicts.is_multiple_of(DECAY_INTERVAL) {
            // The offset keeps idle activities away from the slow subnormal numbers.
            self.activities.iter_mut().for_each(|activity| *activity = *activity / 2.0 + 1e-9);
        }
        self.open(None)
    }

    /// Makes pure hidden literals true. That keeps the count, and clears away what a one-sided
    /// encoding leaves behind, so that equal subproblems get equal keys.
    fn assign_pure(&mut self, component: &Component, meter: &mut Meter) -> Option<Conflict> {
        let (Range { start, end }, mut level) = (component.vars.clone(), 0);
        for round in 0..MAX_PURE_ROUNDS {
            if std::mem::replace(&mut level, self.engine.level()) == self.engine.level() {
                break;
            }
            for step in 0..end - start {
                let var =
                    self.splitter.vars[if round % 2 == 0 { start + step } else { end - 1 - step }];
                if !self.shown[var.index()]
                    && self.engine.is_free(var)
                    && let Some(literal) = self.splitter.pure_literal(var, &self.engine)
                {
                    self.engine.decide(literal);
                    if let conflict @ Some(_) = self.engine.reassert(meter.stats) {
                        return conflict;
                    }
                }
            }
        }
        None
    }

    /// Starts a branch on what is left of `vars`; without them, a branch that has no model.
    fn open(&mut self, vars: Option<Range<usize>>) -> Branch {
        let (pending_from, keys_from) = (self.pending.len(), self.splitter.keys.len());
        let product = vars.map_or(Amount::ZERO, |vars| {
            self.splitter.split(
                vars,
                &self.engine,
                &self.shown,
                &mut self.pending,
                |key, product| self.cache.get(key).map(|count| product.multiply(count)).is_some(),
            )
        });
        let parts = &mut self.pending[pending_from..];
        // Small parts first: if one has no model, little work is lost.
        parts.sort_unstable_by_key(|part| std::cmp::Reverse(part.vars.len()));
        // The keys along a very deep path would take quadratic memory.
        if self.splitter.keys.len() > self.max_key_bytes {
            self.splitter.keys.truncate(keys_from);
            parts.iter_mut().for_each(|part| part.key = 0..0);
        }
        Branch { product, pending_from, keys_from, started: self.cache.now() }
    }

    fn choose(&self, component: &Component) -> Lit {
        let score = |var: usize| {
            let local = f64::from(self.activities[var]) + f64::from(self.splitter.frequencies[var]);
            (self.shown[var], self.priorities[var] + local)
        };
        let scored =
            self.splitter.vars[component.vars.clone()].iter().map(|v| (score(v.index()), v));
        let best = scored.reduce(|best, next| if next.0 > best.0 { next } else { best });
        best.expect("a component has variables").1.positive()
    }

    /// Takes the two branches of each decision as equal, and ignores all but the last component.
    fn fraction_done(&self) -> f64 {
        let depths = (1..50).zip(&self.frames).take_while(|(_, f)| f.branch.pending_from == 0);
        depths.filter(|(_, frame)| frame.first.is_some()).map(|(depth, _)| 0.5f64.powi(depth)).sum()
    }
}
