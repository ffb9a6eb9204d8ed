//! A core with the fewest members, as the smallest set that meets all corrections (Ignatiev,
//! Previti, Liffiton and Marques-Silva). Corrections are found only as they are needed.

use super::groups::Groups;
use super::hitting::HittingSets;
use super::minimal_core::Deletion;
use super::rotation::Rotation;
use crate::base::{Control, Stopped};
use crate::problem::Cnf;
use crate::tasks::oracle::Reply;

/// As [`minimal_core`](super::minimal_core), but no core has fewer groups.
pub fn smallest_core(
    cnf: &Cnf,
    bounds: &[usize],
    control: &mut Control,
) -> Result<Option<Vec<usize>>, Stopped> {
    cheapest_core(cnf, bounds, vec![1; bounds.len().saturating_sub(1)], control)
}

/// Each group's cost is positive.
pub fn cheapest_core(
    cnf: &Cnf,
    bounds: &[usize],
    costs: Vec<u64>,
    control: &mut Control,
) -> Result<Option<Vec<usize>>, Stopped> {
    let mut groups = Groups::for_many_calls(cnf, bounds, control)?;
    // Small corrections raise the bound most.
    groups.oracle.solver.suggest_phases(&groups.selectors).expect("the literals are valid");
    let Reply::Core(core) = groups.ask(&Vec::from_iter(0..groups.len()), control)? else {
        return Ok(None);
    };
    let (mut rotation, blamed) = (Rotation::new(&groups, control)?, groups.blamed(&core));
    let mut best =
        Deletion::new(&mut groups, blamed, false).shrink(&mut rotation, control, |_, _| {})?;
    let (mut sets, mut frequencies) = (HittingSets::new(costs), vec![0u32; groups.len()]);
    let (mut chosen, mut bound, mut takes_all) = (Vec::new(), 0, true);
    while bound < sets.cost(&best) {
        // Optimising is dear, so the choice is first extended by rule of thumb until it is a core.
        // At the start it takes whole corrections, since disjoint ones raise the bound most.
        let core = loop {
            let model = match groups.ask(&chosen, control)? {
                Reply::Model(model) => model,
                Reply::Core(core) => break groups.blamed(&core),
            };
            let correction = groups.correction(&model, control)?;
            sets.add(&correction);
            correction.iter().for_each(|&group| frequencies[group] += 1);
            match takes_all {
                true => chosen.extend(correction),
                false => {
                    chosen.extend(correction.into_iter().max_by_key(|&group| frequencies[group]))
                }
            }
        };
        if sets.cost(&core) < sets.cost(&best) {
            best = core;
        }
        if bound < sets.cost(&best) {
            (chosen, takes_all) = (sets.cheapest(control)?, false);
            bound = sets.cost(&chosen);
        }
    }
    Ok(Some(best))
}
