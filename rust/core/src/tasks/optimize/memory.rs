//! What one call leaves to the next, so that asking again after a small change is cheap.
//!
//! If the new rules hold all the old ones, what was proved stays proved. Otherwise the cores are only
//! hints, which are tried first. Each call replaces the last one's memory, so it never piles up.

use rustc_hash::FxHashMap;

use super::Cost;
use super::cores::Findings;
use super::stage::Stage;
use crate::base::Lists;
use crate::problem::{BigInt, Model, Problem};

#[derive(Clone, Default)]
pub struct Memory {
    /// The variables above this one move up when it grows.
    num_public: u32,
    /// The same for the call at hand.
    next_public: u32,
    model: Option<Model>,
    /// By rank.
    lessons: Vec<Option<Lesson>>,
}

/// What was learned about one objective.
#[derive(Clone)]
struct Lesson {
    num_public: u32,
    problem: Problem,
    softs: Lists<i32>,
    weights: Vec<Cost>,
    unit: BigInt,
    lower: Cost,
    findings: Findings,
}

/// A lesson in the terms of a new stage.
pub struct Advice {
    pub findings: Findings,
    /// For each old soft clause, the same one now.
    pub softs: Vec<Option<usize>>,
    pub lower: Cost,
}

fn moved(literal: i32, from: u32, to: u32) -> i32 {
    literal + if literal.unsigned_abs() > from { literal.signum() * (to - from) as i32 } else { 0 }
}

impl Memory {
    /// Announces a call whose variables above `num_public`, which never falls, are private ones.
    pub fn renumber(&mut self, num_public: u32) {
        self.next_public = num_public;
    }

    /// The last best model, which may be none any more.
    pub(super) fn model(&self, num_vars: u32) -> Option<Model> {
        let mut model = Model::new(num_vars);
        let literals = self.model.as_ref()?.literals().filter(|&literal| literal > 0);
        let literals = literals.map(|literal| moved(literal, self.num_public, self.next_public));
        literals
            .filter(|&literal| literal as u32 <= num_vars)
            .for_each(|literal| model.set(literal));
        Some(model)
    }

    pub(super) fn keep_model(&mut self, model: &Model) {
        (self.model, self.num_public) = (Some(model.clone()), self.next_public);
    }

    pub(super) fn keep(&mut self, rank: usize, stage: &Stage, lower: Cost, findings: Findings) {
        self.lessons.resize(self.lessons.len().max(rank + 1), None);
        self.lessons[rank] = Some(Lesson {
            num_public: self.next_public,
            problem: stage.problem().clone(),
            softs: stage.softs.clone(),
            weights: stage.weights.clone(),
            unit: stage.unit.clone(),
            lower,
            findings,
        });
    }

    pub(super) fn advise(&mut self, rank: usize, stage: &Stage) -> Option<Advice> {
        let Lesson { num_public, problem, softs, weights, unit, lower, mut findings } =
            self.lessons.get_mut(rank)?.take()?;
        let rename = |literal| moved(literal, num_public, self.next_public);
        let places: FxHashMap<&[i32], usize> = stage.softs.iter().zip(0..).collect();
        let find = |soft: &[i32]| {
            places.get(&Vec::from_iter(soft.iter().map(|&l| rename(l)))[..]).copied()
        };
        let softs: Vec<Option<usize>> = softs.iter().map(find).collect();
        if !is_part_of(&problem, stage.problem(), rename) {
            findings.doubt();
            return Some(Advice { findings, softs, lower: 0 });
        }
        findings.rename(rename);
        // No model saves more than the weights have fallen.
        let mut bound = &unit * lower;
        for (&weight, place) in weights.iter().zip(&softs) {
            let now = place.map_or(0, |place| stage.weights[place]);
            if now < weight || unit != stage.unit {
                bound -= (&unit * weight - &stage.unit * now).max(BigInt::ZERO);
            }
        }
        let lower = Cost::try_from(bound.max(BigInt::ZERO) / &stage.unit).unwrap_or(0);
        Some(Advice { findings, softs, lower })
    }
}

/// Whether `new` has all the clauses and constraints of `old`, in the same order.
fn is_part_of(old: &Problem, new: &Problem, rename: impl Fn(i32) -> i32 + Copy) -> bool {
    let (mut clauses, mut constraints) = (new.cnf.clauses(), new.constraints.iter());
    let is_same = |old: &[i32], new: &[i32]| {
        old.len() == new.len() && old.iter().zip(new).all(|(&a, &b)| rename(a) == b)
    };
    old.cnf.clauses().all(|old| clauses.any(|new| is_same(old, new)))
        && old
            .constraints
            .iter()
            .map(|old| old.renamed(rename))
            .all(|old| constraints.any(|new| old == *new))
}
