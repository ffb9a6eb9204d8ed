//! Rows with a bound on each side, and exact sums of their multiples.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Column;
use super::simplex::Variable;
use crate::base::hashing::scatter;
use crate::problem::natives::Row;

/// Longer ladders are sorted only in part.
const MAX_RUNGS: usize = 100;

#[derive(Clone)]
pub struct Range {
    pub terms: Vec<(i64, u32)>,
    pub least: i128,
    pub most: i128,
    /// Those two, since converting them is slow.
    pub ends: [f64; 2],
    /// The simplex sees the row divided by this.
    pub scale: f64,
    /// Whether each end says more than the bounds of the columns.
    pub binds: [bool; 2],
    pub is_cut: bool,
    /// Whether the simplex has it only while it is needed.
    pub may_wait: bool,
    /// Whether it was binding at the last rebuild at the top. It then stays until the next one there.
    pub is_pinned: bool,
    /// Its norm in the basis at the top, unless it was binding there.
    pub top_norm: Option<f64>,
    /// The rebuilds since it last was binding, or the searches since it last was violated.
    pub idle: u32,
}

impl Range {
    pub fn new(Row { terms, most }: Row) -> Self {
        let least = i128::MIN / 2;
        Self {
            terms,
            least,
            most,
            ends: [least as f64, most as f64],
            scale: 1.0,
            binds: [true; 2],
            is_cut: false,
            may_wait: false,
            is_pinned: false,
            top_norm: Some(1.0),
            idle: 0,
        }
    }

    /// One that the simplex has only while it is needed.
    pub fn waiting(row: Row) -> Self {
        Self { may_wait: true, ..Self::new(row) }
    }

    pub fn cut(row: Row) -> Self {
        Self { is_cut: true, ..Self::waiting(row) }
    }

    /// The least and the most that the terms can be at the root.
    pub fn reach(&self, columns: &[Column]) -> [i128; 2] {
        self.terms.iter().fold([0, 0], |[least, most], &(weight, column)| {
            let Column { low, high, .. } = columns[column as usize];
            let [a, b] = [low, high].map(|end| i128::from(weight) * i128::from(end));
            [least + a.min(b), most + a.max(b)]
        })
    }

    /// Drops the fixed columns that need not stay, and makes both ends finite. Tells whether it
    /// can still be violated.
    pub fn settle(&mut self, columns: &[Column], must_stay: impl Fn(usize) -> bool) -> bool {
        self.terms.retain(|&(weight, column)| {
            let Column { low, high, .. } = columns[column as usize];
            let is_kept = low < high || must_stay(column as usize);
            if !is_kept {
                let part = i128::from(weight) * i128::from(low);
                (self.least, self.most) = (self.least - part, self.most - part);
            }
            is_kept
        });
        let [least, most] = self.reach(columns);
        self.most = self.most.min(most.max(self.least));
        self.least = self.least.max(least).min(self.most);
        self.ends = [self.least as f64, self.most as f64];
        self.scale = self.terms.iter().map(|term| term.0.abs()).max().unwrap_or(1) as f64;
        self.binds = [self.least > least, self.most < most];
        self.binds != [false; 2]
    }

    /// Its terms where each column ranges from 0 to 1, so that wide ones count no less.
    pub fn stretched<'a>(&'a self, columns: &'a [Column]) -> impl Iterator<Item = (f64, usize)> {
        self.terms.iter().map(|&(weight, column)| {
            let Column { low, high, .. } = columns[column as usize];
            (weight as f64 * (high - low) as f64, column as usize)
        })
    }

    pub fn norm(&self, columns: &[Column]) -> f64 {
        self.stretched(columns).map(|term| term.0 * term.0).sum::<f64>().sqrt()
    }

    /// How far outside it a solution lies.
    #[inline]
    pub fn distance(&self, solution: &[Variable], columns: &[Column]) -> f64 {
        let parts = self.terms.iter().map(|term| term.0 as f64 * solution[term.1 as usize].value);
        let value = parts.sum::<f64>();
        let excess = (value - self.ends[1]).max(self.ends[0] - value);
        if excess > 0.0 {
            Some(self.norm(columns)).filter(|&x| x > 0.0).map_or(0.0, |x| excess / x)
        } else {
            0.0
        }
    }
}

/// One range for each row, or for those that bound the same sum.
pub fn paired(rows: Vec<Row>) -> Vec<Range> {
    let (mut ranges, mut places) = (Vec::<Range>::new(), FxHashMap::<u64, usize>::default());
    for Row { mut terms, most } in rows {
        let is_negated = terms.first().is_some_and(|term| term.0 < 0);
        terms.iter_mut().filter(|_| is_negated).for_each(|term| term.0 = -term.0);
        let mut place = *places.entry(FxBuildHasher.hash_one(&terms)).or_insert(ranges.len());
        if ranges.get(place).is_none_or(|known| known.terms != terms) {
            place = ranges.len();
            ranges.push(Range::new(Row { terms, most: i128::MAX / 2 }));
        }
        let range = &mut ranges[place];
        match is_negated {
            true => range.least = range.least.max(-most),
            false => range.most = range.most.min(most),
        }
        range.ends = [range.least as f64, range.most as f64];
    }
    ranges
}

/// Drops each row that only orders two columns which are alike in all others, as the rungs of a
/// ladder are. Their perturbed `costs` are exchanged so that they keep that order anyway.
pub fn order_ladders(columns: &[Column], ranges: &mut Vec<Range>, costs: &mut [f64]) {
    let order = |range: &Range| match range.terms[..] {
        [(1, a), (-1, b)] if range.most == 0 && range.least < 0 => Some((a as usize, b as usize)),
        [(1, a), (-1, b)] if range.least == 0 && range.most > 0 => Some((b as usize, a as usize)),
        _ => None,
    };
    let mut looks =
        Vec::from_iter(columns.iter().map(|x| FxBuildHasher.hash_one((x.low, x.high, x.price))));
    let mut is_in_row = vec![false; columns.len()];
    for (row, range) in ranges.iter().enumerate().filter(|range| order(range.1).is_none()) {
        for &(weight, column) in &range.terms {
            looks[column as usize] ^= scatter(FxBuildHasher.hash_one((row, weight)));
            is_in_row[column as usize] = true;
        }
    }
    let is_rung =
        |range: &mut Range| order(range).is_some_and(|(a, b)| is_in_row[a] && looks[a] == looks[b]);
    let pairs = Vec::from_iter(ranges.extract_if(.., is_rung).filter_map(|range| order(&range)));
    for _ in 0..MAX_RUNGS {
        let before = costs.to_vec();
        pairs.iter().for_each(|&(less, more)| {
            if costs[less] < costs[more] {
                costs.swap(less, more)
            }
        });
        if before == costs {
            break;
        }
    }
}

/// Weights by column.
#[derive(Clone, Default)]
pub struct Accumulator {
    weights: Vec<i128>,
    is_listed: Vec<bool>,
    listed: Vec<u32>,
}

impl Accumulator {
    pub fn new(width: usize) -> Self {
        Self { weights: vec![0; width], is_listed: vec![false; width], listed: Vec::new() }
    }

    pub fn clear(&mut self) {
        for column in self.listed.drain(..) {
            (self.weights[column as usize], self.is_listed[column as usize]) = (0, false);
        }
    }

    /// At least the number of terms.
    pub fn len(&self) -> usize {
        self.listed.len()
    }

    #[inline]
    pub fn add(&mut self, column: u32, weight: i128) {
        if !std::mem::replace(&mut self.is_listed[column as usize], true) {
            self.listed.push(column);
        }
        self.weights[column as usize] += weight;
    }

    pub fn add_multiple(&mut self, factor: i128, terms: &[(i64, u32)]) {
        terms.iter().for_each(|&(weight, column)| self.add(column, factor * i128::from(weight)));
    }

    pub fn terms(&self) -> impl Iterator<Item = (i128, usize)> {
        let all =
            self.listed.iter().map(|&column| (self.weights[column as usize], column as usize));
        all.filter(|term| term.0 != 0)
    }
}
