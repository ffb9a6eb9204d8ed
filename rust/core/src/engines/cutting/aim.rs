//! Aiming at a cost just above the bound. Such a demand prunes hard, so it soon gives either a very
//! good model or a better bound.
//!
//! Each aim has a spare variable that stands for "the savings reach it". What is learned under the aim
//! names that variable, and so holds whatever becomes of it.

use super::Search;
use super::rows::Kind;
use crate::base::{Lit, Reason, Var};

pub const SPARE_VARS: usize = 60;
/// The first aim goes this part of the way from the bound to the best model.
const FIRST_STEP: i64 = 60;

#[derive(Clone, Copy)]
pub struct Aim {
    pub literal: Lit,
    pub savings: i64,
}

#[derive(Default)]
pub struct Aims {
    current: Option<Aim>,
    /// The spare variables are the last ones, from here.
    pub first: usize,
    used: usize,
    /// How far below the bound the last aim was.
    distance: i64,
}

impl Aims {
    pub fn from_var(first: usize) -> Self {
        Self { first, ..Self::default() }
    }
}

impl Search {
    /// The aim that holds on the trail.
    pub(super) fn aim(&self) -> Option<Aim> {
        self.aims
            .current
            .filter(|aim| self.trail.value(aim.literal) > 0 && aim.savings > self.goal.degree)
    }

    /// The savings that are demanded on the trail.
    pub(super) fn least_savings(&self) -> i64 {
        self.aim().map_or(self.goal.degree, |aim| aim.savings)
    }

    /// At the root, closes an aim that has failed or was reached.
    pub(super) fn settle_aim(&mut self) {
        let Some(aim) = self.aims.current else { return };
        if self.trail.value(aim.literal) < 0 {
            self.most_savings = self.most_savings.min(aim.savings - 1);
        } else if aim.savings > self.goal.degree {
            return;
        } else if self.trail.value(aim.literal) == 0 {
            self.trail.assign(aim.literal, 0, Reason::NONE);
        }
        self.aims.current = None;
        self.remove(Kind::Aim);
    }

    /// At the root, sets up or decides an aim, and tells whether it did. Some runs go without one,
    /// to find any better model.
    pub(super) fn take_aim(&mut self) -> bool {
        self.settle_aim();
        if self.stats.restarts.is_multiple_of(4) {
            return false;
        }
        let (aims, gap) = (&mut self.aims, self.most_savings - self.goal.degree);
        if aims.current.is_none() && gap > 0 && aims.first + aims.used < self.numbering.len() {
            let bound = self.goal.total() - self.most_savings;
            let distance = (aims.distance + aims.distance / 2).max(bound.min(gap) / FIRST_STEP) + 1;
            if distance > gap / 3 {
                return false;
            }
            let literal = Var::from_index(aims.first + aims.used).positive();
            let savings = self.most_savings - distance + 1;
            (aims.current, aims.distance) = (Some(Aim { literal, savings }), distance);
            aims.used += 1;
            let mut demand = self.goal.clone();
            demand.terms.push((savings - demand.degree, !literal));
            demand.degree = savings;
            self.demand(demand, Kind::Aim);
            return true;
        }
        let open = self.aims.current.filter(|aim| self.trail.value(aim.literal) == 0);
        open.inspect(|aim| self.trail.decide(aim.literal)).is_some()
    }
}
