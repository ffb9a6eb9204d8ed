//! Telling WCNF and OPB from DIMACS and from formulas.

use std::ops::ControlFlow::{Break, Continue};

use super::Format;
use crate::base::Control;
use crate::formats::numbers::parse_ratio;
use crate::formats::opb::{Goal, OpbComments};
use crate::io::{Input, Line, Place, ReadError, Token};

/// The format of `input`, or `None` for any other. It consumes nothing.
///
/// The content decides. But WCNF with no header and no hard clause is also valid DIMACS, and a
/// broken file should get its own reader's message, so where the content is silent, the `suffix` of
/// the file's name counts.
pub(super) fn detect(
    input: &mut Input,
    suffix: Option<&str>,
    control: &mut Control,
) -> Result<Option<Format>, ReadError> {
    let mut promised = match suffix {
        Some("wcnf") => Some(Format::Wcnf),
        Some("opb" | "wbo") => Some(Format::Opb),
        _ => None,
    };
    if promised != Some(Format::Opb) && has_opb_comments(input, control)? {
        return Ok(Some(Format::Opb));
    }
    let mut has_clauses = false;
    let verdict = input.peek_lines(control, |line| match line.token() {
        Token::EndOfLine | Token::Word([b'#', ..]) => Continue(()),
        Token::Word([b'c' | b'C', label @ ..]) => {
            // Or a label, such as `c1:`.
            if !has_clauses && label.ends_with(b":") && is_opb(line.clone().rest()) {
                return Break(Some(Format::Opb));
            }
            // The MaxSAT Evaluation starts each file with its statistics.
            let statistics = [&b"\"ncls\":"[..], b"\"nhards\":", b"\"nsofts\":"].map(Token::Word);
            if !has_clauses && statistics.contains(&line.token()) {
                promised = Some(Format::Wcnf);
            }
            Continue(())
        }
        Token::Word(b"p" | b"P") => Break(match line.token() {
            name if name.is("wcnf") => Some(Format::Wcnf),
            // The header itself may be cut off.
            _ => promised.filter(|format| is_wcnf(format) && line.is_at_end_of_input()),
        }),
        Token::Word(b"h" | b"H") if is_clause(line) => Break(Some(Format::Wcnf)),
        Token::Word(weight @ [b'.' | b'0'..=b'9', ..])
            if is_clause(line) && parse_ratio(weight).is_some() =>
        {
            Break(Some(Format::Wcnf))
        }
        Token::Number(weight) if matches!(line.clone().token(), Token::Number(_)) => {
            has_clauses = true;
            if weight < 0 { Break(promised.filter(is_wcnf)) } else { Continue(()) }
        }
        _ if has_clauses => Break(promised.filter(is_wcnf)),
        _ => Break(if is_opb(line.whole()) { Some(Format::Opb) } else { promised }),
    })?;
    Ok(verdict.unwrap_or(promised.filter(|format| is_wcnf(format) || !has_clauses)))
}

/// Whether `input` starts with `*`, and has OPB's header or a statement. A list of formulas with
/// `*` for bullets has neither.
fn has_opb_comments(input: &mut Input, control: &mut Control) -> Result<bool, ReadError> {
    let (mut is_starred, mut header) = (false, OpbComments::default());
    let verdict = input.peek_lines(control, |line| match line.clone().rest() {
        [] | [b'#', ..] => Continue(()),
        [b'*', comment @ ..] => {
            is_starred = true;
            header.read_counts(comment, Place::start_of(line.number()));
            Continue(())
        }
        _ if !is_starred => Break(false),
        text if text.contains(&b';') || header.variables.or(header.constraints).is_some() => {
            Break(true)
        }
        _ => Continue(()),
    })?;
    match (verdict, header.constraints, header.variables) {
        (Some(verdict), ..) => Ok(verdict),
        (_, Some((_, 0)), _) => Ok(true),
        (_, Some((place, _)), _) | (.., Some((place, _))) => {
            Err(place.report("this OPB header has no statement after it; is it cut off?").into())
        }
        _ => Ok(false),
    }
}

fn is_wcnf(format: &Format) -> bool {
    *format == Format::Wcnf
}

fn is_clause(line: &Line) -> bool {
    let mut line = line.clone();
    let numbers = line.tokens().take_while(Token::is_number);
    numbers.enumerate().any(|(index, token)| index > 0 || token == Token::Number(0))
}

/// No formula starts with `min:`, or with a label or a weight and compares before its `;`.
fn is_opb(line: &[u8]) -> bool {
    let text = line.trim_ascii();
    let label = text.iter().position(|&byte| byte == b':').map(|end| text[..end].trim_ascii());
    let has_weight =
        text.iter().find(|byte| !b"+- ".contains(byte)).is_some_and(u8::is_ascii_digit);
    let is_constraint = (has_weight || label.is_some() || text.starts_with(b"@"))
        && text.iter().any(|byte| b"<=>".contains(byte))
        && (text.strip_suffix(b";").and_then(|rest| rest.trim_ascii_end().last()))
            .is_some_and(u8::is_ascii_digit);
    label.is_some_and(|word| Goal::named(word).is_some() || word == b"preserved") || is_constraint
}
