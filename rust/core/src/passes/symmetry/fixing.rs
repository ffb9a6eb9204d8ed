//! Choosing the literals to fix (Anders, Codel and Heule).
//!
//! Some literal of a clause holds in each model. If symmetries map all of them to one, that one may be
//! made true. This only proposes such literals; the search for symmetries must bear them out.

use rustc_hash::FxHashSet;

use super::partition::Partition;
use crate::base::{Lit, Meter, Stopped};
use crate::reason::formula::Formula;
use crate::reason::propagation::UnitPropagator;

/// The kinds of clauses that are compared for one choice.
const MAX_KINDS: usize = 8;

pub struct Fixer<'a> {
    propagator: UnitPropagator,
    /// The long clauses that the literals fixed so far leave open.
    clauses: Vec<&'a [Lit]>,
}

impl<'a> Fixer<'a> {
    pub fn new(formula: &'a Formula, meter: &mut Meter) -> Result<Self, Stopped> {
        Ok(Self {
            propagator: formula.propagator(meter)?,
            clauses: formula.clauses.iter().filter(|clause| clause.len() > 2).collect(),
        })
    }

    /// The free literals of a clause, which all lie in one cell. The first is taken as true from now
    /// on, and is the one that implies most.
    pub fn next(
        &mut self,
        partition: &Partition,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Lit>>, Stopped> {
        let Self { propagator, clauses } = self;
        meter.spend(clauses.len() / 2)?;
        clauses.retain(|clause| !clause.iter().any(|&lit| propagator.is_true(lit)));
        let (mut cells, mut kinds) = (FxHashSet::default(), Vec::<Vec<Lit>>::new());
        for clause in clauses.iter() {
            let free = clause.iter().copied().filter(|&lit| !propagator.is_true(!lit));
            let mut homes = free.clone().map(|lit| partition.cell_of(lit.code()));
            if let Some(cell) = homes.next()
                && homes.all(|other| other == cell)
                && cells.insert(cell)
            {
                kinds.push(free.collect());
            }
        }
        kinds.sort_by_key(|free| std::cmp::Reverse(free.len()));
        let (len, mut best) = (propagator.literals().len(), None);
        for free in kinds.into_iter().take(MAX_KINDS) {
            let holds = propagator.probe(free[0], meter)?;
            best = best.max(Some((!holds, propagator.literals().len(), free)));
            propagator.truncate(len);
        }
        let Some((.., free)) = best else { return Ok(None) };
        if !propagator.probe(free[0], meter)? {
            clauses.clear();
        }
        Ok(Some(free))
    }
}
