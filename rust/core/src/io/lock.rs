//! Keeping a second process away from a file.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;

use tempfile::TempPath;

use super::unshared::Draft;

/// A locked file, which dropping removes. The system ends the lock of a process that is killed.
pub struct Lock {
    // The name goes first, while the lock still holds.
    _name: Draft,
    _file: File,
}

impl Lock {
    /// `None` if somebody else has it.
    pub fn take(path: &Path) -> io::Result<Option<Self>> {
        let file = File::options().write(true).create(true).truncate(false).open(path)?;
        // Any other error is from a file system without locks, as clusters have. Work goes on there.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Ok(None);
        }
        #[cfg(unix)]
        if std::os::unix::fs::MetadataExt::nlink(&file.metadata()?) == 0 {
            return Ok(None); // its holder has removed it just now
        }
        Ok(Some(Self { _name: Draft::new(TempPath::try_from_path(path)?), _file: file }))
    }
}
