//! Finding clauses that define the pivot. Resolvents of two other clauses are then redundant.

use super::Eliminator;
use crate::base::{ClauseRef, Lit};
use crate::engines::cdcl::clauses::Arena;
use crate::engines::cdcl::engine::Engine;

/// Matching ternary clauses takes quadratic time.
const MAX_TERNARY_PAIRS: usize = 2500;

/// The two other literals of a ternary clause.
fn other_two(arena: &Arena, clause: ClauseRef, own: Lit) -> Option<[Lit; 2]> {
    match *arena.literals(clause) {
        [a, b, c] if a == own => Some([b, c]),
        [a, b, c] if b == own => Some([a, c]),
        [a, b, _] => Some([a, b]),
        _ => None,
    }
}

impl Eliminator<'_> {
    /// Moves a gate's clauses to the front of each side, and returns how many each side has.
    pub fn find_gate(&mut self, pivot: Lit) -> Option<[usize; 2]> {
        if self.sides[0].is_empty() {
            return None;
        }
        (self.find_and(pivot, 0).map(|inputs| [1, inputs]))
            .or_else(|| self.find_and(!pivot, 1).map(|inputs| [inputs, 1]))
            .or_else(|| self.find_if_then_else(pivot).then_some([2, 2]))
    }

    /// Looks for `output = a ∧ b ∧ …`, with one input or more, and returns their number.
    fn find_and(&mut self, output: Lit, side: usize) -> Option<usize> {
        let Engine { arena, marks, .. } = &mut *self.engine;
        let input_of = |clause| match *arena.literals(clause) {
            [a, b] => Some(if a == !output { b } else { a }),
            _ => None,
        };
        self.scratch.clear();
        self.scratch.extend(self.sides[1 - side].iter().filter_map(|&clause| input_of(clause)));
        if self.scratch.is_empty() {
            return None;
        }
        self.scratch.iter().for_each(|&input| marks[input] = true);
        let base = self.sides[side].iter().position(|&clause| {
            arena.literals(clause).iter().all(|&literal| literal == output || marks[!literal])
        });
        self.scratch.iter().for_each(|&input| marks[input] = false);
        self.sides[side].swap(0, base?);

        let base = arena.literals(self.sides[side][0]);
        base.iter().filter(|&&literal| literal != output).for_each(|&lit| marks[!lit] = true);
        let (binaries, mut found) = (&mut self.sides[1 - side], 0);
        for index in 0..binaries.len() {
            if input_of(binaries[index]).is_some_and(|input| std::mem::take(&mut marks[input])) {
                binaries.swap(found, index);
                found += 1;
            }
        }
        Some(found)
    }

    /// Looks for two literals that the pivot equals, under a condition and under its negation.
    /// That covers exclusive or too.
    fn find_if_then_else(&mut self, pivot: Lit) -> bool {
        let Engine { arena, stats, .. } = &mut *self.engine;
        let pairs = self.sides[0].len() * self.sides[1].len();
        if self.sides[0].len() < 2 || pairs > MAX_TERNARY_PAIRS {
            return false;
        }
        // Each half is a condition with the positions of its two clauses.
        let mut halves: Vec<(Lit, [usize; 2])> = Vec::new();
        for (i, &clause) in self.sides[0].iter().enumerate() {
            let Some([a, b]) = other_two(arena, clause, pivot) else { continue };
            stats.ticks += 1 + self.sides[1].len() as u64 / 4;
            for (j, &partner) in self.sides[1].iter().enumerate() {
                let condition = match other_two(arena, partner, !pivot) {
                    Some(pair) if pair == [a, !b] || pair == [!b, a] => a,
                    Some(pair) if pair == [!a, b] || pair == [b, !a] => b,
                    _ => continue,
                };
                if let Some(&(_, first)) = halves.iter().find(|half| half.0 == !condition) {
                    for (side, (x, y)) in self.sides.iter_mut().zip([(first[0], i), (first[1], j)])
                    {
                        side.swap(0, x.min(y));
                        side.swap(1, x.max(y));
                    }
                    return true;
                }
                halves.push((condition, [i, j]));
            }
        }
        false
    }
}
