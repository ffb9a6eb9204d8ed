//! The engine's end of its proof, if it has one.

use crate::base::Lit;
use crate::engines::cdcl::data::Numbering;
use crate::engines::cdcl::engine::Engine;
use crate::proof::{Rule, Tracer};

/// What the proof must be told of a new clause.
#[derive(Clone, Copy)]
pub enum Origin {
    /// Nothing: it is an input, or the proof has a copy for this engine.
    Given,
    /// As [`Rule::Implied`].
    Implied,
    /// As [`Rule::Definition`].
    Definition,
}

#[derive(Default)]
pub struct ProofLog(Option<Box<Tracer>>);

/// A copy of a solver writes no proof.
impl Clone for ProofLog {
    fn clone(&self) -> Self {
        Self(None)
    }
}

impl ProofLog {
    pub fn new(tracer: Option<Tracer>) -> Self {
        Self(tracer.map(Box::new))
    }

    #[inline(always)]
    pub fn is_some(&self) -> bool {
        self.0.is_some()
    }

    pub fn tracer(&self) -> Option<&Tracer> {
        self.0.as_deref()
    }

    #[inline(always)]
    pub fn log(&mut self, rule: Rule, numbering: &Numbering, clause: &[Lit]) {
        self.log_names(rule, clause.iter().map(|&literal| numbering.name_of_inner(literal)));
    }

    #[inline(always)]
    pub fn log_names(&mut self, rule: Rule, clause: impl IntoIterator<Item = i32>) {
        if let Some(tracer) = &mut self.0 {
            tracer.log(rule, clause);
        }
    }

    pub fn drain(&mut self) {
        self.0.iter_mut().for_each(|tracer| tracer.drain());
    }

    pub fn flush(&mut self) -> std::io::Result<()> {
        self.0.as_mut().map_or(Ok(()), |tracer| tracer.flush())
    }
}

impl Engine {
    /// For a lemma that only the proof needs.
    #[inline(always)]
    pub fn log(&mut self, rule: Rule, clause: &[Lit]) {
        self.proof.log(rule, &self.numbering, clause);
    }

    #[inline(always)]
    pub(super) fn log_origin(&mut self, origin: Origin, clause: &[Lit]) {
        match origin {
            Origin::Given => {}
            Origin::Implied => self.log(Rule::Implied, clause),
            Origin::Definition => self.log(Rule::Definition, clause),
        }
    }

    /// Adds a copy of each watched clause to the proof, or deletes one.
    pub fn log_every_clause(&mut self, rule: Rule) {
        if self.proof.is_some() {
            let Self { proof, numbering, arena, watches, .. } = self;
            arena.clauses().for_each(|clause| proof.log(rule, numbering, arena.literals(clause)));
            watches.all_binaries().for_each(|binary| proof.log(rule, numbering, &binary));
        }
    }
}
