//! Random formulas with the structure that the simplifiers look for.

use fastrand::Rng;

use crate::problem::Cnf;
use crate::testing::{at_most_by_subsets, dense_equations, random_cnf, random_literal, xor};

/// One of the families below, with about `num_vars` variables.
pub fn any(rng: &mut Rng, num_vars: u32) -> Cnf {
    let mut clauses = match rng.u32(..8) {
        0 => random_cnf(rng, num_vars).clauses().map(<[i32]>::to_vec).collect(),
        1 => uniform(rng, num_vars, 3, num_vars * 43 / 10),
        2 => grids(rng, num_vars),
        3 => equations(rng, num_vars),
        4 if rng.bool() => capacities(rng, num_vars),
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

/// Few enough to be solved without elimination too, among random clauses.
fn equations(rng: &mut Rng, num_vars: u32) -> Vec<Vec<i32>> {
    let free = if num_vars < 13 { num_vars } else { num_vars / 10 + 8 };
    let (count, width, others) = (rng.u32(2..=free), rng.usize(3..6), rng.u32(..2 * free));
    [dense_equations(rng, free, count, width), uniform(rng, free, 3, others)].concat()
}

/// Holes for two, which may or may not be enough.
fn capacities(rng: &mut Rng, num_vars: u32) -> Vec<Vec<i32>> {
    let holes = if num_vars < 50 { 2 } else { 4 };
    let row = |pigeon: i32| Vec::from_iter(pigeon * holes + 1..=(pigeon + 1) * holes);
    let mut clauses: Vec<_> = (0..2 * holes + rng.i32(0..2)).map(row).collect();
    let columns =
        (0..holes as usize).map(|hole| Vec::from_iter(clauses.iter().map(|row| row[hole])));
    clauses.extend(columns.flat_map(|column| at_most_by_subsets(2, &column)).collect::<Vec<_>>());
    clauses.retain(|_| rng.u32(..300) > 0);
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
        _ => xor(&[inputs, &[output]].concat(), false),
    }
}

/// The same function as [`gate`], from conjunctions of two, with new variables after `last`.
fn restructured(kind: u32, output: i32, inputs: &[i32], last: &mut i32) -> Vec<Vec<i32>> {
    let mut clauses = Vec::new();
    let mut and = |a: i32, b: i32| {
        *last += 1;
        clauses.extend(gate(0, *last, &[a, b]));
        *last
    };
    let mut choose = |c: i32, t: i32, e: i32| {
        let (first, second) = (and(c, t), and(-c, e));
        -and(-first, -second)
    };
    let value = match (kind, inputs) {
        (0, _) => inputs.iter().copied().reduce(|all, input| choose(input, all, input)),
        (1, &[c, t, e]) => Some(choose(c, t, e)),
        _ => inputs.iter().copied().reduce(|sum, input| choose(input, -sum, sum)),
    };
    [clauses, xor(&[output, value.unwrap()], false)].concat()
}

/// A circuit and a copy, sometimes a faulty one, with some pair of late gates said to differ.
fn miter(rng: &mut Rng, num_vars: u32) -> Vec<Vec<i32>> {
    let inputs = (num_vars / 5).max(2);
    let gates = (num_vars.saturating_sub(inputs) / 2).max(1);
    let twin = |l: i32| if l.unsigned_abs() > inputs { l + l.signum() * gates as i32 } else { l };
    let mut clauses = uniform(rng, inputs + gates, 3, num_vars / 8);
    let mut last = (inputs + 3 * gates + 1) as i32;
    let is_copy = rng.bool();
    for output in inputs + 1..=inputs + gates {
        let (kind, arity) = (rng.u32(..3), rng.u32(2..4));
        let mut reads = literals(rng, output - 1, arity);
        clauses.extend(gate(kind, output as i32, &reads));
        if rng.u32(..3 * gates) == 0 {
            reads[0] = -reads[0];
        }
        let reads: Vec<i32> = reads.into_iter().map(twin).collect();
        clauses.extend(match is_copy || rng.bool() {
            true => gate(kind, twin(output as i32), &reads),
            false => restructured(kind, twin(output as i32), &reads, &mut last),
        });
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
