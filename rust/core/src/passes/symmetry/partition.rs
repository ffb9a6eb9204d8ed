//! An ordered partition of a graph's vertices, with refinement and undo.
//!
//! A cell is a range of `vertices`, named by its start. Literals come before clauses. Where cells
//! split depends only on the graph's shape, never on its numbering, so a symmetry maps what one
//! sequence of choices leaves at a position to what the mapped sequence leaves there.

use std::collections::VecDeque;
use std::hash::Hasher;

use rustc_hash::FxHasher;

use super::graph::Graph;
use crate::base::{Meter, Stopped};

/// Tells the edge to a literal's negation from those of clauses.
const NEGATION_WEIGHT: u32 = 1 << 20;

pub struct Partition<'a> {
    graph: &'a Graph,
    pub vertices: Vec<u32>,
    positions: Vec<u32>,
    cell_of: Vec<u32>,
    /// By cell.
    ends: Vec<u32>,
    /// Each split as the cell that kept its start and the new cell.
    splits: Vec<(u32, u32)>,
    /// The cells whose neighbours have yet to be told apart by them.
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// By vertex, its edges into the cell at hand.
    degrees: Vec<u32>,
    /// By cell, how many vertices with such edges have been moved to its end.
    touched: Vec<u32>,
    touched_cells: Vec<u32>,
    scratch: Vec<u32>,
}

impl<'a> Partition<'a> {
    /// The coarsest partition in which the vertices of a cell have equally many neighbours in each.
    pub fn new(graph: &'a Graph, meter: &mut Meter) -> Result<Self, Stopped> {
        let count = graph.neighbours.len();
        meter.spend(count)?;
        let mut partition = Self {
            graph,
            vertices: (0..count as u32).collect(),
            positions: (0..count as u32).collect(),
            cell_of: vec![0; count],
            ends: vec![count as u32; count],
            splits: Vec::new(),
            queue: VecDeque::new(),
            is_queued: vec![false; count],
            degrees: vec![0; count],
            touched: vec![0; count],
            touched_cells: Vec::new(),
            scratch: Vec::new(),
        };
        if graph.num_literals < count {
            partition.split(0, graph.num_literals as u32);
            partition.enqueue(graph.num_literals as u32);
        }
        partition.enqueue(0);
        partition.refine(meter)?;
        Ok(partition)
    }

    pub fn cell_of(&self, vertex: u32) -> u32 {
        self.cell_of[vertex as usize]
    }

    pub fn cell_at(&self, position: u32) -> u32 {
        self.cell_of(self.vertices[position as usize])
    }

    pub fn members(&self, cell: u32) -> &[u32] {
        &self.vertices[cell as usize..self.ends[cell as usize] as usize]
    }

    /// A point that [`undo`](Self::undo) can return to.
    pub fn mark(&self) -> usize {
        self.splits.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (kept, new) in self.splits.drain(mark..).rev() {
            let end = self.ends[new as usize];
            for &vertex in &self.vertices[new as usize..end as usize] {
                self.cell_of[vertex as usize] = kept;
            }
            self.ends[kept as usize] = end;
        }
    }

    /// The cells that were split off since `mark`.
    pub fn cells_since(&self, mark: usize) -> impl Iterator<Item = u32> {
        self.splits[mark..].iter().map(|&(_, new)| new)
    }

    /// The positions of the literals that came to be alone in their cells since `mark`, last first.
    pub fn singled_out_since(&self, mark: usize) -> Vec<u32> {
        let cells = self.splits[mark..].iter().flat_map(|&(kept, new)| [kept, new]);
        let mut positions: Vec<u32> = cells
            .filter(|&cell| self.graph.is_literal(cell) && self.members(cell).len() == 1)
            .collect();
        positions.sort_unstable_by(|first, second| second.cmp(first));
        positions.dedup();
        positions
    }

    /// Sets these vertices apart from the others of their cells, and refines.
    pub fn set_apart(
        &mut self,
        vertices: impl Iterator<Item = u32>,
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        vertices.for_each(|vertex| self.touch(vertex, 1));
        self.split_touched(&mut FxHasher::default(), meter)?;
        self.refine(meter).map(drop)
    }

    /// Gives `vertex`, which must not be alone, a cell of its own, and refines. Returns a hash of
    /// the splits, which is equal for vertices that a symmetry of the partition exchanges.
    pub fn single_out(&mut self, vertex: u32, meter: &mut Meter) -> Result<u64, Stopped> {
        let cell = self.cell_of(vertex);
        let last = self.ends[cell as usize] - 1;
        self.move_to(vertex, last);
        self.split(cell, last);
        self.enqueue(last);
        self.refine(meter)
    }

    fn refine(&mut self, meter: &mut Meter) -> Result<u64, Stopped> {
        let graph = self.graph;
        let mut trace = FxHasher::default();
        while let Some(cell) = self.queue.pop_front() {
            self.is_queued[cell as usize] = false;
            // Touching reorders the cells, this one too.
            let mut scratch = std::mem::take(&mut self.scratch);
            self.members(cell).clone_into(&mut scratch);
            for &vertex in &scratch {
                let neighbours = &graph.neighbours[vertex as usize];
                meter.spend(2 + neighbours.len() / 2)?;
                neighbours.iter().for_each(|&neighbour| self.touch(neighbour, 1));
                if graph.is_literal(vertex) {
                    self.touch(vertex ^ 1, NEGATION_WEIGHT);
                }
            }
            self.scratch = scratch;
            self.split_touched(&mut trace, meter)?;
        }
        Ok(trace.finish())
    }

    fn split_touched(&mut self, trace: &mut FxHasher, meter: &mut Meter) -> Result<(), Stopped> {
        self.touched_cells.sort_unstable();
        while let Some(cell) = self.touched_cells.pop() {
            meter.spend(1 + self.touched[cell as usize] as usize)?;
            self.split_by_degree(cell, trace);
        }
        Ok(())
    }

    fn touch(&mut self, vertex: u32, weight: u32) {
        let cell = self.cell_of(vertex) as usize;
        if self.ends[cell] as usize == cell + 1 {
            return;
        }
        if self.degrees[vertex as usize] == 0 {
            if self.touched[cell] == 0 {
                self.touched_cells.push(cell as u32);
            }
            self.touched[cell] += 1;
            self.move_to(vertex, self.ends[cell] - self.touched[cell]);
        }
        self.degrees[vertex as usize] += weight;
    }

    fn split_by_degree(&mut self, cell: u32, trace: &mut FxHasher) {
        let end = self.ends[cell as usize];
        let first_touched = end - std::mem::take(&mut self.touched[cell as usize]);
        let degrees = &self.degrees;
        self.vertices[first_touched as usize..end as usize]
            .sort_unstable_by_key(|&vertex| degrees[vertex as usize]);
        let mark = self.mark();
        for position in (first_touched..end).rev() {
            let vertex = self.vertices[position as usize];
            self.positions[vertex as usize] = position;
            let degree = std::mem::take(&mut self.degrees[vertex as usize]);
            if position > cell
                && self.degrees[self.vertices[position as usize - 1] as usize] != degree
            {
                trace.write_u64(u64::from(position) << 32 | u64::from(degree));
                self.split(cell, position);
            }
        }
        // Hopcroft's rule: once the whole cell has been used, one part follows from the others.
        let parts = self.splits[mark..].iter().map(|&(_, new)| new).chain([cell]);
        let largest = parts.max_by_key(|&part| self.members(part).len());
        let skipped = if self.is_queued[cell as usize] { Some(cell) } else { largest };
        for index in mark..=self.mark() {
            let part = self.splits.get(index).map_or(cell, |&(_, new)| new);
            if Some(part) != skipped {
                self.enqueue(part);
            }
        }
    }

    fn split(&mut self, cell: u32, at: u32) {
        let end = std::mem::replace(&mut self.ends[cell as usize], at);
        self.ends[at as usize] = end;
        for &vertex in &self.vertices[at as usize..end as usize] {
            self.cell_of[vertex as usize] = at;
        }
        self.splits.push((cell, at));
    }

    fn enqueue(&mut self, cell: u32) {
        self.is_queued[cell as usize] = true;
        self.queue.push_back(cell);
    }

    fn move_to(&mut self, vertex: u32, position: u32) {
        let old = std::mem::replace(&mut self.positions[vertex as usize], position);
        self.vertices.swap(old as usize, position as usize);
        self.positions[self.vertices[old as usize] as usize] = old;
    }
}
