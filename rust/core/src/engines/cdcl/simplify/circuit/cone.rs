//! Leaving out the gates that no constraint depends on. Elimination removes those for less.
//!
//! A wrong count here only changes which gates are swept.

use super::definitions::Definitions;
use super::netlist::for_each_clause;
use crate::base::Var;
use crate::engines::cdcl::engine::Engine;

impl Engine {
    /// Keeps the variables of `order`, in which inputs come first, that more than definitions read.
    pub(super) fn keep_needed(&mut self, order: &mut Vec<(Var, Option<u32>)>, gates: &Definitions) {
        // A later call may ask about any gate.
        if !self.assumptions.is_empty() {
            return;
        }
        let mut clauses = self.count_open_clauses();
        // Should a count be off, whatever a gate that stays reads must stay too.
        let mut is_needed = vec![false; self.num_vars()];
        let (mut clause, mut own) = (Vec::new(), Vec::new());
        for &(var, gate) in order.iter().rev() {
            let Some(gate) = gate.map(|gate| gate as usize) else {
                is_needed[var.index()] = true;
                continue;
            };
            let (inputs, cubes) = (&gates.inputs[gate], &gates.cubes[gate]);
            own.clear();
            if !is_needed[var.index()] {
                for_each_clause(gates.outputs[gate], inputs, cubes, &mut clause, |c| own.append(c));
                let count = own.iter().filter(|literal| literal.var() == var).count() as i32;
                is_needed[var.index()] =
                    clauses[var.index()] != count || self.flags[var].is_frozen();
            }
            if is_needed[var.index()] {
                inputs.iter().for_each(|input| is_needed[input.var().index()] = true);
            } else {
                own.iter().for_each(|literal| clauses[literal.var().index()] -= 1);
            }
        }
        order.retain(|(var, _)| is_needed[var.index()]);
    }

    /// For each variable, the irredundant clauses with it that no unit satisfies.
    fn count_open_clauses(&mut self) -> Vec<i32> {
        let mut counts = vec![0; self.num_vars()];
        self.for_each_irredundant(|clause| {
            if clause.iter().all(|&literal| self.trail.value(literal) <= 0) {
                clause.iter().for_each(|literal| counts[literal.var().index()] += 1);
            }
        });
        self.stats.ticks += self.formula_size() / 16;
        counts
    }
}
