//! The bounds of the numbers, with the trail of their changes.
//!
//! A number has two *sides*, itself and its negation, so every bound is a lower bound. A condition
//! is a number that is 1 or -1.

use num_integer::Integer;

use crate::base::Lit;

/// Twice a number's place, plus 1 for its negation.
pub type Side = u32;
/// A side, and a value that it has reached.
pub type Fact = (Side, i64);

/// The condition that always holds.
pub const ALWAYS: Side = 0;
pub const NEVER: Side = 1;
pub const NO_CHANGE: u32 = u32::MAX;

/// Once one round has made this many changes for each side and some more, bounds that keep
/// changing are left as they are. Branching must then do the rest.
const CHANGES_PER_SIDE: usize = 32;
const SPARE_CHANGES: usize = 2000;
const MAX_RUN: u32 = 32;

/// `scale * side + offset`, with a positive scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operand {
    pub side: Side,
    pub scale: i64,
    pub offset: i64,
}

impl Operand {
    pub fn of(side: Side) -> Self {
        Self { side, scale: 1, offset: 0 }
    }

    pub fn constant(value: i64) -> Self {
        Self { side: ALWAYS, scale: 1, offset: value - 1 }
    }

    #[inline]
    pub fn negated(self) -> Self {
        Self { side: self.side ^ 1, offset: -self.offset, ..self }
    }

    /// What it takes to be at least `value`.
    #[inline]
    pub fn from(self, value: i64) -> Fact {
        let rest = value.saturating_sub(self.offset);
        (self.side, if self.scale == 1 { rest } else { Integer::div_ceil(&rest, &self.scale) })
    }

    #[inline]
    pub fn up_to(self, value: i64) -> Fact {
        self.negated().from(-value)
    }

    #[inline]
    pub fn at(self, value: i64) -> i64 {
        self.scale.wrapping_mul(value).wrapping_add(self.offset)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Cause {
    Literal(Lit),
    Edge(u32),
    Sum(u32),
    /// An inequality that was made for the bounds at hand.
    Derived(u32),
    /// A range of the [stored](Bounds::stored) facts.
    Facts(u32, u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub side: Side,
    /// That of the same side.
    pub previous: u32,
    pub old: i64,
    pub new: i64,
    pub cause: Cause,
    /// How often the side has changed before in this round.
    pub run: u32,
}

/// The last change has taken a number's bounds past each other.
pub struct Crossed;

#[derive(Clone, Default)]
pub struct Bounds {
    lower: Vec<i64>,
    root: Vec<i64>,
    latest: Vec<u32>,
    pub changes: Vec<Change>,
    pub stored: Vec<Fact>,
    /// The stored facts from here on are the cause of the next conclusion.
    first_open: usize,
    /// The changes since the last fixpoint start here.
    pub round: usize,
    pub ticks: usize,
}

impl Bounds {
    pub fn add(&mut self, low: i64, high: i64) -> Side {
        self.lower.extend([low, -high]);
        self.root.extend([low, -high]);
        self.latest.extend([NO_CHANGE; 2]);
        self.lower.len() as Side - 2
    }

    #[inline]
    pub fn lower(&self, side: Side) -> i64 {
        self.lower[side as usize]
    }

    #[inline]
    pub fn upper(&self, side: Side) -> i64 {
        -self.lower(side ^ 1)
    }

    #[inline]
    pub fn root(&self, side: Side) -> i64 {
        self.root[side as usize]
    }

    /// Whether a condition is known to be true.
    #[inline]
    pub fn holds(&self, condition: Side) -> bool {
        self.lower(condition) > 0
    }

    #[inline]
    pub fn low(&self, operand: Operand) -> i64 {
        operand.at(self.lower(operand.side))
    }

    #[inline]
    pub fn high(&self, operand: Operand) -> i64 {
        operand.at(self.upper(operand.side))
    }

    /// Its value in the *candidate*, where each number is at its lower bound.
    pub fn candidate(&self, operand: Operand) -> i64 {
        if operand.side & 1 == 0 { self.low(operand) } else { self.high(operand) }
    }

    /// The last change of `side` before change number `end`.
    #[inline]
    pub fn change_before(&self, side: Side, end: u32) -> u32 {
        let mut index = self.latest[side as usize];
        while index != NO_CHANGE && index >= end {
            index = self.changes[index as usize].previous;
        }
        index
    }

    /// The change that made a fact true, which it was not at the root.
    #[inline]
    pub fn change_to(&self, (side, value): Fact) -> u32 {
        let mut index = self.latest[side as usize];
        while self.changes[index as usize].old >= value {
            index = self.changes[index as usize].previous;
        }
        index
    }

    #[inline]
    pub fn raise(&mut self, (side, value): Fact, cause: Cause) -> Result<(), Crossed> {
        if value > self.lower(side) { self.change(side, value, cause) } else { Ok(()) }
    }

    fn change(&mut self, side: Side, value: i64, cause: Cause) -> Result<(), Crossed> {
        let (previous, upper) = (self.latest[side as usize], self.upper(side));
        let earlier =
            self.changes.get(previous as usize).filter(|_| previous as usize >= self.round);
        let run = earlier.map_or(0, |change| change.run + 1);
        if run > MAX_RUN
            && self.changes.len() - self.round > SPARE_CHANGES + CHANGES_PER_SIDE * self.lower.len()
            && value <= upper
            && !matches!(cause, Cause::Literal(_))
        {
            return Ok(());
        }
        let new = value.min(upper + 1);
        let old = std::mem::replace(&mut self.lower[side as usize], new);
        self.latest[side as usize] = self.changes.len() as u32;
        self.changes.push(Change { side, previous, old, new, cause, run });
        if value > upper { Err(Crossed) } else { Ok(()) }
    }

    /// Adds a true fact to the cause of the next conclusion.
    #[inline]
    pub fn because(&mut self, fact: Fact) {
        debug_assert!(self.lower(fact.0) >= fact.1, "a cause is true");
        if fact.1 > self.root(fact.0) {
            self.stored.push(fact);
        }
    }

    pub fn conclude(&mut self, fact: Fact) -> Result<(), Crossed> {
        let start = std::mem::replace(&mut self.first_open, self.stored.len());
        self.ticks += 1 + (self.stored.len() - start) / 4;
        self.raise(fact, Cause::Facts(start as u32, self.stored.len() as u32))
    }

    /// The facts since the last conclusion cannot all be true.
    pub fn fail(&mut self) -> Result<(), Crossed> {
        self.conclude((NEVER, 1))
    }

    /// Goes back to a fixpoint with so many changes and stored facts.
    pub fn undo(&mut self, changes: usize, stored: usize) {
        for change in self.changes.drain(changes..).rev() {
            self.lower[change.side as usize] = change.old;
            self.latest[change.side as usize] = change.previous;
        }
        self.stored.truncate(stored);
        (self.first_open, self.round) = (stored, changes);
    }

    /// Makes the changes lasting ones.
    pub fn commit(&mut self) {
        for change in self.changes.drain(..) {
            self.root[change.side as usize] = change.new;
            self.latest[change.side as usize] = NO_CHANGE;
        }
        self.undo(0, 0);
    }
}
