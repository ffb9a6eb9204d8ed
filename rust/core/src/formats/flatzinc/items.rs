//! Splits a file into its items, without comments and annotations.
//!
//! Annotations are half of a usual file, and they nest. So the parser, which recurses, gets none.

use memchr::{memchr3, memmem};

use crate::io::{Diagnostic, Line, MAX_LINE_BYTES, Place, ReadError};

pub(super) struct Item<'a> {
    pub place: Place,
    /// Ends in its semicolon.
    pub text: &'a str,
    /// The argument of `output_array`, or nothing for `output_var`, if it has one of the two.
    pub output: Option<&'a str>,
}

#[derive(Default)]
pub(super) struct Splitter {
    /// Where the item starts that has not ended.
    start: Option<Place>,
    /// That item so far. Its strings are empty.
    pending: Vec<u8>,
    bare: String,
}

impl Splitter {
    /// Shows `visit` each item that ends in this line.
    pub fn take(
        &mut self,
        line: &mut Line,
        mut visit: impl FnMut(Item) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let mut rest = line.whole();
        let mut here = Place::start_of(line.number());
        while !matches!(rest.trim_ascii_start(), [] | [b'%', ..]) {
            let blanks = (rest.len() - rest.trim_ascii_start().len()) as u64;
            let place = *self.start.get_or_insert(Place { column: here.column + blanks, ..here });
            let mut length = memchr3(b';', b'%', b'"', rest).unwrap_or(rest.len());
            self.pending.try_reserve(length + 3)?;
            self.pending.extend_from_slice(&rest[..length]);
            match rest.get(length) {
                Some(b';') => {
                    length += 1;
                    self.pending.push(b';');
                    visit(self.item(place)?)?;
                    self.start = None;
                    self.pending.clear();
                }
                Some(b'"') => {
                    let unended = || place.report("a string does not end on its line");
                    length += string_length(&rest[length..]).ok_or_else(unended)?;
                    self.pending.extend_from_slice(b"\"\"");
                }
                _ => {}
            }
            here.column += rest[..length].iter().filter(|&&byte| byte >> 6 != 2).count() as u64;
            rest = &rest[length..];
        }
        match self.start {
            Some(place) if self.pending.len() > MAX_LINE_BYTES => {
                let limit = MAX_LINE_BYTES >> 20;
                return Err(
                    place.limit(format!("this item is longer than the limit of {limit} MiB"))
                );
            }
            Some(_) => self.pending.push(b' '),
            None => {}
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(), Diagnostic> {
        let cause = "this item has no ';' at its end, so the file may be cut off";
        self.start.map_or(Ok(()), |place| Err(place.report(cause)))
    }

    fn item(&mut self, place: Place) -> Result<Item<'_>, ReadError> {
        let mut rest = str::from_utf8(&self.pending)
            .map_err(|_| place.report("this item has bytes that are not text"))?;
        let mut output = None;
        self.bare.clear();
        self.bare.try_reserve(rest.len())?;
        while let Some(start) = memmem::find(rest.as_bytes(), b"::") {
            self.bare.extend([&rest[..start], " "]);
            let text = &rest[start + 2..];
            let (name, arguments, after) = annotation(text).ok_or_else(|| {
                place.expected("an annotation, with each '(' closed", text.trim_ascii().as_bytes())
            })?;
            if matches!((name, arguments), ("output_var", "") | ("output_array", _)) {
                output = Some(arguments);
            }
            rest = after;
        }
        self.bare.push_str(rest);
        Ok(Item { place, text: self.bare.trim_ascii_start(), output })
    }
}

/// With both of its quotes.
fn string_length(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    while *text.get(at)? != b'"' {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

/// The name that `text` starts with, what is in the brackets after that, and the rest.
fn annotation(text: &str) -> Option<(&str, &str, &str)> {
    let text = text.trim_ascii_start();
    let is_in_name = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'"');
    let length = text.bytes().position(|byte| !is_in_name(byte)).filter(|&length| length > 0)?;
    let (name, rest) = (&text[..length], text[length..].trim_ascii_start());
    if !rest.starts_with('(') {
        return Some((name, "", rest));
    }
    let mut depth = 0;
    let end = rest.bytes().position(|byte| {
        depth += isize::from(byte == b'(') - isize::from(byte == b')');
        depth == 0
    })?;
    Some((name, &rest[1..end], &rest[end + 1..]))
}
