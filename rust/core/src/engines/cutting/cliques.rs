//! At-most-one constraints that were written as binary clauses.

use crate::base::{Control, Lists, Lit, Stopped};
use crate::engines::cutting::inequality::Inequality;

/// The steps allowed in all, and for each binary clause.
const PATIENCE: usize = 30_000_000;
const STEPS_PER_CLAUSE: usize = 30;

/// Covers the clauses greedily by sets of literals of which at most one is false, and leaves in
/// `binaries` those that no set of three or more covers.
pub fn at_most_ones(
    binaries: &mut Vec<[Lit; 2]>,
    num_vars: usize,
    control: &mut Control,
) -> Result<Vec<Inequality>, Stopped> {
    binaries.iter_mut().for_each(|pair| pair.sort_unstable());
    binaries.sort_unstable();
    binaries.dedup();
    let ends = (0u32..).zip(&*binaries);
    let ends = ends.flat_map(|(id, &[a, b])| [(a.index(), (b, id)), (b.index(), (a, id))]);
    let partners = Lists::grouped(2 * num_vars, ends);
    let mut is_covered = vec![false; binaries.len()];
    // For each literal, the clause that it shares with the newest member, counted from 1.
    let mut link = vec![0; 2 * num_vars];
    let mut is_member = vec![false; 2 * num_vars];
    let (mut found, mut steps) = (Vec::new(), 0);
    for (id, &[first, second]) in binaries.iter().enumerate() {
        if steps > PATIENCE + STEPS_PER_CLAUSE * binaries.len() {
            break;
        }
        if is_covered[id] {
            continue;
        }
        // Each candidate comes with the number of clauses that it would cover anew.
        let news = |&(other, id): &(Lit, u32)| (other, u32::from(!is_covered[id as usize]));
        let mut candidates: Vec<_> = partners[first.index()].iter().map(news).collect();
        let (mut members, mut next) = (vec![first], Some(second));
        while let Some(member) = next {
            members.push(member);
            let around = &partners[member.index()];
            steps += around.len() + candidates.len();
            control.spend(1 + around.len() / 8)?;
            around.iter().for_each(|&(other, id)| link[other.index()] = id as usize + 1);
            candidates.retain_mut(|(other, gain)| {
                let shared = link[other.index()].checked_sub(1);
                shared.inspect(|&id| *gain += u32::from(!is_covered[id])).is_some()
            });
            around.iter().for_each(|&(other, _)| link[other.index()] = 0);
            next = candidates.iter().rev().max_by_key(|candidate| candidate.1).map(|best| best.0);
        }
        if members.len() > 2 {
            members.iter().for_each(|member| is_member[member.index()] = true);
            for &(other, id) in members.iter().flat_map(|member| &partners[member.index()]) {
                is_covered[id as usize] |= is_member[other.index()];
            }
            members.iter().for_each(|member| is_member[member.index()] = false);
            found.push(Inequality {
                degree: members.len() as i64 - 1,
                ..Inequality::clause(members)
            });
        }
    }
    let mut covered = is_covered.into_iter();
    binaries.retain(|_| covered.next() == Some(false));
    Ok(found)
}
