//! Exact rational numbers as people write them: `0.4`, `3e-5`, `1/4`, and in a product `2^5 * 3`.

use num_bigint::{BigInt, BigUint};

/// The most that the numbers of one product may take together. Reading them takes quadratic time.
pub(crate) const MAX_BITS: u64 = 1 << 20;

/// A numerator and a denominator other than zero, in any terms.
pub type Ratio = (BigInt, BigUint);

/// A decimal or a quotient of two, with or without a sign.
pub(crate) fn parse_ratio(text: &[u8]) -> Option<Ratio> {
    let text = str::from_utf8(text).ok().filter(|text| !text.contains(['*', '^']))?;
    let mut product = Product::default();
    product.take_terms(text).filter(|()| text.matches('/').count() < 2)?;
    product.into_ratio()
}

/// The product of the factors so far.
pub(crate) struct Product {
    numerator: BigInt,
    /// Zero once a factor was complex, too large or not understood.
    denominator: BigUint,
    /// How much of [`MAX_BITS`] is spent.
    bits: u64,
}

impl Default for Product {
    fn default() -> Self {
        Self { numerator: 1.into(), denominator: 1u8.into(), bits: 0 }
    }
}

impl Product {
    /// Tells whether the product is still known.
    pub fn multiply(&mut self, factor: &[u8]) -> bool {
        let text = str::from_utf8(factor).ok().filter(|_| self.denominator != BigUint::ZERO);
        if text.and_then(|text| self.take_terms(text)).is_none() {
            self.denominator = BigUint::ZERO;
        }
        self.denominator != BigUint::ZERO
    }

    pub fn into_ratio(self) -> Option<Ratio> {
        (self.denominator != BigUint::ZERO).then_some((self.numerator, self.denominator))
    }

    /// `text` is terms joined by `*` and `/`, and perhaps a closing 0.
    fn take_terms(&mut self, text: &str) -> Option<()> {
        if text.starts_with('-') {
            self.numerator *= -1;
        }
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
        match divides == (exponent < 0) {
            _ if self.bits > MAX_BITS => return None,
            true => self.numerator *= BigInt::from(power),
            false => self.denominator *= power,
        }
        Some(())
    }
}
