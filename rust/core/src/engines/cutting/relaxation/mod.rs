//! The linear relaxation, in which variables range from 0 to 1.
//!
//! Floating point only proposes multipliers. They are rounded to integers and applied to the exact
//! rows, so whatever the errors, the resulting inequality follows from the problem.

mod cuts;

use rustc_hash::FxHashMap;

use super::inequality::{Inequality, Sum};
use crate::base::{Lists, Lit, Trail, Var};
pub use crate::reason::simplex::Status;
use crate::reason::simplex::{Point, Simplex, Variable};

const WORK_PER_TICK: usize = 10;
/// Costs are changed by about this share, so that few ratios tie.
const PERTURBATION: f64 = 2e-7;
const INTEGRALITY: f64 = 1e-6;

/// The weight of the true literals lies between two bounds.
struct Range {
    /// Holds the lower bound.
    inequality: Inequality,
    upper: i64,
    /// The simplex sees the row divided by this.
    scale: f64,
    is_cut: bool,
}

impl Range {
    fn new(inequality: Inequality, is_cut: bool) -> Self {
        Self { upper: inequality.total(), scale: 1.0, inequality, is_cut }
    }

    /// Adds a multiple of the lower bound, or of the upper one if `factor` is negative.
    fn add_to(&self, sum: &mut Sum, factor: i128) {
        let Self { inequality, upper, .. } = self;
        let bound = if factor > 0 { inequality.degree } else { upper - inequality.total() };
        sum.degree += factor * i128::from(bound);
        for &(weight, literal) in &self.inequality.terms {
            sum.add(factor.abs() * i128::from(weight), literal.negate_if(factor < 0));
        }
    }
}

pub struct Relaxation {
    ranges: Vec<Range>,
    simplex: Simplex,
    /// The goal's weight is `offset` less `cost_scale` times the cost.
    costs: Vec<f64>,
    cost_scale: f64,
    offset: f64,
    /// The terms of the rows that are no cuts.
    given_terms: usize,
}

impl Relaxation {
    /// Maximises the weight of the true literals of `goal`.
    pub fn new(given: &[&Inequality], goal: &Inequality, trail: &Trail) -> Self {
        let cost_scale = (goal.total() as f64 / goal.terms.len().max(1) as f64).max(1.0);
        let (mut costs, mut offset) = (vec![0.0; trail.num_vars()], 0.0);
        for &(weight, literal) in &goal.terms {
            let cost = weight as f64 / cost_scale;
            costs[literal.var().index()] = if literal.is_negative() { cost } else { -cost };
            offset += if literal.is_negative() { weight as f64 } else { 0.0 };
        }
        let mut rng = fastrand::Rng::with_seed(0);
        for cost in &mut costs {
            *cost += PERTURBATION * (0.1 + cost.abs()) * (1.0 + rng.f64());
        }
        let mut simplex = Simplex::default();
        let free = Variable { upper: 1.0, ..Variable::default() };
        simplex.point.variables = vec![free; costs.len()];
        let mut relaxation =
            Self { ranges: paired(given), simplex, costs, cost_scale, offset, given_terms: 0 };
        relaxation.rebuild(&[], &[], trail);
        relaxation
    }

    /// At the root: adds rows, drops the cuts that do not bind and what is settled, and keeps the basis.
    pub fn rebuild(&mut self, given: &[Inequality], cuts: &[Inequality], trail: &Trail) {
        let (old, width) = (std::mem::take(&mut self.simplex.point), self.costs.len());
        let mut norms = vec![None; width + self.ranges.len()];
        old.basis.iter().zip(&old.norms).for_each(|(&index, &norm)| norms[index] = Some(norm));
        if old.basis.is_empty() {
            norms[width..].fill(Some(1.0));
        }
        let mut point = Point { variables: old.variables[..width].to_vec(), ..Point::default() };
        let mut enter = |index: usize, norm: Option<f64>| {
            point.basis.extend(norm.map(|_| index));
            point.norms.extend(norm);
        };
        (0..width).for_each(|index| enter(index, norms[index]));
        let added = given.iter().map(|row| (row, false)).chain(cuts.iter().map(|row| (row, true)));
        let added = added.map(|(row, is_cut)| (Range::new(row.clone(), is_cut), Some(1.0)));
        let kept = std::mem::take(&mut self.ranges).into_iter().zip(norms[width..].iter().copied());
        let kept = kept.filter(|(range, norm)| !range.is_cut || norm.is_none());
        let mut rows = Lists::default();
        self.given_terms = 0;
        for (mut range, norm) in kept.chain(added) {
            let Inequality { terms, degree } = &mut range.inequality;
            terms.retain(|&(weight, literal)| {
                let is_kept = trail.value(literal) == 0 || norms[literal.var().index()].is_some();
                if !is_kept && trail.value(literal) > 0 {
                    (*degree, range.upper) = (*degree - weight, range.upper - weight);
                }
                is_kept
            });
            if norm.is_some() && *degree <= 0 && range.upper >= terms.iter().map(|t| t.0).sum() {
                continue;
            }
            range.scale = terms.iter().map(|term| term.0).max().unwrap_or(1) as f64;
            let negated: i64 = terms.iter().filter(|t| t.1.is_negative()).map(|term| term.0).sum();
            rows.push(terms.iter().map(|&(weight, literal)| {
                let signed = if literal.is_negative() { -weight } else { weight };
                (literal.var().index() as u32, signed as f64 / range.scale)
            }));
            let [lower, upper] = [*degree, range.upper].map(|b| (b - negated) as f64 / range.scale);
            point.variables.push(Variable { lower, upper, value: lower, reduced_cost: 0.0 });
            enter(width + self.ranges.len(), norm);
            if !range.is_cut {
                self.given_terms += terms.len();
            }
            self.ranges.push(range);
        }
        let work = self.simplex.work;
        self.simplex = Simplex::new(rows, self.costs.clone(), point);
        self.simplex.work += work;
    }

    pub fn fix(&mut self, literal: Lit) {
        let value = f64::from(!literal.is_negative());
        self.simplex.set_bounds(literal.var().index(), value, value);
    }

    pub fn free(&mut self, var: Var) {
        self.simplex.set_bounds(var.index(), 0.0, 1.0);
    }

    /// Stops with `Short` once the goal is seen to stay below `least`.
    pub fn solve(&mut self, least: i64, ticks: u64) -> Status {
        self.simplex.solve(self.cutoff(least), (ticks as usize).saturating_mul(WORK_PER_TICK))
    }

    /// An estimate of the optimum if `literal` were true, unless that seems to fail.
    pub fn try_literal(&mut self, literal: Lit, least: i64, pivots: usize) -> Option<f64> {
        let (value, cutoff) = (f64::from(!literal.is_negative()), self.cutoff(least));
        let cost = self.simplex.try_value(literal.var().index(), value, cutoff, pivots)?;
        Some(self.offset - cost * self.cost_scale)
    }

    fn cutoff(&self, least: i64) -> f64 {
        let cost = (self.offset - least as f64) / self.cost_scale;
        if least > 0 { cost + 1e-5 * (1.0 + cost.abs()) } else { f64::INFINITY }
    }

    /// About the most that the goal can weigh.
    pub fn optimum(&self) -> f64 {
        self.offset - self.simplex.point.cost * self.cost_scale
    }

    #[inline]
    pub fn value(&self, literal: Lit) -> f64 {
        let value = self.simplex.point.variables[literal.var().index()].value;
        if literal.is_negative() { 1.0 - value } else { value }
    }

    fn is_fractional(&self, literal: Lit) -> bool {
        (INTEGRALITY..1.0 - INTEGRALITY).contains(&self.value(literal))
    }

    pub fn fractional(&self) -> impl Iterator<Item = Var> {
        let basic = self.simplex.point.basis.iter().filter(|&&index| index < self.costs.len());
        basic.map(|&index| Var::from_index(index)).filter(|var| self.is_fractional(var.positive()))
    }

    /// Whether moving some free variable seems to leave the goal below `least`.
    pub fn may_imply(&mut self, least: i64) -> bool {
        let room = self.cutoff(least) - self.simplex.point.cost;
        let columns = &self.simplex.point.variables[..self.costs.len()];
        self.simplex.work += columns.len();
        columns.iter().any(|column| column.reduced_cost.abs() > room && column.lower < column.upper)
    }

    /// Makes `sum` the exact combination of rows that the last solve proposes. Returns the multiple
    /// of `goal` in it.
    pub fn combine(&mut self, status: Status, goal: &Inequality, sum: &mut Sum) -> i128 {
        let duals = &self.simplex.point.variables[self.costs.len()..];
        let is_basic = &self.simplex.point.is_basic[self.costs.len()..];
        let multiplier = |row: usize| match status {
            Status::Infeasible => self.simplex.ray[row],
            _ if is_basic[row] => 0.0,
            _ => duals[row].reduced_cost,
        };
        let used = (0..duals.len()).map(|row| (&self.ranges[row], multiplier(row)));
        let used: Vec<_> = used.filter(|(_, y)| y.is_finite() && y.abs() > 1e-11).collect();
        let of_goal = if status == Status::Infeasible { 0.0 } else { 1.0 / self.cost_scale };
        // The sum gets a total of about 2⁵⁸, or up to 2¹⁰⁰ where its multiples need that for precision.
        let size = |(range, y): &(&Range, f64)| y.abs() * range.inequality.terms.len() as f64;
        let total = 1.0 + used.iter().map(size).sum::<f64>() + of_goal * goal.total() as f64;
        let coarsest = used.iter().map(|row| row.0.scale).fold(self.cost_scale, f64::max);
        let scale = (2f64.powi(58) / total).max(coarsest * 1e9).min(2f64.powi(100) / total);
        let goal_factor = (of_goal * scale) as i128;
        let scale = if goal_factor > 0 { goal_factor as f64 / of_goal } else { scale };
        sum.clear();
        let mut terms = 0;
        if goal_factor > 0 {
            sum.add_multiple(goal_factor, goal);
            terms += goal.terms.len();
        }
        for (range, y) in used {
            range.add_to(sum, (y * scale / range.scale).round() as i128);
            terms += range.inequality.terms.len();
        }
        self.simplex.work += 4 * terms + 20 * sum.len();
        goal_factor
    }

    /// The work since the last call.
    pub fn take_ticks(&mut self) -> u64 {
        (std::mem::take(&mut self.simplex.work) / WORK_PER_TICK) as u64 + 1
    }
}

/// One range for each inequality, or for two that bound the same sum from both sides.
fn paired(given: &[&Inequality]) -> Vec<Range> {
    let mut ranges: Vec<Range> = Vec::new();
    let mut by_opposite = FxHashMap::<_, usize>::default();
    for &row in given {
        let mut terms = row.terms.clone();
        terms.sort_unstable_by_key(|term| term.1);
        if let Some(&index) = by_opposite.get(&terms)
            && ranges[index].inequality.degree <= row.total() - row.degree
        {
            ranges[index].upper = ranges[index].upper.min(row.total() - row.degree);
            continue;
        }
        terms.iter_mut().for_each(|term| term.1 = !term.1);
        by_opposite.insert(terms, ranges.len());
        ranges.push(Range::new(row.clone(), false));
    }
    ranges
}
