//! The protocol: what a Python propagator is told and asked, and in which order.
//!
//! It sees the trail as a stack. A literal counts for the level on which it stands, so one that
//! survives a backtrack from a lower level is undone and reported again.
//!
//! The search may run ahead of it, and it then catches up level by level. So it never hears of
//! levels that the clauses alone have refuted in the meantime.
//!
//! The engine asserts what it is given, so each answer is checked here first.

use std::collections::VecDeque;
use std::mem::take;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyInt;
use satcore::base::Lit;
use satcore::engines::cdcl::{Context, Halt};

use super::connection::Connection;
use super::methods::{Methods, call, literals};
use super::observed::Observed;
use crate::convert;

/// One clause so often in a row is not a queue with duplicates, but a loop without end.
const MAX_REPEATS: u32 = 100_000;

pub enum Break {
    Halt(Halt),
    Error(PyErr),
}

impl From<Halt> for Break {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

impl From<PyErr> for Break {
    fn from(error: PyErr) -> Self {
        Self::Error(error)
    }
}

/// Which methods may have something new to say, since another one has run after their last answer.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Due {
    propagate: bool,
    add_clause: bool,
}

impl Due {
    pub const ALL: Self = Self { propagate: true, add_clause: true };
}

#[derive(Default)]
pub struct Dialogue {
    pub connection: Connection,
    pub observed: Observed,
    pub due: Due,
    /// The lowest position of the trail that was undone since the last report.
    pub undone_from: Option<usize>,
    /// How much of the trail was reported, and where each reported level starts.
    reported: usize,
    starts: Vec<usize>,
    /// As the connection says, for the open levels.
    is_disabled: bool,
    /// Answers that the search has yet to take.
    implied: VecDeque<i32>,
    clause: Option<Vec<i32>>,
    last_clause: Option<Vec<i32>>,
    repeats: u32,
    /// The ticks at which the search began to run ahead, if it has.
    lags_since: Option<u64>,
    /// The ticks for which it may. Notices earn them, so any waste is in proportion to Python's time.
    lead: u64,
    /// It has implied a literal, and is asked in step until it has nothing new.
    is_implying: bool,
}

impl Dialogue {
    pub fn is_idle(&self) -> bool {
        self.due == Due::default() && !self.connection.has_requests()
    }

    /// Whether the search may go on for now without a word to the propagator. Assumptions are told
    /// in step, as a caller may want to know all that they imply.
    pub fn may_lag(&mut self, methods: &Methods, search: &Context) -> bool {
        let is_complete = 2 * search.trail().len() == search.values().len();
        if is_complete
            || !search.is_past_assumptions()
            || methods.decide.is_some()
            || !methods.follow_search()
            || self.is_implying
            || self.has_news()
        {
            return false;
        }
        let now = search.stats().ticks;
        now - *self.lags_since.get_or_insert(now) < self.lead
    }

    /// Whether an answer or a request waits for the search.
    fn has_news(&self) -> bool {
        !self.implied.is_empty() || self.clause.is_some() || self.connection.has_requests()
    }

    /// Goes through the levels that the search has left behind, as if it were on each in turn. It
    /// returns to the first one on which the propagator has something to say.
    fn catch_up(
        &mut self,
        py: Python<'_>,
        methods: &Methods,
        search: &mut Context,
    ) -> Result<(), Break> {
        self.report_changes(py, methods, search)?;
        while self.starts.len() < search.level() as usize {
            while !self.has_news() && self.ask_next(py, methods)? {}
            if self.has_news() {
                return Err(search.backtrack(self.starts.len() as u32).into());
            }
            self.report_level(py, methods, search)?;
            self.report_assignments(py, methods, search)?;
        }
        Ok(())
    }

    /// Asks the first question that is due, and tells whether there was one.
    fn ask_next(&mut self, py: Python<'_>, methods: &Methods) -> PyResult<bool> {
        if take(&mut self.due.propagate)
            && let Some(propagate) = methods.propagate.as_ref().filter(|_| self.is_heard())
        {
            self.due.add_clause = true;
            let implied = literals(&propagate.bind(py).call0()?, "the result of propagate")?;
            self.implied = implied.into();
        } else if take(&mut self.due.add_clause) {
            self.clause = methods.next_clause(py)?;
            match self.clause {
                Some(_) => self.due.add_clause = true,
                None => self.repeats = 0,
            }
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Reports and asks until the search changes, or the propagator has no more to say.
    pub fn propagate(
        &mut self,
        py: Python<'_>,
        methods: &Methods,
        search: &mut Context,
    ) -> Result<(), Break> {
        if let Some(check_limits) = &methods.check_limits {
            check_limits.call0(py)?;
        }
        self.grant_requests(py, search)?;
        if let Some(start) = self.lags_since.take() {
            self.lead = self.lead.saturating_sub(search.stats().ticks - start);
            self.catch_up(py, methods, search)?;
        }
        self.is_implying = false;
        self.update(py, methods, search)?;
        loop {
            if !self.implied.is_empty() {
                self.take_implied(py, methods, search)?;
            } else if let Some(clause) = self.clause.take() {
                self.take_clause(clause, search)?;
            } else if !self.ask_next(py, methods)? && !self.connection.has_requests() {
                return Ok(());
            }
            if self.connection.has_requests() {
                self.update(py, methods, search)?;
            }
        }
    }

    /// Grants what was requested, and reports what has changed.
    pub fn update(
        &mut self,
        py: Python<'_>,
        methods: &Methods,
        search: &mut Context,
    ) -> Result<(), Break> {
        self.grant_requests(py, search)?;
        Ok(self.report(py, methods, search)?)
    }

    pub fn grant_requests(&mut self, py: Python<'_>, search: &mut Context) -> Result<(), Halt> {
        self.connection.grant_requests(|request| self.observed.grant(py, request, search))
    }

    /// A disabled propagator still takes part at the root.
    fn is_heard(&self) -> bool {
        !self.is_disabled || self.starts.is_empty()
    }

    /// A notice that raises counts as not given.
    fn report(&mut self, py: Python<'_>, methods: &Methods, search: &Context) -> PyResult<()> {
        self.report_changes(py, methods, search)?;
        while self.starts.len() < search.level() as usize {
            self.report_level(py, methods, search)?;
            self.report_assignments(py, methods, search)?;
        }
        Ok(())
    }

    /// Reports all that comes before the next new level.
    fn report_changes(
        &mut self,
        py: Python<'_>,
        methods: &Methods,
        search: &Context,
    ) -> PyResult<()> {
        if let Some(position) = self.undone_from {
            self.report_backtrack(py, methods, position)?;
            (self.reported, self.undone_from) = (self.reported.min(position), None);
        }
        while let Some(&name) = self.observed.unreported.last() {
            if let Some(on_assignment) = &methods.on_assignment {
                call(on_assignment, &PyInt::new(py, name), Some(true))?;
                self.due = Due::ALL;
            }
            self.observed.unreported.pop();
        }
        self.report_assignments(py, methods, search)
    }

    fn report_assignments(
        &mut self,
        py: Python<'_>,
        methods: &Methods,
        search: &Context,
    ) -> PyResult<()> {
        let level = self.starts.len() as u32;
        let end = search.end_of(level);
        if let Some(on_assignment) = methods.on_assignment.as_ref().filter(|_| self.is_heard()) {
            for &literal in &search.trail()[self.reported..end] {
                if let Some(variable) = self.observed.variable(literal)
                    && !variable.is_settled
                {
                    let number = variable.number(py, literal.is_negative());
                    call(on_assignment, number, Some(level == 0))?;
                    (variable.is_settled, self.due) = (level == 0, Due::ALL);
                    self.lead += search.lead_per_notice();
                }
                self.reported += 1;
            }
        }
        self.reported = end;
        Ok(())
    }

    fn report_backtrack(
        &mut self,
        py: Python<'_>,
        methods: &Methods,
        position: usize,
    ) -> PyResult<()> {
        let level = self.starts.partition_point(|&start| start < position);
        if level < self.starts.len() {
            self.implied.clear();
            self.connection.shared().backtrack(level);
            if let Some(on_backtrack) = methods.on_backtrack.as_ref().filter(|_| self.is_heard()) {
                call(on_backtrack, &PyInt::new(py, level), None)?;
                self.due = Due::ALL;
            }
            self.starts.truncate(level);
        }
        Ok(())
    }

    fn report_level(
        &mut self,
        py: Python<'_>,
        methods: &Methods,
        search: &Context,
    ) -> PyResult<()> {
        if self.starts.is_empty() {
            let mut shared = self.connection.shared();
            (self.is_disabled, shared.is_disabled) = (shared.wants_disabled, shared.wants_disabled);
        }
        if let Some(on_new_level) = methods.on_new_level.as_ref().filter(|_| !self.is_disabled) {
            on_new_level.call0(py)?;
            self.due = Due::ALL;
        }
        self.starts.push(self.reported);
        let literals = &search.trail()[self.reported..search.end_of(self.starts.len() as u32)];
        let decision = literals.first().filter(|&&first| search.is_decision(first));
        let variable = decision.and_then(|&literal| self.observed.variable(literal));
        self.connection.shared().open_level(variable.map_or(0, |variable| variable.name));
        Ok(())
    }

    fn take_implied(
        &mut self,
        py: Python<'_>,
        methods: &Methods,
        search: &mut Context,
    ) -> Result<(), Break> {
        let before = search.trail().len();
        while let Some(name) = self.implied.pop_front() {
            let found = self.observed.literal(name, "propagate")?;
            match found.map(|literal| (literal, search.value(literal))) {
                Err(true) | Ok((_, 1)) => {}
                Ok((literal, 0)) if search.level() > 0 => {
                    self.is_implying = true;
                    search.imply_lazily(literal);
                }
                // A conflict needs its reason now, and no analysis would ask for one at the root.
                _ => {
                    let reason = self.report(py, methods, search);
                    let reason = reason.and_then(|()| self.ask_reason(py, methods, name));
                    let reason = reason.inspect_err(|_| self.implied.push_front(name))?;
                    let mut clause = Vec::from_iter(found);
                    self.read_reason(name, &reason, usize::MAX, search, &mut clause)?;
                    // Keeping it costs far less than having Python find it again.
                    search.add_clause(&clause, false)?;
                }
            }
        }
        // A propagator may count on hearing of a literal before it is asked for the reason.
        self.report(py, methods, search)?;
        if search.trail().len() > before { Err(Halt::Changed.into()) } else { Ok(()) }
    }

    fn take_clause(&mut self, names: Vec<i32>, search: &mut Context) -> Result<(), Break> {
        if self.last_clause.as_ref() == Some(&names) {
            self.repeats += 1;
            if self.repeats < MAX_REPEATS {
                return Ok(());
            }
            let fault = format!("add_clause returns {names:?} again and again; give it only once");
            return Err(PyValueError::new_err(fault).into());
        }
        let (mut clause, mut is_true) = (Vec::with_capacity(names.len()), false);
        for &name in &names {
            match self.observed.literal(name, "add_clause")? {
                Ok(literal) => clause.push(literal),
                Err(value) => is_true |= value,
            }
        }
        (self.last_clause, self.repeats, self.due) = (Some(names), 0, Due::ALL);
        let before = search.trail().len();
        if !is_true {
            search.add_clause(&clause, false)?;
        }
        if search.trail().len() > before { Err(Halt::Changed.into()) } else { Ok(()) }
    }

    pub fn explain(
        &mut self,
        py: Python<'_>,
        methods: &Methods,
        literal: Lit,
        search: &Context,
        reason: &mut Vec<Lit>,
    ) -> PyResult<()> {
        let name = search.name(literal).expect("the propagator has named it");
        let names = self.ask_reason(py, methods, name)?;
        self.read_reason(name, &names, search.position_of(literal), search, reason)
    }

    fn ask_reason(&mut self, py: Python<'_>, methods: &Methods, name: i32) -> PyResult<Vec<i32>> {
        self.due = Due::ALL;
        let reason = call(&methods.provide_reason, &PyInt::new(py, name), None)?;
        convert::literals(&reason, "the result of provide_reason")
    }

    /// Adds to `others` the literals of `reason` but `name`, which must be false before `position`.
    fn read_reason(
        &self,
        name: i32,
        reason: &[i32],
        position: usize,
        search: &Context,
        others: &mut Vec<Lit>,
    ) -> PyResult<()> {
        let fail = |fault: String| {
            Err(PyValueError::new_err(format!(
                "provide_reason({name}) returned {reason:?}, {fault}"
            )))
        };
        if !reason.contains(&name) {
            return fail(format!("which lacks {name} itself"));
        }
        for &other in reason.iter().filter(|&&other| other != name) {
            match self.observed.literal(other, "provide_reason")? {
                Err(false) => {}
                Ok(literal) if search.value(literal) < 0 => {
                    if search.level_of(literal) > 0 && search.position_of(literal) >= position {
                        return fail(format!("but {other} was not false before {name} was set"));
                    }
                    others.push(literal);
                }
                _ => return fail(format!("but {other} is not false")),
            }
        }
        Ok(())
    }

    pub fn decide(
        &mut self,
        py: Python<'_>,
        methods: &Methods,
        search: &mut Context,
    ) -> Result<(), Break> {
        let Some(decide) = methods.decide.as_ref().filter(|_| self.connection.is_enabled()) else {
            return Ok(());
        };
        self.due = Due::ALL;
        let choice = convert::literal_or_zero(&decide.bind(py).call0()?, "the result of decide")?;
        self.update(py, methods, search)?;
        match choice.map(|name| self.observed.literal(name, "decide")).transpose()? {
            Some(Ok(literal)) if search.value(literal) == 0 => Err(search.decide(literal).into()),
            _ => Ok(()),
        }
    }

    pub fn check(
        &mut self,
        py: Python<'_>,
        methods: &Methods,
        search: &mut Context,
    ) -> Result<(), Break> {
        self.report(py, methods, search)?;
        let additions = self.observed.additions;
        if call(&methods.check_model, self.observed.model(py, search)?.as_any(), None)?
            .is_truthy()?
        {
            return Ok(());
        }
        self.due.add_clause = true;
        self.propagate(py, methods, search)?;
        if self.observed.additions > additions {
            return Err(Halt::Changed.into());
        }
        let fault = "check_model did not return True, but add_clause then gave no clause that the \
                     model violates, and no new variable was observed";
        Err(PyValueError::new_err(fault).into())
    }
}
