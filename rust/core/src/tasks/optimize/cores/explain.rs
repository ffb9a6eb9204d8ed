//! From cores to clashes among the user's soft clauses.
//!
//! A core that holds a count of an earlier one says what its members cost beyond that one. So such
//! cores form one clash, which then is true by itself.

use rustc_hash::FxHashMap;

use super::Cores;
use super::reformulation::Origin;
use crate::base::{Lists, UnionFind};
use crate::problem::Cost;
use crate::tasks::optimize::Clash;
use crate::tasks::optimize::stage::Stage;

/// The costliest first.
pub fn clashes(stage: &Stage, cores: Option<&Cores>) -> Vec<Clash> {
    let mut groups = stage.settled.clone();
    groups.extend(cores.map_or(Vec::new(), |cores| cores.groups(stage)));
    groups.iter_mut().for_each(|group| group.0.sort_unstable());
    groups.iter_mut().for_each(|group| group.0.dedup());
    let mut costs = FxHashMap::<Vec<usize>, Cost>::default();
    groups.into_iter().for_each(|(members, cost)| *costs.entry(members).or_default() += cost);
    let mut clashes: Vec<Clash> = costs
        .into_iter()
        .map(|(members, cost)| Clash { members, cost: &stage.unit * cost })
        .collect();
    clashes.sort_by(|a, b| b.cost.cmp(&a.cost).then_with(|| a.members.cmp(&b.members)));
    clashes
}

impl Cores {
    fn groups(&self, stage: &Stage) -> Vec<(Vec<usize>, Cost)> {
        let (terms, cores) = (&self.objective.terms, &self.objective.cores);
        let places = stage.places.iter().enumerate();
        let originals = places.filter_map(|(original, place)| Some(((*place)? as usize, original)));
        let originals = Lists::grouped(stage.softs.len(), originals);
        let mut linked = UnionFind::new(cores.len());
        for (index, core) in cores.iter().enumerate() {
            for &member in &core.members {
                if let Origin::Count(earlier) = terms[member].origin {
                    linked.join(index, earlier);
                }
            }
        }
        let mut groups = vec![(Vec::new(), 0); cores.len()];
        for (index, core) in cores.iter().enumerate() {
            let (members, cost) = &mut groups[linked.set_of(index)];
            *cost += core.weight * core.least as Cost;
            for &member in &core.members {
                if let Origin::Soft(soft) = terms[member].origin {
                    members.extend_from_slice(&originals[soft]);
                }
            }
        }
        groups.retain(|group| group.1 > 0);
        groups
    }
}
