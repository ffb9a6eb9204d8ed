//! Reading DIMACS line by line, and holding what was read against the header.

use std::mem;

use super::Document;
use super::body::{Body, Statement};
use super::counting::CountingLines;
use super::header::{Header, QDIMACS, refuse, unknown_word};
use crate::base::Control;
use crate::formats::clauses::too_many_variables;
use crate::formats::comments::Comments;
use crate::formats::doubts::{Doubts, Strictness};
use crate::io::{Diagnostic, Input, Line, Place, ReadError, Token};
use crate::problem::MAX_VARIABLE;

const RUNS_ON: &str = "this line has no 0, so it runs on into the next";

pub fn read(
    mut input: Input,
    strictness: Strictness,
    control: &mut Control,
) -> Result<Document, ReadError> {
    let mut reader = Reader { doubts: Doubts::new(strictness), ..Reader::default() };
    input.for_each_line(control, |line| reader.read_line(line))?;
    reader.finish(input.unended_line())
}

#[derive(Default)]
struct Reader {
    /// Of several, the largest counts.
    header: Option<Header>,
    /// A header that disputes the number of variables.
    rival_header: Option<Place>,
    /// A header after clauses, as in joined files: its place, the clauses before it, and its count.
    later_header: Option<(Place, u64, u64)>,
    body: Body,
    comments: Comments,
    counting: CountingLines,
    doubts: Doubts,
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
                Token::Word(word) => return self.reject(word, line, false),
            }
            token = line.token();
        }
    }

    /// Handles a line that starts with a word, and tells whether literals follow.
    #[inline(never)]
    fn read_keyword(&mut self, word: &[u8], line: &mut Line) -> Result<bool, ReadError> {
        match word {
            b"c" | b"C" | b"cind" | b"cp" => {
                if word.len() > 1 {
                    line.reread_from(1);
                }
                let first = line.token();
                if !self.comments.read(first, line)? {
                    self.counting.read_comment(first, line, &mut self.doubts)?;
                }
            }
            b"cr" => self.counting.read_comment(Token::Word(word), line, &mut self.doubts)?,
            [b'c' | b'C' | b'#', ..] => {}
            [b'%', ..] => self.after_trailer |= word == b"%" && line.rest().is_empty(),
            b"p" | b"P" => self.read_header(line)?,
            b"vp" | b"VP" => self.counting.read_projection_line(line)?,
            b"w" | b"W" => (self.counting.read_weight_line(line))
                .or_else(|fault| self.doubts.excuse(fault.into(), line.is_at_end_of_input()))?,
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
            _ => self.reject(word, line, true)?,
        }
        Ok(false)
    }

    #[cold]
    fn reject(&mut self, word: &[u8], line: &Line, starts_line: bool) -> Result<(), ReadError> {
        self.doubts.excuse(unknown_word(line, word, starts_line), line.is_at_end_of_input())
    }

    fn read_header(&mut self, line: &mut Line) -> Result<(), ReadError> {
        let header = match Header::parse(line) {
            Ok(header) => header,
            Err(error) => return self.doubts.excuse(error, line.is_at_end_of_input()),
        };
        let Some(first) = &mut self.header else {
            self.header = Some(header);
            return Ok(());
        };
        if first.counts != header.counts {
            let cause = format!("this header differs from the one on line {}", first.place.line);
            self.doubts.warn(header.place.report(cause))?;
        }
        let Some(new) = header.counts else { return Ok(()) };
        let counts = first.counts.get_or_insert(new);
        if !self.body.is_empty() {
            self.later_header = Some((header.place, self.body.len(), new.clauses));
        } else if counts.variables != new.variables {
            self.rival_header = Some(header.place);
        }
        counts.variables = counts.variables.max(new.variables);
        counts.clauses = counts.clauses.max(new.clauses);
        counts.projected = counts.projected.max(new.projected);
        Ok(())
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
        (self.statement, self.last_line) = (statement, line.number());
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
            self.doubts.refuse(Diagnostic::at_line(self.last_line, RUNS_ON))?;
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
        self.declared_clauses().is_some_and(|(_, declared)| self.body.len() >= declared)
    }

    fn declared_clauses(&self) -> Option<(Place, u64)> {
        self.header.and_then(|header| Some((header.place, header.counts?.clauses)))
    }

    /// `unended_line` is the last line, if it has no line end.
    fn finish(mut self, unended_line: Option<u64>) -> Result<Document, ReadError> {
        let has_no_zero = self.body.is_empty();
        let open_line = self.is_within_statement().then_some(self.last_line);
        if open_line.is_some() {
            self.end_statement(self.last_line)?;
        }
        if self.header.is_none() && self.body.is_empty() {
            let cause = "the input is empty or cut off: it has no header and no clause";
            return Err(Diagnostic::at_line(1, cause).into());
        }
        // Its last number may be half of a longer one.
        if let Some(line) =
            open_line.filter(|_| open_line == unended_line).or(self.counting.unclosed_line)
        {
            self.doubts
                .cut_off(Diagnostic::at_line(line, "the last line has no 0 and no line end"))?;
        }
        let split_lines = self.settle_clause_count(has_no_zero, open_line)?;
        if let Some((_, line)) = self.stray_zeros {
            self.doubts.warn(Diagnostic::at_line(
                line,
                "ignored a lone 0 after all the declared clauses",
            ))?;
        }
        let num_vars = self.settle_variable_count()?;
        let declared_auxiliary = self.settle_auxiliary(num_vars)?;
        let definitions = self.settle_definitions(num_vars - declared_auxiliary)?;
        let counting = self.counting.finish(self.header, num_vars, &mut self.doubts)?;
        let (cnf, queries) = self.body.assemble(num_vars, split_lines)?;
        Ok(Document {
            auxiliary: declared_auxiliary + (cnf.num_vars() - num_vars),
            names: self.comments.into_names(num_vars),
            warnings: self.doubts.warnings,
            definitions,
            counting,
            queries,
            cnf,
        })
    }

    /// Tells whether each line is a clause, with or without its 0. `open_line` is that of the last
    /// statement, if it has no 0.
    fn settle_clause_count(
        &mut self,
        has_no_zero: bool,
        open_line: Option<u64>,
    ) -> Result<bool, Diagnostic> {
        let (clauses, xors) = (self.body.clauses.len(), self.body.xors);
        let (declared, breaks) = (self.declared_clauses(), self.body.line_breaks.len());
        // Writers disagree on whether the header counts `x` lines.
        let is_declared = |clauses: usize| {
            declared.is_some_and(|(_, count)| [clauses, clauses + xors].contains(&(count as usize)))
        };
        let lacks_zero = |line| Diagnostic::at_line(line, "the last clause has no 0");
        if is_declared(clauses) {
            // Where clauses span lines, a line end does not show that one is whole.
            if let Some(line) = open_line.filter(|_| breaks > 0) {
                self.doubts.cut_off(lacks_zero(line))?;
            }
            return Ok(false);
        }
        if let Some(line) = self.first_break.filter(|_| is_declared(clauses + breaks)) {
            let cause = format!(
                "the closing 0 is missing from {breaks} of the lines, first here; the header's \
                 count matches the lines, so each line was read as a clause"
            );
            return self.doubts.warn(Diagnostic::at_line(line, cause)).map(|()| true);
        }
        if let Some((place, count)) = declared {
            // Too few without the `x` lines may be all that is left of a file that does not count them.
            let found = if self.body.len() > count { clauses as u64 } else { self.body.len() };
            self.doubts.compare(place, "clauses", count, found)?;
            let empty = self.body.clauses.clauses().filter(|clause| clause.is_empty()).count();
            if is_declared(clauses - empty) {
                let cause = "a lone 0 is an empty clause, but the header's count leaves it out";
                self.doubts.refuse(place.report(cause))?;
            }
        }
        if let Some((place, before, count)) = self.later_header
            && self.body.len() < before + count
        {
            self.doubts.compare(place, "clauses", count, self.body.len() - before)?;
        }
        if let Some(line) = self.first_break {
            let cause = if has_no_zero { "no clause ends with 0" } else { RUNS_ON };
            self.doubts.refuse(Diagnostic::at_line(
                line,
                format!("{cause}, and no header's count confirms it"),
            ))?;
        } else if let Some(line) = open_line {
            self.doubts.cut_off(lacks_zero(line))?;
        }
        Ok(has_no_zero)
    }

    fn settle_variable_count(&mut self) -> Result<u32, Diagnostic> {
        let largest = self.body.num_vars();
        let declared =
            self.header.and_then(|header| Some((header.place, header.counts?.variables)));
        let Some((place, declared)) = declared else {
            return self.counting.settle_variables(largest, false, &mut self.doubts);
        };
        if largest > declared {
            self.doubts.warn(place.report(format!(
                "the header declares {declared} variables, but the file has variable {largest}"
            )))?;
        } else if let Some(rival) = self.rival_header.filter(|_| largest < declared) {
            self.doubts.refuse(rival.report("the headers disagree on the number of variables"))?;
        }
        self.counting.settle_variables(largest.max(declared), true, &mut self.doubts)
    }

    fn settle_auxiliary(&mut self, num_vars: u32) -> Result<u32, Diagnostic> {
        let Some(range) = self.comments.auxiliary.take() else { return Ok(0) };
        if range.last == num_vars.into() && (1..=range.last).contains(&range.first) {
            return Ok((range.last - range.first + 1) as u32);
        }
        let cause = "these are not the last variables, so they would count as ordinary ones";
        self.doubts.refuse(range.place.report(cause)).map(|()| 0)
    }

    fn settle_definitions(&mut self, num_visible: u32) -> Result<Vec<(u32, u32)>, Diagnostic> {
        let mut runs = Vec::new();
        for range in &self.comments.definitions {
            if range.last <= num_visible.into() && (1..=range.last).contains(&range.first) {
                runs.push((range.first as u32, range.last as u32));
            } else {
                let cause = format!("these definitions are no range within 1 to {num_visible}");
                self.doubts.refuse(range.place.report(cause))?;
            }
        }
        Ok(runs)
    }
}
