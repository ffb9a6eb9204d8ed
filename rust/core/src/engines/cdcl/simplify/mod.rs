//! When and in which order the simplifiers run, and how much work each may do.
//!
//! Every technique here preserves the models of the formula, projected on the variables that
//! stay. That is why clauses can be added later, and why any removed variable can come back.

mod backbone;
mod circuit;
mod congruence;
mod eliminate;
mod equations;
mod factor;
mod gates;
mod substitute;
mod sweep;
mod vivify;

use super::engine::{Engine, Refuted};
use super::search::{Backoff, Schedule, slow_log};
use crate::base::{Control, Options};

/// The conflicts before each phase first runs.
const FIRST_PREPROCESSING: u64 = 10;
const FIRST_PROBING: f64 = 2500.0;
const FIRST_ELIMINATION: f64 = 5000.0;
const ROUNDS_WITHOUT_SEARCH: usize = 3;

#[derive(Clone)]
pub struct Simplification {
    /// The ticks that were not search.
    pub ticks: u64,
    probing: Phase,
    elimination: Phase,
    pub is_preprocessed: bool,
    /// Whether gates were found to define most variables.
    pub is_circuit: bool,
    /// Whether the user has added long clauses since the last search for equations.
    pub may_have_equations: bool,
    /// How many more clauses than it removes an elimination may add.
    growth_bound: usize,
    /// How often sweeping has been through all variables.
    sweep_passes: u32,
    congruence: Backoff,
    sweep: Backoff,
    factor: Backoff,
    vivify_irredundant: Backoff,
}

#[derive(Clone, Copy)]
struct Phase {
    schedule: Schedule,
    search_ticks_at_last: u64,
}

impl Simplification {
    pub fn new(options: &Options) -> Self {
        let phase = |conflicts| Phase {
            schedule: Schedule::after(conflicts, options),
            search_ticks_at_last: 0,
        };
        Self {
            ticks: 0,
            probing: phase(FIRST_PROBING),
            elimination: phase(FIRST_ELIMINATION),
            is_preprocessed: false,
            is_circuit: false,
            may_have_equations: false,
            growth_bound: 0,
            sweep_passes: 0,
            congruence: Backoff::default(),
            sweep: Backoff::default(),
            factor: Backoff::default(),
            vivify_irredundant: Backoff::default(),
        }
    }
}

/// The search ticks that a phase's budgets are shares of.
#[derive(Clone, Copy)]
struct Effort(u64);

impl Effort {
    fn percent(self, percent: u64) -> u64 {
        self.0 / 100 * percent
    }
}

impl Engine {
    #[inline]
    pub fn search_ticks(&self) -> u64 {
        self.stats.ticks - self.simplification.ticks
    }

    /// Search first goes on for about as long as a pass over the formula takes, so easy formulas
    /// are never simplified. Calls under assumptions tend to be many and easy, and wait longer.
    #[inline]
    pub fn is_simplify_due(&self) -> bool {
        let Simplification { probing, elimination, is_preprocessed, .. } = &self.simplification;
        let passes = if self.assumptions.is_empty() { 1 } else { 40 };
        let searched = self.search_ticks().saturating_mul(self.options.hurry);
        (probing.schedule.is_due(self.stats.conflicts)
            || elimination.schedule.is_due(self.stats.conflicts)
            || !is_preprocessed && self.stats.conflicts >= FIRST_PREPROCESSING / self.options.hurry)
            && searched >= passes * self.formula_size() + 100_000
    }

    pub fn simplify(&mut self, control: &mut Control) -> Result<(), Refuted> {
        self.return_to_root()?;
        let search_ticks = self.search_ticks();
        let result = if !self.simplification.is_preprocessed {
            self.preprocess(control)
        } else if self.simplification.probing.schedule.is_due(self.stats.conflicts) {
            let gap = |count| 100.0 * count as f64 * slow_log(count);
            let effort = self.begin_phase(|s| &mut s.probing, gap);
            self.probe(effort, control)
        } else {
            let gap = |count| 500.0 * count as f64 * slow_log(count).powi(2);
            let effort = self.begin_phase(|s| &mut s.elimination, gap);
            self.eliminate(effort.percent(10), control)
        };
        self.simplification.ticks = self.stats.ticks - search_ticks;
        result
    }

    /// Repeats the phases while they remove variables, and leaves no unit on the trail.
    pub fn simplify_without_search(&mut self, control: &mut Control) -> Result<(), Refuted> {
        if self.is_refuted {
            return Err(Refuted);
        }
        self.attach_pending();
        self.return_to_root()?;
        self.preprocess(control)?;
        for _ in 0..ROUNDS_WITHOUT_SEARCH {
            let (before, effort) = (self.num_vars(), Effort(self.least_effort()));
            self.probe(effort, control)?;
            self.eliminate(effort.percent(50), control)?;
            if self.num_vars() == before {
                break;
            }
        }
        self.return_to_root()?;
        self.clean_up()
    }

    fn begin_phase(
        &mut self,
        select: impl FnOnce(&mut Simplification) -> &mut Phase,
        gap: impl FnOnce(u64) -> f64,
    ) -> Effort {
        // Phases have a fixed cost that grows with the formula, and small ones gain little.
        let clauses = (self.formula_size() / 6).max(1) as f64;
        let scale = 25.0 + 4.5 * (clauses.log10() - 5.0).powi(2);
        let now = self.search_ticks();
        let phase = select(&mut self.simplification);
        phase.schedule.advance(self.stats.conflicts, &self.options, |count| scale * gap(count));
        let since = now - std::mem::replace(&mut phase.search_ticks_at_last, now);
        Effort(since.max(self.least_effort()))
    }

    /// Early phases may spend more than the search so far would give them.
    fn least_effort(&self) -> u64 {
        (100 * self.formula_size()).min(10_000_000)
    }

    fn preprocess(&mut self, control: &mut Control) -> Result<(), Refuted> {
        self.simplification.is_preprocessed = true;
        let effort = Effort(self.least_effort());
        self.substitute(control)?;
        // A gate that is constant by its binary clauses would pass for an input.
        self.find_backbone(effort.percent(2) + self.formula_size(), control)?;
        self.merge_gates(effort, control)?;
        self.substitute(control)?;
        if !self.simplification.is_circuit {
            self.sweep(effort.percent(10), control)?;
        }
        self.substitute(control)?;
        self.find_equations(control)?;
        // Dense binary clauses factor well, and would only slow elimination down.
        let is_dense = self.watches.num_binaries() > 10 * self.num_vars();
        if is_dense {
            self.factor(effort.percent(50), control)?;
        }
        self.eliminate(effort.percent(10), control)?;
        if !is_dense {
            self.factor(effort.percent(50), control)?;
        }
        self.rephasing.is_lucky_due = self.options.lucky;
        Ok(())
    }

    /// Finding the gates costs more than either way of merging them, so it is done once.
    fn merge_gates(&mut self, effort: Effort, control: &mut Control) -> Result<(), Refuted> {
        let is_wanted = self.options.circuit || self.options.congruence;
        let Some(gates) = is_wanted.then(|| self.extract_gates(control)).flatten() else {
            return Ok(());
        };
        self.sweep_circuit(&gates, effort.percent(5) + self.formula_size() / 8, control)?;
        if self.options.congruence {
            self.merge_equal_gates(&gates, control)?;
        }
        Ok(())
    }

    fn probe(&mut self, effort: Effort, control: &mut Control) -> Result<(), Refuted> {
        self.close_congruences(control)?;
        self.substitute(control)?;
        self.find_backbone(effort.percent(2), control)?;
        // A team shares what it has shortened.
        self.vivify(effort.percent(if self.link.is_some() { 20 } else { 10 }), control)?;
        self.sweep(effort.percent(8), control)?;
        self.substitute(control)?;
        self.find_equations(control)?;
        self.factor(effort.percent(5), control)
    }

    /// Whether a technique that may run until the tick count `limit` must end now.
    #[inline]
    fn is_spent(&mut self, limit: u64, control: &mut Control) -> bool {
        self.stats.ticks > limit || self.must_stop(control)
    }
}
