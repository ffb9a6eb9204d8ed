//! Storing the learned clause and backjumping.

use std::mem::take;

use crate::base::{Lit, Reason};
use crate::engines::cdcl::engine::Engine;
use crate::proof::Rule;

impl Engine {
    pub(super) fn learn(&mut self, uip: Lit) {
        let (glue, ticks) =
            self.analysis.build_clause(uip, &mut self.trail, &self.arena, &self.options);
        self.stats.ticks += ticks;
        self.note_conflict_for_restarts(glue);
        if self.is_long_search() && self.options.bump_reasons {
            self.note_reasons();
        }
        if self.mode.has_late_variables {
            let late = self.analysis.seen.extract_if(.., |var| self.flags[*var].is_late);
            self.analysis.visited.extend(late);
        }
        match self.mode.is_stable {
            true => self.bump_scores(),
            false => self.bump_queue(),
        }
        self.analysis.clear(&mut self.trail);

        let learned = take(&mut self.analysis.learned);
        let (level, reason) = match learned[..] {
            [_] => (0, Reason::NONE),
            _ => (self.trail.level_of(learned[1]), self.derive(&learned, glue)),
        };
        self.backjump_and_assign(learned[0], level, self.trail.level(), reason);
        self.analysis.learned = learned;
    }

    /// Leaves `conflict_level`, and assigns `literal`, which `reason` implies on `level`.
    pub(super) fn backjump_and_assign(
        &mut self,
        literal: Lit,
        level: u32,
        conflict_level: u32,
        reason: Reason,
    ) {
        if self.mode.is_stable {
            self.phases.note_conflict_free(&self.trail, conflict_level - 1);
        }
        // A long backjump throws away too much work that would only be redone (Nadel and Ryvchin).
        let jump = conflict_level - 1 - level;
        let is_far = self.options.chrono
            && (u64::from(jump) > self.options.chrono_levels
                || self.propagators.are_costly && level > 0);
        self.options.credit(|all| &all.chrono, if is_far { jump } else { 0 });
        self.backtrack(if is_far { conflict_level - 1 } else { level });
        self.trail.assign(literal, level, reason);
        if level == 0 {
            self.log(Rule::Implied, &[literal]);
            self.export(&[literal], 0);
        }
    }
}
