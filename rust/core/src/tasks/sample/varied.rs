//! Models that differ, at the speed of solving: each search starts from a random order and random
//! values, as in CMSGen (Golia, Soos, Chakraborty and Meel).

use fastrand::Rng;

use crate::base::{Control, Limits, Options, Progress, Shortage};
use crate::engines::cdcl::Solver;
use crate::problem::{BadLiteral, Cnf, Model, Outcome};
use crate::tasks::TaskError;

/// `count` models, or none if there is none. Each variable of `chances` is tried true with that
/// chance; at 0 or 1 it must have that value.
pub fn varied_models(
    cnf: &Cnf,
    chances: &[(u32, f64)],
    (count, seed): (usize, u64),
    control: &mut Control,
) -> Result<Vec<Model>, TaskError> {
    let variables = chances.iter().map(|chance| BadLiteral::check(chance.0.into()));
    let variables = variables.collect::<Result<Vec<i32>, _>>()?;
    let largest = variables.iter().fold(cnf.num_vars(), |largest, &v| largest.max(v as u32));
    control.require(Shortage::probe(count.saturating_mul(largest as usize + 256)))?;
    let mut solver = Solver::new(Options { seed, lucky: false, ..Options::default() });
    control.require(solver.room_for(0, variables.len(), largest))?;
    solver.add_cnf(cnf, control)?;
    solver.declare_vars(largest)?;
    solver.keep(&variables);
    for (&variable, &(_, chance)) in variables.iter().zip(chances) {
        if chance <= 0.0 || chance >= 1.0 {
            solver.add_clause(&[if chance > 0.0 { variable } else { -variable }])?;
        }
    }
    let (mut rng, mut models) = (Rng::with_seed(seed), Vec::new());
    while models.len() < count {
        control.report(Progress {
            stats: Some(&solver.stats()),
            fraction: Some(models.len() as f64 / count as f64),
        })?;
        let toss =
            |(&v, &(_, chance)): (&i32, &(u32, f64))| if rng.f64() < chance { v } else { -v };
        let mut literals: Vec<i32> = variables.iter().zip(chances).map(toss).collect();
        rng.shuffle(&mut literals);
        solver.assume(&[])?;
        solver.start_from(&literals);
        let limits = Limits::of_call(&solver.own_stats(), control);
        match solver.run(limits, control, &mut ()).expect("no proof is written") {
            Outcome::Sat(model) => models.push(model),
            Outcome::Unsat(_) => break,
            Outcome::Unknown => return Err(TaskError::Stopped),
        }
    }
    Ok(models)
}
