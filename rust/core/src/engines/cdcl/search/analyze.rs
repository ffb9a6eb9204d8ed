//! From a conflict to its first unique implication point (UIP).

use std::cmp::Reverse;
use std::mem::{replace, take};

use crate::base::{Assigned, ClauseRef, Conflict, Lit, PushFiltered, Reason, Var};
use crate::engines::cdcl::clauses::{Arena, MAX_USED};
use crate::engines::cdcl::data::{Frontier, Trail, Unchecked};
use crate::engines::cdcl::engine::{Engine, Refuted};

/// The variable took part in the conflict, and is listed in `Analysis::seen`.
pub const SEEN: u32 = 1;

/// What analysis knows about one decision level.
#[derive(Clone, Copy, Default)]
pub struct LevelInfo {
    /// The last clause whose glue counted this level.
    pub stamp: u64,
    /// One more than the earliest trail position that the learned clause has here; 0 for none.
    pub earliest: u32,
}

/// Buffers that every conflict reuses.
#[derive(Clone, Default)]
pub struct Analysis {
    /// The last learned clause: the UIP first, then the others by falling level.
    pub learned: Vec<Lit>,
    pub seen: Vec<Var>,
    /// Variables that only minimisation has marked.
    pub visited: Vec<Var>,
    /// The level and trail position of each literal below the conflict level, packed to sort.
    pub lower: Vec<u64>,
    pub frontier: Frontier,
    pub levels: Unchecked<usize, LevelInfo>,
    pub bump_order: Vec<u64>,
    stamp: u64,
}

impl Analysis {
    /// Adds a clause's literals to the resolvent. Returns how many of them are above the root,
    /// and on how many levels.
    #[inline(always)]
    fn resolve(&mut self, trail: &mut Trail, literals: &[Lit]) -> (usize, u32) {
        let (mut size, mut levels) = (0, 0);
        let (first_new, stamp) = (self.seen.len(), self.stamp + 1);
        self.stamp = stamp;
        // Whether a literal is new cannot be predicted, so neither loop branches.
        self.seen.push_filtered(literals.iter().map(|literal| {
            let assigned = &mut trail.assigned[literal.var()];
            let counts = assigned.level != 0;
            let last_stamp = replace(&mut self.levels[assigned.level as usize].stamp, stamp);
            size += usize::from(counts);
            levels += u32::from(counts & (last_stamp != stamp));
            (literal.var(), counts & (replace(&mut assigned.marks, u32::from(counts) * SEEN) == 0))
        }));
        self.lower.push_filtered(self.seen[first_new..].iter().map(|&var| {
            let Assigned { level, position, .. } = trail.assigned[var];
            self.frontier.insert_if(position, level == trail.level());
            (u64::from(level) << 32 | u64::from(position), level != trail.level())
        }));
        (size, levels)
    }

    /// Follows the reasons of the literals in `open` back to the decisions. Visits each variable
    /// above the root once, with the literal by which it was reached.
    #[inline]
    pub fn follow_reasons(
        &mut self,
        open: &mut Vec<Lit>,
        trail: &mut Trail,
        arena: &Arena,
        mut visit: impl FnMut(Lit, Reason, &Trail),
    ) {
        while let Some(literal) = open.pop() {
            let assigned = &mut trail.assigned[literal.var()];
            if assigned.level == 0 || assigned.marks != 0 {
                continue;
            }
            assigned.marks = SEEN;
            self.visited.push(literal.var());
            let reason = assigned.reason;
            visit(literal, reason, trail);
            if reason.is_stored() {
                open.extend(reason.literals(arena));
            }
        }
        self.clear(trail);
    }

    pub fn clear(&mut self, trail: &mut Trail) {
        for var in self.seen.drain(..).chain(self.visited.drain(..)) {
            trail.assigned[var].marks = 0;
        }
        self.lower.clear();
    }
}

impl Engine {
    /// Learns from a conflict, backjumps, and assigns the literal that the new clause implies.
    pub fn analyze(&mut self, mut conflict: Conflict) -> Result<(), Refuted> {
        self.stats.conflicts += 1;
        loop {
            let [first, second] = self.watch_highest(conflict);
            let level = self.trail.level_of(first);
            if level == 0 {
                return Err(self.refute());
            }
            // Out of order, a conflict can be an implication that was missed on a lower level.
            // One that a propagator gave is no clause yet, so it is learned like any other.
            let is_clause = conflict.clause().is_none_or(|clause| !self.arena.is_garbage(clause));
            if self.trail.level_of(second) < level && is_clause {
                let reason = conflict.clause().map_or(Reason::binary(second), Reason::long);
                self.analysis.learned.clear();
                self.backjump_and_assign(first, self.trail.level_of(second), level, reason);
                return Ok(());
            }
            if level < self.trail.level() {
                self.backtrack(level);
            }
            match self.find_uip(conflict) {
                Ok(uip) => {
                    self.learn(uip);
                    return Ok(());
                }
                Err(Some(stronger)) => conflict = stronger,
                Err(None) => return Ok(()),
            }
        }
    }

    /// Makes a conflict's two literals of highest level its watches, and returns them in order.
    fn watch_highest(&mut self, conflict: Conflict) -> [Lit; 2] {
        let mut pair = match conflict {
            Conflict::Binary(pair) => pair,
            Conflict::Long(clause) => {
                let is_lower = |lit| self.trail.level_of(lit) < self.trail.level();
                if self.watched(clause).into_iter().any(is_lower) {
                    let is_watched = !self.arena.is_garbage(clause);
                    if is_watched {
                        self.unwatch(clause);
                    }
                    let trail = &self.trail;
                    let literals = self.arena.literals_mut(clause);
                    literals.select_nth_unstable_by_key(1, |&lit| Reverse(trail.level_of(lit)));
                    if is_watched {
                        self.watch(clause);
                    }
                }
                self.watched(clause)
            }
        };
        if self.trail.level_of(pair[0]) < self.trail.level_of(pair[1]) {
            pair.swap(0, 1);
        }
        pair
    }

    /// Resolves until one literal of the conflict level is left, and returns its negation. If a
    /// resolvent subsumes its reason on the way, that reason is shortened and is the new conflict.
    /// If a propagator gives no reason, there is none, and the search is back at the root.
    fn find_uip(&mut self, conflict: Conflict) -> Result<Lit, Option<Conflict>> {
        let levels = self.trail.level() as usize + 1;
        if self.analysis.levels.len() < levels {
            self.analysis.levels.resize(levels, LevelInfo::default());
        }
        let mut position = self.trail.len();
        self.analysis.frontier.reserve(position);
        let (conflict_size, glue) =
            self.analysis.resolve(&mut self.trail, conflict.literals(&self.arena));
        let mut first_antecedent = conflict.clause();
        if let Some(clause) = first_antecedent {
            self.note_use(clause, glue);
        }
        loop {
            position = self.analysis.frontier.pop(position);
            let pivot = self.trail.at(position);
            if self.analysis.frontier.len() == 0 {
                return Ok(pivot);
            }
            let mut reason = self.trail.reason_of(pivot);
            if !reason.is_stored() {
                reason = self.explain(pivot).map_err(|_| self.abandon_analysis(position))?;
            }
            let (size, glue) = self.analysis.resolve(&mut self.trail, reason.literals(&self.arena));
            if let Some(clause) = reason.clause() {
                self.note_use(clause, glue);
                let resolvent_size = self.analysis.frontier.len() + self.analysis.lower.len();
                if resolvent_size < size
                    && size > 2
                    && self.options.strengthen
                    && !self.arena.is_garbage(clause)
                {
                    let subsumed = first_antecedent.filter(|&first| {
                        resolvent_size < conflict_size && !self.arena.is_garbage(first)
                    });
                    self.analysis.frontier.clear(position);
                    return Err(Some(self.strengthen_reason(clause, pivot, subsumed)));
                }
            }
            first_antecedent = None;
        }
    }

    #[cold]
    fn abandon_analysis(&mut self, position: usize) -> Option<Conflict> {
        self.analysis.frontier.clear(position);
        self.analysis.clear(&mut self.trail);
        self.backtrack(0);
        None
    }

    #[inline(always)]
    fn note_use(&mut self, clause: ClauseRef, glue: u32) {
        self.stats.ticks += 1;
        if self.arena.is_learned(clause) {
            self.arena.set_used(clause, MAX_USED);
            self.arena.lower_glue(clause, glue);
        }
    }

    /// On-the-fly strengthening (Han and Somenzi).
    #[cold]
    fn strengthen_reason(
        &mut self,
        clause: ClauseRef,
        pivot: Lit,
        subsumed: Option<ClauseRef>,
    ) -> Conflict {
        self.analysis.clear(&mut self.trail);
        let mut literals = take(&mut self.analysis.learned);
        let stays = |&literal: &Lit| literal != pivot && self.trail.level_of(literal) > 0;
        literals.clear();
        literals.extend(self.arena.literals(clause).iter().copied().filter(stays));
        literals.select_nth_unstable_by_key(1, |&literal| Reverse(self.trail.level_of(literal)));
        self.shorten(clause, &literals);
        self.options.credit(|all| &all.strengthen, 1);
        if let Some(subsumed) = subsumed {
            self.delete_subsumed(subsumed, Some(clause));
        }
        let conflict = match literals[..] {
            [a, b] => Conflict::Binary([a, b]),
            _ => Conflict::Long(clause),
        };
        self.analysis.learned = literals;
        conflict
    }

    /// Deletes a watched clause for a long or binary one that subsumes it and takes over its role.
    pub fn delete_subsumed(&mut self, clause: ClauseRef, by: Option<ClauseRef>) {
        if let Some(by) = by {
            if self.arena.is_learned(clause) {
                self.arena.lower_glue(by, self.arena.glue(clause));
            } else {
                self.arena.make_irredundant(by);
            }
        }
        self.delete(clause);
    }
}
