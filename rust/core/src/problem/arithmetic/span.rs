//! Interval arithmetic. An end at the [`LIMIT`] is no end, and stays none.

use super::{Domain, LIMIT, Rounding};

/// The least and the greatest value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span(pub i64, pub i64);

impl Span {
    pub const ALL: Self = Self(-LIMIT, LIMIT);

    pub fn new(low: i128, high: i128) -> Self {
        let clamp = |value: i128| value.clamp((-LIMIT).into(), LIMIT.into()) as i64;
        Self(clamp(low), clamp(high))
    }

    /// For no values at all, any span will do.
    pub fn of(domain: &Domain) -> Self {
        if domain.is_empty() { Self(0, 0) } else { Self(domain.low(), domain.high()) }
    }

    pub fn around(spans: impl Iterator<Item = Self>) -> Self {
        spans.reduce(|a, b| Self(a.0.min(b.0), a.1.max(b.1))).unwrap_or(Self(0, 0))
    }

    pub fn domain(self) -> Domain {
        Domain::range(self.0, self.1)
    }

    pub fn magnitude(self) -> i64 {
        self.0.abs().max(self.1.abs())
    }

    pub fn is_bounded(self) -> bool {
        self.magnitude() < LIMIT
    }

    pub fn negated(self) -> Self {
        Self(-self.1, -self.0)
    }

    pub fn maximum(spans: impl Iterator<Item = Self>) -> Self {
        spans.reduce(|a, b| Self(a.0.max(b.0), a.1.max(b.1))).unwrap_or(Self(0, 0))
    }

    /// The weights must stay below the limit together.
    pub fn sum(terms: impl Iterator<Item = (i64, Self)>, constant: i128) -> Self {
        let (mut low, mut high) = (Some(constant), Some(constant));
        for (weight, span) in terms.filter(|term| term.0 != 0) {
            let Self(least, most) = if weight > 0 { span } else { span.negated() };
            let add = |total: i128, end: i64| total + i128::from(weight).abs() * i128::from(end);
            low = low.filter(|_| least > -LIMIT).map(|total| add(total, least));
            high = high.filter(|_| most < LIMIT).map(|total| add(total, most));
        }
        Self::new(low.unwrap_or(i128::MIN), high.unwrap_or(i128::MAX))
    }

    pub fn times(self, other: Self) -> Self {
        let corners = [self.0, self.1].map(|a| [other.0, other.1].map(|b| a as i128 * b as i128));
        Self::around(corners.as_flattened().iter().map(|&corner| Self::new(corner, corner)))
    }

    /// The divisor's positive and negative parts.
    fn signed_parts(self) -> impl Iterator<Item = Self> {
        [Self(self.0.max(1), self.1), Self(self.0, self.1.min(-1))]
            .into_iter()
            .filter(|s| s.0 <= s.1)
    }

    pub fn quotient(self, divisor: Self, rounding: Rounding) -> Self {
        if !self.is_bounded() {
            return Self::ALL;
        }
        let divisors = divisor.signed_parts().flat_map(|part| [part.0, part.1]);
        let corners = divisors.flat_map(|by| [self.0, self.1].map(|end| rounding.divide(end, by)));
        Self::around(corners.map(|(quotient, _)| Self(quotient, quotient)))
    }

    pub fn remainder(self, divisor: Self, rounding: Rounding) -> Self {
        let below = |end: i64| if end == LIMIT { end } else { (end - 1).max(0) };
        let most = below(divisor.magnitude());
        match rounding {
            Rounding::Down if self.0 >= 0 && divisor.0 >= 0 => Self(0, most.min(self.1)),
            Rounding::Down => Self(-below(-divisor.0), below(divisor.1)),
            Rounding::TowardZero => Self(self.0.clamp(-most, 0), self.1.clamp(0, most)),
        }
    }
}
