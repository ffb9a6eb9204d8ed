//! What a FlatZinc file says, and how it wants a solution written.

use std::collections::BTreeMap;

use crate::io::Diagnostic;
use crate::problem::arithmetic::{Arithmetic, TRUE};
use crate::problem::{Model, Objective, Problem};

#[derive(Clone, Default)]
pub struct Instance {
    pub problem: Problem,
    /// What to minimise, unless any solution will do.
    pub objective: Option<Objective>,
    /// Whether the file says `maximize`, so that its values are the negated costs.
    pub maximize: bool,
    /// What to tell the user about an integer, by name, if no bounds follow for it.
    pub unbounded: BTreeMap<u32, Diagnostic>,
    /// If the objective may be as bad as it likes, a rule that it is not. This cuts off only the
    /// worst solutions, so an optimum with it is one without. But a refutation with it is none.
    pub cutoff: Option<Arithmetic>,
    pub(super) outputs: Vec<Output>,
}

/// A variable or an array that is part of a solution.
#[derive(Clone)]
pub(super) struct Output {
    pub name: String,
    /// The first and last index of each dimension. A variable has none.
    pub ranges: Vec<(i64, i64)>,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cell {
    Literal(i32),
    Constant(i64),
    /// With its place among the expressions.
    Integer {
        name: u32,
        place: u32,
    },
}

impl Cell {
    fn text(self, model: &Model) -> String {
        match self {
            Self::Literal(literal) if literal.abs() == TRUE => (literal > 0).to_string(),
            Self::Literal(literal) => model.holds(literal).to_string(),
            Self::Constant(number) => number.to_string(),
            Self::Integer { name, .. } => model.number(name).to_string(),
        }
    }
}

impl Instance {
    /// A line for each output variable and array, as MiniZinc reads them.
    pub fn solution(&self, model: &Model) -> String {
        let line = |Output { name, ranges, cells }: &Output| {
            let values = Vec::from_iter(cells.iter().map(|cell| cell.text(model))).join(", ");
            let shape =
                String::from_iter(ranges.iter().map(|(low, high)| format!("{low}..{high}, ")));
            match ranges.len() {
                0 => format!("{name} = {values};\n"),
                dimensions => format!("{name} = array{dimensions}d({shape}[{values}]);\n"),
            }
        };
        self.outputs.iter().map(line).collect()
    }
}
