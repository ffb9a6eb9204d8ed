//! Writing DRAT proofs.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::io::is_stopped;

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
    sink: Arc<Mutex<Sink>>,
    encoding: ProofEncoding,
    buffer: Vec<u8>,
}

/// Collects a proof in memory. Its clones share the bytes.
#[derive(Clone, Default)]
pub struct ProofBuffer(Arc<Mutex<Vec<u8>>>);

impl ProofBuffer {
    /// A writer whose steps arrive here when it is flushed.
    pub fn writer(&self, encoding: ProofEncoding) -> ProofWriter {
        ProofWriter::new(self.clone(), encoding)
    }

    /// The steps that have arrived and were not taken out.
    pub fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for ProofBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Sink {
    writer: Box<dyn Write + Send>,
    error: Option<io::Error>,
}

impl ProofWriter {
    /// A writer with its own buffer, so `sink` needs none.
    pub fn new(sink: impl Write + Send + 'static, encoding: ProofEncoding) -> Self {
        let sink = Arc::new(Mutex::new(Sink { writer: Box::new(sink), error: None }));
        Self { sink, encoding, buffer: Vec::new() }
    }

    /// A writer to the same sink for another thread. Their steps interleave whole.
    pub(crate) fn branch(&self) -> Self {
        Self { sink: self.sink.clone(), encoding: self.encoding, buffer: Vec::new() }
    }

    /// Logs a lemma. The pivot of a RAT lemma comes first.
    pub fn add(&mut self, clause: impl IntoIterator<Item = i32>) {
        if self.encoding == ProofEncoding::Binary {
            self.buffer.push(b'a');
        }
        self.write_literals(clause);
    }

    /// Logs that one copy of a clause is gone.
    pub fn delete(&mut self, clause: impl IntoIterator<Item = i32>) {
        self.buffer.extend_from_slice(match self.encoding {
            ProofEncoding::Text => b"d ",
            ProofEncoding::Binary => b"d",
        });
        self.write_literals(clause);
    }

    /// Whether steps have been lost.
    pub fn has_failed(&self) -> bool {
        self.sink().error.is_some()
    }

    /// Writes out all steps so far. After one failure every call fails, since steps were lost.
    ///
    /// If the thread [has given up](crate::io::has_given_up) on a pipe, the steps are kept for
    /// the next call, and that is no failure.
    pub fn flush(&mut self) -> io::Result<()> {
        self.drain();
        let mut sink = self.sink();
        if sink.error.is_none() {
            sink.error = sink.writer.flush().err().filter(|error| !is_stopped(error));
        }
        sink.error.as_ref().map_or(Ok(()), |error| {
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

    /// Puts the steps so far before any that a branch logs from now on.
    pub(crate) fn drain(&mut self) {
        let mut sink = self.sink();
        if sink.error.is_none() {
            sink.error = sink.writer.write_all(&self.buffer).err();
        }
        drop(sink);
        self.buffer.clear();
    }

    fn sink(&self) -> MutexGuard<'_, Sink> {
        self.sink.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
