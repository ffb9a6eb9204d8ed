//! `satcore._core`: converts and validates between Python and the engine, and decides nothing.

mod answer;
mod aside;
mod cardinality;
mod clauses;
mod constraints;
mod convert;
mod cores;
mod counts;
mod cubes;
mod errors;
mod files;
mod flatzinc;
mod integers;
mod job;
mod lemmas;
mod listings;
mod objectives;
mod optimize;
#[cfg(unix)]
mod outlet;
mod outputs;
mod proofs;
mod propagator;
mod questions;
mod search;
mod shutdown;
mod solver;
mod spread;
mod traces;
mod tuning;

use satcore::base::HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

// A `Solver` adds clauses without its lock, and counts on the GIL to keep other threads out.
#[pyo3::pymodule(gil_used = true)]
mod _core {
    use pyo3::prelude::*;
    use satcore::base::keep_reserve;

    #[cfg(unix)]
    #[pymodule_export]
    use crate::outlet::Outlet;
    #[pymodule_export]
    use crate::{
        answer::{Answer, Assignment},
        cardinality::{Totalizer, at_most},
        clauses::{Clauses, with_assumptions},
        constraints::Constraints,
        convert::seed,
        cores::{cover_of_clauses, cover_of_table, minimal_core},
        counts::{count_models, lowest_terms, marginals, sample, varied_models},
        cubes::Conqueror,
        files::{Document, parse, read, split_comments, write},
        flatzinc::FlatZinc,
        integers::{Arithmetic, Lowering},
        lemmas::best_lemmas,
        listings::Listing,
        objectives::{Objective, WeightedDocument, write_weighted},
        optimize::{Best, Quest, minimize},
        outputs::{Lock, check_output, write_bytes},
        proofs::check_proof,
        propagator::Connection,
        questions::{backbone, preprocess},
        search::solve,
        solver::Engine,
        spread::{JoinedProof, prepare},
        traces::{propagate, trace_cdcl, trace_dpll},
        tuning::{option_table, successes, tune},
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        keep_reserve().map_err(crate::errors::shortage_error)?;
        module.add("__version__", env!("CARGO_PKG_VERSION"))?;
        // Nothing imports `*` from here, and the stub would have to repeat the list.
        module.delattr("__all__")
    }
}
