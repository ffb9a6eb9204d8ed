//! What the optimiser and the questions need of a solver beyond its calls.

use super::Solver;
use super::engine::Engine;
use super::propagators::integers::Integers;
use crate::base::{Lists, Lit, Options, Stats};
use crate::problem::{BadLiteral, MAX_VARIABLE, Model};

impl Solver {
    /// A solver on one thread that works for a search whose counters are the ones to report.
    pub(crate) fn inner(options: &Options) -> Self {
        let mut solver = Self::new(Options { threads: 1, ..options.clone() });
        solver.engine.is_inner = true;
        solver
    }

    pub(crate) fn options(&self) -> &Options {
        &self.engine.options
    }

    /// Counts work that was done elsewhere as this solver's.
    pub(crate) fn book(&mut self, work: &Stats) {
        self.team.work.absorb(work);
    }

    /// Checks the literals, and makes models cover them.
    pub(crate) fn declare_literals(&mut self, literals: &[i32]) -> Result<(), BadLiteral> {
        self.validate(literals)?;
        let names = literals.iter().map(|literal| literal.unsigned_abs());
        self.declare_vars(names.filter(|&name| name <= MAX_VARIABLE).max().unwrap_or(0))
    }

    /// The variables that a model has to give values to.
    pub(crate) fn num_known_vars(&self) -> usize {
        self.engine.numbering.places().len()
    }

    /// Keeps the variables of these valid literals from being simplified away.
    pub(crate) fn keep(&mut self, literals: &[i32]) {
        self.engine.backtrack(0);
        self.engine.bring_in(literals, |engine, literal| engine.flags[literal.var()].freeze());
    }

    /// Leaves the search to a propagator that bounds: there is one mode and no simplification, so
    /// the variables keep the order in which the solver first met them.
    pub(crate) fn branch_and_bound(&mut self, may_restart: bool) {
        let engine = &mut *self.engine;
        (engine.keeps_clauses, engine.mode.pinned) = (true, Some(false));
        engine.is_lucky_due = false;
        if !may_restart {
            engine.restarts.earliest = u64::MAX;
        }
    }

    /// Whether a search under just these assumptions can go on from where it is.
    pub(crate) fn is_paused_under(&self, assumptions: &[i32]) -> bool {
        let Engine { numbering, trail, assumptions: own, .. } = &*self.engine;
        !trail.is_complete()
            && own.iter().map(|&outer| numbering.name(outer)).eq(assumptions.iter().copied())
    }

    /// Keeps the search in stable mode.
    pub(crate) fn stay_stable(&mut self) {
        self.engine.mode.pinned = Some(true);
    }

    /// What a number of the natives is known to be at least.
    pub(crate) fn least_value(&self, number: u32) -> i64 {
        self.engine.propagators.find::<Integers>().expect("it has natives").least_value(number)
    }

    fn active(&self, literal: i32) -> Option<Lit> {
        self.engine.numbering.inner(self.engine.numbering.lookup(literal)?)
    }

    /// Starts the search with `costs` false.
    pub(crate) fn avoid(&mut self, costs: &[i32]) {
        self.engine.backtrack(0);
        for &cost in costs {
            if let Some(inner) = self.active(cost) {
                self.engine.phases.save(!inner);
            }
        }
    }

    /// Decides `costs` false from now on, and the public variables as in `model` (TORC).
    /// Unless `is_strict`, the latter only start out that way.
    pub(crate) fn stay_near(&mut self, model: &Model, costs: &[i32], is_strict: bool) {
        self.engine.backtrack(0);
        let engine = &mut *self.engine;
        let integers = engine.propagators.find_mut::<Integers>();
        let bounds = integers.map_or(Vec::new(), |integers| integers.stay_near(model));
        let public = engine.vars().filter_map(|var| {
            let name = engine.numbering.name_of_inner(var.positive());
            (1..=model.num_vars())
                .contains(&name.unsigned_abs())
                .then(|| var.with_value(model.holds(name)))
        });
        for literal in public.chain(bounds) {
            let (phase, value) =
                (&mut engine.phases.all_mut()[literal.var().index()], !literal.is_negative());
            (phase.saved, phase.target) = (value, Some(value));
            phase.forced = is_strict.then_some(value);
        }
        engine.stats.ticks += (engine.num_vars() + costs.len()) as u64 / 4;
        for &cost in costs {
            if let Some(inner) = self.active(cost) {
                self.engine.phases.force(!inner);
            }
        }
    }

    /// The units and the best learned clauses over variables up to `num_vars`, with about `most` literals.
    pub(crate) fn learned_clauses(&self, num_vars: u32, most: usize) -> Lists<i32> {
        let Engine { arena, numbering, trail, .. } = &*self.engine;
        let mut clauses = Lists::default();
        let is_wanted = |name: &i32| (1..=num_vars).contains(&name.unsigned_abs());
        let roots = trail.literals()[..trail.end_of(0)].iter().map(|&lit| numbering.outer(lit));
        let units =
            roots.chain(numbering.fixed().iter().copied()).map(|outer| numbering.name(outer));
        units.filter(is_wanted).for_each(|unit| clauses.push([unit]));
        for clause in arena.clauses().filter(|&c| arena.is_learned(c) && arena.glue(c) <= 4) {
            let names = arena.literals(clause).iter().map(|&lit| numbering.name_of_inner(lit));
            if clauses.items().len() < most && names.clone().all(|name| is_wanted(&name)) {
                clauses.push(names);
            }
        }
        clauses
    }

    /// Makes the variables of `literals` the next to be decided, the last one first.
    pub(crate) fn decide_first(&mut self, literals: &[i32]) {
        self.engine.backtrack(0);
        for &literal in literals {
            if let Some(var) = self.active(literal).map(Lit::var) {
                let engine = &mut *self.engine;
                engine.queue.move_to_front(var);
                engine.heap.set_score(var, engine.heap.score(var) + engine.mode.score_increment);
            }
        }
        self.engine.queue.reset_cursor();
    }

    /// Makes `literals` the next decisions in either mode, the last one first.
    pub(crate) fn start_from(&mut self, literals: &[i32]) {
        self.engine.backtrack(0);
        let inner: Vec<Lit> = literals.iter().filter_map(|&literal| self.active(literal)).collect();
        let engine = &mut *self.engine;
        let highest = engine.vars().map(|var| engine.heap.score(var)).fold(1.0, f64::max);
        engine.heap.scale_scores(1.0 / highest);
        engine.mode.score_increment = 2.0;
        for (rank, &literal) in inner.iter().enumerate() {
            let phase = &mut engine.phases.all_mut()[literal.var().index()];
            (phase.saved, phase.target) = (!literal.is_negative(), Some(!literal.is_negative()));
            engine.queue.move_to_front(literal.var());
            engine.heap.set_score(literal.var(), 1.0 + (rank + 1) as f64 / inner.len() as f64);
        }
        engine.queue.reset_cursor();
    }

    /// Visits the literals that a [kept](Self::keep) one propagates, or tells that it cannot hold.
    pub(crate) fn probe(&mut self, literal: i32, visit: &mut dyn FnMut(i32)) -> bool {
        let inner = self.active(literal);
        let engine = &mut *self.engine;
        if engine.resume_at_root().is_err() || !matches!(engine.propagate_fully(), Ok(None)) {
            engine.refute();
            return false;
        }
        let Some(inner) = inner else { return true };
        if engine.trail.value(inner) != 0 {
            return engine.trail.value(inner) > 0;
        }
        let start = engine.trail.len();
        engine.trail.decide(inner);
        let holds = matches!(engine.propagate_fully(), Ok(None));
        if holds {
            let implied = &engine.trail.literals()[start + 1..];
            implied.iter().for_each(|&lit| visit(engine.numbering.name_of_inner(lit)));
        }
        engine.backtrack_probe(0);
        holds
    }
}
