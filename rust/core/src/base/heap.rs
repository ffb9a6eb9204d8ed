//! Variables ordered by a score that is never negative; ties go to the later variable.
//!
//! Invariant: `keys` is a four-way max-heap, and `positions` is its inverse. A key packs the top
//! bits of the score with the variable, so that sifting compares integers and reads nothing else.

use super::{Array, Bounds, Checked, Renaming, Var};

const ABSENT: u32 = u32::MAX;
const VAR_MASK: u64 = (1 << 30) - 1;
const ARITY: usize = 4;

#[derive(Clone, Default)]
pub struct Heap<B = Checked> {
    scores: Array<Var, f64, B>,
    positions: Array<Var, u32, B>,
    keys: Array<usize, u64, B>,
}

#[inline(always)]
fn var_of(key: u64) -> Var {
    Var::from_index((key & VAR_MASK) as usize)
}

impl<B: Bounds> Heap<B> {
    /// An empty heap in which every variable scores 0.
    pub fn with_vars(num_vars: usize) -> Self {
        let scores = Array::per_var(num_vars, 0.0);
        Self { scores, positions: Array::per_var(num_vars, ABSENT), keys: Array::default() }
    }

    /// Adds a variable with score 0, outside the heap.
    pub fn add_var(&mut self) {
        self.scores.push(0.0);
        self.positions.push(ABSENT);
    }

    #[inline(always)]
    pub fn score(&self, var: Var) -> f64 {
        self.scores[var]
    }

    #[inline]
    pub fn set_score(&mut self, var: Var, score: f64) {
        debug_assert!(score >= 0.0);
        let old = std::mem::replace(&mut self.scores[var], score);
        let position = self.positions[var];
        if position != ABSENT {
            if score >= old {
                self.sift_up(position as usize, self.key(var));
            } else {
                self.sift_down(position as usize, self.key(var));
            }
        }
    }

    pub fn scale_scores(&mut self, factor: f64) {
        self.scores.iter_mut().for_each(|score| *score *= factor);
        // Rounding can turn an order into a tie, so the heap is built again.
        for position in (0..self.keys.len()).rev() {
            self.sift_down(position, self.key(var_of(self.keys[position])));
        }
    }

    /// Puts `var` in the heap unless it is there.
    #[inline(always)]
    pub fn insert(&mut self, var: Var) {
        if self.positions[var] == ABSENT {
            self.keys.push(0);
            self.sift_up(self.keys.len() - 1, self.key(var));
        }
    }

    #[inline]
    pub fn peek(&self) -> Option<Var> {
        self.keys.first().copied().map(var_of)
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Var> {
        let top = self.peek()?;
        self.positions[top] = ABSENT;
        let last = self.keys.pop()?;
        if !self.keys.is_empty() {
            self.sift_down(0, last);
        }
        Some(top)
    }

    /// Leaves the heap empty.
    pub fn rename(&mut self, renaming: &Renaming) {
        self.scores.rename(renaming);
        self.positions = Array::per_var(self.scores.len(), ABSENT);
        self.keys = Array::default();
    }

    #[inline(always)]
    fn key(&self, var: Var) -> u64 {
        self.scores[var].to_bits() << 1 & !VAR_MASK | var.index() as u64
    }

    #[inline(always)]
    fn place(&mut self, position: usize, key: u64) {
        self.keys[position] = key;
        self.positions[var_of(key)] = position as u32;
    }

    #[inline]
    fn sift_up(&mut self, mut position: usize, key: u64) {
        while position > 0 {
            let parent = (position - 1) / ARITY;
            if self.keys[parent] >= key {
                break;
            }
            self.place(position, self.keys[parent]);
            position = parent;
        }
        self.place(position, key);
    }

    #[inline]
    fn sift_down(&mut self, mut position: usize, key: u64) {
        let len = self.keys.len();
        loop {
            let first = ARITY * position + 1;
            let larger = |a: usize, b: usize| {
                std::hint::select_unpredictable(self.keys[a] > self.keys[b], a, b)
            };
            let child = if first + ARITY <= len {
                larger(larger(first, first + 1), larger(first + 2, first + 3))
            } else if let Some(child) = (first..len).reduce(larger) {
                child
            } else {
                break;
            };
            if self.keys[child] <= key {
                break;
            }
            self.place(position, self.keys[child]);
            position = child;
        }
        self.place(position, key);
    }
}
