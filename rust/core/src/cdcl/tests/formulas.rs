//! Random formulas with the structure that the simplifiers look for.

use fastrand::Rng;

use crate::Cnf;
use crate::testing::{random_cnf, random_literal};

/// One of the families below, with about `num_vars` variables.
pub fn any(rng: &mut Rng, num_vars: u32) -> Cnf {
    let mut clauses = match rng.u32(..5) {
        0 => random_cnf(rng, num_vars).clauses().map(<[i32]>::to_vec).collect(),
        1 => uniform(rng, num_vars, 3, num_vars * 43 / 10),
        2 => grids(rng, num_vars),
        _ => miter(rng, num_vars),
    };
    rng.shuffle(&mut clauses);
    Cnf::from_clauses(clauses).unwrap()
}

/// Uniform 3-SAT that is as likely to have a model as not, with distinct variables in each clause.
pub fn threshold(rng: &mut Rng, num_vars: u32) -> Cnf {
    let is_plain = |c: &Vec<i32>| (0..3).all(|i| c[i].abs() != c[(i + 1) % 3].abs());
    let clauses = uniform(rng, num_vars, 3, num_vars * 44 / 10);
    Cnf::from_clauses(clauses.into_iter().filter(is_plain)).unwrap()
}

fn literals(rng: &mut Rng, num_vars: u32, count: u32) -> Vec<i32> {
    (0..count).map(|_| random_literal(rng, num_vars)).collect()
}

fn uniform(rng: &mut Rng, num_vars: u32, size: u32, count: u32) -> Vec<Vec<i32>> {
    (0..count).map(|_| literals(rng, num_vars, size)).collect()
}

/// Products of literals and remainders, among random clauses.
fn grids(rng: &mut Rng, num_vars: u32) -> Vec<Vec<i32>> {
    let mut clauses = uniform(rng, num_vars, 3, 3 * num_vars);
    for _ in 0..num_vars.div_ceil(8) {
        let (size, count) = (rng.u32(1..4), rng.u32(2..6));
        let remainders = uniform(rng, num_vars, size, count);
        for literal in literals(rng, num_vars, 4) {
            clauses.extend(remainders.iter().map(|rest| [&[literal], &rest[..]].concat()));
        }
    }
    clauses
}

/// The clauses of `output = gate(inputs)`, for AND, if-then-else and XOR.
fn gate(kind: u32, output: i32, inputs: &[i32]) -> Vec<Vec<i32>> {
    match (kind, inputs) {
        (0, _) => {
            let long = inputs.iter().map(|input| -input).chain([output]).collect();
            inputs.iter().map(|&input| vec![-output, input]).chain([long]).collect()
        }
        (1, &[c, t, e]) => [[-c, -t, output], [-c, t, -output], [c, -e, output], [c, e, -output]]
            .map(Vec::from)
            .into(),
        _ => {
            let all = [inputs, &[output]].concat();
            let signed = |signs: u32| {
                all.iter()
                    .enumerate()
                    .map(|(i, l)| if signs >> i & 1 == 1 { -l } else { *l })
                    .collect()
            };
            (0..1u32 << all.len()).filter(|signs| signs.count_ones() % 2 == 1).map(signed).collect()
        }
    }
}

/// A circuit and a copy, sometimes a faulty one, with some pair of late gates said to differ.
fn miter(rng: &mut Rng, num_vars: u32) -> Vec<Vec<i32>> {
    let inputs = (num_vars / 5).max(2);
    let gates = (num_vars.saturating_sub(inputs) / 2).max(1);
    let twin = |l: i32| if l.unsigned_abs() > inputs { l + l.signum() * gates as i32 } else { l };
    let mut clauses = uniform(rng, inputs + gates, 3, num_vars / 8);
    for output in inputs + 1..=inputs + gates {
        let (kind, arity) = (rng.u32(..3), rng.u32(2..4));
        let mut reads = literals(rng, output - 1, arity);
        clauses.extend(gate(kind, output as i32, &reads));
        if rng.u32(..3 * gates) == 0 {
            reads[0] = -reads[0];
        }
        let reads: Vec<i32> = reads.into_iter().map(twin).collect();
        clauses.extend(gate(kind, twin(output as i32), &reads));
    }
    let outputs = (inputs + gates - gates / 3..=inputs + gates).map(|output| output as i32);
    let flags = (inputs + 2 * gates + 1) as i32..;
    let mut any_differs = Vec::new();
    for (output, flag) in outputs.zip(flags) {
        clauses.extend(gate(2, flag, &[output, twin(output)]));
        any_differs.push(flag);
    }
    clauses.push(any_differs);
    clauses
}
