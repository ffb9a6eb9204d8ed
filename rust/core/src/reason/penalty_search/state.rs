//! An assignment, with what each flip would gain.
//!
//! Each clause and each linear constraint (a row) has a penalty that the search raises.
//! Invariant: `hard_gain` and `soft_gain` are the drop in the penalties of the false hard clauses
//! and rows, and in those of the false soft clauses, that flipping a variable brings.

use crate::base::{IndexSet, Lists, Lit, Var, normalize};
use crate::problem::{Cost, Problem};

/// The first penalty of what is hard, and the mean one of the soft clauses.
pub const UNIT: i64 = 256;

#[derive(Clone, Copy, Default)]
pub struct Variable {
    pub hard_gain: i64,
    pub soft_gain: i64,
    pub flipped_at: u64,
    pub value: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Clause {
    pub penalty: i64,
    num_true: u32,
    /// The variables of the true literals, xored.
    witness: u32,
}

pub struct Row {
    /// The heaviest first.
    pub terms: Vec<(i64, Lit)>,
    bound: i64,
    /// The true weight less the bound.
    slack: i64,
    /// Makes a shortfall of one mean weight count like a false clause.
    scale: f64,
    factor: i64,
}

impl Row {
    #[inline]
    fn shortfall(&self, slack: i64) -> i64 {
        if slack >= 0 { 0 } else { UNIT / 4 + (-slack as f64 * self.scale) as i64 }
    }
}

#[derive(Default)]
pub struct State {
    pub vars: Vec<Variable>,
    /// The soft clauses, and then the hard ones. The rows are numbered after them.
    pub literals: Lists<Lit>,
    pub clauses: Vec<Clause>,
    occurrences: Lists<u32>,
    pub rows: Vec<Row>,
    row_occurrences: Lists<(u32, i64)>,
    pub weights: Vec<Cost>,
    /// The first penalty of each soft clause.
    pub shares: Vec<i64>,
    pub cost: Cost,
    pub broken: IndexSet,
    pub false_softs: IndexSet,
    /// Holds every variable whose flip gains, and some that no longer do.
    pub promising: IndexSet,
    /// What soft clauses count beside what is hard.
    pub pressure: f64,
    pub flips: u64,
    /// In halves of a tick.
    pub work: u64,
}

impl State {
    /// `None` if a constraint is too wide, or if it or a clause cannot hold.
    pub fn new(problem: &Problem, softs: &Lists<i32>, weights: &[Cost]) -> Option<Self> {
        let num_vars = problem.cnf.num_vars() as usize;
        let (mut literals, mut clause) = (Lists::default(), Vec::new());
        for given in softs.iter().chain(problem.cnf.clauses()) {
            clause.clear();
            clause.extend(given.iter().map(|&literal| Lit::from_dimacs(literal)));
            clause.first()?;
            if normalize(&mut clause) {
                literals.push(clause.iter().copied());
            }
        }
        let mut rows = Vec::new();
        for constraint in problem.constraints.iter() {
            let (terms, bound) = constraint.narrow()?;
            if bound > 0 {
                terms.first()?;
                let mean = terms.iter().map(|term| term.0 as f64).sum::<f64>() / terms.len() as f64;
                let terms = terms.iter().map(|term| (term.0, Lit::from_dimacs(term.1))).collect();
                let scale = 0.75 * UNIT as f64 / mean;
                rows.push(Row { terms, bound, slack: 0, scale, factor: 1 });
            }
        }
        let in_rows = (0..).zip(&rows).flat_map(|(index, row)| {
            row.terms.iter().map(move |&(weight, literal)| (literal.index(), (index, weight)))
        });
        let mean = weights.iter().sum::<Cost>() as f64 / weights.len() as f64;
        let share = |&weight: &Cost| ((weight as f64 / mean * UNIT as f64) as i64).max(1);
        Some(Self {
            vars: vec![Variable::default(); num_vars],
            clauses: vec![Clause::default(); literals.len()],
            occurrences: Lists::grouped(2 * num_vars, literals.memberships()),
            row_occurrences: Lists::grouped(2 * num_vars, in_rows),
            weights: weights.to_vec(),
            shares: weights.iter().map(share).collect(),
            broken: IndexSet::new(literals.len() + rows.len()),
            false_softs: IndexSet::new(softs.len()),
            promising: IndexSet::new(num_vars),
            literals,
            rows,
            ..Self::default()
        })
    }

    pub fn has_hard_part(&self) -> bool {
        self.clauses.len() + self.rows.len() > self.weights.len()
    }

    #[inline]
    fn holds(&self, literal: Lit) -> bool {
        self.vars[literal.var().index()].value != literal.is_negative()
    }

    #[inline]
    pub fn gain(&self, var: u32) -> f64 {
        let var = &self.vars[var as usize];
        var.hard_gain as f64 + self.pressure * var.soft_gain as f64
    }

    /// Starts from these values, with the first penalties.
    pub fn reset(&mut self, mut value_of: impl FnMut(usize) -> bool, pressure: f64) {
        for (index, var) in self.vars.iter_mut().enumerate() {
            *var = Variable { value: value_of(index), ..Variable::default() };
        }
        for set in [&mut self.broken, &mut self.false_softs, &mut self.promising] {
            set.clear();
        }
        (self.cost, self.pressure) = (0, pressure);
        for index in 0..self.clauses.len() {
            let mut clause = Clause::default();
            for &literal in self.literals[index].iter().filter(|&&literal| self.holds(literal)) {
                clause.num_true += 1;
                clause.witness ^= literal.var().index() as u32;
            }
            self.clauses[index] = clause;
            if clause.num_true == 0 {
                self.set_false(index as u32, true);
            }
            self.raise(index as u32, self.shares.get(index).copied().unwrap_or(UNIT));
        }
        for index in 0..self.rows.len() {
            let true_terms = self.rows[index].terms.iter().filter(|term| self.holds(term.1));
            let slack = true_terms.map(|term| term.0).sum::<i64>() - self.rows[index].bound;
            (self.rows[index].slack, self.rows[index].factor) = (slack, 1);
            self.count_row(index, 1);
            if slack < 0 {
                self.broken.insert((self.clauses.len() + index) as u32);
            }
        }
        self.work += 2 * self.literals.items().len() as u64;
        self.set_pressure(pressure);
    }

    pub fn set_pressure(&mut self, pressure: f64) {
        self.pressure = pressure;
        for var in 0..self.vars.len() as u32 {
            if self.gain(var) > 0.0 {
                self.promising.insert(var);
            }
        }
        self.work += self.vars.len() as u64 / 2;
    }

    #[inline]
    fn add_gain(&mut self, var: u32, is_soft: bool, amount: i64) {
        let variable = &mut self.vars[var as usize];
        *if is_soft { &mut variable.soft_gain } else { &mut variable.hard_gain } += amount;
        if amount > 0 && self.gain(var) > 0.0 {
            self.promising.insert(var);
        }
    }

    #[inline]
    fn add_to_all(&mut self, clause: usize, amount: i64) {
        let (is_soft, size) = (clause < self.weights.len(), self.literals[clause].len());
        self.work += 2 + size as u64;
        for place in 0..size {
            self.add_gain(self.literals[clause][place].var().index() as u32, is_soft, amount);
        }
    }

    #[inline]
    fn set_false(&mut self, clause: u32, is_false: bool) {
        let pool = match self.weights.get(clause as usize) {
            Some(&weight) => {
                self.cost += if is_false { weight } else { -weight };
                &mut self.false_softs
            }
            None => &mut self.broken,
        };
        if is_false { pool.insert(clause) } else { pool.remove(clause) }
    }

    /// Changes the penalty of a clause, or raises that of a row.
    pub fn raise(&mut self, index: u32, amount: i64) {
        let index = index as usize;
        let Some(clause) = self.clauses.get_mut(index) else {
            let (row, steps) = (index - self.clauses.len(), amount / UNIT);
            self.rows[row].factor += steps;
            return self.count_row(row, steps);
        };
        clause.penalty += amount;
        match *clause {
            Clause { num_true: 0, .. } => self.add_to_all(index, amount),
            Clause { num_true: 1, witness, .. } => {
                self.add_gain(witness, index < self.weights.len(), -amount)
            }
            _ => {}
        }
    }

    /// Adds a row's part in the gains, `times` times.
    fn count_row(&mut self, index: usize, times: i64) {
        let slack = self.rows[index].slack;
        let now = self.rows[index].shortfall(slack);
        for place in 0..self.rows[index].terms.len() {
            let row = &self.rows[index];
            let (weight, literal) = row.terms[place];
            if weight <= slack {
                break;
            }
            let then =
                row.shortfall(if self.holds(literal) { slack - weight } else { slack + weight });
            self.add_gain(literal.var().index() as u32, false, times * (now - then));
            self.work += 1;
        }
    }

    pub fn flip(&mut self, var: u32) {
        let made = Var::from_index(var as usize).with_value(!self.vars[var as usize].value);
        self.shift_rows(made, false);
        self.flips += 1;
        let variable = &mut self.vars[var as usize];
        (variable.value, variable.flipped_at) = (!variable.value, self.flips);
        self.shift_rows(made, true);
        self.shift_clauses(made, true);
        self.shift_clauses(!made, false);
    }

    /// Accounts for the flip that gave `literal` its value in the clauses that have it.
    #[inline(always)]
    fn shift_clauses(&mut self, literal: Lit, is_true: bool) {
        let (var, count) = (literal.var().index() as u32, self.occurrences[literal.index()].len());
        for place in 0..count {
            let index = self.occurrences[literal.index()][place] as usize;
            let (before, is_soft) = (self.clauses[index], index < self.weights.len());
            let num_true = if is_true { before.num_true + 1 } else { before.num_true - 1 };
            self.clauses[index] = Clause { num_true, witness: before.witness ^ var, ..before };
            let others = if is_true { before } else { self.clauses[index] };
            let relief = if is_true { before.penalty } else { -before.penalty };
            if others.num_true == 0 {
                self.add_to_all(index, -relief);
                self.add_gain(var, is_soft, -relief);
                self.set_false(index as u32, !is_true);
            } else if others.num_true == 1 {
                self.add_gain(others.witness, is_soft, relief);
            }
        }
        self.work += 2 + count as u64;
    }

    /// Takes the rows of a literal out of the gains before it is made true, and back in after.
    fn shift_rows(&mut self, made: Lit, is_after: bool) {
        for (literal, sign) in [(made, 1), (!made, -1)] {
            for place in 0..self.row_occurrences[literal.index()].len() {
                let (index, weight) = self.row_occurrences[literal.index()][place];
                let (row, number) =
                    (&mut self.rows[index as usize], self.clauses.len() as u32 + index);
                let factor = row.factor;
                if is_after {
                    row.slack += sign * weight;
                    if row.slack < 0 {
                        self.broken.insert(number)
                    } else {
                        self.broken.remove(number)
                    }
                }
                self.count_row(index as usize, if is_after { factor } else { -factor });
                self.work += 2;
            }
        }
    }

    /// Visits the variables whose flip brings a false clause or row closer to holding.
    #[inline]
    pub fn for_each_repair(&self, index: u32, mut visit: impl FnMut(u32)) {
        let mut of = |literal: Lit| visit(literal.var().index() as u32);
        let Some(row) = (index as usize).checked_sub(self.clauses.len()) else {
            return self.literals[index as usize].iter().for_each(|&literal| of(literal));
        };
        self.rows[row].terms.iter().filter(|term| !self.holds(term.1)).for_each(|term| of(term.1));
    }
}
