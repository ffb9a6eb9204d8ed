//! The incremental engine with nested scopes, and a record of the clauses that it was given.
//!
//! Each clause of an open scope also holds the negation of that scope's private selector. Every
//! call assumes the selectors, and closing a scope makes its selector false for good.

use satcore::{BadLiteral, Cnf, Control, Outcome, Progress, Shortage, SolveError, Stopped, cdcl};

use crate::clauses::Clauses;

/// Clauses loaded between two looks at the clock.
const CHECK_INTERVAL: usize = 1 << 12;

#[derive(Clone, Default)]
pub struct Record {
    pub loose: Cnf,
    pub batches: Vec<Clauses>,
}

pub struct ScopedSolver {
    pub engine: cdcl::Solver,
    selectors: Vec<i32>,
    /// One for the outermost level and one for each open scope.
    records: Vec<Record>,
    /// A recorded batch whose loading was interrupted; [`Self::catch_up`] must come next.
    backlog: Option<Clauses>,
}

impl ScopedSolver {
    pub fn new(engine: cdcl::Solver) -> Self {
        Self { engine, selectors: Vec::new(), records: vec![Record::default()], backlog: None }
    }

    pub fn fork(&self) -> Self {
        Self {
            engine: self.engine.fork(),
            selectors: self.selectors.clone(),
            records: self.records.clone(),
            backlog: self.backlog.clone(),
        }
    }

    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// Now and then this asks for room for as many loose clauses again, since arrays double.
    pub fn make_room(&mut self, clause: &[i32]) -> Result<(), Shortage> {
        let loose = &mut self.records[self.selectors.len()].loose;
        loose.reserve(1, clause.len())?;
        let largest = clause.iter().map(|literal| literal.unsigned_abs()).max().unwrap_or(0);
        if (loose.len() + 1).is_multiple_of(CHECK_INTERVAL) {
            let num_vars = largest.max(2 * loose.num_vars().min(loose.literals().len() as u32));
            self.engine.room_for(loose.len(), loose.literals().len() + clause.len(), num_vars)
        } else {
            self.engine.room_for(1, clause.len(), largest)
        }
    }

    pub fn add_clause(&mut self, clause: Vec<i32>) -> Result<(), BadLiteral> {
        self.records[self.selectors.len()].loose.push(&clause)?;
        self.add_unrecorded(clause)
    }

    /// Adds to the innermost scope a clause that may hold private variables.
    fn add_unrecorded(&mut self, mut clause: Vec<i32>) -> Result<(), BadLiteral> {
        clause.extend(self.selectors.last().map(|selector| -selector));
        self.engine.add_clause(&clause)
    }

    /// The batch counts as added from now on, but only [`Self::catch_up`] loads it.
    pub fn enqueue(&mut self, batch: Clauses) -> Result<(), BadLiteral> {
        debug_assert!(self.backlog.is_none());
        self.engine.declare_vars(batch.num_visible)?;
        self.records[self.selectors.len()].batches.push(batch.clone());
        self.backlog = Some(batch);
        Ok(())
    }

    pub fn is_behind(&self) -> bool {
        self.backlog.is_some()
    }

    /// After a stop it starts over, which repeats some clauses and changes no answer.
    pub fn catch_up(&mut self, control: &mut Control<'_>) -> Result<(), Stopped> {
        match self.backlog.clone() {
            Some(batch) if batch.has_auxiliaries() || !self.selectors.is_empty() => {
                self.load_one_by_one(&batch, control)?;
            }
            Some(batch) => self.engine.add_cnf(&batch.cnf, control)?,
            None => {}
        }
        self.backlog = None;
        Ok(())
    }

    fn load_one_by_one(&mut self, batch: &Clauses, control: &mut Control) -> Result<(), Stopped> {
        let auxiliaries = batch.num_visible..batch.cnf.num_vars();
        let private: Vec<i32> = auxiliaries.map(|_| self.engine.new_private_var()).collect();
        let hide = |&literal: &i32| match literal.unsigned_abs().checked_sub(batch.num_visible + 1)
        {
            Some(index) => literal.signum() * private[index as usize],
            None => literal,
        };
        for (index, clause) in batch.cnf.clauses().enumerate() {
            if index.is_multiple_of(CHECK_INTERVAL) {
                control.check(Progress::default())?;
            }
            self.add_unrecorded(clause.iter().map(hide).collect()).expect("a Cnf holds literals");
        }
        Ok(())
    }

    pub fn push(&mut self) -> i32 {
        let selector = self.engine.new_private_var();
        self.selectors.push(selector);
        self.records.push(Record::default());
        selector
    }

    pub fn pop(&mut self) -> Result<(), BadLiteral> {
        let Some(selector) = self.selectors.pop() else { return Ok(()) };
        self.records.pop();
        self.engine.add_clause(&[-selector])
    }

    pub fn solve(
        &mut self,
        assumptions: &[i32],
        control: &mut Control<'_>,
    ) -> Result<Outcome, SolveError> {
        let outcome = self.engine.solve(&[&self.selectors, assumptions].concat(), control)?;
        Ok(crate::answer::with_ordered_core(outcome, assumptions))
    }

    pub fn propagate(&mut self, assumptions: &[i32]) -> Result<(bool, Vec<i32>), BadLiteral> {
        self.engine.propagate(&[&self.selectors, assumptions].concat())
    }
}

impl Record {
    pub fn clause_sets(&self) -> Vec<Clauses> {
        self.batches.iter().cloned().chain([self.loose.clone().into()]).collect()
    }
}
