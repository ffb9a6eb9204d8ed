//! The cheapest choice of members that meets each of a growing list of sets.

use crate::base::{Control, Meter, Options, Stats, Stopped};
use crate::problem::{Cnf, Objective, Outcome, Problem};
use crate::tasks::optimize::{Request, WarmStart, minimize_from};

pub struct HittingSets {
    /// Member `i` is variable `i + 1`.
    sets: Cnf,
    costs: Vec<u64>,
    is_used: Vec<bool>,
    warm_start: WarmStart,
}

impl HittingSets {
    pub fn new(costs: Vec<u64>) -> Self {
        let mut warm_start = WarmStart::default();
        warm_start.renumber(costs.len() as u32);
        let mut sets = Cnf::new();
        sets.declare_vars(costs.len() as u32).expect("the members are fewer than the clauses");
        Self { sets, is_used: vec![false; costs.len()], costs, warm_start }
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
        let problem = Problem::from(self.sets.clone());
        let request = Request {
            objectives: &[objective],
            hint: &[],
            gap: 0.0,
            assumptions: &[],
            explain: false,
            on_improvement: &mut |_| {},
        };
        let (warm_start, stats) = (Some(&mut self.warm_start), &mut Stats::default());
        let best = minimize_from(
            &problem,
            request,
            warm_start,
            None,
            &Options::default(),
            Meter::new(control, stats),
        )
        .expect("the literals are valid");
        match best.outcome {
            Outcome::Sat(model) if best.is_optimal => {
                Ok(used.filter(|&member| model.holds(member as i32 + 1)).collect())
            }
            _ => Err(Stopped),
        }
    }
}
