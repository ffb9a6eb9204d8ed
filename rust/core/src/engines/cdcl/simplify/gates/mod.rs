//! Gates, and their normal form under the known units and equivalences.

mod extract;

use crate::base::{Lists, Lit, UnionFind};
use crate::engines::cdcl::data::Trail;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    And,
    Xor,
    /// Its inputs are the condition and the two branches.
    IfThenElse,
}

/// What a gate says once its inputs are simplified.
pub enum Form {
    Unit(Lit),
    Equal(Lit, Lit),
    /// With its output; equal functions have equal kinds and inputs.
    Gate(Kind, Lit),
}

#[derive(Default)]
pub struct Gates {
    heads: Vec<(Kind, Lit)>,
    inputs: Lists<Lit>,
}

impl Gates {
    pub fn push(&mut self, kind: Kind, output: Lit, inputs: impl IntoIterator<Item = Lit>) {
        self.heads.push((kind, output));
        self.inputs.push(inputs);
    }

    pub fn len(&self) -> usize {
        self.heads.len()
    }

    pub fn kind(&self, gate: u32) -> Kind {
        self.heads[gate as usize].0
    }

    pub fn output(&self, gate: u32) -> Lit {
        self.heads[gate as usize].1
    }

    pub fn inputs(&self, gate: u32) -> &[Lit] {
        &self.inputs[gate as usize]
    }

    /// Leaves the inputs of the normal form in `inputs`.
    pub fn normalize(
        &self,
        gate: u32,
        classes: &UnionFind,
        trail: &Trail,
        inputs: &mut Vec<Lit>,
    ) -> Form {
        inputs.clear();
        inputs.extend(self.inputs(gate).iter().map(|&input| classes.find(input)));
        let (kind, output) = self.heads[gate as usize];
        let output = classes.find(output);
        match kind {
            Kind::And => and(output, trail, inputs),
            Kind::Xor => xor(output, trail, inputs),
            Kind::IfThenElse => if_then_else(output, trail, inputs),
        }
    }
}

fn and(output: Lit, trail: &Trail, inputs: &mut Vec<Lit>) -> Form {
    inputs.retain(|&input| trail.value(input) <= 0);
    inputs.sort_unstable();
    inputs.dedup();
    if inputs.iter().any(|&input| trail.value(input) < 0)
        || inputs.windows(2).any(|pair| pair[0] == !pair[1])
    {
        return Form::Unit(!output);
    }
    match inputs[..] {
        [] => Form::Unit(output),
        [input] => Form::Equal(output, input),
        _ => Form::Gate(Kind::And, output),
    }
}

fn xor(mut output: Lit, trail: &Trail, inputs: &mut Vec<Lit>) -> Form {
    inputs.retain_mut(|input| {
        let value = trail.value(*input);
        output = output.negate_if(if value == 0 { input.is_negative() } else { value > 0 });
        *input = input.var().positive();
        value == 0
    });
    inputs.sort_unstable();
    while let Some(index) = inputs.windows(2).position(|pair| pair[0] == pair[1]) {
        inputs.drain(index..index + 2);
    }
    match inputs[..] {
        [] => Form::Unit(!output),
        [input] => Form::Equal(output, input),
        _ => Form::Gate(Kind::Xor, output),
    }
}

fn if_then_else(output: Lit, trail: &Trail, inputs: &mut Vec<Lit>) -> Form {
    let (condition, then, otherwise) = match inputs[..] {
        [condition, then, otherwise] if condition.is_negative() => (!condition, otherwise, then),
        [condition, then, otherwise] => (condition, then, otherwise),
        _ => unreachable!("an if-then-else has three inputs"),
    };
    if trail.value(condition) != 0 || then == otherwise {
        return Form::Equal(output, if trail.value(condition) > 0 { then } else { otherwise });
    }
    inputs.clear();
    // With one branch constant where it is taken, the gate is a conjunction or a disjunction.
    for (taken, branch, other) in [(condition, then, otherwise), (!condition, otherwise, then)] {
        let is_true = branch == taken || trail.value(branch) > 0;
        if is_true || branch == !taken || trail.value(branch) < 0 {
            inputs.extend([!taken, other.negate_if(is_true)]);
            return and(output.negate_if(is_true), trail, inputs);
        }
    }
    if then == !otherwise {
        inputs.extend([condition, otherwise]);
        return xor(output, trail, inputs);
    }
    let flip = then.is_negative();
    inputs.extend([condition, then.negate_if(flip), otherwise.negate_if(flip)]);
    Form::Gate(Kind::IfThenElse, output.negate_if(flip))
}
