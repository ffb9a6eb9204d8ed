//! Guessing a symmetry long before a descent has left every literal alone.
//!
//! Most symmetries move few literals. So the guess moves only those whose cell is another than on the
//! first path, and pairs them up by the clauses that they share with the literals that stay.

use super::graph::Graph;
use super::partition::Partition;
use crate::base::hashing::scatter;
use crate::base::{Lit, Meter, Stopped};

/// A literal's cell, and a hash of the clauses of its variable.
type Signature = (u32, u64);

pub struct Guesser<'a> {
    graph: &'a Graph,
    /// The literal at each position at the end of the first path, and the reverse.
    leaf: Vec<u32>,
    positions: Vec<u32>,
    /// The identity, except during a guess. For a signature, a literal that moves maps to its cell.
    images: Vec<u32>,
}

impl<'a> Guesser<'a> {
    /// `partition` is at the end of the first path.
    pub fn new(graph: &'a Graph, partition: &Partition) -> Self {
        let leaf = partition.vertices[..graph.num_literals].to_vec();
        let identity = Vec::from_iter(0..graph.num_literals as u32);
        let mut positions = identity.clone();
        leaf.iter().zip(0..).for_each(|(&lit, position)| positions[lit as usize] = position);
        Self { graph, leaf, positions, images: identity }
    }

    /// A verified symmetry, as the literals that it moves and their images. Up to `mark`,
    /// `partition` must have followed the first path.
    pub fn guess(
        &mut self,
        partition: &Partition,
        mark: usize,
        meter: &mut Meter,
    ) -> Result<Option<Vec<(Lit, Lit)>>, Stopped> {
        let first_cell = |lit: u32| partition.cell_at(self.positions[lit as usize]);
        let mut moved = Vec::new();
        meter.scan(partition.mark() - mark)?;
        for cell in partition.cells_since(mark).filter(|&cell| self.graph.is_literal(cell)) {
            let members = partition.members(cell);
            let both = members.iter().chain(&self.leaf[cell as usize..][..members.len()]);
            meter.scan(2 * members.len())?;
            moved.extend(both.filter(|&&lit| first_cell(lit) != partition.cell_of(lit)));
        }
        moved.sort_unstable();
        moved.dedup();
        let cells = Vec::from_iter(moved.iter().map(|&lit| first_cell(lit)));
        let sources = self.by_signature(&moved, cells, meter)?;
        let cells = Vec::from_iter(moved.iter().map(|&lit| partition.cell_of(lit)));
        let targets = self.by_signature(&moved, cells, meter)?;
        if !sources.iter().map(|source| source.0).eq(targets.iter().map(|target| target.0)) {
            return Ok(None);
        }
        for (source, target) in sources.iter().zip(&targets) {
            self.images[source.1 as usize] = target.1;
        }
        let generator = self.graph.is_symmetry(&self.images, &moved, meter)?.then(|| {
            let pair = |&lit: &u32| [lit, self.images[lit as usize]].map(Lit::from_code).into();
            moved.iter().map(pair).collect()
        });
        moved.iter().for_each(|&lit| self.images[lit as usize] = lit);
        Ok(generator)
    }

    /// The literals, which lie in `cells`, sorted.
    fn by_signature(
        &mut self,
        moved: &[u32],
        cells: Vec<u32>,
        meter: &mut Meter,
    ) -> Result<Vec<(Signature, u32)>, Stopped> {
        moved.iter().zip(&cells).for_each(|(&lit, &cell)| self.images[lit as usize] = !cell);
        let mut own = Vec::with_capacity(moved.len());
        for &lit in moved {
            let (hash, size) = self.hash_clauses(lit);
            meter.spend(2 + size / 4)?;
            own.push(hash);
        }
        moved.iter().for_each(|&lit| self.images[lit as usize] = lit);
        // A literal moves along with its negation, which is then next to it.
        let hash = |at: usize| own[at] ^ own.get(at ^ 1).map_or(0, |&other| scatter(other));
        let mut keyed =
            Vec::from_iter((0..moved.len()).map(|at| ((cells[at], hash(at)), moved[at])));
        keyed.sort_unstable();
        Ok(keyed)
    }

    /// A hash that no order changes, and the literals that it took.
    fn hash_clauses(&self, lit: u32) -> (u64, usize) {
        let label = |&other: &u32| scatter(self.images[other as usize].into());
        let (mut hash, mut size) = (0u64, 0);
        for others in self.graph.clauses_with(lit) {
            hash = hash.wrapping_add(scatter(others.iter().map(label).fold(0, u64::wrapping_add)));
            size += others.len();
        }
        (hash, size)
    }
}
