//! The clauses to count, in dense numbering, and the order of the steps that simplify them.

use super::meter::Meter;
use super::{CountError, definitions, eliminate, parity, strengthen};
use crate::dpll::Numbering;
use crate::lists::Lists;
use crate::{BadLiteral, Cnf, Lit, Shortage, Stopped, Var};

/// Invariant: each clause is sorted, and holds no variable twice.
pub(super) struct Problem {
    pub clauses: Vec<Vec<Lit>>,
    /// Which variables tell models apart. A shown variable in no clause doubles the count, so one
    /// that is fixed or eliminated must be hidden as it leaves.
    pub shown: Vec<bool>,
    /// Variables that others define, and that are best decided last.
    pub dependent: Vec<Var>,
}

/// How the shown variables relate to the user's.
pub(super) struct Projection {
    pub numbering: Numbering,
    /// Sorted and distinct; `None` stands for 1 to `largest`.
    pub over: Option<Vec<u32>>,
    pub largest: u32,
    /// How many of them no clause names.
    pub num_unused: usize,
}

impl Problem {
    pub fn load(
        cnf: &Cnf,
        over: Option<&[u32]>,
        meter: &mut Meter,
    ) -> Result<(Self, Projection), CountError> {
        meter.control.require(Shortage::probe(24 * cnf.num_bytes() + cnf.num_vars() as usize))?;
        let numbering = Numbering::new(cnf, &[]);
        let mut shown = vec![over.is_none(); numbering.len()];
        let mut over = over.map(Vec::from);
        if let Some(over) = &mut over {
            over.sort_unstable();
            over.dedup();
            for &variable in over.iter() {
                if let Some(literal) = numbering.find(BadLiteral::check(variable.into())?) {
                    shown[literal.var().index()] = true;
                }
            }
        }
        let mut clauses = Vec::with_capacity(cnf.len());
        for clause in cnf.clauses() {
            meter.spend(4 + clause.len())?;
            clauses.extend(normalize(clause.iter().map(|&l| numbering.inner(l)).collect()));
        }
        let (total, largest) = match &over {
            Some(over) => (over.len(), over.last().copied().unwrap_or(0)),
            None => (cnf.num_vars() as usize, cnf.num_vars()),
        };
        let num_unused = total - shown.iter().filter(|&&is_shown| is_shown).count();
        let mut problem = Self { clauses, shown, dependent: Vec::new() };
        parity::solve_equations(&mut problem, meter)?;
        Ok((problem, Projection { numbering, over, largest, num_unused }))
    }

    /// Shrinks the problem and keeps its count, though not its models.
    pub fn simplify(&mut self, meter: &mut Meter) -> Result<(), Stopped> {
        strengthen::propagate_units(self, meter)?;
        definitions::show_defined(self, meter)?;
        for _ in 0..4 {
            let before = self.size();
            eliminate::run(self, meter)?;
            strengthen::run(self, meter)?;
            if self.size() + before / 50 >= before {
                break;
            }
        }
        definitions::show_defined(self, meter)
    }

    pub fn num_vars(&self) -> usize {
        self.shown.len()
    }

    /// The number of literals in all clauses.
    pub fn size(&self) -> usize {
        self.clauses.iter().map(Vec::len).sum()
    }

    /// The clauses of each variable.
    pub fn occurrences(&self) -> Lists<u32> {
        let pairs = (0..).zip(&self.clauses).flat_map(|(index, clause)| {
            clause.iter().map(move |literal| (literal.var().index(), index))
        });
        Lists::grouped(self.num_vars(), pairs)
    }
}

/// The clause sorted and without repeats, unless it is a tautology.
pub(super) fn normalize(mut clause: Vec<Lit>) -> Option<Vec<Lit>> {
    clause.sort_unstable();
    clause.dedup();
    clause.windows(2).all(|pair| pair[0] != !pair[1]).then_some(clause)
}
