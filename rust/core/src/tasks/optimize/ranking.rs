//! Minimising the objectives one after another, each while the earlier ones keep their optima.

use super::bounds::Bounds;
use super::cores::{self, Cores, Keep};
use super::lazy::{Check, Lazy};
use super::record::Record;
use super::stage::{Hard, Stage};
use super::turn::Turn;
use super::warm_start::WarmStart;
use super::{Optimum, Request, integers, portfolio, wide};
use crate::base::{Meter, Options, Shortage};
use crate::engines::cdcl::Solver;
use crate::portfolio::{Method, solve};
use crate::problem::{INFINITE, Model, Objective, Outcome, Problem, SolveError};

/// If another strategy proves the optimum, an explanation may take this many more ticks, and as
/// many again as that took.
const EXPLAINING_TICKS: u64 = 30_000_000;
/// For the models at hand.
const BYTES_PER_VARIABLE: usize = 4;

/// With a `warm_start`, it starts from that and leaves what it has learned there.
pub fn minimize_from(
    problem: &Problem,
    request: Request,
    warm_start: Option<&mut WarmStart>,
    check: Option<Check>,
    options: &Options,
    meter: Meter,
) -> Result<Optimum, SolveError> {
    let Request { objectives, assumptions, .. } = request;
    let softs = objectives.iter().flat_map(Objective::literals);
    let num_vars = problem.num_vars_with(softs.chain(assumptions).copied())?;
    if !problem.arithmetic.is_empty() {
        assert!(check.is_none(), "lazy constraints see no integers");
        return integers::minimize(problem, request, num_vars, options, meter);
    }
    let bytes = objectives.iter().map(Objective::working_bytes).sum::<usize>();
    let bytes = bytes + problem.working_bytes() + BYTES_PER_VARIABLE * num_vars as usize;
    let optimum = Optimum::unknown(objectives);
    if meter.control.require(Shortage::probe(bytes)).is_err() {
        return Ok(optimum);
    }
    let mut record = Record { problem, request, num_vars, rank: 0, optimum };
    let mut hard = Hard::new(problem.with_units(assumptions, num_vars)?);
    hard.lazy = check.map(|check| Lazy::new(check, num_vars, objectives));
    let mut hint = warm_start.as_ref().and_then(|start| start.model(num_vars));
    hint.take_if(|model| hard.problem.holds(model)).map(|model| record.offer(&model));
    let mut search = Search { options, meter, solver: None, warm_start, hint };
    if objectives.is_empty() {
        hard = search.settle(hard, &Objective::default(), &mut record);
    }
    for (rank, objective) in objectives.iter().enumerate() {
        record.rank = rank;
        hard = search.settle(hard, objective, &mut record);
        if !record.is_settled() {
            break;
        }
        if rank + 1 < objectives.len() {
            hard.cap(objective, &record.optimum.values[rank])?;
        }
    }

    let (mut optimum, Search { meter, warm_start, .. }) = (record.optimum, search);
    match &mut optimum.outcome {
        Outcome::Sat(model) => {
            optimum.is_optimal = optimum.values == optimum.bounds;
            warm_start.into_iter().for_each(|start| start.keep_model(model));
        }
        // The search took the assumptions as facts, and cannot tell which of them leave no model.
        Outcome::Unsat(core) if hard.lazy.is_some() => *core = assumptions.to_vec(),
        Outcome::Unsat(core) if !assumptions.is_empty() => {
            let (options, Meter { control, stats, .. }) = (options.clone(), meter);
            *core = match solve(problem, assumptions, Method::Auto, options, None, control, stats)?
            {
                Outcome::Unsat(core) => core,
                Outcome::Unknown => assumptions.to_vec(),
                Outcome::Sat(_) => panic!("the optimiser has missed a model"),
            };
        }
        _ => {}
    }
    Ok(optimum)
}

struct Search<'a, 'm, 'c> {
    options: &'a Options,
    meter: Meter<'m, 'c>,
    /// That of the last stage, if it has just the models in which all earlier objectives are optimal.
    solver: Option<Solver>,
    warm_start: Option<&'a mut WarmStart>,
    /// The best model of an earlier call, if it is none now.
    hint: Option<Model>,
}

impl Search<'_, '_, '_> {
    /// Minimises one objective, and gives the hard part back.
    fn settle(&mut self, hard: Hard, objective: &Objective, record: &mut Record) -> Hard {
        let (stage, rank, explain) =
            (Stage::new(hard, objective), record.rank, record.request.explain);
        let is_last = rank + 1 >= record.request.objectives.len();
        let keep = match (explain, is_last) {
            (true, _) => Keep::All,
            (false, false) => Keep::Optimal,
            (false, true) => Keep::Better,
        };
        let bounds = Bounds::new(&stage, record.best());
        let reusable = self.warm_start.as_mut().and_then(|start| start.reuse(rank, &stage));
        bounds.prove(reusable.as_ref().map_or(0, |reusable| reusable.lower));
        let mut cores = self.start_cores(&stage, keep, record.best());
        if let (Some(cores), Some(_)) = (&mut cores, &self.warm_start) {
            cores.remember(reusable, stage.hard.num_visible);
        }

        let (options, meter) = (self.options, &mut self.meter);
        let (start, mut seen) = (meter.stats.ticks, INFINITE);
        let show = &mut || record.follow(&bounds, &mut seen);
        portfolio::run(&mut Turn::new(&bounds, options, meter, show), cores.as_mut());
        show();
        if bounds.lower() == INFINITE {
            record.optimum.outcome = Outcome::Unsat(Vec::new());
            drop(bounds);
            return stage.hard;
        }
        let optimal = bounds.incumbent_below(bounds.lower() + 1);
        if let (true, Some(mut cores), Some((model, optimum))) = (explain, cores.as_mut(), &optimal)
            && cores.lower() < *optimum
        {
            // With bounds of their own, the cores go on until they have proved the optimum too.
            let (own, ticks) = (Bounds::new(&stage, Some(model)), meter.stats.ticks - start);
            Turn::new(&own, options, meter, &mut || {})
                .give_to(&mut cores, EXPLAINING_TICKS + ticks);
        }
        if let Some(start) = &mut self.warm_start {
            let saved = cores.as_mut().map(Cores::save).unwrap_or_default();
            start.keep(rank, &stage, bounds.lower(), saved);
        }
        if let Some(clashes) = record.optimum.clashes.get_mut(rank).filter(|_| explain) {
            *clashes = cores::clashes(&stage, cores.as_ref());
        }
        if optimal.is_some() && !stage.is_exact {
            wide::finish(&stage.hard, record, options, meter);
        } else if let Some((_, optimum)) = optimal.filter(|_| !is_last) {
            self.solver = cores.map(|cores| cores.into_optimal(optimum, &stage.weights));
        }
        drop(bounds);
        stage.hard
    }

    fn start_cores(&mut self, stage: &Stage, keep: Keep, best: Option<&Model>) -> Option<Cores> {
        // The cores of one number would only count up to its optimum.
        let has_cores = !(stage.is_wide || stage.is_numeric() && stage.prices.len() == 1);
        let (options, control) =
            (Some(self.options).filter(|o| o.cores && has_cores)?, &mut *self.meter.control);
        let solver =
            self.solver.take().or_else(|| stage.hard.load(Solver::inner(options), control))?;
        let (mut solver, costs) = stage.relax(solver, control)?;
        if let Some(model) = best.or(self.hint.as_ref()) {
            solver.stay_near(model, &[], false);
        }
        Some(Cores::new(solver, &costs, &stage.weights, keep))
    }
}
