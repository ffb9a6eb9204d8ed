//! The clauses that are left at a node, without their false literals and sorted by length.

use crate::base::{Lists, Lit};
use crate::reason::propagation::UnitPropagator;

#[derive(Default)]
pub(super) struct Residual {
    pub binary: Vec<[Lit; 2]>,
    pub ternary: Vec<[Lit; 3]>,
    pub long: Lists<Lit>,
    /// Scratch: the unsatisfied clauses with two, three and more literals.
    by_length: [Vec<u32>; 3],
}

impl Residual {
    /// Propagation must be complete, and without conflict.
    pub fn rebuild(&mut self, trail: &UnitPropagator) {
        let clauses = &trail.clauses;
        self.by_length.iter_mut().for_each(|list| list.resize(clauses.len(), 0));
        // Whether a clause is left is unpredictable, so these loops write first and count after.
        let [binary, ternary, long] = self.by_length.each_mut().map(Vec::as_mut_slice);
        let mut counts = [0; 3];
        for (clause, (is_left, length)) in (0..).zip(trail.clause_states()) {
            (binary[counts[0]], ternary[counts[1]], long[counts[2]]) = (clause, clause, clause);
            counts[0] += usize::from(is_left & (length == 2));
            counts[1] += usize::from(is_left & (length == 3));
            counts[2] += usize::from(is_left & (length > 3));
        }
        self.binary.clear();
        self.binary.extend(binary[..counts[0]].iter().map(|&c| shorten::<2>(trail, c)));
        self.ternary.clear();
        self.ternary.extend(ternary[..counts[1]].iter().map(|&c| shorten::<3>(trail, c)));
        self.long.truncate(0);
        for &clause in &long[..counts[2]] {
            self.long.push_where(&clauses[clause as usize], |literal| !trail.is_true(!literal));
        }
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        let binary = self.binary.iter().map(|clause| &clause[..]);
        binary.chain(self.ternary.iter().map(|clause| &clause[..])).chain(self.long.iter())
    }

    /// The cost of one pass over the clauses.
    pub fn ticks(&self) -> u64 {
        (self.binary.len() + self.ternary.len() + self.long.items().len() / 2) as u64 / 4 + 1
    }
}

/// The `N` literals of `clause` that are not false.
#[inline]
fn shorten<const N: usize>(trail: &UnitPropagator, clause: u32) -> [Lit; N] {
    let literals = &trail.clauses[clause as usize];
    literals.try_into().unwrap_or_else(|_| {
        let (mut kept, mut count) = ([Lit::default(); 4], 0);
        for &literal in literals {
            kept[count % 4] = literal;
            count += usize::from(!trail.is_true(!literal));
        }
        std::array::from_fn(|index| kept[index])
    })
}
