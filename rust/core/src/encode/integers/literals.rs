//! The literals of a variable: x ≥ v (order), x = v (direct) and binary digits (log).
//!
//! Constraints ask for single literals. When all have asked, each variable gets the clauses that tie
//! its literals together. A variable is as small as its order literals allow, unless it has digits
//! or is native.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::flat::Flat;
use super::{Batch, Failure};
use crate::problem::arithmetic::{Domain, FALSE, TRUE};
use crate::problem::natives::{Affine, Number, Threshold};
use crate::problem::{BigInt, Model};

/// In a sum of digits, up to this many values count by their order literals.
const MAX_UNARY_DIGITS: u64 = 6;

/// The least value of a variable, and literals with what each adds to it.
pub type Spelling = (i64, Vec<(BigInt, i32)>);

#[derive(Clone, Copy)]
struct Literal {
    literal: i32,
    is_tied: bool,
}

impl From<i32> for Literal {
    fn from(literal: i32) -> Self {
        Self { literal, is_tied: false }
    }
}

/// The keys are values of the domain.
#[derive(Clone, Default)]
pub struct Encoding {
    order: BTreeMap<i64, Literal>,
    direct: BTreeMap<i64, Literal>,
    /// Of the distance from the least value, the lowest first.
    bits: Vec<i32>,
    /// Its place among the natives, and whether it is laddered there.
    native: Option<(u32, bool)>,
    has_thresholds: bool,
    /// It has each direct literal, and a constraint that exactly one is true.
    is_one_hot: bool,
    /// Some constraint is about its single values.
    pub is_label: bool,
    is_touched: bool,
}

impl Encoding {
    pub fn value(&self, low: i64, model: &Model) -> i64 {
        if let Some((number, false)) = self.native {
            return model.number(number);
        }
        if !self.bits.is_empty() {
            return low
                + self
                    .bits
                    .iter()
                    .rev()
                    .fold(0, |high, &bit| 2 * high + i64::from(model.holds(bit)));
        }
        let literals = if self.is_one_hot { &self.direct } else { &self.order };
        literals.iter().rfind(|each| model.holds(each.1.literal)).map_or(low, |each| *each.0)
    }

    pub fn order_literals(&self) -> impl Iterator<Item = (i64, i32)> {
        self.order.iter().map(|each| (*each.0, each.1.literal))
    }

    pub fn direct_literals(&self) -> impl Iterator<Item = (i64, i32)> {
        self.direct.iter().map(|each| (*each.0, each.1.literal))
    }

    pub fn native_number(&self) -> Option<u32> {
        Some(self.native?.0)
    }

    /// What [`value`](Self::value) reads.
    pub fn digits(&self) -> Vec<i32> {
        let literals = if self.is_one_hot { &self.direct } else { &self.order };
        match self.bits.is_empty() {
            true => literals.values().map(|each| each.literal).collect(),
            false => self.bits.clone(),
        }
    }
}

impl Batch<'_, '_> {
    fn domain(&self, variable: u32) -> &Domain {
        &self.state.variables[variable].domain
    }

    fn touch(&mut self, variable: u32) -> &mut Encoding {
        let encoding = &mut self.state.variables[variable].encoding;
        if !std::mem::replace(&mut encoding.is_touched, true) {
            self.touched.push(variable);
        }
        encoding
    }

    /// `offer` becomes the literal if there is none yet.
    fn order(&mut self, variable: u32, value: i128, offer: Option<i32>) -> i32 {
        let domain = self.domain(variable);
        if value <= domain.low().into() || value > domain.high().into() {
            return if value <= domain.low().into() { TRUE } else { FALSE };
        }
        let value = domain.next(value as i64).expect("it is not above all");
        if let Some(known) = self.state.variables[variable].encoding.order.get(&value) {
            return known.literal;
        }
        // A search first tries each variable true, and so each integer small.
        let literal = offer.unwrap_or_else(|| -self.out.fresh());
        self.touch(variable).order.insert(value, literal.into());
        literal
    }

    /// For a value of the domain.
    fn direct(&mut self, variable: u32, value: i64, offer: Option<i32>) -> i32 {
        if let Some(known) = self.state.variables[variable].encoding.direct.get(&value) {
            return known.literal;
        }
        let domain = self.domain(variable);
        if domain.ranges().len() <= 2 && domain.size() <= 2 {
            let sign = if value == domain.high() { 1 } else { -1 };
            return sign * self.order(variable, domain.high().into(), offer.map(|x| sign * x));
        }
        let literal = offer.unwrap_or_else(|| self.out.fresh());
        self.touch(variable).direct.insert(value, literal.into());
        literal
    }

    /// Whether `item` is at least `value`.
    pub(super) fn at_least(&mut self, item: Affine, value: impl Into<i128>) -> i32 {
        let (rest, scale) = (value.into() - i128::from(item.offset), i128::from(item.scale));
        match scale {
            0 if rest <= 0 => TRUE,
            0 => FALSE,
            1 => self.order(item.variable, rest, None),
            -1 => -self.order(item.variable, 1 - rest, None),
            2.. => self.order(item.variable, Integer::div_ceil(&rest, &scale), None),
            _ => -self.order(item.variable, Integer::div_floor(&rest, &scale) + 1, None),
        }
    }

    pub(super) fn equals(&mut self, item: Affine, value: impl Into<i128>) -> i32 {
        let value = value.into();
        match item.fixed() {
            Some(own) if value == own.into() => TRUE,
            Some(_) => FALSE,
            None => self
                .state
                .variables
                .source(item, value)
                .map_or(FALSE, |source| self.direct(item.variable, source, None)),
        }
    }

    /// Makes the literal of a constraint such as p ↔ x ≥ 3 the variable's own, and tells whether it did.
    pub(super) fn adopt(&mut self, flat: &Flat) -> bool {
        let Flat::Member { when, unless, item, ref set } = *flat else { return false };
        if when != -unless || when.abs() == TRUE || item.scale == 0 {
            return false;
        }
        let (variable, set) = (item.variable, set.preimage(item.scale, item.offset.into()));
        let [inside, outside] =
            [set.complement(), set].map(|x| x.complement().intersection(self.domain(variable)));
        if inside.is_empty() || outside.is_empty() {
            return false;
        }
        let sides = [(&inside, &outside, when), (&outside, &inside, unless)];
        // Among few values, the ends too are mostly asked for as values.
        let is_value = set_is_value(flat) || !sides.iter().any(|side| side.0.low() > side.1.high());
        sides.into_iter().any(|(own, other, literal)| match own.fixed() {
            Some(value) if is_value => self.direct(variable, value, Some(literal)) == literal,
            _ if !is_value && own.low() > other.high() => {
                self.order(variable, own.low().into(), Some(literal)) == literal
            }
            _ => false,
        })
    }

    pub(super) fn note_labels(&mut self, flat: &Flat) {
        let items = match flat {
            Flat::AllDifferent { items, .. } | Flat::Table { items, .. } => &items[..],
            Flat::Element { index, .. } => std::slice::from_ref(index),
            Flat::Member { item, .. } if set_is_value(flat) => std::slice::from_ref(item),
            Flat::Linear { unless, sum, is_equality: true, .. }
                if *unless == TRUE && sum.terms.len() == 2 =>
            {
                &Vec::from_iter(sum.terms.iter().map(|term| Affine::of(term.1)))
            }
            _ => return,
        };
        for item in items.iter().filter(|item| item.scale != 0) {
            self.state.variables[item.variable].encoding.is_label = true;
        }
    }

    pub(super) fn is_label(&self, variable: u32) -> bool {
        let encoding = &self.state.variables[variable].encoding;
        encoding.is_label || !encoding.direct.is_empty()
    }

    /// If `guard` is true, `item` is in `set`.
    pub(super) fn member(&mut self, guard: i32, item: Affine, set: &Domain) {
        let Some(set) = (item.scale != 0).then(|| set.preimage(item.scale, item.offset.into()))
        else {
            return self.out.clause([-guard, if set.contains(item.offset) { TRUE } else { FALSE }]);
        };
        let (item, domain) = (Affine::of(item.variable), self.domain(item.variable).clone());
        let (inside, outside) = (domain.intersection(&set), domain.intersection(&set.complement()));
        let is_direct = self.is_label(item.variable) && domain.size() <= self.ladder_values;
        if guard == FALSE {
        } else if inside.is_empty() || inside.size() == 1 && is_direct {
            let only = inside.fixed().map_or(FALSE, |value| self.equals(item, value));
            self.out.clause([-guard, only]);
        } else if is_direct {
            for value in outside.values() {
                let is_equal = self.equals(item, value);
                self.out.clause([-guard, -is_equal]);
            }
        } else {
            for &(low, high) in inside.complement().ranges() {
                if domain.next(low).is_some_and(|value| value <= high) {
                    let (from, past) = (self.at_least(item, low), self.at_least(item, high + 1));
                    self.out.clause([-guard, -from, past]);
                }
            }
        }
    }

    /// Its place among the natives.
    pub(super) fn native(&mut self, variable: u32) -> u32 {
        if let Some((number, _)) = self.state.variables[variable].encoding.native {
            return number;
        }
        let (domain, number) = (self.domain(variable), self.state.num_natives);
        let is_laddered =
            domain.size() <= self.ladder_values.min(self.options.native_ladder).max(2);
        self.out.natives.numbers.push(Number {
            low: domain.low(),
            high: domain.high(),
            is_laddered,
        });
        self.touch(variable).native = Some((number, is_laddered));
        self.state.num_natives += 1;
        number
    }

    pub(super) fn native_view(&mut self, item: Affine) -> Affine {
        if item.scale == 0 { item } else { Affine { variable: self.native(item.variable), ..item } }
    }

    pub(super) fn rungs(&mut self, variable: u32) -> Spelling {
        let domain = self.domain(variable).clone();
        let steps = domain.values().zip(domain.values().skip(1));
        let rungs = steps.map(|(a, b)| ((b - a).into(), self.order(variable, b.into(), None)));
        (domain.low(), rungs.collect())
    }

    pub(super) fn digits(&mut self, variable: u32) -> Spelling {
        if self.domain(variable).size() <= MAX_UNARY_DIGITS {
            return self.rungs(variable);
        }
        let digits = (0..).map(|place| BigInt::from(1u64 << place)).zip(self.bits(variable));
        (self.domain(variable).low(), digits.collect())
    }

    fn bits(&mut self, variable: u32) -> Vec<i32> {
        if self.touch(variable).bits.is_empty() {
            let domain = self.domain(variable).clone();
            let offset = |value: i64| i128::from(value) - i128::from(domain.low());
            let bits =
                Vec::from_iter((0..=offset(domain.high()).ilog2()).map(|_| self.out.fresh()));
            let starts = domain.ranges()[1..].iter().map(|range| Some(range.0)).chain([None]);
            for (range, next) in domain.ranges().iter().zip(starts) {
                let is_past = self.out.reaches(&bits, offset(range.1) + 1);
                let has_arrived = next.map_or(FALSE, |next| self.out.reaches(&bits, offset(next)));
                self.out.clause([-is_past, has_arrived]);
            }
            self.touch(variable).bits = bits;
        }
        self.touch(variable).bits.clone()
    }

    pub(super) fn finish_literals(&mut self) -> Result<(), Failure> {
        for variable in self.state.variables.unsealed() {
            if self.is_clausal() && self.state.variables.is_free(variable) {
                self.touch(variable);
            }
        }
        for variable in std::mem::take(&mut self.touched) {
            self.out.spend(8)?;
            self.finish_variable(variable);
            self.state.variables[variable].encoding.is_touched = false;
        }
        self.state.variables.seal();
        Ok(())
    }

    fn finish_variable(&mut self, variable: u32) {
        let domain = self.domain(variable).clone();
        let Encoding { order, direct, bits, native, is_one_hot, .. } = &*self.touch(variable);
        let (native, was_one_hot, has_bits) = (*native, *is_one_hot, !bits.is_empty());
        if order.is_empty()
            && native.is_none()
            && !has_bits
            && 2 * direct.len() as u64 >= domain.size()
        {
            if !was_one_hot {
                let all =
                    Vec::from_iter(domain.values().map(|value| self.direct(variable, value, None)));
                self.exactly_one(TRUE, &all);
                self.touch(variable).is_one_hot = true;
            }
            return;
        }
        self.tie_direct(variable, &domain);
        let is_narrow = domain.size() <= self.ladder_values.max(2);
        if native.map_or(self.is_clausal() && is_narrow && !has_bits, |native| native.1) {
            domain.values().for_each(|value| _ = self.order(variable, value.into(), None));
        } else if native.is_some() {
            domain.ranges().iter().for_each(|range| _ = self.order(variable, range.0.into(), None));
            self.note_full_ladder(variable, domain.size());
        } else if self.is_clausal() {
            self.bits(variable);
        }
        self.tie_order(variable, &domain);
    }

    /// A new native that has all its order literals anyway is laddered.
    fn note_full_ladder(&mut self, variable: u32, size: u64) {
        let Encoding { order, native, has_thresholds, .. } =
            &mut self.state.variables[variable].encoding;
        if let Some((number, is_laddered)) = native
            && !*has_thresholds
            && order.len() as u64 + 1 == size
        {
            let numbers = &mut self.out.natives.numbers;
            let place = numbers.len() - (self.state.num_natives - *number) as usize;
            (*is_laddered, numbers[place].is_laddered) = (true, true);
        }
    }

    fn tie_direct(&mut self, variable: u32, domain: &Domain) {
        let all = self.touch(variable).direct.iter_mut();
        let new = all.filter_map(|(&v, x)| {
            (!std::mem::replace(&mut x.is_tied, true)).then_some((v, x.literal))
        });
        for (value, is_equal) in Vec::from_iter(new) {
            let (is_first, is_last) = (value == domain.low(), value == domain.high());
            let from = self.order(variable, value.into(), is_last.then_some(is_equal));
            let past = self.order(variable, i128::from(value) + 1, is_first.then_some(-is_equal));
            if from != is_equal && past != -is_equal || !is_first && !is_last {
                self.out.clause([-is_equal, from]);
                self.out.clause([-is_equal, -past]);
                self.out.clause([is_equal, -from, past]);
            }
        }
    }

    fn tie_order(&mut self, variable: u32, domain: &Domain) {
        let (Encoding { order, bits, native, has_thresholds, .. }, out) =
            (&mut self.state.variables[variable].encoding, &mut self.out);
        let mut lower = Literal { literal: TRUE, is_tied: true };
        for (&above, each) in order {
            let Literal { literal, is_tied } = *each;
            if !is_tied || !lower.is_tied {
                out.clause([-literal, lower.literal]);
            }
            if !bits.is_empty() {
                let reaches = out.reaches(bits, i128::from(above) - i128::from(domain.low()));
                out.equate(literal, reaches);
            }
            if let Some((number, _)) = native.filter(|_| !is_tied || !*has_thresholds) {
                let below = domain.previous(above - 1).expect("the least value has no literal");
                out.natives.thresholds.push(Threshold { number, below, above, literal });
            }
            (lower, each.is_tied) = (*each, true);
        }
        *has_thresholds = native.is_some();
    }
}

/// Whether it asks for one value, or for any other.
fn set_is_value(flat: &Flat) -> bool {
    matches!(flat, Flat::Member { set, .. } if set.fixed().or(set.complement().fixed()).is_some())
}
