//! Telling DIMACS from a formula file by content.

use std::ops::ControlFlow;

use crate::base::Control;
use crate::io::{Input, Line, ReadError, Token};

/// A file with a few bad lines on top should still get the DIMACS reader's message.
const OTHER_LINES_TO_DECIDE: usize = 50;

/// Whether `input` is DIMACS, or a relative that [`read`](super::read) refuses by name, and not a
/// formula. It consumes nothing, so either reader can follow.
///
/// Only a line that no formula could have counts: `c | d` may be a comment, but decides nothing.
/// A blank input counts as DIMACS, whose reader refuses it.
pub(crate) fn is_dimacs(input: &mut Input, control: &mut Control) -> Result<bool, ReadError> {
    let has_text = |line: &mut Line| match line.token() {
        Token::EndOfLine => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };
    if input.peek_lines(control, has_text)?.is_none() {
        return Ok(true);
    }
    let mut other_lines = 0;
    let verdict = input.peek_lines(control, |line| match line.token() {
        Token::EndOfLine | Token::Word([b'c' | b'C' | b'#', ..]) => ControlFlow::Continue(()),
        first if is_evidence(first, line) => ControlFlow::Break(true),
        _ if other_lines == OTHER_LINES_TO_DECIDE => ControlFlow::Break(false),
        _ => {
            other_lines += 1;
            ControlFlow::Continue(())
        }
    })?;
    Ok(verdict.unwrap_or(false))
}

fn is_evidence(first: Token, line: &mut Line) -> bool {
    let is_number = |token: Token| matches!(token, Token::Number(_));
    match (first, line.token()) {
        (Token::Word(b"p" | b"P"), Token::Word(format)) => {
            format.to_ascii_lowercase().ends_with(b"cnf")
                || is_number(line.token()) && is_number(line.token())
        }
        (Token::Number(_), second) => is_number(second),
        (Token::Word(word), Token::Number(_)) => match word {
            [letter] => letter.is_ascii_alphabetic() && line.tokens().all(is_number),
            [b'x' | b'X', literal @ ..] | [b'{', literal @ .., b'}'] => {
                is_number(Line::first_of(literal, 1).token())
            }
            _ => false,
        },
        _ => false,
    }
}
