//! Checking proofs and models.
