//! The exact optimum of an objective whose weights a stage had to round.
//!
//! The cost is added up in binary, and its digits are made as low as they can be from the top.

use super::record::Record;
use super::stage::Rules;
use crate::base::{Control, Limits, Options, Stats};
use crate::encode::adders::binary_sum;
use crate::encode::{Sink, Watched};
use crate::problem::{BigInt, Outcome};

/// `record` must have a model of `rules`.
pub fn finish(
    rules: &Rules,
    record: &mut Record,
    options: &Options,
    limits: Limits,
    control: &mut Control,
    stats: &mut Stats,
) {
    let (rank, objective) = (record.rank, &record.objectives[record.rank]);
    let Ok(mut solver) = rules.load(options, control) else { return };
    let bits = objective.soft().map(|soft| soft.0.bits() as usize).sum::<usize>();
    if record.is_settled() || control.require(solver.room_for(14 * bits, 50 * bits, 0)).is_err() {
        return;
    }
    let mut terms = Vec::new();
    for (weight, clause) in objective.soft() {
        let cost = solver.fresh();
        solver.add(&[clause, &[cost]].concat());
        clause.iter().for_each(|&literal| solver.add(&[-literal, -cost]));
        terms.push((weight.clone(), cost));
    }
    let digits = binary_sum(&terms, &mut Watched::new(&mut solver, control));
    if control.has_stopped() {
        return;
    }
    let (start, limits) = (*stats, limits.moved(stats, &solver.own_stats()));
    let mut proved = objective.constant.clone();
    for (place, digit) in digits.iter().enumerate().rev() {
        let Some(digit) = *digit else { continue };
        let is_set =
            |record: &Record| (&record.values[rank] - &objective.constant).bit(place as u64);
        if is_set(record) {
            solver.assume(&[-digit]).expect("the solver has made the digit");
            let outcome = solver.run(limits, control, &mut ()).expect("only a proof can fail");
            *stats = start;
            stats.absorb(&solver.own_stats());
            match outcome {
                Outcome::Sat(model) => _ = record.offer(&model),
                Outcome::Unsat(_) => proved += BigInt::from(1) << place,
                Outcome::Unknown => return,
            }
            record.prove(proved.clone());
        }
        solver.add(&[if is_set(record) { digit } else { -digit }]);
    }
}
