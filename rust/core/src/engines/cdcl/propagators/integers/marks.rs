//! The literals that stand for bounds. A wide number has only those that were asked for.
//!
//! Invariant: a side's marks are in order, and clauses make each imply those before it.

use super::bounds::{Bounds, Cause, Crossed, Fact, Side};
use crate::base::{Lit, Renaming};
use crate::engines::cdcl::propagators::{Context, Halt};

/// The literal is true from `trigger` on, and says that the side is at least `bound`. Between the
/// two the number has no values.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub trigger: i64,
    pub bound: i64,
    pub literal: Lit,
}

impl Mark {
    fn opposite(self) -> Self {
        Self { trigger: 1 - self.bound, bound: 1 - self.trigger, literal: !self.literal }
    }
}

/// What a true literal says. A few say several things, which form a list.
#[derive(Clone, Copy, Default)]
struct Meaning {
    bound: i64,
    side: Side,
    /// One more than its place among the further meanings.
    next: u32,
}

#[derive(Clone, Default)]
pub struct Marks {
    by_side: Vec<Vec<Mark>>,
    /// By literal. The default says nothing new.
    meanings: Vec<Meaning>,
    further: Vec<Meaning>,
}

impl Marks {
    pub fn add_number(&mut self) {
        self.by_side.extend([Vec::new(), Vec::new()]);
    }

    #[inline]
    pub fn of(&self, side: Side) -> &[Mark] {
        &self.by_side[side as usize]
    }

    /// The number of marks that a fact makes true.
    #[inline]
    pub fn count_reached(&self, (side, value): Fact) -> usize {
        let marks = self.of(side);
        // A ladder without gaps needs no search.
        let guess = marks.first().map_or(0, |first| value.wrapping_sub(first.trigger) as usize);
        match marks.get(guess..) {
            Some([mark, next, ..]) if mark.trigger == value && next.trigger > value => guess + 1,
            _ => marks.partition_point(|mark| mark.trigger <= value),
        }
    }

    /// The marks that say at least as much as a fact, the weakest first.
    #[inline]
    pub fn implying(&self, fact: Fact) -> &[Mark] {
        let (marks, reached) = (self.of(fact.0), self.count_reached(fact));
        let is_last_enough = reached > 0 && marks[reached - 1].bound >= fact.1;
        &marks[reached - usize::from(is_last_enough)..]
    }

    /// Makes the bounds say what a true literal does.
    #[inline]
    pub fn apply(&self, literal: Lit, bounds: &mut Bounds) -> Result<(), Crossed> {
        let mut next = self.meanings.get(literal.index());
        while let Some(meaning) = next {
            bounds.raise((meaning.side, meaning.bound), Cause::Literal(literal))?;
            next = self.further.get((meaning.next as usize).wrapping_sub(1));
        }
        Ok(())
    }

    /// Returns its place.
    pub fn insert(&mut self, side: Side, mark: Mark) -> usize {
        let marks = &mut self.by_side[side as usize];
        let (place, count) =
            (marks.partition_point(|each| each.trigger < mark.trigger), marks.len());
        marks.insert(place, mark);
        self.by_side[side as usize ^ 1].insert(count - place, mark.opposite());
        self.note_meaning(side, mark);
        self.note_meaning(side ^ 1, mark.opposite());
        place
    }

    fn note_meaning(&mut self, side: Side, Mark { bound, literal, .. }: Mark) {
        self.meanings.resize(self.meanings.len().max(literal.index() + 1), Meaning::default());
        let meaning = &mut self.meanings[literal.index()];
        let mut next = 0;
        if meaning.side != 0 {
            self.further.push(*meaning);
            next = self.further.len() as u32;
        }
        *meaning = Meaning { bound, side, next };
    }

    /// Ties the mark at `place` to its neighbours.
    pub fn link(&self, side: Side, place: usize, search: &mut Context) -> Result<(), Halt> {
        let marks = self.of(side);
        for pair in marks[place.saturating_sub(1)..marks.len().min(place + 2)].windows(2) {
            search.add_clause(&[pair[0].literal, !pair[1].literal], false)?;
            if pair[0].trigger == pair[1].trigger {
                search.add_clause(&[!pair[0].literal, pair[1].literal], false)?;
            }
        }
        Ok(())
    }

    /// Returns what the dropped literals said.
    pub fn rename(&mut self, renaming: &Renaming, search: &Context) -> Vec<Fact> {
        let (mut by_side, mut facts) = (std::mem::take(self).by_side, Vec::new());
        for (side, marks) in (0..).zip(&mut by_side) {
            marks.retain_mut(|mark| {
                facts.extend((search.value(mark.literal) > 0).then_some((side, mark.bound)));
                renaming.lit(mark.literal).map(|literal| mark.literal = literal).is_some()
            });
            marks.iter().for_each(|&mark| self.note_meaning(side, mark));
        }
        self.by_side = by_side;
        facts
    }
}
