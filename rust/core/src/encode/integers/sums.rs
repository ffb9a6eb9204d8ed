//! Linear constraints: as clauses where those are few, and otherwise native or by adders.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::flat::Sum;
use super::flatten::Function;
use super::literals::Spelling;
use super::{Batch, Failure};
use crate::encode::adders::binary_sum;
use crate::problem::arithmetic::{Domain, FALSE, Span, TRUE};
use crate::problem::natives::{Affine, Native};
use crate::problem::{BigInt, Constraint, merged};

/// Where there must be clauses, sums with up to this many values are added in unary.
const MAX_FORCED_UNARY: u64 = 200;

/// For terms whose first weight is positive: their least value, and the digits of the rest.
pub type BinarySums = FxHashMap<Vec<(i64, u32)>, (i128, Vec<i32>)>;

fn view((scale, variable): (i64, u32)) -> Affine {
    Affine { variable, scale, offset: 0 }
}

impl Batch<'_, '_> {
    fn size(&self, term: &(i64, u32)) -> u64 {
        self.state.variables[term.1].domain.size()
    }

    /// The combinations of values of all terms but the one with the most.
    pub(super) fn combinations(&self, terms: &[(i64, u32)]) -> u64 {
        let (mut product, mut largest) = (1u64, 1);
        for size in terms.iter().map(|term| self.size(term)) {
            (product, largest) = (product.saturating_mul(size.min(largest)), size.max(largest));
        }
        product
    }

    /// Whether a sum is best a constraint on order literals: it is long, and has few of those a term.
    pub(super) fn suits_literals(&self, sum: &Sum) -> bool {
        let sizes = sum.terms.iter().map(|term| self.size(term));
        let (length, rungs) = (
            sum.terms.len() as u64,
            sizes.clone().map(|size| size - 1).fold(0, u64::saturating_add),
        );
        let wide = sizes.clone().filter(|&size| size > 2).count() as u64;
        let is_narrow = sizes.max() <= Some(self.ladder_values.max(2));
        length > 3
            && is_narrow
            && (wide == 0 || 3 * wide <= length && rungs <= self.options.rungs_per_term * length)
    }

    /// The same for views.
    pub(super) fn keep_at_most(
        &mut self,
        guard: i32,
        items: impl IntoIterator<Item = (i64, Affine)>,
        bound: i64,
    ) -> Result<(), Failure> {
        self.at_most(guard, &self.state.variables.sum(items, bound)?)
    }

    pub(super) fn at_most(&mut self, guard: i32, sum: &Sum) -> Result<(), Failure> {
        let (mut sum, Span(least, most)) = (sum.clone(), self.state.variables.excess(sum));
        if guard == FALSE || most <= 0 {
            return Ok(());
        }
        sum.reduce();
        self.out.spend(4 + sum.terms.len())?;
        let (Span(low, high), length) = (self.state.variables.excess(&sum), sum.terms.len());
        let is_boolean = length > 3 && sum.terms.iter().all(|term| self.size(term) == 2);
        let (unary, clauses) = match self.is_clausal() {
            true => (
                self.options.unary_sums.max(MAX_FORCED_UNARY * self.ladder_values.min(1)),
                self.sum_clauses.max(self.ladder_values),
            ),
            false if length == 2 => (0, self.sum_clauses.min(self.options.pair_clauses)),
            false => (self.options.unary_sums.min(self.sum_clauses), self.sum_clauses),
        };
        if least > 0 {
            self.out.clause([-guard]);
        } else if self.suits_literals(&sum) && !self.is_clausal() {
            let (constant, digits) = self.sum_of(&sum.terms, Self::rungs);
            self.out.constraint(guard, Constraint::at_most(digits, sum.bound - constant));
        } else if self.combinations(&sum.terms) <= clauses.max(1) && !is_boolean {
            self.enumerate(guard, sum);
        } else if high.abs_diff(low) <= unary {
            let sum = self.with_partial_sums(sum)?;
            self.enumerate(guard, sum);
        } else if self.is_clausal() {
            let holds = self.is_at_most_in_binary(&sum);
            self.out.clause([-guard, holds]);
        } else {
            let terms = sum.terms.iter().map(|term| (term.0, self.native(term.1))).collect();
            self.out.natives.constraints.push(Native::Sum { guard, terms, most: sum.bound });
        }
        Ok(())
    }

    /// A literal under which the sum is at most its bound, and that can be true whenever it is.
    pub(super) fn implying(&mut self, sum: &Sum) -> Result<i32, Failure> {
        let literal = match (self.state.variables.excess(sum), &sum.terms[..]) {
            (Span(1.., _), _) => return Ok(FALSE),
            (Span(_, ..=0), _) => return Ok(TRUE),
            (_, &[only]) => return Ok(-self.at_least(view(only), sum.bound + 1)),
            _ => self.out.fresh(),
        };
        self.at_most(literal, sum)?;
        self.at_most(if self.is_clausal() { -literal } else { FALSE }, &sum.violated())?;
        Ok(literal)
    }

    pub(super) fn equal(&mut self, guard: i32, sum: &Sum) -> Result<(), Failure> {
        if guard == FALSE {
            return Ok(());
        }
        let labels = sum.terms.iter().filter(|term| self.is_label(term.1)).count();
        let sizes = sum.terms.iter().map(|term| self.size(term));
        // The most combinations that one of the terms is implied by.
        let cost = sizes.clone().fold(1, u64::saturating_mul) / sizes.min().unwrap_or(1);
        let is_direct = match sum.terms.len() {
            1 => labels == 1,
            2 => labels >= 1 && cost <= self.ladder_values,
            3 => labels == 3 && cost <= self.options.direct_clauses.min(8 * self.sum_clauses),
            _ => false,
        };
        if !is_direct {
            self.at_most(guard, sum)?;
            return self.at_most(guard, &sum.negated());
        }
        let mut terms = sum.terms.clone();
        for _ in 0..terms.len() {
            self.by_values(&terms, sum.bound, 1, &mut vec![-guard]);
            terms.rotate_left(1);
        }
        Ok(())
    }

    pub(super) fn differ(&mut self, guard: i32, sum: &Sum) -> Result<(), Failure> {
        if guard == FALSE {
            return Ok(());
        }
        let limit = if sum.terms.len() == 2 { self.ladder_values } else { self.sum_clauses };
        if !sum.terms.is_empty() && self.combinations(&sum.terms) <= limit.max(1) {
            let mut terms = sum.terms.clone();
            terms.sort_by_key(|term| self.size(term));
            self.by_values(&terms, sum.bound, -1, &mut vec![-guard]);
        } else {
            let (above, below) =
                (self.implying(&sum.violated())?, self.implying(&sum.negated().violated())?);
            self.out.clause([-guard, above, below]);
        }
        Ok(())
    }

    /// For each combination of the first terms: the last has, or with a `sign` of -1 has not, the
    /// value that makes up `total`.
    fn by_values(&mut self, terms: &[(i64, u32)], total: i128, sign: i32, clause: &mut Vec<i32>) {
        let [(weight, variable), ref rest @ ..] = terms[..] else {
            unreachable!("there is a term")
        };
        if rest.is_empty() {
            let last = sign * self.equals(view(terms[0]), total);
            return self.out.clause(clause.iter().copied().chain([last]));
        }
        for value in self.state.variables.values(Affine::of(variable)) {
            clause.push(-self.equals(Affine::of(variable), value));
            self.by_values(rest, total - i128::from(weight) * i128::from(value), sign, clause);
            clause.pop();
        }
    }

    /// For each combination of lower bounds on the smaller terms, an upper bound on the largest.
    fn enumerate(&mut self, guard: i32, mut sum: Sum) {
        sum.terms.sort_by_key(|term| self.size(term));
        self.by_bounds(&sum.terms, sum.bound, &mut vec![-guard]);
    }

    fn by_bounds(&mut self, terms: &[(i64, u32)], bound: i128, clause: &mut Vec<i32>) {
        let [(weight, variable), ref rest @ ..] = terms[..] else {
            unreachable!("there is a term")
        };
        if rest.is_empty() {
            let last = -self.at_least(view(terms[0]), bound + 1);
            return self.out.clause(clause.iter().copied().chain([last]));
        }
        let variables = &self.state.variables;
        let least: i128 = rest.iter().filter_map(|&term| variables.least(term)).sum();
        let most = -rest.iter().filter_map(|term| variables.least((-term.0, term.1))).sum::<i128>();
        let mut values = variables.values(Affine::of(variable));
        values.sort_by_key(|&value| weight.signum() * value);
        for part in values.into_iter().map(|value| i128::from(weight) * i128::from(value)) {
            if part + most > bound {
                clause.push(-self.at_least(view(terms[0]), part));
                match part + least > bound {
                    true => self.out.clause(clause.iter().copied()),
                    false => self.by_bounds(rest, bound - part, clause),
                }
                clause.pop();
            }
            if part + least > bound {
                break;
            }
        }
    }

    /// The same with two terms, by naming the sum of the two smallest again and again.
    fn with_partial_sums(&mut self, sum: Sum) -> Result<Sum, Failure> {
        let entry = |batch: &Self, term: (i64, u32)| Reverse((batch.size(&term), term.1, term.0));
        let mut terms = BinaryHeap::from_iter(sum.terms.iter().map(|&term| entry(self, term)));
        let mut bound = sum.bound;
        while terms.len() > 2 {
            let pair = [(); 2].map(|()| {
                terms.pop().map(|Reverse((_, x, weight))| (weight, x)).expect("there are more")
            });
            // From 0 on, so that it stays small wherever its terms are.
            let sign = pair[0].0.signum();
            let mut pair =
                Sum { terms: pair.map(|term| (sign * term.0, term.1)).to_vec(), bound: 0 };
            pair.bound =
                pair.terms.iter().filter_map(|&term| self.state.variables.least(term)).sum();
            bound -= i128::from(sign) * pair.bound;
            let partial = self.partial_sum(pair)?;
            terms.push(entry(self, (sign, partial)));
        }
        Ok(Sum {
            terms: terms.into_iter().map(|Reverse((_, x, weight))| (weight, x)).collect(),
            bound,
        })
    }

    /// A variable for two terms less the bound.
    fn partial_sum(&mut self, mut pair: Sum) -> Result<u32, Failure> {
        let function = Function::PartialSum(pair.clone());
        if let Some(known) = self.state.shared.get(&function) {
            return Ok(known.variable);
        }
        let variables = &mut self.state.variables;
        let [first, second] = [0, 1].map(|index| variables.values(view(pair.terms[index])));
        let total = |a: i64, b: &i64| a.wrapping_add(*b).wrapping_sub(pair.bound as i64);
        let totals = first.into_iter().flat_map(|a| second.iter().map(move |b| total(a, b)));
        let partial = variables.add(Domain::of(totals));
        self.state.shared.insert(function, partial);
        pair.terms.push((-1, partial.variable));
        self.enumerate(TRUE, pair.negated());
        self.enumerate(TRUE, pair);
        Ok(self.out.spend(1).map(|()| partial.variable)?)
    }

    /// A constant, and weighted literals.
    pub(super) fn sum_of_digits(&mut self, terms: &[(i64, u32)]) -> (i128, Vec<(BigInt, i32)>) {
        self.sum_of(terms, Self::digits)
    }

    fn sum_of(
        &mut self,
        terms: &[(i64, u32)],
        spell: fn(&mut Self, u32) -> Spelling,
    ) -> (i128, Vec<(BigInt, i32)>) {
        let (mut constant, mut all) = (0, Vec::new());
        for &(weight, variable) in terms {
            let (low, digits) = spell(self, variable);
            constant += i128::from(weight) * i128::from(low);
            all.extend(digits.into_iter().map(|digit| (digit.0 * weight, digit.1)));
        }
        (constant, all)
    }

    /// The least value of weighted literals, and the binary digits of what they add to it.
    pub(super) fn add_up(&mut self, terms: Vec<(BigInt, i32)>) -> (i128, Vec<i32>) {
        let (terms, least) = merged(terms);
        let digits =
            binary_sum(&terms, &mut self.out).into_iter().map(|digit| digit.unwrap_or(FALSE));
        (i128::try_from(least).expect("the limit keeps sums small"), digits.collect())
    }

    fn is_at_most_in_binary(&mut self, sum: &Sum) -> i32 {
        if sum.terms[0].0 < 0 {
            return -self.is_at_most_in_binary(&sum.violated());
        }
        let (least, digits) = self.binary_sums.get(&sum.terms).cloned().unwrap_or_else(|| {
            let (constant, terms) = self.sum_of_digits(&sum.terms);
            let (least, digits) = self.add_up(terms);
            self.binary_sums.insert(sum.terms.clone(), (constant + least, digits.clone()));
            (constant + least, digits)
        });
        -self.out.reaches(&digits, sum.bound - least + 1)
    }
}
