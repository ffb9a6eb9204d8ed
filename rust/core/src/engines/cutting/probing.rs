//! Objective probing: trying for a cost just above the bound. Such a demand prunes hard, so it soon
//! gives either a very good model or a better bound.
//!
//! Each probe has a spare variable that stands for "the savings reach it". What is learned under the
//! probe names that variable, and so holds whatever becomes of it.

use super::Search;
use super::rows::Kind;
use crate::base::{Lit, Reason, Var};

pub const SPARE_VARS: usize = 60;
/// The first probe goes this part of the way from the bound to the best model.
const FIRST_STEP: i64 = 60;

#[derive(Clone, Copy)]
pub struct Probe {
    pub literal: Lit,
    pub savings: i64,
}

#[derive(Default)]
pub struct Probing {
    current: Option<Probe>,
    /// The spare variables are the last ones, from here.
    pub first: usize,
    used: usize,
    /// How far below the bound the last probe was.
    distance: i64,
}

impl Search {
    /// The probe that holds on the trail.
    pub(super) fn probe(&self) -> Option<Probe> {
        let probe = self.probing.current?;
        (self.trail.value(probe.literal) > 0 && probe.savings > self.goal.degree).then_some(probe)
    }

    /// The savings that are demanded on the trail.
    pub(super) fn least_savings(&self) -> i64 {
        self.probe().map_or(self.goal.degree, |probe| probe.savings)
    }

    /// At the root, closes a probe that has failed or was reached.
    pub(super) fn settle_probe(&mut self) {
        let Some(probe) = self.probing.current else { return };
        if self.trail.value(probe.literal) < 0 {
            self.most_savings = self.most_savings.min(probe.savings - 1);
        } else if probe.savings > self.goal.degree {
            return;
        } else if self.trail.value(probe.literal) == 0 {
            self.trail.assign(probe.literal, 0, Reason::NONE);
        }
        self.options.credit(|all| &all.objective_probing, 1);
        self.probing.current = None;
        self.remove(Kind::Probe);
    }

    /// At the root, sets up or decides a probe, and tells whether it did. Some runs go without one,
    /// to find any better model.
    pub(super) fn start_probe(&mut self) -> bool {
        self.settle_probe();
        if self.stats.restarts.is_multiple_of(4) {
            return false;
        }
        let Probing { current, first, used, distance: last } = &mut self.probing;
        let gap = self.most_savings - self.goal.degree;
        if current.is_none() && gap > 0 && *first + *used < self.numbering.len() {
            let bound = self.goal.total() - self.most_savings;
            let distance = (*last + *last / 2).max(bound.min(gap) / FIRST_STEP) + 1;
            if distance > gap / 3 {
                return false;
            }
            let literal = Var::from_index(*first + *used).positive();
            let savings = self.most_savings - distance + 1;
            (*current, *last, *used) = (Some(Probe { literal, savings }), distance, *used + 1);
            let mut demand = self.goal.clone();
            demand.terms.push((savings - demand.degree, !literal));
            demand.degree = savings;
            self.demand(demand, Kind::Probe);
            return true;
        }
        let open = self.probing.current.filter(|probe| self.trail.value(probe.literal) == 0);
        open.inspect(|probe| self.trail.decide(probe.literal)).is_some()
    }
}
