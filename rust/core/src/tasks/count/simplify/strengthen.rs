//! Shortening clauses by propagation: units, failed literals, equivalences and vivification.

use crate::base::{Lit, Meter, Stopped, UnionFind, Var};
use crate::tasks::count::engine::Engine;
use crate::tasks::count::problem::{Problem, normalized};

pub(super) fn propagate_units(problem: &mut Problem, meter: &mut Meter) -> Result<(), Stopped> {
    remove_assigned(problem, &Engine::new(problem, meter)?);
    Ok(())
}

pub(super) fn run(problem: &mut Problem, meter: &mut Meter) -> Result<(), Stopped> {
    let mut engine = Engine::new(problem, meter)?;
    let allowance = 500_000 + 20 * problem.size() as u64;
    let classes = probe(&mut engine, meter.spent() + allowance, meter)?;
    let budget = meter.spent() + allowance;
    for clause in problem.clauses.iter_mut().filter(|clause| clause.len() > 2) {
        meter.spend(clause.len())?;
        if !engine.is_refuted && meter.spent() < budget {
            vivify(clause, &mut engine, meter);
        }
    }
    remove_assigned(problem, &engine);
    if !engine.is_refuted {
        substitute(problem, &classes, &engine);
    }
    Ok(())
}

/// Tries both values of each variable. What both imply holds, and what follows it equals it.
fn probe(engine: &mut Engine, budget: u64, meter: &mut Meter) -> Result<UnionFind, Stopped> {
    let num_vars = engine.trail.num_vars();
    let (mut classes, mut implied, mut units) = (UnionFind::new(num_vars), Vec::new(), Vec::new());
    for literal in (0..num_vars).map(|var| Var::from_index(var).positive()) {
        meter.spend(1)?;
        if engine.is_refuted || engine.value(literal) != 0 || meter.spent() >= budget {
            continue;
        }
        implied.clear();
        engine.trail.decide(literal);
        match engine.propagate(meter.stats) {
            Some(_) => units.push(!literal),
            None => implied.extend_from_slice(&engine.above(0)[1..]),
        }
        engine.trail.backtrack(0, drop);
        engine.trail.decide(!literal);
        if engine.propagate(meter.stats).is_some() {
            units.push(literal);
            implied.clear();
        }
        for &other in &implied {
            let (a, b) = (classes.find(literal), classes.find(other));
            match engine.value(other) {
                1 => units.push(other),
                -1 if a == !b => engine.is_refuted = true,
                -1 if a != b => classes.merge(a, b, |_| {}),
                _ => {}
            }
        }
        engine.trail.backtrack(0, drop);
        engine.is_refuted |= !units.drain(..).all(|unit| engine.require(unit))
            || engine.propagate(meter.stats).is_some();
    }
    Ok(classes)
}

fn substitute(problem: &mut Problem, classes: &UnionFind, engine: &Engine) {
    // The free members of a class that has a fixed one just stay apart.
    let new = |literal: Lit| {
        let other = classes.find(literal);
        if engine.value(literal) == 0 && engine.value(other) == 0 { other } else { literal }
    };
    let literals = (0..problem.num_vars()).map(|var| Var::from_index(var).positive());
    let moved: Vec<Lit> = literals.filter(|&literal| new(literal) != literal).collect();
    if moved.is_empty() {
        return;
    }
    moved.iter().for_each(|&literal| problem.replace(literal, Some(new(literal))));
    let clauses = std::mem::take(&mut problem.clauses).into_iter();
    problem.clauses =
        clauses.filter_map(|clause| normalized(clause.into_iter().map(new).collect())).collect();
}

/// Shrinks `clause` to a part that the engine's clauses imply.
fn vivify(clause: &mut Vec<Lit>, engine: &mut Engine, meter: &mut Meter) {
    let mut is_implied = false;
    clause.retain(|&literal| {
        if is_implied || engine.value(literal) < 0 {
            return false;
        }
        is_implied = engine.value(literal) > 0 || {
            engine.trail.decide(!literal);
            engine.propagate(meter.stats).is_some()
        };
        true
    });
    engine.trail.backtrack(0, drop);
}

fn remove_assigned(problem: &mut Problem, engine: &Engine) {
    if engine.is_refuted {
        problem.clauses = vec![Vec::new()];
        return;
    }
    engine.trail.literals().iter().for_each(|&literal| problem.replace(literal, None));
    problem.clauses.retain_mut(|clause| {
        clause.retain(|&literal| engine.value(literal) >= 0);
        clause.iter().all(|&literal| engine.value(literal) == 0)
    });
}
