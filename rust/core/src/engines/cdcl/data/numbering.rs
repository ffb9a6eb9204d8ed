//! The three numberings of a variable.
//!
//! A *name* is the user's integer, and may be sparse. An *outer* variable is dense and permanent.
//! An *inner* variable indexes the engine's tables, and changes when those are compacted.
//! Invariant: `outers` and the `Place::Inner` entries of `places` are inverses.

use super::Unchecked;
use crate::base::{Lit, Renaming, Var};
use crate::problem::{BadLiteral, FIRST_PRIVATE};

/// A literal of an outer variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outer(pub Lit);

/// What has become of an outer variable.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    Inner(Var),
    Fixed(bool),
    /// Holds the index of its group in the `Extension`.
    Removed(u32),
}

#[derive(Clone, Default)]
pub struct Numbering {
    /// By name: the outer index plus one, or 0 for a name not seen yet.
    public: Unchecked<usize, u32>,
    private: Vec<u32>,
    num_public: u32,
    names: Vec<u32>,
    places: Vec<Place>,
    outers: Unchecked<Var, Var>,
    /// The true literals of the variables whose place is `Fixed`.
    fixed: Vec<Outer>,
    is_renamed: bool,
}

impl Numbering {
    pub fn num_public(&self) -> u32 {
        self.num_public
    }

    pub fn num_private(&self) -> usize {
        self.private.len()
    }

    pub fn has_entry(&self, name: u32) -> bool {
        (name as usize) < self.public.len()
    }

    pub fn declare(&mut self, count: u32) {
        self.num_public = self.num_public.max(count);
        if !self.has_entry(count) {
            // Fresh zeroed memory is not resident until touched, so a huge name stays cheap.
            let mut public = vec![0; (count as usize + 1).max(2 * self.public.len())];
            let known = 1..self.public.len() as u32;
            for &name in self.names.iter().filter(|name| known.contains(name)) {
                public[name as usize] = self.public[name as usize];
            }
            self.public = public.into();
        }
    }

    /// The same valid names, with no variable behind any.
    pub fn emptied(&self) -> Self {
        let mut empty = Self { private: vec![0; self.private.len()], ..Self::default() };
        empty.declare(self.num_public);
        empty
    }

    pub fn new_private(&mut self) -> i32 {
        self.private.push(0);
        i32::try_from(FIRST_PRIVATE as usize + self.private.len() - 1).expect("2^30 variables")
    }

    #[inline]
    pub fn validate(&self, literal: i32) -> Result<(), BadLiteral> {
        let is_private =
            (literal.unsigned_abs().wrapping_sub(FIRST_PRIVATE) as usize) < self.private.len();
        if is_private { Ok(()) } else { BadLiteral::check(literal.into()).map(drop) }
    }

    /// The outer literal of a valid name, unless that is new.
    #[inline]
    pub fn lookup(&self, literal: i32) -> Option<Outer> {
        let name = literal.unsigned_abs();
        let entry = match name.checked_sub(FIRST_PRIVATE) {
            Some(index) => self.private[index as usize],
            None => *self.public.get(name as usize)?,
        };
        Some(Outer(Var::from_index(entry.checked_sub(1)? as usize).with_value(literal > 0)))
    }

    #[inline]
    pub fn prefetch(&self, literal: i32) {
        self.public.prefetch(literal.unsigned_abs() as usize);
    }

    /// Makes an outer variable for a new valid name. [`activate`](Self::activate) must follow.
    pub fn register(&mut self, name: u32) -> Var {
        let entry = self.names.len() as u32 + 1;
        match name.checked_sub(FIRST_PRIVATE) {
            Some(index) => self.private[index as usize] = entry,
            None => {
                self.declare(name);
                self.public[name as usize] = entry;
            }
        }
        self.register_hidden(name)
    }

    /// Makes an outer variable that no name leads to. Proofs call it `name`.
    pub fn register_hidden(&mut self, name: u32) -> Var {
        self.names.push(name);
        self.places.push(Place::Fixed(false));
        Var::from_index(self.names.len() - 1)
    }

    /// A name above all public and hidden ones, as long as no public variable is added.
    pub fn unused_name(&self) -> u32 {
        self.names.last().map_or(0, |&last| last).max(self.num_public) + 1
    }

    /// Gives an outer variable the next inner one.
    pub fn activate(&mut self, outer: Var) {
        self.places[outer.index()] = Place::Inner(Var::from_index(self.outers.len()));
        self.outers.push(outer);
    }

    pub fn places(&self) -> &[Place] {
        &self.places
    }

    #[inline]
    pub fn place(&self, outer: Outer) -> Place {
        // Loading saves a cache miss per literal this way.
        if self.is_renamed {
            self.places[outer.0.var().index()]
        } else {
            Place::Inner(outer.0.var())
        }
    }

    /// The inner literal, unless its variable is fixed or removed.
    pub fn inner(&self, outer: Outer) -> Option<Lit> {
        let Place::Inner(var) = self.place(outer) else { return None };
        Some(var.with_value(!outer.0.is_negative()))
    }

    /// Records the fate of an inner variable that the next [`rename`](Self::rename) drops.
    pub fn retire(&mut self, inner: Var, place: Place) {
        self.places[self.outers[inner].index()] = place;
        if let Place::Fixed(value) = place {
            self.fixed.push(Outer(self.outers[inner].with_value(value)));
        }
    }

    pub fn fixed(&self) -> &[Outer] {
        &self.fixed
    }

    #[inline]
    pub fn outer(&self, inner: Lit) -> Outer {
        Outer(self.outers[inner.var()].with_value(!inner.is_negative()))
    }

    #[inline]
    pub fn name(&self, outer: Outer) -> i32 {
        let name = self.names[outer.0.var().index()] as i32;
        if outer.0.is_negative() { -name } else { name }
    }

    #[inline]
    pub fn name_of_inner(&self, inner: Lit) -> i32 {
        self.name(self.outer(inner))
    }

    /// The name by which the user knows a literal; the engine's own variables have none.
    #[inline]
    pub fn user_name(&self, outer: Outer) -> Option<i32> {
        let name = self.name(outer);
        let variable = name.unsigned_abs();
        (variable.wrapping_sub(1) < self.num_public || variable >= FIRST_PRIVATE).then_some(name)
    }

    pub fn rename(&mut self, renaming: &Renaming) {
        self.is_renamed = true;
        self.outers.rename(renaming);
        for (inner, outer) in self.outers.iter().enumerate() {
            self.places[outer.index()] = Place::Inner(Var::from_index(inner));
        }
    }
}
