//! Limits, interruption and progress reports for anything that can run long.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::base::memory::Margin;
use crate::base::{Shortage, Stats};

/// Short enough for Ctrl-C to feel immediate, long enough for the callback to cost nothing.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// What a running job can tell about itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress<'a> {
    pub stats: Option<&'a Stats>,
    /// The share of the work that is done, where that is known.
    pub fraction: Option<f64>,
}

/// The job was stopped by its [`Control`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

impl fmt::Display for Stopped {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("stopped by a limit or an interruption")
    }
}

impl std::error::Error for Stopped {}

/// Decides when a job must stop. The default never stops it; once it says stop, it keeps saying so.
#[derive(Default)]
pub struct Control<'a> {
    pub deadline: Option<Instant>,
    /// Conflicts allowed to each search.
    pub conflicts: Option<u64>,
    /// Propagations allowed to each search.
    pub propagations: Option<u64>,
    /// Stops the job when set, from any thread.
    pub interrupt: Option<&'a AtomicBool>,
    /// Called about every 20 ms on the calling thread, with the furthest counters; `true` stops the job.
    pub poll: Option<&'a mut dyn FnMut(Progress<'_>) -> bool>,
    next_poll: Option<Instant>,
    stats: Option<Stats>,
    margin: Margin,
    stopped: bool,
    shortage: Option<Shortage>,
}

impl Control<'_> {
    /// No limit, no interruption and no reports.
    pub fn unlimited() -> Self {
        Self::default()
    }

    /// Reads the clock, so call it about once a millisecond and not in an inner loop.
    pub fn check(&mut self, progress: Progress<'_>) -> Result<(), Stopped> {
        // Searches that take turns report their own counters between the totals.
        if let Some(stats) = progress.stats
            && self.stats.is_none_or(|known| known.ticks <= stats.ticks)
        {
            self.stats = Some(*stats);
        }
        self.stopped = self.stopped || self.is_due(progress.fraction);
        if self.stopped { Err(Stopped) } else { Ok(()) }
    }

    /// The furthest counters that a [`check`](Self::check) was given.
    pub fn stats(&self) -> Option<Stats> {
        self.stats
    }

    /// Whether an earlier [`check`](Self::check) said stop.
    pub fn has_stopped(&self) -> bool {
        self.stopped
    }

    /// Why the job was stopped, if that was for lack of room.
    pub fn shortage(&self) -> Option<Shortage> {
        self.shortage
    }

    /// Stops the job unless there is `room`.
    pub fn require(&mut self, room: Result<(), Shortage>) -> Result<(), Stopped> {
        room.map_err(|shortage| {
            (self.stopped, self.shortage) = (true, Some(shortage));
            Stopped
        })
    }

    fn is_due(&mut self, fraction: Option<f64>) -> bool {
        if self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return true;
        }
        if self.deadline.is_none() && self.poll.is_none() {
            return false;
        }
        let now = Instant::now();
        if self.deadline.is_some_and(|deadline| now >= deadline) {
            return true;
        }
        let room = self.margin.check(now);
        if self.require(room).is_err() {
            return true;
        }
        if now < *self.next_poll.get_or_insert(now + POLL_INTERVAL) {
            return false;
        }
        self.next_poll = Some(now + POLL_INTERVAL);
        self.poll
            .as_mut()
            .is_some_and(|poll| poll(Progress { stats: self.stats.as_ref(), fraction }))
    }
}
