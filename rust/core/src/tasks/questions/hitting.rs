//! The cheapest choice of members that meets each of a growing list of sets.

use std::sync::Arc;

use crate::base::{Control, Options, Stats, Stopped};
use crate::problem::{Cnf, Objective, Outcome, Problem};
use crate::tasks::optimize::{Memory, Request, minimize_again};

pub(super) struct HittingSets {
    /// Member `i` is variable `i + 1`.
    sets: Cnf,
    costs: Vec<u64>,
    is_used: Vec<bool>,
    memory: Memory,
}

impl HittingSets {
    pub fn new(costs: Vec<u64>) -> Self {
        let mut memory = Memory::default();
        memory.renumber(costs.len() as u32);
        let mut sets = Cnf::new();
        sets.declare_vars(costs.len() as u32).expect("the members are fewer than the clauses");
        Self { sets, is_used: vec![false; costs.len()], costs, memory }
    }

    /// The set must not be empty.
    pub fn add(&mut self, set: &[usize]) {
        set.iter().for_each(|&member| self.is_used[member] = true);
        let clause = Vec::from_iter(set.iter().map(|&member| member as i32 + 1));
        self.sets.push(&clause).expect("the members are declared");
    }

    pub fn cost(&self, members: &[usize]) -> u64 {
        members.iter().map(|&member| self.costs[member]).sum()
    }

    pub fn cheapest(&mut self, control: &mut Control) -> Result<Vec<usize>, Stopped> {
        let used = (0..self.costs.len()).filter(|&member| self.is_used[member]);
        if self.sets.is_empty() {
            return Ok(Vec::new());
        }
        let mut objective = Objective::default();
        used.clone()
            .for_each(|member| objective.add_term(self.costs[member].into(), member as i32 + 1));
        let problem = Problem { cnf: Arc::new(self.sets.clone()), ..Problem::default() };
        let request = Request {
            objectives: &[objective],
            assumptions: &[],
            explain: false,
            on_improvement: &mut |_| {},
        };
        let (memory, stats) = (Some(&mut self.memory), &mut Stats::default());
        let best = minimize_again(&problem, request, memory, Options::default(), control, stats)
            .expect("the literals are valid");
        match best.outcome {
            Outcome::Sat(model) if best.is_optimal => {
                Ok(used.filter(|&member| model.holds(member as i32 + 1)).collect())
            }
            _ => Err(Stopped),
        }
    }
}
