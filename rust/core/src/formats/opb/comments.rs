//! The comments of OPB that carry meaning: the header, satcore's names, and other tools' extensions.

use super::lexer::Lexer;
use crate::formats::comments::Comments;
use crate::formats::doubts::Doubts;
use crate::formats::numbers::parse_ratio;
use crate::io::{Diagnostic, Line, Place, Token};

#[derive(Default)]
pub(in crate::formats) struct OpbComments {
    /// The counts of `* #variable= 5 #constraint= 4`.
    pub variables: Option<(Place, u64)>,
    pub constraints: Option<(Place, u64)>,
    pub names: Comments,
}

impl OpbComments {
    pub fn read_counts(&mut self, text: &[u8], place: Place) {
        let count_after = |label: &[u8]| {
            let start = text.windows(label.len()).position(|window| window == label)?;
            match Line::first_of(&text[start + label.len()..], 1).token() {
                Token::Number(count @ 0..) => Some((place, count as u64)),
                _ => None,
            }
        };
        self.variables = self.variables.or_else(|| count_after(b"#variable="));
        self.constraints = self.constraints.or_else(|| count_after(b"#constraint="));
    }

    /// Reads what follows the `*`.
    #[cold]
    pub(super) fn read(&mut self, lexer: &Lexer, doubts: &mut Doubts) -> Result<(), Diagnostic> {
        let text = lexer.rest();
        self.read_counts(text, lexer.place());
        let mut line = Line::first_of(text, lexer.line());
        let first = line.token();
        if let Some(meaning) = extension(first, line.clone()) {
            let cause = format!("this comment states {meaning}, which is not supported in OPB");
            doubts.refuse(lexer.place().report(cause + " and would be left out"))?;
        } else if self.names.is_versioned() || first.is("satcore") {
            self.names.read(first, &mut line)?;
        }
        Ok(())
    }
}

/// What the comment is to LinPB, ApproxMCPB or PBCount, unless it is prose.
fn extension(first: Token, mut line: Line) -> Option<&'static str> {
    let word = if first.is("p") { line.token() } else { first };
    let is_weight = word.is("w") || word.is("weight");
    let meaning = if word.is("xor") {
        "an XOR constraint"
    } else if word.is("ind") || word.is("show") && first.is("p") {
        "a projection"
    } else {
        is_weight.then_some("a weight for counting")?
    };
    let is_data = |token: &Token| match token {
        Token::Word(word) => word.iter().any(u8::is_ascii_digit) || matches!(word, [b'=' | b';']),
        _ => true,
    };
    let is_end = |token: &Token| match token {
        Token::Word(word) => is_weight && parse_ratio(word).is_some(),
        _ => matches!(token, Token::Number(0 | 1)),
    };
    // Variables with other names look like words, so then the line must end as such a line does.
    let tokens = Vec::from_iter(line.tokens());
    let is_short = !is_weight || tokens.len() <= 3;
    let has_data = tokens.iter().all(is_data) || is_short && tokens.last().is_some_and(is_end);
    (has_data && tokens.len() > usize::from(is_weight)).then_some(meaning)
}
