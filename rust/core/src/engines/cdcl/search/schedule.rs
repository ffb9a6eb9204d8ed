//! When periodic jobs are due.

use crate::base::Options;

/// Starts at 1 for the first run of a job, and grows very slowly.
pub fn slow_log(count: u64) -> f64 {
    (count as f64 + 9.0).log10()
}

/// A job that runs at growing intervals of conflicts.
#[derive(Clone, Copy)]
pub struct Schedule {
    pub count: u64,
    due: u64,
}

impl Schedule {
    pub fn after(conflicts: f64, options: &Options) -> Self {
        Self { count: 0, due: (conflicts as u64 / options.hurry).max(1) }
    }

    #[inline(always)]
    pub fn is_due(&self, conflicts: u64) -> bool {
        conflicts >= self.due
    }

    /// A schedule that starts afresh, from no conflicts, but is first due when this one would be.
    pub fn restarted(self, conflicts: u64) -> Self {
        Self { count: 0, due: self.due.saturating_sub(conflicts).max(1) }
    }

    /// Counts a run, and sets the next one from the new count.
    pub fn advance(&mut self, conflicts: u64, options: &Options, gap: impl FnOnce(u64) -> f64) {
        self.count += 1;
        // Even hurried intervals must grow, or the search might never end.
        self.due = conflicts + Self::after(gap(self.count), options).due.max(self.count / 4);
    }
}

/// Skips a technique more often the more often it fails.
#[derive(Clone, Copy, Default)]
pub struct Backoff {
    penalty: u32,
    skips_left: u32,
}

impl Backoff {
    /// Whether to run this time.
    pub fn is_ready(&mut self) -> bool {
        let is_ready = self.skips_left == 0;
        self.skips_left = self.skips_left.saturating_sub(1);
        is_ready
    }

    pub fn record(&mut self, has_paid: bool) {
        self.penalty = if has_paid { self.penalty / 2 } else { self.penalty + 1 };
        self.skips_left = self.penalty;
    }
}
