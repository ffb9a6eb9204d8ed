//! A minimal unsatisfiable set of clause groups, by deletion.
//!
//! Invariant: the hard clauses and the groups that are not dropped have no model together, and
//! they have one without any single necessary group.

use super::groups::Groups;
use super::rotation::Rotation;
use crate::base::{Control, Stopped};
use crate::problem::{Cnf, Model};
use crate::tasks::oracle::{Oracle, Reply};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Open,
    Necessary,
    Dropped,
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
    let mut groups = Groups::new(cnf, bounds, Oracle::new(), control)?;
    let all = Vec::from_iter(0..groups.len());
    let Reply::Core(core) = groups.ask(&all, control)? else { return Ok(None) };
    let mut rotation = Rotation::new(&groups, control)?;
    let mut deletion = Deletion::new(&mut groups, all, true);
    deletion.refine(&core);
    deletion.shrink(&mut rotation, control, |_, _| {}).map(Some)
}

pub(super) struct Deletion<'a> {
    groups: &'a mut Groups,
    standings: Vec<Standing>,
    open: Vec<usize>,
    /// What holds in each call, unless it may be added for good.
    assumed: Option<Vec<i32>>,
}

impl<'a> Deletion<'a> {
    /// `open` must have no model. With `is_last`, the solver serves no other question afterwards.
    pub fn new(groups: &'a mut Groups, open: Vec<usize>, is_last: bool) -> Self {
        let mut standings = vec![Standing::Dropped; groups.len()];
        open.iter().for_each(|&group| standings[group] = Standing::Open);
        Self { groups, standings, open, assumed: (!is_last).then(Vec::new) }
    }

    /// Takes it as known that these open groups are necessary.
    pub fn require(&mut self, necessary: &[usize]) {
        for &group in necessary {
            self.standings[group] = Standing::Necessary;
            match &mut self.assumed {
                Some(assumed) => assumed.push(self.groups.selectors[group]),
                None => self.groups.oracle.add(&[self.groups.selectors[group]]),
            }
        }
        self.open.retain(|&other| self.standings[other] == Standing::Open);
    }

    /// Gives the core, and shows `on_model` the models on the way.
    pub fn shrink(
        mut self,
        rotation: &mut Rotation,
        control: &mut Control,
        mut on_model: impl FnMut(&Groups, &Model),
    ) -> Result<Vec<usize>, Stopped> {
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
            let assumed = self.assumed.as_deref().unwrap_or_default();
            let assumptions = [assumed, &self.groups.selectors_of(&self.open), &hint].concat();
            match self.groups.oracle.ask(&assumptions, control)? {
                Reply::Model(model) => {
                    on_model(self.groups, &model);
                    rotation.random_walk.move_to(&model);
                    let (groups, standings) = (&*self.groups, &mut self.standings);
                    let mut found = rotation.run(groups, standings, group, model, control)?;
                    let wanted = self.open.len() + 1 - found.len();
                    found.extend(rotation.random_walk.run(groups, standings, group, wanted));
                    self.require(&found);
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
        Ok((0..self.standings.len())
            .filter(|&i| self.standings[i] == Standing::Necessary)
            .collect())
    }

    /// Drops the open groups that a refutation did not use.
    fn refine(&mut self, core: &[i32]) {
        let blamed = self.groups.blamed(core);
        for group in std::mem::take(&mut self.open) {
            match blamed.binary_search(&group) {
                Ok(_) => self.open.push(group),
                Err(_) => self.drop_group(group),
            }
        }
    }

    fn drop_group(&mut self, group: usize) {
        self.standings[group] = Standing::Dropped;
        if self.assumed.is_none() {
            self.groups.oracle.add(&[-self.groups.selectors[group]]);
        }
    }
}
