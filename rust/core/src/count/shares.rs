//! The questions that need the record of a count: how often variables are true, and samples.

use num_bigint::{BigInt, Sign};

use super::amount::Amount;
use super::counter::Counted;
use super::meter::Meter;
use super::problem::{Problem, Projection};
use super::sample::Dice;
use super::{CountError, GraphError, Room, Weight, stages};
use crate::questions::{Oracle, Reply};
use crate::{Cnf, Control, Lit, Model, Shortage, Stats, Stopped, Var};

/// The weight of all models, and of those in which each variable is true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Marginals {
    /// As [`weigh_models`](super::weigh_models) gives it.
    pub total: BigInt,
    /// In the order in which the variables were asked for.
    pub if_true: Vec<BigInt>,
}

/// The marginals of the shown variables `wanted`, at about the price of one count.
pub fn marginals(
    cnf: &Cnf,
    over: Option<&[u32]>,
    weights: &[Weight],
    wanted: &[u32],
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Marginals, GraphError> {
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
    Question { mut problem, projection, wanted }: Question,
    meter: &mut Meter,
) -> Result<Marginals, GraphError> {
    wanted.iter().for_each(|literal| problem.pinned[literal.var().index()] = true);
    let Counted { total, graph } = stages::count(&mut problem, room, meter)?;
    let (fate, mut factor) = (fates(&problem), problem.factor.clone());
    factor.multiply(&Amount::power_of_two(projection.num_unused));
    let shares = graph.marginals(&problem.weights, meter)?;
    let total = total.times(&factor).into_big();
    meter.control.require(Shortage::probe(wanted.len() * (64 + total.bits() as usize / 2)))?;
    let mut if_true = Vec::with_capacity(wanted.len());
    for literal in wanted {
        meter.spend(1 + total.bits() as usize / 256)?;
        let share = |other: Lit| shares[other.var().index()].times(&factor).into_big();
        if_true.push(match fate(literal) {
            Ok(other) if other.is_negative() => &total - share(other),
            Ok(other) => share(other),
            Err(true) => total.clone(),
            Err(false) => BigInt::ZERO,
        });
    }
    Ok(Marginals { total, if_true })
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
