//! Minimising the objectives one after another, each while the earlier ones keep their optima.

use super::board::Board;
use super::cores::{self, Cores, Keep};
use super::memory::Memory;
use super::record::Record;
use super::stage::{Rules, Stage};
use super::turn::{Strategy, Turn};
use super::{Clash, Optimum, Request, portfolio, wide};
use crate::base::{Control, Limits, Options, Shortage, Stats};
use crate::engines::cdcl::Solver;
use crate::problem::{BadLiteral, Model, Objective, Outcome, Problem, SolveError};

/// If another strategy proves the optimum, an explanation may take this many more ticks, and as
/// many again as that took.
const EXPLAINING_TICKS: u64 = 30_000_000;
/// For the models at hand.
const BYTES_PER_VARIABLE: usize = 4;

/// With a `memory`, it starts from that and leaves what it has learned there.
pub fn minimize(
    problem: &Problem,
    request: Request,
    memory: Option<&mut Memory>,
    options: Options,
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Optimum, SolveError> {
    let Request { objectives, assumptions, explain, .. } = request;
    let mut num_vars = problem.cnf.num_vars();
    let softs = objectives.iter().flat_map(|objective| objective.soft().flat_map(|soft| soft.1));
    let constrained = problem.constraints.iter().flat_map(|constraint| constraint.literals());
    for literal in softs.chain(assumptions).copied().chain(constrained) {
        num_vars = num_vars.max(BadLiteral::check(literal.into())?.unsigned_abs());
    }
    let bytes =
        problem.working_bytes() + objectives.iter().map(Objective::working_bytes).sum::<usize>();
    if control.require(Shortage::probe(bytes + BYTES_PER_VARIABLE * num_vars as usize)).is_err() {
        return Ok(Optimum::unknown(objectives));
    }
    let last_model = memory.as_ref().and_then(|memory| memory.model(num_vars));
    let mut search = Search {
        record: Record::new(problem, request, num_vars),
        limits: Limits::of_call(stats, control),
        options,
        control,
        stats,
        explain,
        solver: None,
        memory,
        clashes: Vec::new(),
        is_infeasible: false,
        hint: None,
    };
    let mut rules = Rules::new(problem, assumptions, num_vars)?;
    match last_model {
        Some(model) if rules.problem.holds(&model) => _ = search.record.offer(&model),
        other => search.hint = other,
    }
    if objectives.is_empty() {
        rules = search.settle(rules, &Objective::default());
    }
    for (rank, objective) in objectives.iter().enumerate() {
        search.record.rank = rank;
        rules = search.settle(rules, objective);
        if !search.record.is_settled() {
            break;
        }
        if rank + 1 < objectives.len() {
            rules.cap(objective, &search.record.values[rank])?;
        }
    }

    let Search { record: Record { best, values, bounds, .. }, mut clashes, .. } = search;
    clashes.resize(objectives.len(), Vec::new());
    let is_optimal = best.is_some() && values == bounds;
    let outcome = match best {
        Some(model) => {
            search.memory.into_iter().for_each(|memory| memory.keep_model(&model));
            Outcome::Sat(model)
        }
        None if search.is_infeasible => {
            clashes.iter_mut().for_each(Vec::clear);
            Outcome::Unsat(blame(problem, assumptions, search.options, control, stats)?)
        }
        None => Outcome::Unknown,
    };
    Ok(Optimum { outcome, values, bounds, is_optimal, clashes })
}

/// The assumptions that leave no model. The search took them as facts, and cannot tell.
fn blame(
    problem: &Problem,
    assumptions: &[i32],
    options: Options,
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Vec<i32>, SolveError> {
    if assumptions.is_empty() {
        return Ok(Vec::new());
    }
    match crate::portfolio::linear::solve(problem, assumptions, options, control, stats)? {
        Outcome::Unsat(core) => Ok(core),
        Outcome::Unknown => Ok(assumptions.to_vec()),
        Outcome::Sat(_) => panic!("the optimiser has missed a model"),
    }
}

struct Search<'a, 'c> {
    record: Record<'a>,
    options: Options,
    limits: Limits,
    control: &'a mut Control<'c>,
    stats: &'a mut Stats,
    explain: bool,
    /// That of the last stage, if it has just the models in which all earlier objectives are optimal.
    solver: Option<Solver>,
    memory: Option<&'a mut Memory>,
    /// The best model of an earlier call, if it is none now.
    hint: Option<Model>,
    clashes: Vec<Vec<Clash>>,
    is_infeasible: bool,
}

impl Search<'_, '_> {
    /// Minimises one objective, and gives the rules back.
    fn settle(&mut self, rules: Rules, objective: &Objective) -> Rules {
        let stage = Stage::new(rules, objective);
        let is_last = self.record.rank + 1 >= self.record.objectives.len();
        let keep = match (self.explain, is_last) {
            (true, _) => Keep::All,
            (false, false) => Keep::Optimal,
            (false, true) => Keep::Better,
        };
        let board = Board::new(&stage);
        if let Some(model) = &self.record.best {
            board.offer(model, stage.cost(model));
        }
        let rank = self.record.rank;
        let advice = self.memory.as_mut().and_then(|memory| memory.advise(rank, &stage));
        board.prove(advice.as_ref().map_or(0, |advice| advice.lower));
        let mut cores = self.start_cores(&stage, keep);
        if let (Some(cores), Some(_)) = (&mut cores, &self.memory) {
            cores.remember(advice, stage.rules.num_visible);
        }

        let (record, start) = (&mut self.record, self.stats.ticks);
        let show = &mut |board: &Board| record.follow(board);
        let mut turn =
            Turn::new(&board, self.options.clone(), self.limits, self.control, self.stats, show);
        portfolio::run(&mut turn, cores.as_mut());
        turn.show();
        let (best, optimum) = (board.standing().best, board.upper());
        self.is_infeasible = board.is_closed() && best.is_none();
        if let (true, true, Some(cores), Some(model)) =
            (self.explain, board.is_closed(), &mut cores, &best)
            && cores.lower() < optimum
        {
            // On a board of their own, the cores go on until they have the bound too.
            let (own, show) = (Board::new(&stage), &mut |_: &Board| {});
            own.offer(model, optimum);
            let ticks = EXPLAINING_TICKS + self.stats.ticks - start;
            let mut turn =
                Turn::new(&own, self.options.clone(), self.limits, self.control, self.stats, show);
            turn.begin(ticks);
            cores.run(&mut turn);
        }
        if let Some(memory) = self.memory.as_mut().filter(|_| !self.is_infeasible) {
            memory.keep(
                rank,
                &stage,
                board.lower(),
                cores.as_mut().map(Cores::findings).unwrap_or_default(),
            );
        }
        if self.explain {
            self.clashes.push(cores::clashes(&stage, cores.as_ref()));
        }
        if board.is_closed() && best.is_some() {
            if !stage.is_exact {
                wide::finish(
                    &stage.rules,
                    &mut self.record,
                    &self.options,
                    self.limits,
                    self.control,
                    self.stats,
                );
            } else if !is_last {
                self.solver = cores.map(|cores| cores.into_optimal(optimum, &stage.weights));
            }
        }
        drop(board);
        stage.rules
    }

    fn start_cores(&mut self, stage: &Stage, keep: Keep) -> Option<Cores> {
        if !self.options.cores {
            return None;
        }
        let loaded =
            self.solver.take().map_or_else(|| stage.rules.load(&self.options, self.control), Ok);
        let mut solver = loaded.ok()?;
        let costs = stage.cost_literals(&mut solver, self.control).ok()?;
        if let Some(model) = self.record.best.as_ref().or(self.hint.as_ref()) {
            solver.stay_near(model, &[], false);
        }
        Some(Cores::new(solver, &costs, &stage.weights, keep))
    }
}
