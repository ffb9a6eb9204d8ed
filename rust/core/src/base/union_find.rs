//! Classes of equivalent literals.
//!
//! Invariant: the representative of a negation is the negation of the representative, and `next`
//! links the variables of each class in a ring.

use crate::base::{Lit, Var};

pub struct UnionFind {
    representative: Vec<Lit>,
    next: Vec<Var>,
    sizes: Vec<u32>,
}

impl UnionFind {
    pub fn new(num_vars: usize) -> Self {
        let vars = || (0..num_vars).map(Var::from_index);
        Self {
            representative: vars().map(Var::positive).collect(),
            next: vars().collect(),
            sizes: vec![1; num_vars],
        }
    }

    #[inline(always)]
    pub fn find(&self, literal: Lit) -> Lit {
        self.representative[literal.var().index()].negate_if(literal.is_negative())
    }

    pub fn members(&self, var: Var) -> impl Iterator<Item = Var> {
        let after = move |v: &Var| Some(self.next[v.index()]).filter(|&next| next != var);
        std::iter::successors(Some(var), after)
    }

    /// Joins the classes of two representatives of different variables, and reports each variable
    /// whose representative changes. The smaller class moves, so each variable moves rarely.
    pub fn merge(&mut self, a: Lit, b: Lit, mut moved: impl FnMut(Var)) {
        let size = |literal: Lit| self.sizes[literal.var().index()];
        let (from, to) = if size(a) < size(b) { (a, b) } else { (b, a) };
        let (mut var, count) = (from.var(), size(from));
        for _ in 0..count {
            let representative = &mut self.representative[var.index()];
            *representative = to.negate_if(*representative != from);
            moved(var);
            var = self.next[var.index()];
        }
        self.sizes[to.var().index()] += count;
        self.next.swap(from.var().index(), to.var().index());
    }

    /// For plain sets of numbers, which have no signs: a member that stands for the whole set.
    pub fn set_of(&self, member: usize) -> usize {
        self.representative[member].var().index()
    }

    /// Joins two plain sets, and tells whether they were apart.
    pub fn join(&mut self, first: usize, second: usize) -> bool {
        let (first, second) = (self.representative[first], self.representative[second]);
        if first != second {
            self.merge(first, second, |_| {});
        }
        first != second
    }
}
