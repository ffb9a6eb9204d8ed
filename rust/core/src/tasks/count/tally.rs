//! The arithmetic of the counting search: products for branches, sums for components, and their
//! record in the cache and the graph.

use super::amount::{Amount, LongFactors};
use super::cache::Cache;
use super::graph::{Factor, Graph, Node};
use super::problem::Problem;
use crate::base::{Lit, Var};

/// Each variable's share of a longer clause is worth sharing with the others.
const LONG_CLAUSE: usize = if cfg!(test) { 2 } else { 64 };

/// The part of a branch that is counted so far.
pub(super) struct Product {
    pub amount: Amount,
    /// Powers of two, small weights and long products that are not yet in `amount`.
    doublings: usize,
    small: u64,
    long: LongFactors,
    /// Where its factors start in [`Tally::open`].
    factors_from: usize,
    /// The state of the cache and the graph when it began.
    started: (u64, usize),
}

impl Product {
    pub fn multiply(&mut self, factor: &Amount) {
        match factor {
            Amount::Small(small) => match self.small.checked_mul(*small) {
                Some(both) => self.small = both,
                None => {
                    let earlier = Amount::Small(std::mem::replace(&mut self.small, *small));
                    self.long.multiply(&mut self.amount, &earlier);
                }
            },
            big => self.long.multiply(&mut self.amount, big),
        }
    }

    /// Makes `amount` complete.
    pub fn settle(&mut self) {
        self.amount.multiply(&Amount::Small(std::mem::replace(&mut self.small, 1)));
        self.long.settle(&mut self.amount);
        self.amount.multiply(&Amount::power_of_two(std::mem::take(&mut self.doublings)));
    }
}

pub(super) struct Tally {
    pub shown: Vec<bool>,
    pub graph: Option<Graph>,
    /// By literal.
    weights: Vec<Amount>,
    /// Whether literals matter, and not only their number.
    pub needs_literals: bool,
    allows_differences: bool,
    cache: Cache,
    /// The factors of the unfinished branches, if a graph is kept.
    open: Vec<Factor>,
}

impl Tally {
    pub fn new(problem: &Problem, cache_bytes: usize, keeps_graph: bool) -> Self {
        let (shown, weights) = (problem.shown.clone(), problem.weights.clone());
        let mut tally = Self {
            needs_literals: keeps_graph || !weights.iter().all(Amount::is_one),
            graph: keeps_graph.then(Graph::default),
            allows_differences: problem.allows_differences,
            cache: Cache::new(cache_bytes),
            open: Vec::new(),
            shown,
            weights,
        };
        if keeps_graph {
            for var in (0..tally.shown.len()).map(Var::from_index) {
                let branches = [true, false].map(|value| {
                    let mut product = tally.begin();
                    tally.take_literal(&mut product, var.with_value(value));
                    product
                });
                let [first, second] = branches;
                tally.sum(first, Some(second));
            }
        }
        tally
    }

    pub fn begin(&self) -> Product {
        let started = (self.cache.now(), self.graph.as_ref().map_or(0, Graph::len));
        Product {
            amount: Amount::ONE,
            doublings: 0,
            small: 1,
            long: LongFactors::default(),
            factors_from: self.open.len(),
            started,
        }
    }

    #[inline]
    pub fn take_literal(&mut self, product: &mut Product, literal: Lit) {
        if self.shown[literal.var().index()] {
            let weight = &self.weights[literal.index()];
            product.multiply(weight);
            if self.graph.is_some() && !(literal.is_negative() && weight.is_one()) {
                self.open.push(Factor::literal(literal));
            }
        }
    }

    #[inline]
    pub fn take_free(&mut self, product: &mut Product, var: Var) {
        if !self.shown[var.index()] {
            return;
        }
        let [yes, no] = [true, false].map(|value| &self.weights[var.with_value(value).index()]);
        if !self.needs_literals || yes.is_one() && no.is_one() {
            product.doublings += 1;
        } else {
            let mut both = yes.clone();
            both.add(no);
            product.multiply(&both);
        }
        self.note(Node::of_free_variable(var.index()));
    }

    /// Takes a component that is one clause of shown variables.
    pub fn take_clause(&mut self, product: &mut Product, clause: &[Lit]) {
        if let [only] = clause {
            return self.take_literal(product, *only);
        }
        let (mut first, mut second);
        if self.allows_differences && clause.len() > LONG_CLAUSE {
            // All assignments, less the one that makes it false.
            first = self.begin();
            clause.iter().for_each(|literal| self.take_free(&mut first, literal.var()));
            second = self.begin();
            clause.iter().for_each(|&literal| self.take_literal(&mut second, !literal));
            second.multiply(&Amount::of((-1).into()));
        } else {
            // One half holds, or else the other. So few of the numbers are long.
            let (front, back) = clause.split_at(clause.len() / 2);
            first = self.begin();
            self.take_clause(&mut first, front);
            back.iter().for_each(|literal| self.take_free(&mut first, literal.var()));
            second = self.begin();
            front.iter().for_each(|&literal| self.take_literal(&mut second, !literal));
            self.take_clause(&mut second, back);
        }
        let both = self.sum(first, Some(second));
        self.take(product, &both);
    }

    /// Takes the component with this key, if it is in the cache.
    #[inline]
    pub fn take_known(&mut self, product: &mut Product, key: &[u8]) -> bool {
        let Some((amount, node)) = self.cache.get(key) else { return false };
        product.multiply(amount);
        self.note(node);
        true
    }

    pub fn take(&mut self, product: &mut Product, (amount, node): &(Amount, Node)) {
        product.long.multiply(&mut product.amount, amount);
        self.note(*node);
    }

    #[inline]
    fn note(&mut self, node: Node) {
        if self.graph.is_some() && node != Node::NONE {
            self.open.push(Factor::node(node));
        }
    }

    /// Ends the latest branch. What was found in one without models cannot be trusted.
    pub fn end(&mut self, product: &mut Product) {
        product.settle();
        if product.amount.is_nothing() {
            self.cache.forget_since(product.started.0);
            self.graph.iter_mut().for_each(|graph| graph.truncate(product.started.1));
            self.open.truncate(product.factors_from);
        }
    }

    /// Adds up the latest one or two branches.
    pub fn sum(&mut self, mut first: Product, second: Option<Product>) -> (Amount, Node) {
        first.settle();
        let (middle, other) = second.map_or((self.open.len(), Amount::NOTHING), |mut second| {
            second.settle();
            (second.factors_from, second.amount)
        });
        let mut node = Node::NONE;
        if let Some(graph) = &mut self.graph {
            let (before, after) = (&self.open[first.factors_from..middle], &self.open[middle..]);
            let is_plain = after.is_empty() && other.is_nothing() && before.is_empty();
            if !is_plain {
                node = graph.push([(before, first.amount.clone()), (after, other.clone())]);
            }
            self.open.truncate(first.factors_from);
        }
        first.amount.add(&other);
        (first.amount, node)
    }

    pub fn remember(&mut self, key: &[u8], (amount, node): &(Amount, Node)) {
        self.cache.insert(key, amount.clone(), *node);
    }

    /// Ends the count. The graph's last node stands for all models.
    pub fn finish(&mut self, mut root: Product) -> Amount {
        self.end(&mut root);
        if let Some(graph) = &mut self.graph {
            graph.push([(&self.open, root.amount.clone()), (&[], Amount::NOTHING)]);
        }
        root.amount
    }
}
