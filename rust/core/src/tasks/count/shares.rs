//! The questions that need the record of a count: how often variables are true, and samples.

use std::rc::Rc;

use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;

use super::amount::Amount;
use super::counter::Counted;
use super::marginals::{Calculator, Operation, shares};
use super::problem::{Problem, Projection};
use super::sample::Dice;
use super::{CountError, GraphError, Room, Weight, stages};
use crate::base::{Control, Lit, Meter, Shortage, Stats, Stopped, Var};
use crate::problem::{Cnf, Model};
use crate::tasks::questions::{Oracle, Reply};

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
    cnf: &Cnf,
    over: Option<&[u32]>,
    weights: &[Weight],
    wanted: &[u32],
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Option<Marginals>, GraphError> {
    let meter = &mut Meter::new(control, stats);
    marginals_within(Room::available(cnf, true), load(cnf, over, weights, wanted, meter)?, meter)
}

/// `count` independent models, each with a chance in proportion to its weight; none if there is no
/// model of positive weight. Only the shown variables `wanted` have their values in them.
///
/// # Panics
/// If a weight is negative.
pub fn sample(
    cnf: &Cnf,
    over: Option<&[u32]>,
    weights: &[Weight],
    wanted: &[u32],
    (count, seed): (usize, u64),
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Vec<Model>, GraphError> {
    let mut all = weights.iter().flat_map(|weight| [&weight.if_true, &weight.if_false]);
    assert!(all.all(|weight| weight.sign() != Sign::Minus), "a chance cannot be negative");
    let meter = &mut Meter::new(control, stats);
    sample_within(
        Room::available(cnf, true),
        load(cnf, over, weights, wanted, meter)?,
        count,
        seed,
        meter,
    )
}

pub(super) struct Question {
    problem: Problem,
    projection: Projection,
    wanted: Vec<Lit>,
}

pub(super) fn load(
    cnf: &Cnf,
    over: Option<&[u32]>,
    weights: &[Weight],
    wanted: &[u32],
    meter: &mut Meter,
) -> Result<Question, CountError> {
    meter.control.require(Shortage::probe(512 * wanted.len()))?;
    // A weight gives a variable a number, and has it checked.
    let plain = |&variable| Weight { variable, if_true: 1.into(), if_false: 1.into() };
    let weights = Vec::from_iter(weights.iter().cloned().chain(wanted.iter().map(plain)));
    let (problem, projection) = Problem::load(cnf, over, &weights, meter)?;
    let wanted = wanted.iter().map(|&variable| projection.numbering.inner(variable as i32));
    Ok(Question { wanted: wanted.collect(), problem, projection })
}

/// For each variable, the literal that it has become equal to, or its fixed value.
fn fates(problem: &Problem) -> impl Fn(Lit) -> Result<Lit, bool> + use<> {
    fn of(fates: &[Result<Lit, bool>], literal: Lit) -> Result<Lit, bool> {
        let (fate, flips) = (fates[literal.var().index()], literal.is_negative());
        fate.map(|other| other.negate_if(flips)).map_err(|value| value != flips)
    }
    let mut fates =
        Vec::from_iter((0..problem.num_vars()).map(|var| Ok(Var::from_index(var).positive())));
    for &(literal, other) in problem.replaced.iter().rev() {
        let flips = literal.is_negative();
        fates[literal.var().index()] =
            other.map_or(Err(!flips), |other| of(&fates, other.negate_if(flips)));
    }
    move |literal| of(&fates, literal)
}

pub(super) fn marginals_within(
    room: Room,
    Question { mut problem, wanted, .. }: Question,
    meter: &mut Meter,
) -> Result<Option<Marginals>, GraphError> {
    wanted.iter().for_each(|literal| problem.pinned[literal.var().index()] = true);
    problem.allows_differences = true;
    let Counted { total, graph } = stages::count(&mut problem, room, meter)?;
    if total.is_zero() || problem.fixed_weights.iter().any(Amount::is_zero) {
        return Ok(None);
    }
    let (fate, of_vars) = (fates(&problem), shares(&graph, &problem.weights, meter)?);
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

pub(super) fn sample_within(
    room: Room,
    Question { mut problem, projection, wanted }: Question,
    count: usize,
    seed: u64,
    meter: &mut Meter,
) -> Result<Vec<Model>, GraphError> {
    let bytes = count.saturating_mul(projection.largest as usize + 256);
    meter.control.require(Shortage::probe(bytes))?;
    let original = problem.clauses.clone();
    let Counted { total, graph } = stages::count(&mut problem, room, meter)?;
    let (fate, shown) = (fates(&problem), problem.shown);
    if total.is_nothing() {
        return Ok(Vec::new());
    }
    let is_lost = |&literal: &Lit| fate(literal).is_ok_and(|other| !shown[other.var().index()]);
    let mut completer = None;
    if wanted.iter().any(is_lost) {
        completer = Some(Oracle::of(&original, meter.control)?);
    }
    let (mut dice, mut models) = (Dice::new(&graph, seed), Vec::with_capacity(count));
    for _ in 0..count {
        let mut drawn = Model::new(shown.len() as u32);
        dice.draw(meter, |literal| drawn.set(literal.to_dimacs()))?;
        if let Some(oracle) = &mut completer {
            drawn = complete(oracle, &drawn, &shown, meter)?;
        }
        let mut model = Model::new(projection.largest);
        for &literal in &wanted {
            let value =
                fate(literal).map_or_else(|value| value, |other| drawn.holds(other.to_dimacs()));
            model.set(projection.numbering.outer(literal.negate_if(!value)));
        }
        meter.spend(wanted.len() / 4)?;
        models.push(model);
    }
    Ok(models)
}

/// The variables that were counted over determine those that simplification has hidden.
fn complete(
    oracle: &mut Oracle,
    drawn: &Model,
    shown: &[bool],
    meter: &mut Meter,
) -> Result<Model, Stopped> {
    let literals = drawn.literals().zip(shown).filter(|pair| *pair.1).map(|pair| pair.0);
    match oracle.ask(&Vec::from_iter(literals), meter.control)? {
        Reply::Model(model) => Ok(model),
        Reply::Core(_) => unreachable!("each assignment that was counted extends to a model"),
    }
}
