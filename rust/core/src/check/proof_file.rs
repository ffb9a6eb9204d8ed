//! The proof file of one call. It is here since LRAT gets its hints from the checker.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{CheckError, Subject, drat};
use crate::base::Control;
use crate::formats::proofs::{drat_mark, is_lrat, require_replaceable};
use crate::io::{Input, Output};
use crate::problem::Cnf;
use crate::proof::{ProofEncoding, Tracer};

/// The proof of one call: LRAT if the path ends in `.lrat`, before any compression suffix, and
/// otherwise DRAT. Dropping it, as after any answer but UNSAT, leaves the path as it was.
pub struct ProofFile {
    output: SharedOutput,
    encoding: ProofEncoding,
    /// For LRAT: the search writes DRAT here, and the checker finds the hints afterwards.
    scratch: Option<File>,
}

impl ProofFile {
    /// Fails at once if `path` cannot be written, or holds anything but a proof. The writer is for
    /// the search.
    pub fn create(path: &Path, encoding: ProofEncoding) -> io::Result<(Self, Tracer)> {
        require_replaceable(path)?;
        let mut output = SharedOutput(Arc::new(Mutex::new(Some(Output::create(path)?))));
        let (scratch, writer) = if is_lrat(path) {
            let (scratch, sink) = output.with(|output| output.scratch_file())?;
            (Some(scratch), Tracer::new(sink, ProofEncoding::Binary))
        } else {
            output.write_all(drat_mark(path, encoding))?;
            (None, Tracer::new(output.clone(), encoding))
        };
        Ok((Self { output, encoding, scratch }, writer))
    }

    /// Puts in place the refutation of `cnf` under `assumptions`. The writer must have been flushed,
    /// as every search leaves it.
    pub fn finish(
        self,
        cnf: &Cnf,
        assumptions: &[i32],
        control: &mut Control,
    ) -> Result<(), CheckError> {
        let mut output = self.output.lock().take().expect("only this takes the output");
        if let Some(mut scratch) = self.scratch {
            scratch.rewind()?;
            let subject = Subject { assumptions, ..Subject::new(cnf) }.validated()?;
            drat::check(
                subject,
                Input::new(scratch),
                ProofEncoding::Binary,
                true,
                |_| (),
                control,
            )?
            .write(&mut output, self.encoding, control)?;
        } else if !assumptions.is_empty() {
            // The search ends with the negated core, and some checkers need the empty clause too.
            output.write_all(if self.encoding == ProofEncoding::Text { b"0\n" } else { b"a\0" })?;
        }
        Ok(output.commit()?)
    }
}

/// The search owns its writer, and may still hold it when the file is finished.
#[derive(Clone)]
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
