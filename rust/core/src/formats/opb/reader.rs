//! Reading OPB and WBO: statements that end in `;`, each a sum of weighted products of literals.

use std::collections::BTreeMap;
use std::mem;

use super::builder::{Builder, Goal};
use super::comments::OpbComments;
use super::lexer::{Comparison, Lexer, Symbol, operands};
use super::variables::number_in;
use crate::base::Control;
use crate::formats::doubts::{Doubts, Strictness};
use crate::formats::instance::Instance;
use crate::formats::numbers::Number;
use crate::io::{Diagnostic, Input, Line, Place, ReadError};

const AMBIGUOUS_HYPHEN: &str = "a '-' after this name may be a minus or part of the name; put \
                                blanks around a minus, or the name in double quotes";

pub fn read(
    mut input: Input,
    strictness: Strictness,
    control: &mut Control,
) -> Result<Instance, ReadError> {
    let mut reader = Reader { doubts: Doubts::new(strictness), ..Reader::default() };
    input.for_each_line(control, |line| reader.read_line(line))?;
    reader.finish()
}

/// The place in a statement, named by what came last. Statements may span lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Start,
    /// A word that a `:` follows.
    Keyword,
    /// A label, the `:` of an objective, or the `]` of a cost.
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
    /// Within `preserved: x1 x2 ;`, which tells a proof checker what a proof may not redefine.
    Preserved,
}

#[derive(Default)]
struct Reader {
    builder: Builder,
    comments: OpbComments,
    doubts: Doubts,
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
    /// The first hyphen after a name that was read as a minus, and whether any was read otherwise.
    first_minus: Option<Place>,
    has_hyphenated_name: bool,
    /// The hyphenated names that could also be differences.
    differences: BTreeMap<Box<[u8]>, Place>,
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
                    return Ok(self.comments.read(&lexer, &mut self.doubts)?);
                }
                symbol => {
                    if self.state == State::Start {
                        self.first_line = number;
                    }
                    if let Err(error) = self.take(symbol, &mut lexer) {
                        let is_last = line.is_at_end_of_input() && lexer.is_at_open_end();
                        return self.doubts.excuse(error, is_last);
                    }
                }
            }
            is_first = false;
        }
    }

    #[inline(always)]
    fn take<'a>(&mut self, symbol: Symbol<'a>, lexer: &mut Lexer<'a>) -> Result<(), ReadError> {
        self.state = match symbol {
            Symbol::Hyphenated(name) => {
                let name = self.settle_hyphen(name, lexer)?;
                self.step(Symbol::Name(name), lexer)?
            }
            _ => self.step(symbol, lexer)?,
        };
        Ok(())
    }

    /// VeriPB has `-` in names, and sets each term out as `2 a-b`. Elsewhere, as in `a-b`, `2*a-b`
    /// and `2 a-3 b`, and between numbered variables, it is a minus.
    #[cold]
    fn settle_hyphen<'a>(
        &mut self,
        name: &'a [u8],
        lexer: &mut Lexer<'a>,
    ) -> Result<&'a [u8], Diagnostic> {
        let ambiguous = |place: Place| place.report(AMBIGUOUS_HYPHEN);
        let is_term = self.number.is_some() && lexer.is_set_apart();
        if is_term || matches!(self.state, State::Start | State::Preserved) {
            let (whole, mut after) = lexer.joined();
            let is_listed = after.is_before_colon() || self.state == State::Preserved;
            let tail = whole.rsplit(|&byte| byte == b'-').next().unwrap_or_default();
            let is_spaced = !after.rest().starts_with(b"+");
            // Only an objective can have a constant, as in `a-1`.
            let may_subtract =
                self.goal.is_some() || tail.is_empty() || !tail.iter().all(u8::is_ascii_digit);
            let is_numbered = |name| number_in(name).is_some();
            let is_name = match after.symbol() {
                _ if may_subtract && operands(whole).all(is_numbered) => false,
                Symbol::Mark(b'*') => false,
                Symbol::Digits(_) if tail.is_empty() => return Err(ambiguous(lexer.place())),
                Symbol::Name(_) | Symbol::Hyphenated(_) | Symbol::Mark(b'~') => {
                    !tail.iter().all(u8::is_ascii_digit)
                }
                _ => is_spaced,
            };
            if is_listed || is_term && is_name {
                self.has_hyphenated_name |= !is_listed;
                if may_subtract && !is_listed && !self.differences.contains_key(whole) {
                    self.differences.insert(whole.into(), lexer.place());
                }
                *lexer = lexer.joined().1;
                let minus = self.first_minus.filter(|_| !is_listed);
                return minus.map_or(Ok(whole), |place| Err(ambiguous(place)));
            }
        }
        let place = *self.first_minus.get_or_insert_with(|| lexer.place());
        if self.has_hyphenated_name { Err(ambiguous(place)) } else { Ok(name) }
    }

    #[inline(always)]
    fn step(&mut self, symbol: Symbol, lexer: &Lexer) -> Result<State, ReadError> {
        use State as S;
        let parse = |digits| Number::parse(digits, || lexer.place());
        let refuse = |cause: &str| Err(lexer.place().report(cause).into());
        let may_end_sum = matches!(self.state, S::Opening | S::Literal)
            || self.state == S::Weight && self.goal.is_some();
        Ok(match (self.state, symbol) {
            (S::Start, Symbol::Name(word)) if lexer.is_before_colon() => {
                if let Some(goal) = Goal::named(word) {
                    if self.builder.goal.replace(goal).is_some() {
                        return refuse("a file has only one 'min:', 'max:' or 'soft:'");
                    }
                    self.goal = Some(goal);
                }
                if word == b"preserved" { S::Preserved } else { S::Keyword }
            }
            (S::Start, Symbol::Label) => S::Opening,
            (S::Preserved, Symbol::Mark(b':') | Symbol::Name(_)) => S::Preserved,
            (S::Preserved, Symbol::Mark(b';')) => S::Start,
            (S::Keyword, _) if self.goal == Some(Goal::Soft) => S::Soft,
            (S::Keyword, _) => S::Opening,
            (S::Start | S::Opening, Symbol::Mark(b'['))
                if self.goal.is_none() && self.cost.is_none() =>
            {
                if self.builder.goal != Some(Goal::Soft) {
                    return refuse("a soft constraint needs the line 'soft: ;' before it");
                }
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
                let sign = if mem::take(&mut self.is_negated) { -1 } else { 1 };
                self.factors.push(sign * variable);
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
            State::Preserved => "a variable or ';'",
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

    fn finish(mut self) -> Result<Instance, ReadError> {
        if self.state != State::Start {
            self.doubts
                .cut_off(Diagnostic::at_line(self.first_line, "this statement has no ';'"))?;
            // One that lacks more than its `;` is left out.
            _ = self.step(Symbol::Mark(b';'), &Lexer::new(b"", self.first_line));
        }
        let occurs = |name| self.builder.variables.has(name);
        let doubtful = self.differences.iter().filter(|(name, _)| operands(name).all(occurs));
        if let Some((_, place)) = doubtful.min_by_key(|(_, place)| place.line) {
            return Err(place.report(AMBIGUOUS_HYPHEN).into());
        }
        let OpbComments { variables, constraints, names } = self.comments;
        if let Some((place, declared)) = constraints {
            self.doubts.compare(place, "constraints", declared, self.constraints)?;
        } else if self.first_line == 0 {
            let cause = "the input is empty: it has no count of constraints and no statement";
            self.doubts.cut_off(Diagnostic::at_line(1, cause))?;
        }
        let mut instance = self.builder.finish(variables)?;
        let found = instance.num_visible();
        if !instance.spells_names {
            instance.names = names.into_names(found);
        }
        if let Some((place, declared)) = variables.filter(|&(_, count)| count < found.into()) {
            self.doubts.compare(place, "variables", declared, found.into())?;
        }
        Ok(Instance { warnings: self.doubts.warnings, ..instance })
    }
}
