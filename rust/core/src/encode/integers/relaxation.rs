//! The linear constraints that follow from the problem, whichever way it is encoded. The optimiser
//! bounds the objective with them.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Batch;
use super::flat::Sum;
use crate::base::UnionFind;
use crate::problem::Objective;
use crate::problem::arithmetic::{Span, TRUE};
use crate::problem::natives::{Affine, Natives, Number, Relaxation, Row, Threshold};

/// Each step of the simplex method costs a pass over the rows.
const MAX_ROWS: usize = 3000;
const MAX_TERMS: usize = 100_000;

#[derive(Clone, Copy)]
enum Column {
    Variable(u32),
    Literal(i32),
}

/// Weighted columns that add up to at most the bound, or to exactly that.
pub struct Draft {
    terms: Vec<(i64, Column)>,
    bound: i128,
    is_equality: bool,
}

impl Batch<'_, '_> {
    pub(super) fn relax_sum(&mut self, sum: &Sum, is_equality: bool) {
        if let Some(drafts) = &mut self.drafts {
            let terms = sum.terms.iter().map(|term| (term.0, Column::Variable(term.1))).collect();
            drafts.push(Draft { terms, bound: sum.bound, is_equality });
        }
    }

    /// The weighted literals add up to at most `item`, or to exactly that.
    pub(super) fn relax(
        &mut self,
        literals: impl Iterator<Item = (i64, i32)>,
        item: Affine,
        is_equality: bool,
    ) {
        if let Some(drafts) = &mut self.drafts {
            let mut terms = Vec::from_iter(literals.map(|term| (term.0, Column::Literal(term.1))));
            terms.push((-item.scale, Column::Variable(item.variable)));
            drafts.push(Draft { terms, bound: item.offset.into(), is_equality });
        }
    }

    /// At most one of the literals, or exactly one.
    pub(super) fn relax_group(&mut self, guard: i32, literals: &[i32], is_equality: bool) {
        if guard == TRUE {
            self.relax(
                literals.iter().map(|&literal| (1, literal)),
                Affine::constant(1),
                is_equality,
            );
        }
    }

    /// Before anything is written: the constraints on literals that came with the problem.
    pub(super) fn relax_given(&mut self) {
        let given = self.out.constraints.iter().filter(|_| self.drafts.is_some());
        for (terms, bound) in Vec::from_iter(given.filter_map(|constraint| constraint.narrow())) {
            self.relax(terms.iter().map(|term| (-term.0, term.1)), Affine::constant(-bound), false);
        }
    }

    /// When all is written. The first `num_clauses` clauses tie no variable's literals together.
    pub(super) fn finish_relaxation(&mut self, objectives: &[Objective], num_clauses: usize) {
        let size =
            |drafts: &Vec<Draft>| drafts.iter().map(|draft| draft.terms.len()).sum::<usize>();
        if self.drafts.as_ref().is_none_or(|drafts| size(drafts) > MAX_TERMS) {
            return;
        }
        let mut columns = Columns::new(self);
        columns.add_drafts(self);
        self.relax_encodings(&columns);
        columns.add_drafts(self);
        let is_known =
            |clause: &&[i32]| clause.iter().all(|x| columns.literals.contains_key(&x.abs()));
        let clauses =
            self.out.clauses().take(num_clauses).filter(|clause| clause.len() > 1).filter(is_known);
        let clauses = Vec::from_iter(clauses.take(MAX_ROWS).map(<[i32]>::to_vec));
        if columns.rows.len() + clauses.len() < MAX_ROWS {
            for clause in clauses {
                self.relax(
                    clause.into_iter().map(|literal| (-1, literal)),
                    Affine::constant(-1),
                    false,
                );
            }
            columns.add_drafts(self);
        }
        self.out.natives.relaxation = columns.around(objectives).map(Box::new);
    }

    /// What a variable's literals have to do with it and each other, where they are columns.
    fn relax_encodings(&mut self, columns: &Columns) {
        for variable in 0..self.state.variables.len() {
            let own = &self.state.variables[variable];
            let (item, size, span) =
                (Affine::of(variable), own.domain.size(), Span::of(&own.domain));
            let is_column = |literal: i32| columns.literals.contains_key(&literal.abs());
            let is_number = size > 2 && columns.variables.contains_key(&variable);
            let direct = Vec::from_iter(own.encoding.direct_literals());
            let order = Vec::from_iter(
                own.encoding.order_literals().filter(|x| is_number && is_column(x.1)),
            );
            if direct.iter().any(|each| is_column(each.1)) {
                let is_complete = direct.len() as u64 == size;
                self.relax(direct.iter().map(|each| (1, each.1)), Affine::constant(1), is_complete);
                if is_number {
                    let above = direct.iter().map(|each| (each.0 - span.0, each.1));
                    self.relax(above, Affine { offset: -span.0, ..item }, is_complete);
                }
            }
            for (value, literal) in order {
                self.relax(
                    [(value - span.0, literal)].into_iter(),
                    Affine { offset: -span.0, ..item },
                    false,
                );
                let below = [(span.1 - value + 1, -literal)].into_iter();
                self.relax(below, Affine { offset: span.1, ..item.negated() }, false);
            }
        }
    }
}

/// The rows so far, over the natives' numbers and further ones.
struct Columns {
    first: u32,
    more: Natives,
    variables: FxHashMap<u32, u32>,
    /// By Boolean variable: a number with two values, and those where it is false and true.
    literals: FxHashMap<i32, (u32, i64, i64)>,
    /// By Boolean variable: the variable with two values whose literal it is.
    owners: FxHashMap<i32, u32>,
    rows: Vec<Row>,
}

impl Columns {
    fn new(batch: &Batch) -> Self {
        let pairs =
            (0..).zip(batch.state.variables.iter()).filter(|each| each.1.domain.size() == 2);
        let adjacent = pairs.filter(|each| each.1.domain.ranges().len() == 1);
        let owners = adjacent
            .filter_map(|(x, own)| Some((own.encoding.order_literals().next()?.1.abs(), x)));
        Self {
            first: batch.state.num_natives,
            more: Natives::default(),
            variables: FxHashMap::default(),
            literals: FxHashMap::default(),
            owners: owners.collect(),
            rows: Vec::new(),
        }
    }

    fn add_number(&mut self, low: i64, high: i64, is_laddered: bool) -> u32 {
        self.more.numbers.push(Number { low, high, is_laddered });
        self.first + self.more.numbers.len() as u32 - 1
    }

    fn variable(&mut self, variable: u32, batch: &Batch) -> u32 {
        if let Some(&number) = self.variables.get(&variable) {
            return number;
        }
        let own = &batch.state.variables[variable];
        let (low, high) = (own.domain.low(), own.domain.high());
        let number = own.encoding.native_number().unwrap_or_else(|| {
            let number = self.add_number(low, high, false);
            self.more.thresholds.extend(own.encoding.order_literals().map(|(above, literal)| {
                Threshold {
                    number,
                    below: own.domain.previous(above - 1).unwrap_or(low),
                    above,
                    literal,
                }
            }));
            number
        });
        if let Some((_, literal)) = own.encoding.order_literals().next().filter(|_| high - low == 1)
        {
            self.literals.entry(literal.abs()).or_insert(if literal > 0 {
                (number, low, high)
            } else {
                (number, high, low)
            });
        }
        *self.variables.entry(variable).or_insert(number)
    }

    /// A literal as a number times 1 or -1, plus a constant.
    fn literal(&mut self, literal: i32, batch: &Batch) -> (u32, i64, i64) {
        if let Some(&owner) = self.owners.get(&literal.abs()) {
            self.variable(owner, batch);
        } else if !self.literals.contains_key(&literal.abs()) {
            let number = self.add_number(0, 1, true);
            self.more.thresholds.push(Threshold {
                number,
                below: 0,
                above: 1,
                literal: literal.abs(),
            });
            self.literals.insert(literal.abs(), (number, 0, 1));
        }
        let (number, if_false, if_true) = self.literals[&literal.abs()];
        let (zero, one) = if literal > 0 { (if_false, if_true) } else { (if_true, if_false) };
        (number, one - zero, -(one - zero) * zero)
    }

    fn add_drafts(&mut self, batch: &mut Batch) {
        for Draft { terms, mut bound, is_equality } in
            batch.drafts.replace(Vec::new()).into_iter().flatten()
        {
            let mut weights = BTreeMap::<u32, i128>::new();
            for (weight, column) in terms.into_iter().filter(|term| term.0 != 0) {
                let (number, sign, offset) = match column {
                    Column::Literal(constant) if constant.abs() == TRUE => {
                        (0, 0, (constant > 0).into())
                    }
                    Column::Literal(literal) => self.literal(literal, batch),
                    Column::Variable(variable) => (self.variable(variable, batch), 1, 0),
                };
                *weights.entry(number).or_default() += i128::from(weight) * i128::from(sign);
                bound -= i128::from(weight) * i128::from(offset);
            }
            let terms = weights.into_iter().filter(|term| term.1 != 0);
            let terms: Option<Vec<_>> =
                terms.map(|(number, weight)| Some((weight.try_into().ok()?, number))).collect();
            let terms = terms.filter(|terms| terms.len() > 1);
            self.rows.extend(terms.map(|terms| Row { terms, bound, is_equality }));
        }
    }

    /// The rows that are connected to an objective, unless they are too many or say nothing new.
    fn around(mut self, objectives: &[Objective]) -> Option<Relaxation> {
        let mut seen = FxHashSet::default();
        self.rows.retain(|row| seen.insert((row.terms.clone(), row.bound, row.is_equality)));
        let mut groups = UnionFind::new(self.first as usize + self.more.numbers.len());
        let priced =
            Vec::from_iter(objectives.iter().flat_map(Objective::prices).map(|price| price.name));
        let root = *priced.first()?;
        priced.iter().for_each(|&number| _ = groups.join(root as usize, number as usize));
        self.rows.iter().for_each(|row| {
            row.terms.iter().for_each(|x| _ = groups.join(row.terms[0].1 as usize, x.1 as usize))
        });
        self.rows
            .retain(|row| groups.set_of(row.terms[0].1 as usize) == groups.set_of(root as usize));
        // Propagation gets as much out of differences, for one priced number.
        let is_difference = |row: &Row| matches!(row.terms[..], [(a, _), (b, _)] if a == -b);
        let is_idle =
            self.rows.is_empty() || priced.len() == 1 && self.rows.iter().all(is_difference);
        (!is_idle && self.rows.len() <= MAX_ROWS)
            .then_some(Relaxation { more: self.more, rows: self.rows })
    }
}
