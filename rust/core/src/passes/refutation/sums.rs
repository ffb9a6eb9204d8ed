//! A proof that XOR constraints add up to 0 = 1.
//!
//! The running sum is a balanced tree of XOR gates, with a leaf for each variable. Adding a
//! variable switches its leaf between itself and false, and renews the gates above it. So the
//! proof takes O(log n) steps for each occurrence of a variable. In the end all leaves are false
//! again, while the root has been shown to be true.

use super::{Equation, Prover};
use crate::base::{Meter, Stopped};
use crate::problem::Numbering;
use crate::reason::xor::Matrix;

pub fn refute(equations: &[Equation], prover: &mut Prover) -> Result<(), Stopped> {
    let mut columns = Numbering::default();
    let mut rows = Vec::new();
    for (variables, is_odd) in equations {
        rows.push((
            Vec::from_iter(variables.iter().map(|&v| columns.import(v).var().index())),
            *is_odd,
        ));
    }
    let summands =
        Meter::apart(prover.control, |meter| Matrix::contradiction(columns.len(), &rows, meter))?;
    let zero = prover.fresh()?;
    prover.define(&[-zero]);
    let mut sum = Sum { nodes: vec![zero; 2 * columns.len().next_power_of_two().max(2)], zero };
    let mut is_odd = false;
    for (variables, parity) in summands.into_iter().map(|index| &equations[index]) {
        let mut links = Vec::new();
        for variable in variables {
            links.push(sum.toggle(columns.inner(*variable).var().index(), *variable, prover)?);
        }
        is_odd ^= parity;
        prover.add_by_cases(&[if is_odd { sum.nodes[1] } else { -sum.nodes[1] }], &variables[1..]);
        links.into_iter().flat_map(even_parity).for_each(|clause| prover.delete(&clause));
    }
    Ok(())
}

struct Sum {
    /// Node 1 is the root, and node `n` is the XOR of nodes `2n` and `2n + 1`.
    nodes: Vec<i32>,
    zero: i32,
}

impl Sum {
    /// Returns the new root, the old root and `variable`, whose even parity it has proved.
    fn toggle(
        &mut self,
        leaf: usize,
        variable: i32,
        prover: &mut Prover,
    ) -> Result<[i32; 3], Stopped> {
        let mut index = self.nodes.len() / 2 + leaf;
        let mut old_child = self.nodes[index];
        self.nodes[index] = if old_child == self.zero { variable } else { self.zero };
        let mut below: Option<[i32; 3]> = None;
        loop {
            let (child, sibling) = (self.nodes[index], self.nodes[index ^ 1]);
            index /= 2;
            let (old, new) = (self.nodes[index], prover.fresh()?);
            self.nodes[index] = new;
            even_parity([new, child, sibling]).iter().for_each(|clause| prover.define(clause));
            let link = [new, old, variable];
            even_parity(link).iter().for_each(|clause| prover.add_by_cases(clause, &[sibling]));
            let definition = (old != self.zero).then_some([old, old_child, sibling]);
            let spent = below.replace(link).into_iter().chain(definition);
            spent.flat_map(even_parity).for_each(|clause| prover.delete(&clause));
            if index == 1 {
                return Ok(link);
            }
            old_child = old;
        }
    }
}

/// The clauses that make `a` the XOR of `b` and `c`.
fn even_parity([a, b, c]: [i32; 3]) -> [[i32; 3]; 4] {
    [[-a, b, c], [-a, -b, -c], [a, -b, c], [a, b, -c]]
}
