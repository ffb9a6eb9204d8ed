//! A minimal unsatisfiable set of clause groups, by deletion.
//!
//! Invariant: the hard clauses and the groups that are not dropped have no model together, and
//! they have one without any single necessary group.

use std::ops::Range;

use super::rotation::Rotation;
use super::{Oracle, Reply, check_now_and_then, renumber};
use crate::{Cnf, Control, Stopped};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Open,
    Necessary,
    Dropped,
}

pub(super) struct Groups<'a> {
    pub cnf: Cnf,
    bounds: &'a [usize],
    /// The group of each clause; none for a hard one.
    pub owners: Vec<Option<u32>>,
    pub standings: Vec<Standing>,
}

impl Groups<'_> {
    pub fn clauses(&self, group: usize) -> Range<usize> {
        self.bounds[group]..self.bounds[group + 1]
    }
}

/// The indices of groups that have no model together with the hard clauses, though they have one
/// without any one of them; `None` if all the clauses have a model.
///
/// Group `i` is the clauses from `bounds[i]` up to `bounds[i + 1]`. All other clauses are hard.
///
/// # Panics
/// If `bounds` decreases or goes beyond the clauses.
pub fn minimal_core(
    cnf: &Cnf,
    bounds: &[usize],
    control: &mut Control,
) -> Result<Option<Vec<usize>>, Stopped> {
    let mut owners = vec![None; cnf.len()];
    for (group, ends) in bounds.windows(2).enumerate() {
        owners[ends[0]..ends[1]].fill(Some(group as u32));
    }
    let standings = vec![Standing::Open; bounds.len().saturating_sub(1)];
    let groups = Groups { cnf: renumber(cnf, control)?.0, bounds, owners, standings };
    let mut search = Search::new(groups, control)?;
    let Reply::Core(core) = search.ask(&[], control)? else { return Ok(None) };
    search.refine(&core);
    search.shrink(control)?;
    let standings = search.groups.standings;
    Ok(Some((0..standings.len()).filter(|&i| standings[i] == Standing::Necessary).collect()))
}

struct Search<'a> {
    groups: Groups<'a>,
    oracle: Oracle,
    /// A group's clauses count only while its selector is true.
    selectors: Vec<i32>,
    open: Vec<usize>,
}

impl<'a> Search<'a> {
    fn new(groups: Groups<'a>, control: &mut Control) -> Result<Self, Stopped> {
        let mut oracle = Oracle::new();
        oracle.0.declare_vars(groups.cnf.num_vars()).expect("a Cnf is within the limit");
        let open = Vec::from_iter(0..groups.standings.len());
        let selectors: Vec<i32> = open.iter().map(|_| oracle.0.new_private_var()).collect();
        let mut literals = Vec::new();
        for (index, clause) in groups.cnf.clauses().enumerate() {
            check_now_and_then(index, control)?;
            clause.clone_into(&mut literals);
            literals.extend(groups.owners[index].map(|group| -selectors[group as usize]));
            oracle.add(&literals);
        }
        Ok(Self { groups, oracle, selectors, open })
    }

    fn shrink(&mut self, control: &mut Control) -> Result<(), Stopped> {
        let mut rotation = Rotation::new(&self.groups, control)?;
        let mut negates = false;
        while let Some(group) = self.open.pop() {
            // A model of the rest falsifies the tested clause, and saying so shortens the search.
            // But a core that uses this hint rules out no other group, so it is given only while
            // groups turn out necessary.
            let clauses = self.groups.clauses(group);
            let mut hint = Vec::new();
            if negates && clauses.len() == 1 {
                hint.extend(self.groups.cnf.clause(clauses.start).iter().map(|literal| -literal));
            }
            match self.ask(&hint, control)? {
                Reply::Model(model) => {
                    for necessary in rotation.run(&mut self.groups, group, model, control)? {
                        self.oracle.add(&[self.selectors[necessary]]);
                    }
                    self.open.retain(|&other| self.groups.standings[other] == Standing::Open);
                    negates = true;
                }
                Reply::Core(core) => {
                    self.drop_group(group);
                    if !core.iter().any(|literal| hint.contains(literal)) {
                        self.refine(&core);
                    }
                    negates = false;
                }
            }
        }
        Ok(())
    }

    /// Solves the hard clauses and the necessary and open groups, with `hint` assumed.
    fn ask(&mut self, hint: &[i32], control: &mut Control) -> Result<Reply, Stopped> {
        let selectors = self.open.iter().map(|&group| self.selectors[group]);
        self.oracle.ask(&Vec::from_iter(selectors.chain(hint.iter().copied())), control)
    }

    /// Drops the open groups that a refutation did not use.
    fn refine(&mut self, core: &[i32]) {
        let mut core = core.to_vec();
        core.sort_unstable();
        for group in std::mem::take(&mut self.open) {
            match core.binary_search(&self.selectors[group]) {
                Ok(_) => self.open.push(group),
                Err(_) => self.drop_group(group),
            }
        }
    }

    fn drop_group(&mut self, group: usize) {
        self.groups.standings[group] = Standing::Dropped;
        self.oracle.add(&[-self.selectors[group]]);
    }
}
