//! Trying the variables in order with one value, which satisfies many generated formulas.

use crate::base::{Control, Var};
use crate::engines::cdcl::engine::{Engine, Refuted};

/// Small formulas may take longer than their size says.
const LEAST_TICKS: u64 = 20_000;

impl Engine {
    #[inline]
    pub(super) fn is_lucky_due(&self) -> bool {
        self.is_lucky_due
            && self.assumptions.is_empty()
            && !self.phases.has_forced
            && !self.propagators.are_costly
    }

    /// On success the trail is left complete.
    pub(super) fn try_lucky_phases(&mut self, control: &mut Control) -> Result<(), Refuted> {
        self.is_lucky_due = false;
        self.return_to_root()?;
        let start = self.stats.ticks;
        let is_found = self.try_in_order(self.vars(), false, control)?
            || self.try_in_order(self.vars(), true, control)?
            || self.try_in_order(self.vars().rev(), false, control)?
            || self.try_in_order(self.vars().rev(), true, control)?;
        self.options.credit(|all| &all.lucky, is_found);
        self.simplification.ticks += self.stats.ticks - start;
        Ok(())
    }

    /// Gives each free variable `value`, or else the other value, and never goes further back.
    fn try_in_order(
        &mut self,
        vars: impl Iterator<Item = Var>,
        value: bool,
        control: &mut Control,
    ) -> Result<bool, Refuted> {
        // Each failed value can propagate through the whole formula.
        let limit =
            self.stats.ticks + self.options.lucky_effort * self.formula_size() / 100 + LEAST_TICKS;
        for var in vars {
            if !self.trail.is_free(var) {
                continue;
            }
            let (level, literal) = (self.trail.level(), var.with_value(value));
            self.trail.decide(literal);
            if self.propagate().is_some() {
                self.backtrack_probe(level);
                if level == 0 {
                    self.derive_unit(!literal)?;
                    self.propagate_root()?;
                } else {
                    self.trail.decide(!literal);
                    if self.propagate().is_some() {
                        self.backtrack_probe(0);
                        return Ok(false);
                    }
                }
            }
            if self.stats.ticks > limit || self.must_stop(control) {
                self.backtrack_probe(0);
                return Ok(false);
            }
        }
        Ok(true)
    }
}
