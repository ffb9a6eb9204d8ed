//! The DIMACS format.
