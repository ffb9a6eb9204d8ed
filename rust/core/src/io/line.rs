//! Splitting lines into numbers and words, for every line-based format.

use super::{Diagnostic, Place};

/// What stands between blanks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    /// Saturates at `±i64::MAX`, so that no number wraps.
    Number(i64),
    Word(&'a [u8]),
    EndOfLine,
}

impl Token<'_> {
    pub fn is_number(&self) -> bool {
        matches!(self, Self::Number(_))
    }

    /// Whether it is `keyword`, in either case, with or without a colon.
    #[inline]
    pub fn is(self, keyword: &str) -> bool {
        let Self::Word(word) = self else { return false };
        word.strip_suffix(b":").unwrap_or(word).eq_ignore_ascii_case(keyword.as_bytes())
    }
}

/// A cursor on one line within a run of whole lines. Lines end in LF, CRLF or CR.
#[derive(Clone)]
pub(crate) struct Line<'a> {
    bytes: &'a [u8],
    at: usize,
    line_start: usize,
    token_start: usize,
    number: u64,
}

impl<'a> Line<'a> {
    pub fn first_of(bytes: &'a [u8], number: u64) -> Self {
        Self { bytes, at: 0, line_start: 0, token_start: 0, number }
    }

    pub fn number(&self) -> u64 {
        self.number
    }

    /// Moves to the start of the next line, and tells whether the run has one.
    #[inline]
    pub fn advance(&mut self) -> bool {
        if self.bytes.get(self.at) != Some(&b'\n') {
            self.at += self.rest_length();
            self.at += usize::from(self.bytes[self.at..].starts_with(b"\r\n"));
        }
        self.at += 1;
        self.line_start = self.at;
        self.number += 1;
        self.at < self.bytes.len()
    }

    /// The common case is a short number and one blank, which is converted eight bytes at a time
    /// with no branch on its sign or its length.
    #[inline(always)]
    pub fn token(&mut self) -> Token<'a> {
        self.token_start = self.at;
        if let Some(window) = self.bytes[self.at..].first_chunk::<10>() {
            if matches!(window[0], b'\n' | b'\r') {
                return Token::EndOfLine;
            }
            let sign = usize::from(window[0] == b'-');
            let word = u64::from_le_bytes(window[sign..sign + 8].try_into().expect("eight bytes"));
            let digits = word ^ 0x3030_3030_3030_3030;
            let others =
                (digits.wrapping_add(0x7676_7676_7676_7676) | digits) & 0x8080_8080_8080_8080;
            let length = (others.trailing_zeros() / 8) as usize;
            let after = window[sign + length];
            if length > 0 && matches!(after, b' ' | b'\n' | b'\r' | b'\t') {
                let value = eight_digits(digits << (64 - 8 * length)) as i64;
                if value >= sign as i64 {
                    self.at += sign + length + usize::from(matches!(after, b' ' | b'\t'));
                    return Token::Number((value ^ -(sign as i64)) + sign as i64);
                }
            }
        }
        self.unusual_token()
    }

    #[inline(never)]
    fn unusual_token(&mut self) -> Token<'a> {
        self.skip_blanks();
        self.token_start = self.at;
        let rest = &self.bytes[self.at..];
        let mut length = rest.iter().take_while(|byte| byte.is_ascii_graphic()).count();
        while let Some(&byte) = rest.get(length)
            && !matches!(byte, b'\n' | b'\r')
            && blank_length(&rest[length..]) == 0
        {
            length += character_length(&rest[length..]);
        }
        self.at += length + usize::from(rest.get(length) == Some(&b' '));
        match &rest[..length] {
            [] => Token::EndOfLine,
            word => parse_number(word).map_or(Token::Word(word), Token::Number),
        }
    }

    /// The remaining tokens of the line.
    pub fn tokens(&mut self) -> impl Iterator<Item = Token<'a>> {
        std::iter::from_fn(|| Some(self.token()).filter(|&token| token != Token::EndOfLine))
    }

    /// Goes back to `offset` bytes into the last token, as `x1` needs.
    pub fn reread_from(&mut self, offset: usize) {
        self.at = self.token_start + offset;
    }

    /// Takes the rest of the line, without the blanks around it.
    pub fn rest(&mut self) -> &'a [u8] {
        self.skip_blanks();
        self.token_start = self.at;
        self.at += self.rest_length();
        self.bytes[self.token_start..self.at].trim_ascii_end()
    }

    /// Takes the line as it was written, without its end.
    pub fn whole(&mut self) -> &'a [u8] {
        self.at += self.rest_length();
        &self.bytes[self.line_start..self.at]
    }

    /// Whether nothing at all follows the last token, not even a line end.
    pub fn is_at_end_of_input(&self) -> bool {
        self.at == self.bytes.len()
    }

    /// Where the last token starts.
    pub fn place(&self) -> Place {
        Place::after(&self.bytes[self.line_start..self.token_start], self.number)
    }

    /// The last token as it was written.
    pub fn spelling(&self) -> &'a [u8] {
        self.bytes[self.token_start..self.at].trim_ascii_end()
    }

    /// Says that the last token is not what the format wants there.
    #[cold]
    pub fn expected(&self, wanted: &str) -> Diagnostic {
        self.place().expected(wanted, self.spelling())
    }

    fn skip_blanks(&mut self) {
        while let length @ 1.. = blank_length(&self.bytes[self.at..]) {
            self.at += length;
        }
    }

    fn rest_length(&self) -> usize {
        let rest = &self.bytes[self.at..];
        match rest {
            [b'\n' | b'\r', ..] => 0,
            _ => memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
        }
    }
}

/// The value of eight decimal digits, one to a byte, the most significant in the lowest.
#[inline(always)]
fn eight_digits(digits: u64) -> u64 {
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// The length of the blank that `bytes` starts with, or 0. Pasted pages bring Unicode spaces, joined
/// files bring byte-order marks, and DOS ends a file with Ctrl-Z.
#[inline]
pub(crate) fn blank_length(bytes: &[u8]) -> usize {
    match bytes {
        [b' ' | b'\t' | 0x0b | 0x0c | 0x1a | 0xa0, ..] => 1,
        [0xc2, 0xa0, ..] => 2,
        [0xe2, 0x80, 0x80..=0x8b | 0xaf, ..] | [0xe3, 0x80, 0x80, ..] | [0xef, 0xbb, 0xbf, ..] => 3,
        _ => 0,
    }
}

/// Steps over a whole UTF-8 character, whose later bytes could pass for a Latin-1 no-break space.
fn character_length(bytes: &[u8]) -> usize {
    let length = bytes[0].leading_ones().max(1) as usize;
    if bytes.get(..length).is_some_and(|bytes| str::from_utf8(bytes).is_ok()) { length } else { 1 }
}

/// Accepts a plus, and the minus signs of typeset text. `-0` is no number: it would end a clause
/// that a writer counting from 0 meant to go on.
fn parse_number(word: &[u8]) -> Option<i64> {
    let (sign, digits) = match word {
        [b'-', digits @ ..] | [0xe2, 0x88, 0x92, digits @ ..] | [0xe2, 0x80, 0x93, digits @ ..] => {
            (-1, digits)
        }
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let value = digits.iter().try_fold(0i64, |value, digit| {
        digit
            .is_ascii_digit()
            .then(|| value.saturating_mul(10).saturating_add((digit - b'0').into()))
    })?;
    (!digits.is_empty() && (sign > 0 || value > 0)).then_some(sign * value)
}
