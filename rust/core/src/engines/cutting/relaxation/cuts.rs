//! Inequalities that every model satisfies and the relaxation's solution does not.

use super::Relaxation;
use crate::engines::cutting::inequality::{Inequality, Rounding};

/// How far a row must lie from the solution to be worth adding.
const MIN_DISTANCE: f64 = 1e-3;
const MAX_ADDED_ROWS: usize = 2000;
const MAX_CUTS: usize = 50;
const MAX_DIVISORS: usize = 8;
/// Two cuts with a larger cosine do the same work.
const MAX_PARALLELISM: f64 = 0.9;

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
        let mut room = (self.given_terms / 10 + 2000).saturating_sub(present);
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

    /// Roundings of the rows that have weights.
    pub fn cuts<'a>(&mut self, rows: impl Iterator<Item = &'a Inequality>) -> Vec<Inequality> {
        let weighted = rows.filter(|row| row.terms.first().is_some_and(|term| term.0 > 1));
        let mut cuts: Vec<_> = weighted.filter_map(|row| self.rounded_row(row)).collect();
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
