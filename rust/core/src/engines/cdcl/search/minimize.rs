//! Making the first-UIP clause shorter.
//!
//! Level by level, from the lowest: first try to replace all literals of the level by their one
//! dominator (shrinking; Fleury and Biere), else drop those that the others imply (Sörensson).

use super::Analysis;
use super::analyze::SEEN;
use crate::base::{Lit, Options, Reason, Var};
use crate::engines::cdcl::clauses::Arena;
use crate::engines::cdcl::data::Trail;

/// The literal is in the clause, or the clause's literals imply it.
const IMPLIED: u32 = 2;
const NOT_IMPLIED: u32 = 4;
const MAX_DEPTH: u32 = 200;

fn level_of(key: u64) -> usize {
    (key >> 32) as usize
}

fn position_of(key: u64) -> usize {
    key as u32 as usize
}

struct Minimizer<'a> {
    analysis: &'a mut Analysis,
    trail: &'a mut Trail,
    arena: &'a Arena,
    ticks: u64,
}

impl Analysis {
    /// Turns `uip` and `lower` into `learned`. Returns its glue and the ticks spent.
    pub fn build_clause(
        &mut self,
        uip: Lit,
        trail: &mut Trail,
        arena: &Arena,
        options: &Options,
    ) -> (u32, u64) {
        let mut lower = std::mem::take(&mut self.lower);
        lower.sort_unstable();
        for &key in lower.iter().rev() {
            self.levels[level_of(key)].earliest = position_of(key) as u32 + 1;
            let var = trail.at(position_of(key)).var();
            trail.assigned[var].marks |= IMPLIED;
        }
        self.learned.clear();
        let mut minimizer = Minimizer { analysis: self, trail, arena, ticks: 0 };
        let (mut glue, mut shrunk) = (0, 0);
        for block in lower.chunk_by(|&a, &b| level_of(a) == level_of(b)) {
            glue += 1;
            if block.len() > 1 && options.shrink && minimizer.shrink(block) {
                shrunk += block.len() - 1;
            } else {
                minimizer.keep_needed(block, options.minimize);
            }
        }
        let ticks = minimizer.ticks;
        options.credit(|all| &all.shrink, shrunk);
        options.credit(|all| &all.minimize, lower.len() - shrunk - self.learned.len());
        lower.iter().for_each(|&key| self.levels[level_of(key)].earliest = 0);
        self.lower = lower;
        self.learned.push(!uip);
        self.learned.reverse();
        (glue, ticks)
    }
}

impl Minimizer<'_> {
    fn keep_needed(&mut self, block: &[u64], may_drop: bool) {
        for (index, &key) in block.iter().enumerate() {
            let literal = self.trail.at(position_of(key));
            // The earliest literal of a level depends on that level's decision.
            if index == 0 || !may_drop || !self.is_reason_implied(literal.var(), 0) {
                self.analysis.learned.push(!literal);
            }
        }
    }

    #[inline(always)]
    fn is_implied(&mut self, var: Var, depth: u32) -> bool {
        let assigned = self.trail.assigned[var];
        if assigned.level == 0 || assigned.marks & IMPLIED != 0 {
            return true;
        }
        let earliest = self.analysis.levels[assigned.level as usize].earliest;
        // With no clause literal on its level, `earliest - 1` wraps to the maximum.
        if assigned.marks & NOT_IMPLIED != 0
            || assigned.position <= earliest.wrapping_sub(1)
            || depth > MAX_DEPTH
        {
            return false;
        }
        let is_implied = self.is_reason_implied(var, depth + 1);
        self.trail.assigned[var].marks |= if is_implied { IMPLIED } else { NOT_IMPLIED };
        self.analysis.visited.push(var);
        is_implied
    }

    fn is_reason_implied(&mut self, var: Var, depth: u32) -> bool {
        let reason = self.trail.assigned[var].reason;
        // Asking for a lazy reason would cost more than the literal does.
        if !reason.is_stored() {
            return false;
        }
        self.ticks += u64::from(reason.clause().is_some());
        let mut others = reason.literals(self.arena).iter().filter(|other| other.var() != var);
        others.all(|other| self.is_implied(other.var(), depth))
    }

    /// Resolves the literals of one level down to a single one, if that brings in no new literal
    /// of a lower level.
    fn shrink(&mut self, block: &[u64]) -> bool {
        let level = level_of(block[0]) as u32;
        let frontier = &mut self.analysis.frontier;
        block.iter().for_each(|&key| frontier.insert_if(position_of(key) as u32, true));
        let mut position = position_of(block[block.len() - 1]);
        // `learned` doubles as the list of resolved literals.
        let first_resolved = self.analysis.learned.len();
        loop {
            position = self.analysis.frontier.pop(position);
            let literal = self.trail.at(position);
            self.analysis.learned.push(literal);
            if self.analysis.frontier.len() == 0 {
                break;
            }
            let reason = self.trail.reason_of(literal);
            if !reason.is_stored() || !self.resolve_within(level, literal, reason) {
                self.analysis.frontier.clear(position);
                self.analysis.learned.truncate(first_resolved);
                return false;
            }
        }
        let dominator = self.trail.at(position);
        if self.trail.assigned[dominator.var()].marks & SEEN == 0 {
            self.trail.assigned[dominator.var()].marks |= SEEN;
            self.analysis.seen.push(dominator.var());
        }
        for literal in self.analysis.learned.drain(first_resolved..) {
            self.trail.assigned[literal.var()].marks |= IMPLIED;
            self.analysis.visited.push(literal.var());
        }
        self.analysis.levels[level as usize].earliest = position as u32 + 1;
        self.analysis.learned.push(!dominator);
        true
    }

    #[inline]
    fn resolve_within(&mut self, level: u32, pivot: Lit, reason: Reason) -> bool {
        self.ticks += u64::from(reason.clause().is_some());
        for &other in reason.literals(self.arena) {
            let assigned = self.trail.assigned[other.var()];
            let is_level = assigned.level == level;
            self.analysis.frontier.insert_if(assigned.position, is_level & (other != pivot));
            if !is_level & (assigned.marks & IMPLIED == 0) && !self.is_implied(other.var(), 0) {
                return false;
            }
        }
        true
    }
}
