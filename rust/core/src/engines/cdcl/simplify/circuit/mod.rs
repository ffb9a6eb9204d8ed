//! Sweeping a whole circuit (Kuehlmann and others; Mishchenko and others).
//!
//! Simulation suggests which gates are equal. From the inputs on, each is proved equal to an earlier
//! one and replaced by it, so that later proofs stay local. Only the definitions are used, not what
//! the formula demands of the outputs. Equivalences become binary clauses, for substitution.

mod classes;
mod cone;
mod definitions;
mod netlist;
mod order;
mod prover;
#[cfg(test)]
mod tests;
mod twins;
mod window;

use classes::Classes;
use fastrand::Rng;
use netlist::{FALSE, Netlist};
use prover::Prover;
use window::Windows;

use super::gates::Gates;
use crate::base::{Control, Lit, Var};
use crate::engines::cdcl::clauses::Origin;
use crate::engines::cdcl::engine::{Engine, Refuted};

/// The ticks that a merge earns. An unrolled circuit has many that search would not have needed,
/// while a miter is hopeless without them. The most is earned where merges go as in a miter.
const REWARD: u64 = 1500;
const MITER_REWARD: u64 = 100_000;
/// Other circuits can begin like miters, so only this much of that reward is saved up, or half of the
/// ticks so far.
const MAX_SAVINGS: u64 = 20_000_000;

struct Sweep<'a> {
    engine: &'a mut Engine,
    netlist: Netlist,
    classes: Classes,
    prover: Prover,
    windows: Windows,
    /// What each node that has had its turn is replaced by.
    replacements: Vec<Lit>,
    /// The merges of nodes that are not constant, and those among them that needed no search.
    merges: usize,
    copies: usize,
    /// The tries that ended without a merge, and their ticks.
    failures: (u64, u64),
}

impl Engine {
    pub(super) fn sweep_circuit(
        &mut self,
        gates: &Gates,
        budget: u64,
        control: &mut Control,
    ) -> Result<(), Refuted> {
        if !self.options.circuit || self.must_stop(control) {
            return Ok(());
        }
        let Some(netlist) = self.recover_circuit(gates, control) else { return Ok(()) };
        let Some(classes) = Classes::new(&netlist, Rng::with_seed(self.options.seed), control)
        else {
            return Ok(());
        };
        self.stats.ticks += classes.ticks;
        if 10_000 * (classes.num_twins() as u64) < self.options.circuit_twins * netlist.len() as u64
        {
            return Ok(());
        }
        let mut sweep = Sweep {
            classes,
            prover: Prover::new(&netlist),
            windows: Windows::new(&netlist, Rng::with_seed(self.options.seed)),
            replacements: Vec::with_capacity(netlist.len()),
            netlist,
            engine: self,
            merges: 0,
            copies: 0,
            failures: (0, 0),
        };
        let result = sweep.run(budget, control);
        sweep.prover.start_afresh(sweep.engine);
        result
    }

    fn recover_circuit(&mut self, gates: &Gates, control: &mut Control) -> Option<Netlist> {
        let gates = self.find_definitions(gates, control);
        if 4 * gates.len() < self.num_vars() || self.must_stop(control) {
            return None;
        }
        let mut order = order::sorted(&gates, self.num_vars());
        let num_gates = order.iter().filter(|(_, gate)| gate.is_some()).count();
        self.simplification.is_circuit = 2 * num_gates > self.num_vars();
        self.keep_needed(&mut order, &gates);
        self.stats.ticks += 4 * gates.len() as u64;
        Some(Netlist::new(&gates, &order, self.num_vars()))
    }
}

impl Sweep<'_> {
    fn run(&mut self, budget: u64, control: &mut Control) -> Result<(), Refuted> {
        let start = self.engine.stats.ticks;
        let (mut limit, mut booked) = (start + budget, self.classes.ticks);
        let (mut has_many_twins, mut bonus) = (false, 0);
        for node in 0..self.netlist.len() {
            // Counterexamples show that many were none.
            if node % (self.netlist.len() / 64 + 1) == 0 {
                has_many_twins = 7 * (self.merges + self.classes.num_twins()) > self.netlist.len();
            }
            self.engine.stats.ticks +=
                self.classes.ticks - std::mem::replace(&mut booked, self.classes.ticks);
            if self.engine.is_spent(limit + if has_many_twins { bonus } else { 0 }, control) {
                break;
            }
            let inputs = &mut self.netlist.inputs[node];
            for input in inputs.iter_mut() {
                *input = self.replacements[input.var().index()].negate_if(input.is_negative());
            }
            if self.netlist.cubes[node].is_empty() {
                inputs.sort_unstable();
            }
            let own = Var::from_index(node).positive();
            let twin = self.find_twin(own, control)?;
            if let Some(twin) = twin {
                self.engine.options.credit(|all| &all.circuit, 1);
                self.merge(own, twin)?;
                self.windows.share(twin);
                let is_constant = twin.var() == FALSE.var();
                self.merges += usize::from(!is_constant);
                // In a miter, merges are frequent and make the gates after them copies.
                let is_miter = 10 * self.merges > node && 8 * self.copies > self.merges;
                limit += if is_constant { REWARD / 16 } else { REWARD };
                if is_miter && !is_constant {
                    let now = self.engine.stats.ticks;
                    let latest = now + MAX_SAVINGS.max((now - start) / 2);
                    bonus = (bonus + MITER_REWARD).min(latest.saturating_sub(limit));
                }
            }
            self.replacements.push(twin.unwrap_or(own));
            self.classes.pass(node, twin.is_some());
        }
        Ok(())
    }

    /// Gives the engine what the proof has already.
    fn merge(&mut self, own: Lit, twin: Lit) -> Result<(), Refuted> {
        let (engine, own) = (&mut *self.engine, self.netlist.origin(own));
        if twin.var() == FALSE.var() {
            engine.add_unit(own.negate_if(twin == FALSE), Origin::Given)?;
            return engine.propagate_root();
        }
        let twin = self.netlist.origin(twin);
        match (engine.trail.value(own), engine.trail.value(twin)) {
            (0, 0) => {
                engine.add_watched(&[own, !twin], Origin::Given, None);
                engine.add_watched(&[!own, twin], Origin::Given, None);
                return Ok(());
            }
            (0, value) => engine.derive_unit(own.negate_if(value < 0))?,
            (value, _) => engine.derive_unit(twin.negate_if(value < 0))?,
        }
        engine.propagate_root()
    }
}
