//! The buffer behind `satcore.CNF`.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};
use rustc_hash::FxHashMap;
use satcore::base::Shortage;
use satcore::problem::Cnf;

use crate::convert::{self, Integers};
use crate::errors::{bad_literal, shortage_error};

#[pyclass(module = "satcore._core", frozen, eq, hash, skip_from_py_object)]
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Clauses {
    pub cnf: Arc<Cnf>,
    /// The variables above this one are auxiliary: they come from encoding `x` lines.
    #[pyo3(get)]
    pub num_visible: u32,
}

impl From<Cnf> for Clauses {
    fn from(cnf: Cnf) -> Self {
        Self { num_visible: cnf.num_vars(), cnf: Arc::new(cnf) }
    }
}

impl Clauses {
    pub fn extract(source: &Bound<'_, PyAny>) -> PyResult<Self> {
        match source.cast::<Self>() {
            Ok(clauses) => Ok(clauses.get().clone()),
            Err(_) => convert::clauses(source).map(Self::from),
        }
    }

    pub fn num_auxiliary(&self) -> u32 {
        self.cnf.num_vars() - self.num_visible
    }

    /// With at least `count` visible variables; the auxiliary ones move up to make room.
    pub fn widened(mut self, count: u32) -> PyResult<Self> {
        let Some(shift @ 1..) = count.checked_sub(self.num_visible) else { return Ok(self) };
        if self.num_auxiliary() > 0 {
            let moved = |variable| variable + shift * u32::from(variable > self.num_visible);
            return self.with_variables(moved, count);
        }
        self.room_to_copy()?;
        Arc::make_mut(&mut self.cnf).declare_vars(count).map_err(bad_literal)?;
        self.num_visible = count;
        Ok(self)
    }

    /// A copy in which as many auxiliary variables follow `num_visible` others.
    fn with_variables(&self, moved: impl Fn(u32) -> u32, num_visible: u32) -> PyResult<Self> {
        self.room_to_copy()?;
        let moved = |&literal: &i32| literal.signum() * moved(literal.unsigned_abs()) as i32;
        let clauses = self.cnf.clauses().map(|clause| Vec::from_iter(clause.iter().map(moved)));
        let mut cnf = Cnf::from_clauses(clauses).map_err(bad_literal)?;
        cnf.declare_vars(num_visible + self.num_auxiliary()).map_err(bad_literal)?;
        Ok(Self { cnf: Arc::new(cnf), num_visible })
    }

    /// Allows for a copy that grows by doubling.
    pub fn room_to_copy(&self) -> PyResult<()> {
        Shortage::probe(2 * self.cnf.num_bytes()).map_err(shortage_error)
    }

    fn declaring(self, num_vars: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        self.widened(num_vars.map_or(Ok(0), convert::variable_count)?)
    }
}

#[pymethods]
impl Clauses {
    #[new]
    #[pyo3(signature = (source, num_vars=None))]
    fn new(source: &Bound<'_, PyAny>, num_vars: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        Self::extract(source)?.declaring(num_vars)
    }

    /// The clauses among the members, and the others. `is_other` is asked once for each type.
    #[staticmethod]
    fn among<'py>(
        members: &Bound<'py, PyAny>,
        is_other: &Bound<'py, PyAny>,
    ) -> PyResult<(Self, Bound<'py, PyList>)> {
        let (others, mut verdicts) = (PyList::empty(members.py()), FxHashMap::default());
        let cnf = convert::clauses_among(members, |member| {
            // The type is kept, so that no other can get its address.
            let (verdict, _) = match verdicts.entry(member.get_type_ptr()) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    new.insert((is_other.call1((member,))?.is_truthy()?, member.get_type()))
                }
            };
            if *verdict {
                others.append(member)?;
            }
            Ok(*verdict)
        })?;
        Ok((cnf.into(), others))
    }

    #[staticmethod]
    fn from_flat(source: &Bound<'_, PyAny>, num_vars: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        Self::from(convert::flat_clauses(source)?).declaring(num_vars)
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8], num_vars: u32, num_visible: u32) -> PyResult<Self> {
        let (words, rest) = bytes.as_chunks();
        if !rest.is_empty() || num_visible > num_vars {
            return Err(PyValueError::new_err("the stored clauses are damaged"));
        }
        Shortage::probe(2 * bytes.len()).map_err(shortage_error)?;
        let values: Vec<i64> = words.iter().map(|&word| i32::from_le_bytes(word).into()).collect();
        let mut cnf = convert::from_terminated(py, &values)?;
        cnf.declare_vars(num_vars).map_err(bad_literal)?;
        Ok(Self { cnf: Arc::new(cnf), num_visible })
    }

    /// One part after another. They share their visible variables and no auxiliary one.
    #[staticmethod]
    fn joined(py: Python<'_>, parts: Vec<PyRef<'_, Self>>, num_vars: u32) -> PyResult<Self> {
        let num_visible = parts.iter().map(|part| part.num_visible).fold(num_vars, u32::max);
        let mut cnf = Cnf::new();
        cnf.declare_vars(num_visible).map_err(bad_literal)?;
        for part in parts {
            let part = Self::clone(&part).widened(cnf.num_vars())?;
            cnf.declare_vars(part.cnf.num_vars()).map_err(bad_literal)?;
            cnf.reserve(part.cnf.len(), part.num_literals()).map_err(shortage_error)?;
            part.cnf.clauses().try_for_each(|clause| cnf.push(clause)).map_err(bad_literal)?;
            py.check_signals()?;
        }
        Ok(Self { cnf: Arc::new(cnf), num_visible })
    }

    /// With `num_visible` visible variables. `moves` has the new number of each that occurs.
    fn renumbered(&self, moves: FxHashMap<u32, u32>, num_visible: u32) -> PyResult<Self> {
        let auxiliary = |variable: u32| variable.saturating_sub(self.num_visible) + num_visible;
        let moved = |variable| moves.get(&variable).copied().unwrap_or_else(|| auxiliary(variable));
        self.with_variables(moved, num_visible)
    }

    /// Little-endian 32-bit literals, with a 0 after each clause.
    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        PyBytes::new_with(py, 4 * (self.num_literals() + self.cnf.len()), |bytes| {
            let literals = self.cnf.clauses().flat_map(|clause| clause.iter().chain(&[0]));
            for (word, literal) in bytes.as_chunks_mut().0.iter_mut().zip(literals) {
                *word = literal.to_le_bytes();
            }
            Ok(())
        })
    }

    #[getter]
    fn num_vars(&self) -> u32 {
        self.cnf.num_vars()
    }

    #[getter]
    pub fn num_literals(&self) -> usize {
        self.cnf.literals().len()
    }

    fn clause<'py>(&self, py: Python<'py>, index: usize) -> PyResult<Bound<'py, PyAny>> {
        if index >= self.cnf.len() {
            return Err(PyIndexError::new_err("clause index out of range"));
        }
        Integers(self.cnf.clause(index).iter().copied()).into_pyobject(py)
    }

    /// The clauses, and the largest variable that occurs in them.
    fn lists<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyList>, i32)> {
        let largest = self.cnf.literals().iter().fold(0, |most, literal| literal.abs().max(most));
        Ok((as_lists(py, &self.cnf)?, largest))
    }

    /// Some of the clauses, with all their variables visible.
    fn slice(&self, start: usize, end: usize) -> PyResult<Self> {
        let clauses = (start..end.min(self.cnf.len())).map(|index| self.cnf.clause(index));
        Cnf::from_clauses(clauses).map(Self::from).map_err(bad_literal)
    }

    fn __len__(&self) -> usize {
        self.cnf.len()
    }
}

/// Holds off the garbage collector, which would walk through the new lists again and again.
struct PausedCollector<'py> {
    was_on: bool,
    _attached: Python<'py>,
}

impl<'py> PausedCollector<'py> {
    fn new(py: Python<'py>) -> Self {
        // SAFETY: this thread is attached.
        Self { was_on: unsafe { pyo3::ffi::PyGC_Disable() } != 0, _attached: py }
    }
}

impl Drop for PausedCollector<'_> {
    fn drop(&mut self) {
        if self.was_on {
            // SAFETY: this thread is still attached.
            unsafe { pyo3::ffi::PyGC_Enable() };
        }
    }
}

pub fn as_lists<'py>(py: Python<'py>, cnf: &Cnf) -> PyResult<Bound<'py, PyList>> {
    Shortage::probe(40 * cnf.literals().len() + 80 * cnf.len()).map_err(shortage_error)?;
    let (lists, _paused) = (PyList::empty(py), PausedCollector::new(py));
    for (index, clause) in cnf.clauses().enumerate() {
        if index % (1 << 16) == 0 {
            py.check_signals()?;
        }
        lists.append(Integers(clause.iter().copied()))?;
    }
    Ok(lists)
}

/// The checked assumptions, and clauses in which none of them names an auxiliary variable.
#[pyfunction]
pub fn with_assumptions(
    clauses: &Clauses,
    assumptions: &Bound<'_, PyAny>,
) -> PyResult<(Clauses, Integers)> {
    let assumptions = convert::literals(assumptions, "the assumptions")?;
    let largest = assumptions.iter().map(|literal| literal.unsigned_abs()).max().unwrap_or(0);
    Ok((clauses.clone().widened(largest)?, Integers(assumptions)))
}
