//! Shortening clauses by propagation: units, failed literals and vivification.

use super::engine::Engine;
use super::meter::Meter;
use super::problem::Problem;
use crate::{Lit, Stopped};

pub(super) fn propagate_units(problem: &mut Problem, meter: &mut Meter) -> Result<(), Stopped> {
    remove_assigned(problem, &Engine::new(problem, meter)?);
    Ok(())
}

pub(super) fn run(problem: &mut Problem, meter: &mut Meter) -> Result<(), Stopped> {
    let mut engine = Engine::new(problem, meter)?;
    let allowance = 500_000 + 20 * problem.size() as u64;
    let budget = meter.ticks() + allowance;
    for literal in (0..2 * problem.num_vars() as u32).map(Lit::from_code) {
        meter.spend(1)?;
        if !engine.is_refuted && engine.value(literal) == 0 && meter.ticks() < budget {
            engine.decide(literal);
            let fails = engine.propagate(meter.stats).is_some();
            engine.backtrack(0);
            if fails {
                engine.require(!literal);
                engine.is_refuted = engine.propagate(meter.stats).is_some();
            }
        }
    }
    let budget = meter.ticks() + allowance;
    for clause in problem.clauses.iter_mut().filter(|clause| clause.len() > 2) {
        meter.spend(clause.len())?;
        if !engine.is_refuted && meter.ticks() < budget {
            vivify(clause, &mut engine, meter);
        }
    }
    remove_assigned(problem, &engine);
    Ok(())
}

/// Shrinks `clause` to a part that the engine's clauses imply.
fn vivify(clause: &mut Vec<Lit>, engine: &mut Engine, meter: &mut Meter) {
    let mut is_implied = false;
    clause.retain(|&literal| {
        if is_implied || engine.value(literal) < 0 {
            return false;
        }
        is_implied = engine.value(literal) > 0 || {
            engine.decide(!literal);
            engine.propagate(meter.stats).is_some()
        };
        true
    });
    engine.backtrack(0);
}

fn remove_assigned(problem: &mut Problem, engine: &Engine) {
    if engine.is_refuted {
        problem.clauses = vec![Vec::new()];
        return;
    }
    engine.trail.iter().for_each(|literal| problem.shown[literal.var().index()] = false);
    problem.clauses.retain_mut(|clause| {
        clause.retain(|&literal| engine.value(literal) >= 0);
        clause.iter().all(|&literal| engine.value(literal) == 0)
    });
}
