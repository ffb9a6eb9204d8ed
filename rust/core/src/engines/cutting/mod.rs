//! A conflict-driven search that learns linear inequalities, and so can count where clauses cannot.
//!
//! It alternates between two modes: on its own, and guided by the linear relaxation, which bounds
//! every node and chooses the branches. All that it concludes is derived in exact integers.

mod analyze;
mod bound;
mod chains;
mod cliques;
mod inequality;
mod load;
mod modes;
mod probing;
mod reduce;
mod rows;
#[cfg(test)]
mod tests;

use num_integer::Integer;

use self::bound::Guide;
use self::inequality::{Inequality, Sum};
use self::load::Costs;
use self::modes::Modes;
use self::probing::Probing;
use self::rows::{Kind, Rows};
use crate::base::{
    Control, Heap, IndexSet, Limits, Lit, Options, Progress, Stats, Table, Trail, Var,
};
use crate::engines::turns::{Answer, Resumable};
use crate::problem::{BigInt, Constraint, Model, Numbering, Outcome, Problem};
use crate::reason::relaxation::Leaning;

#[derive(Default)]
pub struct Search {
    options: Options,
    numbering: Numbering,
    num_public: u32,
    assumptions: Vec<Lit>,
    costs: Option<Costs>,
    /// Models must cost less.
    limit: Option<BigInt>,
    /// What the relaxation maximises: the savings in cost, or else the longest constraint.
    goal: Inequality,
    /// Whether its row has yet to follow the limit.
    is_goal_stale: bool,
    /// The goal's true literals weigh no more in any model that is still wanted.
    most_savings: i64,
    probing: Probing,

    rows: Rows,
    trail: Trail,
    /// The rows of [`Kind::Passing`] with their levels.
    passing: Vec<(u32, usize)>,
    /// A row that could not hold when it was added.
    conflict: Option<usize>,
    is_refuted: bool,

    heap: Heap,
    increment: f64,
    phases: Table<Var, bool>,

    sum: Sum,
    /// The variables that took part in the conflict at hand.
    involved: IndexSet,
    falsified: Vec<(i128, Lit)>,
    given_terms: usize,
    num_learned: usize,
    learned_terms: usize,
    reductions: usize,

    guide: Option<Box<Guide>>,
    modes: Modes,
    stats: Stats,
    reported: Stats,
}

/// `Unsat` means that no model is left below the required cost.
impl Resumable for Search {
    fn own_stats(&self) -> Stats {
        self.stats
    }

    fn resume(&mut self, limits: Limits, control: &mut Control, stats: &mut Stats) -> Answer {
        loop {
            let outcome = self.search(limits.at_most(self.stats.ticks + Control::CHECK_INTERVAL));
            stats.absorb(&self.stats.since(&self.reported));
            self.reported = self.stats;
            if !matches!(outcome, Outcome::Unknown)
                || control.report(Progress { stats: Some(stats), fraction: None }).is_err()
                || limits.are_reached(&self.stats)
            {
                return Ok(outcome);
            }
        }
    }
}

impl Search {
    /// From now on only models that cost less than `limit` count.
    pub fn require_below(&mut self, limit: &BigInt) {
        let Some(costs) = &self.costs else { return };
        if self.limit.as_ref().is_some_and(|old| old <= limit) {
            return;
        }
        let total = self.goal.total();
        let allowed = (limit - 1u8 - &costs.constant).div_floor(&costs.unit);
        let allowed = i64::try_from(allowed.clamp((-1).into(), total.into()));
        self.goal.degree = total - allowed.expect("it was clamped");
        self.limit = Some(limit.clone());
        self.is_refuted |= self.goal.degree > self.most_savings;
        self.is_goal_stale = true;
        // The relaxation applies the new limit wherever it stands, and that place was costly to reach.
        if !self.modes.is_guided {
            self.backtrack(0);
        }
    }

    /// At the root.
    fn renew_goal(&mut self) {
        self.is_goal_stale = false;
        self.settle_probe();
        self.remove(Kind::Goal);
        self.demand(self.goal.clone(), Kind::Goal);
    }

    /// Adds further constraints, unless one is too wide or has a new variable.
    pub fn add_problem(&mut self, more: &Problem) -> bool {
        let clauses =
            more.cnf.clauses().map(|c| Constraint::at_least(c.iter().map(|&l| (1, l)), 1));
        let inequality = |constraint: Constraint| {
            let (terms, degree) = constraint.narrow()?;
            let terms = terms.iter().map(|term| Some((term.0, self.numbering.find(term.1)?)));
            Some(Inequality { terms: terms.collect::<Option<_>>()?, degree })
        };
        let all = clauses.chain(more.constraints.iter().cloned()).map(inequality);
        let Some(inequalities) = all.collect::<Option<Vec<_>>>() else { return false };
        self.backtrack(0);
        for inequality in inequalities {
            self.given_terms += inequality.terms.len();
            self.guide.iter_mut().for_each(|guide| guide.add_row(&inequality));
            self.demand(inequality, Kind::Given);
        }
        true
    }

    /// No model costs less. The search must have an objective.
    pub fn lower_bound(&self) -> BigInt {
        let costs = self.costs.as_ref().expect("there is an objective");
        let bound = &costs.unit * (self.goal.total() - self.most_savings) + &costs.constant;
        self.limit.iter().cloned().fold(bound, BigInt::min)
    }

    /// The relaxation's solution at the root, if there is a new one. It is indexed by variable.
    pub fn take_leanings(&mut self) -> Option<Vec<Leaning>> {
        let (values, mut shares) = (
            self.guide.as_mut()?.relaxation.at_top.take()?,
            vec![Leaning::default(); self.num_public as usize + 1],
        );
        self.numbering
            .names()
            .iter()
            .zip(values)
            .for_each(|(&name, value)| shares[name as usize] = value);
        Some(shares)
    }

    /// Makes the search look near `model` first.
    pub fn suggest(&mut self, model: &Model) {
        for (phase, &name) in
            self.phases.iter_mut().zip(self.numbering.names()).filter(|pair| *pair.1 != 0)
        {
            *phase = model.holds(name as i32);
        }
    }

    fn search(&mut self, limits: Limits) -> Outcome {
        while !self.is_refuted {
            if limits.are_reached(&self.stats) {
                return Outcome::Unknown;
            }
            let conflict = self.conflict.take();
            if let Some(row) =
                conflict.or_else(|| self.rows.propagate(&mut self.trail, &mut self.stats))
            {
                self.learn_from_row(row);
            } else if self.is_goal_stale && self.trail.level() == 0 {
                self.renew_goal();
            } else if self.is_restart_due() {
                self.restart();
            } else if self.wants_relaxation() && !self.consult(limits.ticks) {
                continue;
            } else if let Some(&assumed) = self.assumptions.get(self.trail.level() as usize) {
                match self.trail.value(assumed) {
                    0 => self.trail.decide(assumed),
                    1 => self.trail.open_level(),
                    _ => return Outcome::Unsat(self.core(assumed)),
                }
            } else if self.trail.level() == 0
                && self.wants_relaxation()
                && !self.start_dive()
                && self.start_probe()
            {
                continue;
            } else if let Some(literal) = self.next_decision() {
                self.stats.decisions += 1;
                self.trail.decide(literal);
            } else if let Some(model) = self.accept() {
                self.end_dive();
                if self.costs.is_some() {
                    self.backtrack(0);
                }
                return Outcome::Sat(model);
            }
        }
        Outcome::Unsat(Vec::new())
    }

    fn next_decision(&mut self) -> Option<Lit> {
        if let Some(literal) = self.modes.is_guided.then(|| self.branch()).flatten() {
            return Some(literal);
        }
        loop {
            self.stats.ticks += 2;
            let var = self.heap.pop()?;
            if self.trail.is_free(var) && var.index() >= self.probing.first {
                return Some(!var.positive());
            } else if self.trail.is_free(var) {
                let guide = self.guide.as_ref().filter(|_| self.modes.is_guided);
                return Some(var.with_value(guide.map_or(self.phases[var], |g| g.prefers(var))));
            }
        }
    }

    /// The model on the trail, unless only the rounding of huge costs let it pass.
    fn accept(&mut self) -> Option<Model> {
        self.stats.ticks += self.numbering.len() as u64;
        if let (Some(costs), Some(limit)) = (&self.costs, &self.limit) {
            let paid = costs.exact.iter().filter(|term| self.trail.value(term.1) > 0);
            if paid.clone().map(|term| &term.0).sum::<BigInt>() + &costs.constant >= *limit {
                self.sum.clear();
                self.sum.add_multiple(1, &Inequality::clause(paid.map(|term| !term.1)));
                self.learn_from_sum();
                return None;
            }
        }
        let mut model = Model::new(self.num_public);
        let named = self.trail.literals().iter().map(|&literal| self.numbering.outer(literal));
        named.filter(|&literal| literal != 0).for_each(|literal| model.set(literal));
        Some(model)
    }

    /// At the root, adds an inequality on the savings.
    fn demand(&mut self, mut inequality: Inequality, kind: Kind) {
        self.stats.ticks += inequality.terms.len() as u64;
        inequality.simplify(&self.trail);
        inequality.normalize();
        self.add(inequality, kind);
    }

    /// At the root, removes the one row of this kind, if it is still there.
    fn remove(&mut self, kind: Kind) {
        if let Some(id) = self.rows.rows.iter().position(|row| row.kind == kind) {
            self.rows.detach(id);
            self.rows.release(id);
        }
    }

    /// Adds a normalised inequality.
    fn add(&mut self, inequality: Inequality, kind: Kind) -> usize {
        let id = self.rows.store(inequality, kind);
        self.rows.rows[id].used = self.stats.conflicts;
        if !self.rows.attach(id, &mut self.trail) {
            match self.trail.level() {
                0 => self.is_refuted = true,
                _ => self.conflict = Some(id),
            }
        }
        id
    }

    fn backtrack(&mut self, level: u32) {
        if level >= self.trail.level() {
            return;
        }
        self.conflict = None;
        self.rows.backtrack(&self.trail, level, &mut self.stats);
        self.guide.iter_mut().for_each(|guide| guide.backtrack(&self.trail, level));
        while let Some((_, row)) = self.passing.pop_if(|passing| passing.0 > level) {
            self.rows.release(row);
        }
        self.trail.backtrack(level, |literal| {
            self.phases[literal.var()] = !literal.is_negative();
            self.heap.insert(literal.var());
        });
    }
}
