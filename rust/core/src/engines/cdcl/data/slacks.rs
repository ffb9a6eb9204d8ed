//! The linear constraints that are propagated natively.
//!
//! Invariant: `counted` is the start of the trail as it last was, and a row's slack is the weight of
//! its literals that `counted` does not make false, less its bound. Terms go heaviest first.

use crate::base::{Lit, Reader, Renaming, Trail};

#[derive(Clone)]
pub struct Row {
    pub terms: Vec<(i64, Lit)>,
    /// The slack with nothing counted.
    pub allowance: i64,
    /// How many terms are known to be assigned, and the number of the retreat since which they are.
    pub scanned: (usize, u64),
}

/// What counting reads of a row.
#[derive(Clone, Copy)]
struct Gauge {
    slack: i64,
    heaviest: i64,
}

#[derive(Clone, Default)]
pub struct Slacks {
    pub rows: Vec<Row>,
    gauges: Vec<Gauge>,
    /// By literal: its rows, with its weight there.
    occurrences: Vec<Vec<(u32, i64)>>,
    counted: Vec<Lit>,
    /// Rows that may imply a literal, or be false.
    pub tight: Vec<u32>,
    pub retreats: u64,
    pub num_terms: usize,
    /// The words of the arena that explanations have taken since it was compacted.
    pub explained: usize,
}

impl Slacks {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn num_counted(&self) -> usize {
        self.counted.len()
    }

    #[inline]
    pub fn slack(&self, row: usize) -> i64 {
        self.gauges[row].slack
    }

    /// The literals must be free, and not be counted any more.
    pub fn add(&mut self, terms: Vec<(i64, Lit)>, allowance: i64) -> usize {
        let row = self.rows.len();
        self.num_terms += terms.len();
        for &(weight, literal) in &terms {
            if self.occurrences.len() <= literal.index() {
                self.occurrences.resize(literal.index() + 1, Vec::new());
            }
            self.occurrences[literal.index()].push((row as u32, weight));
        }
        self.gauges.push(Gauge { slack: allowance, heaviest: terms.first().map_or(0, |t| t.0) });
        self.rows.push(Row { terms, allowance, scanned: (0, 0) });
        self.tight.push(row as u32);
        row
    }

    /// A false row stays just false, so that no slack overflows.
    pub fn tighten(&mut self, row: usize, by: i64) {
        let by = by.min(self.rows[row].allowance + 1);
        self.rows[row].allowance -= by;
        self.gauges[row].slack -= by;
        self.tight.push(row as u32);
    }

    /// Takes back what the trail has undone. Returns the ticks.
    #[inline]
    pub fn retreat(&mut self, trail: &mut Trail) -> usize {
        let (mut ticks, kept) =
            (0, trail.take_unchanged(Reader::Constraints).min(self.counted.len()));
        self.retreats += u64::from(kept < self.counted.len());
        for literal in self.counted.drain(kept..) {
            let rows = self.occurrences.get((!literal).index()).map_or(&[][..], Vec::as_slice);
            rows.iter().for_each(|&(row, weight)| self.gauges[row as usize].slack += weight);
            ticks += rows.len().div_ceil(4);
        }
        ticks
    }

    /// Counts the next literal of the trail. Returns the ticks.
    #[inline]
    pub fn count(&mut self, literal: Lit) -> usize {
        self.counted.push(literal);
        let Some(rows) = self.occurrences.get((!literal).index()) else { return 0 };
        for &(row, weight) in rows {
            let gauge = &mut self.gauges[row as usize];
            gauge.slack -= weight;
            if gauge.slack < gauge.heaviest {
                self.tight.push(row);
            }
        }
        rows.len().div_ceil(4)
    }

    /// Of these variables only fixed ones are dropped, and `trail` still has their values.
    pub fn rename(&mut self, renaming: &Renaming, trail: &Trail) {
        for row in std::mem::take(self).rows {
            let lost = row.terms.iter().filter(|term| trail.value(term.1) < 0).map(|term| term.0);
            let allowance = (row.allowance - lost.sum::<i64>()).max(-1);
            let terms = row.terms.iter().filter_map(|term| Some((term.0, renaming.lit(term.1)?)));
            self.add(terms.collect(), allowance);
        }
    }
}
