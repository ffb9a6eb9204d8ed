//! Reading WCNF: each clause starts with its weight, or with `h` if it is hard.

use std::sync::Arc;

use super::number::Number;
use super::{Document, Headroom, miscount};
use crate::dimacs::{Comments, too_many_variables};
use crate::files::{Diagnostic, Input, Line, Place, ReadError, Token};
use crate::linear::{Objective, Problem};
use crate::{Cnf, Control, MAX_VARIABLE};

pub(super) fn read(mut input: Input, control: &mut Control) -> Result<Document, ReadError> {
    let mut reader = Reader::default();
    input.for_each_line(control, |line| reader.read_line(line))?;
    reader.finish()
}

struct Header {
    place: Place,
    variables: u32,
    clauses: u64,
    /// The least weight of a hard clause.
    top: Option<Number>,
}

enum Weight {
    Hard,
    Soft(Number),
}

#[derive(Default)]
struct Reader {
    header: Option<Header>,
    comments: Comments,
    hard: Cnf,
    objective: Objective,
    headroom: Headroom,
    clauses: u64,
    largest: u32,
    /// The number of variables in the statistics that the MaxSAT Evaluation puts in comments.
    announced: Option<u32>,
    /// Of the clause that has not met its 0 yet.
    weight: Option<Weight>,
    literals: Vec<i32>,
    last_line: u64,
    /// The first line whose clause goes on in another.
    first_break: Option<u64>,
}

impl Reader {
    #[inline]
    fn read_line(&mut self, line: &mut Line) -> Result<(), ReadError> {
        let mut token = line.token();
        match token {
            Token::Word(b"c" | b"C") => return self.read_comment(line),
            Token::Word([b'c' | b'C', ..]) => return Ok(()),
            Token::Word(b"p" | b"P") => return self.read_header(line),
            Token::Number(number) if number != 0 && self.weight.is_some() => {
                self.first_break.get_or_insert(self.last_line);
                self.literals.try_reserve(self.literals.len())?;
            }
            _ => {}
        }
        loop {
            match token {
                Token::EndOfLine | Token::Word(b"c" | b"C" | [b'#', ..]) => return Ok(()),
                _ if self.weight.is_none() => self.weight = Some(self.weight_of(token, line)?),
                Token::Number(0) => self.end_clause()?,
                Token::Number(literal) if literal.unsigned_abs() <= MAX_VARIABLE.into() => {
                    self.largest = self.largest.max(literal.unsigned_abs() as u32);
                    self.literals.push(literal as i32);
                }
                Token::Number(_) => return Err(too_many_variables(line)),
                Token::Word(b"h" | b"H") => {
                    return Err(line.expected("the 0 that ends the clause before").into());
                }
                Token::Word(_) => return Err(line.expected("a literal").into()),
            }
            self.last_line = line.number();
            token = line.token();
        }
    }

    #[inline]
    fn weight_of(&self, token: Token, line: &Line) -> Result<Weight, ReadError> {
        if matches!(token, Token::Word(b"h" | b"H")) {
            return Ok(Weight::Hard);
        }
        let weight = whole_number(token, line, "'h' or a weight, a whole number from 0")?;
        let top = self.header.as_ref().and_then(|header| header.top.as_ref());
        Ok(if top.is_some_and(|top| weight >= *top) { Weight::Hard } else { Weight::Soft(weight) })
    }

    #[inline]
    fn end_clause(&mut self) -> Result<(), ReadError> {
        if let Some(Weight::Soft(weight)) = self.weight.take() {
            self.headroom.take(Headroom::TERM + size_of_val(&self.literals[..]))?;
            self.objective.add_soft(weight.into(), &self.literals);
        } else {
            self.hard.reserve(1, self.literals.len())?;
            self.hard.push(&self.literals).expect("the literals were checked");
        }
        self.clauses += 1;
        self.literals.clear();
        Ok(())
    }

    fn read_comment(&mut self, line: &mut Line) -> Result<(), ReadError> {
        if let Some(count) = line.clone().rest().strip_prefix(b"\"nvars\":") {
            let count = String::from_utf8_lossy(count).trim_matches([' ', ',']).parse();
            self.announced = count.ok().filter(|&count| count <= MAX_VARIABLE);
        }
        self.comments.read(line)
    }

    #[cold]
    fn read_header(&mut self, line: &mut Line) -> Result<(), ReadError> {
        let place = line.place();
        if !matches!(line.token(), Token::Word(name) if name.eq_ignore_ascii_case(b"wcnf")) {
            return Err(line.expected("'wcnf'").into());
        }
        let variables = match line.token() {
            Token::Number(count) if count > MAX_VARIABLE.into() => Err(too_many_variables(line)),
            Token::Number(count @ 0..) => Ok(count as u32),
            _ => Err(line.expected("the number of variables").into()),
        }?;
        let Token::Number(clauses @ 0..) = line.token() else {
            return Err(line.expected("the number of clauses").into());
        };
        let is_end = |token| matches!(token, Token::EndOfLine | Token::Word(b"c" | [b'#', ..]));
        let top = match line.token() {
            token if is_end(token) => None,
            token => Some(whole_number(token, line, "the weight of hard clauses")?),
        };
        if top.is_some() && !is_end(line.token()) {
            return Err(line.expected("the end of the header").into());
        }
        match &self.header {
            Some(first) if first.top == top => {}
            Some(first) => {
                let cause =
                    format!("this header differs from the one on line {}", first.place.line);
                return Err(place.report(cause).into());
            }
            None if self.clauses > 0 || self.weight.is_some() => {
                return Err(place.report("the header must come before the clauses").into());
            }
            None => self.header = Some(Header { place, variables, clauses: clauses as u64, top }),
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Document, ReadError> {
        let mut warnings = Vec::new();
        if self.weight.is_some() {
            self.end_clause()?;
            warnings.push(at_line(self.last_line, "the last clause has no 0; is it cut off?"));
        }
        // The next weight would pass for a literal, so only the header's count can vouch for this.
        let declared = self.header.as_ref().map(|header| header.clauses);
        if let Some(line) = self.first_break.filter(|_| declared != Some(self.clauses)) {
            return Err(at_line(line, "this clause does not end with 0").into());
        }
        let mut num_vars = self.largest;
        if let Some(Header { place, variables, clauses, .. }) = self.header {
            if clauses != self.clauses {
                warnings.push(place.report(miscount("clauses", clauses, self.clauses)));
            }
            if variables < num_vars {
                warnings.push(place.report(miscount(
                    "variables",
                    variables.into(),
                    num_vars.into(),
                )));
            }
            num_vars = num_vars.max(variables);
        } else if self.clauses == 0 && self.announced.is_none() {
            warnings.push(at_line(1, "the input is empty: no header and no clause"));
        } else {
            num_vars = num_vars.max(self.announced.unwrap_or(0));
        }
        self.hard.declare_vars(num_vars).expect("the count was checked");
        Ok(Document {
            problem: Problem { cnf: Arc::new(self.hard), ..Problem::default() },
            objective: Some(self.objective),
            names: self.comments.into_names(num_vars),
            warnings,
            ..Document::default()
        })
    }
}

#[inline]
fn whole_number(token: Token, line: &Line, wanted: &str) -> Result<Number, ReadError> {
    match token {
        Token::Number(value @ 0..Number::SMALL_LIMIT) => Ok(Number::Small(value)),
        Token::Number(0..) => {
            let digits = line.spelling();
            Number::parse(digits.strip_prefix(b"+").unwrap_or(digits), || line.place())
        }
        _ => Err(line.expected(wanted).into()),
    }
}

fn at_line(line: u64, cause: &str) -> Diagnostic {
    Place { line, column: 1 }.report(cause)
}
