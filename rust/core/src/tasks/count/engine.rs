//! Unit propagation for searches that must not jump back over finished work.
//!
//! A learned clause may therefore be unit below the level where the search goes on. Such clauses
//! wait in `asserting` and are applied again after each backtrack; overlooking one would lose an
//! implication but never a conflict.

use rustc_hash::FxHashMap;

use super::problem::Problem;
use crate::base::{Lists, Lit, Meter, Stats, Stopped, Var};

/// In a longer clause, the search for a new watch goes on from where it last ended (Gent).
const LONG_CLAUSE: usize = if cfg!(test) { 4 } else { 500 };

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    Decision,
    /// A binary input clause, by its other literal.
    Binary(Lit),
    Clause(u32),
}

/// A false clause: `literal` is false although `reason` implies it.
#[derive(Clone, Copy)]
pub(super) struct Conflict {
    pub literal: Lit,
    pub reason: Reason,
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    blocker: Lit,
    clause: u32,
}

/// A clause in `literals`, whose first two are watched.
#[derive(Clone, Copy)]
pub(super) struct Clause {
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
pub(super) struct Engine {
    /// Per literal: 1 if true, -1 if false.
    values: Vec<i8>,
    pub levels: Vec<u32>,
    pub reasons: Vec<Reason>,
    pub trail: Vec<Lit>,
    level_starts: Vec<usize>,
    propagated: usize,
    /// What each literal implies through binary input clauses.
    pub implied: Lists<Lit>,
    pub watches: Vec<Vec<Watch>>,
    /// The input clauses that are not binary, then the learned ones.
    pub clauses: Vec<Clause>,
    pub literals: Vec<Lit>,
    /// For long clauses. Any place will do, so it does not matter that clauses are renumbered.
    search_starts: FxHashMap<u32, usize>,
    pub asserting: Vec<u32>,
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
            values: vec![0; 2 * num_vars],
            levels: vec![0; num_vars],
            reasons: vec![Reason::Decision; num_vars],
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

    #[inline]
    pub fn value(&self, literal: Lit) -> i8 {
        self.values[literal.index()]
    }

    #[inline]
    pub fn is_free(&self, var: Var) -> bool {
        self.value(var.positive()) == 0
    }

    pub fn level(&self) -> usize {
        self.level_starts.len()
    }

    /// The literals above `level`, starting with the next level's decision.
    pub fn above(&self, level: usize) -> &[Lit] {
        self.level_starts.get(level).map_or(&[], |&start| &self.trail[start..])
    }

    pub fn decide(&mut self, literal: Lit) {
        self.level_starts.push(self.trail.len());
        self.assign(literal, Reason::Decision);
    }

    /// Makes `literal` true at level 0, unless it is false.
    pub fn require(&mut self, literal: Lit) -> bool {
        debug_assert_eq!(self.level(), 0);
        if self.value(literal) == 0 {
            self.assign(literal, Reason::Decision);
        }
        self.value(literal) > 0
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.level_starts.get(level) else { return };
        for literal in self.trail.drain(start..) {
            self.values[literal.index()] = 0;
            self.values[(!literal).index()] = 0;
        }
        self.level_starts.truncate(level);
        self.propagated = self.propagated.min(start);
    }

    pub fn attach(&mut self, literals: &[Lit], glue: u16) -> u32 {
        let (start, length) = (self.literals.len(), literals.len() as u32);
        let clause = self.clauses.len() as u32;
        self.clauses.push(Clause { start, length, glue, used: false });
        self.literals.extend_from_slice(literals);
        self.watch(clause);
        clause
    }

    pub fn watch(&mut self, clause: u32) {
        if let [first, second, ..] = self.literals[self.clauses[clause as usize].range()] {
            self.watches[first.index()].push(Watch { blocker: second, clause });
            self.watches[second.index()].push(Watch { blocker: first, clause });
        }
    }

    /// Applies the waiting learned clauses, then propagates. Call it first after a backtrack.
    pub fn reassert(&mut self, stats: &mut Stats) -> Option<Conflict> {
        for position in (0..self.asserting.len()).rev() {
            let clause = self.asserting[position];
            let literals = &self.literals[self.clauses[clause as usize].range()];
            let (literal, reason) = (literals[0], Reason::Clause(clause));
            stats.ticks += 1;
            if literals[1..].iter().any(|&other| self.value(other) >= 0) {
                self.asserting.swap_remove(position);
            } else if self.value(literal) < 0 {
                return Some(Conflict { literal, reason });
            } else if self.value(literal) == 0 {
                self.assign(literal, reason);
            }
        }
        if self.level() == 0 {
            self.asserting.clear();
        }
        self.propagate(stats)
    }

    pub fn propagate(&mut self, stats: &mut Stats) -> Option<Conflict> {
        // Binary clauses go first throughout: they are cheaper, and give shorter reasons.
        let mut binary_done = self.propagated;
        while self.propagated < self.trail.len() {
            while let Some(&source) = self.trail.get(binary_done) {
                binary_done += 1;
                stats.propagations += 1;
                let (implied, reason) = (&self.implied[source.index()], Reason::Binary(!source));
                stats.ticks += 1 + implied.len() as u64 / 8;
                for &literal in implied {
                    match self.values[literal.index()] {
                        1 => {}
                        0 => {
                            self.values[literal.index()] = 1;
                            self.values[(!literal).index()] = -1;
                            self.levels[literal.var().index()] = self.level_starts.len() as u32;
                            self.reasons[literal.var().index()] = reason;
                            self.trail.push(literal);
                        }
                        _ => return Some(Conflict { literal, reason }),
                    }
                }
            }
            let falsified = !self.trail[self.propagated];
            self.propagated += 1;
            if let Some(conflict) = self.visit_watches(falsified, stats) {
                return Some(conflict);
            }
        }
        None
    }

    #[inline]
    fn assign(&mut self, literal: Lit, reason: Reason) {
        self.values[literal.index()] = 1;
        self.values[(!literal).index()] = -1;
        self.levels[literal.var().index()] = self.level() as u32;
        self.reasons[literal.var().index()] = reason;
        self.trail.push(literal);
    }

    #[inline]
    fn visit_watches(&mut self, falsified: Lit, stats: &mut Stats) -> Option<Conflict> {
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        let (mut position, mut conflict) = (0, None);
        stats.ticks += watches.len() as u64 / 2;
        while let Some(watch) = watches.get_mut(position) {
            position += 1;
            if self.values[watch.blocker.index()] > 0 {
                continue;
            }
            let clause = watch.clause;
            let literals = &mut self.literals[self.clauses[clause as usize].range()];
            let other = Lit::from_code(literals[0].code() ^ literals[1].code() ^ falsified.code());
            watch.blocker = other;
            if self.values[other.index()] > 0 {
                continue;
            }
            (literals[0], literals[1]) = (other, falsified);
            let is_open = |literal: &Lit| self.values[literal.index()] >= 0;
            let found = match literals.len() > LONG_CLAUSE {
                true => search_on(
                    &literals[2..],
                    self.search_starts.entry(clause).or_default(),
                    is_open,
                ),
                false => literals[2..].iter().position(is_open),
            };
            match found {
                Some(offset) if self.values[literals[2 + offset].index()] > 0 => {
                    watch.blocker = literals[2 + offset];
                }
                Some(offset) => {
                    stats.ticks += offset.min(LONG_CLAUSE) as u64 / 8;
                    literals.swap(1, 2 + offset);
                    position -= 1;
                    self.watches[literals[1].index()].push(watches.swap_remove(position));
                }
                None if self.values[other.index()] == 0 => {
                    self.assign(other, Reason::Clause(clause));
                }
                None => {
                    conflict = Some(Conflict { literal: other, reason: Reason::Clause(clause) });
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
