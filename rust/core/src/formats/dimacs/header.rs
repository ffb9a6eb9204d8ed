//! The `p` line, and the names of the formats that look like CNF and mean something else.

use crate::formats::clauses::read_counts;
use crate::io::{Line, Place, ReadError, Token, quote};

const WCNF: &str = "weighted MaxSAT (WCNF)";
const GCNF: &str = "group CNF (GCNF)";
const KNF: &str = "cardinality CNF (KNF)";
const CNF_PLUS: &str = "cardinality CNF (CNF+)";
pub(super) const QDIMACS: &str = "quantified (QDIMACS)";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Counts {
    pub variables: u32,
    pub clauses: u64,
    /// How many variables a count is projected on; 0 if the header does not say.
    pub projected: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub place: Place,
    /// `p inccnf` has none.
    pub counts: Option<Counts>,
    pub incremental: bool,
}

impl Header {
    /// Reads what follows the `p`.
    pub fn parse(line: &mut Line) -> Result<Self, ReadError> {
        let place = line.place();
        let Token::Word(format) = line.token() else { return Err(line.expected("'cnf'").into()) };
        let incremental = match format.to_ascii_lowercase().as_slice() {
            b"cnf" | b"xcnf" | b"pcnf" => false,
            b"inccnf" | b"icnf" => true,
            b"wcnf" => return Err(refuse(line, WCNF)),
            b"gcnf" => return Err(refuse(line, GCNF)),
            b"knf" => return Err(refuse(line, KNF)),
            b"cnf+" | b"wcnf+" => return Err(refuse(line, CNF_PLUS)),
            b"qcnf" => return Err(refuse(line, QDIMACS)),
            _ => return Err(refuse(line, &format!("DIMACS {}", quote(format)))),
        };
        if incremental && line.clone().token() == Token::EndOfLine {
            return Ok(Self { place, counts: None, incremental });
        }
        let (variables, clauses) = read_counts(line)?;
        let (projected, end) = match line.token() {
            Token::Number(count @ 0..) if count <= variables.into() => (count as u32, line.token()),
            end => (0, end),
        };
        match end {
            Token::EndOfLine | Token::Word(b"c" | b"C" | [b'#', ..]) => {}
            _ => return Err(line.expected("the end of the header").into()),
        }
        Ok(Self { place, counts: Some(Counts { variables, clauses, projected }), incremental })
    }
}

/// The error for `word`, the last token, which has no meaning in CNF.
pub(super) fn unknown_word(line: &Line, word: &[u8], starts_line: bool) -> ReadError {
    let has_numbers = matches!(line.clone().token(), Token::Number(_));
    let format = match (word.to_ascii_lowercase().as_slice(), starts_line) {
        _ if !has_numbers => None,
        (b"h", true) => Some(WCNF),
        (b"e" | b"r", true) => Some(QDIMACS),
        (b"k", true) => Some(KNF),
        ([b'{', .., b'}'], true) => Some(GCNF),
        (b"<=" | b">=", false) => Some(CNF_PLUS),
        _ => None,
    };
    format.map_or_else(|| line.expected("a literal").into(), |format| refuse(line, format))
}

pub(super) fn refuse(line: &Line, format: &str) -> ReadError {
    let verdict = if format == WCNF { "not plain CNF" } else { "not supported" };
    line.place().report(format!("this is a {format} file, which is {verdict}")).into()
}
