//! Buffering the steps of a proof, on one thread or on several.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Format, ProofEncoding, Rule};
use crate::io::is_stopped;

const BUFFER_SIZE: usize = 1 << 16;

/// Takes every step of a proof. A write error is kept until [`flush`](Self::flush), so that logging a step
/// cannot fail in the middle of a technique; a search polls [`has_failed`](Self::has_failed).
pub struct Tracer {
    sink: Arc<Mutex<Sink>>,
    format: Arc<dyn Format>,
    clause: Vec<i32>,
    buffer: Vec<u8>,
}

/// Collects a proof in memory. Its clones share the bytes.
#[derive(Clone, Default)]
pub struct ProofBuffer(Arc<Mutex<Vec<u8>>>);

impl ProofBuffer {
    /// A tracer whose steps arrive here when it is flushed.
    pub fn tracer(&self, encoding: ProofEncoding) -> Tracer {
        Tracer::new(self.clone(), encoding)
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

impl Tracer {
    /// A tracer with its own buffer, so `sink` needs none.
    pub fn new(sink: impl Write + Send + 'static, format: impl Format + 'static) -> Self {
        let sink = Arc::new(Mutex::new(Sink { writer: Box::new(sink), error: None }));
        Self { sink, format: Arc::new(format), clause: Vec::new(), buffer: Vec::new() }
    }

    /// A tracer to the same sink for another thread. Their steps interleave whole.
    pub(crate) fn branch(&self) -> Self {
        let (sink, format) = (self.sink.clone(), self.format.clone());
        Self { sink, format, clause: Vec::new(), buffer: Vec::new() }
    }

    #[inline(never)]
    pub fn log(&mut self, rule: Rule, clause: impl IntoIterator<Item = i32>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.format.spell(rule, &self.clause, &mut self.buffer);
        if self.buffer.len() >= BUFFER_SIZE {
            self.drain();
        }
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
