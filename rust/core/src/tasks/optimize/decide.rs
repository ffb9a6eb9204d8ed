//! Strategy: bisect on the cost, and give each question to the search for problems without an
//! objective, which has counting, symmetry and local search.
//!
//! That needs a bound on the cost to say which soft clauses hold. It does at the cost of 0, and
//! where the soft clauses form a chain, as those of a maximum do. Interchangeable ones are made one.

use std::sync::Arc;

use super::portfolio::{Kind, Role};
use super::presolve::{Matrix, Reduced, Reducer};
use super::stage::Stage;
use super::turn::{Strategy, Turn};
use crate::base::{Lists, Lit, Options};
use crate::passes::order_interchangeable;
use crate::portfolio::solve_within;
use crate::problem::{Cost, INFINITE, Model, Outcome, Problem};

/// The passes for finding symmetries, and for probing the soft clauses.
const SYMMETRY_PASSES: u64 = 60;
const PROBING_PASSES: u64 = 10;
const MAX_INTERCHANGEABLE: usize = 300;
/// The first questions get so many passes.
const FIRST_PASSES: u64 = 30;

pub const KIND: Kind = Kind {
    share: |stage, options| match stage.linear {
        Some(_) if options.decide && stage.hard.lazy.is_none() => options.decide_share as f64,
        _ => 0.0,
    },
    delay: |stage, options| options.decide_delay * stage.size,
    start: |turn| Some(Box::new(Decide::new(turn)?)),
    role: Role::Helper,
    counter: |all| &all.decide,
};

/// All but the first `allowed` soft clauses hold. Then the cost is at most `most`, and otherwise
/// at least `otherwise`, which is more.
#[derive(Clone, Copy)]
struct Question {
    allowed: usize,
    most: Cost,
    otherwise: Cost,
}

struct Decide {
    /// It has one part, and the rest is about that.
    reduced: Reduced,
    problem: Problem,
    /// The soft clauses, by what it costs to break them.
    order: Vec<usize>,
    questions: Vec<Question>,
    /// The ticks for a question, and the first that has used them up.
    ticks: u64,
    given_up: usize,
}

/// The hard part, and an order among the unit soft clauses that symmetries exchange.
fn with_order(stage: &Stage, turn: &mut Turn) -> Problem {
    let mut problem = stage.problem().clone();
    let units = stage.softs.iter().filter(|soft| soft.len() == 1).count();
    if turn.options.interchange
        && (2..=MAX_INTERCHANGEABLE).contains(&units)
        && units == stage.softs.len()
    {
        let mut meter = turn.meter.within(SYMMETRY_PASSES * stage.size + 10_000);
        let pairs =
            order_interchangeable(&problem, stage.softs.items(), &stage.weights, &mut meter);
        for clause in pairs.unwrap_or_default() {
            turn.options.credit(|all| &all.interchange, 1);
            Arc::make_mut(&mut problem.cnf).push_valid(clause);
        }
    }
    problem
}

/// For each soft clause, what a model that breaks it costs at least.
fn least_costs(stage: &Stage, problem: &Problem, turn: &mut Turn) -> Option<Vec<Cost>> {
    let matrix = Matrix::new(problem, &stage.softs, &stage.weights)?;
    let mut reducer = Reducer::new(&matrix)?;
    let least = |(soft, &weight): (&[i32], &Cost)| match *soft {
        [literal] if reducer.ticks < PROBING_PASSES * stage.size + 1000 => {
            reducer.probe(Lit::from_dimacs(-literal)).map_or(INFINITE, |cost| cost.max(weight))
        }
        _ => weight,
    };
    let costs = stage.softs.iter().zip(&stage.weights).map(least).collect();
    turn.spend(stage.size + reducer.ticks);
    Some(costs)
}

impl Decide {
    fn new(turn: &mut Turn) -> Option<Self> {
        let mut reducer = Reducer::new(turn.matrix()?)?;
        reducer.drop_useless();
        let reduced = reducer.finish(usize::MAX);
        turn.spend(reducer.ticks);
        let [part] = &reduced.parts[..] else { return None };
        let problem = with_order(&part.stage, turn);
        let least = least_costs(&part.stage, &problem, turn)?;
        let mut order = Vec::from_iter(0..least.len());
        order.sort_by_key(|&soft| least[soft]);
        let (mut questions, mut most) = (Vec::new(), 0);
        let in_whole = |cost: Cost| (reduced.paid + part.cost_in_whole(cost)).min(INFINITE);
        for (allowed, &soft) in order.iter().enumerate() {
            if most < least[soft] {
                questions.push(Question {
                    allowed,
                    most: in_whole(most),
                    otherwise: in_whole(least[soft]),
                });
            }
            most += part.stage.weights[soft];
        }
        let ticks = FIRST_PASSES * part.stage.size + turn.options.shortest_turn;
        Some(Self { reduced, problem, order, questions, ticks, given_up: usize::MAX })
    }

    fn ask(&self, question: Question, ticks: u64, turn: &mut Turn) -> Option<Outcome> {
        let (part, mut problem) = (&self.reduced.parts[0], self.problem.clone());
        let cnf = Arc::make_mut(&mut problem.cnf);
        self.order[question.allowed..]
            .iter()
            .for_each(|&x| cnf.push_valid(part.stage.softs[x].to_vec()));
        turn.spend(2 * part.stage.size);
        let matrix = Matrix::new(&problem, &Lists::default(), &[])?;
        let Some(mut reducer) = Reducer::new(&matrix) else {
            return Some(Outcome::Unsat(Vec::new()));
        };
        // What was the objective goes here, and no longer hides symmetries.
        reducer.drop_useless();
        let Reduced { mut base, parts, .. } = reducer.finish(usize::MAX);
        turn.spend(reducer.ticks);
        for rest in &parts {
            let options =
                Options { threads: 1, seed: turn.options.seed ^ ticks, ..turn.options.clone() };
            match solve_within(rest.stage.problem(), &[], options, turn.meter.within(ticks)).ok()? {
                Outcome::Sat(model) => rest.write(&model, &mut base),
                outcome => return Some(outcome),
            }
        }
        let mut whole: Model = self.reduced.base.clone();
        part.write(&base, &mut whole);
        Some(Outcome::Sat(whole))
    }
}

impl Strategy for Decide {
    fn run(&mut self, turn: &mut Turn) {
        while !turn.is_over() {
            let (lower, upper) = (turn.bounds.lower(), turn.bounds.upper());
            self.questions.retain(|question| question.otherwise > lower && question.most < upper);
            let open = self.questions.partition_point(|question| question.allowed < self.given_up);
            let (question, ticks) = match open {
                0 if self.questions.is_empty() => return,
                0 => {
                    // The easiest model is the next better one. If it is not found, bounds are sought.
                    self.ticks = self.ticks.saturating_mul(2);
                    (self.questions[self.questions.len() - 1], self.ticks)
                }
                _ if open == self.questions.len() => (self.questions[open / 2], self.ticks / 2),
                _ => (self.questions[open / 2], self.ticks / 4),
            };
            match self.ask(question, ticks, turn) {
                Some(Outcome::Sat(model)) => _ = turn.offer(&model),
                Some(Outcome::Unsat(_)) => turn.prove(question.otherwise),
                Some(Outcome::Unknown) => self.given_up = question.allowed,
                None => self.questions.clear(),
            }
        }
    }

    fn is_done(&self) -> bool {
        self.questions.is_empty()
    }
}
