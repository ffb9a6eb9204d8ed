//! Reasoning about structure that defeats resolution.
