//! Tasks that share a resource.

use rustc_hash::FxHashSet;

use super::{Batch, Failure};
use crate::problem::arithmetic::{BadNumber, LIMIT, TRUE, Task};
use crate::problem::natives::{Affine, Native};

/// Beyond this many tasks on one resource, no literals order them.
const MAX_ORDERED: usize = 400;

/// The pairs of tasks that are kept apart already: of each its start, its duration and whether it runs.
pub type Orders = FxHashSet<[(Affine, Affine, i32); 2]>;

impl Batch<'_, '_> {
    fn exclude_each_other(&self, demands: [Affine; 2], capacity: Affine) -> bool {
        let [a, b] = demands.map(|demand| self.state.variables.span(demand).0);
        a > 0 && b > 0 && a + b > self.state.variables.span(capacity).1
    }

    /// Whether no two tasks fit side by side.
    pub(super) fn is_unary(&self, tasks: &[Task<Affine>], capacity: Affine) -> bool {
        let mut demands = Vec::from_iter(tasks.iter().map(|task| task.demand));
        demands.sort_by_key(|&demand| self.state.variables.span(demand).0);
        demands.first_chunk().is_none_or(|&lightest| self.exclude_each_other(lightest, capacity))
    }

    pub(super) fn cumulative(
        &mut self,
        mut tasks: Vec<Task<Affine>>,
        capacity: Affine,
    ) -> Result<(), Failure> {
        for task in &mut tasks {
            let takes_time = self.at_least(task.duration, 1);
            task.present = self.out.all([task.present, takes_time]);
            self.keep_at_most(task.present, [(1, task.demand), (-1, capacity)], 0)?;
        }
        let is_unary = self.is_unary(&tasks, capacity);
        let is_ordered = self.is_clausal()
            || tasks.len() <= MAX_ORDERED && (is_unary || self.options.exclusive_pairs);
        for (index, task) in tasks.iter().enumerate().filter(|_| is_ordered) {
            for other in &tasks[..index] {
                if self.exclude_each_other([task.demand, other.demand], capacity) {
                    self.options.credit(|all| &all.exclusive_pairs, !is_unary);
                    self.keep_apart([other, task])?;
                }
            }
        }
        if self.is_clausal() || tasks.len() <= 1 + usize::from(is_unary && is_ordered) {
            return Ok(());
        }
        let most = |item| i128::from(self.state.variables.span(item).magnitude());
        let durations: i128 = tasks.iter().map(|task| most(task.duration)).sum();
        let latest = tasks.iter().map(|task| most(task.start)).max().unwrap_or(0) + durations;
        if latest.max(tasks.iter().map(|task| most(task.demand)).sum()) >= LIMIT.into() {
            return Err(BadNumber::TooLarge.into());
        }
        let tasks = tasks.into_iter().map(|task| task.map(|item| self.native_view(item))).collect();
        let native = match is_unary && is_ordered {
            true => Native::Disjunctive { tasks },
            false => Native::Cumulative { tasks, capacity: self.native_view(capacity) },
        };
        self.out.natives.constraints.push(native);
        Ok(())
    }

    /// If both run, one ends before the other starts.
    fn keep_apart(&mut self, [a, b]: [&Task<Affine>; 2]) -> Result<(), Failure> {
        let variables = &self.state.variables;
        let before = |a: &Task<Affine>, b: &Task<Affine>| {
            variables.sum([(1, a.start), (1, a.duration), (-1, b.start)], 0)
        };
        let (a_first, b_first) = (before(a, b)?, before(b, a)?);
        let is_certain = [&a_first, &b_first].iter().any(|order| variables.excess(order).1 <= 0);
        if is_certain
            || !self.orders.insert([a, b].map(|task| (task.start, task.duration, task.present)))
        {
            return Ok(self.out.spend(4)?);
        }
        if (a.present, b.present) == (TRUE, TRUE) {
            let is_a_first = self.out.fresh();
            self.at_most(is_a_first, &a_first)?;
            return self.at_most(-is_a_first, &b_first);
        }
        let (a_first, b_first) = (self.implying(&a_first)?, self.implying(&b_first)?);
        self.out.clause([-a.present, -b.present, a_first, b_first]);
        Ok(())
    }
}
