//! Alternating between two kinds of search (Oh).
//!
//! Focused mode restarts often and is good at refuting. Stable mode restarts rarely, follows
//! target phases and is good at finding models. Each gets the same number of ticks.

use super::{Backoff, Schedule, slow_log};
use crate::base::Options;
use crate::engines::cdcl::data::Average;
use crate::engines::cdcl::engine::Engine;

const FOCUSED_CONFLICTS: f64 = 1000.0;
const LONG_SEARCH: u64 = 100_000;

#[derive(Clone)]
pub struct Mode {
    pub is_stable: bool,
    /// Whether to stay stable or to stay focused, while other threads take the other mode.
    pub pinned: Option<bool>,
    pub score_increment: f64,
    /// The value of all decisions in this period, if it has one.
    pub uniform_phase: Option<bool>,
    /// Decisions are random up to this many conflicts, and again from `bursts` on.
    pub random_until: u64,
    pub bursts: Schedule,
    /// What tells whether to bump reasons.
    pub decisions_per_conflict: Average,
    pub decisions_at_conflict: u64,
    pub reason_bumps: Backoff,
    /// Whether [`decide_last`](Engine::decide_last) is in force.
    pub has_late_variables: bool,
    /// Ends the focused periods.
    focused: Schedule,
    /// In search ticks: when the focused period began, or when the stable one ends.
    boundary: u64,
}

impl Mode {
    pub fn new(options: &Options) -> Self {
        Self {
            is_stable: false,
            pinned: None,
            score_increment: 1.0,
            uniform_phase: None,
            random_until: 0,
            bursts: Schedule::after(0.0, options),
            decisions_per_conflict: Average::over(1e4),
            decisions_at_conflict: 0,
            reason_bumps: Backoff::default(),
            has_late_variables: false,
            focused: Schedule::after(FOCUSED_CONFLICTS, options),
            boundary: 0,
        }
    }
}

impl Engine {
    /// Whether to bump reasons, reorder, and decide at random or with uniform phases. Those only pay in
    /// long searches, and would undo the order and the phases that a caller has set up.
    #[inline]
    pub(super) fn is_long_search(&self) -> bool {
        self.stats.conflicts.saturating_mul(self.options.hurry.pow(2)) >= LONG_SEARCH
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
            self.mode.focused.is_due(self.stats.conflicts)
        }
    }

    pub(super) fn switch_mode(&mut self) {
        let now = self.search_ticks();
        let may_be_uniform = self.options.uniform_phases && self.is_long_search();
        let mode = &mut self.mode;
        if mode.is_stable {
            let length = |count| FOCUSED_CONFLICTS * count as f64 * slow_log(count).powi(4);
            mode.focused.advance(self.stats.conflicts, &self.options, length);
            mode.boundary = now;
        } else {
            mode.boundary = now + now.saturating_sub(mode.boundary);
        }
        mode.is_stable = !mode.is_stable;
        mode.uniform_phase = match mode.focused.count % 8 {
            _ if mode.is_stable || !may_be_uniform => None,
            1 => Some(true),
            3 => Some(false),
            _ => None,
        };
        self.refill_decision_order();
        self.reset_restarts();
    }
}
