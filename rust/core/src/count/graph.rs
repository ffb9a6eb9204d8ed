//! The record of a counting search, from which marginals and samples are read (a decision-DNNF).
//!
//! A node is the sum of two branches, and a branch the product of literals and earlier nodes.
//! Node `i` below the number of variables leaves variable `i` free.

use super::amount::Amount;
use super::meter::Meter;
use crate::lists::Lists;
use crate::{Lit, Stopped};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Node(u32);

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
pub(super) struct Factor(u32);

pub(super) enum Part {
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
pub(super) struct Graph {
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

    /// For each variable, the weight of the models of the last node in which it is true.
    ///
    /// The flow of a node is the weight of the models that pass through it. That is its total
    /// times the derivative of the last node by it, which is kept instead where the total is zero.
    pub fn marginals(&self, weights: &[Amount], meter: &mut Meter) -> Result<Vec<Amount>, Stopped> {
        let is_cancelled: Vec<bool> = match self.amounts.iter().any(Amount::is_negative) {
            true => (0..self.len()).map(|node| self.total(node).is_zero()).collect(),
            false => vec![false; self.len()],
        };
        let mut marginals = vec![Amount::NOTHING; weights.len() / 2];
        let mut flows = vec![Amount::NOTHING; self.len()];
        let root = self.len() - 1;
        flows[root] = if is_cancelled[root] { Amount::ONE } else { self.total(root) };
        while let Some(flow) = flows.pop() {
            let node = flows.len();
            if flow.is_zero() {
                continue;
            }
            let slope = if is_cancelled[node] { flow } else { flow.divided_by(&self.total(node)) };
            for branch in [2 * node, 2 * node + 1] {
                let (factors, flow) = (&self.branches[branch], slope.times(&self.amounts[branch]));
                meter.spend((4 + factors.len()) * (1 + flow.heap_bytes() / 64))?;
                for (position, factor) in factors.iter().enumerate() {
                    match factor.part() {
                        Part::Literal(literal) if literal.is_negative() => {}
                        Part::Literal(literal) => marginals[literal.var().index()].add(&flow),
                        Part::Node(child) if is_cancelled[child.index()] => {
                            let mut share = slope.clone();
                            for other in factors[..position].iter().chain(&factors[position + 1..])
                            {
                                if !share.is_zero() {
                                    share.multiply(&self.value(*other, weights));
                                }
                            }
                            flows[child.index()].add(&share);
                        }
                        Part::Node(child) => flows[child.index()].add(&flow),
                    }
                }
            }
        }
        Ok(marginals)
    }

    fn value(&self, factor: Factor, weights: &[Amount]) -> Amount {
        match factor.part() {
            Part::Literal(literal) => weights[literal.index()].clone(),
            Part::Node(node) => self.total(node.index()),
        }
    }
}
