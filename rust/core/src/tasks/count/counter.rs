//! The counting search: branch, split into components, and remember their counts.
//!
//! Learned clauses follow from the whole input, so they can cut models from a component while
//! another one has none. As Sang, Bacchus, Beame, Kautz and Pitassi showed, it is enough to forget
//! all that was cached below a branch that turns out to have no model.

use std::ops::Range;

use super::amount::Amount;
use super::components::{Component, Mark, Splitter};
use super::engine::Engine;
use super::graph::{Graph, Node};
use super::learn::Learner;
use super::model_search::ModelSearch;
use super::problem::Problem;
use super::tally::{Product, Tally};
use super::witness::Witness;
use super::{Room, decomposition};
use crate::base::{Lit, Meter, Stopped};
use crate::tasks::TaskError;

/// Passes over a component in search of pure literals, in alternating directions.
const MAX_PURE_ROUNDS: usize = 16;

/// A component that is being counted.
struct Frame {
    component: Component,
    /// The decision level to return to.
    level: u32,
    decision: Lit,
    /// The count of the first branch, once the second has begun.
    first: Option<Product>,
    branch: Branch,
}

/// The components that a decision leaves.
struct Branch {
    /// The product of those counted so far.
    product: Product,
    /// The others are in `pending` from this index on.
    pending_from: usize,
    mark: Mark,
}

pub struct Counter {
    engine: Engine,
    learner: Learner,
    splitter: Splitter,
    tally: Tally,
    room: Room,
    /// The part of each variable's score that comes from the tree decomposition.
    priorities: Vec<f64>,
    /// Only if some variable of the clauses is hidden.
    witness: Option<Witness>,
    /// The branch that holds everything; `None` only while it is opened.
    root: Option<Branch>,
    frames: Vec<Frame>,
    pending: Vec<Component>,
}

/// The outcome of a search.
pub struct Counted {
    pub total: Amount,
    /// Empty unless it was given room.
    pub graph: Graph,
}

impl Counter {
    pub fn new(problem: &Problem, room: Room, meter: &mut Meter) -> Result<Self, Stopped> {
        let mut engine = Engine::new(problem, meter)?;
        // A search that may jump back and restart refutes far sooner than this one.
        let mut search = ModelSearch::new(problem, &vec![true; problem.num_vars()], meter)?;
        engine.is_refuted |= !search.advance(u64::MAX, meter)?;
        let mut counter = Self {
            learner: Learner::new(&engine),
            engine,
            splitter: Splitter::new(problem),
            priorities: decomposition::priorities(problem, meter)?,
            witness: problem.has_hidden().then(|| Witness::new(&search.engine)),
            tally: Tally::new(problem, room.cache_bytes, room.graph_bytes.is_some()),
            room,
            root: None,
            frames: Vec::new(),
            pending: Vec::new(),
        };
        counter.root =
            Some(counter.open((!counter.engine.is_refuted).then_some(0..problem.num_vars())));
        Ok(counter)
    }

    /// Searches until the meter shows `ticks`, and tells whether it is done.
    pub fn advance(&mut self, ticks: u64, meter: &mut Meter) -> Result<bool, TaskError> {
        while meter.spent() < ticks {
            if let (Some(limit), Some(graph)) = (self.room.graph_bytes, &self.tally.graph)
                && graph.bytes() > limit
            {
                return Err(TaskError::GraphTooLarge(limit));
            }
            meter.step(1 + std::mem::take(&mut self.splitter.ticks), || self.fraction_done())?;
            let branch = latest(&mut self.frames, &mut self.root);
            if !branch.product.amount.is_nothing() && self.pending.len() > branch.pending_from {
                let component = self.pending.pop().expect("one is pending");
                let (level, decision) = (self.engine.trail.level(), self.choose(&component));
                meter.stats.decisions += 1;
                let branch = self.descend(decision, &component, meter)?;
                self.frames.push(Frame { component, level, decision, first: None, branch });
            } else if let Some(frame) = self.frames.pop() {
                if let Some(count) = self.close(frame, meter)? {
                    let product = &mut latest(&mut self.frames, &mut self.root).product;
                    self.tally.take(product, &count);
                    meter.spend((product.amount.heap_bytes() + count.0.heap_bytes()) / 32)?;
                }
            } else {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The search must be done.
    pub fn finish(mut self) -> Counted {
        let total = self.tally.finish(self.root.expect("it was opened").product);
        Counted { total, graph: self.tally.graph.unwrap_or_default() }
    }

    /// Ends the frame's branch. Returns the component's count, or starts its second branch.
    fn close(
        &mut self,
        mut frame: Frame,
        meter: &mut Meter,
    ) -> Result<Option<(Amount, Node)>, Stopped> {
        let Branch { mut product, pending_from, mark } = frame.branch;
        self.tally.end(&mut product);
        self.pending.truncate(pending_from);
        self.splitter.restore(mark);
        self.engine.trail.backtrack(frame.level, drop);
        let count = match frame.first {
            Some(first) if !first.amount.is_nothing() => self.tally.sum(first, Some(product)),
            Some(_) => self.tally.sum(product, None),
            None => {
                frame.first = Some(product);
                frame.branch = self.descend(!frame.decision, &frame.component, meter)?;
                self.frames.push(frame);
                return Ok(None);
            }
        };
        if !frame.component.key.is_empty() {
            self.tally.remember(&self.splitter.keys[frame.component.key], &count);
        }
        Ok(Some(count))
    }

    fn descend(
        &mut self,
        decision: Lit,
        component: &Component,
        meter: &mut Meter,
    ) -> Result<Branch, Stopped> {
        let Self { engine, learner, splitter, .. } = self;
        engine.trail.decide(decision);
        if let Some(conflict) = engine.reassert(meter.stats) {
            meter.stats.conflicts += 1;
            learner.learn_and_score(engine, conflict);
            return Ok(self.open(None));
        }
        let vars = &splitter.vars[component.vars.clone()];
        if let Some(witness) = &mut self.witness {
            if witness.literal(decision.var()) != decision
                && !witness.renew(vars, engine, learner, meter)?
            {
                return Ok(self.open(None));
            }
            self.assign_pure(component, meter);
        }
        Ok(self.open(Some(component.vars.clone())))
    }

    /// Makes pure hidden literals true. That keeps the count, and clears away what a one-sided
    /// encoding leaves behind, so that equal subproblems get equal keys.
    fn assign_pure(&mut self, component: &Component, meter: &mut Meter) {
        let (Range { start, end }, mut level) = (component.vars.clone(), 0);
        for round in 0..MAX_PURE_ROUNDS {
            if std::mem::replace(&mut level, self.engine.trail.level()) == self.engine.trail.level()
            {
                break;
            }
            for step in 0..end - start {
                let var =
                    self.splitter.vars[if round % 2 == 0 { start + step } else { end - 1 - step }];
                if !self.tally.shown[var.index()]
                    && self.engine.trail.is_free(var)
                    && let Some(literal) = self.splitter.pure_literal(var, &self.engine)
                {
                    self.engine.trail.decide(literal);
                    self.witness.iter_mut().for_each(|witness| witness.set(literal));
                    assert!(self.engine.reassert(meter.stats).is_none(), "a pure literal is safe");
                }
            }
        }
    }

    /// Starts a branch on what is left of `vars`; without them, a branch that has no model.
    fn open(&mut self, vars: Option<Range<usize>>) -> Branch {
        let (pending_from, mark) = (self.pending.len(), self.splitter.mark());
        let mut product = self.tally.begin();
        match vars {
            Some(vars) => {
                let Self { splitter, engine, tally, pending, .. } = self;
                splitter.split(vars, engine, tally, &mut product, pending);
            }
            None => product.amount = Amount::NOTHING,
        }
        let parts = &mut self.pending[pending_from..];
        // Small parts first: if one has no model, little work is lost.
        parts.sort_unstable_by_key(|part| std::cmp::Reverse(part.vars.len()));
        // The keys along a very deep path would take quadratic memory.
        if self.splitter.keys.len() > self.room.cache_bytes / 4 {
            self.splitter.keys.truncate(mark.keys);
            parts.iter_mut().for_each(|part| part.key = 0..0);
        }
        Branch { product, pending_from, mark }
    }

    fn choose(&self, component: &Component) -> Lit {
        let (mut var, mut best) = (self.splitter.vars[component.vars.start], -1.0);
        // Slices of one length share a bounds check.
        let count = self.priorities.len();
        let (activities, shown) = (&self.learner.activities[..count], &self.tally.shown[..count]);
        let frequencies = &self.splitter.frequencies[..count];
        for &other in &self.splitter.vars[component.vars.clone()] {
            let index = other.index();
            let score =
                self.priorities[index] + f64::from(activities[index] + frequencies[index] as f32);
            if score > best && shown[index] {
                (var, best) = (other, score);
            }
        }
        self.witness.as_ref().map_or(var.positive(), |witness| witness.literal(var))
    }

    /// Takes the two branches of each decision as equal, and ignores all but the last component.
    fn fraction_done(&self) -> f64 {
        let depths = (1..50).zip(&self.frames).take_while(|(_, f)| f.branch.pending_from == 0);
        depths.filter(|(_, frame)| frame.first.is_some()).map(|(depth, _)| 0.5f64.powi(depth)).sum()
    }
}

fn latest<'a>(frames: &'a mut [Frame], root: &'a mut Option<Branch>) -> &'a mut Branch {
    frames.last_mut().map(|frame| &mut frame.branch).or(root.as_mut()).expect("the root is open")
}
