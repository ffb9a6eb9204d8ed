//! Files that people do bring and that no reader takes, refused by name.

use std::ops::ControlFlow::{Break, Continue};

use crate::base::Control;
use crate::io::{BINARY_DATA, Diagnostic, Input, Line, Place, ReadError, Token};

/// Wider encodings and most binary formats have a zero this early.
const SIGNATURE_BYTES: usize = 8;
/// Enough to get past a banner.
const LINES_TO_DECIDE: u64 = 200;

const AIGER: &str = "an AIGER circuit, which is not supported; convert it with aigtocnf or ABC";
const SMT_LIB: &str = "SMT-LIB, which is not supported; have an SMT solver write it as DIMACS";
const LP: &str = "a linear program (LP or MPS), which is not supported; if its variables are \
                  binary, write it as OPB";
const HTML: &str = "HTML or XML, perhaps the page of a failed download; fetch the raw file";
const LFS: &str = "a Git LFS pointer; fetch the file with `git lfs pull`";
const PDF: &str = "a PDF document; copy the problem into a text file";
const MINIZINC: &str = "a MiniZinc model; solve it with minizinc --solver \"$(satcore minizinc)\"";
const TPTP: &str = "TPTP, which is not supported; write it as DIMACS or as formulas";
const NETLIST: &str = "a circuit (BLIF or BENCH), which is not supported; convert it with ABC";

pub(super) fn refuse(
    input: &mut Input,
    suffix: Option<&str>,
    control: &mut Control,
) -> Result<(), ReadError> {
    let start = input.peek(SIGNATURE_BYTES, control)?;
    if start.iter().take(SIGNATURE_BYTES).any(|&byte| byte == 0) {
        return Err(Diagnostic::at_line(1, format!("expected text, found {BINARY_DATA}")).into());
    }
    let mut is_after_objective = false;
    let found = input.peek_lines(control, |line| {
        let (place, text) = (Place::start_of(line.number()), line.clone().rest());
        let is_comment = matches!(text, [] | [b';' | b'*' | b'#' | b'%', ..] | [b'\\'])
            || [&b"\\ "[..], b"\\*", b"\\Problem", b"/*"].iter().any(|lead| text.starts_with(lead));
        let name = match is_after_objective {
            true => starts_with_any(text, &["subject to", "such that", "s.t."]).then_some(LP),
            false => name_of(line, suffix),
        };
        is_after_objective |= starts_with_any(text, &["minimi", "maximi"]);
        match name {
            Some(name) => Break(Some(place.report(format!("this is {name}")))),
            None if (is_comment || is_after_objective) && place.line < LINES_TO_DECIDE => {
                Continue(())
            }
            None => Break(None),
        }
    })?;
    found.flatten().map_or(Ok(()), |fault| Err(fault.into()))
}

/// The foreign format that starts with this line.
fn name_of(line: &mut Line, suffix: Option<&str>) -> Option<&'static str> {
    let text = line.clone().rest();
    let starts = |leads: &[&str]| starts_with_any(text, leads);
    let ends = |end: &str| text.ends_with(end.as_bytes());
    Some(match (line.token(), line.token()) {
        (Token::Word(b"aig" | b"aag"), Token::Number(_)) => AIGER,
        (Token::Word(b"NAME"), _) if suffix == Some("mps") => LP,
        // In this dialect it would read as OPB, but its variables are real numbers.
        _ if suffix == Some("lp") && (ends(";") || starts(&["min:", "max:"])) => LP,
        _ if starts(&["(set-logic ", "(set-info ", "(set-option ", "(declare-"]) => SMT_LIB,
        _ if starts(&["<!", "<?xml", "<html", "<head", "<body", "<h1", "<error"]) => HTML,
        _ if starts(&["version https://git-lfs"]) => LFS,
        _ if starts(&["%PDF-"]) => PDF,
        _ if suffix == Some("mzn") || starts(&["include \""]) => MINIZINC,
        _ if starts(&["cnf(", "fof("]) && ends(").") => TPTP,
        _ if starts(&[".model "]) || suffix == Some("bench") && starts(&["input("]) => NETLIST,
        _ => return None,
    })
}

fn starts_with_any(text: &[u8], leads: &[&str]) -> bool {
    let start = |lead: &str| text.get(..lead.len()).unwrap_or_default();
    leads.iter().any(|lead| start(lead).eq_ignore_ascii_case(lead.as_bytes()))
}
