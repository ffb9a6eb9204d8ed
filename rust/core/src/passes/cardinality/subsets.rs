//! Constraints that are written as a clause for each subset of k + 1 literals.

use rustc_hash::FxHashMap;

use super::AtMost;
use crate::base::{Lit, Meter, Stopped};
use crate::reason::formula::Formula;

/// The search finds those with binary clauses itself.
const SIZES: std::ops::RangeInclusive<usize> = 3..=6;

type Indices<'a> = FxHashMap<&'a [Lit], u32>;

pub fn recover(
    formula: &Formula,
    is_covered: &mut [bool],
    meter: &mut Meter,
) -> Result<Vec<AtMost>, Stopped> {
    let clauses = &formula.clauses;
    let occurrences = formula.occurrences(|clause| SIZES.contains(&clause.len()), meter)?;
    // Within a larger set, each literal of a clause has as many clauses as that has literals.
    let could_grow = |clause: &[Lit]| {
        SIZES.contains(&clause.len())
            && clause.iter().all(|lit| occurrences[lit.index()].len() >= clause.len())
    };
    let seeds = || clauses.iter().zip(0..).filter(|pair| could_grow(pair.0));
    meter.spend(clauses.len() + 2 * seeds().count())?;
    let indices: Indices = seeds().collect();
    let (mut found, mut used) = (Vec::new(), Vec::new());
    let mut patience = 100_000 + 4 * clauses.len() as u64;
    for (seed, index) in seeds() {
        if is_covered[index as usize] {
            continue;
        }
        let start = meter.spent();
        let shared = &seed[1..];
        let rarest =
            shared.iter().map(|lit| &occurrences[lit.index()]).min_by_key(|list| list.len());
        let others = rarest.unwrap_or_default().iter().map(|&other| &clauses[other as usize]);
        meter.scan(2 * others.len())?;
        let mut members = seed.to_vec();
        for other in
            others.filter(|c| c.len() == seed.len() && shared.iter().all(|l| c.contains(l)))
        {
            let Some(&new) = other.iter().find(|lit| members.iter().all(|m| m.var() != lit.var()))
            else {
                continue;
            };
            used.clear();
            let fits = all_present(&members, seed.len(), &mut vec![new], &indices, &mut used);
            meter.spend(2 + 2 * used.len())?;
            if fits {
                members.push(new);
                used.iter().chain([&index]).for_each(|&clause| is_covered[clause as usize] = true);
            }
        }
        if members.len() > seed.len() {
            if members.len() > 2 * seed.len() {
                meter.widen();
            }
            found.push(AtMost {
                k: seed.len() - 1,
                literals: members.iter().map(|&lit| !lit).collect(),
            });
        } else if let Some(left) = patience.checked_sub(meter.spent() - start) {
            patience = left;
        } else {
            break;
        }
    }
    Ok(found)
}

/// Whether each way to fill `chosen` up to `size` from `pool` is a clause. Lists those in `used`.
fn all_present(
    pool: &[Lit],
    size: usize,
    chosen: &mut Vec<Lit>,
    indices: &Indices,
    used: &mut Vec<u32>,
) -> bool {
    if chosen.len() == size {
        let mut sorted = [Lit::default(); *SIZES.end()];
        sorted[..size].copy_from_slice(chosen);
        sorted[..size].sort_unstable();
        return indices.get(&sorted[..size]).map(|&index| used.push(index)).is_some();
    }
    (0..pool.len()).all(|place| {
        chosen.push(pool[place]);
        let are_present = all_present(&pool[place + 1..], size, chosen, indices, used);
        chosen.pop();
        are_present
    })
}
