//! Writing OPB. Names go in comments, as in DIMACS.

use std::io::{self, Write};

use num_bigint::{BigInt, BigUint};
use rustc_hash::FxHashSet;

use crate::base::Control;
use crate::formats::comments;
use crate::formats::instance::Instance;
use crate::io::polled;
use crate::problem::Problem;

/// Writes `instance` so that [`read`](super::read) gives the same models the same values. Defined
/// variables become ordinary ones. OPB has no constant and no empty sum, so they cost one more
/// variable, which is true.
pub fn write(instance: &Instance, sink: &mut dyn Write, control: &mut Control) -> io::Result<()> {
    let out = &mut polled(sink, control);
    let (cnf, constraints) = (&instance.problem.cnf, &instance.problem.constraints);
    let (mut terms, mut constant) = (Vec::new(), BigInt::ZERO);
    if let Some(objective) = &instance.objective {
        constant = objective.constant.clone();
        for (weight, clause) in objective.soft() {
            match *clause {
                [] => constant += weight,
                // The inverse of `add_term`, for as long as that brings the constant nearer 0.
                [literal] if constant <= -weight => {
                    constant += weight;
                    terms.push((-weight, vec![literal]));
                }
                _ => terms.push((weight.clone(), clause.iter().map(|each| -each).collect())),
            }
        }
    }
    // Only the count of constraints shows that the end is missing, so there must be one.
    let needs_filler = cnf.is_empty() && constraints.is_empty();
    let has_truth = constant != BigInt::ZERO
        || needs_filler && cnf.num_vars() == 0
        || cnf.clauses().any(<[i32]>::is_empty)
        || constraints.iter().any(|constraint| constraint.terms().is_empty());
    let truth = cnf.num_vars() as i32 + 1;
    terms.extend((constant != BigInt::ZERO).then(|| (constant, vec![truth])));

    let variables = cnf.num_vars() + u32::from(has_truth);
    let count = cnf.len() + constraints.len() + usize::from(has_truth || needs_filler);
    write!(out, "* #variable= {variables} #constraint= {count} #equal= 0")?;
    write!(out, " intsize= {}", integer_size(&instance.problem, &terms))?;
    let products = terms.iter().filter(|term| term.1.len() > 1).map(|term| &term.1);
    let products = FxHashSet::from_iter(products);
    if !products.is_empty() {
        let size: usize = products.iter().map(|factors| factors.len()).sum();
        write!(out, " #product= {} sizeproduct= {size}", products.len())?;
    }
    writeln!(out)?;
    comments::write(out, '*', "", &instance.names)?;
    if instance.objective.is_some() {
        out.write_all(if instance.maximize { b"max: " } else { b"min: " })?;
        for (weight, factors) in terms {
            write!(out, "{:+} ", if instance.maximize { -weight } else { weight })?;
            for factor in factors {
                write!(out, "{}x{} ", if factor < 0 { "~" } else { "" }, factor.abs())?;
            }
        }
        writeln!(out, ";")?;
    }
    if needs_filler && !has_truth {
        writeln!(out, "+1 x1 >= 0 ;")?;
    }
    let one = BigInt::from(1);
    for clause in cnf.clauses().chain(has_truth.then_some(&[truth][..])) {
        write_constraint(out, clause.iter().map(|&literal| (&one, literal)), &one, truth)?;
    }
    for constraint in constraints.iter() {
        let terms = constraint.terms().iter().map(|term| (&term.0, term.1));
        write_constraint(out, terms, constraint.bound(), truth)?;
    }
    out.flush()
}

/// Without `~`, which the strict dialect allows only in products.
fn write_constraint<'a>(
    out: &mut impl Write,
    terms: impl ExactSizeIterator<Item = (&'a BigInt, i32)>,
    bound: &BigInt,
    truth: i32,
) -> io::Result<()> {
    let mut bound = bound.clone();
    if terms.len() == 0 {
        write!(out, "+0 x{truth} ")?;
    }
    for (weight, literal) in terms {
        if literal < 0 {
            bound -= weight;
        }
        let sign = if literal < 0 { '-' } else { '+' };
        write!(out, "{sign}{weight} x{} ", literal.abs())?;
    }
    writeln!(out, ">= {bound} ;")
}

/// The bits of the largest sum of a statement's absolute weights and bound, as they are written.
fn integer_size(problem: &Problem, objective: &[(BigInt, Vec<i32>)]) -> u64 {
    let clauses = problem.cnf.clauses().map(|clause| {
        let negated = clause.iter().filter(|&&literal| literal < 0).count();
        clause.len() + negated.abs_diff(1)
    });
    let constraints = problem.constraints.iter().map(|constraint| {
        let terms = constraint.terms().iter();
        let negated: BigInt = terms.clone().filter(|term| term.1 < 0).map(|term| &term.0).sum();
        let total: BigUint = terms.map(|term| term.0.magnitude()).sum();
        total + (constraint.bound() - negated).magnitude()
    });
    // `+1 x1 >= 1` may be added.
    let small = BigUint::from(clauses.max().unwrap_or(0).max(2));
    let objective = objective.iter().map(|term| term.0.magnitude()).sum();
    constraints.chain([small, objective]).map(|sum| sum.bits()).max().unwrap_or(0)
}
