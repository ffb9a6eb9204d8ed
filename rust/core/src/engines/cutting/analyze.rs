//! Conflict analysis by cutting planes.
//!
//! The sum starts as an inequality that cannot hold. Its latest false literal is cancelled against
//! its reason, which is first rounded until it has no slack, so the sum still cannot hold.

use super::Search;
use super::rows::{Kind, is_false_before, row_behind};
use crate::base::{Lit, Var};
use crate::engines::cutting::inequality::{Inequality, MAX_TOTAL};
use crate::reason::relaxation::Rounding;

/// A long sum is surveyed again once the work since then is this part of its length.
const SURVEYS_PER_PASS: u64 = 6;

/// The sum under a part of the trail.
#[derive(Default)]
struct Survey {
    slack: i128,
    total: i128,
    /// The highest level of a false literal, and the sum and the largest of the weights there.
    level: u32,
    level_total: i128,
    level_largest: i128,
}

impl Survey {
    /// The slack without the highest level.
    fn earlier_slack(&self) -> i128 {
        self.slack + self.level_total
    }
}

impl Search {
    pub(super) fn learn_from_row(&mut self, id: usize) {
        self.rows.rows[id].used = self.stats.conflicts;
        self.sum.clear();
        self.sum.add_multiple(1, &self.rows.rows[id].inequality);
        self.learn_from_sum();
    }

    /// Learns from a sum that cannot hold, and jumps back.
    pub(super) fn learn_from_sum(&mut self) {
        self.stats.conflicts += 1;
        self.sum.simplify(&self.trail);
        let survey = self.analyze();
        self.bump_involved();
        if survey.level == 0 {
            self.is_refuted = true;
            return;
        }
        self.backtrack(survey.level - 1);
        // Literals too light to be implied make the row longer, and it implies as much without them.
        let (trail, slack) = (&self.trail, survey.earlier_slack());
        self.sum.weaken(|weight, literal| weight <= slack && trail.value(literal) >= 0);
        if self.modes.is_guided && self.sum.len() > self.options.conflict_terms as usize {
            let free = self.sum.terms().filter(|term| trail.value(term.1) == 0);
            let implied = free.max_by_key(|term| term.0).map(|term| term.1);
            self.sum.weaken(|_, literal| trail.value(literal) >= 0 && Some(literal) != implied);
        }
        let mut learned = self.sum.to_inequality();
        learned.normalize();
        self.stats.ticks += learned.terms.len() as u64;
        let (level, glue) = self.asserting_level(&learned);
        self.backtrack(level);
        self.learned_terms += learned.terms.len();
        self.num_learned += 1;
        let id = self.add(learned, Kind::Learned);
        self.rows.rows[id].glue = glue;
    }

    /// Ends when the sum implies a literal below its highest level, or when that is the root.
    fn analyze(&mut self) -> Survey {
        let mut end = self.trail.len();
        for (_, literal) in self.sum.terms().filter(|term| self.trail.value(term.1) < 0) {
            self.involved.insert(literal.var().index() as u32);
        }
        loop {
            let mut survey = self.survey(end);
            debug_assert!(survey.slack < 0);
            if survey.level == 0 {
                return survey;
            } else if survey.total >= MAX_TOTAL {
                self.sum.fit(|literal| is_false_before(&self.trail, literal, end));
            } else if survey.earlier_slack() < 0 {
                end = self.trail.end_of(survey.level - 1);
            } else if survey.earlier_slack() < survey.level_largest {
                return survey;
            } else {
                end = self.cancel_latest(&mut survey, end);
            }
        }
    }

    /// Cancels literals until the sum needs a new survey. Returns how much of the trail still counts.
    fn cancel_latest(&mut self, survey: &mut Survey, mut end: usize) -> usize {
        end = end.min(self.trail.end_of(survey.level));
        let until = self.stats.ticks + self.sum.len() as u64 / SURVEYS_PER_PASS;
        loop {
            // A literal without which the sum cannot hold either is passed over.
            while survey.slack < 0 {
                end -= 1;
                let weight = self.sum.weight(!self.trail.at(end));
                survey.slack += weight;
                survey.level_total -= weight;
            }
            let Some(row) = row_behind(&self.trail, self.trail.at(end)) else { return end + 1 };
            self.cancel(end, row, survey);
            if self.stats.ticks >= until
                || survey.total >= MAX_TOTAL
                || survey.earlier_slack() < survey.level_largest
            {
                return end;
            }
        }
    }

    /// Also caps the weights at the degree.
    fn survey(&mut self, end: usize) -> Survey {
        let (trail, degree) = (&self.trail, self.sum.degree);
        let mut survey = Survey { slack: -degree, ..Survey::default() };
        self.stats.ticks += 1 + self.sum.len() as u64 / 3;
        self.sum.rewrite(|weight, literal| {
            let weight = weight.min(degree);
            survey.total += weight;
            if !is_false_before(trail, literal, end) {
                survey.slack += weight;
                return weight;
            }
            let level = trail.level_of(literal);
            if level > survey.level {
                (survey.level, survey.level_total, survey.level_largest) = (level, weight, weight);
            } else if level == survey.level {
                survey.level_total += weight;
                survey.level_largest = survey.level_largest.max(weight);
            }
            weight
        });
        survey
    }

    /// Adds the multiple of row `id` that cancels the literal which it implied at `position`.
    /// Keeps `survey` up to date, but for its largest weight, which may be left too large.
    fn cancel(&mut self, position: usize, id: usize, survey: &mut Survey) {
        let (trail, row) = (&self.trail, &mut self.rows.rows[id]);
        let (implied, Inequality { terms, degree }) = (trail.at(position), &row.inequality);
        row.used = self.stats.conflicts;
        self.stats.ticks += 2 + terms.len() as u64 / 2;
        let is_false = |literal| is_false_before(trail, literal, position);
        let (mut slack, mut pivot) = (-degree, 0);
        for &(weight, literal) in terms {
            slack += if is_false(literal) { 0 } else { weight };
            pivot = if literal == implied { weight } else { pivot };
        }
        debug_assert!(slack < pivot);
        // The row says: what the other literals lose, less what the false ones gain, is at most `slack`.
        let rounding = Rounding::new(slack.max(0), pivot);
        let (factor, unit) = (self.sum.weight(!implied), i128::from(rounding.unit()));
        let scaled = |weight: i64| match (pivot, unit) {
            (1, _) => factor * i128::from(weight),
            (_, 1) => factor * i128::from(rounding.of(weight)),
            _ => floor_quotient(factor * i128::from(rounding.of(weight)), unit),
        };
        let mut new_degree = 0;
        let sum = &mut self.sum;
        let mut add = |weight: i128, literal: Lit| {
            let (opposed, degree) = (sum.weight(!literal).min(weight), sum.degree);
            sum.add(weight, literal);
            survey.slack += degree - sum.degree;
            for (change, literal) in [(-opposed, !literal), (weight - opposed, literal)] {
                survey.total += change;
                if !is_false(literal) {
                    survey.slack += change;
                } else if trail.level_of(literal) == survey.level {
                    survey.level_total += change;
                    survey.level_largest = survey.level_largest.max(sum.weight(literal));
                }
            }
        };
        self.falsified.clear();
        for &(weight, literal) in terms.iter().filter(|term| trail.root_value(term.1) == 0) {
            if is_false(literal) {
                self.falsified.push((-scaled(-weight), literal));
                self.involved.insert(literal.var().index() as u32);
            } else if weight > slack {
                let weight = scaled(weight);
                new_degree += weight;
                add(weight, literal);
            }
        }
        self.falsified.iter().for_each(|&(weight, literal)| add(weight.min(new_degree), literal));
        self.sum.degree += new_degree;
        survey.slack -= new_degree;
    }

    /// The lowest level on which `learned` implies what it implies now, and its number of levels.
    fn asserting_level(&self, learned: &Inequality) -> (u32, u32) {
        let with_value =
            |value| learned.terms.iter().filter(move |term| self.trail.value(term.1) == value);
        let largest = with_value(0).next().map_or(0, |term| term.0);
        let mut losses: Vec<(u32, i64)> =
            with_value(-1).map(|term| (self.trail.level_of(term.1), term.0)).collect();
        losses.sort_unstable_by_key(|loss| loss.0);
        let (mut slack, mut level, mut glue) = (learned.total() - learned.degree, 0, 1);
        for (next, weight) in losses {
            if slack < largest {
                break;
            }
            glue += u32::from(next > level);
            (slack, level) = (slack - weight, next);
        }
        (level, glue)
    }

    fn bump_involved(&mut self) {
        self.stats.ticks += self.involved.items.len() as u64;
        for var in self.involved.items.iter().map(|&index| Var::from_index(index as usize)) {
            self.heap.set_score(var, self.heap.score(var) + self.increment);
        }
        self.involved.clear();
        self.increment /= self.options.planes_decay as f64 / 100.0;
        if self.increment > 1e100 {
            self.heap.scale_scores(1e-100);
            self.increment *= 1e-100;
        }
    }

    /// The assumptions that make the assumption `failed` false, and that one, in the user's numbers.
    pub(super) fn core(&self, failed: Lit) -> Vec<i32> {
        let mut is_needed = vec![false; self.trail.num_vars()];
        is_needed[failed.var().index()] = true;
        let mut core = vec![self.numbering.outer(failed)];
        for position in (self.trail.end_of(0)..self.trail.len()).rev() {
            let literal = self.trail.at(position);
            if !is_needed[literal.var().index()] {
                continue;
            }
            let Some(row) = row_behind(&self.trail, literal) else {
                core.push(self.numbering.outer(literal));
                continue;
            };
            for &(_, other) in &self.rows.rows[row].inequality.terms {
                is_needed[other.var().index()] |= is_false_before(&self.trail, other, position);
            }
        }
        core
    }
}

/// Dividing 64 bits is several times faster.
#[inline]
fn floor_quotient(number: i128, divisor: i128) -> i128 {
    match i64::try_from(number) {
        Ok(number) => number.div_euclid(divisor as i64).into(),
        Err(_) => number.div_euclid(divisor),
    }
}
