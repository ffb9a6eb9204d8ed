//! The symbols of one line of OPB, which need no blanks between them.

use crate::files::{Diagnostic, Place, blank_length, quote};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comparison {
    AtLeast,
    Above,
    AtMost,
    Below,
    Equal,
    Unequal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol<'a> {
    Digits(&'a [u8]),
    Name(&'a [u8]),
    Comparison(Comparison),
    /// One of `+ - ~ * : ; [ ]`.
    Mark(u8),
    Other,
    EndOfLine,
}

pub(super) struct Lexer<'a> {
    bytes: &'a [u8],
    /// The last symbol is `bytes[start..end]`.
    start: usize,
    end: usize,
    line: u64,
}

impl<'a> Lexer<'a> {
    pub fn new(bytes: &'a [u8], line: u64) -> Self {
        Self { bytes, start: 0, end: 0, line }
    }

    #[inline]
    pub fn symbol(&mut self) -> Symbol<'a> {
        while let length @ 1.. = blank_length(&self.bytes[self.end..]) {
            self.end += length;
        }
        self.start = self.end;
        let rest = &self.bytes[self.start..];
        let run = |is_part: fn(&u8) -> bool| rest.iter().take_while(|byte| is_part(byte)).count();
        let compare = |comparison, length| (Symbol::Comparison(comparison), length);
        let (symbol, length) = match rest {
            [] => (Symbol::EndOfLine, 0),
            [b'0'..=b'9', ..] => match rest.split_at(run(u8::is_ascii_digit)) {
                // Neither `1.5` nor `1e6` may pass for a weight and a variable.
                (_, [b'.' | b',', ..] | [b'e' | b'E', b'+' | b'-' | b'0'..=b'9', ..]) => {
                    (Symbol::Other, run(is_in_word))
                }
                (digits, _) => (Symbol::Digits(digits), digits.len()),
            },
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                let length = run(is_in_name);
                (Symbol::Name(&rest[..length]), length)
            }
            [mark @ (b'+' | b'-' | b'~' | b'*' | b':' | b';' | b'[' | b']'), ..] => {
                (Symbol::Mark(*mark), 1)
            }
            [b'>', b'=', ..] => compare(Comparison::AtLeast, 2),
            [b'<', b'=', ..] => compare(Comparison::AtMost, 2),
            [b'!', b'=', ..] => compare(Comparison::Unequal, 2),
            [b'=', b'=', ..] => compare(Comparison::Equal, 2),
            [b'>', ..] => compare(Comparison::Above, 1),
            [b'<', ..] => compare(Comparison::Below, 1),
            [b'=', ..] => compare(Comparison::Equal, 1),
            // The signs of typeset text: ≥, ≤, ≠, and two kinds of minus.
            [0xe2, 0x89, 0xa5, ..] => compare(Comparison::AtLeast, 3),
            [0xe2, 0x89, 0xa4, ..] => compare(Comparison::AtMost, 3),
            [0xe2, 0x89, 0xa0, ..] => compare(Comparison::Unequal, 3),
            [0xe2, 0x88, 0x92, ..] | [0xe2, 0x80, 0x93, ..] => (Symbol::Mark(b'-'), 3),
            _ => (Symbol::Other, run(is_in_word).max(1)),
        };
        self.end += length;
        symbol
    }

    /// What follows the last symbol.
    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.end..]
    }

    /// Where the last symbol starts.
    pub fn place(&self) -> Place {
        let before = String::from_utf8_lossy(&self.bytes[..self.start]);
        Place { line: self.line, column: before.chars().count() as u64 + 1 }
    }

    /// Says that the last symbol is not what the format wants there.
    #[cold]
    pub fn expected(&self, wanted: &str) -> Diagnostic {
        let found = match &self.bytes[self.start..self.end] {
            word if word.contains(&0) => "binary data".into(),
            word => quote(word),
        };
        self.place().report(format!("expected {wanted}, found {found}"))
    }
}

fn is_in_word(byte: &u8) -> bool {
    !byte.is_ascii_whitespace() && *byte != b';'
}

fn is_in_name(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric()
        || matches!(byte, b'_' | b'.' | b',' | b'[' | b']' | b'(' | b')' | b'{' | b'}' | b'^')
}
