//! The forward pass: replays the proof, unchecked, up to its first conflict.
//!
//! As in other DRAT checkers, the reason of a literal that holds outright is never deleted. That is
//! sound, since the clause then stays for every purpose.

use rustc_hash::FxHashMap;

use super::Event;
use super::clauses::{ClauseRef, State};
use super::propagate::Propagator;
use crate::base::{Control, Lit};
use crate::check::error::refuse;
use crate::check::numbering::{Numbering, grow};
use crate::check::steps::{Step, for_each_step};
use crate::check::{CheckError, Format, Subject};
use crate::io::{Input, Line};
use crate::proof::ProofEncoding;

/// The state at the conflict, and the way there.
pub(super) struct History {
    pub numbering: Numbering,
    pub propagator: Propagator,
    pub events: Vec<Event>,
    pub conflict: ClauseRef,
    /// The input clauses that were given with a literal twice.
    pub repetitive: Vec<ClauseRef>,
}

pub(super) fn replay(
    subject: Subject,
    input: Input,
    encoding: ProofEncoding,
    solver_line: impl FnMut(&mut Line),
    control: &mut Control,
) -> Result<History, CheckError> {
    let mut replay = Replay { numbering: Numbering::new(subject), ..Replay::default() };
    replay.newest.try_reserve(subject.num_clauses())?;
    let mut repetitive = Vec::new();
    for clause in subject.clauses() {
        control.spend(2 + clause.len())?;
        replay.import(clause)?;
        let added = replay.add()?;
        if replay.literals.len() < clause.len() {
            repetitive.try_reserve(1)?;
            repetitive.push(added);
        }
    }
    for_each_step(input, (Format::Drat, encoding), control, solver_line, |step| {
        replay.apply(step)
    })?;
    let Replay { numbering, propagator, events, conflict, .. } = replay;
    let conflict = conflict.ok_or_else(|| refuse(None, "the proof ends without a conflict"))?;
    Ok(History { numbering, propagator, events, conflict, repetitive })
}

#[derive(Default)]
struct Replay {
    numbering: Numbering,
    propagator: Propagator,
    events: Vec<Event>,
    conflict: Option<ClauseRef>,
    /// The present clauses, in a chain for each hash: its head, and by clause number the next link.
    newest: FxHashMap<u32, ClauseRef>,
    older: Vec<Option<ClauseRef>>,
    /// The clause at hand without repetitions, and for each literal whether it is there.
    literals: Vec<Lit>,
    is_listed: Vec<bool>,
}

impl Replay {
    fn apply(&mut self, step: &Step) -> Result<(), CheckError> {
        if self.conflict.is_some() {
            return Ok(());
        }
        self.import(&step.items)?;
        self.events.try_reserve(1)?;
        if step.deletes {
            let deleted = self.delete();
            self.events.extend(deleted.map(Event::Delete));
        } else if let Some(&pivot) = self.literals.first() {
            let height = self.propagator.trail.len() as u32;
            let clause = self.add()?;
            self.events.push(Event::Add { clause, pivot, height, step: step.number });
        } else {
            let reason = "the empty clause does not follow by unit propagation";
            return Err(refuse(Some(step.number), reason));
        }
        Ok(())
    }

    fn import(&mut self, literals: &[impl Into<i64> + Copy]) -> Result<(), CheckError> {
        self.literals.drain(..).for_each(|lit| self.is_listed[lit.index()] = false);
        self.literals.try_reserve(literals.len())?;
        for &literal in literals {
            self.literals.push(self.numbering.import(literal.into())?);
        }
        if self.is_listed.len() < 2 * self.numbering.num_vars() {
            grow(&mut self.is_listed, 2 * self.numbering.num_vars())?;
            self.propagator.grow(self.numbering.num_vars())?;
        }
        self.literals.retain(|lit| !std::mem::replace(&mut self.is_listed[lit.index()], true));
        Ok(())
    }

    /// The same for any order of the literals.
    fn hash(&self) -> u32 {
        let mix = |lit: &Lit| {
            let spread = (u64::from(lit.code()) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (spread ^ spread >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
        };
        (self.literals.iter().map(mix).fold(0, u64::wrapping_add) >> 32) as u32
    }

    fn add(&mut self) -> Result<ClauseRef, CheckError> {
        let clause = self.propagator.clauses.push(&self.literals)?;
        self.newest.try_reserve(1)?;
        self.older.try_reserve(1)?;
        self.older.push(self.newest.insert(self.hash(), clause));
        if self.conflict.is_some() {
            return Ok(clause);
        }
        let propagator = &mut self.propagator;
        propagator.attach(clause);
        let watched = propagator.clauses.literals(clause).iter().take(2);
        let mut open = watched.copied().filter(|&lit| !propagator.is_false(lit));
        match (open.next(), open.next()) {
            (None, _) => self.conflict = Some(clause),
            (Some(unit), None) => {
                propagator.assign_if_open(unit, Some(clause));
                self.conflict = propagator.propagate();
            }
            _ => {}
        }
        Ok(clause)
    }

    /// Deletes the newest copy that is no reason. A deletion that finds none can only make the
    /// clause set larger than the proof thinks, so it is ignored.
    fn delete(&mut self) -> Option<ClauseRef> {
        let hash = self.hash();
        let link = |clause| self.propagator.clauses.number(clause) as usize;
        let (mut newer, mut clause) = (None, *self.newest.get(&hash)?);
        while !self.is_deletable_copy(clause) {
            (newer, clause) = (Some(clause), self.older[link(clause)]?);
        }
        match (newer, self.older[link(clause)]) {
            (Some(newer), older) => self.older[link(newer)] = older,
            (None, Some(older)) => drop(self.newest.insert(hash, older)),
            (None, None) => drop(self.newest.remove(&hash)),
        }
        self.propagator.clauses.set_state(clause, State::Absent);
        Some(clause)
    }

    fn is_deletable_copy(&self, clause: ClauseRef) -> bool {
        let propagator = &self.propagator;
        let literals = propagator.clauses.literals(clause);
        let is_implied =
            |&lit: &Lit| propagator.is_true(lit) && propagator.origin(lit).reason == Some(clause);
        literals.len() == self.literals.len()
            && literals.iter().all(|lit| self.is_listed[lit.index()])
            && !literals.iter().take(2).any(is_implied)
    }
}
