//! `satcore._core`: converts and validates between Python and the engine, and decides nothing.

pub mod answer;
pub mod clauses;
pub mod convert;

#[pyo3::pymodule]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::answer::{Answer, Assignment};
    #[pymodule_export]
    use crate::clauses::Clauses;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
