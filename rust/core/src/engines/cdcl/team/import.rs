//! Taking in another thread's clause in the middle of a search.

use crate::base::Lit;
use crate::engines::cdcl::clauses::Origin;
use crate::engines::cdcl::data::{Outer, Place};
use crate::engines::cdcl::engine::{Engine, Refuted};
use crate::proof::Rule;

/// The reductions that even the best of another's clauses outlasts, unless it is used here.
const PROBATION: u32 = 2;

impl Engine {
    /// The proof has a copy of `clause` that now belongs to this engine.
    pub(super) fn take_in(
        &mut self,
        clause: &[Outer],
        glue: u32,
        literals: &mut Vec<Lit>,
    ) -> Result<(), Refuted> {
        // The leader may have made variables since this engine was copied.
        if clause.iter().any(|outer| outer.0.var().index() >= self.numbering.places().len()) {
            return Ok(());
        }
        self.stats.ticks += 1 + clause.len() as u64 / 4;
        let is_useful = self.translate(clause, literals);
        if (!is_useful || literals.len() < clause.len()) && clause.len() > 1 {
            if is_useful {
                self.log(Rule::Implied, literals);
            }
            let names = clause.iter().map(|&outer| self.numbering.name(outer));
            self.proof.log_names(Rule::Deletion, names);
        }
        match literals[..] {
            _ if !is_useful => {}
            [] => return Err(self.refute()),
            [unit] => {
                self.backtrack(0);
                self.add_unit(unit, Origin::Given)?;
            }
            _ => self.attach_midway(literals, glue),
        }
        Ok(())
    }

    /// Fills `literals` with those that are not fixed. Tells whether the clause is of use: not
    /// true already, and without a variable that is gone.
    fn translate(&self, clause: &[Outer], literals: &mut Vec<Lit>) -> bool {
        literals.clear();
        clause.iter().all(|&outer| match self.numbering.place(outer) {
            Place::Inner(var) => {
                let literal = var.with_value(!outer.0.is_negative());
                let value = self.trail.root_value(literal);
                literals.extend((value == 0).then_some(literal));
                value <= 0
            }
            Place::Fixed(value) => value == outer.0.is_negative(),
            Place::Removed(_) => false,
        })
    }

    /// If the clause is unit or false, the search goes back to where it would have noticed.
    fn attach_midway(&mut self, literals: &mut [Lit], glue: u32) {
        let reason = self.watch_midway(literals, Origin::Given, Some(glue));
        reason.clause().inspect(|&clause| self.arena.set_used(clause, PROBATION));
        let first = literals[0];
        let [first_level, level] = [first, literals[1]].map(|lit| self.trail.false_from(lit));
        if level == u32::MAX || self.trail.value(first) > 0 {
            return;
        }
        if first_level == level {
            self.backtrack(level - 1);
        } else {
            self.backtrack(level);
            self.trail.assign(first, level, reason);
        }
    }
}
