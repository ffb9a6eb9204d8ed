//! A short walk from a given assignment, for CDCL's phases.

use fastrand::Rng;

use super::assignment::Assignment;
use super::probsat::ProbSat;
use crate::base::{Control, Lists, Lit, Meter, Stats};

/// Replaces `best` by the assignment with the fewest false clauses that the walk passes.
/// Returns how many fewer those are. No clause may be empty.
pub fn improve(
    clauses: &Lists<Lit>,
    best: &mut [bool],
    ticks: u64,
    rng: &mut Rng,
    control: &mut Control,
    stats: &mut Stats,
) -> usize {
    let mut meter = Meter::allowing(ticks + clauses.items().len() as u64, control, stats);
    let Ok(mut assignment) = Assignment::new(clauses, best.to_vec(), &mut meter) else { return 0 };
    let mut walk = ProbSat::new(clauses, &assignment);
    let first = assignment.false_clauses.len();
    let mut fewest = first;
    // The flips since the best assignment, until copying all values would be cheaper.
    let mut flipped = Vec::new();
    while fewest > 0 {
        let (var, ticks) = walk.step(clauses, &mut assignment, rng);
        if flipped.len() < best.len() {
            flipped.push(var);
        }
        if assignment.false_clauses.len() < fewest {
            fewest = assignment.false_clauses.len();
            if flipped.len() == best.len() {
                best.copy_from_slice(&assignment.values);
            }
            flipped.drain(..).for_each(|var| best[var] = assignment.values[var]);
        }
        if meter.spend(2 * ticks).is_err() {
            break;
        }
    }
    stats.flips += assignment.flips;
    first - fewest
}
