//! Restarts: by glue averages in focused mode, by reluctant doubling (Knuth) in stable mode.

use super::slow_log;
use crate::base::Luby;
use crate::engines::cdcl::data::Average;
use crate::engines::cdcl::engine::Engine;

const MAX_STABLE_UNITS: u64 = 1024;

#[derive(Clone, Default)]
pub struct Restarts {
    recent_glue: Average<33>,
    usual_glue: Average<100_000>,
    /// No restart comes before this many conflicts.
    pub earliest: u64,
    pub(super) luby: Luby,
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
        let (restarts, margin) = (&self.restarts, self.options.restart_margin as f64 / 100.0);
        self.stats.conflicts >= restarts.earliest.max(1)
            && self.trail.level() as usize > self.assumptions.len()
            && (self.mode.is_stable
                || restarts.recent_glue.get() >= margin * restarts.usual_glue.get())
    }

    pub(super) fn restart(&mut self) {
        self.stats.restarts += 1;
        let mut level = self.reusable_level();
        if self.begin_random_burst() {
            level = self.assumptions.len() as u32;
        }
        self.options.credit(|all| &all.reuse_trail, level as usize - self.assumptions.len());
        self.backtrack(level);
        if self.mode.is_stable && self.restarts.luby.advance() > MAX_STABLE_UNITS {
            self.restarts.luby = Luby::default();
        }
        self.schedule_restart();
    }

    pub(super) fn schedule_restart(&mut self) {
        let gap = if self.mode.is_stable {
            self.restarts.luby.value() * self.options.stable_restart
        } else if self.propagators.are_costly {
            self.options.costly_restart
        } else {
            self.options.restart_gap * slow_log(self.stats.restarts) as u64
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
