//! Unit propagation for searches that must not jump back over finished work.
//!
//! A learned clause may therefore be unit below the level where the search goes on. Such clauses
//! wait in `asserting` and are applied again after each backtrack; overlooking one would lose an
//! implication but never a conflict.

use rustc_hash::FxHashMap;

use super::problem::Problem;
use crate::base::{ClauseRef, Conflict, Lists, Lit, Meter, Reason, Stats, Stopped, Trail};

/// In a longer clause, the search for a new watch goes on from where it last ended (Gent).
const LONG_CLAUSE: usize = if cfg!(test) { 4 } else { 500 };

#[derive(Clone, Copy)]
pub struct Watch {
    blocker: Lit,
    clause: ClauseRef,
}

/// A clause in `literals`, whose first two are watched.
#[derive(Clone, Copy)]
pub struct Clause {
    pub start: usize,
    pub length: u32,
    pub glue: u16,
    pub used: bool,
}

impl Clause {
    pub fn range(self) -> std::ops::Range<usize> {
        self.start..self.start + self.length as usize
    }
}

#[derive(Default)]
pub struct Engine {
    pub trail: Trail,
    /// What each literal implies through binary input clauses.
    pub implied: Lists<Lit>,
    pub watches: Vec<Vec<Watch>>,
    /// The input clauses that are not binary, then the learned ones.
    pub clauses: Vec<Clause>,
    pub literals: Vec<Lit>,
    /// Where the search in a long clause goes on. Any place will do, so clauses may be renumbered.
    starts: FxHashMap<ClauseRef, usize>,
    pub asserting: Vec<ClauseRef>,
    /// Whether the input holds the empty clause or its units propagate to a conflict.
    pub is_refuted: bool,
}

impl Engine {
    /// Loads the clauses and propagates their units.
    pub fn new(problem: &Problem, meter: &mut Meter) -> Result<Self, Stopped> {
        let num_vars = problem.num_vars();
        let binary = problem.clauses.iter().filter(|clause| clause.len() == 2);
        let arcs = binary.flat_map(|c| [((!c[0]).index(), c[1]), ((!c[1]).index(), c[0])]);
        let mut engine = Self {
            trail: Trail::with_vars(num_vars),
            implied: Lists::grouped(2 * num_vars, arcs),
            watches: vec![Vec::new(); 2 * num_vars],
            ..Self::default()
        };
        for clause in &problem.clauses {
            meter.spend(clause.len())?;
            match clause[..] {
                [] => engine.is_refuted = true,
                [unit] => engine.is_refuted |= !engine.require(unit),
                [_, _] => {}
                _ => drop(engine.attach(clause, 0)),
            }
        }
        engine.is_refuted |= engine.propagate(meter.stats).is_some();
        Ok(engine)
    }

    /// 1 for true, -1 for false, 0 for unassigned.
    #[inline]
    pub fn value(&self, literal: Lit) -> i8 {
        self.trail.value(literal)
    }

    /// The literals above `level`, starting with the next level's decision.
    pub fn above(&self, level: u32) -> &[Lit] {
        &self.trail.literals()[self.trail.end_of(level)..]
    }

    pub fn clause(&self, clause: ClauseRef) -> &[Lit] {
        &self.literals[self.clauses[clause.0 as usize].range()]
    }

    /// Makes `literal` true at level 0, unless it is false.
    pub fn require(&mut self, literal: Lit) -> bool {
        debug_assert_eq!(self.trail.level(), 0);
        if self.value(literal) == 0 {
            self.trail.assign(literal, 0, Reason::NONE);
        }
        self.value(literal) > 0
    }

    pub fn attach(&mut self, literals: &[Lit], glue: u16) -> ClauseRef {
        let (start, length) = (self.literals.len(), literals.len() as u32);
        let clause = ClauseRef(self.clauses.len() as u32);
        self.clauses.push(Clause { start, length, glue, used: false });
        self.literals.extend_from_slice(literals);
        self.watch(clause);
        clause
    }

    pub fn watch(&mut self, clause: ClauseRef) {
        if let [first, second, ..] = *self.clause(clause) {
            self.watches[first.index()].push(Watch { blocker: second, clause });
            self.watches[second.index()].push(Watch { blocker: first, clause });
        }
    }

    /// Applies the waiting learned clauses, then propagates. Call it first after a backtrack.
    pub fn reassert(&mut self, stats: &mut Stats) -> Option<Conflict> {
        for position in (0..self.asserting.len()).rev() {
            let clause = self.asserting[position];
            let literals = self.clause(clause);
            let literal = literals[0];
            stats.ticks += 1;
            if literals[1..].iter().any(|&other| self.value(other) >= 0) {
                self.asserting.swap_remove(position);
            } else if self.value(literal) < 0 {
                return Some(Conflict::Long(clause));
            } else if self.value(literal) == 0 {
                self.trail.assign(literal, self.trail.level(), Reason::long(clause));
            }
        }
        if self.trail.level() == 0 {
            self.asserting.clear();
        }
        self.propagate(stats)
    }

    pub fn propagate(&mut self, stats: &mut Stats) -> Option<Conflict> {
        // Binary clauses go first throughout: they are cheaper, and give shorter reasons.
        let (mut binary_done, level) = (self.trail.propagated, self.trail.level());
        while self.trail.propagated < self.trail.len() {
            while binary_done < self.trail.len() {
                let source = self.trail.at(binary_done);
                binary_done += 1;
                stats.propagations += 1;
                let implied = &self.implied[source.index()];
                stats.ticks += 1 + implied.len() as u64 / 8;
                for &literal in implied {
                    match self.trail.value(literal) {
                        1 => {}
                        0 => self.trail.assign(literal, level, Reason::binary(!source)),
                        _ => return Some(Conflict::Binary([literal, !source])),
                    }
                }
            }
            let falsified = !self.trail.at(self.trail.propagated);
            self.trail.propagated += 1;
            if let Some(conflict) = self.visit_watches(falsified, stats) {
                return Some(conflict);
            }
        }
        None
    }

    #[inline]
    fn visit_watches(&mut self, falsified: Lit, stats: &mut Stats) -> Option<Conflict> {
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        let (mut position, mut conflict) = (0, None);
        stats.ticks += watches.len() as u64 / 2;
        while let Some(watch) = watches.get_mut(position) {
            position += 1;
            if self.trail.value(watch.blocker) > 0 {
                continue;
            }
            let clause = watch.clause;
            let literals = &mut self.literals[self.clauses[clause.0 as usize].range()];
            let other = Lit::from_code(literals[0].code() ^ literals[1].code() ^ falsified.code());
            watch.blocker = other;
            if self.trail.value(other) > 0 {
                continue;
            }
            (literals[0], literals[1]) = (other, falsified);
            let is_open = |literal: &Lit| self.trail.value(*literal) >= 0;
            let found = match literals.len() > LONG_CLAUSE {
                true => search_on(&literals[2..], self.starts.entry(clause).or_default(), is_open),
                false => literals[2..].iter().position(is_open),
            };
            match found {
                Some(offset) if self.trail.value(literals[2 + offset]) > 0 => {
                    watch.blocker = literals[2 + offset];
                }
                Some(offset) => {
                    stats.ticks += offset.min(LONG_CLAUSE) as u64 / 8;
                    literals.swap(1, 2 + offset);
                    position -= 1;
                    self.watches[literals[1].index()].push(watches.swap_remove(position));
                }
                None if self.trail.value(other) == 0 => {
                    self.trail.assign(other, self.trail.level(), Reason::long(clause));
                }
                None => {
                    conflict = Some(Conflict::Long(clause));
                    break;
                }
            }
        }
        self.watches[falsified.index()] = watches;
        conflict
    }
}

/// Searches once around from `start`, and moves that to what it finds.
#[cold]
fn search_on(literals: &[Lit], start: &mut usize, is_open: impl Fn(&Lit) -> bool) -> Option<usize> {
    let from = literals.len().min(*start);
    *start = (from..literals.len()).chain(0..from).find(|&place| is_open(&literals[place]))?;
    Some(*start)
}
