//! Assumptions: the i-th is the decision of level i + 1, and a false one ends the call.

use crate::base::{Lit, Reason};
use crate::engines::cdcl::data::{Outer, Place};
use crate::engines::cdcl::engine::{Engine, Refuted};

impl Engine {
    /// Keeps the levels of the assumptions that the last call began with too.
    pub fn replace_assumptions(&mut self, assumptions: Vec<Outer>) {
        let shared = self.assumptions.iter().zip(&assumptions).take_while(|(a, b)| a == b).count();
        self.backtrack(self.trail.level().min(shared as u32));
        self.flag_assumed(false);
        self.assumptions = assumptions;
        self.binding.goes_first = false;
        self.flag_assumed(true);
    }

    fn flag_assumed(&mut self, assumed: bool) {
        for &outer in &self.assumptions {
            if let Place::Inner(var) = self.numbering.place(outer) {
                self.flags[var].assumed = assumed;
            }
        }
    }

    #[inline]
    pub(super) fn has_open_assumption(&self) -> bool {
        (self.trail.level() as usize) < self.assumptions.len()
    }

    /// The next assumption, with its value; it has no literal if it was fixed and compacted away.
    fn next_assumption(&self) -> (Option<Lit>, i8) {
        let outer = self.assumptions[self.trail.level() as usize];
        match self.numbering.place(outer) {
            Place::Inner(var) => {
                let literal = var.with_value(!outer.0.is_negative());
                (Some(literal), self.trail.value(literal))
            }
            Place::Fixed(value) => (None, if value == outer.0.is_negative() { -1 } else { 1 }),
            Place::Removed(_) => unreachable!("assumed variables are frozen"),
        }
    }

    /// Opens the level of the next assumption, or returns the core if that is false.
    pub(super) fn decide_assumption(&mut self) -> Option<Vec<i32>> {
        match self.next_assumption() {
            (Some(literal), 0) => self.trail.decide(literal),
            (_, 1) => self.trail.open_level(),
            (literal, _) => return Some(self.failed_assumptions(literal)),
        }
        None
    }

    /// Tells whether all assumptions propagate without a conflict, and leaves the trail there.
    pub fn propagate_assumptions(&mut self) -> Result<bool, Refuted> {
        if self.is_refuted {
            return Err(Refuted);
        }
        self.attach_pending();
        self.return_to_root()?;
        // At the root a conflict is a refutation.
        if self.propagate_fully()?.is_some() {
            return Err(self.refute());
        }
        Ok(self.propagate_open_assumptions())
    }

    /// Everything on the trail must have been propagated.
    pub(super) fn propagate_open_assumptions(&mut self) -> bool {
        while self.has_open_assumption() {
            match self.next_assumption() {
                (Some(literal), 0) => self.trail.decide(literal),
                (_, 1) => self.trail.open_level(),
                _ => return false,
            }
            if !matches!(self.propagate_fully(), Ok(None)) {
                return false;
            }
        }
        true
    }

    /// The false assumption and those that made it false, in the caller's order.
    fn failed_assumptions(&mut self, falsified: Option<Lit>) -> Vec<i32> {
        let mut indices = vec![self.trail.level() as usize];
        let Self { analysis, trail, arena, .. } = self;
        let mut open: Vec<Lit> = falsified.into_iter().collect();
        analysis.follow_reasons(&mut open, trail, arena, |literal, reason, trail| {
            if reason == Reason::NONE {
                indices.push(trail.level_of(literal) as usize - 1);
            }
        });
        indices.sort_unstable();
        let core: Vec<i32> =
            indices.into_iter().map(|index| self.numbering.name(self.assumptions[index])).collect();
        if let Some(proof) = self.proof.writer() {
            proof.add(core.iter().map(|&literal| -literal));
        }
        core
    }
}
