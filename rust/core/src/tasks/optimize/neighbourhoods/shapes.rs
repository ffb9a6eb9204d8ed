//! Which variables of a model to set free.
//!
//! A shape chooses some. Then those follow that seem to depend on them, since a gate, a slack or a
//! flag that stayed fixed would hold them in place.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::base::{IndexSet, Lists, Var};
use crate::problem::Model;
use crate::problem::natives::{Native, Natives};
use crate::reason::relaxation::Leaning;
use crate::tasks::optimize::presolve::Matrix;

/// The last styles, which need the linear relaxation.
pub const LEANING_STYLES: usize = 2;
const MAX_FAMILIES: usize = 4;
/// Shorter rows are rules, and no things such as a person, a day or a bin.
const MIN_FAMILY_LENGTH: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Scattered,
    /// Along the rows, from something that costs.
    Connected,
    /// Rows of one family, at random or one after another.
    Rows {
        family: usize,
        are_adjacent: bool,
    },
    /// Where the linear relaxation differs from the model (RINS).
    Disputed,
    /// Where the relaxation is least sure. The rest has its values, and not the model's (RENS).
    Doubtful,
    /// The literals about some wide integers, at random or of nearby values.
    Numbers {
        are_near: bool,
    },
}

/// A shape, and whether only the variables that have the rarer value are kept at all.
pub type Style = (Shape, bool);

pub struct Chooser {
    /// Rows of about one length and kind, in order.
    families: Vec<Vec<u32>>,
    /// The wide integers that have literals, each with the variables of those.
    numbers: Vec<u32>,
    about_numbers: Lists<u32>,
    /// By variable: whether it is never kept.
    is_loose: Vec<bool>,
    free: IndexSet,
    /// By row: its free variables.
    counts: Vec<u32>,
    pub rng: Rng,
}

fn rows_of(matrix: &Matrix, var: u32) -> impl Iterator<Item = usize> + Clone {
    let literals = [2 * var as usize, 2 * var as usize + 1];
    literals
        .into_iter()
        .flat_map(|literal| &matrix.occurrences[literal])
        .map(|each| each.0 as usize)
}

fn vars_of(matrix: &Matrix, row: usize) -> impl Iterator<Item = u32> {
    matrix.rows[row].iter().map(|term| term.1.var().index() as u32)
}

impl Chooser {
    /// `natives` are those that the matrix leaves out.
    pub fn new(matrix: &Matrix, natives: &Natives, seed: u64) -> Self {
        let mut kinds = BTreeMap::<_, (usize, Vec<u32>)>::new();
        for (row, terms) in (0..).zip(matrix.rows.iter()).filter(|x| x.1.len() >= MIN_FAMILY_LENGTH)
        {
            let size = (terms.len() as f64).log(1.4) as u32;
            let kind =
                kinds.entry((size, terms[0].0 > 1, matrix.degrees[row as usize] > 1)).or_default();
            kind.0 += terms.len();
            kind.1.push(row);
        }
        let mut families = Vec::from_iter(kinds.into_values().filter(|kind| kind.1.len() > 3));
        families.retain(|family| 4 * family.0 >= matrix.num_vars());
        families.sort_by_key(|family| family.1.len());
        let variable = |literal: i32| {
            Some(literal.unsigned_abs() - 1).filter(|&x| (x as usize) < matrix.num_vars())
        };
        let (mut pairs, mut is_loose) = (Vec::new(), vec![false; matrix.num_vars()]);
        for constraint in &natives.constraints {
            match constraint {
                Native::Sum { guard, terms, .. } => {
                    pairs.extend(
                        terms.iter().filter_map(|term| Some((term.1 as usize, variable(*guard)?))),
                    );
                }
                Native::Cumulative { tasks, .. } | Native::Disjunctive { tasks } => {
                    let movable = tasks.iter().filter(|task| task.start.scale != 0);
                    pairs.extend(
                        movable.filter_map(|x| {
                            Some((x.start.variable as usize, variable(x.present)?))
                        }),
                    );
                }
                _ => {}
            }
        }
        for threshold in &natives.thresholds {
            let number = natives.numbers[threshold.number as usize];
            pairs.extend(variable(threshold.literal).map(|var| (threshold.number as usize, var)));
            variable(threshold.literal)
                .inspect(|&var| is_loose[var as usize] |= !number.is_laddered);
        }
        let about_numbers = Lists::grouped(natives.numbers.len(), pairs.into_iter());
        Self {
            families: families.into_iter().take(MAX_FAMILIES).map(|family| family.1).collect(),
            numbers: (0..about_numbers.len() as u32)
                .filter(|&x| about_numbers[x as usize].len() > 1)
                .collect(),
            about_numbers,
            is_loose,
            free: IndexSet::new(matrix.num_vars()),
            counts: vec![0; matrix.rows.len()],
            rng: Rng::with_seed(seed),
        }
    }

    pub fn styles(&self) -> Vec<Style> {
        let mut styles =
            vec![(Shape::Scattered, true), (Shape::Connected, true), (Shape::Connected, false)];
        for family in 0..self.families.len() {
            let rows = |are_adjacent| Shape::Rows { family, are_adjacent };
            styles.extend([(rows(false), true), (rows(false), false), (rows(true), false)]);
        }
        let numbers = [false, true].map(|are_near| (Shape::Numbers { are_near }, false));
        styles.extend(numbers.into_iter().filter(|_| self.numbers.len() > 3));
        styles.extend([(Shape::Disputed, false), (Shape::Doubtful, false)]);
        styles
    }

    fn release(&mut self, var: u32, matrix: &Matrix) {
        if !self.free.contains(var) {
            self.free.insert(var);
            rows_of(matrix, var).for_each(|row| self.counts[row] += 1);
        }
    }

    /// About `size` of the items, and at least two: at random, or one after another.
    fn some(&mut self, mut items: Vec<u32>, size: f64, are_adjacent: bool) -> Vec<u32> {
        let count = ((size * items.len() as f64 + self.rng.f64()) as usize).max(2).min(items.len());
        if !are_adjacent {
            return self.rng.choose_multiple(items, count);
        }
        let start =
            self.rng.usize(..=items.len()).saturating_sub(count / 2).min(items.len() - count);
        items.drain(start..start + count).collect()
    }

    /// A random walk that frees the `wanted` variables that it meets.
    fn spread(&mut self, size: f64, matrix: &Matrix, model: &Model, wanted: &[u32]) {
        let mut is_wanted = vec![false; matrix.num_vars()];
        wanted.iter().for_each(|&var| is_wanted[var as usize] = true);
        let holds =
            |var: u32| Var::from_index(var as usize).with_value(model.holds(var as i32 + 1));
        let paying =
            (0..matrix.num_vars() as u32).filter(|&var| matrix.costs[holds(var).index()] > 0);
        let seed = self.rng.choice(Vec::from_iter(paying)).filter(|_| self.rng.u32(..4) > 0);
        let (mut front, mut is_seen) = (Vec::from_iter(seed), vec![false; matrix.rows.len()]);
        let target = ((size * wanted.len() as f64) as usize).max(2).min(wanted.len());
        let mut rows = Vec::new();
        while self.free.items.len() < target {
            for var in front.drain(..) {
                rows.extend(
                    rows_of(matrix, var).filter(|&x| !std::mem::replace(&mut is_seen[x], true)),
                );
            }
            if rows.is_empty() {
                front.push(wanted[self.rng.usize(..wanted.len())]);
            } else {
                // Early rows are nearer to the start, and so more likely.
                let place = self.rng.usize(..rows.len()).min(self.rng.usize(..rows.len()));
                front.extend(vars_of(matrix, rows.swap_remove(place)));
                self.rng.shuffle(&mut front);
            }
            let room = (target - self.free.items.len()).min(1 + target / 4);
            let new =
                front.iter().filter(|&&var| is_wanted[var as usize] && !self.free.contains(var));
            Vec::from_iter(new.take(room).copied())
                .into_iter()
                .for_each(|x| self.release(x, matrix));
        }
    }

    /// Frees each variable that has a long row with mostly free ones, or has some in each long row,
    /// or in most of its pairs.
    fn release_dependent(&mut self, matrix: &Matrix) {
        let is_dependent = |&var: &u32| {
            let (mut long, mut pairs) = ([0; 2], [0; 2]);
            for row in rows_of(matrix, var).filter(|&row| row < matrix.num_hard) {
                let (count, length) = (self.counts[row] as usize, matrix.rows[row].len());
                if length > 2 && 2 * count >= length {
                    return true;
                }
                *if length > 2 {
                    &mut long[usize::from(count > 0)]
                } else {
                    &mut pairs[usize::from(count > 0)]
                } += 1;
            }
            long[0] == 0 && long[1] > 0 || pairs[1] > pairs[0] + long[0] / 2
        };
        let fixed = (0..matrix.num_vars() as u32).filter(|&var| !self.free.contains(var));
        Vec::from_iter(fixed.filter(is_dependent))
            .into_iter()
            .for_each(|var| self.release(var, matrix));
    }

    /// The literals of `model` to keep, in random order, and one that is free. `size` is a share.
    pub fn choose(
        &mut self,
        ((shape, keeps_rare), size): (Style, f64),
        (matrix, model): (&Matrix, &Model),
        leanings: &[Leaning],
    ) -> (Vec<i32>, Option<i32>) {
        self.free.clear();
        self.counts.fill(0);
        let all = 0..matrix.num_vars() as u32;
        let value = |var: u32| match shape {
            Shape::Doubtful => leanings[var as usize + 1].share > 0.5,
            _ => model.holds(var as i32 + 1),
        };
        let rare = 2 * all.clone().filter(|&var| value(var)).count() <= matrix.num_vars() * 4 / 3;
        let wanted =
            all.filter(|&var| !self.is_loose[var as usize] && (!keeps_rare || value(var) == rare));
        let wanted = Vec::from_iter(wanted);
        let chosen = match shape {
            Shape::Scattered => self.some(wanted.clone(), size, false),
            Shape::Connected => {
                self.spread(size, matrix, model, &wanted);
                Vec::new()
            }
            Shape::Rows { family, are_adjacent } => {
                let rows = self.some(self.families[family].clone(), size, are_adjacent);
                rows.into_iter().flat_map(|row| vars_of(matrix, row as usize)).collect()
            }
            Shape::Disputed | Shape::Doubtful => {
                let typical = leanings.iter().map(|each| each.penalty).sum::<f32>()
                    / leanings.len() as f32
                    + 1e-6;
                let doubt = |var: u32| {
                    let Leaning { share, penalty } = leanings[var as usize + 1];
                    (share - f32::from(value(var))).abs().sqrt() + 0.02 / (0.05 + penalty / typical)
                };
                let keyed = wanted.iter().map(|&var| (doubt(var) * (0.3 + self.rng.f32()), var));
                let mut keyed = Vec::from_iter(keyed);
                keyed.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
                keyed
                    .iter()
                    .take(2 + (size * wanted.len() as f64) as usize)
                    .map(|each| each.1)
                    .collect()
            }
            Shape::Numbers { are_near } => {
                let mut numbers = self.numbers.clone();
                numbers.sort_by_key(|&number| model.number(number));
                let numbers = self.some(numbers, size, are_near).into_iter();
                numbers.flat_map(|number| self.about_numbers[number as usize].to_vec()).collect()
            }
        };
        chosen.into_iter().for_each(|var| self.release(var, matrix));
        let literal = |&var: &u32| if value(var) { var as i32 + 1 } else { -(var as i32 + 1) };
        let movable = self.free.items.iter().filter(|&&var| value(var) == rare);
        let one = self.rng.choice(Vec::from_iter(movable.map(literal)));
        let first = self.free.items.len();
        for _ in 0..3 {
            if self.free.items.len() <= 3 * first
                && !matches!(shape, Shape::Disputed | Shape::Doubtful)
            {
                self.release_dependent(matrix);
            }
        }
        let mut kept =
            Vec::from_iter(wanted.iter().filter(|&&x| !self.free.contains(x)).map(literal));
        self.rng.shuffle(&mut kept);
        if shape == Shape::Doubtful {
            // Those that it is surest of are set first, and the others give way.
            kept.sort_by_key(|x| (leanings[x.unsigned_abs() as usize].share - 0.5).abs() < 0.49);
        }
        (kept, one)
    }
}
