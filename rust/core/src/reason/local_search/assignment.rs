//! A total assignment that knows which clauses it makes false.

use crate::base::{Lists, Lit, Meter, Stopped, Var};

/// The true literals of a clause.
#[derive(Clone, Copy, Default)]
pub struct Support {
    pub count: u32,
    /// The XOR of their variables, which names the variable when there is only one.
    pub variables: u32,
}

pub struct Assignment {
    pub values: Vec<bool>,
    pub supports: Vec<Support>,
    pub false_clauses: Vec<u32>,
    pub flips: u64,
    /// For each false clause, its place in `false_clauses`.
    places: Vec<u32>,
    /// The clauses of each literal.
    pub occurrences: Lists<u32>,
}

impl Assignment {
    pub fn new(
        clauses: &Lists<Lit>,
        values: Vec<bool>,
        meter: &mut Meter,
    ) -> Result<Self, Stopped> {
        let mut assignment = Self {
            supports: vec![Support::default(); clauses.len()],
            false_clauses: Vec::new(),
            flips: 0,
            places: vec![0; clauses.len()],
            occurrences: meter.group(2 * values.len(), clauses.memberships())?,
            values,
        };
        for (index, clause) in clauses.iter().enumerate() {
            meter.scan(clause.len())?;
            let support = &mut assignment.supports[index];
            for lit in clause {
                if assignment.values[lit.var().index()] != lit.is_negative() {
                    support.count += 1;
                    support.variables ^= lit.var().index() as u32;
                }
            }
            if support.count == 0 {
                assignment.places[index] = assignment.false_clauses.len() as u32;
                assignment.false_clauses.push(index as u32);
            }
        }
        Ok(assignment)
    }

    /// The clauses that making a false literal true would leave without a true one.
    #[inline]
    pub fn broken_by(&self, literal: Lit) -> impl Iterator<Item = u32> {
        let clauses = self.occurrences[(!literal).index()].iter().copied();
        clauses.filter(|&index| self.supports[index as usize].count == 1)
    }

    /// Flips `var`, and returns the number of its clauses. For each, `visit` gets its index, its
    /// support by the other variables, and 1 if it gains a true literal or -1 if it loses one.
    #[inline]
    pub fn flip(&mut self, var: usize, mut visit: impl FnMut(usize, Support, i32)) -> usize {
        self.flips += 1;
        self.values[var] ^= true;
        let lit = Var::from_index(var).with_value(self.values[var]);
        let (gaining, losing) = (&self.occurrences[lit.index()], &self.occurrences[(!lit).index()]);
        for &index in gaining {
            let support = &mut self.supports[index as usize];
            if support.count == 0 {
                let place = self.places[index as usize];
                self.places[self.false_clauses[self.false_clauses.len() - 1] as usize] = place;
                self.false_clauses.swap_remove(place as usize);
            }
            visit(index as usize, *support, 1);
            support.count += 1;
            support.variables ^= var as u32;
        }
        for &index in losing {
            let support = &mut self.supports[index as usize];
            support.count -= 1;
            support.variables ^= var as u32;
            if support.count == 0 {
                self.places[index as usize] = self.false_clauses.len() as u32;
                self.false_clauses.push(index);
            }
            visit(index as usize, *support, -1);
        }
        gaining.len() + losing.len()
    }
}
