//! Writing WCNF as since 2022. Names go in comments, as in DIMACS.

use std::io::{self, ErrorKind, Write};

use num_bigint::{BigInt, Sign};

use crate::base::Control;
use crate::formats::clauses::write_list;
use crate::formats::comments;
use crate::formats::instance::Instance;
use crate::io::polled;

/// Writes `instance` so that [`read`](super::read) gives the same models the same values. Defined
/// variables become ordinary ones. Constraints, `max:` and a negative constant are `InvalidInput`.
pub fn write(instance: &Instance, sink: &mut dyn Write, control: &mut Control) -> io::Result<()> {
    let (out, cnf) = (&mut polled(sink, control), &instance.problem.cnf);
    let objective = instance.objective.as_ref().filter(|objective| {
        objective.constant.sign() != Sign::Minus
            && !instance.maximize
            && instance.problem.constraints.is_empty()
    });
    let Some(objective) = objective else {
        let cause = "WCNF holds only clauses, and a cost to minimise that is never negative";
        return Err(io::Error::new(ErrorKind::InvalidInput, cause));
    };
    let constant = (objective.constant != BigInt::ZERO).then_some((&objective.constant, &[][..]));
    let soft = objective.soft().chain(constant);
    comments::write(out, 'c', "", &instance.names)?;
    // As the MaxSAT Evaluation writes them. They tell a file of soft clauses from DIMACS, and a
    // whole file from a part.
    writeln!(out, "c{{\nc \"nvars\": {},", cnf.num_vars())?;
    writeln!(out, "c \"nhards\": {},", cnf.len())?;
    writeln!(out, "c \"nsofts\": {}\nc}}", soft.clone().count())?;
    cnf.clauses().try_for_each(|clause| write_list(out, "h ", clause))?;
    for (weight, clause) in soft {
        write!(out, "{weight}")?;
        write_list(out, " ", clause)?;
    }
    out.flush()
}
