//! Simplifications that keep the count of a problem, though not its models.

mod definitions;
mod eliminate;
mod parity;
mod strengthen;

pub(super) use parity::solve_equations;

use super::problem::Problem;
use crate::base::{Meter, Stopped};

pub fn simplify(problem: &mut Problem, meter: &mut Meter) -> Result<(), Stopped> {
    strengthen::propagate_units(problem, meter)?;
    definitions::show_defined(problem, meter)?;
    for _ in 0..4 {
        let before = problem.size();
        eliminate::run(problem, false, meter)?;
        strengthen::run(problem, meter)?;
        if problem.size() + before / 50 >= before {
            break;
        }
    }
    definitions::show_defined(problem, meter)?;
    if problem.has_hidden() {
        // Longer clauses are worth it only if the search may then branch on any variable.
        let mut bold = problem.clone();
        eliminate::run(&mut bold, true, meter)?;
        definitions::show_defined(&mut bold, meter)?;
        if !bold.has_hidden() {
            *problem = bold;
        }
    }
    Ok(())
}
