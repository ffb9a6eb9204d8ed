//! A circuit whose nodes are numbered from the inputs to the outputs.
//!
//! Invariant: node 0 is false, and a gate reads only earlier nodes. The others read none.

use super::definitions::{Cube, Definitions};
use crate::base::{Lists, Lit, Var};

pub const FALSE: Lit = Lit::from_code(0);

#[derive(Default)]
pub struct Netlist {
    pub inputs: Lists<Lit>,
    /// A gate without any is a conjunction.
    pub cubes: Lists<Cube>,
    /// The engine's literal for each node but the first.
    origins: Vec<Lit>,
}

impl Netlist {
    pub fn new(gates: &Definitions, order: &[(Var, Option<u32>)], num_vars: usize) -> Self {
        let (mut netlist, mut nodes) = (Self::default(), vec![FALSE; num_vars]);
        netlist.push(FALSE, [], &[]);
        for &(var, gate) in order {
            let (origin, inputs, cubes) = match gate.map(|gate| gate as usize) {
                Some(gate) => (gates.outputs[gate], &gates.inputs[gate], &gates.cubes[gate]),
                None => (var.positive(), &[][..], &[][..]),
            };
            nodes[var.index()] = Var::from_index(netlist.len()).with_value(!origin.is_negative());
            let node_of = |l: &Lit| nodes[l.var().index()].negate_if(l.is_negative());
            netlist.push(origin, inputs.iter().map(node_of), cubes);
        }
        netlist
    }

    fn push(&mut self, origin: Lit, inputs: impl IntoIterator<Item = Lit>, cubes: &[Cube]) {
        self.inputs.push(inputs);
        self.cubes.push(cubes.iter().copied());
        self.origins.push(origin);
    }

    pub fn len(&self) -> usize {
        self.origins.len()
    }

    #[inline(always)]
    pub fn is_gate(&self, node: usize) -> bool {
        !self.inputs[node].is_empty()
    }

    pub fn is_conjunction(&self, node: usize) -> bool {
        self.is_gate(node) && self.cubes[node].is_empty()
    }

    /// The engine's literal for one that is not constant.
    pub fn origin(&self, literal: Lit) -> Lit {
        self.origins[literal.var().index()].negate_if(literal.is_negative())
    }

    /// The values of a node under 64 patterns, from those of the nodes that it reads.
    #[inline(always)]
    pub fn evaluate(&self, node: usize, words: &[u64]) -> u64 {
        let word =
            |lit: Lit| words[lit.var().index()] ^ u64::from(lit.is_negative()).wrapping_neg();
        match (&self.inputs[node], &self.cubes[node]) {
            (&[a, b], []) => word(a) & word(b),
            ([], _) => words[node],
            (inputs, []) => inputs.iter().fold(!0, |all, &input| all & word(input)),
            (inputs, cubes) => (cubes.iter().filter(|cube| cube.value))
                .map(|cube| cube.literals(inputs).fold(!0, |all, literal| all & word(literal)))
                .fold(0, |any, word| any | word),
        }
    }
}

/// The clauses that define `output`. Each has it first, and may repeat an input.
pub fn for_each_clause(
    output: Lit,
    inputs: &[Lit],
    cubes: &[Cube],
    clause: &mut Vec<Lit>,
    mut visit: impl FnMut(&mut Vec<Lit>),
) {
    let mut emit = |first: Lit, causes: &mut dyn Iterator<Item = Lit>| {
        clause.clear();
        clause.push(first);
        clause.extend(causes.map(|cause| !cause));
        visit(clause);
    };
    if cubes.is_empty() {
        inputs.iter().for_each(|&input| emit(!output, &mut [!input].into_iter()));
        emit(output, &mut inputs.iter().copied());
    }
    cubes.iter().for_each(|cube| emit(output.negate_if(!cube.value), &mut cube.literals(inputs)));
}
