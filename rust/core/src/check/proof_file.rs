//! Where a solver's proof goes.

use std::fs::File;
use std::io::{self, ErrorKind, Seek, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::base::Control;
use crate::check::{self, CheckError, Problem};
use crate::io::compression::{Compression, has_suffix};
use crate::io::earlier_proof::drat_mark;
use crate::io::output::open_stream;
use crate::io::unshared::Unshared;
use crate::io::{Input, Output, require_replaceable};
use crate::problem::Cnf;
use crate::proof::{ProofEncoding, ProofWriter};

/// The proof of one call: LRAT if the path ends in `.lrat`, before any compression suffix, and
/// otherwise DRAT. Dropping it, as after any answer but UNSAT, leaves the path as it was.
pub struct ProofFile(Destination);

enum Destination {
    Drat(SharedOutput, ProofEncoding),
    /// The search writes DRAT to `scratch`, and the checker finds the hints afterwards.
    Lrat {
        scratch: File,
        output: Box<Output>,
        encoding: ProofEncoding,
    },
}

impl ProofFile {
    /// Fails at once if `path` cannot be written, or holds anything but a proof. The writer is for
    /// the search.
    pub fn create(
        path: impl AsRef<Path>,
        encoding: ProofEncoding,
    ) -> io::Result<(Self, ProofWriter)> {
        require_replaceable(path.as_ref())?;
        let mut output = Output::create(&path)?;
        if has_suffix(path.as_ref(), &["lrat"]) {
            let scratch = output.scratch_file()?;
            let writer =
                ProofWriter::new(Unshared::new(scratch.try_clone()?), ProofEncoding::Binary);
            let output = Box::new(output);
            return Ok((Self(Destination::Lrat { scratch, output, encoding }), writer));
        }
        output.write_all(drat_mark(path.as_ref(), encoding))?;
        let shared = SharedOutput(Arc::new(Mutex::new(Some(output))));
        let writer = ProofWriter::new(SharedOutput(shared.0.clone()), encoding);
        Ok((Self(Destination::Drat(shared, encoding)), writer))
    }

    /// Puts in place the refutation of `cnf` under `assumptions`. The writer must have been flushed,
    /// as every search leaves it.
    pub fn finish(
        self,
        cnf: &Cnf,
        assumptions: &[i32],
        control: &mut Control,
    ) -> Result<(), CheckError> {
        let output = match self.0 {
            Destination::Drat(shared, encoding) => {
                // The search ends with the negated core, and some checkers need the last step too.
                if !assumptions.is_empty() {
                    let mut writer = ProofWriter::new(SharedOutput(shared.0.clone()), encoding);
                    writer.add([]);
                    writer.flush().map_err(CheckError::Write)?;
                }
                shared.lock().take().expect("only this takes the output")
            }
            Destination::Lrat { mut scratch, mut output, encoding } => {
                scratch.rewind().map_err(CheckError::Write)?;
                let problem = Problem { assumptions, ..Problem::new(cnf) };
                let drat = Input::new(scratch);
                check::elaborate_binary(problem, drat, &mut output, encoding, control)?;
                *output
            }
        };
        output.commit().map_err(CheckError::Write)
    }
}

/// A DRAT proof that grows in place, for an incremental solver: it is complete after each call.
/// That rules out LRAT and compression, which are errors.
pub fn open_proof_log(path: impl AsRef<Path>, encoding: ProofEncoding) -> io::Result<ProofWriter> {
    let path = path.as_ref();
    if has_suffix(path, &["lrat"]) || Compression::of_path(path).is_some() {
        let cause = "an incremental solver writes only uncompressed DRAT; use a .drat path";
        return Err(io::Error::new(ErrorKind::InvalidInput, cause));
    }
    if let Some(stream) = open_stream(path)? {
        return Ok(ProofWriter::new(stream, encoding));
    }
    require_replaceable(path)?;
    if path.metadata().is_ok_and(|earlier| earlier.len() > 0) {
        // Emptying it in place would reach its hard links, and a solver that still writes to it.
        Output::create(path)?.commit()?;
    }
    let mut file = File::create(path)?;
    file.write_all(drat_mark(path, encoding))?;
    Ok(ProofWriter::new(file, encoding))
}

/// The search owns its writer, and may still hold it when the file is finished.
struct SharedOutput(Arc<Mutex<Option<Output>>>);

impl SharedOutput {
    fn lock(&self) -> MutexGuard<'_, Option<Output>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn with<T>(&self, action: impl FnOnce(&mut Output) -> io::Result<T>) -> io::Result<T> {
        action(self.lock().as_mut().ok_or_else(|| io::Error::other("the proof is finished"))?)
    }
}

impl Write for SharedOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.with(|output| output.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.with(Output::flush)
    }
}
