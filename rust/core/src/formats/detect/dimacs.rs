//! Telling DIMACS from a formula file by content.

use std::ops::ControlFlow::{Break, Continue};

use crate::base::Control;
use crate::io::{Input, Line, ReadError, Token};

/// A file with a few bad lines on top should still get the DIMACS reader's message.
const OTHER_LINES_TO_DECIDE: usize = 50;

/// Whether `input` is DIMACS, or a relative that its reader refuses by name, and not a
/// formula. It consumes nothing, so either reader can follow.
///
/// Only a line that no formula could have counts: `c | d` may be a comment, but decides nothing.
/// A blank input counts as DIMACS, whose reader refuses it.
pub(super) fn is_dimacs(input: &mut Input, control: &mut Control) -> Result<bool, ReadError> {
    let (mut is_blank, mut other_lines) = (true, 0);
    let verdict = input.peek_lines(control, |line| {
        let first = line.token();
        is_blank &= first == Token::EndOfLine;
        match first {
            Token::EndOfLine | Token::Word([b'c' | b'C' | b'#', ..]) => {}
            _ if is_evidence(first, line) => return Break(true),
            _ if other_lines == OTHER_LINES_TO_DECIDE => return Break(false),
            _ => other_lines += 1,
        }
        Continue(())
    })?;
    Ok(verdict.unwrap_or(is_blank))
}

fn is_evidence(first: Token, line: &mut Line) -> bool {
    match (first, line.token()) {
        (Token::Word(b"p" | b"P"), Token::Word(format)) => {
            format.to_ascii_lowercase().ends_with(b"cnf")
                || line.token().is_number() && line.token().is_number()
        }
        (Token::Number(_), second) => second.is_number(),
        (Token::Word(word), Token::Number(_)) => match word {
            [letter] => {
                letter.is_ascii_alphabetic() && line.tokens().all(|token| token.is_number())
            }
            [b'x' | b'X', literal @ ..] | [b'{', literal @ .., b'}'] => {
                Line::first_of(literal, 1).token().is_number()
            }
            _ => false,
        },
        _ => false,
    }
}
