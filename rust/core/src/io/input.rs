//! The one way in for every reader: a stream of decompressed bytes, in UTF-8 if they were UTF-16.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;
use std::{mem, thread};

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::compression::{Compression, foreign_container};
use super::patience;
#[cfg(unix)]
use super::stream::Inlet;
use super::{Diagnostic, Line, ReadError};
use crate::base::{Control, Progress};

/// The most that a compressed input may expand to.
const MAX_DECOMPRESSED_BYTES: u64 = 16 << 30;
/// The longest line.
pub(crate) const MAX_LINE_BYTES: usize = 256 << 20;

/// Small enough to stay in the cache between reading and parsing.
const BLOCK: usize = 1 << 16;
/// Enough to see every signature; tar's comes last.
const SIGNATURE_BYTES: usize = 265;
/// A download is sometimes compressed once more on its way.
const MAX_COMPRESSION_LAYERS: usize = 2;
/// Longer than the time between two polls of a [`Control`].
const SIGNAL_PAUSE: Duration = Duration::from_millis(25);

/// A source of bytes. Nothing is read until a reader asks, under its [`Control`].
pub struct Input<'a> {
    source: Box<dyn Read + Send + 'a>,
    /// `buffer[start..end]` is read and not yet consumed.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    exhausted: bool,
    unwrapped: bool,
    compression: Option<Compression>,
    bytes_read: u64,
    /// How many bytes will come, where that is known.
    size: Option<u64>,
    pub(super) max_decompressed: u64,
    /// The number of the first line that is not consumed.
    line: u64,
    is_unended: bool,
}

impl<'a> Input<'a> {
    pub fn new(source: impl Read + Send + 'a) -> Self {
        Self {
            source: Box::new(source),
            buffer: Vec::new(),
            start: 0,
            end: 0,
            exhausted: false,
            unwrapped: false,
            compression: None,
            bytes_read: 0,
            size: None,
            max_decompressed: MAX_DECOMPRESSED_BYTES,
            line: 1,
            is_unended: false,
        }
    }

    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        #[cfg(unix)]
        if patience::has_rule() && path.as_ref().metadata().is_ok_and(|found| !found.is_file()) {
            return Inlet::open(path.as_ref()).map(Self::new);
        }
        let file = File::open(path)?;
        let size = Some(file.metadata()?.len()).filter(|&size| size > 0);
        Ok(Self { size, ..Self::new(file) })
    }

    pub fn stdin() -> Self {
        #[cfg(unix)]
        if patience::has_rule()
            && let Ok(inlet) = Inlet::sharing(io::stdin())
        {
            return Self::new(inlet);
        }
        Self::new(io::stdin())
    }

    pub fn from_bytes(bytes: &'a [u8]) -> Self {
        Self { size: Some(bytes.len() as u64), ..Self::new(bytes) }
    }

    /// The next bytes, without consuming them: at least `count` unless the input ends first.
    pub(crate) fn peek(&mut self, count: usize, control: &mut Control) -> Result<&[u8], ReadError> {
        if !mem::replace(&mut self.unwrapped, true) {
            self.unwrap_layers(control)?;
        }
        while self.end - self.start < count && !self.exhausted {
            self.read_block(control)?;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    /// Drops `count` bytes that [`peek`](Self::peek) has shown.
    pub(crate) fn consume(&mut self, count: usize) {
        self.start += count;
    }

    /// Consumes the input line by line. `visit` need not read a line to its end.
    #[inline]
    pub(crate) fn for_each_line<E: From<ReadError>>(
        &mut self,
        control: &mut Control,
        mut visit: impl FnMut(&mut Line) -> Result<(), E>,
    ) -> Result<(), E> {
        while let Some(length) = self.whole_lines(0, control)? {
            self.consume_lines(length, &mut visit)?;
        }
        Ok(())
    }

    /// The same for one run of [`whole_lines`](Self::whole_lines), if `visit` needs the control.
    #[inline(always)]
    pub(crate) fn consume_lines<E>(
        &mut self,
        length: usize,
        mut visit: impl FnMut(&mut Line) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut line = Line::first_of(&self.buffer[self.start..][..length], self.line);
        loop {
            visit(&mut line)?;
            if !line.advance() {
                break;
            }
        }
        self.line = line.number();
        self.start += length;
        self.is_unended = !matches!(self.buffer[self.start - 1], b'\n' | b'\r');
        Ok(())
    }

    /// The last line that was consumed, if the input stops before its line end.
    pub(crate) fn unended_line(&self) -> Option<u64> {
        self.is_unended.then_some(self.line - 1)
    }

    /// Shows lines to `visit` until it breaks, and consumes none. It looks no further ahead than
    /// the longest line may reach.
    pub(crate) fn peek_lines<T>(
        &mut self,
        control: &mut Control,
        mut visit: impl FnMut(&mut Line) -> ControlFlow<T>,
    ) -> Result<Option<T>, ReadError> {
        let (mut seen, mut number) = (0, self.line);
        while seen < MAX_LINE_BYTES
            && let Some(length) = self.whole_lines(seen, control)?
        {
            let mut line = Line::first_of(&self.buffer[self.start + seen..][..length], number);
            loop {
                if let ControlFlow::Break(found) = visit(&mut line) {
                    return Ok(Some(found));
                }
                if !line.advance() {
                    break;
                }
            }
            number = line.number();
            seen += length;
        }
        Ok(None)
    }

    /// The length of a run of whole lines after `skip` bytes, or `None` at the end of the input.
    pub(crate) fn whole_lines(
        &mut self,
        skip: usize,
        control: &mut Control,
    ) -> Result<Option<usize>, ReadError> {
        let mut searched = 0;
        loop {
            let wanted = searched + 2;
            let bytes = &self.peek(skip + wanted, control)?[skip..];
            if bytes.len() < wanted {
                return Ok(Some(bytes.len()).filter(|&length| length > 0));
            }
            // A final CR may be half of a CRLF.
            let settled = bytes.len() - usize::from(bytes.ends_with(b"\r"));
            let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
            if let Some(last) = bytes[searched..settled].iter().rposition(is_break) {
                return Ok(Some(searched + last + 1));
            }
            searched = settled;
            if searched > MAX_LINE_BYTES {
                let limit = MAX_LINE_BYTES >> 20;
                return Err(ReadError::Limit(format!(
                    "a line is longer than the limit of {limit} MiB"
                )));
            }
        }
    }

    fn unwrap_layers(&mut self, control: &mut Control) -> Result<(), ReadError> {
        for _ in 0..MAX_COMPRESSION_LAYERS {
            let Some(compression) = Compression::of_content(self.peek(SIGNATURE_BYTES, control)?)
            else {
                break;
            };
            self.source = compression.decoder(BufReader::with_capacity(BLOCK, self.take_rest()))?;
            (self.compression, self.size) = (Some(compression), None);
        }
        let start = self.peek(SIGNATURE_BYTES, control)?;
        if let Some(name) = foreign_container(start) {
            return Err(self.fault(format!("this is a {name} file; unpack it first")));
        }
        // Bytes without a byte-order mark pass unchanged.
        let mut decoding = DecodeReaderBytesBuilder::new();
        self.source =
            Box::new(decoding.utf8_passthru(true).strip_bom(true).build(self.take_rest()));
        Ok(())
    }

    /// Hands over all that is not consumed, for a decoder to take the place of the source.
    fn take_rest(&mut self) -> impl Read + Send + use<'a> {
        let buffered = io::Cursor::new(self.buffer[self.start..self.end].to_vec());
        let source = mem::replace(&mut self.source, Box::new(io::empty()));
        // A terminal would wait for a second end of input.
        let limit = if mem::take(&mut self.exhausted) { 0 } else { u64::MAX };
        (self.start, self.end, self.bytes_read) = (0, 0, 0);
        buffered.chain(source.take(limit))
    }

    fn read_block(&mut self, control: &mut Control) -> Result<(), ReadError> {
        let fraction = self.size.map(|size| (self.bytes_read as f64 / size.max(1) as f64).min(1.0));
        control.report(Progress { stats: None, fraction })?;
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        let end = self.end + self.size.map_or(BLOCK, |size| size.clamp(1, BLOCK as u64) as usize);
        if let Some(missing) = end.checked_sub(self.buffer.len()) {
            self.buffer.try_reserve(missing)?;
            self.buffer.resize(end, 0);
        }
        match self.source.read(&mut self.buffer[self.end..end]) {
            Ok(count) => {
                self.exhausted = count == 0;
                self.end += count;
                self.bytes_read += count as u64;
            }
            // The pause lets the next check see the signal before the read blocks again.
            Err(error) if error.kind() == ErrorKind::Interrupted => thread::sleep(SIGNAL_PAUSE),
            Err(error) if patience::is_stopped(&error) => return Err(ReadError::Stopped),
            Err(error) => return Err(self.explain(error)),
        }
        if self.compression.is_some() && self.bytes_read > self.max_decompressed {
            let limit = self.max_decompressed as f64 / f64::from(1 << 30);
            return Err(ReadError::Limit(format!(
                "the input decompresses to more than the limit of {limit} GiB"
            )));
        }
        Ok(())
    }

    fn explain(&self, error: io::Error) -> ReadError {
        let Some(compression) = self.compression.filter(|_| error.raw_os_error().is_none()) else {
            return error.into();
        };
        let name = format!("{compression:?}").to_lowercase();
        self.fault(format!("the {name} data is damaged or cut off ({error})"))
    }

    fn fault(&self, cause: String) -> ReadError {
        Diagnostic::at_line(self.line, cause).into()
    }
}
