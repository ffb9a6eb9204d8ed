//! Questions that take many calls of one incremental solver.

mod backbone;
mod explanations;
mod groups;
mod hitting;
mod minimal_core;
mod minimal_cover;
mod oracle;
mod primes;
mod rotation;
mod smallest_core;
mod varied;
mod wander;

use rustc_hash::FxHashMap;

pub use backbone::backbone;
pub(crate) use backbone::collect_backbone;
pub use explanations::{Cores, Corrections};
pub use minimal_core::minimal_core;
pub use minimal_cover::{CoverError, cover_of_clauses, cover_of_table};
pub(crate) use oracle::{Oracle, Reply};
pub use smallest_core::smallest_core;
pub use varied::varied_models;

use crate::base::{Control, Shortage, Stopped};
use crate::problem::Cnf;

/// The clauses over variables without gaps, and the old number of each new variable.
fn renumber(cnf: &Cnf, control: &mut Control) -> Result<(Cnf, Vec<i32>), Stopped> {
    control.require(Shortage::probe(16 * cnf.num_bytes()))?;
    let (mut dense, mut originals, mut numbers) = (Cnf::new(), vec![0], FxHashMap::default());
    let mut literals = Vec::new();
    for clause in cnf.clauses() {
        control.spend(8)?;
        literals.clear();
        for &literal in clause {
            let number = *numbers.entry(literal.abs()).or_insert_with(|| {
                originals.push(literal.abs());
                originals.len() as i32 - 1
            });
            literals.push(number * literal.signum());
        }
        dense.push(&literals).expect("there are no more variables than before");
    }
    Ok((dense, originals))
}
