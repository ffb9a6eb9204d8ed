//! Cuts by mixed-integer rounding: of one row, of a few in which wide columns cancel (Marchand and
//! Wolsey), or of the sum of rows that the basis makes (Gomory).
//!
//! Each row is an equation with a whole slack. A sum of those is written in the distances of its
//! variables from their nearer bounds, which are natural numbers, and is divided.

use num_integer::Integer;

use super::{Column, Relaxation, WORK_PER_TICK};
use crate::base::{Lists, Options};
use crate::problem::natives::Row;

const MAX_DIVISORS: usize = 8;
const MAX_PATH: usize = 10;
const MAX_TABLEAU_ROWS: usize = 100;
/// What the basic column of a row of the tableau weighs.
const TABLEAU_UNIT: f64 = (1u64 << 40) as f64;
/// A cut has about so many steps to its unit. Small denominators divide it.
const RESOLUTION: i128 = 5040;
/// Beyond this, the numbers on the way could overflow.
const MAX_MAGNITUDE: f64 = 1e28;
const MAX_WEIGHT: i128 = 1 << 40;

/// A weight times the distance of a column, or of a slack, from one of its bounds.
#[derive(Clone, Copy)]
struct Term {
    weight: i128,
    /// The slacks follow the columns.
    index: usize,
    is_from_high: bool,
    width: i128,
    distance: f64,
    /// About how far it moves when columns cross their ranges.
    reach: f64,
}

/// The terms add up to at most `most`.
#[derive(Clone)]
struct Shifted {
    terms: Vec<Term>,
    most: i128,
}

impl Shifted {
    /// Measures a term from its other bound.
    fn complement(&mut self, place: usize) {
        let term = &mut self.terms[place];
        self.most -= term.weight * term.width;
        (term.weight, term.is_from_high) = (-term.weight, !term.is_from_high);
        term.distance = term.width as f64 - term.distance;
    }

    /// About how far the solution would lie from the cut.
    fn promise(&self, divisor: i128) -> f64 {
        let (most, divisor) = (self.most as f64 / divisor as f64, divisor as i64 as f64);
        let (rest, mut excess, mut square) = (most - most.floor(), -most.floor(), 0.0);
        for term in &self.terms {
            let weight = term.weight as i64 as f64 / divisor;
            let weight = weight.floor() + (weight - weight.floor() - rest).max(0.0) / (1.0 - rest);
            (excess, square) =
                (excess + weight * term.distance, square + (weight * term.reach).powi(2));
        }
        excess / square.sqrt().max(1e-3)
    }
}

/// Mixed-integer rounding of `Σ aᵢzᵢ ≤ b` over natural numbers: `Σ of(aᵢ)zᵢ ≤ of(b)` follows.
#[derive(Clone, Copy)]
pub struct Rounding<T> {
    divisor: T,
    remainder: T,
}

impl<T: Integer + Copy> Rounding<T> {
    pub fn new(bound: T, divisor: T) -> Self {
        Self { divisor, remainder: bound.mod_floor(&divisor) }
    }

    /// What the divisor itself becomes.
    pub fn unit(self) -> T {
        self.divisor - self.remainder
    }

    #[inline]
    pub fn of(self, number: T) -> T {
        let (quotient, rest) = number.div_mod_floor(&self.divisor);
        quotient * self.unit() + (rest - self.remainder).max(T::zero())
    }
}

impl Relaxation {
    fn ends(&self, index: usize) -> [i128; 2] {
        match self.columns.get(index) {
            Some(&Column { low, high, .. }) => [low.into(), high.into()],
            None => self
                .ranges
                .get(index - self.columns.len())
                .map(|x| [x.least, x.most])
                .expect("it is a slack"),
        }
    }

    /// Adds `weight` times a variable to the left side, measured from the nearer bound.
    fn shift(&self, shifted: &mut Shifted, weight: i128, index: usize) {
        let scale = index.checked_sub(self.columns.len()).map_or(1.0, |row| self.ranges[row].scale);
        let ([low, high], value) = (self.ends(index), self.value(index) * scale);
        shifted.most -= weight * low;
        if low < high {
            let (width, distance) = (high - low, value - low as f64);
            let reach = if index < self.columns.len() { width as f64 } else { scale };
            shifted.terms.push(Term { weight, index, is_from_high: false, width, distance, reach });
            let binds = index
                .checked_sub(self.columns.len())
                .map_or([true; 2], |row| self.ranges[row].binds);
            if !binds[0] || binds[1] && 2.0 * distance > width as f64 {
                shifted.complement(shifted.terms.len() - 1);
            }
        }
    }

    /// The sum of multiples of rows, unless its numbers are too large.
    fn aggregate(&mut self, multiples: &[(i128, usize)]) -> Option<Shifted> {
        let (mut shifted, width) = (Shifted { terms: Vec::new(), most: 0 }, self.columns.len());
        let size = |this: &Self, weight: i128, index: usize| {
            let [low, high] = this.ends(index);
            (weight as f64).abs() * (1.0 + low.abs().max(high.abs()) as f64)
        };
        let mut magnitude = 0.0;
        self.sum.clear();
        for &(factor, row) in multiples {
            magnitude +=
                size(self, factor, width + row) + (factor as f64).abs() * self.ranges[row].scale;
            (magnitude < MAX_MAGNITUDE).then_some(())?;
            self.sum.add_multiple(factor, &self.ranges[row].terms);
            self.simplex.work += 4 * self.ranges[row].terms.len();
            self.shift(&mut shifted, -factor, width + row);
        }
        self.simplex.work += 20 * self.sum.len();
        for (weight, column) in self.sum.terms() {
            magnitude += size(self, weight, column);
            (magnitude < MAX_MAGNITUDE).then_some(())?;
            self.shift(&mut shifted, weight, column);
        }
        Some(shifted)
    }

    /// Leaves the left side in `sum`, in columns, and returns the right side.
    fn unshift(&mut self, Shifted { terms, mut most }: Shifted) -> Option<i128> {
        self.sum.clear();
        for Term { weight, index, is_from_high, .. } in terms.into_iter().filter(|x| x.weight != 0)
        {
            let weight = if is_from_high { -weight } else { weight };
            most =
                most.checked_add(weight.checked_mul(self.ends(index)[usize::from(is_from_high)])?)?;
            match index.checked_sub(self.columns.len()) {
                Some(row) => self.sum.add_multiple(weight, &self.ranges[row].terms),
                None => self.sum.add(index as u32, weight),
            }
        }
        Some(most)
    }

    fn rounded(&mut self, mut shifted: Shifted, divisor: i128) -> Option<Row> {
        let rounding = Rounding::new(shifted.most, divisor);
        shifted.terms.iter_mut().for_each(|term| term.weight = rounding.of(term.weight));
        shifted.most = rounding.of(shifted.most);
        self.simplex.work += 100 * shifted.terms.len();
        let mut most = self.unshift(shifted)?;
        if rounding.unit() > RESOLUTION {
            most = self.coarsen(most, rounding.unit())?;
        }
        let mut terms = Vec::from_iter(self.sum.terms());
        terms.iter().all(|term| term.0.abs() < MAX_WEIGHT).then_some(())?;
        terms.sort_unstable_by_key(|term| term.1);
        let common = terms.iter().fold(0, |common, term| (term.0 as i64).gcd(&common)).max(1);
        let terms = terms.into_iter().map(|term| (term.0 as i64 / common, term.1 as u32)).collect();
        Some(Row { terms, most: most.div_euclid(common.into()) })
    }

    /// Scales the inequality in `sum` so that `unit` becomes the resolution. Weights are rounded
    /// down, unless only the errors of the multipliers keep them below a whole number.
    fn coarsen(&mut self, most: i128, unit: i128) -> Option<i128> {
        let mut shifted = Shifted { terms: Vec::new(), most };
        for (weight, column) in self.sum.terms() {
            let [low, high] = self.ends(column);
            ((weight as f64 * (1 + low.abs().max(high.abs())) as f64).abs() < MAX_MAGNITUDE)
                .then_some(())?;
            self.shift(&mut shifted, weight, column);
        }
        let mut scaled_most = shifted.most.checked_mul(RESOLUTION)?;
        for term in &mut shifted.terms {
            let (below, rest) = (term.weight * RESOLUTION).div_mod_floor(&unit);
            let excess = (unit - rest).saturating_mul(term.width);
            let goes_up = rest > 0 && excess < unit / 256;
            term.weight = below + i128::from(goes_up);
            scaled_most += if goes_up { excess } else { 0 };
        }
        shifted.most = (scaled_most + unit / 256).div_euclid(unit);
        self.unshift(shifted)
    }

    /// The rounding of half the sum of some rows.
    pub(super) fn halved(&mut self, rows: impl Iterator<Item = usize>) -> Option<Row> {
        let is_high = |row: usize| {
            let slack = self.simplex.point.variables[self.columns.len() + row];
            2.0 * slack.value > slack.lower + slack.upper
        };
        let multiples = Vec::from_iter(rows.map(|row| (if is_high(row) { 1 } else { -1 }, row)));
        let shifted = self.aggregate(&multiples)?;
        self.rounded(shifted, 2)
    }

    /// The cuts of each given row with weights, and of the paths that start at one with wide columns.
    pub(super) fn rounded_rows(&mut self, options: &Options) -> Vec<Row> {
        let (width, mut sides, mut tight) = (self.columns.len(), Vec::new(), Vec::new());
        for (row, range) in
            self.ranges.iter().enumerate().filter(|x| !x.1.is_cut || x.1.terms.len() <= MAX_PATH)
        {
            let gaps = range.ends.map(|end| (end / range.scale - self.value(width + row)).abs());
            let wide = range.terms.iter().filter(|term| self.depth(term.1 as usize) > 0.0);
            let is_switch = |term: &(i64, u32)| {
                self.is_fractional(term.1 as usize) && self.depth(term.1 as usize) == 0.0
            };
            let is_variable_bound =
                !range.is_cut && range.terms.len() == 2 && range.terms.iter().any(is_switch);
            let is_tight = options.path_cuts && (gaps[0].min(gaps[1]) < 1e-6 || is_variable_bound);
            let before = tight.len();
            tight.extend(wide.filter(|_| is_tight).map(|term| (term.1 as usize, (row, term.0))));
            if !range.is_cut && !is_variable_bound && (range.scale > 1.0 || tight.len() > before) {
                sides.extend((range.binds[1] && gaps[1] < 1.0).then_some((1, row)));
                sides.extend((range.binds[0] && gaps[0] < 1.0).then_some((-1, row)));
            }
        }
        let (tight, mut cuts) = (Lists::grouped(width, tight.into_iter()), Vec::new());
        for side in sides {
            let (mut multiples, mut best) = (vec![side], None::<(f64, Shifted, i128)>);
            while let Some(shifted) = self.aggregate(&multiples) {
                let next = self.next_on_path(&shifted, &multiples, &tight);
                let found = self.best_rounding(shifted, multiples.len() == 1);
                if found.as_ref().is_some_and(|new| best.as_ref().is_none_or(|old| new.0 > old.0)) {
                    options.credit(|all| &all.path_cuts, multiples.len() > 1);
                    best = found;
                }
                let Some((factor, multiple)) =
                    next.filter(|_| multiples.len() < if best.is_some() { 3 } else { MAX_PATH })
                else {
                    break;
                };
                multiples.iter_mut().for_each(|each| each.0 *= factor);
                multiples.push(multiple);
            }
            cuts.extend(best.and_then(|(_, shifted, divisor)| self.rounded(shifted, divisor)));
        }
        cuts
    }

    /// How far a wide column lies from its bounds, as a share of its range; 0 for any other.
    fn depth(&self, column: usize) -> f64 {
        let (Column { low, high, .. }, value) = (self.columns[column], self.value(column));
        let distance = (value - low as f64).min(high as f64 - value);
        if high - low > 1 && distance > 1e-6 { distance / (high - low) as f64 } else { 0.0 }
    }

    /// A factor for the sum, and the multiple of a new `tight` row that then cancels a wide column.
    fn next_on_path(
        &mut self,
        shifted: &Shifted,
        multiples: &[(i128, usize)],
        tight: &Lists<(usize, i64)>,
    ) -> Option<(i128, (i128, usize))> {
        let columns = shifted.terms.iter().filter(|term| term.index < self.columns.len());
        let options =
            columns.flat_map(|term| tight[term.index].iter().map(move |row| (term, *row)));
        let new = options.filter(|(_, row)| multiples.iter().all(|used| used.1 != row.0));
        // A variable bound, which has two terms, comes first.
        let key = |(term, row): (&Term, (usize, i64))| {
            (0.2 + self.rng.f64()) * term.distance.sqrt()
                / if self.ranges[row.0].terms.len() == 2 && !self.ranges[row.0].is_cut {
                    1e-3
                } else {
                    1.0
                }
        };
        let scored = Vec::from_iter(new.clone().map(key));
        let (_, (term, (row, weight))) =
            scored.into_iter().zip(new).max_by(|a, b| a.0.total_cmp(&b.0))?;
        let (own, other) =
            (if term.is_from_high { -term.weight } else { term.weight }, i128::from(weight));
        let common = own.gcd(&other);
        let (factor, multiple) = (other.abs() / common, -own * other.signum() / common);
        (factor.max(multiple.abs()) < 1000).then_some((factor, (multiple, row)))
    }

    /// The promise, the bounds and the divisor of the best cut that a greedy choice finds.
    fn best_rounding(
        &mut self,
        mut shifted: Shifted,
        is_one_row: bool,
    ) -> Option<(f64, Shifted, i128)> {
        let is_slack = |term: &Term| term.index >= self.columns.len();
        if is_one_row && shifted.terms.first().is_some_and(|term| is_slack(term) && term.weight < 0)
        {
            shifted.complement(0);
        }
        let is_inside =
            |&x: &usize| !is_slack(&shifted.terms[x]) && shifted.terms[x].distance > 1e-6;
        let mut open = Vec::from_iter((0..shifted.terms.len()).filter(is_inside));
        let share =
            |place: usize| shifted.terms[place].distance / shifted.terms[place].reach.powi(2);
        open.sort_by(|&a, &b| share(b).total_cmp(&share(a)));
        open.truncate(MAX_DIVISORS);
        self.simplex.work += 30 * shifted.terms.len() * open.len();
        let largest = shifted.terms.iter().map(|term| term.weight.abs()).max();
        let divisors = open.iter().map(|&place| shifted.terms[place].weight.abs()).chain(largest);
        let attempts =
            divisors.take(2 * open.len()).filter(|&x| x > 1).map(|x| (shifted.promise(x), x));
        let mut best = attempts.max_by(|a, b| a.0.total_cmp(&b.0))?;
        for place in open {
            shifted.complement(place);
            let others =
                [best.1, shifted.terms[place].weight.abs()].map(|x| (shifted.promise(x), x));
            match others.into_iter().filter(|x| x.0 > best.0).max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some(better) => best = better,
                None => shifted.complement(place),
            }
        }
        (best.0 > 3e-4).then_some((best.0, shifted, best.1))
    }

    /// Gomory's cuts, from the fractional columns whose rows of the inverse are shortest.
    pub(super) fn rounded_tableau(&mut self, options: &Options) -> Vec<Row> {
        let point = &self.simplex.point;
        let scored = point.basis.iter().zip(&point.norms).zip(0..).filter_map(
            |((&index, norm), position)| {
                let part =
                    (index < self.columns.len()).then(|| self.value(index).rem_euclid(1.0))?;
                let width = (self.columns[index].high - self.columns[index].low) as f64;
                (0.01..0.99)
                    .contains(&part)
                    .then(|| (part * (1.0 - part) / (norm * width.powi(3)), position))
            },
        );
        let mut ranked: Vec<(f64, usize)> = scored.collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let until = self.simplex.work
            + self.simplex.work / 50
            + options.gomory_ticks as usize * WORK_PER_TICK;
        let cut = |(_, position)| {
            (self.simplex.work < until).then_some(())?;
            self.simplex.invert_row(position);
            let exact = self.simplex.ray.iter().zip(&self.ranges).map(|(y, range)| y / range.scale);
            let multiples = exact.map(|y| (y * TABLEAU_UNIT).round() as i128).zip(0..);
            let multiples = Vec::from_iter(multiples.filter(|multiple| multiple.0 != 0));
            let shifted = self.aggregate(&multiples)?;
            self.rounded(shifted, TABLEAU_UNIT as i128)
        };
        ranked.into_iter().take(MAX_TABLEAU_ROWS).filter_map(cut).collect()
    }
}
