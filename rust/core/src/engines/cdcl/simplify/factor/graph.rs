//! Short clauses as edges between one of their literals and the remainder, and the greedy search
//! for complete grids among those edges.

use std::cmp::Reverse;

use crate::base::hashing::{clause_hash, literal_hash};
use crate::base::{ClauseRef, Lists, Lit};
use crate::engines::cdcl::data::{Buckets, Unchecked};
use crate::engines::cdcl::engine::Engine;

const MAX_SIZE: usize = 5;

/// Clauses are numbered with the binary ones first.
type ClauseId = u32;
/// The remainder of a binary clause is numbered as its literal; longer ones follow.
type RemainderId = u32;

pub struct Grid {
    pub literals: Vec<Lit>,
    pub remainders: Vec<Vec<Lit>>,
    pub clauses: Vec<ClauseId>,
}

impl Grid {
    pub fn saving(&self) -> usize {
        saving(self.literals.len(), self.remainders.len())
    }
}

fn saving(literals: usize, remainders: usize) -> usize {
    (literals * remainders).saturating_sub(literals + remainders)
}

pub struct Graph {
    binaries: Vec<[Lit; 2]>,
    long: Vec<ClauseRef>,
    is_live: Vec<bool>,
    /// The edges of long clauses only: a binary one is its own mirror image in `by_remainder`.
    by_literal: Lists<(RemainderId, ClauseId)>,
    by_remainder: Buckets<(Lit, ClauseId)>,
    /// For each literal, how many of the current remainders it has; zero between searches.
    shared: Unchecked<Lit, u32>,
    is_marked: Vec<bool>,
}

impl Graph {
    pub fn new(engine: &Engine) -> Self {
        let arena = &engine.arena;
        let binaries: Vec<[Lit; 2]> = engine.watches.all_binaries().collect();
        let long: Vec<_> = arena.irredundant().filter(|&c| arena.size(c) <= MAX_SIZE).collect();
        let hashed = (binaries.len() as u32..).zip(&long).flat_map(|(id, &clause)| {
            let (literals, hash) = (arena.literals(clause), clause_hash(arena.literals(clause)));
            literals.iter().map(move |&lit| (hash.wrapping_sub(literal_hash(lit)), lit, id))
        });
        // Most remainders occur once, and a table of small counters drops them before the sort.
        let mut seen = vec![0u8; (16 * long.len()).next_power_of_two()];
        let slot = |hash: u64, seen: &[u8]| hash as usize & (seen.len() - 1);
        for (hash, ..) in hashed.clone() {
            let slot = slot(hash, &seen);
            seen[slot] = seen[slot].saturating_add(1);
        }
        let mut hashed: Vec<_> = hashed.filter(|edge| seen[slot(edge.0, &seen)] > 1).collect();
        drop(seen);
        hashed.sort_unstable();
        let num_lits = 2 * engine.num_vars();
        let groups = hashed.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1);
        let num_remainders = num_lits + groups.clone().count();
        let long_edges = (num_lits as u32..)
            .zip(groups)
            .flat_map(|(remainder, group)| group.iter().map(move |e| (e.1, remainder, e.2)));
        let edges = (0..)
            .zip(&binaries)
            .flat_map(|(id, &[a, b])| [(a, b.code(), id), (b, a.code(), id)])
            .chain(long_edges.clone())
            .map(|e| (e.1 as usize, (e.0, e.2)));
        Self {
            by_literal: Lists::grouped(num_lits, long_edges.map(|e| (e.0.index(), (e.1, e.2)))),
            by_remainder: Buckets::grouping(num_remainders, edges),
            is_live: vec![true; binaries.len() + long.len()],
            shared: Unchecked::per_lit(engine.num_vars(), 0),
            is_marked: vec![false; num_remainders],
            binaries,
            long,
        }
    }

    /// The literals that could start a grid, the most frequent first.
    pub fn candidates(&self) -> Vec<Lit> {
        let degree = |lit: &Lit| {
            self.by_remainder.get(lit.index()).len() + self.by_literal[lit.index()].len()
        };
        let all = (0..self.shared.len() as u32).map(Lit::from_code);
        let mut candidates: Vec<Lit> = all.filter(|literal| degree(literal) > 2).collect();
        candidates.sort_by_cached_key(|literal| Reverse(degree(literal)));
        candidates
    }

    /// By clause, whether it was not deleted.
    pub fn into_liveness(self) -> Vec<bool> {
        self.is_live
    }

    /// A binary clause goes only when the watches do.
    pub fn delete(&mut self, id: ClauseId, engine: &mut Engine) {
        self.is_live[id as usize] = false;
        if let Some(index) = (id as usize).checked_sub(self.binaries.len()) {
            engine.discard(self.long[index]);
        }
    }

    /// Grows a grid from `first` while that saves more clauses.
    pub fn take_grid(
        &mut self,
        first: Lit,
        min_saving: usize,
        engine: &mut Engine,
    ) -> Option<Grid> {
        let ticks = &mut engine.stats.ticks;
        let mut rows: Vec<RemainderId> = self.live_edges(first).map(|edge| edge.0).collect();
        rows.sort_unstable();
        rows.dedup();
        let mut partners = Vec::new();
        for &row in &rows {
            self.by_remainder.retain(row as usize, |edge| self.is_live[edge.1 as usize]);
            let edges = self.by_remainder.get(row as usize);
            *ticks += 1 + edges.len() as u64 / 4;
            for &(literal, _) in edges {
                self.shared[literal] += 1;
                if self.shared[literal] == 2 {
                    partners.push(literal);
                }
            }
        }
        let mut literals = vec![first];
        loop {
            let last = literals[literals.len() - 1];
            partners.retain(|&partner| partner.var() != last.var() && self.shared[partner] > 1);
            *ticks += 1 + (partners.len() + rows.len()) as u64 / 4;
            let best = partners.iter().max_by_key(|&&lit| (self.shared[lit], Reverse(lit)));
            let Some(&next) = best else { break };
            let (kept, dropped) = self.split_rows(&rows, next);
            if literals.len() > 1
                && saving(literals.len() + 1, kept.len()) <= saving(literals.len(), rows.len())
                && kept.len() < rows.len()
            {
                break;
            }
            self.uncount(&dropped);
            rows = kept;
            literals.push(next);
        }
        self.uncount(&rows);
        (saving(literals.len(), rows.len()) >= min_saving)
            .then(|| self.collect_grid(literals, &rows, engine))
            .flatten()
    }

    fn live_edges(&self, literal: Lit) -> impl Iterator<Item = (RemainderId, ClauseId)> {
        let binary = self.by_remainder.get(literal.index()).iter().map(|e| (e.0.code(), e.1));
        let long = self.by_literal[literal.index()].iter().copied();
        binary.chain(long).filter(|edge| self.is_live[edge.1 as usize])
    }

    /// The rows that `literal` has, and the others.
    fn split_rows(&mut self, rows: &[RemainderId], literal: Lit) -> (Vec<u32>, Vec<u32>) {
        let mut is_marked = std::mem::take(&mut self.is_marked);
        self.live_edges(literal).for_each(|edge| is_marked[edge.0 as usize] = true);
        let split = rows.iter().partition(|&&row| is_marked[row as usize]);
        self.live_edges(literal).for_each(|edge| is_marked[edge.0 as usize] = false);
        self.is_marked = is_marked;
        split
    }

    fn uncount(&mut self, rows: &[RemainderId]) {
        for &row in rows {
            self.by_remainder.get(row as usize).iter().for_each(|edge| self.shared[edge.0] -= 1);
        }
    }

    /// Reads the grid off the clauses themselves, and gives up if a hash has misled the search.
    fn collect_grid(&self, literals: Vec<Lit>, rows: &[u32], engine: &Engine) -> Option<Grid> {
        let mut remainders: Vec<Option<Vec<Lit>>> = vec![None; rows.len()];
        let (mut clauses, mut rest) = (Vec::new(), Vec::new());
        for &literal in &literals {
            for (row, id) in self.live_edges(literal) {
                let Ok(index) = rows.binary_search(&row) else { continue };
                let clause = match self.binaries.get(id as usize) {
                    Some(binary) => binary,
                    None => engine.arena.literals(self.long[id as usize - self.binaries.len()]),
                };
                rest.clear();
                rest.extend(clause.iter().filter(|&&other| other != literal));
                rest.sort_unstable();
                if *remainders[index].get_or_insert_with(|| rest.clone()) != rest {
                    return None;
                }
                clauses.push(id);
            }
        }
        Some(Grid { literals, remainders: remainders.into_iter().collect::<Option<_>>()?, clauses })
    }
}
