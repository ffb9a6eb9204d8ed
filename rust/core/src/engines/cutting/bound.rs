//! What the search learns from the relaxation: conflicts, implied literals, bounds and branches.

use super::Search;
use super::rows::{Kind, Rows, reason};
use crate::base::{Lit, Options, Trail, Var};
use crate::engines::cutting::inequality::Inequality;
use crate::problem::natives::Row;
use crate::reason::relaxation::{Column, Combination, Relaxation, Status};

/// The weights of a combination of rows add up to at most so many bits.
const COMBINED_BITS: i32 = 100;

/// The relaxation has a column for each variable. Its price is `offset` less the savings.
pub struct Guide {
    pub relaxation: Relaxation,
    offset: i64,
    /// The relaxation knows this many literals of the trail.
    known: usize,
    /// Whether the last solution still stands, and all was drawn from it.
    is_current: bool,
    /// The savings that were demanded then.
    least: i64,
    /// Set while the floating-point bound promises a conflict that the exact one does not give.
    ignores_goal: bool,
    has_fractions: bool,
}

fn as_row(inequality: &Inequality) -> Row {
    let mut row = Row { terms: Vec::new(), most: (-inequality.degree).into() };
    for &(weight, literal) in &inequality.terms {
        row.terms.push((
            if literal.is_negative() { weight } else { -weight },
            literal.var().index() as u32,
        ));
        row.most += i128::from(if literal.is_negative() { weight } else { 0 });
    }
    row.terms.sort_unstable_by_key(|term| term.1);
    row
}

fn share(relaxation: &Relaxation, literal: Lit) -> f64 {
    let value = relaxation.value(literal.var().index());
    if literal.is_negative() { 1.0 - value } else { value }
}

impl Guide {
    /// At the root.
    pub fn new(rows: &Rows, goal: &Inequality, trail: &Trail, options: &Options) -> Self {
        let given =
            rows.rows.iter().filter(|row| row.kind == Kind::Given).map(|row| &row.inequality);
        let given = given.filter(|row| row.terms != goal.terms || row.degree != goal.degree);
        let mut columns = vec![Column { low: 0, high: 1, price: 0 }; trail.num_vars()];
        for literal in trail.literals() {
            let (column, value) =
                (&mut columns[literal.var().index()], (!literal.is_negative()).into());
            (column.low, column.high) = (value, value);
        }
        let Row { terms, most } = as_row(goal);
        terms.into_iter().for_each(|(price, column)| columns[column as usize].price = price);
        Self {
            relaxation: Relaxation::new(columns, given.map(as_row).collect(), Vec::new(), options),
            offset: most as i64 + goal.degree,
            known: 0,
            is_current: false,
            least: 0,
            ignores_goal: false,
            has_fractions: false,
        }
    }

    pub fn add_row(&mut self, inequality: &Inequality) {
        self.relaxation.add_row(as_row(inequality));
        self.is_current = false;
    }

    pub fn prefers(&self, var: Var) -> bool {
        self.relaxation.value(var.index()) > 0.5
    }

    /// Must precede the trail's own backtracking.
    pub fn backtrack(&mut self, trail: &Trail, level: u32) {
        let end = trail.end_of(level).min(self.known);
        for literal in &trail.literals()[end..self.known] {
            self.relaxation.set_bounds(literal.var().index(), 0, 1);
        }
        (self.known, self.is_current, self.ignores_goal) = (end, false, false);
        self.relaxation.forget_branch();
    }

    fn follow(&mut self, trail: &Trail) {
        for &literal in &trail.literals()[self.known..] {
            self.is_current &= share(&self.relaxation, literal) > 1.0 - 1e-6;
            let value = i64::from(!literal.is_negative());
            self.relaxation.set_bounds(literal.var().index(), value, value);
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
            if self.sum.len() > self.options.conflict_terms as usize {
                self.sum.weaken(|_, literal| trail.value(literal) >= 0);
            }
            self.sum.fit(|literal| trail.value(literal) < 0);
            self.learn_from_sum();
        }
        verdict == Verdict::Decide
    }

    /// A literal that the relaxation leaves fractional, if there is one.
    pub(super) fn branch(&mut self) -> Option<Lit> {
        let guide = self.guide.as_mut().filter(|guide| guide.has_fractions)?;
        let activity = |column| self.heap.score(Var::from_index(column)) / (2.0 * self.increment);
        let branch = guide.relaxation.branch(activity, &self.options);
        guide.has_fractions = branch.is_some();
        self.stats.ticks += guide.relaxation.take_ticks();
        branch.map(|branch| Var::from_index(branch.column).with_value(branch.is_up))
    }

    fn bound(&mut self, guide: &mut Guide, ticks: u64) -> Verdict {
        guide.follow(&self.trail);
        let (probe, least) = (self.probe(), self.least_savings());
        if guide.is_current && guide.least == least {
            return Verdict::Decide;
        }
        (guide.least, guide.is_current) = (least, false);
        let has_limit = least > 0 && !guide.ignores_goal;
        let limit = if has_limit { (guide.offset - least) as f64 } else { f64::INFINITY };
        let status = guide.relaxation.solve(limit, ticks);
        if status == Status::Unfinished {
            return Verdict::Again;
        }
        let is_root = self.trail.level() == 0;
        if (status != Status::Optimal || is_root || guide.relaxation.may_imply())
            && let Some(factor) = self.combine(guide, status)
        {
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
        if status == Status::Optimal && self.refine(guide) {
            return Verdict::Again;
        }
        (guide.is_current, guide.has_fractions) = (true, true);
        if self.trail.propagated < self.trail.len() { Verdict::Again } else { Verdict::Decide }
    }

    /// Makes `sum` what the last solve proposes, and returns the multiple of the goal in it.
    fn combine(&mut self, guide: &mut Guide, status: Status) -> Option<i128> {
        let Combination { goal_factor, most } = guide.relaxation.combine(status, COMBINED_BITS)?;
        self.sum.clear();
        self.sum.degree = -most - goal_factor * i128::from(guide.offset - self.goal.degree);
        for (weight, column) in guide.relaxation.combined() {
            self.sum.degree += weight.max(0);
            self.sum.add(weight.abs(), Var::from_index(column).with_value(weight < 0));
        }
        Some(goal_factor)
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

    /// Gives the relaxation rows that its solution violates. Returns whether it changed.
    fn refine(&mut self, guide: &mut Guide) -> bool {
        let is_root = self.trail.level() == 0;
        if is_root {
            guide.relaxation.commit_bounds();
        }
        let learned = |relaxation: &mut Relaxation| {
            self.stats.ticks += self.learned_terms as u64 / 4;
            let rows = self.rows.rows.iter().filter(|row| row.kind == Kind::Learned);
            let is_violated = |row: &&Inequality| {
                let parts = row.terms.iter().map(|term| term.0 as f64 * share(relaxation, term.1));
                parts.sum::<f64>() < row.degree as f64
            };
            rows.map(|row| &row.inequality).filter(is_violated).map(as_row).collect()
        };
        guide.relaxation.refine(is_root, learned, &self.options)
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
