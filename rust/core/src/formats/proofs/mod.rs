//! The files that proofs go to. Their names say the format, and only an earlier proof is replaced.

mod earlier;

use std::io::{self, ErrorKind, Write};
use std::path::Path;

pub use earlier::require_replaceable;
use earlier::{MARK, is_named_proof};

use crate::io::{format_suffix, is_compressed, is_stream, open_in_place};
use crate::proof::{ProofEncoding, Tracer};

/// Whether the name ends in `.lrat`, before any compression suffix. Any other stands for DRAT.
pub(crate) fn is_lrat(path: &Path) -> bool {
    format_suffix(path).as_deref() == Some("lrat")
}

/// What DRAT at `path` starts with. Text without deletions is also DIMACS without a header, so it
/// says what it is where the name does not.
pub(crate) fn drat_mark(path: &Path, encoding: ProofEncoding) -> &'static [u8] {
    let name_tells = is_named_proof(path) && !path.is_symlink();
    if encoding == ProofEncoding::Binary || name_tells || is_stream(path) { b"" } else { MARK }
}

/// A DRAT proof that grows in place, for an incremental solver: it is complete after each call.
/// That rules out LRAT and compression, which are errors.
pub fn open_log(path: &Path, encoding: ProofEncoding) -> io::Result<Tracer> {
    if is_lrat(path) || is_compressed(path) {
        let cause = "an incremental solver writes only uncompressed DRAT; use a .drat path";
        return Err(io::Error::new(ErrorKind::InvalidInput, cause));
    }
    require_replaceable(path)?;
    let mut sink = open_in_place(path)?;
    sink.write_all(drat_mark(path, encoding))?;
    Ok(Tracer::new(sink, encoding))
}
