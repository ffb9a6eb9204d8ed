//! A problem and its soft clauses as rows in machine integers, with the rows of each literal.

use crate::base::{Lists, Lit, Shortage, normalize};
use crate::problem::{Cost, Problem};

const BYTES_PER_LITERAL: usize = 64;

/// The true literals of a row must weigh at least its degree.
pub struct Matrix {
    /// The hard rows, and then the soft clauses of several literals. The heaviest terms come first.
    pub rows: Lists<(i64, Lit)>,
    pub degrees: Vec<i64>,
    pub num_hard: usize,
    /// Of those soft clauses.
    pub weights: Vec<Cost>,
    /// By literal: what it costs to be true.
    pub costs: Vec<Cost>,
    /// By literal: its rows, and its weight in each.
    pub occurrences: Lists<(u32, i64)>,
}

impl Matrix {
    /// Natives are left out. Gives `None` if a constraint is too wide, or if there is no room.
    pub fn new(problem: &Problem, softs: &Lists<i32>, weights: &[Cost]) -> Option<Self> {
        let soft_size = softs.items().len() + softs.len();
        let size = Some(problem.size() + soft_size).filter(|_| !problem.is_sparse(soft_size))?;
        Shortage::probe(BYTES_PER_LITERAL * size).ok()?;
        let (mut rows, mut degrees, mut clause) = (Lists::default(), Vec::new(), Vec::new());
        for given in problem.cnf.clauses() {
            clause.clear();
            clause.extend(given.iter().map(|&literal| Lit::from_dimacs(literal)));
            if normalize(&mut clause) {
                rows.push(clause.iter().map(|&literal| (1, literal)));
                degrees.push(1);
            }
        }
        for constraint in problem.constraints.iter() {
            let (terms, degree) = constraint.narrow()?;
            rows.push(terms.into_iter().map(|term| (term.0, Lit::from_dimacs(term.1))));
            degrees.push(degree);
        }
        let (num_hard, mut long_weights) = (rows.len(), Vec::new());
        let mut costs = vec![0; 2 * problem.cnf.num_vars() as usize];
        for (soft, &weight) in softs.iter().zip(weights) {
            if let [literal] = *soft {
                costs[Lit::from_dimacs(-literal).index()] += weight;
            } else {
                rows.push(soft.iter().map(|&literal| (1, Lit::from_dimacs(literal))));
                degrees.push(1);
                long_weights.push(weight);
            }
        }
        let terms = (0..).zip(rows.iter()).flat_map(|(row, terms)| {
            terms.iter().map(move |&(weight, literal)| (literal.index(), (row, weight)))
        });
        let occurrences = Lists::grouped(costs.len(), terms);
        Some(Self { rows, degrees, num_hard, weights: long_weights, costs, occurrences })
    }

    pub fn num_vars(&self) -> usize {
        self.costs.len() / 2
    }

    /// How much more it costs for a literal to be true than to be false.
    pub fn net_cost(&self, literal: Lit) -> Cost {
        self.costs[literal.index()] - self.costs[(!literal).index()]
    }

    /// About the ticks that one pass over it takes.
    pub fn size(&self) -> u64 {
        (self.rows.items().len() + self.costs.len()) as u64
    }
}
