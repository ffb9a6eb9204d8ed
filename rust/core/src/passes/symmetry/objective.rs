//! Symmetries that keep a problem and its objective, and the order that they allow among its literals.

use std::collections::BTreeMap;

use super::search::order_first;
use crate::base::{Meter, Stopped};
use crate::problem::{BigInt, Cnf, Cost, Problem};
use crate::reason::formula::Formula;

/// What a symmetry must keep of a literal.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Colour<'a> {
    Wish(Cost),
    Bound(&'a BigInt),
    Weight(&'a BigInt),
}

/// Binary clauses on the `wishes` that some cheapest model satisfies. The problem has no natives
/// and no unit clause, and a false wish costs its weight.
pub fn order_interchangeable(
    problem: &Problem,
    wishes: &[i32],
    weights: &[Cost],
    meter: &mut Meter,
) -> Result<Vec<[i32; 2]>, Stopped> {
    let mut cnf = Cnf::clone(&problem.cnf);
    let mut coloured =
        Vec::from_iter(wishes.iter().zip(weights).map(|x| (*x.0, Colour::Wish(*x.1))));
    // A constraint is drawn as a clause for each of its weights, with a literal for that and its own.
    for constraint in problem.constraints.iter() {
        let own = cnf.num_vars() as i32 + 1;
        coloured.push((own, Colour::Bound(constraint.bound())));
        for (class, terms) in (own + 1..).zip(constraint.terms().chunk_by(|a, b| a.0 == b.0)) {
            coloured.push((class, Colour::Weight(&terms[0].0)));
            let clause = Vec::from_iter(terms.iter().map(|term| term.1).chain([own, class]));
            cnf.push(&clause).map_err(|_| Stopped)?;
        }
    }
    if problem.cnf.clauses().any(|x| x.len() < 2)
        || problem.constraints.iter().any(|x| x.terms().is_empty())
    {
        return Ok(Vec::new());
    }
    let formula = Formula::new(&cnf, meter)?;
    let mut classes = BTreeMap::<_, Vec<_>>::new();
    for (literal, colour) in coloured {
        classes.entry(colour).or_default().extend(formula.numbering.find(literal));
    }
    let first = Vec::from_iter(wishes.iter().filter_map(|&wish| formula.numbering.find(wish)));
    let pairs = order_first(&formula, &Vec::from_iter(classes.into_values()), &first, meter)?;
    let outer = |literal| formula.numbering.outer(literal);
    Ok(pairs.into_iter().map(|(base, image)| [-outer(base), outer(image)]).collect())
}
