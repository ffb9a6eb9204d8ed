//! Learning first-UIP clauses, and forgetting them.
//!
//! Every flipped decision opens a level of its own, so all that is learned follows from the input
//! alone, whatever has been counted or listed so far.

use super::engine::{Conflict, Engine, Reason};
use crate::base::{Lit, Var};

/// Clauses on this few levels are kept for good.
const KEPT_GLUE: u16 = 2;

pub(super) struct Learner {
    /// The variables that took part in the latest conflict.
    pub involved: Vec<Var>,
    seen: Vec<bool>,
    clause: Vec<Lit>,
    /// For each level, the last conflict in whose clause it was met.
    level_stamps: Vec<u64>,
    conflicts: u64,
    num_input: usize,
    reduce_at: usize,
}

impl Learner {
    pub fn new(engine: &Engine) -> Self {
        Self {
            involved: Vec::new(),
            seen: vec![false; engine.levels.len()],
            clause: Vec::new(),
            level_stamps: vec![0; engine.levels.len() + 1],
            conflicts: 0,
            num_input: engine.clauses.len(),
            reduce_at: reduction_limit(engine, 0),
        }
    }

    /// Learns from a conflict above level 0, and returns the level at which the clause is unit.
    /// `fruitless` is the number of recent conflicts without a model; the more, the more is kept.
    pub fn learn(&mut self, engine: &mut Engine, conflict: Conflict, fruitless: u64) -> usize {
        self.conflicts += 1;
        self.analyze(engine, conflict);
        self.minimize(engine);
        self.involved.iter().for_each(|var| self.seen[var.index()] = false);
        let level_of = |literal: Lit| engine.levels[literal.var().index()] as usize;
        let (mut glue, mut jump) = (0u16, 0);
        for position in 1..self.clause.len() {
            let level = level_of(self.clause[position]);
            let stamp = std::mem::replace(&mut self.level_stamps[level], self.conflicts);
            glue = glue.saturating_add(u16::from(stamp != self.conflicts));
            if level > jump {
                jump = level;
                self.clause.swap(1, position);
            }
        }
        if engine.clauses.len() >= self.reduce_at {
            self.reduce(engine);
            self.reduce_at = reduction_limit(engine, fruitless);
        }
        let clause = engine.attach(&self.clause, glue);
        engine.asserting.push(clause);
        jump
    }

    fn analyze(&mut self, engine: &mut Engine, conflict: Conflict) {
        self.involved.clear();
        self.clause.clear();
        self.clause.push(conflict.literal);
        let mut open = self.note(engine, conflict.literal);
        let (mut reason, mut position) = (conflict.reason, engine.trail.len());
        loop {
            match reason {
                Reason::Binary(other) => open += self.note(engine, other),
                Reason::Clause(clause) => {
                    engine.clauses[clause as usize].used = true;
                    let literals = &engine.literals[engine.clauses[clause as usize].range()];
                    open += literals.iter().map(|&other| self.note(engine, other)).sum::<usize>();
                }
                Reason::Decision => unreachable!("a decision is the last literal of its level"),
            }
            position = (engine.trail[..position].iter())
                .rposition(|literal| self.seen[literal.var().index()])
                .expect("a conflict involves the current level");
            let literal = engine.trail[position];
            open -= 1;
            if open == 0 {
                self.clause[0] = !literal;
                return;
            }
            reason = engine.reasons[literal.var().index()];
        }
    }

    /// Takes in a false literal, and returns 1 if it is new and of the current level.
    #[inline]
    fn note(&mut self, engine: &Engine, literal: Lit) -> usize {
        let var = literal.var();
        let level = engine.levels[var.index()] as usize;
        if self.seen[var.index()] || level == 0 {
            return 0;
        }
        self.seen[var.index()] = true;
        self.involved.push(var);
        if level < engine.level() {
            self.clause.push(literal);
        }
        usize::from(level == engine.level())
    }

    /// Drops literals that the others imply, and puts the source of a binary reason in the place
    /// of what it implies: one decision often stands for many such literals.
    fn minimize(&mut self, engine: &Engine) {
        let (mut position, mut kept) = (1, 1);
        while let Some(&literal) = self.clause.get(position) {
            position += 1;
            let is_covered =
                |l: &Lit| self.seen[l.var().index()] || engine.levels[l.var().index()] == 0;
            let is_needed = match engine.reasons[literal.var().index()] {
                Reason::Decision => true,
                Reason::Binary(source) => {
                    self.note(engine, source);
                    false
                }
                Reason::Clause(clause) => {
                    !engine.literals[engine.clauses[clause as usize].range()].iter().all(is_covered)
                }
            };
            self.clause[kept] = literal;
            kept += usize::from(is_needed);
        }
        self.clause.truncate(kept);
    }

    /// Forgets the worse half of the learned clauses that nothing refers to.
    fn reduce(&mut self, engine: &mut Engine) {
        let mut keep: Vec<bool> = engine.clauses.iter().map(|c| c.glue <= KEPT_GLUE).collect();
        let mut references: Vec<&mut u32> = engine.asserting.iter_mut().collect();
        let mut reasons: Vec<Reason> =
            engine.trail.iter().map(|literal| engine.reasons[literal.var().index()]).collect();
        references.extend(reasons.iter_mut().filter_map(|reason| match reason {
            Reason::Clause(clause) => Some(clause),
            _ => None,
        }));
        references.iter().for_each(|clause| keep[**clause as usize] = true);
        let mut others: Vec<usize> = (self.num_input..keep.len()).filter(|&c| !keep[c]).collect();
        others.sort_by_key(|&index| {
            let clause = engine.clauses[index];
            (!clause.used, clause.glue, clause.length)
        });
        others[..others.len() / 2].iter().for_each(|&clause| keep[clause] = true);

        let mut moved_to = vec![0; keep.len()];
        let (mut count, mut end) = (0, 0);
        for index in (0..keep.len()).filter(|&index| keep[index]) {
            let mut clause = engine.clauses[index];
            engine.literals.copy_within(clause.range(), end);
            (clause.start, clause.used) = (end, false);
            (engine.clauses[count], moved_to[index]) = (clause, count as u32);
            (count, end) = (count + 1, clause.range().end);
        }
        references.into_iter().for_each(|clause| *clause = moved_to[*clause as usize]);
        for (literal, reason) in engine.trail.iter().zip(reasons) {
            engine.reasons[literal.var().index()] = reason;
        }
        engine.clauses.truncate(count);
        engine.literals.truncate(end);
        engine.watches.iter_mut().for_each(Vec::clear);
        (0..count as u32).for_each(|clause| engine.watch(clause));
    }
}

/// The number of clauses at which to reduce next. A reduction reads them all, input included.
fn reduction_limit(engine: &Engine, fruitless: u64) -> usize {
    let size = engine.clauses.len();
    size + 100 + 20 * fruitless.isqrt() as usize + (size + engine.levels.len()) / 16
}
