//! Reading the steps of DRAT and LRAT proofs, text or binary.

use super::error::refuse;
use super::{CheckError, Format};
use crate::files::{Input, Token};
use crate::{Control, ProofEncoding};

/// The longest number in a binary proof: 63 bits.
const MAX_VARINT_BYTES: usize = 9;

#[derive(Default)]
pub(super) struct Step {
    /// Counts additions and deletions from 1.
    pub number: u64,
    pub deletes: bool,
    /// LRAT's name for the added clause.
    pub id: i64,
    /// The literals; in an LRAT deletion, the names of the clauses.
    pub items: Vec<i64>,
    pub hints: Vec<i64>,
}

/// Shows each step to `visit`. `format` is DRAT or LRAT.
pub(super) fn for_each_step(
    mut input: Input,
    format: Format,
    encoding: ProofEncoding,
    control: &mut Control,
    visit: impl FnMut(&Step) -> Result<(), CheckError>,
) -> Result<(), CheckError> {
    let step = Step { number: 1, ..Step::default() };
    let mut parser = Parser { is_lrat: format == Format::Lrat, next: Part::Start, step, visit };
    match encoding {
        ProofEncoding::Text => parser.read_text(&mut input, control)?,
        ProofEncoding::Binary => parser.read_binary(&mut input, control)?,
    }
    match parser.next {
        Part::Start => Ok(()),
        _ => Err(parser.fault("the proof ends in the middle of this step")),
    }
}

/// The first number of `bytes` in binary form, and the rest. `None` if it is cut off or too long.
#[inline]
pub(super) fn split_varint(bytes: &[u8]) -> Option<(i64, &[u8])> {
    let mut code = 0;
    for (index, &byte) in bytes.iter().take(MAX_VARINT_BYTES).enumerate() {
        code |= i64::from(byte & 0x7f) << (7 * index);
        if byte < 0x80 {
            let number = if code & 1 == 1 { -(code >> 1) } else { code >> 1 };
            return Some((number, &bytes[index + 1..]));
        }
    }
    None
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Start,
    Id,
    Items,
    Hints,
}

struct Parser<V> {
    is_lrat: bool,
    next: Part,
    step: Step,
    visit: V,
}

impl<V: FnMut(&Step) -> Result<(), CheckError>> Parser<V> {
    fn read_text(&mut self, input: &mut Input, control: &mut Control) -> Result<(), CheckError> {
        input.for_each_line(control, |line| {
            loop {
                match line.token() {
                    Token::Number(number) if number.abs() < 1 << 62 => self.take(number)?,
                    Token::EndOfLine | Token::Word([b'c' | b'C', ..]) => return Ok(()),
                    Token::Word(b"d" | b"D") if self.may_delete() => {
                        (self.step.deletes, self.next) = (true, Part::Items);
                    }
                    Token::Number(_) => {
                        return Err(self.fault(line.expected("a number below 2^62")));
                    }
                    Token::Word(_) => return Err(self.fault(line.expected("a number"))),
                }
            }
        })
    }

    /// Whether a `d` belongs here in a text proof: first in DRAT, and second in LRAT.
    fn may_delete(&self) -> bool {
        let expected = if self.is_lrat { Part::Items } else { Part::Start };
        self.next == expected && self.step.items.is_empty() && !self.step.deletes
    }

    fn read_binary(&mut self, input: &mut Input, control: &mut Control) -> Result<(), CheckError> {
        loop {
            let block = input.peek(MAX_VARINT_BYTES, control)?;
            let mut rest = block;
            while let [first, others @ ..] = rest {
                if self.next == Part::Start {
                    self.begin_binary_step(*first)?;
                    rest = others;
                } else if let Some((number, others)) = split_varint(rest) {
                    self.take(number)?;
                    rest = others;
                } else if rest.len() >= MAX_VARINT_BYTES {
                    return Err(self.fault("a number is not below 2^62"));
                } else {
                    break;
                }
            }
            match block.len() - rest.len() {
                0 => return Ok(()),
                used => input.consume(used),
            }
        }
    }

    fn begin_binary_step(&mut self, marker: u8) -> Result<(), CheckError> {
        if !matches!(marker, b'a' | b'd') {
            return Err(self.fault(format!("expected 'a' or 'd', found byte {marker:#04x}")));
        }
        self.step.deletes = marker == b'd';
        self.next = if self.is_lrat && marker == b'a' { Part::Id } else { Part::Items };
        Ok(())
    }

    #[inline]
    fn take(&mut self, number: i64) -> Result<(), CheckError> {
        let list = match self.next {
            Part::Start | Part::Id if self.is_lrat => {
                (self.step.id, self.next) = (number, Part::Items);
                return Ok(());
            }
            Part::Hints => &mut self.step.hints,
            _ => {
                self.next = Part::Items;
                &mut self.step.items
            }
        };
        if number != 0 {
            list.try_reserve(1)?;
            list.push(number);
        } else if self.is_lrat && self.next == Part::Items && !self.step.deletes {
            self.next = Part::Hints;
        } else {
            (self.visit)(&self.step)?;
            self.step.number += 1;
            self.step.items.clear();
            self.step.hints.clear();
            (self.step.deletes, self.next) = (false, Part::Start);
        }
        Ok(())
    }

    #[cold]
    fn fault(&self, reason: impl ToString) -> CheckError {
        refuse(Some(self.step.number), reason.to_string())
    }
}
