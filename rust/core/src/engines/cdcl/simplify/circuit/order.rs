//! Choosing one definition for each variable, so that no definition depends on itself.
//!
//! Clauses do not say which variable of an XOR is its output. Taking gates off from the outputs
//! shows that; the order is then built from the inputs, which copes with whatever was left.

use std::cmp::Reverse;

use super::definitions::Definitions;
use crate::base::{Lists, Var};

const MAX_RIVALS: usize = 16;

/// The variables of all gates, each with its gate unless it is an input. Inputs come before readers.
pub fn sorted(gates: &Definitions, num_vars: usize) -> Vec<(Var, Option<u32>)> {
    let all = 0..gates.len() as u32;
    let reads = all
        .clone()
        .flat_map(|g| gates.inputs[g as usize].iter().map(move |l| (l.var().index(), g)));
    let readers = Lists::grouped(num_vars, reads);
    let writers =
        Lists::grouped(num_vars, all.clone().map(|g| (gates.outputs[g as usize].var().index(), g)));
    let is_output = peel(gates, &writers);
    let mut sources: Vec<usize> = (0..num_vars).filter(|&var| !readers[var].is_empty()).collect();
    // What is taken as an input first is what has the least claim to be a gate.
    sources.sort_by_cached_key(|&var| {
        let mut conjunctions =
            writers[var].iter().filter(|&&gate| gates.cubes[gate as usize].is_empty());
        let claim = match conjunctions.clone().next() {
            None => usize::from(!writers[var].is_empty()),
            Some(_) if conjunctions.all(|&gate| is_reversible(gate, gates, &writers)) => 2,
            Some(_) => 3,
        };
        (is_output[var], claim, Reverse(if claim == 2 { readers[var].len() } else { 0 }))
    });

    let mut missing: Vec<u32> = all.map(|gate| gates.inputs[gate as usize].len() as u32).collect();
    let (mut order, mut is_placed) = (Vec::new(), vec![false; num_vars]);
    let mut ready = Vec::new();
    for source in sources {
        ready.push((source, None));
        while let Some((var, gate)) = ready.pop() {
            if std::mem::replace(&mut is_placed[var], true) {
                continue;
            }
            order.push((Var::from_index(var), gate));
            for &reader in readers[var].iter().rev() {
                missing[reader as usize] -= 1;
                if missing[reader as usize] == 0 {
                    ready.push((gates.outputs[reader as usize].var().index(), Some(reader)));
                }
            }
        }
    }
    order
}

/// Whether the clauses of a conjunction also define one of its inputs, as where exactly one of its
/// literals holds.
fn is_reversible(gate: u32, gates: &Definitions, writers: &Lists<u32>) -> bool {
    let (output, inputs) = (gates.outputs[gate as usize], &gates.inputs[gate as usize]);
    inputs.iter().any(|&input| {
        writers[input.var().index()].iter().take(MAX_RIVALS).any(|&rival| {
            let theirs = &gates.inputs[rival as usize];
            gates.outputs[rival as usize] == !input
                && theirs.len() == inputs.len()
                && theirs.contains(&!output)
        })
    })
}

/// Takes off gates whose output nothing else reads, as long as there are any. Marks those outputs.
fn peel(gates: &Definitions, writers: &Lists<u32>) -> Vec<bool> {
    let is_xor = |gate: u32| gates.is_xor[gate as usize];
    // An XOR is listed once for each of its variables, and counts as one reader of each.
    let mut readers = vec![0u32; writers.len()];
    for gate in 0..gates.len() as u32 {
        let output = std::slice::from_ref(&gates.outputs[gate as usize]);
        let read = if is_xor(gate) { output } else { &gates.inputs[gate as usize] };
        read.iter().for_each(|literal| readers[literal.var().index()] += 1);
    }
    let mut is_output = vec![false; writers.len()];
    let mut waiting: Vec<usize> = (0..writers.len()).filter(|&var| readers[var] <= 1).collect();
    while let Some(var) = waiting.pop() {
        let has_direction = !writers[var].iter().all(|&gate| is_xor(gate));
        if is_output[var] || readers[var] != u32::from(!has_direction) {
            continue;
        }
        for &gate in &writers[var] {
            let inputs = gates.inputs[gate as usize].iter().map(|input| input.var().index());
            if is_xor(gate) && (has_direction || inputs.clone().any(|other| is_output[other])) {
                continue;
            }
            is_output[var] = true;
            for input in inputs {
                readers[input] = readers[input].saturating_sub(1);
                waiting.extend((readers[input] <= 1).then_some(input));
            }
        }
    }
    is_output
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Lit;

    /// 1 is ¬3 ∧ 4 and 2 is ¬1 ∧ ¬3, so exactly one of 1, 2 and 3 holds. Only 3 and 4 are inputs.
    #[test]
    fn an_input_that_its_readers_define_stays_an_input() {
        let mut gates = Definitions::default();
        for (output, inputs) in
            [(1, [-3, 4]), (2, [-1, -3]), (1, [-2, -3]), (3, [-1, -2]), (5, [3, 4])]
        {
            gates.outputs.push(Lit::from_dimacs(output));
            gates.inputs.push(inputs.map(Lit::from_dimacs));
            gates.cubes.push([]);
            gates.is_xor.push(false);
        }
        let inputs = sorted(&gates, 5).into_iter().filter(|(_, gate)| gate.is_none());
        assert_eq!(Vec::from_iter(inputs.map(|(var, _)| var.positive().to_dimacs())), [4, 3]);
    }
}
