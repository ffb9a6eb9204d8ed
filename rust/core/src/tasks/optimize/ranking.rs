//! Minimising the objectives one after another, each while the earlier ones keep their optima.

use super::bounds::Bounds;
use super::cores::{self, Cores, Keep};
use super::lazy::{Check, Lazy};
use super::portfolio::Portfolio;
use super::presolve::{Reduced, Reducer};
use super::record::Record;
use super::stage::{Hard, Stage};
use super::turn::Turn;
use super::warm_start::WarmStart;
use super::{Optimum, Request, hint, integers, wide};
use crate::base::{Meter, Options, Shortage};
use crate::engines::cdcl::Solver;
use crate::portfolio::{Method, solve};
use crate::problem::{INFINITE, Model, Objective, Outcome, Problem, SolveError};

/// If another strategy proves the optimum, an explanation may take this many more ticks, and as
/// many again as that took.
const EXPLAINING_TICKS: u64 = 30_000_000;
/// A relaxation that settled the last call gets so many times its ticks before the other strategies.
const HEAD_START: u64 = 3;
/// For the models at hand.
const BYTES_PER_VARIABLE: usize = 4;

/// With a `warm_start`, it starts from that and leaves what it has learned there.
pub fn minimize_from(
    problem: &Problem,
    request: Request,
    warm_start: Option<&mut WarmStart>,
    check: Option<Check>,
    options: &Options,
    mut meter: Meter,
) -> Result<Optimum, SolveError> {
    let Request { objectives, assumptions, hint, .. } = request;
    let softs = objectives.iter().flat_map(Objective::literals);
    let num_vars = problem.num_vars_with(softs.chain(assumptions).chain(hint).copied())?;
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
    let mut near = warm_start.as_ref().and_then(|start| start.model(num_vars));
    if !hint.is_empty() {
        hint::follow(&hard, hint, options, &mut meter).map(|model| record.offer(&model));
    }
    // If the hint was cut short, it may be the better model.
    let may_offer = hard.lazy.is_none() && (hint.is_empty() || record.best().is_some());
    if let Some(model) = near.take_if(|model| may_offer && hard.problem.holds(model)) {
        record.offer(&hard.completed(&model));
    }
    let mut search = Search { options, meter, solver: None, warm_start, near };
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
    near: Option<Model>,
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
        let head_start = reusable
            .as_ref()
            .filter(|_| !explain)
            .map_or(0, |reusable| HEAD_START * reusable.relaxed_ticks);
        let (options, meter) = (self.options, &mut self.meter);
        let near = record.best().or(self.near.as_ref());
        let mut cores = Cores::start(
            &mut Turn::new(&bounds, options, meter, &mut || {}),
            self.solver.take(),
            keep,
            near,
        );
        if let (Some(cores), Some(_)) = (&mut cores, &self.warm_start) {
            cores.remember(reusable, stage.hard.num_visible);
        }

        let (start, mut seen) = (meter.stats.ticks, INFINITE);
        let show = &mut || record.follow(&bounds, &mut seen);
        show();
        let turn = &mut Turn::new(&bounds, options, meter, show);
        let mut portfolio =
            Portfolio::new(cores.as_mut().map(|cores| Box::new(cores) as _), options);
        portfolio.head_start = head_start;
        let early_passes = options.cores_passes.min(options.presolve_delay);
        portfolio.open(turn, early_passes, options.cores_opening);
        // Explanations and later calls rest on the cores of the stage itself.
        let least_saved = if self.warm_start.is_some() { 90 } else { options.presolve_gain };
        match (!explain).then(|| presolved(turn, least_saved)).flatten() {
            Some(reduced) => {
                let (guide, (meter, mut pass_on)) = (bounds.incumbent_below(INFINITE), turn.lend());
                let guide = guide.as_ref().map(|guide| (&*guide.0, guide.1));
                reduced.search(guide, (options, u64::MAX), meter, &mut pass_on);
            }
            None => {
                portfolio.open(turn, options.cores_passes - early_passes, 0);
                portfolio.finish(turn, u64::MAX);
            }
        }
        drop(portfolio);
        show();
        let relaxed_ticks = if bounds.lead() >= 1.0 { meter.stats.ticks - start } else { 0 };
        if bounds.lower() == INFINITE {
            record.optimum.outcome = Outcome::Unsat(Vec::new());
            drop(bounds);
            return stage.hard;
        }
        let optimal = bounds.incumbent_below(bounds.lower() + 1);
        if let (true, Some(cores), Some((model, optimum))) = (explain, cores.as_mut(), &optimal)
            && cores.lower() < *optimum
        {
            // With bounds of their own, the cores go on until they have proved the optimum too.
            let (own, ticks) = (Bounds::new(&stage, Some(model)), meter.stats.ticks - start);
            Turn::new(&own, options, meter, &mut || {}).give_to(cores, EXPLAINING_TICKS + ticks);
        }
        if let Some(start) = &mut self.warm_start {
            let saved = cores.as_mut().map(Cores::save).unwrap_or_default();
            start.keep(rank, &stage, (bounds.lower(), saved), relaxed_ticks);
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
}

/// What presolve leaves of the stage, if that takes `least_saved` percent off its largest part.
fn presolved(turn: &mut Turn, least_saved: u64) -> Option<Reduced> {
    let (stage, options) = (turn.stage, turn.options);
    (options.reduce && stage.linear.is_some() && stage.hard.lazy.is_none() && !turn.must_stop())
        .then_some(())?;
    let matrix = turn.matrix()?;
    let mut reducer = Reducer::new(matrix)?;
    reducer.drop_useless();
    let holds = !options.dominance || reducer.drop_dominated(options);
    // The parts know nothing of integers.
    let least_saved = if stage.prices.is_empty() { least_saved } else { least_saved.max(90) };
    let pays =
        holds && 100 * reducer.terms_saved() >= least_saved as usize * matrix.rows.items().len();
    let reduced = pays.then(|| reducer.finish(options.part_terms as usize));
    turn.spend(reducer.ticks);
    options.credit(|all| &all.reduce, pays);
    reduced
}
