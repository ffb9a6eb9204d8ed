//! Counting work, and stopping when told to.

use crate::base::{Control, Progress, Stats, Stopped};

/// Ticks between two looks at the clock.
const CHECK_INTERVAL: u64 = 100_000;

pub(super) struct Meter<'a, 'c> {
    pub control: &'a mut Control<'c>,
    pub stats: &'a mut Stats,
    pub fraction: Option<f64>,
    start: Stats,
    next_check: u64,
}

impl<'a, 'c> Meter<'a, 'c> {
    pub fn new(control: &'a mut Control<'c>, stats: &'a mut Stats) -> Self {
        Self { start: *stats, control, stats, fraction: None, next_check: 0 }
    }

    /// The ticks since this meter was made.
    pub fn ticks(&self) -> u64 {
        self.stats.ticks - self.start.ticks
    }

    /// Whether the next [`spend`](Self::spend) will report progress.
    pub fn is_due(&self) -> bool {
        self.stats.ticks >= self.next_check
    }

    #[inline]
    pub fn spend(&mut self, ticks: usize) -> Result<(), Stopped> {
        let (control, stats, start) = (&*self.control, &*self.stats, &self.start);
        if control.conflicts.is_some_and(|max| stats.conflicts - start.conflicts >= max.max(1))
            || control.propagations.is_some_and(|max| stats.propagations - start.propagations > max)
        {
            return Err(Stopped);
        }
        if self.is_due() {
            self.next_check = self.stats.ticks + CHECK_INTERVAL;
            self.control.check(Progress { stats: Some(self.stats), fraction: self.fraction })?;
        }
        self.stats.ticks += ticks as u64;
        Ok(())
    }
}
