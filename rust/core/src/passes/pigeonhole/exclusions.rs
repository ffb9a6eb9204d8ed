//! Which literals cannot hold together.

use crate::base::{Lists, Lit, Meter, Stopped};
use crate::reason::formula::Formula;

/// Enough to cross a sequential at-most-one encoding of 250 literals.
const MAX_FOLLOWED: usize = 512;

/// Follows binary clauses, so it sees through the usual at-most-one encodings.
pub struct Exclusions {
    partners: Lists<Lit>,
    excluded: Vec<Lit>,
    is_excluded: Vec<bool>,
    /// For each of `excluded`, the place of the one that it follows from.
    sources: Vec<u32>,
}

impl Exclusions {
    pub fn new(formula: &Formula, meter: &mut Meter) -> Result<Self, Stopped> {
        let is_excluded = vec![false; formula.num_literals()];
        Ok(Self {
            partners: formula.partners(meter)?,
            excluded: Vec::new(),
            is_excluded,
            sources: Vec::new(),
        })
    }

    /// Whether `lit` excludes anything but its negation.
    pub fn has_any(&self, lit: Lit) -> bool {
        !self.partners[(!lit).index()].is_empty()
    }

    /// Literals that are false whenever `lit` is true, nearest first.
    pub fn of(&mut self, lit: Lit, meter: &mut Meter) -> Result<&[Lit], Stopped> {
        self.excluded.drain(..).for_each(|old| self.is_excluded[old.index()] = false);
        self.excluded.push(!lit);
        self.sources.clear();
        self.sources.push(0);
        self.is_excluded[(!lit).index()] = true;
        let (mut followed, mut visited) = (0, 0);
        while followed < self.excluded.len().min(MAX_FOLLOWED) {
            let partners = &self.partners[self.excluded[followed].index()];
            for &implied in partners {
                if !std::mem::replace(&mut self.is_excluded[(!implied).index()], true) {
                    self.excluded.push(!implied);
                    self.sources.push(followed as u32);
                }
            }
            followed += 1;
            visited += 1 + partners.len();
        }
        meter.spend(1 + visited / 3)?;
        Ok(&self.excluded)
    }

    /// What the last call of [`of`](Self::of) returned, and whether each was reached by way of a literal
    /// that `is_stop` accepts.
    pub fn detours(&self, is_stop: impl Fn(Lit) -> bool, found: &mut Vec<(Lit, bool)>) {
        found.clear();
        for (&lit, &source) in self.excluded.iter().zip(&self.sources) {
            let is_far =
                source > 0 && (found[source as usize].1 || is_stop(found[source as usize].0));
            found.push((lit, is_far));
        }
    }

    /// Whether the last call of [`of`](Self::of) returned `lit`.
    pub fn contains(&self, lit: Lit) -> bool {
        self.is_excluded[lit.index()]
    }
}
