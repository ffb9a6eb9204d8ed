//! The variables that a propagator observes, by the user's names and by the engine's.

use std::collections::BTreeMap;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList};
use satcore::base::{Lit, Renaming};
use satcore::engines::cdcl::{Context, Halt};

use super::connection::Request;

pub struct Variable {
    pub name: i32,
    /// Its two literals as Python's integers, the positive one first.
    numbers: [Py<PyAny>; 2],
    /// Its value is fixed, and has been reported or is among the [`Observed::unreported`].
    pub is_settled: bool,
}

impl Variable {
    #[inline]
    pub fn number<'py>(&self, py: Python<'py>, is_negative: bool) -> &Bound<'py, PyAny> {
        self.numbers[usize::from(is_negative)].bind(py)
    }
}

/// Each is frozen in the engine, or else fixed and gone.
#[derive(Default)]
pub struct Observed {
    /// The positive literal, or the value of one that is gone.
    by_name: BTreeMap<i32, Result<Lit, bool>>,
    /// A copy that is quicker to go through, made for the first model after a change.
    listed: Option<Vec<(i32, Result<Lit, bool>)>>,
    by_var: Vec<Option<Variable>>,
    /// Fixed literals that the trail will not show.
    pub unreported: Vec<i32>,
    /// How often a variable was added.
    pub additions: u64,
}

impl Observed {
    #[inline]
    pub fn variable(&mut self, literal: Lit) -> Option<&mut Variable> {
        self.by_var.get_mut(literal.var().index())?.as_mut()
    }

    /// The engine's literal for one that `method` returned, or its value if it is gone.
    pub fn literal(&self, name: i32, method: &str) -> PyResult<Result<Lit, bool>> {
        match self.by_name.get(&name.abs()) {
            Some(&Ok(literal)) => Ok(Ok(if name > 0 { literal } else { !literal })),
            Some(&Err(value)) => Ok(Err(value == (name > 0))),
            None => Err(PyValueError::new_err(format!(
                "{method} returned {name}, whose variable is not observed: call observe({}) first",
                name.abs()
            ))),
        }
    }

    /// After a halt it must be asked again.
    pub fn grant(
        &mut self,
        py: Python<'_>,
        request: Request,
        search: &mut Context,
    ) -> Result<(), Halt> {
        self.listed = None;
        match request {
            Request::Observe(name) => self.observe(py, name, search),
            Request::Ignore(name) => self.ignore(name, search),
            Request::IgnoreAll => self.ignore_all(search),
        }
    }

    fn observe(&mut self, py: Python<'_>, name: i32, search: &mut Context) -> Result<(), Halt> {
        if self.by_name.contains_key(&name) {
            return Ok(());
        }
        let found = search.literal(name)?;
        let fixed = unassign(found, search)?;
        if let Ok(literal) = found {
            search.freeze(literal.var());
            // It is mostly what is true, such as an arc or a value, that gives a propagator work.
            search.save_phase(!literal);
            let index = literal.var().index();
            self.by_var.resize_with(self.by_var.len().max(index + 1), || None);
            let numbers = [name, -name].map(|each| PyInt::new(py, each).into_any().unbind());
            self.by_var[index] = Some(Variable { name, numbers, is_settled: fixed.is_some() });
        }
        self.unreported.extend(fixed.map(|value| if value { name } else { -name }));
        self.by_name.insert(name, found);
        self.additions += 1;
        Ok(())
    }

    fn ignore(&mut self, name: i32, search: &mut Context) -> Result<(), Halt> {
        let Some(&found) = self.by_name.get(&name) else { return Ok(()) };
        unassign(found, search)?;
        if let Ok(literal) = found {
            search.melt(literal.var());
            self.by_var[literal.var().index()] = None;
        }
        self.unreported.retain(|literal| literal.abs() != name);
        self.by_name.remove(&name);
        Ok(())
    }

    pub fn ignore_all(&mut self, search: &mut Context) -> Result<(), Halt> {
        while let Some((&name, _)) = self.by_name.last_key_value() {
            self.ignore(name, search)?;
        }
        Ok(())
    }

    pub fn rename(&mut self, renaming: &Renaming, search: &Context) {
        self.listed = None;
        let mut old = std::mem::take(&mut self.by_var);
        self.by_var.resize_with(renaming.num_kept(), || None);
        for (&name, found) in &mut self.by_name {
            let Ok(literal) = *found else { continue };
            let variable = old[literal.var().index()].take();
            *found = renaming.lit(literal).ok_or(search.value(literal) > 0);
            match *found {
                Ok(renamed) => self.by_var[renamed.var().index()] = variable,
                Err(_) if variable.is_some_and(|variable| variable.is_settled) => {}
                Err(value) => self.unreported.push(if value { name } else { -name }),
            }
        }
    }

    /// The true literals of a full assignment, in the order of their variables.
    pub fn model<'py>(
        &mut self,
        py: Python<'py>,
        search: &Context,
    ) -> PyResult<Bound<'py, PyList>> {
        let number = |&(name, found): &(i32, Result<Lit, bool>)| match found {
            Ok(literal) => {
                let variable = self.by_var[literal.var().index()].as_ref().expect("it is observed");
                variable.number(py, search.value(literal) < 0).clone()
            }
            Err(value) => PyInt::new(py, if value { name } else { -name }).into_any(),
        };
        let listed = self.listed.get_or_insert_with(|| Vec::from_iter(self.by_name.clone()));
        PyList::new(py, listed.iter().map(number))
    }
}

/// Backtracks until a variable is free, or to the root if it is fixed, and then gives its value.
/// So no assignment is reported out of its turn, and no reason needs an ignored variable.
fn unassign(found: Result<Lit, bool>, search: &mut Context) -> Result<Option<bool>, Halt> {
    let (value, level) = match found {
        Ok(literal) if search.value(literal) == 0 => return Ok(None),
        Ok(literal) => (search.value(literal) > 0, search.level_of(literal)),
        Err(value) => (value, 0),
    };
    if search.level() > 0 {
        Err(search.backtrack(level.saturating_sub(1)))
    } else {
        Ok(Some(value))
    }
}
