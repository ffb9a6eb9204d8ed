//! Bounding the objective by a linear relaxation, which also chooses the branches.

use super::bounds::{ALWAYS, Bounds, Crossed, Fact, Side};
use super::sums::{Inequality, Sums};
use crate::base::Options;
use crate::problem::natives::{self, Affine, Row, Tour};
use crate::reason::relaxation::{self, Column, Combination, Leaning, Status};

/// The most ticks for one solve.
const MAX_TICKS: u64 = 1_000_000;
/// Leaves room for bounds of 62 bits.
const COMBINED_BITS: i32 = 60;

#[derive(Clone)]
pub struct Relaxation {
    pub inner: relaxation::Relaxation,
    /// By column.
    sides: Vec<Side>,
    /// The Boolean variables that are columns.
    truths: Vec<(u32, Affine)>,
    /// The prices less `total` add up to at most `offset`.
    total: Side,
    offset: i128,
}

/// What has come of a solve.
pub enum Step {
    /// It has changed, or is not solved yet.
    Again,
    Branch,
    GiveUp,
}

impl Relaxation {
    /// The rows, the tours and the prices are over places in `numbers`.
    pub fn new(
        given: &natives::Relaxation,
        prices: &[(i64, u32)],
        (total, offset): (Side, i128),
        (numbers, bounds): (&[Side], &Bounds),
        options: &Options,
    ) -> Self {
        let (mut places, mut columns, mut sides) = (vec![None; numbers.len()], vec![], vec![]);
        let mut place = |number: u32, price: i64| {
            *places[number as usize].get_or_insert_with(|| {
                let side = numbers[number as usize];
                columns.push(Column { low: bounds.lower(side), high: bounds.upper(side), price });
                sides.push(side);
                sides.len() as u32 - 1
            })
        };
        prices.iter().for_each(|&(price, number)| _ = place(number, price));
        let (mut rows, mut tours): (Vec<Row>, Vec<Tour>) =
            (given.rows.clone(), given.tours.clone());
        for row in &mut rows {
            row.terms.iter_mut().for_each(|term| term.1 = place(term.1, 0));
            row.terms.sort_unstable_by_key(|term| term.1);
        }
        for (.., link) in
            tours.iter_mut().flat_map(|tour| &mut tour.links).filter(|x| x.2.scale != 0)
        {
            link.variable = place(link.variable, 0);
        }
        let as_column = |&(var, truth): &(u32, Affine)| {
            Some((var, Affine { variable: places[truth.variable as usize]?, ..truth }))
        };
        let truths = given.truths.iter().filter_map(as_column).collect();
        Self {
            inner: relaxation::Relaxation::new(columns, rows, tours, options),
            sides,
            truths,
            total,
            offset,
        }
    }

    /// Solves it within the bounds, and narrows those. At the top, only assumptions are decided.
    pub fn propagate(
        &mut self,
        [is_root, is_top]: [bool; 2],
        (sums, bounds): (&mut Sums, &mut Bounds),
        options: &Options,
    ) -> Result<Step, Crossed> {
        for (column, &side) in self.sides.iter().enumerate() {
            self.inner.set_bounds(column, bounds.lower(side), bounds.upper(side));
        }
        let limit = self.offset as f64 + bounds.upper(self.total) as f64;
        let status = self.inner.solve(limit, MAX_TICKS);
        let is_useful = is_top || status != Status::Optimal || self.inner.may_imply();
        let inequality = is_useful.then(|| self.combine(status)).flatten();
        let changes = bounds.changes.len();
        let derived = inequality.map_or(Ok(()), |inequality| sums.derive(inequality, bounds));
        if is_root {
            self.inner.commit_bounds();
        }
        let step = match status {
            Status::Unfinished if is_top => Step::Again,
            Status::Optimal if bounds.changes.len() > changes => Step::Again,
            Status::Optimal if self.inner.refine(is_top, |_| Vec::new(), options) => Step::Again,
            Status::Optimal => Step::Branch,
            _ => Step::GiveUp,
        };
        bounds.ticks += self.inner.take_ticks() as usize / 2 + self.sides.len() / 4;
        derived.map(|()| step)
    }

    fn combine(&mut self, status: Status) -> Option<Inequality> {
        let Combination { goal_factor, most } = self.inner.combine(status, COMBINED_BITS)?;
        let most = most.checked_add(self.offset.checked_mul(goal_factor)?)?;
        let total = self.inner.combined().map(|term| term.0.abs()).sum::<i128>() + goal_factor;
        (total < 1 << 62 && most.abs() < 1 << 126).then_some(())?;
        let terms = self.inner.combined().map(|(weight, column)| (weight, self.sides[column]));
        let terms = terms.chain([(-goal_factor, self.total)]).filter(|term| term.0 != 0);
        let terms =
            terms.map(|(weight, side)| (weight.abs() as i64, side ^ Side::from(weight < 0)));
        Some(Inequality { guard: ALWAYS, terms: terms.collect(), most })
    }

    /// An open fact to decide: on the most promising fractional column, or else towards the optimum.
    pub fn branch(&mut self, bounds: &mut Bounds, options: &Options) -> Option<Fact> {
        let branch = self.inner.branch(|_| 0.0, options);
        bounds.ticks += self.inner.take_ticks() as usize / 2;
        if let Some(relaxation::Branch { column, is_up, bound }) = branch {
            let side = self.sides[column];
            return Some(if is_up { (side, bound) } else { (side ^ 1, -bound) });
        }
        let ends = |sign: i64| {
            let values = (0..).map(|column| self.inner.value(column).round() as i64);
            self.sides
                .iter()
                .zip(values)
                .map(move |(&side, x)| (side ^ Side::from(sign < 0), sign * x))
        };
        // What is raised usually settles more than what is lowered.
        let is_open =
            |&(side, value): &Fact| bounds.lower(side) < value && value <= bounds.upper(side);
        ends(1).chain(ends(-1)).find(is_open)
    }

    /// Its last solution at the top, by Boolean variable, if there is a new one.
    pub fn take_leanings(&mut self, num_vars: usize) -> Option<Vec<Leaning>> {
        let (by_column, unknown) =
            (self.inner.at_top.take()?, Leaning { share: 0.5, penalty: 0.0 });
        let mut leanings = vec![unknown; num_vars + 1];
        for &(var, Affine { variable, scale, offset }) in &self.truths {
            let own = by_column[variable as usize];
            leanings[var as usize] =
                Leaning { share: scale as f32 * own.share + offset as f32, ..own };
        }
        Some(leanings)
    }

    pub fn forget_branch(&mut self) {
        self.inner.forget_branch();
    }
}
