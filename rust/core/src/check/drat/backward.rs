//! The backward pass: verifies each core lemma against the clauses before it.
//!
//! A literal that holds outright counts as a derived unit clause. Its reason joins the core when the
//! step that implied it is undone, so no check walks the same units again.
//!
//! Invariant: if the core clauses and the needed units at the current step are satisfiable, then so
//! are those of every later step, the last of which are not. So RAT need only resolve with the core.

use rustc_hash::FxHashMap;

use super::Event;
use super::clauses::{ClauseRef, State};
use super::forward::History;
use super::propagate::Propagator;
use super::trimmed::{Node, Trimmed};
use crate::base::{Control, Lit, Stopped};
use crate::check::CheckError;
use crate::check::error::{refuse, show_clause};
use crate::check::numbering::grow;

const SHORT: usize = 4;

pub(super) fn verify(
    history: History,
    num_original: usize,
    keep_hints: bool,
    control: &mut Control,
) -> Result<Trimmed, CheckError> {
    let History { numbering, propagator, events, conflict, repetitive } = history;
    let num_vars = numbering.num_vars();
    let mut verifier = Verifier {
        trimmed: Trimmed::new(numbering, num_original, propagator.clauses.count()),
        root: propagator.trail.len(),
        propagator,
        is_needed: Vec::new(),
        is_seen: Vec::new(),
        seen: Vec::new(),
        occurrences: None,
        control,
        fraction: 0.0,
    };
    verifier.trimmed.keeps_hints = keep_hints;
    grow(&mut verifier.is_needed, num_vars)?;
    grow(&mut verifier.is_seen, num_vars)?;
    for code in 0..2 * num_vars as u32 {
        verifier.propagator.sweep(Lit::from_code(code));
        verifier.poll()?;
    }
    verifier.trimmed.begin(Node::EMPTY, &[])?;
    verifier.explain(&[], Cause::Conflict(conflict))?;
    for (index, &event) in events.iter().enumerate().rev() {
        verifier.fraction = 1.0 - index as f64 / events.len() as f64;
        verifier.undo(event)?;
        verifier.poll()?;
    }
    verifier.undo_units(0)?;
    let clauses = &verifier.propagator.clauses;
    for &clause in repetitive.iter().rev().filter(|&&clause| clauses.is(clause, State::Core)) {
        verifier.trimmed.begin(Node::clause(clauses.number(clause)), clauses.literals(clause))?;
    }
    Ok(verifier.trimmed)
}

/// Why the assumptions of a check cannot hold.
enum Cause {
    Conflict(ClauseRef),
    /// A literal that should be assumed false is true.
    Holds(Lit),
}

struct Verifier<'a, 'c> {
    propagator: Propagator,
    trimmed: Trimmed,
    /// How much of the trail holds outright.
    root: usize,
    /// By variable: whether a later step uses its unit.
    is_needed: Vec<bool>,
    /// The variables met in one explanation, by flag and by literal.
    is_seen: Vec<bool>,
    seen: Vec<Lit>,
    /// The core clauses with each literal, and some that are gone. Built for the first RAT lemma.
    occurrences: Option<FxHashMap<Lit, Vec<ClauseRef>>>,
    control: &'a mut Control<'c>,
    fraction: f64,
}

impl Verifier<'_, '_> {
    fn poll(&mut self) -> Result<(), Stopped> {
        let ticks = 8 + std::mem::take(&mut self.propagator.ticks);
        self.control.spend_towards(ticks, Some(self.fraction))
    }

    fn undo(&mut self, event: Event) -> Result<(), CheckError> {
        match event {
            Event::Delete(clause) => self.propagator.attach(clause),
            Event::Add { clause, pivot, height, step } => {
                self.undo_units(height as usize)?;
                let is_core = self.propagator.clauses.is(clause, State::Core);
                self.propagator.clauses.set_state(clause, State::Absent);
                if is_core {
                    self.verify_lemma(clause, pivot, step)?;
                    self.propagator.undo(self.root);
                }
            }
        }
        Ok(())
    }

    /// Takes back the literals that hold outright above `height`, deriving those that are needed.
    fn undo_units(&mut self, height: usize) -> Result<(), CheckError> {
        for position in (height..self.root).rev() {
            let unit = self.propagator.trail[position];
            if !self.is_needed[unit.var().index()] {
                continue;
            }
            let reason = self.propagator.origin(unit).reason.expect("units have reasons");
            if self.propagator.clauses.literals(reason).len() == 1 {
                self.add_to_core(reason);
            } else {
                self.trimmed.begin(self.unit_node(unit), &[unit])?;
                self.explain(&[unit], Cause::Conflict(reason))?;
            }
            self.poll()?;
        }
        self.root = height;
        self.propagator.undo(height);
        Ok(())
    }

    fn verify_lemma(&mut self, clause: ClauseRef, pivot: Lit, step: u64) -> Result<(), CheckError> {
        let others = self.propagator.clauses.literals(clause).iter().filter(|&&lit| lit != pivot);
        let lemma: Vec<Lit> = [pivot].into_iter().chain(others.copied()).collect();
        self.trimmed.begin(self.clause_node(clause), &lemma)?;
        // The unit against the pivot would be a candidate, and its resolvent is the lemma again.
        let can_be_rat = !self.propagator.is_false(pivot);
        if let Some(conflict) = self.falsify(&lemma) {
            return self.explain(&lemma, Cause::Conflict(conflict));
        }
        let obstacle = if !can_be_rat {
            "its first literal is false, so it is not RAT".into()
        } else if let Some(candidate) = self.find_failing_resolvent(&lemma)? {
            let candidate = self.show(self.propagator.clauses.literals(candidate));
            format!("nor does its resolvent with {candidate}, so it is not RAT")
        } else {
            return Ok(());
        };
        let lemma = self.show(&lemma);
        let reason = format!("lemma {lemma} does not follow by unit propagation; {obstacle}");
        Err(refuse(Some(step), reason))
    }

    /// Tries each core clause with the negated pivot, also those that join the core meanwhile.
    /// Expects `lemma` to be false and propagated.
    fn find_failing_resolvent(&mut self, lemma: &[Lit]) -> Result<Option<ClauseRef>, CheckError> {
        let negated = !lemma[0];
        self.refresh_occurrences(negated)?;
        let height = self.propagator.trail.len();
        let mut resolvent = lemma.to_vec();
        for index in 0.. {
            let candidates = self.occurrences.as_ref().and_then(|lists| lists.get(&negated));
            let Some(&candidate) = candidates.and_then(|list| list.get(index)) else { break };
            self.trimmed.push_candidate(self.clause_node(candidate))?;
            let literals = self.propagator.clauses.literals(candidate);
            resolvent.truncate(lemma.len());
            resolvent.extend(literals.iter().filter(|&&lit| lit != negated));
            let holding = resolvent.iter().copied().filter(|&lit| self.propagator.is_true(lit));
            // The earliest one, since its explanation cannot rest on another.
            let cause = match holding.min_by_key(|&lit| self.propagator.origin(lit).position) {
                Some(lit) => Cause::Holds(lit),
                None => match self.falsify(&resolvent) {
                    Some(conflict) => Cause::Conflict(conflict),
                    None => return Ok(Some(candidate)),
                },
            };
            resolvent.retain(|&lit| self.propagator.is_false(lit));
            self.explain(&resolvent, cause)?;
            self.propagator.undo(height);
            self.poll()?;
        }
        Ok(None)
    }

    fn refresh_occurrences(&mut self, lit: Lit) -> Result<(), Stopped> {
        let clauses = &self.propagator.clauses;
        if self.occurrences.is_none() {
            let occurrences = self.occurrences.insert(FxHashMap::default());
            for clause in clauses.all() {
                self.control.spend(1)?;
                if clauses.is(clause, State::Core) {
                    note_occurrences(occurrences, clause, clauses.literals(clause));
                }
            }
        }
        if let Some(list) = self.occurrences.as_mut().and_then(|lists| lists.get_mut(&lit)) {
            list.retain(|&clause| clauses.is(clause, State::Core));
        }
        Ok(())
    }

    fn falsify(&mut self, literals: &[Lit]) -> Option<ClauseRef> {
        literals.iter().for_each(|&lit| self.propagator.assign_if_open(!lit, None));
        // Short lemmas mostly have a reason close by, while the core may imply half a circuit.
        match literals.len() {
            ..=SHORT => self.propagator.propagate_nearby(),
            _ => self.propagator.propagate(),
        }
    }

    /// Adds to the core all that leads to `cause` from the variables of `given`, and hints at it.
    fn explain(&mut self, given: &[Lit], cause: Cause) -> Result<(), CheckError> {
        given.iter().for_each(|&lit| self.see(lit));
        let first_implied = self.seen.len();
        match cause {
            Cause::Conflict(clause) => self.see_clause(clause),
            Cause::Holds(lit) => self.see(lit),
        }
        let mut next = first_implied;
        while let Some(&lit) = self.seen.get(next) {
            let origin = self.propagator.origin(lit);
            if (origin.position as usize) < self.root {
                self.is_needed[lit.var().index()] = true;
            } else {
                self.see_clause(origin.reason.expect("every assumption is given"));
            }
            next += 1;
        }
        if self.trimmed.keeps_hints {
            let implied = &mut self.seen[first_implied..];
            implied.sort_unstable_by_key(|&lit| self.propagator.origin(lit).position);
            for &lit in &self.seen[first_implied..] {
                self.trimmed.push_hint(self.unit_node(lit))?;
            }
            if let Cause::Conflict(clause) = cause {
                self.trimmed.push_hint(self.clause_node(clause))?;
            }
        }
        self.seen.drain(..).for_each(|lit| self.is_seen[lit.var().index()] = false);
        Ok(())
    }

    fn see(&mut self, lit: Lit) {
        if !std::mem::replace(&mut self.is_seen[lit.var().index()], true) {
            self.seen.push(lit);
        }
    }

    fn see_clause(&mut self, clause: ClauseRef) {
        self.add_to_core(clause);
        let literals = self.propagator.clauses.literals(clause).iter();
        let is_new = |lit: &&Lit| !std::mem::replace(&mut self.is_seen[lit.var().index()], true);
        self.seen.extend(literals.filter(is_new));
    }

    fn add_to_core(&mut self, clause: ClauseRef) {
        if self.propagator.promote(clause)
            && let Some(occurrences) = &mut self.occurrences
        {
            note_occurrences(occurrences, clause, self.propagator.clauses.literals(clause));
        }
    }

    fn clause_node(&self, clause: ClauseRef) -> Node {
        Node::clause(self.propagator.clauses.number(clause))
    }

    /// The clause that gives the variable of `lit` its value in a hint.
    fn unit_node(&self, lit: Lit) -> Node {
        let origin = self.propagator.origin(lit);
        let reason = origin.reason.expect("assumptions need no hint");
        let is_derived = (origin.position as usize) < self.root
            && self.propagator.clauses.literals(reason).len() > 1;
        if is_derived { self.trimmed.derived_unit(lit.var()) } else { self.clause_node(reason) }
    }

    fn show(&self, literals: &[Lit]) -> String {
        show_clause(literals.iter().map(|&lit| self.trimmed.numbering.export(lit)))
    }
}

fn note_occurrences(lists: &mut FxHashMap<Lit, Vec<ClauseRef>>, clause: ClauseRef, lits: &[Lit]) {
    lits.iter().for_each(|&lit| lists.entry(lit).or_default().push(clause));
}
