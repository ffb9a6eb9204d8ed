//! Finding systems of XOR constraints that are worth a [`Parity`] propagator.

use crate::base::{Control, Lists, Lit, Meter, Var};
use crate::engines::cdcl::engine::{Engine, Refuted};
use crate::engines::cdcl::propagators::linear::Linear;
use crate::engines::cdcl::propagators::parity::Parity;
use crate::reason::xor::{Matrix, Survey, System};

/// A step would take too long in a matrix with more bits.
const MAX_BITS: usize = 1 << 21;

impl Engine {
    /// Builds the matrices anew, at the root and after propagation. A proof could not follow them.
    pub(super) fn find_equations(&mut self, control: &mut Control) -> Result<(), Refuted> {
        if !std::mem::take(&mut self.simplification.may_have_equations)
            || !self.options.gauss
            || self.proof.is_some()
        {
            return Ok(());
        }
        let (mut clauses, mut sorted) = (Lists::default(), Vec::new());
        for clause in self.arena.irredundant() {
            self.arena.literals(clause).clone_into(&mut sorted);
            sorted.retain(|&literal| self.trail.value(literal) >= 0);
            if sorted.iter().all(|&literal| self.trail.value(literal) == 0) {
                sorted.sort_unstable();
                clauses.push(sorted.iter().copied());
            }
        }
        let survey = Survey {
            clauses: &clauses,
            num_others: self.watches.num_binaries(),
            is_shared: &self.shared_variables(),
            min_equations: self.options.gauss_equations as usize,
        };
        let mut stats = self.stats;
        let meter = &mut Meter::new(control, &mut stats);
        let mut systems = survey.systems(meter).unwrap_or_default();
        let num_rows = |system: &System| system.equations.len();
        systems.retain(|system| system.variables.len() * num_rows(system) <= MAX_BITS);
        // Elimination may have left nothing of the clauses that the old matrices came from.
        let known = self.propagators.find().map_or(0, Parity::num_rows);
        if systems.iter().map(num_rows).sum::<usize>() >= known {
            self.with_propagator(Parity::release);
            self.propagators.remove::<Parity>();
            self.add_matrices(&systems, meter)?;
        }
        self.stats.ticks += meter.spent() + clauses.len() as u64;
        if let Some(parity) = self.propagators.find_mut::<Parity>() {
            parity.reviewed_at = self.stats.conflicts;
        }
        Ok(())
    }

    /// By variable, whether it matters outside the long clauses.
    fn shared_variables(&self) -> Vec<bool> {
        let linear = self.propagators.find::<Linear>();
        let is_used = |literal: Lit| {
            !self.watches.binaries(literal).is_empty() || linear.is_some_and(|l| l.has(literal))
        };
        let is_shared = |var: Var| is_used(var.positive()) || is_used(!var.positive());
        let mut shared = Vec::from_iter(self.vars().map(is_shared));
        let assumed = self.assumptions.iter().filter_map(|&outer| self.numbering.inner(outer));
        assumed.for_each(|literal| shared[literal.var().index()] = true);
        shared
    }

    fn add_matrices(&mut self, systems: &[System], meter: &mut Meter) -> Result<(), Refuted> {
        let (mut solved, mut links) = (Vec::new(), Vec::new());
        for system in systems {
            match Matrix::solved(system.variables.len(), &system.equations, meter) {
                Ok(Some(matrix)) => solved.push((&system.variables[..], matrix)),
                Ok(None) => return Err(self.refute()),
                Err(_) => continue,
            }
            system.variables.iter().for_each(|&var| self.flags[var].freeze());
            links.extend(&system.links);
        }
        if !solved.is_empty() {
            self.propagators.insert(Box::new(Parity::new(&solved, self.num_vars())));
            // A decision on a link would make an equation that the matrices do not know of.
            self.decide_last(Some(&links));
        }
        Ok(())
    }
}
