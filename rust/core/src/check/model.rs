//! Checking a solver's `s` and `v` lines, or MiniSat's result file.

use super::error::{refuse, show_clause};
use super::numbering::{Numbering, grow};
use super::{CheckError, Format, Subject};
use crate::base::{Control, Lit};
use crate::io::{Line, Token, quote};

/// Whether a line that starts with `word` states an answer.
pub(super) fn is_keyword(word: &[u8]) -> bool {
    ["s", "v", "sat", "unsat", "indet"].iter().any(|key| word.eq_ignore_ascii_case(key.as_bytes()))
}

/// Whether `line` says that there is a model, or gives a part of it.
pub(super) fn states_model(mut line: Line) -> bool {
    match line.token() {
        Token::Word(b"v" | b"V") => true,
        Token::Word(b"s" | b"S") => expect_satisfiable(line.rest()).is_ok(),
        Token::Word(word) => word.eq_ignore_ascii_case(b"sat"),
        _ => false,
    }
}

/// What a solver's lines say, collected as they come.
pub(super) struct Model<'a> {
    subject: Subject<'a>,
    numbering: Numbering,
    /// By literal.
    holds: Vec<bool>,
    /// Whether literals come without a `v`, as they do after MiniSat's `SAT`.
    is_bare: bool,
    is_stated: bool,
    /// The first reason why the lines are no model. It is none against a proof among them.
    fault: Option<CheckError>,
}

impl<'a> Model<'a> {
    pub fn new(subject: Subject<'a>) -> Self {
        let (holds, is_bare, is_stated, fault) = Default::default();
        Self { subject, numbering: Numbering::new(subject), holds, is_bare, is_stated, fault }
    }

    pub fn is_stated(&self) -> bool {
        self.is_stated
    }

    pub fn read(&mut self, line: &mut Line) {
        self.is_stated = self.is_stated || states_model(line.clone());
        if self.fault.is_none() {
            self.fault = self.read_line(line).err();
        }
    }

    /// A model may leave variables out, as long as each clause has a literal that it lists.
    pub fn verify(mut self, control: &mut Control) -> Result<Format, CheckError> {
        self.fault.take().map_or(Ok(()), Err)?;
        let last_listed = self.subject.cnf.num_vars().saturating_sub(self.subject.auxiliary);
        for (index, clause) in self.subject.clauses().enumerate() {
            control.spend(2 + clause.len())?;
            if !self.satisfies(clause, last_listed)? {
                let shown = show_clause(clause.iter().map(|&literal| literal.into()));
                let reason = format!("the model does not satisfy clause {}, {shown}", index + 1);
                return Err(refuse(None, reason));
            }
        }
        Ok(Format::Model)
    }

    fn read_line(&mut self, line: &mut Line) -> Result<(), CheckError> {
        match line.token() {
            Token::Word(b"v" | b"V") => self.read_literals(line),
            Token::Word(b"s" | b"S") => expect_satisfiable(line.rest()),
            Token::Word(word) if is_keyword(word) => {
                self.is_bare = true;
                expect_satisfiable(word)
            }
            Token::Number(_) if self.is_bare => {
                line.reread_from(0);
                self.read_literals(line)
            }
            _ => Ok(()),
        }
    }

    fn read_literals(&mut self, line: &mut Line) -> Result<(), CheckError> {
        loop {
            match line.token() {
                Token::EndOfLine => return Ok(()),
                Token::Number(0) => {}
                Token::Number(literal) => {
                    let lit = self.import(literal)?;
                    if self.holds[(!lit).index()] {
                        let cause = format!("the model has both {} and {literal}", -literal);
                        return Err(line.place().report(cause).into());
                    }
                    self.holds[lit.index()] = true;
                }
                Token::Word(_) => return Err(line.expected("a literal").into()),
            }
        }
    }

    /// Variables above `last_listed` get their values here, from the clauses that force them.
    fn satisfies(&mut self, clause: &[i32], last_listed: u32) -> Result<bool, CheckError> {
        let mut open = None;
        for &literal in clause {
            let lit = self.import(literal.into())?;
            if self.holds[lit.index()] {
                return Ok(true);
            }
            if literal.unsigned_abs() > last_listed && !self.holds[(!lit).index()] {
                open = Some(lit);
            }
        }
        Ok(open.inspect(|lit| self.holds[lit.index()] = true).is_some())
    }

    fn import(&mut self, literal: i64) -> Result<Lit, CheckError> {
        let lit = self.numbering.import(literal)?;
        grow(&mut self.holds, 2 * self.numbering.num_vars())?;
        Ok(lit)
    }
}

fn expect_satisfiable(status: &[u8]) -> Result<(), CheckError> {
    let reason = match status.to_ascii_uppercase().as_slice() {
        b"SAT" | b"SATISFIABLE" => return Ok(()),
        b"UNSAT" | b"UNSATISFIABLE" => "only a DRAT or LRAT proof can show that",
        _ => "there is nothing to check",
    };
    Err(refuse(None, format!("the solver's answer is {}: {reason}", quote(status))))
}
