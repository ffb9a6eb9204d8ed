//! The values that decisions give to variables.

use crate::base::{Lit, Renaming, Var};
use crate::engines::cdcl::data::{Trail, Unchecked};

#[derive(Clone, Copy)]
pub struct Phase {
    /// The last value that the variable had.
    pub saved: bool,
    /// Its value in the longest conflict-free trail since the last rephasing.
    pub target: Option<bool>,
    /// The same, since the best phases were last used.
    pub best: Option<bool>,
    /// The user's choice, which overrides the others.
    pub forced: Option<bool>,
}

#[derive(Clone, Default)]
pub struct Phases {
    phases: Unchecked<Var, Phase>,
    pub target_len: usize,
    pub best_len: usize,
    /// The search ticks when local search last ran.
    pub improved_at: u64,
    /// Whether the user has chosen any phase.
    pub has_forced: bool,
}

impl Phases {
    pub fn add_var(&mut self) {
        self.phases.push(Phase { saved: true, target: None, best: None, forced: None });
    }

    #[inline(always)]
    pub fn of(&self, var: Var) -> Phase {
        self.phases[var]
    }

    pub fn all_mut(&mut self) -> &mut [Phase] {
        &mut self.phases
    }

    #[inline(always)]
    pub fn save(&mut self, literal: Lit) {
        self.phases[literal.var()].saved = !literal.is_negative();
    }

    pub fn force(&mut self, literal: Lit) {
        self.phases[literal.var()].forced = Some(!literal.is_negative());
        self.has_forced = true;
    }

    /// Remembers the trail up to `level`, which has no conflict, if it is a record.
    pub fn note_conflict_free(&mut self, trail: &Trail, level: u32) {
        let len = trail.end_of(level);
        let (is_target, is_best) = (len > self.target_len, len > self.best_len);
        if !is_target && !is_best {
            return;
        }
        for literal in &trail.literals()[trail.end_of(0)..len] {
            let (phase, value) = (&mut self.phases[literal.var()], Some(!literal.is_negative()));
            if is_target {
                phase.target = value;
            }
            if is_best {
                phase.best = value;
            }
        }
        self.target_len = self.target_len.max(len);
        self.best_len = self.best_len.max(len);
    }

    pub fn rename(&mut self, renaming: &Renaming) {
        let dropped = self.phases.len() - renaming.num_kept();
        self.target_len = self.target_len.saturating_sub(dropped);
        self.best_len = self.best_len.saturating_sub(dropped);
        self.phases.rename(renaming);
    }
}
