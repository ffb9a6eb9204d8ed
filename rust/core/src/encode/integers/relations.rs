//! All-different, tables and circuits.

use std::collections::BTreeMap;

use super::{Batch, Failure};
use crate::problem::Constraint;
use crate::problem::arithmetic::{Domain, FALSE, Link, TRUE};
use crate::problem::natives::{Affine, Native};

/// Where there must be clauses, up to this many literals exclude each other pair by pair.
const MAX_PAIRWISE: usize = 12;

impl Batch<'_, '_> {
    fn at_most_one(&mut self, guard: i32, literals: &[i32]) {
        let mut literals =
            Vec::from_iter(literals.iter().copied().filter(|&literal| literal != FALSE));
        if let Some(place) = literals.iter().position(|&literal| literal == TRUE) {
            literals.swap_remove(place);
            literals.into_iter().for_each(|literal| self.out.clause([-guard, -literal]));
        } else if literals.len() > 2 && !self.is_clausal() {
            let terms = literals.into_iter().map(|literal| (1, literal));
            self.out.constraint(guard, Constraint::at_most(terms, 1));
        } else if literals.len() <= MAX_PAIRWISE {
            for (index, &literal) in literals.iter().enumerate() {
                literals[..index]
                    .iter()
                    .for_each(|&other| self.out.clause([-guard, -literal, -other]));
            }
        } else {
            literals.into_iter().fold(FALSE, |earlier, literal| {
                self.out.clause([-guard, -earlier, -literal]);
                self.out.any([earlier, literal])
            });
        }
    }

    pub(super) fn exactly_one(&mut self, guard: i32, literals: &[i32]) {
        self.out.clause(literals.iter().copied().chain([-guard]));
        self.at_most_one(guard, literals);
    }

    pub(super) fn all_different(&mut self, guard: i32, items: &[Affine]) -> Result<(), Failure> {
        // Values cost a literal each, and pairs two.
        let most = self.ladder_values.max(4 * items.len() as u64 * self.ladder_values.min(1));
        let (narrow, wide): (Vec<Affine>, Vec<Affine>) =
            items.iter().partition(|&&item| self.state.variables.size(item) <= most);
        for (index, &item) in wide.iter().enumerate() {
            for &other in wide[..index].iter().chain(&narrow) {
                self.differ(guard, &self.state.variables.sum([(1, item), (-1, other)], 0)?)?;
            }
        }
        let mut takers = BTreeMap::<i64, Vec<i32>>::new();
        for &item in &narrow {
            self.out.spend(8 * self.state.variables.size(item) as usize)?;
            for value in self.state.variables.values(item) {
                takers.entry(value).or_default().push(self.equals(item, value));
            }
        }
        self.out.clause([-guard, if takers.len() < narrow.len() { FALSE } else { TRUE }]);
        for literals in takers.values() {
            self.relax_group(guard, literals, takers.len() == narrow.len());
            match takers.len() == narrow.len() {
                true => self.exactly_one(guard, literals),
                false => self.at_most_one(guard, literals),
            }
        }
        Ok(())
    }

    /// Each value needs a support: a row that has it or, with two columns, a value beside it.
    pub(super) fn table(
        &mut self,
        guard: i32,
        items: &[Affine],
        rows: &[i64],
    ) -> Result<(), Failure> {
        let mut supports = vec![BTreeMap::<i64, Vec<i32>>::new(); items.len()];
        for row in rows.chunks(items.len()) {
            self.out.spend(4 * row.len())?;
            let cells = Vec::from_iter(
                items.iter().zip(row).map(|(&item, &value)| self.equals(item, value)),
            );
            let selector = match cells.len() {
                ..=2 => TRUE,
                _ if self.is_clausal() => self.out.all(cells.iter().copied()),
                _ => {
                    let selector = self.out.fresh();
                    cells.iter().for_each(|&cell| self.out.clause([-selector, cell]));
                    selector
                }
            };
            for (column, (support, &value)) in supports.iter_mut().zip(row).enumerate() {
                support.entry(value).or_default().push(if row.len() == 2 {
                    cells[1 - column]
                } else {
                    selector
                });
            }
        }
        for (&item, supports) in items.iter().zip(supports) {
            self.member(guard, item, &Domain::of(supports.keys().copied()));
            for (value, support) in supports {
                let is_equal = self.equals(item, value);
                self.out.clause(support.into_iter().chain([-guard, -is_equal]));
            }
        }
        Ok(())
    }

    pub(super) fn circuit(&mut self, guard: i32, nodes: u32, mut links: Vec<Link>) {
        links.iter_mut().for_each(|link| link.2 = self.out.known(link.2));
        links.retain(|link| link.2 != FALSE);
        let mut groups = vec![Vec::new(); 2 * nodes as usize];
        for &(from, to, literal) in &links {
            [from, nodes + to].into_iter().for_each(|group| groups[group as usize].push(literal));
        }
        for group in &groups {
            self.relax_group(guard, group, true);
            self.exactly_one(guard, group);
        }
        self.out.natives.constraints.push(Native::Circuit { guard, nodes, links });
    }
}
