//! What expressions and rules mean. Every model is checked here, by code that no search uses.

use super::{Arithmetic, Expression, Link, Relation, Rule, TRUE, Task, Term};
use crate::problem::Model;

fn is_true(literal: i32, model: &Model) -> bool {
    if literal.abs() == TRUE { literal > 0 } else { model.holds(literal) }
}

/// The value of each expression so far, unless it is undefined.
struct Values<'a>(Vec<Option<i64>>, &'a Model);

impl Arithmetic {
    /// Whether each variable is in its domain, and each rule is kept.
    pub fn holds(&self, model: &Model) -> bool {
        let mut values = Values(Vec::with_capacity(self.expressions.len()), model);
        for expression in &self.expressions {
            match expression {
                Expression::Variable(name, domain) if !domain.contains(model.number(*name)) => {
                    return false;
                }
                _ => values.0.push(values.evaluate(expression)),
            }
        }
        self.rules.iter().all(|Rule { relation, when, unless }| {
            let (must, must_not) = (is_true(*when, model), is_true(*unless, model));
            !must && !must_not
                || if values.judge(relation) == Some(true) { !must_not } else { !must }
        })
    }
}

impl Values<'_> {
    fn of(&self, term: Term) -> Option<i64> {
        self.0[term.0 as usize]
    }

    fn all(&self, items: &[Term]) -> Option<Vec<i64>> {
        items.iter().map(|&item| self.of(item)).collect()
    }

    fn sum(&self, terms: &[(i64, Term)]) -> Option<i128> {
        terms.iter().map(|term| Some(i128::from(term.0) * i128::from(self.of(term.1)?))).sum()
    }

    fn evaluate(&self, expression: &Expression) -> Option<i64> {
        let divisor = |term| self.of(term).filter(|&value| value != 0);
        match *expression {
            Expression::Variable(name, _) => Some(self.1.number(name)),
            Expression::Literal(literal) => Some(is_true(literal, self.1).into()),
            Expression::Sum(ref terms, more) => (self.sum(terms)? + more as i128).try_into().ok(),
            Expression::Max(ref items) => self.all(items)?.into_iter().max(),
            Expression::Min(ref items) => self.all(items)?.into_iter().min(),
            Expression::Abs(x) => self.of(x)?.checked_abs(),
            Expression::Product(a, b) => self.of(a)?.checked_mul(self.of(b)?),
            Expression::Quotient(a, b, way) => Some(way.divide(self.of(a)?, divisor(b)?).0),
            Expression::Remainder(a, b, way) => Some(way.divide(self.of(a)?, divisor(b)?).1),
            Expression::Element(ref items, index) => {
                self.of(*items.get(usize::try_from(self.of(index)?).ok()?)?)
            }
        }
    }

    fn judge(&self, relation: &Relation) -> Option<bool> {
        Some(match relation {
            Relation::AtMost(terms, bound) => self.sum(terms)? <= (*bound).into(),
            Relation::Equal(terms, value) => self.sum(terms)? == (*value).into(),
            Relation::Within(item, domain) => domain.contains(self.of(*item)?),
            Relation::AllDifferent(items) => {
                let mut values = self.all(items)?;
                values.sort_unstable();
                values.is_sorted_by(|a, b| a < b)
            }
            Relation::Table(items, rows) => {
                let values = self.all(items)?;
                rows.chunks(items.len()).any(|row| row == values)
            }
            Relation::Cumulative(tasks, capacity) => self.fit(tasks, self.of(*capacity)?)?,
            Relation::Circuit(nodes, links) => is_circuit(*nodes as usize, links, self.1),
        })
    }

    fn fit(&self, tasks: &[Task], capacity: i64) -> Option<bool> {
        let mut changes = Vec::new();
        for task in tasks {
            let (start, duration) = (self.of(task.start)?, self.of(task.duration)?);
            let demand = i128::from(self.of(task.demand)?);
            if is_true(task.present, self.1) {
                (duration >= 0 && demand >= 0).then_some(())?;
                changes.extend([(start, demand), (start + duration, -demand)]);
            }
        }
        changes.sort_unstable();
        let mut room = i128::from(capacity);
        let fits = |change: &(i64, i128)| {
            room -= change.1;
            room >= 0
        };
        Some(capacity >= 0 && changes.iter().all(fits))
    }
}

fn is_circuit(nodes: usize, links: &[Link], model: &Model) -> bool {
    let (mut next, mut is_entered) = (vec![None; nodes], vec![false; nodes]);
    for &(from, to, _) in links.iter().filter(|link| is_true(link.2, model)) {
        let is_second = next[from as usize].replace(to as usize).is_some();
        if is_second | std::mem::replace(&mut is_entered[to as usize], true) {
            return false;
        }
    }
    let Some(next) = next.into_iter().collect::<Option<Vec<_>>>() else { return false };
    let visited = Vec::from_iter((0..nodes).filter(|&node| next[node] != node));
    visited.first().is_none_or(|&first| {
        let tour = std::iter::successors(Some(next[first]), |&node| Some(next[node]));
        tour.take_while(|&node| node != first).count() + 1 == visited.len()
    })
}
