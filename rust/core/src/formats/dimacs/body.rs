//! The clauses, `x` lines and `a` lines as they were read, and how they become one clause set.

use std::mem;

use super::{Query, xor};
use crate::io::ReadError;
use crate::problem::Cnf;

/// What the literals up to the next 0 are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Statement {
    #[default]
    Clause,
    Xor,
    Query,
}

#[derive(Default)]
pub(super) struct Body {
    pub clauses: Cnf,
    /// The literals of each `x` and `a` line.
    extras: Cnf,
    /// The kind of each of `extras`, and the number of clauses before it.
    extra_places: Vec<(Statement, usize)>,
    /// The number of `x` lines.
    pub xors: usize,
    /// The offsets in `clauses.literals()` where a line ended within a clause.
    pub line_breaks: Vec<usize>,
}

impl Body {
    /// Adds a statement whose literals are known to be in range.
    #[inline]
    pub fn push(&mut self, statement: Statement, literals: &[i32]) -> Result<(), ReadError> {
        let target = match statement {
            Statement::Clause => &mut self.clauses,
            _ => {
                self.extra_places.try_reserve(1)?;
                self.extra_places.push((statement, self.clauses.len()));
                self.xors += usize::from(statement == Statement::Xor);
                &mut self.extras
            }
        };
        target.reserve(1, literals.len())?;
        target.push(literals).expect("the literals were checked");
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.clauses.is_empty() && self.extras.is_empty()
    }

    /// The number of clauses and `x` lines.
    pub fn len(&self) -> u64 {
        (self.clauses.len() + self.xors) as u64
    }

    pub fn num_vars(&self) -> u32 {
        self.clauses.num_vars().max(self.extras.num_vars())
    }

    /// The final clauses and queries. The user's variables are 1 to `num_vars`.
    pub fn assemble(
        mut self,
        num_vars: u32,
        split_lines: bool,
    ) -> Result<(Cnf, Vec<Query>), ReadError> {
        let is_plain = self.extras.is_empty() && !split_lines;
        let mut cnf = if is_plain { mem::take(&mut self.clauses) } else { Cnf::new() };
        cnf.declare_vars(num_vars).expect("the count was checked");
        let mut queries = Vec::new();
        let mut extras = self.extra_places.iter().zip(self.extras.clauses()).peekable();
        let mut breaks = self.line_breaks.iter().filter(|_| split_lines).peekable();
        let mut start = 0;
        for index in 0..=self.clauses.len() {
            while let Some((&(kind, _), literals)) = extras.next_if(|(place, _)| place.1 == index) {
                if kind == Statement::Xor {
                    cnf.reserve(4 * literals.len() + 1, 16 * literals.len())?;
                    xor::expand(literals, &mut cnf)?;
                } else {
                    queries.try_reserve(1)?;
                    queries.push((cnf.len(), literals.to_vec()));
                }
            }
            if index == self.clauses.len() {
                break;
            }
            let end = start + self.clauses.clause(index).len();
            loop {
                let cut = breaks.next_if(|&&cut| cut < end).map_or(end, |&cut| cut);
                cnf.reserve(1, cut - start)?;
                cnf.push(&self.clauses.literals()[start..cut]).expect("the literals were checked");
                start = cut;
                if cut == end {
                    break;
                }
            }
        }
        Ok((cnf, queries))
    }
}
