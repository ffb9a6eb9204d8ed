//! Assumptions: the i-th is the decision of level i + 1, and a false one ends the call.

use crate::base::{Lit, Reason, Stopped};
use crate::engines::cdcl::data::{Outer, Place};
use crate::engines::cdcl::engine::{Engine, Flags, Refuted};
use crate::proof::Rule;

impl Engine {
    /// Keeps the levels of the assumptions that the last call began with too.
    pub fn replace_assumptions(&mut self, assumptions: Vec<Outer>) {
        if self.keeps_trail && assumptions == self.assumptions {
            return;
        }
        let shared = self.assumptions.iter().zip(&assumptions).take_while(|(a, b)| a == b).count();
        self.backtrack(self.trail.level().min(shared as u32));
        self.for_each_assumed(shared, Flags::melt);
        self.assumptions = assumptions;
        self.binding.goes_first = false;
        self.for_each_assumed(shared, Flags::freeze);
    }

    fn for_each_assumed(&mut self, start: usize, change: impl Fn(&mut Flags)) {
        for &outer in &self.assumptions[start..] {
            if let Place::Inner(var) = self.numbering.place(outer) {
                change(&mut self.flags[var]);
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
            (literal, _) => return self.failed_assumptions(literal).ok(),
        }
        None
    }

    /// Tells whether all assumptions propagate without a conflict, and leaves the trail there.
    pub fn propagate_assumptions(&mut self) -> Result<bool, Refuted> {
        self.propagators.begin_call();
        self.resume_at_root()?;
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
    fn failed_assumptions(&mut self, falsified: Option<Lit>) -> Result<Vec<i32>, Stopped> {
        let mut indices = vec![self.trail.level() as usize];
        let (mut open, mut lazy) = (Vec::from_iter(falsified), Vec::new());
        while !open.is_empty() {
            let Self { analysis, trail, arena, .. } = self;
            analysis.follow_reasons(&mut open, trail, arena, |literal, reason, trail| {
                if reason == Reason::NONE {
                    indices.push(trail.level_of(literal) as usize - 1);
                } else if !reason.is_stored() {
                    lazy.push(!literal);
                }
            });
            lazy.iter().try_for_each(|&literal| self.explain(literal).map(drop))?;
            open.append(&mut lazy);
        }
        indices.sort_unstable();
        indices.dedup();
        let core: Vec<i32> =
            indices.into_iter().map(|index| self.numbering.name(self.assumptions[index])).collect();
        self.proof.log_names(Rule::Implied, core.iter().map(|&literal| -literal));
        Ok(core)
    }
}
