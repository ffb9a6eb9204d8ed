//! What a propagator may see of the search, and do to it.
//!
//! The engine's tables are unchecked, so each literal that comes in here is checked first.

use std::marker::PhantomData;

use super::Halt;
use crate::base::{Conflict, Lit, Options, Reason, Stats, Var};
use crate::engines::cdcl::engine::Engine;

/// The search, as one propagator sees it.
pub struct Context<'a> {
    pub(super) engine: &'a mut Engine,
    pub(super) id: u8,
}

/// A stored reason, for any literals that are implied before the propagator returns.
#[derive(Clone, Copy)]
pub struct Explanation<'a>(u32, Reason, PhantomData<&'a ()>);

impl<'a> Context<'a> {
    /// The true literals, in the order in which they were assigned.
    #[inline]
    pub fn trail(&self) -> &[Lit] {
        self.engine.trail.literals()
    }

    /// The [`value`](Self::value) of each literal.
    #[inline]
    pub fn values(&self) -> &[i8] {
        self.engine.trail.values()
    }

    /// 1 for true, -1 for false, 0 for unassigned.
    #[inline]
    pub fn value(&self, literal: Lit) -> i8 {
        self.values()[literal.index()]
    }

    /// The number of open levels. That of an assumption which was true already is empty.
    pub fn level(&self) -> u32 {
        self.engine.trail.level()
    }

    /// Whether a free decision has been taken, after all assumptions.
    pub fn is_past_assumptions(&self) -> bool {
        self.level() as usize > self.engine.assumptions.len()
    }

    /// Where on the trail the level after `level` starts.
    pub fn end_of(&self, level: u32) -> usize {
        self.engine.trail.end_of(level)
    }

    /// The level on which an assigned literal follows. It may stand later on the trail.
    #[inline]
    pub fn level_of(&self, literal: Lit) -> u32 {
        self.value(literal);
        self.engine.trail.level_of(literal)
    }

    /// The place of an assigned literal's variable on the trail.
    #[inline]
    pub fn position_of(&self, literal: Lit) -> usize {
        self.value(literal);
        self.engine.trail.assigned[literal.var()].position as usize
    }

    /// Whether an assigned literal's variable was decided or assumed.
    pub fn is_decision(&self, literal: Lit) -> bool {
        self.level_of(literal) > 0 && self.engine.trail.reason_of(literal) == Reason::NONE
    }

    pub fn options(&self) -> &Options {
        &self.engine.options
    }

    pub fn stats(&self) -> &Stats {
        &self.engine.stats
    }

    /// The ticks for which a costly propagator should let the search run ahead of it, for each
    /// assignment that it has been told of.
    pub fn lead_per_notice(&self) -> u64 {
        self.engine.options.costly_lead
    }

    /// Counts work, in cache lines touched.
    #[inline]
    pub fn spend(&mut self, ticks: usize) {
        self.engine.stats.ticks += ticks as u64;
    }

    /// The user's number of a literal. The engine's own variables have none.
    pub fn name(&self, literal: Lit) -> Option<i32> {
        self.value(literal);
        self.engine.numbering.user_name(self.engine.numbering.outer(literal))
    }

    /// The literal that the user calls `name`, or its value if that is fixed and it is gone. A new
    /// name makes a new variable. One that was simplified away comes back, which halts the first time.
    ///
    /// # Panics
    /// If `name` is no literal.
    pub fn literal(&mut self, name: i32) -> Result<Result<Lit, bool>, Halt> {
        self.engine.numbering.validate(name).expect("the name is a literal");
        self.engine.literal_midway(name)
    }

    /// A new variable without a name, which is frozen. There must be no proof.
    pub fn fresh(&mut self) -> Var {
        let outer = self.engine.numbering.register_hidden(0);
        let var = self.engine.activate(outer);
        self.freeze(var);
        var
    }

    /// Keeps simplification from removing a variable, until it is melted as often.
    pub fn freeze(&mut self, var: Var) {
        self.engine.flags.as_mut_slice()[var.index()].freeze();
    }

    pub fn melt(&mut self, var: Var) {
        self.engine.flags.as_mut_slice()[var.index()].melt();
    }

    /// Makes `literal` the value that its variable is next given by a decision.
    pub fn save_phase(&mut self, literal: Lit) {
        self.value(literal);
        self.engine.phases.save(literal);
    }

    /// Unit propagation on the clauses, which is cheaper than whatever the propagator would do next.
    #[inline]
    pub fn propagate_clauses(&mut self) -> Result<(), Halt> {
        match self.engine.trail.propagated < self.engine.trail.len() {
            true => self.engine.propagate().map_or(Ok(()), |found| Err(Halt::Conflict(found))),
            false => Ok(()),
        }
    }

    /// Stores false literals as a reason. It is never watched, and costs no more than a copy.
    #[inline]
    pub fn because(&mut self, literals: &[Lit]) -> Explanation<'a> {
        let level = literals.iter().fold(0, |level, &other| level.max(self.level_of_false(other)));
        let reason = match *literals {
            _ if level == 0 => Reason::NONE,
            [other] => Reason::binary(other),
            _ => Reason::long(self.engine.store_explanation(literals)),
        };
        Explanation(level, reason, PhantomData)
    }

    /// Assigns a free literal.
    #[inline]
    pub fn imply(&mut self, literal: Lit, Explanation(level, reason, _): Explanation) {
        assert!(self.value(literal) == 0 && level <= self.level());
        self.engine.trail.assign(literal, level, reason);
    }

    /// Assigns a free literal, which [`explain`](super::Propagator::explain) must account for if a
    /// conflict comes to rest on it.
    pub fn imply_lazily(&mut self, literal: Lit) {
        self.imply(literal, Explanation(self.level(), Reason::lazy(self.id), PhantomData));
    }

    /// Reports distinct false literals of which one must hold.
    pub fn conflict(&mut self, literals: &[Lit]) -> Halt {
        let is_above_root = |literal: &Lit| self.level_of_false(*literal) > 0;
        if !literals.iter().all(is_above_root) {
            return self.conflict(&Vec::from_iter(literals.iter().copied().filter(is_above_root)));
        }
        match *literals {
            [] => self.engine.refute().into(),
            [a] => Halt::Conflict(Conflict::Binary([a, a])),
            [a, b] => Halt::Conflict(Conflict::Binary([a, b])),
            ref long => Halt::Conflict(Conflict::Long(self.engine.store_explanation(long))),
        }
    }

    /// Adds a clause, which may imply a literal or be false. A proof takes it for an input.
    pub fn add_clause(&mut self, clause: &[Lit], is_forgettable: bool) -> Result<(), Halt> {
        clause.iter().for_each(|&literal| _ = self.value(literal));
        self.engine.add_midway(clause, is_forgettable)
    }

    /// Opens a level with a free literal, from [`decide`](super::Propagator::decide) alone.
    pub fn decide(&mut self, literal: Lit) -> Halt {
        assert!(self.value(literal) == 0 && self.level() as usize >= self.engine.assumptions.len());
        self.engine.stats.decisions += 1;
        self.engine.trail.decide(literal);
        Halt::Changed
    }

    /// Undoes the levels above `level`.
    pub fn backtrack(&mut self, level: u32) -> Halt {
        self.engine.backtrack(level);
        Halt::Changed
    }

    /// Whether one of the first `end` literals of the trail, above the root, makes `literal` false.
    /// Only the engine's own propagators may ask, since the literal is not checked.
    #[inline]
    pub(super) fn is_false_before(&self, literal: Lit, end: usize) -> bool {
        let trail = &self.engine.trail;
        let assigned = &trail.assigned[literal.var()];
        trail.value(literal) < 0 && assigned.level > 0 && (assigned.position as usize) < end
    }

    #[inline]
    pub(super) fn level_of_false(&self, literal: Lit) -> u32 {
        assert!(self.value(literal) < 0, "a reason has only false literals");
        self.engine.trail.level_of(literal)
    }
}
