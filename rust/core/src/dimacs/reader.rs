//! Reading DIMACS line by line, and holding what was read against the header.

use std::mem;

use super::Document;
use super::body::{Body, Statement};
use super::comments::Comments;
use super::header::{Counts, Header, QDIMACS, refuse, too_many_variables, unknown_word};
use crate::files::{Diagnostic, Input, Line, Place, ReadError, Token};
use crate::{Control, MAX_VARIABLE};

/// More would only repeat themselves.
const MAX_WARNINGS: usize = 20;

/// Reads a document. If `strict`, what would be its first warning is an error.
pub fn read(mut input: Input, strict: bool, control: &mut Control) -> Result<Document, ReadError> {
    let mut reader = Reader::default();
    input.for_each_line(control, |line| reader.read_line(line))?;
    let mut document = reader.finish()?;
    if strict && !document.warnings.is_empty() {
        return Err(document.warnings.swap_remove(0).into());
    }
    Ok(document)
}

#[derive(Default)]
struct Reader {
    header: Option<Header>,
    body: Body,
    comments: Comments,
    warnings: Vec<Diagnostic>,
    /// The statement that has not met its 0 yet.
    statement: Statement,
    literals: Vec<i32>,
    /// The line of the last of `literals`.
    last_line: u64,
    /// The first line that ends within a clause.
    first_break: Option<u64>,
    /// Lone zeros past the declared clauses, held back until another statement shows that they are
    /// not the end of the file; and the line of the first.
    stray_zeros: Option<(usize, u64)>,
    after_trailer: bool,
}

impl Reader {
    #[inline]
    fn read_line(&mut self, line: &mut Line) -> Result<(), ReadError> {
        let mut token = line.token();
        if let Token::Word(word) = token {
            if !self.read_keyword(word, line)? {
                return Ok(());
            }
            token = line.token();
        } else if !self.literals.is_empty() && !matches!(token, Token::EndOfLine | Token::Number(0))
        {
            self.note_line_break()?;
        }
        if self.after_trailer && !matches!(token, Token::EndOfLine) {
            return self.read_trailer(token, line);
        }
        loop {
            match token {
                Token::Number(0) => self.end_statement(line.number())?,
                Token::Number(literal) if literal.unsigned_abs() <= MAX_VARIABLE.into() => {
                    self.literals.push(literal as i32);
                    self.last_line = line.number();
                }
                Token::Number(_) => return Err(too_many_variables(line)),
                Token::EndOfLine | Token::Word(b"c" | b"C" | [b'#', ..]) => return Ok(()),
                Token::Word([b'c' | b'C', ..]) if self.literals.is_empty() => return Ok(()),
                Token::Word(word) => return Err(unknown_word(line, word, false)),
            }
            token = line.token();
        }
    }

    /// Handles a line that starts with a word, and tells whether literals follow.
    #[inline(never)]
    fn read_keyword(&mut self, word: &[u8], line: &mut Line) -> Result<bool, ReadError> {
        match word {
            b"c" | b"C" => self.comments.read(line)?,
            [b'c' | b'C' | b'#', ..] => {}
            [b'%', ..] => self.after_trailer |= word == b"%" && line.rest().is_empty(),
            b"p" | b"P" => self.read_header(line)?,
            b"vp" | b"VP" => self.read_projection(line)?,
            [b'x' | b'X'] | [b'x' | b'X', b'-' | b'0'..=b'9', ..] => {
                self.begin(Statement::Xor, line)?;
                line.reread_from(1);
                return Ok(true);
            }
            b"a" | b"A" => {
                // Only before the first clause can this be a universal quantifier.
                let is_prefix = self.body.is_empty()
                    && !self.header.is_some_and(|header| header.incremental)
                    && matches!(line.clone().token(), Token::Number(1..));
                if is_prefix {
                    return Err(refuse(line, QDIMACS));
                }
                self.begin(Statement::Query, line)?;
                return Ok(true);
            }
            _ => return Err(unknown_word(line, word, true)),
        }
        Ok(false)
    }

    fn read_header(&mut self, line: &mut Line) -> Result<(), ReadError> {
        let header = Header::parse(line)?;
        let first = self.header.get_or_insert(header);
        if first.counts != header.counts {
            let cause = format!("this header differs from the one on line {}", first.place.line);
            let variables = |header: &Header| header.counts.map(|counts| counts.variables);
            if variables(&header) >= variables(first) {
                *first = header;
            }
            self.warn(header.place, cause);
        }
        Ok(())
    }

    fn read_projection(&mut self, line: &mut Line) -> Result<(), ReadError> {
        self.comments.read_projected_variables(line)?;
        match line.token() {
            Token::EndOfLine | Token::Word([b'c' | b'C' | b'#', ..]) => Ok(()),
            _ => Err(line.expected("the end of the 'vp' line").into()),
        }
    }

    /// SATLIB ends a file with `%` and `0`. Anything more would be lost, so it is an error.
    #[cold]
    fn read_trailer(&self, token: Token, line: &mut Line) -> Result<(), ReadError> {
        if token == Token::Number(0) && line.token() == Token::EndOfLine {
            return Ok(());
        }
        Err(line.expected("nothing after the '%' that ends the clauses").into())
    }

    fn begin(&mut self, statement: Statement, line: &Line) -> Result<(), ReadError> {
        if self.is_within_statement() {
            return Err(line.expected("the 0 that ends the line before").into());
        }
        self.statement = statement;
        Ok(())
    }

    fn is_within_statement(&self) -> bool {
        !self.literals.is_empty() || self.statement != Statement::Clause
    }

    #[cold]
    fn note_line_break(&mut self) -> Result<(), ReadError> {
        self.literals.try_reserve(self.literals.len())?;
        if self.statement == Statement::Clause {
            self.first_break.get_or_insert(self.last_line);
            self.body.line_breaks.try_reserve(1)?;
            self.body.line_breaks.push(self.body.clauses.literals().len() + self.literals.len());
        } else {
            self.warn(start_of(self.last_line), "this line has no 0, so it runs on into the next");
        }
        Ok(())
    }

    #[inline]
    fn end_statement(&mut self, line: u64) -> Result<(), ReadError> {
        if !self.is_within_statement() && self.has_all_declared_clauses() {
            self.stray_zeros.get_or_insert((0, line)).0 += 1;
            return Ok(());
        }
        if let Some((count, _)) = self.stray_zeros.take() {
            (0..count).try_for_each(|_| self.body.push(Statement::Clause, &[]))?;
        }
        self.body.push(mem::take(&mut self.statement), &self.literals)?;
        self.literals.clear();
        Ok(())
    }

    #[cold]
    fn has_all_declared_clauses(&self) -> bool {
        let found = (self.body.clauses.len() + self.body.xors) as u64;
        self.header.and_then(|header| header.counts).is_some_and(|counts| found >= counts.clauses)
    }

    fn warn(&mut self, place: Place, cause: impl Into<String>) {
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(place.report(cause));
        }
    }

    fn finish(mut self) -> Result<Document, ReadError> {
        let has_no_zero = self.body.is_empty();
        if self.is_within_statement() {
            self.end_statement(self.last_line)?;
        }
        if self.header.is_none() && self.body.is_empty() {
            return Err(start_of(1).report("the input is empty: no header and no clause").into());
        }
        if let Some((_, line)) = self.stray_zeros {
            self.warn(start_of(line), "ignored a lone 0 after all the declared clauses");
        }
        let split_lines = self.settle_clause_count(has_no_zero)?;
        let num_vars = self.settle_variable_count();
        self.settle_projection(num_vars);
        let multiplier = self.comments.multiplier.as_whole_number();
        let weighting =
            mem::take(&mut self.comments.weights).finish(&self.comments.multiplier, num_vars);
        let declared_auxiliary = self.settle_auxiliary(num_vars);
        let (cnf, queries) = self.body.assemble(num_vars, split_lines)?;
        Ok(Document {
            auxiliary: declared_auxiliary + (cnf.num_vars() - num_vars),
            names: self.comments.names.finish(num_vars),
            projection: self.comments.projection,
            multiplier,
            weighted: weighting.is_some(),
            weighting,
            warnings: self.warnings,
            queries,
            cnf,
        })
    }

    /// Tells whether each line is a clause, with or without its 0.
    fn settle_clause_count(&mut self, has_no_zero: bool) -> Result<bool, ReadError> {
        let (clauses, xors) = (self.body.clauses.len(), self.body.xors);
        let declared = self.header.and_then(|header| Some((header.place, header.counts?.clauses)));
        // Writers disagree on whether the header counts `x` lines.
        let is_declared = |clauses: usize| {
            declared.is_some_and(|(_, count)| [clauses, clauses + xors].contains(&(count as usize)))
        };
        if is_declared(clauses) {
            return Ok(false);
        }
        if let Some(line) = self.first_break {
            let breaks = self.body.line_breaks.len();
            if is_declared(clauses + breaks) {
                let cause = format!(
                    "the closing 0 is missing from {breaks} of the lines, first here; the header's \
                     count matches the lines, so each line was read as a clause"
                );
                self.warn(start_of(line), cause);
                return Ok(true);
            }
            if has_no_zero {
                return Err(start_of(line).report("no clause ends with 0").into());
            }
            self.warn(start_of(line), "this line has no 0, so its clause runs on into the next");
        }
        if let Some((place, declared)) = declared {
            let found = clauses + xors;
            let hint = if (found as u64) < declared { "; is it cut off?" } else { "" };
            let cause =
                format!("the header declares {declared} clauses, but the file has {found}{hint}");
            self.warn(place, cause);
        }
        Ok(false)
    }

    fn settle_variable_count(&mut self) -> u32 {
        let mut largest = self.body.num_vars();
        if let Some(projection) = &mut self.comments.projection {
            projection.sort_unstable();
            projection.dedup();
            largest = largest.max(projection.last().copied().unwrap_or(0));
        }
        let Some(Header { place, counts: Some(counts), .. }) = self.header else { return largest };
        let declared = counts.variables;
        if largest > declared {
            let cause = format!(
                "the header declares {declared} variables, but the file has variable {largest}"
            );
            self.warn(place, cause);
        }
        largest.max(declared)
    }

    /// A projection that was announced and then lost would change the count.
    fn settle_projection(&mut self, num_vars: u32) {
        let listed = self.comments.projection.as_ref().map(Vec::len);
        if let Some(Header {
            place, counts: Some(Counts { projected: declared @ 1.., .. }), ..
        }) = self.header
        {
            if listed.unwrap_or(num_vars as usize) != declared as usize {
                let cause = format!(
                    "the header declares {declared} variables to project on, but the file lists {}",
                    listed.unwrap_or(0)
                );
                self.warn(place, cause);
            }
        } else if let (Some(place), None) = (self.comments.projected_type, listed) {
            self.warn(place, "no variables to project on are listed, so all of them count");
        }
    }

    fn settle_auxiliary(&mut self, num_vars: u32) -> u32 {
        let Some(range) = self.comments.auxiliary.take() else { return 0 };
        if range.last == num_vars.into() && (1..=range.last).contains(&range.first) {
            return (range.last - range.first + 1) as u32;
        }
        self.warn(range.place, "these are not the last variables, so they count as ordinary ones");
        0
    }
}

fn start_of(line: u64) -> Place {
    Place { line, column: 1 }
}
