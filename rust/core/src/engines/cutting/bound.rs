//! What the search learns from the relaxation: conflicts, implied literals, bounds and cuts.

use super::Search;
use super::branch::Pseudocosts;
use super::rows::{Kind, Rows, reason};
use crate::base::{Trail, Var};
use crate::engines::cutting::inequality::Inequality;
use crate::engines::cutting::relaxation::{Relaxation, Status};

/// With more given rows, the short ones enter the relaxation only once it violates them.
const MAX_EAGER_ROWS: usize = 3000;
/// A longer conflict keeps only its false literals, since the relaxation can find the others again.
pub const MAX_CONFLICT_TERMS: usize = 300;
const FIRST_CUT_ROUNDS: u32 = 30;

pub struct Guide {
    pub relaxation: Relaxation,
    pub pseudocosts: Pseudocosts,
    /// The free variables that the last solution left between 0 and 1.
    pub fractional: Vec<Var>,
    /// The relaxation knows this many literals of the trail.
    known: usize,
    /// Whether the last solution still stands, and all was drawn from it.
    is_current: bool,
    /// The savings that were demanded then.
    least: i64,
    /// Set while the floating-point bound promises a conflict that the exact one does not give.
    ignores_goal: bool,
    cut_rounds: u32,
    value_before_cuts: f64,
    /// No further cuts are sought before these ticks.
    next_cuts: u64,
}

impl Guide {
    pub fn new(rows: &Rows, goal: &Inequality, trail: &Trail) -> Self {
        let given = rows.rows.iter().filter(|row| row.kind == Kind::Given);
        let mut given: Vec<&Inequality> = given.map(|row| &row.inequality).collect();
        given.retain(|row| row.terms != goal.terms || row.degree != goal.degree);
        if given.len() > MAX_EAGER_ROWS {
            given.retain(|row| row.terms.len() > 3);
        }
        if given.len() > 10 * MAX_EAGER_ROWS {
            given.clear();
        }
        Self {
            relaxation: Relaxation::new(&given, goal, trail),
            pseudocosts: Pseudocosts::with_vars(trail.num_vars()),
            fractional: Vec::new(),
            known: 0,
            is_current: false,
            least: 0,
            ignores_goal: false,
            cut_rounds: FIRST_CUT_ROUNDS,
            value_before_cuts: f64::INFINITY,
            next_cuts: 0,
        }
    }

    /// Makes the next visit to the root look for given rows that the relaxation lacks.
    pub fn expect_rows(&mut self) {
        (self.cut_rounds, self.is_current) = (self.cut_rounds.max(1), false);
    }

    pub fn prefers(&self, var: Var) -> bool {
        self.relaxation.value(var.positive()) > 0.5
    }

    /// Must precede the trail's own backtracking.
    pub fn backtrack(&mut self, trail: &Trail, level: u32) {
        let end = trail.end_of(level).min(self.known);
        trail.literals()[end..self.known].iter().for_each(|l| self.relaxation.free(l.var()));
        (self.known, self.is_current, self.ignores_goal) = (end, false, false);
        self.pseudocosts.forget_branch();
    }

    fn follow(&mut self, trail: &Trail) {
        for &literal in &trail.literals()[self.known..] {
            self.is_current &= self.relaxation.value(literal) > 1.0 - 1e-6;
            self.relaxation.fix(literal);
        }
        self.known = trail.len();
    }
}

impl Search {
    /// Solves the relaxation until the ticks reach `until`. Returns whether to decide next.
    pub(super) fn consult(&mut self, until: u64) -> bool {
        let mut guide = self.guide.take().expect("the guided mode has a guide");
        let verdict = self.bound(&mut guide, until.saturating_sub(self.stats.ticks));
        self.stats.ticks += guide.relaxation.take_ticks();
        self.guide = Some(guide);
        if verdict == Verdict::Conflict {
            self.options.credit(|all| &all.relaxation, 1);
            self.modes.prunings += 1;
            let trail = &self.trail;
            if self.sum.len() > MAX_CONFLICT_TERMS {
                self.sum.weaken(|_, literal| trail.value(literal) >= 0);
            }
            self.sum.fit(|literal| trail.value(literal) < 0);
            self.learn_from_sum();
        }
        verdict == Verdict::Decide
    }

    fn bound(&mut self, guide: &mut Guide, ticks: u64) -> Verdict {
        guide.follow(&self.trail);
        let (probe, least) = (self.probe(), self.least_savings());
        if guide.is_current && guide.least == least {
            return Verdict::Decide;
        }
        guide.least = least;
        guide.is_current = false;
        let status = guide.relaxation.solve(if guide.ignores_goal { 0 } else { least }, ticks);
        if status == Status::Unfinished {
            return Verdict::Again;
        }
        guide.pseudocosts.observe(guide.relaxation.optimum().max(least as f64));
        let is_root = self.trail.level() == 0;
        if status != Status::Optimal || is_root || guide.relaxation.may_imply(least) {
            let factor = guide.relaxation.combine(status, &self.goal, &mut self.sum);
            if let Some(probe) = probe {
                let more = factor * i128::from(probe.savings - self.goal.degree);
                self.sum.degree += more;
                self.sum.add(more, !probe.literal);
            }
            self.sum.simplify(&self.trail);
            let slack = self.sum.slack(|literal| self.trail.value(literal) < 0);
            if slack < 0 {
                return Verdict::Conflict;
            } else if status == Status::Short && !guide.ignores_goal {
                guide.ignores_goal = true;
                return Verdict::Again;
            }
            if is_root && factor > 0 {
                let most = i128::from(least) + slack / factor;
                self.most_savings = most.min(self.most_savings.into()) as i64;
            }
            self.imply_from_sum(slack);
        }
        if is_root && status == Status::Optimal && self.refine(guide) {
            return Verdict::Again;
        }
        guide.is_current = true;
        guide.fractional.clear();
        guide.fractional.extend(guide.relaxation.fractional());
        if self.trail.propagated < self.trail.len() { Verdict::Again } else { Verdict::Decide }
    }

    /// Reduced-cost fixing: assigns the literals that weigh more than the sum's slack.
    fn imply_from_sum(&mut self, slack: i128) {
        let trail = &mut self.trail;
        if !self.sum.terms().any(|term| term.0 > slack && trail.value(term.1) == 0) {
            return;
        }
        self.sum.weaken(|weight, literal| weight <= slack && trail.value(literal) >= 0);
        self.sum.fit(|literal| trail.value(literal) < 0);
        let slack = self.sum.slack(|literal| trail.value(literal) < 0);
        let row = self.rows.store(self.sum.to_inequality(), Kind::Passing);
        self.stats.ticks += self.sum.len() as u64;
        for (_, literal) in self.sum.terms().filter(|term| term.0 > slack) {
            if trail.value(literal) == 0 {
                trail.assign(literal, trail.level(), reason(row));
            }
        }
        match trail.level() {
            0 => self.rows.release(row),
            level => self.passing.push((level, row)),
        }
    }

    /// At the root, gives the relaxation rows that its solution violates. Returns whether it changed.
    fn refine(&mut self, guide: &mut Guide) -> bool {
        if guide.cut_rounds == 0 {
            if self.stats.ticks < guide.next_cuts {
                return false;
            }
            guide.cut_rounds = 3;
        }
        let (relaxation, start) = (&mut guide.relaxation, self.stats.ticks);
        let stored = |kind| {
            let rows = self.rows.rows.iter().filter(move |row| row.kind == kind);
            rows.map(|row| &row.inequality)
        };
        self.stats.ticks += (self.given_terms + self.learned_terms) as u64 / 4;
        let missing = relaxation.most_violated(stored(Kind::Given));
        let value = relaxation.optimum();
        let gain = guide.value_before_cuts - value;
        let is_stalled = gain < 1e-4 * (self.goal.total() as f64 - value).abs().max(1.0);
        let cost = if is_stalled && missing.is_empty() { 8 } else { 1 };
        guide.cut_rounds = guide.cut_rounds.saturating_sub(cost);
        guide.value_before_cuts = value;
        let mut cuts = Vec::new();
        if self.options.cuts && missing.is_empty() {
            let found = relaxation.cuts(stored(Kind::Given));
            cuts = relaxation.sparse_cuts(found.iter().chain(stored(Kind::Learned)));
            self.options.credit(|all| &all.cuts, cuts.len());
        }
        if cuts.is_empty() && missing.is_empty() {
            guide.cut_rounds = 0;
        }
        relaxation.rebuild(&missing, &cuts, &self.trail);
        self.stats.ticks += relaxation.take_ticks();
        guide.next_cuts = self.stats.ticks + self.stats.ticks / 4 + 10 * (self.stats.ticks - start);
        true
    }
}

#[derive(PartialEq, Eq)]
enum Verdict {
    /// The sum cannot hold.
    Conflict,
    /// Propagate, and ask again.
    Again,
    Decide,
}
