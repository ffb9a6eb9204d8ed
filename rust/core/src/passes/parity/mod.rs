//! Gaussian elimination on recovered XOR constraints, one connected component at a time.

mod twins;

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Finding;
use super::refutation::Refutation;
use crate::base::{Lists, Lit, Meter, Options, Stopped, UnionFind, Var};
use crate::problem::Cnf;
use crate::reason::formula::Formula;
use crate::reason::xor::Matrix;
use crate::reason::xor::recover::{Xors, recover};

/// Components that need more than these 32 MiB are left alone.
const MAX_MATRIX_BITS: usize = 1 << 28;

pub fn solve(
    cnf: &Cnf,
    formula: &Formula,
    options: &Options,
    meter: &mut Meter,
) -> Result<Option<Finding>, Stopped> {
    if let Some(finding) = eliminate(cnf, formula, meter)? {
        return Ok(Some(finding));
    }
    let spare = if options.twins { twins::spare_literals(formula, meter)? } else { Vec::new() };
    options.credit(|all| &all.twins, spare.len());
    if spare.is_empty() {
        return Ok(None);
    }
    let restored = formula.with_units(&spare, meter)?;
    if restored.is_refuted() {
        return Ok(Some(Finding::Contradiction));
    }
    // The spare literals do not follow from the formula, so neither does what they lead to.
    Ok(match eliminate(cnf, &restored, meter)? {
        Some(Finding::Refuted(_)) => Some(Finding::Contradiction),
        finding => finding.filter(|finding| matches!(finding, Finding::Model(_))),
    })
}

fn eliminate(cnf: &Cnf, formula: &Formula, meter: &mut Meter) -> Result<Option<Finding>, Stopped> {
    let xors = recover(&formula.clauses, meter)?;
    let mut solution = Solution::new(formula, &xors);
    let mut column_of = vec![None; formula.num_vars()];
    for component in components(formula, &xors, meter)?.iter().filter(|rows| !rows.is_empty()) {
        let mut variables = Vec::new();
        let mut column = |&var: &Var| {
            *column_of[var.index()].get_or_insert_with(|| {
                variables.push(var);
                variables.len() - 1
            })
        };
        let given = component.iter().map(|&row| (&xors.variables[row], xors.is_odd[row]));
        let rows = given.clone().map(|(vars, odd)| (vars.iter().map(&mut column).collect(), odd));
        let rows = Vec::from_iter(rows);
        meter.spend(component.len() + variables.len())?;
        if component.len().saturating_mul(variables.len()) > MAX_MATRIX_BITS {
            continue;
        }
        let Some(matrix) = Matrix::solved(variables.len(), &rows, meter)? else {
            let name = |var: &Var| formula.numbering.outer(var.positive());
            let equations = given.map(|(vars, odd)| (vars.iter().map(name).collect(), odd));
            return Ok(Some(Finding::Refuted(Refutation::Parity(equations.collect()))));
        };
        solution.read(&matrix, &variables, meter)?;
    }
    Ok(match formula.checked_model(cnf, &solution.values) {
        Some(model) => Some(Finding::Model(model)),
        None => (!solution.implied.is_empty()).then_some(Finding::Implied(solution.implied)),
    })
}

/// The constraints, grouped by shared variables. Some groups are empty.
fn components(formula: &Formula, xors: &Xors, meter: &mut Meter) -> Result<Lists<usize>, Stopped> {
    meter.scan(formula.num_vars() + xors.variables.items().len())?;
    let mut sets = UnionFind::new(formula.num_vars());
    for pair in xors.variables.iter().flat_map(|variables| variables.windows(2)) {
        sets.join(pair[0].index(), pair[1].index());
    }
    let roots: Vec<usize> = xors.variables.iter().map(|row| sets.set_of(row[0].index())).collect();
    meter.group(formula.num_vars(), roots.iter().copied().zip(0..))
}

/// What the reduced systems say.
struct Solution<'a> {
    formula: &'a Formula,
    /// The solution in which all free variables are false.
    values: Vec<bool>,
    implied: Cnf,
    /// Variables that binary clauses already tie together.
    equivalent: UnionFind,
}

impl<'a> Solution<'a> {
    fn new(formula: &'a Formula, xors: &Xors) -> Self {
        let mut equivalent = UnionFind::new(formula.num_vars());
        for pair in xors.variables.iter().filter(|variables| variables.len() == 2) {
            equivalent.join(pair[0].index(), pair[1].index());
        }
        Self { formula, values: vec![false; formula.num_vars()], implied: Cnf::new(), equivalent }
    }

    fn read(
        &mut self,
        matrix: &Matrix,
        variables: &[Var],
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        let mut literal_of_sum = FxHashMap::default();
        for (pivot, free, is_odd) in matrix.rows() {
            self.values[variables[pivot].index()] = is_odd;
            // This literal equals the sum of the row's free variables.
            let lit = variables[pivot].with_value(!is_odd);
            let free: Vec<Var> = free.map(|column| variables[column]).collect();
            meter.spend(4 + free.len() / 2)?;
            match free[..] {
                [] => self.imply(&[!lit]),
                [other] => self.equate(lit, other.positive()),
                _ => match literal_of_sum.entry(free) {
                    Entry::Occupied(entry) => self.equate(lit, *entry.get()),
                    Entry::Vacant(entry) => _ = entry.insert(lit),
                },
            }
        }
        Ok(())
    }

    fn equate(&mut self, first: Lit, second: Lit) {
        if self.equivalent.join(first.var().index(), second.var().index()) {
            self.imply(&[first, !second]);
            self.imply(&[!first, second]);
        }
    }

    fn imply(&mut self, clause: &[Lit]) {
        let clause: Vec<i32> =
            clause.iter().map(|&lit| self.formula.numbering.outer(lit)).collect();
        self.implied.push(&clause).expect("the variables are the formula's");
    }
}
