//! The lines that say what to count: the type, the projection, weights and factors.

use std::collections::BTreeMap;

use super::header::Header;
use super::weights::Weights;
use crate::formats::clauses::too_many_variables;
use crate::formats::comments::starts_list;
use crate::formats::doubts::Doubts;
use crate::formats::numbers::{Product, Ratio};
use crate::io::{Diagnostic, Line, Place, ReadError, Token, quote};
use crate::problem::MAX_VARIABLE;

/// `c p` lines that change no count: headers that were commented out, and Ganak's hints.
const HARMLESS: [&str; 5] = ["cnf", "wcnf", "pcnf", "optshow", "no-touch"];

/// Words before numbers that people, or counters of other dialects, mean as a projection or weights.
const NEAR_MISSES: [&str; 12] = [
    "w",
    "weight",
    "pweight",
    "show",
    "pshow",
    "vp",
    "cr",
    "indep",
    "independent",
    "proj",
    "project",
    "projection",
];

/// What a file asks of a count.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counting {
    /// What its `c t` line says, if the other lines agree: `mc`, `pmc`, `wmc` or `pwmc`.
    pub stated_type: Option<&'static str>,
    /// The variables to count over, in increasing order.
    pub projection: Option<Vec<u32>>,
    /// What a count of the models must be multiplied by, as `c MUST MULTIPLY BY` lines say.
    pub factor: Option<Ratio>,
    /// By literal. A variable has both of its literals here, or neither.
    pub weights: BTreeMap<i32, Ratio>,
    /// Why the file cannot be counted. It then has no weights.
    pub fault: Option<Diagnostic>,
}

#[derive(Default)]
pub(super) struct CountingLines {
    stated_type: Option<(&'static str, Place)>,
    projection: Option<Vec<u32>>,
    /// The largest variable of the projection, and its line.
    largest: (u32, u64),
    factor: Option<Product>,
    weights: Weights,
    /// The last line of the input, if it is one of these and has no closing 0 and no line end.
    pub unclosed_line: Option<u64>,
}

impl CountingLines {
    /// Reads the rest of a comment whose first word is `first`. Most are prose.
    pub fn read_comment(
        &mut self,
        first: Token,
        line: &mut Line,
        doubts: &mut Doubts,
    ) -> Result<(), ReadError> {
        let has_p = first.is("p");
        let word = if has_p { line.token() } else { first };
        let start = line.clone();
        if word.is("show") && has_p || word.is("ind") && starts_list(line) {
            match self.read_projection(line) {
                Err(ReadError::Parse(fault)) => doubts.refuse(fault)?,
                other => other?,
            }
        } else if word.is("weight") && has_p {
            self.weights.read(line);
        } else if first.is("weights") && are_numbers(line) {
            self.weights.read_pairs(line);
        } else if first.is("must") && self.read_factor(first, line) {
        } else if first.is("t") {
            self.read_type(line);
            return Ok(());
        } else if is_misspelt(word, has_p, line) {
            let cause = "this line is not understood; write `c p show 1 2 0` for a projection, \
                         and `c p weight -3 0.4 0` for a weight";
            self.refuse_count(line.place().report(cause), doubts);
        } else if !(has_p || first.is("ind")) || line.token() != Token::EndOfLine {
            return Ok(());
        }
        self.note_end(start);
        Ok(())
    }

    /// Reads what follows the `w` of Cachet's `w 3 0.4`.
    pub fn read_weight_line(&mut self, line: &mut Line) -> Result<(), Diagnostic> {
        self.note_end(line.clone());
        self.weights.read_cachet(line)
    }

    /// Reads what follows `vp`.
    pub fn read_projection_line(&mut self, line: &mut Line) -> Result<(), ReadError> {
        self.note_end(line.clone());
        self.read_projection(line)
    }

    /// For a doubt on which only a count depends.
    fn refuse_count(&mut self, flaw: Diagnostic, doubts: &mut Doubts) {
        if let Err(fault) = doubts.refuse(flaw) {
            self.weights.refuse(fault);
        }
    }

    /// `line` is just past its keyword. In `w 1 0`, the 0 is the weight and closes nothing.
    fn note_end(&mut self, mut line: Line) {
        let is_weight = matches!(line.spelling(), b"w" | b"W" | b"weight");
        let mut end = line.clone();
        end.whole();
        if end.is_at_end_of_input()
            && !line
                .tokens()
                .skip(2 * usize::from(is_weight))
                .any(|token| token == Token::Number(0))
        {
            self.unclosed_line = Some(line.number());
        }
    }

    /// Variables, with blanks or commas between them, up to a 0 or the end of the line.
    fn read_projection(&mut self, line: &mut Line) -> Result<(), ReadError> {
        let wanted = "a variable to project on";
        let (mut variables, mut is_closed) = (Vec::new(), false);
        loop {
            let token = line.token();
            let mut take = |token: Token| match token {
                _ if is_closed => Err(line.expected("the end of the line after the 0").into()),
                Token::Number(number) if number > MAX_VARIABLE.into() => {
                    Err(too_many_variables(line))
                }
                Token::Number(number @ 0..) => {
                    is_closed = number == 0;
                    variables.try_reserve(1)?;
                    variables.extend((number > 0).then_some(number as u32));
                    Ok(())
                }
                _ => Err(line.expected(wanted).into()),
            };
            match token {
                Token::Number(_) => take(token)?,
                Token::Word(word @ [b',' | b'0'..=b'9', ..]) => {
                    let mut parts =
                        word.split(|&byte| byte == b',').filter(|part| !part.is_empty());
                    parts.try_for_each(|part| take(Line::first_of(part, 1).token()))?;
                }
                _ if is_closed => break,
                Token::EndOfLine | Token::Word([b'#', ..]) if !variables.is_empty() => break,
                _ => return Err(line.expected(wanted).into()),
            }
        }
        let largest = variables.iter().max().map(|&variable| (variable, line.number()));
        self.largest = self.largest.max(largest.unwrap_or_default());
        let projection = self.projection.get_or_insert_default();
        projection.try_reserve(variables.len())?;
        projection.append(&mut variables);
        Ok(())
    }

    /// In lower case, words after the `by` are prose. In upper case they are a factor, however odd.
    fn read_factor(&mut self, must: Token, line: &mut Line) -> bool {
        let is_loud = must == Token::Word(b"MUST");
        if !matches!(line.token(), Token::Word([b'm' | b'M', b'u' | b'U', ..])) {
            return false;
        }
        if line.clone().token().is("by") {
            line.token();
        } else if !is_loud {
            return false;
        }
        let (place, factor) = (line.place(), line.rest());
        let is_factor = is_loud || factor.first().is_some_and(|&byte| is_numeric(byte));
        if is_factor && !self.factor.get_or_insert_default().multiply(factor) {
            self.weights.refuse(place.report("this factor is too large, or no rational number"));
        }
        is_factor
    }

    fn read_type(&mut self, line: &mut Line) {
        let Token::Word(word) = line.token() else { return };
        let (word, place) = (word.to_ascii_lowercase(), line.place());
        let stated = match word.as_slice() {
            b"mc" => "mc",
            b"pmc" => "pmc",
            b"wmc" => "wmc",
            b"pwmc" | b"wpmc" => "pwmc",
            _ if word.windows(2).any(|pair| pair == b"mc") => {
                let cause = format!("counts of the type {} are not supported", quote(&word));
                return self.weights.refuse(place.report(cause));
            }
            _ => return,
        };
        let (first, known) = *self.stated_type.get_or_insert((stated, place));
        if first != stated {
            self.weights.refuse(place.report(format!("line {} states another type", known.line)));
        }
    }

    /// The number of variables, given that of the clauses. Without a header, a projection adds some.
    pub fn settle_variables(
        &self,
        num_vars: u32,
        is_declared: bool,
        doubts: &mut Doubts,
    ) -> Result<u32, Diagnostic> {
        let (largest, line) = self.largest;
        if is_declared && largest > num_vars {
            let cause = format!("{largest} is projected on, but there are {num_vars} variables");
            doubts.refuse(Diagnostic::at_line(line, cause))?;
        }
        Ok(num_vars.max(largest))
    }

    pub fn finish(
        mut self,
        header: Option<Header>,
        num_vars: u32,
        doubts: &mut Doubts,
    ) -> Result<Counting, Diagnostic> {
        if let Some(projection) = &mut self.projection {
            projection.sort_unstable();
            projection.dedup();
        }
        let listed = self.projection.as_ref().map(|projection| projection.len() as u64);
        if let Some(Header { place, counts: Some(counts), .. }) = header
            && counts.projected > 0
            && (listed.is_some() || counts.projected < num_vars)
        {
            let things = "variables to project on";
            doubts.compare(place, things, counts.projected.into(), listed.unwrap_or(0))?;
        }
        let stated_type = self.settle_type(num_vars, doubts)?;
        let (projection, factor) = (self.projection, self.factor.and_then(Product::into_ratio));
        let weights = self.weights.finish(num_vars, projection.as_deref());
        let (fault, weights) = (weights.as_ref().err().cloned(), weights.unwrap_or_default());
        Ok(Counting { stated_type, projection, factor, weights, fault })
    }

    /// Lines that the type announces may be lost. Where it denies them, counters differ.
    fn settle_type(
        &mut self,
        num_vars: u32,
        doubts: &mut Doubts,
    ) -> Result<Option<&'static str>, Diagnostic> {
        let Some((stated, place)) = self.stated_type else { return Ok(None) };
        let flaw = |what: &str| place.report(format!("the type is {stated}, but the file {what}"));
        let (is_projected, is_weighted) = (stated.contains('p'), stated.contains('w'));
        let has_weights = !self.weights.is_empty() || self.factor.is_some() || num_vars == 0;
        let hides = self.projection.as_ref().is_some_and(|shown| shown.len() < num_vars as usize);
        if is_projected && self.projection.is_none() {
            doubts.cut_off(flaw("lists no variables to project on"))?;
        } else if is_weighted && !has_weights {
            doubts.cut_off(flaw("has no weights"))?;
        } else if hides && !is_projected || self.weights.matter() && !is_weighted {
            let what = if hides && !is_projected { "has a projection" } else { "has weights" };
            self.refuse_count(flaw(what), doubts);
        } else {
            return Ok(Some(stated));
        }
        Ok(None)
    }
}

/// Whether a comment that goes on with `word` and `line` looks meant for a counter.
fn is_misspelt(word: Token, has_p: bool, line: &Line) -> bool {
    let Token::Word(text) = word else { return false };
    if has_p {
        let has_number = matches!(line.clone().token(), Token::Number(_));
        return has_number && !HARMLESS.iter().any(|name| word.is(name));
    }
    let is_glued = matches!(text, [b'i', b'n', b'd', b'=' | b':' | b'0'..=b'9', ..]);
    is_glued && text.iter().chain(line.clone().rest()).any(u8::is_ascii_digit)
        || NEAR_MISSES.iter().any(|name| word.is(name)) && are_numbers(line)
}

fn is_numeric(byte: u8) -> bool {
    matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+')
}

/// Whether the rest of the line is two or more numbers, which may be decimals or fractions.
fn are_numbers(line: &Line) -> bool {
    let is_number = |token: Token| match token {
        Token::Word(word) => {
            word.iter().any(u8::is_ascii_digit)
                && word.iter().all(|&byte| is_numeric(byte) || b"eE/,".contains(&byte))
        }
        _ => true,
    };
    line.clone().tokens().nth(1).is_some() && line.clone().tokens().all(is_number)
}
