//! The engine's side of its propagators: keeping them, and asking them in turn.

use std::any::Any;
use std::mem::take;

use super::{Context, Halt, Propagator};
use crate::base::{Conflict, Lit, Reason, Renaming, Stopped};
use crate::engines::cdcl::Solver;
use crate::engines::cdcl::clauses::Origin;
use crate::engines::cdcl::engine::{Engine, Refuted};

type Question = fn(&mut dyn Propagator, &mut Context) -> Result<(), Halt>;

#[derive(Default)]
pub struct Propagators {
    /// By rank, each with the number by which lazy reasons know it.
    all: Vec<(u8, Box<dyn Propagator>)>,
    /// Lazily implied literals that turned out to need no reason.
    units: Vec<Lit>,
    /// One of them has ended the call.
    pub has_stopped: bool,
    /// One of them [is costly](Propagator::is_costly) in this call.
    pub are_costly: bool,
}

/// Leaves out those that cannot be copied.
impl Clone for Propagators {
    fn clone(&self) -> Self {
        let all = self.all.iter().filter_map(|(id, each)| Some((*id, each.fork()?))).collect();
        Self { all, ..Self::default() }
    }
}

impl Propagators {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn begin_call(&mut self) {
        let are_costly = self.iter().any(Propagator::is_costly);
        (self.has_stopped, self.are_costly) = (false, are_costly);
    }

    pub fn iter(&self) -> impl Iterator<Item = &dyn Propagator> {
        self.all.iter().map(|each| &*each.1)
    }

    pub fn find<P: Propagator>(&self) -> Option<&P> {
        self.iter().find_map(|each| (each as &dyn Any).downcast_ref())
    }

    pub fn find_mut<P: Propagator>(&mut self) -> Option<&mut P> {
        self.all.iter_mut().find_map(|each| (&mut *each.1 as &mut dyn Any).downcast_mut())
    }

    pub fn insert(&mut self, propagator: Box<dyn Propagator>) {
        let id = (0..u8::MAX).find(|id| self.all.iter().all(|each| each.0 != *id));
        let place = self.all.partition_point(|each| each.1.rank() <= propagator.rank());
        self.all.insert(place, (id.expect("at most 255 propagators"), propagator));
    }

    /// No literal above the root may have a lazy reason of it.
    pub fn remove<P: Propagator>(&mut self) {
        self.units.clear();
        self.all.retain(|each| !(&*each.1 as &dyn Any).is::<P>());
    }
}

impl Solver {
    /// From now on, every model satisfies `propagator`. A [fork](Self::fork) has it only if it can
    /// be [copied](Propagator::fork).
    pub fn add_propagator(&mut self, propagator: impl Propagator) {
        self.engine.repair.forget();
        self.engine.propagators.insert(Box::new(propagator));
    }

    /// Returns to the root, and lets `action` change the first propagator of its type.
    pub fn with_propagator<P: Propagator, T>(
        &mut self,
        action: impl FnOnce(&mut P, &mut Context) -> T,
    ) -> Option<T> {
        self.engine.backtrack(0);
        self.engine.with_propagator(action)
    }

    /// Removes those of this type. What the search has learned from them stays.
    pub fn remove_propagator<P: Propagator>(&mut self) {
        self.engine.backtrack(0);
        self.engine.propagators.remove::<P>();
    }

    /// The first of its type, with the search left where it is.
    pub fn propagator_mut<P: Propagator>(&mut self) -> Option<&mut P> {
        self.engine.propagators.find_mut()
    }
}

impl Engine {
    /// Unit propagation, and then all propagators, to a fixpoint or to the first conflict.
    #[inline]
    pub fn propagate_fully(&mut self) -> Result<Option<Conflict>, Refuted> {
        match self.propagate() {
            None if !self.propagators.is_empty() => self.propagate_further(),
            conflict => Ok(conflict),
        }
    }

    #[inline(never)]
    fn propagate_further(&mut self) -> Result<Option<Conflict>, Refuted> {
        loop {
            let result = match self.propagators.units.pop() {
                Some(unit) => self.add_midway(&[unit], true).and(Err(Halt::Changed)),
                None => self.ask_all(|each, search| each.propagate(search)),
            };
            match result {
                Ok(()) | Err(Halt::Stopped) => return Ok(None),
                Err(Halt::Conflict(conflict)) => return Ok(Some(conflict)),
                Err(Halt::Refuted) => return Err(Refuted),
                Err(Halt::Changed) => {}
            }
            if let Some(conflict) = self.propagate() {
                return Ok(Some(conflict));
            }
        }
    }

    /// Tells whether all propagators let the search go on as it is. It learns from their conflict.
    #[inline]
    pub fn consult(&mut self, question: Question) -> Result<bool, Refuted> {
        if self.propagators.is_empty() { Ok(true) } else { self.consult_all(question) }
    }

    #[inline(never)]
    fn consult_all(&mut self, question: Question) -> Result<bool, Refuted> {
        match self.ask_all(question) {
            Ok(()) => Ok(true),
            Err(Halt::Conflict(conflict)) => self.analyze(conflict).map(|()| false),
            Err(Halt::Refuted) => Err(Refuted),
            Err(Halt::Changed | Halt::Stopped) => Ok(false),
        }
    }

    /// Asks each in turn, until one changes the trail.
    #[inline]
    fn ask_all(&mut self, question: Question) -> Result<(), Halt> {
        if self.propagators.has_stopped {
            return Err(Halt::Stopped);
        }
        self.stats.ticks += self.notify_backtrack();
        let (mut all, num_vars) = (take(&mut self.propagators.all), self.num_vars());
        let result = all.iter_mut().try_for_each(|(id, each)| {
            question(&mut **each, &mut Context { engine: self, id: *id })?;
            let is_same = self.trail.is_settled() && self.num_vars() == num_vars;
            if is_same { Ok(()) } else { Err(Halt::Changed) }
        });
        self.propagators.all = all;
        self.propagators.has_stopped |= matches!(result, Err(Halt::Stopped));
        if self.is_refuted { Err(Halt::Refuted) } else { result }
    }

    #[inline]
    fn notify_backtrack(&mut self) -> u64 {
        match self.trail.take_unchanged() {
            usize::MAX => 0,
            len => self.propagators.all.iter_mut().map(|each| each.1.backtrack(len)).sum(),
        }
    }

    /// Shows the search to each in turn, and keeps those for which `visit` says so.
    fn visit_all(&mut self, mut visit: impl FnMut(&mut dyn Propagator, &mut Context) -> bool) {
        let mut all = take(&mut self.propagators.all);
        all.retain_mut(|(id, each)| visit(&mut **each, &mut Context { engine: self, id: *id }));
        self.propagators.all = all;
    }

    pub fn with_propagator<P: Propagator, T>(
        &mut self,
        action: impl FnOnce(&mut P, &mut Context) -> T,
    ) -> Option<T> {
        self.notify_backtrack();
        let (mut action, mut result) = (Some(action), None);
        self.visit_all(|each, search| {
            if let Some(found) = (each as &mut dyn Any).downcast_mut()
                && let Some(action) = action.take()
            {
                result = Some(action(found, search));
            }
            true
        });
        result
    }

    pub fn review_propagators(&mut self) {
        self.visit_all(|each, search| each.review(search));
    }

    pub fn rename_propagators(&mut self, renaming: &Renaming) {
        self.propagators.units.clear();
        self.visit_all(|each, search| {
            each.rename(renaming, search);
            true
        });
    }

    /// Replaces the lazy reason of a true literal by a clause.
    #[cold]
    pub fn explain(&mut self, literal: Lit) -> Result<Reason, Stopped> {
        let (owner, mut clause) = (self.trail.reason_of(literal).propagator(), Vec::new());
        let (mut result, mut is_kept) = (Ok(()), true);
        self.visit_all(|each, search| {
            if Some(search.id) == owner {
                (result, is_kept) =
                    (each.explain(literal, search, &mut clause), each.keeps_reasons());
                let position = search.position_of(literal);
                clause.retain(|&other| result.is_ok() && search.level_of_false(other) > 0);
                assert!(clause.iter().all(|&other| search.position_of(other) < position));
            }
            true
        });
        self.propagators.has_stopped |= result.is_err();
        result?;
        clause.sort_unstable();
        clause.dedup();
        clause.push(literal);
        let reason = if clause.len() == 1 {
            self.propagators.units.push(literal);
            Reason::long(self.store_explanation(&clause))
        } else if !is_kept {
            match clause[..] {
                [other, _] => Reason::binary(other),
                _ => Reason::long(self.store_explanation(&clause)),
            }
        } else {
            let glue = clause.len() as u32;
            self.watch_midway(&mut clause, Origin::Given, Some(glue))
        };
        self.trail.assigned[literal.var()].reason = reason;
        Ok(reason)
    }
}
