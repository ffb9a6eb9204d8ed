//! The allowance of counted work for one pass.

use crate::base::{Control, Lists, Progress};

/// About a millisecond.
const TICKS_PER_CHECK: u64 = 50_000;
const WIDENING: u64 = 8;

/// The ticks ran out, or the [`Control`] said stop.
#[derive(Debug)]
pub struct Exhausted;

pub struct Budget<'a, 'c> {
    limit: u64,
    is_widened: bool,
    spent: u64,
    next_check: u64,
    control: &'a mut Control<'c>,
}

impl<'a, 'c> Budget<'a, 'c> {
    pub fn new(limit: u64, control: &'a mut Control<'c>) -> Self {
        Self { limit, is_widened: false, spent: 0, next_check: 0, control }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn left(&self) -> u64 {
        self.limit - self.spent
    }

    pub fn control(&mut self) -> &mut Control<'c> {
        self.control
    }

    /// Multiplies the limit, once, for a pass that has seen what it looks for.
    pub fn widen(&mut self) {
        if !std::mem::replace(&mut self.is_widened, true) {
            self.limit = self.limit.saturating_mul(WIDENING);
        }
    }

    /// Fails if `ticks` more would overdraw, so that hopeless work is never begun.
    pub fn require(&self, ticks: usize) -> Result<(), Exhausted> {
        if self.spent + ticks as u64 > self.limit { Err(Exhausted) } else { Ok(()) }
    }

    #[inline]
    pub fn spend(&mut self, ticks: usize) -> Result<(), Exhausted> {
        self.require(ticks)?;
        self.spent += ticks as u64;
        if self.spent >= self.next_check {
            self.control.check(Progress::default()).map_err(|_| Exhausted)?;
            self.next_check = self.spent + TICKS_PER_CHECK;
        }
        Ok(())
    }

    /// [`Lists::grouped`], paid for as it goes.
    pub fn group<T: Copy + Default>(
        &mut self,
        count: usize,
        pairs: impl Iterator<Item = (usize, T)> + Clone,
    ) -> Result<Lists<T>, Exhausted> {
        const BATCH: usize = 256;
        Lists::try_grouped(count, pairs, |index| match index % BATCH == BATCH - 1 {
            true => self.scan(BATCH),
            false => Ok(()),
        })
    }

    /// Pays for a light step on each of `count` neighbouring entries.
    #[inline]
    pub fn scan(&mut self, count: usize) -> Result<(), Exhausted> {
        self.spend(1 + count / 4)
    }
}
