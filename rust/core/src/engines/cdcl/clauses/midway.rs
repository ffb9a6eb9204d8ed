//! Clauses that arrive in the middle of a search, from propagators and from other threads.

use std::cmp::Reverse;
use std::mem::{replace, take};

use super::Origin;
use crate::base::{ClauseRef, Conflict, Lit, Reason};
use crate::engines::cdcl::engine::Engine;
use crate::engines::cdcl::propagators::Halt;

impl Engine {
    /// Adds any clause as an input. If it is unit, its literal is assigned on the level where that
    /// became so.
    pub fn add_midway(&mut self, clause: &[Lit], is_forgettable: bool) -> Result<(), Halt> {
        let (mut literals, mut is_true) = (take(&mut self.incoming), false);
        literals.clear();
        for &literal in clause {
            let value = self.trail.root_value(literal);
            is_true |= value > 0 || self.marks[!literal];
            if value == 0 && !replace(&mut self.marks[literal], true) {
                literals.push(literal);
            }
        }
        literals.iter().for_each(|&literal| self.marks[literal] = false);
        let origin = if literals.len() < clause.len() { Origin::Implied } else { Origin::Given };
        let result = match literals[..] {
            _ if is_true => Ok(()),
            [] => Err(self.refute().into()),
            [unit] if self.trail.value(unit) == 0 => Ok(self.add_unit(unit, origin)?),
            [unit] => {
                self.backtrack(self.trail.level_of(unit) - 1);
                self.add_unit(unit, origin)?;
                Err(Halt::Changed)
            }
            _ => {
                let glue = is_forgettable.then_some(literals.len() as u32);
                let reason = self.watch_midway(&mut literals, origin, glue);
                self.obey([literals[0], literals[1]], reason)
            }
        };
        self.incoming = literals;
        result
    }

    fn obey(&mut self, [first, second]: [Lit; 2], reason: Reason) -> Result<(), Halt> {
        match (self.trail.value(first), self.trail.value(second)) {
            (0, -1) => self.trail.assign(first, self.trail.level_of(second), reason),
            (-1, _) => {
                let binary = Conflict::Binary([first, second]);
                return Err(Halt::Conflict(reason.clause().map_or(binary, Conflict::Long)));
            }
            _ => {}
        }
        Ok(())
    }

    /// Adds a clause that watches the two literals that would become false last, and puts them first.
    pub fn watch_midway(
        &mut self,
        literals: &mut [Lit],
        origin: Origin,
        glue: Option<u32>,
    ) -> Reason {
        literals.select_nth_unstable_by_key(1, |&literal| Reverse(self.trail.false_from(literal)));
        if glue.is_none() || literals.len() == 2 {
            self.note_added(literals);
        }
        self.add_watched(literals, origin, glue)
    }

    /// Stores false literals as a reason or a conflict that nothing watches and no proof needs.
    pub fn store_explanation(&mut self, literals: &[Lit]) -> ClauseRef {
        self.reduction.explained += literals.len();
        self.arena.push_explanation(literals)
    }
}
