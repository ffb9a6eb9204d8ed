//! The constraints that are not linear, and the order in which they run.

use std::collections::VecDeque;

use super::bounds::{Bounds, Crossed, Side};
use super::circuit::Circuit;
use super::edge_finding::EdgeFinder;
use super::energy::Energy;
use super::functions::{Product, Reach};
use super::timetable::Timetable;
use crate::base::Options;

/// How much of its rate of success a costly constraint keeps from one run to the next.
const MEMORY: f64 = 0.99;

#[derive(Clone)]
pub enum Global {
    Reach(Reach),
    Product(Product),
    Circuit(Circuit),
    Timetable(Timetable),
    Energy(Energy),
    EdgeFinder(EdgeFinder),
}

/// Only strengthens other constraints, and so may be skipped.
const COSTLY: usize = 2;

impl Global {
    fn rank(&self) -> usize {
        match self {
            Self::Reach(_) | Self::Product(_) | Self::Circuit(_) => 0,
            Self::Timetable(_) => 1,
            Self::Energy(_) | Self::EdgeFinder(_) => COSTLY,
        }
    }

    fn watched(&self) -> Vec<Side> {
        match self {
            Self::Reach(each) => each.watched(),
            Self::Product(each) => each.watched(),
            Self::Circuit(each) => each.watched(),
            Self::Timetable(each) => each.watched(),
            Self::Energy(each) => each.watched(),
            Self::EdgeFinder(each) => each.watched(),
        }
    }

    fn propagate(&mut self, bounds: &mut Bounds) -> Result<(), Crossed> {
        match self {
            Self::Reach(each) => each.propagate(bounds),
            Self::Product(each) => each.propagate(bounds),
            Self::Circuit(each) => each.propagate(bounds),
            Self::Timetable(each) => each.propagate(bounds),
            Self::Energy(each) => each.propagate(bounds),
            Self::EdgeFinder(each) => each.propagate(bounds),
        }
    }
}

#[derive(Clone, Copy)]
struct Status {
    rank: u8,
    is_queued: bool,
    wants_notice: bool,
    /// Of a costly constraint: the share of its runs that found a conflict, and the part of the next run that it has earned.
    rate: f32,
    credit: f32,
}

#[derive(Clone, Default)]
pub struct Globals {
    pub all: Vec<Global>,
    statuses: Vec<Status>,
    /// By side: its constraints, and its place among the sides that each watches.
    watches: Vec<Vec<(u32, u32)>>,
    queues: [VecDeque<u32>; COSTLY + 1],
}

impl Globals {
    pub fn add_number(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub fn add(&mut self, mut global: Global, bounds: &Bounds) {
        let (id, rank) = (self.all.len() as u32, global.rank());
        for (side, place) in global.watched().into_iter().zip(0..) {
            self.watches[side as usize].push((id, place));
            if let (Global::Circuit(circuit), true) = (&mut global, bounds.holds(side)) {
                circuit.notice(place as usize);
            }
        }
        let wants_notice = matches!(global, Global::Circuit(_));
        self.statuses.push(Status {
            rank: rank as u8,
            is_queued: true,
            wants_notice,
            rate: 0.1,
            credit: 0.0,
        });
        self.queues[rank].push_back(id);
        self.all.push(global);
    }

    #[inline]
    pub fn wake(&mut self, side: Side) {
        for &(id, place) in &self.watches[side as usize] {
            let status = &mut self.statuses[id as usize];
            if !std::mem::replace(&mut status.is_queued, true) {
                self.queues[status.rank as usize].push_back(id);
            }
            if status.wants_notice
                && let Global::Circuit(circuit) = &mut self.all[id as usize]
            {
                circuit.notice(place as usize);
            }
        }
    }

    pub fn clear_queues(&mut self) {
        let queued = self.queues.iter_mut().flat_map(|queue| queue.drain(..));
        queued.for_each(|id| self.statuses[id as usize].is_queued = false);
    }

    /// Propagates the cheapest that waits, if there is one. Above the root, a costly one runs the
    /// less often the fewer conflicts it finds.
    pub fn propagate_next(
        &mut self,
        bounds: &mut Bounds,
        is_root: bool,
        options: &Options,
    ) -> Option<Result<(), Crossed>> {
        let id = self.queues.iter_mut().find_map(VecDeque::pop_front)? as usize;
        let (global, status) = (&mut self.all[id], &mut self.statuses[id]);
        status.is_queued = false;
        if usize::from(status.rank) < COSTLY {
            return Some(global.propagate(bounds));
        }
        status.credit += (status.rate * options.energy_gain as f32)
            .max(1.0 / options.energy_rest as f32)
            .min(1.0);
        if status.credit < 1.0 && !is_root {
            return Some(Ok(()));
        }
        let before = bounds.changes.len();
        let result = global.propagate(bounds);
        let success = if result.is_err() {
            1.0
        } else if bounds.changes.len() > before {
            options.energy_push as f64 / 100.0
        } else {
            0.0
        };
        (status.rate, status.credit) =
            ((MEMORY * f64::from(status.rate) + (1.0 - MEMORY) * success) as f32, 0.0);
        match global {
            Global::Energy(_) => options.credit(|all| &all.energy, result.is_err()),
            _ => options.credit(|all| &all.edge_finding, bounds.changes.len() - before),
        }
        Some(result)
    }
}
