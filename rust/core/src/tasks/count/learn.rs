//! Learning first-UIP clauses, and forgetting them.
//!
//! Every flipped decision opens a level of its own, so all that is learned follows from the input
//! alone, whatever has been counted or listed so far.

use super::engine::Engine;
use crate::base::{ClauseRef, Conflict, Lit, Reason, Var};

/// Clauses on this few levels are kept for good.
const KEPT_GLUE: u16 = 2;
/// Conflicts between two halvings of the activities.
const DECAY_INTERVAL: u64 = 128;

pub(super) struct Learner {
    /// The variables that took part in the latest conflict.
    pub involved: Vec<Var>,
    /// How often each variable took part in recent conflicts that were scored.
    pub activities: Vec<f32>,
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
            activities: vec![0.0; engine.trail.num_vars()],
            seen: vec![false; engine.trail.num_vars()],
            clause: Vec::new(),
            level_stamps: vec![0; engine.trail.num_vars() + 1],
            conflicts: 0,
            num_input: engine.clauses.len(),
            reduce_at: reduction_limit(engine, 0),
        }
    }

    /// Learns from a conflict above level 0, and returns the level at which the clause is unit.
    /// `fruitless` is the number of recent conflicts without a model; the more, the more is kept.
    pub fn learn(&mut self, engine: &mut Engine, conflict: Conflict, fruitless: u64) -> u32 {
        self.conflicts += 1;
        self.analyze(engine, conflict);
        self.minimize(engine);
        self.involved.iter().for_each(|var| self.seen[var.index()] = false);
        let (mut glue, mut jump) = (0u16, 0);
        for position in 1..self.clause.len() {
            let level = engine.trail.level_of(self.clause[position]);
            let stamp = std::mem::replace(&mut self.level_stamps[level as usize], self.conflicts);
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

    /// The same for a search that branches by the activities, and to which every conflict is fruitless.
    pub fn learn_and_score(&mut self, engine: &mut Engine, conflict: Conflict) -> u32 {
        let jump = self.learn(engine, conflict, self.conflicts);
        self.involved.iter().for_each(|var| self.activities[var.index()] += 1.0);
        if self.conflicts.is_multiple_of(DECAY_INTERVAL) {
            // The offset keeps idle activities away from the slow subnormal numbers.
            self.activities.iter_mut().for_each(|score| *score = *score / 2.0 + 1e-9);
        }
        jump
    }

    fn analyze(&mut self, engine: &mut Engine, conflict: Conflict) {
        self.involved.clear();
        self.clause.clear();
        self.clause.push(Lit::default());
        let mut open = match conflict {
            Conflict::Binary([first, second]) => {
                self.note(engine, first) + self.note(engine, second)
            }
            Conflict::Long(clause) => self.note_clause(engine, clause),
        };
        for position in (0..engine.trail.len()).rev() {
            let literal = engine.trail.at(position);
            if !self.seen[literal.var().index()] {
                continue;
            }
            open -= 1;
            if open == 0 {
                self.clause[0] = !literal;
                return;
            }
            let reason = engine.trail.reason_of(literal);
            open += match reason.clause() {
                Some(clause) => self.note_clause(engine, clause),
                None => self.note(engine, *reason.other()),
            };
        }
        unreachable!("a conflict involves the current level")
    }

    #[inline]
    fn note_clause(&mut self, engine: &mut Engine, clause: ClauseRef) -> usize {
        engine.clauses[clause.0 as usize].used = true;
        engine.clause(clause).iter().map(|&other| self.note(engine, other)).sum()
    }

    /// Takes in a false literal, and returns 1 if it is new and of the current level.
    #[inline]
    fn note(&mut self, engine: &Engine, literal: Lit) -> usize {
        let var = literal.var();
        let level = engine.trail.level_of(literal);
        if self.seen[var.index()] || level == 0 {
            return 0;
        }
        self.seen[var.index()] = true;
        self.involved.push(var);
        if level < engine.trail.level() {
            self.clause.push(literal);
        }
        usize::from(level == engine.trail.level())
    }

    /// Drops literals that the others imply, and puts the source of a binary reason in the place
    /// of what it implies: one decision often stands for many such literals.
    fn minimize(&mut self, engine: &Engine) {
        let (mut position, mut kept) = (1, 1);
        while let Some(&literal) = self.clause.get(position) {
            position += 1;
            let is_covered = |&l: &Lit| self.seen[l.var().index()] || engine.trail.level_of(l) == 0;
            let reason = engine.trail.reason_of(literal);
            let is_needed = reason == Reason::NONE
                || match reason.clause() {
                    Some(clause) => !engine.clause(clause).iter().all(is_covered),
                    None => {
                        self.note(engine, *reason.other());
                        false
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
        let reasons = engine.trail.literals().iter().map(|&l| (l.var(), engine.trail.reason_of(l)));
        let reasons = reasons.filter(|pair| pair.1 != Reason::NONE);
        let reasons =
            Vec::from_iter(reasons.filter_map(|(var, reason)| Some((var, reason.clause()?))));
        for clause in reasons.iter().map(|pair| &pair.1).chain(&engine.asserting) {
            keep[clause.0 as usize] = true;
        }
        let mut others: Vec<usize> = (self.num_input..keep.len()).filter(|&c| !keep[c]).collect();
        others.sort_by_key(|&index| {
            let clause = engine.clauses[index];
            (!clause.used, clause.glue, clause.length)
        });
        others[..others.len() / 2].iter().for_each(|&clause| keep[clause] = true);

        let mut moved_to = vec![ClauseRef::NONE; keep.len()];
        let (mut count, mut end) = (0, 0);
        for index in (0..keep.len()).filter(|&index| keep[index]) {
            let mut clause = engine.clauses[index];
            engine.literals.copy_within(clause.range(), end);
            (clause.start, clause.used) = (end, false);
            (engine.clauses[count], moved_to[index]) = (clause, ClauseRef(count as u32));
            (count, end) = (count + 1, clause.range().end);
        }
        engine.asserting.iter_mut().for_each(|clause| *clause = moved_to[clause.0 as usize]);
        for (var, clause) in reasons {
            engine.trail.assigned[var].reason = Reason::long(moved_to[clause.0 as usize]);
        }
        engine.clauses.truncate(count);
        engine.literals.truncate(end);
        engine.watches.iter_mut().for_each(Vec::clear);
        (0..count as u32).for_each(|clause| engine.watch(ClauseRef(clause)));
    }
}

/// The number of clauses at which to reduce next. A reduction reads them all, input included.
fn reduction_limit(engine: &Engine, fruitless: u64) -> usize {
    let size = engine.clauses.len();
    size + 100 + 20 * fruitless.isqrt() as usize + (size + engine.trail.num_vars()) / 16
}
