//! Model rotation: finding necessary groups without the solver.
//!
//! An assignment that falsifies one group alone shows it to be necessary. Flipping a variable of a
//! false clause often gives such an assignment for another group. The walk also passes through
//! groups that are known to be necessary, since it reaches them with new assignments.

use super::groups::Groups;
use super::minimal_core::Standing;
use super::random_walk::RandomWalk;
use crate::base::{Control, Lit, Stopped};
use crate::problem::Model;

/// A walk ends after this many flips that found nothing new.
const PATIENCE: usize = 2000;

pub(super) struct Rotation {
    /// For each group, the last walk that reached it and the literals whose flips led there.
    visits: Vec<(usize, [i32; 2])>,
    walk: usize,
    pub random_walk: RandomWalk,
}

struct Step {
    /// Not empty, and all of one group.
    false_clauses: Vec<usize>,
    /// How many literals of the first false clause have been tried.
    tried: usize,
    /// The literal that was made true to get here.
    flipped: Option<i32>,
}

impl Rotation {
    pub fn new(groups: &Groups, control: &mut Control) -> Result<Self, Stopped> {
        let random_walk = RandomWalk::new(&groups.cnf, control)?;
        Ok(Self { visits: vec![(0, [0; 2]); groups.len()], walk: 0, random_walk })
    }

    /// Marks and returns `start`, which `model` alone falsifies, and further necessary groups.
    pub fn run(
        &mut self,
        groups: &Groups,
        standings: &mut [Standing],
        start: usize,
        mut model: Model,
        control: &mut Control,
    ) -> Result<Vec<usize>, Stopped> {
        self.walk += 1;
        standings[start] = Standing::Necessary;
        let mut found = vec![start];
        let false_clauses = groups.clauses(start).filter(|&i| groups.is_false(i, &model));
        let mut path =
            vec![Step { false_clauses: false_clauses.collect(), tried: 0, flipped: None }];
        let (mut flips, mut last_find) = (0, 0);
        while let Some(step) = path.last_mut()
            && flips - last_find < PATIENCE
        {
            let Some(&literal) = groups.cnf.clause(step.false_clauses[0]).get(step.tried) else {
                step.flipped.into_iter().for_each(|literal| model.set(-literal));
                path.pop();
                continue;
            };
            step.tried += 1;
            if step.flipped == Some(-literal) {
                continue;
            }
            flips += 1;
            control.spend(8)?;
            model.set(literal);
            let others = &step.false_clauses[1..];
            match self.sole_false_group(groups, standings, others, literal, &model) {
                Some((group, false_clauses)) if self.visit(group, literal) => {
                    if standings[group] == Standing::Open {
                        standings[group] = Standing::Necessary;
                        found.push(group);
                        last_find = flips;
                    }
                    path.push(Step { false_clauses, tried: 0, flipped: Some(literal) });
                }
                _ => model.set(-literal),
            }
        }
        Ok(found)
    }

    /// A walk may enter a group twice, by different literals.
    fn visit(&mut self, group: usize, literal: i32) -> bool {
        let (walk, entries) = &mut self.visits[group];
        if std::mem::replace(walk, self.walk) != self.walk {
            *entries = [literal, 0];
            return true;
        }
        let is_new = entries[0] != literal && entries[1] == 0;
        if is_new {
            entries[1] = literal;
        }
        is_new
    }

    /// The clauses that are false now that `flipped` is true, if they all belong to one group.
    fn sole_false_group(
        &self,
        groups: &Groups,
        standings: &[Standing],
        false_before: &[usize],
        flipped: i32,
        model: &Model,
    ) -> Option<(usize, Vec<usize>)> {
        let (mut sole, mut false_clauses) = (None, Vec::new());
        let shortened = &self.random_walk.state.occurrences[Lit::from_dimacs(-flipped).index()];
        for index in false_before.iter().copied().chain(shortened.iter().map(|&i| i as usize)) {
            let is_dropped = |group: u32| standings[group as usize] == Standing::Dropped;
            if !groups.owners[index].is_some_and(is_dropped) && groups.is_false(index, model) {
                let group = groups.owners[index]?;
                if *sole.get_or_insert(group) != group {
                    return None;
                }
                false_clauses.push(index);
            }
        }
        Some((sole? as usize, false_clauses))
    }
}
