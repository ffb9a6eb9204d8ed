//! How often variables are true, in the user's terms.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::amount::Amount;
use super::counter::Counted;
use super::problem::Problem;
use super::shares::{Calculator, Operation, shares};
use super::{Query, stages};
use crate::base::{Control, Meter, Stats};
use crate::problem::BigInt;
use crate::tasks::TaskError;

/// The share by weight of the models in which each variable is true.
#[derive(Clone, Debug)]
pub struct Marginals {
    /// They may be long, and many shares may have the same.
    pub numbers: Vec<BigInt>,
    /// For each variable in the order asked, where `numbers` has its numerator and denominator.
    pub shares: Vec<[usize; 2]>,
}

/// The marginals of the shown variables `wanted`, at about the price of one count. There are none
/// if the models weigh 0 in all.
pub fn marginals(
    query: Query,
    wanted: &[u32],
    control: &mut Control,
) -> Result<Option<Marginals>, TaskError> {
    let (room, stats) = (query.room(true), &mut Stats::default());
    let meter = &mut Meter::new(control, stats);
    let (mut problem, projection) = Problem::load(query, wanted, meter)?;
    let wanted = Vec::from_iter(wanted.iter().map(|&var| projection.numbering.inner(var as i32)));
    wanted.iter().for_each(|literal| problem.pinned[literal.var().index()] = true);
    problem.allows_differences = true;
    let Counted { total, graph } = stages::count(&mut problem, room, meter)?;
    if total.is_zero() || problem.fixed_weights.iter().any(Amount::is_zero) {
        return Ok(None);
    }
    let (fate, of_vars) = (problem.fates(), shares(&graph, &problem.weights, meter)?);
    drop((graph, problem));
    let (mut calculator, mut numbers) = (Calculator::default(), Numbers::default());
    let mut shares = Vec::with_capacity(wanted.len());
    for literal in wanted {
        let share = match fate(literal) {
            Ok(other) if other.is_negative() => {
                let [if_true, total] = &of_vars[other.var().index()];
                let mut if_false = total.clone();
                calculator.apply(&mut if_false, Operation::Subtract, if_true);
                [if_false, total.clone()]
            }
            Ok(other) => of_vars[other.var().index()].clone(),
            Err(value) => [Amount::Small(value.into()), Amount::ONE],
        };
        meter.spend(4 + share[0].heap_bytes() / 64)?;
        shares.push(share.map(|amount| numbers.place(amount)));
    }
    drop((of_vars, calculator));
    Ok(Some(Marginals { numbers: numbers.all.into_iter().map(Amount::into_big).collect(), shares }))
}

/// Amounts without repeats, as far as that shows without reading long ones.
#[derive(Default)]
struct Numbers {
    all: Vec<Amount>,
    /// By the value of a small one, or the address of a big one.
    places: FxHashMap<Result<u64, *const BigInt>, usize>,
}

impl Numbers {
    fn place(&mut self, amount: Amount) -> usize {
        let key = match &amount {
            Amount::Small(small) => Ok(*small),
            Amount::Big(big) => Err(Rc::as_ptr(big)),
        };
        *self.places.entry(key).or_insert_with(|| {
            self.all.push(amount);
            self.all.len() - 1
        })
    }
}
