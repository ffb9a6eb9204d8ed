//! The literals that are true in every model.

use super::oracle::{Oracle, Reply};
use crate::base::{Control, Lit, Stopped};
use crate::problem::{Cnf, Model, Numbering};

/// After each success, this many times more candidates are tested in one call.
const GROWTH: usize = 8;

/// The backbone of the wanted variables in their order, or `None` if there is no model. An
/// encoding's own variables can be far harder to settle.
pub fn backbone(
    cnf: &Cnf,
    is_wanted: impl Fn(i32) -> bool,
    control: &mut Control,
) -> Result<Option<Vec<i32>>, Stopped> {
    let mut found = Vec::new();
    let has_model = collect_backbone(cnf, is_wanted, None, &mut found, control)?;
    found.sort_unstable_by_key(|literal| literal.abs());
    Ok(has_model.then_some(found))
}

/// Tells whether there is a model. It is also stopped after `budget` ticks.
pub fn collect_backbone(
    cnf: &Cnf,
    is_wanted: impl Fn(i32) -> bool,
    budget: Option<u64>,
    found: &mut Vec<i32>,
    control: &mut Control,
) -> Result<bool, Stopped> {
    let (numbering, cnf) = Numbering::compact(cnf, control)?;
    let original = |literal: i32| numbering.outer(Lit::from_dimacs(literal));
    let mut oracle = Oracle::of(&cnf, budget, control)?;
    let Reply::Model(model) = oracle.ask(&[], control)? else { return Ok(false) };
    let mut candidates: Vec<i32> = model.literals().collect();
    candidates.retain(|literal| is_wanted(original(literal.abs())));
    keep_forced(&mut candidates, &cnf, &model);
    // A model that differs in many candidates rules them all out.
    let opposites: Vec<i32> = candidates.iter().map(|literal| -literal).collect();
    oracle.solver.suggest_phases(&opposites).expect("the literals are valid");

    let mut chunk_size = 1;
    while !candidates.is_empty() {
        let start = candidates.len().saturating_sub(chunk_size);
        let opposites = Vec::from_iter(candidates[start..].iter().map(|literal| -literal));
        if let Some(model) = oracle.satisfy_one(&opposites, &[], control)? {
            keep_forced(&mut candidates, &cnf, &model);
            chunk_size = 1;
        } else {
            for literal in candidates.drain(start..) {
                oracle.add(&[literal]);
                found.push(original(literal));
            }
            chunk_size = chunk_size.saturating_mul(GROWTH);
        }
    }
    Ok(true)
}

/// Keeps the candidates that are the only true literal of a clause: any other could be flipped.
fn keep_forced(candidates: &mut Vec<i32>, cnf: &Cnf, model: &Model) {
    let mut forced = vec![0; cnf.num_vars() as usize + 1];
    for clause in cnf.clauses() {
        let mut true_literals = clause.iter().filter(|&&literal| model.holds(literal));
        if let Some(first) = true_literals.next()
            && true_literals.all(|other| other == first)
        {
            forced[first.unsigned_abs() as usize] = *first;
        }
    }
    candidates.retain(|&literal| forced[literal.unsigned_abs() as usize] == literal);
}
