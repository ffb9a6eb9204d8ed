//! Pipes, terminals and sockets, which wait only as long as the thread's [`patience`] lasts.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
use std::path::Path;
use std::time::Duration;
use std::{mem, thread};

use filedescriptor::{Error, POLLIN, POLLOUT, poll, pollfd};
use rustix::fs::{OFlags, fcntl_getfl};

use super::patience::{self, SLICE};

/// Nothing tells a writer that a reader has come, so it looks this often.
const RETRY: Duration = Duration::from_millis(2);
/// So much is still written after a stop, to a reader that keeps up.
const TAIL: usize = 1 << 18;

pub(super) struct Inlet(File);

impl Inlet {
    /// A named pipe opens at once, and the first read waits for its writer.
    pub fn open(path: &Path) -> io::Result<Self> {
        OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK).open(path).map(Self)
    }

    pub fn sharing(stream: impl AsFd) -> io::Result<Self> {
        Ok(Self(stream.as_fd().try_clone_to_owned()?.into()))
    }
}

impl Read for Inlet {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        while patience::lasts() {
            if let Some(count) = attempt(&self.0, POLLIN, SLICE, |mut file| file.read(bytes))? {
                return Ok(count);
            }
        }
        Err(patience::stopped())
    }
}

/// A stream that keeps what its reader has not taken when [waiting](super::waiting_until) ends.
pub struct Outlet {
    file: File,
    /// The most that can be written without blocking, once there is room at all.
    portion: usize,
    /// `queue[sent..]` is not written yet.
    queue: Vec<u8>,
    sent: usize,
    is_flowing: bool,
}

impl Outlet {
    /// Waits for the reader of a named pipe.
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        let is_pipe = || fs::metadata(path).is_ok_and(|metadata| metadata.file_type().is_fifo());
        while patience::lasts() {
            match OpenOptions::new().append(true).custom_flags(libc::O_NONBLOCK).open(path) {
                Err(error) if error.raw_os_error() == Some(libc::ENXIO) && is_pipe() => {
                    thread::sleep(RETRY);
                }
                opened => return Self::new(opened?),
            }
        }
        Err(patience::stopped())
    }

    /// Writes to an open stream. Other processes may have it too, so its mode is left as it is.
    pub fn sharing(stream: impl AsFd) -> io::Result<Self> {
        Self::new(stream.as_fd().try_clone_to_owned()?.into())
    }

    fn new(file: File) -> io::Result<Self> {
        let may_block =
            !fcntl_getfl(&file)?.contains(OFlags::NONBLOCK) && !file.metadata()?.is_file();
        let portion = if may_block { libc::PIPE_BUF } else { usize::MAX };
        Ok(Self { file, portion, queue: Vec::new(), sent: 0, is_flowing: true })
    }

    /// The number of bytes that the reader has yet to take.
    pub fn backlog(&self) -> usize {
        self.queue.len() - self.sent
    }

    fn deliver(&mut self) -> io::Result<()> {
        while self.backlog() > 0 {
            let is_patient = patience::lasts();
            let is_ending = patience::has_given_up();
            if is_ending && self.backlog() > TAIL {
                break;
            }
            let waits = is_patient || (is_ending && self.is_flowing);
            let wait = if waits { SLICE } else { Duration::ZERO };
            let bytes = self.next_portion();
            let count = attempt(&self.file, POLLOUT, wait, |mut file| file.write(bytes))?;
            self.is_flowing = count.is_some();
            match count {
                Some(0) => return Err(ErrorKind::WriteZero.into()),
                Some(count) => self.sent += count,
                None if is_patient => {}
                None => break,
            }
        }
        if self.sent >= self.backlog() {
            self.queue.drain(..mem::take(&mut self.sent));
        }
        Ok(())
    }

    /// Whole lines where possible, so that what others write to the stream starts a line.
    fn next_portion(&self) -> &[u8] {
        let rest = &self.queue[self.sent..];
        let Some(portion) = rest.get(..self.portion) else { return rest };
        portion.iter().rposition(|&byte| byte == b'\n').map_or(portion, |last| &portion[..=last])
    }
}

impl Write for Outlet {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.queue.try_reserve(bytes.len())?;
        self.queue.extend_from_slice(bytes);
        self.deliver().map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.deliver()?;
        if self.backlog() == 0 { Ok(()) } else { Err(patience::stopped()) }
    }
}

/// The bytes that `transfer` moved, or None if `file` was not ready for `event` within `wait`.
fn attempt(
    file: &File,
    event: i16,
    wait: Duration,
    transfer: impl FnOnce(&File) -> io::Result<usize>,
) -> io::Result<Option<usize>> {
    let transfer = |is_ready: bool| is_ready.then(|| transfer(file)).transpose();
    match is_ready(file, event, wait).and_then(transfer) {
        Err(error) if error.kind() == ErrorKind::Interrupted => Ok(None),
        // Some devices always claim to be ready.
        Err(error) if error.kind() == ErrorKind::WouldBlock => {
            thread::sleep(wait.min(RETRY));
            Ok(None)
        }
        moved => moved,
    }
}

/// A stream that has ended or failed is ready too: the transfer then says which.
fn is_ready(file: &File, events: i16, wait: Duration) -> io::Result<bool> {
    // This `poll` also works on macOS, whose own misses terminals and the end of a named pipe.
    match poll(&mut [pollfd { fd: file.as_raw_fd(), events, revents: 0 }], Some(wait)) {
        Ok(count) => Ok(count > 0),
        Err(Error::Poll(error) | Error::Io(error)) => Err(error),
        Err(error) => Err(io::Error::other(error)),
    }
}
