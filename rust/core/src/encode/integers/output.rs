//! Where a lowering writes. Any literal that comes here may be a constant.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Control, Shortage, Stopped};
use crate::encode::Sink;
use crate::problem::arithmetic::{FALSE, TRUE};
use crate::problem::natives::Natives;
use crate::problem::{Cnf, Constraint, Problem};

pub const TOO_MANY: Shortage =
    Shortage::Limit("the integers need more variables than there can be");
/// The work between two requests for memory, and what a tick of it may leave behind.
const PROBE_INTERVAL: usize = 1 << 16;
const BYTES_PER_TICK: usize = 8;

pub struct Output<'a, 'c> {
    cnf: Cnf,
    pub constraints: Vec<Constraint>,
    pub natives: Natives,
    fresh: &'a mut dyn FnMut() -> i32,
    control: &'a mut Control<'c>,
    ticks: usize,
    /// Literals that are known to be true.
    units: FxHashSet<i32>,
    conjunctions: FxHashMap<Vec<i32>, i32>,
    buffer: Vec<i32>,
}

impl<'a, 'c> Output<'a, 'c> {
    /// It adds to the clauses and constraints of `problem`.
    pub fn new(
        problem: Problem,
        fresh: &'a mut dyn FnMut() -> i32,
        control: &'a mut Control<'c>,
    ) -> Self {
        Self {
            cnf: Arc::unwrap_or_clone(problem.cnf),
            constraints: Arc::unwrap_or_clone(problem.constraints),
            natives: Natives::default(),
            fresh,
            control,
            ticks: 0,
            units: FxHashSet::default(),
            conjunctions: FxHashMap::default(),
            buffer: Vec::new(),
        }
    }

    pub fn note_units(&mut self) {
        self.units.extend(self.cnf.clauses().filter(|clause| clause.len() == 1).flatten());
    }

    pub fn clauses(&self) -> impl ExactSizeIterator<Item = &[i32]> {
        self.cnf.clauses()
    }

    pub fn finish(self) -> Result<Problem, Stopped> {
        let Self { cnf, constraints, natives, control, .. } = self;
        let (constraints, natives) = (constraints.into(), natives.into());
        let problem = Problem { cnf: cnf.into(), constraints, natives, arithmetic: Vec::new() };
        if control.has_stopped() { Err(Stopped) } else { Ok(problem) }
    }

    /// Once this fails, nothing more is written.
    pub fn spend(&mut self, ticks: usize) -> Result<(), Stopped> {
        let before = self.ticks / PROBE_INTERVAL;
        self.ticks += ticks;
        if self.ticks / PROBE_INTERVAL > before {
            self.control.require(Shortage::probe(BYTES_PER_TICK * self.ticks.min(1 << 24)))?;
        }
        self.control.spend(ticks)
    }

    pub fn fresh(&mut self) -> i32 {
        (self.fresh)()
    }

    /// A constant, if the literal's value is known.
    pub fn known(&self, literal: i32) -> i32 {
        match literal {
            TRUE | FALSE => literal,
            _ if self.units.contains(&literal) => TRUE,
            _ if self.units.contains(&-literal) => FALSE,
            _ => literal,
        }
    }

    /// Makes a literal true, and tells whether that is news.
    pub fn fix(&mut self, literal: i32) -> bool {
        let is_news = literal != TRUE && self.units.insert(literal);
        if is_news {
            self.clause([literal]);
        }
        is_news
    }

    pub fn clause(&mut self, literals: impl IntoIterator<Item = i32>) {
        self.buffer.clear();
        for literal in literals.into_iter().filter(|&literal| literal != FALSE) {
            if literal == TRUE {
                return;
            }
            self.buffer.push(literal);
        }
        let (size, room) = (self.buffer.len(), self.cnf.reserve(1, self.buffer.len()));
        if self.control.require(room).is_ok() && self.spend(4 + size).is_ok() {
            self.cnf.push_valid(self.buffer.iter().copied());
        }
    }

    pub fn constraint(&mut self, guard: i32, constraint: Constraint) {
        _ = self.spend(8 * constraint.terms().len());
        match guard {
            FALSE => {}
            TRUE => self.constraints.push(constraint),
            _ => self.constraints.push(constraint.when(guard)),
        }
    }

    pub fn equate(&mut self, first: i32, second: i32) {
        self.clause([first, -second]);
        self.clause([-first, second]);
    }

    /// A literal that is true exactly if all these are.
    pub fn all(&mut self, literals: impl IntoIterator<Item = i32>) -> i32 {
        let mut inputs = Vec::from_iter(literals.into_iter().filter(|&literal| literal != TRUE));
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => return TRUE,
            [only @ FALSE, ..] | [only] => return only,
            _ => {}
        }
        if let Some(&gate) = self.conjunctions.get(&inputs) {
            return gate;
        }
        let gate = self.fresh();
        inputs.iter().for_each(|&input| self.clause([-gate, input]));
        self.clause(inputs.iter().map(|input| -input).chain([gate]));
        self.conjunctions.insert(inputs, gate);
        gate
    }

    pub fn any(&mut self, literals: impl IntoIterator<Item = i32>) -> i32 {
        -self.all(literals.into_iter().map(|literal| -literal))
    }

    /// Whether the number with these binary digits, the lowest first, is at least `bound`.
    pub fn reaches(&mut self, digits: &[i32], bound: i128) -> i32 {
        if bound <= 0 || digits.len() < 127 && bound >> digits.len() > 0 {
            return if bound <= 0 { TRUE } else { FALSE };
        }
        digits.iter().zip(0..).fold(TRUE, |lower, (&digit, place)| {
            match bound.checked_shr(place).unwrap_or(0) & 1 {
                1 => self.all([digit, lower]),
                _ => self.any([digit, lower]),
            }
        })
    }
}

impl Sink for Output<'_, '_> {
    fn fresh(&mut self) -> i32 {
        Output::fresh(self)
    }

    fn add(&mut self, clause: &[i32]) {
        self.clause(clause.iter().copied());
    }

    fn has_stopped(&self) -> bool {
        self.control.has_stopped()
    }
}
