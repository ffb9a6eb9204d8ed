//! The objective, rewritten by each core into a higher constant and other terms (OLL).
//!
//! Invariant: a model costs `lower`, plus its true terms, plus the counts that are not terms yet.
//! Every inference is one call of [`Reformulation::relax`], and is listed in `cores`.

use std::collections::VecDeque;

use crate::encode::Sink;
use crate::encode::totalizer::{Count, Totalizer};
use crate::engines::cdcl::Solver;
use crate::problem::Cost;

/// What a term's literal stands for.
#[derive(Clone, Copy, Debug)]
pub enum Origin {
    /// This soft clause is false.
    Soft(usize),
    /// So many members of this earlier core are true as its place among the outputs says.
    Count(usize),
}

#[derive(Clone, Copy)]
pub struct Term {
    pub literal: i32,
    pub weight: Cost,
    pub origin: Origin,
}

/// Terms of which some must be true.
pub struct Core {
    pub members: Vec<usize>,
    /// How many must.
    pub least: usize,
    /// What was taken from each member.
    pub weight: Cost,
    /// The terms for one more than `least`, for two more, and so on.
    pub outputs: Vec<usize>,
    count: Option<Count>,
}

#[derive(Default)]
pub struct Reformulation {
    /// The soft clauses come first.
    pub terms: Vec<Term>,
    pub cores: Vec<Core>,
    pub lower: Cost,
    /// Cores whose next output is due.
    pub due: VecDeque<usize>,
    totalizer: Totalizer,
}

impl Reformulation {
    pub fn new(costs: &[i32], weights: &[Cost]) -> Self {
        let term =
            |soft| Term { literal: costs[soft], weight: weights[soft], origin: Origin::Soft(soft) };
        Self { terms: (0..costs.len()).map(term).collect(), ..Self::default() }
    }

    /// Uses that `least` of the `members` are true in every model. All must have weight left.
    pub fn relax(&mut self, members: Vec<usize>, least: usize, solver: &mut Solver) {
        let weight = members.iter().map(|&term| self.terms[term].weight).min().unwrap_or(0);
        debug_assert!(weight > 0 && least <= members.len());
        self.lower += weight * least as Cost;
        for &member in &members {
            let term = &mut self.terms[member];
            term.weight -= weight;
            if let Origin::Count(core) = term.origin
                && self.cores[core].outputs.last() == Some(&member)
                && self.has_next_output(core)
                && !self.due.contains(&core)
            {
                self.due.push_back(core);
            }
        }
        if least == 1 {
            solver.add(&self.literals(&members));
        }
        if least < members.len() {
            self.due.push_back(self.cores.len());
        }
        self.cores.push(Core { members, least, weight, outputs: Vec::new(), count: None });
    }

    pub fn literals(&self, terms: &[usize]) -> Vec<i32> {
        terms.iter().map(|&term| self.terms[term].literal).collect()
    }

    pub fn has_next_output(&self, core: usize) -> bool {
        let Core { members, least, outputs, .. } = &self.cores[core];
        least + outputs.len() < members.len()
    }

    /// Makes the next output of a core a term, and returns that.
    pub fn extend(&mut self, core: usize, solver: &mut Solver) -> usize {
        let inputs = self.literals(&self.cores[core].members);
        let Core { least, weight, outputs, count, .. } = &mut self.cores[core];
        let at_least = *least + outputs.len() + 1;
        let literal = if at_least == inputs.len() {
            let all = solver.fresh();
            solver.add(&Vec::from_iter(inputs.iter().map(|&input| -input).chain([all])));
            all
        } else {
            let count = *count.get_or_insert_with(|| self.totalizer.count(&inputs));
            self.totalizer.at_least(count, at_least, solver)
        };
        solver.keep(&[literal]);
        outputs.push(self.terms.len());
        self.terms.push(Term { literal, weight: *weight, origin: Origin::Count(core) });
        self.terms.len() - 1
    }
}
