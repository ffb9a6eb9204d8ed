//! Several threads on one call.
//!
//! The caller's engine leads, and alone adds or removes variables. *Helpers* search on copies of
//! it, each in its own way, and take a fresh copy when simplification has changed it much. So all
//! have nearly the same variables, and can use nearly all that the others learn. Helpers live for
//! one call, and only if it lasts, so small calls cost nothing.
//!
//! In the proof, each engine and each clause on its way has its own copy of a clause, and deletes
//! only that. Steps reach the file before anything that rests on them reaches another thread.

mod exchange;
mod helper;
mod import;
mod remote;

use std::sync::Arc;

use exchange::Exchange;
pub use exchange::Link;
use helper::Helper;
pub use remote::{Lemma, Role};

use super::clauses::ProofLog;
use super::engine::Engine;
use super::room::Stage;
use crate::base::{Control, Limits, Stats};
use crate::problem::Outcome;
use crate::proof::{Rule, Tracer};

/// Helpers get a fresh copy once one variable in this many has come or gone.
const STALE_RATIO: usize = 50;

#[derive(Default)]
pub struct Team {
    helpers: Vec<Helper>,
    exchange: Option<Arc<Exchange>>,
    /// The leader's ticks when the call began.
    call_start: Option<u64>,
    /// The leader's [`Engine::turnover`] at the last copy.
    copied_at: usize,
    /// The work of the helpers that have ended, and of the engines that this one has replaced.
    pub work: Stats,
}

impl Team {
    /// Like [`Engine::answer`]. If only `limits.ticks` ends it, the helpers go on until the next.
    pub fn answer(
        &mut self,
        leader: &mut Engine,
        limits: Limits,
        control: &mut Control,
    ) -> Outcome {
        let start = *self.call_start.get_or_insert(leader.stats.ticks);
        loop {
            let outcome = leader.answer(limits.at_most(leader.slice_end()), control, &mut ());
            control.check_soon();
            if !matches!(outcome, Outcome::Unknown)
                || leader.must_stop(control)
                || limits.without_ticks().are_reached(&leader.stats)
            {
                return self.finish(leader, outcome, control);
            }
            let delay =
                leader.options.team_delay + leader.options.team_passes * leader.formula_size();
            if self.exchange.is_some() {
                let is_stale =
                    (leader.turnover() - self.copied_at) * STALE_RATIO > leader.num_vars();
                if leader.exchange_clauses().is_ok() && is_stale {
                    self.send_copy(leader, control);
                }
            } else if leader.stats.ticks - start > delay {
                self.start(leader, control);
            }
            if leader.stats.ticks >= limits.ticks {
                return Outcome::Unknown;
            }
        }
    }

    /// If the system refuses a thread, the team is that much smaller.
    fn start(&mut self, leader: &mut Engine, control: &mut Control) {
        let can_fork =
            leader.propagators.iter().all(|each| !each.makes_variables() && each.fork().is_some());
        let threads = if can_fork { leader.options.threads } else { 1 };
        self.helpers = (1..threads).map_while(Helper::spawn).collect();
        let link = leader.link.insert(Link::new(self.helpers.len() + 1));
        self.exchange = Some(link.exchange.clone());
        self.send_copy(leader, control);
        // The first helper takes stable mode.
        leader.mode.pinned = (!self.helpers.is_empty()).then_some(false);
    }

    fn send_copy(&mut self, leader: &mut Engine, control: &mut Control) {
        if self.helpers.is_empty() || !leader.has_room(Stage::Copy, control) {
            return;
        }
        self.copied_at = leader.turnover();
        leader.proof.drain();
        let copies = std::iter::repeat_n(Arc::new(leader.replica()), self.helpers.len());
        self.helpers.iter().zip(copies).for_each(|(helper, copy)| helper.send(copy));
    }

    /// Ends the helpers, and takes the answer of one of them if the leader has none.
    fn finish(&mut self, leader: &mut Engine, own: Outcome, control: &mut Control) -> Outcome {
        self.call_start = None;
        let Some(exchange) = self.exchange.take() else { return own };
        exchange.close();
        (leader.link, leader.mode.pinned) = (None, None);
        let mut outcome = own;
        for report in self.helpers.drain(..).map(Helper::join) {
            let found = report.deliver(control, &mut self.work);
            if let Outcome::Unknown = outcome {
                outcome = found;
            }
        }
        if let Outcome::Unsat(core) = &outcome {
            leader.is_refuted |= core.is_empty();
            // Other threads may have written after the one that won.
            leader.proof.log_names(Rule::Implied, core.iter().map(|&literal| -literal));
        }
        outcome
    }
}

impl Drop for Team {
    fn drop(&mut self) {
        self.exchange.iter().for_each(|exchange| exchange.close());
        self.helpers.drain(..).for_each(|helper| drop(helper.join()));
    }
}

impl Engine {
    fn slice_end(&self) -> u64 {
        self.stats.ticks + self.options.team_slice + 20
    }

    /// How many variables have been added or removed so far.
    fn turnover(&self) -> usize {
        self.numbering.places().len() + self.extension.num_groups()
    }

    /// A copy that writes to the same proof, where it has its own copy of each clause.
    fn replica(&self) -> Self {
        let mut copy = self.clone();
        copy.proof = ProofLog::new(self.proof.tracer().map(Tracer::branch));
        copy.log_every_clause(Rule::Implied);
        copy.proof.drain();
        copy
    }
}
