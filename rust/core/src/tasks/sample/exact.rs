//! Drawing models exactly by weight, by a random descent in the graph of a count.

use std::cmp::Ordering;

use fastrand::Rng;
use num_bigint::{BigInt, Sign};
use num_integer::Integer;

use crate::base::{Control, Lit, Meter, Shortage, Stats, Stopped};
use crate::problem::Model;
use crate::tasks::TaskError;
use crate::tasks::count::counter::Counted;
use crate::tasks::count::graph::{Graph, Part};
use crate::tasks::count::problem::Problem;
use crate::tasks::count::{Query, stages};
use crate::tasks::oracle::{Oracle, Reply};

/// `count` independent models, each with a chance in proportion to its weight; none if there is no
/// model of positive weight. Only the shown variables `wanted` have their values in them.
///
/// # Panics
/// If a weight is negative.
pub fn sample(
    query: Query,
    wanted: &[u32],
    (count, seed): (usize, u64),
    control: &mut Control,
) -> Result<Vec<Model>, TaskError> {
    let mut all = query.weights.iter().flat_map(|weight| [&weight.if_true, &weight.if_false]);
    assert!(all.all(|weight| weight.sign() != Sign::Minus), "a chance cannot be negative");
    let (room, stats) = (query.room(true), &mut Stats::default());
    let meter = &mut Meter::new(control, stats);
    let (mut problem, projection) = Problem::load(query, wanted, meter)?;
    let wanted = Vec::from_iter(wanted.iter().map(|&var| projection.numbering.inner(var as i32)));
    let bytes = count.saturating_mul(projection.largest as usize + 256);
    meter.control.require(Shortage::probe(bytes))?;
    let original = problem.to_cnf();
    let Counted { total, graph } = stages::count(&mut problem, room, meter)?;
    let (fate, shown) = (problem.fates(), problem.shown);
    if total.is_nothing() {
        return Ok(Vec::new());
    }
    let is_lost = |&literal| fate(literal).is_ok_and(|other| !shown[other.var().index()]);
    let mut completer = None;
    if wanted.iter().any(is_lost) {
        completer = Some(Oracle::of(&original, None, meter.control)?);
    }
    let (chances, rng) = (vec![0; graph.len()], Rng::with_seed(seed));
    let mut sampler = Sampler { graph: &graph, chances, rng, pending: Vec::new() };
    let mut models = Vec::with_capacity(count);
    for _ in 0..count {
        let mut drawn = Model::new(shown.len() as u32);
        sampler.draw(meter, |literal| drawn.set(literal.to_dimacs()))?;
        if let Some(oracle) = &mut completer {
            // The variables that were counted over determine those that simplification has hidden.
            let counted = drawn.literals().zip(&shown).filter(|pair| *pair.1).map(|pair| pair.0);
            drawn = match oracle.ask(&Vec::from_iter(counted), meter.control)? {
                Reply::Model(model) => model,
                Reply::Core(_) => {
                    unreachable!("each assignment that was counted extends to a model")
                }
            };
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

/// No weight may be negative, and there must be a model.
struct Sampler<'a> {
    graph: &'a Graph,
    /// The first 64 binary digits of the chance of each node's first branch; 0 until needed.
    chances: Vec<u64>,
    rng: Rng,
    pending: Vec<usize>,
}

impl Sampler<'_> {
    /// Visits the literals of a random model, of which false ones may be left out.
    fn draw(&mut self, meter: &mut Meter, mut visit: impl FnMut(Lit)) -> Result<(), Stopped> {
        self.pending.push(self.graph.len() - 1);
        let mut ticks = 0;
        while let Some(node) = self.pending.pop() {
            let factors = &self.graph.branches[2 * node + usize::from(!self.takes_first(node))];
            ticks += 2 + factors.len() / 4;
            for factor in factors {
                match factor.part() {
                    Part::Literal(literal) => visit(literal),
                    Part::Node(child) => self.pending.push(child.index()),
                }
            }
        }
        meter.spend(ticks)
    }

    /// Compares a random number between 0 and 1 with the chance, as far as it takes to tell.
    fn takes_first(&mut self, node: usize) -> bool {
        if self.graph.amounts[2 * node + 1].is_nothing() {
            return true;
        }
        let mut random = self.rng.u64(..);
        if self.chances[node] != 0 && random != self.chances[node] {
            return random < self.chances[node];
        }
        let total = self.graph.total(node).into_big();
        let next_digits = |rest: BigInt| {
            let (digits, rest) = (rest << 64u32).div_rem(&total);
            (u64::try_from(digits).expect("a chance is below 1"), rest)
        };
        let (mut digits, mut rest) = next_digits(self.graph.amounts[2 * node].to_big());
        self.chances[node] = digits;
        loop {
            match random.cmp(&digits) {
                Ordering::Equal => ((digits, rest), random) = (next_digits(rest), self.rng.u64(..)),
                order => return order.is_lt(),
            }
        }
    }
}
