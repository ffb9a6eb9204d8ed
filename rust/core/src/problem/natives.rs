//! What is left of integers after lowering, beside clauses: the constraints that a search propagates
//! on the bounds of *numbers*.
//!
//! Invariant: the clauses of the problem chain each number's thresholds.

use super::arithmetic::{Link, TRUE, Task};
use super::{BigInt, Constraint, Model};

/// The most terms that sums may have together when they are written on literals.
const MAX_RUNGS: usize = 1 << 20;

/// `scale * variable + offset`. With a scale of 0 it is a constant, and the variable means nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Affine {
    pub variable: u32,
    pub scale: i64,
    pub offset: i64,
}

impl Affine {
    pub fn of(variable: u32) -> Self {
        Self { variable, scale: 1, offset: 0 }
    }

    pub fn constant(offset: i64) -> Self {
        Self { variable: 0, scale: 0, offset }
    }

    pub fn fixed(self) -> Option<i64> {
        (self.scale == 0).then_some(self.offset)
    }

    pub fn negated(self) -> Self {
        Self { scale: -self.scale, offset: -self.offset, ..self }
    }

    /// Its value where the variable has one of its own. That fits, though the product may not.
    pub fn at(self, value: i64) -> i64 {
        self.scale.wrapping_mul(value).wrapping_add(self.offset)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Number {
    pub low: i64,
    pub high: i64,
    /// Whether it has a threshold between any two values, so that literals alone tell its value.
    pub is_laddered: bool,
}

/// If `literal` is true the number is at least `above`, and otherwise at most `below`.
#[derive(Clone, Copy, Debug)]
pub struct Threshold {
    pub number: u32,
    pub below: i64,
    pub above: i64,
    pub literal: i32,
}

/// Its literals may be [constants](TRUE).
#[derive(Clone, Debug)]
pub enum Native {
    /// If `guard` is true, the weighted numbers, which are distinct, add up to at most `most`.
    Sum { guard: i32, terms: Vec<(i64, u32)>, most: i128 },
    /// The result is at most one of the options whose literal is true.
    Reach { result: Affine, options: Vec<(i32, Affine)> },
    /// No factor can be negative.
    Product { result: Affine, factors: [Affine; 2] },
    /// No task that is present can have a negative duration or demand.
    Cumulative { tasks: Vec<Task<Affine>>, capacity: Affine },
    /// No two tasks overlap. Other constraints say so too, and this only strengthens them.
    Disjunctive { tasks: Vec<Task<Affine>> },
    /// If `guard` is true, there is at most one cycle. Clauses give each node a link out and one in.
    Circuit { guard: i32, nodes: u32, links: Vec<Link> },
}

/// The weighted numbers add up to at most `most`.
#[derive(Clone, Debug)]
pub struct Row {
    pub terms: Vec<(i64, u32)>,
    pub most: i128,
}

/// A circuit that must hold. Each link is 0 or 1.
#[derive(Clone, Debug)]
pub struct Tour {
    pub nodes: u32,
    pub links: Vec<(u32, u32, Affine)>,
}

/// Rows that follow from the problem, for bounding its objectives.
#[derive(Clone, Debug)]
pub struct Relaxation {
    /// The numbers that only the rows need.
    pub more: Natives,
    pub rows: Vec<Row>,
    pub tours: Vec<Tour>,
    /// The Boolean variables that the rows know, each as a number that is 0 or 1.
    pub truths: Vec<(u32, Affine)>,
}

/// A later part of an incremental problem goes on counting numbers where the last stopped.
#[derive(Clone, Debug, Default)]
pub struct Natives {
    pub numbers: Vec<Number>,
    /// Those of one number are in order.
    pub thresholds: Vec<Threshold>,
    pub constraints: Vec<Native>,
    pub relaxation: Option<Box<Relaxation>>,
}

impl Natives {
    pub fn are_laddered(&self) -> bool {
        self.numbers.iter().all(|number| number.is_laddered)
    }

    /// Whether a search may ignore all this.
    pub fn are_idle(&self) -> bool {
        self.constraints.is_empty() && self.are_laddered()
    }

    /// Gives the laddered numbers the values that their thresholds tell.
    pub fn complete(&self, model: &mut Model) {
        for (name, number) in (0..).zip(&self.numbers).filter(|each| each.1.is_laddered) {
            model.set_number(name, number.low);
        }
        for threshold in &self.thresholds {
            if self.numbers[threshold.number as usize].is_laddered && model.holds(threshold.literal)
            {
                model.set_number(threshold.number, threshold.above);
            }
        }
    }

    /// For each number, what each of its thresholds adds to it.
    pub fn rungs(&self) -> Vec<Vec<(i64, i32)>> {
        let mut rungs = vec![Vec::new(); self.numbers.len()];
        for each in &self.thresholds {
            rungs[each.number as usize].push((each.above - each.below, each.literal));
        }
        rungs
    }

    /// The same constraints on literals alone, if they are sums of ladders and not too long.
    pub fn on_literals(&self) -> Option<Vec<Constraint>> {
        let (rungs, mut room) = (self.are_laddered().then(|| self.rungs())?, MAX_RUNGS);
        let mut constraints = Vec::new();
        for constraint in &self.constraints {
            let Native::Sum { guard, terms, most } = constraint else { return None };
            let (mut literals, mut most) = (Vec::new(), *most);
            for &(weight, number) in terms {
                let (weight, rungs) = (i128::from(weight), &rungs[number as usize]);
                room = room.checked_sub(rungs.len())?;
                most -= weight * i128::from(self.numbers[number as usize].low);
                literals.extend(rungs.iter().map(|rung| (weight * i128::from(rung.0), rung.1)));
            }
            let body = Constraint::at_most(literals, BigInt::from(most));
            constraints.push(if *guard == TRUE { body } else { body.when(*guard) });
        }
        Some(constraints)
    }

    /// Each that is no constant.
    pub fn literals(&self) -> Vec<i32> {
        let mut literals = Vec::from_iter(self.thresholds.iter().map(|each| each.literal));
        for constraint in &self.constraints {
            match constraint {
                Native::Sum { guard, .. } => literals.push(*guard),
                Native::Reach { options, .. } => literals.extend(options.iter().map(|each| each.0)),
                Native::Product { .. } => {}
                Native::Cumulative { tasks, .. } | Native::Disjunctive { tasks } => {
                    literals.extend(tasks.iter().map(|task| task.present));
                }
                Native::Circuit { guard, links, .. } => {
                    literals.extend(links.iter().map(|link| link.2).chain([*guard]));
                }
            }
        }
        literals.retain(|literal| literal.abs() != TRUE);
        literals
    }

    /// About the ticks that one pass over it takes.
    pub fn size(&self) -> usize {
        let size = |constraint: &Native| match constraint {
            Native::Sum { terms, .. } => terms.len(),
            Native::Reach { options, .. } => options.len(),
            Native::Product { .. } => 3,
            Native::Cumulative { tasks, .. } | Native::Disjunctive { tasks } => 4 * tasks.len(),
            Native::Circuit { links, .. } => links.len(),
        };
        self.numbers.len()
            + self.thresholds.len()
            + self.constraints.iter().map(size).sum::<usize>()
    }
}
