//! Alternating between two kinds of search (Oh).
//!
//! Focused mode restarts often and is good at refuting. Stable mode restarts rarely, follows
//! target phases and is good at finding models. They share the ticks in a fixed ratio.

use super::{Backoff, slow_log};
use crate::base::Options;
use crate::engines::cdcl::data::Average;
use crate::engines::cdcl::engine::Engine;

#[derive(Clone, Default)]
pub struct Mode {
    pub is_stable: bool,
    /// Whether to stay stable or to stay focused, while other threads take the other mode.
    pub pinned: Option<bool>,
    pub score_increment: f64,
    /// The value of all decisions in this period, if it has one.
    pub uniform_phase: Option<bool>,
    /// Decisions are random up to this many conflicts.
    pub random_until: u64,
    /// What tells whether to bump reasons.
    pub decisions_per_conflict: Average<10_000>,
    pub decisions_at_conflict: u64,
    pub reason_bumps: Backoff,
    /// Whether [`decide_last`](Engine::decide_last) is in force.
    pub has_late_variables: bool,
    /// In search ticks: when the focused period began, or when the stable one ends.
    pub boundary: u64,
}

impl Engine {
    /// Whether to bump reasons, reorder, and decide at random or with uniform phases. Those only pay in
    /// long searches, and would undo the order and the phases that a caller has set up.
    #[inline]
    pub(super) fn is_long_search(&self) -> bool {
        self.stats.conflicts >= self.options.long_search
            && self.assumptions.is_empty()
            && !self.is_inner
            && !self.phases.has_forced
    }

    #[inline]
    pub(super) fn is_mode_switch_due(&self) -> bool {
        if let Some(is_stable) = self.mode.pinned {
            self.mode.is_stable != is_stable
        } else if self.mode.is_stable {
            self.search_ticks() >= self.mode.boundary
        } else {
            self.schedules.focused.is_due(self.stats.conflicts)
        }
    }

    pub(super) fn switch_mode(&mut self) {
        let now = self.search_ticks();
        let may_be_uniform = self.options.uniform_phases && self.is_long_search();
        let (mode, first) = (&mut self.mode, self.options.mode_interval as f64);
        if mode.is_stable {
            let length = |count| first * count as f64 * slow_log(count).powi(4);
            self.schedules.focused.advance(self.stats.conflicts, length);
            mode.boundary = now;
        } else {
            let Options { costly_stable, stable_share, .. } = self.options;
            let share = if self.propagators.are_costly { costly_stable } else { stable_share };
            mode.boundary = now + share * now.saturating_sub(mode.boundary) / 100;
        }
        mode.is_stable = !mode.is_stable;
        mode.uniform_phase = match self.schedules.focused.count % 8 {
            _ if mode.is_stable || !may_be_uniform => None,
            1 => Some(true),
            3 => Some(false),
            _ => None,
        };
        self.options.credit(|all| &all.uniform_phases, mode.uniform_phase.is_some());
        self.refill_decision_order();
        self.restarts.luby = Default::default();
        self.schedule_restart();
    }
}
