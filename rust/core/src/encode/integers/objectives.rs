//! Objectives on integers, and the variables that only name a sum.

use super::flat::{Flat, Sum};
use super::presolve::union;
use super::{Batch, Failure, Style};
use crate::problem::arithmetic::{BadNumber, Domain, FALSE, LIMIT, Span, TRUE};
use crate::problem::natives::Affine;
use crate::problem::{BigInt, Objective};

pub enum Goal {
    /// It has no integers, and stays as it is.
    Plain(Objective),
    Weighted(Vec<(i64, Affine)>, BigInt),
}

impl Batch<'_, '_> {
    /// A soft clause becomes one more integer, unless it is to be explained or weighs too much.
    pub(super) fn goal(&mut self, objective: &Objective) -> Result<Goal, Failure> {
        let fits = || objective.soft().map(|soft| soft.0).sum::<BigInt>() < LIMIT.into();
        if objective.prices().is_empty() && !(self.options.tighten && fits()) {
            return Ok(Goal::Plain(objective.clone()));
        }
        let (mut terms, mut constant) = (Vec::new(), objective.constant.clone());
        for price in objective.prices() {
            terms.push((price.weight, Affine::of(self.state.names[&price.name])));
            constant -= price.least();
        }
        for (weight, clause) in objective.soft() {
            let is_false = -self.out.any(clause.iter().copied());
            let weight = i64::try_from(weight).map_err(|_| BadNumber::TooLarge)?;
            terms.push((weight, self.truth_value(is_false)));
        }
        Ok(Goal::Weighted(terms, constant))
    }

    /// Replaces each variable that has no constraint but an equation by the other side of that.
    pub(super) fn substitute(&mut self, goals: &mut [Goal]) -> Result<(), Failure> {
        if self.state.style != Style::Once || !self.options.presolve {
            return Ok(());
        }
        let mut uses = vec![0u32; self.state.variables.len() as usize];
        self.flats.iter_mut().for_each(|flat| flat.for_each_variable(|x| uses[x as usize] += 1));
        let mut flats = std::mem::take(&mut self.flats);
        // A sum is mostly named after its terms, but a second sweep takes the other order.
        for _ in 0..2 {
            let mut kept = Vec::with_capacity(flats.len());
            while let Some(flat) = flats.pop() {
                let Some((variable, rest)) = self.only_named(&flat, &uses) else {
                    kept.push(flat);
                    continue;
                };
                self.out.spend(rest.terms.len())?;
                let Span(low, high) = self.state.variables.span(Affine::of(variable));
                let upper = Sum { bound: rest.bound + i128::from(high), ..rest.clone() };
                let lower = Sum { bound: rest.bound + i128::from(low), ..rest.clone() }.negated();
                for sum in
                    [upper, lower].into_iter().filter(|x| self.state.variables.excess(x).1 > 0)
                {
                    sum.terms.iter().for_each(|term| uses[term.1 as usize] += 1);
                    kept.push(Flat::Linear { when: TRUE, unless: FALSE, sum, is_equality: false });
                }
                rest.terms.iter().for_each(|term| uses[term.1 as usize] -= 1);
                self.state.variables[variable].is_substituted = true;
                self.state.substituted.push((variable, rest));
            }
            flats = kept;
        }
        self.flats = flats;
        goals.iter_mut().try_for_each(|goal| self.expand(goal))
    }

    /// Such a variable, and what it is: the terms less the bound.
    fn only_named(&self, flat: &Flat, uses: &[u32]) -> Option<(u32, Sum)> {
        let Flat::Linear { when: TRUE, unless: FALSE, sum, is_equality: true } = flat else {
            return None;
        };
        let domain = |variable| &self.state.variables[variable].domain;
        let is_name = |&&(weight, x): &&(i64, u32)| {
            weight.abs() == 1
                && uses[x as usize] == 1
                && domain(x).ranges().len() == 1
                && domain(x).is_bounded()
        };
        let &(sign, variable) =
            sum.terms.iter().filter(is_name).max_by_key(|term| domain(term.1).size())?;
        let mut rest = if sign > 0 { sum.negated() } else { sum.clone() };
        rest.terms.retain(|term| term.1 != variable);
        Some((variable, rest))
    }

    fn expand(&self, goal: &mut Goal) -> Result<(), Failure> {
        let Goal::Weighted(terms, constant) = goal else { return Ok(()) };
        let sum = self.state.variables.sum(terms.drain(..), 0)?;
        let mut weights = vec![0i64; self.state.variables.len() as usize];
        sum.terms.iter().for_each(|term| weights[term.1 as usize] = term.0);
        *constant -= sum.bound;
        for (variable, rest) in &self.state.substituted {
            let weight = std::mem::take(&mut weights[*variable as usize]);
            *constant -= BigInt::from(weight) * rest.bound;
            for &(factor, other) in &rest.terms {
                let total =
                    i128::from(weights[other as usize]) + i128::from(weight) * i128::from(factor);
                weights[other as usize] = total.try_into().map_err(|_| BadNumber::TooLarge)?;
            }
        }
        terms.extend(weights.into_iter().zip((0..).map(Affine::of)).filter(|term| term.0 != 0));
        Ok(())
    }

    /// Marks the maxima that nothing gains by being above their items.
    pub(super) fn loosen_maxima(&mut self, goals: &[Goal]) -> Result<(), Failure> {
        if self.state.style != Style::Once || !self.options.loose_maxima {
            return Ok(());
        }
        // By variable: the uses that falling may break or make worse, and those that rising may.
        let variables = &self.state.variables;
        let mut locks = vec![[0u32; 2]; variables.len() as usize];
        for goal in goals {
            let Goal::Weighted(terms, _) = goal else { continue };
            for (weight, variable) in variables.sum(terms.iter().copied(), 0)?.terms {
                locks[variable as usize][usize::from(weight > 0)] += 1;
            }
        }
        for flat in &mut self.flats {
            match flat {
                Flat::Linear { unless: FALSE, sum, is_equality: false, .. } => {
                    sum.terms
                        .iter()
                        .for_each(|term| locks[term.1 as usize][usize::from(term.0 > 0)] += 1);
                }
                _ => flat.for_each_variable(|x| {
                    locks[x as usize] = locks[x as usize].map(|count| count + 1)
                }),
            }
        }
        for flat in self.flats.iter_mut().rev() {
            let Flat::Max { result, items, is_loose } = flat else { continue };
            let (Span(least, _), Span(_, most)) = (
                Span::maximum(items.iter().map(|&item| variables.span(item))),
                variables.span(*result),
            );
            let maxima =
                union(variables, items.iter().copied()).intersection(&Domain::range(least, most));
            *is_loose = result.scale.abs() == 1
                && locks[result.variable as usize][usize::from(result.scale < 0)] == 1
                && maxima.intersection(&variables.domain(*result)) == maxima;
            if *is_loose {
                self.options.credit(|all| &all.loose_maxima, 1);
                for item in items.iter().filter(|item| item.scale != 0) {
                    locks[item.variable as usize][usize::from(item.scale < 0)] -= 1;
                }
                self.state.loose_maxima.push((*result, items.clone()));
            }
        }
        Ok(())
    }

    /// Its integers are numbers of the natives.
    pub(super) fn objective(&mut self, goal: Goal) -> Result<Objective, Failure> {
        let (sum, constant) = match goal {
            Goal::Plain(objective) => return Ok(objective),
            Goal::Weighted(terms, constant) => (self.state.variables.sum(terms, 0)?, constant),
        };
        let (mut objective, mut total) = (Objective::default(), 0);
        objective.constant = constant - sum.bound;
        for (weight, variable) in sum.terms {
            let span = self.state.variables.span(Affine::of(variable));
            total += u128::from(weight.unsigned_abs()) * u128::from(span.1.abs_diff(span.0));
            objective.add_number(weight, self.native(variable), span);
        }
        if total < LIMIT as u128 { Ok(objective) } else { Err(BadNumber::TooLarge.into()) }
    }
}
