//! The one place through which the engine writes its proof, if it has one.

use std::io;

use super::Numbering;
use crate::base::Lit;
use crate::proof::ProofWriter;

#[derive(Default)]
pub struct ProofLog(Option<Box<ProofWriter>>);

/// A copy of a solver writes no proof.
impl Clone for ProofLog {
    fn clone(&self) -> Self {
        Self(None)
    }
}

impl ProofLog {
    pub fn new(writer: Option<ProofWriter>) -> Self {
        Self(writer.map(Box::new))
    }

    #[inline(always)]
    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    pub fn writer(&mut self) -> Option<&mut ProofWriter> {
        self.0.as_deref_mut()
    }

    #[inline]
    pub fn add(&mut self, numbering: &Numbering, clause: &[Lit]) {
        if let Some(writer) = &mut self.0 {
            writer.add(clause.iter().map(|&literal| numbering.name_of_inner(literal)));
        }
    }

    #[inline]
    pub fn delete(&mut self, numbering: &Numbering, clause: &[Lit]) {
        if let Some(writer) = &mut self.0 {
            writer.delete(clause.iter().map(|&literal| numbering.name_of_inner(literal)));
        }
    }

    /// A log to the same proof for another thread.
    pub fn branch(&self) -> Self {
        Self::new(self.0.as_deref().map(ProofWriter::branch))
    }

    pub fn drain(&mut self) {
        self.0.iter_mut().for_each(|writer| writer.drain());
    }

    pub fn has_failed(&self) -> bool {
        self.0.as_ref().is_some_and(|writer| writer.has_failed())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.0.as_mut().map_or(Ok(()), |writer| writer.flush())
    }
}
