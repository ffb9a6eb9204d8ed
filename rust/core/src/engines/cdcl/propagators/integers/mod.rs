//! Propagating constraints on the bounds of integers: lazy clause generation.
//!
//! Bounds change on a trail of their own, and only some of them have literals. So a wide number
//! costs what its literals do, whatever its range. A change is explained only if a conflict rests on it.
//!
//! Invariant: at the root no change is kept. Above it, each checkpoint is a fixpoint.

mod bounds;
mod branching;
mod circuit;
mod cycles;
mod edge_finding;
mod energy;
mod explain;
mod functions;
mod globals;
mod load;
mod marks;
mod relaxation;
mod sums;
mod timetable;

use bounds::{Bounds, Cause, Change, Crossed, Side};
use branching::Branching;
use explain::{Explainer, Record};
use globals::Globals;
use marks::Marks;
use relaxation::Relaxation;
use rustc_hash::FxHashMap;
use sums::{Inequality, Sums};

use super::{Context, Halt, Propagator};
use crate::base::{Lit, Renaming, Stopped};
use crate::problem::Model;

/// How much had been read of the search's trail, and how many changes and stored facts there were.
#[derive(Clone, Copy)]
struct Checkpoint {
    read: usize,
    changes: usize,
    stored: usize,
}

#[derive(Clone, Default)]
pub struct Integers {
    bounds: Bounds,
    marks: Marks,
    sums: Sums,
    globals: Globals,
    explainer: Explainer,
    branching: Branching,
    relaxation: Option<Box<Relaxation>>,
    /// The side of each number of the problem, and of each variable that is a condition.
    numbers: Vec<Side>,
    conditions: FxHashMap<i32, Side>,
    /// By half a side: whether its literals may leave its value open.
    is_wide: Vec<bool>,
    has_wide: bool,
    /// They wait for the changes at the root to be counted.
    new_sums: Vec<Inequality>,
    read: usize,
    /// The changes before this one have been followed.
    head: usize,
    /// The first is that of the root. There are none while the search is there.
    checkpoints: Vec<Checkpoint>,
    /// The root has news that is yet to be propagated.
    is_root_open: bool,
    is_refuted: bool,
    /// By variable: the change that implied it, and the value that this had to reach.
    implied: Vec<(u32, i64)>,
}

/// Why propagation ends early.
enum Break {
    Crossed,
    Halt(Halt),
}

impl From<Crossed> for Break {
    fn from(_: Crossed) -> Self {
        Self::Crossed
    }
}

impl Integers {
    pub fn num_numbers(&self) -> u32 {
        self.numbers.len() as u32
    }

    /// As far as the root is propagated.
    pub fn least_value(&self, number: u32) -> i64 {
        self.bounds.root(self.numbers[number as usize])
    }

    fn restore(&mut self, Checkpoint { read, changes, stored }: Checkpoint) -> u64 {
        let undone = self.bounds.changes.len() - changes;
        self.sums.uncount(&self.bounds.changes[changes..self.head]);
        self.sums.forget_derived(changes);
        self.relaxation.iter_mut().for_each(|relaxation| relaxation.forget_branch());
        self.globals.clear_queues();
        self.bounds.undo(changes, stored);
        (self.read, self.head) = (read, changes);
        undone as u64
    }

    fn return_to_root(&mut self) {
        if let Some(&root) = self.checkpoints.first() {
            self.restore(root);
            self.checkpoints.clear();
        }
        self.is_root_open = true;
    }

    /// The cheapest reasoning always goes first.
    fn run(&mut self, search: &mut Context) -> Result<(), Break> {
        loop {
            search.propagate_clauses().map_err(Break::Halt)?;
            let news = &search.trail()[self.read..];
            self.bounds.ticks += news.len() / 2;
            for &literal in news {
                self.marks.apply(literal, &mut self.bounds)?;
            }
            self.read += news.len();
            while let Some(&change) = self.bounds.changes.get(self.head)
                && self.read == search.trail().len()
            {
                self.follow(change, search)?;
            }
            if self.read < search.trail().len() {
                continue;
            }
            if !self.new_sums.is_empty() {
                self.add_new_sums()?;
                continue;
            }
            let (bounds, is_root) = (&mut self.bounds, !search.is_past_assumptions());
            let next = self.sums.propagate_next(bounds);
            match next.or_else(|| self.globals.propagate_next(bounds, is_root, search.options())) {
                Some(result) => result?,
                None => return Ok(()),
            }
        }
    }

    #[inline]
    fn follow(&mut self, change: Change, search: &mut Context) -> Result<(), Break> {
        let index = self.head as u32;
        self.head += 1;
        self.sums.count(&change, &mut self.bounds);
        if !matches!(change.cause, Cause::Literal(_)) {
            self.imply(index, &change, search).map_err(Break::Halt)?;
        }
        if change.run >= 4 && change.run.is_power_of_two() && search.options().cycles {
            let found = cycles::shortcut(index, &self.sums, &mut self.bounds);
            search.options().credit(|all| &all.cycles, !matches!(found, Ok(false)));
            found?;
        }
        // Otherwise a later change does it.
        if change.new == self.bounds.lower(change.side) {
            self.globals.wake(change.side);
            self.sums.follow(change.side, &mut self.bounds)?;
        }
        Ok(())
    }

    /// Makes the strongest literal true that a change has reached. Clauses see to the others.
    #[inline]
    fn imply(&mut self, index: u32, change: &Change, search: &mut Context) -> Result<(), Halt> {
        let reached =
            &self.marks.of(change.side)[..self.marks.count_reached((change.side, change.new))];
        let Some(&mark) = reached.last().filter(|mark| mark.trigger > change.old) else {
            return Ok(());
        };
        match search.value(mark.literal) {
            1 => {}
            -1 => {
                self.explainer.require_cause(index, mark.trigger);
                return Err(self.conflict(Some(mark.literal), search));
            }
            _ if search.level() == 0 => {
                let for_good = search.because(&[]);
                search.imply(mark.literal, for_good);
            }
            _ => {
                let variable = mark.literal.var().index();
                self.implied.resize(self.implied.len().max(variable + 1), (0, 0));
                self.implied[variable] = (index, mark.trigger);
                search.imply_lazily(mark.literal);
            }
        }
        Ok(())
    }

    /// Distinct false literals for all that the explainer was asked.
    fn required(&mut self, search: &Context) -> Vec<Lit> {
        let (Self { bounds, marks, sums, explainer, .. }, mut literals) = (self, Vec::new());
        explainer.run(Record { bounds, marks, sums }, search, usize::MAX, &mut literals);
        literals.sort_unstable();
        literals.dedup();
        literals
    }

    /// The conflict of the last change.
    fn crossing(&mut self, search: &mut Context) -> Halt {
        let Change { side, new, .. } = *self.bounds.changes.last().expect("it has crossed");
        self.explainer.require((side ^ 1, 1 - new));
        self.explainer.require_cause(self.bounds.changes.len() as u32 - 1, new);
        self.conflict(None, search)
    }

    fn conflict(&mut self, also: Option<Lit>, search: &mut Context) -> Halt {
        if search.level() == 0 {
            self.is_refuted = true;
            return search.conflict(&[]);
        }
        let mut literals = self.required(search);
        literals.extend(also.filter(|literal| !literals.contains(literal)));
        search.conflict(&literals)
    }
}

impl Propagator for Integers {
    fn propagate(&mut self, search: &mut Context) -> Result<(), Halt> {
        let (is_root, length) = (search.level() == 0, search.trail().len());
        if self.is_refuted {
            return Err(search.conflict(&[]));
        } else if is_root {
            self.return_to_root();
        } else if self.is_root_open {
            return Err(search.backtrack(0));
        } else if self.checkpoints.is_empty() {
            self.checkpoints.push(Checkpoint { read: self.read, changes: 0, stored: 0 });
        }
        let result = match self.run(search) {
            Ok(()) => Ok(()),
            Err(Break::Halt(halt)) => Err(halt),
            Err(Break::Crossed) => Err(self.crossing(search)),
        };
        search.spend(
            std::mem::take(&mut self.bounds.ticks) + std::mem::take(&mut self.explainer.ticks),
        );
        self.is_refuted |= is_root && result.is_err();
        result?;
        if is_root {
            self.bounds.commit();
            self.sums.forget_derived(0);
            (self.head, self.is_root_open) = (0, false);
        } else if self.checkpoints.last().is_some_and(|last| last.read < self.read) {
            let (changes, stored) = (self.head, self.bounds.stored.len());
            self.checkpoints.push(Checkpoint { read: self.read, changes, stored });
        }
        self.bounds.round = self.head;
        // The propagators before this one have not seen what it implied.
        if search.trail().len() > length { Err(Halt::Changed) } else { Ok(()) }
    }

    fn backtrack(&mut self, len: usize) -> u64 {
        let kept = self.checkpoints.partition_point(|checkpoint| checkpoint.read <= len);
        self.checkpoints.truncate(kept.max(1));
        self.checkpoints.last().copied().map_or(0, |checkpoint| self.restore(checkpoint))
    }

    fn explain(
        &mut self,
        literal: Lit,
        search: &Context,
        reason: &mut Vec<Lit>,
    ) -> Result<(), Stopped> {
        let (index, value) = self.implied[literal.var().index()];
        self.explainer.require_cause(index, value);
        let record = Record { bounds: &self.bounds, marks: &self.marks, sums: &self.sums };
        self.explainer.run(record, search, search.position_of(literal), reason);
        Ok(())
    }

    fn rename(&mut self, renaming: &Renaming, search: &Context) {
        self.return_to_root();
        self.read = 0;
        self.marks.rename(renaming, search).into_iter().for_each(|fact| self.assert(fact));
    }

    fn decide(&mut self, search: &mut Context) -> Result<(), Halt> {
        self.grant_wishes(search)?;
        self.dive(search)?;
        self.follow_relaxation(search)
    }

    fn check(&mut self, search: &mut Context) -> Result<(), Halt> {
        self.split(search)
    }

    fn complete(&self, model: &mut Model) {
        model.numbers = self.numbers.iter().map(|&side| Some(self.bounds.lower(side))).collect();
    }

    fn rank(&self) -> u8 {
        2
    }

    fn keeps_reasons(&self) -> bool {
        false
    }

    fn makes_variables(&self) -> bool {
        self.has_wide
    }

    fn fork(&self) -> Option<Box<dyn Propagator>> {
        Some(Box::new(self.clone()))
    }
}
