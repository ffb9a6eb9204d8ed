//! When the search restarts, and how much of its time the relaxation gets.

use super::Search;
use super::bound::Guide;
use crate::base::{Options, Stats};

const FIRST_ROUND: u64 = 100_000;
/// Without and with the relaxation.
const CONFLICTS_PER_RESTART: [u64; 2] = [100, 200];
/// The least, first and greatest share of the ticks for guided stints.
const SHARES: [f64; 3] = [0.03, 0.7, 0.9];
/// Beyond this, a single pivot takes too long.
const MAX_RELAXED_TERMS: usize = 5_000_000;
/// Beyond this, forgetting does not wait for the next restart.
const MAX_LEARNED_TERMS: usize = 3_000_000;

pub struct Stints {
    pub is_guided: bool,
    /// The conflicts of this stint that only the relaxation saw.
    pub prunings: u64,
    share: f64,
    /// The ticks of one stint of each kind together.
    round: u64,
    start: Stats,
    end: u64,
    next_restart: u64,
    /// The state of reluctant doubling, whose second part runs through the Luby sequence.
    luby: (u64, u64),
}

impl Stints {
    pub fn new(options: &Options) -> Self {
        let round = FIRST_ROUND / options.hurry + 10;
        Self {
            is_guided: false,
            prunings: 0,
            share: SHARES[1],
            round,
            start: Stats::default(),
            end: if options.relaxation { round / 10 } else { u64::MAX },
            next_restart: 0,
            luby: (1, 1),
        }
    }
}

impl Search {
    /// Whether the relaxation does much of the work, or may yet.
    pub fn is_relaxation_useful(&self) -> bool {
        self.stints.end != u64::MAX && self.stints.share > 0.5
    }

    pub(super) fn is_restart_due(&self) -> bool {
        self.stats.conflicts >= self.stints.next_restart
            || self.stats.ticks >= self.stints.end
            || self.learned_terms > MAX_LEARNED_TERMS + 4 * self.given_terms
                && self.is_reduction_due()
    }

    pub(super) fn restart(&mut self) {
        self.stats.restarts += 1;
        self.backtrack(0);
        if self.is_reduction_due() {
            self.reduce();
        }
        if self.stats.ticks >= self.stints.end {
            self.change_stint();
        }
        let (u, v) = self.stints.luby;
        self.stints.luby = if u & u.wrapping_neg() == v { (u + 1, 1) } else { (u, 2 * v) };
        let gap = v * CONFLICTS_PER_RESTART[usize::from(self.stints.is_guided)]
            .div_ceil(self.options.hurry);
        self.stints.next_restart = self.stats.conflicts + gap;
    }

    pub(super) fn change_stint(&mut self) {
        let stints = &mut self.stints;
        if self.given_terms > MAX_RELAXED_TERMS {
            stints.end = u64::MAX;
            return;
        }
        if stints.is_guided {
            let conflicts = self.stats.since(&stints.start).conflicts;
            if conflicts >= 10 {
                let factor = if 4 * stints.prunings >= conflicts { 1.5 } else { 0.6 };
                stints.share = (stints.share * factor).clamp(SHARES[0], SHARES[2]);
            }
            stints.round += stints.round / 2;
        }
        stints.is_guided = !stints.is_guided;
        let share = if stints.is_guided { stints.share } else { 1.0 - stints.share };
        if self.guide.is_none() {
            self.stats.ticks += self.given_terms as u64;
            self.guide = Some(Box::new(Guide::new(&self.rows, &self.goal, &self.trail)));
        }
        stints.end = self.stats.ticks + 1 + (stints.round as f64 * share) as u64;
        (stints.start, stints.prunings) = (self.stats, 0);
    }
}
