//! Focused random walk, after Balint and Schöning's probSAT: pick a false clause, and flip one of
//! its variables with a probability that falls with the number of clauses that the flip breaks.

use fastrand::Rng;

use super::budget::Budget;
use super::formula::Formula;
use super::lists::Lists;
use crate::{Cnf, Control, Lit, Model, Stats};

/// Flips that break more clauses than this all get the same, tiny, weight.
const MAX_BREAKS: usize = 31;

/// The true literals of a clause.
#[derive(Clone, Copy, Default)]
struct Support {
    count: u32,
    /// The XOR of their variables, which names the variable when there is only one.
    variables: u32,
}

/// A search for a model that can be paused and resumed. It cannot show that there is none.
pub struct LocalSearch<'a> {
    cnf: &'a Cnf,
    formula: Formula,
    occurrences: Lists<u32>,
    values: Vec<bool>,
    supports: Vec<Support>,
    /// For each variable, the clauses that it alone satisfies.
    breaks: Vec<u32>,
    false_clauses: Vec<u32>,
    /// For each false clause, its place in `false_clauses`.
    places: Vec<u32>,
    weights: [f32; MAX_BREAKS + 1],
    flips: u64,
    rng: Rng,
}

impl<'a> LocalSearch<'a> {
    /// Starts from a random assignment, for about two ticks a literal. Gives `None` if stopped, or
    /// if unit propagation refutes the formula.
    pub fn new(cnf: &'a Cnf, seed: u64, control: &mut Control) -> Option<Self> {
        let mut budget = Budget::new(u64::MAX, control);
        let formula = Formula::new(cnf, &mut budget).ok().filter(|copy| !copy.is_refuted())?;
        let mut rng = Rng::with_seed(seed);
        let mut search = Self {
            cnf,
            occurrences: formula.occurrences(|_| true, &mut budget).ok()?,
            values: (0..formula.num_vars()).map(|_| rng.bool()).collect(),
            supports: vec![Support::default(); formula.clauses.len()],
            breaks: vec![0; formula.num_vars()],
            false_clauses: Vec::new(),
            places: vec![0; formula.clauses.len()],
            weights: weights(&formula),
            flips: 0,
            formula,
            rng,
        };
        for index in 0..search.supports.len() {
            budget.spend(1).ok()?;
            search.count_support(index);
        }
        Some(search)
    }

    /// Walks on for `ticks`. Any model that it returns has been checked against the formula.
    pub fn run(&mut self, ticks: u64, control: &mut Control, stats: &mut Stats) -> Option<Model> {
        let mut budget = Budget::new(ticks, control);
        let flips_before = self.flips;
        while !self.false_clauses.is_empty() {
            let lit = self.pick();
            let visited = self.flip(lit);
            if budget.spend(2 + visited / 4).is_err() {
                break;
            }
        }
        stats.ticks += budget.spent();
        stats.flips += self.flips - flips_before;
        if !self.false_clauses.is_empty() {
            return None;
        }
        self.formula.checked_model(self.cnf, &self.values)
    }

    fn count_support(&mut self, index: usize) {
        let support = &mut self.supports[index];
        for lit in &self.formula.clauses[index] {
            if self.values[lit.var().index()] != lit.is_negative() {
                support.count += 1;
                support.variables ^= lit.var().index() as u32;
            }
        }
        match support.count {
            0 => {
                self.places[index] = self.false_clauses.len() as u32;
                self.false_clauses.push(index as u32);
            }
            1 => self.breaks[support.variables as usize] += 1,
            _ => {}
        }
    }

    fn pick(&mut self) -> Lit {
        let index = self.false_clauses[self.flips as usize % self.false_clauses.len()];
        let clause = &self.formula.clauses[index as usize];
        let weight =
            |lit: &Lit| self.weights[(self.breaks[lit.var().index()] as usize).min(MAX_BREAKS)];
        let mut rest = self.rng.f32() * clause.iter().map(weight).sum::<f32>();
        let mut chosen = 0;
        for lit in &clause[..clause.len() - 1] {
            rest -= weight(lit);
            chosen += usize::from(rest >= 0.0);
        }
        clause[chosen]
    }

    /// Makes the false `lit` true, and returns the number of clauses visited.
    fn flip(&mut self, lit: Lit) -> usize {
        let var = lit.var().index();
        self.flips += 1;
        self.values[var] ^= true;
        let (gaining, losing) = (&self.occurrences[lit.index()], &self.occurrences[(!lit).index()]);
        let mut repaired = 0;
        for &index in gaining {
            let support = &mut self.supports[index as usize];
            if support.count == 0 {
                let place = self.places[index as usize];
                self.places[self.false_clauses[self.false_clauses.len() - 1] as usize] = place;
                self.false_clauses.swap_remove(place as usize);
                repaired += 1;
            }
            // Whether the count is 1 cannot be predicted, so this must not branch on it.
            let was_alone = u32::from(support.count == 1);
            self.breaks[(support.variables * was_alone) as usize] -= was_alone;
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
            let is_alone = u32::from(support.count == 1);
            self.breaks[(support.variables * is_alone) as usize] += is_alone;
        }
        self.breaks[var] = repaired;
        gaining.len() + losing.len()
    }
}

/// The weight of a flip by the clauses that it breaks, with probSAT's constants for random k-SAT.
fn weights(formula: &Formula) -> [f32; MAX_BREAKS + 1] {
    let length = formula.clauses.items().len() as f32 / formula.clauses.len().max(1) as f32;
    std::array::from_fn(|breaks| {
        let breaks = breaks as f32;
        match length.round() as u32 {
            ..=3 => (0.9 + breaks).powf(-2.06),
            4 => 2.85f32.powf(-breaks),
            5 => 3.7f32.powf(-breaks),
            6 => 5.1f32.powf(-breaks),
            _ => 5.4f32.powf(-breaks),
        }
    })
}
