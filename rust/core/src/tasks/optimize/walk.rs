//! The optimiser's local search, for a problem without an objective.

use super::board::Board;
use super::local;
use super::stage::{Rules, Stage};
use super::turn::Turn;
use crate::base::{Control, Limits, Options, Stats};
use crate::problem::{Model, Objective, Problem};

/// Looks for a model for about `ticks`, from an assignment that the seed chooses.
pub fn walk(
    problem: &Problem,
    assumptions: &[i32],
    options: Options,
    ticks: u64,
    control: &mut Control,
    stats: &mut Stats,
) -> Option<Model> {
    let num_vars =
        assumptions.iter().map(|l| l.unsigned_abs()).fold(problem.cnf.num_vars(), u32::max);
    let stage = Stage::new(Rules::new(problem, assumptions, num_vars).ok()?, &Objective::default());
    if stage.is_sparse() {
        return None;
    }
    let (board, show) = (Board::new(&stage), &mut |_: &Board| {});
    let mut turn =
        Turn::new(&board, options, Limits::of_call(stats, control), control, stats, show);
    let mut search = (local::KIND.start)(&mut turn)?;
    turn.begin(ticks);
    search.run(&mut turn);
    board.standing().best.map(|model| Model::clone(&model))
}
