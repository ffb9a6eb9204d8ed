//! Deciding a problem with linear constraints: CDCL, cutting planes and local search take turns.

use std::sync::Arc;

use crate::base::{Control, Limits, Options, Shortage, Stats, Stopped};
use crate::encode::{Sink, Watched, encode};
use crate::engines::cdcl::Solver;
use crate::engines::cutting::Search;
use crate::portfolio::{Method, rounds};
use crate::problem::{BadLiteral, Cnf, Constraint, Model, Outcome, Problem, SolveError};
use crate::tasks::optimize::walk;

/// Clauses express a count of this many literals, or an at-most-one, without loss.
const MAX_SMALL: usize = 16;
/// Constraints are a sideline where the clauses have this many times their literals.
const SIDELINE: usize = 20;
/// Cutting planes go first, for some ticks and for so many more for each term of a constraint.
const OPENING: u64 = 300_000;
const OPENING_PER_TERM: u64 = 200;
/// Beyond rounds of this size, local search gets only a small share.
const WALK_TICKS: u64 = 1_000_000;

/// Decides whether `problem` has a model in which all `assumptions` hold, and adds its work to `stats`.
///
/// ```
/// use satcore::base::{Control, Stats};
/// use satcore::portfolio::linear::solve;
/// use satcore::problem::{Constraint, Problem, Cnf, Outcome};
///
/// let mut cnf = Cnf::new();
/// cnf.declare_vars(1000)?;
/// let all = || (1..=1000).map(|var| (1, var));
/// let constraints = vec![Constraint::at_least(all(), 501), Constraint::at_most(all(), 500)];
/// let problem = Problem { cnf: cnf.into(), constraints: constraints.into() };
/// let (mut control, mut stats) = (Control::unlimited(), Stats::default());
/// let outcome = solve(&problem, &[], Default::default(), &mut control, &mut stats)?;
/// assert!(matches!(outcome, Outcome::Unsat(_)));
/// # Ok::<(), satcore::problem::SolveError>(())
/// ```
pub fn solve(
    problem: &Problem,
    assumptions: &[i32],
    options: Options,
    control: &mut Control,
    stats: &mut Stats,
) -> Result<Outcome, SolveError> {
    if problem.constraints.is_empty() {
        return crate::portfolio::solve(
            &problem.cnf,
            assumptions,
            Method::Auto,
            options,
            None,
            control,
            stats,
        );
    }
    let mut num_vars = problem.cnf.num_vars();
    let mentioned = problem.constraints.iter().flat_map(Constraint::literals);
    for literal in mentioned.chain(assumptions.iter().copied()) {
        num_vars = num_vars.max(BadLiteral::check(literal.into())?.unsigned_abs());
    }
    if control.require(Shortage::probe(problem.working_bytes())).is_err() {
        return Ok(Outcome::Unknown);
    }
    let budgets = (control.conflicts, control.propagations);
    let call = Call { problem, assumptions, options, num_vars, budgets, start: *stats };
    let outcome = call.decide(control, stats);
    (control.conflicts, control.propagations) = budgets;
    let Ok(Outcome::Sat(found)) = outcome else { return outcome };
    let mut model = Model::new(num_vars);
    (1..=num_vars as i32).filter(|&var| found.holds(var)).for_each(|var| model.set(var));
    assert!(problem.holds(&model), "a search returned an assignment that is no model");
    Ok(Outcome::Sat(model))
}

struct Call<'a> {
    problem: &'a Problem,
    assumptions: &'a [i32],
    options: Options,
    num_vars: u32,
    /// The conflicts and propagations allowed to all searches together.
    budgets: (Option<u64>, Option<u64>),
    start: Stats,
}

impl Call<'_> {
    fn decide(&self, control: &mut Control, stats: &mut Stats) -> Result<Outcome, SolveError> {
        let (problem, options) = (self.problem, &self.options);
        let terms: usize = problem.constraints.iter().map(|c| c.terms().len()).sum();
        let size = problem.cnf.literals().len() + terms;
        let opening = (OPENING + OPENING_PER_TERM * terms as u64) / options.hurry;
        let is_sideline = size > SIDELINE * terms && size as u64 > opening / 10;
        let suits_clauses = is_sideline || problem.constraints.iter().all(is_small);
        if !suits_clauses && let Some(model) = self.walk(0, 10 * size as u64, size, control, stats)
        {
            return Ok(Outcome::Sat(model));
        }
        let mut cutting = None;
        if options.planes {
            // Beside very many clauses, only a contradiction among the constraints is looked for.
            let alone = Problem { cnf: Arc::default(), ..problem.clone() };
            let Ok(mut search) = self.search(if is_sideline { &alone } else { problem }, control)
            else {
                return Ok(Outcome::Unknown);
            };
            match search.run_for(opening, control, stats) {
                Outcome::Sat(_) if is_sideline => {}
                outcome if self.is_over(&outcome, control, stats) => return Ok(outcome),
                _ => cutting = Some(search).filter(|_| !is_sideline),
            }
        }
        if suits_clauses && let Some(cnf) = self.encoded(control) {
            drop(cutting);
            let options = options.clone();
            return crate::portfolio::solve(
                &cnf,
                self.assumptions,
                Method::Auto,
                options,
                None,
                control,
                stats,
            );
        }
        let Ok(mut cdcl) = self.solver(control) else { return Ok(Outcome::Unknown) };
        cdcl.assume(self.assumptions)?;
        for (round, ticks) in (1..).zip(rounds(options)) {
            let (before, own) = (cdcl.stats(), cdcl.own_stats());
            let limits = Limits::of_call(&own, control).at_most(own.ticks + ticks);
            let outcome = cdcl.run(limits, control, &mut ())?;
            stats.absorb(&cdcl.stats().since(&before));
            if self.is_over(&outcome, control, stats) {
                return Ok(outcome);
            }
            if let Some(model) = self.walk(round, ticks, size, control, stats) {
                return Ok(Outcome::Sat(model));
            }
            if options.planes && cutting.is_none() && own.ticks > 100 * size as u64 {
                cutting = self.search(problem, control).ok();
            }
            let Some(search) = &mut cutting else { continue };
            let turn = match is_sideline {
                true => ticks / 30,
                false if search.is_relaxation_useful() => 5 * ticks,
                false => ticks,
            };
            let outcome = search.run_for(turn, control, stats);
            if self.is_over(&outcome, control, stats) {
                return Ok(outcome);
            }
        }
        unreachable!("the rounds never end")
    }

    /// Whether the whole call must end with `outcome`. Leaves in `control` what the next turn may use.
    fn is_over(&self, outcome: &Outcome, control: &mut Control, stats: &Stats) -> bool {
        let done = stats.since(&self.start);
        control.conflicts = self.budgets.0.map(|all| all.saturating_sub(done.conflicts));
        control.propagations = self.budgets.1.map(|all| all.saturating_sub(done.propagations));
        !matches!(outcome, Outcome::Unknown)
            || control.has_stopped()
            || [control.conflicts, control.propagations].contains(&Some(0))
    }

    /// Local search starts afresh in every other round, once that outweighs setting it up.
    fn walk(
        &self,
        round: u64,
        ticks: u64,
        size: usize,
        control: &mut Control,
        stats: &mut Stats,
    ) -> Option<Model> {
        let ticks = if ticks < WALK_TICKS { ticks } else { WALK_TICKS.max(ticks / 10) };
        if !self.options.local_search
            || round % 2 == 1
            || ticks * self.options.hurry < 3 * size as u64
        {
            return None;
        }
        let options =
            Options { seed: self.options.seed.wrapping_add(round), ..self.options.clone() };
        walk(self.problem, self.assumptions, options, ticks, control, stats)
    }

    fn search(&self, problem: &Problem, control: &mut Control) -> Result<Search, Stopped> {
        Search::new(problem, None, self.assumptions, &self.options, control)
    }

    fn solver(&self, control: &mut Control) -> Result<Solver, Stopped> {
        let mut solver = Solver::new(self.options.clone());
        solver.add_cnf(&self.problem.cnf, control)?;
        solver.load_constraints(&self.problem.constraints, control)?;
        Ok(solver)
    }

    /// The problem as clauses, unless a constraint is better left whole.
    fn encoded(&self, control: &mut Control) -> Option<Cnf> {
        let mut clauses = Clauses { cnf: Cnf::new(), num_vars: self.num_vars, is_complete: true };
        let mut watched = Watched::new(&mut clauses, control);
        for constraint in self.problem.constraints.iter() {
            (encode(constraint, &mut watched) && watched.sink.is_complete).then_some(())?;
            watched.check().ok()?;
        }
        let (mut cnf, added) = (Cnf::new(), clauses.cnf);
        let given = &self.problem.cnf;
        let literals = given.literals().len() + added.literals().len();
        control.require(cnf.reserve(given.len() + added.len(), literals)).ok()?;
        given.clauses().chain(added.clauses()).try_for_each(|clause| cnf.push(clause)).ok()?;
        Some(cnf)
    }
}

fn is_small(constraint: &Constraint) -> bool {
    let (terms, bound) = (constraint.terms(), constraint.bound());
    let counted = terms.iter().filter(|term| term.0 < *bound).count();
    counted <= MAX_SMALL || *bound == (counted - 1).into()
}

struct Clauses {
    cnf: Cnf,
    num_vars: u32,
    /// False once the numbers for variables have run out.
    is_complete: bool,
}

impl Sink for Clauses {
    fn fresh(&mut self) -> i32 {
        self.num_vars += 1;
        self.num_vars as i32
    }

    fn add(&mut self, clause: &[i32]) {
        self.is_complete &= self.cnf.push(clause).is_ok();
    }
}
