//! Lowering rules about integers to clauses, linear constraints and natives.
//!
//! `flatten` gives each expression a variable, `presolve` narrows and merges those, and the files
//! named after constraints write them. They ask `literals` for what they need of a variable, which
//! so gets only the encodings that are used.

mod decompose;
mod flat;
mod flatten;
mod functions;
mod literals;
mod objectives;
mod output;
mod presolve;
mod relations;
mod relaxation;
mod schedules;
mod sums;
#[cfg(test)]
mod tests;
mod variables;

use std::sync::Arc;

use flat::Flat;
use output::Output;
use rustc_hash::FxHashMap;
use variables::Variables;

use crate::base::{Control, Options, Stopped};
use crate::problem::arithmetic::{Arithmetic, BadNumber, FALSE};
use crate::problem::natives::Affine;
use crate::problem::{Model, Objective, Problem, SolveError};

/// The most literals that ladders may take in all, and the most clauses for small sums.
const LADDER_BUDGET: u64 = 1 << 20;
const CLAUSE_BUDGET: u64 = 1 << 22;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    /// For one search of all the rules.
    #[default]
    Once,
    /// More rules may follow.
    Incremental,
    /// Only clauses. Each new variable is a function of the user's, so models keep their number.
    Clauses,
}

/// Why rules could not be lowered.
#[derive(Clone, Copy, Debug)]
pub enum Failure {
    Stopped,
    Number(BadNumber),
}

impl From<Stopped> for Failure {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

impl From<BadNumber> for Failure {
    fn from(error: BadNumber) -> Self {
        Self::Number(error)
    }
}

impl Failure {
    /// A stop is no error of a search.
    pub fn or<T>(self, if_stopped: T) -> Result<T, SolveError> {
        match self {
            Self::Stopped => Ok(if_stopped),
            Self::Number(error) => Err(error.into()),
        }
    }
}

/// What has become of the integers so far.
#[derive(Clone, Default)]
pub struct Lowering {
    style: Style,
    variables: Variables,
    /// The variable of each name.
    names: FxHashMap<u32, u32>,
    shared: flatten::Shared,
    /// Variables that only named a sum, each with its terms and its constant.
    substituted: Vec<(u32, flat::Sum)>,
    /// The maxima whose results may be above their items, the outermost first.
    loose_maxima: Vec<(Affine, Vec<Affine>)>,
    num_natives: u32,
}

/// One call of [`Lowering::add`].
struct Batch<'a, 'c> {
    state: &'a mut Lowering,
    out: Output<'a, 'c>,
    options: &'a Options,
    flats: Vec<Flat>,
    /// The options `ladder_values` and `sum_clauses`, lowered to keep a large problem in its budget.
    ladder_values: u64,
    sum_clauses: u64,
    /// The variables that have new literals.
    touched: Vec<u32>,
    orders: schedules::Orders,
    binary_sums: sums::BinarySums,
    /// The rows of the relaxation, if there is to be one.
    drafts: Option<Vec<relaxation::Draft>>,
    /// Whether some of them cannot be seen in the clauses and the constraints on literals.
    has_hidden_rows: bool,
}

/// A problem without arithmetic that stands for one with it.
pub struct Lowered {
    pub problem: Problem,
    pub objectives: Vec<Objective>,
    pub lowering: Lowering,
    num_vars: u32,
}

impl Lowered {
    /// The first `num_vars` variables, which include all of the problem's, keep their numbers.
    pub fn new(
        problem: &Problem,
        objectives: &[Objective],
        num_vars: u32,
        style: Style,
        options: &Options,
        control: &mut Control,
    ) -> Result<Self, Failure> {
        let (mut lowering, mut last) = (Lowering::new(style, 0), num_vars);
        let fresh = &mut || {
            last += 1;
            last as i32
        };
        let mut out =
            Output::new(Problem { arithmetic: Vec::new(), ..problem.clone() }, fresh, control);
        out.note_units();
        let (mut problem, objectives) =
            lowering.run(&problem.arithmetic, objectives, out, options)?;
        let declared = Arc::make_mut(&mut problem.cnf).declare_vars(last);
        control.require(declared.map_err(|_| output::TOO_MANY))?;
        Ok(Self { problem, objectives, lowering, num_vars })
    }

    /// A model of the lowered problem as one of the original.
    pub fn model(&self, model: &Model) -> Model {
        let mut original = model.cut(self.num_vars, self.num_vars);
        original.numbers = self.lowering.values(model);
        original
    }
}

impl Lowering {
    /// Its natives are counted from `first_native` on.
    pub fn new(style: Style, first_native: u32) -> Self {
        Self { style, num_natives: first_native, ..Self::default() }
    }

    /// What must be added for these rules. After a failure the lowering is of no further use.
    pub fn add(
        &mut self,
        parts: &[Arc<Arithmetic>],
        fresh: &mut dyn FnMut() -> i32,
        options: &Options,
        control: &mut Control,
    ) -> Result<Problem, Failure> {
        Ok(self.run(parts, &[], Output::new(Problem::default(), fresh, control), options)?.0)
    }

    fn run<'a>(
        &'a mut self,
        parts: &[Arc<Arithmetic>],
        objectives: &[Objective],
        out: Output<'a, '_>,
        options: &'a Options,
    ) -> Result<(Problem, Vec<Objective>), Failure> {
        let mut batch = Batch {
            state: self,
            out,
            options,
            flats: Vec::new(),
            ladder_values: options.ladder_values,
            sum_clauses: options.sum_clauses,
            touched: Vec::new(),
            orders: Default::default(),
            binary_sums: Default::default(),
            drafts: (!objectives.is_empty() && options.integer_relaxation).then(Vec::new),
            has_hidden_rows: false,
        };
        let num_given = batch.out.clauses().len();
        parts.iter().try_for_each(|part| batch.flatten(part))?;
        let mut goals =
            objectives.iter().map(|each| batch.goal(each)).collect::<Result<Vec<_>, _>>()?;
        batch.presolve()?;
        if batch.state.variables.is_refuted {
            batch.out.clause([FALSE]);
            return Ok((batch.out.finish()?, vec![Objective::default(); objectives.len()]));
        }
        batch.substitute(&mut goals)?;
        batch.check_bounds()?;
        batch.loosen_maxima(&goals)?;
        batch.relax_given(num_given);
        batch.write()?;
        let num_clauses = batch.out.clauses().len();
        let objectives: Vec<_> =
            goals.into_iter().map(|goal| batch.objective(goal)).collect::<Result<_, _>>()?;
        batch.finish_literals()?;
        batch.finish_relaxation(&objectives, num_given..num_clauses);
        Ok((batch.out.finish()?, objectives))
    }

    /// The value of each integer, by name, in a model of what was written.
    pub fn values(&self, model: &Model) -> Vec<Option<i64>> {
        let mut values = Vec::from_iter(self.variables.iter().map(|each| each.value(model)));
        for (result, items) in self.loose_maxima.iter().rev() {
            let greatest = items.iter().map(|item| item.at(values[item.variable as usize])).max();
            let greatest = greatest.and_then(|value| self.variables.source(*result, value.into()));
            values[result.variable as usize] = greatest.expect("its domain has each maximum");
        }
        for (variable, sum) in self.substituted.iter().rev() {
            let terms =
                sum.terms.iter().map(|t| i128::from(t.0) * i128::from(values[t.1 as usize]));
            values[*variable as usize] = (terms.sum::<i128>() - sum.bound) as i64;
        }
        let mut named = Model::default();
        for (&name, &variable) in &self.names {
            let view = self.variables.view(variable);
            named.set_number(name, view.at(values[view.variable as usize]));
        }
        named.numbers
    }

    /// In the style [`Clauses`](Style::Clauses): literals that tell an integer's value, and that
    /// it determines.
    pub fn digits(&self, name: u32) -> Vec<i32> {
        let view = self.names.get(&name).map(|&variable| self.variables.view(variable));
        view.filter(|view| view.scale != 0)
            .map_or(Vec::new(), |x| self.variables[x.variable].digits())
    }
}

impl Batch<'_, '_> {
    fn is_clausal(&self) -> bool {
        self.state.style == Style::Clauses
    }

    fn check_bounds(&self) -> Result<(), BadNumber> {
        let Lowering { variables, names, .. } = &*self.state;
        let is_open = |variable: u32| !variables.span(variables.view(variable)).is_bounded();
        if !variables.unsealed().any(is_open) {
            return Ok(());
        }
        let first = names.iter().filter(|named| is_open(*named.1)).map(|named| *named.0).min();
        Err(first.map_or(BadNumber::TooLarge, BadNumber::Unbounded))
    }

    fn write(&mut self) -> Result<(), Failure> {
        let mut flats = std::mem::take(&mut self.flats);
        self.share_out_budgets(&flats);
        flats.retain(|flat| !self.adopt(flat));
        flats.iter().for_each(|flat| self.note_labels(flat));
        for flat in flats {
            self.out.spend(8)?;
            if let Flat::Linear { when, unless, sum, is_equality } = &flat {
                self.relax_sum(*when, sum, *is_equality);
                if *unless != FALSE && !is_equality {
                    self.relax_sum(*unless, &sum.violated(), false);
                }
            }
            match flat {
                Flat::Linear { when, unless, sum, is_equality: false } => {
                    self.at_most(unless, &sum.violated())?;
                    self.at_most(when, &sum)?;
                }
                Flat::Linear { when, unless, sum, is_equality: true } => {
                    self.differ(unless, &sum)?;
                    self.equal(when, &sum)?;
                }
                Flat::Member { when, unless, item, set } => {
                    self.member(unless, item, &set.complement());
                    self.member(when, item, &set);
                }
                Flat::Max { result, items, is_loose: true } => {
                    self.at_least_each(result, &items)?
                }
                Flat::Max { result, items, .. } => self.maximum(result, &items)?,
                Flat::Product { result, factors } => self.product(result, factors)?,
                Flat::Element { result, items, index } => self.element(result, &items, index)?,
                Flat::AllDifferent { guard, items } => self.all_different(guard, &items)?,
                Flat::Table { guard, items, rows } => self.table(guard, &items, &rows)?,
                Flat::Cumulative { tasks, capacity } => self.cumulative(tasks, capacity)?,
                Flat::Circuit { guard, nodes, links } => self.circuit(guard, nodes, links),
            }
        }
        Ok(())
    }

    fn share_out_budgets(&mut self, flats: &[Flat]) {
        let variables = &self.state.variables;
        let own = variables.unsealed().filter(|&variable| variables.is_free(variable));
        let sizes = own.map(|variable| variables[variable].domain.size());
        self.ladder_values = within_budget(sizes, self.ladder_values, LADDER_BUDGET);
        let costs = flats.iter().filter_map(|flat| match flat {
            Flat::Linear { sum, .. } => Some(self.combinations(&sum.terms)),
            _ => None,
        });
        self.sum_clauses = within_budget(costs, self.sum_clauses, CLAUSE_BUDGET);
    }
}

/// The highest limit up to `limit` under which the costs that it admits stay within `budget`.
fn within_budget(costs: impl Iterator<Item = u64>, limit: u64, budget: u64) -> u64 {
    let (mut costs, mut total) = (Vec::from_iter(costs.filter(|&cost| cost <= limit)), 0);
    costs.sort_unstable();
    let is_too_much = |cost: &u64| {
        total += cost;
        total > budget
    };
    costs.into_iter().find(is_too_much).map_or(limit, |cost| (cost - 1).max(limit.min(4)))
}
