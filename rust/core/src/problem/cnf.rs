//! A clause set in the user's numbering.
//!
//! Invariant: every literal is nonzero, and its variable is at most `num_vars <= MAX_VARIABLE`.
//! Only the record that a solver keeps for itself may also hold that solver's other literals.

use crate::base::Shortage;

/// The largest variable number that satcore accepts.
pub const MAX_VARIABLE: u32 = (1 << 28) - 1;

/// A literal that is 0 or whose variable is above [`MAX_VARIABLE`].
#[derive(Clone, Copy, Debug, thiserror::Error, PartialEq, Eq)]
#[error("{}", self.explanation())]
pub struct BadLiteral(pub i64);

impl BadLiteral {
    /// Narrows `literal`, unless it is 0 or too large.
    #[inline]
    pub fn check(literal: i64) -> Result<i32, Self> {
        if literal.unsigned_abs().wrapping_sub(1) < u64::from(MAX_VARIABLE) {
            Ok(literal as i32)
        } else {
            Err(Self(literal))
        }
    }

    fn explanation(&self) -> String {
        match self.0.unsigned_abs() {
            0 => "0 is not a literal".into(),
            variable => format!("variable {variable} is above the limit of {MAX_VARIABLE}"),
        }
    }
}

/// Clauses of signed integers, kept as written, in one buffer.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cnf {
    literals: Vec<i32>,
    ends: Vec<u32>,
    num_vars: u32,
}

impl Cnf {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn from_clauses<C: AsRef<[i32]>>(
        clauses: impl IntoIterator<Item = C>,
    ) -> Result<Self, BadLiteral> {
        let mut cnf = Self::new();
        clauses.into_iter().try_for_each(|clause| cnf.push(clause.as_ref()))?;
        Ok(cnf)
    }

    /// Makes sure that this many more clauses and literals can be pushed without an abort.
    #[inline]
    pub fn reserve(&mut self, clauses: usize, literals: usize) -> Result<(), Shortage> {
        if self.literals.len() + literals > u32::MAX as usize {
            return Err(Shortage::Limit("a clause set has a limit of 4,294,967,295 literals"));
        }
        self.literals.try_reserve(literals)?;
        Ok(self.ends.try_reserve(clauses)?)
    }

    /// The memory that the clauses take.
    pub fn num_bytes(&self) -> usize {
        size_of_val(&self.literals[..]) + size_of_val(&self.ends[..])
    }

    /// Appends a clause; on error nothing changes.
    ///
    /// # Panics
    /// Past the limit that [`reserve`](Self::reserve) checks.
    #[inline]
    pub fn push(&mut self, clause: &[i32]) -> Result<(), BadLiteral> {
        let mut num_vars = self.num_vars;
        for &literal in clause {
            num_vars = num_vars.max(BadLiteral::check(literal.into())?.unsigned_abs());
        }
        self.num_vars = num_vars;
        self.push_valid(clause.iter().copied());
        Ok(())
    }

    /// The same for literals that were checked, without declaring their variables.
    #[inline]
    pub(crate) fn push_valid(&mut self, clause: impl IntoIterator<Item = i32>) {
        self.literals.extend(clause);
        self.ends.push(u32::try_from(self.literals.len()).expect("fewer than 2^32 literals"));
    }

    /// Keeps at most the first `count` clauses.
    pub(crate) fn truncate(&mut self, count: usize) {
        self.ends.truncate(count);
        self.literals.truncate(self.ends.last().map_or(0, |&end| end as usize));
    }

    /// Makes variables 1 to `count` part of the problem, whether or not a clause names them.
    pub fn declare_vars(&mut self, count: u32) -> Result<(), BadLiteral> {
        if count > MAX_VARIABLE {
            return Err(BadLiteral(count.into()));
        }
        self.num_vars = self.num_vars.max(count);
        Ok(())
    }

    pub fn num_vars(&self) -> u32 {
        self.num_vars
    }

    /// The number of clauses.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The literals of all clauses, one clause after another.
    pub fn literals(&self) -> &[i32] {
        &self.literals
    }

    #[inline]
    pub fn clause(&self, index: usize) -> &[i32] {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.literals[start as usize..self.ends[index] as usize]
    }

    pub fn clauses(&self) -> impl ExactSizeIterator<Item = &[i32]> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|index| self.clause(index))
    }
}
