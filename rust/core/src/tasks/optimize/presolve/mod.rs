//! What is left of a problem once some literals are set: by propagation, or because some optimum
//! has them. It may fall into parts that share no variable.

mod dominance;
mod matrix;
mod parts;

pub use matrix::Matrix;
pub use parts::{Part, Reduced};

use crate::base::Lit;
use crate::problem::Cost;

/// Invariant: the slacks reflect the first `propagated` literals of the trail, and the needs and
/// the locks the first `settled`.
pub struct Reducer<'a> {
    matrix: &'a Matrix,
    /// By literal.
    values: Vec<i8>,
    trail: Vec<Lit>,
    propagated: usize,
    /// By row: how much more than its degree the literals weigh that are not false.
    slacks: Vec<i64>,
    settled: usize,
    /// By row: how much is still to be made true. It is open while that is positive.
    needs: Vec<i64>,
    /// By literal: the open rows that have it.
    locks: Vec<u32>,
    pub ticks: u64,
}

impl<'a> Reducer<'a> {
    /// Gives `None` if propagation refutes the problem.
    pub fn new(matrix: &'a Matrix) -> Option<Self> {
        let total = |terms: &[(i64, Lit)]| terms.iter().map(|term| term.0).sum::<i64>();
        let slacks = matrix.rows.iter().zip(&matrix.degrees).map(|(terms, x)| total(terms) - x);
        let mut reducer = Self {
            matrix,
            values: vec![0; matrix.costs.len()],
            trail: Vec::new(),
            propagated: 0,
            slacks: slacks.collect(),
            settled: 0,
            needs: matrix.degrees.clone(),
            locks: matrix.occurrences.iter().map(|rows| rows.len() as u32).collect(),
            ticks: matrix.size() / 4,
        };
        ((0..matrix.num_hard).all(|row| reducer.force(row)) && reducer.propagate())
            .then_some(reducer)
    }

    #[inline]
    pub fn value(&self, literal: Lit) -> i8 {
        self.values[literal.index()]
    }

    #[inline]
    fn assign(&mut self, literal: Lit) {
        (self.values[literal.index()], self.values[(!literal).index()]) = (1, -1);
        self.trail.push(literal);
    }

    /// Assigns what a hard row implies, unless it cannot hold.
    #[inline]
    fn force(&mut self, row: usize) -> bool {
        let slack = self.slacks[row];
        for &(_, literal) in self.matrix.rows[row].iter().take_while(|term| term.0 > slack) {
            if self.value(literal) == 0 && slack >= 0 {
                self.assign(literal);
            }
        }
        slack >= 0
    }

    fn propagate(&mut self) -> bool {
        let mut holds = true;
        while holds && let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let shortened = &self.matrix.occurrences[(!literal).index()];
            self.ticks += 1 + shortened.len() as u64 / 2;
            for &(row, weight) in shortened {
                self.slacks[row as usize] -= weight;
                holds &= row as usize >= self.matrix.num_hard || self.force(row as usize);
            }
        }
        holds
    }

    /// Makes `literal` true, unless propagation refutes that.
    pub fn assume(&mut self, literal: Lit) -> bool {
        let length = self.trail.len();
        if self.value(literal) == 0 {
            self.assign(literal);
        }
        let holds = self.value(literal) > 0 && self.propagate();
        if !holds {
            self.undo(length);
        }
        holds
    }

    fn undo(&mut self, length: usize) {
        for (position, literal) in (length..).zip(self.trail.drain(length..)) {
            (self.values[literal.index()], self.values[(!literal).index()]) = (0, 0);
            if position < self.propagated {
                let shortened = &self.matrix.occurrences[(!literal).index()];
                shortened.iter().for_each(|&(row, weight)| self.slacks[row as usize] += weight);
            }
        }
        self.propagated = length;
    }

    fn cost_from(&self, start: usize) -> Cost {
        self.trail[start..].iter().map(|literal| self.matrix.costs[literal.index()]).sum()
    }

    /// What the literals cost that `literal` propagates, unless it fails.
    pub fn probe(&mut self, literal: Lit) -> Option<Cost> {
        let length = self.trail.len();
        let cost = self.assume(literal).then(|| self.cost_from(length));
        self.undo(length);
        cost
    }

    /// Makes each literal false that no open row has and that saves nothing.
    pub fn drop_useless(&mut self) {
        self.settle();
        for literal in (0..self.values.len() as u32).map(Lit::from_code) {
            self.drop_if_useless(literal);
        }
        self.settle();
    }

    #[inline]
    fn drop_if_useless(&mut self, literal: Lit) {
        if self.locks[literal.index()] == 0
            && self.value(literal) == 0
            && self.matrix.net_cost(literal) >= 0
        {
            self.assign(!literal);
        }
    }

    /// Closes the rows that the trail satisfies.
    fn settle(&mut self) {
        let matrix = self.matrix;
        while let Some(&literal) = self.trail.get(self.settled) {
            self.settled += 1;
            assert!(self.propagate(), "a useless literal was needed");
            self.ticks += 1 + matrix.occurrences[literal.index()].len() as u64 / 2;
            for &(row, weight) in &matrix.occurrences[literal.index()] {
                let need = &mut self.needs[row as usize];
                *need -= weight;
                if (1 - weight..=0).contains(need) {
                    self.ticks += matrix.rows[row as usize].len() as u64 / 2;
                    for &(_, other) in &matrix.rows[row as usize] {
                        self.locks[other.index()] -= 1;
                        self.drop_if_useless(other);
                    }
                }
            }
        }
    }

    fn is_open(&self, row: usize) -> bool {
        self.needs[row] > 0 && self.slacks[row] >= 0
    }

    /// The terms of a row that have no value.
    fn free_terms(&self, row: usize) -> impl Iterator<Item = (i64, Lit)> + Clone {
        self.matrix.rows[row].iter().copied().filter(|term| self.value(term.1) == 0)
    }
}
