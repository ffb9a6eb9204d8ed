//! Core-guided search: assume that nothing costs, and pay for each set of assumptions that fails.

mod clauses;
mod exclusions;
mod explain;
mod multiple;
mod reformulation;
mod replay;
mod shrink;

use std::cmp::Reverse;
use std::sync::atomic::Ordering::Relaxed;

pub use explain::clashes;
use reformulation::Reformulation;
pub use replay::SavedCores;

use super::bounds::Bounds;
use super::turn::{Strategy, Turn};
use super::warm_start::Reusable;
use crate::base::Effort;
use crate::encode::Sink;
use crate::engines::cdcl::Solver;
use crate::problem::{Constraint, Cost, INFINITE, Model, Outcome};

/// Shrinking and exhausting cores may waste these ticks, and as many as finding cores takes.
const FIRST_CREDIT: i64 = 20_000;
/// A gap that so few cores close is left mostly to them.
const LAST_CORES: Cost = 3;
const EXHAUSTION: Effort = Effort { conflicts: 2000, ticks: 3_000_000 };

/// Which models the solver must keep.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    /// So that cores are facts about the problem.
    All,
    /// So that the next objective can go on from here.
    Optimal,
    /// Those that are better than the best.
    Better,
}

/// A copy of the solver, and the objective as it stands: at least `lower` and the true `terms`.
pub struct Boost {
    pub solver: Solver,
    pub costs: Vec<i32>,
    pub terms: Vec<(Cost, i32)>,
    pub lower: Cost,
}

pub struct Cores {
    solver: Solver,
    objective: Reformulation,
    keep: Keep,
    has_begun: bool,
    /// Lighter terms are not assumed yet.
    threshold: Cost,
    /// The terms that are assumed, in order.
    assumed: Vec<usize>,
    /// The cores that are due are being counted.
    is_extending: bool,
    /// The gap between the bounds at the last hardening.
    hardened_at: Cost,
    /// The ticks that calls which are not needed may still waste.
    credit: i64,
    /// From an earlier call, until it is used.
    reusable: Option<Reusable>,
    /// For a later call.
    facts: SavedCores,
    /// Present while `facts` are wanted and not closed: the last variable that they may have.
    collects_below: Option<u32>,
}

impl Cores {
    /// On `solver` if there is one that has the hard part, and `near` a model. `None` if it is off
    /// or does not apply.
    pub fn start(
        turn: &mut Turn,
        solver: Option<Solver>,
        keep: Keep,
        near: Option<&Model>,
    ) -> Option<Self> {
        let (stage, options, control) = (turn.stage, turn.options, &mut *turn.meter.control);
        // The cores of one number would only count up to its optimum.
        let applies = !(stage.is_wide || stage.is_numeric() && stage.prices.len() == 1);
        (options.cores && applies).then_some(())?;
        let solver = solver.or_else(|| stage.hard.load(Solver::inner(options), control))?;
        let (mut solver, costs) = stage.relax(solver, control)?;
        near.inspect(|model| solver.stay_near(model, &[], false));
        solver.avoid(&costs);
        Some(Self {
            solver,
            objective: Reformulation::new(&costs, &stage.weights),
            keep,
            has_begun: false,
            threshold: INFINITE,
            assumed: Vec::new(),
            is_extending: false,
            hardened_at: INFINITE,
            credit: FIRST_CREDIT,
            reusable: None,
            facts: SavedCores::default(),
            collects_below: None,
        })
    }

    /// What the cores alone prove.
    pub fn lower(&self) -> Cost {
        self.objective.lower
    }

    /// The solver, left with just the models that cost `optimum`.
    pub fn into_optimal(mut self, optimum: Cost, weights: &[Cost]) -> Solver {
        for core in std::mem::take(&mut self.objective.due) {
            self.objective.extend(core, &mut self.solver);
        }
        let (terms, gap) = (&self.objective.terms, optimum - self.objective.lower);
        let heavy = terms.iter().filter(|term| term.weight > gap);
        heavy.for_each(|term| self.solver.add(&[-term.literal]));
        if gap > 0 {
            let softs = weights.iter().zip(terms).map(|(&weight, term)| (weight, term.literal));
            let cap = Constraint::at_most(softs, optimum);
            self.solver.add_constraint(&cap).expect("the solver knows its terms");
        }
        self.solver
    }

    fn relax(&mut self, members: Vec<usize>, least: usize, turn: &mut Turn) {
        self.objective.relax(members, least, &mut self.solver);
        turn.options.credit(|all| &all.cores, 1);
        turn.prove(self.objective.lower);
    }

    /// Solves with `terms` false. Gives the members of a core, in their order, or tells whether
    /// there is a model.
    fn solve(
        &mut self,
        terms: &[usize],
        effort: Effort,
        turn: &mut Turn,
    ) -> Result<Vec<usize>, bool> {
        let assumptions: Vec<i32> =
            terms.iter().map(|&term| -self.objective.terms[term].literal).collect();
        match turn.solve(&mut self.solver, &assumptions, effort) {
            Outcome::Sat(model) => {
                turn.offer(&model);
                Err(true)
            }
            Outcome::Unsat(core) if !core.is_empty() => {
                let mut failed = core.iter().peekable();
                let pairs = terms.iter().zip(&assumptions);
                let members = pairs.filter(|pair| failed.next_if_eq(&pair.1).is_some());
                let members: Vec<usize> = members.map(|pair| *pair.0).collect();
                assert_eq!(members.len(), core.len(), "a core is in the order of the assumptions");
                Ok(members)
            }
            _ => Err(false),
        }
    }

    /// The same for a call that is not needed. It earns credit if it finds a core, and else costs.
    fn try_solve(
        &mut self,
        terms: &[usize],
        effort: Effort,
        turn: &mut Turn,
    ) -> Option<Vec<usize>> {
        let (start, most) = (turn.ticks(), (self.credit.max(0) + FIRST_CREDIT) as u64);
        let core = self.solve(terms, Effort { ticks: effort.ticks.min(most), ..effort }, turn).ok();
        let ticks = (turn.ticks() - start) as i64;
        self.credit += if core.is_some() { 2 * ticks } else { -ticks };
        core
    }

    /// A term that weighs more than the gap between the bounds is false in every better model.
    fn harden(&mut self, turn: &mut Turn) {
        let gap =
            turn.bounds.upper() - self.objective.lower - Cost::from(self.keep == Keep::Better);
        if gap < self.hardened_at && self.keep != Keep::All && turn.options.harden {
            self.hardened_at = gap;
            turn.spend(self.objective.terms.len() as u64 / 4);
            if self.objective.terms.iter().any(|term| term.weight > gap.max(0)) {
                self.close_facts();
            }
            for term in self.objective.terms.iter_mut().filter(|term| term.weight > gap.max(0)) {
                self.solver.add(&[-term.literal]);
                turn.options.credit(|all| &all.harden, 1);
                term.weight = 0;
            }
        }
    }

    /// Lets in the terms that weigh over half as much as the heaviest that waits.
    fn lower_threshold(&mut self, turn: &Turn) {
        let mut weights = self.objective.terms.iter().map(|term| term.weight);
        let heaviest = weights.clone().filter(|&weight| weight < self.threshold).max().unwrap_or(0);
        self.threshold = if turn.options.stratify { heaviest / 2 + 1 } else { 1 };
        turn.options.credit(|all| &all.stratify, weights.any(|w| 0 < w && w < self.threshold));
    }

    fn choose_assumptions(&mut self) {
        let terms = &self.objective.terms;
        self.assumed =
            (0..terms.len()).filter(|&term| terms[term].weight >= self.threshold).collect();
        self.assumed.sort_by_key(|&term| Reverse(terms[term].weight));
    }

    /// Counts a core one step further, and tries whether even that count cannot be kept.
    fn extend(&mut self, core: usize, turn: &mut Turn) {
        let size = self.objective.cores[core].members.len();
        if turn.meter.control.require(self.solver.room_for(4 * size, 12 * size, 0)).is_err() {
            return self.objective.due.push_front(core);
        }
        let before = self.solver.size();
        let output = self.objective.extend(core, &mut self.solver);
        turn.spend(size as u64 + self.solver.size().saturating_sub(before));
        if turn.options.exhaust
            && self.credit > 0
            && self.objective.cores[core].least == 1
            && let Some(core) = self.try_solve(&[output], EXHAUSTION, turn)
        {
            turn.options.credit(|all| &all.exhaust, 1);
            self.relax(core, 1, turn);
        }
    }

    /// Once there is a model: takes the cores that need no search.
    fn begin(&mut self, turn: &mut Turn) {
        self.has_begun = true;
        if let Some(reusable) = self.reusable.take() {
            self.replay(reusable, turn);
        }
        if turn.options.exclusions {
            self.relax_exclusions(turn);
            self.relax_lone_clauses(turn);
        }
        // So that the models on the way are good ones.
        let costs = Vec::from_iter(self.objective.terms.iter().map(|term| -term.literal));
        self.solver.suggest_phases(&costs).expect("the solver knows its terms");
        self.lower_threshold(turn);
        self.is_extending = true;
    }

    fn step(&mut self, turn: &mut Turn) {
        if !self.has_begun && turn.bounds.upper() < INFINITE {
            return self.begin(turn);
        }
        if self.is_extending {
            if let Some(core) = self.objective.due.pop_front() {
                return self.extend(core, turn);
            }
            self.is_extending = false;
            self.choose_assumptions();
        }
        self.harden(turn);
        let (terms, start) = (&self.objective.terms, turn.ticks());
        let mut assumed = std::mem::take(&mut self.assumed);
        assumed.retain(|&term| terms[term].weight >= self.threshold);
        let answer = self.solve(&assumed, turn.rest(), turn);
        self.assumed = assumed;
        self.credit += (turn.ticks() - start) as i64;
        match answer {
            Ok(core) => {
                for core in self.more_cores(core, turn) {
                    // An earlier one may have shrunk, and then taken more weight.
                    if core.iter().all(|&term| self.objective.terms[term].weight > 0) {
                        let core = self.shrink(core, turn);
                        self.relax(core, 1, turn);
                    }
                }
                self.is_extending = true;
            }
            Err(true) if !self.has_begun || turn.must_stop() => {}
            Err(true) => {
                self.harden(turn);
                self.lower_threshold(turn);
                self.choose_assumptions();
            }
            Err(false) => {}
        }
    }

    fn leave_boost(&mut self, turn: &mut Turn) {
        if self.solver.room_to_fork().is_ok() {
            let Reformulation { terms, lower, .. } = &self.objective;
            let costs = terms[..turn.stage.softs.len()].iter().map(|term| term.literal).collect();
            let terms =
                terms.iter().filter(|term| term.weight > 0).map(|term| (term.weight, term.literal));
            let boost =
                Boost { solver: self.solver.fork(), costs, terms: terms.collect(), lower: *lower };
            turn.spend(self.solver.size() / 8);
            if let Ok(mut slot) = turn.bounds.boost.lock() {
                *slot = Some(boost);
            }
        }
    }
}

impl Strategy for Cores {
    fn run(&mut self, turn: &mut Turn) {
        while !turn.is_over() {
            self.step(turn);
        }
        if turn.bounds.wants_boost.swap(false, Relaxed) && !turn.must_stop() {
            self.leave_boost(turn);
        }
    }

    fn bonus(&self, earned: f64, bounds: &Bounds) -> f64 {
        match bounds.upper() {
            // Until there is a model, they are the whole engine at work on the hard part.
            INFINITE => 5.0,
            upper if upper - bounds.lower() <= LAST_CORES => earned.clamp(2.0, 5.0),
            _ => earned.min(5.0),
        }
    }
}
