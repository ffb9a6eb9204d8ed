//! The dual simplex method in floating point, with steepest-edge pricing and bound flipping.
//!
//! It minimises a cost subject to `Ax - s = 0`. The variables are the columns `x` and then one `s`
//! for each row. All have two finite bounds, so any basis is made dual feasible by putting the
//! others on the right one. Invariant: those that are not basic stand on that bound.

mod active;
mod factor;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use self::factor::{Entry, Factor, TINY, dot};
use crate::base::{Lists, PushFiltered};

const PRIMAL_TOLERANCE: f64 = 1e-7;
const DUAL_TOLERANCE: f64 = 1e-11;
const MIN_PIVOT: f64 = 1e-8;
const MAX_CHANGES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    /// The bound has passed the cutoff.
    Short,
    Infeasible,
    Unfinished,
}

#[derive(Clone, Copy, Default)]
pub struct Variable {
    pub lower: f64,
    pub upper: f64,
    pub value: f64,
    pub reduced_cost: f64,
}

impl Variable {
    pub fn between(lower: f64, upper: f64) -> Self {
        Self { lower, upper, value: lower, reduced_cost: 0.0 }
    }
}

/// All that a pivot changes, but for the factor.
#[derive(Clone, Default)]
pub struct Point {
    pub variables: Vec<Variable>,
    pub is_basic: Vec<bool>,
    /// The variable at each position.
    pub basis: Vec<usize>,
    /// The squared norm of each row of the inverse.
    pub norms: Vec<f64>,
    pub cost: f64,
}

impl Point {
    /// Only basic variables have one.
    pub fn norms_by_variable(&self) -> Vec<Option<f64>> {
        let mut norms = vec![None; self.variables.len()];
        self.basis.iter().zip(&self.norms).for_each(|(&index, &norm)| norms[index] = Some(norm));
        norms
    }

    fn copy_from(&mut self, other: &Self) {
        self.variables.clone_from(&other.variables);
        self.is_basic.clone_from(&other.is_basic);
        self.basis.clone_from(&other.basis);
        self.norms.clone_from(&other.norms);
        self.cost = other.cost;
    }
}

#[derive(Clone, Default)]
pub struct Simplex {
    rows: Lists<Entry>,
    /// Of all variables.
    columns: Lists<Entry>,
    costs: Vec<f64>,
    pub point: Point,
    saved: Point,
    factor: Factor,
    /// The work that changes of the factor may still cause before a fresh one is cheaper.
    credit: isize,
    /// What moves of variables outside the basis added to each row; the basic ones have yet to follow.
    drift: Vec<f64>,
    has_drift: bool,
    /// Whether the pivots will be undone.
    is_trying: bool,
    /// A row of the inverse. After `Infeasible`, multipliers of the rows that show it.
    pub ray: Vec<f64>,
    /// Where the ray, or the entering column, is not 0.
    used: Vec<usize>,
    /// The pivot row, and where it is not 0.
    slopes: Vec<f64>,
    touched: Vec<u32>,
    breakpoints: Vec<Reverse<(u64, u32)>>,
    passed: Vec<usize>,
    column: Vec<f64>,
    /// In multiplications, roughly.
    pub work: usize,
}

impl Simplex {
    /// Of `point`, the bounds count, and the basis with its norms as far as it is one.
    pub fn new(rows: Lists<Entry>, mut costs: Vec<f64>, point: Point) -> Self {
        let (width, height) = (costs.len(), rows.len());
        let entries = (0..).zip(rows.iter()).flat_map(|(row, entries)| {
            let own = (width + row as usize, (row, -1.0));
            entries.iter().map(move |&(column, a)| (column as usize, (row, a))).chain([own])
        });
        let columns = Lists::grouped(width + height, entries);
        costs.resize(width + height, 0.0);
        let mut simplex = Self {
            work: 10 * (columns.items().len() + width),
            rows,
            columns,
            costs,
            point,
            drift: vec![0.0; height],
            ray: vec![0.0; height],
            slopes: vec![0.0; width + height],
            column: vec![0.0; height],
            ..Self::default()
        };
        simplex.refresh();
        simplex
    }

    pub fn set_bounds(&mut self, index: usize, lower: f64, upper: f64) {
        let variable = &mut self.point.variables[index];
        (variable.lower, variable.upper) = (lower, upper);
        self.work += 4;
        if !self.point.is_basic[index] {
            let target = if variable.reduced_cost < 0.0 { upper } else { lower };
            self.shift(index, target);
        }
    }

    /// The variables with their norms.
    pub fn set_basis(&mut self, basic: Vec<(usize, f64)>) {
        (self.point.basis, self.point.norms) = basic.into_iter().unzip();
        self.refresh();
    }

    /// Pivots until the cost passes `cutoff`, at the latest until `work` more is done.
    pub fn solve(&mut self, cutoff: f64, work: usize) -> Status {
        let until = self.work.saturating_add(work);
        loop {
            if self.credit < 0 || self.factor.num_changes() >= MAX_CHANGES {
                self.refresh();
            }
            match self.step(cutoff) {
                Status::Unfinished if self.work < until => {}
                status => return status,
            }
        }
    }

    /// The cost after some pivots with one variable fixed, unless that fails. Nothing changes.
    pub fn try_value(
        &mut self,
        index: usize,
        value: f64,
        cutoff: f64,
        pivots: usize,
    ) -> Option<f64> {
        self.settle();
        self.saved.copy_from(&self.point);
        self.work += 2 * self.costs.len();
        let credit = self.credit;
        self.is_trying = true;
        self.set_bounds(index, value, value);
        let status = (0..pivots).map(|_| self.step(cutoff)).find(|&s| s != Status::Unfinished);
        let cost = self.point.cost;
        std::mem::swap(&mut self.point, &mut self.saved);
        self.drift.fill(0.0);
        self.factor.undo_changes();
        (self.credit, self.is_trying) = (credit, false);
        matches!(status, None | Some(Status::Optimal)).then_some(cost)
    }

    /// Leaves a row of the inverse in `ray`.
    pub fn invert_row(&mut self, position: usize) {
        self.ray.fill(0.0);
        self.ray[position] = 1.0;
        self.factor.solve_transposed(&mut self.ray, &mut self.work);
    }

    /// Factorises the basis, and computes values and reduced costs without the errors of updates.
    fn refresh(&mut self) {
        let (start, height) = (self.work, self.rows.len());
        let width = self.costs.len() - height;
        let point = &mut self.point;
        let columns = point.basis.iter().map(|&index| &self.columns[index]);
        let placed = self.factor.compute(height, columns, &mut self.work);
        let at = |(row, old): (usize, Option<usize>)| {
            old.map_or((width + row, 1.0), |old| (point.basis[old], point.norms[old]))
        };
        (point.basis, point.norms) = placed.into_iter().enumerate().map(at).unzip();
        point.is_basic = vec![false; width + height];
        point.basis.iter().for_each(|&index| point.is_basic[index] = true);
        let mut duals: Vec<f64> = point.basis.iter().map(|&index| self.costs[index]).collect();
        self.factor.solve_transposed(&mut duals, &mut self.work);
        self.drift.fill(0.0);
        for (index, variable) in point.variables.iter_mut().enumerate() {
            if point.is_basic[index] {
                (variable.value, variable.reduced_cost) = (0.0, 0.0);
                continue;
            }
            let column = &self.columns[index];
            variable.reduced_cost = self.costs[index] - dot(column, &duals);
            let is_up = match variable.reduced_cost.abs() > 10.0 * DUAL_TOLERANCE {
                true => variable.reduced_cost < 0.0,
                false => variable.value >= variable.upper,
            };
            variable.value = if is_up { variable.upper } else { variable.lower };
            if variable.value != 0.0 {
                column.iter().for_each(|&(row, a)| self.drift[row as usize] += a * variable.value);
            }
        }
        self.has_drift = true;
        self.settle();
        let values = self.point.variables.iter().map(|variable| variable.value);
        self.point.cost = values.zip(&self.costs).map(|(value, cost)| value * cost).sum();
        self.work += self.columns.items().len() + 8 * self.costs.len();
        self.credit = (self.work - start) as isize;
    }

    /// Moves a variable outside the basis.
    fn shift(&mut self, index: usize, target: f64) {
        let variable = &mut self.point.variables[index];
        let step = target - std::mem::replace(&mut variable.value, target);
        if step != 0.0 {
            self.point.cost += step * variable.reduced_cost;
            self.columns[index].iter().for_each(|&(row, a)| self.drift[row as usize] += a * step);
            self.work += self.columns[index].len();
            self.has_drift = true;
        }
    }

    /// Lets the basic variables follow the moves of the others.
    fn settle(&mut self) {
        if std::mem::take(&mut self.has_drift) {
            self.factor.solve(&mut self.drift, &mut self.work);
            for (&index, drift) in self.point.basis.iter().zip(&mut self.drift) {
                self.point.variables[index].value -= std::mem::take(drift);
            }
        }
    }

    fn step(&mut self, cutoff: f64) -> Status {
        self.work += 100 + 8 * self.rows.len();
        self.settle();
        if self.point.cost > cutoff {
            return Status::Short;
        }
        let Some((position, excess)) = self.leaving() else { return Status::Optimal };
        self.invert_row(position);
        if excess < 0.0 {
            self.ray.iter_mut().for_each(|entry| *entry = -*entry);
        }
        self.price();
        let Some(entering) = self.entering(excess.abs()) else { return Status::Infeasible };
        self.pivot(position, entering, excess.signum());
        Status::Unfinished
    }

    /// The position whose variable is furthest beyond a bound, and by how much it is too large.
    fn leaving(&self) -> Option<(usize, f64)> {
        let (mut best, mut best_score) = (None, 0.0);
        for (position, (&index, norm)) in self.point.basis.iter().zip(&self.point.norms).enumerate()
        {
            let Variable { lower, upper, value, .. } = self.point.variables[index];
            let distance = (value - upper).max(lower - value);
            // One branch that is seldom taken, in place of two that cannot be predicted.
            if (distance > PRIMAL_TOLERANCE) & (distance * distance > best_score * norm) {
                best_score = distance * distance / norm;
                best = Some((position, if value > upper { distance } else { -distance }));
            }
        }
        best
    }

    /// Computes the pivot row from the ray.
    fn price(&mut self) {
        self.touched.drain(..).for_each(|index| self.slopes[index as usize] = 0.0);
        let width = self.costs.len() - self.rows.len();
        self.used.clear();
        self.used.push_filtered((0..self.ray.len()).map(|row| (row, self.ray[row].abs() > TINY)));
        let entries: usize = self.used.iter().map(|&row| self.rows[row].len()).sum();
        let is_dense = 3 * entries > width;
        for &row in &self.used {
            let multiple = self.ray[row];
            self.slopes[width + row] = -multiple;
            self.touched.push((width + row) as u32);
            if is_dense {
                self.rows[row].iter().for_each(|e| self.slopes[e.0 as usize] += multiple * e.1);
                continue;
            }
            for &(column, value) in &self.rows[row] {
                let slope = &mut self.slopes[column as usize];
                if *slope == 0.0 {
                    self.touched.push(column);
                }
                // A sum that cancels must not look untouched.
                let sum = *slope + multiple * value;
                *slope = if sum == 0.0 { f64::MIN_POSITIVE } else { sum };
            }
        }
        if is_dense {
            let columns =
                (0..width as u32).map(|index| (index, self.slopes[index as usize] != 0.0));
            self.touched.push_filtered(columns);
        }
        self.work += 2 * entries + 8 * self.touched.len();
    }

    /// The ratio test. Leaves in `passed` the variables that go to their other bound instead.
    fn entering(&mut self, mut excess: f64) -> Option<usize> {
        let (variables, slopes) = (&self.point.variables, &self.slopes);
        let mut breakpoints = std::mem::take(&mut self.breakpoints);
        breakpoints.clear();
        breakpoints.push_filtered(self.touched.iter().map(|&index| {
            let (variable, slope) = (&variables[index as usize], slopes[index as usize]);
            let helps = (variable.value == variable.lower) == (slope > 0.0);
            let can_move = (variable.lower < variable.upper) & !self.point.is_basic[index as usize];
            let ratio = (variable.reduced_cost / slope).max(0.0).abs();
            (Reverse((ratio.to_bits(), index)), helps & can_move & (slope.abs() > MIN_PIVOT))
        }));
        self.work += 4 * breakpoints.len();
        let mut queue = BinaryHeap::from(breakpoints);
        let size = |index: usize| slopes[index].abs();
        let reach =
            |index: usize| (variables[index].reduced_cost.abs() + DUAL_TOLERANCE) / size(index);
        self.passed.clear();
        while excess > PRIMAL_TOLERANCE / 2.0
            && let Some(Reverse((_, index))) = queue.pop()
        {
            let index = index as usize;
            excess -= size(index) * (variables[index].upper - variables[index].lower);
            self.passed.push(index);
        }
        self.work += 30 * self.passed.len();
        let mut chosen = self.passed.pop().filter(|_| excess <= PRIMAL_TOLERANCE / 2.0);
        if let Some(best) = &mut chosen {
            // A larger pivot is worth a slightly longer step, or a shorter one.
            let mut limit = reach(*best);
            while let Some(Reverse((ratio, index))) = queue.pop()
                && f64::from_bits(ratio) <= limit
            {
                self.work += 30;
                limit = limit.min(reach(index as usize));
                if size(index as usize) > size(*best) {
                    *best = index as usize;
                }
            }
            let least = 0.05 * self.passed.iter().map(|&index| size(index)).fold(0.0, f64::max);
            while size(*best) < least.min(0.01) {
                *best = self.passed.pop().expect("one of them is large enough");
            }
        }
        self.breakpoints = queue.into_vec();
        chosen
    }

    /// `sign` is positive if the variable at `position` leaves for its upper bound.
    fn pivot(&mut self, position: usize, entering: usize, sign: f64) {
        self.column.fill(0.0);
        self.columns[entering].iter().for_each(|&(row, a)| self.column[row as usize] = a);
        self.factor.solve_entering(&mut self.column, &mut self.work);
        let (pivot, slope) = (self.column[position], self.slopes[entering]);
        if (pivot - sign * slope).abs() > 1e-6 * slope.abs() {
            self.credit = -1;
            if self.factor.num_changes() > 0 || pivot.abs() < TINY {
                return;
            }
        }
        while let Some(index) = self.passed.pop() {
            let Variable { lower, upper, value, .. } = self.point.variables[index];
            self.shift(index, if value == lower { upper } else { lower });
        }
        self.settle();

        let Point { variables, is_basic, basis, norms, cost } = &mut self.point;
        let leaving = basis[position];
        let bound = if sign > 0.0 { variables[leaving].upper } else { variables[leaving].lower };
        let step = (variables[leaving].value - bound) / pivot;
        *cost += step * variables[entering].reduced_cost;
        let dual_step = (variables[entering].reduced_cost / slope).max(0.0);
        for &index in &self.touched {
            variables[index as usize].reduced_cost -= dual_step * self.slopes[index as usize];
        }
        let norm: f64 = self.used.iter().map(|&row| self.ray[row].powi(2)).sum();
        self.factor.solve(&mut self.ray, &mut self.work);
        self.used.clear();
        self.used.push_filtered((0..self.column.len()).map(|row| (row, self.column[row] != 0.0)));
        for (other, entry) in self.used.iter().map(|&row| (row, self.column[row])) {
            variables[basis[other]].value -= step * entry;
            let ratio = entry / pivot;
            let updated = norms[other] + ratio * (ratio * norm - 2.0 * sign * self.ray[other]);
            norms[other] = updated.max(1e-4);
        }
        norms[position] = (norm / (pivot * pivot)).max(1e-4);
        variables[entering].value += step;
        variables[entering].reduced_cost = 0.0;
        (variables[leaving].value, variables[leaving].reduced_cost) = (bound, -sign * dual_step);
        (is_basic[leaving], is_basic[entering], basis[position]) = (false, true, entering);
        if self.is_trying {
            return self.factor.change(position, &self.column);
        }
        self.factor.update(position, pivot, &mut self.work);
        self.credit -= 3 * self.factor.fill();
    }
}
