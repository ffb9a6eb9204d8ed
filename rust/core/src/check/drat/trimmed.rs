//! The core of a DRAT proof with its hints, collected backwards and written forwards as LRAT.
//!
//! Each clause is deleted right after its last use. RAT steps rely on that: their hints cover the
//! core clauses only.
//!
//! The LRAT suits the strictest checkers, which walk the clauses and a RAT step's groups side by
//! side, and take a repeated literal for two.

use std::io::Write;

use crate::base::{Control, Lit, Var};
use crate::check::CheckError;
use crate::check::numbering::{Numbering, grow};
use crate::proof::ProofEncoding;

const BUFFER_SIZE: usize = 1 << 16;
/// Marks a hint as a RAT candidate. The limits on clauses and variables keep nodes below it.
const CANDIDATE: u32 = 1 << 31;

/// A clause before it has its LRAT identifier.
#[derive(Clone, Copy)]
pub(super) struct Node(u32);

impl Node {
    pub const EMPTY: Self = Self(0);

    pub fn clause(number: u32) -> Self {
        Self(number + 1)
    }
}

#[derive(Default)]
pub(in crate::check) struct Trimmed {
    pub(super) numbering: Numbering,
    num_original: usize,
    num_clauses: u32,
    /// Without this, no step is kept.
    pub(super) keeps_hints: bool,
    /// For each step, last first: its node, its length, its literals and its hints.
    words: Vec<u32>,
    starts: Vec<usize>,
    /// By node: how many hints name it.
    uses: Vec<u32>,
}

impl Trimmed {
    pub(super) fn new(numbering: Numbering, num_original: usize, num_clauses: u32) -> Self {
        Self { numbering, num_original, num_clauses, ..Self::default() }
    }

    pub(super) fn derived_unit(&self, var: Var) -> Node {
        Node::clause(self.num_clauses + var.index() as u32)
    }

    /// Starts the step that derives `node`; its hints follow. For an input clause none do: the step
    /// is a copy, which takes its place.
    pub(super) fn begin(&mut self, node: Node, literals: &[Lit]) -> Result<(), CheckError> {
        if self.keeps_hints {
            grow(&mut self.uses, 1 + self.num_clauses as usize + self.numbering.num_vars())?;
            self.starts.try_reserve(1)?;
            self.starts.push(self.words.len());
            self.words.try_reserve(2 + literals.len())?;
            self.words.extend([node.0, literals.len() as u32]);
            self.words.extend(literals.iter().map(|lit| lit.code()));
        }
        Ok(())
    }

    pub(super) fn push_hint(&mut self, node: Node) -> Result<(), CheckError> {
        if self.keeps_hints {
            self.uses[(node.0 & !CANDIDATE) as usize] += 1;
            self.words.try_reserve(1)?;
            self.words.push(node.0);
        }
        Ok(())
    }

    pub(super) fn push_candidate(&mut self, node: Node) -> Result<(), CheckError> {
        self.push_hint(Node(node.0 | CANDIDATE))
    }

    pub fn write(
        mut self,
        sink: &mut dyn Write,
        encoding: ProofEncoding,
        control: &mut Control,
    ) -> Result<(), CheckError> {
        let mut latest = self.num_original as i64;
        let mut ids: Vec<u32> = Vec::new();
        grow(&mut ids, self.uses.len())?;
        (0..).zip(&mut ids[..=self.num_original]).for_each(|(node, id)| *id = node);
        let mut spent: Vec<i64> = (1..=latest).filter(|&id| self.uses[id as usize] == 0).collect();
        let mut lines = Lines { encoding, buffer: Vec::new() };
        let mut end = self.words.len();
        for &start in self.starts.iter().rev() {
            // A first deletion, even of nothing, tells the text from DIMACS without a header.
            let opens_text = encoding == ProofEncoding::Text && end == self.words.len();
            if opens_text || !spent.is_empty() {
                lines.begin_deletion(latest);
                lines.list(spent.drain(..), b'\n');
            }
            let (node, length) = (self.words[start] as usize, self.words[start + 1] as usize);
            let (literals, hints) = self.words[start + 2..end].split_at(length);
            end = start;
            latest += 1;
            lines.begin_addition(latest);
            lines.list(
                literals.iter().map(|&code| self.numbering.export(Lit::from_code(code))),
                b' ',
            );
            let original = std::mem::replace(&mut ids[node], latest as u32);
            let restated = (original > 0).then_some(i64::from(original));
            spent.extend(restated);
            // Each group is a candidate with its hints; a step without candidates is one group.
            let mut groups: Vec<_> = hints.chunk_by(|_, hint| hint & CANDIDATE == 0).collect();
            groups.sort_unstable_by_key(|group| ids[(group[0] & !CANDIDATE) as usize]);
            let hints = groups.into_iter().flatten().map(|&hint| {
                let node = (hint & !CANDIDATE) as usize;
                let id = i64::from(ids[node]);
                self.uses[node] -= 1;
                spent.extend((self.uses[node] == 0).then_some(id));
                if hint & CANDIDATE == 0 { id } else { -id }
            });
            lines.list(restated.into_iter().chain(hints), b'\n');
            if lines.buffer.len() >= BUFFER_SIZE || start == 0 {
                control.check()?;
                sink.write_all(&lines.buffer)?;
                lines.buffer.clear();
            }
        }
        Ok(())
    }
}

/// Spells LRAT steps.
struct Lines {
    encoding: ProofEncoding,
    buffer: Vec<u8>,
}

impl Lines {
    fn begin_addition(&mut self, id: i64) {
        if self.encoding == ProofEncoding::Binary {
            self.buffer.push(b'a');
        }
        self.number(id, b' ');
    }

    fn begin_deletion(&mut self, latest: i64) {
        if self.encoding == ProofEncoding::Text {
            self.number(latest, b' ');
            self.buffer.extend_from_slice(b"d ");
        } else {
            self.buffer.push(b'd');
        }
    }

    fn list(&mut self, numbers: impl Iterator<Item = i64>, separator: u8) {
        numbers.for_each(|number| self.number(number, b' '));
        self.number(0, separator);
    }

    fn number(&mut self, number: i64, separator: u8) {
        self.encoding.spell_number(number, separator, &mut self.buffer);
    }
}
