//! Telling proofs and models apart by content.
//!
//! A wrong guess can refuse a good proof, but cannot accept a bad one: each checker is sound on any
//! bytes.

use std::ops::ControlFlow;

use super::steps::split_varint;
use super::{CheckError, Format, Problem};
use crate::files::{Input, Line, Token};
use crate::{BadLiteral, Control, ProofEncoding};

const WINDOW: usize = 1 << 16;
const BYTES_PER_ID: usize = 5;
/// How many zero-terminated lists of a binary proof are looked at.
const LISTS: usize = 32;

/// Also rejects bad assumptions, since every check starts here.
pub(super) fn detect(
    problem: Problem,
    input: &mut Input,
    control: &mut Control,
) -> Result<(Format, ProofEncoding), CheckError> {
    for &literal in problem.assumptions {
        BadLiteral::check(literal.into()).map_err(CheckError::Literal)?;
    }
    let num_clauses = problem.num_clauses() as i64;
    // The first step of LRAT can name every clause.
    let may_be_binary = matches!(input.peek(1, control)?, [b'a' | b'd', ..]);
    let window = if may_be_binary { WINDOW + BYTES_PER_ID * problem.num_clauses() } else { 1 };
    let start = input.peek(window, control)?;
    // Text may start with a deletion too, but only binary steps end in a zero byte.
    let is_binary = match start {
        [b'a', ..] => true,
        [b'd', b' ' | b'\t', ..] => start.contains(&0),
        [b'd', ..] => true,
        _ => false,
    };
    if is_binary {
        let format = if is_binary_lrat(start, num_clauses) { Format::Lrat } else { Format::Drat };
        return Ok((format, ProofEncoding::Binary));
    }
    let mut lrat_like_lines = 0;
    let format = input.peek_lines(control, |line| match line.token() {
        Token::EndOfLine | Token::Word([b'c' | b'C', ..]) => ControlFlow::Continue(()),
        Token::Word(b"d" | b"D") => ControlFlow::Break(Format::Drat),
        Token::Word(word) if super::model::is_keyword(word) => ControlFlow::Break(Format::Model),
        // Some solvers print a banner that is no comment.
        Token::Word(_) => ControlFlow::Continue(()),
        Token::Number(id) => {
            lrat_like_lines += 1;
            match lrat_shape(line) {
                Some(deletes) if deletes || id > num_clauses || lrat_like_lines > 2 => {
                    ControlFlow::Break(Format::Lrat)
                }
                Some(_) => ControlFlow::Continue(()),
                None => ControlFlow::Break(Format::Drat),
            }
        }
    })?;
    Ok((format.unwrap_or(Format::Drat), ProofEncoding::Text))
}

/// Whether what follows a first number is an LRAT deletion, an LRAT addition, or neither.
fn lrat_shape(line: &mut Line) -> Option<bool> {
    if matches!(line.clone().token(), Token::Word(b"d" | b"D")) {
        return Some(true);
    }
    let numbers = line.tokens().take_while(|token| matches!(token, Token::Number(_)));
    (numbers.filter(|&token| token == Token::Number(0)).count() == 2).then_some(false)
}

/// In DRAT every list starts with `a` or `d`; in LRAT a list of hints follows each addition. Hints
/// can start with those bytes too, so a short proof that fits both must also make sense as LRAT.
fn is_binary_lrat(start: &[u8], num_clauses: i64) -> bool {
    let complete = &start[..start.iter().rposition(|&byte| byte == 0).unwrap_or(0)];
    let mut lists = complete.split(|&byte| byte == 0).take(LISTS);
    let fits_drat = lists.clone().all(|list| matches!(list, [b'a' | b'd', ..]));
    let mut refutes = false;
    while let Some(list) = lists.next() {
        match list {
            [b'd', ..] => {}
            [b'a', clause @ ..] => {
                let Some((id @ 1.., literals)) = split_varint(clause) else { return false };
                let first_hint = lists.next().and_then(split_varint);
                let hints_back = first_hint.is_some_and(|(hint, _)| hint.abs() < id);
                refutes |= literals.is_empty() && id > num_clauses && hints_back;
            }
            _ => return false,
        }
    }
    refutes || !fits_drat
}
