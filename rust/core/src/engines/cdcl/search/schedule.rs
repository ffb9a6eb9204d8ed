//! When periodic jobs are due.

use crate::base::Options;

/// Starts at 1 for the first run of a job, and grows very slowly.
pub fn slow_log(count: u64) -> f64 {
    (count as f64 + 9.0).log10()
}

#[derive(Clone, Default)]
pub struct Schedules {
    /// Ends the periods of focused mode.
    pub focused: Schedule,
    pub bursts: Schedule,
    pub reduce: Schedule,
    pub reorder: Schedule,
    pub rephase: Schedule,
    pub probe: Schedule,
    pub eliminate: Schedule,
}

impl Schedules {
    pub fn new(options: &Options) -> Self {
        let after = |conflicts: u64| Schedule { count: 0, due: conflicts.max(1) };
        Self {
            focused: after(options.mode_interval),
            bursts: after(0),
            reduce: after(options.reduce_interval),
            reorder: after(options.reorder_interval),
            rephase: after(options.rephase_interval),
            probe: after(options.probe_interval),
            eliminate: after(options.eliminate_interval),
        }
    }
}

/// A job that runs at growing intervals of conflicts.
#[derive(Clone, Copy, Default)]
pub struct Schedule {
    pub count: u64,
    due: u64,
}

impl Schedule {
    #[inline(always)]
    pub fn is_due(&self, conflicts: u64) -> bool {
        conflicts >= self.due
    }

    /// A schedule that starts afresh, from no conflicts, but is first due when this one would be.
    pub fn restarted(self, conflicts: u64) -> Self {
        Self { count: 0, due: self.due.saturating_sub(conflicts).max(1) }
    }

    /// Counts a run, and sets the next one from the new count.
    pub fn advance(&mut self, conflicts: u64, gap: impl FnOnce(u64) -> f64) {
        self.count += 1;
        // Even the shortest intervals must grow, or the search might never end.
        self.due = conflicts + (gap(self.count) as u64).max(1).max(self.count / 4);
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
