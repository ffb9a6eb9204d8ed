//! The stored inequalities, and propagation.
//!
//! Invariant: a clause watches its first two literals. The `margin` of another row is the weight of
//! its watched literals that were not propagated as false, less its degree and its largest weight.
//! While that is negative, every literal that it does not watch is false.

use std::cmp::Reverse;

use crate::base::{ClauseRef, Lit, Reason, Stats, Table, Trail};
use crate::engines::cutting::inequality::Inequality;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Vacant,
    Given,
    /// The demand for a lower cost.
    Goal,
    /// The demand for a much lower cost, under a condition.
    Probe,
    Learned,
    /// The reason of some literals, never watched.
    Passing,
}

#[derive(Default)]
pub struct Row {
    pub inequality: Inequality,
    pub kind: Kind,
    pub glue: u32,
    /// The number of the last conflict in which it took part.
    pub used: u64,
    is_watched: Vec<bool>,
    /// Where the search for a watch goes on.
    cursor: usize,
    /// How many of the first terms were found assigned, and after how many backtracks.
    assigned: (usize, u64),
}

#[derive(Clone, Copy)]
struct Watch {
    weight: i64,
    row: u32,
    index: u32,
}

#[derive(Default)]
pub struct Rows {
    pub rows: Table<usize, Row>,
    margins: Table<usize, i64>,
    vacant: Vec<usize>,
    watches: Table<Lit, Vec<Watch>>,
    /// Each with a literal whose truth makes a visit needless.
    clause_watches: Table<Lit, Vec<(Lit, u32)>>,
    backtracks: u64,
}

pub fn reason(row: usize) -> Reason {
    Reason::long(ClauseRef(row as u32))
}

/// The row that implied a literal above the root, unless it was decided.
pub fn row_behind(trail: &Trail, literal: Lit) -> Option<usize> {
    let reason = Some(trail.reason_of(literal)).filter(|&reason| reason != Reason::NONE)?;
    reason.clause().map(|row| row.0 as usize)
}

impl Rows {
    pub fn with_vars(num_vars: usize) -> Self {
        let clause_watches = Table::per_lit(num_vars, Vec::new());
        Self { watches: Table::per_lit(num_vars, Vec::new()), clause_watches, ..Self::default() }
    }

    pub fn store(&mut self, inequality: Inequality, kind: Kind) -> usize {
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.rows.push(Row::default());
            self.margins.push(0);
            self.rows.len() - 1
        });
        self.rows[id] = Row { inequality, kind, ..Row::default() };
        id
    }

    /// The row must not be watched.
    pub fn release(&mut self, id: usize) {
        self.rows[id] = Row::default();
        self.vacant.push(id);
    }

    pub fn detach(&mut self, id: usize) {
        for &(_, literal) in &self.rows[id].inequality.terms {
            self.watches[literal].retain(|watch| watch.row as usize != id);
            self.clause_watches[literal].retain(|watch| watch.1 as usize != id);
        }
    }

    pub fn detach_all(&mut self) {
        self.watches.iter_mut().for_each(Vec::clear);
        self.clause_watches.iter_mut().for_each(Vec::clear);
    }

    /// Watches a normalised row and assigns what it implies. Returns whether it can still hold.
    pub fn attach(&mut self, id: usize, trail: &mut Trail) -> bool {
        let row = &mut self.rows[id];
        let Inequality { terms, degree } = &mut row.inequality;
        let lateness = |literal: Lit| match trail.value(literal) {
            -1 => Reverse(trail.assigned[literal.var()].position),
            _ => Reverse(u32::MAX),
        };
        let possible = terms.iter().filter(|term| trail.value(term.1) >= 0);
        let slack = possible.map(|term| term.0).sum::<i64>() - *degree;
        if *degree == 1 && terms.len() > 1 {
            terms.select_nth_unstable_by_key(1, |term| lateness(term.1));
            self.clause_watches[terms[0].1].push((terms[1].1, id as u32));
            self.clause_watches[terms[1].1].push((terms[0].1, id as u32));
        } else if let Some(&(largest, _)) = terms.first() {
            let mut order: Vec<usize> = (0..terms.len()).collect();
            if slack < largest {
                order.sort_by_cached_key(|&index| lateness(terms[index].1));
            } else {
                order.retain(|&index| trail.value(terms[index].1) >= 0);
            }
            row.is_watched = vec![false; terms.len()];
            let (mut covered, mut lost) = (-*degree - largest, 0);
            for index in order {
                if covered >= 0 {
                    break;
                }
                let (weight, literal) = terms[index];
                row.is_watched[index] = true;
                self.watches[literal].push(Watch { weight, row: id as u32, index: index as u32 });
                covered += weight;
                lost += if is_false_before(trail, literal, trail.propagated) { weight } else { 0 };
            }
            (self.margins[id], row.cursor, row.assigned) = (covered - lost, 0, (0, 0));
        }
        if slack >= 0 {
            for &(_, literal) in terms.iter().take_while(|term| term.0 > slack) {
                if trail.value(literal) == 0 {
                    trail.assign(literal, trail.level(), reason(id));
                }
            }
        }
        slack >= 0
    }

    /// Must precede the trail's own backtracking.
    pub fn backtrack(&mut self, trail: &Trail, level: u32, stats: &mut Stats) {
        self.backtracks += 1;
        for position in trail.end_of(level)..trail.propagated {
            let watches = &self.watches[!trail.at(position)];
            stats.ticks += 1 + watches.len() as u64 / 8;
            watches.iter().for_each(|watch| self.margins[watch.row as usize] += watch.weight);
        }
    }

    /// Returns a row that cannot hold, if one turns up.
    pub fn propagate(&mut self, trail: &mut Trail, stats: &mut Stats) -> Option<usize> {
        while trail.propagated < trail.len() {
            let falsified = !trail.at(trail.propagated);
            stats.propagations += 1;
            if let Some(conflict) = self.visit_clauses(falsified, trail, stats) {
                return Some(conflict);
            }
            trail.propagated += 1;
            if let Some(conflict) = self.visit_rows(falsified, trail, stats) {
                return Some(conflict);
            }
        }
        None
    }

    fn visit_clauses(
        &mut self,
        falsified: Lit,
        trail: &mut Trail,
        stats: &mut Stats,
    ) -> Option<usize> {
        let mut watches = std::mem::take(&mut self.clause_watches[falsified]);
        stats.ticks += 1 + watches.len() as u64 / 8;
        let mut conflict = None;
        watches.retain_mut(|(blocker, id)| {
            if trail.value(*blocker) > 0 || conflict.is_some() {
                return true;
            }
            let terms = &mut self.rows[*id as usize].inequality.terms;
            if terms[0].1 == falsified {
                terms.swap(0, 1);
            }
            *blocker = terms[0].1;
            stats.ticks += 1;
            if trail.value(*blocker) > 0 {
                return true;
            }
            let found = terms[2..].iter().position(|term| trail.value(term.1) >= 0);
            stats.ticks += found.unwrap_or(terms.len()) as u64 / 8;
            match found {
                Some(offset) => {
                    terms.swap(1, offset + 2);
                    self.clause_watches[terms[1].1].push((*blocker, *id));
                }
                None if trail.value(*blocker) < 0 => conflict = Some(*id as usize),
                None => trail.assign(*blocker, trail.level(), reason(*id as usize)),
            }
            found.is_none()
        });
        self.clause_watches[falsified] = watches;
        conflict
    }

    fn visit_rows(
        &mut self,
        falsified: Lit,
        trail: &mut Trail,
        stats: &mut Stats,
    ) -> Option<usize> {
        let mut watches = std::mem::take(&mut self.watches[falsified]);
        let (mut conflict, mut steps) = (None, 8 * watches.len());
        watches.retain(|watch| {
            let id = watch.row as usize;
            let was_covered = self.margins[id] >= 0;
            let mut margin = self.margins[id] - watch.weight;
            self.margins[id] = margin;
            if conflict.is_some() {
                return true;
            }
            let Row { inequality: Inequality { terms, .. }, is_watched, cursor, assigned, .. } =
                &mut self.rows[id];
            let mut unseen = if was_covered { terms.len() } else { 0 };
            // Slices and a local cursor stay in registers, and share their bounds checks.
            let (terms, is_watched) = (&terms[..], &mut is_watched[..terms.len()]);
            let (values, mut at) = (trail.values(), *cursor);
            steps += unseen;
            while margin < 0 && unseen > 0 {
                let (weight, literal) = terms[at];
                if !is_watched[at] & (values[literal.index()] >= 0) {
                    is_watched[at] = true;
                    self.watches[literal].push(Watch { weight, row: watch.row, index: at as u32 });
                    margin += weight;
                    steps += 4;
                }
                at = if at + 1 == terms.len() { 0 } else { at + 1 };
                unseen -= 1;
            }
            steps -= unseen;
            (self.margins[id], *cursor) = (margin, at);
            if margin >= 0 {
                is_watched[watch.index as usize] = false;
                return false;
            }
            let slack = margin + terms[0].0;
            if slack < 0 {
                conflict = Some(id);
                return true;
            }
            let mut next = if assigned.1 == self.backtracks { assigned.0 } else { 0 };
            while let Some(&(_, literal)) = terms.get(next).filter(|term| term.0 > slack) {
                if trail.value(literal) == 0 {
                    trail.assign(literal, trail.level(), reason(id));
                }
                (next, steps) = (next + 1, steps + 1);
            }
            *assigned = (next, self.backtracks);
            true
        });
        self.watches[falsified] = watches;
        stats.ticks += steps as u64 / 8;
        conflict
    }
}

/// Whether the first `end` literals of the trail make `literal` false.
#[inline]
pub fn is_false_before(trail: &Trail, literal: Lit, end: usize) -> bool {
    trail.value(literal) < 0 && (trail.assigned[literal.var()].position as usize) < end
}
