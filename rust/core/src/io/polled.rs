//! Long writes that a [`Control`] can stop.

use std::io::{self, BufWriter, Write};

use super::patience;
use crate::base::Control;

const BLOCK: usize = 1 << 16;

/// A buffer for `sink` that asks `control` before each block, and must be flushed. A stop is an
/// error that [`is_stopped`](super::is_stopped).
pub fn polled(sink: &mut dyn Write, control: &mut Control) -> impl Write {
    BufWriter::with_capacity(BLOCK, Polled { sink, control })
}

struct Polled<'a, 'b, 'c> {
    sink: &'a mut dyn Write,
    control: &'b mut Control<'c>,
}

impl Write for Polled<'_, '_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.control.check().map_err(|_| patience::stopped())?;
        self.sink.write(&bytes[..bytes.len().min(BLOCK)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
