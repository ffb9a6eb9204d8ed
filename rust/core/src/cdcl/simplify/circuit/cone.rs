//! Leaving out the gates that no constraint depends on. Elimination removes those for less.
//!
//! A wrong count here only changes which gates are swept.

use super::definitions::Definitions;
use crate::cdcl::engine::Engine;
use crate::{Lit, Var};

impl Engine {
    /// Keeps the variables of `order`, in which inputs come first, that more than definitions read.
    pub(super) fn keep_needed(&mut self, order: &mut Vec<(Var, Option<u32>)>, gates: &Definitions) {
        // A later call may ask about any gate.
        if !self.assumptions.is_empty() {
            return;
        }
        let mut clauses = self.count_open_clauses();
        let mut is_needed = vec![true; self.num_vars()];
        for &(var, gate) in order.iter().rev() {
            let Some(gate) = gate.map(|gate| gate as usize) else { continue };
            let (inputs, cubes) = (&gates.inputs[gate], &gates.cubes[gate]);
            let own = if cubes.is_empty() { inputs.len() + 1 } else { cubes.len() };
            if clauses[var.index()] != own as i32 || self.flags[var].is_frozen() {
                continue;
            }
            is_needed[var.index()] = false;
            if cubes.is_empty() {
                inputs.iter().for_each(|input| clauses[input.var().index()] -= 2);
            }
            let read = cubes.iter().flat_map(|cube| cube.literals(inputs));
            read.for_each(|input| clauses[input.var().index()] -= 1);
        }
        // Should a count be off, whatever a gate that stays reads must stay too.
        for &(var, gate) in order.iter().rev() {
            let inputs = gate.filter(|_| is_needed[var.index()]).map(|g| &gates.inputs[g as usize]);
            inputs.into_iter().flatten().for_each(|input| is_needed[input.var().index()] = true);
        }
        order.retain(|(var, _)| is_needed[var.index()]);
    }

    /// For each variable, the irredundant clauses with it that no unit satisfies.
    fn count_open_clauses(&mut self) -> Vec<i32> {
        let mut counts = vec![0; self.num_vars()];
        let mut count = |clause: &[Lit]| {
            if clause.iter().all(|&literal| self.trail.value(literal) <= 0) {
                clause.iter().for_each(|literal| counts[literal.var().index()] += 1);
            }
        };
        self.arena.irredundant().for_each(|clause| count(self.arena.literals(clause)));
        self.watches.all_binaries().for_each(|binary| count(&binary));
        self.stats.ticks += self.formula_size() / 16;
        counts
    }
}
