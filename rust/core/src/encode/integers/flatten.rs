//! From nested expressions to flat constraints.
//!
//! Each expression gets a variable that is a total function of its operands, and a literal that
//! tells whether it is defined. So definitions constrain nothing, and stay outside any negation.

use rustc_hash::FxHashMap;

use super::flat::{Flat, Sum};
use super::{Batch, Failure};
use crate::problem::arithmetic::{
    Arithmetic, Domain, Expression, FALSE, Relation, Rounding, Rule, Span, TRUE, Task, Term,
};
use crate::problem::natives::Affine;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Function {
    Truth(i32),
    Sum(Sum),
    /// One that was made after presolve, and so stands for itself.
    PartialSum(Sum),
    Max(Vec<Affine>),
    Product([Affine; 2]),
    Element(Vec<Affine>, Affine),
    /// The remainder is the next variable.
    Quotient(Affine, Affine, Rounding),
}

/// The variable of each function that has one.
pub type Shared = FxHashMap<Function, Affine>;

/// An expression's value, and whether it is defined.
type Value = (Affine, i32);

impl Batch<'_, '_> {
    pub(super) fn flatten(&mut self, part: &Arithmetic) -> Result<(), Failure> {
        let mut values: Vec<Value> = Vec::with_capacity(part.expressions().len());
        for (expression, is_required) in part.expressions().iter().zip(self.required(part)) {
            self.out.spend(16)?;
            let span = part.span(Term(values.len() as u32));
            values.push(self.define(expression, span, is_required, &values)?);
        }
        part.rules().iter().try_for_each(|rule| self.post(rule, &values))
    }

    /// The expressions that are defined in every model.
    fn required(&self, part: &Arithmetic) -> Vec<bool> {
        let mut marks = vec![false; part.expressions().len()];
        let certain = part.rules().iter().filter(|rule| self.out.known(rule.when) == TRUE);
        certain.flat_map(|rule| rule.relation.operands()).for_each(|x| marks[x.0 as usize] = true);
        for (index, expression) in part.expressions().iter().enumerate().rev() {
            if marks[index] {
                strict_operands(expression).iter().for_each(|x| marks[x.0 as usize] = true);
            }
        }
        marks
    }

    fn define(
        &mut self,
        expression: &Expression,
        span: Span,
        is_required: bool,
        values: &[Value],
    ) -> Result<Value, Failure> {
        let of = |term: &Term| values[term.0 as usize].0;
        let mut needs =
            Vec::from_iter(strict_operands(expression).iter().map(|x| values[x.0 as usize].1));
        let value = match expression {
            Expression::Variable(name, domain) => {
                let super::Lowering { names, variables, .. } = &mut *self.state;
                Affine::of(
                    *names.entry(*name).or_insert_with(|| variables.add(domain.clone()).variable),
                )
            }
            Expression::Literal(literal) => self.truth_value(*literal),
            Expression::Sum(terms, constant) => {
                let items = terms.iter().map(|term| (term.0, of(&term.1)));
                self.named(self.state.variables.sum(items, -constant)?, span)?
            }
            Expression::Max(items) | Expression::Min(items) | Expression::Element(items, _)
                if items.is_empty() =>
            {
                return Ok((Affine::constant(0), FALSE));
            }
            Expression::Max(items) => self.greatest(items.iter().map(of).collect(), span),
            Expression::Min(items) => {
                let negated = items.iter().map(|item| of(item).negated());
                self.greatest(negated.collect(), span.negated()).negated()
            }
            Expression::Abs(item) => self.greatest(vec![of(item), of(item).negated()], span),
            Expression::Product(a, b) => self.multiplied([of(a), of(b)], span),
            Expression::Quotient(a, b, rounding) | Expression::Remainder(a, b, rounding) => {
                let (divisor, is_safe) =
                    self.safe(of(b), &Domain::of([0]).complement(), is_required);
                needs.push(is_safe);
                if is_safe == FALSE {
                    return Ok((Affine::constant(span.0), FALSE));
                }
                let quotient = self.divided(of(a), divisor, *rounding)?;
                let is_remainder = matches!(expression, Expression::Remainder(..));
                Affine::of(quotient.variable + u32::from(is_remainder))
            }
            Expression::Element(items, index) => {
                let places = Domain::range(0, items.len() as i64 - 1);
                let (index, is_safe) = self.safe(of(index), &places, is_required);
                needs.push(is_safe);
                for (place, item) in (0..).zip(items) {
                    let is_defined = values[item.0 as usize].1;
                    if is_defined != TRUE {
                        let is_chosen = self.is_member(index, Domain::of([place]));
                        needs.push(self.out.any([-is_chosen, is_defined]));
                    }
                }
                self.picked(items.iter().map(of).collect(), index, span.domain())
            }
        };
        Ok((value, self.out.all(needs)))
    }

    /// The variable of `function`, which `constrain` gets if it is new.
    fn shared(
        &mut self,
        function: Function,
        domain: Domain,
        constrain: impl FnOnce(Affine) -> Flat,
    ) -> Affine {
        *self.state.shared.entry(function).or_insert_with(|| {
            let result = self.state.variables.add(domain);
            self.flats.push(constrain(result));
            result
        })
    }

    /// A literal as 0 or 1.
    pub(super) fn truth_value(&mut self, literal: i32) -> Affine {
        let literal = self.out.known(literal);
        if literal.abs() == TRUE {
            return Affine::constant((literal > 0).into());
        }
        let (when, unless, set) = (literal.abs(), -literal.abs(), Domain::of([1]));
        let tie = |item| Flat::Member { when, unless, item, set };
        let value = self.shared(Function::Truth(when), Domain::range(0, 1), tie);
        if literal > 0 { value } else { Affine { offset: 1, ..value.negated() } }
    }

    /// The terms less the bound.
    fn named(&mut self, sum: Sum, span: Span) -> Result<Affine, Failure> {
        if sum.terms.is_empty() {
            return Ok(Affine::constant(-sum.bound as i64));
        }
        Ok(self.shared(Function::Sum(sum.clone()), span.domain(), |result| {
            let mut sum = sum;
            sum.terms.push((-1, result.variable));
            Flat::Linear { when: TRUE, unless: FALSE, sum, is_equality: true }
        }))
    }

    fn greatest(&mut self, mut items: Vec<Affine>, span: Span) -> Affine {
        items.sort_unstable();
        items.dedup();
        self.shared(Function::Max(items.clone()), span.domain(), |result| Flat::Max {
            result,
            items,
            is_loose: false,
        })
    }

    fn multiplied(&mut self, mut factors: [Affine; 2], span: Span) -> Affine {
        factors.sort_unstable();
        self.shared(Function::Product(factors), span.domain(), |result| Flat::Product {
            result,
            factors,
        })
    }

    pub(super) fn picked(&mut self, items: Vec<Affine>, index: Affine, domain: Domain) -> Affine {
        let function = Function::Element(items.clone(), index);
        self.shared(function, domain, |result| Flat::Element { result, items, index })
    }

    /// A copy of `item` that is always in `allowed`, and whether the item is.
    fn safe(&mut self, item: Affine, allowed: &Domain, is_required: bool) -> Value {
        let left = self.state.variables.domain(item).intersection(allowed);
        if left.is_empty() {
            return (Affine::constant(0), FALSE);
        }
        if is_required {
            self.flats.push(Flat::Member { when: TRUE, unless: FALSE, item, set: left });
            return (item, TRUE);
        }
        let is_allowed = self.is_member(item, allowed.clone());
        if is_allowed == TRUE {
            return (item, TRUE);
        }
        let spare = Affine::constant(left.next(0).unwrap_or(left.high()));
        let index = self.truth_value(is_allowed);
        (self.picked(vec![spare, item], index, left), is_allowed)
    }

    /// The quotient, which the remainder follows. The divisor cannot be 0.
    fn divided(
        &mut self,
        dividend: Affine,
        divisor: Affine,
        rounding: Rounding,
    ) -> Result<Affine, Failure> {
        let function = Function::Quotient(dividend, divisor, rounding);
        if let Some(&quotient) = self.state.shared.get(&function) {
            return Ok(quotient);
        }
        let variables = &mut self.state.variables;
        let (above, below) = (variables.span(dividend), variables.span(divisor));
        let rests = above.remainder(below, rounding);
        let quotient = variables.add(above.quotient(below, rounding).domain());
        let remainder = variables.add(rests.domain());
        self.state.shared.insert(function, quotient);
        match self.state.variables.resolved(divisor).fixed() {
            Some(by) => {
                self.relate(TRUE, [(by, quotient), (1, remainder), (-1, dividend)], 0, true)?
            }
            None => {
                let multiples = Span::sum([(1, above), (-1, rests)].into_iter(), 0);
                let whole = self.state.variables.add(multiples.domain());
                self.flats.push(Flat::Product { result: whole, factors: [quotient, divisor] });
                self.relate(TRUE, [(1, whole), (1, remainder), (-1, dividend)], 0, true)?;
            }
        }
        let signed = if rounding == Rounding::Down { divisor } else { dividend };
        let from = |least: i64| Domain::range(least, i64::MAX);
        let (is_up, leans_up) = (self.is_member(divisor, from(1)), self.is_member(signed, from(0)));
        for (sign, is_so, leans_so) in [(1, is_up, leans_up), (-1, -is_up, -leans_up)] {
            self.relate(is_so, [(1, remainder), (-sign, divisor)], -1, false)?;
            self.relate(is_so, [(-1, remainder), (-sign, divisor)], -1, false)?;
            self.relate(leans_so, [(-sign, remainder)], 0, false)?;
        }
        Ok(quotient)
    }

    /// Adds a linear constraint that holds if `when` is true.
    fn relate<const N: usize>(
        &mut self,
        when: i32,
        items: [(i64, Affine); N],
        bound: i64,
        is_equality: bool,
    ) -> Result<(), Failure> {
        let sum = self.state.variables.sum(items, bound)?;
        self.flats.push(Flat::Linear { when, unless: FALSE, sum, is_equality });
        Ok(())
    }

    fn post(&mut self, rule: &Rule, values: &[Value]) -> Result<(), Failure> {
        let (of, operands) = (|term: Term| values[term.0 as usize].0, rule.relation.operands());
        self.out.spend(8 + 2 * operands.len())?;
        let is_defined = self.out.all(operands.iter().map(|term| values[term.0 as usize].1));
        let (when, items) =
            (self.out.known(rule.when), || Vec::from_iter(operands.iter().copied().map(of)));
        self.out.clause([-when, is_defined]);
        let unless = self.out.all([self.out.known(rule.unless), is_defined]);
        let flat = match &rule.relation {
            Relation::AtMost(terms, bound) | Relation::Equal(terms, bound) => {
                let sum = self.state.variables.sum(terms.iter().map(|t| (t.0, of(t.1))), *bound)?;
                let is_equality = matches!(rule.relation, Relation::Equal(..));
                Flat::Linear { when, unless, sum, is_equality }
            }
            Relation::Within(item, set) => {
                Flat::Member { when, unless, item: of(*item), set: set.clone() }
            }
            Relation::AllDifferent(_) => Flat::AllDifferent { guard: when, items: items() },
            Relation::Table(_, rows) => {
                Flat::Table { guard: when, items: items(), rows: rows.to_vec() }
            }
            Relation::Cumulative(tasks, capacity) => {
                let tasks = tasks.iter().map(|task| task.map(of)).collect();
                Flat::Cumulative { tasks, capacity: of(*capacity) }
            }
            Relation::Circuit(nodes, links) => {
                Flat::Circuit { guard: when, nodes: *nodes, links: links.clone() }
            }
        };
        let needs_natives = match &flat {
            Flat::Linear { .. } | Flat::Member { .. } => {
                self.flats.push(flat);
                return Ok(());
            }
            Flat::Cumulative { tasks, capacity } => !self.is_unary(tasks, *capacity),
            other => matches!(other, Flat::Circuit { .. }),
        };
        let is_whole = when != FALSE && !(needs_natives && self.is_clausal());
        if unless != FALSE || !is_whole {
            let holds = self.decompose(&flat)?;
            self.out.clause([-when, holds]);
            self.out.clause([-unless, -holds]);
        }
        match flat {
            _ if !is_whole => {}
            Flat::Cumulative { tasks, capacity } => self.post_cumulative(when, tasks, capacity),
            flat => self.flats.push(flat),
        }
        Ok(())
    }

    /// The guard becomes part of each task's presence.
    fn post_cumulative(&mut self, guard: i32, mut tasks: Vec<Task<Affine>>, capacity: Affine) {
        let natural = |when, item| Flat::Member {
            when,
            unless: FALSE,
            item,
            set: Domain::range(0, i64::MAX),
        };
        self.flats.push(natural(guard, capacity));
        for task in &mut tasks {
            task.present = self.out.all([guard, self.out.known(task.present)]);
            self.flats.extend([task.duration, task.demand].map(|item| natural(task.present, item)));
        }
        self.flats.push(Flat::Cumulative { tasks, capacity });
    }
}

/// The operands without which it is undefined.
fn strict_operands(expression: &Expression) -> Vec<Term> {
    match *expression {
        Expression::Variable(..) | Expression::Literal(_) => Vec::new(),
        Expression::Sum(ref terms, _) => terms.iter().map(|term| term.1).collect(),
        Expression::Max(ref items) | Expression::Min(ref items) => items.clone(),
        Expression::Abs(item) | Expression::Element(_, item) => vec![item],
        Expression::Product(a, b)
        | Expression::Quotient(a, b, _)
        | Expression::Remainder(a, b, _) => {
            vec![a, b]
        }
    }
}
