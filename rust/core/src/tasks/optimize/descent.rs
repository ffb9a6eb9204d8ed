//! Solution-improving search: demand a model that is cheaper than the best, until there is none.
//!
//! It starts from the solver and the rewritten objective of core-guided search (core boosting), and
//! takes those afresh whenever the cores have closed much of the gap.

use std::cmp::Reverse;
use std::sync::atomic::Ordering::Relaxed;

use super::cores::Boost;
use super::portfolio::{Kind, Role};
use super::turn::{Strategy, Turn};
use crate::encode::Sink;
use crate::encode::totalizer::{Count, Totalizer};
use crate::engines::cdcl::{Handle, Solver};
use crate::problem::{Constraint, Cost, INFINITE, Outcome};

/// The most clauses that a totalizer for equal weights may take.
const MAX_UNARY: Cost = 300_000;

pub const KIND: Kind = Kind {
    share: |stage, options| if options.descent && !stage.is_numeric() { 3.0 } else { 0.0 },
    delay: |_, _| 0,
    start: |_| Some(Box::new(Descent::default())),
    role: Role::Prover,
    counter: |all| &all.descent,
};

#[derive(Default)]
struct Descent {
    search: Option<Search>,
    /// The turns since it asked for a boost.
    waited: u32,
}

struct Search {
    solver: Solver,
    costs: Vec<i32>,
    /// What the cores had proved when it began.
    lower: Cost,
    /// Models that cost this much are ruled out.
    upper: Cost,
    caps: Vec<Cap>,
}

/// Keeps a sum below a limit that only falls.
struct Cap {
    /// The heaviest first.
    terms: Vec<(Cost, i32)>,
    constant: Cost,
    form: Form,
}

enum Form {
    Unset,
    Unary(Totalizer, Count),
    /// With the most that the terms may weigh so far.
    Native(Handle, Cost),
}

impl Cap {
    fn new(mut terms: Vec<(Cost, i32)>, constant: Cost) -> Self {
        terms.sort_by_key(|term| Reverse(term.0));
        Self { terms, constant, form: Form::Unset }
    }

    fn keep_below(&mut self, limit: Cost, solver: &mut Solver) {
        let most = limit - 1 - self.constant;
        if most < 0 {
            return solver.add(&[]);
        }
        if let Form::Unset = self.form {
            let heavy = self.terms.partition_point(|term| term.0 > most);
            self.terms.drain(..heavy).for_each(|term| solver.add(&[-term.1]));
            let total: Cost = self.terms.iter().map(|term| term.0).sum();
            if total <= most {
                return;
            }
            let (heaviest, count) = (self.terms[0].0, self.terms.len() as Cost);
            let allowed = most / heaviest;
            if heaviest * count == total && count * allowed.min(count - allowed) <= MAX_UNARY {
                let mut totalizer = Totalizer::default();
                let count = totalizer.count(&Vec::from_iter(self.terms.iter().map(|term| term.1)));
                self.form = Form::Unary(totalizer, count);
            } else if total < 1 << 62 {
                let saved: Vec<_> =
                    self.terms.iter().map(|term| (term.0 as i64, -term.1)).collect();
                self.form = Form::Native(solver.add_terms(&saved, (total - most) as i64), most);
            }
        }
        match &mut self.form {
            Form::Unary(totalizer, count) => {
                let too_many =
                    totalizer.at_least(*count, (most / self.terms[0].0) as usize + 1, solver);
                solver.add(&[-too_many]);
            }
            Form::Native(handle, before) => {
                solver.tighten(*handle, (std::mem::replace(before, most) - most) as i64);
            }
            Form::Unset => {
                // Rounded down to fit, which rules out less. The caller sees to the rest.
                let total: Cost = self.terms.iter().map(|term| term.0).sum();
                let shift = total.ilog2() - 60;
                let rounded = self.terms.iter().map(|term| (term.0 >> shift, term.1));
                solver.add_native(&Constraint::at_most(rounded, most >> shift));
            }
        }
    }
}

impl Search {
    fn new(boost: Boost, turn: &Turn) -> Self {
        let Boost { mut solver, costs, terms, lower } = boost;
        let original = turn.stage.weights.iter().copied().zip(costs.iter().copied());
        // The rewritten objective lacks the counts that were not needed yet, so both are capped.
        let mut caps = vec![Cap::new(original.collect(), 0)];
        let mut avoided = costs;
        if lower > 0 {
            avoided = terms.iter().map(|term| term.1).collect();
            caps.push(Cap::new(terms, lower));
        }
        solver.decide_first(&avoided);
        Self { solver, costs: avoided, lower, upper: INFINITE, caps }
    }

    fn step(&mut self, turn: &mut Turn) {
        if let Some((best, cost)) = turn.bounds.incumbent_below(self.upper) {
            self.upper = cost;
            let size = self.solver.size();
            self.caps.iter_mut().for_each(|cap| cap.keep_below(cost, &mut self.solver));
            turn.spend(self.solver.size().saturating_sub(size));
            self.solver.stay_near(&best, &self.costs, false);
        }
        if let Outcome::Sat(model) = turn.solve(&mut self.solver, &[], turn.rest())
            && turn.offer(&model) >= self.upper
        {
            // Only rounding lets such a model through: one of its false soft clauses must hold.
            self.solver.add(&Vec::from_iter(turn.stage.falsified(&model).flatten().copied()));
        }
    }
}

impl Descent {
    fn renew(&mut self, turn: &mut Turn) {
        let (upper, lower) = (turn.bounds.upper(), turn.bounds.lower());
        let is_stale =
            |search: &Search| upper < INFINITE && upper - lower <= (upper - search.lower) / 2;
        if turn.options.boost
            && turn.options.cores
            && self.waited < 200
            && self.search.as_ref().is_none_or(is_stale)
        {
            match turn.bounds.boost.lock().ok().and_then(|mut slot| slot.take()) {
                Some(boost) => {
                    turn.options.credit(|all| &all.boost, boost.lower > 0);
                    let mut search = Search::new(boost, turn);
                    search.lower = search.lower.max(lower);
                    (self.search, self.waited) = (Some(search), 0);
                }
                None => {
                    turn.bounds.wants_boost.store(true, Relaxed);
                    self.waited += 1;
                }
            }
        } else if self.search.is_none()
            && let Some((solver, costs)) = turn.load()
        {
            self.search =
                Some(Search::new(Boost { solver, costs, terms: Vec::new(), lower: 0 }, turn));
        }
    }
}

impl Strategy for Descent {
    fn run(&mut self, turn: &mut Turn) {
        // Until there is a model, it would only repeat the first call of core-guided search.
        if turn.bounds.upper() < INFINITE || !turn.options.cores {
            self.renew(turn);
        }
        while let Some(search) = &mut self.search
            && !turn.is_over()
        {
            search.step(turn);
        }
    }
}
