//! Unit propagation by counting, for DPLL and the passes.
//!
//! Counters rather than watches, because they take little setting up, and DPLL must know which
//! clauses are satisfied and how long the others are.
//! Invariant: the counters reflect exactly the first `propagated` literals.

use std::collections::VecDeque;

use crate::base::{Lists, Lit, Meter, Stopped, Var};

/// What each true literal adds to its clause's counter, above the number of non-false literals.
const SATISFIED: u64 = 1 << 32;

/// Why a literal is true.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Assumption,
    Decision,
    Flip,
    Pure,
    /// Its negation failed in the look-ahead.
    Failure,
    Clause(u32),
}

/// What the counters follow. Each includes those before it, and costs more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tracking {
    Units,
    SatisfiedClauses,
    PureLiterals,
}

pub struct UnitPropagator {
    /// None repeats a literal.
    pub clauses: Lists<Lit>,
    /// For each literal, the clauses that hold it, in order.
    pub occurrences: Lists<u32>,
    tracking: Tracking,
    is_true: Vec<bool>,
    causes: Vec<Cause>,
    literals: Vec<Lit>,
    propagated: usize,
    counters: Vec<u64>,
    unsatisfied: usize,
    /// The unsatisfied clauses of each literal; empty unless pure literals are wanted.
    uses: Vec<u32>,
    maybe_pure: VecDeque<Lit>,
    /// Scratch: the clauses that one literal has left with at most one other.
    units: Vec<usize>,
    pub propagations: u64,
    pub ticks: u64,
}

impl UnitPropagator {
    pub fn new(
        clauses: Lists<Lit>,
        num_vars: usize,
        tracking: Tracking,
        meter: &mut Meter,
    ) -> Result<Self, Stopped> {
        let occurrences = meter.group(2 * num_vars, clauses.memberships())?;
        let tracked = if tracking == Tracking::PureLiterals { 2 * num_vars } else { 0 };
        Ok(Self {
            is_true: vec![false; 2 * num_vars],
            causes: vec![Cause::Decision; num_vars],
            literals: Vec::new(),
            propagated: 0,
            counters: clauses.iter().map(|clause| clause.len() as u64).collect(),
            unsatisfied: clauses.len(),
            uses: occurrences.iter().take(tracked).map(|list| list.len() as u32).collect(),
            maybe_pure: (0..tracked as u32).map(Lit::from_code).collect(),
            units: Vec::new(),
            propagations: 0,
            ticks: 0,
            clauses,
            occurrences,
            tracking,
        })
    }

    pub fn literals(&self) -> &[Lit] {
        &self.literals
    }

    pub fn cause(&self, literal: Lit) -> Cause {
        self.causes[literal.var().index()]
    }

    #[inline]
    pub fn is_true(&self, literal: Lit) -> bool {
        self.is_true[literal.index()]
    }

    #[inline]
    pub fn is_free(&self, literal: Lit) -> bool {
        !self.is_true(literal) && !self.is_true(!literal)
    }

    pub fn satisfies_all(&self) -> bool {
        self.unsatisfied == 0
    }

    /// Whether each clause, in order, is still unsatisfied, and its length if so.
    pub fn clause_states(&self) -> impl Iterator<Item = (bool, u32)> {
        self.counters.iter().map(|&counter| (counter < SATISFIED, counter as u32))
    }

    /// Whether an unsatisfied clause holds `literal`.
    pub fn occurs(&self, literal: Lit) -> bool {
        let clauses = &self.occurrences[literal.index()];
        clauses.iter().any(|&clause| self.counters[clause as usize] < SATISFIED)
    }

    /// Whether `var` is worth branching on.
    pub fn matters(&self, var: Var) -> bool {
        let literal = var.positive();
        self.is_free(literal) && (self.occurs(literal) || self.occurs(!literal))
    }

    pub fn assign(&mut self, literal: Lit, cause: Cause) {
        debug_assert!(self.is_free(literal));
        self.is_true[literal.index()] = true;
        self.causes[literal.var().index()] = cause;
        self.literals.push(literal);
    }

    /// Makes `literal` true, unless it is false.
    pub fn assume(&mut self, literal: Lit) -> bool {
        if self.is_free(literal) {
            self.assign(literal, Cause::Assumption);
        }
        self.is_true(literal)
    }

    /// Tells whether `literal` propagates without a conflict. If not, the trail must be truncated.
    pub fn probe(&mut self, literal: Lit, meter: &mut Meter) -> Result<bool, Stopped> {
        let holds = self.assume(literal) && self.propagate().is_none();
        meter.spend(1 + std::mem::take(&mut self.ticks) as usize / 2).map(|()| holds)
    }

    /// Assigns the unit clauses, and [propagates](Self::propagate).
    pub fn propagate_units(&mut self) -> Option<usize> {
        (0..self.counters.len())
            .find(|&clause| self.clauses[clause].len() <= 1 && !self.force(clause))
            .or_else(|| self.propagate())
    }

    /// Propagates to a fixpoint, or returns a false clause.
    pub fn propagate(&mut self) -> Option<usize> {
        let (mut units, mut conflict) = (std::mem::take(&mut self.units), None);
        while conflict.is_none()
            && let Some(&literal) = self.literals.get(self.propagated)
        {
            self.propagated += 1;
            self.propagations += 1;
            if self.tracking != Tracking::Units {
                self.count_satisfied(literal);
            }
            let shortened = &self.occurrences[(!literal).index()];
            self.ticks += 1 + shortened.len() as u64;
            for &clause in shortened {
                self.counters[clause as usize] -= 1;
                if self.counters[clause as usize] <= 1 {
                    units.push(clause as usize);
                }
            }
            conflict = units.drain(..).find(|&clause| !self.force(clause));
        }
        self.units = units;
        conflict
    }

    /// A free literal that occurs while its negation does not. Propagation must be complete.
    pub fn next_pure(&mut self) -> Option<Lit> {
        while let Some(literal) = self.maybe_pure.pop_front() {
            let is_pure = self.uses[literal.index()] > 0 && self.uses[(!literal).index()] == 0;
            if is_pure && self.is_free(literal) {
                return Some(literal);
            }
        }
        None
    }

    /// Keeps the first `length` literals, which must leave no unit and no pure literal.
    pub fn truncate(&mut self, length: usize) {
        for position in length..self.literals.len() {
            let literal = self.literals[position];
            self.is_true[literal.index()] = false;
            if position < self.propagated {
                self.uncount(literal);
            }
        }
        self.literals.truncate(length);
        self.propagated = length;
        self.maybe_pure.clear();
    }

    /// Satisfies a clause that has at most one non-false literal, unless it has none.
    fn force(&mut self, clause: usize) -> bool {
        let last = self.clauses[clause].iter().copied().find(|&l| !self.is_true(!l));
        if let Some(literal) = last.filter(|&literal| !self.is_true(literal)) {
            self.assign(literal, Cause::Clause(clause as u32));
        }
        last.is_some()
    }

    fn count_satisfied(&mut self, literal: Lit) {
        for &clause in &self.occurrences[literal.index()] {
            let is_first = self.counters[clause as usize] < SATISFIED;
            self.counters[clause as usize] += SATISFIED;
            self.unsatisfied -= usize::from(is_first);
            if !self.uses.is_empty() && is_first {
                for &other in &self.clauses[clause as usize] {
                    self.uses[other.index()] -= 1;
                    if self.uses[other.index()] == 0 {
                        self.maybe_pure.push_back(!other);
                    }
                }
            }
        }
    }

    fn uncount(&mut self, literal: Lit) {
        for &clause in &self.occurrences[(!literal).index()] {
            self.counters[clause as usize] += 1;
        }
        if self.tracking == Tracking::Units {
            return;
        }
        for &clause in &self.occurrences[literal.index()] {
            self.counters[clause as usize] -= SATISFIED;
            let was_last = self.counters[clause as usize] < SATISFIED;
            self.unsatisfied += usize::from(was_last);
            if !self.uses.is_empty() && was_last {
                let others = &self.clauses[clause as usize];
                others.iter().for_each(|other| self.uses[other.index()] += 1);
            }
        }
    }

    /// The assumptions from which propagation derived the true literals `roots`, in order.
    pub fn assumptions_behind(&self, roots: impl IntoIterator<Item = Lit>) -> Vec<Lit> {
        let mut needed = vec![false; self.causes.len()];
        roots.into_iter().for_each(|root| needed[root.var().index()] = true);
        for &literal in self.literals.iter().rev() {
            if let (true, Cause::Clause(clause)) =
                (needed[literal.var().index()], self.cause(literal))
            {
                let reason = &self.clauses[clause as usize];
                reason.iter().for_each(|other| needed[other.var().index()] = true);
            }
        }
        let is_used = |&l: &Lit| needed[l.var().index()] && self.cause(l) == Cause::Assumption;
        self.literals.iter().copied().filter(is_used).collect()
    }
}
