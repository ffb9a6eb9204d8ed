//! Counting the work of a search or a pass, and stopping it when it has had its share.

use super::{Control, Limits, Lists, Progress, Stats, Stopped};

const WIDENING: u64 = 8;

/// Books work in a set of counters, and keeps it to an allowance of ticks and to a [`Control`].
pub struct Meter<'a, 'c> {
    pub control: &'a mut Control<'c>,
    pub stats: &'a mut Stats,
    /// The share of the work that is done, where that is known.
    pub fraction: Option<f64>,
    start: u64,
    limits: Limits,
    is_widened: bool,
}

impl<'a, 'c> Meter<'a, 'c> {
    /// With no limit but those of `control`.
    pub fn new(control: &'a mut Control<'c>, stats: &'a mut Stats) -> Self {
        Self::allowing(u64::MAX, control, stats)
    }

    pub fn allowing(ticks: u64, control: &'a mut Control<'c>, stats: &'a mut Stats) -> Self {
        control.check_soon();
        let limits = Limits::of_call(stats, control).within(stats, u64::MAX, ticks);
        Self { start: stats.ticks, control, stats, fraction: None, limits, is_widened: false }
    }

    /// One for a part of this work, which may take `ticks`.
    pub fn within(&mut self, ticks: u64) -> Meter<'_, 'c> {
        let (start, limits) = (self.stats.ticks, self.limits.within(self.stats, u64::MAX, ticks));
        Meter {
            control: self.control,
            stats: self.stats,
            fraction: None,
            start,
            limits,
            is_widened: false,
        }
    }

    /// Runs `work` on counters that nobody keeps.
    pub fn apart<T>(control: &mut Control, work: impl FnOnce(&mut Meter) -> T) -> T {
        work(&mut Meter::new(control, &mut Stats::default()))
    }

    /// The ticks since this meter was made.
    pub fn spent(&self) -> u64 {
        self.stats.ticks - self.start
    }

    pub fn left(&self) -> u64 {
        self.limits.ticks.saturating_sub(self.stats.ticks)
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// Whether a limit is reached, for work that is added to `stats` directly.
    #[inline]
    pub fn is_stopped(&mut self) -> bool {
        self.spend(0).is_err() || self.control.has_stopped() || self.limits.are_reached(self.stats)
    }

    /// Multiplies the allowance, once, for a pass that has seen what it looks for.
    pub fn widen(&mut self) {
        if !std::mem::replace(&mut self.is_widened, true) {
            let allowance = (self.limits.ticks - self.start).saturating_mul(WIDENING);
            self.limits.ticks = self.start.saturating_add(allowance);
        }
    }

    /// Fails if `ticks` more would overdraw, so that hopeless work is never begun.
    #[inline]
    pub fn require(&self, ticks: usize) -> Result<(), Stopped> {
        if self.stats.ticks + ticks as u64 > self.limits.ticks { Err(Stopped) } else { Ok(()) }
    }

    #[inline]
    pub fn spend(&mut self, ticks: usize) -> Result<(), Stopped> {
        self.require(ticks)?;
        self.stats.ticks += ticks as u64;
        if self.control.is_due(self.stats.ticks) { self.report() } else { Ok(()) }
    }

    /// Pays for one step of a search, which also keeps to the limits on conflicts and propagations.
    #[inline]
    pub fn step(&mut self, ticks: usize, fraction: impl FnOnce() -> f64) -> Result<(), Stopped> {
        if self.control.is_due(self.stats.ticks + ticks as u64) {
            self.fraction = Some(fraction());
        }
        self.spend(ticks)?;
        if self.limits.are_reached(self.stats) { Err(Stopped) } else { Ok(()) }
    }

    /// Pays for a light step on each of `count` neighbouring entries.
    #[inline]
    pub fn scan(&mut self, count: usize) -> Result<(), Stopped> {
        self.spend(1 + count / 4)
    }

    /// [`Lists::grouped`], paid for as it goes.
    pub fn group<T: Copy + Default>(
        &mut self,
        count: usize,
        pairs: impl Iterator<Item = (usize, T)> + Clone,
    ) -> Result<Lists<T>, Stopped> {
        const BATCH: usize = 256;
        Lists::try_grouped(count, pairs, |index| match index % BATCH == BATCH - 1 {
            true => self.scan(BATCH),
            false => Ok(()),
        })
    }

    #[cold]
    fn report(&mut self) -> Result<(), Stopped> {
        let progress = Progress { stats: Some(self.stats), fraction: self.fraction };
        self.control.report_at(self.stats.ticks, progress)
    }
}
