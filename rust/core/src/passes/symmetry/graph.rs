//! The formula as a graph whose automorphisms are its symmetries.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::base::{Lists, Meter, Stopped};
use crate::reason::formula::Formula;

/// Vertices are the literals, by their codes, and then the clauses of three or more literals. A
/// binary clause is an edge. The edge between a literal and its negation is left implicit.
pub struct Graph {
    pub num_literals: usize,
    pub neighbours: Lists<u32>,
}

impl Graph {
    pub fn new(formula: &Formula, meter: &mut Meter) -> Result<Self, Stopped> {
        let num_literals = formula.num_literals();
        let long = formula.clauses.iter().filter(|clause| clause.len() > 2);
        let binary = formula.clauses.iter().filter(|clause| clause.len() == 2);
        let edges = (long.clone().zip(num_literals as u32..))
            .flat_map(|(clause, vertex)| clause.iter().map(move |lit| (lit.code(), vertex)))
            .chain(binary.map(|clause| (clause[0].code(), clause[1].code())));
        let arcs = edges.flat_map(|(from, to)| [(from as usize, to), (to as usize, from)]);
        let neighbours = meter.group(num_literals + long.count(), arcs)?;
        Ok(Self { num_literals, neighbours })
    }

    pub fn is_literal(&self, vertex: u32) -> bool {
        (vertex as usize) < self.num_literals
    }

    /// The literals of each long clause with `lit`, and the other literal of each binary one.
    pub fn clauses_with(&self, lit: u32) -> impl Iterator<Item = &[u32]> {
        self.neighbours[lit as usize].iter().map(|vertex| match self.is_literal(*vertex) {
            true => std::slice::from_ref(vertex),
            false => &self.neighbours[*vertex as usize],
        })
    }

    /// Whether `images`, a permutation of the literals that moves only `moved`, respects negation
    /// and maps every clause to a clause.
    pub fn is_symmetry(
        &self,
        images: &[u32],
        moved: &[u32],
        meter: &mut Meter,
    ) -> Result<bool, Stopped> {
        let (mut mapped, mut present) = (Neighbourhood::default(), Neighbourhood::default());
        for &lit in moved {
            let image = images[lit as usize];
            if images[lit as usize ^ 1] != image ^ 1 {
                return Ok(false);
            }
            mapped.fill(self, lit, |other| images[other as usize]);
            present.fill(self, image, |other| other);
            meter.spend(2 + mapped.clauses.items().len() / 2)?;
            if !mapped.sorted().eq(present.sorted()) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The renamed clauses with one literal, each sorted. Of a binary one it has the other literal.
#[derive(Default)]
struct Neighbourhood {
    clauses: Lists<u32>,
    /// A hash of each clause, which is quicker to sort by, and its index.
    order: Vec<(u64, usize)>,
}

impl Neighbourhood {
    fn fill(&mut self, graph: &Graph, lit: u32, rename: impl Fn(u32) -> u32) {
        self.clauses.truncate(0);
        self.order.clear();
        for (index, others) in graph.clauses_with(lit).enumerate() {
            self.clauses.push(others.iter().map(|&other| rename(other)));
            self.clauses[index].sort_unstable();
            self.order.push((FxBuildHasher.hash_one(&self.clauses[index]), index));
        }
        self.order.sort_unstable();
    }

    fn sorted(&self) -> impl Iterator<Item = &[u32]> {
        self.order.iter().map(|&(_, index)| &self.clauses[index])
    }
}
