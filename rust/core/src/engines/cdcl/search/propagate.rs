//! Unit propagation on two watched literals, for a batch of the trail's literals at a time.
//!
//! A watch list has about five entries, and whether one matters cannot be predicted. Taken literal by
//! literal, the processor guesses wrong several times for each, and waits for one cache line after another.
//! So the watches of a batch go through a few stages. Each is one loop with hardly a branch, and
//! prefetches for the next.

use std::hint::select_unpredictable as select;

use crate::base::{ClauseRef, Conflict, Lit, Reason};
use crate::engines::cdcl::clauses::{Arena, Watches};
use crate::engines::cdcl::data::{Trail, Unchecked};
use crate::engines::cdcl::engine::{Engine, Refuted};
use crate::proof::Rule;

/// A batch ends once it has this many watches. The work on those after a conflict is wasted.
const BATCH_WATCHES: usize = 96;
/// Few lists have more binary or long watches than these.
const USUAL_BINARIES: usize = 4;
const USUAL_LONG: usize = 8;
/// Longer lists are written in pieces of this size.
const STRIDE: usize = 16;
const WATCHES_PER_TICK: usize = 32;

/// A false literal, above the place of one of its watches.
#[derive(Clone, Copy, Default)]
struct Visit(u64);

impl Visit {
    #[inline(always)]
    fn falsified(self) -> Lit {
        Lit::from_code((self.0 >> 32) as u32)
    }

    #[inline(always)]
    fn place(self) -> usize {
        self.0 as u32 as usize
    }
}

/// The visits to some watch lists. Each is stored less its index, so that all of one list are equal.
#[derive(Clone, Default)]
struct Visits(Unchecked<usize, u64>);

impl Visits {
    /// Writes `USUAL` entries however short the list is, which saves a branch on its length.
    #[inline(always)]
    fn append<const USUAL: usize>(&mut self, at: usize, falsified: Lit, start: usize, len: usize) {
        let entry = (u64::from(falsified.code()) << 32 | start as u64).wrapping_sub(at as u64);
        self.0.span_mut(at, USUAL).fill(entry);
        let mut done = USUAL;
        while done < len {
            self.0.span_mut(at + done, STRIDE).fill(entry);
            done += STRIDE;
        }
    }

    #[inline(always)]
    fn get(&self, index: usize) -> Visit {
        Visit(self.0[index].wrapping_add(index as u64))
    }
}

/// The buffers between the stages. All have one length, and the stages pass on how much is filled.
#[derive(Clone, Default)]
pub struct Batch {
    binaries: Visits,
    long: Visits,
    /// The long watches whose clauses must be opened, and then those that move.
    unblocked: Unchecked<usize, Visit>,
    /// The literal to which each of those moves.
    replacements: Unchecked<usize, Lit>,
    /// What the clauses demand. Another one may have assigned the literal meanwhile.
    implied: Unchecked<usize, (Lit, Reason)>,
}

impl Engine {
    /// Propagates to a fixpoint or to the first conflict.
    #[inline]
    pub fn propagate(&mut self) -> Option<Conflict> {
        self.propagate_ignoring(ClauseRef::NONE)
    }

    pub fn propagate_root(&mut self) -> Result<(), Refuted> {
        debug_assert_eq!(self.trail.level(), 0);
        self.propagate().map_or(Ok(()), |_| Err(self.refute()))
    }

    /// Propagates as if `ignored` were not there.
    pub fn propagate_ignoring(&mut self, ignored: ClauseRef) -> Option<Conflict> {
        let Self { trail, watches, arena, batch, stats, .. } = self;
        let (first_propagated, first_assigned) = (trail.propagated, trail.len());
        let (mut conflict, mut ticks, mut visits) = (None, 0, 0);
        while conflict.is_none() && trail.propagated < trail.len() {
            let (binaries, long, is_in_order) = batch.gather(trail, watches);
            let implied = batch.visit_binaries(binaries, trail, watches);
            let unblocked = batch.skip_blocked(long, trail, watches, arena);
            let (moved, implied) = batch.open_clauses(unblocked, implied, trail, watches, arena);
            batch.move_watches(moved, watches);
            conflict = batch.assign(implied, is_in_order, ignored, trail, watches, arena);
            (ticks, visits) = (ticks + unblocked + moved, visits + binaries + long);
        }
        let propagated = trail.propagated - first_propagated;
        ticks += propagated + visits / WATCHES_PER_TICK + trail.len() - first_assigned;
        stats.ticks += ticks as u64;
        stats.propagations += propagated as u64;
        if self.proof.is_some() {
            self.log_root_units(first_assigned);
        }
        conflict
    }

    /// A root unit must be in the proof before its reason can be deleted.
    fn log_root_units(&mut self, from: usize) {
        for &literal in &self.trail.literals()[from..] {
            if self.trail.level_of(literal) == 0 {
                self.proof.log(Rule::Implied, &self.numbering, &[literal]);
            }
        }
    }
}

impl Batch {
    /// Takes the next literals of the trail. Returns the numbers of their binary and their long
    /// watches, and whether all the literals have the current level.
    #[inline]
    fn gather(&mut self, trail: &mut Trail, watches: &Watches) -> (usize, usize, bool) {
        let (mut binaries, mut long, mut lowest) = (0, 0, trail.level());
        while trail.propagated < trail.len() && binaries + long < BATCH_WATCHES {
            let falsified = !trail.at(trail.propagated);
            trail.propagated += 1;
            lowest = lowest.min(trail.level_of(falsified));
            let list = watches.list(falsified);
            watches.prefetch_watches(list);
            let (words, slots) = (list.binary_words(), list.slots());
            let needed = binaries + words.len() + long + slots.len() + STRIDE;
            if needed > self.implied.len() {
                self.grow(needed + BATCH_WATCHES);
            }
            self.binaries.append::<USUAL_BINARIES>(binaries, falsified, words.start, words.len());
            self.long.append::<USUAL_LONG>(long, falsified, slots.start, slots.len());
            (binaries, long) = (binaries + words.len(), long + slots.len());
        }
        (binaries, long, lowest == trail.level())
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        self.binaries.0.resize(len, 0);
        self.long.0.resize(len, 0);
        self.unblocked.resize(len, Visit::default());
        self.replacements.resize(len, Lit::default());
        self.implied.resize(len, (Lit::default(), Reason::NONE));
    }

    /// Returns how many literals are implied.
    fn visit_binaries(&mut self, count: usize, trail: &Trail, watches: &Watches) -> usize {
        let mut implied = 0;
        for index in 0..count {
            let visit = self.binaries.get(index);
            let other = watches.binary_at(visit.place());
            let is_true = trail.value(other) > 0;
            self.implied[implied] = (other, Reason::binary(visit.falsified()));
            implied += usize::from(!is_true);
        }
        implied
    }

    /// Returns how many watches have no true blocker.
    fn skip_blocked(
        &mut self,
        count: usize,
        trail: &Trail,
        watches: &Watches,
        arena: &Arena,
    ) -> usize {
        let mut unblocked = 0;
        for index in 0..count {
            let visit = self.long.get(index);
            let is_blocked = trail.value(watches.get(visit.place()).blocker()) > 0;
            self.unblocked[unblocked] = visit;
            unblocked += usize::from(!is_blocked);
        }
        for visit in self.unblocked.span(0, unblocked) {
            arena.prefetch(watches.get(visit.place()).clause());
        }
        unblocked
    }

    /// A clause with a true literal gets that as its blocker, one with a free literal to spare watches
    /// that, and any other implies its other watch. Returns the numbers of moves and of implied literals.
    #[inline(never)]
    fn open_clauses(
        &mut self,
        count: usize,
        mut implied: usize,
        trail: &Trail,
        watches: &mut Watches,
        arena: &mut Arena,
    ) -> (usize, usize) {
        let mut moved = 0;
        for index in 0..count {
            let visit = self.unblocked[index];
            let (falsified, clause) = (visit.falsified(), watches.get(visit.place()).clause());
            let watched = arena.literal(clause, 0).code() ^ arena.literal(clause, 1).code();
            let other = Lit::from_code(watched ^ falsified.code());
            let (position, spare, value) = find_unfalsified(clause, other, trail, arena);
            let blocker = select(trail.value(spare) > 0, spare, other);
            self.unblocked[moved] = visit;
            self.implied[implied] = (other, Reason::long(clause));
            arena.set_search_position(clause, position);
            arena.set_literal(clause, 0, other);
            arena.set_literal(clause, 1, select(value == 0, spare, falsified));
            arena.set_literal(clause, position, select(value == 0, falsified, spare));
            watches.set_blocker(visit.place(), blocker);
            self.replacements[moved] = spare;
            moved += usize::from(value == 0);
            implied += usize::from(value < 0);
        }
        (moved, implied)
    }

    #[inline]
    fn move_watches(&self, count: usize, watches: &mut Watches) {
        for &literal in self.replacements.span(0, count) {
            watches.prefetch_end(watches.list(literal));
        }
        // From the back, so that the watch which fills a gap is not one that has yet to move.
        for index in (0..count).rev() {
            let visit = self.unblocked[index];
            let watch = watches.swap_remove(visit.falsified(), visit.place());
            watches.push(self.replacements[index], watch);
        }
    }

    #[inline]
    fn assign(
        &self,
        count: usize,
        is_in_order: bool,
        ignored: ClauseRef,
        trail: &mut Trail,
        watches: &Watches,
        arena: &Arena,
    ) -> Option<Conflict> {
        for &(literal, reason) in self.implied.span(0, count) {
            let value = trail.value(literal);
            if value > 0 || reason == Reason::long(ignored) {
                continue;
            }
            if value < 0 {
                let binary = Conflict::Binary([*reason.other(), literal]);
                return Some(reason.clause().map_or(binary, Conflict::Long));
            }
            let level = match is_in_order {
                true => trail.level(),
                false => highest_level(reason.literals(arena), literal, trail),
            };
            trail.assign(literal, level, reason);
            watches.prefetch_list(!literal);
        }
        None
    }
}

/// The position of an unwatched literal, that literal and its value, which is false only if all are.
/// If the watched literal `other` is true, so is the value, and any literal will do.
#[inline(always)]
fn find_unfalsified(
    clause: ClauseRef,
    other: Lit,
    trail: &Trail,
    arena: &Arena,
) -> (usize, Lit, i32) {
    let (size, start) = (arena.size(clause) as u32, arena.search_position(clause) as u32);
    let after = |position| select(position + 1 == size, 2, position + 1);
    let literal_at = |position: u32| arena.literal(clause, position as usize);
    let value_of = |literal| i32::from(trail.value(literal));
    // Nine times in ten, the first or the second look settles it.
    let mut position = select(value_of(literal_at(start)) < 0, after(start), start);
    let mut spare = literal_at(position);
    let mut value = select(value_of(other) > 0, 1, value_of(spare));
    // One branch for two signs: the value is false, and there are further literals.
    if value & (4 - size.cast_signed()) < 0 {
        loop {
            position = after(position);
            spare = literal_at(position);
            value = value_of(spare);
            if (value >= 0) | (position == start) {
                break;
            }
        }
    }
    (position as usize, spare, value)
}

/// After chronological backtracking, an implied literal has the highest level of its reason's others.
#[inline]
fn highest_level(reason: &[Lit], implied: Lit, trail: &Trail) -> u32 {
    let others = reason.iter().filter(|&&literal| literal != implied);
    others.fold(0, |level, &literal| level.max(trail.level_of(literal)))
}
