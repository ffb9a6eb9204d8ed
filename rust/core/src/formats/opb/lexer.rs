//! The symbols of one line of OPB, which need no blanks between them.

use crate::io::{Diagnostic, Place, blank_length};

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
    /// A name with a `-` right after it, which may be a minus or more of the name.
    Hyphenated(&'a [u8]),
    /// `@` and a name.
    Label,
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

    #[inline(always)]
    pub fn symbol(&mut self) -> Symbol<'a> {
        self.end += usize::from(self.bytes.get(self.end) == Some(&b' '));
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
                match rest.get(length) {
                    Some(b'-') => name_before_hyphen(rest),
                    // Otherwise `x1, x2` would have a new variable `x1,`.
                    _ if rest[length - 1] == b',' => (Symbol::Other, length),
                    _ => (Symbol::Name(&rest[..length]), length),
                }
            }
            [b'"', quoted @ ..] => match quoted.iter().position(|&byte| byte == b'"') {
                Some(length @ 1..) if str::from_utf8(&quoted[..length]).is_ok() => {
                    (Symbol::Name(&quoted[..length]), length + 2)
                }
                _ => (Symbol::Other, rest.len()),
            },
            [b'@', ..] => (Symbol::Label, run(is_in_word)),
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

    pub fn line(&self) -> u64 {
        self.line
    }

    /// Whether the last symbol ends the line, and is no `;`.
    pub fn is_at_open_end(&self) -> bool {
        self.rest().is_empty() && !self.bytes.ends_with(b";")
    }

    pub fn is_before_colon(&self) -> bool {
        self.rest().trim_ascii_start().starts_with(b":")
    }

    /// Whether blanks, and no `*`, part the last name from the weight before it.
    pub fn is_set_apart(&self) -> bool {
        let before = &self.bytes[..self.start];
        let before = before.strip_suffix(b"~").unwrap_or(before);
        let trimmed = before.trim_ascii_end();
        !trimmed.ends_with(b"*")
            && trimmed.last().is_none_or(|last| trimmed.len() < before.len() || !last.is_ascii())
    }

    /// The last name with all its hyphens, and a lexer that goes on after that.
    pub fn joined(&self) -> (&'a [u8], Self) {
        let length =
            self.rest().iter().take_while(|&byte| is_in_name(byte) || *byte == b'-').count();
        let end = self.end + length;
        (&self.bytes[self.start..end], Self { end, ..*self })
    }

    /// Where the last symbol starts.
    pub fn place(&self) -> Place {
        Place::after(&self.bytes[..self.start], self.line)
    }

    /// Says that the last symbol is not what the format wants there.
    #[cold]
    pub fn expected(&self, wanted: &str) -> Diagnostic {
        self.place().expected(wanted, &self.bytes[self.start..self.end])
    }
}

/// The variables of a hyphenated name, if its hyphens are taken for minus signs.
pub(super) fn operands(name: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut lexer = Lexer::new(name, 1);
    std::iter::from_fn(move || {
        loop {
            match lexer.symbol() {
                Symbol::EndOfLine => return None,
                Symbol::Digits(_) | Symbol::Mark(b'-') => {}
                _ => return Some(&name[lexer.start..lexer.end]),
            }
        }
    })
}

/// Within brackets, as in `at[-1]`, a hyphen is no minus.
#[cold]
fn name_before_hyphen(bytes: &[u8]) -> (Symbol<'_>, usize) {
    let mut depth = 0;
    let is_part = |byte: &&u8| {
        depth += i32::from(b"[{(".contains(byte)) - i32::from(b"]})".contains(byte));
        is_in_name(byte) || **byte == b'-' && depth > 0
    };
    let (name, rest) = bytes.split_at(bytes.iter().take_while(is_part).count());
    (if rest.starts_with(b"-") { Symbol::Hyphenated(name) } else { Symbol::Name(name) }, name.len())
}

fn is_in_word(byte: &u8) -> bool {
    !byte.is_ascii_whitespace() && *byte != b';'
}

fn is_in_name(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric()
        || matches!(byte, b'_' | b'.' | b',' | b'[' | b']' | b'(' | b')' | b'{' | b'}' | b'^')
}
