//! Hashes whose sums identify sets.

use crate::base::Lit;

#[inline(always)]
pub fn scatter(word: u64) -> u64 {
    let spread = word.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mixed = (spread ^ spread >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    mixed ^ mixed >> 29
}

#[inline(always)]
pub fn literal_hash(literal: Lit) -> u64 {
    scatter(literal.code().into())
}

/// A hash that ignores the order of the literals.
#[inline]
pub fn clause_hash(clause: &[Lit]) -> u64 {
    clause.iter().fold(0, |sum, &literal| sum.wrapping_add(literal_hash(literal)))
}
