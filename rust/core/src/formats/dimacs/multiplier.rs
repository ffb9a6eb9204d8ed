//! `c MUST MULTIPLY BY 4`: the factor that a preprocessor took out of a model count.

use num_bigint::{BigInt, BigUint, Sign};

use super::Ratio;

/// The most that the numbers of all factors may take together. Reading them takes quadratic time.
pub(super) const MAX_BITS: u64 = 1 << 20;

/// The product of the factors so far.
#[derive(Default)]
pub(super) enum Multiplier {
    #[default]
    Absent,
    Known(Product),
    /// A factor was complex, too large or not understood.
    Unusable,
}

impl Multiplier {
    /// Takes in what follows the `BY`.
    pub fn multiply(&mut self, text: &[u8]) {
        let mut product = match std::mem::replace(self, Self::Unusable) {
            Self::Absent => Product::default(),
            Self::Known(product) => product,
            Self::Unusable => return,
        };
        if str::from_utf8(text).ok().and_then(|text| product.multiply(text)).is_some() {
            *self = Self::Known(product);
        }
    }

    pub fn is_usable(&self) -> bool {
        matches!(self, Self::Known(product) if product.denominator != BigUint::ZERO)
    }

    pub fn as_ratio(&self) -> Option<Ratio> {
        let Self::Known(product) = self else { return None };
        product.as_ratio()
    }

    pub fn as_whole_number(&self) -> Option<BigUint> {
        let (numerator, denominator) = self.as_ratio()?;
        let numerator = numerator.to_biguint()?;
        (&numerator % &denominator == BigUint::ZERO).then(|| numerator / denominator)
    }
}

/// A decimal or a quotient of two, with or without a sign.
pub(crate) fn parse_number(text: &[u8]) -> Option<Ratio> {
    let text = str::from_utf8(text).ok().filter(|text| !text.contains(['*', '^']))?;
    let mut product = Product::default();
    product.multiply(text).filter(|()| text.matches('/').count() < 2)?;
    product.as_ratio()
}

pub(super) struct Product {
    is_negative: bool,
    numerator: BigUint,
    denominator: BigUint,
    /// How much of [`MAX_BITS`] is spent.
    bits: u64,
}

impl Default for Product {
    fn default() -> Self {
        Self { is_negative: false, numerator: 1u8.into(), denominator: 1u8.into(), bits: 0 }
    }
}

impl Product {
    fn as_ratio(&self) -> Option<Ratio> {
        let sign = if self.is_negative { Sign::Minus } else { Sign::Plus };
        let numerator = BigInt::from_biguint(sign, self.numerator.clone());
        (self.denominator != BigUint::ZERO).then(|| (numerator, self.denominator.clone()))
    }

    /// `text` is terms joined by `*` and `/`, and perhaps a closing 0.
    fn multiply(&mut self, text: &str) -> Option<()> {
        self.is_negative ^= text.starts_with('-');
        let text = text.strip_prefix(['-', '+']).unwrap_or(text);
        let closed = text.strip_suffix('0').filter(|rest| rest.ends_with(char::is_whitespace));
        // In `2 ** 0` the 0 closes nothing.
        let closed = closed.filter(|rest| !rest.trim_end().ends_with(['*', '^', '/']));
        for quotient in closed.unwrap_or(text).replace("**", "^").split('*') {
            for (index, term) in quotient.split('/').enumerate() {
                self.take_term(term.trim(), index > 0)?;
            }
        }
        Some(())
    }

    /// `term` is a power or a decimal: `2^5`, `12`, `1.5e3`.
    fn take_term(&mut self, term: &str, divides: bool) -> Option<()> {
        if let Some((base, exponent)) = term.split_once('^') {
            return self.take_power(base.trim_end(), exponent.trim_start().parse().ok()?, divides);
        }
        let (mantissa, exponent) = term.split_once(['e', 'E']).unwrap_or((term, "0"));
        let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let shift = exponent.parse::<i32>().ok()?.checked_sub(decimals.len().try_into().ok()?)?;
        self.take_power(&[whole, decimals].concat(), 1, divides)?;
        self.take_power("10", shift, divides)
    }

    fn take_power(&mut self, digits: &str, exponent: i32, divides: bool) -> Option<()> {
        if digits.len() as u64 > MAX_BITS / 3 || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let base: BigUint = digits.parse().ok()?;
        if base.bits().saturating_sub(1) * u64::from(exponent.unsigned_abs()) > MAX_BITS {
            return None;
        }
        let power = base.pow(exponent.unsigned_abs());
        if power == 1u8.into() {
            return Some(());
        }
        self.bits += power.bits();
        let side =
            if divides == (exponent < 0) { &mut self.numerator } else { &mut self.denominator };
        (self.bits <= MAX_BITS).then(|| *side *= power)
    }
}
