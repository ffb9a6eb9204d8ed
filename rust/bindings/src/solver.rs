//! The engine behind `satcore.Solver`.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, TryLockError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use satcore::base::Control;
use satcore::problem::MAX_VARIABLE;
use satcore::scopes::{Batch, Mark, ScopedSolver};
use satcore::tasks::TaskError;

use crate::answer::{Answer, with_ordered_core};
use crate::clauses::Clauses;
use crate::constraints::Row;
use crate::convert::{self, Integers};
use crate::errors::{SatcoreError, bad_literal, shortage_error, solve_error};
use crate::integers::Arithmetic;
use crate::job::Job;
use crate::optimize::{Best, Quest};
use crate::proofs::{ProofTarget, once_delivered};
use crate::propagator::{self, Connection, Methods, consulting};

#[pyclass(module = "satcore._core", frozen)]
pub struct Engine {
    /// None once closed.
    solver: Mutex<Option<Box<ScopedSolver>>>,
    /// Outside the lock, which a running call holds.
    interrupt: AtomicBool,
}

impl From<ScopedSolver> for Engine {
    fn from(solver: ScopedSolver) -> Self {
        Self { solver: Mutex::new(Some(Box::new(solver))), interrupt: AtomicBool::new(false) }
    }
}

impl Engine {
    /// Never waits: Python queues other threads, so the holder is this one, in a signal handler.
    fn lock(&self) -> PyResult<std::sync::MutexGuard<'_, Option<Box<ScopedSolver>>>> {
        self.solver.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => {
                SatcoreError::new_err("this Solver is in the middle of another call")
            }
            TryLockError::Poisoned(_) => {
                SatcoreError::new_err("this Solver cannot be used after an internal error")
            }
        })
    }

    fn with<T>(&self, action: impl FnOnce(&mut ScopedSolver) -> PyResult<T>) -> PyResult<T> {
        action(self.lock()?.as_mut().ok_or_else(|| SatcoreError::new_err("this Solver is closed"))?)
    }

    /// Like [`Self::with`], once every clause that was added is in the engine.
    fn with_loaded<T>(
        &self,
        py: Python<'_>,
        action: impl FnOnce(&mut ScopedSolver) -> PyResult<T>,
    ) -> PyResult<T> {
        self.with(|solver| catch_up(py, solver).and_then(|()| action(solver)))
    }
}

fn catch_up(py: Python<'_>, solver: &mut ScopedSolver) -> PyResult<()> {
    if solver.is_behind() {
        let loaded = Job::default().run(py, |control| solver.catch_up(control))?;
        loaded.expect("only an exception stops a job without limits");
    }
    Ok(())
}

/// The user's assumptions, checked, after those that stand for formulas.
fn join(mut encoded: Vec<i32>, assumptions: &Bound<'_, PyAny>) -> PyResult<Vec<i32>> {
    let literals = convert::literals(assumptions, "the assumptions")?;
    if encoded.is_empty() {
        return Ok(literals);
    }
    encoded.extend(literals);
    Ok(encoded)
}

/// The public variables of the problem and of this one question.
fn num_shown(solver: &ScopedSolver, assumptions: &[i32]) -> u32 {
    let assumed = assumptions.iter().map(|literal| literal.unsigned_abs());
    assumed.filter(|&variable| variable <= MAX_VARIABLE).fold(solver.num_stated(), u32::max)
}

#[pymethods]
impl Engine {
    #[new]
    #[pyo3(signature = (seed, proof, threads=1))]
    fn new(seed: &Bound<'_, PyAny>, proof: Option<ProofTarget>, threads: usize) -> PyResult<Self> {
        let options = crate::tuning::cdcl_options(seed, threads)?;
        let proof = proof.map(|target| target.open_log(seed.py())).transpose()?;
        Ok(ScopedSolver::new(options, proof).into())
    }

    fn add_clause(&self, clause: &Bound<'_, PyAny>) -> PyResult<()> {
        let literals = convert::literals(clause, "the clause")?;
        self.with_loaded(clause.py(), |solver| {
            solver.make_room(&literals).map_err(shortage_error)?;
            solver.add_clause(literals).map_err(bad_literal)
        })
    }

    fn add_clauses(&self, clauses: &Bound<'_, PyAny>) -> PyResult<()> {
        let batch = Clauses::extract(clauses)?;
        self.with_loaded(clauses.py(), |solver| {
            let Clauses { cnf, num_visible } = batch;
            // Loading asks too, but by then the clauses count as added.
            let room = solver.room_for(cnf.len(), cnf.literals().len(), cnf.num_vars());
            room.map_err(shortage_error)?;
            solver.enqueue(Batch { cnf, num_visible }).map_err(bad_literal)?;
            catch_up(clauses.py(), solver)
        })
    }

    /// Adds zero-terminated clauses that may hold private variables.
    fn add_encoded(
        &self,
        #[pyo3(from_py_with = convert::list)] literals: Vec<i32>,
    ) -> PyResult<()> {
        let mut clauses = literals.split_inclusive(|&literal| literal == 0);
        self.with(|solver| {
            let (count, num_vars) = (clauses.clone().count(), solver.num_vars());
            let room = solver.room_for(count, literals.len() - count, num_vars);
            room.map_err(shortage_error)?;
            let add = |clause: &[i32]| solver.add_encoded(&clause[..clause.len() - 1]);
            clauses.try_for_each(add).map_err(bad_literal)
        })
    }

    /// Its condition says where it belongs, as the last literal of an encoded clause does.
    /// After a `TimeoutError` it must be added again.
    #[pyo3(signature = (row, timeout=None))]
    fn add_constraint(&self, py: Python<'_>, row: Row, timeout: Option<f64>) -> PyResult<()> {
        let (condition, constraint) = (row.condition(), row.body());
        self.with(|solver| {
            solver.room_for_constraint(&constraint).map_err(shortage_error)?;
            let add = |control: &mut Control| solver.add_constraint(constraint, condition, control);
            if timeout.is_none() {
                let control = &mut Control::unlimited();
                add(control).map_err(|error| solve_error(error, None))?;
                return control.shortage().map(shortage_error).map_or(Ok(()), Err);
            }
            let added = Job::new(timeout, None).finish(py, |control| {
                let added = add(control);
                if control.has_stopped() { Err(TaskError::Stopped) } else { Ok(added) }
            });
            added?.map_err(|error| solve_error(error, None))
        })
    }

    /// A rule that rests on the selector of the innermost scope belongs to that scope.
    fn add_arithmetic(&self, part: Arithmetic) -> PyResult<()> {
        let part = Arc::unwrap_or_clone(part.0);
        self.with(|solver| solver.add_arithmetic(part).map_err(|error| solve_error(error, None)))
    }

    #[getter]
    fn num_vars(&self) -> PyResult<u32> {
        self.with(|solver| Ok(solver.num_vars()))
    }

    #[getter]
    fn num_stated(&self) -> PyResult<u32> {
        self.with(|solver| Ok(solver.num_stated()))
    }

    /// For questions: the problem does not get them.
    fn declare_vars(&self, count: u32) -> PyResult<()> {
        self.with(|solver| solver.declare_vars(count).map_err(bad_literal))
    }

    fn new_var(&self) -> PyResult<u32> {
        self.with(|solver| {
            let variable = solver.num_vars() + 1;
            solver.state_vars(variable).map_err(bad_literal).map(|()| variable)
        })
    }

    fn new_private_var(&self) -> PyResult<i32> {
        self.with(|solver| Ok(solver.new_private_var()))
    }

    fn next_private_var(&self) -> PyResult<i32> {
        self.with(|solver| Ok(solver.next_private_var()))
    }

    fn new_auxiliary(&self) -> PyResult<i32> {
        self.with(|solver| Ok(solver.new_auxiliary()))
    }

    fn equate(&self, first: i32, second: i32, depth: usize) -> PyResult<()> {
        self.with(|solver| solver.equate(first, second, depth).map_err(bad_literal))
    }

    fn mark(&self) -> PyResult<Mark> {
        self.with(|solver| Ok(solver.mark()))
    }

    fn forget(&self, mark: Mark) -> PyResult<()> {
        self.with(|solver| {
            solver.forget(mark);
            Ok(())
        })
    }

    #[pyo3(signature = (encoded, assumptions, timeout, conflicts, progress, propagations=None, methods=None))]
    #[expect(clippy::too_many_arguments)]
    fn solve(
        &self,
        encoded: Vec<i32>,
        assumptions: &Bound<'_, PyAny>,
        timeout: Option<&Bound<'_, PyAny>>,
        conflicts: Option<&Bound<'_, PyAny>>,
        progress: Option<Py<PyAny>>,
        propagations: Option<u64>,
        methods: Option<Methods>,
    ) -> PyResult<Answer> {
        let py = assumptions.py();
        let assumptions = join(encoded, assumptions)?;
        // Only now, since this can run the user's code, and `join` has made that safe at exit.
        let timeout = timeout.map(|seconds| seconds.extract::<f64>()).transpose()?;
        let conflicts = conflicts.map(|count| count.extract::<i64>()).transpose()?;
        let conflicts = conflicts.map(u64::try_from).transpose();
        let conflicts =
            conflicts.map_err(|_| PyValueError::new_err("conflicts must be 0 or more"))?;
        self.with(|solver| {
            self.interrupt.store(false, Ordering::Relaxed);
            let interrupt = Some(&self.interrupt);
            let keeps_gil = methods.as_ref().is_some_and(Methods::follow_search);
            let job = Job { timeout, conflicts, propagations, interrupt, progress, keeps_gil };
            let outcome = consulting(solver, methods, |solver| {
                job.run(py, |control| solver.solve(&assumptions, control).map(once_delivered))
            })?;
            let outcome = outcome.map_err(|error| solve_error(error, None))?;
            let outcome = with_ordered_core(outcome, &assumptions);
            let mut answer = Answer::new(py, outcome, solver.num_vars(), solver.stats())?;
            answer.num_shown = num_shown(solver, &assumptions);
            Ok(answer)
        })
    }

    /// `definitions` hold for this call alone, and name variables from `next_private_var` on.
    /// So does `arithmetic`, which has the integers of the objectives.
    #[pyo3(signature = (quest, assumptions, definitions=Vec::new(), arithmetic=None))]
    fn minimize(
        &self,
        py: Python<'_>,
        quest: &Quest,
        assumptions: Vec<i32>,
        #[pyo3(from_py_with = convert::list)] definitions: Vec<i32>,
        arithmetic: Option<Arithmetic>,
    ) -> PyResult<Best> {
        let arithmetic = arithmetic.as_ref().map(|part| &*part.0);
        self.with(|solver| {
            self.interrupt.store(false, Ordering::Relaxed);
            solver.declare_vars(quest.num_vars()).map_err(bad_literal)?;
            quest.run(py, &assumptions, &self.interrupt, |request, control| {
                (
                    solver.minimize(request, &definitions, arithmetic, control),
                    solver.stats(),
                    solver.num_vars(),
                )
            })
        })
    }

    /// Whether there was no conflict, the true literals of the user, and the private ones.
    fn propagate(
        &self,
        encoded: Vec<i32>,
        assumptions: &Bound<'_, PyAny>,
    ) -> PyResult<(bool, Integers, Integers)> {
        let literals = join(encoded, assumptions)?;
        self.with_loaded(assumptions.py(), |solver| {
            if solver.has_waiting_rules() {
                let lowered = Job::default().run(assumptions.py(), |x| solver.lower_waiting(x))?;
                lowered.map_err(|error| solve_error(error, None))?;
            }
            let (consistent, implied) =
                solver.propagate(&literals, true).map_err(|error| solve_error(error, None))?;
            let (mut public, private): (Vec<_>, _) =
                implied.into_iter().partition(|literal| literal.unsigned_abs() <= MAX_VARIABLE);
            let last = num_shown(solver, &literals);
            public.retain(|literal| literal.unsigned_abs() <= last);
            Ok((consistent, Integers(public), Integers(private)))
        })
    }

    /// Whether there was no conflict, and the user's literals that are true by the assumptions.
    #[pyo3(signature = (assumptions, methods=None))]
    fn consequences(
        &self,
        assumptions: &Bound<'_, PyAny>,
        methods: Option<Methods>,
    ) -> PyResult<(bool, Integers)> {
        let literals = convert::literals(assumptions, "the assumptions")?;
        self.with_loaded(assumptions.py(), |solver| {
            let (consistent, mut implied) = consulting(solver, methods, |solver| {
                solver.propagate(&literals, false).map_err(|error| solve_error(error, None))
            })?;
            implied.retain(|literal| literal.unsigned_abs() <= MAX_VARIABLE);
            Ok((consistent, Integers(implied)))
        })
    }

    fn set_phases(&self, encoded: Vec<i32>, literals: &Bound<'_, PyAny>) -> PyResult<()> {
        let phases = [encoded, convert::literals(literals, "the phases")?].concat();
        self.with_loaded(literals.py(), |each| each.set_phases(&phases).map_err(bad_literal))
    }

    /// Each later `solve` must be given the propagator's methods.
    fn connect_propagator(&self, py: Python<'_>) -> PyResult<Connection> {
        self.with_loaded(py, |solver| Ok(propagator::connect(solver)))
    }

    fn update_propagator(&self, methods: &Bound<'_, PyAny>) -> PyResult<()> {
        self.with(|solver| propagator::update(solver, methods))
    }

    fn disconnect_propagator(&self) -> PyResult<()> {
        self.with(|solver| {
            propagator::disconnect(solver);
            Ok(())
        })
    }

    /// Returns the selector of the new scope.
    fn push(&self, py: Python<'_>) -> PyResult<i32> {
        self.with_loaded(py, |solver| solver.push().map_err(|error| solve_error(error, None)))
    }

    fn pop(&self) -> PyResult<()> {
        self.with(|solver| {
            solver.pop();
            Ok(())
        })
    }

    /// Gives back the memory of closed scopes, if that pays by now.
    fn collect(&self, py: Python<'_>) -> PyResult<()> {
        self.with(|solver| match solver.is_collection_due() {
            true => Job::default().run(py, |control| _ = solver.collect(control)),
            false => Ok(()),
        })
    }

    #[getter]
    fn conflicts(&self) -> PyResult<u64> {
        self.with(|solver| Ok(solver.stats().conflicts))
    }

    fn keep_trail(&self, is_on: bool) -> PyResult<()> {
        self.with(|solver| {
            solver.keep_trail(is_on);
            Ok(())
        })
    }

    fn interrupt(&self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }

    fn fork(&self) -> PyResult<Self> {
        self.with(|solver| solver.fork().map(Self::from).map_err(shortage_error))
    }

    /// The user's clauses: of the outermost level, and of each open scope.
    fn records(&self) -> PyResult<Vec<Vec<Clauses>>> {
        let clauses = |Batch { cnf, num_visible }| Clauses { cnf, num_visible };
        let of_level = |batches: Vec<Batch>| batches.into_iter().map(clauses).collect();
        self.with(|solver| Ok(solver.contents().into_iter().map(of_level).collect()))
    }

    fn close(&self, py: Python<'_>) -> PyResult<()> {
        let solver = self.lock()?.take();
        py.detach(|| drop(solver));
        Ok(())
    }
}
