//! Which reader an input is for.
//!
//! The content decides. The file's name counts only where the content fits two formats.

mod dimacs;
mod flatzinc;
mod foreign;
mod wcnf_or_opb;

use std::mem;
use std::ops::ControlFlow::{Break, Continue};
use std::path::Path;

use super::comments::is_for_counting;
use super::doubts::{Doubts, Strictness};
use crate::base::Control;
use crate::io::{Diagnostic, Input, ReadError, Token, format_suffix};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Dimacs,
    Wcnf,
    /// OPB or WBO.
    Opb,
    FlatZinc,
    /// Formulas or set notation, which are parsed elsewhere.
    Text,
}

/// The format of `input`, or an error for one that is foreign or ambiguous. It consumes nothing.
pub fn detect(
    input: &mut Input,
    path: Option<&Path>,
    strictness: Strictness,
    control: &mut Control,
) -> Result<Format, ReadError> {
    let suffix = path.and_then(format_suffix);
    foreign::refuse(input, suffix.as_deref(), control)?;
    if suffix.as_deref() == Some("fzn") || flatzinc::is_flatzinc(input, control)? {
        return Ok(Format::FlatZinc);
    }
    if let Some(format) = wcnf_or_opb::detect(input, suffix.as_deref(), control)? {
        return Ok(format);
    }
    let is_named_dimacs = matches!(suffix.as_deref(), Some("cnf" | "dimacs" | "icnf" | "xcnf"));
    if !dimacs::is_dimacs(input, control)? {
        // What a failed download says, such as `Not Found`, can pass for a formula.
        let is_text = !is_named_dimacs || has_connective(input, control)?;
        return Ok(if is_text { Format::Text } else { Format::Dimacs });
    }
    if !is_named_dimacs && is_also_wcnf(input, control)? {
        let cause = "with no header, this is valid both as DIMACS and as WCNF, where each line \
                     starts with a weight. Add a 'p cnf' or 'p wcnf' line, or end the file's name \
                     in .cnf or .wcnf; a lenient reading takes it for DIMACS";
        Doubts::new(strictness).refuse(Diagnostic::at_line(1, cause))?;
    }
    Ok(Format::Dimacs)
}

fn has_connective(input: &mut Input, control: &mut Control) -> Result<bool, ReadError> {
    const WORDS: [&str; 6] = ["and", "or", "v", "xor", "implies", "iff"];
    let mut last = 0;
    // Brackets alone, as in `{}` and `(null)`, are none. Those of `{{p}}` and `Or(p, q)` count.
    let mut is_sign = |&byte: &u8| match (mem::replace(&mut last, byte), byte) {
        (b'{' | b'[', b'{' | b'[') => true,
        (before, b'(') => before.is_ascii_alphabetic(),
        _ => !byte.is_ascii() || b"&|~!^>=+*\\".contains(&byte),
    };
    let mut is_connective = |token: Token| {
        matches!(token, Token::Word(word) if word.iter().any(&mut is_sign))
            || WORDS.iter().any(|word| token.is(word))
    };
    let found = input.peek_lines(control, |line| match line.clone().token() {
        Token::Word(b"c" | b"C" | [b'#', ..]) => Continue(()),
        _ if line.tokens().any(&mut is_connective) => Break(()),
        _ => Continue(()),
    })?;
    Ok(found.is_some())
}

/// Whether every line could be a soft clause. Nobody means a file of empty ones, as in `1 0`.
fn is_also_wcnf(input: &mut Input, control: &mut Control) -> Result<bool, ReadError> {
    let mut has_literal = false;
    let objection = input.peek_lines(control, |line| match line.token() {
        Token::Word(b"c") if is_for_counting(line.token(), line) => Break(()),
        Token::EndOfLine | Token::Word([b'c' | b'C' | b'#', ..]) => Continue(()),
        Token::Number(0..) => {
            let mut numbers = line.tokens().take_while(Token::is_number).peekable();
            has_literal |= numbers.peek().is_some_and(|&first| first != Token::Number(0));
            if numbers.last() == Some(Token::Number(0)) { Continue(()) } else { Break(()) }
        }
        _ => Break(()),
    })?;
    Ok(has_literal && objection.is_none())
}
