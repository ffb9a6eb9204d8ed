//! The variables of a lowering: their domains, and which are only views of others.
//!
//! Invariant: no domain is empty. That of a sealed variable, which has literals already, stays.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use super::flat::Sum;
use super::literals::Encoding;
use crate::problem::Model;
use crate::problem::arithmetic::{BadNumber, Domain, LIMIT, Span};
use crate::problem::natives::Affine;

/// Views keep their scales below this, and their offsets below half the limit.
const MAX_SCALE: i64 = 1 << 31;

#[derive(Clone)]
pub struct Variable {
    pub domain: Domain,
    pub encoding: Encoding,
    /// What it is in terms of another variable.
    alias: Option<Affine>,
    /// The largest scale and offset, in magnitude, of the views that lead here.
    reach: (i64, i64),
    /// Nothing is written of it, since it only named a sum.
    pub is_substituted: bool,
    /// The [clock](Variables::clock) at its last change.
    pub changed: u64,
}

impl Variable {
    pub fn value(&self, model: &Model) -> i64 {
        self.encoding.value(self.domain.low(), model)
    }

    pub fn digits(&self) -> Vec<i32> {
        self.encoding.digits()
    }
}

#[derive(Clone, Default)]
pub struct Variables {
    all: Vec<Variable>,
    num_sealed: u32,
    /// Counts the changes.
    pub clock: u64,
    /// What sealed variables would have been narrowed to.
    pub deferred: BTreeMap<u32, Domain>,
    /// Some variable has no value left.
    pub is_refuted: bool,
}

impl Index<u32> for Variables {
    type Output = Variable;

    fn index(&self, variable: u32) -> &Variable {
        &self.all[variable as usize]
    }
}

impl IndexMut<u32> for Variables {
    fn index_mut(&mut self, variable: u32) -> &mut Variable {
        &mut self.all[variable as usize]
    }
}

impl Variables {
    pub fn add(&mut self, domain: Domain) -> Affine {
        self.is_refuted |= domain.is_empty();
        self.all.push(Variable {
            domain: if domain.is_empty() { Domain::of([0]) } else { domain },
            encoding: Encoding::default(),
            alias: None,
            reach: (1, 0),
            is_substituted: false,
            changed: self.clock,
        });
        Affine::of(self.len() - 1)
    }

    pub fn len(&self) -> u32 {
        self.all.len() as u32
    }

    pub fn iter(&self) -> impl Iterator<Item = &Variable> {
        self.all.iter()
    }

    pub fn unsealed(&self) -> std::ops::Range<u32> {
        self.num_sealed..self.len()
    }

    pub fn seal(&mut self) {
        self.num_sealed = self.len();
    }

    /// Whether it stands for itself, and has several values.
    pub fn is_free(&self, variable: u32) -> bool {
        let Variable { alias, domain, is_substituted, .. } = &self[variable];
        alias.is_none() && domain.fixed().is_none() && !is_substituted
    }

    pub fn view(&self, variable: u32) -> Affine {
        self.resolved(Affine::of(variable))
    }

    /// The same value as a constant, or by a variable that stands for itself.
    pub fn resolved(&self, mut view: Affine) -> Affine {
        while view.scale != 0 {
            let Variable { alias, domain, .. } = &self[view.variable];
            let Some(inner) = alias.or(domain.fixed().map(Affine::constant)) else { break };
            view =
                Affine { scale: view.scale * inner.scale, offset: view.at(inner.offset), ..inner };
        }
        view
    }

    /// Makes the next look at `variable` quick.
    pub fn shorten(&mut self, mut variable: u32) {
        let mut path = Vec::new();
        while let Some(alias) = self[variable].alias {
            path.push(std::mem::replace(&mut variable, alias.variable));
        }
        for link in path.into_iter().rev().skip(1) {
            self[link].alias = Some(self.view(link));
        }
    }

    pub fn span(&self, view: Affine) -> Span {
        let terms = (view.scale != 0).then(|| (view.scale, Span::of(&self[view.variable].domain)));
        Span::sum(terms.into_iter(), view.offset.into())
    }

    pub fn size(&self, view: Affine) -> u64 {
        if view.scale == 0 { 1 } else { self[view.variable].domain.size() }
    }

    /// Has each value of `view`, and may have more.
    pub fn domain(&self, view: Affine) -> Domain {
        match view.fixed() {
            Some(value) => Domain::of([value]),
            None => self[view.variable].domain.image(view.scale, view.offset),
        }
    }

    pub fn values(&self, view: Affine) -> Vec<i64> {
        match view.fixed() {
            Some(value) => vec![value],
            None => self[view.variable].domain.values().map(|value| view.at(value)).collect(),
        }
    }

    /// The value of its variable at which a view that is no constant has `value`.
    pub fn source(&self, view: Affine, value: i128) -> Option<i64> {
        let (shifted, scale) = (value - i128::from(view.offset), i128::from(view.scale));
        let source = if scale == 1 { shifted } else { shifted / scale };
        let source = i64::try_from(source).ok().filter(|_| source * scale == shifted)?;
        self[view.variable].domain.contains(source).then_some(source)
    }

    pub fn can_be(&self, view: Affine, value: i64) -> bool {
        view.fixed().map_or_else(|| self.source(view, value.into()).is_some(), |own| own == value)
    }

    /// Keeps a view, which need not be resolved, within `set`.
    pub fn restrict(&mut self, view: Affine, set: &Domain) {
        let view = self.resolved(view);
        match view.fixed() {
            Some(value) => self.is_refuted |= !set.contains(value),
            None => self.narrow(view.variable, &set.preimage(view.scale, view.offset.into())),
        }
    }

    pub fn narrow(&mut self, variable: u32, set: &Domain) {
        let left = self[variable].domain.intersection(set);
        if left.is_empty() {
            self.is_refuted = true;
        } else if left == self[variable].domain {
        } else if variable < self.num_sealed {
            let known = self.deferred.entry(variable).or_insert_with(Domain::all);
            *known = known.intersection(&left);
        } else {
            self.clock += 1;
            (self[variable].domain, self[variable].changed) = (left, self.clock);
        }
    }

    /// Makes a free variable a view of another, if that can be done.
    pub fn merge(&mut self, variable: u32, scale: i64, other: u32, offset: i128) -> Option<()> {
        let (widest, furthest) = self[variable].reach;
        let reach = (
            widest.checked_mul(scale.abs()).filter(|&scale| scale < MAX_SCALE)?,
            Some(offset.abs().saturating_mul(widest.into()).saturating_add(furthest.into()))
                .filter(|&offset| offset < (LIMIT / 2).into())? as i64,
        );
        self.unsealed().contains(&variable).then_some(())?;
        self.narrow(other, &self[variable].domain.preimage(scale, offset));
        self.clock += 1;
        self[variable].alias = Some(Affine { variable: other, scale, offset: offset as i64 });
        self[variable].changed = self.clock;
        let known = &mut self[other].reach;
        *known = (known.0.max(reach.0), known.1.max(reach.1));
        Some(())
    }

    /// Weighted views and a bound, in normal form.
    pub fn sum(
        &self,
        items: impl IntoIterator<Item = (i64, Affine)>,
        bound: impl Into<i128>,
    ) -> Result<Sum, BadNumber> {
        let (mut sum, mut total) = (Sum { terms: Vec::new(), bound: bound.into() }, 0i64);
        for (weight, view) in items {
            let view = self.resolved(view);
            let shift = i128::from(weight) * i128::from(view.offset);
            sum.bound = sum.bound.checked_sub(shift).ok_or(BadNumber::TooLarge)?;
            let weight = weight.checked_mul(view.scale).ok_or(BadNumber::TooLarge)?;
            total = total.checked_add_unsigned(weight.unsigned_abs()).ok_or(BadNumber::TooLarge)?;
            sum.terms.push((weight, view.variable));
        }
        sum.terms.sort_unstable_by_key(|term| term.1);
        sum.terms.dedup_by(|later, first| {
            first.0 += if later.1 == first.1 { later.0 } else { 0 };
            later.1 == first.1
        });
        sum.terms.retain(|term| term.0 != 0);
        Ok(sum)
    }

    /// The same after its variables have changed.
    pub fn renewed(&self, sum: &Sum) -> Result<Sum, BadNumber> {
        self.sum(sum.terms.iter().map(|term| (term.0, Affine::of(term.1))), sum.bound)
    }

    /// Of the terms less the bound.
    pub fn excess(&self, sum: &Sum) -> Span {
        Span::sum(sum.terms.iter().map(|term| (term.0, Span::of(&self[term.1].domain))), -sum.bound)
    }

    /// The least value of a term, if it has one.
    pub fn least(&self, (weight, variable): (i64, u32)) -> Option<i128> {
        let domain = &self[variable].domain;
        let end = if weight > 0 { domain.low() } else { domain.high() };
        (end.abs() < LIMIT).then(|| i128::from(weight) * i128::from(end))
    }
}
