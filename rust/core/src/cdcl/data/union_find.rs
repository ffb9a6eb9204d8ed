//! Classes of equivalent literals.
//!
//! Invariant: the representative of a negation is the negation of the representative, and `next`
//! links the variables of each class in a ring.

use super::Table;
use crate::{Lit, Var};

pub struct UnionFind {
    representative: Table<Var, Lit>,
    next: Table<Var, Var>,
    sizes: Table<Var, u32>,
}

impl UnionFind {
    pub fn new(num_vars: usize) -> Self {
        let vars = || (0..num_vars).map(Var::from_index);
        Self {
            representative: vars().map(Var::positive).collect::<Vec<_>>().into(),
            next: vars().collect::<Vec<_>>().into(),
            sizes: Table::per_var(num_vars, 1),
        }
    }

    #[inline(always)]
    pub fn find(&self, literal: Lit) -> Lit {
        self.representative[literal.var()].negate_if(literal.is_negative())
    }

    pub fn members(&self, var: Var) -> impl Iterator<Item = Var> {
        std::iter::successors(Some(var), move |&v| Some(self.next[v]).filter(|&next| next != var))
    }

    /// Joins the classes of two representatives of different variables, and reports each variable
    /// whose representative changes. The smaller class moves, so each variable moves rarely.
    pub fn merge(&mut self, a: Lit, b: Lit, mut moved: impl FnMut(Var)) {
        let (from, to) = if self.sizes[a.var()] < self.sizes[b.var()] { (a, b) } else { (b, a) };
        let mut var = from.var();
        for _ in 0..self.sizes[from.var()] {
            self.representative[var] = to.negate_if(self.representative[var] != from);
            moved(var);
            var = self.next[var];
        }
        self.sizes[to.var()] += self.sizes[from.var()];
        self.next.swap(from.var().index(), to.var().index());
    }
}
