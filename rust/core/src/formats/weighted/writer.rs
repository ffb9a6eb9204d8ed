//! Writing WCNF as since 2022, and OPB. Names go in comments, as in DIMACS.

use std::io::{self, ErrorKind, Write};

use num_bigint::{BigInt, BigUint, Sign};
use rustc_hash::FxHashSet;

use super::{Document, Format};
use crate::base::Control;
use crate::formats::dimacs::{FORMAT_VERSION, WriteError, spell};
use crate::problem::Problem;

const BUFFER_SIZE: usize = 1 << 16;

/// Writes `document` so that [`read`](super::read) gives the same models the same values. Defined
/// variables become ordinary ones.
///
/// WCNF has no constraints, no `max:` and no negative constant: those are `InvalidInput`. OPB has
/// no constant and no empty sum, so they cost one more variable, which is true.
pub fn write(
    document: &Document,
    format: Format,
    sink: &mut dyn Write,
    control: &mut Control,
) -> Result<(), WriteError> {
    let mut writer = Writer { sink, control, buffer: Vec::new() };
    match format {
        Format::Wcnf => writer.write_wcnf(document)?,
        Format::Opb => writer.write_opb(document)?,
    }
    writer.drain()
}

struct Writer<'a, 'c> {
    sink: &'a mut dyn Write,
    control: &'a mut Control<'c>,
    buffer: Vec<u8>,
}

impl Writer<'_, '_> {
    fn write_wcnf(&mut self, document: &Document) -> Result<(), WriteError> {
        let cnf = &document.problem.cnf;
        let objective = document.objective.as_ref().filter(|objective| {
            objective.constant.sign() != Sign::Minus
                && !document.maximize
                && document.problem.constraints.is_empty()
        });
        let Some(objective) = objective else {
            let cause = "WCNF holds only clauses, and a cost to minimise that is never negative";
            return Err(io::Error::new(ErrorKind::InvalidInput, cause).into());
        };
        let constant =
            (objective.constant != BigInt::ZERO).then_some((&objective.constant, &[][..]));
        let soft = objective.soft().chain(constant);
        self.write_names('c', document)?;
        // As the MaxSAT Evaluation writes them. They tell a file of soft clauses from DIMACS, and a
        // whole file from a part.
        writeln!(self.buffer, "c{{\nc \"nvars\": {},", cnf.num_vars())?;
        writeln!(self.buffer, "c \"nhards\": {},", cnf.len())?;
        writeln!(self.buffer, "c \"nsofts\": {}\nc}}", soft.clone().count())?;
        for clause in cnf.clauses() {
            self.buffer.push(b'h');
            self.end_clause(clause)?;
        }
        for (weight, clause) in soft {
            write!(self.buffer, "{weight}")?;
            self.end_clause(clause)?;
        }
        Ok(())
    }

    fn end_clause(&mut self, clause: &[i32]) -> Result<(), WriteError> {
        for &literal in clause {
            self.buffer.push(b' ');
            self.buffer.extend_from_slice(itoa::Buffer::new().format(literal).as_bytes());
        }
        self.end_line(" 0")
    }

    fn write_opb(&mut self, document: &Document) -> Result<(), WriteError> {
        let (cnf, constraints) = (&document.problem.cnf, &document.problem.constraints);
        let (mut terms, mut constant) = (Vec::new(), BigInt::ZERO);
        if let Some(objective) = &document.objective {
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
        write!(self.buffer, "* #variable= {variables} #constraint= {count} #equal= 0")?;
        write!(self.buffer, " intsize= {}", integer_size(&document.problem, &terms))?;
        let products = terms.iter().filter(|term| term.1.len() > 1).map(|term| &term.1);
        let products = FxHashSet::from_iter(products);
        if !products.is_empty() {
            let size: usize = products.iter().map(|factors| factors.len()).sum();
            write!(self.buffer, " #product= {} sizeproduct= {size}", products.len())?;
        }
        self.end_line("")?;
        self.write_names('*', document)?;
        if document.objective.is_some() {
            self.buffer.extend_from_slice(if document.maximize { b"max: " } else { b"min: " });
            for (weight, factors) in terms {
                write!(self.buffer, "{:+} ", if document.maximize { -weight } else { weight })?;
                for factor in factors {
                    write!(self.buffer, "{}x{} ", if factor < 0 { "~" } else { "" }, factor.abs())?;
                }
            }
            self.end_line(";")?;
        }
        if needs_filler && !has_truth {
            self.end_line("+1 x1 >= 0 ;")?;
        }
        let one = BigInt::from(1);
        for clause in cnf.clauses().chain(has_truth.then_some(&[truth][..])) {
            self.write_constraint(&mut clause.iter().map(|&literal| (&one, literal)), &one, truth)?;
        }
        constraints.iter().try_for_each(|constraint| {
            let mut terms = constraint.terms().iter().map(|term| (&term.0, term.1));
            self.write_constraint(&mut terms, constraint.bound(), truth)
        })
    }

    /// Without `~`, which the strict dialect allows only in products.
    fn write_constraint(
        &mut self,
        terms: &mut dyn ExactSizeIterator<Item = (&BigInt, i32)>,
        bound: &BigInt,
        truth: i32,
    ) -> Result<(), WriteError> {
        let mut bound = bound.clone();
        if terms.len() == 0 {
            write!(self.buffer, "+0 x{truth} ")?;
        }
        for (weight, literal) in terms {
            if literal < 0 {
                bound -= weight;
            }
            let sign = if literal < 0 { '-' } else { '+' };
            write!(self.buffer, "{sign}{weight} x{} ", literal.abs())?;
        }
        self.end_line(&format!(">= {bound} ;"))
    }

    fn write_names(&mut self, comment: char, document: &Document) -> Result<(), WriteError> {
        if !document.names.is_empty() {
            writeln!(self.buffer, "{comment} satcore format {FORMAT_VERSION}")?;
        }
        let mut names = document.names.iter();
        names.try_for_each(|(number, name)| {
            self.end_line(&format!("{comment} {number} {}", spell(name)))
        })
    }

    fn end_line(&mut self, text: &str) -> Result<(), WriteError> {
        self.buffer.extend_from_slice(text.as_bytes());
        self.buffer.push(b'\n');
        if self.buffer.len() < BUFFER_SIZE { Ok(()) } else { self.drain() }
    }

    fn drain(&mut self) -> Result<(), WriteError> {
        self.control.check().map_err(|_| WriteError::Stopped)?;
        self.sink.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(())
    }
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
