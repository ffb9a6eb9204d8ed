//! The top of a look-ahead tree, as cubes for others to solve (Heule, Kullmann, Wieringa, Biere).

use super::branching::Brancher;
use super::{Branching, load};
use crate::base::{Control, Lit, Stopped};
use crate::problem::{Cnf, Numbering};
use crate::reason::propagation::{Cause, Tracking, UnitPropagator};

/// Splits `cnf` by up to `depth` decisions.
///
/// The cubes are the leaves of a full binary tree from left to right, so they cover every
/// assignment whatever look-ahead has concluded. When there is nothing to split on, or `control`
/// says stop, the only cube is the empty one.
pub(crate) fn split(cnf: &Cnf, depth: u32, control: &mut Control) -> Vec<Vec<i32>> {
    let cubes = Splitter::new(cnf, &[], control).and_then(|mut splitter| {
        splitter.descend(&[], if splitter.root.is_some() { depth } else { 0 }, control)
    });
    cubes.unwrap_or_else(|Stopped| vec![Vec::new()])
}

/// Looks ahead at one cube after another.
pub struct Splitter {
    numbering: Numbering,
    trail: UnitPropagator,
    brancher: Brancher,
    /// How many literals the assumptions make true; `None` if they conflict.
    root: Option<usize>,
}

impl Splitter {
    /// The assumptions must be literals.
    pub fn new(cnf: &Cnf, assumptions: &[i32], control: &mut Control) -> Result<Self, Stopped> {
        let (numbering, mut trail) = load(cnf, assumptions, Tracking::SatisfiedClauses, control)?;
        let is_open = assumptions.iter().all(|&given| trail.assume(numbering.inner(given)))
            && trail.propagate_units().is_none();
        let (brancher, root) =
            (Brancher::new(Branching::LookAhead, numbering.len()), trail.literals().len());
        Ok(Self { numbering, trail, brancher, root: is_open.then_some(root) })
    }

    /// The literal to split `cube` on, and how many variables have a value there, beyond those of the
    /// assumptions. `None` if look-ahead settles the cube by itself.
    pub fn examine(
        &mut self,
        cube: &[i32],
        control: &mut Control,
    ) -> Result<Option<(i32, usize)>, Stopped> {
        let Some(root) = self.root else { return Ok(None) };
        self.trail.truncate(root);
        let mut known = cube.iter().filter_map(|&literal| self.numbering.find(literal));
        if !known.all(|literal| self.trail.assume(literal)) || self.trail.propagate().is_some() {
            return Ok(None);
        }
        let choice = self.choose(control)?.map(|literal| self.numbering.outer(literal));
        Ok(choice.map(|literal| (literal, self.trail.literals().len() - root)))
    }

    /// The cubes below `path`, which is on the trail.
    fn descend(
        &mut self,
        path: &[i32],
        depth: u32,
        control: &mut Control,
    ) -> Result<Vec<Vec<i32>>, Stopped> {
        let choice = if depth > 0 { self.choose(control)? } else { None };
        let Some(literal) = choice else { return Ok(vec![path.to_vec()]) };
        let (length, mut cubes) = (self.trail.literals().len(), Vec::new());
        for side in [literal, !literal] {
            let path = [path, &[self.numbering.outer(side)]].concat();
            let depth = if self.extend(side, Cause::Decision) { depth - 1 } else { 0 };
            cubes.extend(self.descend(&path, depth, control)?);
            self.trail.truncate(length);
        }
        Ok(cubes)
    }

    /// `None` if look-ahead settles this node by itself.
    fn choose(&mut self, control: &mut Control) -> Result<Option<Lit>, Stopped> {
        while !self.trail.satisfies_all() {
            self.brancher.backtrack(0);
            let advice =
                self.brancher.advise(&self.trail, |ticks| control.spend(ticks as usize))?;
            for &failed in &advice.failed {
                if self.trail.is_free(failed) && !self.extend(!failed, Cause::Failure) {
                    return Ok(None);
                }
            }
            let decision = advice.decision.filter(|literal| self.trail.matters(literal.var()));
            if decision.is_some() || advice.failed.is_empty() {
                return Ok(decision);
            }
        }
        Ok(None)
    }

    /// Tells whether `literal` propagates without a conflict.
    fn extend(&mut self, literal: Lit, cause: Cause) -> bool {
        self.trail.assign(literal, cause);
        self.trail.propagate().is_none()
    }
}
