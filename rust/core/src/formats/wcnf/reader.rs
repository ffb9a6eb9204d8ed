//! Reading WCNF: each clause starts with its weight, or with `h` if it is hard.

use std::sync::Arc;

use num_bigint::BigInt;

use super::fractions::Fractions;
use crate::base::Control;
use crate::formats::clauses::{read_counts, too_many_variables};
use crate::formats::comments::{Comments, is_for_counting};
use crate::formats::doubts::{Doubts, Strictness};
use crate::formats::instance::{Headroom, Instance};
use crate::formats::numbers::{Number, Ratio};
use crate::io::{Diagnostic, Input, Line, Place, ReadError, Token};
use crate::problem::{Cnf, MAX_VARIABLE, Objective, Problem};

pub fn read(
    mut input: Input,
    strictness: Strictness,
    control: &mut Control,
) -> Result<Instance, ReadError> {
    let mut reader = Reader { doubts: Doubts::new(strictness), ..Reader::default() };
    input.for_each_line(control, |line| {
        (reader.read_line(line))
            .or_else(|error| reader.doubts.excuse(error, line.is_at_end_of_input()))
    })?;
    reader.finish(input.unended_line())
}

struct Header {
    place: Place,
    variables: u32,
    clauses: u64,
    /// The least weight of a hard clause.
    top: Option<Weight>,
}

#[derive(PartialEq)]
enum Weight {
    Hard,
    Whole(Number),
    Fraction(Box<Ratio>),
}

impl Weight {
    #[inline]
    fn read(token: Token, line: &Line, wanted: &str) -> Result<Self, ReadError> {
        Ok(match token {
            Token::Number(value @ 0..Number::SMALL_LIMIT) => Self::Whole(Number::Small(value)),
            Token::Number(0..) => {
                let digits = line.spelling();
                let digits = digits.strip_prefix(b"+").unwrap_or(digits);
                Self::Whole(Number::parse(digits, || line.place())?)
            }
            _ => {
                Self::Fraction(Fractions::parse(line).ok_or_else(|| line.expected(wanted))?.into())
            }
        })
    }

    #[inline]
    fn reaches(&self, top: &Self) -> bool {
        match (self, top) {
            (Self::Whole(weight), Self::Whole(top)) => weight >= top,
            _ => (self.ratio().zip(top.ratio())).is_none_or(|(own, top)| {
                own.0 * BigInt::from(top.1) >= top.0 * BigInt::from(own.1)
            }),
        }
    }

    #[cold]
    fn ratio(&self) -> Option<Ratio> {
        match self {
            Self::Hard => None,
            Self::Whole(number) => Some((number.clone().into(), 1u8.into())),
            Self::Fraction(ratio) => Some((**ratio).clone()),
        }
    }
}

/// The counts that the MaxSAT Evaluation puts in comments, in place of a header.
#[derive(Default)]
struct Statistics {
    variables: Option<(Place, u64)>,
    clauses: Option<(Place, u64)>,
    hard: Option<(Place, u64)>,
    soft: Option<(Place, u64)>,
}

#[derive(Default)]
struct Reader {
    header: Option<Header>,
    comments: Comments,
    hard: Cnf,
    objective: Objective,
    headroom: Headroom,
    clauses: u64,
    /// How many there should be if a later header starts a file that was joined on.
    joined_clauses: u64,
    largest: u32,
    statistics: Statistics,
    fractions: Fractions,
    count_fault: Option<Diagnostic>,
    doubts: Doubts,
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
            Token::Word(b"w") if self.weight.is_none() => {
                let cause = "this is the weight of a literal in a count; such a file needs 'p cnf'";
                return Err(line.place().report(cause).into());
            }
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
                _ if self.weight.is_none() => self.read_weight(token, line)?,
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

    #[inline(always)]
    fn read_weight(&mut self, token: Token, line: &Line) -> Result<(), ReadError> {
        let top = self.header.as_ref().and_then(|header| header.top.as_ref());
        self.weight = Some(match (token, top) {
            (Token::Word(b"h" | b"H"), _) => Weight::Hard,
            (Token::Number(weight), Some(Weight::Whole(Number::Small(top)))) if weight >= *top => {
                Weight::Hard
            }
            _ => match Weight::read(token, line, "'h' or a weight, a number from 0")? {
                weight if top.is_some_and(|top| weight.reaches(top)) => Weight::Hard,
                weight => weight,
            },
        });
        Ok(())
    }

    #[inline]
    fn end_clause(&mut self) -> Result<(), ReadError> {
        let cost = match self.weight.take() {
            Some(Weight::Whole(weight)) => Some(weight.into()),
            Some(Weight::Fraction(ratio)) => {
                let index = self.clauses as usize - self.hard.len();
                Some(self.fractions.take(index, *ratio, self.last_line)?)
            }
            _ => None,
        };
        if let Some(cost) = cost {
            self.headroom.take(Headroom::TERM + size_of_val(&self.literals[..]))?;
            self.objective.add_soft(cost, &self.literals);
        } else {
            self.hard.reserve(1, self.literals.len())?;
            self.hard.push(&self.literals).expect("the literals were checked");
        }
        self.clauses += 1;
        self.literals.clear();
        Ok(())
    }

    fn read_comment(&mut self, line: &mut Line) -> Result<(), ReadError> {
        let first = line.token();
        let statistic = match first {
            Token::Word(b"\"nvars\":") => &mut self.statistics.variables,
            Token::Word(b"\"ncls\":") => &mut self.statistics.clauses,
            Token::Word(b"\"nhards\":") => &mut self.statistics.hard,
            Token::Word(b"\"nsofts\":") => &mut self.statistics.soft,
            _ if is_for_counting(first, line) => {
                let cause = "a projection, a weight or a factor of a count has no meaning in WCNF";
                self.count_fault.get_or_insert_with(|| line.place().report(cause));
                return Ok(());
            }
            _ => return Ok(self.comments.read(first, line).map(drop)?),
        };
        let place = line.place();
        // The same names recur in nested statistics.
        if let Ok(count) = String::from_utf8_lossy(line.rest()).trim_end_matches(',').parse() {
            statistic.get_or_insert((place, count));
        }
        Ok(())
    }

    #[cold]
    fn read_header(&mut self, line: &mut Line) -> Result<(), ReadError> {
        let place = line.place();
        if !matches!(line.token(), Token::Word(name) if name.eq_ignore_ascii_case(b"wcnf")) {
            return Err(line.expected("'wcnf'").into());
        }
        let (variables, clauses) = read_counts(line)?;
        let is_end = |token| matches!(token, Token::EndOfLine | Token::Word(b"c" | [b'#', ..]));
        let top = match line.token() {
            token if is_end(token) => None,
            token => Some(Weight::read(token, line, "the weight of hard clauses")?),
        };
        if top.is_some() && !is_end(line.token()) {
            return Err(line.expected("the end of the header").into());
        }
        match &mut self.header {
            Some(first) if first.top == top => {
                first.variables = first.variables.max(variables);
                first.clauses = first.clauses.max(clauses);
                self.joined_clauses = self.clauses.saturating_add(clauses);
            }
            Some(first) => {
                let cause =
                    format!("this header differs from the one on line {}", first.place.line);
                return Err(place.report(cause).into());
            }
            None if self.clauses > 0 || self.weight.is_some() => {
                return Err(place.report("the header must come before the clauses").into());
            }
            None => self.header = Some(Header { place, variables, clauses, top }),
        }
        Ok(())
    }

    /// `unended_line` is the last line, if it has no line end.
    fn finish(mut self, unended_line: Option<u64>) -> Result<Instance, ReadError> {
        let is_open = self.weight.is_some();
        if is_open {
            self.end_clause()?;
        }
        let is_confirmed = self.settle_clause_count()?;
        let is_whole_line = unended_line != Some(self.last_line) && self.first_break.is_none();
        if is_open && !(is_confirmed && is_whole_line) {
            self.doubts.cut_off(Diagnostic::at_line(self.last_line, "the last clause has no 0"))?;
        }
        // The next weight would pass for a literal, so only a count can vouch for this.
        if let Some(line) = self.first_break.filter(|_| !is_confirmed) {
            self.doubts.refuse(Diagnostic::at_line(line, "this clause does not end with 0"))?;
        }
        let declared = match &self.header {
            Some(header) if header.variables < self.largest => {
                let (declared, found) = (header.variables.into(), self.largest.into());
                self.doubts.compare(header.place, "variables", declared, found).map(|()| 0)?
            }
            Some(header) => header.variables,
            None => match self.statistics.variables {
                Some((_, count)) if count <= MAX_VARIABLE.into() => count as u32,
                _ => 0,
            },
        };
        let num_vars = self.largest.max(declared);
        self.hard.declare_vars(num_vars).expect("the count was checked");
        let (objective, scale) = self.fractions.make_whole(self.objective)?;
        Ok(Instance {
            problem: Problem { cnf: Arc::new(self.hard), ..Problem::default() },
            objective: Some(objective),
            scale,
            count_fault: self.count_fault,
            names: self.comments.into_names(num_vars),
            warnings: self.doubts.warnings,
            ..Instance::default()
        })
    }

    /// Tells whether the file declares exactly the clauses that it has.
    fn settle_clause_count(&mut self) -> Result<bool, Diagnostic> {
        if let Some(header) = &self.header {
            if header.clauses == self.clauses {
                return Ok(true);
            }
            let declared = header.clauses.max(self.joined_clauses);
            self.doubts.compare(header.place, "clauses", declared, self.clauses)?;
            return Ok(declared == self.clauses);
        }
        let hard = self.hard.len() as u64;
        let counts = [
            ("hard clauses", self.statistics.hard, hard),
            ("soft clauses", self.statistics.soft, self.clauses - hard),
            ("clauses", self.statistics.clauses, self.clauses),
        ];
        for (things, stated, found) in counts {
            if let Some((place, count)) = stated.filter(|&(_, count)| found < count) {
                self.doubts.compare(place, things, count, found)?;
            }
        }
        let [has_hard, has_soft, has_all] =
            counts.map(|(_, stated, found)| stated.is_some_and(|(_, count)| count == found));
        let is_confirmed = has_hard && has_soft || has_all;
        if self.clauses == 0 && !is_confirmed {
            self.doubts.cut_off(Diagnostic::at_line(
                1,
                "the input is empty: it has no header and no clause",
            ))?;
        }
        Ok(is_confirmed)
    }
}
