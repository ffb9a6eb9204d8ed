//! Recording the steps of the real search, for explanations.

use super::Solver;
use super::engine::Engine;
use super::search::Observer;
use crate::base::{Conflict, Control, Limits, Lit, Options, Reason, Stats};
use crate::problem::{BadLiteral, Cnf, Outcome};

/// One event of a search.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// Without a reason this is a decision or an assumption.
    Assign { literal: i32, level: u32, reason: Option<Vec<i32>> },
    /// Undoes all above `backjump`. At level 0 the learned clause is empty.
    Conflict { clause: Vec<i32>, learned: Vec<i32>, backjump: u32 },
    /// Undoes all above `level`.
    Restart { level: u32 },
}

#[derive(Debug, thiserror::Error)]
pub enum TraceError {
    #[error("the search is too long to record")]
    TooLong,
    #[error(transparent)]
    Literal(#[from] BadLiteral),
}

struct Recorder {
    steps: Vec<Step>,
    /// The length of the trail's prefix that `steps` covers.
    recorded: usize,
    literals_left: isize,
}

fn names(engine: &Engine, literals: &[Lit]) -> Vec<i32> {
    literals.iter().map(|&literal| engine.numbering.name_of_inner(literal)).collect()
}

impl Observer for Recorder {
    fn propagated(&mut self, engine: &Engine) {
        for &literal in &engine.trail.literals()[self.recorded..] {
            let (level, reason) = (engine.trail.level_of(literal), engine.trail.reason_of(literal));
            let reason = if reason == Reason::NONE {
                (level == 0).then(|| vec![literal])
            } else {
                let others = reason.literals(&engine.arena).iter().filter(|&&l| l != literal);
                Some(std::iter::once(literal).chain(others.copied()).collect())
            };
            let reason = reason.map(|clause| names(engine, &clause));
            self.literals_left -= reason.as_ref().map_or(1, Vec::len) as isize;
            let literal = engine.numbering.name_of_inner(literal);
            self.steps.push(Step::Assign { literal, level, reason });
        }
        self.recorded = engine.trail.len();
    }

    fn conflict(&mut self, engine: &Engine, conflict: Conflict) {
        let clause = names(engine, conflict.literals(&engine.arena));
        self.literals_left -= clause.len() as isize;
        self.steps.push(Step::Conflict { clause, learned: Vec::new(), backjump: 0 });
    }

    fn learned(&mut self, engine: &Engine) {
        if let Some(Step::Conflict { learned, backjump, .. }) = self.steps.last_mut() {
            *learned = names(engine, &engine.analysis.learned);
            *backjump = engine.trail.level();
        }
        self.recorded = engine.trail.len() - 1;
    }

    fn maintained(&mut self, engine: &Engine) {
        if engine.trail.len() < self.recorded {
            self.steps.push(Step::Restart { level: engine.trail.level() });
            self.recorded = engine.trail.len();
        }
    }

    fn is_full(&self) -> bool {
        self.literals_left < 0
    }
}

/// Solves with every optional technique off, so that each learned clause is the textbook's
/// first-UIP clause without its root-level literals. Fails once the steps hold more than
/// `max_literals` literals.
pub fn trace(
    cnf: &Cnf,
    assumptions: &[i32],
    seed: u64,
    max_literals: usize,
    control: &mut Control,
    stats: &mut Stats,
) -> Result<(Outcome, Vec<Step>), TraceError> {
    let mut solver = Solver::one_shot(Options { seed, ..Options::with_all(false) }, None);
    solver.engine.keeps_clauses = true;
    let literals_left = isize::try_from(max_literals).unwrap_or(isize::MAX);
    let mut recorder = Recorder { steps: Vec::new(), recorded: 0, literals_left };
    solver.declare_vars(cnf.num_vars())?;
    // Units go last, since they would shorten the clauses that follow them.
    let is_short = |clause: &&[i32]| clause.iter().all(|&literal| literal == clause[0]);
    let (short, long): (Vec<_>, Vec<_>) = cnf.clauses().partition(is_short);
    for clause in long.into_iter().chain(short) {
        solver.add_clause(clause)?;
        if solver.engine.is_refuted {
            recorder.propagated(&solver.engine);
            let clause = clause.iter().take(1).copied().collect();
            recorder.steps.push(Step::Conflict { clause, learned: Vec::new(), backjump: 0 });
            break;
        }
    }
    solver.assume(assumptions)?;
    let limits = Limits::of_call(&solver.stats(), control);
    let outcome = solver.run(limits, control, &mut recorder).expect("no proof is written");
    stats.absorb(&solver.stats());
    if recorder.is_full() { Err(TraceError::TooLong) } else { Ok((outcome, recorder.steps)) }
}
