//! A first model that has the literals of a hint, or as many as a short search can keep.

use super::stage::Hard;
use crate::base::{Effort, Meter, Options};
use crate::engines::cdcl::Solver;
use crate::problem::{Model, Outcome};

/// So many times, the literals that fail together are dropped. After that all are only phases.
const MAX_REPAIRS: usize = 20;
const EFFORT: Effort = Effort { conflicts: 10_000, ticks: u64::MAX };

pub fn follow(hard: &Hard, hint: &[i32], options: &Options, meter: &mut Meter) -> Option<Model> {
    let (mut solver, mut assumed) =
        (hard.load(Solver::inner(options), meter.control)?, hint.to_vec());
    for repairs in 0..=MAX_REPAIRS {
        assumed.retain(|_| repairs < MAX_REPAIRS);
        solver
            .suggest_phases(hint)
            .and_then(|()| solver.assume(&assumed))
            .expect("they were checked");
        match hard.give_turn(&mut solver, EFFORT, meter) {
            Outcome::Sat(model) => return Some(hard.completed(&model)),
            Outcome::Unsat(core) if !core.is_empty() => assumed.retain(|x| Some(x) != core.last()),
            _ => break,
        }
    }
    None
}
