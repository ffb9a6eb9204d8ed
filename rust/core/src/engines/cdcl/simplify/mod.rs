//! When and in which order the simplifiers run, and how much work each may do.
//!
//! Every technique here preserves the models of the formula, projected on the variables that
//! stay. That is why clauses can be added later, and why any removed variable can come back.

mod circuit;
mod congruence;
mod eliminate;
mod equations;
mod factor;
mod gates;
mod renumber;
mod substitute;
mod sweep;
mod vivify;

use std::mem::replace;

use super::engine::{Engine, Refuted};
use super::search::{Backoff, slow_log};
use crate::base::{Control, Options};

const ROUNDS_WITHOUT_SEARCH: usize = 3;
/// Sweeping goes on in preprocessing while it removes one variable in so many.
const SWEPT_PART: usize = 50;
/// The gates are found again if congruence closure has merged one variable in so many.
const MERGED_PART: usize = 20;

#[derive(Clone, Default)]
pub struct Simplification {
    /// The ticks that were not search.
    pub ticks: u64,
    /// The search ticks when each phase last began.
    probed_at: u64,
    eliminated_at: u64,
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

impl Engine {
    #[inline]
    pub fn search_ticks(&self) -> u64 {
        self.stats.ticks - self.simplification.ticks
    }

    /// Search first goes on for about as long as a pass over the formula takes, so easy formulas
    /// are never simplified. Calls under assumptions or with lazy constraints tend to be many and
    /// easy, and wait longer.
    #[inline]
    pub fn is_simplify_due(&self) -> bool {
        let (Self { options, schedules, .. }, conflicts) = (self, self.stats.conflicts);
        let Options { simplify_delay, simplify_wait, assumptions_wait, .. } = *options;
        let is_alone = self.assumptions.is_empty() && !self.keeps_trail;
        let wait = if is_alone { simplify_wait } else { assumptions_wait };
        (schedules.probe.is_due(conflicts)
            || schedules.eliminate.is_due(conflicts)
            || !self.simplification.is_preprocessed && conflicts >= options.preprocess_delay)
            && self.search_ticks() >= wait * self.formula_size() / 100 + simplify_delay
    }

    pub fn simplify(&mut self, control: &mut Control) -> Result<(), Refuted> {
        self.return_to_root()?;
        let (search_ticks, conflicts) = (self.search_ticks(), self.stats.conflicts);
        // Phases have a fixed cost that grows with the formula, and small ones gain little.
        let clauses = (self.formula_size() / 6).max(1) as f64;
        let (scale, least) = (25.0 + 4.5 * (clauses.log10() - 5.0).powi(2), self.least_effort());
        let since = |last: &mut u64| least.max(search_ticks - replace(last, search_ticks)) / 100;
        let result = if !self.simplification.is_preprocessed {
            self.preprocess(control)
        } else if self.schedules.probe.is_due(conflicts) {
            let unit = self.options.probe_interval as f64 / 25.0;
            let gap = |count| scale * (unit * count as f64 * slow_log(count));
            self.schedules.probe.advance(conflicts, gap);
            let percent = since(&mut self.simplification.probed_at);
            self.probe(percent, control)
        } else {
            let unit = self.options.eliminate_interval as f64 / 10.0;
            let gap = |count| scale * (unit * count as f64 * slow_log(count).powi(2));
            self.schedules.eliminate.advance(conflicts, gap);
            let percent = since(&mut self.simplification.eliminated_at);
            self.eliminate(self.options.eliminate_effort * percent, control)
        };
        self.simplification.ticks = self.stats.ticks - search_ticks;
        result
    }

    /// Repeats the phases while they remove variables, and leaves no unit on the trail.
    pub fn simplify_without_search(&mut self, control: &mut Control) -> Result<(), Refuted> {
        self.resume_at_root()?;
        self.preprocess(control)?;
        for _ in 0..ROUNDS_WITHOUT_SEARCH {
            let (before, percent) = (self.num_vars(), self.least_effort() / 100);
            self.probe(percent, control)?;
            self.eliminate(50 * percent, control)?;
            if self.num_vars() == before {
                break;
            }
        }
        self.return_to_root()?;
        self.clean_up()
    }

    /// Early phases may spend more than the search so far would give them.
    fn least_effort(&self) -> u64 {
        (100 * self.formula_size()).min(self.options.least_ticks)
    }

    fn preprocess(&mut self, control: &mut Control) -> Result<(), Refuted> {
        self.simplification.is_preprocessed = true;
        let percent = self.least_effort() / 100;
        self.renumber()?;
        self.substitute(control)?;
        self.merge_gates(percent, control)?;
        self.substitute(control)?;
        self.sweep_while_it_pays(self.options.first_sweep_effort * percent, control)?;
        self.find_equations(control)?;
        // Dense binary clauses factor well, and would only slow elimination down.
        let is_dense = self.watches.num_binaries() > 10 * self.num_vars();
        if is_dense {
            self.factor(self.options.first_factor_effort * percent, control)?;
        }
        self.eliminate(self.options.eliminate_effort * percent, control)?;
        if !is_dense {
            self.factor(self.options.first_factor_effort * percent, control)?;
        }
        self.is_lucky_due = self.options.lucky;
        Ok(())
    }

    /// Merges the copies among the gates, which is cheap, and then sweeps the circuit that is left.
    fn merge_gates(&mut self, percent: u64, control: &mut Control) -> Result<(), Refuted> {
        let is_wanted = self.options.circuit || self.options.congruence;
        let Some(mut gates) = is_wanted.then(|| self.extract_gates(control)).flatten() else {
            return Ok(());
        };
        if self.options.congruence
            && self.merge_equal_gates(&gates, control)? * MERGED_PART > self.num_vars()
        {
            drop(gates);
            self.substitute(control)?;
            let Some(fewer) = self.extract_gates(control) else { return Ok(()) };
            gates = fewer;
        }
        let budget = self.options.circuit_effort * percent + self.formula_size() / 8;
        self.sweep_circuit(&gates, budget, control)
    }

    /// Local sweeping also uses what the formula demands. Its merges make copies of the gates above,
    /// which elimination would hide.
    fn sweep_while_it_pays(&mut self, budget: u64, control: &mut Control) -> Result<(), Refuted> {
        loop {
            let before = self.num_vars();
            self.sweep(budget, control)?;
            self.substitute(control)?;
            if (before - self.num_vars()) * SWEPT_PART <= before {
                return Ok(());
            }
            self.close_congruences(control)?;
            self.substitute(control)?;
        }
    }

    /// `percent` is a hundredth of the ticks that the efforts are shares of.
    fn probe(&mut self, percent: u64, control: &mut Control) -> Result<(), Refuted> {
        self.close_congruences(control)?;
        self.substitute(control)?;
        // A team shares what it has shortened.
        let effort = self.options.vivify_effort * if self.link.is_some() { 2 } else { 1 };
        self.vivify(effort * percent, control)?;
        self.sweep(self.options.sweep_effort * percent, control)?;
        self.substitute(control)?;
        self.find_equations(control)?;
        self.factor(self.options.factor_effort * percent, control)
    }

    /// Whether a technique that may run until the tick count `limit` must end now.
    #[inline]
    fn is_spent(&mut self, limit: u64, control: &mut Control) -> bool {
        self.stats.ticks > limit || self.must_stop(control)
    }
}
