//! Listing all minimal cores, and all minimal corrections.
//!
//! A correction is a set of groups without which there is a model. Each one meets each core.

use super::groups::Groups;
use super::minimal_core::Deletion;
use super::rotation::Rotation;
use crate::base::{Control, Lists, Stopped};
use crate::problem::Cnf;
use crate::tasks::oracle::{Oracle, Reply};

/// The corrections that are kept as hints have at most this many members in all.
const MAX_HINT_MEMBERS: usize = 1 << 20;

/// Lists each minimal correction once. If all groups can hold, that is the empty one.
pub struct Corrections(Groups);

impl Corrections {
    /// `bounds` is as for [`minimal_core`](super::minimal_core).
    pub fn new(cnf: &Cnf, bounds: &[usize], control: &mut Control) -> Result<Self, Stopped> {
        Groups::for_many_calls(cnf, bounds, control).map(Self)
    }

    /// The indices of the groups of the next one. After a stop the call can be repeated.
    pub fn next(&mut self, control: &mut Control) -> Result<Option<Vec<usize>>, Stopped> {
        let Reply::Model(model) = self.0.ask(&[], control)? else { return Ok(None) };
        let correction = self.0.correction(&model, control)?;
        let one_holds = self.0.selectors_of(&correction);
        self.0.oracle.add(&one_holds);
        Ok(Some(correction))
    }
}

/// Lists each minimal core once (MARCO, by Liffiton, Previti, Malik and Marques-Silva).
pub struct Cores {
    groups: Groups,
    rotation: Rotation,
    /// Its models are the sets of groups that nothing is known about. Group `i` is variable `i + 1`.
    map: Oracle,
    /// Corrections, minimal or not. A group is necessary to a set that has no other of one of them.
    hints: Lists<u32>,
}

impl Cores {
    /// `bounds` is as for [`minimal_core`](super::minimal_core).
    pub fn new(cnf: &Cnf, bounds: &[usize], control: &mut Control) -> Result<Self, Stopped> {
        let (groups, mut map) = (Groups::for_many_calls(cnf, bounds, control)?, Oracle::new());
        map.solver
            .set_phases(&Vec::from_iter(1..=groups.len() as i32))
            .expect("they are fewer than the clauses");
        Ok(Self {
            rotation: Rotation::new(&groups, control)?,
            groups,
            map,
            hints: Lists::default(),
        })
    }

    /// The indices of the groups of the next one. After a stop the call can be repeated.
    pub fn next(&mut self, control: &mut Control) -> Result<Option<Vec<usize>>, Stopped> {
        while let Reply::Model(seed) = self.map.ask(&[], control)? {
            // By the phases no group can be added, so if these hold the rest is a correction.
            let (chosen, rest): (Vec<_>, Vec<_>) =
                (0..self.groups.len()).partition(|&group| seed.holds(group as i32 + 1));
            match self.groups.ask(&chosen, control)? {
                Reply::Model(_) => {
                    self.map.add(&Vec::from_iter(rest.iter().map(|&group| group as i32 + 1)));
                    note(&mut self.hints, &rest);
                }
                Reply::Core(core) => {
                    let core = self.shrink(self.groups.blamed(&core), control)?;
                    self.map.add(&Vec::from_iter(core.iter().map(|&group| -(group as i32) - 1)));
                    return Ok(Some(core));
                }
            }
        }
        Ok(None)
    }

    fn shrink(&mut self, open: Vec<usize>, control: &mut Control) -> Result<Vec<usize>, Stopped> {
        let mut is_open = vec![false; self.groups.len()];
        open.iter().for_each(|&group| is_open[group] = true);
        let sole = |hint: &[u32]| {
            let mut shared =
                hint.iter().map(|&group| group as usize).filter(|&group| is_open[group]);
            shared.next().filter(|_| shared.next().is_none())
        };
        let mut necessary: Vec<usize> = self.hints.iter().filter_map(sole).collect();
        necessary.sort_unstable();
        necessary.dedup();
        let mut deletion = Deletion::new(&mut self.groups, open, false);
        deletion.require(&necessary);
        deletion.shrink(&mut self.rotation, control, |groups, model| {
            note(&mut self.hints, &groups.split(model).failing);
        })
    }
}

fn note(hints: &mut Lists<u32>, correction: &[usize]) {
    if hints.items().len() > MAX_HINT_MEMBERS {
        hints.truncate(0);
    }
    hints.push(correction.iter().map(|&group| group as u32));
}
