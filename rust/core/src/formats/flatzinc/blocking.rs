//! Ruling out the solutions that were found, so that a listing has each once.

use rustc_hash::FxHashMap;

use super::instance::{Cell, Instance};
use crate::problem::Model;
use crate::problem::arithmetic::{Arithmetic, Relation, TRUE};

/// Two solutions are the same if their output is.
pub struct Blocker<'a> {
    instance: &'a Instance,
    cells: Vec<Cell>,
    /// For the name and the value of an integer, the literal that tells whether it has that value.
    equalities: FxHashMap<(u32, i64), i32>,
}

impl<'a> Blocker<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let mut cells = Vec::from_iter(instance.outputs.iter().flat_map(|each| each.cells.clone()));
        cells.sort_unstable();
        cells.dedup();
        Self { instance, cells, equalities: FxHashMap::default() }
    }

    /// The clause that only this solution violates, and what defines its new variables.
    pub fn block(&mut self, model: &Model) -> (Vec<i32>, Arithmetic) {
        let (mut clause, mut definitions) = (Vec::new(), Arithmetic::default());
        let problem = &self.instance.problem;
        for cell in &self.cells {
            match *cell {
                Cell::Literal(literal) if literal.abs() != TRUE => {
                    clause.push(if model.holds(literal) { -literal } else { literal });
                }
                Cell::Integer { name, place } => {
                    let value = model.number(name);
                    let fresh = problem.cnf.num_vars() as i32 + self.equalities.len() as i32 + 1;
                    let literal = *self.equalities.entry((name, value)).or_insert(fresh);
                    if literal == fresh {
                        let variable = problem.arithmetic[0].expressions()[place as usize].clone();
                        let added = definitions.define(variable).and_then(|term| {
                            definitions.add(Relation::Equal(vec![(1, term)], value).iff(literal))
                        });
                        added.expect("one variable is within the limit");
                    }
                    clause.push(-literal);
                }
                _ => {}
            }
        }
        (clause, definitions)
    }
}
