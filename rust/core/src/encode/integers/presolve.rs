//! Narrowing domains, merging variables and dropping constraints. No model is lost.

use std::mem::take;

use num_integer::Integer;

use super::flat::{Flat, Sum};
use super::variables::Variables;
use super::{Batch, Failure};
use crate::problem::arithmetic::{Domain, FALSE, LIMIT, Rounding, Span, TRUE};
use crate::problem::natives::Affine;

/// Bounds can creep, as under x < y < x, so the sweeps are few.
const MAX_SWEEPS: usize = 24;
/// Up to this many combinations of operands are tried to find the values of a result.
const MAX_COMBINATIONS: u64 = 1024;

impl Batch<'_, '_> {
    pub(super) fn presolve(&mut self) -> Result<(), Failure> {
        // Each with the clock at its last visit.
        let mut flats = Vec::from_iter(take(&mut self.flats).into_iter().map(|flat| (flat, None)));
        let sweeps = if self.options.presolve { MAX_SWEEPS } else { 1 };
        let (mut sweep, mut num_open, mut is_reversed) = (0, usize::MAX, false);
        loop {
            let (start, mut kept) = (self.state.variables.clock, Vec::with_capacity(flats.len()));
            for (mut flat, seen) in flats {
                let now = self.state.variables.clock;
                let is_news = self.refresh(&mut flat, seen)?;
                let flat = if is_news { self.simplify(flat)? } else { Some(flat) };
                kept.extend(flat.map(|flat| (flat, Some(now))));
            }
            // Chains of bounds are followed in one sweep, whichever way they were written.
            kept.reverse();
            (flats, sweep, is_reversed) = (kept, sweep + 1, !is_reversed);
            let variables = &self.state.variables;
            let open = variables.unsealed().filter(|&x| !variables[x].domain.is_bounded()).count();
            let has_bounded = open < std::mem::replace(&mut num_open, open) && open > 0;
            if variables.is_refuted || variables.clock == start || sweep >= sweeps && !has_bounded {
                break;
            }
        }
        if is_reversed {
            flats.reverse();
        }
        for (mut flat, seen) in flats {
            self.refresh(&mut flat, seen)?;
            self.flats.push(flat);
        }
        let variables = &mut self.state.variables;
        variables.unsealed().for_each(|variable| variables.shorten(variable));
        let deferred = take(&mut variables.deferred).into_iter();
        let member =
            |(x, set)| Flat::Member { when: TRUE, unless: FALSE, item: Affine::of(x), set };
        self.flats.extend(deferred.map(member));
        Ok(())
    }

    /// Puts in what is known of its variables and conditions, and tells whether any of it is news.
    fn refresh(&mut self, flat: &mut Flat, seen: Option<u64>) -> Result<bool, Failure> {
        let (variables, mut is_news, mut ticks) = (&mut self.state.variables, seen.is_none(), 4);
        flat.for_each_variable(|variable| {
            is_news |= Some(variables[variable].changed) > seen;
            variables.shorten(variable);
            ticks += 1;
        });
        if is_news {
            flat.for_each_operand(|operand| *operand = variables.resolved(*operand));
            if let Flat::Linear { sum, .. } = flat {
                *sum = variables.renewed(sum)?;
            }
        }
        flat.for_each_condition(|literal| {
            is_news |= std::mem::replace(literal, self.out.known(*literal)) != *literal;
        });
        self.out.spend(ticks)?;
        Ok(is_news)
    }

    fn fix(&mut self, literal: i32) {
        self.state.variables.is_refuted |= self.out.known(literal) == FALSE;
        self.state.variables.clock += u64::from(self.out.fix(literal));
    }

    /// Drops a constraint that is known to hold, or known not to.
    fn settle(&mut self, holds: bool, when: i32, unless: i32) -> Option<Flat> {
        self.options.credit(|all| &all.presolve, 1);
        self.fix(if holds { -unless } else { -when });
        None
    }

    fn simplify(&mut self, mut flat: Flat) -> Result<Option<Flat>, Failure> {
        let variables = &mut self.state.variables;
        let equation = match &mut flat {
            Flat::Linear { when: FALSE, unless: FALSE, .. }
            | Flat::Member { when: FALSE, unless: FALSE, .. }
            | Flat::AllDifferent { guard: FALSE, .. }
            | Flat::Table { guard: FALSE, .. } => return Ok(None),
            Flat::Linear { when, unless, sum, is_equality } => {
                return Ok(self.simplify_linear(*when, *unless, take(sum), *is_equality));
            }
            Flat::Member { when, unless, item, set } => {
                let set = match item.fixed() {
                    Some(value) => return Ok(self.settle(set.contains(value), *when, *unless)),
                    None => set.preimage(item.scale, item.offset.into()),
                };
                return Ok(self.simplify_member(*when, *unless, item.variable, set));
            }
            Flat::Max { result, items, .. } => narrow_maximum(variables, *result, items),
            Flat::Product { result, factors } => narrow_product(variables, *result, *factors),
            Flat::Element { result, items, index } => {
                narrow_element(variables, *result, items, *index)
            }
            Flat::AllDifferent { guard: TRUE, items } => {
                let taken = Vec::from_iter(items.iter().filter_map(|item| item.fixed()));
                let (count, taken) = (taken.len() as u64, Domain::of(taken));
                variables.is_refuted |= taken.size() < count;
                items.retain(|item| item.scale != 0);
                let free = taken.complement();
                items
                    .iter()
                    .filter(|_| count > 0)
                    .for_each(|&item| variables.restrict(item, &free));
                None
            }
            Flat::Table { guard, items, rows } => {
                self.out.spend(rows.len())?;
                narrow_table(variables, *guard == TRUE, items, rows);
                None
            }
            Flat::Cumulative { tasks, .. } => {
                let can_count = |item| variables.span(item).1 > 0;
                tasks
                    .retain(|t| t.present != FALSE && can_count(t.duration) && can_count(t.demand));
                None
            }
            Flat::AllDifferent { .. } | Flat::Circuit { .. } => None,
        };
        let Some((result, weight, item)) = equation else { return Ok(Some(flat)) };
        let sum = variables.sum([(-1, result), (weight, item)], 0)?;
        Ok(self.simplify_linear(TRUE, FALSE, sum, true))
    }

    fn simplify_member(
        &mut self,
        when: i32,
        unless: i32,
        variable: u32,
        set: Domain,
    ) -> Option<Flat> {
        let variables = &mut self.state.variables;
        let shared = variables[variable].domain.intersection(&set);
        if shared.is_empty() || shared == variables[variable].domain {
            return self.settle(!shared.is_empty(), when, unless);
        }
        if when == TRUE || unless == TRUE {
            variables.narrow(variable, &if when == TRUE { set } else { set.complement() });
            return self.settle(when == TRUE, when, unless);
        }
        Some(Flat::Member { when, unless, item: Affine::of(variable), set })
    }

    fn simplify_linear(
        &mut self,
        when: i32,
        unless: i32,
        mut sum: Sum,
        is_equality: bool,
    ) -> Option<Flat> {
        let (is_exact, Span(least, most)) = (sum.reduce(), self.state.variables.excess(&sum));
        if least > 0 || is_equality && (most < 0 || !is_exact) {
            return self.settle(false, when, unless);
        }
        if most <= 0 && (!is_equality || least == 0) {
            return self.settle(true, when, unless);
        }
        if let [(weight, variable)] = sum.terms[..] {
            let set = Domain::range(if is_equality { sum.bound } else { i128::MIN }, sum.bound);
            return self.simplify_member(when, unless, variable, set.preimage(weight, 0));
        }
        if unless == TRUE && when != TRUE && !is_equality {
            return self.simplify_linear(unless, when, sum.violated(), false);
        }
        if when != TRUE {
            return Some(Flat::Linear { when, unless, sum, is_equality });
        }
        self.fix(-unless);
        let variables = &mut self.state.variables;
        if let ([first, second], true) = (&sum.terms[..], is_equality && self.options.presolve) {
            for ((sign, variable), (weight, other)) in [(*second, *first), (*first, *second)] {
                let offset = i128::from(sign.signum()) * sum.bound;
                if sign.abs() == 1
                    && variables.merge(variable, -sign * weight, other, offset).is_some()
                {
                    return self.settle(true, when, unless);
                }
            }
        }
        narrow_terms(variables, &sum);
        if is_equality {
            narrow_terms(variables, &sum.negated());
        }
        Some(Flat::Linear { when, unless: FALSE, sum, is_equality })
    }
}

fn narrow_terms(variables: &mut Variables, sum: &Sum) {
    let leasts = Vec::from_iter(sum.terms.iter().map(|&term| variables.least(term)));
    let slack = sum.bound - leasts.iter().flatten().sum::<i128>();
    let num_open = leasts.iter().filter(|least| least.is_none()).count();
    for (&(weight, variable), least) in sum.terms.iter().zip(leasts) {
        let most = slack + least.unwrap_or(0);
        let can_exceed = || variables.least((-weight, variable)).is_none_or(|other| -other > most);
        if num_open == usize::from(least.is_none()) && can_exceed() {
            let end = Integer::div_floor(&most, &weight.abs().into());
            let set = if weight > 0 {
                Domain::range(i128::MIN, end)
            } else {
                Domain::range(-end, i128::MAX)
            };
            variables.narrow(variable, &set);
        }
    }
}

/// The result, and a weighted item that it equals, if the function has become so simple.
type Equation = Option<(Affine, i64, Affine)>;

pub fn union(variables: &Variables, items: impl Iterator<Item = Affine>) -> Domain {
    Domain::union(items.flat_map(|item| variables.domain(item).ranges().to_vec()))
}

fn narrow_maximum(variables: &mut Variables, result: Affine, items: &mut Vec<Affine>) -> Equation {
    let span = Span::maximum(items.iter().map(|&item| variables.span(item)));
    variables
        .restrict(result, &union(variables, items.iter().copied()).intersection(&span.domain()));
    let Span(least, most) = variables.span(result);
    items.iter().for_each(|&item| variables.restrict(item, &Domain::range(-LIMIT, most)));
    // An item stays if it may be the only one to reach the maximum.
    let surest = items.iter().copied().max_by_key(|&item| variables.span(item).0)?;
    items.retain(|&x| x == surest || variables.span(x).1 >= least.max(span.0 + 1));
    (items.len() == 1).then(|| (result, 1, items[0]))
}

fn narrow_product(variables: &mut Variables, result: Affine, [a, b]: [Affine; 2]) -> Equation {
    if let Some((weight, item)) = a.fixed().map(|x| (x, b)).or(b.fixed().map(|x| (x, a))) {
        return Some((result, weight, item));
    }
    let span = variables.span(a).times(variables.span(b));
    let sizes = if a == b { [variables.size(a), 1] } else { [a, b].map(|x| variables.size(x)) };
    let products = if sizes[0].saturating_mul(sizes[1]) <= MAX_COMBINATIONS && span.is_bounded() {
        let others = |x| if a == b { vec![x] } else { variables.values(b) };
        let pairs =
            variables.values(a).into_iter().flat_map(|x| others(x).into_iter().map(move |y| x * y));
        Domain::of(pairs)
    } else {
        Domain::range(if a == b { span.0.max(0) } else { span.0 }, span.1)
    };
    variables.restrict(result, &products);
    for (factor, other) in [(a, b), (b, a)] {
        if !variables.can_be(result, 0) || !variables.can_be(other, 0) {
            let span = variables.span(result).quotient(variables.span(other), Rounding::TowardZero);
            variables.restrict(factor, &span.domain());
        }
    }
    None
}

fn narrow_element(
    variables: &mut Variables,
    result: Affine,
    items: &[Affine],
    index: Affine,
) -> Equation {
    if let Some(item) = index.fixed().and_then(|place| items.get(usize::try_from(place).ok()?)) {
        return Some((result, 1, *item));
    }
    let results = variables.domain(result);
    let is_possible = |&(place, &item): &(i64, &Affine)| {
        variables.can_be(index, place)
            && match item.fixed() {
                Some(value) => variables.can_be(result, value),
                None => !variables.domain(item).intersection(&results).is_empty(),
            }
    };
    let possible = Vec::from_iter((0..).zip(items).filter(is_possible));
    variables.restrict(index, &Domain::of(possible.iter().map(|each| each.0)));
    variables.restrict(result, &union(variables, possible.iter().map(|each| *each.1)));
    None
}

fn narrow_table(
    variables: &mut Variables,
    is_certain: bool,
    items: &[Affine],
    rows: &mut Vec<i64>,
) {
    let is_possible =
        |row: &&[i64]| items.iter().zip(*row).all(|(&x, &cell)| variables.can_be(x, cell));
    *rows = rows.chunks(items.len()).filter(is_possible).flatten().copied().collect();
    for (column, &item) in items.iter().enumerate().filter(|_| is_certain) {
        variables
            .restrict(item, &Domain::of(rows.iter().copied().skip(column).step_by(items.len())));
    }
}
