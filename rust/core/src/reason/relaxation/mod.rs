//! The linear relaxation of rows over integers. It bounds their price, and chooses branches.
//!
//! Floating point only proposes multipliers. They are rounded to integers and applied to the exact
//! rows, so whatever the errors, each resulting inequality follows from the problem.

mod branching;
mod cliques;
mod diving;
mod parity;
mod ranges;
mod rounding;
mod separation;
mod simplex;
mod subtours;
#[cfg(test)]
mod tests;
mod top;

pub use branching::Branch;
use branching::Pseudocosts;
use diving::Diving;
use ranges::{Accumulator, Range, order_ladders, paired};
pub use rounding::Rounding;
use separation::Separation;
pub use simplex::Status;
use simplex::{Point, Simplex, Variable};
use top::Top;

use crate::base::{Lists, Options};
use crate::problem::natives::{Row, Tour};

const WORK_PER_TICK: usize = 10;
/// Costs are changed by about this share, so that few ratios tie.
const PERTURBATION: f64 = 2e-7;
const INTEGRALITY: f64 = 1e-6;
/// With more long rows, even those wait until they are violated.
const MAX_LONG_ROWS: usize = 30_000;
/// A row that may wait leaves after so many rebuilds in which it did not bind.
const MAX_IDLE: u32 = 2;

#[derive(Clone, Copy)]
pub struct Column {
    /// The bounds at the root.
    pub low: i64,
    pub high: i64,
    pub price: i64,
}

/// What the relaxation makes of a column.
#[derive(Clone, Copy, Default)]
pub struct Leaning {
    /// Its value, which for a Boolean variable is how true it is.
    pub share: f32,
    /// What moving it by 1 would cost at least.
    pub penalty: f32,
}

/// The terms of [`Relaxation::combined`] add up to at most `most`, plus `goal_factor` times the price.
pub struct Combination {
    pub goal_factor: i128,
    pub most: i128,
}

#[derive(Clone, Default)]
pub struct Relaxation {
    columns: Vec<Column>,
    /// The bounds of each column now.
    bounds: Vec<[i64; 2]>,
    /// The rows that the simplex has.
    ranges: Vec<Range>,
    /// Those that wait until they are violated.
    pool: Vec<Range>,
    tours: Vec<Tour>,
    simplex: Simplex,
    /// The prices over `cost_scale`, perturbed.
    costs: Vec<f64>,
    cost_scale: f64,
    /// About the most that perturbing adds to the cost.
    margin: f64,
    /// Models must have at most this price.
    limit: f64,
    sum: Accumulator,
    separation: Separation,
    pseudocosts: Pseudocosts,
    diving: Diving,
    top: Top,
    /// The last solution at the top of the search, until it is taken.
    pub at_top: Option<Vec<Leaning>>,
    rng: fastrand::Rng,
    /// The work that was paid for.
    booked: usize,
}

impl Relaxation {
    /// The terms of each row are in the order of their columns.
    pub fn new(columns: Vec<Column>, rows: Vec<Row>, tours: Vec<Tour>, options: &Options) -> Self {
        let prices = columns.iter().filter(|x| x.price != 0).map(|x| x.price.abs() as f64);
        let cost_scale = (prices.clone().sum::<f64>() / prices.count().max(1) as f64).max(1.0);
        let least_change =
            options.perturbation as f64 / 1000.0 / cost_scale / (columns.len() + 100) as f64;
        let mut rng = fastrand::Rng::with_seed(options.seed);
        let cost = |column: &Column| {
            let (cost, width) = (column.price as f64 / cost_scale, column.high - column.low);
            let size = (PERTURBATION * (0.1 + cost.abs()) * f64::from(options.perturbation > 0))
                .max(least_change);
            cost + size * (1.0 + rng.f64()) / (width as f64).max(1.0)
        };
        let (mut costs, mut ranges) = (Vec::from_iter(columns.iter().map(cost)), paired(rows));
        order_ladders(&columns, &mut ranges, &mut costs);
        let is_long = |range: &Range| range.terms.len() > 3 || range.least == range.most;
        let all_wait = ranges.iter().filter(|range| is_long(range)).count() > MAX_LONG_ROWS;
        if ranges.len() > options.eager_rows as usize {
            ranges.iter_mut().for_each(|range| range.may_wait = all_wait || !is_long(range));
        }
        let (pool, eager): (Vec<_>, Vec<_>) = ranges.into_iter().partition(|range| range.may_wait);
        let free = |x: &Column| Variable::between(x.low as f64, x.high as f64);
        let mut simplex = Simplex::default();
        simplex.point.variables = columns.iter().map(free).collect();
        let mut relaxation = Self {
            bounds: columns.iter().map(|column| [column.low, column.high]).collect(),
            costs,
            margin: 2.0 * least_change * columns.len() as f64,
            sum: Accumulator::new(columns.len()),
            pseudocosts: Pseudocosts::new(columns.len()),
            separation: Separation::new(columns.iter().any(|column| column.price != 0), options),
            limit: f64::INFINITY,
            rng,
            columns,
            pool,
            tours,
            simplex,
            cost_scale,
            ..Self::default()
        };
        relaxation.rebuild(eager, true);
        relaxation
    }

    /// It enters once it is violated.
    pub fn add_row(&mut self, row: Row) {
        self.pool.push(Range::waiting(row));
    }

    /// Adds rows, drops those that have long been idle and what is settled, and keeps the basis.
    fn rebuild(&mut self, added: Vec<Range>, is_at_top: bool) {
        let (old, width) = (std::mem::take(&mut self.simplex.point), self.columns.len());
        let norms = old.norms_by_variable();
        let mut point = Point { variables: old.variables[..width].to_vec(), ..Point::default() };
        let mut enter = |index: usize, norm: Option<f64>| {
            point.basis.extend(norm.map(|_| index));
            point.norms.extend(norm);
        };
        (0..width).for_each(|index| enter(index, norms[index]));
        let kept = std::mem::take(&mut self.ranges).into_iter().zip(width..);
        let kept = kept.map(|(range, index)| (range, norms[index], old.variables[index].value));
        let added = added.into_iter().map(|range| {
            (Range { idle: 0, is_pinned: false, top_norm: Some(1.0), ..range }, Some(1.0), 0.0)
        });
        let mut rows = Lists::default();
        for (mut range, norm, value) in kept.chain(added) {
            let is_needed = range.settle(&self.columns, |column| norms[column].is_some());
            range.idle = if norm.is_some() { range.idle + 1 } else { 0 };
            range.is_pinned = if is_at_top { range.idle <= 1 } else { range.is_pinned };
            let is_idle = range.may_wait
                && !range.is_pinned
                && range.top_norm.is_some()
                && range.idle > MAX_IDLE;
            if norm.is_some() && (!is_needed || is_idle) {
                self.pool.extend(is_needed.then_some(range));
                continue;
            }
            rows.push(range.terms.iter().map(|term| (term.1, term.0 as f64 / range.scale)));
            let [lower, upper] = range.ends.map(|end| end / range.scale);
            // Without a reduced cost, it stays on the side where it was.
            let is_up = norm.is_none() && 2.0 * value > lower + upper;
            let value = if is_up { upper } else { lower };
            point.variables.push(Variable { value, ..Variable::between(lower, upper) });
            enter(width + self.ranges.len(), norm);
            self.ranges.push(range);
        }
        let work = self.simplex.work;
        self.simplex = Simplex::new(rows, self.costs.clone(), point);
        self.simplex.work += work;
    }

    #[inline]
    pub fn set_bounds(&mut self, column: usize, low: i64, high: i64) {
        let old = std::mem::replace(&mut self.bounds[column], [low, high]);
        if old != [low, high] {
            let before = self.value(column);
            self.simplex.set_bounds(column, low as f64, high as f64);
            self.top.moves +=
                usize::from(self.value(column) != before && (low < old[0] || high > old[1]));
        }
    }

    /// Stops with `Short` once the price is seen to pass `limit`.
    pub fn solve(&mut self, limit: f64, ticks: u64) -> Status {
        self.limit = limit;
        self.return_to_top();
        let work = (ticks as usize).saturating_mul(WORK_PER_TICK);
        let status = self.simplex.solve(self.cutoff(), work);
        match status {
            Status::Unfinished => {}
            Status::Infeasible => self.pseudocosts.observe(None),
            _ => self.pseudocosts.observe(Some(self.price().min(limit))),
        }
        status
    }

    fn cutoff(&self) -> f64 {
        let cost = self.limit / self.cost_scale;
        cost + 1e-5 * (1.0 + cost.abs()) + self.margin
    }

    /// About the least that the columns can cost.
    pub fn price(&self) -> f64 {
        self.simplex.point.cost * self.cost_scale
    }

    #[inline]
    pub fn value(&self, column: usize) -> f64 {
        self.simplex.point.variables[column].value
    }

    fn leaning(&self, column: usize) -> Leaning {
        let Variable { value, reduced_cost, .. } = self.simplex.point.variables[column];
        Leaning { share: value as f32, penalty: (reduced_cost.abs() * self.cost_scale) as f32 }
    }

    fn is_fractional(&self, column: usize) -> bool {
        (INTEGRALITY..1.0 - INTEGRALITY).contains(&self.value(column).fract().abs())
    }

    fn fractional(&self) -> impl Iterator<Item = usize> {
        let basic = self.simplex.point.basis.iter().copied();
        basic.filter(|&index| index < self.columns.len() && self.is_fractional(index))
    }

    /// Whether moving some column seems to take the price past the limit.
    pub fn may_imply(&mut self) -> bool {
        let room = self.cutoff() - self.simplex.point.cost;
        let columns = &self.simplex.point.variables[..self.columns.len()];
        self.simplex.work += columns.len();
        columns
            .iter()
            .any(|column| column.reduced_cost.abs() * (column.upper - column.lower) > room)
    }

    /// The exact combination of rows that the last solve proposes. Its weights add up to about 2⁵⁸,
    /// or to at most so many `bits` where its multiples need that for precision.
    pub fn combine(&mut self, status: Status, bits: i32) -> Option<Combination> {
        let (width, Simplex { point, ray, .. }) = (self.columns.len(), &self.simplex);
        let multiplier = |row: usize| match status {
            Status::Infeasible => -ray[row],
            _ if point.is_basic[width + row] => 0.0,
            _ => -point.variables[width + row].reduced_cost,
        };
        let used = self.ranges.iter().zip((0..self.ranges.len()).map(multiplier));
        let used = Vec::from_iter(used.filter(|(_, y)| y.is_finite() && y.abs() > 1e-11));
        let of_goal = if status == Status::Infeasible { 0.0 } else { 1.0 / self.cost_scale };
        let size = |(range, y): &(&Range, f64)| y.abs() * range.terms.len() as f64;
        let prices = self.columns.iter().map(|column| column.price.abs() as f64).sum::<f64>();
        let total = 1.0 + used.iter().map(size).sum::<f64>() + of_goal * prices;
        let coarsest = used.iter().map(|row| row.0.scale).fold(self.cost_scale, f64::max);
        let scale = (2f64.powi(58) / total).max(coarsest * 1e9).min(2f64.powi(bits) / total);
        let goal_factor = (of_goal * scale) as i128;
        let scale = if goal_factor > 0 { goal_factor as f64 / of_goal } else { scale };
        let (mut most, mut terms) = (0i128, 0);
        self.sum.clear();
        for (index, column) in
            (0..).zip(&self.columns).filter(|x| x.1.price != 0 && goal_factor > 0)
        {
            self.sum.add(index, goal_factor * i128::from(column.price));
        }
        for (range, y) in used {
            let factor = (y * scale / range.scale).round() as i128;
            self.sum.add_multiple(factor, &range.terms);
            let end = if factor > 0 { range.most } else { range.least };
            most = most.checked_add(end.checked_mul(factor)?)?;
            terms += range.terms.len();
        }
        self.simplex.work += 4 * terms + width + 20 * self.sum.len();
        Some(Combination { goal_factor, most })
    }

    /// The weights and the columns of the last combination.
    pub fn combined(&self) -> impl Iterator<Item = (i128, usize)> {
        self.sum.terms()
    }

    /// The work since the last call.
    pub fn take_ticks(&mut self) -> u64 {
        let work = self.simplex.work - std::mem::replace(&mut self.booked, self.simplex.work);
        (work / WORK_PER_TICK) as u64 + 1
    }
}
