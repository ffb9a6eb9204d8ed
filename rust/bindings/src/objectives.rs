//! Objectives, and the files that have them.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use satcore::formats::{Format, Instance, opb, wcnf};
use satcore::problem::arithmetic::Span;
use satcore::problem::{self, BigInt, Constraint, MAX_VARIABLE};

use crate::answer::Assignment;
use crate::clauses::Clauses;
use crate::constraints::{Constraints, Weight};
use crate::convert;
use crate::files::{Flaw, flaw};
use crate::integers::Numbers;
use crate::outputs::save;

const NAMES_A_LINE: u32 = 10;

/// A constant, plus the weight of each soft clause that is false.
#[pyclass(module = "satcore._core", frozen, from_py_object)]
#[derive(Clone)]
pub struct Objective {
    pub inner: Arc<problem::Objective>,
    /// The largest variable that is not private.
    #[pyo3(get)]
    pub num_vars: u32,
}

impl From<problem::Objective> for Objective {
    fn from(objective: problem::Objective) -> Self {
        let variables = objective.soft().flat_map(|soft| soft.1).map(|each| each.unsigned_abs());
        let num_vars = variables.filter(|&variable| variable <= MAX_VARIABLE).max().unwrap_or(0);
        Self { inner: Arc::new(objective), num_vars }
    }
}

#[pymethods]
impl Objective {
    /// A 0 ends each clause in `literals`, which may be private. Each integer has four `prices`:
    /// its weight, its name, and its least and greatest value.
    #[new]
    #[pyo3(signature = (constant, weights, literals, prices=Numbers(Vec::new())))]
    fn new(
        constant: BigInt,
        #[pyo3(from_py_with = convert::list)] weights: Vec<Weight>,
        #[pyo3(from_py_with = convert::list)] literals: Vec<i32>,
        prices: Numbers,
    ) -> PyResult<Self> {
        let mut objective = problem::Objective::default();
        objective.constant = constant;
        let mut clauses = literals.split(|&literal| literal == 0);
        for weight in weights.into_iter().map(BigInt::from) {
            let clause = clauses.next().filter(|_| weight >= BigInt::ZERO);
            let misfit = || PyValueError::new_err("each weight needs a clause, and is 0 or more");
            objective.add_soft(weight, clause.ok_or_else(misfit)?);
        }
        for &[weight, name, low, high] in prices.0.as_chunks().0 {
            objective.add_number(weight, name.try_into()?, Span(low, high));
        }
        Ok(objective.into())
    }

    /// The number of false clauses.
    #[staticmethod]
    fn violations(clauses: &Clauses) -> Self {
        let mut objective = problem::Objective::default();
        clauses.cnf.clauses().for_each(|clause| objective.add_soft(1.into(), clause));
        objective.into()
    }

    #[getter]
    fn constant(&self) -> BigInt {
        self.inner.constant.clone()
    }

    fn soft(&self) -> Vec<(BigInt, Vec<i32>)> {
        self.inner.soft().map(|(weight, clause)| (weight.clone(), clause.to_vec())).collect()
    }
}

/// What a WCNF, OPB or WBO file says.
#[pyclass(module = "satcore._core", frozen)]
pub struct WeightedDocument {
    file: Instance,
    #[pyo3(get)]
    objective: Option<Objective>,
    #[pyo3(get)]
    is_opb: bool,
}

impl WeightedDocument {
    pub fn new(mut file: Instance, format: Format) -> Self {
        let objective = file.objective.take().map(Objective::from);
        Self { file, objective, is_opb: format == Format::Opb }
    }
}

/// Literals, their weights, and the least weight of the true ones.
type Row = (Vec<i32>, Vec<BigInt>, BigInt);

fn row(constraint: &Constraint) -> Row {
    let weights = constraint.terms().iter().map(|term| term.0.clone());
    (constraint.literals().collect(), weights.collect(), constraint.bound().clone())
}

#[pymethods]
impl WeightedDocument {
    /// The defined variables are auxiliary.
    #[getter]
    fn clauses(&self) -> Clauses {
        Clauses { cnf: self.file.problem.cnf.clone(), num_visible: self.file.num_visible() }
    }

    #[getter]
    fn constraints(&self) -> Constraints {
        Constraints(self.file.problem.constraints.clone(), Vec::new())
    }

    /// What the objective's weights were multiplied by to make them whole.
    #[getter]
    fn scale(&self) -> BigInt {
        self.file.scale.clone().map_or(1.into(), BigInt::from)
    }

    #[getter]
    fn maximize(&self) -> bool {
        self.file.maximize
    }

    #[getter]
    fn names(&self) -> &BTreeMap<u32, String> {
        &self.file.names
    }

    #[getter]
    fn spells_names(&self) -> bool {
        self.file.spells_names
    }

    /// Why the hard clauses cannot be counted.
    #[getter]
    fn weight_fault(&self) -> Option<Flaw> {
        self.file.count_fault.as_ref().map(flaw)
    }

    #[getter]
    fn warnings(&self) -> Vec<Flaw> {
        self.file.warnings.iter().map(flaw).collect()
    }

    fn holds(&self, assignment: &Assignment) -> bool {
        self.file.problem.holds(&assignment.0)
    }

    /// The file's own variables that occur in a statement, in increasing order.
    fn used_variables(&self) -> Vec<u32> {
        let problem = &self.file.problem;
        let weighted = problem.constraints.iter().chain(&self.file.definitions);
        let soft = self.objective.iter().flat_map(|objective| objective.inner.soft());
        let literals = (problem.cnf.literals().iter().chain(soft.flat_map(|soft| soft.1)).copied())
            .chain(weighted.flat_map(Constraint::literals));
        let mut used = Vec::from_iter(literals.map(i32::unsigned_abs));
        used.retain(|&variable| variable <= self.file.num_visible());
        used.sort_unstable();
        used.dedup();
        used
    }

    /// The `v` lines of OPB for the variables from `start` up to but without `end`.
    fn value_lines(&self, assignment: &Assignment, start: u32, end: u32) -> String {
        let mut text = String::new();
        for variable in start..end {
            if (variable - start).is_multiple_of(NAMES_A_LINE) {
                text.push_str(if variable == start { "v" } else { "\nv" });
            }
            text.push_str(if assignment.0.holds(variable as i32) { " " } else { " -" });
            match self.file.names.get(&variable).filter(|_| self.file.spells_names) {
                Some(name) if name.starts_with('-') || name.contains(char::is_whitespace) => {
                    text.extend(["\"", name, "\""]);
                }
                Some(name) => text.push_str(name),
                None => text.extend(["x", itoa::Buffer::new().format(variable)]),
            }
        }
        text
    }

    /// What the auxiliary variables stand for.
    fn definitions(&self) -> Vec<Row> {
        self.file.definitions.iter().map(row).collect()
    }

    /// The number of clauses, and the constraints, that are not there for the definitions.
    fn stated(&self) -> (usize, Vec<Row>) {
        let (problem, (clauses, constraints)) = (&self.file.problem, self.file.defining);
        let stated = &problem.constraints[..problem.constraints.len() - constraints];
        (problem.cnf.len() - clauses, stated.iter().map(row).collect())
    }
}

/// Writes OPB or WCNF to `path`, completely or not at all.
#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "they are the parts of a file")]
pub fn write_weighted(
    py: Python<'_>,
    path: PathBuf,
    is_opb: bool,
    clauses: &Clauses,
    constraints: &Constraints,
    objective: &Objective,
    maximize: bool,
    names: BTreeMap<u32, String>,
) -> PyResult<()> {
    let (problem, objective) = (constraints.beside(clauses)?, Some((*objective.inner).clone()));
    let instance = Instance { problem, objective, maximize, names, ..Instance::default() };
    let write = if is_opb { opb::write } else { wcnf::write };
    save(py, &path, true, |output, control| write(&instance, output, control))
}
