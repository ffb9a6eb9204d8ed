//! What a reader does about a file that is not as its format demands.

use std::cmp::Ordering;

use crate::io::{Diagnostic, Place, ReadError};

/// More would only repeat themselves.
const MAX_WARNINGS: usize = 20;

/// Which flaws of a file are errors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strictness {
    /// All of them.
    Strict,
    /// Those that could change an answer, such as a lost end. The others are warnings.
    #[default]
    Normal,
    /// Only those that leave no reading.
    Lenient,
}

#[derive(Default)]
pub(super) struct Doubts {
    strictness: Strictness,
    pub warnings: Vec<Diagnostic>,
}

impl Doubts {
    pub fn new(strictness: Strictness) -> Self {
        Self { strictness, warnings: Vec::new() }
    }

    /// For a flaw that cannot change an answer.
    pub fn warn(&mut self, flaw: Diagnostic) -> Result<(), Diagnostic> {
        if self.strictness == Strictness::Strict {
            return Err(flaw);
        }
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(flaw);
        }
        Ok(())
    }

    /// For a flaw that could change an answer.
    pub fn refuse(&mut self, flaw: Diagnostic) -> Result<(), Diagnostic> {
        self.refuse_saying(flaw, ".")
    }

    pub fn cut_off(&mut self, flaw: Diagnostic) -> Result<(), Diagnostic> {
        self.refuse_saying(flaw, "; is it cut off?")
    }

    fn refuse_saying(&mut self, mut flaw: Diagnostic, ending: &str) -> Result<(), Diagnostic> {
        flaw.cause += ending;
        if self.strictness == Strictness::Lenient {
            return self.warn(flaw);
        }
        flaw.cause += " To read it anyway, use satcore.read(path, lenient=True)";
        Err(flaw)
    }

    /// An error in the very last word of the input may be half of a word that was right.
    #[cold]
    pub fn excuse(&mut self, error: ReadError, is_last_word: bool) -> Result<(), ReadError> {
        match error {
            ReadError::Parse(flaw) if is_last_word => Ok(self.cut_off(flaw)?),
            _ => Err(error),
        }
    }

    /// Holds the number of `things` against what the file declares at `place`.
    pub fn compare(
        &mut self,
        place: Place,
        things: &str,
        declared: u64,
        found: u64,
    ) -> Result<(), Diagnostic> {
        let cause = format!("the header declares {declared} {things}, but the file has {found}");
        match found.cmp(&declared) {
            Ordering::Less => self.cut_off(place.report(cause)),
            Ordering::Equal => Ok(()),
            Ordering::Greater => self.warn(place.report(cause)),
        }
    }
}
