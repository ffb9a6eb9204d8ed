//! The linear constraints that follow from the problem, whichever way it is encoded. The optimiser
//! bounds the objective with them.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Batch;
use super::flat::Sum;
use crate::base::UnionFind;
use crate::problem::Objective;
use crate::problem::arithmetic::{Span, TRUE};
use crate::problem::natives::{Affine, Native, Natives, Number, Relaxation, Row, Threshold, Tour};

/// Each step of the simplex method costs a pass over the rows that it has, which the long ones are.
const MAX_LONG_ROWS: usize = 6000;
const MAX_TERMS: usize = 1_000_000;
/// A variable with at most so many order literals has them as columns where clauses need them.
const FEW_THRESHOLDS: usize = 2;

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
    /// It holds if this literal does.
    guard: i32,
}

impl Batch<'_, '_> {
    pub(super) fn relax_sum(&mut self, guard: i32, sum: &Sum, is_equality: bool) {
        if self.drafts.is_none() || guard == -TRUE {
            return;
        }
        let is_boolean =
            sum.terms.iter().all(|term| self.state.variables[term.1].domain.size() == 2);
        let is_seen = is_boolean || self.suits_literals(sum);
        self.has_hidden_rows |= guard == TRUE && !is_seen;
        let terms = sum.terms.iter().map(|term| (term.0, Column::Variable(term.1))).collect();
        self.drafts.get_or_insert_default().push(Draft {
            terms,
            bound: sum.bound,
            is_equality,
            guard,
        });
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
            self.has_hidden_rows |= item.scale != 0;
            terms.push((-item.scale, Column::Variable(item.variable)));
            drafts.push(Draft { terms, bound: item.offset.into(), is_equality, guard: TRUE });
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

    /// Before anything is written: the clauses and the constraints that came with the problem.
    pub(super) fn relax_given(&mut self, num_clauses: usize) {
        let size = self.out.clauses().take(num_clauses).map(<[i32]>::len).sum::<usize>();
        if self.drafts.is_some() && size < MAX_TERMS / 4 {
            self.relax_each(self.out.clauses().take(num_clauses).map(<[i32]>::to_vec).collect());
        }
        let given = self.out.constraints.iter().filter(|_| self.drafts.is_some());
        for (terms, bound) in Vec::from_iter(given.filter_map(|constraint| constraint.narrow())) {
            self.relax(terms.iter().map(|term| (-term.0, term.1)), Affine::constant(-bound), false);
        }
    }

    fn relax_each(&mut self, clauses: Vec<Vec<i32>>) {
        for clause in clauses {
            self.relax(
                clause.into_iter().map(|literal| (-1, literal)),
                Affine::constant(-1),
                false,
            );
        }
    }

    /// When all is written. The `written` clauses tie no variable's literals together.
    pub(super) fn finish_relaxation(&mut self, objectives: &[Objective], written: Range<usize>) {
        let size =
            |drafts: &Vec<Draft>| drafts.iter().map(|draft| draft.terms.len()).sum::<usize>();
        // Otherwise the search with cutting planes sees as much.
        let is_needed = self.has_hidden_rows || !self.out.natives.are_idle();
        if !is_needed || self.drafts.as_ref().is_none_or(|drafts| size(drafts) > MAX_TERMS) {
            return;
        }
        let mut columns = Columns::new(self);
        let priced =
            FxHashSet::from_iter(objectives.iter().flat_map(Objective::prices).map(|x| x.name));
        for (variable, own) in (0..).zip(self.state.variables.iter()) {
            if own.encoding.native_number().is_some_and(|number| priced.contains(&number)) {
                columns.variable(variable, self);
            }
        }
        columns.add_drafts(self);
        self.relax_clauses(&mut columns, written.clone(), true);
        self.relax_encodings(&columns);
        columns.add_drafts(self);
        self.relax_clauses(&mut columns, written, false);
        columns.add_guarded(self);
        let circuits = self.out.natives.constraints.iter().filter_map(|native| match native {
            Native::Circuit { guard: TRUE, nodes, links } => Some((*nodes, links)),
            _ => None,
        });
        for (nodes, links) in circuits {
            let links =
                links.iter().map(|link| (link.0, link.1, columns.literal(link.2, self))).collect();
            columns.tours.push(Tour { nodes, links });
        }
        let known = Vec::from_iter(columns.literals.keys().copied());
        let truths =
            known.into_iter().map(|var| (var as u32, columns.literal(var, self))).collect();
        self.out.natives.relaxation = columns.around(&priced, truths).map(Box::new);
    }

    /// Adds the clauses whose literals are all columns; or else those that tie a column to a
    /// threshold, as a fixed charge does.
    fn relax_clauses(&mut self, columns: &mut Columns, written: Range<usize>, are_charges: bool) {
        let few = columns
            .variables
            .keys()
            .filter(|_| are_charges)
            .map(|&x| &self.state.variables[x].encoding);
        let few = few.filter(|encoding| encoding.order_literals().count() <= FEW_THRESHOLDS);
        let thresholds =
            FxHashSet::from_iter(few.flat_map(|x| x.order_literals()).map(|x| x.1.abs()));
        let is_column = |literal: i32| columns.literals.contains_key(&literal.abs());
        let is_wanted = |clause: &&[i32]| match **clause {
            [a, b] if are_charges => [(a, b), (b, a)]
                .into_iter()
                .any(|(a, b)| is_column(a) && !is_column(b) && thresholds.contains(&b.abs())),
            _ => !are_charges && clause.len() > 1 && clause.iter().copied().all(is_column),
        };
        let clauses = self.out.clauses().take(written.end).skip(written.start).filter(is_wanted);
        self.relax_each(clauses.take(MAX_TERMS / 4).map(<[i32]>::to_vec).collect());
        columns.add_drafts(self);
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
    tours: Vec<Tour>,
    /// They wait until it is known whether their guards are columns.
    guarded: Vec<Draft>,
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
            tours: Vec::new(),
            guarded: Vec::new(),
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
    fn literal(&mut self, literal: i32, batch: &Batch) -> Affine {
        if literal.abs() == TRUE {
            return Affine::constant((literal > 0).into());
        } else if let Some(&owner) = self.owners.get(&literal.abs()) {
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
        Affine { variable: number, scale: one - zero, offset: -(one - zero) * zero }
    }

    fn add_drafts(&mut self, batch: &mut Batch) {
        for draft in batch.drafts.replace(Vec::new()).into_iter().flatten() {
            if draft.guard == TRUE { self.add(&draft, batch) } else { self.guarded.push(draft) }
        }
    }

    /// Where the guard is false, the bound gives way as far as the terms can reach.
    fn add_guarded(&mut self, batch: &Batch) {
        for Draft { terms, bound, is_equality, guard } in std::mem::take(&mut self.guarded) {
            for sign in [1, -1].into_iter().take(1 + usize::from(is_equality)) {
                let mut terms = Vec::from_iter(terms.iter().map(|term| (sign * term.0, term.1)));
                let most = terms.iter().map(|term| match term.1 {
                    Column::Variable(x) => {
                        batch.state.variables.least((-term.0, x)).map(|least| -least)
                    }
                    Column::Literal(_) => None,
                });
                if let Some(bound) =
                    self.literals.contains_key(&guard.abs()).then(|| bound * i128::from(sign))
                    && let Some(most) = most.sum::<Option<i128>>()
                    && let Ok(excess @ 1..) = i64::try_from(most - bound)
                {
                    terms.push((excess, Column::Literal(guard)));
                    self.add(&Draft { terms, bound: most, is_equality: false, guard: TRUE }, batch);
                }
            }
        }
    }

    fn add(&mut self, draft: &Draft, batch: &Batch) {
        let (mut weights, mut most) = (BTreeMap::<u32, i128>::new(), draft.bound);
        for &(weight, column) in draft.terms.iter().filter(|term| term.0 != 0) {
            let Affine { variable, scale, offset } = match column {
                Column::Literal(literal) => self.literal(literal, batch),
                Column::Variable(variable) => Affine::of(self.variable(variable, batch)),
            };
            *weights.entry(variable).or_default() += i128::from(weight) * i128::from(scale);
            most -= i128::from(weight) * i128::from(offset);
        }
        let terms = weights.into_iter().filter(|term| term.1 != 0);
        let narrow = |(number, weight): (u32, i128)| {
            Some((i64::try_from(weight.abs()).ok()? * weight.signum() as i64, number))
        };
        if let Some(terms) =
            terms.map(narrow).collect::<Option<Vec<_>>>().filter(|terms| terms.len() > 1)
        {
            let negated =
                || Row { terms: terms.iter().map(|x| (-x.0, x.1)).collect(), most: -most };
            self.rows.extend(draft.is_equality.then(negated));
            self.rows.push(Row { terms, most });
        }
    }

    /// The rows that are connected to a priced number, unless they are too many or say nothing new.
    fn around(mut self, priced: &FxHashSet<u32>, truths: Vec<(u32, Affine)>) -> Option<Relaxation> {
        let mut groups = UnionFind::new(self.first as usize + self.more.numbers.len());
        let root = *priced.iter().min()?;
        priced.iter().for_each(|&number| _ = groups.join(root as usize, number as usize));
        for Row { terms, .. } in &self.rows {
            terms.iter().for_each(|term| _ = groups.join(terms[0].1 as usize, term.1 as usize));
        }
        let is_connected =
            |number: u32| groups.set_of(number as usize) == groups.set_of(root as usize);
        self.rows.retain(|row| is_connected(row.terms[0].1));
        self.tours
            .retain(|tour| tour.links.iter().any(|x| x.2.scale != 0 && is_connected(x.2.variable)));
        // Propagation gets as much out of differences, for one priced number.
        let is_difference = |row: &Row| matches!(row.terms[..], [(a, _), (b, _)] if a == -b);
        let is_idle =
            self.rows.is_empty() || priced.len() == 1 && self.rows.iter().all(is_difference);
        let long_rows = self.rows.iter().filter(|row| row.terms.len() > 3).count();
        let Self { more, rows, tours, .. } = self;
        (!is_idle && long_rows <= MAX_LONG_ROWS).then_some(Relaxation { more, rows, tours, truths })
    }
}
