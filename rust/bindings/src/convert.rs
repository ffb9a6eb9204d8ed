//! Python objects to literals and clauses, with errors that name the faulty clause.

use std::fmt::Display;

use pyo3::buffer::{Element, PyBuffer, PyUntypedBuffer};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::ffi;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyInt, PyIterator, PyList, PyString, PyTuple};
use satcore::base::Shortage;
use satcore::problem::{BadLiteral, Cnf, MAX_VARIABLE};

use crate::errors::shortage_error;
use crate::shutdown::protect_thread;

/// Clauses converted between two looks at Ctrl-C.
const SIGNAL_INTERVAL: usize = 1 << 14;

/// Why an object is not a list of literals.
enum Fault {
    NotIterable,
    UsedUp,
    NotInteger(String),
    Value(String),
    /// The user's own iterator or `__index__` raised.
    Raised(PyErr),
}

impl From<PyErr> for Fault {
    fn from(error: PyErr) -> Self {
        Self::Raised(error)
    }
}

impl From<BadLiteral> for Fault {
    #[cold]
    fn from(error: BadLiteral) -> Self {
        Self::Value(error.to_string())
    }
}

impl From<Shortage> for Fault {
    #[cold]
    fn from(shortage: Shortage) -> Self {
        Self::Raised(shortage_error(shortage))
    }
}

impl Fault {
    #[cold]
    fn at(self, place: impl Display, object: &Bound<'_, PyAny>) -> PyErr {
        let shown = abbreviate(object);
        match self {
            Self::NotIterable => PyTypeError::new_err(format!(
                "{place} must be an iterable of integers, not {shown}"
            )),
            Self::UsedUp => {
                PyValueError::new_err(format!("{place}: this generator is used up; pass a list"))
            }
            Self::NotInteger(item) => {
                PyTypeError::new_err(format!("{place}, {shown}: {item} is not an integer literal"))
            }
            Self::Value(cause) => PyValueError::new_err(format!("{place}, {shown}: {cause}")),
            Self::Raised(error) => error,
        }
    }
}

fn abbreviate(object: &Bound<'_, PyAny>) -> String {
    let text = object.repr().map_or_else(|_| "?".into(), |text| text.to_string());
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

#[inline]
fn integer(item: &Bound<'_, PyAny>) -> Result<i64, Fault> {
    if !item.is_exact_instance_of::<PyInt>() && item.is_instance_of::<PyBool>() {
        return Err(Fault::NotInteger(abbreviate(item)));
    }
    item.extract().map_err(|error| explain_integer(item, error))
}

#[cold]
fn explain_integer(item: &Bound<'_, PyAny>, error: PyErr) -> Fault {
    if error.is_instance_of::<PyOverflowError>(item.py()) {
        Fault::Value(format!("{} is beyond the limit of {MAX_VARIABLE}", abbreviate(item)))
    } else if error.is_instance_of::<PyTypeError>(item.py()) {
        Fault::NotInteger(abbreviate(item))
    } else {
        Fault::Raised(error)
    }
}

/// Visits the items of an iterable, and of lists and tuples without an iterator object.
#[inline]
fn for_each<'py>(
    items: &Bound<'py, PyAny>,
    mut visit: impl FnMut(&Bound<'py, PyAny>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    if let Ok(list) = items.cast_exact::<PyList>() {
        list.iter().try_for_each(|item| visit(&item))
    } else if let Ok(tuple) = items.cast_exact::<PyTuple>() {
        tuple.iter_borrowed().try_for_each(|item| visit(&item))
    } else if is_misleading(items) {
        Err(Fault::NotIterable)
    } else if is_used_up(items) {
        Err(Fault::UsedUp)
    } else {
        items.try_iter().map_err(|_| Fault::NotIterable)?.try_for_each(|item| visit(&item?))
    }
}

/// Whether it is a generator that has ended, and would so pass for an empty one.
fn is_used_up(object: &Bound<'_, PyAny>) -> bool {
    object.is_instance_of::<PyIterator>()
        && object.getattr(intern!(object.py(), "gi_frame")).is_ok_and(|frame| frame.is_none())
}

/// By the flag that `match` goes by, since asking the abstract class would slow every generator.
fn is_mapping(object: &Bound<'_, PyAny>) -> bool {
    const TPFLAGS_MAPPING: std::ffi::c_ulong = 1 << 6;
    // SAFETY: the type of a live object is live, and this thread is attached.
    unsafe { pyo3::ffi::PyType_GetFlags(object.get_type_ptr()) & TPFLAGS_MAPPING != 0 }
}

/// Iterable, but its items are not what was meant.
fn is_misleading(object: &Bound<'_, PyAny>) -> bool {
    object.is_instance_of::<PyString>()
        || object.is_instance_of::<PyBytes>()
        || object.is_instance_of::<PyByteArray>()
        || is_mapping(object)
}

#[inline]
fn fill(literals: &mut Vec<i32>, items: &Bound<'_, PyAny>) -> Result<(), Fault> {
    literals.clear();
    for_each(items, |item| push(literals, BadLiteral::check(integer(item)?)?))
}

/// An endless iterator ends in a `MemoryError`.
#[inline]
fn push<T>(values: &mut Vec<T>, value: T) -> Result<(), Fault> {
    values.try_reserve(1).map_err(Shortage::from)?;
    values.push(value);
    Ok(())
}

/// `place` names the argument in an error.
pub fn literals(items: &Bound<'_, PyAny>, place: &str) -> PyResult<Vec<i32>> {
    protect_thread();
    let mut literals = Vec::with_capacity(16);
    fill(&mut literals, items).map_err(|fault| fault.at(place, items))?;
    Ok(literals)
}

/// None for 0. `place` names the argument in an error.
pub fn literal_or_zero(item: &Bound<'_, PyAny>, place: &str) -> PyResult<Option<i32>> {
    protect_thread();
    let check = |value| Ok((value != 0).then(|| BadLiteral::check(value)).transpose()?);
    integer(item).and_then(check).map_err(|fault| fault.at(place, item))
}

/// An iterable of clauses, or a 2-D integer array.
pub fn clauses(source: &Bound<'_, PyAny>) -> PyResult<Cnf> {
    clauses_among(source, |_| Ok(false))
}

/// Leaves out the members that `set_aside` takes. It is not asked about lists and tuples.
pub fn clauses_among<'py>(
    source: &Bound<'py, PyAny>,
    mut set_aside: impl FnMut(&Bound<'py, PyAny>) -> PyResult<bool>,
) -> PyResult<Cnf> {
    protect_thread();
    if let Some((values, shape)) = integer_array(source, 2)
        && shape[1] > 0
    {
        return from_rows(source.py(), values.chunks(shape[1]));
    }
    let (mut cnf, mut literals, mut others) = (Cnf::new(), Vec::new(), 0);
    let outcome = for_each(source, |clause| {
        let is_plain =
            clause.is_exact_instance_of::<PyList>() || clause.is_exact_instance_of::<PyTuple>();
        if !is_plain && set_aside(clause)? {
            others += 1;
            return Ok(());
        }
        fill(&mut literals, clause)
            .and_then(|()| Ok(cnf.reserve(1, literals.len())?))
            .and_then(|()| Ok(cnf.push(&literals)?))
            .map_err(|fault| fault.at(format_args!("clause {}", cnf.len() + others), clause))?;
        Ok(check_signals(source.py(), &cnf)?)
    });
    match outcome {
        Ok(()) => Ok(cnf),
        Err(Fault::Raised(error)) => Err(error),
        Err(fault @ Fault::UsedUp) => Err(fault.at("the clauses", source)),
        Err(_) => Err(PyTypeError::new_err(format!(
            "expected an iterable of clauses such as [[1, -2], [2]], not {}",
            abbreviate(source)
        ))),
    }
}

/// A buffer or an iterable of integers in which a 0 ends each clause.
pub fn flat_clauses(source: &Bound<'_, PyAny>) -> PyResult<Cnf> {
    protect_thread();
    let mut values = Vec::new();
    if let Some((array, _)) = integer_array(source, 1) {
        values = array;
    } else {
        for_each(source, |item| push(&mut values, integer(item)?))
            .map_err(|fault| fault.at("the buffer", source))?;
    }
    from_terminated(source.py(), &values)
}

pub fn from_terminated(py: Python<'_>, values: &[i64]) -> PyResult<Cnf> {
    match values.split_last() {
        None => Ok(Cnf::new()),
        Some((0, rest)) => from_rows(py, rest.split(|&value| value == 0)),
        Some(_) => Err(PyValueError::new_err("the last clause does not end with 0")),
    }
}

fn from_rows<'a>(py: Python<'_>, rows: impl Iterator<Item = &'a [i64]>) -> PyResult<Cnf> {
    let (mut cnf, mut literals) = (Cnf::new(), Vec::new());
    for row in rows {
        cnf.reserve(1, row.len()).map_err(shortage_error)?;
        literals.clear();
        row.iter()
            .try_for_each(|&value| BadLiteral::check(value).map(|literal| literals.push(literal)))
            .and_then(|()| cnf.push(&literals))
            .map_err(|error| PyValueError::new_err(format!("clause {}: {error}", cnf.len())))?;
        check_signals(py, &cnf)?;
    }
    Ok(cnf)
}

#[inline]
fn check_signals(py: Python<'_>, cnf: &Cnf) -> PyResult<()> {
    if cnf.len().is_multiple_of(SIGNAL_INTERVAL) { py.check_signals() } else { Ok(()) }
}

/// The values, row by row, and the shape of an array of native 32- or 64-bit integers.
/// Any other array is left to plain iteration.
fn integer_array(source: &Bound<'_, PyAny>, dimensions: usize) -> Option<(Vec<i64>, Vec<usize>)> {
    fn copy<T: Element>(source: &Bound<'_, PyAny>) -> Option<Vec<T>> {
        PyBuffer::<T>::get(source).ok()?.to_vec(source.py()).ok()
    }
    if source.is_instance_of::<PyList>() || source.is_instance_of::<PyTuple>() {
        return None;
    }
    let buffer = PyUntypedBuffer::get(source).ok()?;
    if buffer.dimensions() != dimensions {
        return None;
    }
    // Without room for the copies, plain iteration gets as far as memory allows.
    Shortage::probe(12 * buffer.item_count()).ok()?;
    let values = match (buffer.format().to_bytes(), buffer.item_size()) {
        (b"i" | b"l", 4) => copy::<i32>(source)?.into_iter().map(i64::from).collect(),
        (b"l" | b"q", 8) => copy::<i64>(source)?,
        _ => return None,
    };
    Some((values, buffer.shape().to_vec()))
}

/// A number of variables.
pub fn variable_count(count: &Bound<'_, PyAny>) -> PyResult<u32> {
    protect_thread();
    let value = match integer(count) {
        Err(Fault::NotInteger(shown)) => {
            return Err(PyTypeError::new_err(format!("num_vars must be an integer, not {shown}")));
        }
        other => other.map_err(|fault| fault.at("num_vars", count))?,
    };
    u32::try_from(value).ok().filter(|&value| value <= MAX_VARIABLE).ok_or_else(|| {
        PyValueError::new_err(format!("num_vars is {value}; the limits are 0 and {MAX_VARIABLE}"))
    })
}

#[pyfunction(name = "checked_seed")]
pub fn seed(seed: &Bound<'_, PyAny>) -> PyResult<u64> {
    protect_thread();
    seed.extract().map_err(|error: PyErr| {
        let text = format!("seed must be an integer from 0 to 2**64 - 1, not {}", abbreviate(seed));
        match error.is_instance_of::<PyTypeError>(seed.py()) {
            true => PyTypeError::new_err(text),
            false => PyValueError::new_err(text),
        }
    })
}

/// A sequence, with a `MemoryError` where PyO3 would abort. There is room for a few copies of it.
pub fn list<'py, T: FromPyObjectOwned<'py>>(items: &Bound<'py, PyAny>) -> PyResult<Vec<T>> {
    Shortage::probe(4 * size_of::<T>() * items.len()?).map_err(shortage_error)?;
    items.extract()
}

/// A list for Python, with a `MemoryError` where PyO3 would panic.
pub struct Integers<I = Vec<i32>>(pub I);

impl<'py, I: IntoIterator<Item = i32, IntoIter: ExactSizeIterator>> IntoPyObject<'py>
    for Integers<I>
{
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let values = self.0.into_iter();
        // SAFETY: both constructors give a new reference or null, and the list takes over each
        // integer. No Python code runs while the list has gaps, and it may be freed with them.
        unsafe {
            let list = Bound::from_owned_ptr_or_err(py, ffi::PyList_New(values.len() as isize))?;
            for (index, value) in (0..).zip(values) {
                let item = Bound::from_owned_ptr_or_err(py, ffi::PyLong_FromLong(value.into()))?;
                ffi::PyList_SetItem(list.as_ptr(), index, item.into_ptr());
            }
            Ok(list)
        }
    }
}
