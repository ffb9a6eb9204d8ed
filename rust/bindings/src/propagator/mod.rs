//! A Python object with the methods of PySAT's `Propagator`, as a propagator of the engine.

mod connection;
mod dialogue;
mod methods;
mod observed;

use pyo3::prelude::*;
use satcore::base::{Lit, Renaming, Stopped};
use satcore::engines::cdcl::{Context, Halt, Propagator};
use satcore::scopes::ScopedSolver;

pub use connection::Connection;
use dialogue::{Break, Dialogue, Due};
pub use methods::Methods;

use crate::job::call_back;

#[derive(Default)]
struct Adapter {
    dialogue: Dialogue,
    /// Present during a call that consults it.
    methods: Option<Methods>,
    /// What ends that call.
    error: Option<PyErr>,
}

/// Replaces any earlier one.
pub fn connect(solver: &mut ScopedSolver) -> Connection {
    disconnect(solver);
    let adapter = Adapter::default();
    let connection = adapter.dialogue.connection.clone();
    solver.add_propagator(adapter);
    connection
}

pub fn disconnect(solver: &mut ScopedSolver) {
    solver.with_propagator(|adapter: &mut Adapter, search| {
        adapter.dialogue.observed.ignore_all(search).expect("nothing halts at the root");
    });
    solver.remove_propagator::<Adapter>();
}

/// Runs `call` from the root with the connected propagator, whose exception replaces the result.
#[inline]
pub fn consulting<T>(
    solver: &mut ScopedSolver,
    methods: Option<Methods>,
    call: impl FnOnce(&mut ScopedSolver) -> PyResult<T>,
) -> PyResult<T> {
    if methods.is_none() {
        return call(solver);
    }
    let num_vars = solver.num_vars();
    solver.with_propagator(|adapter: &mut Adapter, _| {
        (adapter.methods, adapter.dialogue.due) = (methods, Due::ALL);
        adapter.dialogue.connection.shared().num_vars = Some(num_vars);
    });
    let result = call(solver);
    let error = solver.propagator_mut().and_then(|adapter: &mut Adapter| {
        adapter.dialogue.connection.shared().num_vars = None;
        adapter.methods = None;
        adapter.error.take()
    });
    error.map_or(result, Err)
}

/// Grants the requests that were made between calls, and reports the fixed values among them.
pub fn update(solver: &mut ScopedSolver, methods: &Bound<'_, PyAny>) -> PyResult<()> {
    let grant = |adapter: &mut Adapter, search: &mut Context| {
        while adapter.dialogue.grant_requests(methods.py(), search).is_err() {}
        !adapter.dialogue.observed.unreported.is_empty()
    };
    if solver.with_propagator(grant) != Some(true) {
        return Ok(());
    }
    let report = |adapter: &mut Adapter, search: &mut Context| {
        _ = adapter.ask(|dialogue, py, methods| dialogue.update(py, methods, search));
    };
    consulting(solver, Some(methods.extract()?), |solver| {
        solver.with_propagator(report);
        Ok(())
    })
}

impl Adapter {
    #[inline]
    fn ask(
        &mut self,
        question: impl FnOnce(&mut Dialogue, Python<'_>, &Methods) -> Result<(), Break>,
    ) -> Result<(), Halt> {
        let Some(methods) = &self.methods else { return Err(Halt::Stopped) };
        let answer = call_back(|py| question(&mut self.dialogue, py, methods));
        answer.ok_or(Halt::Stopped)?.map_err(|cause| match cause {
            Break::Halt(halt) => halt,
            Break::Error(error) => {
                self.error.get_or_insert(error);
                Halt::Stopped
            }
        })
    }
}

impl Propagator for Adapter {
    fn propagate(&mut self, search: &mut Context) -> Result<(), Halt> {
        match &self.methods {
            Some(methods) if methods.follow_search() || !self.dialogue.is_idle() => {
                if self.dialogue.may_lag(methods, search) {
                    return Ok(());
                }
                self.ask(|dialogue, py, methods| dialogue.propagate(py, methods, search))
            }
            _ => Ok(()),
        }
    }

    fn rename(&mut self, renaming: &Renaming, search: &Context) {
        self.dialogue.observed.rename(renaming, search);
        self.backtrack(0);
    }

    fn backtrack(&mut self, len: usize) -> u64 {
        self.dialogue.undone_from = Some(self.dialogue.undone_from.map_or(len, |old| old.min(len)));
        0
    }

    fn explain(
        &mut self,
        literal: Lit,
        search: &Context,
        reason: &mut Vec<Lit>,
    ) -> Result<(), Stopped> {
        self.ask(
            |dialogue, py, methods| Ok(dialogue.explain(py, methods, literal, search, reason)?),
        )
        .map_err(|_| Stopped)
    }

    fn decide(&mut self, search: &mut Context) -> Result<(), Halt> {
        match self.methods.as_ref().is_some_and(|methods| methods.decide.is_some()) {
            true => self.ask(|dialogue, py, methods| dialogue.decide(py, methods, search)),
            false => Ok(()),
        }
    }

    fn check(&mut self, search: &mut Context) -> Result<(), Halt> {
        self.ask(|dialogue, py, methods| dialogue.check(py, methods, search))
    }

    fn is_costly(&self) -> bool {
        self.methods.as_ref().is_some_and(|all| all.follow_search() || all.add_clause.is_some())
    }
}
