//! Maxima, elements and products.

use std::collections::BTreeMap;

use super::{Batch, Failure};
use crate::problem::BigInt;
use crate::problem::arithmetic::{BadNumber, Domain, FALSE, Span, TRUE};
use crate::problem::natives::{Affine, Native};

/// A product goes by cases if a factor has at most this many values.
const MAX_CASES: u64 = 16;

impl Batch<'_, '_> {
    fn reach(&mut self, result: Affine, options: impl Iterator<Item = (i32, Affine)>) {
        let options = options.map(|(literal, item)| (literal, self.native_view(item))).collect();
        let result = self.native_view(result);
        self.out.natives.constraints.push(Native::Reach { result, options });
    }

    /// The item is at most the result, in the relaxation too.
    fn keep_below(&mut self, item: Affine, result: Affine) -> Result<(), Failure> {
        let sum = self.state.variables.sum([(1, item), (-1, result)], 0)?;
        self.at_most(TRUE, &sum)?;
        self.relax_sum(TRUE, &sum, false);
        Ok(())
    }

    pub(super) fn at_least_each(
        &mut self,
        result: Affine,
        items: &[Affine],
    ) -> Result<(), Failure> {
        for &item in items {
            let variables = &self.state.variables;
            let is_narrow =
                variables.size(item) <= self.ladder_values.min(self.options.element_values);
            if item.scale != 0 && self.is_label(item.variable) && is_narrow {
                // So it needs no order literals, which would hide that its values are alike.
                for value in variables.values(item) {
                    let clause = [-self.equals(item, value), self.at_least(result, value)];
                    self.out.clause(clause);
                }
            } else {
                self.keep_below(item, result)?;
            }
        }
        Ok(())
    }

    pub(super) fn maximum(&mut self, result: Affine, items: &[Affine]) -> Result<(), Failure> {
        items.iter().try_for_each(|&item| self.keep_below(item, result))?;
        let limit = if self.is_clausal() { self.ladder_values } else { self.options.pair_clauses };
        if self.state.variables.size(result) <= limit.min(self.ladder_values).max(2) {
            for value in self.state.variables.values(result) {
                let mut clause = vec![-self.at_least(result, value)];
                clause.extend(items.iter().map(|&item| self.at_least(item, value)));
                self.out.clause(clause);
            }
        } else if self.is_clausal() {
            let mut clause = Vec::new();
            for &item in items {
                clause
                    .push(self.implying(&self.state.variables.sum([(1, result), (-1, item)], 0)?)?);
            }
            self.out.clause(clause);
        } else {
            self.reach(result, items.iter().map(|&item| (TRUE, item)));
        }
        Ok(())
    }

    pub(super) fn element(
        &mut self,
        result: Affine,
        items: &[Affine],
        index: Affine,
    ) -> Result<(), Failure> {
        let options =
            (0..).zip(items).map(|(place, &item)| (self.equals(index, place as i64), item));
        let options = Vec::from_iter(options.filter(|option| option.0 != FALSE));
        self.select(result, &options)
    }

    /// The result is the item whose literal is true, as exactly one is.
    fn select(&mut self, result: Affine, options: &[(i32, Affine)]) -> Result<(), Failure> {
        let spans = Vec::from_iter(options.iter().map(|x| (self.state.variables.span(x.1), x.0)));
        let is_constant = options.iter().all(|option| option.1.scale == 0);
        self.relax(spans.iter().map(|x| (x.0.0, x.1)), result, is_constant);
        if !is_constant {
            self.relax(spans.iter().map(|x| (-x.0.1, x.1)), result.negated(), false);
        }
        let size = |item| self.state.variables.size(item);
        let unknown = options.iter().filter(|option| option.1.scale != 0);
        let is_direct = match unknown.map(|option| size(option.1)).max() {
            None => size(result) <= self.ladder_values.max(options.len() as u64),
            Some(largest) => {
                largest.max(size(result)) <= self.options.element_values.min(self.ladder_values)
            }
        };
        if !is_direct {
            for &(literal, item) in options {
                self.equal(literal, &self.state.variables.sum([(1, item), (-1, result)], 0)?)?;
            }
            if !self.is_clausal() {
                self.reach(result, options.iter().copied());
                self.reach(
                    result.negated(),
                    options.iter().map(|option| (option.0, option.1.negated())),
                );
            }
            return Ok(());
        }
        let results = self.state.variables.values(result);
        let mut supports = BTreeMap::from_iter(results.iter().map(|&value| (value, Vec::new())));
        for &(literal, item) in options {
            self.out.spend(4)?;
            for value in self.state.variables.values(item) {
                let (has, gets) = (self.equals(item, value), self.equals(result, value));
                self.out.clause([-literal, -has, gets]);
                supports.entry(value).and_modify(|support| support.push(literal));
            }
            for &value in results.iter().filter(|_| item.scale != 0) {
                let (has, gets) = (self.equals(item, value), self.equals(result, value));
                self.out.clause([-literal, has, -gets]);
            }
        }
        for (value, support) in supports {
            let gets = self.equals(result, value);
            self.out.clause(support.into_iter().chain([-gets]));
        }
        Ok(())
    }

    pub(super) fn product(
        &mut self,
        result: Affine,
        mut factors: [Affine; 2],
    ) -> Result<(), Failure> {
        factors.sort_by_key(|&factor| self.state.variables.size(factor));
        let ([small, large], variables) = (factors, &self.state.variables);
        let is_square = small.variable == large.variable && small.scale != 0;
        let most = if is_square { self.ladder_values } else { MAX_CASES.min(self.ladder_values) };
        if variables.size(small) <= most.max(2) {
            let mut options = Vec::new();
            for value in variables.values(small) {
                let source =
                    is_square.then(|| self.state.variables.source(small, value.into())).flatten();
                let other = source.map_or(large, |source| Affine::constant(large.at(source)));
                let item = self.scaled(other, value).ok_or(BadNumber::TooLarge)?;
                options.push((self.equals(small, value), item));
            }
            self.select(result, &options)
        } else if self.is_clausal() {
            self.multiply_digits(result, factors)
        } else {
            let [above, below] = [1, -1].map(|sign| {
                [small, large, result]
                    .map(|x| self.at_least(if sign > 0 { x } else { x.negated() }, 1))
            });
            self.out.clause([-above[0], -above[1], above[2]]);
            self.out.clause([-below[0], -below[1], above[2]]);
            self.out.clause([-above[0], -below[1], below[2]]);
            self.out.clause([-below[0], -above[1], below[2]]);
            let first = self.magnitude(small)?;
            let second = if small == large { first } else { self.magnitude(large)? };
            let result = self.magnitude(result)?;
            self.out.natives.constraints.push(Native::Product { result, factors: [first, second] });
            Ok(())
        }
    }

    fn scaled(&self, item: Affine, by: i64) -> Option<Affine> {
        let (scale, offset) = (item.scale.checked_mul(by)?, item.offset.checked_mul(by)?);
        let item =
            if scale == 0 { Affine::constant(offset) } else { Affine { scale, offset, ..item } };
        self.state.variables.span(item).is_bounded().then_some(item)
    }

    /// As a native.
    fn magnitude(&mut self, item: Affine) -> Result<Affine, Failure> {
        let magnitude = match self.state.variables.span(item) {
            Span(0.., _) => item,
            Span(_, ..=0) => item.negated(),
            span => {
                let result = self.state.variables.add(Domain::range(0, span.magnitude()));
                self.maximum(result, &[item, item.negated()])?;
                result
            }
        };
        Ok(self.native_view(magnitude))
    }

    /// Shift and add.
    fn multiply_digits(&mut self, result: Affine, factors: [Affine; 2]) -> Result<(), Failure> {
        let [first, second, result] = [factors[0], factors[1], result].map(|item| {
            let terms = Vec::from_iter((item.scale != 0).then_some((item.scale, item.variable)));
            let (constant, mut digits) = self.sum_of_digits(&terms);
            digits.push((BigInt::from(constant) + item.offset, TRUE));
            digits
        });
        let mut terms = Vec::from_iter(result.into_iter().map(|digit| (-digit.0, digit.1)));
        for (a, b) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
            terms.push((&a.0 * &b.0, self.out.all([a.1, b.1])));
        }
        let constant: BigInt = terms.extract_if(.., |term| term.1 == TRUE).map(|term| term.0).sum();
        let (least, digits) = self.add_up(terms);
        let total = i128::try_from(-constant - least).map_err(|_| BadNumber::TooLarge)?;
        let is_in_range = total >= 0 && total.checked_shr(digits.len() as u32).unwrap_or(0) == 0;
        self.out.clause([if is_in_range { TRUE } else { FALSE }]);
        for (digit, place) in digits.into_iter().zip(0..) {
            self.out.clause([if total.checked_shr(place).unwrap_or(0) & 1 == 1 {
                digit
            } else {
                -digit
            }]);
        }
        Ok(())
    }
}
