//! Finding necessary groups by a short random walk from a model.
//!
//! Rotation stops where a flip breaks a hard clause or a second group. This walk mends those.

use fastrand::Rng;

use super::groups::Groups;
use super::minimal_core::Standing;
use crate::base::{Control, Lists, Lit, Meter, Stopped};
use crate::problem::{Cnf, Model};
use crate::reason::local_search::Assignment;

/// A walk ends after this many flips that found nothing new.
const PATIENCE: usize = 60;
/// With more false clauses than this, a walk is unlikely to find its way back.
const MAX_BROKEN: usize = 16;
/// How likely a flip is, by the number of clauses that it breaks.
const CHANCES: [u32; 5] = [1000, 90, 20, 6, 1];

pub(super) struct RandomWalk {
    clauses: Lists<Lit>,
    pub state: Assignment,
    /// The false clauses among those that are not dropped.
    broken: Vec<u32>,
    /// The variable of the last flip.
    last: usize,
    rng: Rng,
}

impl RandomWalk {
    pub fn new(cnf: &Cnf, control: &mut Control) -> Result<Self, Stopped> {
        let mut clauses = Lists::default();
        cnf.clauses().for_each(|clause| clauses.push(clause.iter().map(|&l| Lit::from_dimacs(l))));
        let values = vec![false; cnf.num_vars() as usize];
        let state = Meter::apart(control, |meter| Assignment::new(&clauses, values, meter))?;
        Ok(Self { clauses, state, broken: Vec::new(), last: 0, rng: Rng::with_seed(0) })
    }

    pub fn move_to(&mut self, model: &Model) {
        for var in 0..self.state.values.len() {
            if self.state.values[var] != model.holds(var as i32 + 1) {
                self.state.flip(var, |_, _, _| {});
            }
        }
    }

    /// Marks and returns up to `wanted` open groups that are the only false one at some point of a
    /// walk. Of the groups that are not dropped, only `start` may be false now.
    pub fn run(
        &mut self,
        groups: &Groups,
        standings: &mut [Standing],
        start: usize,
        wanted: usize,
    ) -> Vec<usize> {
        let false_ones = groups.clauses(start).filter(|&i| self.state.supports[i].count == 0);
        self.broken = false_ones.map(|index| index as u32).collect();
        let (mut found, mut flips, owners) = (Vec::new(), 0, &groups.owners);
        while found.len() < wanted && flips < PATIENCE {
            let standing = |clause: u32| {
                owners[clause as usize]
                    .map_or(Standing::Necessary, |group| standings[group as usize])
            };
            if !self.step(standing) {
                break;
            }
            flips += 1;
            if let Some(group) = self.broken.first().and_then(|&clause| owners[clause as usize])
                && standings[group as usize] == Standing::Open
                && self.broken.iter().all(|&clause| owners[clause as usize] == Some(group))
            {
                standings[group as usize] = Standing::Necessary;
                found.push(group as usize);
                flips = 0;
            }
        }
        found
    }

    /// Flips a variable of a false clause, and tells whether it could.
    fn step(&mut self, standing: impl Fn(u32) -> Standing) -> bool {
        let Self { clauses, state, broken, last, rng } = self;
        if !(1..=MAX_BROKEN).contains(&broken.len()) {
            return false;
        }
        let (mut chosen, mut total) = (None, 0);
        for &literal in &clauses[broken[rng.usize(..broken.len())] as usize] {
            // Breaking an open group is the aim, so that is not held against a flip.
            let harmed = state.broken_by(literal).filter(|&i| standing(i) == Standing::Necessary);
            let cost = harmed.count() + usize::from(literal.var().index() == *last);
            let chance = CHANCES[cost.min(CHANCES.len() - 1)];
            total += chance;
            if rng.u32(..total) < chance {
                chosen = Some(literal.var().index());
            }
        }
        let Some(var) = chosen else { return false };
        state.flip(var, |clause, others, change| {
            if change < 0 && others.count == 0 && standing(clause as u32) != Standing::Dropped {
                broken.push(clause as u32);
            }
        });
        broken.retain(|&clause| state.supports[clause as usize].count == 0);
        *last = var;
        true
    }
}
