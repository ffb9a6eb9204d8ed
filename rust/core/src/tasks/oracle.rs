//! A solver that is given valid literals only, and writes no proof.

use crate::base::{Control, Limits, Options, Progress, Stopped};
use crate::engines::cdcl::Solver;
use crate::problem::{Cnf, Model, Outcome};

pub struct Oracle {
    pub solver: Solver,
    /// Calls are stopped once the solver has spent this many ticks in all.
    pub budget: Option<u64>,
}

pub enum Reply {
    Model(Model),
    Core(Vec<i32>),
}

impl Oracle {
    pub fn new() -> Self {
        Self { solver: Solver::new(Options::default()), budget: None }
    }

    pub fn of(cnf: &Cnf, budget: Option<u64>, control: &mut Control) -> Result<Self, Stopped> {
        let mut solver = Solver::new(Options::default());
        solver.add_cnf(cnf, control).map(|()| Self { solver, budget })
    }

    pub fn add(&mut self, clause: &[i32]) {
        self.solver.add_clause(clause).expect("the literals are valid");
    }

    pub fn ask(&mut self, assumptions: &[i32], control: &mut Control) -> Result<Reply, Stopped> {
        // Easy calls may end before they look at the clock.
        control.report(Progress { stats: Some(&self.solver.stats()), fraction: None })?;
        let outcome = match self.budget {
            None => self.solver.solve(assumptions, control),
            Some(ticks) => {
                self.solver.assume(assumptions).expect("the literals are valid");
                let limits = Limits::of_call(&self.solver.own_stats(), control).at_most(ticks);
                self.solver.run(limits, control, &mut ())
            }
        };
        match outcome.expect("the literals are valid") {
            Outcome::Sat(model) => Ok(Reply::Model(model)),
            Outcome::Unsat(core) => Ok(Reply::Core(core)),
            Outcome::Unknown => Err(Stopped),
        }
    }

    /// A model of the assumptions in which one of `literals` is true.
    pub fn satisfy_one(
        &mut self,
        literals: &[i32],
        assumptions: &[i32],
        control: &mut Control,
    ) -> Result<Option<Model>, Stopped> {
        let reply = if let [_] = literals {
            self.ask(&[assumptions, literals].concat(), control)
        } else {
            let selector = self.solver.new_private_var();
            self.add(&[literals, &[-selector]].concat());
            let reply = self.ask(&[assumptions, &[selector]].concat(), control);
            self.add(&[-selector]);
            reply
        };
        Ok(if let Reply::Model(model) = reply? { Some(model) } else { None })
    }
}
