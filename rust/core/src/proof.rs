//! Writing DRAT proofs.

use std::io::{self, Write};

const BUFFER_SIZE: usize = 1 << 16;

/// How a proof is spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProofEncoding {
    Text,
    Binary,
}

/// Buffers DRAT steps. A write error is kept until [`flush`](Self::flush), so that logging a step
/// cannot fail in the middle of a technique; a search polls [`has_failed`](Self::has_failed).
pub struct ProofWriter {
    sink: Box<dyn Write + Send + Sync>,
    encoding: ProofEncoding,
    buffer: Vec<u8>,
    error: Option<io::Error>,
}

impl ProofWriter {
    pub fn new(sink: impl Write + Send + Sync + 'static, encoding: ProofEncoding) -> Self {
        Self { sink: Box::new(sink), encoding, buffer: Vec::new(), error: None }
    }

    /// Logs a lemma. The pivot of a RAT lemma comes first.
    pub fn add(&mut self, clause: impl IntoIterator<Item = i32>) {
        if self.encoding == ProofEncoding::Binary {
            self.buffer.push(b'a');
        }
        self.write_literals(clause);
    }

    pub fn delete(&mut self, clause: impl IntoIterator<Item = i32>) {
        self.buffer.extend_from_slice(match self.encoding {
            ProofEncoding::Text => b"d ",
            ProofEncoding::Binary => b"d",
        });
        self.write_literals(clause);
    }

    pub fn has_failed(&self) -> bool {
        self.error.is_some()
    }

    /// Writes out all steps so far. After one failure every call fails, since steps were lost.
    pub fn flush(&mut self) -> io::Result<()> {
        self.drain();
        if self.error.is_none() {
            self.error = self.sink.flush().err();
        }
        self.error.as_ref().map_or(Ok(()), |error| {
            Err(match error.raw_os_error() {
                Some(code) => io::Error::from_raw_os_error(code),
                None => io::Error::new(error.kind(), error.to_string()),
            })
        })
    }

    fn write_literals(&mut self, clause: impl IntoIterator<Item = i32>) {
        match self.encoding {
            ProofEncoding::Text => {
                clause.into_iter().for_each(|literal| self.write_decimal(literal));
                self.buffer.extend_from_slice(b"0\n");
            }
            ProofEncoding::Binary => {
                clause.into_iter().for_each(|literal| self.write_varint(literal));
                self.buffer.push(0);
            }
        }
        if self.buffer.len() >= BUFFER_SIZE {
            self.drain();
        }
    }

    fn write_decimal(&mut self, literal: i32) {
        self.buffer.extend_from_slice(itoa::Buffer::new().format(literal).as_bytes());
        self.buffer.push(b' ');
    }

    fn write_varint(&mut self, literal: i32) {
        let mut rest = 2 * literal.unsigned_abs() + u32::from(literal < 0);
        while rest >= 0x80 {
            self.buffer.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        self.buffer.push(rest as u8);
    }

    fn drain(&mut self) {
        if self.error.is_none() {
            self.error = self.sink.write_all(&self.buffer).err();
        }
        self.buffer.clear();
    }
}
