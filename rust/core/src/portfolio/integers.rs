//! Deciding a problem with integers: it is lowered, and CDCL propagates what stays native.

use super::{Call, Method, rounds};
use crate::base::Shortage;
use crate::encode::integers::{Lowered, Style};
use crate::engines::cdcl::Solver;
use crate::engines::turns::Answer;
use crate::problem::{Outcome, Problem};

/// Cutting planes get one tick for so many of CDCL, unless their relaxation is of use.
const PLANES_PART: u64 = 8;

impl Call<'_, '_> {
    pub(super) fn decide_arithmetic(
        &mut self,
        problem: &Problem,
        method: Method,
        num_vars: u32,
    ) -> Answer {
        let lowered = match Lowered::new(
            problem,
            &[],
            num_vars,
            Style::Once,
            &self.options,
            self.meter.control,
        ) {
            Ok(lowered) => lowered,
            Err(failure) => return failure.or(Outcome::Unknown),
        };
        Ok(match self.decide(&lowered.problem, method, lowered.problem.cnf.num_vars())? {
            Outcome::Sat(model) => Outcome::Sat(lowered.model(&model)),
            outcome => outcome,
        })
    }

    /// Cutting planes see the natives if those are sums of ladders, and can otherwise only refute.
    pub(super) fn decide_natives(&mut self, problem: &Problem) -> Answer {
        if self.meter.control.require(Shortage::probe(problem.working_bytes())).is_err() {
            return Ok(Outcome::Unknown);
        }
        let mut cdcl = self.load(Solver::new(self.options.clone()), problem);
        let (mut planes, mut is_whole) = (None, false);
        for ticks in rounds(&self.options) {
            let outcome = self.meter.give_turn(&mut cdcl, ticks)?;
            if self.meter.ends_with(&outcome) {
                return Ok(outcome);
            }
            if ticks < PLANES_PART * problem.size() as u64 {
                continue;
            }
            let slot = planes.get_or_insert_with(|| {
                let whole = problem.on_literals();
                is_whole = whole.is_some();
                let part = || Problem { natives: Default::default(), ..problem.clone() };
                self.cutting_planes(&Some(whole.unwrap_or_else(part)).filter(|x| !x.is_clausal())?)
            });
            let Some(search) = slot else { continue };
            let is_useful = is_whole && search.is_relaxation_useful();
            match self
                .meter
                .give_turn(search, if is_useful { ticks } else { ticks / PLANES_PART })?
            {
                Outcome::Sat(_) if !is_whole => *slot = None,
                outcome if self.meter.ends_with(&outcome) => return Ok(outcome),
                _ => {}
            }
        }
        unreachable!("the rounds never end")
    }
}
