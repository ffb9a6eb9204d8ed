//! One worker's part in cube and conquer.

use std::sync::Arc;

use crate::cdcl::{Options, Solver};
use crate::structure::is_unstructured;
use crate::{Cnf, Control, Outcome, ProofWriter, SolveError, Stats, Stopped, dpll};

/// Solves one formula under one cube after another.
///
/// Its proof has only lemmas that follow by unit propagation, among them each negated core, so
/// [`join`](crate::check::join) can put it together with those of other workers.
pub struct CubeSolver(Conqueror);

enum Conqueror {
    Learning(Solver),
    LookAhead { cnf: Arc<Cnf>, proof: Option<ProofWriter> },
}

impl CubeSolver {
    /// Takes look-ahead for a formula that looks random, and CDCL for any other.
    pub fn auto(
        cnf: Arc<Cnf>,
        options: Options,
        proof: Option<ProofWriter>,
        control: &mut Control,
    ) -> Result<Self, Stopped> {
        match is_unstructured(&cnf) {
            true => Ok(Self::look_ahead(cnf, proof)),
            false => Self::learning(&cnf, options, proof, control),
        }
    }

    /// CDCL, which keeps what it learns from cube to cube.
    pub fn learning(
        cnf: &Cnf,
        options: Options,
        proof: Option<ProofWriter>,
        control: &mut Control,
    ) -> Result<Self, Stopped> {
        let mut solver = match proof {
            Some(proof) => Solver::with_proof(options, proof),
            None => Solver::new(options),
        };
        solver.add_cnf(cnf, control)?;
        Ok(Self(Conqueror::Learning(solver)))
    }

    /// DPLL with look-ahead, which starts afresh for each cube.
    pub fn look_ahead(cnf: Arc<Cnf>, proof: Option<ProofWriter>) -> Self {
        Self(Conqueror::LookAhead { cnf, proof })
    }

    /// Adds the work of this call to `stats`.
    pub fn solve(
        &mut self,
        cube: &[i32],
        control: &mut Control,
        stats: &mut Stats,
    ) -> Result<Outcome, SolveError> {
        match &mut self.0 {
            Conqueror::Learning(solver) => {
                let before = solver.stats();
                let outcome = solver.solve(cube, control);
                stats.absorb(&solver.stats().since(&before));
                outcome
            }
            Conqueror::LookAhead { cnf, proof } => {
                dpll::solve(cnf, cube, dpll::Options::default(), proof.as_mut(), control, stats)
            }
        }
    }
}
