//! Resetting the saved phases in stable mode, in turn to intensify and to diversify the search.

use super::slow_log;
use crate::base::Control;
use crate::engines::cdcl::engine::{Engine, Refuted};

impl Engine {
    #[inline]
    pub(super) fn is_rephase_due(&self) -> bool {
        self.mode.is_stable
            && self.schedules.rephase.is_due(self.stats.conflicts)
            && self.options.rephase
    }

    pub(super) fn rephase(&mut self, control: &mut Control) -> Result<(), Refuted> {
        let (schedule, interval) = (&mut self.schedules.rephase, self.options.rephase_interval);
        // In turn: the best phases, local search, and one value for all.
        let (step, constant) = (schedule.count % 3, schedule.count % 6 == 5);
        let gap = |count| interval as f64 * count as f64 * slow_log(count).powi(3);
        schedule.advance(self.stats.conflicts, gap);
        self.return_to_root()?;
        if step == 0 {
            self.phases.best_len = 0;
        } else if step == 1 && self.options.improve_phases {
            self.improve_phases(control);
        }
        for phase in self.phases.all_mut() {
            let value = [phase.best.unwrap_or(phase.saved), phase.saved, constant][step as usize];
            self.options.credit(|all| &all.rephase, value != phase.saved);
            (phase.saved, phase.target) = (value, Some(value));
        }
        self.phases.target_len = 0;
        Ok(())
    }
}
