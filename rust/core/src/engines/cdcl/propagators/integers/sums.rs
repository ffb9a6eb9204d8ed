//! Linear constraints on the bounds. One that only keeps two numbers a distance apart is a pair of
//! *edges*, and the others count their slack.
//!
//! Invariant: a sum's slack is its bound less the least values of its terms, as far as the changes
//! were [counted](Sums::count).

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::hint::select_unpredictable;

use super::bounds::{Bounds, Cause, Change, Crossed, Side};
use crate::problem::arithmetic::LIMIT;

/// If the guard is true, the weighted sides add up to at most `most`. The weights are positive.
#[derive(Clone, Debug, Default)]
pub struct Inequality {
    pub guard: Side,
    pub terms: Vec<(i64, Side)>,
    pub most: i128,
}

/// If the guard is true, `to` is at least the side that has the edge plus `weight`.
#[derive(Clone, Copy)]
struct Edge {
    to: Side,
    guard: Side,
    weight: i64,
    /// That of its difference.
    id: u32,
}

/// If the guard is true, the two sides add up to at most `most`.
#[derive(Clone, Copy)]
struct Difference {
    sides: [Side; 2],
    guard: Side,
    most: i64,
}

/// What counting reads of a sum.
#[derive(Clone, Copy)]
struct Gauge {
    slack: i128,
    /// No term can grow by more.
    widest: i128,
    guard: Side,
    is_queued: bool,
}

#[derive(Clone, Default)]
struct Watches {
    edges: Vec<Edge>,
    /// The differences that this side guards.
    guarded: Vec<u32>,
    /// With its weight there, which is 0 for a guard.
    sums: Vec<(u32, i64)>,
}

#[derive(Clone, Default)]
pub struct Sums {
    differences: Vec<Difference>,
    /// The terms that can grow the most come first.
    sums: Vec<Inequality>,
    /// For each term, how much that is at most.
    widths: Vec<Vec<i128>>,
    gauges: Vec<Gauge>,
    watches: Vec<Watches>,
    queue: VecDeque<u32>,
    /// Each with the number of its first change.
    derived: Vec<(usize, Inequality)>,
}

impl Sums {
    pub fn add_number(&mut self) {
        self.watches.extend([Watches::default(), Watches::default()]);
    }

    /// All changes must have been counted. Above the root, its guard must be open.
    pub fn add(&mut self, mut sum: Inequality, bounds: &Bounds) {
        let guard = sum.guard;
        if let [(1, a), (1, b)] = sum.terms[..]
            && sum.most.abs() < LIMIT.into()
        {
            let (id, most) = (self.differences.len() as u32, sum.most as i64);
            self.differences.push(Difference { sides: [a, b], guard, most });
            for (from, to) in [(a, b ^ 1), (b, a ^ 1)] {
                self.watches[from as usize].edges.push(Edge { to, guard, weight: -most, id });
            }
            return self.watches[guard as usize].guarded.push(id);
        }
        let width = |&(weight, side): &(i64, Side)| {
            i128::from(weight)
                * -(i128::from(bounds.root(side)) + i128::from(bounds.root(side ^ 1)))
        };
        sum.terms.sort_by_cached_key(|term| Reverse(width(term)));
        let (id, widths) = (self.sums.len() as u32, Vec::from_iter(sum.terms.iter().map(width)));
        for &(weight, side) in sum.terms.iter().chain(&[(0, guard)]) {
            self.watches[side as usize].sums.push((id, weight));
        }
        let (slack, widest) = (slack(&sum, bounds), widths.first().copied().unwrap_or(0));
        self.gauges.push(Gauge { slack, widest, guard, is_queued: true });
        self.queue.push_back(id);
        self.widths.push(widths);
        self.sums.push(sum);
    }

    pub fn num_differences(&self) -> u32 {
        self.differences.len() as u32
    }

    /// The number of differences and sums.
    pub fn len(&self) -> usize {
        self.differences.len() + self.sums.len()
    }

    /// The cause that the constraint at `index` gives.
    pub fn cause(&self, index: usize) -> Cause {
        index
            .checked_sub(self.differences.len())
            .map_or(Cause::Edge(index as u32), |id| Cause::Sum(id as u32))
    }

    /// Shows the guard, the terms and the bound behind a cause, if it is linear.
    #[inline]
    pub fn view<T>(
        &self,
        cause: Cause,
        look: impl FnOnce(Side, &[(i64, Side)], i128) -> T,
    ) -> Option<T> {
        match cause {
            Cause::Edge(id) => {
                let Difference { sides, guard, most } = self.differences[id as usize];
                Some(look(guard, &sides.map(|side| (1, side)), most.into()))
            }
            Cause::Sum(id) => {
                let Inequality { guard, terms, most } = &self.sums[id as usize];
                Some(look(*guard, terms, *most))
            }
            Cause::Derived(id) => {
                let Inequality { guard, terms, most } = &self.derived[id as usize].1;
                Some(look(*guard, terms, *most))
            }
            _ => None,
        }
    }

    #[inline]
    pub fn count(&mut self, change: &Change, bounds: &mut Bounds) {
        let (sums, growth) =
            (&self.watches[change.side as usize].sums, change.new as i128 - change.old as i128);
        bounds.ticks += sums.len().div_ceil(2);
        for &(id, weight) in sums {
            let gauge = &mut self.gauges[id as usize];
            gauge.slack -= i128::from(weight) * growth;
            if gauge.slack < gauge.widest
                && !gauge.is_queued
                && (bounds.holds(gauge.guard) || gauge.slack < 0 && !bounds.holds(gauge.guard ^ 1))
            {
                gauge.is_queued = true;
                self.queue.push_back(id);
            }
        }
    }

    /// Takes back counted changes, which were made since a fixpoint.
    pub fn uncount(&mut self, changes: &[Change]) {
        self.queue.drain(..).for_each(|id| self.gauges[id as usize].is_queued = false);
        for change in changes.iter().filter(|_| !self.sums.is_empty()) {
            let growth = change.new as i128 - change.old as i128;
            for &(id, weight) in &self.watches[change.side as usize].sums {
                self.gauges[id as usize].slack += i128::from(weight) * growth;
            }
        }
    }

    /// Propagates an inequality once, and keeps it while its changes last.
    pub fn derive(&mut self, sum: Inequality, bounds: &mut Bounds) -> Result<(), Crossed> {
        let (cause, first) = (Cause::Derived(self.derived.len() as u32), bounds.changes.len());
        let slack = slack(&sum, bounds);
        let result = if slack < 0 { bounds.raise((sum.guard ^ 1, 1), cause) } else { Ok(()) };
        for &term in sum.terms.iter().filter(|_| slack >= 0) {
            _ = cap(term, slack, bounds).map(|most| bounds.raise((term.1 ^ 1, -most), cause));
        }
        if bounds.changes.len() > first {
            self.derived.push((first, sum));
        }
        result
    }

    /// Only so many changes are left.
    pub fn forget_derived(&mut self, changes: usize) {
        self.derived.truncate(self.derived.partition_point(|each| each.0 < changes));
    }

    /// Follows the edges that a side's bound bears on.
    #[inline]
    pub fn follow(&self, side: Side, bounds: &mut Bounds) -> Result<(), Crossed> {
        let (Watches { edges, guarded, .. }, lower) =
            (&self.watches[side as usize], bounds.lower(side));
        bounds.ticks += 1 + edges.len() / 2 + guarded.len();
        for &Edge { to, guard, weight, id } in edges {
            // Few edges have anything to say, and which ones cannot be predicted.
            let (is_active, reached) = (bounds.holds(guard), lower + weight);
            let limit = select_unpredictable(is_active, bounds.lower(to), bounds.upper(to));
            if (reached > limit) & !bounds.holds(guard ^ 1) {
                bounds.raise(
                    if is_active { (to, reached) } else { (guard ^ 1, 1) },
                    Cause::Edge(id),
                )?;
            }
        }
        guarded.iter().try_for_each(|&id| self.follow_difference(id, bounds))
    }

    pub fn follow_difference(&self, id: u32, bounds: &mut Bounds) -> Result<(), Crossed> {
        let Difference { sides: [a, b], guard, most } = self.differences[id as usize];
        if bounds.lower(a) + bounds.lower(b) > most {
            bounds.raise((guard ^ 1, 1), Cause::Edge(id))
        } else if bounds.holds(guard) {
            bounds.raise((b ^ 1, bounds.lower(a) - most), Cause::Edge(id))?;
            bounds.raise((a ^ 1, bounds.lower(b) - most), Cause::Edge(id))
        } else {
            Ok(())
        }
    }

    /// Propagates the next sum that waits, if there is one. All changes must have been counted.
    #[inline]
    pub fn propagate_next(&mut self, bounds: &mut Bounds) -> Option<Result<(), Crossed>> {
        let id = self.queue.pop_front()?;
        let gauge = &mut self.gauges[id as usize];
        let (Gauge { slack, guard, .. }, cause) = (*gauge, Cause::Sum(id));
        gauge.is_queued = false;
        if slack < 0 {
            return Some(bounds.raise((guard ^ 1, 1), cause));
        }
        let terms = self.sums[id as usize].terms.iter().zip(&self.widths[id as usize]);
        let (is_active, mut visited) = (bounds.holds(guard), 0);
        for (&term, _) in terms.take_while(|term| is_active && *term.1 > slack) {
            visited += 1;
            if let Some(most) = cap(term, slack, bounds) {
                // With no slack below 0, a term's bounds do not cross.
                _ = bounds.raise((term.1 ^ 1, -most), cause);
            }
        }
        bounds.ticks += 2 + visited / 3;
        Some(Ok(()))
    }
}

pub fn slack(sum: &Inequality, bounds: &Bounds) -> i128 {
    sum.most
        - sum
            .terms
            .iter()
            .map(|term| i128::from(term.0) * i128::from(bounds.lower(term.1)))
            .sum::<i128>()
}

/// The most that a term's side can be within `slack`, if that is news.
#[inline]
pub fn cap((weight, side): (i64, Side), slack: i128, bounds: &Bounds) -> Option<i64> {
    let lower = bounds.lower(side);
    (i128::from(weight) * i128::from(bounds.upper(side) - lower) > slack).then(|| {
        lower
            + i64::try_from(slack)
                .map_or_else(|_| (slack / i128::from(weight)) as i64, |slack| slack / weight)
    })
}
