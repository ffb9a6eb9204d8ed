//! Inequalities that every model satisfies and the relaxation's solution does not.

use super::Relaxation;
use crate::Lit;
use crate::cdcl::data::Trail;
use crate::linear::inequality::{Inequality, Rounding, Sum};

/// How far a row must lie from the solution to be worth adding.
const MIN_DISTANCE: f64 = 1e-3;
const MAX_ADDED_ROWS: usize = 2000;
const MAX_CUTS: usize = 50;
const MAX_DIVISORS: usize = 8;
const MAX_TABLEAU_ROWS: usize = 40;
/// Two cuts with a larger cosine do the same work.
const MAX_PARALLELISM: f64 = 0.9;
/// What 1 in a row of the tableau is scaled to.
const TABLEAU_UNIT: i64 = 1 << 36;
/// Cuts are divided until their weights are about this small.
const MAX_CUT_WEIGHT: i128 = 1 << 20;

fn norm(row: &Inequality) -> f64 {
    row.terms.iter().map(|term| (term.0 as f64).powi(2)).sum::<f64>().sqrt()
}

impl Relaxation {
    fn violation(&self, row: &Inequality) -> f64 {
        row.degree as f64 - row.terms.iter().map(|t| t.0 as f64 * self.value(t.1)).sum::<f64>()
    }

    /// The rows that the solution violates, the furthest first.
    fn violated<'a>(&self, rows: impl Iterator<Item = &'a Inequality>) -> Vec<&'a Inequality> {
        let violated = rows.map(|row| (self.violation(row), row)).filter(|pair| pair.0 > 0.0);
        let distant = violated.map(|(violation, row)| (violation / norm(row), row));
        let mut ranked: Vec<_> =
            distant.filter(|pair| pair.0 > MIN_DISTANCE && !pair.1.terms.is_empty()).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.into_iter().map(|pair| pair.1).collect()
    }

    pub fn most_violated<'a>(&self, rows: impl Iterator<Item = &'a Inequality>) -> Vec<Inequality> {
        self.violated(rows).into_iter().take(MAX_ADDED_ROWS).cloned().collect()
    }

    /// A choice of violated rows that differ from each other, and leave the matrix sparse.
    pub fn sparse_cuts<'a>(
        &mut self,
        rows: impl Iterator<Item = &'a Inequality>,
    ) -> Vec<Inequality> {
        let present = self.ranges.iter().filter(|range| range.is_cut);
        let present: usize = present.map(|range| range.inequality.terms.len()).sum();
        let mut room = (self.given.1 + 2000).saturating_sub(present);
        let mut chosen: Vec<Inequality> = Vec::new();
        let mut dense = vec![0.0; 2 * self.costs.len()];
        for row in self.violated(rows).into_iter().take(4 * MAX_CUTS) {
            if row.terms.len() > room || chosen.len() == MAX_CUTS {
                continue;
            }
            let length = norm(row);
            row.terms.iter().for_each(|term| dense[term.1.index()] = term.0 as f64 / length);
            let is_new = chosen.iter().all(|other| {
                self.simplex.work += 3 * other.terms.len();
                let products = other.terms.iter().map(|term| term.0 as f64 * dense[term.1.index()]);
                products.sum::<f64>() <= MAX_PARALLELISM * norm(other)
            });
            row.terms.iter().for_each(|term| dense[term.1.index()] = 0.0);
            if is_new {
                room -= row.terms.len();
                chosen.push(row.clone());
            }
        }
        chosen
    }

    /// Roundings of single rows, and of rows of the tableau.
    pub fn cuts<'a>(
        &mut self,
        rows: impl Iterator<Item = &'a Inequality>,
        trail: &Trail,
        sum: &mut Sum,
    ) -> Vec<Inequality> {
        let weighted = rows.filter(|row| row.terms.first().is_some_and(|term| term.0 > 1));
        let mut cuts: Vec<_> = weighted.filter_map(|row| self.rounded_row(row)).collect();
        let point = &self.simplex.point;
        let mut positions: Vec<usize> = (0..point.basis.len()).collect();
        let promise = |position: usize| {
            let value = point.variables[point.basis[position]].value;
            value * (1.0 - value)
        };
        positions.retain(|&p| point.basis[p] < self.costs.len() && promise(p) > 0.02);
        positions.sort_by(|&a, &b| {
            (promise(b) / point.norms[b]).total_cmp(&(promise(a) / point.norms[a]))
        });
        positions.truncate(MAX_TABLEAU_ROWS);
        cuts.extend(positions.into_iter().filter_map(|p| self.gomory_cut(p, trail, sum)));
        cuts.iter_mut().for_each(Inequality::normalize);
        cuts
    }

    /// The best mixed-integer rounding that a greedy choice of divisor and complements finds.
    fn rounded_row(&mut self, row: &Inequality) -> Option<Inequality> {
        let terms = &row.terms;
        let mut open: Vec<_> =
            (0..terms.len()).filter(|&i| self.is_fractional(terms[i].1)).collect();
        open.sort_by(|&a, &b| self.value(terms[a].1).total_cmp(&self.value(terms[b].1)));
        open.truncate(MAX_DIVISORS);
        self.simplex.work += terms.len() * (1 + 60 * open.len());
        let mut is_high: Vec<bool> = terms.iter().map(|term| self.value(term.1) > 0.5).collect();
        let attempt = |is_high: &[bool], divisor: i64| {
            let cut = rounded(row, is_high, divisor);
            (self.violation(&cut) / norm(&cut).max(1.0), divisor, cut)
        };
        let divisors = open.iter().map(|&index| terms[index].0).chain([terms[0].0]);
        let attempts = divisors.take(2 * open.len()).map(|divisor| attempt(&is_high, divisor));
        let mut best = attempts.max_by(|a, b| a.0.total_cmp(&b.0))?;
        for &index in &open {
            is_high[index] ^= true;
            let other = [best.1, terms[index].0].map(|divisor| attempt(&is_high, divisor));
            match other.into_iter().filter(|o| o.0 > best.0).max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some(better) => best = better,
                None => is_high[index] ^= true,
            }
        }
        (best.0 > MIN_DISTANCE).then_some(best.2)
    }

    /// Gomory's mixed-integer cut. The rows add up to an equation over literals and the rows'
    /// distances from their bounds, all natural numbers; it is rounded, and the distances replaced.
    fn gomory_cut(&mut self, position: usize, trail: &Trail, sum: &mut Sum) -> Option<Inequality> {
        self.simplex.invert_row(position);
        let slacks = &self.simplex.point.variables[self.costs.len()..];
        let (mut used, mut terms) = (Vec::new(), 0);
        sum.clear();
        for ((range, &y), slack) in self.ranges.iter().zip(&self.simplex.ray).zip(slacks) {
            let side = if slack.value - slack.lower <= slack.upper - slack.value { 1 } else { -1 };
            let factor = (y / range.scale * TABLEAU_UNIT as f64).round();
            if !factor.is_finite() || factor.abs() * range.scale > 2f64.powi(52) {
                return None;
            } else if factor != 0.0 {
                range.add_to(sum, factor as i128, side > 0);
                used.push((range, side, factor as i64 * side));
                terms += range.inequality.terms.len();
            }
        }
        self.simplex.work += 10 * terms + 60 * sum.len();
        sum.simplify(trail);
        let is_low = |literal: Lit| self.value(literal) <= 0.5;
        let bound = i64::try_from(sum.slack(is_low)).ok().filter(|b| b.abs() < 1 << 60)?;
        let rounding = Rounding::new(bound, TABLEAU_UNIT);
        if !(TABLEAU_UNIT / 100..TABLEAU_UNIT / 100 * 99).contains(&rounding.unit())
            || sum.terms().any(|term| term.0 > 1 << 60)
        {
            return None;
        }
        let mut degree = -i128::from(rounding.of(bound));
        sum.rewrite(|weight, literal| {
            if is_low(literal) {
                return (-rounding.of(-weight as i64)).into();
            }
            degree += i128::from(rounding.of(weight as i64));
            rounding.of(weight as i64).into()
        });
        sum.degree = degree;
        for (range, side, weight) in used {
            // The cut has `-of(weight)·distance` on its greater side.
            range.add_to(sum, (-rounding.of(weight) * side).into(), side > 0);
        }
        sum.simplify(trail);
        let largest = sum.terms().map(|term| term.0).max()?.min(sum.degree);
        sum.weaken(|weight, _| weight < largest / MAX_CUT_WEIGHT);
        sum.divide((largest / MAX_CUT_WEIGHT).max(1), is_low);
        sum.fit(is_low);
        Some(sum.to_inequality())
    }
}

/// Rounds `row`, read as a bound on what the high literals lose less what the others gain.
fn rounded(row: &Inequality, is_high: &[bool], divisor: i64) -> Inequality {
    let terms = row.terms.iter().zip(is_high);
    let slack = terms.clone().filter(|t| *t.1).map(|t| t.0.0).sum::<i64>() - row.degree;
    let rounding = Rounding::new(slack, divisor);
    let mut cut = Inequality { terms: Vec::new(), degree: -rounding.of(slack) };
    for (&(weight, literal), &is_high) in terms {
        let weight = if is_high { rounding.of(weight) } else { -rounding.of(-weight) };
        cut.degree += if is_high { weight } else { 0 };
        cut.terms.extend((weight > 0).then_some((weight, literal)));
    }
    cut
}
