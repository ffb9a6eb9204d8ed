//! Why a formula has no model, and the DRAT proof of that.
//!
//! Resolution needs exponentially many steps for these arguments. With definitions of fresh
//! variables, which DRAT allows, they are short.

mod pigeons;
mod sums;

use crate::base::{Control, Stopped};
use crate::problem::Cnf;
use crate::proof::{Rule, Tracer};

/// The variables, in the user's numbering, and whether an odd number of them is true.
pub type Equation = (Vec<i32>, bool);
/// The literals of a clause, each with a slot whose literals exclude each other by propagation.
pub type Demand = Vec<(i32, u32)>;

/// An argument that holds once units are propagated.
#[derive(Debug)]
pub enum Refutation {
    Propagation,
    /// Some of these constraints add up to 0 = 1.
    Parity(Vec<Equation>),
    /// These clauses share no literal, and outnumber their slots.
    Pigeonhole(Vec<Demand>),
}

impl Refutation {
    /// The proof must still have all the clauses of `cnf`, and no variable beyond them.
    pub fn write(
        &self,
        cnf: &Cnf,
        proof: &mut Tracer,
        control: &mut Control,
    ) -> Result<(), Stopped> {
        let mut prover = Prover { proof, control, last_variable: cnf.num_vars() as i32 };
        match self {
            Self::Propagation => {}
            Self::Parity(equations) => sums::refute(equations, &mut prover)?,
            Self::Pigeonhole(demands) => pigeons::refute(demands, &mut prover)?,
        }
        prover.add(&[]);
        Ok(())
    }
}

struct Prover<'a, 'c> {
    proof: &'a mut Tracer,
    control: &'a mut Control<'c>,
    last_variable: i32,
}

impl Prover<'_, '_> {
    fn fresh(&mut self) -> Result<i32, Stopped> {
        self.last_variable = self.last_variable.checked_add(1).ok_or(Stopped)?;
        self.control.spend(128)?;
        if self.proof.has_failed() { Err(Stopped) } else { Ok(self.last_variable) }
    }

    /// Repeated literals and tautologies are left out, so callers need not mind degenerate cases.
    fn add(&mut self, clause: &[i32]) {
        tidy(clause).into_iter().for_each(|literals| self.proof.log(Rule::Implied, literals));
    }

    /// The same for a clause that helps to define the fresh variable of its first literal.
    fn define(&mut self, clause: &[i32]) {
        tidy(clause).into_iter().for_each(|literals| self.proof.log(Rule::Definition, literals));
    }

    fn delete(&mut self, clause: &[i32]) {
        tidy(clause).into_iter().for_each(|literals| self.proof.log(Rule::Deletion, literals));
    }

    /// Derives a clause that follows by propagation under each assignment to `variables`.
    fn add_by_cases(&mut self, clause: &[i32], variables: &[i32]) {
        let Some((&first, rest)) = variables.split_first() else { return self.add(clause) };
        // With one case proved, propagation takes the other.
        let case = [clause, &[first]].concat();
        self.add_by_cases(&case, rest);
        if rest.is_empty() {
            self.add(clause);
        } else {
            let other = [clause, &[-first]].concat();
            self.add_by_cases(&other, rest);
            self.add(clause);
            self.delete(&other);
        }
        self.delete(&case);
    }
}

fn tidy(clause: &[i32]) -> Option<impl Iterator<Item = i32>> {
    let is_first = |&(index, literal): &(usize, &i32)| !clause[..index].contains(literal);
    let literals = clause.iter().enumerate().filter(is_first).map(|(_, &literal)| literal);
    clause.iter().all(|literal| !clause.contains(&-literal)).then_some(literals)
}
