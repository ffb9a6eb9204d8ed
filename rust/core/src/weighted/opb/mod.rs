//! Reading OPB and WBO: statements that end in `;`, each a sum of weighted products of literals.

mod builder;
mod lexer;
mod variables;

use std::mem;

use builder::{Builder, Goal};
use lexer::{Comparison, Lexer, Symbol};

use super::number::Number;
use super::{Document, miscount};
use crate::Control;
use crate::dimacs::Comments;
use crate::files::{Input, Line, Place, ReadError, Token};

pub(super) fn read(mut input: Input, control: &mut Control) -> Result<Document, ReadError> {
    let mut reader = Reader::default();
    input.for_each_line(control, |line| reader.read_line(line))?;
    reader.finish()
}

/// The place in a statement, named by what came last. Statements may span lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Start,
    Keyword,
    /// The `:` of an objective, or the `]` of a cost.
    Opening,
    Sign,
    Weight,
    /// `~` or `*`.
    Prefix,
    Literal,
    Comparison,
    BoundSign,
    Bound,
    Bracket,
    Cost,
    /// `soft:`
    Soft,
}

#[derive(Default)]
struct Reader {
    builder: Builder,
    comments: Comments,
    /// The place of `* #variable= 5 #constraint= 4`, and those two numbers.
    header: Option<(Place, u64, Option<u64>)>,
    constraints: u64,
    state: State,
    /// The line on which the statement began.
    first_line: u64,
    /// Set while the statement is `min:`, `max:` or `soft:`.
    goal: Option<Goal>,
    cost: Option<Number>,
    comparison: Option<Comparison>,
    is_negative: bool,
    is_negated: bool,
    /// The weight of the term, or the bound.
    number: Option<Number>,
    factors: Vec<i32>,
}

impl Reader {
    fn read_line(&mut self, line: &mut Line) -> Result<(), ReadError> {
        let number = line.number();
        let mut lexer = Lexer::new(line.whole(), number);
        let mut is_first = true;
        loop {
            match lexer.symbol() {
                Symbol::EndOfLine => return Ok(()),
                Symbol::Mark(b'*') if is_first || self.state == State::Start => {
                    return self.read_comment(&lexer);
                }
                symbol => {
                    if self.state == State::Start {
                        self.first_line = number;
                    }
                    self.state = self.step(symbol, &lexer)?;
                }
            }
            is_first = false;
        }
    }

    #[inline]
    fn step(&mut self, symbol: Symbol, lexer: &Lexer) -> Result<State, ReadError> {
        use State as S;
        let parse = |digits| Number::parse(digits, || lexer.place());
        let may_end_sum = matches!(self.state, S::Opening | S::Literal)
            || self.state == S::Weight && self.goal.is_some();
        Ok(match (self.state, symbol) {
            (S::Start, Symbol::Name(word)) if lexer.rest().trim_ascii_start().starts_with(b":") => {
                self.goal = Some(self.builder.begin_goal(word, lexer)?);
                S::Keyword
            }
            (S::Keyword, _) if self.goal == Some(Goal::Soft) => S::Soft,
            (S::Keyword, _) => S::Opening,
            (S::Start, Symbol::Mark(b'[')) => {
                self.builder.allow_soft(lexer)?;
                S::Bracket
            }
            (S::Bracket | S::Soft, Symbol::Mark(b'+')) => self.state,
            (S::Bracket, Symbol::Digits(digits)) => {
                self.cost = Some(parse(digits)?);
                S::Cost
            }
            (S::Cost, Symbol::Mark(b']')) => S::Opening,
            (_, Symbol::Mark(sign @ (b'+' | b'-'))) if may_end_sum || self.state == S::Start => {
                self.end_term()?;
                self.is_negative = sign == b'-';
                S::Sign
            }
            // As programs write it that join their terms with ` + `.
            (S::Sign, Symbol::Mark(b'-')) if !mem::replace(&mut self.is_negative, true) => S::Sign,
            (S::Start | S::Opening | S::Sign | S::Literal, Symbol::Digits(digits)) => {
                self.end_term()?;
                self.number = Some(parse(digits)?.negated_if(self.is_negative));
                S::Weight
            }
            (S::Weight | S::Literal, Symbol::Mark(b'*')) => S::Prefix,
            (
                S::Start | S::Opening | S::Sign | S::Weight | S::Prefix | S::Literal,
                Symbol::Mark(b'~'),
            ) => {
                self.is_negated ^= true;
                S::Prefix
            }
            (
                S::Start | S::Opening | S::Sign | S::Weight | S::Prefix | S::Literal,
                Symbol::Name(name),
            ) => {
                let variable = self.builder.variables.number_of(name, || lexer.place())?;
                self.factors.push(if mem::take(&mut self.is_negated) {
                    -variable
                } else {
                    variable
                });
                S::Literal
            }
            (S::Start | S::Opening | S::Literal, Symbol::Comparison(comparison))
                if self.goal.is_none() =>
            {
                self.end_term()?;
                self.comparison = Some(comparison);
                S::Comparison
            }
            (S::Comparison, Symbol::Mark(sign @ (b'+' | b'-'))) => {
                self.is_negative = sign == b'-';
                S::BoundSign
            }
            (S::Comparison | S::BoundSign | S::Soft, Symbol::Digits(digits)) => {
                self.number = Some(parse(digits)?.negated_if(mem::take(&mut self.is_negative)));
                S::Bound
            }
            (S::Bound | S::Soft, Symbol::Mark(b';')) => {
                match (self.comparison.take(), self.number.take()) {
                    (Some(comparison), Some(bound)) => {
                        self.constraints += 1;
                        self.builder.end_constraint(comparison, bound, self.cost.take())?;
                    }
                    (_, top) => (self.builder.top, self.goal) = (top.map(Into::into), None),
                }
                S::Start
            }
            (_, Symbol::Mark(b';')) if may_end_sum && self.goal.is_some() => {
                self.end_term()?;
                self.goal = None;
                S::Start
            }
            _ => return Err(lexer.expected(self.wanted()).into()),
        })
    }

    fn wanted(&self) -> &'static str {
        match self.state {
            State::Start | State::Keyword => "a constraint such as '+2 x1 +1 x2 >= 2 ;'",
            State::Opening | State::Literal if self.goal.is_some() => {
                "a term, or the ';' that ends the objective"
            }
            State::Opening | State::Literal => "a term or a comparison",
            State::Sign => "a weight, a whole number",
            State::Weight | State::Prefix => "a variable",
            State::Comparison | State::BoundSign => "a bound, a whole number",
            State::Bound => "';'",
            State::Bracket => "a cost, a whole number from 0",
            State::Cost => "']'",
            State::Soft => "the top cost or ';'",
        }
    }

    #[inline]
    fn end_term(&mut self) -> Result<(), ReadError> {
        if self.number.is_none() && self.factors.is_empty() {
            return Ok(());
        }
        let unit = Number::Small(1).negated_if(mem::take(&mut self.is_negative));
        let weight = self.number.take().unwrap_or(unit);
        match self.goal {
            Some(_) => self.builder.add_to_objective(weight, &mut self.factors)?,
            None => self.builder.add_to_constraint(weight, &mut self.factors)?,
        }
        self.factors.clear();
        Ok(())
    }

    /// Apart from the header, only satcore's own comments mean something: they name variables.
    #[cold]
    fn read_comment(&mut self, lexer: &Lexer) -> Result<(), ReadError> {
        let text = lexer.rest();
        let count_after = |label: &[u8]| {
            let start = text.windows(label.len()).position(|window| window == label)?;
            match Line::first_of(&text[start + label.len()..], 1).token() {
                Token::Number(count @ 0..) => Some(count as u64),
                _ => None,
            }
        };
        if let (None, Some(variables)) = (self.header, count_after(b"#variable=")) {
            self.header = Some((lexer.place(), variables, count_after(b"#constraint=")));
        } else if self.comments.is_versioned() || text.starts_with(b" satcore format") {
            self.comments.read(&mut Line::first_of(text, lexer.place().line))?;
        }
        Ok(())
    }

    fn finish(self) -> Result<Document, ReadError> {
        if self.state != State::Start {
            let place = Place { line: self.first_line, column: 1 };
            return Err(place.report("this statement has no ';'; is the file cut off?").into());
        }
        if self.header.is_none() && self.first_line == 0 {
            let place = Place { line: 1, column: 1 };
            return Err(place.report("the input is empty: no header and no constraint").into());
        }
        let declared = self.header.map(|(place, variables, _)| (place, variables));
        let mut document = self.builder.finish(declared)?;
        if !document.spells_names {
            document.names = self.comments.into_names(document.num_visible());
        }
        if let Some((place, variables, constraints)) = self.header {
            let found = document.num_visible().into();
            if variables < found {
                document.warnings.push(place.report(miscount("variables", variables, found)));
            }
            if let Some(declared) = constraints.filter(|&count| count != self.constraints) {
                let cause = miscount("constraints", declared, self.constraints);
                document.warnings.push(place.report(cause));
            }
        }
        Ok(document)
    }
}
