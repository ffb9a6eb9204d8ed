//! Checking LRAT in one pass: each step names the clauses that propagate, in order.

use rustc_hash::FxHashMap;

use super::error::{refuse, show_clause};
use super::numbering::{Numbering, grow};
use super::steps::{Step, for_each_step};
use super::{CheckError, Format, Subject};
use crate::base::{Control, Lit};
use crate::io::{Input, Line};
use crate::proof::ProofEncoding;

pub(super) fn check(
    subject: Subject,
    input: Input,
    encoding: ProofEncoding,
    solver_line: impl FnMut(&mut Line),
    control: &mut Control,
) -> Result<(), CheckError> {
    let mut checker = Checker { numbering: Numbering::new(subject), ..Checker::default() };
    for (id, clause) in (1..).zip(subject.clauses()) {
        control.spend(2 + clause.len())?;
        let clause = checker.import(clause)?;
        checker.insert(id, clause)?;
    }
    for_each_step(input, (Format::Lrat, encoding), control, solver_line, |step| {
        checker.apply(step)
    })?;
    if checker.refuted {
        Ok(())
    } else {
        Err(refuse(None, "the proof ends without the empty clause"))
    }
}

type Clauses = FxHashMap<i64, Vec<Lit>>;

#[derive(Default)]
struct Checker {
    numbering: Numbering,
    clauses: Clauses,
    /// The clauses with each literal, and some that are gone. Built for the first RAT step.
    occurrences: Option<FxHashMap<Lit, Vec<i64>>>,
    assignment: Assignment,
    refuted: bool,
}

impl Checker {
    fn apply(&mut self, step: &Step) -> Result<(), CheckError> {
        if step.deletes {
            step.items.iter().for_each(|id| drop(self.clauses.remove(id)));
            return Ok(());
        }
        let clause = self.import(&step.items)?;
        let verdict = self.justify(step, &clause);
        self.assignment.undo(0);
        if let Err(reason) = verdict {
            let shown = show_clause(step.items.iter().copied());
            let reason = format!("clause {}, {shown}: {reason}", step.id);
            return Err(refuse(Some(step.number), reason));
        }
        self.insert(step.id, clause)
    }

    fn justify(&mut self, step: &Step, clause: &[Lit]) -> Result<(), String> {
        if step.id <= 0 || self.clauses.contains_key(&step.id) {
            return Err("its identifier is in use, or is not positive".into());
        }
        let shared = step.hints.iter().position(|&hint| hint < 0).unwrap_or(step.hints.len());
        let (shared, groups) = step.hints.split_at(shared);
        if self.assignment.refutes(clause.iter().copied(), shared, &self.clauses)? {
            return Ok(());
        }
        let Some(&pivot) = clause.first() else { return Err("its hints reach no conflict".into()) };
        let groups: FxHashMap<i64, &[i64]> =
            groups.chunk_by(|_, &hint| hint > 0).map(|group| (-group[0], &group[1..])).collect();
        let occurrences = self.occurrences.get_or_insert_with(|| list_occurrences(&self.clauses));
        let candidates = occurrences.entry(!pivot).or_default();
        candidates.retain(|id| self.clauses.get(id).is_some_and(|other| other.contains(&!pivot)));
        let height = self.assignment.trail.len();
        for id in candidates {
            let others = self.clauses[id].iter().copied().filter(|&lit| lit != !pivot);
            let hints = groups.get(id).copied().unwrap_or_default();
            if !self.assignment.refutes(others, hints, &self.clauses)? {
                return Err(format!(
                    "its hints reach no conflict, by themselves or on resolving with clause {id}"
                ));
            }
            self.assignment.undo(height);
        }
        Ok(())
    }

    fn import(&mut self, literals: &[impl Into<i64> + Copy]) -> Result<Vec<Lit>, CheckError> {
        let mut clause = Vec::new();
        clause.try_reserve_exact(literals.len())?;
        for &literal in literals {
            clause.push(self.numbering.import(literal.into())?);
        }
        grow(&mut self.assignment.is_false, 2 * self.numbering.num_vars())?;
        Ok(clause)
    }

    fn insert(&mut self, id: i64, clause: Vec<Lit>) -> Result<(), CheckError> {
        self.refuted |= clause.is_empty();
        if let Some(occurrences) = &mut self.occurrences {
            clause.iter().for_each(|&lit| occurrences.entry(lit).or_default().push(id));
        }
        self.clauses.try_reserve(1)?;
        self.clauses.insert(id, clause);
        Ok(())
    }
}

fn list_occurrences(clauses: &Clauses) -> FxHashMap<Lit, Vec<i64>> {
    let mut occurrences = FxHashMap::<Lit, Vec<i64>>::default();
    for (&id, clause) in clauses {
        clause.iter().for_each(|&lit| occurrences.entry(lit).or_default().push(id));
    }
    occurrences
}

#[derive(Default)]
struct Assignment {
    /// By literal.
    is_false: Vec<bool>,
    /// The false literals.
    trail: Vec<Lit>,
}

impl Assignment {
    /// Makes `literals` false, follows `hints`, and tells whether that ends in a conflict.
    fn refutes(
        &mut self,
        literals: impl Iterator<Item = Lit>,
        hints: &[i64],
        clauses: &Clauses,
    ) -> Result<bool, String> {
        for lit in literals {
            if self.is_false[(!lit).index()] {
                return Ok(true);
            }
            self.falsify(lit);
        }
        for hint in hints {
            let clause = clauses.get(hint).ok_or_else(|| format!("hint {hint} names no clause"))?;
            let mut open = clause.iter().filter(|lit| !self.is_false[lit.index()]);
            let Some(&unit) = open.next() else { return Ok(true) };
            if open.any(|&lit| lit != unit) {
                return Err(format!("hint {hint} is neither unit nor false"));
            }
            self.falsify(!unit);
        }
        Ok(false)
    }

    fn falsify(&mut self, lit: Lit) {
        if !std::mem::replace(&mut self.is_false[lit.index()], true) {
            self.trail.push(lit);
        }
    }

    fn undo(&mut self, height: usize) {
        self.trail.drain(height..).for_each(|lit| self.is_false[lit.index()] = false);
    }
}
