//! The record of a counting search, from which marginals and samples are read (a decision-DNNF).
//!
//! A node is the sum of two branches, and a branch the product of literals and earlier nodes.
//! Node `i` below the number of variables leaves variable `i` free.

use super::amount::Amount;
use crate::base::{Lists, Lit};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Node(u32);

impl Node {
    /// For a component without shown variables, or when no graph is kept.
    pub const NONE: Self = Self(u32::MAX);

    pub fn of_free_variable(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A literal or a node, in one word.
#[derive(Clone, Copy, Default)]
pub struct Factor(u32);

pub enum Part {
    Literal(Lit),
    Node(Node),
}

impl Factor {
    const NODE: u32 = 1 << 31;

    pub fn literal(literal: Lit) -> Self {
        Self(literal.code())
    }

    pub fn node(node: Node) -> Self {
        Self(node.0 | Self::NODE)
    }

    #[inline]
    pub fn part(self) -> Part {
        match self.0.checked_sub(Self::NODE) {
            Some(node) => Part::Node(Node(node)),
            None => Part::Literal(Lit::from_code(self.0)),
        }
    }
}

/// False literals of weight 1 are left out.
#[derive(Default)]
pub struct Graph {
    /// Those of node `i` are at `2i` and `2i + 1`.
    pub branches: Lists<Factor>,
    pub amounts: Vec<Amount>,
    heap_bytes: usize,
}

impl Graph {
    pub fn len(&self) -> usize {
        self.amounts.len() / 2
    }

    pub fn bytes(&self) -> usize {
        let per_branch = size_of::<Amount>() + size_of::<u32>();
        self.heap_bytes + per_branch * self.amounts.len() + size_of_val(self.branches.items())
    }

    pub fn push(&mut self, branches: [(&[Factor], Amount); 2]) -> Node {
        for (factors, amount) in branches {
            self.branches.push(factors.iter().copied());
            self.heap_bytes += amount.heap_bytes();
            self.amounts.push(amount);
        }
        Node(self.len() as u32 - 1)
    }

    pub fn truncate(&mut self, len: usize) {
        self.branches.truncate(2 * len);
        self.heap_bytes -= self.amounts.drain(2 * len..).map(|a| a.heap_bytes()).sum::<usize>();
    }

    pub fn total(&self, node: usize) -> Amount {
        let mut total = self.amounts[2 * node].clone();
        total.add(&self.amounts[2 * node + 1]);
        total
    }
}
