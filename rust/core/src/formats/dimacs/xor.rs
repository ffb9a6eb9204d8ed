//! Expanding `x` lines, each of which says that an odd number of its literals hold.

use crate::io::ReadError;
use crate::problem::{Cnf, MAX_VARIABLE};

/// Pieces of four take eight clauses for two inputs: as few as pieces of three, with half as many
/// new variables.
const PIECE: usize = 4;

/// Appends clauses for the XOR of `literals`. New variables follow `cnf.num_vars()`, and the clauses
/// that define one come before those that use it.
pub(super) fn expand(literals: &[i32], cnf: &mut Cnf) -> Result<(), ReadError> {
    let mut piece = Vec::with_capacity(PIECE);
    for (index, &literal) in literals.iter().enumerate() {
        if piece.len() == PIECE - 1 && index + 1 < literals.len() {
            if cnf.num_vars() == MAX_VARIABLE {
                return Err(ReadError::Limit(format!(
                    "the 'x' lines need variables above the limit of {MAX_VARIABLE}"
                )));
            }
            let sum = cnf.num_vars() as i32 + 1;
            piece.push(-sum);
            forbid_even(&piece, cnf);
            piece.clear();
            piece.push(sum);
        }
        piece.push(literal);
    }
    forbid_even(&piece, cnf);
    Ok(())
}

fn forbid_even(literals: &[i32], cnf: &mut Cnf) {
    let mut clause = [0; PIECE];
    for holding in (0u32..1 << literals.len()).filter(|bits| bits.count_ones() % 2 == 0) {
        for (index, &literal) in literals.iter().enumerate() {
            clause[index] = if holding >> index & 1 == 1 { -literal } else { literal };
        }
        cnf.push(&clause[..literals.len()]).expect("the literals were checked");
    }
}
