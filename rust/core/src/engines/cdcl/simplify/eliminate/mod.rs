//! Bounded variable elimination (Eén and Biere), with subsumption in between.
//!
//! While it runs, every irredundant clause lies in the arena, binary ones too, and has full
//! occurrence lists instead of watches. Learned clauses wait until the final rebuild.

mod gates;
mod occurrences;
mod resolve;
mod subsume;

use occurrences::Occurrence;

use crate::base::{ClauseRef, Control, Heap, Lit, Var};
use crate::engines::cdcl::data::{Buckets, Unchecked};
use crate::engines::cdcl::engine::{Engine, Refuted};

const ROUNDS: usize = 3;
const TICKS_PER_WORD: u64 = 8;

struct Eliminator<'a> {
    engine: &'a mut Engine,
    /// May still list deleted clauses.
    occurrences: Buckets<Occurrence>,
    /// The size of the arena and the lists at which to compact them.
    collect_at: usize,
    /// The live clauses of each literal.
    counts: Unchecked<Lit, u32>,
    /// The variables to try, cheapest first.
    order: Heap,
    /// Variables whose counts changed since `order` was updated.
    touched: Vec<Var>,
    is_touched: Unchecked<Var, bool>,
    /// Clauses that may subsume others.
    subsumers: Vec<ClauseRef>,
    /// The units before this trail position have been applied to the clauses.
    applied_units: usize,
    /// The clauses of the pivot and of its negation, those of a gate first.
    sides: [Vec<ClauseRef>; 2],
    masks: Vec<u128>,
    resolvents: Vec<Lit>,
    resolvent_ends: Vec<usize>,
    scratch: Vec<Lit>,
}

impl Engine {
    pub(super) fn eliminate(&mut self, budget: u64, control: &mut Control) -> Result<(), Refuted> {
        if !self.options.eliminate || self.must_stop(control) {
            return Ok(());
        }
        let mut eliminator = Eliminator::new(self)?;
        // Building the lists costs in proportion to the formula, so allow as much to use them.
        let engine = &eliminator.engine;
        let limit = engine.stats.ticks + budget + TICKS_PER_WORD * engine.formula_size();
        let is_complete = eliminator.run(limit, control)?;
        let (state, most) = (&mut self.simplification, self.options.eliminate_growth as usize);
        if is_complete && state.growth_bound < most {
            state.growth_bound = (2 * state.growth_bound).clamp(1, most);
            self.flags.iter_mut().for_each(|flags| flags.eliminate_tried = false);
        }
        self.rebuild()
    }
}

impl Eliminator<'_> {
    /// Tells whether every candidate was tried.
    fn run(&mut self, limit: u64, control: &mut Control) -> Result<bool, Refuted> {
        for var in self.engine.vars() {
            if !self.engine.flags[var].eliminate_tried {
                self.touch(var);
            }
        }
        for _ in 0..ROUNDS {
            self.queue_subsumers();
            let share = self.engine.stats.ticks + limit.saturating_sub(self.engine.stats.ticks) / 3;
            self.subsume_queued(share, control)?;
            self.update_order();
            if self.order.peek().is_none() {
                break;
            }
            while let Some(var) = self.order.pop() {
                if self.engine.is_spent(limit, control) {
                    return Ok(false);
                }
                self.engine.flags[var].eliminate_tried = true;
                if self.engine.trail.is_free(var) && self.try_eliminate(var)? {
                    self.subsume_queued(limit, control)?;
                    self.update_order();
                    self.collect_garbage_if_due();
                }
            }
        }
        Ok(true)
    }

    #[inline]
    fn touch(&mut self, var: Var) {
        if !std::mem::replace(&mut self.is_touched[var], true) {
            self.touched.push(var);
        }
    }

    fn update_order(&mut self) {
        self.engine.stats.ticks += self.touched.len() as u64;
        for var in self.touched.drain(..) {
            self.is_touched[var] = false;
            let flags = self.engine.flags[var];
            if flags.removed || flags.is_frozen() {
                continue;
            }
            let (p, q) = (self.counts[var.positive()], self.counts[!var.positive()]);
            let (p, q) = (f64::from(p), f64::from(q));
            self.order.set_score(var, 1.0 / ((p + 1.0) * (q + 1.0)));
            if !flags.eliminate_tried {
                self.order.insert(var);
            }
        }
    }
}
