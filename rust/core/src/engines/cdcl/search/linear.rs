//! Propagating linear constraints by their slack.
//!
//! A constraint implies each free literal that is heavier than its slack. All that it implies at
//! once share one *explanation*: enough of its false literals, the heaviest first.

use crate::base::{Conflict, Lit, Reason};
use crate::engines::cdcl::engine::{Engine, Refuted};

/// Explanations are cleared away once they have taken this many words.
const MAX_EXPLAINED: usize = 1 << 21;

impl Engine {
    /// Unit propagation, and then all further reasoning, to a fixpoint or to the first conflict.
    #[inline]
    pub fn propagate_fully(&mut self) -> Result<Option<Conflict>, Refuted> {
        match self.propagate() {
            None if !self.slacks.is_empty() || self.parity.is_on() => self.propagate_further(),
            conflict => Ok(conflict),
        }
    }

    #[inline(never)]
    fn propagate_further(&mut self) -> Result<Option<Conflict>, Refuted> {
        loop {
            let mut conflict =
                if self.slacks.is_empty() { self.propagate() } else { self.propagate_linear()? };
            if conflict.is_none() && self.parity.is_on() {
                conflict = self.propagate_parity()?;
            }
            if conflict.is_some() || self.trail.propagated == self.trail.len() {
                return Ok(conflict);
            }
        }
    }

    /// The conflict of `literals`, which are all false and cannot all be.
    pub fn conflict_from(&mut self, literals: &mut Vec<Lit>) -> Result<Conflict, Refuted> {
        literals.retain(|&literal| self.trail.level_of(literal) > 0);
        match literals[..] {
            [] => Err(self.refute()),
            [a] => Ok(Conflict::Binary([a, a])),
            [a, b] => Ok(Conflict::Binary([a, b])),
            _ => {
                self.slacks.explained += literals.len();
                Ok(Conflict::Long(self.arena.push_explanation(literals)))
            }
        }
    }

    /// The level and the reason of a literal that `literals`, false above the root, imply.
    pub fn reason_from(&mut self, literals: &[Lit]) -> (u32, Reason) {
        let level = literals.iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(0);
        match *literals {
            [] => (level, Reason::NONE),
            [other] => (level, Reason::binary(other)),
            _ => {
                self.slacks.explained += literals.len();
                (level, Reason::long(self.arena.push_explanation(literals)))
            }
        }
    }

    #[inline]
    pub(super) fn are_explanations_due(&self) -> bool {
        self.slacks.explained > MAX_EXPLAINED / self.options.hurry as usize + 4 * self.num_vars()
    }

    fn propagate_linear(&mut self) -> Result<Option<Conflict>, Refuted> {
        self.stats.ticks += self.slacks.retreat(&mut self.trail) as u64;
        loop {
            while let Some(row) = self.slacks.tight.pop() {
                if let Some(conflict) = self.inspect(row as usize)? {
                    return Ok(Some(conflict));
                }
            }
            if self.trail.propagated < self.trail.len()
                && let Some(conflict) = self.propagate()
            {
                return Ok(Some(conflict));
            }
            if self.slacks.num_counted() == self.trail.len() {
                return Ok(None);
            }
            let literal = self.trail.at(self.slacks.num_counted());
            self.stats.ticks += self.slacks.count(literal) as u64;
        }
    }

    fn inspect(&mut self, index: usize) -> Result<Option<Conflict>, Refuted> {
        let (slack, retreats) = (self.slacks.slack(index), self.slacks.retreats);
        let row = &mut self.slacks.rows[index];
        let mut explanation = std::mem::take(&mut self.analysis.learned);
        let mut conflict = None;
        if slack < 0 {
            self.explain(index, 0, &mut explanation);
            conflict = Some(self.conflict_from(&mut explanation)?);
        } else {
            let start = if row.scanned.1 == retreats { row.scanned.0 } else { 0 };
            let end = start + row.terms[start..].partition_point(|term| term.0 > slack);
            row.scanned = (end, retreats);
            self.stats.ticks += 1 + (end - start) as u64 / 8;
            let is_free = |term: &&(i64, Lit)| self.trail.value(term.1) == 0;
            if let Some(&(lightest, _)) = row.terms[start..end].iter().rfind(is_free) {
                self.explain(index, lightest, &mut explanation);
                let (level, reason) = self.reason_from(&explanation);
                for &(_, literal) in &self.slacks.rows[index].terms[start..end] {
                    if self.trail.value(literal) == 0 {
                        self.trail.assign(literal, level, reason);
                    }
                }
            }
        }
        self.analysis.learned = explanation;
        Ok(conflict)
    }

    /// Lists counted false literals, above the root, with which a row cannot lose `weight` more.
    fn explain(&mut self, index: usize, weight: i64, explanation: &mut Vec<Lit>) {
        let (row, counted) = (&self.slacks.rows[index], self.slacks.num_counted());
        // So much of the false weight is not needed. The lightest go first, to shed the most.
        let mut surplus = weight - 1 - self.slacks.slack(index);
        explanation.clear();
        for &(weight, literal) in row.terms.iter().rev() {
            if self.trail.value(literal) < 0 {
                let assigned = self.trail.assigned[literal.var()];
                if assigned.level == 0 || assigned.position as usize >= counted {
                    continue;
                }
                match weight <= surplus {
                    true => surplus -= weight,
                    false => explanation.push(literal),
                }
            }
        }
        self.stats.ticks += (row.terms.len() / 8 + explanation.len() / 2) as u64;
    }
}
