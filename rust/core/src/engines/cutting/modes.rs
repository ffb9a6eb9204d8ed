//! When the search restarts, and how much of its time the relaxation gets.

use super::Search;
use super::bound::Guide;
use crate::base::{Luby, Options, Stats};

/// The least and the first share of the ticks for the guided mode.
const SHARES: [f64; 2] = [0.03, 0.7];
/// Beyond this, a single pivot takes too long.
const MAX_RELAXED_TERMS: usize = 5_000_000;
/// Beyond this, forgetting does not wait for the next restart.
const MAX_LEARNED_TERMS: usize = 3_000_000;

#[derive(Default)]
pub struct Modes {
    pub is_guided: bool,
    /// The conflicts since the last switch that only the relaxation saw.
    pub prunings: u64,
    /// Whether a dive has begun since the last restart.
    has_dived: bool,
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

    /// Unguided search starts from what the relaxation implies at the root and under a probe.
    pub(super) fn wants_relaxation(&self) -> bool {
        let is_at_top = || self.trail.level() <= u32::from(self.probe().is_some());
        self.modes.is_guided || self.guide.is_some() && self.limit.is_some() && is_at_top()
    }

    pub(super) fn is_restart_due(&self) -> bool {
        if self.modes.has_dived {
            return !self.is_diving();
        }
        self.stats.conflicts >= self.modes.next_restart
            || self.stats.ticks >= self.modes.end
            || self.learned_terms > MAX_LEARNED_TERMS + 4 * self.given_terms
                && self.is_reduction_due()
    }

    fn is_diving(&self) -> bool {
        self.modes.has_dived
            && self.guide.as_ref().is_some_and(|guide| guide.relaxation.is_diving())
    }

    /// At the root, tells whether it dives.
    pub(super) fn start_dive(&mut self) -> bool {
        let guide = self.guide.as_mut().filter(|_| self.costs.is_some() && self.modes.is_guided);
        self.modes.has_dived = guide.is_some_and(|guide| guide.relaxation.dive(&self.options));
        self.modes.has_dived
    }

    /// It has reached a model.
    pub(super) fn end_dive(&mut self) {
        self.options.credit(|all| &all.dives, self.is_diving());
        self.guide.iter_mut().for_each(|guide| guide.relaxation.end_dive());
    }

    pub(super) fn restart(&mut self) {
        self.stats.restarts += 1;
        self.modes.has_dived = false;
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
            let most = self.options.guided_share as f64 / 100.0;
            // It has not had its chance before it has reached the first conflicts.
            let conflicts = self.stats.since(&modes.start).conflicts;
            if conflicts < 10 && self.costs.is_some() {
                modes.share = most;
            } else if conflicts >= 10 {
                let factor = if 4 * modes.prunings >= conflicts { 1.5 } else { 0.6 };
                modes.share = (modes.share * factor).clamp(SHARES[0], most);
            }
            modes.round += modes.round / 2;
        }
        modes.is_guided = !modes.is_guided;
        let share = if modes.is_guided { modes.share } else { 1.0 - modes.share };
        if self.guide.is_none() {
            self.stats.ticks += self.given_terms as u64;
            let mut guide = Guide::new(&self.rows, &self.goal, &self.trail, &self.options);
            if self.costs.is_some() && (self.limit.is_none() || !self.options.is_neighbourhood) {
                guide.relaxation.dive_early(&self.options);
            }
            self.guide = Some(guide.into());
        }
        modes.end = self.stats.ticks + 1 + (modes.round as f64 * share) as u64;
        (modes.start, modes.prunings) = (self.stats, 0);
    }
}
