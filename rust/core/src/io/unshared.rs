//! Keeping a forked child away from the files that its parent is writing.

use std::io::{self, Write};
use std::path::Path;
use std::{fs, process};

use tempfile::TempPath;

/// A writer that only the process which made it can use. A child's copy of a buffer would
/// otherwise be written twice.
pub(super) struct Unshared<W> {
    writer: W,
    process: u32,
}

impl<W> Unshared<W> {
    pub fn new(writer: W) -> Self {
        Self { writer, process: process::id() }
    }

    fn writer(&mut self) -> io::Result<&mut W> {
        match self.process == process::id() {
            true => Ok(&mut self.writer),
            false => Err(io::Error::other("the parent process is writing this file")),
        }
    }
}

impl<W: Write> Write for Unshared<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer()?.flush()
    }
}

/// A temporary file that only the process which made it removes.
pub(super) struct Draft {
    path: TempPath,
    process: u32,
}

impl Draft {
    pub fn new(path: TempPath) -> Self {
        Self { path, process: process::id() }
    }

    pub fn rename(mut self, target: &Path) -> io::Result<()> {
        fs::rename(&self.path, target)?;
        self.path.disable_cleanup(true);
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if self.process != process::id() {
            self.path.disable_cleanup(true);
        }
    }
}
