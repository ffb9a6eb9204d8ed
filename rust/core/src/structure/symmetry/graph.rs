//! The formula as a graph whose automorphisms are its symmetries.

use crate::lists::Lists;
use crate::structure::budget::{Budget, Exhausted};
use crate::structure::formula::Formula;

/// Vertices are the literals, by their codes, and then the clauses of three or more literals. A
/// binary clause is an edge. The edge between a literal and its negation is left implicit.
pub struct Graph {
    pub num_literals: usize,
    pub neighbours: Lists<u32>,
}

impl Graph {
    pub fn new(formula: &Formula, budget: &mut Budget) -> Result<Self, Exhausted> {
        let num_literals = formula.num_literals();
        let long = formula.clauses.iter().filter(|clause| clause.len() > 2);
        let binary = formula.clauses.iter().filter(|clause| clause.len() == 2);
        let edges = (long.clone().zip(num_literals as u32..))
            .flat_map(|(clause, vertex)| clause.iter().map(move |lit| (lit.code(), vertex)))
            .chain(binary.map(|clause| (clause[0].code(), clause[1].code())));
        let arcs = edges.flat_map(|(from, to)| [(from as usize, to), (to as usize, from)]);
        let neighbours = budget.group(num_literals + long.count(), arcs)?;
        Ok(Self { num_literals, neighbours })
    }

    pub fn is_literal(&self, vertex: u32) -> bool {
        (vertex as usize) < self.num_literals
    }

    /// Whether `images`, a permutation of the literals that moves only `moved`, respects negation
    /// and maps every clause to a clause.
    pub fn is_symmetry(
        &self,
        images: &[u32],
        moved: &[u32],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let (mut mapped, mut present) = (Vec::new(), Vec::new());
        for &lit in moved {
            let image = images[lit as usize];
            if images[lit as usize ^ 1] != image ^ 1 {
                return Ok(false);
            }
            let mapped = self.clauses_with(lit, |other| images[other as usize], &mut mapped);
            let present = self.clauses_with(image, |other| other, &mut present);
            budget.spend(2 + mapped.len())?;
            if mapped != present {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The renamed clauses with `lit` in a canonical form: the other literal of each binary clause,
    /// and then the longer clauses, each after a separator.
    fn clauses_with<'a>(
        &self,
        lit: u32,
        rename: impl Fn(u32) -> u32,
        form: &'a mut Vec<u32>,
    ) -> &'a [u32] {
        form.clear();
        let mut long = Vec::new();
        for &vertex in &self.neighbours[lit as usize] {
            if self.is_literal(vertex) {
                form.push(rename(vertex));
            } else {
                let literals = &self.neighbours[vertex as usize];
                let mut clause: Vec<u32> = literals.iter().map(|&other| rename(other)).collect();
                clause.sort_unstable();
                long.push(clause);
            }
        }
        form.sort_unstable();
        long.sort_unstable();
        long.into_iter().for_each(|clause| form.extend([u32::MAX].into_iter().chain(clause)));
        form
    }
}
