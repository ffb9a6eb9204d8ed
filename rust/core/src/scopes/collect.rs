//! Giving back the time and the memory of what was withdrawn.
//!
//! A withdrawn clause is true, but it and its variables still cost every call something. Deleting
//! them in place would be unsound, since simplification may have mixed them with the rest. So a
//! fresh engine is loaded from the record, and inherits what was learned about the variables that
//! remain. That is sound because all that was withdrawn can be made true whatever those are.

use super::ScopedSolver;
use crate::base::{Control, Stopped};

/// A fresh engine costs about as much as this many calls lose to garbage of the same size.
const PATIENCE: u64 = 16;
/// Garbage of fewer words than this is not worth an engine's start.
const FIXED_COST: u64 = 2000;

#[derive(Clone, Default)]
pub(super) struct Garbage {
    words: u64,
    /// The sum of `words` over all calls: what it has cost so far.
    waste: u64,
    /// Private variables that only the garbage mentions.
    pub variables: Vec<i32>,
}

impl Garbage {
    pub fn add(&mut self, words: u64, variables: impl IntoIterator<Item = i32>) {
        let before = self.variables.len();
        self.variables.extend(variables);
        self.words += words + 8 * (self.variables.len() - before) as u64;
    }

    pub fn absorb(&mut self, other: Self) {
        self.words += other.words;
        self.variables.extend(other.variables);
    }

    #[inline]
    pub fn charge(&mut self) {
        self.waste += self.words;
    }
}

impl ScopedSolver {
    /// Whether the garbage has cost as much as [`collect`](Self::collect) would, or outweighs all else.
    #[inline]
    pub fn is_collection_due(&self) -> bool {
        let Garbage { words, waste, .. } = self.garbage;
        let live = || self.engine.size().saturating_sub(words) + FIXED_COST;
        words > 0 && (waste > PATIENCE * live() || words > 2 * live())
    }

    /// Replaces the engine by one without garbage. If it is stopped, nothing changes.
    /// An engine that writes a proof stays, since its steps rest on the clauses that it has.
    pub fn collect(&mut self, control: &mut Control) -> Result<(), Stopped> {
        if self.engine.has_proof() || self.is_record_partial || self.engine.room_to_fork().is_err()
        {
            self.garbage.waste = 0;
            return Ok(());
        }
        let mut heir = self.engine.emptied();
        self.levels.iter().try_for_each(|level| level.load(&mut heir, control))?;
        self.definitions.load(&mut heir, control)?;
        self.forget_lowering();
        let mut unused = std::mem::take(&mut self.garbage).variables;
        unused.sort_unstable();
        heir.inherit(&self.engine, |literal| unused.binary_search(&literal.abs()).is_err());
        (self.engine, self.is_behind) = (heir, false);
        // The lowest go first, since a model is as long as the highest in use.
        self.unused.extend(unused);
        self.unused.sort_unstable_by(|a, b| b.cmp(a));
        Ok(())
    }
}
