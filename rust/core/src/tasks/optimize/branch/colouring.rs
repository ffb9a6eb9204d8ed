//! Raising the bound by groups of soft units that exclude each other, as in a search for cliques.
//!
//! All but one of a group must be false. What is left of it is a clause: that one must hold.

use super::residue::Residue;
use crate::base::{Lists, Lit};

/// The table of exclusions is quadratic.
const MAX_UNITS: usize = 8192;

#[derive(Default)]
pub struct Colouring {
    /// Those with the fewest rivals come first.
    units: Vec<Lit>,
    words: usize,
    /// For each unit, its rivals as bits.
    rivals: Vec<u64>,
    open: Vec<u64>,
    candidates: Vec<u64>,
    members: Vec<usize>,
    group: Vec<Lit>,
}

impl Colouring {
    /// `binaries` has for each literal the others of its hard binary clauses.
    pub fn new(mut units: Vec<Lit>, binaries: &Lists<Lit>) -> Self {
        let mut places = vec![usize::MAX; binaries.len()];
        units.iter().for_each(|unit| places[unit.index()] = 0);
        let rivals_of = |unit: Lit| binaries[(!unit).index()].iter().map(|&other| !other);
        let degree =
            |unit: &Lit| rivals_of(*unit).filter(|rival| places[rival.index()] == 0).count();
        units.retain(|unit| degree(unit) > 0);
        units.sort_by_cached_key(degree);
        if units.len() > MAX_UNITS {
            return Self::default();
        }
        units.iter().enumerate().for_each(|(place, unit)| places[unit.index()] = place);
        let words = units.len().div_ceil(64);
        let mut rivals = vec![0; words * units.len()];
        for (place, &unit) in units.iter().enumerate() {
            let others = rivals_of(unit).map(|rival| places[rival.index()]);
            for other in others.filter(|&other| other != usize::MAX) {
                rivals[place * words + other / 64] |= 1 << (other % 64);
            }
        }
        Self { units, words, rivals, open: vec![0; words], ..Self::default() }
    }

    /// The units that have rivals.
    pub fn len(&self) -> usize {
        self.units.len()
    }

    /// Pays for a greedy cover by groups, and returns the unit that came last.
    pub fn pay(&mut self, residue: &mut Residue) -> Option<Lit> {
        for (place, unit) in self.units.iter().enumerate() {
            self.open[place / 64] |= u64::from(residue.units[unit.index()] > 0) << (place % 64);
        }
        let mut last = None;
        while self.open.iter().any(|&word| word != 0) {
            self.candidates.clone_from(&self.open);
            self.members.clear();
            for word in 0..self.words {
                while self.candidates[word] != 0 {
                    let member = 64 * word + self.candidates[word].trailing_zeros() as usize;
                    let rivals = &self.rivals[member * self.words..][..self.words];
                    self.candidates
                        .iter_mut()
                        .zip(rivals)
                        .for_each(|(word, rivals)| *word &= rivals);
                    self.members.push(member);
                }
            }
            self.group.clear();
            self.group.extend(self.members.iter().map(|&member| self.units[member]));
            last = self.group.last().copied();
            residue.work += (self.group.len() * (4 + self.words)) as u64;
            if let [member] = self.members[..] {
                self.open[member / 64] &= !(1 << (member % 64));
                continue;
            }
            let weight =
                self.group.iter().map(|unit| residue.units[unit.index()]).min().unwrap_or(0);
            residue.lower += weight * (self.group.len() as i64 - 1);
            residue.add(&self.group, weight);
            for (&member, unit) in self.members.iter().zip(&self.group) {
                residue.units[unit.index()] -= weight;
                self.open[member / 64] &=
                    !(u64::from(residue.units[unit.index()] == 0) << (member % 64));
            }
        }
        last
    }
}
