//! IPASIR's states around a solver.

use std::ffi::c_int;

use rustc_hash::FxHashMap;
use satcore::base::{Control, Options, Progress};
use satcore::engines::cdcl::Solver;
use satcore::problem::{MAX_VARIABLE, Outcome};

/// Takes a clause that ends in 0.
type Learn = Box<dyn FnMut(&mut [i32])>;

pub struct Session {
    solver: Solver,
    clause: Vec<i32>,
    assumptions: Vec<i32>,
    /// Its core is sorted.
    answer: Outcome,
    /// The private variables that stand for numbers above the solver's limit.
    large: FxHashMap<u32, i32>,
    pub terminate: Option<Box<dyn FnMut() -> bool>>,
    /// With the most literals that it wants.
    pub learn: Option<(usize, Learn)>,
}

impl Session {
    pub fn new() -> Self {
        Self {
            solver: Solver::new(Options::default()),
            clause: Vec::new(),
            assumptions: Vec::new(),
            answer: Outcome::Unknown,
            large: FxHashMap::default(),
            terminate: None,
            learn: None,
        }
    }

    #[inline]
    fn import(&mut self, literal: i32) -> i32 {
        assert!(literal != 0 && literal != i32::MIN, "satcore: {literal} is not a literal");
        if literal.unsigned_abs() <= MAX_VARIABLE {
            return literal;
        }
        let entry = self.large.entry(literal.unsigned_abs());
        literal.signum() * *entry.or_insert_with(|| self.solver.new_private_var())
    }

    pub fn add(&mut self, literal: i32) {
        self.answer = Outcome::Unknown;
        if literal == 0 {
            self.solver.add_clause(&self.clause).expect("the literals were imported");
            self.clause.clear();
        } else {
            let literal = self.import(literal);
            self.clause.push(literal);
        }
    }

    pub fn assume(&mut self, literal: i32) {
        self.answer = Outcome::Unknown;
        let literal = self.import(literal);
        self.assumptions.push(literal);
    }

    pub fn solve(&mut self) -> c_int {
        let Self { solver, assumptions, terminate, learn, .. } = self;
        let (mut control, mut lemma) = (Control::unlimited(), Vec::new());
        let is_stopped = terminate.as_mut().is_some_and(|terminate| terminate());
        let mut poll = terminate.as_mut().map(|terminate| move |_: Progress| terminate());
        control.poll = poll.as_mut().map(|poll| poll as _);
        let answer = match learn {
            _ if is_stopped => Ok(Outcome::Unknown),
            None => solver.solve(assumptions, &mut control),
            Some((most, learn)) => {
                solver.solve_learning(assumptions, &mut control, *most, |clause| {
                    lemma.clear();
                    lemma.extend(clause.iter().chain(&[0]));
                    learn(&mut lemma);
                })
            }
        };
        self.answer = answer.expect("the literals were imported, and there is no proof");
        self.assumptions.clear();
        match &mut self.answer {
            Outcome::Sat(_) => 10,
            Outcome::Unsat(core) => {
                core.sort_unstable();
                20
            }
            Outcome::Unknown => 0,
        }
    }

    pub fn value(&mut self, literal: i32) -> i32 {
        let own = self.import(literal);
        self.answer.model().map_or(0, |model| if model.holds(own) { literal } else { -literal })
    }

    pub fn has_failed(&mut self, literal: i32) -> bool {
        let own = self.import(literal);
        matches!(&self.answer, Outcome::Unsat(core) if core.binary_search(&own).is_ok())
    }
}
