//! Which rows the relaxation gets, and when: those of the pool that it violates, and cuts.

use rustc_hash::FxHashSet;

use super::ranges::Range;
use super::{Relaxation, WORK_PER_TICK};
use crate::base::Options;
use crate::problem::natives::Row;

/// How far a row must lie from the solution to be worth adding.
const MIN_DISTANCE: f64 = 3e-4;
const MAX_ADDED_ROWS: usize = 2000;
/// Beyond this, a pivot takes too long.
const MAX_ROWS: usize = 40_000;
/// Two cuts with a larger cosine do the same work.
const MAX_PARALLELISM: f64 = 0.9;
/// Cuts with at most so many terms cost little, and are all taken.
const SHORT_CUT: usize = 4;
/// A cut in the pool is forgotten after so many searches that did not need it.
const MAX_UNUSED: u32 = 200;
/// The rounds before a first dive.
const FIRST_ROUNDS: u64 = 3;
/// The rounds of a later visit to the top, and what one that gains next to nothing counts as.
const LATER_ROUNDS: u64 = 3;
const STALLED_ROUND: u64 = 8;

#[derive(Clone, Default)]
pub struct Separation {
    rounds: u64,
    first_price: Option<f64>,
    price_before: f64,
    /// The terms that cuts may have, beside a tenth of the other rows'. It grows while they gain.
    room: usize,
    /// No further cuts are sought before this much work is done.
    next_cuts: usize,
    /// The work of looking for rows below the top.
    deep_work: usize,
}

impl Separation {
    /// Many searches end before cuts would pay. Without a price, nothing shows whether they gain.
    pub fn new(has_price: bool, options: &Options) -> Self {
        let (rounds, wait) = if has_price {
            (options.cut_rounds, options.cut_delay)
        } else {
            (0, options.blind_cuts)
        };
        let next_cuts = WORK_PER_TICK * wait as usize;
        Self {
            rounds,
            next_cuts,
            room: options.cut_terms as usize,
            price_before: f64::NEG_INFINITY,
            ..Self::default()
        }
    }
}

impl Relaxation {
    /// The bounds that the columns have now hold for good.
    pub fn commit_bounds(&mut self) {
        for (column, bounds) in self.columns.iter_mut().zip(&self.bounds) {
            [column.low, column.high] = *bounds;
        }
    }

    /// After an optimal solve, adds rows that the solution violates, and tells whether it did.
    /// Cuts are sought only if the search `is_at_top`; `learned` gives more of them.
    pub fn refine(
        &mut self,
        is_at_top: bool,
        learned: impl FnOnce(&mut Self) -> Vec<Row>,
        options: &Options,
    ) -> bool {
        let start = self.simplex.work;
        let is_due =
            is_at_top || 100 * self.separation.deep_work < options.deep_rows as usize * start;
        if !is_due || self.ranges.len() > MAX_ROWS {
            return false;
        }
        if is_at_top {
            self.remember_top();
            self.at_top =
                Some((0..self.columns.len()).map(|column| self.leaning(column)).collect());
        }
        let mut added = self.violated_in_pool();
        if added.is_empty() && options.subtours {
            let found = self.subtours();
            added = self.furthest(found.into_iter().map(Range::waiting).collect());
            options.credit(|all| &all.subtours, added.len());
        }
        let is_cutting =
            added.is_empty() && is_at_top && options.cuts && self.is_round_due(options);
        if is_cutting {
            let mut found = learned(self);
            found.extend(self.cuts(options));
            added = self.sparse_choice(found);
            options.credit(|all| &all.cuts, added.len());
            self.separation.rounds *= u64::from(!added.is_empty());
        }
        let is_changed = !added.is_empty();
        if is_changed || is_cutting {
            self.rebuild(added, is_at_top);
        }
        let now = self.simplex.work;
        if is_cutting {
            self.separation.next_cuts = now + now / 4 + 10 * (now - start);
        } else if !is_at_top {
            self.separation.deep_work += now - start;
        }
        is_changed
    }

    fn is_round_due(&mut self, options: &Options) -> bool {
        let (price, limit, has_dived) = (self.price(), self.limit, self.has_dived());
        let separation = &mut self.separation;
        let waits_for_dive = !has_dived && separation.rounds + FIRST_ROUNDS <= options.cut_rounds;
        let is_cutting = separation.rounds > 0 && separation.first_price.is_some();
        if waits_for_dive || !is_cutting && self.simplex.work < separation.next_cuts {
            return false;
        } else if separation.rounds == 0 {
            separation.rounds = LATER_ROUNDS;
        }
        let gain = price - std::mem::replace(&mut separation.price_before, price);
        let first = *separation.first_price.get_or_insert(price);
        // The best model may be far off, so the gap counts only up to what cuts have gained.
        let gap = (limit - price).min(3.0 * (price - first));
        let is_stalled = 1e4 * gain <= options.cut_gain as f64 * gap.max(1.0);
        if !is_stalled && gain.is_finite() {
            separation.room += options.cut_growth as usize;
        }
        separation.rounds =
            separation.rounds.saturating_sub(if is_stalled { STALLED_ROUND } else { 1 });
        true
    }

    fn cuts(&mut self, options: &Options) -> Vec<Row> {
        let mut cuts = self.rounded_rows(options);
        let mut take = |counter, found: Vec<Row>| {
            options.credit(counter, found.len());
            cuts.extend(found);
        };
        if options.clique_cuts {
            take(|all| &all.clique_cuts, self.cliques());
        }
        if options.parity_cuts {
            take(|all| &all.parity_cuts, self.halved_sums());
        }
        if options.gomory_cuts {
            take(|all| &all.gomory_cuts, self.rounded_tableau(options));
        }
        cuts
    }

    /// Those that the solution violates, the furthest first.
    fn furthest(&mut self, ranges: Vec<Range>) -> Vec<Range> {
        self.simplex.work += ranges.iter().map(|range| 4 * range.terms.len()).sum::<usize>();
        let distant = ranges
            .into_iter()
            .map(|x| (x.distance(&self.simplex.point.variables, &self.columns), x));
        let mut ranked = Vec::from_iter(distant.filter(|pair| pair.0 > MIN_DISTANCE));
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.into_iter().map(|pair| pair.1).collect()
    }

    fn violated_in_pool(&mut self) -> Vec<Range> {
        let (solution, mut work) = (&self.simplex.point.variables, 0);
        let is_taken = |range: &mut Range| {
            (work, range.idle) = (work + 8 + 2 * range.terms.len(), range.idle.saturating_add(1));
            range.distance(solution, &self.columns) > MIN_DISTANCE
                || range.is_cut && range.idle > MAX_UNUSED
        };
        let taken = Vec::from_iter(self.pool.extract_if(.., is_taken));
        self.simplex.work += work;
        let mut violated = self.furthest(taken);
        let (mut room, mut count) = (self.room(), 0);
        let must_wait = |range: &mut Range| {
            let is_long_cut = range.is_cut && range.terms.len() > SHORT_CUT;
            let left = room.checked_sub(if is_long_cut { range.terms.len() } else { 0 });
            (room, count) = (left.unwrap_or(room), count + 1);
            left.is_none() || count > MAX_ADDED_ROWS
        };
        self.pool.extend(violated.extract_if(.., must_wait));
        violated
    }

    /// The terms that further long cuts may have.
    fn room(&self) -> usize {
        let terms = |are_cuts: bool| {
            let counts = |x: &&Range| {
                x.is_cut == are_cuts
                    && (!are_cuts || (x.idle < 2 || x.is_pinned) && x.terms.len() > SHORT_CUT)
            };
            self.ranges.iter().filter(counts).map(|range| range.terms.len()).sum::<usize>()
        };
        (terms(false) / 10 + self.separation.room).saturating_sub(terms(true))
    }

    /// Violated cuts that differ from each other, and leave the matrix sparse.
    fn sparse_choice(&mut self, cuts: Vec<Row>) -> Vec<Range> {
        let mut room = self.room();
        let most = 50.max(self.ranges.len() / 4);
        let (mut short, mut long) = (Vec::new(), Vec::<(Range, f64)>::new());
        let (mut dense, mut seen) = (vec![0.0; self.columns.len()], FxHashSet::default());
        let mut ranked = self.furthest(cuts.into_iter().map(Range::cut).collect());
        ranked.sort_by_key(|cut| cut.terms.len() > SHORT_CUT);
        for cut in ranked {
            if cut.terms.len() <= SHORT_CUT {
                let is_new = short.len() < MAX_ADDED_ROWS
                    && seen.insert(Vec::from_iter(cut.terms.iter().map(|x| x.1)));
                short.extend(is_new.then_some(cut));
                continue;
            } else if cut.terms.len() > room || long.len() == most {
                continue;
            }
            let norm = cut.norm(&self.columns);
            cut.stretched(&self.columns).for_each(|term| dense[term.1] = term.0 / norm);
            let is_new = long.iter().all(|(other, norm)| {
                self.simplex.work += 3 * other.terms.len();
                let products = other.stretched(&self.columns).map(|term| term.0 * dense[term.1]);
                products.sum::<f64>() <= MAX_PARALLELISM * norm
            });
            cut.terms.iter().for_each(|term| dense[term.1 as usize] = 0.0);
            if is_new {
                room -= cut.terms.len();
                long.push((cut, norm));
            }
        }
        short.into_iter().chain(long.into_iter().map(|pair| pair.0)).collect()
    }
}
