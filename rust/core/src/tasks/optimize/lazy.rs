//! Constraints that the caller adds only once a model violates them.
//!
//! Until then each strategy works on a relaxation, so its bounds hold. None may keep a model that
//! was not [accepted](Lazy::accepts).

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::base::{Effort, Meter, Stopped};
use crate::engines::cdcl::Solver;
use crate::problem::{Model, Objective, Outcome, Problem};

/// What a check is taken to cost, for each variable, when the strategies share out the time.
const TICKS_PER_VARIABLE: u64 = 4;

/// Accepts a model with `None`, or gives what it violates. Variables beyond those of the model are
/// auxiliary, and keep their meaning from one answer to the next.
pub type Check = Box<dyn FnMut(&Model) -> Result<Option<Problem>, Stopped> + Send>;

#[derive(Clone)]
pub struct Lazy {
    /// With all that it has given so far.
    state: Arc<Mutex<(Check, Vec<Problem>)>>,
    num_vars: u32,
    /// The variables after those are kept free for the soft clauses of earlier objectives.
    reserved: u32,
}

impl Lazy {
    pub fn new(check: Check, num_vars: u32, objectives: &[Objective]) -> Self {
        let earlier = objectives.iter().rev().skip(1).flat_map(Objective::soft);
        let reserved = earlier.filter(|soft| soft.1.len() != 1).count() as u32;
        Self { state: Arc::new(Mutex::new((check, Vec::new()))), num_vars, reserved }
    }

    fn lock(&self) -> MutexGuard<'_, (Check, Vec<Problem>)> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What was added, from the `start`-th refusal on.
    pub fn added_from(&self, start: usize) -> Vec<Problem> {
        self.lock().1[start..].to_vec()
    }

    /// If the check fails, that stops the search.
    pub fn accepts(&self, model: &Model, meter: &mut Meter) -> bool {
        let (check, added) = &mut *self.lock();
        meter.stats.ticks += TICKS_PER_VARIABLE * u64::from(self.num_vars);
        meter.control.check_soon();
        match check(&model.cut(self.num_vars, self.num_vars))
            .map(|found| found.map(|v| self.moved(&v)))
        {
            Ok(None) => return true,
            Ok(Some(Some(violated))) => added.push(violated),
            _ => _ = meter.control.stop(),
        }
        false
    }

    /// Moves the auxiliary variables past the reserved ones, unless the numbers run out.
    fn moved(&self, violated: &Problem) -> Option<Problem> {
        let shift = |var: u32| if var > self.num_vars { var + self.reserved } else { var };
        let num_vars = shift(violated.cnf.num_vars());
        let mut moved = Problem::default().with_units(&[], num_vars).ok()?;
        moved.append(violated, None, |lit| lit.signum() * shift(lit.unsigned_abs()) as i32);
        Some(moved)
    }

    /// A turn of `solver` that goes on past each refused model.
    pub fn give_turn(&self, solver: &mut Solver, effort: Effort, meter: &mut Meter) -> Outcome {
        let start = *meter.stats;
        loop {
            let added = self.added_from(solver.lazy_parts);
            solver.keep_trail(!added.is_empty());
            for violated in added {
                solver.lazy_parts += 1;
                // If this is stopped, no turn follows.
                _ = solver.load(&violated, meter.control);
            }
            solver.keep_trail(false);
            let done = meter.stats.since(&start);
            let conflicts = effort.conflicts.saturating_sub(done.conflicts);
            let rest = Effort { conflicts, ticks: effort.ticks.saturating_sub(done.ticks) };
            match meter.give_turn(solver, rest).expect("only a proof can fail") {
                Outcome::Sat(model) if !self.accepts(&model, meter) => {}
                outcome => return outcome,
            }
        }
    }
}
