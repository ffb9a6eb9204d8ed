//! Telling these formats from DIMACS and from formulas.

use std::ops::ControlFlow::{self, Break, Continue};
use std::path::Path;

use super::Format;
use crate::Control;
use crate::files::{Input, Line, ReadError, Token};

impl Format {
    /// The format that a name such as `a.wcnf` or `a.opb.xz` promises.
    pub fn of_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        let is_compression = |part: &&str| ["gz", "bz2", "xz", "lzma"].contains(part);
        match name.split_once('.')?.1.rsplit('.').find(|part| !is_compression(part))? {
            "wcnf" => Some(Self::Wcnf),
            "opb" | "wbo" => Some(Self::Opb),
            _ => None,
        }
    }
}

/// The format of `input`, or `None` for any other. It consumes nothing.
///
/// The content decides. But WCNF with no header and no hard clause is also valid DIMACS, and a
/// broken file should get its own reader's message, so where the content is silent, the name at
/// `path` counts.
pub fn detect(
    input: &mut Input,
    path: Option<&Path>,
    control: &mut Control,
) -> Result<Option<Format>, ReadError> {
    let promised = path.and_then(Format::of_path);
    let (mut has_clauses, mut has_statistics) = (false, false);
    let verdict = input.peek_lines(control, |line| match line.token() {
        Token::EndOfLine | Token::Word([b'#', ..]) => Continue(()),
        Token::Word([b'c' | b'C', ..]) => {
            // The MaxSAT Evaluation starts each file with its statistics.
            has_statistics |= !has_clauses && line.rest().starts_with(b"\"nsofts\"");
            Continue(())
        }
        Token::Word(b"p" | b"P") => match line.token() {
            Token::Word(name) if name.eq_ignore_ascii_case(b"wcnf") => Break(Some(Format::Wcnf)),
            _ => Break(None),
        },
        Token::Word(b"h" | b"H") if is_clause(line) => Break(Some(Format::Wcnf)),
        Token::Number(weight) if matches!(line.clone().token(), Token::Number(_)) => {
            has_clauses = true;
            if weight < 0 { Break(promised.filter(is_wcnf)) } else { Continue(()) }
        }
        _ if has_clauses => Break(promised.filter(is_wcnf)),
        _ => judge_first_line(line, promised),
    })?;
    let by_name = || promised.filter(|format| is_wcnf(format) || !has_clauses);
    Ok(verdict.unwrap_or_else(|| has_statistics.then_some(Format::Wcnf).or_else(by_name)))
}

fn is_wcnf(format: &Format) -> bool {
    *format == Format::Wcnf
}

fn is_clause(line: &Line) -> bool {
    let mut line = line.clone();
    let numbers = line.tokens().take_while(|token| matches!(token, Token::Number(_)));
    numbers.enumerate().any(|(index, token)| index > 0 || token == Token::Number(0))
}

/// No formula starts with `*` or `min:`, or starts with a weight and compares before its `;`.
fn judge_first_line(line: &mut Line, promised: Option<Format>) -> ControlFlow<Option<Format>> {
    let text = line.whole().trim_ascii();
    let keyword = text.iter().position(|&byte| byte == b':').map(|end| text[..end].trim_ascii());
    let is_keyword = |word: &[u8]| keyword.is_some_and(|found| found.eq_ignore_ascii_case(word));
    let is_constraint = matches!(text, [b'+' | b'-' | b'0'..=b'9', .., b';'])
        && text.iter().any(|byte| b"<=>".contains(byte))
        && text[..text.len() - 1].trim_ascii_end().last().is_some_and(u8::is_ascii_digit)
        && text.iter().find(|byte| !b"+- ".contains(byte)).is_some_and(u8::is_ascii_digit);
    let is_opb = text.starts_with(b"*")
        || [&b"min"[..], b"max", b"soft"].into_iter().any(is_keyword)
        || is_constraint;
    Break(if is_opb { Some(Format::Opb) } else { promised })
}
