//! Alternating between two kinds of search (Oh).
//!
//! Focused mode restarts often and is good at refuting. Stable mode restarts rarely, follows
//! target phases and is good at finding models. Each gets the same number of ticks.

use super::{Schedule, slow_log};
use crate::cdcl::Options;
use crate::cdcl::engine::Engine;

const FOCUSED_CONFLICTS: f64 = 1000.0;

#[derive(Clone)]
pub struct Mode {
    pub is_stable: bool,
    /// Whether to stay stable or to stay focused, while other threads take the other mode.
    pub pinned: Option<bool>,
    pub score_increment: f64,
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
            focused: Schedule::after(FOCUSED_CONFLICTS, options),
            boundary: 0,
        }
    }
}

impl Engine {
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
        let mode = &mut self.mode;
        if mode.is_stable {
            let length = |count| FOCUSED_CONFLICTS * count as f64 * slow_log(count).powi(4);
            mode.focused.advance(self.stats.conflicts, &self.options, length);
            mode.boundary = now;
        } else {
            mode.boundary = now + now.saturating_sub(mode.boundary);
        }
        mode.is_stable = !mode.is_stable;
        self.refill_decision_order();
        self.reset_restarts();
    }
}
