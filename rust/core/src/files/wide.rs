//! Turning UTF-16 and UTF-32 into UTF-8 while reading.

use std::io::{self, Read};

/// A text encoding with units wider than a byte.
#[derive(Clone, Copy)]
pub(super) struct Wide {
    width: usize,
    big_endian: bool,
}

impl Wide {
    /// Goes by the byte-order mark or, without one, by the empty high bytes of the first characters.
    pub fn of_content(start: &[u8]) -> Option<Self> {
        let candidates = [(4, false), (4, true), (2, false), (2, true)];
        candidates.map(|(width, big_endian)| Self { width, big_endian }).into_iter().find(|wide| {
            let units: Vec<u32> = wide.units(start).collect();
            // A binary proof that adds or deletes the empty clause twice reads as "aa" or "ad".
            let markers = units.iter().take_while(|unit| matches!(unit, 0x61 | 0x64)).count();
            let is_unmarked_text = units
                .get(..2.max(markers + 1))
                .is_some_and(|first| first.iter().all(|unit| matches!(unit, 9..=13 | 0x20..0x100)));
            units.first() == Some(&0xfeff) || is_unmarked_text
        })
    }

    fn units(self, bytes: &[u8]) -> impl Iterator<Item = u32> {
        let shift_in = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        bytes.chunks_exact(self.width).map(move |unit| match self.big_endian {
            true => unit.iter().fold(0, shift_in),
            false => unit.iter().rev().fold(0, shift_in),
        })
    }

    pub fn decoder(self, source: impl Read) -> impl Read {
        Decoder { wide: self, source, undecoded: Vec::new(), decoded: io::Cursor::default() }
    }
}

/// Ill-formed units become U+FFFD, which no reader accepts outside a comment.
struct Decoder<R> {
    wide: Wide,
    source: R,
    undecoded: Vec<u8>,
    decoded: io::Cursor<String>,
}

impl<R> Decoder<R> {
    /// Decodes all whole characters, and keeps the bytes of a split one.
    fn decode(&mut self) -> String {
        let mut units: Vec<u32> = self.wide.units(&self.undecoded).collect();
        units.pop_if(|unit| (0xd800..0xdc00).contains(unit));
        self.undecoded.drain(..units.len() * self.wide.width);
        let or_replacement = |decoded: Option<char>| decoded.unwrap_or(char::REPLACEMENT_CHARACTER);
        if self.wide.width == 4 {
            return units.into_iter().map(char::from_u32).map(or_replacement).collect();
        }
        let characters = char::decode_utf16(units.into_iter().map(|unit| unit as u16));
        characters.map(Result::ok).map(or_replacement).collect()
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        while self.decoded.position() == self.decoded.get_ref().len() as u64 {
            let mut block = [0; 1 << 14];
            let count = self.source.read(&mut block)?;
            self.undecoded.extend_from_slice(&block[..count]);
            self.decoded = io::Cursor::new(match count {
                0 if self.undecoded.is_empty() => return Ok(0),
                0 => {
                    self.undecoded.clear();
                    char::REPLACEMENT_CHARACTER.into()
                }
                _ => self.decode(),
            });
        }
        self.decoded.read(target)
    }
}
