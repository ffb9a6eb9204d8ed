//! Sets of whole numbers.
//!
//! Invariant: the ranges are in order, none is empty, and there is a gap between any two.

use num_integer::Integer;

/// Every number is smaller than this in magnitude. As an end of a range, it stands for no end.
pub const LIMIT: i64 = 1 << 62;
/// Up to this many values keep the gaps between them when they are multiplied.
const MAX_SPREAD: u64 = 4096;

/// The values that an integer may take.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Domain(Vec<(i64, i64)>);

fn clamp(value: i128) -> i64 {
    value.clamp((-LIMIT).into(), LIMIT.into()) as i64
}

impl Domain {
    pub fn all() -> Self {
        Self::range(-LIMIT, LIMIT)
    }

    /// Both ends are included. One past the [`LIMIT`] is no end.
    pub fn range(low: impl Into<i128>, high: impl Into<i128>) -> Self {
        let (low, high) = (low.into(), high.into());
        Self(Vec::from_iter((low <= high).then(|| (clamp(low), clamp(high)))))
    }

    pub fn of(values: impl IntoIterator<Item = i64>) -> Self {
        Self::union(values.into_iter().map(|value| (value, value)))
    }

    /// The ranges may overlap, be empty, and come in any order.
    pub fn union(ranges: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let filled = ranges.into_iter().filter(|range| range.0 <= range.1);
        let mut ranges = Vec::from_iter(filled.map(|(a, b)| (clamp(a.into()), clamp(b.into()))));
        ranges.sort_unstable();
        ranges.dedup_by(|later, earlier| {
            let touches = later.0 <= earlier.1 + 1;
            earlier.1 = if touches { earlier.1.max(later.1) } else { earlier.1 };
            touches
        });
        Self(ranges)
    }

    pub fn ranges(&self) -> &[(i64, i64)] {
        &self.0
    }

    pub fn values(&self) -> impl DoubleEndedIterator<Item = i64> + Clone {
        self.0.iter().flat_map(|&(low, high)| low..=high)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The least value. There must be one.
    pub fn low(&self) -> i64 {
        self.0[0].0
    }

    pub fn high(&self) -> i64 {
        self.0[self.0.len() - 1].1
    }

    pub fn size(&self) -> u64 {
        self.0.iter().map(|(low, high)| high.abs_diff(*low) + 1).sum()
    }

    pub fn is_bounded(&self) -> bool {
        self.is_empty() || -LIMIT < self.low() && self.high() < LIMIT
    }

    /// Its only value.
    pub fn fixed(&self) -> Option<i64> {
        match self.0[..] {
            [(low, high)] if low == high && self.is_bounded() => Some(low),
            _ => None,
        }
    }

    pub fn contains(&self, value: i64) -> bool {
        self.next(value) == Some(value)
    }

    /// The least value from `value` on.
    pub fn next(&self, value: i64) -> Option<i64> {
        Some(self.0.get(self.0.partition_point(|range| range.1 < value))?.0.max(value))
    }

    /// The greatest value up to `value`.
    pub fn previous(&self, value: i64) -> Option<i64> {
        Some(self.0[..self.0.partition_point(|range| range.0 <= value)].last()?.1.min(value))
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let (mut own, mut others, mut shared) = (&self.0[..], &other.0[..], Vec::new());
        while let ([a, ..], [b, ..]) = (own, others) {
            shared.extend(Some((a.0.max(b.0), a.1.min(b.1))).filter(|range| range.0 <= range.1));
            if a.1 < b.1 { own = &own[1..] } else { others = &others[1..] }
        }
        Self(shared)
    }

    pub fn complement(&self) -> Self {
        let starts = [-LIMIT].into_iter().chain(self.0.iter().map(|range| range.1 + 1));
        let ends = self.0.iter().map(|range| range.0 - 1).chain([LIMIT]);
        Self(starts.zip(ends).filter(|range| range.0 <= range.1).collect())
    }

    /// Has `scale * x + offset` for each value `x`, and what lies between them if they are many.
    pub fn image(&self, scale: i64, offset: i64) -> Self {
        let map = |value: i64| match value.abs() {
            LIMIT => value * scale.signum(),
            _ => clamp(i128::from(value) * i128::from(scale) + i128::from(offset)),
        };
        if scale.abs() > 1 && self.size() <= MAX_SPREAD {
            return Self::of(self.values().map(map));
        }
        let ends = self.0.iter().map(|&(low, high)| (map(low), map(high)));
        Self::union(ends.map(|(a, b)| (a.min(b), a.max(b))))
    }

    /// Each `x` for which `scale * x + offset` is a value. The scale is not 0.
    pub fn preimage(&self, scale: i64, offset: i128) -> Self {
        let (sign, step) = (scale.signum(), i128::from(scale).abs());
        let map = |value: i64, round: fn(&i128, &i128) -> i128| match value.abs() {
            LIMIT => value,
            _ => clamp(round(&(i128::from(value) - offset), &step)),
        };
        let ends =
            self.0.iter().map(|r| (map(r.0, Integer::div_ceil), map(r.1, Integer::div_floor)));
        Self::union(ends.map(|(low, high)| if sign > 0 { (low, high) } else { (-high, -low) }))
    }
}
