//! The search loop. Each technique that it calls has a file beside this one.

mod analyze;
mod assume;
mod bind;
mod bump;
mod decide;
mod learn;
mod local_search;
mod lucky;
mod minimize;
mod mode;
mod nearby;
mod phases;
mod propagate;
mod reduce;
mod reorder;
mod repair;
mod rephase;
mod restart;
mod schedule;

pub use analyze::Analysis;
pub use bind::Binding;
pub use mode::Mode;
pub use nearby::Nearby;
pub use phases::Phases;
pub use propagate::Batch;
pub use reduce::Reduction;
pub use repair::Repair;
pub use restart::Restarts;
pub use schedule::{Backoff, Schedules, slow_log};

use super::engine::{Engine, Refuted};
use super::room::Stage;
use crate::base::{Conflict, Control, Limits};

/// How a search ends when the clauses themselves are not refuted.
pub enum Ending {
    /// The trail is a model.
    Satisfied,
    /// These assumptions cannot hold together.
    Failed(Vec<i32>),
    Stopped,
}

/// Watches a search. With `()` every call compiles to nothing.
pub trait Observer {
    fn propagated(&mut self, _: &Engine) {}
    fn conflict(&mut self, _: &Engine, _: Conflict) {}
    fn learned(&mut self, _: &Engine) {}
    fn maintained(&mut self, _: &Engine) {}

    /// Whether the observer wants the search to stop.
    fn is_full(&self) -> bool {
        false
    }
}

impl Observer for () {}

impl Engine {
    pub fn search(
        &mut self,
        limits: Limits,
        control: &mut Control,
        observer: &mut impl Observer,
    ) -> Result<Ending, Refuted> {
        if self.is_refuted {
            return Err(Refuted);
        }
        self.attach_pending();
        control.check_soon();
        self.propagators.begin_call();
        // The first restart is otherwise due at the first conflict.
        if self.propagators.are_costly && self.restarts.earliest == 0 {
            self.schedule_restart();
        }
        // Periodic jobs only fall due with conflicts, so most decisions need not ask them.
        let mut may_be_due = true;
        loop {
            let conflict = self.propagate_fully()?;
            observer.propagated(self);
            if let Some(conflict) = conflict {
                observer.conflict(self, conflict);
                self.analyze(conflict)?;
                observer.learned(self);
                may_be_due = true;
            } else if self.propagators.has_stopped {
                control.stop();
                return Ok(Ending::Stopped);
            } else if self.trail.is_complete() && !self.has_open_assumption() {
                if !self.undo_hidden_decisions()
                    && self.consult(|each, search| each.check(search))?
                {
                    return Ok(Ending::Satisfied);
                }
                may_be_due = true;
            } else if limits.are_reached(&self.stats)
                || self.must_stop(control)
                || observer.is_full()
            {
                return Ok(Ending::Stopped);
            } else if may_be_due {
                may_be_due = self.maintain(control)?;
                observer.maintained(self);
            } else if !self.has_open_assumption() {
                if self.binding.goes_first && self.decide_bound_variable() {
                    continue;
                }
                match self.consult(|each, search| each.decide(search))? {
                    true => self.decide(),
                    false => may_be_due = true,
                }
            } else if let Some(core) = self.decide_assumption() {
                return Ok(Ending::Failed(core));
            }
        }
    }

    /// Does the first periodic job that is due, and tells whether there was one.
    #[inline]
    fn maintain(&mut self, control: &mut Control) -> Result<bool, Refuted> {
        if self.is_lucky_due() {
            self.try_lucky_phases(control)?;
        } else if self.is_reduce_due() {
            if self.has_room(Stage::Search, control) {
                self.reduce()?;
            }
        } else if self.are_explanations_due() {
            self.drop_explanations();
        } else if self.is_mode_switch_due() {
            self.switch_mode();
        } else if self.is_restart_due() {
            self.restart();
        } else if self.is_reorder_due() {
            self.reorder()?;
        } else if self.is_rephase_due() {
            if self.has_room(Stage::Copy, control) {
                self.rephase(control)?;
            }
        } else if !self.keeps_clauses && self.is_simplify_due() {
            if self.has_room(Stage::Simplification, control) {
                self.simplify(control)?;
            }
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Undoes the levels above `level`, saving phases and making their variables decidable again.
    pub fn backtrack(&mut self, level: u32) {
        let Self { trail, phases, heap, queue, .. } = self;
        if self.mode.is_stable {
            trail.backtrack(level, |literal| {
                phases.save(literal);
                heap.insert(literal.var());
            });
        } else {
            trail.backtrack(level, |literal| {
                phases.save(literal);
                queue.unassigned(literal.var());
            });
        }
    }

    /// Undoes levels that were not chosen by [`decide`](Self::decide), and leaves the phases alone.
    pub fn backtrack_probe(&mut self, level: u32) {
        self.trail.backtrack(level, |_| {});
    }

    pub fn return_to_root(&mut self) -> Result<(), Refuted> {
        self.backtrack(0);
        self.propagate_root()
    }

    /// The same between calls, when clauses may be pending or refuted.
    pub fn resume_at_root(&mut self) -> Result<(), Refuted> {
        if self.is_refuted {
            return Err(Refuted);
        }
        self.attach_pending();
        self.return_to_root()
    }
}
