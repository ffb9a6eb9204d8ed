//! What is left of the clauses under a partial assignment, with weights that the bound uses up.
//!
//! Invariant: every extension of the assignment costs at least `lower`, plus the `units` and the
//! `clauses` that it makes false. A hard clause has a weight that nothing uses up.

use crate::base::{Lists, Lit};

pub const HARD: i64 = 1 << 61;
pub const NONE: u32 = u32::MAX;

/// A clause in the list of one of its literals, with two of the others.
#[derive(Clone, Copy)]
pub struct Entry {
    pub others: [Lit; 2],
    pub clause: u32,
}

/// The free literals of a clause, of which there are at least two.
#[derive(Clone, Copy)]
pub struct Rest {
    pub weight: i64,
    start: u32,
    pub size: u32,
    /// The given clause that it is left of, if it has lost literals.
    given: u32,
    /// The binary clause with the opposite literals, if there is one.
    pub twin: u32,
    pub is_used: bool,
}

#[derive(Default)]
pub struct Residue {
    /// The soft clauses, and then the hard ones that are not binary.
    given: Lists<Lit>,
    weights: Vec<i64>,
    /// For each given binary clause, an earlier one with the opposite literals.
    twins: Vec<u32>,
    /// Where each given clause went.
    places: Vec<u32>,
    /// A literal that is always false, for the entries of binary clauses.
    pub never: Lit,

    pub values: Vec<i8>,
    pub lower: i64,
    /// What each literal costs if it is false.
    pub units: Vec<i64>,
    pub clauses: Vec<Rest>,
    literals: Vec<Lit>,
    pub lists: Vec<Vec<Entry>>,
    /// The given clauses that are false, and those that are left with one literal.
    falsified: Vec<u32>,
    unit_sources: Vec<(Lit, u32)>,
    /// `units` before any was used.
    pub first_units: Vec<i64>,
    /// How much the soft clauses that are left want each literal.
    pub demand: Vec<f32>,
    is_listed: Vec<bool>,
    /// In sixths of a tick.
    pub work: u64,
}

impl Residue {
    pub fn new(num_vars: usize, given: Lists<Lit>, weights: Vec<i64>, twins: Vec<u32>) -> Self {
        let size = 2 * num_vars;
        let mut values = vec![0; size + 1];
        values[size] = -1;
        Self {
            places: vec![NONE; given.len()],
            given,
            weights,
            twins,
            never: Lit::from_code(size as u32),
            values,
            units: vec![0; size],
            lists: vec![Vec::new(); size],
            first_units: vec![0; size],
            demand: vec![0.0; size],
            is_listed: vec![false; size],
            ..Self::default()
        }
    }

    /// `values` must be propagated on the hard clauses.
    pub fn restrict(&mut self, values: &[i8]) {
        let size = self.units.len();
        self.values[..size].copy_from_slice(&values[..size]);
        self.units.fill(0);
        self.demand.fill(0.0);
        self.lists.iter_mut().for_each(Vec::clear);
        self.clauses.clear();
        self.literals.clear();
        self.falsified.clear();
        self.unit_sources.clear();
        self.lower = 0;
        for index in 0..self.given.len() {
            let (clause, start) = (&self.given[index], self.literals.len());
            if clause.iter().fold(false, |any, literal| any | (values[literal.index()] > 0)) {
                continue;
            }
            self.literals.extend(clause.iter().filter(|literal| values[literal.index()] == 0));
            let (weight, is_whole) =
                (self.weights[index], self.literals.len() - start == clause.len());
            match self.literals[start..] {
                [] => {
                    self.lower += weight;
                    self.falsified.push(index as u32);
                }
                [literal] => {
                    self.units[literal.index()] += weight;
                    self.unit_sources.push((literal, index as u32));
                }
                ref free => {
                    if weight < HARD {
                        let share = weight as f32 * [4.0, 1.0, 0.25, 0.06][(free.len() - 2).min(3)];
                        free.iter().for_each(|literal| self.demand[literal.index()] += share);
                    }
                    let id = self.enlist(start, weight, if is_whole { NONE } else { index as u32 });
                    self.places[index] = id;
                    if self.twins[index] != NONE {
                        self.pair(id, self.places[self.twins[index] as usize]);
                    }
                }
            }
        }
        self.first_units.copy_from_slice(&self.units);
        for pair in self.units.chunks_exact_mut(2) {
            let least = pair[0].min(pair[1]);
            (pair[0], pair[1]) = (pair[0] - least, pair[1] - least);
            self.lower += least;
        }
        self.work += (self.given.items().len() + 2 * self.literals.len() + size) as u64;
    }

    #[inline]
    fn enlist(&mut self, start: usize, weight: i64, given: u32) -> u32 {
        let (clause, free) = (self.clauses.len() as u32, &self.literals[start..]);
        self.clauses.push(Rest {
            weight,
            start: start as u32,
            size: free.len() as u32,
            given,
            twin: NONE,
            is_used: false,
        });
        if let [a, b] = *free {
            self.lists[a.index()].push(Entry { others: [b, self.never], clause });
            self.lists[b.index()].push(Entry { others: [a, self.never], clause });
        } else {
            let mut others = [free[free.len() - 2], free[free.len() - 1]];
            for &literal in free {
                self.lists[literal.index()].push(Entry { others, clause });
                others = [others[1], literal];
            }
        }
        clause
    }

    /// Adds a clause for weight that was taken from others.
    pub fn add(&mut self, literals: &[Lit], weight: i64) -> u32 {
        let start = self.literals.len();
        self.literals.extend_from_slice(literals);
        self.work += 3 * literals.len() as u64;
        self.enlist(start, weight, NONE)
    }

    fn pair(&mut self, a: u32, b: u32) {
        (self.clauses[a as usize].twin, self.clauses[b as usize].twin) = (b, a);
    }

    /// Gives `weight` to the opposite of a binary clause.
    pub fn pay_twin(&mut self, clause: u32, weight: i64) {
        match self.clauses[clause as usize].twin {
            NONE => {
                let pair = self.literals_of(clause);
                let twin = self.add(&[!pair[0], !pair[1]], weight);
                self.pair(clause, twin);
            }
            twin => self.clauses[twin as usize].weight += weight,
        }
    }

    #[inline]
    pub fn literals_of(&self, clause: u32) -> &[Lit] {
        let Rest { start, size, .. } = self.clauses[clause as usize];
        &self.literals[start as usize..][..size as usize]
    }

    /// The false literals that `lower` rests on, with the whole weight of the units `implied`.
    pub fn explain(&mut self, values: &[i8], implied: &[Lit], reason: &mut Vec<Lit>) {
        implied.iter().for_each(|literal| self.units[literal.index()] = 0);
        let Self { given, units, first_units, weights, is_listed, .. } = self;
        let units = self.unit_sources.iter().filter(|(literal, source)| {
            let is_needed = units[literal.index()] < first_units[literal.index()];
            units[literal.index()] += weights[*source as usize];
            is_needed
        });
        let used = self.clauses.iter().filter(|rest| rest.is_used && rest.given != NONE);
        let sources = units.map(|unit| unit.1).chain(used.map(|rest| rest.given));
        for source in sources.chain(self.falsified.iter().copied()) {
            for &literal in &given[source as usize] {
                if values[literal.index()] < 0
                    && !std::mem::replace(&mut is_listed[literal.index()], true)
                {
                    reason.push(literal);
                }
            }
            self.work += 3;
        }
        reason.iter().for_each(|literal| is_listed[literal.index()] = false);
    }
}
