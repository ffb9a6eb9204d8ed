//! Bounding the objective by a linear relaxation, which also chooses the branches.
//!
//! Floating point only proposes multipliers. They are rounded to integers and applied to the exact
//! rows, so whatever the errors, the resulting inequality follows from the problem.

use super::bounds::{ALWAYS, Bounds, Crossed, Fact, Side};
use super::sums::{Inequality, Sums};
use crate::base::Lists;
use crate::problem::natives::Row;
use crate::reason::simplex::{Point, Simplex, Status, Variable};

const WORK_PER_TICK: usize = 20;
/// The most work for one solve, by the size of the rows.
const WORK_PER_TERM: usize = 5000;
/// Costs are changed by about this share, so that few ratios tie.
const PERTURBATION: f64 = 1e-7;
const INTEGRALITY: f64 = 1e-5;
/// A branch that fails is worth so many mean rises.
const FAILURE_WORTH: f64 = 2.0;
const RELIABLE: f64 = 2.0;
/// A column with fewer branches than that is tried with this many pivots, but only so many at a node.
const TRIAL_PIVOTS: usize = 8;
const MAX_TRIALS: usize = 10;
/// At the root the first two, which have prices if any do, get more.
const ROOT_PIVOTS: usize = 80;

#[derive(Clone)]
struct Column {
    side: Side,
    price: i64,
    /// Down and up.
    rises: [Rises; 2],
}

/// Of some branches: how much the cost has risen for each unit, and how many have failed.
#[derive(Clone, Copy, Default)]
struct Rises {
    total: f64,
    failures: f64,
    count: f64,
}

/// A branch whose effect is yet to be seen.
#[derive(Clone, Copy)]
struct Branch {
    column: usize,
    is_up: bool,
    distance: f64,
    cost: f64,
}

#[derive(Clone)]
pub struct Relaxation {
    /// Over columns, each with what the simplex sees it divided by.
    rows: Vec<(Row, f64)>,
    columns: Vec<Column>,
    /// The prices less `total` add up to at most `offset`.
    total: Side,
    offset: i128,
    cost_scale: f64,
    simplex: Simplex,
    size: usize,
    last: Option<Branch>,
    /// Of all columns.
    rises: Rises,
}

impl Relaxation {
    /// The rows and the prices are over places in `sides`.
    pub fn new(
        rows: &[Row],
        prices: &[(i64, u32)],
        (total, offset): (Side, i128),
        sides: &[Side],
        bounds: &Bounds,
    ) -> Self {
        let (mut places, mut columns) = (vec![None; sides.len()], Vec::new());
        let mut place = |number: u32, price: i64| {
            *places[number as usize].get_or_insert_with(|| {
                columns.push(Column {
                    side: sides[number as usize],
                    price,
                    rises: Default::default(),
                });
                columns.len() as u32 - 1
            })
        };
        prices.iter().for_each(|&(price, number)| _ = place(number, price));
        let scaled = |row: &Row| {
            let terms = Vec::from_iter(row.terms.iter().map(|term| (term.0, place(term.1, 0))));
            let scale = terms.iter().map(|term| term.0.abs()).max().unwrap_or(1) as f64;
            (Row { terms, ..*row }, scale)
        };
        let rows = Vec::from_iter(rows.iter().map(scaled));
        let (mut point, mut entries) = (Point::default(), Lists::default());
        let range = |side| [bounds.lower(side), bounds.upper(side)].map(|end| end as f64);
        let between =
            |[lower, upper]: [f64; 2]| Variable { lower, upper, value: lower, reduced_cost: 0.0 };
        point.variables.extend(columns.iter().map(|column| between(range(column.side))));
        for (row, scale) in &rows {
            entries.push(row.terms.iter().map(|term| (term.1, term.0 as f64 / scale)));
            let ends = |term: &(i64, u32)| {
                range(columns[term.1 as usize].side).map(|end| end * term.0 as f64)
            };
            // A bound that is never reached, so that no multiplier rests on it.
            let least = row.terms.iter().map(ends).map(|[a, b]| a.min(b)).sum::<f64>() - scale;
            let most = row.bound as f64;
            point.basis.push(point.variables.len());
            point.variables.push(between(
                [if row.is_equality { most } else { least.min(most) }, most].map(|x| x / scale),
            ));
        }
        point.norms = vec![1.0; rows.len()];
        let cost_scale = prices.iter().map(|x| x.0.abs() as f64).sum::<f64>() / prices.len() as f64;
        let mut rng = fastrand::Rng::with_seed(0);
        let cost = |column: &Column| {
            let cost = column.price as f64 / cost_scale;
            cost + PERTURBATION * (0.01 + cost.abs()) * (1.0 + rng.f64())
        };
        let size = entries.items().len() + columns.len();
        let simplex = Simplex::new(entries, columns.iter().map(cost).collect(), point);
        Self {
            rows,
            columns,
            total,
            offset,
            cost_scale,
            simplex,
            size,
            last: None,
            rises: Rises::default(),
        }
    }

    fn cutoff(&self, bounds: &Bounds) -> f64 {
        let cost = (self.offset as f64 + bounds.upper(self.total) as f64) / self.cost_scale;
        cost + 1e-6 * (1.0 + cost.abs())
    }

    /// Solves it within the bounds, and narrows those. Tells whether it has an optimum to branch on.
    pub fn propagate(
        &mut self,
        is_root: bool,
        sums: &mut Sums,
        bounds: &mut Bounds,
    ) -> Result<bool, Crossed> {
        for (index, column) in self.columns.iter().enumerate() {
            let (lower, upper) =
                (bounds.lower(column.side) as f64, bounds.upper(column.side) as f64);
            let known = self.simplex.point.variables[index];
            if (known.lower, known.upper) != (lower, upper) {
                self.simplex.set_bounds(index, lower, upper);
            }
        }
        let cutoff = self.cutoff(bounds);
        let status = self.simplex.solve(cutoff, WORK_PER_TERM * self.size);
        let cost = self.simplex.point.cost;
        if let Some(branch) = self.last.take() {
            self.note(
                branch,
                matches!(status, Status::Optimal | Status::Unfinished).then_some(cost),
            );
        }
        let may_imply = |x: &Variable| x.reduced_cost.abs() * (x.upper - x.lower) > cutoff - cost;
        let is_useful = is_root
            || status != Status::Optimal
            || self.simplex.point.variables[..self.columns.len()].iter().any(may_imply);
        let inequality = is_useful.then(|| self.combine(status)).flatten();
        bounds.ticks +=
            std::mem::take(&mut self.simplex.work) / WORK_PER_TICK + self.columns.len() / 2;
        inequality.map_or(Ok(()), |inequality| sums.derive(inequality, bounds))?;
        Ok(status == Status::Optimal)
    }

    /// A branch has reached this cost, or has failed.
    fn note(&mut self, branch: Branch, cost: Option<f64>) {
        let rise = cost.map_or(0.0, |cost| (cost - branch.cost).max(0.0) / branch.distance);
        for rises in
            [&mut self.columns[branch.column].rises[usize::from(branch.is_up)], &mut self.rises]
        {
            rises.total += rise;
            rises.failures += f64::from(cost.is_none());
            rises.count += 1.0;
        }
    }

    /// The exact combination of the rows, and of the objective, that the last solve proposes.
    fn combine(&mut self, status: Status) -> Option<Inequality> {
        let (width, Simplex { point, ray, .. }) = (self.columns.len(), &self.simplex);
        let multiplier = |row: usize| match status {
            Status::Infeasible => -ray[row],
            _ if point.is_basic[width + row] => 0.0,
            _ => -point.variables[width + row].reduced_cost,
        };
        let is_valid = |((row, _), y): &(&(Row, f64), f64)| {
            y.is_finite() && (*y > 1e-11 || row.is_equality && *y < -1e-11)
        };
        let used = Vec::from_iter(
            self.rows.iter().zip((0..self.rows.len()).map(multiplier)).filter(is_valid),
        );
        let of_goal = if status == Status::Infeasible { 0.0 } else { 1.0 / self.cost_scale };
        // The weights get a total of about 2⁵⁸.
        let prices = self.columns.iter().map(|column| column.price.abs() as f64).sum::<f64>();
        let total = used.iter().map(|(row, y)| y.abs() * row.0.terms.len() as f64).sum::<f64>();
        let scale = 2f64.powi(58) / (total + of_goal * (prices + 1.0) + 1e-9);
        let goal_factor = (of_goal * scale) as i64;
        let mut weights = Vec::from_iter(
            self.columns.iter().map(|x| i128::from(goal_factor) * i128::from(x.price)),
        );
        let (mut most, mut work) = (self.offset.checked_mul(goal_factor.into())?, 10 * width);
        for ((row, row_scale), y) in used {
            let factor = (y * scale / row_scale).round() as i64;
            row.terms.iter().for_each(|term| {
                weights[term.1 as usize] += i128::from(factor) * i128::from(term.0)
            });
            most = most.checked_add(row.bound.checked_mul(factor.into())?)?;
            work += 4 * row.terms.len();
        }
        self.simplex.work += work;
        let total = weights
            .iter()
            .try_fold(0u128, |total, weight| total.checked_add(weight.unsigned_abs()))?;
        (total < 1 << 62 && most.abs() < 1 << 126).then_some(())?;
        let terms = weights
            .into_iter()
            .zip(&self.columns)
            .map(|(weight, column)| (weight as i64, column.side));
        let terms = terms.chain([(-goal_factor, self.total)]).filter(|term| term.0 != 0);
        let terms =
            terms.map(|(weight, side)| (weight.abs(), side ^ Side::from(weight < 0))).collect();
        Some(Inequality { guard: ALWAYS, terms, most })
    }

    fn value(&self, column: usize) -> f64 {
        self.simplex.point.variables[column].value
    }

    fn branch_on(&self, column: usize, is_up: bool) -> Branch {
        let (value, cost) = (self.value(column), self.simplex.point.cost);
        Branch { column, is_up, distance: (value.floor() + f64::from(is_up) - value).abs(), cost }
    }

    /// What both branches on a column are expected to achieve (pseudocosts).
    fn promise(&self, column: usize) -> f64 {
        let expected = |is_up: bool| {
            let Rises { total, failures, count } = self.columns[column].rises[usize::from(is_up)];
            let rise = self.branch_on(column, is_up).distance * total / self.mean_rise();
            (rise + FAILURE_WORTH * failures + 0.1) / (count + 0.1) + 1e-3
        };
        expected(false) * expected(true)
    }

    fn mean_rise(&self) -> f64 {
        (self.rises.total / (self.rises.count + 1.0)).max(1e-6)
    }

    /// An open fact to decide: on the most promising fractional column, or else towards the optimum.
    pub fn branch(&mut self, is_root: bool, bounds: &Bounds) -> Option<Fact> {
        let is_open = |&column: &usize| {
            let (side, value) = (self.columns[column].side, self.value(column));
            (INTEGRALITY..1.0 - INTEGRALITY).contains(&value.fract().abs())
                && (bounds.lower(side)..bounds.upper(side)).contains(&(value.floor() as i64))
        };
        let mut open = Vec::from_iter((0..self.columns.len()).filter(is_open));
        let is_unknown =
            |x: &usize| is_root || self.columns[*x].rises.iter().any(|x| x.count < RELIABLE);
        let (unknown, cutoff) =
            (open.iter().copied().filter(is_unknown).take(MAX_TRIALS), self.cutoff(bounds));
        for (place, column) in Vec::from_iter(unknown).into_iter().enumerate() {
            let pivots = if is_root && place < 2 { ROOT_PIVOTS } else { TRIAL_PIVOTS };
            let reached = [false, true].map(|is_up| {
                let (branch, value) =
                    (self.branch_on(column, is_up), self.value(column).floor() + f64::from(is_up));
                let reached = self.simplex.try_value(column, value, cutoff, pivots);
                self.note(branch, reached);
                reached
            });
            if reached == [None; 2] {
                open = vec![column];
                break;
            }
        }
        let scored = open.into_iter().map(|column| (self.promise(column), column));
        let Some((_, column)) = scored.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            let ends = |column: usize| {
                let (side, value) = (self.columns[column].side, self.value(column).round() as i64);
                [(side, value), (side ^ 1, -value)]
            };
            let is_open =
                |&(side, value): &Fact| bounds.lower(side) < value && value <= bounds.upper(side);
            return (0..self.columns.len()).flat_map(ends).find(is_open);
        };
        let (side, target) = (self.columns[column].side, self.value(column).round());
        let branch = *self.last.insert(self.branch_on(column, target > self.value(column)));
        Some(if branch.is_up { (side, target as i64) } else { (side ^ 1, -target as i64) })
    }

    /// The search has gone back, so a branch that was not solved yet has failed.
    pub fn forget_branch(&mut self) {
        self.last.take().inspect(|&branch| self.note(branch, None));
    }
}
