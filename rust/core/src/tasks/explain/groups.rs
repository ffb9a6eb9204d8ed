//! Groups of clauses that can be switched on and off in one solver.

use std::ops::Range;

use crate::base::{Control, Options, Stopped};
use crate::engines::cdcl::Solver;
use crate::problem::{Cnf, Model, Numbering};
use crate::tasks::oracle::{Oracle, Reply};

pub(super) struct Groups {
    pub cnf: Cnf,
    bounds: Vec<usize>,
    /// The group of each clause; none for a hard one.
    pub owners: Vec<Option<u32>>,
    pub oracle: Oracle,
    /// A group's clauses count only while its selector is true. They are consecutive.
    pub selectors: Vec<i32>,
}

/// A set of groups, split by a model.
pub(super) struct Split {
    pub holding: Vec<usize>,
    pub failing: Vec<usize>,
}

impl Groups {
    /// `bounds` is as for [`minimal_core`](super::minimal_core).
    pub fn new(
        cnf: &Cnf,
        bounds: &[usize],
        mut oracle: Oracle,
        control: &mut Control,
    ) -> Result<Self, Stopped> {
        let mut owners = vec![None; cnf.len()];
        for (group, ends) in bounds.windows(2).enumerate() {
            owners[ends[0]..ends[1]].fill(Some(group as u32));
        }
        let cnf = Numbering::compact(cnf, control)?.1;
        oracle.solver.declare_vars(cnf.num_vars()).expect("a Cnf is within the limit");
        let selectors: Vec<i32> =
            bounds.windows(2).map(|_| oracle.solver.new_private_var()).collect();
        let mut literals = Vec::new();
        for (index, clause) in cnf.clauses().enumerate() {
            control.spend(8)?;
            clause.clone_into(&mut literals);
            literals.extend(owners[index].map(|group| -selectors[group as usize]));
            oracle.add(&literals);
        }
        Ok(Self { cnf, bounds: bounds.to_vec(), owners, oracle, selectors })
    }

    pub fn len(&self) -> usize {
        self.selectors.len()
    }

    pub fn clauses(&self, group: usize) -> Range<usize> {
        self.bounds[group]..self.bounds[group + 1]
    }

    pub fn is_false(&self, clause: usize, model: &Model) -> bool {
        !self.cnf.clause(clause).iter().any(|&literal| model.holds(literal))
    }

    pub fn selectors_of(&self, groups: &[usize]) -> Vec<i32> {
        groups.iter().map(|&group| self.selectors[group]).collect()
    }

    /// The groups whose selectors are in a core, in order.
    pub fn blamed(&self, core: &[i32]) -> Vec<usize> {
        let first = self.selectors.first().copied().unwrap_or(i32::MAX);
        let selectors = core.iter().filter(|&&literal| literal >= first);
        let mut groups: Vec<usize> = selectors.map(|literal| (literal - first) as usize).collect();
        groups.sort_unstable();
        groups
    }

    pub fn ask(&mut self, groups: &[usize], control: &mut Control) -> Result<Reply, Stopped> {
        self.oracle.ask(&self.selectors_of(groups), control)
    }

    /// For a question that asks about ever other sets of groups.
    pub fn for_many_calls(
        cnf: &Cnf,
        bounds: &[usize],
        control: &mut Control,
    ) -> Result<Self, Stopped> {
        // Most calls are so easy that these would cost more than they save.
        let mut options = Options::default();
        (options.circuit, options.sweep, options.factor, options.lucky) =
            (false, false, false, false);
        let oracle = Oracle { solver: Solver::new(options), budget: None };
        let mut groups = Self::new(cnf, bounds, oracle, control)?;
        groups.oracle.solver.keep(&groups.selectors);
        Ok(groups)
    }

    pub fn split(&self, model: &Model) -> Split {
        let mut split = Split { holding: Vec::new(), failing: (0..self.len()).collect() };
        self.absorb(&mut split, model);
        split
    }

    fn absorb(&self, Split { holding, failing }: &mut Split, model: &Model) {
        let holds =
            |group: &mut usize| !self.clauses(*group).any(|clause| self.is_false(clause, model));
        holding.extend(failing.extract_if(.., holds));
    }

    /// Adds groups to those that `model` satisfies until no other can hold too, and gives the rest.
    /// Each call asks for any one more (Marques-Silva and others).
    pub fn correction(
        &mut self,
        model: &Model,
        control: &mut Control,
    ) -> Result<Vec<usize>, Stopped> {
        let mut split = self.split(model);
        while !split.failing.is_empty() {
            let (wanted, held) =
                (self.selectors_of(&split.failing), self.selectors_of(&split.holding));
            match self.oracle.satisfy_one(&wanted, &held, control)? {
                Some(model) => self.absorb(&mut split, &model),
                None => break,
            }
        }
        Ok(split.failing)
    }
}
