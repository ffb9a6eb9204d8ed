//! SAT sweeping (Biere, Fazekas, Fleury and Froleyks): a second engine looks at the clauses around
//! one variable, and tries to prove it constant or equal to a neighbour.

mod neighbourhood;

use std::collections::VecDeque;
use std::mem::swap;

use neighbourhood::Scout;

use crate::base::{Control, Limits, Lit, Var};
use crate::engines::cdcl::data::Outer;
use crate::engines::cdcl::engine::{Engine, Refuted};
use crate::engines::cdcl::search::Ending;
use crate::proof::Rule;

/// A success earns this many times its cost in further budget. Much more, and sweeping takes over
/// on unrolled circuits, whose many equivalences search would not have needed.
const REWARD: u64 = 3;
const TICKS_PER_WORD: u64 = 100;

/// What the neighbourhood says about its centre, in the neighbourhood's numbering.
enum Finding {
    Unit(Lit),
    Equal(Lit),
    Nothing,
}

impl Engine {
    pub(super) fn sweep(&mut self, budget: u64, control: &mut Control) -> Result<(), Refuted> {
        if !self.options.sweep || self.must_stop(control) || !self.simplification.sweep.is_ready() {
            return Ok(());
        }
        let mut scout = Scout::new(self);
        let mut waiting: VecDeque<Var> =
            self.vars().filter(|&v| !self.flags[v].sweep_tried).collect();
        let mut limit = self.stats.ticks + budget;
        let (mut tried, mut found) = (0, 0);
        while let Some(var) = waiting.pop_front() {
            if self.is_spent(limit, control) {
                waiting.push_front(var);
                break;
            }
            if std::mem::replace(&mut self.flags[var].sweep_tried, true)
                || !self.trail.is_free(var)
                || scout.classes.find(var.positive()) != var.positive()
            {
                continue;
            }
            tried += 1;
            let start = self.stats.ticks;
            if self.sweep_around(var, &mut scout, control)? {
                self.options.credit(|all| &all.sweep, 1);
                found += 1;
                limit += (self.stats.ticks - start) * REWARD;
                // In a miter, one equivalence makes the next ones provable.
                for neighbour in scout.neighbours(self, var) {
                    self.flags[neighbour].sweep_tried = false;
                    waiting.push_front(neighbour);
                }
            }
        }
        if waiting.is_empty() {
            self.simplification.sweep_passes += 1;
            self.flags.iter_mut().for_each(|flags| flags.sweep_tried = false);
        }
        self.simplification.sweep.record(found * 1000 > tried);
        Ok(())
    }

    fn sweep_around(
        &mut self,
        centre: Var,
        scout: &mut Scout,
        control: &mut Control,
    ) -> Result<bool, Refuted> {
        let (mut engine, vars) = scout.explore(self, centre);
        swap(&mut self.proof, &mut engine.proof);
        let finding = engine.examine_first_variable(control);
        swap(&mut self.proof, &mut engine.proof);
        self.stats.ticks += engine.stats.ticks;
        self.is_refuted = engine.is_refuted;
        let global = |literal: Lit| vars[literal.var().index()].with_value(!literal.is_negative());
        let finding = finding?;
        match finding {
            Finding::Unit(unit) => {
                self.derive_unit(global(unit))?;
                self.propagate_root()?;
            }
            Finding::Equal(twin) => {
                let (a, b) = (centre.positive(), global(twin));
                self.derive(&[a, !b], 1);
                self.derive(&[!a, b], 1);
                scout.classes.merge(a, b, |_| {});
            }
            Finding::Nothing => {}
        }
        if self.proof.is_some() {
            swap(&mut self.proof, &mut engine.proof);
            engine.log_every_clause(Rule::Deletion);
            swap(&mut self.proof, &mut engine.proof);
        }
        Ok(!matches!(finding, Finding::Nothing))
    }

    /// Runs in the small engine, whose first variable is the centre.
    fn examine_first_variable(&mut self, control: &mut Control) -> Result<Finding, Refuted> {
        let centre = Var::from_index(0).positive();
        let mut limits = Limits::of_call(&self.stats, &Control::unlimited());
        limits.ticks = TICKS_PER_WORD * self.formula_size();
        // Each candidate has had the value of the centre in every model so far.
        let mut candidates: Vec<Lit> = self.lits().skip(2).collect();
        let mut ask = |engine: &mut Self, candidates: &mut Vec<Lit>, assumptions: &[Lit]| {
            engine.replace_assumptions(assumptions.iter().copied().map(Outer).collect());
            let is_true = assumptions[0] == centre;
            if assumptions.len() > 1 {
                engine.backtrack(0);
                candidates.iter().for_each(|&lit| engine.phases.save(lit.negate_if(is_true)));
            }
            let ending = engine.search(limits, control, &mut ())?;
            if let Ending::Satisfied = ending {
                candidates.retain(|&literal| (engine.trail.value(literal) > 0) == is_true);
            }
            Ok(ending)
        };
        for literal in [centre, !centre] {
            match ask(self, &mut candidates, &[literal])? {
                Ending::Satisfied => {}
                Ending::Failed(_) => return Ok(Finding::Unit(!literal)),
                Ending::Stopped => return Ok(Finding::Nothing),
            }
        }
        let mut sign = false;
        'candidates: while let Some(&twin) = candidates.first() {
            // Alternating the side that goes first refutes the most candidates per model.
            sign = !sign;
            for flip in [sign, !sign] {
                match ask(self, &mut candidates, &[centre.negate_if(flip), twin.negate_if(!flip)])?
                {
                    Ending::Satisfied => continue 'candidates,
                    Ending::Failed(_) => {}
                    Ending::Stopped => return Ok(Finding::Nothing),
                }
            }
            return Ok(Finding::Equal(twin));
        }
        Ok(Finding::Nothing)
    }
}
