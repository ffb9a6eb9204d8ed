//! The literals that are true in every model.

use super::{Oracle, Reply, renumber};
use crate::{Cnf, Control, Model, Stopped};

/// After each success, this many times more candidates are tested in one call.
const GROWTH: usize = 8;

/// The backbone in the order of its variables, or `None` if there is no model.
pub fn backbone(cnf: &Cnf, control: &mut Control) -> Result<Option<Vec<i32>>, Stopped> {
    let (cnf, originals) = renumber(cnf, control)?;
    let mut oracle = Oracle::new();
    oracle.0.add_cnf(&cnf, control)?;
    let Reply::Model(model) = oracle.ask(&[], control)? else { return Ok(None) };
    let mut candidates: Vec<i32> = model.literals().collect();
    keep_forced(&mut candidates, &cnf, &model);
    // A model that differs in many candidates rules them all out.
    let opposites: Vec<i32> = candidates.iter().map(|literal| -literal).collect();
    oracle.0.suggest_phases(&opposites).expect("the literals are valid");

    let (mut found, mut chunk_size) = (Vec::new(), 1);
    while !candidates.is_empty() {
        let start = candidates.len().saturating_sub(chunk_size);
        if let Some(model) = falsify_one(&mut oracle, &candidates[start..], control)? {
            keep_forced(&mut candidates, &cnf, &model);
            chunk_size = 1;
        } else {
            for literal in candidates.drain(start..) {
                oracle.add(&[literal]);
                found.push(originals[literal.unsigned_abs() as usize] * literal.signum());
            }
            chunk_size = chunk_size.saturating_mul(GROWTH);
        }
    }
    found.sort_unstable_by_key(|literal| literal.abs());
    Ok(Some(found))
}

/// A model in which one of `literals` is false.
fn falsify_one(
    oracle: &mut Oracle,
    literals: &[i32],
    control: &mut Control,
) -> Result<Option<Model>, Stopped> {
    let reply = if let [literal] = literals {
        oracle.ask(&[-literal], control)?
    } else {
        let selector = oracle.0.new_private_var();
        oracle.add(&Vec::from_iter(literals.iter().chain([&selector]).map(|literal| -literal)));
        let reply = oracle.ask(&[selector], control)?;
        oracle.add(&[-selector]);
        reply
    };
    Ok(if let Reply::Model(model) = reply { Some(model) } else { None })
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
