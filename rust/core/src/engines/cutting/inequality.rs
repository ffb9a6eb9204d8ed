//! Constraints in machine integers, and exact sums of their multiples.

use std::cmp::Reverse;

use num_integer::Integer;

use crate::base::{Lit, Table, Trail, Var};

/// The weights of an [`Inequality`] add up to less, so the product of two numbers fits an `i128`.
pub const MAX_TOTAL: i128 = 1 << 62;

/// The true literals weigh at least `degree`. The variables are distinct and the weights positive.
#[derive(Clone, Debug, Default)]
pub struct Inequality {
    pub terms: Vec<(i64, Lit)>,
    pub degree: i64,
}

impl Inequality {
    pub fn clause(literals: impl IntoIterator<Item = Lit>) -> Self {
        Self { terms: literals.into_iter().map(|literal| (1, literal)).collect(), degree: 1 }
    }

    pub fn total(&self) -> i64 {
        self.terms.iter().map(|term| term.0).sum()
    }

    /// Drops what is settled at the root.
    pub fn simplify(&mut self, trail: &Trail) {
        self.terms.retain(|&(weight, literal)| {
            let value = trail.root_value(literal);
            self.degree -= if value > 0 { weight } else { 0 };
            value == 0
        });
    }

    /// Caps the weights at the degree, divides by their common divisor, and puts the heaviest first.
    pub fn normalize(&mut self) {
        if self.degree <= 0 {
            return *self = Self::default();
        }
        let mut divisor = 0;
        for (weight, _) in &mut self.terms {
            *weight = self.degree.min(*weight);
            if divisor != 1 && *weight < self.degree {
                divisor = weight.gcd(&divisor);
            }
        }
        let divisor = if divisor == 0 { self.degree } else { divisor };
        if divisor > 1 {
            self.terms.iter_mut().for_each(|term| term.0 = (term.0 - 1) / divisor + 1);
            self.degree = (self.degree - 1) / divisor + 1;
        }
        self.terms.sort_by_key(|term| Reverse(term.0));
    }
}

/// An inequality under construction. Whoever adds to it keeps all its weights together below 2¹²⁶.
#[derive(Default)]
pub struct Sum {
    /// Negative for a negative literal.
    weights: Table<Var, i128>,
    is_listed: Table<Var, bool>,
    vars: Vec<Var>,
    pub degree: i128,
}

impl Sum {
    pub fn with_vars(num_vars: usize) -> Self {
        let is_listed = Table::per_var(num_vars, false);
        Self { weights: Table::per_var(num_vars, 0), is_listed, ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.rewrite(|_, _| 0);
        self.degree = 0;
    }

    /// At least the number of terms.
    pub fn len(&self) -> usize {
        self.vars.len()
    }

    /// Adds to the left side. A literal and its negation cancel, since they add up to 1.
    #[inline]
    pub fn add(&mut self, weight: i128, literal: Lit) {
        let var = literal.var();
        if !std::mem::replace(&mut self.is_listed[var], true) {
            self.vars.push(var);
        }
        let (old, signed) =
            (self.weights[var], if literal.is_negative() { -weight } else { weight });
        if old ^ signed < 0 {
            self.degree -= old.abs().min(weight);
        }
        self.weights[var] = old + signed;
    }

    pub fn add_multiple(&mut self, factor: i128, inequality: &Inequality) {
        self.degree += factor * i128::from(inequality.degree);
        for &(weight, literal) in &inequality.terms {
            self.add(factor * i128::from(weight), literal);
        }
    }

    #[inline]
    pub fn weight(&self, literal: Lit) -> i128 {
        let weight = self.weights[literal.var()];
        (if literal.is_negative() { -weight } else { weight }).max(0)
    }

    pub fn terms(&self) -> impl Iterator<Item = (i128, Lit)> {
        let signed = self.vars.iter().map(|&var| (self.weights[var], var));
        signed.filter(|term| term.0 != 0).map(|(w, var)| (w.abs(), var.with_value(w > 0)))
    }

    /// Gives each term a new weight, and drops it at 0.
    #[inline]
    pub fn rewrite(&mut self, mut weigh: impl FnMut(i128, Lit) -> i128) {
        let (weights, is_listed) = (self.weights.as_mut_slice(), self.is_listed.as_mut_slice());
        let (vars, mut kept) = (self.vars.as_mut_slice(), 0);
        for index in 0..vars.len() {
            let var = vars[index];
            let old = weights[var.index()];
            let new = if old == 0 { 0 } else { weigh(old.abs(), var.with_value(old > 0)) };
            weights[var.index()] = if old < 0 { -new } else { new };
            if new == 0 {
                is_listed[var.index()] = false;
            } else {
                vars[kept] = var;
                kept += 1;
            }
        }
        self.vars.truncate(kept);
    }

    /// Drops terms as if their literals were true.
    pub fn weaken(&mut self, mut is_dropped: impl FnMut(i128, Lit) -> bool) {
        let mut lost = 0;
        self.rewrite(|weight, literal| {
            let kept = if is_dropped(weight, literal) { 0 } else { weight };
            lost += weight - kept;
            kept
        });
        self.degree -= lost;
    }

    /// Drops what is settled at the root.
    pub fn simplify(&mut self, trail: &Trail) {
        self.weaken(|_, literal| trail.root_value(literal) > 0);
        self.rewrite(|weight, literal| if trail.root_value(literal) < 0 { 0 } else { weight });
    }

    /// How much more than the degree the literals weigh that are not false.
    pub fn slack(&self, is_false: impl Fn(Lit) -> bool) -> i128 {
        self.terms().filter(|term| !is_false(term.1)).map(|term| term.0).sum::<i128>() - self.degree
    }

    /// Divides, rounding false literals up and weakening the others down. A negative slack stays so.
    pub fn divide(&mut self, divisor: i128, is_false: impl Fn(Lit) -> bool) {
        let mut lost = 0;
        self.rewrite(|weight, literal| {
            if is_false(literal) {
                return (weight - 1) / divisor + 1;
            }
            let quotient = weight / divisor;
            lost += weight - quotient * divisor;
            quotient
        });
        self.degree = (self.degree - lost - 1).div_euclid(divisor) + 1;
    }

    /// Caps the weights at the degree, and divides if they then add up to [`MAX_TOTAL`] or more.
    pub fn fit(&mut self, is_false: impl Fn(Lit) -> bool) {
        let (cap, mut total) = (self.degree.max(0), 0);
        self.rewrite(|weight, _| {
            total += weight.min(cap);
            weight.min(cap)
        });
        self.degree = cap.min(total + 1);
        if total >= MAX_TOTAL {
            self.divide(total >> 48, is_false);
        }
    }

    /// The sum must [`fit`](Self::fit).
    pub fn to_inequality(&self) -> Inequality {
        let narrow = |number: i128| i64::try_from(number).expect("the sum was made to fit");
        let terms = self.terms().map(|(weight, literal)| (narrow(weight), literal));
        Inequality { terms: terms.collect(), degree: narrow(self.degree) }
    }
}
