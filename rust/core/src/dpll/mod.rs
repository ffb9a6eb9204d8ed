//! DPLL without learning.
