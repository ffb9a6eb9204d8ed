//! Cardinality constraints as lists of clauses, for the look-alike of PySAT.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;
use satcore::base::Shortage;
use satcore::encode::{self, Count, Sink, encode_at_most, encode_at_most_modulo};
use satcore::problem::Cnf;

use crate::clauses::as_lists;
use crate::convert;
use crate::errors::{bad_literal, shortage_error};

/// A list of three literals, as Python holds it.
const BYTES_PER_CLAUSE: usize = 200;

/// The clauses, and the last variable that is in use.
type Encoded<'py> = (Bound<'py, PyList>, i32);

struct Collector {
    cnf: Cnf,
    top: i32,
    fault: Option<PyErr>,
}

impl Collector {
    /// New variables lie above `top`. Fails unless about `expected` clauses would fit.
    fn new(top: &Bound<'_, PyAny>, expected: usize) -> PyResult<Self> {
        Shortage::probe(expected.saturating_mul(BYTES_PER_CLAUSE)).map_err(shortage_error)?;
        Ok(Self { cnf: Cnf::new(), top: convert::variable_count(top)? as i32, fault: None })
    }

    fn above(mut self, literals: &[i32]) -> Self {
        self.top = literals.iter().fold(self.top, |top, literal| top.max(literal.abs()));
        self
    }

    fn finish(self, py: Python<'_>) -> PyResult<Encoded<'_>> {
        self.fault.map_or_else(|| Ok((as_lists(py, &self.cnf)?, self.top)), Err)
    }
}

impl Sink for Collector {
    fn fresh(&mut self) -> i32 {
        self.top = self.top.saturating_add(1);
        self.top
    }

    fn add(&mut self, clause: &[i32]) {
        if self.fault.is_none() {
            self.fault = self.cnf.push(clause).map_err(bad_literal).err();
        }
    }
}

#[pyfunction]
pub fn at_most<'py>(
    literals: &Bound<'py, PyAny>,
    bound: usize,
    top: &Bound<'py, PyAny>,
    is_modulo: bool,
) -> PyResult<Encoded<'py>> {
    let literals = convert::literals(literals, "the literals")?;
    let mut collector = Collector::new(top, literals.len() * bound.clamp(1, 32))?.above(&literals);
    let encode = if is_modulo { encode_at_most_modulo } else { encode_at_most };
    encode(bound, &literals, &mut collector);
    collector.finish(top.py())
}

/// One count, which can grow.
#[pyclass(module = "satcore._core")]
pub struct Totalizer {
    tree: encode::Totalizer,
    root: Count,
}

#[pymethods]
impl Totalizer {
    #[new]
    fn new(literals: &Bound<'_, PyAny>) -> PyResult<Self> {
        let literals = convert::literals(literals, "the literals")?;
        if literals.is_empty() {
            return Err(PyValueError::new_err("a totalizer needs a literal"));
        }
        let mut tree = encode::Totalizer::default();
        Ok(Self { root: tree.count(&literals), tree })
    }

    /// Counts the inputs of `other` too, from now on.
    fn absorb(&mut self, other: &Self) {
        let theirs = self.tree.adopt(&other.tree, other.root);
        self.root = self.tree.join(self.root, theirs);
    }

    /// The literals for at least 1 to `most` inputs, and the clauses that these still needed.
    fn outputs<'py>(
        &mut self,
        most: usize,
        top: &Bound<'py, PyAny>,
    ) -> PyResult<(Vec<i32>, Encoded<'py>)> {
        let size = self.tree.size(self.root);
        let mut collector = Collector::new(top, size * most.min(size))?;
        let output = |k| self.tree.at_least(self.root, k, &mut collector);
        Ok(((1..=most.min(size)).map(output).collect(), collector.finish(top.py())?))
    }
}
