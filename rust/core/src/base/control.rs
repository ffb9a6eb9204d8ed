//! Limits, interruption and progress reports for anything that can run long.
//!
//! Work is counted in ticks, and the clock is read once in so many of them. A plain loop hands its
//! ticks to [`Control::spend`]. Work that belongs in the counters goes through a `Meter`, and an
//! engine that owns its counters asks [`Control::is_due`].

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::base::memory::Margin;
use crate::base::{Shortage, Stats};

/// Far from any count of ticks.
const LONG_AGO: u64 = 1 << 63;
/// Short enough for Ctrl-C to feel immediate, long enough for the callback to cost nothing.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// What a running job can tell about itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress<'a> {
    pub stats: Option<&'a Stats>,
    /// The share of the work that is done, where that is known.
    pub fraction: Option<f64>,
}

/// The job was stopped by its [`Control`], or has used up the ticks that it was allowed.
#[derive(Clone, Copy, Debug, thiserror::Error, PartialEq, Eq)]
#[error("stopped by a limit or an interruption")]
pub struct Stopped;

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
    /// The ticks that were [spent](Self::spend).
    spent: u64,
    /// What the counter of ticks showed that last led to a check.
    checked_at: u64,
    next_poll: Option<Instant>,
    stats: Option<Stats>,
    margin: Margin,
    stopped: bool,
    shortage: Option<Shortage>,
}

impl Control<'_> {
    /// Ticks between two looks at the clock: about a millisecond.
    pub(crate) const CHECK_INTERVAL: u64 = 40_000;

    /// No limit, no interruption and no reports.
    pub fn unlimited() -> Self {
        Self::default()
    }

    /// Counts work that no [`Stats`] records, and checks when that is due. Cheap enough for any loop.
    #[inline]
    pub fn spend(&mut self, ticks: usize) -> Result<(), Stopped> {
        self.spend_towards(ticks, None)
    }

    /// The same for a job that knows the share of it that is done.
    #[inline]
    pub fn spend_towards(&mut self, ticks: usize, fraction: Option<f64>) -> Result<(), Stopped> {
        self.spent += ticks as u64;
        match self.is_due(self.spent) {
            true => self.report_at(self.spent, Progress { stats: None, fraction }),
            false => Ok(()),
        }
    }

    /// Whether work whose counter shows `ticks` should [report](Self::report_at). Several counters
    /// may take turns: a change from one to another can only bring the report forward.
    #[inline]
    pub fn is_due(&self, ticks: u64) -> bool {
        ticks.wrapping_sub(self.checked_at) >= Self::CHECK_INTERVAL
    }

    /// Makes a report due, whatever the counter shows.
    pub fn check_soon(&mut self) {
        self.checked_at = LONG_AGO;
    }

    /// [Reports](Self::report), and begins the next interval at `ticks`.
    #[cold]
    pub fn report_at(&mut self, ticks: u64, progress: Progress<'_>) -> Result<(), Stopped> {
        self.checked_at = ticks;
        self.report(progress)
    }

    /// Reads the clock at once, as is right after a step of unknown length.
    pub fn check(&mut self) -> Result<(), Stopped> {
        self.report(Progress::default())
    }

    /// [Checks](Self::check), with news for the caller.
    pub fn report(&mut self, progress: Progress<'_>) -> Result<(), Stopped> {
        // Searches that take turns report their own counters between the totals.
        if let Some(stats) = progress.stats
            && self.stats.is_none_or(|known| known.ticks <= stats.ticks)
        {
            self.stats = Some(*stats);
        }
        if self.stopped || self.must_stop(progress.fraction) { Err(self.stop()) } else { Ok(()) }
    }

    /// The furthest counters that were [reported](Self::report).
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
            self.shortage = Some(shortage);
            self.stop()
        })
    }

    pub(crate) fn stop(&mut self) -> Stopped {
        self.stopped = true;
        self.check_soon();
        Stopped
    }

    fn must_stop(&mut self, fraction: Option<f64>) -> bool {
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
