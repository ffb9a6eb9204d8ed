//! Reading the steps of DRAT and LRAT proofs, text or binary.

use std::fmt::Display;

use super::detect::Reading;
use super::error::refuse;
use super::{CheckError, Format};
use crate::base::Control;
use crate::io::{Input, Line, MAX_LINE_BYTES, Token};
use crate::proof::ProofEncoding;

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

/// Shows each step to `visit`, and to `solver_line` each line that a solver printed between steps.
/// The format is DRAT or LRAT.
pub(super) fn for_each_step(
    input: Input,
    reading: Reading,
    control: &mut Control,
    solver_line: impl FnMut(&mut Line),
    visit: impl FnMut(&Step) -> Result<(), CheckError>,
) -> Result<(), CheckError> {
    match read_steps(input, reading, control, solver_line, visit)? {
        None => Ok(()),
        step => Err(refuse(step, "the proof ends in the middle of this step")),
    }
}

/// As [`for_each_step`], but returns the number of a last step that is cut off.
pub(super) fn read_steps(
    mut input: Input,
    (format, encoding): Reading,
    control: &mut Control,
    solver_line: impl FnMut(&mut Line),
    visit: impl FnMut(&Step) -> Result<(), CheckError>,
) -> Result<Option<u64>, CheckError> {
    let (step, is_lrat) = (Step { number: 1, ..Step::default() }, format == Format::Lrat);
    let mut parser = Parser { is_lrat, next: Part::Start, step, solver_line, visit };
    match encoding {
        ProofEncoding::Text => parser.read_text(&mut input, control)?,
        ProofEncoding::Binary => parser.read_binary(&mut input, control)?,
    }
    Ok((parser.next != Part::Start).then_some(parser.step.number))
}

/// The first number of `bytes` in binary form, and the rest. `None` if it is cut off or too long.
#[inline]
fn split_varint(bytes: &[u8]) -> Option<(i64, &[u8])> {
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

/// Whether `byte`, between binary steps, starts a solver's line of text.
#[inline]
fn starts_line(byte: &u8) -> bool {
    matches!(byte, b'c' | b's' | b'v' | b'o' | b'\n' | b'\r')
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Start,
    Id,
    Items,
    Hints,
}

struct Parser<S, V> {
    is_lrat: bool,
    next: Part,
    step: Step,
    solver_line: S,
    visit: V,
}

impl<S: FnMut(&mut Line), V: FnMut(&Step) -> Result<(), CheckError>> Parser<S, V> {
    fn read_text(&mut self, input: &mut Input, control: &mut Control) -> Result<(), CheckError> {
        input.for_each_line(control, |line| {
            loop {
                match line.token() {
                    Token::Number(number) if number.abs() < 1 << 62 => self.take(number)?,
                    Token::EndOfLine | Token::Word([b'c' | b'C', ..]) => return Ok(()),
                    Token::Word(b"d" | b"D") if self.may_delete() => {
                        (self.step.deletes, self.next) = (true, Part::Items);
                    }
                    Token::Word(b"s" | b"S" | b"v" | b"V" | b"o") if self.next == Part::Start => {
                        line.reread_from(0);
                        (self.solver_line)(line);
                        return Ok(());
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
        let mut lines = 0;
        loop {
            let block = input.peek(MAX_VARINT_BYTES, control)?;
            if self.next == Part::Start && block.first().is_some_and(starts_line) {
                lines += u64::from(!matches!(block[0], b'\n' | b'\r'));
                self.read_line_among_binary(input, lines, control)?;
                continue;
            }
            let mut rest = block;
            while let [first, others @ ..] = rest {
                if self.next == Part::Start {
                    if starts_line(first) {
                        break;
                    }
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

    #[cold]
    fn read_line_among_binary(
        &mut self,
        input: &mut Input,
        number: u64,
        control: &mut Control,
    ) -> Result<(), CheckError> {
        let mut searched = 0;
        loop {
            let bytes = input.peek(searched + 1, control)?;
            let end = bytes[searched..].iter().position(|byte| matches!(byte, b'\n' | b'\r' | 0));
            let length = end.map_or(bytes.len(), |end| searched + end + 1);
            if bytes[length - 1] == 0 || length > MAX_LINE_BYTES {
                return Err(self.bad_marker(bytes[0]));
            }
            if end.is_some() || length == searched {
                (self.solver_line)(&mut Line::first_of(&bytes[..length], number));
                input.consume(length);
                return Ok(());
            }
            searched = length;
        }
    }

    fn begin_binary_step(&mut self, marker: u8) -> Result<(), CheckError> {
        if !matches!(marker, b'a' | b'd') {
            return Err(self.bad_marker(marker));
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
    fn bad_marker(&self, marker: u8) -> CheckError {
        self.fault(format!("expected 'a' or 'd', found byte {marker:#04x}"))
    }

    #[cold]
    fn fault(&self, reason: impl Display) -> CheckError {
        refuse(Some(self.step.number), reason)
    }
}
