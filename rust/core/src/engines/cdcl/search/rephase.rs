//! Resetting the saved phases in stable mode, in turn to intensify and to diversify the search.

use super::{Schedule, slow_log};
use crate::base::{Control, Options};
use crate::engines::cdcl::engine::{Engine, Refuted};

const INTERVAL: f64 = 1000.0;

#[derive(Clone, Copy)]
enum Source {
    Best,
    Walk,
    Constant(bool),
}

const CYCLE: [Source; 6] = [
    Source::Best,
    Source::Walk,
    Source::Constant(false),
    Source::Best,
    Source::Walk,
    Source::Constant(true),
];

#[derive(Clone)]
pub struct Rephasing {
    schedule: Schedule,
    pub(super) search_ticks_at_walk: u64,
    pub is_lucky_due: bool,
}

impl Rephasing {
    pub fn new(options: &Options) -> Self {
        let schedule = Schedule::after(INTERVAL, options);
        Self { schedule, search_ticks_at_walk: 0, is_lucky_due: options.lucky }
    }
}

impl Engine {
    #[inline]
    pub(super) fn is_rephase_due(&self) -> bool {
        self.mode.is_stable
            && self.rephasing.schedule.is_due(self.stats.conflicts)
            && self.options.rephase
    }

    pub(super) fn rephase(&mut self, control: &mut Control) -> Result<(), Refuted> {
        let source = CYCLE[self.rephasing.schedule.count as usize % CYCLE.len()];
        let gap = |count| INTERVAL * count as f64 * slow_log(count).powi(3);
        self.rephasing.schedule.advance(self.stats.conflicts, &self.options, gap);
        self.return_to_root()?;
        match source {
            Source::Best => {
                self.phases.all_mut().iter_mut().for_each(|p| p.saved = p.best.unwrap_or(p.saved));
                self.phases.best_len = 0;
            }
            Source::Walk if self.options.walk => self.walk(control),
            Source::Walk => {}
            Source::Constant(value) => {
                self.phases.all_mut().iter_mut().for_each(|phase| phase.saved = value);
            }
        }
        self.phases.all_mut().iter_mut().for_each(|phase| phase.target = Some(phase.saved));
        self.phases.target_len = 0;
        Ok(())
    }
}
