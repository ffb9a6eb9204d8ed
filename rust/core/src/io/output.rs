//! Writing a file so that a failure leaves what was there.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::{self, Path, PathBuf};

use super::compression::{Compression, Encoder};
#[cfg(unix)]
use super::patience;
#[cfg(unix)]
use super::stream::Outlet;
use super::unshared::{Draft, Unshared};

const BUFFER_SIZE: usize = 1 << 16;
/// As many as Linux follows.
const MAX_LINKS: usize = 40;

type Sink = Box<dyn Write + Send + Sync>;

/// A buffered file, compressed if its name ends in `.gz`, `.bz2`, `.xz` or `.lzma`.
///
/// The bytes go to a temporary file beside the target, which [`commit`](Self::commit) renames and
/// dropping removes. Devices and pipes cannot be replaced, so they are written in place.
pub struct Output {
    writer: BufWriter<Encoder<Unshared<Sink>>>,
    replacement: Option<Replacement>,
}

struct Replacement {
    file: File,
    temporary: Draft,
    target: PathBuf,
}

impl Output {
    /// Fails at once if `path` cannot be written.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::new(path.as_ref(), true)
    }

    /// Fails as [`create`](Self::create) would. A pipe stays unopened, or its reader would end.
    pub fn check(path: &Path) -> io::Result<()> {
        if is_stream(path) { Ok(()) } else { Replacement::of(path).map(drop) }
    }

    /// Without `compress`, the name does not count.
    pub fn new(path: &Path, compress: bool) -> io::Result<Self> {
        let (sink, replacement) = match open_stream(path)? {
            Some(stream) => (stream, None),
            None => {
                let replacement = Replacement::of(path)?;
                (Box::new(replacement.file.try_clone()?) as Sink, Some(replacement))
            }
        };
        let encoder =
            Encoder::new(Compression::of_path(path).filter(|_| compress), Unshared::new(sink))?;
        Ok(Self { writer: BufWriter::with_capacity(BUFFER_SIZE, encoder), replacement })
    }

    /// A nameless file and a writer to it. It is on the target's disk, since the system's temporary
    /// folder is often small.
    pub(crate) fn scratch_file(&self) -> io::Result<(File, impl Write + use<>)> {
        let folder = self.replacement.as_ref().and_then(|replacement| replacement.target.parent());
        let file = folder.map_or_else(tempfile::tempfile, tempfile::tempfile_in)?;
        Ok((file.try_clone()?, Unshared::new(file)))
    }

    /// Completes the file and puts it in place.
    pub fn commit(self) -> io::Result<()> {
        self.writer.into_inner().map_err(|error| error.into_error())?.finish()?.flush()?;
        let Some(Replacement { file, temporary, target }) = self.replacement else { return Ok(()) };
        // Some file systems report a full disk only now. The wait pays only if a file is at stake.
        if target.exists() {
            file.sync_data()?;
        }
        drop(file);
        temporary.rename(&target)
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl Replacement {
    fn of(path: &Path) -> io::Result<Self> {
        if path.to_string_lossy().ends_with(path::is_separator) {
            return Err(ErrorKind::IsADirectory.into());
        }
        // Absolute, since the working directory may change before the commit.
        let mut target = path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            let Ok(link) = fs::read_link(&target) else { break };
            target.pop();
            target.push(link);
        }
        // Opening shows whether the file may be written, which renaming would not ask.
        let existing = match OpenOptions::new().write(true).open(&target) {
            Ok(existing) => Some(existing.metadata()?),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let mut options = OpenOptions::new();
        // The draft of a private file is never readable by others.
        #[cfg(unix)]
        options.mode(if existing.is_some() { 0o600 } else { 0o666 });
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".satcore-")
            .make_in(target.parent().unwrap_or(&target), |path| {
                options.write(true).create_new(true).open(path)
            })?
            .into_parts();
        // As far as they are ours to give, and the file system has them.
        if let Some(existing) = existing {
            #[cfg(unix)]
            for (user, group) in [(None, Some(existing.gid())), (Some(existing.uid()), None)] {
                _ = fchown(&file, user, group);
            }
            _ = file.set_permissions(existing.permissions());
        }
        Ok(Self { file, temporary: Draft::new(temporary), target })
    }
}

/// Whether `path` names a pipe, a device or an open descriptor, which cannot be replaced.
pub(crate) fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|x| path.starts_with(x))
        || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// An unbuffered writer to a stream, or to an empty file that others can read while it grows.
pub(crate) fn open_in_place(path: &Path) -> io::Result<Sink> {
    if let Some(stream) = open_stream(path)? {
        return Ok(stream);
    }
    if path.metadata().is_ok_and(|earlier| earlier.len() > 0) {
        // Emptying it in place would reach its hard links, and whoever still writes to it.
        Output::create(path)?.commit()?;
    }
    Ok(Box::new(File::create(path)?))
}

/// Opens `path` if it [`is_stream`].
fn open_stream(path: &Path) -> io::Result<Option<Sink>> {
    if !is_stream(path) {
        return Ok(None);
    }
    // Opened anew, a redirected standard stream would have a second position in its file.
    let (is_stdout, is_stderr) =
        (path == Path::new("/dev/stdout"), path == Path::new("/dev/stderr"));
    #[cfg(unix)]
    if patience::has_rule() {
        return Ok(Some(Box::new(match (is_stdout, is_stderr) {
            (true, _) => Outlet::sharing(io::stdout())?,
            (_, true) => Outlet::sharing(io::stderr())?,
            _ => Outlet::open(path)?,
        })));
    }
    Ok(Some(match (is_stdout, is_stderr) {
        (true, _) => Box::new(io::stdout()),
        (_, true) => Box::new(io::stderr()),
        _ => Box::new(OpenOptions::new().append(true).open(path)?),
    }))
}
