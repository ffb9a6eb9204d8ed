//! Turning the statements of OPB and WBO into clauses, linear constraints and an objective.

use std::mem;
use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;

use super::lexer::Comparison;
use super::variables::{Numbering, Variables};
use crate::formats::instance::{Headroom, Instance};
use crate::formats::numbers::Number;
use crate::io::{Place, ReadError};
use crate::problem::{Cnf, Constraint, Objective, Problem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Minimize,
    Maximize,
    Soft,
}

impl Goal {
    pub fn named(word: &[u8]) -> Option<Self> {
        match word.to_ascii_lowercase().as_slice() {
            b"min" | b"minimize" | b"minimise" => Some(Self::Minimize),
            b"max" | b"maximize" | b"maximise" => Some(Self::Maximize),
            b"soft" => Some(Self::Soft),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Builder {
    pub variables: Variables,
    /// The total cost of a WBO file must stay below this.
    pub top: Option<BigInt>,
    pub goal: Option<Goal>,
    objective: Objective,
    hard: Hard,
    definitions: Vec<Constraint>,
    products: FxHashMap<Vec<i32>, i32>,
    /// Of the constraint that is being read.
    terms: Vec<(Number, i32)>,
    clause: Vec<i32>,
    headroom: Headroom,
}

impl Builder {
    pub fn add_to_objective(
        &mut self,
        weight: Number,
        factors: &mut [i32],
    ) -> Result<(), ReadError> {
        self.headroom.take(Headroom::TERM + size_of_val(factors))?;
        let weight = BigInt::from(weight.negated_if(self.goal == Some(Goal::Maximize)));
        if factors.is_empty() {
            self.objective.constant += weight;
        } else if weight.sign() == Sign::Minus {
            let product = self.product(factors)?;
            self.objective.add_term(weight, product);
        } else {
            factors.iter_mut().for_each(|factor| *factor = -*factor);
            self.objective.add_soft(weight, factors);
        }
        Ok(())
    }

    #[inline]
    pub fn add_to_constraint(
        &mut self,
        weight: Number,
        factors: &mut [i32],
    ) -> Result<(), ReadError> {
        let product = self.product(factors)?;
        self.terms.try_reserve(1)?;
        self.terms.push((weight, product));
        Ok(())
    }

    /// With a `cost`, the constraint is soft.
    pub fn end_constraint(
        &mut self,
        comparison: Comparison,
        bound: Number,
        cost: Option<Number>,
    ) -> Result<(), ReadError> {
        if comparison == Comparison::AtLeast && cost.is_none() && self.is_plain_clause(&bound) {
            self.terms.clear();
            return self.hard.add_clause(&self.clause);
        }
        self.headroom.take(2 * Headroom::TERM * (self.terms.len() + 1))?;
        let bound = BigInt::from(bound);
        let at_least = |gap: i32| Constraint::at_least(self.terms.iter().cloned(), &bound + gap);
        let at_most = |gap: i32| Constraint::at_most(self.terms.iter().cloned(), &bound - gap);
        // No assignment breaks two of these, so each can bear the whole cost.
        let parts = match comparison {
            Comparison::AtLeast => vec![at_least(0)],
            Comparison::Above => vec![at_least(1)],
            Comparison::AtMost => vec![at_most(0)],
            Comparison::Below => vec![at_most(1)],
            Comparison::Equal => vec![at_least(0), at_most(0)],
            Comparison::Unequal => {
                let (above, below) = (at_least(1), at_most(1));
                vec![Constraint::at_least([(1, self.define(above)?), (1, self.define(below)?)], 1)]
            }
        };
        self.terms.clear();
        for part in parts.into_iter().filter(|part| *part.bound() != BigInt::ZERO) {
            let Some(cost) = cost.clone() else {
                self.hard.add(part)?;
                continue;
            };
            let clause =
                if is_clause(&part) { part.literals().collect() } else { vec![self.define(part)?] };
            self.objective.add_soft(cost.into(), &clause);
        }
        Ok(())
    }

    /// Most lines of many files are clauses, which need no arithmetic. If so, it is in `clause`.
    fn is_plain_clause(&mut self, bound: &Number) -> bool {
        let Number::Small(mut bound) = *bound else { return false };
        self.clause.clear();
        for (weight, literal) in &self.terms {
            let Number::Small(weight @ (1 | -1)) = *weight else { return false };
            self.clause.push(weight as i32 * literal);
            bound += i64::from(weight < 0);
        }
        bound == 1
    }

    #[inline]
    fn product(&mut self, factors: &mut [i32]) -> Result<i32, ReadError> {
        if let [literal] = *factors {
            return Ok(literal);
        }
        factors.sort_unstable();
        if let Some(&known) = self.products.get(&*factors) {
            return Ok(known);
        }
        let all = Constraint::at_least(factors.iter().map(|&factor| (1, factor)), factors.len());
        let variable = self.define(all)?;
        self.products.try_reserve(1)?;
        self.products.insert(factors.to_vec(), variable);
        Ok(variable)
    }

    fn define(&mut self, constraint: Constraint) -> Result<i32, ReadError> {
        self.headroom.take(3 * Headroom::TERM * (constraint.terms().len() + 1))?;
        self.definitions.push(constraint);
        self.variables.new_auxiliary()
    }

    fn enforce_top(&mut self) -> Result<(), ReadError> {
        let total = || self.objective.soft().map(|soft| soft.0).sum::<BigInt>();
        let Some(top) = self.top.take().filter(|top| total() >= *top) else { return Ok(()) };
        let mut terms = Vec::new();
        for (weight, clause) in mem::take(&mut self.objective).soft() {
            let mut falsity: Vec<i32> = clause.iter().map(|literal| -literal).collect();
            terms.push((weight.clone(), self.product(&mut falsity)?));
            self.objective.add_soft(weight.clone(), clause);
        }
        self.hard.add(Constraint::at_most(terms, top - 1))
    }

    /// `declared` is the header's number of variables.
    pub fn finish(mut self, declared: Option<(Place, u64)>) -> Result<Instance, ReadError> {
        self.enforce_top()?;
        let numbering = mem::take(&mut self.variables).finish(declared)?;
        if !numbering.is_unchanged() {
            self.renumber(&numbering)?;
        }
        let mut hard = self.hard;
        let stated = (hard.cnf.len(), hard.constraints.len());
        for (variable, definition) in (numbering.num_visible as i32 + 1..).zip(&self.definitions) {
            let opposite = Constraint::at_most(definition.terms().to_vec(), definition.bound() - 1);
            hard.add_implication(variable, definition)?;
            hard.add_implication(-variable, &opposite)?;
        }
        let num_vars = numbering.num_visible + self.definitions.len() as u32;
        hard.cnf.declare_vars(num_vars).expect("the count was checked");
        Ok(Instance {
            defining: (hard.cnf.len() - stated.0, hard.constraints.len() - stated.1),
            problem: Problem {
                cnf: Arc::new(hard.cnf),
                constraints: Arc::new(hard.constraints),
                ..Problem::default()
            },
            objective: self.goal.map(|_| self.objective),
            maximize: self.goal == Some(Goal::Maximize),
            definitions: self.definitions,
            spells_names: !numbering.names.is_empty(),
            names: numbering.names,
            ..Instance::default()
        })
    }

    fn renumber(&mut self, numbering: &Numbering) -> Result<(), ReadError> {
        let renamed = |clause: &[i32]| Vec::from_iter(clause.iter().map(|&old| numbering.of(old)));
        for clause in mem::take(&mut self.hard.cnf).clauses() {
            self.hard.add_clause(&renamed(clause))?;
        }
        for constraint in self.hard.constraints.iter_mut().chain(&mut self.definitions) {
            *constraint = constraint.renamed(|old| numbering.of(old));
        }
        let old = mem::take(&mut self.objective);
        old.soft().for_each(|soft| self.objective.add_soft(soft.0.clone(), &renamed(soft.1)));
        self.objective.constant = old.constant;
        Ok(())
    }
}

#[derive(Default)]
struct Hard {
    cnf: Cnf,
    constraints: Vec<Constraint>,
}

impl Hard {
    fn add_clause(&mut self, clause: &[i32]) -> Result<(), ReadError> {
        self.cnf.reserve(1, clause.len())?;
        self.cnf.push(clause).expect("the literals were checked");
        Ok(())
    }

    fn add(&mut self, constraint: Constraint) -> Result<(), ReadError> {
        if is_clause(&constraint) {
            self.add_clause(&constraint.literals().collect::<Vec<_>>())?;
        } else if !constraint.terms().is_empty() {
            self.constraints.push(constraint);
        }
        Ok(())
    }

    fn add_implication(
        &mut self,
        condition: i32,
        constraint: &Constraint,
    ) -> Result<(), ReadError> {
        let total: BigInt = constraint.terms().iter().map(|term| &term.0).sum();
        if total == *constraint.bound() {
            return constraint.literals().try_for_each(|each| self.add_clause(&[-condition, each]));
        }
        self.add(constraint.clone().when(condition))
    }
}

fn is_clause(constraint: &Constraint) -> bool {
    u8::try_from(constraint.bound()) == Ok(1)
}
