//! Counting and listing models.
