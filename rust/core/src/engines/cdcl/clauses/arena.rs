//! All long clauses in one array of words.
//!
//! Invariant: a clause is three header words (flags, search position, size) and its literals. The
//! flag word is never zero, and words freed by shortening are zero, so the array can be walked.

use crate::base::{ClauseRef, Conflict, Lit, Reason};
use crate::engines::cdcl::data::Unchecked;

const FLAGS: usize = 0;
const SEARCH: usize = 1;
const SIZE: usize = 2;
const HEADER: usize = 3;

const PRESENT: u32 = 1;
const LEARNED: u32 = 1 << 1;
const GARBAGE: u32 = 1 << 2;
const VIVIFIED: u32 = 1 << 3;
const USED_SHIFT: u32 = 4;
const GLUE_SHIFT: u32 = 9;
const MAX_GLUE: u32 = u32::MAX >> GLUE_SHIFT;

/// The usage counter of a clause that was just learned or used.
pub const MAX_USED: u32 = 31;

impl ClauseRef {
    #[inline(always)]
    fn at(self, word: usize) -> usize {
        self.0 as usize + word
    }
}

impl Reason {
    /// The false literals; those of a long reason come mixed with the implied one.
    #[inline(always)]
    pub fn literals<'a>(&'a self, arena: &'a Arena) -> &'a [Lit] {
        match self.clause() {
            Some(clause) => arena.literals(clause),
            None => std::slice::from_ref(self.other()),
        }
    }
}

impl Conflict {
    #[inline]
    pub fn literals<'a>(&'a self, arena: &'a Arena) -> &'a [Lit] {
        match self {
            Self::Binary(literals) => literals,
            Self::Long(clause) => arena.literals(*clause),
        }
    }
}

#[inline(always)]
fn header(flags: u32, literals: &[Lit]) -> [Lit; HEADER] {
    [flags, 2, literals.len() as u32].map(Lit::from_code)
}

#[derive(Clone, Default)]
pub struct Arena {
    /// Header words are stored as literal codes, so that a clause is a plain slice.
    words: Unchecked<usize, Lit>,
}

impl Arena {
    /// Stores an irredundant clause.
    #[inline]
    pub(super) fn push(&mut self, literals: &[Lit]) -> ClauseRef {
        self.push_with_flags(literals, PRESENT)
    }

    /// Stores false literals as a reason or a conflict. They are garbage from the start: nothing
    /// watches them, and they last until the arena is compacted.
    pub(super) fn push_explanation(&mut self, literals: &[Lit]) -> ClauseRef {
        self.push_with_flags(literals, PRESENT | GARBAGE)
    }

    pub(super) fn push_learned(&mut self, literals: &[Lit], glue: u32) -> ClauseRef {
        let flags = PRESENT | LEARNED | MAX_USED << USED_SHIFT | glue.min(MAX_GLUE) << GLUE_SHIFT;
        self.push_with_flags(literals, flags)
    }

    #[inline]
    fn push_with_flags(&mut self, literals: &[Lit], flags: u32) -> ClauseRef {
        let clause = self.end();
        assert!(self.words.len() + literals.len() < (1 << 31) - 512, "more than 8 GiB of clauses");
        self.words.extend_from_slice(&header(flags, literals));
        self.words.extend_from_slice(literals);
        clause
    }

    /// Where the next clause will go.
    #[inline]
    pub fn end(&self) -> ClauseRef {
        ClauseRef(self.words.len() as u32)
    }

    pub fn num_words(&self) -> usize {
        self.words.len()
    }

    #[inline(always)]
    fn word(&self, clause: ClauseRef, word: usize) -> u32 {
        self.words[clause.at(word)].code()
    }

    #[inline(always)]
    fn set_word(&mut self, clause: ClauseRef, word: usize, value: u32) {
        self.words[clause.at(word)] = Lit::from_code(value);
    }

    #[inline(always)]
    fn set_flags(&mut self, clause: ClauseRef, mask: u32, value: u32) {
        self.set_word(clause, FLAGS, self.word(clause, FLAGS) & !mask | value);
    }

    #[inline(always)]
    pub fn prefetch(&self, clause: ClauseRef) {
        // Even a short clause may straddle two cache lines.
        self.words.prefetch(clause.at(SEARCH));
        self.words.prefetch(clause.at(HEADER + 4));
    }

    #[inline(always)]
    pub fn size(&self, clause: ClauseRef) -> usize {
        self.word(clause, SIZE) as usize
    }

    #[inline(always)]
    pub fn literals(&self, clause: ClauseRef) -> &[Lit] {
        self.words.span(clause.at(HEADER), self.size(clause))
    }

    #[inline(always)]
    pub fn literals_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let size = self.size(clause);
        self.words.span_mut(clause.at(HEADER), size)
    }

    #[inline(always)]
    pub fn literal(&self, clause: ClauseRef, index: usize) -> Lit {
        self.words[clause.at(HEADER + index)]
    }

    #[inline(always)]
    pub fn set_literal(&mut self, clause: ClauseRef, index: usize, literal: Lit) {
        self.words[clause.at(HEADER + index)] = literal;
    }

    /// Where the last search for a literal to watch ended (Gent's optimal scan).
    #[inline(always)]
    pub fn search_position(&self, clause: ClauseRef) -> usize {
        self.word(clause, SEARCH) as usize
    }

    #[inline(always)]
    pub fn set_search_position(&mut self, clause: ClauseRef, position: usize) {
        self.set_word(clause, SEARCH, position as u32);
    }

    #[inline(always)]
    pub fn is_learned(&self, clause: ClauseRef) -> bool {
        self.word(clause, FLAGS) & LEARNED != 0
    }

    pub fn make_irredundant(&mut self, clause: ClauseRef) {
        self.set_flags(clause, LEARNED, 0);
    }

    #[inline(always)]
    pub fn is_garbage(&self, clause: ClauseRef) -> bool {
        self.word(clause, FLAGS) & GARBAGE != 0
    }

    pub(super) fn mark_garbage(&mut self, clause: ClauseRef) {
        self.set_flags(clause, GARBAGE, GARBAGE);
    }

    pub fn is_vivified(&self, clause: ClauseRef) -> bool {
        self.word(clause, FLAGS) & VIVIFIED != 0
    }

    pub fn set_vivified(&mut self, clause: ClauseRef, vivified: bool) {
        self.set_flags(clause, VIVIFIED, if vivified { VIVIFIED } else { 0 });
    }

    #[inline(always)]
    pub fn used(&self, clause: ClauseRef) -> u32 {
        self.word(clause, FLAGS) >> USED_SHIFT & MAX_USED
    }

    #[inline(always)]
    pub fn set_used(&mut self, clause: ClauseRef, used: u32) {
        self.set_flags(clause, MAX_USED << USED_SHIFT, used << USED_SHIFT);
    }

    #[inline(always)]
    pub fn glue(&self, clause: ClauseRef) -> u32 {
        self.word(clause, FLAGS) >> GLUE_SHIFT
    }

    #[inline(always)]
    pub fn lower_glue(&mut self, clause: ClauseRef, glue: u32) {
        self.set_flags(clause, MAX_GLUE << GLUE_SHIFT, glue.min(self.glue(clause)) << GLUE_SHIFT);
    }

    /// Overwrites a clause with at most as many literals as it has.
    pub(super) fn rewrite(&mut self, clause: ClauseRef, literals: &[Lit]) {
        let (kept, freed) = self.literals_mut(clause).split_at_mut(literals.len());
        kept.copy_from_slice(literals);
        freed.fill(Lit::from_code(0));
        self.set_word(clause, SIZE, literals.len() as u32);
        self.set_word(clause, SEARCH, 2);
        self.lower_glue(clause, literals.len() as u32 - 1);
    }

    /// The first live clause at or after `cursor`, which moves past it. Clauses may be changed
    /// between calls.
    #[inline]
    pub fn next(&self, cursor: &mut ClauseRef) -> Option<ClauseRef> {
        while *cursor < self.end() {
            let clause = *cursor;
            if self.word(clause, FLAGS) == 0 {
                cursor.0 += 1;
                continue;
            }
            cursor.0 += (HEADER + self.size(clause)) as u32;
            if !self.is_garbage(clause) {
                return Some(clause);
            }
        }
        None
    }

    pub fn clauses_from(&self, mut cursor: ClauseRef) -> impl Iterator<Item = ClauseRef> + Clone {
        std::iter::from_fn(move || self.next(&mut cursor))
    }

    pub fn clauses(&self) -> impl Iterator<Item = ClauseRef> + Clone {
        self.clauses_from(ClauseRef::default())
    }

    pub fn irredundant(&self) -> impl Iterator<Item = ClauseRef> + Clone {
        self.clauses().filter(|&clause| !self.is_learned(clause))
    }

    /// Lets `rewrite` drop each clause, or give as many literals or fewer for it. It is told whether
    /// the clause is learned. Afterwards those lie last, from the returned place on.
    pub(super) fn rewrite_all(
        &mut self,
        mut rewrite: impl FnMut(&[Lit], bool, &mut Vec<Lit>) -> bool,
    ) -> ClauseRef {
        let (mut learned, mut literals) = (Self::default(), Vec::new());
        let (mut cursor, mut end) = (ClauseRef::default(), 0);
        while let Some(clause) = self.next(&mut cursor) {
            if !rewrite(self.literals(clause), self.is_learned(clause), &mut literals) {
                continue;
            }
            let flags = self.word(clause, FLAGS);
            if self.is_learned(clause) {
                learned.push_with_flags(&literals, flags);
            } else {
                self.words.span_mut(end, HEADER).copy_from_slice(&header(flags, &literals));
                self.words.span_mut(end + HEADER, literals.len()).copy_from_slice(&literals);
                end += HEADER + literals.len();
            }
        }
        self.words.truncate(end);
        self.words.extend_from_slice(&learned.words);
        let room = self.words.len() * 5 / 4 + (1 << 20);
        self.words.shrink_to(room);
        ClauseRef(end as u32)
    }

    /// Orders the clauses before `end`, among which is no garbage, by their lowest variables.
    pub(super) fn sort_before(&mut self, end: ClauseRef, num_vars: usize) {
        let old = Self { words: self.words.to_vec().into() };
        let key = |clause| old.literals(clause).iter().min().expect("not empty").var().index();
        let clauses = old.clauses().take_while(|&clause| clause < end);
        let mut starts = vec![0; num_vars + 1];
        clauses
            .clone()
            .for_each(|clause| starts[key(clause) + 1] += (HEADER + old.size(clause)) as u32);
        (1..starts.len()).for_each(|var| starts[var] += starts[var - 1]);
        for clause in clauses {
            let (start, len) = (&mut starts[key(clause)], HEADER + old.size(clause));
            self.words
                .span_mut(*start as usize, len)
                .copy_from_slice(old.words.span(clause.at(0), len));
            *start += len as u32;
        }
    }

    /// Slides the live clauses from `start` on down over the garbage, in order, and reports each
    /// one's old and new place with its first two literals.
    pub fn compact_from(
        &mut self,
        start: ClauseRef,
        mut moved: impl FnMut(ClauseRef, ClauseRef, [Lit; 2]),
    ) {
        let (mut cursor, mut target) = (start, start);
        while let Some(clause) = self.next(&mut cursor) {
            moved(clause, target, [self.literal(clause, 0), self.literal(clause, 1)]);
            self.words.copy_within(clause.at(0)..cursor.at(0), target.at(0));
            target.0 += cursor.0 - clause.0;
        }
        self.words.truncate(target.at(0));
    }
}
