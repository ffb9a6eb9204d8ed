//! For each literal, the clauses to visit when it becomes false.
//!
//! Invariant: a binary clause exists only here, as the other literal in both lists. A long clause
//! is watched by its first two literals, and no watch points to garbage. All lists share one pool
//! of words: a list holds its binaries, padded to an even count, then two words per long watch.

use std::ops::Range;

use super::Arena;
use crate::base::{ClauseRef, Lit};
use crate::engines::cdcl::data::Unchecked;

/// Words of gaps that cost nothing. Tests have few, so that their tiny pools are rebuilt too.
const SLACK: usize = if cfg!(test) { 64 } else { 1 << 16 };

#[derive(Clone, Copy)]
pub struct Watch([Lit; 2]);

impl Watch {
    #[inline(always)]
    pub fn new(blocker: Lit, clause: ClauseRef) -> Self {
        Self([blocker, Lit::from_code(clause.0)])
    }

    /// A literal of the clause. While it is true the clause need not be opened.
    #[inline(always)]
    pub fn blocker(self) -> Lit {
        self.0[0]
    }

    #[inline(always)]
    pub fn clause(self) -> ClauseRef {
        ClauseRef(self.0[1].code())
    }
}

/// The place of a list in the pool. Sizes other than `binaries` count pairs of words.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
pub struct List {
    /// The first long watch; the binaries lie just before it.
    middle: u32,
    binaries: u32,
    long: u32,
    capacity: u32,
}

impl List {
    #[inline(always)]
    fn first_word(self) -> usize {
        2 * self.middle as usize - self.binaries as usize
    }

    /// The places of the binary clauses, for [`Watches::binary_at`].
    #[inline(always)]
    pub fn binary_words(self) -> Range<usize> {
        self.first_word()..self.first_word() + self.binaries as usize
    }

    /// The slots of the long watches, for [`Watches::get`].
    #[inline(always)]
    pub fn slots(self) -> Range<usize> {
        self.middle as usize..self.middle as usize + self.long as usize
    }
}

#[derive(Clone, Default)]
pub struct Watches {
    lists: Unchecked<Lit, List>,
    pool: Unchecked<usize, Lit>,
    num_binaries: usize,
    /// The words of the pool when it was built.
    first_size: usize,
}

impl Watches {
    /// Watches all `binaries` and all clauses of `arena`, with lists sized by counting.
    pub(super) fn build(num_vars: usize, binaries: &[[Lit; 2]], arena: &Arena) -> Self {
        let mut lists = Unchecked::per_lit(num_vars, List::default());
        binaries.as_flattened().iter().for_each(|&literal| lists[literal].binaries += 1);
        let watched = |clause| [arena.literal(clause, 0), arena.literal(clause, 1)];
        // The lists are met in random order, so fetch them a few clauses ahead.
        let mut upcoming = arena.clauses().skip(8).map(watched);
        for clause in arena.clauses() {
            upcoming.next().into_iter().flatten().for_each(|literal| lists.prefetch(literal));
            watched(clause).into_iter().for_each(|literal| lists[literal].long += 1);
        }
        let mut end = 0usize;
        for list in lists.iter_mut() {
            let middle = end + list.binaries.div_ceil(2) as usize;
            let capacity = list.long + list.long / 4 + 1;
            *list = List { middle: middle as u32, binaries: 0, long: 0, capacity };
            end = middle + capacity as usize;
        }
        let mut watches =
            Self { lists, num_binaries: binaries.len(), first_size: 2 * end, ..Self::default() };
        watches.resize_pool(end);
        // Binaries fill downwards, so going backwards leaves them in their given order.
        for &[a, b] in binaries.iter().rev() {
            watches.prepend_binary(a, b);
            watches.prepend_binary(b, a);
        }
        let mut upcoming = arena.clauses().skip(8).map(watched);
        for clause in arena.clauses() {
            upcoming
                .next()
                .into_iter()
                .flatten()
                .for_each(|literal| watches.lists.prefetch(literal));
            watches.watch(clause, watched(clause));
        }
        watches
    }

    pub fn add_var(&mut self) {
        self.lists.extend([List::default(); 2]);
    }

    /// Whether growing lists have left so many gaps that building the pool again pays.
    pub fn is_sparse(&self) -> bool {
        self.pool.len() > 2 * self.first_size + SLACK
    }

    pub fn num_binaries(&self) -> usize {
        self.num_binaries
    }

    #[inline(always)]
    pub fn list(&self, literal: Lit) -> List {
        self.lists[literal]
    }

    #[inline(always)]
    pub fn prefetch_list(&self, literal: Lit) {
        self.lists.prefetch(literal);
    }

    #[inline(always)]
    pub fn prefetch_watches(&self, list: List) {
        self.pool.prefetch(list.first_word());
        self.prefetch_end(list);
    }

    #[inline(always)]
    pub fn prefetch_end(&self, list: List) {
        self.pool.prefetch(2 * list.slots().end);
    }

    #[inline(always)]
    pub fn binary_at(&self, word: usize) -> Lit {
        self.pool[word]
    }

    /// The other literal of each binary clause with `literal`.
    #[inline(always)]
    pub fn binaries(&self, literal: Lit) -> &[Lit] {
        let list = self.lists[literal];
        self.pool.span(list.first_word(), list.binaries as usize)
    }

    pub fn binaries_mut(&mut self, literal: Lit) -> &mut [Lit] {
        let list = self.lists[literal];
        self.pool.span_mut(list.first_word(), list.binaries as usize)
    }

    /// Every binary clause, once.
    pub fn all_binaries(&self) -> impl Iterator<Item = [Lit; 2]> + Clone {
        (0..self.lists.len() as u32)
            .map(Lit::from_code)
            .flat_map(|a| self.binaries(a).iter().filter(move |&&b| a < b).map(move |&b| [a, b]))
    }

    #[inline(always)]
    pub fn get(&self, slot: usize) -> Watch {
        Watch([self.pool[2 * slot], self.pool[2 * slot + 1]])
    }

    #[inline(always)]
    fn set(&mut self, slot: usize, watch: Watch) {
        self.pool.span_mut(2 * slot, 2).copy_from_slice(&watch.0);
    }

    #[inline(always)]
    pub fn set_blocker(&mut self, slot: usize, blocker: Lit) {
        self.pool[2 * slot] = blocker;
    }

    /// Takes out a long watch of `literal`, whose last one fills the gap.
    #[inline(always)]
    pub fn swap_remove(&mut self, literal: Lit, slot: usize) -> Watch {
        self.lists[literal].long -= 1;
        let (watch, last) = (self.get(slot), self.get(self.lists[literal].slots().end));
        self.set(slot, last);
        watch
    }

    /// The slots of all other lists stay valid.
    #[inline(always)]
    pub fn push(&mut self, literal: Lit, watch: Watch) {
        if self.lists[literal].long == self.lists[literal].capacity {
            self.grow(literal);
        }
        let slot = self.lists[literal].slots().end;
        self.lists[literal].long += 1;
        self.set(slot, watch);
    }

    #[inline]
    pub fn watch(&mut self, clause: ClauseRef, [a, b]: [Lit; 2]) {
        self.push(a, Watch::new(b, clause));
        self.push(b, Watch::new(a, clause));
    }

    /// Returns the number of watches passed, as a measure of the work.
    pub fn unwatch(&mut self, literal: Lit, clause: ClauseRef) -> usize {
        let slots = self.lists[literal].slots();
        let slot = slots.clone().rfind(|&slot| self.get(slot).clause() == clause);
        let slot = slot.expect("a clause is watched by its first two literals");
        self.pool.copy_within(2 * slot + 2..2 * slots.end, 2 * slot);
        self.lists[literal].long -= 1;
        slots.end - slot
    }

    /// Drops the watches of all clauses from `start` on.
    pub fn unwatch_from(&mut self, start: ClauseRef) {
        for literal in (0..self.lists.len() as u32).map(Lit::from_code) {
            let slots = self.lists[literal].slots();
            let mut kept = slots.start;
            for slot in slots {
                let watch = self.get(slot);
                self.set(kept, watch);
                kept += usize::from(watch.clause() < start);
            }
            self.lists[literal].long = kept as u32 - self.lists[literal].middle;
        }
    }

    pub(super) fn add_binary(&mut self, a: Lit, b: Lit) {
        self.num_binaries += 1;
        for (literal, other) in [(a, b), (b, a)] {
            if self.lists[literal].binaries.is_multiple_of(2) {
                self.widen_binaries(literal, other);
            } else {
                self.prepend_binary(literal, other);
            }
        }
    }

    /// Removes repeated binary clauses, and reports each removal once.
    pub(super) fn deduplicate_binaries(&mut self, mut removed: impl FnMut([Lit; 2])) {
        let mut last_owner = Unchecked::<Lit, u32>::from(vec![u32::MAX; self.lists.len()]);
        for literal in (0..self.lists.len() as u32).map(Lit::from_code) {
            let others = self.binaries_mut(literal);
            let (total, mut first_kept) = (others.len(), others.len());
            for index in (0..total).rev() {
                let other = others[index];
                if std::mem::replace(&mut last_owner[other], literal.code()) != literal.code() {
                    first_kept -= 1;
                    others[first_kept] = other;
                } else if literal < other {
                    removed([literal, other]);
                }
            }
            self.lists[literal].binaries -= first_kept as u32;
        }
        self.num_binaries = self.lists.iter().map(|list| list.binaries as usize).sum::<usize>() / 2;
    }

    fn prepend_binary(&mut self, literal: Lit, other: Lit) {
        self.lists[literal].binaries += 1;
        self.pool[self.lists[literal].first_word()] = other;
    }

    /// Gives the slot of the first long watch to the binaries, which gain `other` and a pad.
    fn widen_binaries(&mut self, literal: Lit, other: Lit) {
        if self.lists[literal].long == self.lists[literal].capacity {
            self.grow(literal);
        }
        let list = self.lists[literal];
        let slots = list.slots();
        self.set(slots.end, self.get(slots.start));
        self.pool[2 * slots.start] = self.pool[list.first_word()];
        self.pool[2 * slots.start + 1] = other;
        let list = &mut self.lists[literal];
        list.middle += 1;
        list.capacity -= 1;
        list.binaries += 1;
    }

    /// Moves a list to the end of the pool, with more room.
    #[cold]
    fn grow(&mut self, literal: Lit) {
        let old = self.lists[literal];
        let middle = self.pool.len() / 2 + old.binaries.div_ceil(2) as usize;
        let capacity = 2 * old.long + old.binaries / 4 + 2;
        self.resize_pool(middle + capacity as usize);
        let new = List { middle: middle as u32, capacity, ..old };
        self.pool.copy_within(old.first_word()..2 * old.slots().end, new.first_word());
        self.lists[literal] = new;
    }

    fn resize_pool(&mut self, slots: usize) {
        assert!(u32::try_from(2 * slots).is_ok(), "more than 16 GiB of watches");
        self.pool.resize(2 * slots, Lit::default());
    }
}
