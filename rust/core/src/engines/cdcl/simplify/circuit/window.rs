//! Finding a node's twin by its surroundings, where patterns tell too few nodes apart.
//!
//! Deep in control logic thousands of nodes are false under every pattern, and a counterexample must
//! satisfy a huge cone. But twins mostly agree already as functions of the nodes merged just below them.

use fastrand::Rng;

use super::netlist::Netlist;
use crate::base::Lit;

/// The gates below one node that are simulated.
const MAX_GATES: usize = 24;
const ROUNDS: usize = 4;

pub struct Windows {
    /// Whether another node has been replaced by this one.
    is_shared: Vec<bool>,
    /// For each node that has had its turn, the latest shared node below it, or 0.
    anchors: Vec<u32>,
    words: Vec<u64>,
    gates: Vec<usize>,
    leaves: Vec<usize>,
    rng: Rng,
}

impl Windows {
    pub fn new(netlist: &Netlist, rng: Rng) -> Self {
        let (is_shared, words) = (vec![false; netlist.len()], vec![0; netlist.len()]);
        Self { is_shared, anchors: Vec::new(), words, gates: Vec::new(), leaves: Vec::new(), rng }
    }

    pub fn share(&mut self, literal: Lit) {
        self.is_shared[literal.var().index()] = true;
    }

    /// Begins the turn of the next node. Its twin tends to come soon after the node that is returned.
    pub fn anchor(&mut self, inputs: &[Lit]) -> u32 {
        let of = |node: usize| if self.is_shared[node] { node as u32 } else { self.anchors[node] };
        let anchor = inputs.iter().map(|input| of(input.var().index())).max().unwrap_or(0);
        self.anchors.push(anchor);
        anchor
    }

    /// Whether two literals agree when the shared nodes below them get random values, and the ticks.
    pub fn agree(&mut self, pair: [Lit; 2], netlist: &Netlist) -> (bool, u64) {
        self.gates.clear();
        self.leaves.clear();
        for root in pair.map(|literal| literal.var().index()) {
            let (mut next, end) = (self.gates.len(), self.gates.len() + MAX_GATES);
            self.gates.push(root);
            while let Some(&gate) = self.gates.get(next) {
                next += 1;
                for node in netlist.inputs[gate].iter().map(|input| input.var().index()) {
                    if self.is_shared[node] || !netlist.is_gate(node) || self.gates.len() >= end {
                        self.leaves.extend((node > 0).then_some(node));
                    } else if !self.gates.contains(&node) {
                        self.gates.push(node);
                    }
                }
            }
        }
        self.gates.sort_unstable();
        let mut ticks = self.gates.len() as u64;
        let agree = (0..ROUNDS).all(|_| {
            ticks += 1 + self.gates.len() as u64 / 4;
            self.leaves.iter().for_each(|&leaf| self.words[leaf] = self.rng.u64(..));
            self.gates
                .iter()
                .for_each(|&gate| self.words[gate] = netlist.evaluate(gate, &self.words));
            let [a, b] = pair
                .map(|l| self.words[l.var().index()] ^ u64::from(l.is_negative()).wrapping_neg());
            a == b
        });
        (agree, ticks)
    }
}
