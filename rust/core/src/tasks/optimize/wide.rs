//! The exact optimum of an objective whose weights a stage had to round.
//!
//! The cost is added up in binary, and its digits are made as low as they can be from the top.

use super::record::Record;
use super::stage::Hard;
use crate::base::{Meter, Options};
use crate::encode::adders::binary_sum;
use crate::encode::{Sink, Watched};
use crate::engines::cdcl::Solver;
use crate::problem::{BigInt, Outcome};

/// `record` must have a model of `hard`.
pub fn finish(hard: &Hard, record: &mut Record, options: &Options, meter: &mut Meter) {
    let (rank, control) = (record.rank, &mut *meter.control);
    let objective = &record.request.objectives[rank];
    let Some(mut solver) = hard.load(Solver::inner(options), control) else { return };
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
    let mut proved = objective.constant.clone();
    for (place, digit) in digits.iter().enumerate().rev() {
        let Some(digit) = *digit else { continue };
        let paid = |record: &Record| &record.optimum.values[rank] - &objective.constant;
        if paid(record).bit(place as u64) {
            solver.assume(&[-digit]).expect("the solver has made the digit");
            match hard.give_turn(&mut solver, u64::MAX.into(), meter) {
                Outcome::Sat(model) => _ = record.offer(&model),
                Outcome::Unsat(_) => proved += BigInt::from(1) << place,
                Outcome::Unknown => return,
            }
            record.prove(proved.clone());
        }
        solver.add(&[if paid(record).bit(place as u64) { digit } else { -digit }]);
    }
}
