//! Restarts: by glue averages in focused mode, by reluctant doubling (Knuth) in stable mode.

use super::slow_log;
use crate::engines::cdcl::data::Average;
use crate::engines::cdcl::engine::Engine;

/// Restart when recent clauses are this much worse than usual.
const MARGIN: f64 = 1.1;
const STABLE_UNIT: u64 = 1024;
const MAX_STABLE_UNITS: u64 = 1024;

#[derive(Clone)]
pub struct Restarts {
    recent_glue: Average,
    usual_glue: Average,
    /// No restart comes before this many conflicts.
    pub earliest: u64,
    /// The state of reluctant doubling, whose second part runs through the Luby sequence.
    luby: (u64, u64),
}

impl Default for Restarts {
    fn default() -> Self {
        let (recent_glue, usual_glue) = (Average::over(33.0), Average::over(1e5));
        Self { recent_glue, usual_glue, earliest: 1, luby: (1, 1) }
    }
}

impl Engine {
    pub(super) fn note_conflict_for_restarts(&mut self, glue: u32) {
        if !self.mode.is_stable {
            self.restarts.recent_glue.update(glue.into());
            self.restarts.usual_glue.update(glue.into());
        }
    }

    #[inline]
    pub(super) fn is_restart_due(&self) -> bool {
        let restarts = &self.restarts;
        self.stats.conflicts >= restarts.earliest
            && self.trail.level() as usize > self.assumptions.len()
            && (self.mode.is_stable
                || restarts.recent_glue.get() >= MARGIN * restarts.usual_glue.get())
    }

    pub(super) fn restart(&mut self) {
        self.stats.restarts += 1;
        let mut level = self.reusable_level();
        if self.begin_random_burst() {
            level = self.assumptions.len() as u32;
        }
        self.backtrack(level);
        if self.mode.is_stable {
            let (u, v) = self.restarts.luby;
            let next = if u & u.wrapping_neg() == v { (u + 1, 1) } else { (u, 2 * v) };
            self.restarts.luby = if next.1 > MAX_STABLE_UNITS { (1, 1) } else { next };
        }
        self.schedule_restart();
    }

    pub(super) fn reset_restarts(&mut self) {
        self.restarts.luby = (1, 1);
        self.schedule_restart();
    }

    fn schedule_restart(&mut self) {
        let gap = if self.mode.is_stable {
            self.restarts.luby.1 * STABLE_UNIT / self.options.hurry
        } else {
            slow_log(self.stats.restarts) as u64
        };
        self.restarts.earliest = self.stats.conflicts + gap.max(1);
    }

    /// The decisions that outrank the next one would be taken again (van der Tak and others).
    fn reusable_level(&mut self) -> u32 {
        let mut level = self.assumptions.len() as u32;
        if self.options.reuse_trail {
            let next = self.next_variable();
            let outranks = |var| match self.mode.is_stable {
                true => self.heap.score(var) > self.heap.score(next),
                false => self.queue.stamp(var) > self.queue.stamp(next),
            };
            while level < self.trail.level() && outranks(self.trail.decision(level + 1).var()) {
                level += 1;
            }
        }
        level
    }
}
