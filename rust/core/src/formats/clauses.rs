//! What DIMACS and WCNF share: the counts in the `p` line, and clauses that end with 0.

use std::io::{self, Write};

use crate::io::{Line, ReadError, Token, quote};
use crate::problem::MAX_VARIABLE;

/// Reads the number of variables and the number of clauses.
pub(super) fn read_counts(line: &mut Line) -> Result<(u32, u64), ReadError> {
    let Token::Number(variables @ 0..) = line.token() else {
        return Err(line.expected("the number of variables").into());
    };
    if variables > MAX_VARIABLE.into() {
        return Err(too_many_variables(line));
    }
    match line.token() {
        Token::Number(clauses @ 0..) => Ok((variables as u32, clauses as u64)),
        _ => Err(line.expected("the number of clauses").into()),
    }
}

/// The error for the last token, a variable number or count.
#[cold]
pub(super) fn too_many_variables(line: &Line) -> ReadError {
    let number = quote(line.spelling());
    line.place().limit(format!("{number} is above the limit of {MAX_VARIABLE} variables"))
}

/// A line of `prefix`, the numbers and a 0.
#[inline(always)]
pub(super) fn write_list(
    out: &mut impl Write,
    prefix: &str,
    numbers: &[impl itoa::Integer],
) -> io::Result<()> {
    out.write_all(prefix.as_bytes())?;
    for &number in numbers {
        out.write_all(itoa::Buffer::new().format(number).as_bytes())?;
        out.write_all(b" ")?;
    }
    out.write_all(b"0\n")
}
