//! Strategy: keep most of a model, and minimise the rest (large-neighbourhood search).
//!
//! Each style of neighbourhood grows while it can be solved, and shrinks when it cannot. The styles
//! and the methods that have found better models of late are taken most.

mod shapes;

use std::sync::Arc;

use fastrand::Rng;
use shapes::{Chooser, LEANING_STYLES, Style};

use super::portfolio::{Kind, Role};
use super::presolve::Reducer;
use super::tighten::Total;
use super::turn::{Strategy, Turn};
use crate::base::{Lit, Options};
use crate::problem::natives::Natives;
use crate::problem::{Cost, INFINITE, Model, Outcome};

const FIRST_SIZE: f64 = 0.15;
const SIZES: [f64; 2] = [0.002, 0.95];
/// Reducing the problem takes about so many passes, so a search may take some more.
const PASSES: u64 = 4;
/// After so many neighbourhoods without gain, some look for another model of the same cost.
const PLATEAU: u64 = 20;

pub const KIND: Kind = Kind {
    share: |stage, options| {
        // Tightening, which stays near its best model, does better on one number such as a makespan.
        let has_sum =
            stage.prices.len() > usize::from(stage.problem().natives.relaxation.is_none());
        let has_method = stage.linear.is_some() || has_sum;
        let applies = options.neighbourhoods && has_method && stage.hard.lazy.is_none();
        // The other strategies soon find the best model of a small problem.
        let size =
            (stage.num_vars() as f64 / 600.0).clamp(0.1, 1.0).max(f64::from(stage.has_natives()));
        if applies { size * options.neighbourhood_share as f64 } else { 0.0 }
    },
    delay: |_, options| options.neighbourhood_delay,
    start: |turn| {
        let (none, stage) = (Natives::default(), turn.stage);
        let natives = if stage.linear.is_some() { &none } else { &stage.problem().natives };
        let chooser = Chooser::new(turn.matrix()?, natives, turn.options.seed);
        let styles = chooser.styles();
        let methods = if stage.linear.is_some() || natives.relaxation.is_some() { 2 } else { 1 };
        Some(Box::new(Neighbourhoods {
            sizes: vec![[(FIRST_SIZE, 0); 2]; styles.len()],
            style_records: vec![Record::default(); styles.len()],
            method_records: vec![Record::default(); methods],
            chooser,
            styles,
            totals: Default::default(),
            model: Arc::default(),
            cost: INFINITE,
            failures: 0,
        }))
    },
    role: Role::Seeker,
    counter: |all| &all.neighbourhoods,
};

/// The better models and the ticks of a choice, both fading.
#[derive(Clone, Copy, Default)]
struct Record {
    successes: f64,
    ticks: f64,
}

impl Record {
    fn note(&mut self, has_gained: bool, ticks: f64) {
        self.successes = 0.9 * self.successes + f64::from(has_gained);
        self.ticks = 0.9 * self.ticks + ticks;
    }
}

/// One of the records, the more likely the more it promises for its ticks.
fn draw(records: &[Record], rng: &mut Rng) -> usize {
    let promise = |record: &Record| ((record.successes + 0.2) / (record.ticks + 0.5)).powi(2);
    let mut rest = rng.f64() * records.iter().map(promise).sum::<f64>();
    let is_drawn = |record: &Record| {
        rest -= promise(record);
        rest <= 0.0
    };
    records.iter().position(is_drawn).unwrap_or(0)
}

struct Neighbourhoods {
    chooser: Chooser,
    styles: Vec<Style>,
    /// By style and method: the share to set free, and how often that was adapted.
    sizes: Vec<[(f64, u32); 2]>,
    style_records: Vec<Record>,
    /// Without the linear relaxation, and with it.
    method_records: Vec<Record>,
    /// For natives, a solver for each method, and the cost that it has ruled out.
    totals: [Option<(Total, Cost)>; 2],
    /// Where the search stands. It costs as much as the incumbent.
    model: Arc<Model>,
    cost: Cost,
    /// The neighbourhoods since that last fell.
    failures: u64,
}

impl Neighbourhoods {
    /// Solves what the `kept` literals leave as a problem of its own, and tells whether to the end.
    /// If it can `change` a literal, a model of the same cost will do.
    fn reduce(
        &mut self,
        (kept, change): (&[i32], Option<i32>),
        (is_relaxed, ticks): (bool, u64),
        turn: &mut Turn,
    ) -> Option<bool> {
        let mut reducer = Reducer::new(turn.matrix()?)?;
        let has_changed = change.is_some_and(|literal| reducer.assume(Lit::from_dimacs(-literal)));
        kept.iter().for_each(|&literal| _ = reducer.assume(Lit::from_dimacs(literal)));
        reducer.drop_useless();
        let reduced = reducer.finish(turn.options.part_terms as usize);
        turn.spend(reducer.ticks);
        let options = Options {
            threads: 1,
            seed: self.chooser.rng.u64(..),
            cores: !is_relaxed,
            descent: !is_relaxed,
            branch: !is_relaxed && turn.options.branch,
            planes: is_relaxed,
            cores_opening: turn.options.cores_opening.min(ticks / 4),
            cores_passes: 0,
            flips: false,
            polish: false,
            decide: false,
            neighbourhoods: false,
            is_neighbourhood: true,
            ..turn.options.clone()
        };
        let (start, mut cost, mut lower) =
            (self.model.clone(), self.cost + Cost::from(has_changed), 0);
        let (guide, stage) = (Some((&*start, cost)), turn.stage);
        let (meter, mut pass_on) = turn.lend();
        reduced.search(guide, (&options, ticks), meter, &mut |model, bound| {
            if let Some(model) = model {
                (self.model, cost) = (stage.hard.completed(model).into(), stage.cost(model));
            }
            lower = bound;
            pass_on(model, 0)
        });
        Some(lower >= cost)
    }

    /// The same with the literals as assumptions, in a solver that has the natives.
    fn assume(
        &mut self,
        kept: &[i32],
        (is_relaxed, ticks): (bool, u64),
        turn: &mut Turn,
    ) -> Option<bool> {
        let slot = &mut self.totals[usize::from(is_relaxed)];
        let known = slot.take().or_else(|| Some((Total::new(turn, is_relaxed)?, INFINITE)))?;
        let ((total, upper), end) = (slot.insert(known), turn.ticks() + ticks);
        loop {
            if let Some((best, cost)) = turn.bounds.incumbent_below(*upper) {
                total.keep_below(cost, turn);
                total.solver.stay_near(&best, &[], false);
                *upper = cost;
            }
            match turn.solve(&mut total.solver, kept, end.saturating_sub(turn.ticks()).into()) {
                Outcome::Sat(model) => _ = turn.offer(&model),
                outcome => return Some(matches!(outcome, Outcome::Unsat(_))),
            }
        }
    }

    fn step(&mut self, turn: &mut Turn) -> Option<()> {
        let (matrix, start, leanings) = (turn.matrix()?, turn.ticks(), turn.bounds.leanings());
        let usable = self.styles.len() - if leanings.is_empty() { LEANING_STYLES } else { 0 };
        let style = draw(&self.style_records[..usable], &mut self.chooser.rng);
        let method = draw(&self.method_records, &mut self.chooser.rng);
        let (size, count) = self.sizes[style][method];
        let (kept, free) =
            self.chooser.choose((self.styles[style], size), (matrix, &self.model), &leanings);
        turn.spend(matrix.size() + 10);
        let base = turn.options.neighbourhood_ticks + PASSES * turn.stage.size + 10;
        let effort = (method == 1, base + base * self.failures / turn.options.neighbourhood_growth);
        let change = free.filter(|_| self.failures >= PLATEAU && self.chooser.rng.bool());
        let is_solved = match turn.stage.linear {
            Some(_) => self.reduce((&kept, change), effort, turn)?,
            None => self.assume(&kept, effort, turn)?,
        };
        let (has_gained, factor) =
            (turn.bounds.upper() < self.cost, 1.1 + 1.0 / f64::from(count + 2));
        let used = (turn.ticks() - start) as f64 / effort.1 as f64;
        let wanted = match (is_solved, has_gained) {
            (true, _) if used < 0.3 => size * factor * 1.2,
            (true, false) => size * factor,
            (false, false) => size / factor,
            _ => size,
        };
        self.sizes[style][method] = (wanted.clamp(SIZES[0], SIZES[1]), count + 1);
        // One that is too small to gain must not look cheap, least of all if no size suits it.
        let ticks =
            used + if has_gained || (SIZES[0]..SIZES[1]).contains(&wanted) { 0.3 } else { 5.0 };
        self.style_records[style].note(has_gained, ticks);
        self.method_records[method].note(has_gained, ticks);
        self.failures += 1;
        Some(())
    }
}

impl Strategy for Neighbourhoods {
    fn run(&mut self, turn: &mut Turn) {
        while !turn.is_over() {
            if let Some(best) = turn.bounds.incumbent_below(self.cost) {
                ((self.model, self.cost), self.failures) = (best, self.failures.min(PLATEAU) / 2);
            }
            if self.cost == INFINITE {
                return;
            } else if self.step(turn).is_none() {
                return self.styles.clear();
            }
        }
    }

    fn is_done(&self) -> bool {
        self.styles.is_empty()
    }
}
