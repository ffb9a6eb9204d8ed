//! Unit propagation that tries core clauses first, which keeps the core small.
//!
//! A clause watches its first two literals, in the lists of its state. A change of state leaves the
//! old watches behind, to be dropped when they are next met.
//!
//! Invariant: when propagation is complete, a clause with a false watch has a true literal that is
//! undone no sooner than that watch.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem;

use super::clauses::{ClauseRef, Clauses, State};
use crate::base::Lit;
use crate::check::CheckError;
use crate::check::numbering::grow;

const TRUE: i8 = 1;
const FALSE: i8 = -1;
const MANY_WATCHES: usize = 24;

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause; while it is true, the clause need not be read.
    blocker: Lit,
    clause: ClauseRef,
}

/// How a variable got its value.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    /// `None` for an assumption.
    pub reason: Option<ClauseRef>,
    pub position: u32,
}

enum Scan {
    Complete,
    /// Stopped after a unit, before the watch with this index.
    Paused(usize),
    Conflict(ClauseRef),
}

#[derive(Default)]
pub(super) struct Propagator {
    pub clauses: Clauses,
    pub trail: Vec<Lit>,
    /// By literal.
    values: Vec<i8>,
    /// By variable.
    origins: Vec<Origin>,
    /// By state, core or spare, and then by literal.
    watches: [Vec<Vec<Watch>>; 2],
    /// How much of the trail is propagated.
    head: usize,
    /// Watches visited and literals propagated.
    pub ticks: usize,
}

impl Propagator {
    #[inline]
    pub fn grow(&mut self, num_vars: usize) -> Result<(), CheckError> {
        grow(&mut self.values, 2 * num_vars)?;
        grow(&mut self.origins, num_vars)?;
        self.watches.iter_mut().try_for_each(|lists| grow(lists, 2 * num_vars))
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] == TRUE
    }

    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] == FALSE
    }

    /// `lit` must have a value.
    pub fn origin(&self, lit: Lit) -> Origin {
        self.origins[lit.var().index()]
    }

    /// Makes `lit` true, unless it has a value.
    pub fn assign_if_open(&mut self, lit: Lit, reason: Option<ClauseRef>) {
        if self.values[lit.index()] == 0 {
            self.values[lit.index()] = TRUE;
            self.values[(!lit).index()] = FALSE;
            self.origins[lit.var().index()] = Origin { reason, position: self.trail.len() as u32 };
            self.trail.push(lit);
        }
    }

    /// Shortens the trail to a height at which propagation was complete.
    pub fn undo(&mut self, height: usize) {
        for lit in self.trail.drain(height..) {
            self.values[lit.index()] = 0;
            self.values[(!lit).index()] = 0;
        }
        self.head = height;
    }

    /// Makes `clause` spare, watching the literals that are not false or became false last.
    pub fn attach(&mut self, clause: ClauseRef) {
        self.clauses.set_state(clause, State::Spare);
        let literals = self.clauses.literals_in(clause, State::Spare).expect("just set");
        let rank = |lit: Lit| match self.values[lit.index()] {
            FALSE => self.origins[lit.var().index()].position,
            _ => u32::MAX,
        };
        for slot in 0..literals.len().min(2) {
            for index in slot + 1..literals.len() {
                if rank(literals[slot]) == u32::MAX {
                    break;
                }
                if rank(literals[index]) > rank(literals[slot]) {
                    literals.swap(slot, index);
                }
            }
        }
        self.watch(clause, State::Spare);
    }

    /// Moves a spare clause to the core, and tells whether it was spare.
    #[inline]
    pub fn promote(&mut self, clause: ClauseRef) -> bool {
        let was_spare = self.clauses.is(clause, State::Spare);
        if was_spare {
            self.clauses.set_state(clause, State::Core);
            self.watch(clause, State::Core);
        }
        was_spare
    }

    /// Drops the watches of absent clauses, which must happen before one is attached again.
    pub fn sweep(&mut self, lit: Lit) {
        let watches = &mut self.watches[State::Spare as usize][lit.index()];
        watches.retain(|watch| self.clauses.is(watch.clause, State::Spare));
    }

    fn watch(&mut self, clause: ClauseRef, state: State) {
        if let [first, second, ..] = *self.clauses.literals(clause) {
            let lists = &mut self.watches[state as usize];
            lists[first.index()].push(Watch { blocker: second, clause });
            lists[second.index()].push(Watch { blocker: first, clause });
        }
    }

    /// Returns a false clause, if there is one. Each unit from a spare clause is followed through
    /// the core before the next is looked for.
    pub fn propagate(&mut self) -> Option<ClauseRef> {
        let (mut core_head, mut resume) = (self.head, 0);
        loop {
            let outcome = if let Some(&lit) = self.trail.get(core_head) {
                core_head += 1;
                match self.scan::<true>(!lit, 0) {
                    Scan::Complete => continue,
                    outcome => outcome,
                }
            } else {
                self.scan::<false>(!*self.trail.get(self.head)?, resume)
            };
            match outcome {
                Scan::Complete => (self.head, resume) = (self.head + 1, 0),
                Scan::Paused(index) => resume = index,
                Scan::Conflict(clause) => return Some(clause),
            }
        }
    }

    /// The same, but breadth first, and with the literals of very many clauses last.
    pub fn propagate_nearby(&mut self) -> Option<ClauseRef> {
        let mut hubs = BinaryHeap::new();
        loop {
            let falsified = if let Some(&lit) = self.trail.get(self.head) {
                self.head += 1;
                let count: usize =
                    self.watches.iter().map(|lists| lists[(!lit).index()].len()).sum();
                if count > MANY_WATCHES {
                    hubs.push(Reverse((count, !lit)));
                    continue;
                }
                !lit
            } else {
                hubs.pop()?.0.1
            };
            let mut outcome = match self.scan::<true>(falsified, 0) {
                Scan::Complete => Scan::Paused(0),
                conflict => conflict,
            };
            while let Scan::Paused(index) = outcome {
                outcome = self.scan::<false>(falsified, index);
            }
            if let Scan::Conflict(clause) = outcome {
                return Some(clause);
            }
        }
    }

    /// Visits the core or the spare clauses that watch `falsified`, from the watch at `index`.
    #[inline(always)]
    fn scan<const CORE: bool>(&mut self, falsified: Lit, mut index: usize) -> Scan {
        let state = if CORE { State::Core } else { State::Spare };
        let lists = self.watches[state as usize].as_mut_slice();
        let values = self.values.as_mut_slice();
        let mut watches = mem::take(&mut lists[falsified.index()]);
        self.ticks += 1 + watches.len() - index;
        let mut outcome = Scan::Complete;
        while let Some(&Watch { blocker, clause }) = watches.get(index) {
            if values[blocker.index()] == TRUE {
                index += 1;
                continue;
            }
            let Some([first, second, rest @ ..]) = self.clauses.literals_in(clause, state) else {
                watches.swap_remove(index);
                continue;
            };
            let other = Lit::from_code(first.code() ^ second.code() ^ falsified.code());
            let value = values[other.index()];
            if value == TRUE {
                watches[index].blocker = other;
                index += 1;
            } else if let Some(open) = rest.iter_mut().find(|lit| values[lit.index()] != FALSE) {
                if values[open.index()] == TRUE {
                    watches[index].blocker = *open;
                    index += 1;
                } else {
                    (*first, *second, *open) = (other, *open, falsified);
                    lists[second.index()].push(Watch { blocker: other, clause });
                    watches.swap_remove(index);
                }
            } else if value == FALSE {
                outcome = Scan::Conflict(clause);
                break;
            } else {
                values[other.index()] = TRUE;
                values[(!other).index()] = FALSE;
                let origin = Origin { reason: Some(clause), position: self.trail.len() as u32 };
                self.origins[other.var().index()] = origin;
                self.trail.push(other);
                index += 1;
                if !CORE {
                    outcome = Scan::Paused(index);
                    break;
                }
            }
        }
        // The placeholder is empty, so there is nothing to drop.
        mem::forget(mem::replace(&mut lists[falsified.index()], watches));
        outcome
    }
}
