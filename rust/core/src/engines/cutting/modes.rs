//! When the search restarts, and how much of its time the relaxation gets.

use super::Search;
use super::bound::Guide;
use crate::base::{Luby, Options, Stats};

/// The least, first and greatest share of the ticks for the guided mode.
const SHARES: [f64; 3] = [0.03, 0.7, 0.9];
/// Beyond this, a single pivot takes too long.
const MAX_RELAXED_TERMS: usize = 5_000_000;
/// Beyond this, forgetting does not wait for the next restart.
const MAX_LEARNED_TERMS: usize = 3_000_000;

#[derive(Default)]
pub struct Modes {
    pub is_guided: bool,
    /// The conflicts since the last switch that only the relaxation saw.
    pub prunings: u64,
    share: f64,
    /// The ticks of both modes together.
    round: u64,
    start: Stats,
    end: u64,
    next_restart: u64,
    luby: Luby,
}

impl Modes {
    pub fn new(options: &Options) -> Self {
        let round = options.planes_round + 10;
        let end = if options.relaxation { round / 10 } else { u64::MAX };
        Self { share: SHARES[1], round, end, ..Self::default() }
    }
}

impl Search {
    /// Whether the relaxation does much of the work, or may yet.
    pub fn is_relaxation_useful(&self) -> bool {
        self.modes.end != u64::MAX && self.modes.share > 0.5
    }

    pub(super) fn is_restart_due(&self) -> bool {
        self.stats.conflicts >= self.modes.next_restart
            || self.stats.ticks >= self.modes.end
            || self.learned_terms > MAX_LEARNED_TERMS + 4 * self.given_terms
                && self.is_reduction_due()
    }

    pub(super) fn restart(&mut self) {
        self.stats.restarts += 1;
        self.backtrack(0);
        if self.is_reduction_due() {
            self.reduce();
        }
        if self.stats.ticks >= self.modes.end {
            self.switch_mode();
        }
        let Options { guided_restart, planes_restart, .. } = self.options;
        let unit = if self.modes.is_guided { guided_restart } else { planes_restart };
        self.modes.next_restart = self.stats.conflicts + self.modes.luby.value() * unit;
        self.modes.luby.advance();
    }

    pub(super) fn switch_mode(&mut self) {
        let modes = &mut self.modes;
        if self.given_terms > MAX_RELAXED_TERMS {
            modes.end = u64::MAX;
            return;
        }
        if modes.is_guided {
            let conflicts = self.stats.since(&modes.start).conflicts;
            if conflicts >= 10 {
                let factor = if 4 * modes.prunings >= conflicts { 1.5 } else { 0.6 };
                modes.share = (modes.share * factor).clamp(SHARES[0], SHARES[2]);
            }
            modes.round += modes.round / 2;
        }
        modes.is_guided = !modes.is_guided;
        let share = if modes.is_guided { modes.share } else { 1.0 - modes.share };
        if self.guide.is_none() {
            self.stats.ticks += self.given_terms as u64;
            self.guide = Some(Box::new(Guide::new(&self.rows, &self.goal, &self.trail)));
        }
        modes.end = self.stats.ticks + 1 + (modes.round as f64 * share) as u64;
        (modes.start, modes.prunings) = (self.stats, 0);
    }
}
