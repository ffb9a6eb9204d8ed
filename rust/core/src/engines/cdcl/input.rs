//! From the user's literals to the engine's, which brings back what simplification has removed.

use std::mem::{replace, take};

use super::clauses::Origin;
use super::data::{Outer, Place};
use super::engine::Engine;
use super::propagators::Halt;
use crate::base::{Lit, Var};

/// A variable that has come back so often is part of the user's interface, and stays.
const MAX_RESTORATIONS: u8 = 2;

impl Engine {
    /// The name must be valid.
    #[inline(always)]
    pub fn import(&mut self, literal: i32) -> Outer {
        self.numbering.lookup(literal).unwrap_or_else(|| self.register(literal))
    }

    #[inline(never)]
    fn register(&mut self, literal: i32) -> Outer {
        let outer = self.numbering.register(literal.unsigned_abs());
        self.activate(outer);
        Outer(outer.with_value(literal > 0))
    }

    /// Gives each name a variable that is not removed, and visits those that are not fixed.
    pub fn bring_in(&mut self, names: &[i32], mut visit: impl FnMut(&mut Self, Lit)) {
        for &name in names {
            let outer = self.import(name);
            if let Ok(inner) = self.bring_back(outer) {
                visit(self, inner);
            }
        }
        self.add_restored();
    }

    /// The inner literal, or its fixed value. [`add_restored`](Self::add_restored) must follow.
    #[inline(always)]
    pub fn bring_back(&mut self, outer: Outer) -> Result<Lit, bool> {
        let is_positive = !outer.0.is_negative();
        match self.numbering.place(outer) {
            Place::Inner(var) => Ok(var.with_value(is_positive)),
            Place::Fixed(value) => Err(value == is_positive),
            Place::Removed(group) => Ok(self.restore(outer, group).with_value(is_positive)),
        }
    }

    /// As [`Context::literal`](super::Context::literal).
    pub fn literal_midway(&mut self, name: i32) -> Result<Result<Lit, bool>, Halt> {
        let (before, outer) = (self.num_vars(), self.import(name));
        let found = self.bring_back(outer);
        let is_helper = self.link.as_ref().is_some_and(|link| link.thread > 0);
        assert!(!is_helper || self.num_vars() == before, "only the caller's thread adds variables");
        if self.restored.is_empty() {
            return Ok(found);
        }
        self.add_restored();
        self.attach_pending();
        Err(Halt::Changed)
    }

    #[cold]
    fn restore(&mut self, outer: Outer, group: u32) -> Var {
        assert!(self.is_incremental, "a one-shot solver cannot restore a variable");
        let (clauses, restorations) = self.extension.restore(group);
        self.restored.extend(clauses);
        let var = self.activate(outer.0.var());
        self.flags[var].restorations = restorations;
        if restorations >= MAX_RESTORATIONS {
            self.flags[var].freeze();
        }
        var
    }

    /// Adds a clause of valid names, at the root unless the trail is to be kept.
    #[inline]
    pub fn add_input(&mut self, clause: &[i32]) {
        if self.keeps_trail && self.trail.level() > 0 && !self.is_refuted {
            return self.add_input_midway(clause);
        }
        // Most clauses are short, and with a known length the loops over them cost no wrong guesses.
        match *clause {
            [a, b] => self.add_with(&[a, b], Self::import),
            [a, b, c] => self.add_with(&[a, b, c], Self::import),
            _ => self.add_with(clause, Self::import),
        }
        self.add_restored();
    }

    #[inline(never)]
    fn add_input_midway(&mut self, clause: &[i32]) {
        let (mut literals, mut is_true) = (Vec::with_capacity(clause.len()), false);
        for &name in clause {
            let outer = self.import(name);
            match self.bring_back(outer) {
                Ok(literal) => literals.push(literal),
                Err(value) => is_true |= value,
            }
        }
        self.add_restored();
        self.attach_pending();
        self.repair.forget();
        if !is_true && let Err(Halt::Conflict(conflict)) = self.add_midway(&literals, false) {
            // If this refutes the clauses, the next search says so.
            _ = self.analyze(conflict);
        }
    }

    #[inline]
    pub fn add_restored(&mut self) {
        while let Some(clause) = self.restored.pop() {
            self.add_with(&clause, |_, outer| outer);
        }
    }

    /// Stores a clause without its repeated and false literals, unless it is true already.
    #[inline(always)]
    fn add_with<T: Copy>(&mut self, literals: &[T], to_outer: impl Fn(&mut Self, T) -> Outer) {
        if self.trail.level() > 0 {
            self.backtrack(0);
        }
        let (mut clause, mut is_true) = (take(&mut self.incoming), false);
        clause.clear();
        for &literal in literals {
            let outer = to_outer(self, literal);
            match self.bring_back(outer) {
                Ok(inner) => {
                    is_true |= self.trail.value(inner) > 0 || self.marks[!inner];
                    if self.trail.value(inner) == 0 && !replace(&mut self.marks[inner], true) {
                        clause.push(inner);
                    }
                }
                Err(value) => is_true |= value,
            }
        }
        clause.iter().for_each(|&literal| self.marks[literal] = false);
        if !is_true && !self.is_refuted {
            self.repair.forget();
            self.simplification.may_have_equations |= clause.len() > 2;
            if self.simplification.is_preprocessed {
                self.note_added(&clause);
            }
            let origin =
                if clause.len() < literals.len() { Origin::Implied } else { Origin::Given };
            match clause[..] {
                [] => _ = self.refute(),
                [unit] => _ = self.add_unit(unit, origin),
                _ => self.add_pending(&clause, origin),
            }
        }
        self.incoming = clause;
    }
}
