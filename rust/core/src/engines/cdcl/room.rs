//! Whether the engine can grow by as much as its next stage may need.

use super::engine::Engine;
use crate::base::{Control, Shortage};

/// Offsets reach 8 GiB; the rest is left for what is added between two checks.
const MAX_ARENA_WORDS: usize = 7 << 28;
const TOO_MANY_CLAUSES: Shortage = Shortage::Limit("the clauses pass a solver's limit of 7 GiB");

// These allow for arrays that have just doubled.
const BYTES_PER_VARIABLE: usize = 260;
const BYTES_PER_CLAUSE: usize = 56;
const BYTES_PER_LITERAL: usize = 8;
/// The table of names and a model have an entry for each number, in use or not.
const BYTES_PER_NAME: usize = 9;

/// What a stage may allocate for each word of the formula.
#[derive(Clone, Copy)]
pub enum Stage {
    Search = 12,
    Copy = 16,
    Simplification = 40,
}

impl Engine {
    /// For clauses whose largest public variable is `num_vars`.
    pub fn room_for(&self, clauses: usize, literals: usize, num_vars: u32) -> Result<(), Shortage> {
        if self.arena.num_words() + 3 * clauses + literals > MAX_ARENA_WORDS {
            return Err(TOO_MANY_CLAUSES);
        }
        let names = if self.numbering.has_entry(num_vars) { 0 } else { num_vars as usize };
        let declared = num_vars as usize + self.numbering.num_private();
        let unseen = declared.saturating_sub(self.numbering.places().len());
        Shortage::probe(
            BYTES_PER_VARIABLE * unseen.min(literals)
                + BYTES_PER_CLAUSE * clauses
                + BYTES_PER_LITERAL * literals
                + BYTES_PER_NAME * names,
        )
    }

    pub fn room_for_stage(&self, stage: Stage) -> Result<(), Shortage> {
        Shortage::probe(stage as usize * self.formula_size() as usize)
    }

    /// Without room, it stops the job.
    pub fn has_room(&self, stage: Stage, control: &mut Control) -> bool {
        let room = self.room_for(0, 0, 0).and_then(|()| self.room_for_stage(stage));
        control.require(room).is_ok()
    }
}
