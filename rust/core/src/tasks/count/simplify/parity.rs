//! Solving systems of XOR constraints before the search, which could neither satisfy nor split them.
//!
//! Each equation of the reduced system defines one variable by variables that no equation defines.

use rustc_hash::FxHashSet;

use crate::base::{Lists, Lit, Meter, Stopped, Var};
use crate::reason::xor::{Matrix, Survey, System};
use crate::tasks::count::problem::{Problem, normalized};

const MIN_EQUATIONS: usize = if cfg!(test) { 2 } else { 8 };
const MAX_BITS: usize = 1 << 24;
/// Sparse systems may split well as they are, and would become this much longer.
const MAX_GROWTH: usize = 2;

pub fn solve_equations(problem: &mut Problem, meter: &mut Meter) -> Result<(), Stopped> {
    let clauses = problem.clauses.iter().filter(|clause| !clause.is_empty());
    let clauses: Lists<Lit> = clauses.map(Vec::as_slice).collect();
    let is_shared = &vec![false; problem.num_vars()];
    let survey =
        Survey { clauses: &clauses, num_others: 0, is_shared, min_equations: MIN_EQUATIONS };
    let systems = survey.systems(meter)?;
    if systems.is_empty() {
        return Ok(());
    }
    // The clauses of each variable that are not part of an XOR, as far as their number tells.
    let mut burdens = vec![0; problem.num_vars()];
    let same_variables =
        |a: &&[Lit], b: &&[Lit]| a.iter().map(|l| l.var()).eq(b.iter().map(|l| l.var()));
    let mut sorted: Vec<&[Lit]> = clauses.iter().collect();
    sorted.sort_unstable_by(|a, b| a.iter().map(|l| l.var()).cmp(b.iter().map(|l| l.var())));
    for group in sorted
        .chunk_by(same_variables)
        .filter(|group| (2 * group.len()).ilog2() as usize != group[0].len() || group.len() == 1)
    {
        group[0].iter().for_each(|literal| burdens[literal.var().index()] += group.len());
    }
    let (mut replaced, mut added) = (FxHashSet::default(), Vec::new());
    for system in systems.into_iter().filter(|s| s.variables.len() * s.equations.len() <= MAX_BITS)
    {
        let System { variables, mut equations, links, heads } = system;
        // Early columns get defined: hidden variables, and then those that little else constrains.
        let mut order: Vec<usize> = (0..variables.len()).collect();
        order.sort_by_key(|&place| {
            (problem.shown[variables[place].index()], burdens[variables[place].index()])
        });
        let mut columns = vec![0; order.len()];
        order.iter().enumerate().for_each(|(column, &place)| columns[place] = column);
        equations
            .iter_mut()
            .flat_map(|equation| &mut equation.0)
            .for_each(|place| *place = columns[*place]);
        let Some(matrix) = Matrix::solved(order.len(), &equations, meter)? else {
            problem.clauses = vec![Vec::new()];
            return Ok(());
        };
        let var_of = |column: usize| variables[order[column]];
        let burdened = matrix.rows().filter(|row| burdens[var_of(row.0).index()] > 0);
        let length: usize = equations.iter().map(|equation| equation.0.len()).sum();
        if burdened.map(|row| row.1.count()).sum::<usize>() > MAX_GROWTH * length {
            continue;
        }
        for (column, rest, is_odd) in matrix.rows() {
            define(
                var_of(column).with_value(!is_odd),
                rest.map(var_of).collect(),
                problem,
                &mut added,
            );
            problem.dependent.push(var_of(column));
        }
        problem.dependent.extend(links);
        replaced.extend(heads);
    }
    problem.clauses.retain(|clause| {
        let is_odd = clause.iter().filter(|literal| literal.is_negative()).count() % 2 == 0;
        !replaced.contains(&(clause.iter().map(|literal| literal.var()).collect(), is_odd))
    });
    problem.clauses.extend(added.into_iter().filter_map(normalized));
    meter.spend(clauses.items().len())
}

/// Makes `sum` the XOR of `terms`, by a chain of hidden variables.
fn define(mut sum: Lit, mut terms: Vec<Var>, problem: &mut Problem, clauses: &mut Vec<Vec<Lit>>) {
    while let Some(term) = terms.pop().map(Var::positive) {
        let rest = match terms[..] {
            [] => return clauses.extend([vec![sum, !term], vec![!sum, term]]),
            [only] => only.positive(),
            _ => problem.add_hidden_variable().positive(),
        };
        clauses.extend(
            [[!sum, term, rest], [!sum, !term, !rest], [sum, !term, rest], [sum, term, !rest]]
                .map(Vec::from),
        );
        if terms.len() == 1 {
            return;
        }
        sum = rest;
    }
    clauses.push(vec![!sum]);
}
