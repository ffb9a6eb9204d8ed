//! Listing disjoint partial models that cover all models.

use super::collect_batch;
use super::justify::Justifier;
use crate::base::{Control, Meter, Stats, Stopped};
use crate::problem::{Cnf, Numbering};
use crate::tasks::TaskError;
use crate::tasks::count::Query;
use crate::tasks::count::model_search::ModelSearch;
use crate::tasks::count::problem::Problem;

/// Lists sets of shown literals. Each assignment to the shown variables that extends to a model
/// agrees with exactly one, and no other assignment with any.
pub struct Cubes {
    search: ModelSearch,
    justifier: Justifier,
    numbering: Numbering,
    stats: Stats,
}

impl Cubes {
    /// `over` is as for [`Enumerator::new`](super::Enumerator::new).
    pub fn new(cnf: &Cnf, over: Option<&[u32]>, control: &mut Control) -> Result<Self, TaskError> {
        let mut stats = Stats::default();
        let meter = &mut Meter::new(control, &mut stats);
        let (problem, projection) = Problem::load(Query::new(cnf, over, &[]), &[], meter)?;
        let search = ModelSearch::new(&problem, &problem.shown, meter)?;
        let justifier = Justifier::new(&problem, meter)?;
        Ok(Self { search, justifier, numbering: projection.numbering, stats })
    }

    /// The next [batch](super). Literals come by variable.
    pub fn next_batch(
        &mut self,
        limit: usize,
        control: &mut Control,
    ) -> Result<Vec<Vec<i32>>, Stopped> {
        let Self { search, justifier, numbering, stats } = self;
        collect_batch(limit, &mut Meter::new(control, stats), |ticks, meter| {
            if !search.advance(ticks, meter)? {
                return Ok(None);
            }
            search.narrow(justifier.needed(search, meter.stats), meter);
            let shown =
                search.engine.trail.literals().iter().filter(|l| search.shown[l.var().index()]);
            let mut cube: Vec<i32> = shown.map(|&literal| numbering.outer(literal)).collect();
            cube.sort_unstable_by_key(|literal| literal.abs());
            Ok(Some(cube))
        })
    }
}
