//! The trail positions that analysis has still to resolve.
//!
//! A bit per position lets analysis skip 64 uninvolved literals in one step.
//! Invariant: `len` counts the set bits.

use super::Unchecked;

#[derive(Clone, Default)]
pub struct Frontier {
    words: Unchecked<usize, u64>,
    len: usize,
}

impl Frontier {
    /// Makes room for positions up to `end`.
    #[inline]
    pub fn reserve(&mut self, end: usize) {
        if self.words.len() <= end / 64 {
            self.words.resize(end / 64 + 1, 0);
        }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn insert_if(&mut self, position: u32, is_wanted: bool) {
        let word = &mut self.words[position as usize / 64];
        let bit = u64::from(is_wanted) << (position % 64);
        self.len += usize::from(!*word & bit != 0);
        *word |= bit;
    }

    /// Removes the last position. There must be one, and none above `bound`.
    #[inline(always)]
    pub fn pop(&mut self, bound: usize) -> usize {
        let mut index = bound / 64;
        while self.words[index] == 0 {
            index -= 1;
        }
        let bit = self.words[index].ilog2();
        self.words[index] ^= 1 << bit;
        self.len -= 1;
        index * 64 + bit as usize
    }

    /// Removes all positions; none may be above `bound`.
    #[inline]
    pub fn clear(&mut self, bound: usize) {
        let mut index = bound / 64;
        while self.len > 0 {
            self.len -= std::mem::take(&mut self.words[index]).count_ones() as usize;
            index = index.wrapping_sub(1);
        }
    }
}
