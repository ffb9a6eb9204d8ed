//! A proof replaces only an earlier proof, so that a slip in a path costs no problem file.

use std::fs;
use std::io::{self, ErrorKind};
use std::ops::ControlFlow::{Break, Continue};
use std::path::Path;

use crate::base::Control;
use crate::io::{Input, Line, ReadError, Token, format_suffix, is_stream};

/// Only letters and blanks, since drat-trim takes other bytes at the start for a binary proof.
pub(super) const MARK: &[u8] = b"c satcore proof\n";
const BINARY_WINDOW: usize = 1 << 16;

/// Fails if `path` is a file with anything in it but a proof.
pub fn require_replaceable(path: &Path) -> io::Result<()> {
    if is_stream(path) || !fs::metadata(path).is_ok_and(|file| file.len() > 0) {
        return Ok(());
    }
    match holds_proof(&fs::canonicalize(path)?) {
        Ok(true) => Ok(()),
        Err(ReadError::Io(error)) => Err(error),
        _ => Err(io::Error::new(
            ErrorKind::AlreadyExists,
            "this file is not an earlier proof, and would be lost; name another, or delete it",
        )),
    }
}

pub(super) fn is_named_proof(path: &Path) -> bool {
    matches!(format_suffix(path).as_deref(), Some("drat" | "drup" | "lrat"))
}

fn holds_proof(path: &Path) -> Result<bool, ReadError> {
    let (mut input, control) = (Input::open(path)?, &mut Control::unlimited());
    let start = input.peek(BINARY_WINDOW, control)?;
    let is_binary = [false, true].into_iter().any(|has_hints| is_binary(start, has_hints));
    if start.is_empty() || start.starts_with(MARK) || is_binary {
        return Ok(true);
    }
    let has_proof_suffix = is_named_proof(path);
    let verdict = input.peek_lines(control, |line| match last_of_step(line.clone()) {
        Some((deletes, Some(0))) if deletes || has_proof_suffix => Break(true),
        Some((false, None | Some(0))) => Continue(()),
        _ => Break(has_proof_suffix && !may_state_problem(line)),
    })?;
    Ok(verdict.unwrap_or(has_proof_suffix))
}

/// Each step starts with `a` or `d` and ends in a zero byte. So do the hints after LRAT's `a`.
fn is_binary(start: &[u8], has_hints: bool) -> bool {
    let Some(end) = start.iter().rposition(|&byte| byte == 0) else { return false };
    let mut parts = start[..end].split(|&byte| byte == 0);
    while let Some(step) = parts.next() {
        match step {
            [b'a', ..] if has_hints => _ = parts.next(),
            [b'a' | b'd', ..] => {}
            _ => return false,
        }
    }
    true
}

/// A header, a hard clause, or a line with a connective or a relation.
fn may_state_problem(line: &mut Line) -> bool {
    let has_operator = line.clone().rest().iter().any(|x| b"&|~^>={".contains(x) || !x.is_ascii());
    has_operator || matches!(line.token(), Token::Word(b"p" | b"P" | b"h"))
}

/// If the line could be DRAT or LRAT: whether it deletes, and its last number. A comment has none.
fn last_of_step(mut line: Line) -> Option<(bool, Option<i64>)> {
    let (mut deletes, mut count, mut last) = (false, 0, None);
    for token in line.tokens() {
        match token {
            Token::Number(number) => (count, last) = (count + 1, Some(number)),
            Token::Word(b"c") if count == 0 => break,
            Token::Word(b"d") if count < 2 => deletes = true,
            _ => return None,
        }
    }
    Some((deletes, last))
}
