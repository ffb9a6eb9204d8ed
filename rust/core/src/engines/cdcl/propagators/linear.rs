//! Propagating linear constraints by their slack.
//!
//! A constraint implies each free literal that is heavier than its slack. All that it implies at
//! once share one explanation: enough of its false literals, the heaviest first.
//!
//! Invariant: `counted` is the start of the trail as it last was, and a row's slack is the weight of
//! its literals that `counted` does not make false, less its bound. Terms go heaviest first.

use super::{Context, Halt, Propagator};
use crate::base::{Lit, Renaming};

#[derive(Clone)]
struct Row {
    terms: Vec<(i64, Lit)>,
    /// The slack with nothing counted.
    allowance: i64,
    /// How many terms are known to be assigned, and the number of the backtrack since which they are.
    scanned: (usize, u64),
}

/// What counting reads of a row.
#[derive(Clone, Copy)]
struct Gauge {
    slack: i64,
    heaviest: i64,
}

#[derive(Clone, Default)]
pub struct Linear {
    rows: Vec<Row>,
    gauges: Vec<Gauge>,
    /// By literal: its rows, with its weight there.
    occurrences: Vec<Vec<(u32, i64)>>,
    counted: Vec<Lit>,
    /// Rows that may imply a literal, or be false.
    tight: Vec<u32>,
    backtracks: u64,
    num_terms: usize,
    reason: Vec<Lit>,
}

impl Linear {
    pub fn num_terms(&self) -> usize {
        self.num_terms
    }

    pub fn has(&self, literal: Lit) -> bool {
        self.occurrences.get(literal.index()).is_some_and(|rows| !rows.is_empty())
    }

    /// Adds a row at the root, and returns its number. No variable of it may be removed.
    pub fn add(&mut self, terms: &[(i64, i32)], bound: i64, search: &mut Context) -> usize {
        let mut allowance = terms.iter().map(|term| term.0).sum::<i64>() - bound;
        let mut free = Vec::with_capacity(terms.len());
        for &(weight, name) in terms {
            match search.literal(name).expect("nothing has to come back") {
                Ok(literal) if search.value(literal) == 0 => {
                    search.freeze(literal.var());
                    free.push((weight, literal));
                }
                Ok(literal) if search.value(literal) < 0 => allowance -= weight,
                Err(false) => allowance -= weight,
                _ => {}
            }
        }
        self.push(free, allowance.max(-1))
    }

    fn push(&mut self, terms: Vec<(i64, Lit)>, allowance: i64) -> usize {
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

    /// Counts the next literal of the trail. Returns the ticks.
    #[inline]
    fn count(&mut self, literal: Lit) -> usize {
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

    fn inspect(&mut self, index: usize, search: &mut Context) -> Result<(), Halt> {
        let (slack, row) = (self.gauges[index].slack, &mut self.rows[index]);
        if slack < 0 {
            self.find_reason(index, 0, search);
            return Err(search.conflict(&self.reason));
        }
        let start = if row.scanned.1 == self.backtracks { row.scanned.0 } else { 0 };
        let end = start + row.terms[start..].partition_point(|term| term.0 > slack);
        row.scanned = (end, self.backtracks);
        search.spend(1 + (end - start) / 8);
        let is_free = |term: &&(i64, Lit)| search.value(term.1) == 0;
        if let Some(&(lightest, _)) = row.terms[start..end].iter().rfind(is_free) {
            self.find_reason(index, lightest, search);
            let because = search.because(&self.reason);
            for &(_, literal) in &self.rows[index].terms[start..end] {
                if search.value(literal) == 0 {
                    search.imply(literal, because);
                }
            }
        }
        Ok(())
    }

    /// Lists counted false literals, above the root, with which a row cannot lose `weight` more.
    fn find_reason(&mut self, index: usize, weight: i64, search: &mut Context) {
        let terms = &self.rows[index].terms;
        // So much of the false weight is not needed. The lightest go first, to shed the most.
        let mut surplus = weight - 1 - self.gauges[index].slack;
        // Locals stay in registers, where fields would be read again after each push.
        let (mut reason, counted) = (std::mem::take(&mut self.reason), self.counted.len());
        reason.clear();
        for &(weight, literal) in terms.iter().rev() {
            if search.is_false_before(literal, counted) {
                match weight <= surplus {
                    true => surplus -= weight,
                    false => reason.push(literal),
                }
            }
        }
        self.reason = reason;
        search.spend(terms.len() / 8 + self.reason.len() / 2);
    }
}

impl Propagator for Linear {
    fn propagate(&mut self, search: &mut Context) -> Result<(), Halt> {
        loop {
            while let Some(row) = self.tight.pop() {
                self.inspect(row as usize, search)?;
            }
            search.propagate_clauses()?;
            let Some(&literal) = search.trail().get(self.counted.len()) else { return Ok(()) };
            search.spend(self.count(literal));
        }
    }

    fn backtrack(&mut self, len: usize) -> u64 {
        let (mut ticks, kept) = (0, len.min(self.counted.len()));
        self.backtracks += u64::from(kept < self.counted.len());
        for literal in self.counted.drain(kept..) {
            let rows = self.occurrences.get((!literal).index()).map_or(&[][..], Vec::as_slice);
            rows.iter().for_each(|&(row, weight)| self.gauges[row as usize].slack += weight);
            ticks += rows.len().div_ceil(4);
        }
        ticks as u64
    }

    fn rename(&mut self, renaming: &Renaming, search: &Context) {
        for row in std::mem::take(self).rows {
            let lost = row.terms.iter().filter(|term| search.value(term.1) < 0).map(|term| term.0);
            let allowance = (row.allowance - lost.sum::<i64>()).max(-1);
            let terms = row.terms.iter().filter_map(|term| Some((term.0, renaming.lit(term.1)?)));
            self.push(terms.collect(), allowance);
        }
    }

    fn rank(&self) -> u8 {
        0
    }

    fn fork(&self) -> Option<Box<dyn Propagator>> {
        Some(Box::new(self.clone()))
    }
}
