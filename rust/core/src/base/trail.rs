//! The current partial assignment, in the order in which it was made.
//!
//! Invariant: a literal comes after all literals of its reason, and its level is the highest of
//! theirs, or at least that if the reason was lazy. After chronological backtracking that can be below
//! the level on which it stands.

use super::{Array, Bounds, Checked, Lit, Var};

const LONG: u32 = 1 << 31;
/// The last 256 codes name a propagator, or no reason.
const LAZY: u32 = u32::MAX - 255;

/// The offset of a clause in its engine's arena. It fits in 31 bits, and is valid until that is compacted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClauseRef(pub(crate) u32);

impl ClauseRef {
    pub const NONE: Self = Self(u32::MAX);
}

/// Why a literal is true: the other literal of a binary clause, a long clause, a propagator
/// that has yet to explain it, or nothing.
/// The reasons of root-level literals may point to deleted clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reason(Lit);

impl Reason {
    /// For decisions and for unit clauses.
    pub const NONE: Self = Self(Lit::from_code(u32::MAX));

    #[inline(always)]
    pub fn binary(other: Lit) -> Self {
        Self(other)
    }

    #[inline(always)]
    pub fn long(clause: ClauseRef) -> Self {
        Self(Lit::from_code(clause.0 | LONG))
    }

    pub fn lazy(propagator: u8) -> Self {
        Self(Lit::from_code(LAZY + u32::from(propagator)))
    }

    /// The owner of a lazy reason.
    pub fn propagator(self) -> Option<u8> {
        self.0.code().checked_sub(LAZY).filter(|_| self != Self::NONE).map(|id| id as u8)
    }

    /// Whether it is a clause: neither lazy nor [`NONE`](Self::NONE).
    #[inline(always)]
    pub fn is_stored(self) -> bool {
        self.0.code() < LAZY
    }

    /// The reason must be [stored](Self::is_stored).
    #[inline(always)]
    pub fn clause(self) -> Option<ClauseRef> {
        debug_assert!(self.is_stored());
        (self.0.code() & LONG != 0).then_some(ClauseRef(self.0.code() & !LONG))
    }

    /// The false literal of a binary reason.
    #[inline(always)]
    pub fn other(&self) -> &Lit {
        &self.0
    }
}

/// A clause whose literals are all false.
#[derive(Clone, Copy, Debug)]
pub enum Conflict {
    Binary([Lit; 2]),
    Long(ClauseRef),
}

impl Conflict {
    #[inline]
    pub fn clause(self) -> Option<ClauseRef> {
        match self {
            Self::Binary(_) => None,
            Self::Long(clause) => Some(clause),
        }
    }
}

/// What is known of an assigned variable.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub struct Assigned {
    pub level: u32,
    pub position: u32,
    pub reason: Reason,
    /// Scratch bits for analysis, kept here to share the cache line. Zero between analyses.
    pub marks: u32,
}

const _: () = assert!(size_of::<Assigned>() == 16);

#[derive(Clone, Default)]
pub struct Trail<B = Checked> {
    values: Array<Lit, i8, B>,
    pub assigned: Array<Var, Assigned, B>,
    /// Has a slot for every variable, so that assigning never allocates.
    literals: Array<usize, Lit, B>,
    len: usize,
    /// Where each level above the root starts.
    starts: Vec<u32>,
    /// The literals before this position have been propagated.
    pub propagated: usize,
    /// The lowest position that was undone since [`Self::take_unchanged`].
    unchanged: usize,
}

impl<B: Bounds> Trail<B> {
    pub fn with_vars(num_vars: usize) -> Self {
        let mut trail = Self::default();
        trail.grow(num_vars);
        trail
    }

    pub fn grow(&mut self, num_vars: usize) {
        self.values.resize(2 * num_vars, 0);
        let unassigned = Assigned { level: 0, position: 0, reason: Reason::NONE, marks: 0 };
        self.assigned.resize(num_vars, unassigned);
        self.literals.resize(num_vars, Lit::default());
    }

    #[inline(always)]
    pub fn num_vars(&self) -> usize {
        self.assigned.len()
    }

    /// 1 for true, -1 for false, 0 for unassigned.
    #[inline(always)]
    pub fn value(&self, literal: Lit) -> i8 {
        self.values[literal]
    }

    /// The [`value`](Self::value) of each literal.
    pub fn values(&self) -> &[i8] {
        &self.values
    }

    #[inline(always)]
    pub fn is_free(&self, var: Var) -> bool {
        self.values[var.positive()] == 0
    }

    /// The value that `literal` has whatever is decided.
    #[inline]
    pub fn root_value(&self, literal: Lit) -> i8 {
        let value = self.value(literal);
        if value != 0 && self.level_of(literal) == 0 { value } else { 0 }
    }

    #[inline(always)]
    pub fn level(&self) -> u32 {
        self.starts.len() as u32
    }

    #[inline(always)]
    pub fn level_of(&self, literal: Lit) -> u32 {
        self.assigned[literal.var()].level
    }

    /// The level on which a literal is false, or the highest number if it is not.
    #[inline]
    pub fn false_from(&self, literal: Lit) -> u32 {
        if self.value(literal) < 0 { self.level_of(literal) } else { u32::MAX }
    }

    #[inline(always)]
    pub fn reason_of(&self, literal: Lit) -> Reason {
        self.assigned[literal.var()].reason
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_complete(&self) -> bool {
        self.len == self.num_vars()
    }

    #[inline(always)]
    pub fn at(&self, position: usize) -> Lit {
        self.literals[position]
    }

    pub fn literals(&self) -> &[Lit] {
        self.literals.span(0, self.len)
    }

    /// The position after the last literal that was assigned while on `level`.
    pub fn end_of(&self, level: u32) -> usize {
        self.starts.get(level as usize).map_or(self.len, |&start| start as usize)
    }

    /// The decision of a level that has one.
    pub fn decision(&self, level: u32) -> Lit {
        self.at(self.end_of(level - 1))
    }

    /// The literal that `clause` currently implies above the root, if any.
    #[inline]
    pub fn implied_by(&self, clause: ClauseRef, watched: [Lit; 2]) -> Option<Lit> {
        watched.into_iter().find(|&literal| {
            self.value(literal) > 0
                && self.reason_of(literal) == Reason::long(clause)
                && self.level_of(literal) > 0
        })
    }

    #[inline(always)]
    pub fn assign(&mut self, literal: Lit, level: u32, reason: Reason) {
        debug_assert_eq!(self.values[literal], 0);
        self.values[literal] = 1;
        self.values[!literal] = -1;
        let position = self.len as u32;
        self.assigned[literal.var()] = Assigned { level, position, reason, marks: 0 };
        self.literals[self.len] = literal;
        self.len += 1;
    }

    /// Opens a level without a decision, for an assumption that is true already.
    pub fn open_level(&mut self) {
        self.starts.push(self.len as u32);
    }

    #[inline]
    pub fn decide(&mut self, literal: Lit) {
        self.open_level();
        self.assign(literal, self.level(), Reason::NONE);
    }

    /// Undoes all literals above `level`. Lower ones that stood among them are propagated again.
    #[inline]
    pub fn backtrack(&mut self, level: u32, mut unassigned: impl FnMut(Lit)) {
        let start = self.end_of(level);
        let mut kept = start;
        for position in start..self.len {
            let literal = self.literals[position];
            let assigned = &mut self.assigned[literal.var()];
            if assigned.level > level {
                self.values[literal] = 0;
                self.values[!literal] = 0;
                unassigned(literal);
            } else {
                assigned.position = kept as u32;
                self.literals[kept] = literal;
                kept += 1;
            }
        }
        self.len = kept;
        self.starts.truncate(level as usize);
        self.propagated = self.propagated.min(start);
        self.unchanged = self.unchanged.min(start);
    }

    /// How many literals have stayed in place since the last call.
    #[inline]
    pub fn take_unchanged(&mut self) -> usize {
        std::mem::replace(&mut self.unchanged, usize::MAX)
    }

    /// Whether all is propagated, and nothing was undone since [`Self::take_unchanged`].
    #[inline]
    pub fn is_settled(&self) -> bool {
        self.propagated == self.len && self.unchanged == usize::MAX
    }
}
