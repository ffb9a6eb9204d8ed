//! Questions that take many calls of one incremental solver.

mod backbone;
mod minimal_core;
mod rotation;

use rustc_hash::FxHashMap;

pub use backbone::backbone;
pub use minimal_core::minimal_core;

use crate::cdcl::{Options, Solver};
use crate::{Cnf, Control, Model, Outcome, Progress, Shortage, Stopped};

/// Clauses handled between two looks at the clock.
const CHECK_INTERVAL: usize = 1 << 12;

/// The clauses over variables without gaps, and the old number of each new variable.
fn renumber(cnf: &Cnf, control: &mut Control) -> Result<(Cnf, Vec<i32>), Stopped> {
    control.require(Shortage::probe(16 * cnf.num_bytes()))?;
    let (mut dense, mut originals, mut numbers) = (Cnf::new(), vec![0], FxHashMap::default());
    let mut literals = Vec::new();
    for (index, clause) in cnf.clauses().enumerate() {
        check_now_and_then(index, control)?;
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

fn check_now_and_then(step: usize, control: &mut Control) -> Result<(), Stopped> {
    if step.is_multiple_of(CHECK_INTERVAL) { control.check(Progress::default()) } else { Ok(()) }
}

/// A solver that is given valid literals only, and writes no proof.
struct Oracle(Solver);

enum Reply {
    Model(Model),
    Core(Vec<i32>),
}

impl Oracle {
    fn new() -> Self {
        Self(Solver::new(Options::default()))
    }

    fn add(&mut self, clause: &[i32]) {
        self.0.add_clause(clause).expect("the literals are valid");
    }

    fn ask(&mut self, assumptions: &[i32], control: &mut Control) -> Result<Reply, Stopped> {
        // Easy calls may end before they look at the clock.
        control.check(Progress { stats: Some(&self.0.stats()), fraction: None })?;
        match self.0.solve(assumptions, control).expect("the literals are valid") {
            Outcome::Sat(model) => Ok(Reply::Model(model)),
            Outcome::Unsat(core) => Ok(Reply::Core(core)),
            Outcome::Unknown => Err(Stopped),
        }
    }
}
