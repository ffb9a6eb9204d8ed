//! Taking in the natives of a problem.

use super::Integers;
use super::bounds::{ALWAYS, Cause, Crossed, Fact, NEVER, Operand, Side};
use super::circuit::Circuit;
use super::edge_finding::EdgeFinder;
use super::energy::Energy;
use super::functions::{Product, Reach};
use super::globals::Global;
use super::marks::Mark;
use super::relaxation::Relaxation;
use super::sums::Inequality;
use super::timetable::{Task, Timetable};
use crate::base::Options;
use crate::engines::cdcl::propagators::Context;
use crate::problem::arithmetic::{self, TRUE};
use crate::problem::natives::{self, Affine, Native, Natives, Threshold};
use crate::reason::relaxation;

impl Integers {
    /// At the root. No variable of `natives` may be removed.
    pub fn load(&mut self, natives: &Natives, search: &mut Context) {
        self.return_to_root();
        if self.is_wide.is_empty() {
            assert_eq!(self.add_number(1, 1), ALWAYS);
        }
        let known = self.numbers.len() as u32;
        for number in &natives.numbers {
            let side = self.add_number(number.low, number.high);
            self.numbers.push(side);
            self.is_wide[side as usize / 2] = !number.is_laddered;
            self.has_wide |= !number.is_laddered;
        }
        for &Threshold { number, below, above, literal } in &natives.thresholds {
            let side = self.numbers[number as usize];
            if let Some(place) =
                self.add_threshold(side, below, above, literal, search).filter(|_| number < known)
            {
                // If this refutes the clauses, the next search says so.
                _ = self.marks.link(side, place, search);
            }
        }
        natives.constraints.iter().for_each(|constraint| self.add_constraint(constraint, search));
    }

    /// From now on, `given` bounds the number `total`, which the `prices` exceed by at most `offset`.
    pub fn relax(
        &mut self,
        given: &natives::Relaxation,
        prices: &[(i64, u32)],
        (total, offset): (u32, i128),
        options: &Options,
    ) {
        let goal = (self.numbers[total as usize], offset);
        self.relaxation = Some(
            Relaxation::new(given, prices, goal, (&self.numbers, &self.bounds), options).into(),
        );
    }

    pub fn take_leanings(&mut self, num_vars: usize) -> Option<Vec<relaxation::Leaning>> {
        self.relaxation.as_mut()?.take_leanings(num_vars)
    }

    pub fn relaxation(&mut self) -> Option<&mut relaxation::Relaxation> {
        Some(&mut self.relaxation.as_mut()?.inner)
    }

    pub(super) fn add_number(&mut self, low: i64, high: i64) -> Side {
        self.marks.add_number();
        self.sums.add_number();
        self.globals.add_number();
        self.is_wide.push(false);
        self.bounds.add(low, high)
    }

    /// Makes a fact true for good.
    pub(super) fn assert(&mut self, fact: Fact) {
        self.is_refuted = self.is_refuted || self.bounds.raise(fact, Cause::Facts(0, 0)).is_err();
    }

    /// Returns the place of its mark, unless the literal is fixed.
    fn add_threshold(
        &mut self,
        side: Side,
        below: i64,
        above: i64,
        name: i32,
        search: &mut Context,
    ) -> Option<usize> {
        let value = match search.literal(name).expect("nothing has to come back") {
            Ok(literal) if search.value(literal) == 0 => {
                search.freeze(literal.var());
                return Some(
                    self.marks.insert(side, Mark { trigger: below + 1, bound: above, literal }),
                );
            }
            Ok(literal) => search.value(literal) > 0,
            Err(value) => value,
        };
        self.assert(if value { (side, above) } else { (side ^ 1, -below) });
        None
    }

    fn condition(&mut self, literal: i32, search: &mut Context) -> Side {
        let side = match self.conditions.get(&literal.abs()) {
            _ if literal.abs() == TRUE => ALWAYS,
            Some(&side) => side,
            None => {
                let side = self.add_number(-1, 1);
                self.add_threshold(side, -1, 1, literal.abs(), search);
                *self.conditions.entry(literal.abs()).or_insert(side)
            }
        };
        side ^ Side::from(literal < 0)
    }

    fn operand(&self, Affine { variable, scale, offset }: Affine) -> Operand {
        match scale {
            0 => Operand::constant(offset),
            _ => Operand {
                side: self.numbers[variable as usize] ^ Side::from(scale < 0),
                scale: scale.abs(),
                offset,
            },
        }
    }

    fn tasks(&mut self, tasks: &[arithmetic::Task<Affine>], search: &mut Context) -> Vec<Task> {
        let convert = |task: &arithmetic::Task<Affine>| {
            let [start, duration, demand] = task.operands().map(|item| self.operand(item));
            Task { start, duration, demand, present: self.condition(task.present, search) }
        };
        let tasks = Vec::from_iter(tasks.iter().map(convert));
        self.branching.note_tasks(&tasks);
        tasks
    }

    fn add_constraint(&mut self, constraint: &Native, search: &mut Context) {
        let global = match constraint {
            Native::Sum { guard, terms, most } => {
                let guard = self.condition(*guard, search);
                let term = |&(weight, x): &(i64, u32)| {
                    (weight.abs(), self.numbers[x as usize] ^ Side::from(weight < 0))
                };
                self.new_sums.push(Inequality {
                    guard,
                    terms: terms.iter().map(term).collect(),
                    most: *most,
                });
                return;
            }
            Native::Reach { result, options } => {
                let option = |&(literal, item): &(i32, Affine)| {
                    (self.condition(literal, search), self.operand(item))
                };
                let options =
                    options.iter().map(option).filter(|option| option.0 != NEVER).collect();
                Global::Reach(Reach { result: self.operand(*result), options })
            }
            Native::Product { result, factors } => Global::Product(Product {
                result: self.operand(*result),
                factors: factors.map(|x| self.operand(x)),
            }),
            Native::Cumulative { tasks, capacity } => {
                let (tasks, capacity) = (self.tasks(tasks, search), self.operand(*capacity));
                if search.options().energy {
                    self.globals
                        .add(Global::Energy(Energy::new(tasks.clone(), capacity)), &self.bounds);
                }
                Global::Timetable(Timetable::new(tasks, capacity))
            }
            Native::Disjunctive { tasks } => match self.tasks(tasks, search) {
                tasks if search.options().edge_finding => {
                    Global::EdgeFinder(EdgeFinder::new(tasks))
                }
                _ => return,
            },
            Native::Circuit { guard, nodes, links } => {
                let links = links
                    .iter()
                    .map(|link| (link.0, link.1, self.condition(link.2, search)))
                    .collect();
                Global::Circuit(Circuit::new(
                    self.condition(*guard, search),
                    *nodes as usize,
                    links,
                ))
            }
        };
        self.globals.add(global, &self.bounds);
    }

    /// Adds the sums that wait, once all changes are counted.
    pub(super) fn add_new_sums(&mut self) -> Result<(), Crossed> {
        let (first, new) = (self.sums.num_differences(), std::mem::take(&mut self.new_sums));
        new.into_iter().for_each(|sum| self.sums.add(sum, &self.bounds));
        (first..self.sums.num_differences())
            .try_for_each(|id| self.sums.follow_difference(id, &mut self.bounds))
    }
}
