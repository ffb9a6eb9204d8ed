//! The constraints of the FlatZinc standard.

use super::builder::{Builder, Guard};
use super::value::{Checked, Fault, Value, narrow, same_length, wrong};
use crate::io::quote;
use crate::problem::arithmetic::Rounding::TowardZero;
use crate::problem::arithmetic::{BadNumber, Expression, FALSE, LIMIT, Relation, Term};

/// A power whose exponent is no natural constant is a table, of at most this many rows.
const MAX_POWERS: u64 = 1 << 20;

/// The plain constraint's name and arguments, and what its last argument says about it.
fn guarded<'a>(name: &'a str, arguments: &'a [Value]) -> Checked<(&'a str, &'a [Value], Guard)> {
    let [rest @ .., last] = arguments else { return Ok((name, arguments, Guard::ALWAYS)) };
    Ok(match (name.rsplit_once('_'), name, rest.len()) {
        (Some((plain, "reif")), ..) => (plain, rest, Guard::iff(last.literal()?)),
        (Some((plain, "imp")), ..) => (plain, rest, Guard::when(last.literal()?)),
        (_, "array_bool_and" | "array_bool_or", 1)
        | (_, "bool_and" | "bool_or" | "bool_xor", 2) => (name, rest, Guard::iff(last.literal()?)),
        _ => (name, arguments, Guard::ALWAYS),
    })
}

fn negations(array: &Value) -> Checked<Vec<i32>> {
    Ok(array.literals()?.into_iter().map(|literal| -literal).collect())
}

impl Builder<'_, '_> {
    pub fn post(&mut self, name: &str, arguments: &[Value]) -> Checked {
        self.spend(arguments.iter().map(|each| each.items().map_or(1, <[_]>::len)).sum())?;
        let (plain, operands, guard) = guarded(name, arguments)?;
        let is_known = self.comparison(plain, operands, guard)?
            || self.connective(plain, operands, guard)?
            || self.function(plain, operands, guard)?
            || self.global(plain, operands, guard)?;
        if is_known {
            return Ok(());
        }
        let (name, count) = (quote(name.as_bytes()), arguments.len());
        wrong(format!(
            "there is no constraint {name} with {count} argument{}; compile the model with \
             minizinc --solver \"$(satcore minizinc)\"",
            if count == 1 { "" } else { "s" }
        ))
    }

    /// This and the next two tell whether the constraint is of their kind.
    fn comparison(&mut self, name: &str, operands: &[Value], guard: Guard) -> Checked<bool> {
        let Some((kind, operator @ ("eq" | "ne" | "le" | "lt"))) = name.rsplit_once('_') else {
            return Ok(false);
        };
        let (weights, items, right) = match (kind, operands) {
            ("int", [left, right]) => (vec![1], std::slice::from_ref(left), right),
            ("int_lin" | "bool_lin", [weights, items, right]) => {
                (weights.ints()?, items.items()?, right)
            }
            _ => return Ok(false),
        };
        same_length(&[weights.len(), items.len()])?;
        let (mut terms, mut bound) =
            (Vec::with_capacity(items.len()), -i128::from(operator == "lt"));
        for (weight, item) in weights.into_iter().zip(items).chain([(-1, right)]) {
            match *item {
                Value::Int(number) => {
                    bound = narrow(bound - i128::from(weight) * i128::from(number))?.into();
                }
                _ => terms.push((weight, self.term(item)?)),
            }
        }
        match operator {
            "eq" => self.add(Relation::Equal(terms, bound as i64), guard)?,
            "ne" => self.add(Relation::Equal(terms, bound as i64), guard.negated())?,
            _ => self.add(Relation::AtMost(terms, bound as i64), guard)?,
        }
        Ok(true)
    }

    fn connective(&mut self, name: &str, operands: &[Value], guard: Guard) -> Checked<bool> {
        match (name, operands) {
            ("bool_clause", [plain, negated]) => {
                self.any([plain.literals()?, negations(negated)?].concat(), guard)
            }
            ("array_bool_or", [items]) => self.any(items.literals()?, guard),
            ("array_bool_and", [items]) => self.any(negations(items)?, guard.negated()),
            ("array_bool_xor", [items]) => self.odd(&items.literals()?, guard),
            ("bool_or", [a, b]) => self.any(vec![a.literal()?, b.literal()?], guard),
            ("bool_le", [a, b]) => self.any(vec![-a.literal()?, b.literal()?], guard),
            ("bool_and", [a, b]) => self.any(vec![-a.literal()?, -b.literal()?], guard.negated()),
            ("bool_lt", [a, b]) => self.any(vec![a.literal()?, -b.literal()?], guard.negated()),
            ("bool_eq", [a, b]) => self.differ(a.literal()?, -b.literal()?, guard),
            ("bool_xor" | "bool_not" | "bool_ne", [a, b]) => {
                self.differ(a.literal()?, b.literal()?, guard)
            }
            _ => return Ok(false),
        }?;
        Ok(true)
    }

    fn function(&mut self, name: &str, operands: &[Value], guard: Guard) -> Checked<bool> {
        let (expression, result) = match (name, operands) {
            ("bool2int", [a, result]) => (Expression::Literal(a.literal()?), result),
            ("int_abs", [a, result]) => (Expression::Abs(self.term(a)?), result),
            ("array_int_maximum", [result, items]) => (Expression::Max(self.terms(items)?), result),
            ("array_int_minimum", [result, items]) => (Expression::Min(self.terms(items)?), result),
            (
                "array_int_element"
                | "array_var_int_element"
                | "array_bool_element"
                | "array_var_bool_element",
                [index, items, result],
            ) => {
                let from_zero = Expression::Sum(vec![(1, self.term(index)?)], -1);
                (Expression::Element(self.terms(items)?, self.define(from_zero)?), result)
            }
            ("int_pow" | "int_pow_fixed", [base, Value::Int(exponent @ 0..), result]) => {
                let base = self.term(base)?;
                (self.power(base, *exponent)?, result)
            }
            ("int_pow" | "int_pow_fixed", [a, b, c]) => {
                let table = self.table_of_powers([a, b, c])?;
                return self.add(table, guard).map(|()| true);
            }
            ("set_in", [item, set]) => {
                let relation = Relation::Within(self.term(item)?, set.set()?.clone());
                return self.add(relation, guard).map(|()| true);
            }
            (_, [a, b, result]) => {
                let combine: fn(Term, Term) -> Expression = match name {
                    "int_plus" => |a, b| Expression::Sum(vec![(1, a), (1, b)], 0),
                    "int_times" => Expression::Product,
                    "int_div" => |a, b| Expression::Quotient(a, b, TowardZero),
                    "int_mod" => |a, b| Expression::Remainder(a, b, TowardZero),
                    "int_max" => |a, b| Expression::Max(vec![a, b]),
                    "int_min" => |a, b| Expression::Min(vec![a, b]),
                    _ => return Ok(false),
                };
                (combine(self.term(a)?, self.term(b)?), result)
            }
            _ => return Ok(false),
        };
        let result = self.term(result)?;
        self.equate(expression, result, guard)?;
        Ok(true)
    }

    pub fn equate(&mut self, expression: Expression, result: Term, guard: Guard) -> Checked {
        let value = self.define(expression)?;
        self.add(Relation::Equal(vec![(1, value), (-1, result)], 0), guard)
    }

    fn any(&mut self, mut literals: Vec<i32>, guard: Guard) -> Checked {
        literals.iter().try_for_each(|literal| self.clause(&[-guard.unless, -literal]))?;
        literals.push(-guard.when);
        self.clause(&literals)
    }

    fn differ(&mut self, a: i32, b: i32, Guard { when, unless }: Guard) -> Checked {
        let clauses = [[-when, a, b], [-when, -a, -b], [-unless, a, -b], [-unless, -a, b]];
        clauses.iter().try_for_each(|clause| self.clause(clause))
    }

    fn odd(&mut self, literals: &[i32], guard: Guard) -> Checked {
        let (&last, others) = literals.split_last().unwrap_or((&FALSE, &[]));
        let mut parity = others.first().copied().unwrap_or(FALSE);
        for &literal in others.iter().skip(1) {
            let next = self.boolean()?;
            self.differ(parity, literal, Guard::iff(next))?;
            parity = next;
        }
        self.differ(parity, last, guard)
    }

    /// By repeated squaring.
    fn power(&mut self, base: Term, exponent: i64) -> Checked<Expression> {
        if exponent < 2 {
            return Ok(Expression::Sum(vec![(exponent, base)], 1 - exponent));
        }
        let is_odd = exponent % 2 == 1;
        let lower = self.power(base, if is_odd { exponent - 1 } else { exponent / 2 })?;
        let lower = self.define(lower)?;
        Ok(Expression::Product(lower, if is_odd { base } else { lower }))
    }

    /// A negative exponent divides 1 by the power, and truncates.
    fn table_of_powers(&mut self, [a, b, c]: [&Value; 3]) -> Checked<Relation> {
        let items = [self.term(a)?, self.term(b)?, self.term(c)?];
        let [bases, exponents, results] = items.map(|item| self.domain(item));
        if bases.size().max(1).saturating_mul(exponents.size()) > MAX_POWERS {
            return Err(Fault::Limit(format!(
                "a power with a variable exponent has a limit of {MAX_POWERS} pairs of operands"
            )));
        }
        let mut rows = Vec::new();
        for (exponent, base) in exponents.values().flat_map(|y| bases.values().map(move |x| (y, x)))
        {
            self.spend(3)?;
            let power = match (base, exponent) {
                (0, ..=-1) => continue,
                (0, 1..) => Some(0),
                (-1 | 1, _) => Some(if exponent % 2 == 0 { 1 } else { base }),
                (_, ..=-1) => Some(0),
                _ => u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent)),
            };
            match power.filter(|power| power.unsigned_abs() < LIMIT as u64) {
                Some(power) => rows.extend([base, exponent, power]),
                None if results.is_bounded() => {}
                None => return Err(BadNumber::TooLarge.into()),
            }
        }
        Ok(Relation::Table(items.into(), rows.into()))
    }
}
